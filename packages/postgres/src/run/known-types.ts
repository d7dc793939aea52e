import { type SqlType, StatementCache, warn } from "@exactsql/core/driver";
import type { PgType } from "../types/type.js";
import type { Column } from "./columns.js";
import type { Assumption } from "./guards.js";
import { builtinType, type CatalogType } from "./type-lookup.js";

const REST_MS = 60_000;

/** What codecs met the last time, under one role and search path. A guard confirms it at each use. */
interface Expectations {
  /** The type that each named parameter type was found to fit. */
  readonly parameters: WeakMap<PgType, { readonly oid: number; readonly assumptions: readonly Assumption[] }>;
  /** The composites in the result that each row read, and in the type that each composite's codec names. */
  readonly results: WeakMap<readonly SqlType[] | SqlType, readonly Assumption[]>;
}

/**
 * What the sessions of one database have learnt about its types.
 *
 * Types and columns are kept by OID, so no search path bears on them. A composite's fields can change under its OID,
 * so an entry that has one is used only behind a guard. A name can change too, so a codec that stops fitting is held
 * against a fresh lookup before it is refused. Our own DDL drops everything, which spares the guards a failure.
 */
export class Catalog {
  /** Rises whenever the schema may have changed. */
  generation = 0;
  /** By the bytes of their RowDescription. One array for all sessions lets core keep one row builder. */
  readonly columns = new StatementCache<readonly Column[]>(2000, undefined, 4 * 2 ** 20);
  readonly #types = new Map<number, CatalogType>();
  readonly #expectations = new StatementCache<Expectations>(1000);
  readonly #restingUntil = new StatementCache<number>(1000, undefined, 2 ** 20);
  readonly #warnedOf = new Set<string>();
  readonly #replicas: readonly Catalog[];

  constructor(replicas: readonly Catalog[] = []) {
    this.#replicas = replicas;
  }

  /** For what stays true as long as the database is open, such as that there is a pooler. */
  warnOnce(topic: string, message: string): void {
    if (!this.#warnedOf.has(topic)) warn(message);
    this.#warnedOf.add(topic);
  }

  type(oid: number): CatalogType | undefined {
    return builtinType(oid) ?? this.#types.get(oid);
  }

  remember(types: ReadonlyMap<number, CatalogType>): void {
    for (const [oid, type] of types) this.#types.set(oid, type);
  }

  under(scope: string): Expectations {
    let found = this.#expectations.get(scope);
    if (!found) {
      found = { parameters: new WeakMap(), results: new WeakMap() };
      this.#expectations.set(scope, found);
    }
    return found;
  }

  /** Keeps a text unprepared for a while: one that goes stale as a function switches tenants, or that could unseen. */
  rest(text: string): void {
    this.#restingUntil.set(text, Date.now() + REST_MS);
  }

  isResting(text: string): boolean {
    const until = this.#restingUntil.get(text);
    return until !== undefined && until > Date.now();
  }

  invalidate(): void {
    for (const replica of this.#replicas) replica.invalidate();
    this.generation++;
    this.columns.clear();
    this.#types.clear();
    this.#expectations.clear();
  }
}
