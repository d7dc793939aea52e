import { setTimeout as sleep } from "node:timers/promises";
import type { DuckDBConnection } from "@duckdb/node-api";
import type { Connection, PreparedStatement, Result } from "@duckdb/node-bindings";
import { DatabaseError } from "@exactsql/core";
import { translate } from "../errors.js";
import { handleOf, native } from "../internals.js";

/** One DuckDB connection, whose calls can be interrupted. */
export class Session {
  readonly handle: Connection;
  /** False once it is closed, or DuckDB has met a fatal error. */
  alive = true;
  readonly connection: DuckDBConnection;
  #running: Promise<unknown> | undefined;
  #interrupted = false;
  #isShielded = false;

  constructor(connection: DuckDBConnection) {
    this.connection = connection;
    this.handle = handleOf(connection);
  }

  /** Runs one call of core's, and translates its errors. `sql` is the user's, for the caret. */
  async call<T>(work: () => Promise<T>, sql?: string): Promise<T> {
    if (!this.alive) throw new DatabaseError("The connection is closed.", { kind: "connection_lost" });
    this.#interrupted = false;
    try {
      const running = work();
      this.#running = running;
      return await running;
    } catch (thrown) {
      const error = translate(thrown, sql);
      if (error instanceof DatabaseError && error.kind === "connection_lost") this.alive = false;
      throw error;
    } finally {
      this.#running = undefined;
    }
  }

  /** An interrupt is lost if DuckDB has not yet begun the query, so it is repeated until the call has ended. */
  async interrupt(): Promise<void> {
    const running = this.#running;
    this.#interrupted = true;
    while (running && this.#running === running) {
      if (!this.#isShielded) native.interrupt(this.handle);
      await sleep(2);
    }
  }

  throwIfInterrupted(): void {
    if (this.#interrupted) throw new DatabaseError("The statement was interrupted.", { kind: "cancelled" });
  }

  async close(): Promise<void> {
    this.alive = false;
    await this.interrupt();
    this.connection.closeSync();
  }

  /** Runs SQL of our own. */
  query(sql: string): Promise<Result> {
    this.throwIfInterrupted();
    return native.query(this.handle, sql);
  }

  /** Runs a short command of our own, whose outcome must be known even if the call is being interrupted. */
  async uninterrupted(sql: string): Promise<void> {
    this.#isShielded = true;
    try {
      await native.query(this.handle, sql);
    } finally {
      this.#isShielded = false;
    }
  }

  /** The rows of a query of our own, as the driver's plain values. */
  async rows<Item>(sql: string, ...values: string[]): Promise<Item[]> {
    return (await this.connection.runAndReadAll(sql, values)).getRowObjectsJS() as Item[];
  }

  /** Lends a prepared statement. */
  async using<T>(
    preparing: Promise<PreparedStatement>,
    work: (prepared: PreparedStatement) => T | Promise<T>,
  ): Promise<T> {
    const prepared = await preparing;
    try {
      this.throwIfInterrupted();
      return await work(prepared);
    } finally {
      native.destroy_prepare_sync(prepared);
    }
  }

  prepare<T>(sql: string, work: (prepared: PreparedStatement) => T | Promise<T>): Promise<T> {
    return this.using(native.prepare(this.handle, sql), work);
  }
}
