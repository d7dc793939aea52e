import { type DatabaseError, type Notice, UsageError } from "@exactsql/core";
import {
  type BeginOptions,
  type Connection,
  type DriverCursor,
  type Inspector,
  type LoadTarget,
  type ProcedureCall,
  quoteName,
  type RowSink,
  type Statement,
  statementsOf,
  warn,
} from "@exactsql/core/driver";
import type oracledb from "oracledb";
import { dialect, refuse } from "../dialect.js";
import { showsRetirement } from "../errors.js";
import { inspectorOf } from "../inspect/describe.js";
import { callProcedure } from "./call.js";
import { explained } from "./invalid-objects.js";
import { withListsThatFit } from "./lists.js";
import { bindInputs } from "./parameters.js";
import { firstBatchFor, ResultReader } from "./results.js";
import type { Session } from "./session.js";
import { kindOfText, type StatementKind } from "./sql-text.js";
import { mayKeep, runMany, runReturning, runStatement } from "./statements.js";
import { syntax } from "./syntax.js";
import { Transaction } from "./transaction.js";

/** Oracle has no BEGIN, so outside core's transactions each call here commits or rolls back its own work. */
export class OracleConnection implements Connection {
  readonly inspector: Inspector;
  readonly #session: Session;
  #transaction: Transaction | undefined;
  /** The open transaction or the last one, which core asks about after its end. */
  #latest: Transaction | undefined;
  #running: Promise<unknown> | undefined;

  constructor(session: Session) {
    this.#session = session;
    this.inspector = inspectorOf(session);
  }

