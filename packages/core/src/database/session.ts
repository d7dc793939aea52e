import { AsyncLocalStorage } from "node:async_hooks";
import { DatabaseError, UsageError } from "../errors.js";
import type { OperationNode } from "../operation/node.js";
import type { Lender } from "../pool/lender.js";
import { Line } from "../pool/line.js";
import type { Pooled } from "../pool/pooled.js";
import type { Deadline } from "../run/deadline.js";
import { Lease } from "../transaction/lease.js";
import { noteCall } from "../transaction/reentry.js";
import type { TransactionScope } from "../transaction/transaction.js";
import { warn } from "../warnings.js";
import { Activity } from "./activity.js";
import { Borrower } from "./borrower.js";
import {
  Executor,
  type Limits,
  refuseUnrun,
  Transaction,
  type TransactionBody,
  type TransactionOptions,
} from "./executor.js";
import type { Runtime } from "./runtime.js";

const LOST_UNHEARD =
  "A session's connection was lost before its callback ended, so its locks were given up while that still ran.";
const CUT_OFF =
  "A session's callback left work or a stream unfinished for over acquireTimeout, so its connection was closed, and " +
  "what it had not committed is lost. Await all of its work, and read or leave each stream, inside the callback.";

/** Lends one connection to one caller after another, so that nobody's work falls inside another's transaction. */
class Turns implements Lender {
  readonly #runtime: Runtime;
  readonly #pooled: Pooled;
  readonly #line: Line<Lease>;
  #current: Lease | undefined;

  constructor(runtime: Runtime, pooled: Pooled) {
    this.#runtime = runtime;
    this.#pooled = pooled;
    this.#line = new Line(runtime.settings.acquireTimeout, () => this.#stalled());
  }

  lend(deadline: Deadline | undefined): Lease | Promise<Lease> {
    deadline?.throwIfExpired();
    if (this.#current) noteCall(this.#current);
    return this.#current ? this.#line.join(deadline) : this.#next();
  }

  #next(): Lease {
    this.#current = new Lease(this.#runtime, this.#pooled, () => {
      if (!this.#pooled.usable) this.#pooled.destroy();
      this.#current = undefined;
      if (this.#line.size > 0) this.#line.serve(this.#next());
      return undefined;
    });
    return this.#current;
  }

  #stalled(): void {
    // A statement may take as long as it likes. A holder that sends nothing may be awaiting those behind it.
    if (this.#current?.idleAfter === undefined) return;
    const message =
      `The session's one connection did not come free in ${this.#runtime.settings.acquireTimeout} ms (acquireTimeout). ` +
      "An open stream or transaction holds it. To run statements while reading a stream, do both in session.transact().";
    this.#line.failAll(() => new DatabaseError(message, { kind: "pool_exhausted" }));
  }
}

/** One connection outside a transaction. Used inside the callback of its own transaction, it joins that. */
class Session<D extends string> extends Executor<D> {
  readonly #borrower: Borrower<D>;
  readonly #calling: AsyncLocalStorage<TransactionScope>;

  /** `calling` tells which of its transactions the running code was called from. That may have ended since. */
  constructor(borrower: Borrower<D>, calling: AsyncLocalStorage<TransactionScope>) {
    super();
    this.#borrower = borrower;
    this.#calling = calling;
  }

  runNode(node: OperationNode, signal: AbortSignal | undefined): Promise<unknown> {
    return (this.#joined() ?? this.#borrower).runNode(node, signal);
  }

  streamNode(node: OperationNode, signal: AbortSignal | undefined): AsyncIterable<unknown[]> {
    return (this.#joined() ?? this.#borrower).streamNode(node, signal);
  }

  atomically(body: TransactionBody, options: TransactionOptions, limits?: Limits): Promise<unknown> {
    const tracked: TransactionBody = (scope) => this.#calling.run(scope, body, scope);
    return (
      this.#joined()?.atomically(body, options, limits) ?? this.#borrower.atomically(tracked, options, limits)
    );
  }

  /** A transaction that has failed refuses what it left running, which would otherwise be stored without the rest. */
  #joined(): Transaction<D> | undefined {
    const scope = this.#calling.getStore();
    if (!scope || scope.isKept) return undefined;
    scope.wasJoined = true;
    return new Transaction(scope);
  }
}

function endedError(): UsageError {
  return new UsageError(
    "This session has ended. Await all of its work inside the callback, and keep no session beyond it.",
  );
}

/** Runs `body` on one connection, and waits for what it left running. `user` names the callback in messages. */
export async function inSession<T, D extends string>(
  runtime: Runtime,
  pooled: Pooled,
  user: "session" | "connection",
  body: (session: Executor<D>) => T | Promise<T>,
): Promise<T> {
  const activity = new Activity(endedError);
  const calling = new AsyncLocalStorage<TransactionScope>();
  try {
    const borrower = new Borrower<D>(runtime, new Turns(runtime, pooled), activity);
    const result = await body(new Session(borrower, calling));
    refuseUnrun(result, user === "session" ? "The session's callback" : "onConnect", user);
    if (user === "session" && !pooled.usable && !pooled.failures?.has("connection_lost")) warn(LOST_UNHEARD);
    return result;
  } finally {
    // A stream that was begun and then dropped would hold the connection for ever.
    if (!(await activity.end(runtime.settings.acquireTimeout))) {
      warn(CUT_OFF);
      pooled.destroy();
    }
    // Tracking async context slows every promise in the process.
    calling.disable();
  }
}
