import type { TransactionEvent } from "../database/events.js";
import type { Runtime } from "../database/runtime.js";
import type { ServerInfo, Statement } from "../dialect/connection.js";
import { type DatabaseError, UsageError } from "../errors.js";
import { closeCursors, type OpenCursor } from "../run/cursor.js";
import { Deadline, until } from "../run/deadline.js";
import { warn } from "../warnings.js";
import { hasKind, type Lease, type Work } from "./lease.js";
import { warnOfTraces } from "./leftovers.js";
import { Mutex } from "./mutex.js";
import { callingSavepoint, runInside, stopTracking } from "./nesting.js";
import { noteCall } from "./reentry.js";
import type { Scope } from "./scope.js";
import { Turn } from "./turn.js";

const UNDONE_WITH_SAVEPOINT =
  "Work that was run on an outer tx was rolled back with a savepoint, since it was started from within that savepoint's " +
  "callback. Run the savepoint's work on its own tx, and start other work, such as a queue's, outside the callback.";
const UNDONE_WITH_TRANSACTION =
  "Work that was run on a session was rolled back with a transaction, since it was started from within that " +
  "transaction's callback. Run the transaction's work on its tx, and start other work outside the callback.";
const FETCHED_IN_SAVEPOINT =
  "A stream fetched rows while a savepoint was open, which was then rolled back. If a function in the stream's query " +
  "writes or locks, that is undone for those rows. Await each tx.transact() before you read on, or use all().";

let lastId = 0;

/** A transaction, or a savepoint in one. */
export class TransactionScope implements Scope {
  readonly runtime: Runtime;
  readonly lease: Lease;
  readonly deadline: Deadline | undefined;
  readonly transactionId = ++lastId;
  readonly cursors = new Set<OpenCursor<unknown>>();
  readonly inTransaction = true;
  waitTime = 0;
  /** Whether work that was run on something outside it became part of it, by being called from within. */
  wasJoined = false;
  /** Set once it has been committed or released. */
  isKept = false;
  fetches = 0;
  readonly #parent: TransactionScope | undefined;
  readonly #startTime = performance.now();
  /** A savepoint holds this throughout, so that no sibling's work can fall inside it and be rolled back with it. */
  readonly #gate = new Mutex();
  readonly #running = new Set<Promise<unknown>>();
  #ended = false;
  #undone = false;
  /** A failure of this scope's own work, which no rollback of a savepoint beside it can cure. */
  #failure: { readonly error: unknown } | undefined;
  #child: TransactionScope | undefined;
  #interrupt: ((error: Error) => void) | undefined;

  constructor(runtime: Runtime, lease: Lease, deadline: Deadline | undefined, parent?: TransactionScope) {
    this.runtime = runtime;
    this.lease = lease;
    this.deadline = deadline;
    this.#parent = parent;
  }

  get server(): ServerInfo {
    return this.lease.pooled.server;
  }

