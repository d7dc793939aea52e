import { randomBytes } from "node:crypto";
import { type SqlType, type Statement, StatementCache } from "@exactsql/core/driver";
import { own } from "../types/codec.js";
import type { MessageWriter } from "../wire/writer.js";
import type { Column } from "./columns.js";
import type { Decoder } from "./results.js";

const DEFAULT_LIMIT = 256;
/** Of SQL text. A backend needs some 25 times as much for the trees and the plan. */
const MAX_BYTES = 2 ** 20;
/** In milliseconds. Parsing a busy statement this seldom costs nothing that can be measured. */
const MAX_AGE = 10_000;

/** A statement that a session has prepared, or is about to. */
export interface PreparedStatement {
  readonly name: string;
  readonly key: string;
  readonly scope: string;
  readonly oids: readonly number[];
  readonly expiresAt: number;
  /** Whether a Parse for it has been written. */
  sent: boolean;
  /** How its last result was read. The server refuses to run it if that result's columns have changed. */
  reading: { declared: readonly SqlType[]; columns: readonly Column[]; decoder: Decoder } | undefined;
}

/** A statement that is parsed and planned each time it runs. */
export function unnamed({ text, parameters }: Statement): PreparedStatement {
  const oids = parameters.map(({ type }) => own(type).oid);
  return { name: "", key: text, scope: "", oids, expiresAt: 0, sent: false, reading: undefined };
}

/**
 * The statements and portals that one session holds on the server.
 *
 * DDL, or another role or search path, makes a statement stale. The server notices, and analyses its text again,
 * but keeps two things. One is the result's columns, and there it refuses to run the statement. The other is the
 * parameters' types, and there it is silent, so a statement is kept only if we gave every one of them ourselves.
 *
 * Some changes the server does not notice. The clock and the time zone bear on a literal time, a composite's field may
 * be replaced, and a new table may hide one that lies later on the search path, so such statements are not kept. A new overload of a function, or an
 * enum's renamed label, shows nowhere. Our own DDL drops every statement, and MAX_AGE bounds the rest.
 */
export class Statements {
  /** Random, so that behind a pooler a name is at worst unknown, and never another client's statement. */
  readonly #prefix = `exactsql_${randomBytes(6).toString("hex")}_`;
  readonly #unusedStatements: string[] = [];
  readonly #unusedPortals: string[] = [];
  readonly #isChosen: boolean;
  #cache: StatementCache<PreparedStatement> | undefined;
  #count = 0;

  /** `limit` is the user's choice, if they made one. */
  constructor(limit: number | undefined) {
    this.#isChosen = limit !== undefined;
    if (limit === 0) return;
    const onDrop = ({ name }: PreparedStatement): unknown => this.#unusedStatements.push(name);
    this.#cache = new StatementCache(limit ?? DEFAULT_LIMIT, onDrop, MAX_BYTES);
  }

  /** A pooler may give each transaction another backend, which would lack our statements and collect them for ever. */
  notePooler(): void {
    if (this.#isChosen) return;
    this.clear();
    this.#cache = undefined;
  }

  newName(): string {
    return this.#prefix + ++this.#count;
  }

  /** The statement for these parameter types under a session's `scope`, if it can be kept. An OID of 0 cannot. */
  find(text: string, oids: readonly number[], scope: string): PreparedStatement | undefined {
    const cache = this.#cache;
    if (!cache || oids.includes(0) || !cache.fits(text.length)) return undefined;
    const now = Date.now();
    const current = (key: string): PreparedStatement | undefined => {
      const entry = cache.get(key);
      return entry && now < entry.expiresAt ? entry : undefined;
    };
    const found = current(text);
    if (found?.scope === scope && found.oids.every((oid, index) => oid === oids[index])) return found;

    // The same text comes with other types when it binds bare values.
    const key = found ? `${oids}\0${scope}\0${text}` : text;
    const variant = found && current(key);
    if (variant) return variant;
    const prepared = {
      name: this.newName(),
      key,
      scope,
      oids,
      expiresAt: now + MAX_AGE,
      sent: false,
      reading: undefined,
    };
    cache.set(key, prepared);
    return prepared;
  }

  forget(prepared: PreparedStatement): void {
    if (this.#cache?.get(prepared.key) === prepared) this.#cache.delete(prepared.key);
  }

  clear(): void {
    this.#cache?.clear();
  }

  closePortal(name: string): void {
    this.#unusedPortals.push(name);
  }

  /** Closing waits for the next request, and so costs no round trip. */
  writeCloses(writer: MessageWriter): void {
    while (this.#unusedPortals.length > 0) writer.closePortal(this.#unusedPortals.pop() as string);
    while (this.#unusedStatements.length > 0) writer.closeStatement(this.#unusedStatements.pop() as string);
  }
}
