/** Finds out what SQL does to core's transaction and to its session behind core's back. */
import { DatabaseError } from "@exactsql/core";
import { messageOf, warn } from "@exactsql/core/driver";
import oracledb from "oracledb";
import { naming } from "../types/names.js";
import { DB_TYPES } from "../wire/wire-type.js";
import { sessionChanges } from "./leftovers.js";
import type { Session } from "./session.js";
import { isOneOf, tokensIn } from "./sql-text.js";

const SCHEMA = "sys_context('USERENV', 'CURRENT_SCHEMA')";

const SETTINGS = `:2 := ${SCHEMA};
  select to_char(sum(ora_hash(setting))) into :3 from (
    select role as setting from session_roles
    union all select parameter || value from nls_session_parameters
    union all select sessiontimezone from dual);`;

/** Starts the server's transaction if there is none yet. A new id means that the old one has ended. */
const PROBE = `begin
  :1 := dbms_transaction.local_transaction_id(true);
  ${SETTINGS}
end;`;

/** A read-only transaction needs no id. But while any is open, SET TRANSACTION fails with ORA-01453. */
const READ_ONLY_PROBE = `begin
  begin
    set transaction read only;
    :1 := 'ended';
  exception when others then
    if sqlcode <> -1453 then raise; end if;
    :1 := dbms_transaction.local_transaction_id(false);
  end;
  ${SETTINGS}
end;`;

const TEXT_OUT = { dir: oracledb.BIND_OUT, type: DB_TYPES.VARCHAR2 };

function setsOnlySchema(sql: string): boolean {
  const tokens = tokensIn(sql);
  return tokens.length === 6 && isOneOf(tokens[2], "set") && isOneOf(tokens[3], "current_schema");
}

export class Transaction {
  mayHaveCommitted = false;
  settingsChanged = false;
  /** Set once PL/SQL is known to have ended it. */
  ended: DatabaseError | undefined;
  #server: { readonly id: unknown } | undefined;
  /** These two are read before the first statement that could change them. */
  #firstSchema: string | null | undefined;
  #firstSettings: unknown;
  #schemaChanged = false;
  /** For each open savepoint, the names of the settings that were changed since. */
  readonly #sinceSavepoint = new Map<string, string[]>();

  constructor(
    private readonly session: Session,
    private readonly readOnly: boolean,
  ) {}

  /** PL/SQL can commit, by COMMIT or by DDL, and go on in a new transaction. It can change settings too. */
  async watch<T>(work: () => Promise<T>): Promise<T> {
    this.#server ??= { id: await this.#probe() };
    const before = this.#server.id;
    const doubted = this.mayHaveCommitted;
    this.mayHaveCommitted = true;
    const [outcome] = await Promise.allSettled([work()]);
    const failure = outcome.status === "rejected" ? outcome.reason : undefined;
    if (!this.session.lost) {
      if ((await this.#probe()) !== before) {
        this.ended = new DatabaseError(
          "The PL/SQL ended the transaction, by COMMIT, ROLLBACK or DDL, so the work before it may be stored. Run it with run(db)." +
            (failure ? ` It then failed: ${messageOf(failure)}` : ""),
          { kind: "implicit_commit", cause: failure },
        );
        throw this.ended;
      }
      this.mayHaveCommitted = doubted;
    }
    if (outcome.status === "rejected") throw failure;
    return outcome.value;
  }

  /** Gives the id of the server's transaction, and notes any change of settings since the first time. */
  async #probe(): Promise<unknown> {
    const changed = this.settingsChanged;
    // Without an answer, nobody knows.
    this.settingsChanged ||= this.#firstSettings !== undefined;
    const probe = this.readOnly ? READ_ONLY_PROBE : PROBE;
    const { outBinds } = await this.session.execute(probe, [TEXT_OUT, TEXT_OUT, TEXT_OUT]);
    const [id, schema, settings] = outBinds as string[];
    this.#firstSchema ??= schema;
    this.#firstSettings ??= settings;
    this.#schemaChanged ||= schema !== this.#firstSchema;
    this.settingsChanged = changed || settings !== this.#firstSettings;
    return id;
  }

  noteText(sql: string): void {
    if (this.#sinceSavepoint.size === 0) return;
    const settings = sessionChanges(sql).filter(({ kind }) => kind === "setting" || kind === "default");
    for (const names of this.#sinceSavepoint.values()) names.push(...settings.map(({ name }) => name));
  }

  /** Going back to a savepoint undoes no setting. */
  noteSavepoint(action: "create" | "release" | "rollback", savepoint: string): void {
    if (action === "create") return void this.#sinceSavepoint.set(savepoint, []);
    const [left] = this.#sinceSavepoint.get(savepoint) ?? [];
    this.#sinceSavepoint.delete(savepoint);
    if (action === "release") return;
    // Going back to a savepoint before the first change ends the server's transaction.
    this.#server = undefined;
    if (left === undefined) return;
    warn(
      `A nested transaction was rolled back, but Oracle keeps its change of ${left} for the rest of the outer one. Set it outside the nested one, or set it back yourself.`,
    );
  }

  /** No ALTER SESSION or SET ROLE ends with a transaction, and only the schema can be read and put back exactly. */
  async beforeSetting(sql: string): Promise<void> {
    if (setsOnlySchema(sql)) {
      this.#firstSchema ??= (await this.session.select(`select ${SCHEMA} from dual`))[0]?.[0];
      this.#schemaChanged = true;
    } else this.settingsChanged = true;
  }

  /** Called after the end, whose outcome a failure here must not hide. */
  async restoreSchema(): Promise<void> {
    if (!this.#schemaChanged || this.settingsChanged) return;
    this.settingsChanged = true;
    if (!this.#firstSchema) return;
    try {
      this.session.hooks.forgetStatements();
      await this.session.execute(`alter session set current_schema = ${naming.quote(this.#firstSchema)}`);
      this.settingsChanged = false;
    } catch {
      // Core drops the connection.
    }
  }
}
