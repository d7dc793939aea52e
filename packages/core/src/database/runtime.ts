import type { Driver, Parameter } from "../dialect/connection.js";
import type { Dialect } from "../dialect/dialect.js";
import { DatabaseError, located, type Origin } from "../errors.js";
import type { OperationNode } from "../operation/node.js";
import { Pool } from "../pool/pool.js";
import type { Pooled } from "../pool/pooled.js";
import type { Scope } from "../transaction/scope.js";
import { isHeard, publish, type TransactionEvent } from "./events.js";
import { type DatabaseOptions, type Settings, settingsOf } from "./options.js";
import { inSession } from "./session.js";

/** A statement as listeners hear of it. */
export interface Reported extends Origin {
  readonly sql: string;
  readonly parameters?: readonly Parameter[];
}

/** What everything that runs on one database has in common. */
export class Runtime {
  readonly driver: Driver;
  readonly dialect: Dialect;
  readonly settings: Settings;
  readonly pool: Pool;
  readonly replicas: readonly Pool[];
  /** Counts the calls that may have committed something. Any call might, unless it is in a transaction. */
  writes = 0;
  /** Each hears of every step that is run. See `recordStatements`. */
  recorders: readonly ((step: OperationNode, label: string | undefined) => void)[] | undefined;

  constructor(driver: Driver, options: DatabaseOptions) {
    this.driver = driver;
    this.dialect = driver.dialect;
    this.settings = settingsOf(options, driver);
    const { onConnect } = this.settings;
    const setUp = onConnect && ((pooled: Pooled) => this.#setUp(pooled, onConnect));
    this.pool = new Pool(driver, this.settings, setUp);
    this.replicas = (driver.replicas ?? []).map((replica) => new Pool(replica, this.settings, setUp));
  }

  async close(): Promise<void> {
    await Promise.all([this.pool, ...this.replicas].map((pool) => pool.close()));
  }

  /** Runs `work`, tells listeners how it went, and has its error show the statement. */
  async reporting<T>(
    statement: Reported,
    scope: Scope,
    work: () => Promise<T>,
    rowCountOf?: (result: T) => number,
  ): Promise<T> {
    const startTime = performance.now();
    try {
      const result = await work();
      this.reportStatement(statement, scope, startTime + scope.waitTime, rowCountOf?.(result));
      return result;
    } catch (thrown) {
      const error = located(thrown, statement);
      this.reportStatement(statement, scope, startTime + scope.waitTime, undefined, error);
      throw error;
    }
  }

  reportStatement(
    statement: Reported,
    scope: Scope,
    startTime: number,
    rowCount: number | undefined,
    error?: unknown,
  ): void {
    const { listener, logParameters } = this.settings;
    if (!isHeard(listener, "statement")) return;
    publish(listener, {
      type: "statement",
      sql: statement.sql,
      label: statement.label,
      parameters: logParameters
        ? (statement.parameters ?? []).map((parameter) => parameter.value)
        : undefined,
      transactionId: scope.transactionId,
      rowCount,
      error,
      ...this.#placeAndTime(scope, startTime),
    });
  }

  reportTransaction(
    scope: Scope,
    event: Pick<TransactionEvent, "phase" | "transactionId" | "parentId" | "startTime" | "error">,
  ): void {
    const { listener } = this.settings;
    if (!isHeard(listener, "transaction")) return;
    publish(listener, { type: "transaction", ...event, ...this.#placeAndTime(scope, event.startTime) });
  }

  /** A wait for a connection is told once, with the first event after it. */
  #placeAndTime(
    scope: Scope,
    startTime: number,
  ): Pick<TransactionEvent, "server" | "waitTime" | "startTime" | "duration"> {
    const { server = this.driver.server, waitTime } = scope;
    scope.waitTime = 0;
    return { server, waitTime, startTime, duration: performance.now() - startTime };
  }

  async #setUp(pooled: Pooled, onConnect: NonNullable<Settings["onConnect"]>): Promise<void> {
    await inSession(this, pooled, "connection", onConnect);
    if (pooled.usable) return;
    throw new DatabaseError("The connection was lost during onConnect, or left with work unfinished.", {
      kind: "connection_failed",
    });
  }
}
