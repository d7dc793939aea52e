import { DatabaseError } from "@exactsql/core";
import { doubleQuote, warn } from "@exactsql/core/driver";
import type { Session } from "./session.js";
import { ALL, type Job, TRANSACTION_MODES } from "./sql-text.js";

const MAX_NAMES = 1000;
/** RESET ALL leaves these alone. They are put back last, since they take privileges away. */
const IDENTITY = ["session_authorization", "role"];
const ALWAYS_KEPT = ["search_path", "timezone", ...IDENTITY];
const SHOW_KEPT = ALWAYS_KEPT.map((name) => `show ${name}`);

const LOCAL_OUTSIDE =
  "A local setting was made outside a transaction, so it may end before the statements after it run. Use transact().";

const NAMED =
  "select 'named', name, current_setting(name, true) from json_array_elements_text($1::json) name";
const SET_BY_SQL = `select 'set', lower(name), setting from pg_settings
  where source = 'session' and name <> all('{${TRANSACTION_MODES}}')`;
const USERS_FUNCTIONS = `select 'function', proname::text, lanname::text from pg_proc join pg_language l on l.oid = prolang
  where proname = any(array(select json_array_elements_text($2::json)::name)) and provolatile = 'v'
    and pronamespace <> 'pg_catalog'::regnamespace`;

function literal(text: string): string {
  return `E'${text.replace(/['\\]/g, "$&$&")}'`;
}

/** Only where it differs, since not all that can be read can be set: the seed, or a name whose SET had failed. */
function setting(name: string, value: string): string {
  return `case when current_setting(${name}, true) is distinct from ${value} then set_config(${name}, ${value}, false) end`;
}

/**
 * The settings that a session has outside transactions, which each COMMIT brings it back to. ROLLBACK does so by itself.
 *
 * The server can list what SQL has set, apart from custom settings such as `app.tenant`. While we know all of those from
 * the text of statements, a RESET ALL follows the COMMIT, and also undoes what a function set. Once the user's code
 * may have set others outside a transaction, that would lose them. Then the session is opaque, and we put back the
 * role, the search path, the time zone, and each setting that the transaction names.
 *
 * It goes stale when a statement outside a transaction sets something or runs the user's code, which its text shows,
 * and is then read again beside the next BEGIN.
 *
 * Behind a pooler it is stale for good: each transaction may get another backend, with settings that the pooler or other
 * clients have made. So it is treated as opaque, and all that we put back is read inside the transaction itself.
 */
export class Baseline {
  /** Whether a transaction has committed a setting that was not put back. */
  isLost = false;
  /** Whether this transaction set something whose earlier value is unknown. */
  #isUnsaved = false;
  #isOpaque = false;
  #isStale = true;
  #reading: Promise<void> | undefined;
  #values = new Map<string, string>();
  #restoring = "";
  /** The settings that statements outside transactions have named. */
  readonly #names = new Set<string>();
  /** Whether each name that they called is a volatile function, and whose. Unknown until the next reading. */
  readonly #calls = new Map<string, "harmless" | "extension" | "user" | undefined>();
  /** In an opaque session, what this transaction's settings were before it, or `undefined` where that is hidden. */
  readonly #saved = new Map<string, string | undefined>();

  /** Call when SQL that we cannot read has run outside a transaction. */
  noteUnseenCode(): void {
    this.#isOpaque = this.#isStale = true;
  }

  outdate(): void {
    this.#isStale = true;
  }

