import type { DriverCursor } from "../dialect/connection.js";
import { DatabaseError, located, UsageError, withCallerStack } from "../errors.js";
import { excerpt } from "../excerpt.js";
import type { StreamNode } from "../operation/node.js";
import type { RowCollector } from "../row/sink.js";
import { warnOfSurplus } from "../slips.js";
import type { Blocker, Lease } from "../transaction/lease.js";
import type { Scope } from "../transaction/scope.js";
import type { Deadline } from "./deadline.js";
import { type Context, Prepared } from "./prepare.js";
import { type QueryText, readQueryText } from "./query-text.js";

/** Rows that are fetched as they are read. A cursor can be read once, and leaving the loop closes it. */
export interface Cursor<T> extends AsyncIterable<T> {
  /** The rows in arrays of at most `fetchSize`, which is faster than one at a time. */
  batches(): AsyncIterable<T[]>;
  /** All the rows. */
  toArray(): Promise<T[]>;
}

/** A cursor over a source of batches. `check` runs before each row is handed out. */
export function cursorOver<T>(source: () => AsyncIterable<T[]>, check?: () => void): Cursor<T> {
  let started = false;
  async function* batches(surplus?: unknown): AsyncGenerator<T[]> {
    warnOfSurplus("batches()", 0, surplus);
    try {
      if (started)
        throw new UsageError("A cursor can be read only once. Run the query again, or keep its toArray().");
      started = true;
      yield* source();
    } catch (error) {
      throw withCallerStack(error);
    }
  }
  return {
    batches,
    async *[Symbol.asyncIterator](): AsyncGenerator<T> {
      for await (const batch of batches()) {
        for (const row of batch) {
          check?.();
          yield row;
        }
      }
    },
    async toArray(): Promise<T[]> {
      const rows: T[] = [];
      for await (const batch of batches()) for (const row of batch) rows.push(row);
      return rows;
    },
  };
}

/** An open result on a leased connection. */
export class OpenCursor<T> implements Blocker {
  readonly #scope: Scope;
  readonly #lease: Lease;
  readonly #statement: Prepared;
  readonly #text: QueryText;
  readonly #sink: RowCollector;
  readonly #deadline: Deadline | undefined;
  readonly #signal: Deadline | undefined;
  readonly #fetchSize: number;
  readonly #startTime: number;
  /** Absent once it is closed. */
  #driver: DriverCursor | undefined;
  #more = true;
  #failure: { readonly error: unknown } | undefined;
  /** Whether its reader has been given an error. The rows before a failure come first, and it may stop at those. */
  #hasThrown = false;
  #abandoned = false;
  #closing: Promise<Error | undefined> | undefined;

  private constructor(
    scope: Scope,
    statement: Prepared,
    driver: DriverCursor,
    deadline: Deadline | undefined,
    fetchSize: number,
    startTime: number,
  ) {
    this.#scope = scope;
    this.#lease = scope.lease as Lease;
    this.#statement = statement;
    this.#text = readQueryText(statement.text, scope.runtime.dialect.syntax);
    this.#sink = statement.sink as RowCollector;
    this.#driver = driver;
    this.#deadline = deadline;
    this.#signal = deadline?.keepSignal();
    this.#fetchSize = fetchSize;
    this.#startTime = startTime;
    scope.cursors.add(this);
    if (!scope.runtime.dialect.capabilities.concurrentCursors) this.#lease.blocker = this;
  }

  /** `opener` is the scope as the opening operation has it. */
  static async open<T>(node: StreamNode, context: Context, scope: Scope, opener: Scope): Promise<Cursor<T>> {
    const statement = new Prepared(node, context, scope) as Prepared & { sink: RowCollector };
    const { deadline } = context;
    const startTime = performance.now();
    try {
      await scope.prepareForCursor(deadline);
      const cursor = await opener.use(deadline, async (connection) => {
        const driver = await connection.openCursor(statement, node.fetchSize);
        return new OpenCursor<T>(
          scope,
          statement,
          driver,
          deadline,
          node.fetchSize,
          startTime + scope.waitTime,
        );
      });
      return cursorOver(
        () => cursor.#batches(),
        () => cursor.#throwIfStopped(),
      );
    } catch (thrown) {
      const error = located(thrown, statement);
      scope.runtime.reportStatement(statement, scope, startTime + scope.waitTime, undefined, error);
      throw error;
    }
  }

