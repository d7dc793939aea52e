import type { Isolation } from "@exactsql/core";
import { type Parameter, warn } from "@exactsql/core/driver";
import { quote } from "../dialect.js";
import { nvarchar } from "../types/text.js";
import { asIs, type MssqlType, typeOf } from "../types/type.js";
import { sqlVariant } from "../types/variant.js";
import type { Session } from "./session.js";
import { type Change, CONTEXT_KEY, ISOLATION, nameOf, SET_CONTEXT } from "./sql-text.js";

/** How to read a setting, and the SQL that puts that value back. */
interface Setting {
  readonly read: string;
  restore(value: never): string;
}

/** By the numbers that both the driver and the server have for them. */
const LEVELS: readonly Isolation[] = [
  "read committed",
  "read uncommitted",
  "read committed",
  "repeatable read",
  "serializable",
  "snapshot",
];

/** The bits of @@OPTIONS. */
const SWITCHES = {
  implicit_transactions: 2,
  cursor_close_on_commit: 4,
  ansi_warnings: 8,
  ansi_padding: 16,
  ansi_nulls: 32,
  arithabort: 64,
  arithignore: 128,
  quoted_identifier: 256,
  nocount: 512,
  concat_null_yields_null: 4096,
  numeric_roundabort: 8192,
  xact_abort: 16384,
};

const ofSession = (column: string): string =>
  `(select ${column} from sys.dm_exec_sessions where session_id = @@spid)`;
const setLevel = (level: Isolation | undefined): string => `set transaction isolation level ${level}`;
const numeric = (name: string, read = `@@${name}`): [string, Setting] => [
  name,
  { read, restore: (value: number) => `set ${name} ${value}` },
];
const PRINCIPAL = "concat(suser_sname(), N'/', user_name())";

const SETTINGS = new Map<string, Setting>([
  ...Object.entries(SWITCHES).map(([name, bit]): [string, Setting] => [
    name,
    { read: "@@options", restore: (options: number) => `set ${name} ${options & bit ? "on" : "off"}` },
  ]),
  numeric("lock_timeout"),
  numeric("datefirst"),
  numeric("textsize"),
  numeric("deadlock_priority", ofSession("deadlock_priority")),
  [
    ISOLATION,
    { read: ofSession("transaction_isolation_level"), restore: (level: number) => setLevel(LEVELS[level]) },
  ],
  [
    "context_info",
    {
      read: "coalesce(context_info(), 0x)",
      restore: (bytes: Buffer) => `set context_info 0x${bytes.toString("hex")}`,
    },
  ],
  ["use", { read: "db_name()", restore: (name: string) => `use ${quote(name)}` }],
  [
    "execute as",
    {
      read: PRINCIPAL,
      restore(principal: string) {
        const differs = `${PRINCIPAL} <> N'${principal.replaceAll("'", "''")}'`;
        return `if ${differs} revert; if ${differs} raiserror(N'The session is still impersonating.', 16, 1)`;
      },
    },
  ],
]);

/** The server drops a session that asks for a reset under another principal (error 18059), and keeps an application role. */
const PRINCIPALS = ["execute as", "setuser", "sp_setapprole"];
/** SQL Server clears these in a reset. */
const KEPT_BY_BABELFISH = ["use", "context_info", "identity_insert", SET_CONTEXT];

/** A value of the session's context goes back as it was read. */
const wireVariant: MssqlType = { ...typeOf(sqlVariant), toWire: asIs };

/**
 * SQL Server keeps what SET, USE, EXECUTE AS and sp_set_session_context do past the end of a transaction. So each
 * setting is read before a transaction first changes it, and put back when that ends.
 */
export class Settings {
  /** Set when a transaction changed something that has not been put back. */
  changed = false;
  readonly #everChanged = new Set<string>();
  readonly #session: Session;
  /**
   * The session's isolation level. Only a SET in a batch of its own outlives its request, and `note` sees every such
   * batch. The owner of a borrowed connection may have sent one, so there it starts as unknown.
   */
  #level: Isolation | undefined;
  readonly #undo = new Map<string, { readonly text: string; readonly parameters?: readonly Parameter[] }>();
  /** For each open savepoint, the names of the changes since. */
  readonly #sinceSavepoint = new Map<string, string[]>();

  constructor(session: Session, borrowed: boolean) {
    this.#session = session;
    this.#level = borrowed ? undefined : this.#loginLevel;
  }

  get #loginLevel(): Isolation | undefined {
    return LEVELS[this.#session.options.connectionIsolationLevel];
  }

