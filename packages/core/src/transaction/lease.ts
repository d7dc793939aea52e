import type { Runtime } from "../database/runtime.js";
import type { BeginOptions, Connection } from "../dialect/connection.js";
import { DatabaseError, messageOf } from "../errors.js";
import type { Pooled } from "../pool/pooled.js";
import { Deadline, settlesWithin } from "../run/deadline.js";
import type { Loaded } from "../run/loaded.js";
import { Mutex } from "./mutex.js";
import { noteCall } from "./reentry.js";

export type Work<T> = (connection: Connection) => Promise<T>;

/** An open result that keeps the connection from doing anything else. */
export interface Blocker {
  /** Reads the rest of it into memory. Resolves to an error for the newcomer if there is too much. */
  buffer(): Promise<Error | undefined>;
}

/** One caller's hold on a connection. It runs one call at a time, and stops a call whose deadline passes. */
export class Lease {
  /** The first failure in the transaction. Until a rollback clears it, nothing more is sent. */
  failure: { readonly error: unknown } | undefined;
  blocker: Blocker | undefined;
  inTransaction = false;
  /** Set once it has begun a read-only transaction, or serves only a question of core's own. */
  readOnly = false;
  /** What the user asked of its transaction. */
  options: BeginOptions & { readonly retry?: boolean; readonly rollbackOnly?: boolean } = {};
  /** Set from BEGIN to the first statement, if the last statement on its connection was another caller's. */
  isFresh = false;
  /** Present if its transaction may be retried. */
  loaded: Loaded | undefined;
  readonly pooled: Pooled;
  /** Gives the connection back. A promise says when it is fit for others. */
  readonly release: () => Promise<void> | undefined;
  readonly #runtime: Runtime;
  readonly #mutex = new Mutex();
  #calls = 0;

  constructor(runtime: Runtime, pooled: Pooled, release: Lease["release"]) {
    this.#runtime = runtime;
    this.pooled = pooled;
    this.release = release;
  }

  /** How many calls have been made, or `undefined` during one. The same number twice means that nothing happened. */
  get idleAfter(): number | undefined {
    return this.#mutex.held ? undefined : this.#calls;
  }

  /** `owner` is the cursor that the call belongs to, if any. */
  use<T>(deadline: Deadline | undefined, work: Work<T>, owner?: Blocker): Promise<T> {
    return this.#use(deadline, work, owner, true);
  }

  /** A savepoint's command, which is left to end by itself. Cancelled, it would fail the transaction around it. */
  command(deadline: Deadline | undefined, work: Work<void>): Promise<void> {
    return this.#use(deadline, work, undefined, false);
  }

