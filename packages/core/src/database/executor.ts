import type { Isolation } from "../dialect/dialect.js";
import { UsageError, withCallerStack } from "../errors.js";
import { withRowsHeld } from "../operation/held-rows.js";
import type { OperationNode } from "../operation/node.js";
import { noteUnrunList, Operation, operationNode } from "../operation/operation.js";
import { Query, type StreamOptions } from "../operation/query.js";
import { noteUsed, warnUnlessUsed } from "../operation/unrun.js";
import { type Cursor, cursorOver } from "../run/cursor.js";
import { Deadline } from "../run/deadline.js";
import { interpret } from "../run/interpreter.js";
import { refuseGenerator } from "../slips.js";
import { Fragment } from "../sql/fragment.js";
import type { Lease } from "../transaction/lease.js";
import type { TransactionScope } from "../transaction/transaction.js";
import type { InDialect } from "../types.js";
import { warn, warnOfUnknownKeys } from "../warnings.js";

export interface TransactionOptions {
  /** Default: the database's own. A level that the database lacks is an error. */
  readonly isolation?: Isolation;
  readonly readOnly?: boolean;
  /**
   * Runs the whole transaction again after a serialization failure or a deadlock, with a growing, random wait.
   * A number is the most retries, and `true` is 10. Default: none.
   */
  readonly retry?: boolean | number;
  /** Stops the work on the server and rolls back. */
  readonly signal?: AbortSignal;
}

export type TransactionBody = (scope: TransactionScope) => Promise<unknown>;

/** An operation's timeouts, as they bear on its transaction. */
export interface Limits {
  /** One around all of it also covers the wait for a connection, BEGIN and COMMIT. */
  readonly whole?: number;
  /** One in a template, or around a first step, covers the wait for a connection, as it does under `run`. */
  readonly wait?: number;
}

/** What an operation runs on: a `Database`, its `replica`, a session or a `Transaction`. */
export abstract class Executor<D extends string = string> implements InDialect<D> {
  "~dialect"?(dialect: D): void;

  /** @internal */
  abstract runNode(node: OperationNode, signal: AbortSignal | undefined): Promise<unknown>;

  /** @internal */
  abstract atomically(body: TransactionBody, options: TransactionOptions, limits?: Limits): Promise<unknown>;

  /** @internal */
  abstract streamNode(node: OperationNode, signal: AbortSignal | undefined): AsyncIterable<unknown[]>;

  /**
   * Runs `body` in a transaction, or in a savepoint if this is one. If it resolves, all of the work is stored.
   * If it rejects, none is, unless the error's kind is `"outcome_unknown"` or `"implicit_commit"`.
   *
   * @example
   * await db.transact(async (tx) => {
   *   await debit({ id: from, amount }).run(tx);
   *   await credit({ id: to, amount }).run(tx);
   * });
   */
  transact<T>(body: (tx: Transaction<D>) => T | Promise<T>, options: TransactionOptions = {}): Promise<T> {
    return this.atomically(callbackBody(body), checkedOptions(options)) as Promise<T>;
  }

  /**
   * A query's rows, fetched as they are read. On a database, it holds a connection of its own until the loop
   * ends or breaks. It also takes an operation that gives a cursor, such as a template's.
   *
   * @example
   * for await (const order of db.stream(sql`select * from orders`.query(Order))) console.log(order);
   */
  stream<T>(
    source: Query<T, D> | Operation<Cursor<T>, D>,
    options: StreamOptions & { readonly signal?: AbortSignal } = {},
  ): Cursor<T> {
    const { signal, ...others } = options;
    warnOfUnknownKeys("stream()", options, ["fetchSize", "signal"]);
    if (!(source instanceof Query) && others.fetchSize !== undefined)
      warn("fetchSize has no effect on an operation, which has its own. Give it to the query's .stream().");
    const node = operationNode(
      source instanceof Query ? source.stream(others) : source,
      "What stream() takes",
      "be",
    );
    function check(): void {
      if (signal?.aborted) Deadline.on(signal, undefined).throwIfExpired();
    }
    return cursorOver(() => this.streamNode(node, signal) as AsyncIterable<T[]>, check);
  }

  /** @internal */
  transactNode(node: OperationNode, options: TransactionOptions): Promise<unknown> {
    const held = withRowsHeld(node);
    return this.atomically(
      (scope) => interpret(held, scope, scope.deadline),
      checkedOptions(options),
      limitsOf(node),
    );
  }
}

function limitsOf(root: OperationNode): Limits {
  const limits: { whole?: number; wait?: number } = {};
  let covers: keyof Limits = "whole";
  for (let node: OperationNode | undefined = root; node; ) {
    if (node.kind === "timeout") limits[covers] = Math.min(node.milliseconds, limits[covers] ?? Infinity);
    else if (node.kind !== "named" && node.kind !== "unprepared") covers = "wait";
    node = node.kind === "all" ? node.items[0] : "source" in node ? node.source : undefined;
  }
  return limits;
}

