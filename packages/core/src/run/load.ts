import { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { checkDialect } from "../codec/codec.js";
import type { LoadTarget } from "../dialect/connection.js";
import type { Dialect } from "../dialect/dialect.js";
import { UsageError } from "../errors.js";
import { quoteName } from "../names.js";
import type { LoadNode } from "../operation/node.js";
import { typedColumns } from "../sql/columns.js";
import { checkLeftOut } from "../sql/left-out.js";
import type { Scope } from "../transaction/scope.js";
import { type Deadline, until } from "./deadline.js";
import { type RowEncoder, rowEncoder } from "./load-rows.js";
import { tallied } from "./loaded.js";
import type { Context } from "./prepare.js";

const DEFAULT_BATCH_SIZE = 10_000;
/** A batch also ends at about this much text and bytes, so that wide rows keep memory bounded. */
const MAX_BATCH_BYTES = 16 * 2 ** 20;

/** Encodes rows into batches, and keeps one batch on its way to the server while the next one fills. */
class Loader {
  /** How many rows it has had from the source. */
  taken = 0;
  #stored = 0;
  readonly #node: LoadNode;
  readonly #scope: Scope;
  readonly #deadline: Deadline | undefined;
  readonly #encode: RowEncoder;
  readonly #whole: LoadTarget;
  readonly #batchSize: number;
  readonly #hasDefaults: boolean;
  /** By which columns a row has, as a string of 0 and 1. */
  readonly #targets = new Map<string, LoadTarget>();
  #target: LoadTarget;
  #filling: unknown[][] = [];
  #bytes = 0;
  #sent = 0;
  readonly #full: { target: LoadTarget; rows: unknown[][] }[] = [];
  #sending: Promise<void> = Promise.resolve();
  #onFailure: ((error: unknown) => void) | undefined;
  #failure: { error: unknown } | undefined;

  constructor(node: LoadNode, scope: Scope, deadline: Deadline | undefined, target: LoadTarget) {
    this.#node = node;
    this.#scope = scope;
    this.#deadline = deadline;
    this.#encode = rowEncoder(node.shape);
    this.#whole = target;
    this.#target = target;
    this.#batchSize = node.batchSize ?? scope.runtime.dialect.loadBatchSize ?? DEFAULT_BATCH_SIZE;
    this.#hasDefaults = node.shape.fields.some((field) => field.defaulted);
  }

  /** Resolves to the number of rows stored. */
  async run(rows: Iterable<unknown> | AsyncIterable<unknown>): Promise<number> {
    try {
      if (Symbol.asyncIterator in rows) await this.#drainAsync(rows);
      else for (const row of rows) if (this.#add(row)) await this.#sendAhead();
      this.#cut();
      await this.#send();
      await this.#sending;
      return this.#stored;
    } catch (error) {
      // The source may be what failed, while a batch is still on its way.
      this.#failure ??= { error };
      // Leaving the loop would close a stream too, but only once its next row came.
      if (rows instanceof Readable) rows.destroy();
      await this.#sending.catch(() => {});
      throw error;
    }
  }

  /** A source that waits for ever must not hide a timeout or a lost connection. */
  #drainAsync(rows: AsyncIterable<unknown>): Promise<void> {
    const drain = async (): Promise<void> => {
      for await (const row of rows) {
        if (this.#failure) return;
        if (this.#add(row)) await this.#sendAhead();
      }
    };
    return until(
      this.#deadline,
      new Promise((resolve, reject) => {
        this.#onFailure = reject;
        drain().then(resolve, reject);
      }),
    );
  }

  /** Whether a batch is now full. */
  #add(row: unknown): boolean {
    let values = this.#encode(row, ++this.taken);
    if (this.#hasDefaults) values = this.#withoutDefaults(values, row);
    for (const value of values) {
      if (typeof value === "string" || value instanceof Uint8Array) this.#bytes += value.length;
      else if (Array.isArray(value)) this.#bytes += 8 * value.length;
    }
    if (this.#filling.push(values) >= this.#batchSize || this.#bytes >= MAX_BATCH_BYTES) this.#cut();
    return this.#full.length > 0;
  }

  /** A batch has one list of columns, so it ends where a row leaves other columns to their defaults. */
  #withoutDefaults(values: unknown[], row: unknown): unknown[] {
    const key = values.map((value) => (value === undefined ? 0 : 1)).join("");
    let target = this.#targets.get(key);
    if (!target) {
      target = {
        ...this.#whole,
        columns: this.#whole.columns.filter((_column, index) => values[index] !== undefined),
      };
      if (target.columns.length === 0)
        throw new UsageError(`Row ${this.taken} of bulkInsert() leaves out every column.`);
      this.#targets.set(key, target);
    }
    if (target.columns.length < values.length) checkLeftOut(this.#node.shape, row as object, values);
    if (target !== this.#target) this.#cut();
    this.#target = target;
    return values.filter((value) => value !== undefined);
  }

  #cut(): void {
    if (this.#filling.length > 0) this.#full.push({ target: this.#target, rows: this.#filling });
    this.#filling = [];
    this.#bytes = 0;
  }

  /** A dialect takes some promise jobs to write a batch. Filling the next one before that would leave the server idle. */
  async #sendAhead(): Promise<void> {
    await this.#send();
    await nextTurn();
  }

  async #send(): Promise<void> {
    for (const { target, rows } of this.#full.splice(0)) {
      await this.#sending;
      if (this.#failure) return;
      this.#sending = this.#store(target, rows);
      this.#sending.catch((error) => this.#onFailure?.(error));
    }
  }

  async #store(target: LoadTarget, rows: unknown[][]): Promise<void> {
    const firstRow = this.#sent + 1;
    this.#sent += rows.length;
    const count = await this.#scope.use(this.#deadline, (connection) =>
      connection.load(target, rows, firstRow),
    );
    this.#stored += count;
    await until(this.#deadline, Promise.resolve(this.#node.onProgress?.(this.#stored)));
  }
}

/** A load as listeners and errors show it. */
export function loadStatement({ table, shape }: LoadNode, dialect: Dialect): string {
  const columns = typedColumns(shape, dialect).map(({ name }) => dialect.quote(name));
  return `insert into ${quoteName(table, dialect)} (${columns.join(", ")}) /* bulk load */`;
}

export async function runLoad(node: LoadNode, { label, deadline }: Context, outer: Scope): Promise<number> {
  const { runtime } = outer;
  const { dialect } = runtime;
  const target = { table: node.table, columns: typedColumns(node.shape, dialect) };
  for (const { type } of target.columns) checkDialect(type, dialect.name);
  const statement = { sql: loadStatement(node, dialect), label };
  const input = node.input.hold?.() ?? node.input;
  return outer.atomically(deadline, (scope) => {
    const rows = input.claim();
    const loader = new Loader(node, scope, deadline, target);
    const load = (): Promise<number> => tallied(scope, statement.sql, loader.run(rows), () => loader.taken);
    return runtime.reporting(statement, scope, load, (stored) => stored);
  });
}