  /** Call for each statement that is sent outside a transaction. */
  noteOutside({ traits, changes }: Job): void {
    if (traits.runsCode) this.noteUnseenCode();
    if (traits.outdates === "all") this.#forgetHarmlessCalls();
    for (const { name, isLocal } of changes) {
      // A script may have a transaction of its own, and a query may set something for itself alone.
      if (isLocal && traits.setsForOthers) warn(LOCAL_OUTSIDE);
      if (isLocal) continue;
      this.#isStale = true;
      if (name === undefined || this.#names.size >= MAX_NAMES) this.#isOpaque = true;
      else if (name !== ALL) this.#names.add(name);
    }
    for (const name of traits.calls) {
      const verdict = this.#calls.get(name);
      // An extension's setter, such as set_limit(), is called by itself. Its other functions are too common to pay for.
      if (verdict === "harmless" || (verdict === "extension" && !traits.isCall)) continue;
      this.#isStale = true;
      if (this.#calls.size >= MAX_NAMES) this.#isOpaque = true;
      else if (!this.#calls.has(name)) this.#calls.set(name, undefined);
    }
  }

  /** Call before BEGIN is sent. */
  begin(session: Session): void {
    this.#saved.clear();
    this.#isUnsaved = false;
    this.#reading = this.#isStale && !session.isPooled ? this.#read(session) : undefined;
  }

  /** The statements to send right behind BEGIN, which take no snapshot. Give `noteShown` each value. */
  opening({ isPooled }: Session): readonly string[] {
    if (!isPooled) return [];
    this.#values.clear();
    return SHOW_KEPT;
  }

  noteShown(value: string | null | undefined): void {
    this.#values.set(ALWAYS_KEPT[this.#values.size] as string, value ?? "");
    if (this.#values.size === ALWAYS_KEPT.length) this.#restoring = this.#spell(this.#values);
  }

  /** Whether `save` must come before this statement of a transaction. */
  mustSave({ changes }: Job): boolean {
    return (this.#isOpaque || this.#isStale) && changes.some(({ isLocal }) => !isLocal);
  }

  /** Call for each statement that is sent inside a transaction. */
  noteInside({ changes }: Job): void {
    // SHOW would now give the local value.
    for (const { name } of changes) if (name && !this.#saved.has(name)) this.#saved.set(name, undefined);
  }

  async save(session: Session, { changes }: Job): Promise<void> {
    await this.#reading;
    if (!this.#isOpaque && !this.#isStale) return;
    await session.sendBegin();
    for (const { name, isLocal } of changes) {
      if (isLocal || (name !== undefined && this.#values.has(name))) continue;
      if (name !== undefined && name !== ALL && !this.#saved.has(name))
        this.#saved.set(name, await show(session, name));
      if (name === undefined || this.#saved.get(name) === undefined) this.#isUnsaved = true;
    }
  }

  /** The statements to send behind COMMIT, each after a semicolon. */
  async restoring(): Promise<string> {
    if (this.#reading) await this.#reading;
    if (this.#saved.size === 0 || !(this.#isOpaque || this.#isStale)) return this.#restoring;
    const saved = [...this.#saved].filter((entry): entry is [string, string] => entry[1] !== undefined);
    return this.#spell(new Map([...this.#values, ...saved]));
  }

  noteCommit(): void {
    this.isLost ||= this.#isUnsaved;
  }

  /** One of those names may now be a function. */
  #forgetHarmlessCalls(): void {
    for (const [name, verdict] of this.#calls) if (verdict === "harmless") this.#calls.delete(name);
  }

  async #read(session: Session): Promise<void> {
    const unjudged = [...this.#calls].filter(([, verdict]) => verdict === undefined).map(([name]) => name);
    const text = [NAMED, USERS_FUNCTIONS, ...(this.#isOpaque ? [] : [SET_BY_SQL])].join(" union all ");
    const values = [[...ALWAYS_KEPT, ...this.#names], unjudged].map((list) => JSON.stringify(list));
    const rows = await session.query(text, values).catch(() => undefined);
    this.#values = new Map();
    this.#restoring = "";
    // The transaction's own statements report a lost connection or a cancellation.
    if (!rows) return;
    for (const name of unjudged) this.#calls.set(name, "harmless");
    for (const [kind, name, language] of rows) {
      if (kind !== "function" || !name || this.#calls.get(name) === "user") continue;
      const isCompiled = language === "c" || language === "internal";
      this.#calls.set(name, isCompiled ? "extension" : "user");
      this.#isOpaque ||= !isCompiled;
    }
    for (const [kind, name, value] of rows) {
      if (kind === "function" || !name || typeof value !== "string") continue;
      // RESET alone brings back those that nobody has set.
      const isSet = kind === "set" || (name === "role" && value !== "none");
      if (this.#isOpaque || this.#names.has(name) || isSet) this.#values.set(name, value);
    }
    this.#isStale = false;
    this.#restoring = this.#spell(this.#values);
  }

  #spell(values: ReadonlyMap<string, string>): string {
    const calls = [...values]
      .sort(([left], [right]) => IDENTITY.indexOf(left) - IDENTITY.indexOf(right))
      .map(([name, value]) => setting(literal(name), literal(value)));
    const all = this.#isOpaque || this.#isStale ? "" : "; reset all";
    const resets =
      this.#isStale && !values.has("role") ? "" : `; reset session authorization; reset role${all}`;
    return calls.length > 0 ? `${resets}; select ${calls.join(", ")}` : resets;
  }
}

/** Without taking a snapshot. A custom setting that was never set is an error to SHOW, and empty once it is reset. */
async function show(session: Session, name: string): Promise<string> {
  try {
    const [value] = await session.values(`savepoint exactsql; show ${doubleQuote(name)}; release exactsql`);
    return value ?? "";
  } catch (error) {
    if (!(error instanceof DatabaseError && error.sqlState === "42704")) throw error;
    await session.command("rollback to exactsql; release exactsql");
    return "";
  }
}
