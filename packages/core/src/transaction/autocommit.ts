import type { Runtime } from "../database/runtime.js";
import type { ServerInfo, Statement } from "../dialect/connection.js";
import type { Lender } from "../pool/lender.js";
import { closeCursors, type OpenCursor } from "../run/cursor.js";
import type { Deadline } from "../run/deadline.js";
import type { Lease, Work } from "./lease.js";
import { Leftovers, warnOfTraces } from "./leftovers.js";
import type { LastCall, Scope } from "./scope.js";
import { inTransaction, TransactionScope } from "./transaction.js";

/**
 * The scope of `run(db)`. It takes a connection at the first statement and keeps it to the last. It begins a
 * transaction of its own only for a cursor that needs one, or to keep `db.replica` from writing.
 */
export class AutocommitScope implements Scope {
  readonly runtime: Runtime;
  readonly transactionId = undefined;
  lease: Lease | undefined;
  server: ServerInfo | undefined;
  waitTime = 0;
  readonly #lender: Lender;
  #cursors: Set<OpenCursor<unknown>> | undefined;
  #leftovers: Leftovers | undefined;
  /** Whether a statement has been noted for the present connection. */
  #hasNoted = false;

  constructor(runtime: Runtime, lender: Lender) {
    this.runtime = runtime;
    this.#lender = lender;
  }

  get inTransaction(): boolean {
    return this.lease?.inTransaction ?? this.#lender.readOnly === true;
  }

  get cursors(): Set<OpenCursor<unknown>> {
    this.#cursors ??= new Set();
    return this.#cursors;
  }

  async use<T>(deadline: Deadline | undefined, work: Work<T>, last?: LastCall): Promise<T> {
    const turn = this.#hold(deadline, last === "last, may queue");
    const lease = turn instanceof Promise ? await turn : turn;
    let hasFailed = true;
    try {
      const result = await lease.use(deadline, work);
      hasFailed = false;
      return result;
    } finally {
      // The user's code that follows may well want a connection itself.
      const releasing = last && !this.#cursors && !lease.inTransaction && this.#release(deadline, hasFailed);
      if (releasing) await releasing;
    }
  }

  async atomically<T>(deadline: Deadline | undefined, body: (scope: Scope) => Promise<T>): Promise<T> {
    const lease = await this.#hold(deadline);
    this.#leftovers?.note();
    const scope = new TransactionScope(this.runtime, lease, deadline);
    scope.waitTime = this.waitTime;
    this.waitTime = 0;
    return lease.inTransaction ? scope.atomically(deadline, body) : inTransaction(scope, {}, body);
  }

  noteStatement(statement: Statement): void {
    if (!this.#lender.isPool) return;
    let changes = this.runtime.dialect.sessionChanges?.(statement);
    // Settings end with the transaction that a cursor began, and locks do not.
    if (this.inTransaction)
      changes = changes?.filter(({ kind }) => ["lock", "unlock", "restore", "trace"].includes(kind));
    if (changes?.length) {
      if (!this.lease && !this.#hasNoted) warnOfTraces(changes);
      this.#leftovers ??= new Leftovers();
    }
    this.#hasNoted = true;
    this.#leftovers?.note(changes);
  }

  fail(error: unknown): void {
    this.lease?.fail(error);
  }

  async prepareForCursor(deadline: Deadline | undefined): Promise<void> {
    const lease = await this.#hold(deadline);
    if (this.runtime.dialect.capabilities.cursorsNeedTransaction && !lease.inTransaction)
      await lease.begin(deadline, {});
  }

  async yieldConnection(deadline: Deadline | undefined): Promise<void> {
    const { lease } = this;
    // A cursor's transaction may hold writes, which a later failure must still undo.
    if (!lease || this.#cursors?.size || (lease.inTransaction && !lease.readOnly)) return;
    await this.end(deadline, true);
  }

  /** Closes cursors, ends the transaction that they needed, and gives the connection back. */
  async end(deadline: Deadline | undefined, succeeded: boolean): Promise<void> {
    const { lease } = this;
    try {
      const unheard = this.#cursors && (await closeCursors(this.#cursors));
      if (succeeded && unheard) throw unheard;
      if (succeeded && lease?.inTransaction) await lease.commit(deadline);
    } finally {
      const releasing = lease?.inTransaction
        ? lease.rollback(deadline).finally(() => this.#release(deadline, !succeeded))
        : this.#release(deadline, !succeeded);
      if (releasing) await releasing;
    }
  }

  /** Ends a stream whose loop was left after its signal had fired. That is no error, unless it may undo a write. */
  async giveUp(deadline: Deadline): Promise<void> {
    const { lease } = this;
    let mayHaveWritten = lease?.inTransaction === true && !lease.readOnly;
    if (lease && mayHaveWritten && !lease.failure) {
      await lease.cleanUp(deadline, async (connection) => {
        mayHaveWritten = (await connection.hasWritten?.()) === true;
      });
    }
    await this.end(deadline, false);
    if (mayHaveWritten) throw deadline.reason;
  }

  #hold(deadline: Deadline | undefined, pipelined = false): Lease | Promise<Lease> {
    const leftovers = this.#leftovers;
    if (!leftovers?.mustRead) return this.#borrow(deadline, pipelined);
    return Promise.resolve(this.#borrow(deadline, false)).then(async (lease) => {
      await leftovers.readBefore(lease, deadline);
      return lease;
    });
  }

  #borrow(deadline: Deadline | undefined, pipelined: boolean): Lease | Promise<Lease> {
    if (this.lease) return this.lease;
    const turn = this.#lender.lend(deadline, pipelined);
    return turn instanceof Promise || this.#lender.readOnly ? this.#await(turn, deadline) : this.#take(turn);
  }

  async #await(turn: Lease | Promise<Lease>, deadline: Deadline | undefined): Promise<Lease> {
    const asked = performance.now();
    let lease: Lease;
    try {
      lease = this.#take(await turn);
    } finally {
      this.waitTime = performance.now() - asked;
    }
    if (this.#lender.readOnly) await lease.begin(deadline, { readOnly: true });
    return lease;
  }

  #take(lease: Lease): Lease {
    this.lease = lease;
    this.server = lease.pooled.server;
    return lease;
  }

  #release(deadline: Deadline | undefined, hasFailed: boolean): Promise<void> | undefined {
    const [lease, leftovers] = [this.lease, this.#leftovers];
    this.lease = this.#leftovers = undefined;
    this.#hasNoted = false;
    if (!lease || !leftovers) return void lease?.release();
    return leftovers.settle(lease, deadline, hasFailed).finally(() => void lease.release());
  }
}