  /** The SQL to send before BEGIN. A level that is asked for is always sent. */
  async prefixFor(isolation: Isolation | undefined): Promise<string> {
    if (isolation === undefined) return "";
    if (isolation !== this.#level) await this.#save({ name: ISOLATION }, []);
    return `${setLevel(isolation)}; `;
  }

  /** Call before SQL that makes these changes is sent. */
  async note(
    changes: readonly Change[],
    parameters: readonly Parameter[],
    inTransaction: boolean,
  ): Promise<void> {
    for (const change of changes) {
      this.#everChanged.add(change.name);
      if (!change.harmless)
        for (const names of this.#sinceSavepoint.values()) names.push(nameOf(change, parameters));
      if (inTransaction) await this.#save(change, parameters);
      else if (change.name === ISOLATION) this.#level = undefined;
    }
  }

  /** Going back to a savepoint undoes no setting. */
  noteSavepoint(action: "create" | "release" | "rollback", savepoint: string): void {
    if (action === "create") return void this.#sinceSavepoint.set(savepoint, []);
    const [left] = this.#sinceSavepoint.get(savepoint) ?? [];
    this.#sinceSavepoint.delete(savepoint);
    if (action === "release" || left === undefined) return;
    warn(
      `A nested transaction was rolled back, but SQL Server keeps its change of ${left} until the outer one ends. Set it outside the nested one, or set it back yourself.`,
    );
  }

  async #save({ name, key }: Change, parameters: readonly Parameter[]): Promise<void> {
    const contextKey = typeof key === "number" ? parameters[key - 1]?.value : key;
    if (typeof contextKey === "string") return this.#saveContext(contextKey);
    if (this.#undo.has(name)) return;
    if (name === ISOLATION && this.#level) return void this.#undo.set(name, { text: setLevel(this.#level) });
    const text = await this.#restoring(name);
    if (text === undefined) this.changed = true;
    else this.#undo.set(name, { text });
  }

  /** The SQL that gives a setting its present value, where that can be read. */
  async #restoring(name: string): Promise<string | undefined> {
    const setting = SETTINGS.get(name);
    if (!setting) return undefined;
    const [row] = await this.#session.select<{ value: unknown }>(`select ${setting.read} as [value]`);
    return row && row.value !== null ? setting.restore(row.value as never) : undefined;
  }

  async #contextOf(key: string): Promise<{ value: unknown } | undefined> {
    const [row] = await this.#session.select<{ value: unknown }>(
      "select session_context(@p1) as [value]",
      key,
    );
    return row;
  }

  /** `name` is what `nameOf` gives. */
  async stateOf(name: string): Promise<string | undefined> {
    if (!name.startsWith(CONTEXT_KEY)) return this.#restoring(name.toLowerCase());
    const row = await this.#contextOf(name.slice(CONTEXT_KEY.length));
    return (
      row && JSON.stringify(row.value, (_key, value) => (typeof value === "bigint" ? `${value}n` : value))
    );
  }

  async #saveContext(key: string): Promise<void> {
    if (this.#undo.has(`context ${key}`)) return;
    const row = await this.#contextOf(key);
    const parameters = [{ type: typeOf(nvarchar), value: key }];
    const value = row?.value ?? null;
    this.#undo.set(`context ${key}`, {
      text: `exec sys.sp_set_session_context @p1, ${value === null ? "null" : "@p2"}`,
      parameters: value === null ? parameters : [...parameters, { type: wireVariant, value }],
    });
  }

  /** Puts back what the transaction changed, the latest first. A failure here must not make a COMMIT look failed. */
  async restore(): Promise<void> {
    this.#sinceSavepoint.clear();
    if (this.#undo.size === 0) return;
    const steps = [...this.#undo.values()].reverse();
    this.#undo.clear();
    try {
      for (const { text, parameters } of steps) await this.#session.query(text, parameters);
    } catch {
      this.changed = true;
    }
  }

  async reset(): Promise<void> {
    const has = (name: string): boolean => this.#everChanged.has(name);
    // Babelfish keeps PARSEONLY too, under which a server cannot be asked which it is.
    if (
      PRINCIPALS.some(has) ||
      has("parseonly") ||
      (KEPT_BY_BABELFISH.some(has) && (await this.#session.isBabelfish()))
    )
      throw new Error("The session holds something that a reset may not clear.");
    await this.#session.reset();
    this.changed = false;
    this.#level = this.#loginLevel;
  }
}