  async #use<T>(
    deadline: Deadline | undefined,
    work: Work<T>,
    owner: Blocker | undefined,
    cancellable: boolean,
  ): Promise<T> {
    const turn = this.#mutex.acquire(deadline);
    if (turn) {
      noteCall(this);
      await turn;
    }
    try {
      this.throwIfFailed();
      const { blocker } = this;
      if (blocker && blocker !== owner) {
        const overflow = await this.#guard(deadline, () => blocker.buffer());
        if (overflow) throw overflow;
        this.throwIfFailed();
      }
      deadline?.throwIfExpired();
      return await this.#guard(deadline, work, cancellable);
    } catch (error) {
      this.#noteFailure(error);
      throw error;
    } finally {
      if (!this.inTransaction) this.#mayHaveWritten();
      this.#mutex.release();
    }
  }

  /** Work that must happen whatever has failed. If it fails too, the connection is dropped, which cleans up as well. */
  async cleanUp(deadline: Deadline | undefined, work: Work<void>): Promise<boolean> {
    await this.#mutex.acquire();
    try {
      await this.#guard(deadline, work, false);
      return true;
    } catch {
      this.pooled.destroy();
      return false;
    } finally {
      // Closing a cursor may let its statement finish, and commit.
      if (!this.inTransaction) this.#mayHaveWritten();
      this.#mutex.release();
    }
  }

  fail(error: unknown): void {
    if (this.inTransaction) this.failure ??= { error };
  }

  throwIfFailed(): void {
    if (!this.failure) return;
    const { error } = this.failure;
    if (hasKind(error, "implicit_commit")) throw error;
    const reason = error instanceof DatabaseError ? error.reason : messageOf(error);
    const recover = this.#runtime.dialect.capabilities.savepoints
      ? " To recover from a failure, run it in tx.transact()."
      : "";
    throw new DatabaseError(
      `The transaction is rolled back, because part of it failed.${recover} The failure was: ${reason}`,
      {
        kind: "transaction_aborted",
        cause: error,
      },
    );
  }

  async begin(deadline: Deadline | undefined, options: BeginOptions): Promise<void> {
    this.readOnly = options.readOnly === true;
    try {
      await this.use(deadline, async (connection) => {
        await connection.begin(options);
        this.inTransaction = true;
      });
    } catch (error) {
      // What an earlier transaction may have committed says nothing about this one.
      await this.#undo(deadline);
      throw error;
    }
  }

  async commit(deadline: Deadline | undefined): Promise<void> {
    this.throwIfFailed();
    deadline?.throwIfExpired();
    if (!this.pooled.usable) throw lost("before COMMIT, so nothing was stored");
    try {
      await this.#guard(deadline, (connection) => connection.commit(), false);
      this.#ended();
    } catch (error) {
      this.#noteFailure(error);
      const answered =
        error instanceof DatabaseError && error.kind !== "connection_lost" && !this.pooled.destroyed;
      if (answered) throw error;
      this.pooled.destroy();
      throw new DatabaseError(
        `COMMIT got no answer, so the outcome is unknown: the transaction may or may not be stored. ${messageOf(error)}`,
        { kind: "outcome_unknown", cause: error },
      );
    }
  }

  /** Rejects only to say that part of the work could not be undone, or may not have been. `cause` led to it. */
  async rollback(deadline: Deadline | undefined, cause?: unknown): Promise<void> {
    const reason = cause ?? this.failure?.error;
    await this.#undo(deadline);
    if (!this.pooled.connection.mayHaveCommitted || this.readOnly || admitsStoring(reason)) return;
    throw new DatabaseError(
      "The transaction is rolled back, but a procedure or script in it may have committed first, so part of it may " +
        `be stored.${reason === undefined ? "" : ` The failure was: ${messageOf(reason)}`}`,
      { kind: "outcome_unknown", cause: reason },
    );
  }

  async #undo(deadline: Deadline | undefined): Promise<void> {
    let partial: DatabaseError | undefined;
    await this.cleanUp(deadline, (connection) =>
      connection.rollback().catch((error) => {
        if (!(error instanceof DatabaseError && error.kind === "implicit_commit")) throw error;
        partial = error;
      }),
    );
    this.#ended();
    this.failure = undefined;
    if (partial) throw partial;
  }

  #ended(): void {
    this.inTransaction = false;
    this.#mayHaveWritten();
    if (this.pooled.connection.settingsChanged) this.pooled.needsReset = true;
  }

  #mayHaveWritten(): void {
    if (!this.readOnly) this.#runtime.writes++;
  }

  #noteFailure(error: unknown): void {
    if (!(this.readOnly && hasKind(error, "read_only"))) this.pooled.noteFailure(error);
  }

  #guard<T>(deadline: Deadline | undefined, work: Work<T>, cancellable = true): Promise<T> {
    if (cancellable) deadline?.throwIfExpired();
    this.#calls++;
    let result = this.pooled.destroyed ? Promise.reject(lost("earlier")) : work(this.pooled.connection);
    const { statementTimeout } = this.#runtime.settings;
    const own = statementTimeout === undefined ? undefined : Deadline.after(statementTimeout, deadline);
    const limit = own ?? deadline;
    if (limit) result = this.#limit(limit, result, cancellable).finally(() => own?.dispose());
    if (!this.inTransaction) return result;
    return result.catch((error) => {
      this.fail(error);
      throw error;
    });
  }

  /** A call that may not be cancelled, such as COMMIT, gets the same time to end by itself. */
  async #limit<T>(deadline: Deadline, running: Promise<T>, cancellable: boolean): Promise<T> {
    try {
      return await deadline.race(running);
    } catch (error) {
      if (error !== deadline.reason) throw error;
      const cancelled = cancellable ? this.pooled.connection.cancel() : Promise.resolve();
      const ended = Promise.allSettled([running, cancelled]);
      const inTime = await settlesWithin(this.#runtime.settings.cancelTimeout, ended);
      if (!inTime || (await ended)[1].status === "rejected") this.pooled.destroy();
      else if (!cancellable) return running;
      throw error;
    }
  }
}

export function hasKind(error: unknown, kind: DatabaseError["kind"]): boolean {
  return error instanceof DatabaseError && error.kind === kind;
}

/** Whether an error says that work is stored, or may be. No other error may take its place. */
export function admitsStoring(error: unknown): boolean {
  return hasKind(error, "implicit_commit") || hasKind(error, "outcome_unknown");
}

function lost(when: string): DatabaseError {
  return new DatabaseError(`The connection was lost ${when}.`, { kind: "connection_lost" });
}
