import { UsageError } from "@exactsql/core";
import type {
  BeginOptions,
  Connection,
  DriverCursor,
  Inspector,
  LoadTarget,
  Statement,
} from "@exactsql/core/driver";
import { sourceOf } from "../types/fit.js";
import { load } from "./load.js";
import { refuseFileInMemory } from "./memory.js";
import { bindAll, isHeavy } from "./parameters.js";
import { runPragma } from "./pragmas.js";
import { Result } from "./results.js";
import { attachedTo, renewSchemaFor, syncLikeMain } from "./schema.js";
import type { Session } from "./session.js";
import { Changes, refuseForeignKeys, stateOf } from "./settings.js";
import { isChange, isQuery } from "./sql-text.js";
import type { Plan } from "./statements.js";
import { Transaction } from "./transaction.js";

/** A long result may give way to other work after this many rows. */
const ROWS_PER_SLICE = 1000;

export class SqliteConnection implements Connection {
  readonly inspector: Inspector;
  settingsChanged = false;
  readonly #session: Session;
  readonly #release: () => void;
  /** The user's own handle cannot be dropped, so what this loan has left on it is undone instead. */
  readonly #loan: Changes | undefined;
  #transaction: Transaction | undefined;
  #result: Result | undefined;
  #isReleased = false;

  constructor(session: Session, release: () => void) {
    this.#session = session;
    this.#release = release;
    // Only the tools need these modules, so an application does not load them.
    this.inspector = {
      describe: (...statement) =>
        session.call(async () => (await import("../inspect/describe.js")).describe(session, ...statement)),
      introspect: (schemas) =>
        session.call(async () => (await import("../inspect/introspect.js")).introspect(session, schemas)),
      typeNamed: async (name) => sourceOf(name),
    };
    this.#loan = session.kind === "borrowed" ? new Changes(session.handle, true) : undefined;
    const { statements } = session;
    if (this.#loan && !statements.hasAttached && attachedTo(statements).length > 0) statements.noteAttached();
  }

  get usable(): boolean {
    return this.#session.isAlive;
  }

  execute(statement: Statement): Promise<number> {
    return this.#call(async () => {
      const session = this.#session;
      const plans = this.#plansOf(statement);
      // A migration that fails never reaches its `pragma foreign_keys = on`.
      const script = plans.length > 1 && !this.#transaction ? new Changes(session.handle, false) : undefined;
      let count = 0;
      try {
        for (const plan of plans) {
          if (script && session.handle.inTransaction) refuseForeignKeys(plan);
          script?.note(plan);
          count = await this.#run(plan, statement);
        }
        if (this.#rollBackStray())
          throw new UsageError("The SQL left a transaction open, which was rolled back. Use db.transact().");
      } catch (error) {
        this.#rollBackStray();
        this.#undo(script);
        throw error;
      }
      // A timeout that passed meanwhile can still undo the statement here, and could not outside a transaction.
      if (this.#transaction) await session.giveWay();
      return count;
    });
  }

  openCursor(statement: Statement, fetchSize: number): Promise<DriverCursor> {
    const session = this.#session;
    return this.#call(async () => {
      const [plan] = this.#plansOf(statement) as [Plan];
      const result = await this.#attempt(plan, () => this.#open(plan, statement));
      const buffer = (): void => result.readAhead(session.limits.maxBufferedRows + 1);
      if (session.kind === "memory" && !this.#transaction) session.turns.streams.add(buffer);
      return {
        fetch: () => session.call(() => result.feed(fetchSize)),
        close: async () => {
          session.turns.streams.delete(buffer);
          this.#finish(plan, statement);
          this.#rollBackStray();
        },
      };
    });
  }