  get usable(): boolean {
    const { driver, lost } = this.#session;
    return !lost && driver.isHealthy() && (this.#transaction !== undefined || !driver.transactionInProgress);
  }

  get mayHaveCommitted(): boolean {
    return this.#latest?.mayHaveCommitted ?? false;
  }

  get settingsChanged(): boolean {
    return this.#latest?.settingsChanged ?? false;
  }

  serverRetired(error: DatabaseError): boolean {
    return showsRetirement(error);
  }

  /** Oracle undoes a failed statement, and nothing before it. */
  survivedFailure(): boolean {
    return true;
  }

  hearNotices(listener: (notice: Notice) => void): void {
    this.#session.onNotice = listener;
    // What the login said, such as that the password will expire.
    this.#session.passOn(this.#session.driver.warning);
  }

  ref(): void {
    this.#session.hooks.socket?.ref();
  }

  unref(): void {
    this.#session.hooks.socket?.unref();
  }

  async execute(statement: Statement): Promise<number> {
    if (statement.expects !== "nothing" || statement.parameters.length > 0) return this.#execute(statement);
    const script = [...statementsOf(statement.text, syntax)];
    // Core lets a script outside a transaction control one of its own, but here each statement commits by itself.
    for (const { keywords } of script) {
      const refusal = refuse(keywords, this.#transaction !== undefined);
      if (refusal) throw new UsageError(refusal);
    }
    for (const { text } of script) await this.#execute({ ...statement, text });
    return 0;
  }

  #execute(statement: Statement): Promise<number> {
    const session = this.#session;
    const { sink, text } = statement;
    const kind = kindOfText(text);
    if (kind === "dml" && sink) return this.#perform(kind, () => runReturning(session, statement, sink));
    if (kind === "plsql" && statement.expects === "count") {
      warn(
        "Oracle reports no row count for PL/SQL, so .update() gives 0 whatever was changed. " +
          "Use .execute(), or have a procedure give SQL%ROWCOUNT in an OUT argument.",
      );
    }
    if (kind === "plsql" || kind === "setting") this.#transaction?.noteText(text);
    if (kind === "setting") {
      return this.#perform(kind, async () => {
        await this.#transaction?.beforeSetting(text);
        session.hooks.forgetStatements();
        return runStatement(session, statement, false);
      });
    }
    // A commit would end the cursors of a query or block before they are read.
    const commitsItself = kind === "dml" && !this.#transaction;
    return this.#perform(kind, () => runStatement(session, statement, commitsItself), commitsItself);
  }

  /** Each run of the same DML takes one round trip. */
  async executeBatch(statements: readonly Statement[], done: (rowCount: number) => void): Promise<void> {
    for (let start = 0, end = 1; start < statements.length; start = end++) {
      const first = statements[start] as Statement;
      const { text, parameters } = first;
      const isLike = (other: Statement | undefined): boolean =>
        other?.text === text &&
        !other.sink &&
        other.parameters.every(({ type }, index) => type === parameters[index]?.type);
      if (isLike(first) && parameters.length > 0 && kindOfText(text) === "dml")
        while (isLike(statements[end])) end++;
      if (end - start === 1) {
        done(await this.execute(first));
        continue;
      }
      const columns = parameters.map(({ type }, index) => ({ name: `#${index + 1}`, type }));
      const rows = statements.slice(start, end).map((each) => each.parameters.map(({ value }) => value));
      const counts = await this.#perform("dml", () => runMany(this.#session, { text, columns, rows }));
      for (const count of counts) done(count);
    }
  }

  async openCursor(
    statement: Statement & { readonly sink: RowSink },
    fetchSize: number,
  ): Promise<DriverCursor> {
    const session = this.#session;
    const { text, parameters, sink } = statement;
    if (kindOfText(text) !== "query") {
      await this.#execute(statement);
      return { fetch: async () => false, close: async () => {} };
    }
    return this.#track(async () => {
      const binds = await bindInputs(parameters, session);
      const { resultSet } = await session.execute(withListsThatFit(statement, session), binds, {
        keep: mayKeep(statement),
        fetchSize: Math.min(fetchSize, firstBatchFor(sink)),
      });
      const reader = new ResultReader(resultSet as oracledb.ResultSet<unknown[]>, sink, session, fetchSize);
      const lobs = session.takeLobs();
      const close = async (): Promise<void> => {
        await reader.close();
        await session.release(lobs);
      };
      return { fetch: () => this.#track(() => reader.fetch()), close: () => this.#perform("query", close) };
    });
  }

  async load(
    { table, columns }: LoadTarget,
    rows: readonly (readonly unknown[])[],
    firstRow: number,
  ): Promise<number> {
    const names = columns.map(({ name }) => dialect.quote(name));
    const values = columns.map(({ type }, index) => dialect.placeholder(index + 1, type));
    const text = `insert into ${quoteName(table, dialect)} (${names.join(", ")}) values (${values.join(", ")})`;
    const counts = await this.#perform("dml", () =>
      runMany(this.#session, { text, columns, rows, firstRow }),
    );
    return counts.reduce((total, count) => total + count, 0);
  }

  call(call: ProcedureCall): Promise<void> {
    this.#transaction?.noteText(`call ${quoteName(call.name, dialect)}()`);
    return this.#perform("plsql", () => callProcedure(this.#session, call));
  }

  #perform<T>(kind: StatementKind, work: () => Promise<T>, commitsItself = false): Promise<T> {
    const session = this.#session;
    const { driver } = session;
    return this.#track(async () => {
      if (this.#transaction) return kind === "plsql" ? this.#transaction.watch(work) : work();
      try {
        const result = await work();
        // A query starts a transaction only with FOR UPDATE or over a database link.
        const hasWork = kind === "dml" || kind === "plsql" ? !commitsItself : driver.transactionInProgress;
        if (hasWork) await session.attempt(() => driver.commit());
        return result;
      } catch (error) {
        // If this fails too, the connection is no longer usable, and its end rolls back.
        if (!session.lost && driver.transactionInProgress) await driver.rollback().catch(() => {});
        throw error;
      }
    });
  }

  /** Makes work cancellable, and cleans up after it. */
  async #track<T>(work: () => Promise<T>): Promise<T> {
    const session = this.#session;
    session.keepUp();
    const running = work();
    this.#running = running;
    try {
      return await running;
    } catch (error) {
      this.#running = undefined;
      throw await explained(session, error);
    } finally {
      this.#running = undefined;
      await session.release(session.takeLobs());
    }
  }

  async begin({ isolation, readOnly = false }: BeginOptions): Promise<void> {
    this.#transaction = new Transaction(this.#session, readOnly);
    this.#latest = this.#transaction;
    // A read-only transaction sees one snapshot, which serves every isolation level.
    const mode = readOnly ? "read only" : isolation && `isolation level ${isolation}`;
    if (mode) await this.#track(() => this.#session.execute(`set transaction ${mode}`));
  }

  async commit(): Promise<void> {
    await this.#session.attempt(() => this.#session.driver.commit());
    await this.#endTransaction();
  }

  async rollback(): Promise<void> {
    const ended = this.#transaction?.ended;
    await this.#session.attempt(() => this.#session.driver.rollback());
    await this.#endTransaction();
    if (ended) throw ended;
  }

  async #endTransaction(): Promise<void> {
    const transaction = this.#transaction;
    this.#transaction = undefined;
    await transaction?.restoreSchema();
  }

  /** Oracle has no RELEASE: a savepoint lasts until its transaction ends or its name is used again. */
  async savepoint(action: "create" | "release" | "rollback", name: string): Promise<void> {
    if (action !== "release") {
      await this.#track(() =>
        this.#session.execute(`${action === "create" ? "" : "rollback to "}savepoint ${name}`),
      );
    }
    this.#transaction?.noteSavepoint(action, name);
  }

  async cancel(): Promise<void> {
    const running = this.#running;
    if (!running) return;
    await this.#session.driver.break();
    const [outcome] = await Promise.allSettled([running]);
    // Unless this call took the break, the next one would.
    if (outcome.status === "fulfilled" || outcome.reason?.kind !== "cancelled") this.destroy();
  }

  async close(): Promise<void> {
    this.#session.hooks.remove();
    await this.#session.driver.close();
  }

  destroy(): void {
    const session = this.#session;
    session.lost = true;
    session.hooks.disconnect();
    // This gives a borrowed connection's place back to its pool, and fails only if it is closed already.
    session.driver.close().catch(() => {});
  }
}
