import { DatabaseError } from "@exactsql/core";
import type { DriverCursor, RowSink } from "@exactsql/core/driver";
import { Status } from "../wire/responses.js";
import { cancelled, type Session } from "./session.js";

/** How long a result that was left early may drain by itself. Stopping it takes a second connection. */
const DRAIN_MS = 10;

interface Stop {
  /** Ends the statement on the server. */
  cancel(): Promise<void>;
  /** Hears that it was stopped, or that the server failed it. */
  onUndone(): Promise<void>;
}

/**
 * A result that the server sends as fast as it is read. Between fetches the socket is paused, and TCP holds the
 * server back.
 */
export class StreamCursor implements DriverCursor {
  readonly #session: Session;
  readonly #fetchSize: number;
  readonly #stop: Stop | undefined;
  readonly #isInTransaction: boolean;
  #due: number;
  #closed = false;
  #outcome: { readonly error?: unknown; readonly failed: boolean } | undefined;
  #ended: Promise<void> = Promise.resolve();
  #wake: (() => void) | undefined;
  #handedOut = false;
  #hasToldFailure = false;

  /** Without `stop`, closing reads the result to its end. */
  constructor(session: Session, fetchSize: number, stop: Stop | undefined) {
    this.#session = session;
    this.#fetchSize = fetchSize;
    this.#due = fetchSize;
    this.#stop = stop;
    this.#isInTransaction = (session.status & Status.inTransaction) !== 0;
  }

  /** Starts the statement, and waits for its first batch, so that a statement that cannot run fails here. */
  async open(sink: RowSink, run: (sink: RowSink) => Promise<unknown>): Promise<this> {
    let arrived = false;
    const wanted = (): boolean => !this.#closed && !this.#session.interrupted;
    const counted = (): void => {
      arrived = true;
      if (--this.#due > 0 || !wanted()) return;
      this.#session.driver.pause();
      this.#wake?.();
    };
    const running = run({
      declared: sink.declared,
      open: (columns) => sink.open(columns),
      openEmpty: () => sink.openEmpty?.(),
      row: (values) => {
        if (wanted()) sink.row(values);
        counted();
      },
      fail: (error, column) => {
        if (wanted()) sink.fail(error, column);
        counted();
      },
    });
    this.#ended = running
      .then(
        // Rows are dropped from the moment of a cancel, even if the statement then ends well.
        () => (this.#session.interrupted ? { failed: true, error: cancelled() } : { failed: false }),
        (error: unknown) => ({ failed: true, error }),
      )
      .then((outcome) => {
        this.#outcome = outcome;
        this.#wake?.();
      });
    await this.#batch();
    if (this.#outcome?.failed && !arrived) throw this.#outcome.error;
    return this;
  }

  async fetch(): Promise<boolean> {
    if (this.#handedOut) await this.#batch();
    this.#handedOut = true;
    this.#hasToldFailure = this.#outcome?.failed === true;
    if (this.#outcome?.failed) throw this.#outcome.error;
    return this.#outcome === undefined;
  }

  async close(): Promise<void> {
    this.#closed = true;
    if (!this.#outcome) await this.#finish();
    if (!this.#outcome?.failed) return;
    const { error } = this.#outcome;
    // A write that failed after its rows were left must not pass for done. After a deadlock in a read, the server has
    // rolled back, and would commit each later statement by itself.
    const hasEndedTransaction = this.#isInTransaction && (this.#session.status & Status.inTransaction) === 0;
    if (!this.#hasToldFailure && (!this.#stop || hasEndedTransaction)) throw error;
    // Core keeps an error back until the rows before it are read, which they may never be. One of ours undoes nothing.
    const isUndone = error instanceof DatabaseError && error.sqlState !== undefined;
    if (isUndone && !this.#session.broken && !this.#session.interrupted) await this.#stop?.onUndone();
  }

  async #finish(): Promise<void> {
    const drained = new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, DRAIN_MS);
      this.#wake = () => resolve(clearTimeout(timer));
    });
    this.#session.driver.resume();
    await drained;
    if (this.#outcome === undefined) await this.#stop?.cancel();
    await this.#ended;
  }

  #batch(): Promise<void> {
    return new Promise((resolve) => {
      if (this.#outcome) return resolve();
      this.#wake = resolve;
      this.#due = this.#fetchSize;
      this.#session.driver.resume();
    });
  }
}
