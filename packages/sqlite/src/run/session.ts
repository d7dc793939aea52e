import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { DatabaseError } from "@exactsql/core";
import type { Handle } from "../connect/library.js";
import { isBusy, translate } from "../errors.js";
import type { Statements } from "./statements.js";
import type { Turns } from "./turns.js";
import type { Wal } from "./wal.js";

export interface Limits {
  readonly busyTimeout: number;
  readonly acquireTimeout: number;
  readonly maxBufferedRows: number;
}

/** Awaiting a synchronous driver never reaches the event loop, so work gives way after this many milliseconds. */
const TIME_SLICE = 10;
const LONGEST_POLL = 20;

let gaveWayAt = 0;

/** One handle's calls: it gives way to the event loop, waits for locks without blocking, and can be interrupted. */
export class Session {
  readonly handle: Handle;
  readonly statements: Statements;
  readonly turns: Turns;
  readonly limits: Limits;
  readonly kind: "file" | "memory" | "borrowed";
  /** Set for a file that we have opened. */
  readonly wal: Wal | undefined;
  /** Set while a transaction keeps the write lock between calls. */
  keepsTurn = false;
  #hasTurn = false;
  #hasEnded = false;
  #isInterrupted = false;
  #waiting: AbortController | undefined;

  constructor(statements: Statements, turns: Turns, limits: Limits, kind: Session["kind"], wal?: Wal) {
    this.handle = statements.handle;
    this.statements = statements;
    this.turns = turns;
    this.limits = limits;
    this.kind = kind;
    this.wal = wal;
  }

  get isAlive(): boolean {
    return !this.#hasEnded && this.handle.isOpen;
  }

  /** Runs one call of core's. */
  async call<T>(work: () => T | Promise<T>): Promise<T> {
    this.#isInterrupted = false;
    try {
      await this.giveWay();
      return await work();
    } catch (error) {
      throw translate(error);
    } finally {
      if (!this.keepsTurn) this.#endTurn();
      else if (this.#hasTurn) this.turns.activeAt = performance.now();
    }
  }

  /** A call that is one step. */
  command<T>(step: () => T): Promise<T> {
    return this.call(() => this.attempt(step));
  }

  /** Lets timers and I/O run if they are due a turn, and then throws if the call should stop. */
  giveWay(): Promise<void> | undefined {
    return performance.now() - gaveWayAt < TIME_SLICE ? this.#throwIfStopped() : this.#lap();
  }

  /** Runs `step`, and again for as long as a lock keeps it from doing anything. One that `writes` queues first. */
  async attempt<T>(step: () => T, writes = false): Promise<T> {
    const { handle, turns } = this;
    const asked = performance.now();
    const wasInTransaction = handle.inTransaction;
    // Inside a transaction it may hold a lock that the line's head is waiting for.
    let queues = writes && !wasInTransaction;
    for (let delay = 1; ; delay = Math.min(2 * delay, LONGEST_POLL)) {
      if (queues && !this.#hasTurn) {
        this.#hasTurn = turns.tryTake();
        if (!this.#hasTurn) await this.#queue();
      }
      this.#throwIfStopped();
      try {
        const result = step();
        if (this.#hasTurn) turns.blockedSince = undefined;
        return result;
      } catch (error) {
        if (!isBusy(error) || handle.inTransaction !== wasInTransaction) throw error;
        this.#throwIfBlockedTooLong(asked, error);
      }
      queues = !wasInTransaction;
      for (const buffer of turns.streams) buffer();
      if (this.#hasTurn || !queues) await sleep(delay * (0.5 + Math.random()));
    }
  }

  /** Stops the call under way at its next pause. */
  interrupt(): void {
    this.#isInterrupted = true;
    this.#waiting?.abort(new DatabaseError("The statement was cancelled.", { kind: "cancelled" }));
  }

  end(): void {
    this.#hasEnded = true;
    this.interrupt();
    this.#endTurn();
  }

  async #lap(): Promise<void> {
    // From within a timer, the first only reaches the end of this lap of the event loop.
    await nextTurn();
    await nextTurn();
    gaveWayAt = performance.now();
    this.#throwIfStopped();
  }

  /** A line may be as long as it likes. A holder that sends nothing may be awaiting those behind it. */
  async #queue(): Promise<void> {
    const { acquireTimeout } = this.limits;
    const waiting = new AbortController();
    const watch = (): void => {
      const left = this.turns.activeAt + acquireTimeout - performance.now();
      if (left > 0) timer = setTimeout(watch, left);
      else waiting.abort(stalled(acquireTimeout));
    };
    let timer = setTimeout(watch, acquireTimeout);
    this.#waiting = waiting;
    try {
      await this.turns.take(waiting.signal);
      this.#hasTurn = true;
    } finally {
      clearTimeout(timer);
      this.#waiting = undefined;
    }
  }

  #throwIfBlockedTooLong(asked: number, cause: unknown): void {
    const { turns, limits } = this;
    const now = performance.now();
    let since = asked;
    if (this.#hasTurn) {
      turns.activeAt = now;
      turns.blockedSince ??= now;
      // Time in the line counts only from when its head met the lock.
      since = Math.max(asked, turns.blockedSince);
    }
    if (now - since <= limits.busyTimeout) return;
    const holder =
      this.kind === "memory"
        ? "In memory, readers and a writer wait for each other: end the open stream or transaction first, or use run(tx)."
        : "Another process or connection holds the lock.";
    throw new DatabaseError(
      `The database stayed locked for ${limits.busyTimeout} ms (busyTimeout). ${holder}`,
      {
        kind: "timeout",
        vendor: { code: "SQLITE_BUSY" },
        cause,
      },
    );
  }

  #throwIfStopped(): undefined {
    if (!this.isAlive)
      throw new DatabaseError("The connection has been closed.", { kind: "connection_lost" });
    if (this.#isInterrupted) throw new DatabaseError("The statement was cancelled.", { kind: "cancelled" });
  }

  #endTurn(): void {
    if (this.#hasTurn) this.turns.end();
    this.#hasTurn = false;
  }
}

function stalled(acquireTimeout: number): DatabaseError {
  return new DatabaseError(
    `SQLite has one writer at a time, and the transaction that holds its lock sent nothing for ${acquireTimeout} ms ` +
      "(acquireTimeout). A common cause is run(db) or db.transact() inside a transaction: use its tx there.",
    { kind: "timeout" },
  );
}
