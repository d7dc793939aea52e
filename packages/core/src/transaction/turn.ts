import type { Runtime } from "../database/runtime.js";
import type { ServerInfo } from "../dialect/connection.js";
import type { OpenCursor } from "../run/cursor.js";
import type { Deadline } from "../run/deadline.js";
import type { Lease, Work } from "./lease.js";
import type { Mutex } from "./mutex.js";
import type { Scope } from "./scope.js";

/**
 * A transaction as one operation sees it, from a first call until `end`. No other operation's statement comes between,
 * as none does outside a transaction, so a later step reads what an earlier one left, such as the last generated key.
 */
export class Turn implements Scope {
  readonly inTransaction = true;
  readonly #scope: Scope;
  readonly #gate: Mutex;
  readonly #send: Scope["use"];
  #isHeld = false;

  /** `send` makes a call for the holder of `gate`. */
  constructor(scope: Scope, gate: Mutex, send: Scope["use"]) {
    this.#scope = scope;
    this.#gate = gate;
    this.#send = send;
  }

  get runtime(): Runtime {
    return this.#scope.runtime;
  }

  get lease(): Lease | undefined {
    return this.#scope.lease;
  }

  get transactionId(): number | undefined {
    return this.#scope.transactionId;
  }

  get server(): ServerInfo | undefined {
    return this.#scope.server;
  }

  get cursors(): Set<OpenCursor<unknown>> {
    return this.#scope.cursors;
  }

  get waitTime(): number {
    return this.#scope.waitTime;
  }

  set waitTime(milliseconds: number) {
    this.#scope.waitTime = milliseconds;
  }

  async use<T>(deadline: Deadline | undefined, work: Work<T>): Promise<T> {
    const waiting = this.#isHeld ? undefined : this.#gate.acquire(deadline);
    if (waiting) await waiting;
    this.#isHeld = true;
    return this.#send(deadline, work);
  }

  atomically<T>(deadline: Deadline | undefined, body: (scope: Scope) => Promise<T>): Promise<T> {
    return this.#scope.atomically(deadline, () => body(this));
  }

  fail(error: unknown): void {
    this.#scope.fail(error);
  }

  async prepareForCursor(): Promise<void> {}

  /** Call before waiting for the user's code, which may have work for the transaction. The next call waits anew. */
  end(): void {
    if (!this.#isHeld) return;
    this.#isHeld = false;
    this.#gate.release();
  }
}
