import { StatementCache } from "@exactsql/core/driver";
import type { Parameters } from "../wire/commands.js";
import type { Prepared } from "../wire/responses.js";
import { effectsOf } from "./effects.js";

/** Of the server's memory, on each connection. */
const MAX_BYTES = 32 << 20;

/** About what the server holds for a statement: its parse tree, and an object for each parameter and column. */
const bytesOf = (sql: string, { parameterCount, columns }: Prepared): number =>
  32 * sql.length + 512 * (parameterCount + columns.length);

/** An INSERT whose rows hold nothing but placeholders and defaults. */
const ONLY_STORES =
  /^\s*insert into [^()]+(?:\([^()]*\) )?values [\s?(),]+(?:default[\s?(),]*)*(?:returning [^?]*)?$/i;

interface Entry {
  readonly statement: Prepared;
  /** How often locks had been released when it first ran. */
  readonly releases: number;
}

/**
 * A session's prepared statements. What makes an entry stale, and how that is noticed:
 *
 * - A table, view or routine changes. The server notices and prepares it again, and it describes the result at every
 *   execution. But MySQL 8 first converts each value to the type that its placeholder had, and does not derive that
 *   type again, and nothing tells the client. So there an entry with parameters serves
 *   only while the transaction that first ran it holds its tables' metadata locks.
 * - The schema, `sql_mode` or character set changes, which the server does not notice. Any statement that can change
 *   them clears the cache, and `assume` compares them whenever a connection is borrowed.
 * - It gets parameters of other types. Since 8.0.22 MySQL converts them to the types that earlier ones left behind
 *   (`check_parameter_types` in sql_prepare.cc), so there the types are part of the key.
 * - A user variable gets a value of another type. MySQL keeps the type that it had, so there no text with an `@` is reused.
 * - Another setting changes, such as `lc_time_names`, whose value MySQL keeps from the time of preparing. So there the
 *   cache is cleared when the server reports a change to the session, and when a pool's owner has used the connection.
 * - MariaDB carries some findings over from one run to the next: that an IN subquery was empty, and a parameter's value where
 *   it is now NULL. So there no text with such a subquery is kept, and the places of NULLs are part of the key.
 *   MySQL 5.7 remembers such a subquery too, so on MySQL none is reused.
 * - The session is reset. The server refuses the statement's number before it runs anything.
 */
export class Statements {
  readonly #cache: StatementCache<Entry>;
  readonly #close: (statement: Prepared) => void;
  readonly #keepsTypes: boolean;
  #context: string | undefined;
  #releases = 0;
  #holdsLocks = false;
  #isOutdated = false;

  constructor(limit: number, keepsTypes: boolean, close: (statement: Prepared) => void) {
    this.#cache = new StatementCache(limit, ({ statement }) => close(statement), MAX_BYTES);
    this.#close = close;
    this.#keepsTypes = keepsTypes;
  }

  get(sql: string, parameters: Parameters): Prepared | undefined {
    if (this.#isOutdated) this.#cache.clear();
    this.#isOutdated = false;
    const entry = this.#cache.get(this.#key(sql, parameters));
    if (!entry || !this.#keepsTypes) return entry?.statement;
    if (sql.includes("@") || effectsOf(sql).comparesWithSubquery) return undefined;
    const isLocked = this.#holdsLocks && entry.releases === this.#releases;
    return isLocked || parameters.count === 0 ? entry.statement : undefined;
  }

  /** Whether it has been run before, even if its entry does not serve these values. */
  knows(sql: string, parameters: Parameters): boolean {
    return this.#cache.get(this.#key(sql, parameters)) !== undefined;
  }

  /** Keeps the statement or closes it, so call this only once its execution has been sent. */
  offer(sql: string, parameters: Parameters, statement: Prepared): void {
    const bytes = bytesOf(sql, statement);
    if (!this.#cache.fits(bytes) || (!this.#keepsTypes && effectsOf(sql).comparesWithSubquery))
      this.#close(statement);
    else this.#cache.set(this.#key(sql, parameters), { statement, releases: this.#releases }, bytes);
  }

  /** Call when a command has ended, with whether the metadata locks that were taken so far are sure to be held. */
  ended(holdsLocks: boolean): void {
    this.#holdsLocks = holdsLocks;
    if (!holdsLocks) this.#releases++;
  }

  /** `context` stands for the settings that give a text its meaning. */
  assume(context: string): void {
    if (context !== this.#context) this.clear();
    this.#context = context;
  }

  noteSessionChange(): void {
    this.#isOutdated = this.#keepsTypes;
  }

  clear(): void {
    this.#context = undefined;
    this.#cache.clear();
  }

  #key(sql: string, parameters: Parameters): string {
    if (this.#keepsTypes) return parameters.count > 0 ? `${parameters.signature} ${sql}` : sql;
    const nulls = parameters.nullSignature;
    // A load's batches would each be a statement of their own, and their values are only stored.
    return nulls === "" || ONLY_STORES.test(sql) ? sql : `${nulls} ${sql}`;
  }
}
