import { setTimeout as sleep } from "node:timers/promises";
import type { BeginOptions } from "../dialect/connection.js";
import { UsageError, wholeNumber, withCallerStack } from "../errors.js";
import type { OperationNode } from "../operation/node.js";
import type { Lender } from "../pool/lender.js";
import { Deadline, until } from "../run/deadline.js";
import { interpret } from "../run/interpreter.js";
import { type Loaded, warnOfFewerRows } from "../run/loaded.js";
import { AutocommitScope } from "../transaction/autocommit.js";
import { inTransaction, isConflict, TransactionScope } from "../transaction/transaction.js";
import type { Activity } from "./activity.js";
import {
  batchesOf,
  Executor,
  type Limits,
  type TransactionBody,
  type TransactionOptions,
  underDeadline,
} from "./executor.js";
import type { Runtime } from "./runtime.js";

const DEFAULT_RETRIES = 10;
const FIRST_BACKOFF = 10;
const MAX_BACKOFF = 1_000;

/** Runs each operation, stream or transaction on a connection that it borrows for that long. */
export class Borrower<D extends string = string> extends Executor<D> {
  readonly #runtime: Runtime;
  readonly #lender: Lender;
  readonly #activity: Activity;

  constructor(runtime: Runtime, lender: Lender, activity: Activity) {
    super();
    this.#runtime = runtime;
    this.#lender = lender;
    this.#activity = activity;
  }

  runNode(node: OperationNode, signal: AbortSignal | undefined): Promise<unknown> {
    return this.withScope(signal, interpret, node);
  }

  async withScope<Input, T>(
    signal: AbortSignal | undefined,
    work: (input: Input, scope: AutocommitScope, deadline: Deadline | undefined) => Promise<T>,
    input: Input,
  ): Promise<T> {
    const deadline = signal && Deadline.on(signal, undefined);
    let scope: AutocommitScope | undefined;
    try {
      scope = this.#enter();
      const result = await work(input, scope, deadline);
      if (scope.lease) await scope.end(deadline, true);
      return result;
    } catch (error) {
      await scope?.end(deadline, false);
      throw withCallerStack(error);
    } finally {
      deadline?.dispose();
      if (scope) this.#activity.leave();
    }
  }

  async *streamNode(node: OperationNode, signal: AbortSignal | undefined): AsyncGenerator<unknown[]> {
    const scope = this.#enter();
    let deadline: Deadline | undefined;
    let failed = false;
    try {
      deadline = signal && Deadline.on(signal, undefined);
      yield* batchesOf(await interpret(node, scope, deadline));
    } catch (error) {
      failed = true;
      throw error;
    } finally {
      const ending = !failed && deadline?.reason ? scope.giveUp(deadline) : scope.end(deadline, !failed);
      await ending.finally(() => {
        deadline?.dispose();
        this.#activity.leave();
      });
    }
  }

  atomically(
    body: TransactionBody,
    options: TransactionOptions,
    { whole, wait }: Limits = {},
    rollbackOnly = false,
  ): Promise<unknown> {
    return underDeadline(undefined, options.signal, whole, async (deadline) => {
      const mode = { ...this.#supported(options), retry: Boolean(options.retry), rollbackOnly };
      const retries = options.retry === true ? DEFAULT_RETRIES : wholeNumber("retry", options.retry || 0, 0);
      const loads: Loaded[] = [];
      this.#activity.enter();
      try {
        for (let attempt = 0; ; attempt++) {
          const asked = performance.now();
          const lease = await (wait === undefined
            ? this.#lender.lend(deadline)
            : underDeadline(deadline, undefined, wait, async (own) => this.#lender.lend(own)));
          lease.isFresh = this.#lender.isPool === true;
          if (retries > 0) {
            lease.loaded = new Map();
            loads.push(lease.loaded);
          }
          try {
            const scope = new TransactionScope(this.#runtime, lease, deadline);
            scope.waitTime = performance.now() - asked;
            const result = await inTransaction(scope, mode, body);
            if (attempt > 0) warnOfFewerRows(loads);
            return result;
          } catch (error) {
            if (attempt >= retries || !isConflict(error)) throw error;
          } finally {
            lease.release();
          }
          await until(deadline, sleep(Math.random() * Math.min(MAX_BACKOFF, FIRST_BACKOFF * 2 ** attempt)));
        }
      } finally {
        this.#activity.leave();
      }
    });
  }

  #enter(): AutocommitScope {
    if (this.#lender.readOnly) this.#supported({});
    this.#activity.enter();
    return new AutocommitScope(this.#runtime, this.#lender);
  }

  #supported({ isolation, readOnly = this.#lender.readOnly }: TransactionOptions): BeginOptions {
    const { name, capabilities } = this.#runtime.dialect;
    const levels = capabilities.isolationLevels;
    if (isolation !== undefined && !levels.includes(isolation))
      throw new UsageError(
        `${name} has no isolation level "${isolation}". It has: "${levels.join('", "')}".`,
      );
    if (this.#lender.readOnly && !readOnly)
      throw new UsageError("db.replica is read-only. Run a transaction that writes on db itself.");
    if (readOnly && !capabilities.readOnlyTransactions) {
      const consequence = this.#lender.readOnly ? ", which db.replica needs" : "";
      throw new UsageError(`${name} has no read-only transactions${consequence}.`);
    }
    return { isolation, readOnly };
  }
}
