import { DatabaseError, type Notice } from "@exactsql/core";
import type {
  BeginOptions,
  Connection,
  DriverCursor,
  Inspector,
  LoadTarget,
  ProcedureCall,
  RowSink,
  Statement,
} from "@exactsql/core/driver";
import { callProcedure } from "./call.js";
import { stopStatement } from "./cancel.js";
import { StreamCursor } from "./cursor.js";
import { type Effects, effectsOf, READS, WRITES } from "./effects.js";
import { expressionOf } from "./leftovers.js";
import { load } from "./load.js";
import { insertThenSelect } from "./returning.js";
import { Runner } from "./runner.js";
import type { Session } from "./session.js";
import { ask } from "./settings.js";
import { warnOfUndoneWrites } from "./undone.js";
import { readsBack, runWrite } from "./writes.js";

/** Where a connection came from. */
export interface Origin {
  /** Opens another session on the same server, outside any pool. */
  openSpare(signal: AbortSignal): Promise<Session>;
  /** Ends the idle session, or gives it back. */
  close(): Promise<void>;
}

export class MysqlConnection implements Connection {
  readonly runner: Runner;
  readonly #session: Session;
  readonly #origin: Origin;
  readonly #destroyed = new AbortController();
  #stopping: Promise<void> | undefined;
  /** The calls of `execute` that run side by side, and what to do when the last has ended. */
  #active = 0;
  #onQuiet: (() => void) | undefined;
  /** A call that needs the session to itself. */
  #alone: Promise<number> | undefined;

  constructor(session: Session, origin: Origin) {
    this.runner = new Runner(session);
    this.#session = session;
    this.#origin = origin;
  }

  get usable(): boolean {
    return !this.#session.broken && !this.runner.hasStrayTransaction;
  }

  get mayHaveCommitted(): boolean {
    return this.runner.transaction.mayHaveCommitted;
  }

  get settingsChanged(): boolean {
    return this.runner.transaction.settingsChanged;
  }

  /** Loaded on first use, since only the checker and the generator need it. */
  get inspector(): Inspector {
    const session = this.#session;
    return {
      describe: async (...statement) =>
        (await import("../inspect/describe.js")).describe(session, ...statement),
      routines: async (name) => (await import("../inspect/describe.js")).routines(session, name),
      async typeNamed(name) {
        const { codecSource, parseDeclared } = await import("../inspect/declared.js");
        return codecSource(parseDeclared(name));
      },
      introspect: async (schemas) => (await import("../inspect/introspect.js")).introspect(session, schemas),
    };
  }

  /** With `pipeline`, core calls this again before it has settled. */
  async execute(statement: Statement): Promise<number> {
    while (this.#alone) await this.#alone.catch(() => {});
    const { runner } = this;
    const effects = effectsOf(statement.text);
    const insert = this.#session.channel.isMariaDb ? undefined : statement.insert;
    // Outside strict mode a bad write is known only by its warning, which must come in time to undo it.
    const isUnsafe =
      runner.watch.isLax && effects.sort === "plain" && !effects.isScript && WRITES.has(effects.verb);
    const { write } = statement;
    const work = (): Promise<number> => {
      if (write) return runWrite(runner, statement, write);
      return insert ? insertThenSelect(runner, statement, insert) : this.#changedRows(statement, effects);
    };
    if ((insert || isUnsafe || (write && readsBack(write, this.#session))) && !runner.transaction.isOpen) {
      this.#alone = this.#atomically(work).finally(() => {
        this.#alone = undefined;
      });
      return this.#alone;
    }
    this.#active++;
    try {
      return await work();
    } finally {
      if (--this.#active === 0) this.#onQuiet?.();
    }
  }

  openCursor(statement: Statement & { readonly sink: RowSink }, fetchSize: number): Promise<DriverCursor> {
    // Stopping a write would undo it.
    const canStop = READS.has(effectsOf(statement.text).verb) && !this.#session.isProxied;
    const stop = {
      cancel: (): Promise<void> => this.cancel(),
      onUndone: (): Promise<void> => warnOfUndoneWrites(this.#session, statement.text),
    };
    const cursor = new StreamCursor(this.#session, fetchSize, canStop ? stop : undefined);
    return cursor.open(statement.sink, (sink) => this.runner.run(statement, sink));
  }

  load(target: LoadTarget, rows: readonly (readonly unknown[])[], firstRow: number): Promise<number> {
    return load(this.runner, target, rows, firstRow);
  }

  async call(call: ProcedureCall): Promise<void> {
    await callProcedure(this.runner, call);
  }

  begin(options: BeginOptions): Promise<void> {
    return this.runner.transaction.begin(options);
  }

  commit(): Promise<void> {
    return this.runner.transaction.commit();
  }

  rollback(): Promise<void> {
    return this.runner.transaction.rollback();
  }

  savepoint(action: "create" | "release" | "rollback", name: string): Promise<void> {
    return this.runner.transaction.savepoint(action, name);
  }

  reset(): Promise<void> {
    return this.runner.watch.reset();
  }

  async sessionState(name: string): Promise<string | undefined> {
    const expression = expressionOf(name);
    return expression && JSON.stringify(await ask(this.#session, expression));
  }

  hearNotices(listener: (notice: Notice) => void): void {
    this.runner.onNotice = listener;
  }

  ref(): void {
    this.#session.channel.keepProcessAlive(true);
  }

  unref(): void {
    this.#session.channel.keepProcessAlive(false);
  }

  cancel(): Promise<void> {
    this.#stopping ??= stopStatement(this.#session, this.#origin.openSpare, this.#destroyed.signal)
      // A routine may have been stopped between changing a setting and putting it back.
      .then(() => this.runner.watch.verify())
      .finally(() => {
        this.#stopping = undefined;
      });
    return this.#stopping;
  }

  close(): Promise<void> {
    return this.#origin.close();
  }

  destroy(): void {
    this.#destroyed.abort();
    this.#session.destroy();
  }

  async #changedRows(statement: Statement, effects: Effects): Promise<number> {
    const { returnedRows, rowCount } = await this.runner.run(statement, statement.sink, effects);
    // The rows that a SELECT returns are not changed rows.
    return returnedRows && !WRITES.has(effects.verb) ? 0 : rowCount;
  }

  /** Runs `work` in a transaction of its own, once the statements before it have ended. */
  async #atomically(work: () => Promise<number>): Promise<number> {
    if (this.#active > 0) {
      await new Promise<void>((resolve) => {
        this.#onQuiet = resolve;
      });
    }
    await this.begin({});
    try {
      const result = await work();
      await this.commit();
      return result;
    } catch (error) {
      const failed = await this.rollback().catch((thrown: unknown) => thrown);
      throw failed instanceof DatabaseError && failed.kind === "implicit_commit" ? failed : error;
    }
  }
}