export function callbackBody<D extends string>(body: (tx: Transaction<D>) => unknown): TransactionBody {
  return async (scope) => {
    if (typeof body !== "function")
      throw new UsageError("transact() takes a function. For an operation, write operation.transact(db).");
    refuseGenerator(body, "The transaction's callback");
    const result = await body(new Transaction(scope));
    refuseUnrun(result, "The transaction's callback", "tx");
    return result;
  };
}

export function refuseUnrun(result: unknown, callback: string, executor: string): void {
  noteUnrunList(result);
  for (const member of membersOf(result)) {
    if (!(member instanceof Operation)) continue;
    const message = `${callback} returned an object with an operation in it that was never run. Add .run(${executor}).`;
    warnUnlessUsed(member, new Error(message));
  }
  if (!(result instanceof Operation || result instanceof Query || result instanceof Fragment)) return;
  noteUsed(result);
  throw new UsageError(`${callback} returned an operation without running it. Add .run(${executor}).`);
}

/** The values of a plain object. No getter is called. */
function membersOf(result: unknown): unknown[] {
  if (typeof result !== "object" || result === null || Object.getPrototypeOf(result) !== Object.prototype)
    return [];
  return Object.keys(result).map((key) => Object.getOwnPropertyDescriptor(result, key)?.value);
}

const TRANSACTION_KEYS = ["isolation", "readOnly", "retry", "signal"];

export function checkedOptions(options: TransactionOptions): TransactionOptions {
  warnOfUnknownKeys("transact()", options, TRANSACTION_KEYS);
  if (Number.isNaN(options.retry)) warn("retry is NaN, so the transaction is not retried.");
  return options;
}

export function batchesOf(cursor: unknown): AsyncIterable<unknown[]> {
  if (typeof (cursor as Cursor<unknown>)?.batches === "function")
    return (cursor as Cursor<unknown>).batches();
  throw new UsageError(
    "stream() takes a query, such as sql`…`.query(row), or an operation that ends in .stream().",
  );
}

/** Runs `work` under a signal and a timeout, where they are given. */
export async function underDeadline<T>(
  parent: Deadline | undefined,
  signal: AbortSignal | undefined,
  timeout: number | undefined,
  work: (deadline: Deadline | undefined) => Promise<T>,
): Promise<T> {
  const aborted = signal && Deadline.on(signal, parent);
  const timed = timeout === undefined ? undefined : Deadline.after(timeout, aborted ?? parent);
  try {
    return await work(timed ?? aborted ?? parent);
  } catch (error) {
    throw withCallerStack(error);
  } finally {
    aborted?.dispose();
    timed?.dispose();
  }
}

/** A savepoint shares its transaction's mode, so it may ask only for what that already has. */
function refuseOwnOptions(asked: TransactionOptions, outer: Lease["options"]): void {
  const lacking = {
    isolation: asked.isolation !== undefined && asked.isolation !== outer.isolation,
    readOnly: asked.readOnly && !outer.readOnly,
    // A conflict ends the whole transaction. Under rollbackOnly it fails the test, which has nothing to retry.
    retry: asked.retry && !outer.retry && !outer.rollbackOnly,
  };
  const [option] = Object.entries(lacking).find(([, lacks]) => lacks) ?? [];
  if (!option) return;
  const where = outer.rollbackOnly
    ? "Give rollbackOnly() the same, as its second argument"
    : "Set it on the outermost transaction";
  throw new UsageError(`A savepoint cannot have ${option} of its own. ${where}.`);
}

/** An open transaction. It is valid until its callback ends, and several operations may run on it at once. */
export class Transaction<D extends string = string> extends Executor<D> {
  readonly #scope: TransactionScope;

  /** @internal */
  constructor(scope: TransactionScope) {
    super();
    this.#scope = scope;
  }

  /** @internal */
  runNode(node: OperationNode, signal: AbortSignal | undefined): Promise<unknown> {
    return this.#within(signal, undefined, (scope, deadline) => interpret(node, scope, deadline));
  }

  /** @internal */
  atomically(
    body: TransactionBody,
    { signal, ...others }: TransactionOptions,
    limits?: Limits,
  ): Promise<unknown> {
    return this.#within(signal, limits?.whole, async (scope, deadline) => {
      refuseOwnOptions(others, scope.lease.options);
      return scope.savepoint(deadline, body, limits?.wait);
    });
  }

  /** @internal */
  async *streamNode(node: OperationNode, signal: AbortSignal | undefined): AsyncGenerator<unknown[]> {
    const scope = this.#scope.current();
    const own = signal && Deadline.on(signal, scope.deadline);
    try {
      yield* batchesOf(await scope.track(interpret(node, scope, own ?? scope.deadline)));
    } finally {
      own?.dispose();
    }
  }

  async #within<T>(
    signal: AbortSignal | undefined,
    timeout: number | undefined,
    work: (scope: TransactionScope, deadline: Deadline | undefined) => Promise<T>,
  ): Promise<T> {
    try {
      const scope = this.#scope.current();
      if (!signal && timeout === undefined) return await scope.track(work(scope, scope.deadline));
      return await underDeadline(scope.deadline, signal, timeout, (deadline) =>
        scope.track(work(scope, deadline)),
      );
    } catch (error) {
      throw withCallerStack(error);
    }
  }
}
