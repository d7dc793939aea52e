import { DuckDBDataChunk, DuckDBLogicalType, type DuckDBType } from "@duckdb/node-api";
import type { DataChunk, LogicalType, PreparedStatement, Result } from "@duckdb/node-bindings";
import type { ResultColumn, RowSink } from "@exactsql/core/driver";
import { native, type Reader } from "../internals.js";
import { fixFor } from "../types/sources.js";
import { type DuckType, reads, readVector, typeName } from "../types/type.js";

export interface DuckColumn extends ResultColumn {
  readonly type: DuckDBType;
}

export function typeFrom(logical: LogicalType): DuckDBType {
  return DuckDBLogicalType.create(logical).asType();
}

function columnOf(name: string, type: DuckDBType): DuckColumn {
  return {
    name,
    type,
    get typeName() {
      return typeName(type);
    },
    mismatch: (declared) => (reads(declared as DuckType, type) ? undefined : fixFor(type)),
  };
}

/** With RETURNING, DuckDB gives the rows in place of their count. CREATE TABLE … AS tells its count only as a row. */
export function rowCountOf(result: Result): number {
  if (native.result_return_type(result) === native.ResultType.QUERY_RESULT) return native.row_count(result);
  const isCreated = native.result_statement_type(result) === native.StatementType.CREATE;
  if (!isCreated || native.result_chunk_count(result) === 0) return native.rows_changed(result);
  return Number(new DuckDBDataChunk(native.result_get_chunk(result, 0)).getRows()[0]?.[0] ?? 0);
}

/** Opens the sink on a result, and gives the function that feeds it a chunk. */
export function chunkFeeder(result: Result, sink: RowSink): (chunk: DataChunk) => void {
  const count =
    native.result_return_type(result) === native.ResultType.QUERY_RESULT ? native.column_count(result) : 0;
  const columns = Array.from({ length: count }, (_item, index) =>
    columnOf(native.column_name(result, index), typeFrom(native.column_logical_type(result, index))),
  );
  const types = sink.open(columns) as readonly (DuckType | undefined)[];
  const values = new Array<unknown>(count).fill(null);
  // After a failure the sink only counts rows, so no more values are read.
  let toRead = count;

  return (chunk) => {
    const size = native.data_chunk_get_size(chunk);
    const readers = columns.map(({ type: column }, index): Reader => {
      const type = types[index];
      return type ? readVector(type, native.data_chunk_get_vector(chunk, index), size, column) : () => null;
    });
    for (let row = 0; row < size; row++) {
      let index = 0;
      try {
        for (; index < toRead; index++) values[index] = (readers[index] as Reader)(row);
      } catch (error) {
        sink.fail(error, index);
        toRead = 0;
        continue;
      }
      sink.row(values);
    }
    // The readers point into the chunk's memory. This use keeps it from being collected under them.
    native.data_chunk_get_size(chunk);
  };
}

/** `undefined` while DuckDB cannot bind the statement for want of a parameter's type. */
export function columnsOf(prepared: PreparedStatement): DuckColumn[] | undefined {
  const indexes = Array.from(
    { length: native.prepared_statement_column_count(prepared) },
    (_item, index) => index,
  );
  if (indexes.some((index) => native.prepared_statement_column_type(prepared, index) === native.Type.INVALID))
    return undefined;
  return indexes.map((index) =>
    columnOf(
      native.prepared_statement_column_name(prepared, index),
      typeFrom(native.prepared_statement_column_logical_type(prepared, index)),
    ),
  );
}