  async *#batches(): AsyncGenerator<T[]> {
    const sink = this.#sink;
    try {
      for (;;) {
        this.#throwIfStopped();
        if (sink.rows.length > 0) {
          const rows = sink.rows as T[];
          sink.rows = [];
          for (let start = 0; start < rows.length; start += this.#fetchSize) {
            this.#throwIfStopped();
            yield rows.length <= this.#fetchSize ? rows : rows.slice(start, start + this.#fetchSize);
          }
        } else if (this.#failure) throw this.#failure.error;
        else if (!this.#more || sink.failure) return void sink.finish();
        else await this.#fetchInTurn().catch((error) => this.#fail(error));
      }
    } catch (error) {
      this.#failure ??= { error };
      this.#hasThrown = true;
      throw error;
    } finally {
      await this.#leave();
    }
  }

  /** Rows are locked as they are fetched. A savepoint that happened to be open would give the locks up if it failed. */
  async #fetchInTurn(): Promise<void> {
    const work = (): Promise<void> => this.#fetch();
    const locks = this.#lease.blocker !== this && this.#text.locksRows;
    const scope = locks ? this.#scope.current?.() : undefined;
    return scope ? scope.use(this.#deadline, work) : this.#lease.use(this.#deadline, work, this);
  }

  async #fetch(): Promise<void> {
    // Another statement may have buffered the rest while this call waited for its turn.
    if (!this.#driver || !this.#more) return;
    if (this.#scope.fetches !== undefined) this.#scope.fetches++;
    try {
      this.#more = await this.#driver.fetch();
    } catch (error) {
      this.#more = false;
      throw error;
    }
  }

  #fail(error: unknown): void {
    this.#failure = { error: located(error, this.#statement) };
  }

  async buffer(): Promise<Error | undefined> {
    const { dialect, settings } = this.#scope.runtime;
    try {
      while (
        this.#more &&
        !this.#sink.failure &&
        !this.#closing &&
        this.#sink.rows.length <= settings.maxBufferedRows
      )
        await this.#fetch();
    } catch (error) {
      this.#fail(error);
      this.#lease.fail(error);
    }
    if (this.#sink.rows.length <= settings.maxBufferedRows || this.#closing)
      return this.#closeDriver().then(() => undefined);
    return new UsageError(
      `A ${dialect.name} connection serves one result at a time, and the stream that is open on it has more than ` +
        `${settings.maxBufferedRows} rows left to buffer. Finish the stream first, read it with db.stream(), ` +
        `or raise maxBufferedRows.${excerpt(this.#statement)}`,
    );
  }

  /** Closes the cursor because its scope is ending. */
  abandon(): Promise<Error | undefined> {
    this.#abandoned = true;
    return this.#close();
  }

  async #leave(): Promise<void> {
    const unheard = await this.#close();
    if (unheard) throw unheard;
  }

  /** Resolves to the failure of a write whose rows were left unread, which must not pass for done. */
  #close(): Promise<Error | undefined> {
    this.#closing ??= this.#shut();
    return this.#closing;
  }

  async #shut(): Promise<Error | undefined> {
    const isWrite = this.#text.mayWrite;
    const isUnfinished = this.#more;
    let thrown: unknown;
    const isClosed = await this.#lease.cleanUp(this.#deadline, () =>
      this.#closeDriver().catch((error) => {
        thrown = error;
        throw error;
      }),
    );
    if (this.#lease.blocker === this) this.#lease.blocker = undefined;
    this.#scope.cursors.delete(this);
    this.#signal?.dispose();
    if (isWrite && isUnfinished && !isClosed && !this.#failure) this.#fail(thrown ?? cutShort());
    // The transaction that was begun for the cursor is about to be rolled back.
    const stopped =
      this.#scope.transactionId === undefined && this.#lease.inTransaction && this.#deadline?.reason;
    if (isWrite && stopped && !this.#failure) this.#fail(stopped);
    const error = this.#failure?.error;
    this.#scope.runtime.reportStatement(
      this.#statement,
      this.#scope,
      this.#startTime,
      this.#sink.count,
      error,
    );
    return isWrite && !this.#hasThrown ? (error as Error | undefined) : undefined;
  }

  async #closeDriver(): Promise<void> {
    const driver = this.#driver;
    this.#driver = undefined;
    this.#more = false;
    if (this.#lease.blocker === this) this.#lease.blocker = undefined;
    await driver?.close();
  }

  #throwIfStopped(): void {
    if (this.#deadline?.reason) throw located(this.#deadline.reason, this.#statement);
    if (!this.#abandoned) return;
    throw new UsageError(
      "This cursor's operation or transaction has ended. Read it inside .map() or the transaction's callback, or use db.stream().",
    );
  }
}

function cutShort(): DatabaseError {
  return new DatabaseError("The connection was closed before the stream's statement was seen to end.", {
    kind: "connection_lost",
  });
}

/** Resolves to the first failure of a write that nobody has heard of. A transaction knows of it already. */
export async function closeCursors(cursors: ReadonlySet<OpenCursor<unknown>>): Promise<Error | undefined> {
  let first: Error | undefined;
  for (const cursor of cursors) {
    const unheard = await cursor.abandon();
    first ??= unheard;
  }
  return first;
}
