import { DatabaseError, type Notice, UsageError } from "@exactsql/core";
import {
  type BeginOptions,
  type Connection,
  type DriverCursor,
  type Inspector,
  type LoadTarget,
  type ProcedureCall,
  type Statement,
  warn,
} from "@exactsql/core/driver";
import { isRetiring, numberOf } from "../errors.js";
import { inspectorOf } from "../inspect/describe.js";
import type { Metadata } from "../internals.js";
import { callProcedure } from "./call.js";
import { Cursor } from "./cursor.js";
import { load } from "./load.js";
import { fitParameters } from "./parameters.js";
import { type RowReader, readInto } from "./results.js";
import { OUTPUT_WITH_TRIGGER, outputThroughVariable, returningWrite } from "./returning.js";
import type { Session } from "./session.js";
import { Settings } from "./settings.js";
import { type Effects, effectsOf, replanned, SET_CONTEXT } from "./sql-text.js";
import { SCOPE_IDENTITY } from "./traces.js";
import { TransactionState } from "./transaction.js";

const EARLIER_COUNT =
  "A procedure or SET NOCOUNT ON follows a write in this script, so .update() may give the count of the earlier write. " +
  "Use .execute(), or one .update() for each statement.";

const OTHER_SCOPE =
  "scope_identity() sees only an INSERT of its own scope, and a procedure or a text with parameters has a scope of its own. " +
  "Here it gives NULL or an older key. Use returning(), or put the INSERT in the same text.";

/** Where a session came from. */
export interface Origin {
  readonly borrowed: boolean;
  /** Ends the driver's connection, or gives it back to its pool. */
  release(): void;
}

export class MssqlConnection implements Connection {
  readonly #session: Session;
  readonly #origin: Origin;
  readonly #transaction: TransactionState;
  readonly #settings: Settings;
  #inspector: Inspector | undefined;
  /** A load that stops half way can leave the server waiting for its rows, so the session ends with its transaction. */
  #loadFailed = false;
  /** After refusing a load, Babelfish fails the session's next one. So INSERT serves until its caller is done with it. */
  #loadRefused = false;
  /** Whether the last INSERT, since BEGIN, was in a text without parameters. Such texts share one scope. */
  #insertedInSharedScope = false;
  #released = false;

  constructor(session: Session, origin: Origin) {
    this.#session = session;
    this.#origin = origin;
    this.#transaction = new TransactionState(session);
    this.#settings = new Settings(session, origin.borrowed);
  }

  get usable(): boolean {
    const { dirty, open } = this.#transaction;
    return !this.#session.closed && !dirty && (open || !this.#loadFailed);
  }

  isOutdated(): boolean {
    return this.#loadRefused;
  }

  get mayHaveCommitted(): boolean {
    return this.#transaction.mayHaveCommitted;
  }

  get settingsChanged(): boolean {
    return this.#settings.changed;
  }

  get inspector(): Inspector {
    this.#session.proceed();
    this.#inspector ??= inspectorOf(this.#session);
    return this.#inspector;
  }

  async execute(statement: Statement): Promise<number> {
    this.#session.proceed();
    try {
      return await this.#run(statement);
    } catch (error) {
      const write = numberOf(error) === OUTPUT_WITH_TRIGGER && returningWrite(statement.text);
      if (!write) throw error;
      // Under XACT_ABORT the error may have ended the transaction, and the second try would then commit by itself.
      if (this.#transaction.open && !this.#session.transaction) throw error;
      return this.#run({ ...statement, text: await outputThroughVariable(this.#session, write) });
    }
  }

  async #run(statement: Statement, meter?: (reader: RowReader) => RowReader): Promise<number> {
    const { text, sink, expects } = statement;
    const effects = effectsOf(text);
    if (effects.changes.length > 0) await this.#noteChanges(effects, statement);
    const hasOwnScope = statement.parameters.length > 0;
    if (effects.trace === SCOPE_IDENTITY && (hasOwnScope || !this.#insertedInSharedScope)) warn(OTHER_SCOPE);
    if (effects.inserts) this.#insertedInSharedScope = !hasOwnScope;
    let results = 0;
    function onResult(columns: readonly Metadata[]): RowReader | undefined {
      if (!sink || ++results > 1) return undefined;
      const reader = readInto(sink, columns);
      return meter ? meter(reader) : reader;
    }
    const { text: fitted, parameters } = fitParameters(text, effects.places, statement.parameters);
    const sent = statement.unprepared && parameters.length > 0 ? replanned(fitted) : fitted;
    const autocommits = !this.#transaction.open && !effects.controls;
    const count = await this.#transaction.watch(effects, async () => {
      const { count } = await this.#session.query(sent, parameters, { onResult, text, autocommits });
      if (count !== undefined && expects === "count" && effects.mayHideLastCount) warn(EARLIER_COUNT);
      if (count !== undefined || expects !== "count" || !effects.writes) return count ?? 0;
      return this.#unreportedCount(effects);
    });
    if (count === undefined) {
      throw new UsageError(
        "The statement has run, but NOCOUNT hides its row count, and an assignment has overwritten @@ROWCOUNT. " +
          "Use .execute(), or select the count.",
      );
    }
    if (results <= 1) return count;
    throw new UsageError(
      `The statement gave ${results} result sets, and a query reads one. Split it, or declare a procedure() with a resultSet() for each.`,
    );
  }