  load(target: LoadTarget, rows: readonly (readonly unknown[])[], firstRow: number): Promise<number> {
    return this.#call(async () => {
      await this.#session.giveWay();
      return load(this.#session.statements, target, rows, firstRow);
    });
  }

  async begin(options: BeginOptions): Promise<void> {
    this.#transaction = new Transaction(this.#session, options);
  }

  savepoint(action: "create" | "release" | "rollback", name: string): Promise<void> {
    return this.#session.call(() => this.#transaction?.savepoint(action, name));
  }

  commit(): Promise<void> {
    return this.#session.call(async () => {
      await this.#transaction?.commit();
      this.#endTransaction();
    });
  }

  rollback(): Promise<void> {
    return this.#session.call(() => this.#endTransaction());
  }

  sessionState(name: string): Promise<string> {
    return this.#session.command(() => String(stateOf(this.#session.handle, name)));
  }

  async cancel(): Promise<void> {
    this.#session.interrupt();
  }

  async close(): Promise<void> {
    this.#end(false);
  }

  destroy(): void {
    this.#end(true);
  }

  #call<T>(work: () => T | Promise<T>): Promise<T> {
    const transaction = this.#transaction;
    return this.#session.call(transaction ? () => transaction.enter().then(work) : work);
  }

  #plansOf({ text, expects, parameters, unprepared }: Statement): Plan[] {
    const plans = this.#session.statements.plansOf(text, !unprepared);
    if (this.#session.kind === "memory") for (const plan of plans) refuseFileInMemory(plan, parameters);
    if (plans.length === 1 || (expects === "nothing" && parameters.length === 0)) return plans;
    throw new UsageError(
      `The SQL holds ${plans.length} statements. Only .execute() takes a script, and only without parameters.`,
    );
  }

  #attempt<T>(plan: Plan, step: () => T): Promise<T> {
    this.#transaction?.changes.note(plan);
    this.#loan?.note(plan);
    // A pragma seldom writes, and one in onConnect should not wait for a transaction to end.
    const writes = !isQuery(plan.verb) && !/^(?:pragma|explain|attach)$/.test(plan.verb);
    const { handle, wal, statements } = this.#session;
    return this.#session.attempt(() => {
      wal?.before(plan, handle);
      // In a script's own transaction, a read could take the snapshot before a write has its lock.
      if (this.#transaction || !handle.inTransaction) renewSchemaFor(statements, plan);
      if (plan.verb === "attach") statements.noteAttached();
      return step();
    }, writes);
  }

  #open(plan: Plan, { parameters, sink }: Statement): Result {
    const { statements } = this.#session;
    this.#result = new Result(plan, bindAll(statements, plan, parameters), sink, statements);
    return this.#result;
  }

  /** Gives the number of rows changed, or the result if the statement has one. */
  #start(plan: Plan, statement: Statement): number | Result {
    const { handle, statements } = this.#session;
    const { parameters, sink } = statement;
    if (!sink && !isChange(plan.verb) && plan.placeholders + parameters.length === 0) {
      if (plan.verb === "pragma") runPragma(handle, plan.text);
      else handle.exec(plan.text);
      return 0;
    }
    if (plan.givesRows) return this.#open(plan, statement);
    const { changes } = plan.prepared.run(...bindAll(statements, plan, parameters));
    // After any other statement, SQLite repeats the count of the last change.
    return isChange(plan.verb) ? Number(changes) : 0;
  }

  async #run(plan: Plan, statement: Statement): Promise<number> {
    const session = this.#session;
    try {
      const result = await this.#attempt(plan, () => this.#start(plan, statement));
      if (plan.verb === "attach" && session.kind !== "borrowed")
        await session.attempt(() => syncLikeMain(session.statements));
      if (typeof result === "number") return result;
      // A write that is stored must not be reported as cancelled, and the owner of a handle must not find it busy.
      const mayPause = isQuery(plan.verb) && session.kind !== "borrowed";
      while (result.feed(ROWS_PER_SLICE)) if (mayPause) await session.giveWay();
      return isChange(plan.verb) ? result.count : 0;
    } finally {
      this.#finish(plan, statement);
    }
  }

  #finish(plan: Plan, { text, parameters }: Statement): void {
    if (!this.#session.isAlive) return;
    this.#result?.close();
    this.#result = undefined;
    this.#session.statements.release(text, plan, isHeavy(parameters));
  }

  /** Whether SQL had begun a transaction that is not core's, as a script or a SAVEPOINT can. */
  #rollBackStray(): boolean {
    const { handle, isAlive } = this.#session;
    if (this.#transaction || !isAlive || !handle.inTransaction) return false;
    handle.exec("rollback");
    return true;
  }

  #endTransaction(): void {
    const changes = this.#transaction?.changes;
    this.#transaction = undefined;
    this.#rollBackStray();
    this.#session.keepsTurn = false;
    this.#undo(changes);
  }

  #undo(changes: Changes | undefined): void {
    try {
      changes?.undo();
    } catch {
      this.settingsChanged = true;
    }
  }

  #end(isDropped: boolean): void {
    if (this.#isReleased) return;
    this.#isReleased = true;
    try {
      this.#result?.close();
      if (this.#transaction) this.#endTransaction();
      if (isDropped) this.#loan?.undo();
    } catch {
      // Its owner has closed the handle, which leaves nothing to undo.
    }
    this.#session.end();
    this.#release();
  }
}
