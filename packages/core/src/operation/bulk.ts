import { UsageError, wholeNumber } from "../errors.js";
import { parseName } from "../names.js";
import { namedFields, type Readable } from "../row/row.js";
import { insertedShape } from "../sql/write.js";
import type { Typed } from "../types.js";
import { sortOf } from "../values/kind.js";
import { warnOfUnknownKeys } from "../warnings.js";
import { Operation } from "./operation.js";
import { sourceOf } from "./source.js";

export interface BulkInsertOptions {
  /** The most rows that are sent at once. Default: what suits the dialect, at most 10,000. */
  readonly batchSize?: number;
  /** Called after each batch with the number of rows so far. They are not yet committed. */
  readonly onProgress?: (rowsStored: number) => unknown;
}

/**
 * Loads rows by the database's fastest exact route, in constant memory, and gives their number.
 * It stores all of them or none, also outside a transaction.
 *
 * @example
 * await bulkInsert("trades", Trade, readTrades(file)).run(db);
 */
export function bulkInsert<T, D extends string>(
  table: string,
  row: Readable<D> & Typed<T, D>,
  rows: Iterable<NoInfer<T>> | AsyncIterable<NoInfer<T>>,
  options: BulkInsertOptions = {},
): Operation<number, D> {
  const { batchSize, onProgress } = options;
  warnOfUnknownKeys("bulkInsert()", options, ["batchSize", "onProgress"]);
  const shape = insertedShape(row);
  const columns = namedFields(shape, "bulkInsert()").map((field) => field.column);
  const repeated = columns.find((column, index) => columns.indexOf(column) !== index);
  if (repeated !== undefined)
    throw new UsageError(`bulkInsert() has two values for the column ${JSON.stringify(repeated)}.`);
  if (
    typeof rows !== "object" ||
    rows === null ||
    !(Symbol.iterator in rows || Symbol.asyncIterator in rows)
  ) {
    throw new UsageError(`bulkInsert() takes an iterable or async iterable of rows, not ${sortOf(rows)}.`);
  }
  if (batchSize !== undefined) wholeNumber("batchSize", batchSize);
  const input = sourceOf(rows, "bulkInsert()");
  return new Operation({ kind: "load", table: parseName(table), shape, input, batchSize, onProgress });
}