  /** The server reports no count under NOCOUNT, and none if no write was reached. */
  async #unreportedCount({
    endsWithWrite,
    mayHideCounts,
    assignsLast,
  }: Effects): Promise<number | undefined> {
    const [row] = await this.#session.select<{ changed: number; hidden: number }>(
      "select @@rowcount as changed, @@options & 512 as hidden",
    );
    if (row?.hidden === 0 && !mayHideCounts && !endsWithWrite) return 0;
    if (assignsLast) return undefined;
    if (!endsWithWrite) {
      warn(
        "SQL Server reported no row count for a procedure or script, as under NOCOUNT. So .update() gives @@ROWCOUNT, " +
          "which may be that of a statement that wrote nothing. Use .execute(), or select the count.",
      );
    }
    return row?.changed ?? 0;
  }

  #noteChanges({ changes, onlySets }: Effects, { parameters }: Statement): Promise<void> {
    if (onlySets && parameters.length > 0) {
      throw new UsageError(
        "SQL Server undoes SET, USE and EXECUTE AS at the end of a statement that has parameters, so this one would " +
          "have no effect. Write it without parameters, or in one text with the SQL that it is for.",
      );
    }
    const lasting = parameters.length > 0 ? changes.filter(({ escapes }) => escapes) : changes;
    return this.#settings.note(lasting, parameters, this.#transaction.open);
  }

  async openCursor(statement: Statement, fetchSize: number): Promise<DriverCursor> {
    this.#session.proceed();
    // Cancelling undoes a statement's writes. It also ends a transaction under XACT_ABORT, and on Babelfish, which reports none.
    const keepsTransaction =
      this.#session.transaction !== undefined && this.#session.options.abortTransactionOnError !== true;
    const { writes, mayEnd, changes } = effectsOf(statement.text);
    const cancellable =
      !writes && !mayEnd && changes.length === 0 && (!this.#transaction.open || keepsTransaction);
    return new Cursor(this.#session, fetchSize, cancellable, (meter) => this.#run(statement, meter));
  }

  async load(target: LoadTarget, rows: readonly (readonly unknown[])[], firstRow: number): Promise<number> {
    this.#session.proceed();
    try {
      const reach = { mayEnd: false, controls: false };
      return await this.#transaction.watch(reach, () =>
        load(this.#session, target, rows, firstRow, this.#loadRefused),
      );
    } catch (error) {
      if (numberOf(error) !== 0) this.#loadRefused = true;
      else this.#loadFailed ||= error instanceof DatabaseError;
      throw error;
    }
  }

  async call(call: ProcedureCall): Promise<void> {
    this.#session.proceed();
    if (call.name.at(-1)?.text.toLowerCase() === SET_CONTEXT) {
      const inputs = call.arguments.filter(({ mode }) => mode !== "return");
      await this.#settings.note([{ name: SET_CONTEXT, key: 1 }], inputs, this.#transaction.open);
    }
    await this.#transaction.watch({ mayEnd: true, controls: false }, () =>
      callProcedure(this.#session, call),
    );
  }

  async begin({ isolation }: BeginOptions): Promise<void> {
    this.#session.proceed();
    this.#insertedInSharedScope = false;
    await this.#transaction.begin(await this.#settings.prefixFor(isolation));
  }

  async commit(): Promise<void> {
    this.#session.proceed();
    await this.#transaction.commit();
    await this.#settings.restore();
  }

  async rollback(): Promise<void> {
    this.#session.proceed();
    const partial = await this.#transaction.rollback();
    await this.#settings.restore();
    if (partial) throw partial;
  }

  async savepoint(action: "create" | "release" | "rollback", name: string): Promise<void> {
    this.#session.proceed();
    this.#settings.noteSavepoint(action, name);
    // SQL Server keeps a savepoint until its transaction ends.
    if (action !== "release")
      await this.#session.query(`${action === "create" ? "save" : "rollback"} transaction ${name}`);
  }

  reset(): Promise<void> {
    this.#session.proceed();
    return this.#settings.reset();
  }

  sessionState(name: string): Promise<string | undefined> {
    this.#session.proceed();
    return this.#settings.stateOf(name);
  }

  serverRetired(error: DatabaseError): boolean | Promise<boolean> {
    if (error.kind !== "read_only") return isRetiring(error);
    if (this.#session.options.readOnlyIntent) return false;
    this.#session.proceed();
    // The write may have been to another database.
    return this.#session
      .select("select 1 as [found] where databasepropertyex(db_name(), 'Updateability') = 'READ_WRITE'")
      .then(
        (rows) => rows.length === 0,
        () => true,
      );
  }

  /** Under XACT_ABORT, or out of a trigger, any error ends the transaction. */
  async survivedFailure(): Promise<boolean> {
    const [row] = await this.#session.select<{ state: number }>("select cast(xact_state() as int) as state");
    return row?.state === 1;
  }

  hearNotices(listener: (notice: Notice) => void): void {
    this.#session.onNotice = listener;
  }

  ref(): void {
    this.#session.holdProcess(true);
  }

  unref(): void {
    this.#session.holdProcess(false);
  }

  cancel(): Promise<void> {
    return this.#session.cancel();
  }

  async close(): Promise<void> {
    if (this.#released) return;
    this.#released = true;
    // Its pool would lend it again.
    if (this.#loadRefused && this.#origin.borrowed) this.#session.destroy();
    this.#session.detach();
    this.#origin.release();
  }

  destroy(): void {
    // Once it is back in its pool, it may be someone else's.
    if (!this.#released) this.#session.destroy();
    void this.close();
  }
}