  /** The scope that new work joins: this one, or the savepoint in it that the caller is running in. */
  current(): TransactionScope {
    this.#throwIfEnded();
    noteCall(this.lease);
    let open: TransactionScope | undefined;
    let undone = false;
    for (let scope = callingSavepoint(this.lease); scope; scope = scope.#parent) {
      if (!scope.#ended) open ??= scope;
      undone ||= scope.#undone;
      if (scope !== this) continue;
      // What a failed savepoint left running would otherwise be stored without the rest of its work.
      if (undone) throw endedError();
      for (let inner = open; inner && inner !== this; inner = inner.#parent) inner.wasJoined = true;
      return open ?? this;
    }
    return this;
  }

  /** Has COMMIT wait for work that the user may never await. If such work fails after the callback is done, so does all. */
  track<T>(work: Promise<T>): Promise<T> {
    const forget = (): unknown => this.#running.delete(work);
    this.#running.add(work);
    work.then(forget, forget);
    return work;
  }

  async use<T>(deadline: Deadline | undefined, work: Work<T>): Promise<T> {
    const turn = this.turn();
    try {
      return await turn.use(deadline, work);
    } finally {
      turn.end();
    }
  }

  turn(): Turn {
    return new Turn(this, this.#gate, (deadline, work) => {
      this.#throwIfEnded();
      this.lease.isFresh = false;
      return this.lease.use(deadline, work);
    });
  }

  noteStatement(statement: Statement): void {
    if (this.lease.isFresh) warnOfTraces(this.runtime.dialect.sessionChanges?.(statement));
    this.lease.isFresh = false;
  }

  async atomically<T>(_deadline: Deadline | undefined, body: (scope: Scope) => Promise<T>): Promise<T> {
    try {
      return await body(this);
    } catch (error) {
      this.fail(error);
      throw error;
    }
  }

  async prepareForCursor(): Promise<void> {}

  /** Dooms the transaction. The lease may serve someone else once this scope has ended. */
  fail(error: unknown): void {
    if (this.#ended) return;
    this.#failure ??= { error };
    this.lease.fail(error);
  }

  /** `wait` limits the wait for its turn. */
  async savepoint<T>(
    deadline: Deadline | undefined,
    body: (scope: TransactionScope) => Promise<T>,
    wait?: number,
  ): Promise<T> {
    const { name: dialect, capabilities } = this.runtime.dialect;
    if (!capabilities.savepoints) {
      throw new UsageError(
        `${dialect} has no savepoints, so transactions cannot nest. Use run(tx) to join this one.`,
      );
    }
    const { lease } = this;
    const child = new TransactionScope(this.runtime, lease, deadline, this);
    const command =
      (action: "create" | "release" | "rollback"): Work<void> =>
      async (connection) =>
        connection.savepoint?.(action, `exactsql_${child.transactionId}`);
    const waiting = wait === undefined ? undefined : Deadline.after(wait, deadline);
    try {
      await this.#gate.acquire(waiting ?? deadline);
    } finally {
      waiting?.dispose();
    }
    const watch = this.#watchForStall(child);
    try {
      this.#throwIfEnded();
      let fetches = 0;
      await lease.command(deadline, (connection) => {
        fetches = this.#fetchesSoFar();
        return command("create")(connection);
      });
      return await child.complete(
        () => runInside(child, body),
        () => lease.command(deadline, command("release")),
        async (error) => {
          // These end the whole transaction on some databases, and only its retry can cure them on any.
          if (isConflict(lease.failure?.error) || hasKind(lease.failure?.error, "implicit_commit")) return;
          const rollback: Work<void> = (connection) => {
            if (this.#fetchesSoFar() > fetches) warn(FETCHED_IN_SAVEPOINT);
            return command("rollback")(connection);
          };
          if (await lease.cleanUp(deadline, rollback)) lease.failure = undefined;
          else lease.fail(error);
        },
      );
    } finally {
      clearInterval(watch);
      if (this.#failure) lease.fail(this.#failure.error);
      this.#gate.release();
    }
  }

  /** Runs the body of a scope that has begun, and then keeps or undoes its work. */
  async complete<T>(
    body: (scope: TransactionScope) => Promise<T>,
    keep: (() => Promise<void>) | undefined,
    undo: (error: unknown) => Promise<void>,
  ): Promise<T> {
    this.#report("begin");
    try {
      const result = await this.#race(body(this));
      while (this.#running.size > 0) await this.#race(Promise.all(this.#running));
      await this.#end();
      if (hasKind(this.lease.failure?.error, "implicit_commit")) this.lease.throwIfFailed();
      await (keep ? keep() : undo(undefined));
      this.isKept = keep !== undefined;
      this.#report(keep ? "commit" : "rollback");
      return result;
    } catch (thrown) {
      this.#undone = true;
      await this.#end();
      const failure = this.lease.failure?.error;
      let error = hasKind(failure, "implicit_commit") ? failure : thrown;
      await undo(error).catch((partial) => {
        error = partial;
      });
      if (this.wasJoined) warn(this.#parent ? UNDONE_WITH_SAVEPOINT : UNDONE_WITH_TRANSACTION);
      this.#report(hasKind(error, "outcome_unknown") ? "unknown" : "rollback", error);
      throw error;
    }
  }

  #fetchesSoFar(): number {
    return this.fetches + (this.#parent ? this.#parent.#fetchesSoFar() : 0);
  }

  /** Fails a savepoint that sends nothing while work waits behind it, since it may be awaiting that very work. */
  #watchForStall(child: TransactionScope): NodeJS.Timeout {
    const { acquireTimeout } = this.runtime.settings;
    let before: number | undefined;
    return setInterval(() => {
      const now = this.#gate.hasWaiters ? this.lease.idleAfter : undefined;
      if (now !== undefined && now === before) child.#interrupt?.(stalledError(acquireTimeout));
      before = now;
    }, acquireTimeout);
  }

  /** Waits for the user's code, unless the deadline passes or the enclosing scope ends first. */
  #race<T>(work: Promise<T>): Promise<T> {
    const parent = this.#parent;
    if (!parent) return until(this.deadline, work);
    parent.#child = this;
    return new Promise<T>((resolve, reject) => {
      this.#interrupt = reject;
      until(this.deadline, work).then(resolve, reject);
      if (parent.#ended) reject(endedError());
    });
  }

  /** Refuses new work, waits for the call under way, and closes cursors. */
  async #end(): Promise<void> {
    this.#ended = true;
    if (this.#child) this.#child.#interrupt?.(endedError());
    await this.#gate.acquire();
    this.#gate.release();
    if (!this.#parent) stopTracking(this.lease);
    await closeCursors(this.cursors);
  }

  #throwIfEnded(): void {
    if (this.#ended) throw endedError();
  }

  #report(phase: TransactionEvent["phase"], error?: unknown): void {
    const { transactionId } = this;
    this.runtime.reportTransaction(this, {
      phase,
      transactionId,
      parentId: this.#parent?.transactionId,
      startTime: this.#startTime,
      error,
    });
  }
}

function endedError(): UsageError {
  return new UsageError(
    "This transaction has ended. Await all of its work inside the callback, and keep no tx beyond it.",
  );
}

function stalledError(acquireTimeout: number): UsageError {
  return new UsageError(
    `A savepoint sent nothing for over ${acquireTimeout} ms (acquireTimeout) while other work on its transaction ` +
      "waited for it to end. If it awaits work that was started outside it, await that before tx.transact().",
  );
}

/** Whether running the whole transaction again may succeed. */
export function isConflict(error: unknown): boolean {
  if (hasKind(error, "transaction_aborted")) return isConflict((error as DatabaseError).cause);
  return hasKind(error, "serialization_failure") || hasKind(error, "deadlock");
}

/** One attempt at a transaction, on the scope's connection. */
export async function inTransaction<T>(
  scope: TransactionScope,
  options: Lease["options"],
  body: (scope: TransactionScope) => Promise<T>,
): Promise<T> {
  const { lease, deadline } = scope;
  lease.options = options;
  await lease.begin(deadline, options);
  const work = scope.runtime.settings.pipeline ? () => runInside(scope, body) : body;
  return scope.complete(work, options.rollbackOnly ? undefined : () => lease.commit(deadline), (error) =>
    lease.rollback(deadline, error),
  );
}
