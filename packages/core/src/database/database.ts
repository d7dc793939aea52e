import { shareClass } from "../copies.js";
import type { Connection, Driver } from "../dialect/connection.js";
import { UsageError, wholeNumber, withCallerStack } from "../errors.js";
import type { OperationNode } from "../operation/node.js";
import type { PreviewedStatement } from "../operation/operation.js";
import { closedError } from "../pool/errors.js";
import { borrow, type Lender } from "../pool/lender.js";
import { Replicas } from "../pool/replicas.js";
import type { PoolStats } from "../pool/stats.js";
import { settlesWithin } from "../run/deadline.js";
import { preview } from "../run/preview.js";
import { refuseGenerator } from "../slips.js";
import { warnOfUnknownKeys } from "../warnings.js";
import { Activity } from "./activity.js";
import { Borrower } from "./borrower.js";
import {
  callbackBody,
  checkedOptions,
  Executor,
  type Limits,
  type Transaction,
  type TransactionBody,
  type TransactionOptions,
} from "./executor.js";
import type { DatabaseOptions } from "./options.js";
import { Runtime } from "./runtime.js";
import { inSession } from "./session.js";

/** A pool of connections to one database. Get one from a dialect's `connect`. */
export class Database<D extends string = string> extends Executor<D> implements AsyncDisposable {
  /**
   * Runs read-only work on one of the `replicas`, where it sees all that this database object has committed.
   * With no replica that is up and has caught up, the work runs on the primary, and is read-only there too.
   *
   * @example
   * const orders = await findOrders({ status: "paid" }).run(db.replica);
   */
  readonly replica: Executor<D>;
  /** @internal */
  readonly runtime: Runtime;
  /** @internal */
  readonly primary: Borrower<D>;
  readonly #activity = new Activity(closedError);
  #closing: Promise<void> | undefined;

  /** @internal */
  constructor(runtime: Runtime) {
    super();
    const pool: Lender = {
      isPool: true,
      lend: (deadline, pipelined) => borrow(runtime, runtime.pool, deadline, pipelined),
    };
    this.runtime = runtime;
    this.primary = new Borrower(runtime, pool, this.#activity);
    this.replica = new Borrower(runtime, new Replicas(runtime), this.#activity);
  }

  /** Runs `body` in a transaction that is always rolled back, and gives its result. For tests. */
  rollbackOnly<T>(
    body: (tx: Transaction<D>) => T | Promise<T>,
    options: TransactionOptions = {},
  ): Promise<T> {
    return this.primary.atomically(
      callbackBody(body),
      checkedOptions(options),
      undefined,
      true,
    ) as Promise<T>;
  }

  /**
   * Runs `body` on one connection, outside any transaction: for session locks, temporary tables and SET.
   * None of those outlives the callback.
   *
   * @example
   * await db.session(async (session) => {
   *   await sql`select pg_advisory_lock(1)`.execute().run(session);
   *   await session.transact(migrate);
   * });
   */
  session<T>(body: (session: Executor<D>) => T | Promise<T>): Promise<T>;
  async session<T>(body: (session: Executor<D>) => T | Promise<T>, options: object = {}): Promise<T> {
    if (typeof body !== "function") throw new UsageError("session() takes a function.");
    refuseGenerator(body, "The session's callback");
    warnOfUnknownKeys("session()", options, []);
    const { runtime } = this;
    this.#activity.enter();
    try {
      const lease = await borrow(runtime, runtime.pool, undefined);
      lease.pooled.needsReset = true;
      return await inSession(runtime, lease.pooled, "session", body).finally(() => lease.release());
    } catch (error) {
      throw withCallerStack(error);
    } finally {
      this.#activity.leave();
    }
  }

  /** The primary's connections at this moment, and the callers who wait for one. */
  stats(): PoolStats {
    return this.runtime.pool.stats();
  }

  /**
   * Refuses new work, waits for the work under way, and closes the connections. Work that is still running after
   * `timeout` milliseconds (default: 30,000) loses its connection. Calling it again is harmless, and may shorten that.
   */
  async close(options: { readonly timeout?: number } = {}): Promise<void> {
    const { timeout = 30_000 } = options;
    // It may be a signal's listener, which is given the signal's name.
    if (typeof options !== "string") warnOfUnknownKeys("close()", options, ["timeout"]);
    wholeNumber("timeout", timeout, 0);
    if (this.#closing && options.timeout !== undefined && !(await settlesWithin(timeout, this.#closing)))
      this.#activity.giveUp();
    this.#closing ??= this.#activity.end(timeout).then(() => this.runtime.close());
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  preview(node: OperationNode): PreviewedStatement[] {
    return preview(node, this.runtime.dialect);
  }

  /** @internal */
  runNode(node: OperationNode, signal: AbortSignal | undefined): Promise<unknown> {
    return this.primary.runNode(node, signal);
  }

  /** @internal */
  streamNode(node: OperationNode, signal: AbortSignal | undefined): AsyncIterable<unknown[]> {
    return this.primary.streamNode(node, signal);
  }

  /** @internal */
  atomically(body: TransactionBody, options: TransactionOptions, limits?: Limits): Promise<unknown> {
    return this.primary.atomically(body, options, limits);
  }
}
shareClass("Database", Database);

/** Makes a `Database`, and proves that it can connect. It closes the driver if it cannot. */
export async function openDatabase<D extends string>(
  driver: Driver<D>,
  options: DatabaseOptions = {},
): Promise<Database<D>> {
  let runtime: Runtime | undefined;
  try {
    runtime = new Runtime(driver, options);
    runtime.pool.release(await runtime.pool.acquire(undefined));
    return new Database(runtime);
  } catch (error) {
    const owners = runtime ? [runtime] : [driver, ...(driver.replicas ?? [])];
    await Promise.all(owners.map((owner) => owner.close?.()));
    throw withCallerStack(error);
  }
}

/** The driver behind a database, for what a dialect offers beside operations. */
export function driverOf<D extends string>(db: Database<D>): Driver<D> {
  if (!(db instanceof Database)) throw new UsageError("Expected the database that connect() resolves to.");
  return db.runtime.driver as Driver<D>;
}

/** Lends one connection, outside any transaction. A dialect's tests reach their inspector through it. */
export function withConnection<T>(db: Database, work: (connection: Connection) => Promise<T>): Promise<T> {
  driverOf(db);
  return db.primary.withScope(undefined, (input, scope) => scope.use(undefined, input), work);
}
