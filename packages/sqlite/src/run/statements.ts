import { UsageError } from "@exactsql/core";
import { type ResultColumn, StatementCache, statementsOf } from "@exactsql/core/driver";
import type { Column, Handle, Prepared, Values } from "../connect/library.js";
import { slotOf } from "../types/fit.js";
import type { Decoder } from "../types/type.js";
import { countPlaceholders, isChange, isQuery, scan } from "./sql-text.js";
import { syntax } from "./syntax.js";
import { jsonValuesIn, type Targets, targetsOf } from "./targets.js";

const MAX_STATEMENTS = 200;
const MAX_TEXT_BYTES = 2 ** 20;

/** One statement, and what its text says. */
export class Plan {
  readonly text: string;
  readonly verb: string;
  readonly placeholders: number;
  readonly targets: Targets | undefined;
  /** The placeholders that a JSON function takes as values to put into a document. */
  readonly jsonValues: readonly number[];
  readonly givesRows: boolean;
  readonly #handle: Handle;
  #prepared: Prepared | undefined;
  #columns: readonly (ResultColumn & Pick<Column, "type">)[] = [];

  constructor(handle: Handle, text: string) {
    const scanned = scan(text);
    this.#handle = handle;
    this.text = text;
    this.verb = scanned.verb;
    this.givesRows = isChange(this.verb)
      ? scanned.tokens.some(({ word, depth }) => word === "returning" && depth === 0)
      : isQuery(this.verb) || this.verb === "pragma" || this.verb === "explain";
    this.placeholders = countPlaceholders(scanned);
    this.targets = this.placeholders > 0 ? targetsOf(scanned) : undefined;
    this.jsonValues = this.placeholders > 0 && /json/i.test(text) ? jsonValuesIn(scanned) : [];
  }

  /** It is prepared no sooner than it runs, since that can meet a lock, and is when some pragmas take effect. */
  get prepared(): Prepared {
    this.#prepared ??= this.#handle.prepare(this.text);
    return this.#prepared;
  }

  get isPrepared(): boolean {
    return this.#prepared !== undefined;
  }

  /** The result's columns, as the same array for as long as they stay the same. A step can change them. */
  columns(): readonly ResultColumn[] {
    const now = this.prepared.columns();
    const before = this.#columns;
    const isSame = ({ name, type }: Column, index: number): boolean =>
      name === before[index]?.name && type === before[index].type;
    if (now.length !== before.length || !now.every(isSame))
      this.#columns = now.map(({ name, type }) => ({ ...slotOf(type), name, type }));
    return this.#columns;
  }

  /** Frees the prepared statement, and the parameters that are still bound to it. */
  close(): void {
    try {
      if (this.#handle.isOpen) this.#prepared?.close?.();
    } catch {
      // The handle's owner has closed it and opened it again, which freed its statements.
    }
    this.#prepared = undefined;
  }
}

/**
 * A handle's prepared statements. An entry goes stale when the schema changes, which SQLite notices at the statement's
 * first step, and mends by preparing it again. So nothing is kept here that depends on the schema. A statement on an attached
 * table does not notice a new table that hides it, so nothing is kept once a database has been attached.
 */
export class Statements implements Decoder {
  readonly handle: Handle;
  readonly #cache = new StatementCache<Plan>(MAX_STATEMENTS, (plan) => plan.close(), MAX_TEXT_BYTES);
  hasAttached = false;

  constructor(handle: Handle) {
    this.handle = handle;
  }

  /** The statements of a text. Given a script, the libraries would run the first and drop the rest. */
  plansOf(text: string, isKept = true): Plan[] {
    const cached = isKept ? this.#cache.get(text) : undefined;
    if (cached) return [cached];
    if (text.includes("\0") || !text.isWellFormed())
      throw new UsageError(
        "The SQL holds a NUL character or a lone surrogate. Pass such text as a parameter.",
      );
    const plans = Array.from(
      statementsOf(text, syntax),
      (statement) => new Plan(this.handle, statement.text),
    );
    const [only, second] = plans;
    if (
      isKept &&
      !this.hasAttached &&
      only &&
      !second &&
      (isQuery(only.verb) || isChange(only.verb)) &&
      this.#cache.fits(text.length)
    )
      this.#cache.set(text, only);
    return plans;
  }

  /** Call once a plan has run. One that was given large values would hold on to them. */
  release(text: string, plan: Plan, isHeavy: boolean): void {
    if (isHeavy || this.#cache.get(text) !== plan) plan.close();
  }

  /** The rows of one of our own queries. */
  rows(text: string, ...values: Values): Values[] {
    const plan = this.plansOf(text)[0] as Plan;
    try {
      return plan.prepared.all(...values);
    } finally {
      this.release(text, plan, false);
    }
  }

  jsonbToText(bytes: Uint8Array): string {
    return this.rows("select json(?)", bytes)[0]?.[0] as string;
  }

  noteAttached(): void {
    this.hasAttached = true;
    this.clear();
  }

  clear(): void {
    this.#cache.clear();
  }
}
