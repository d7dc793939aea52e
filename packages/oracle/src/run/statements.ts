/** Runs statements. Transactions are the connection's business. */
import { UsageError } from "@exactsql/core";
import { type RowSink, type SqlType, type Statement, warn } from "@exactsql/core/driver";
import type oracledb from "oracledb";
import { COMPILED_WITH_ERRORS } from "../errors.js";
import { columnsOf, fixFor, type Metadata } from "../types/fit.js";
import type { OracleType } from "../types/type.js";
import { DB_TYPES } from "../wire/wire-type.js";
import { createdInvalid } from "./invalid-objects.js";
import { withListsThatFit } from "./lists.js";
import { type BoundColumn, bindColumn, bindInputs, bindOutput } from "./parameters.js";
import { drain, firstBatchFor, pushRows, type ResultSet } from "./results.js";
import type { Session } from "./session.js";
import { splitReturning } from "./sql-text.js";

/** A kept cursor would hold on to the layout of an object type. */
export function mayKeep({ unprepared, sink }: Statement): boolean {
  return !unprepared && !sink?.declared.some((type) => (type as OracleType).structure);
}

export async function runStatement(
  session: Session,
  statement: Statement,
  autoCommit: boolean,
): Promise<number> {
  const { text, parameters, sink } = statement;
  const binds = await bindInputs(parameters, session);
  const options = { autoCommit, fetchSize: firstBatchFor(sink), keep: mayKeep(statement) };
  const result = await session.execute(withListsThatFit(statement, session), binds, options);
  if (result.warning?.code === COMPILED_WITH_ERRORS)
    throw await createdInvalid(session, text, result.warning);
  const results = result.resultSet ? [result.resultSet] : implicitResultsOf(result);
  if (sink && results.length > 1) {
    warn(
      `A block gave ${results.length} result sets, and a query reads only the first. ` +
        "Split it, or declare a procedure() with a resultSet() for each.",
    );
  }
  await readResults(results, [sink], session);
  return result.rowsAffected ?? 0;
}

/** What a block handed to DBMS_SQL.RETURN_RESULT. */
export const implicitResultsOf = (result: oracledb.Result<unknown[]>): ResultSet[] =>
  (result.implicitResults ?? []) as ResultSet[];

export async function readResults(
  results: ResultSet[],
  sinks: (RowSink | undefined)[],
  session: Session,
): Promise<void> {
  try {
    for (const sink of sinks) {
      const resultSet = results.shift();
      if (resultSet) await drain(resultSet, sink, session);
    }
  } finally {
    await session.release(results);
  }
}

/** Parses a statement, and gives the columns of a query. Oracle would run DDL. */
export async function describeColumns(session: Session, sql: string): Promise<Metadata[]> {
  session.hooks.forgetStatements(sql);
  return (await session.attempt(() => session.driver.getStatementInfo(sql), sql)).metaData ?? [];
}

/**
 * Completes a RETURNING clause with an OUT bind for each value, and reads those as rows. The server converts each
 * value to its bind's type without a word, and nothing shows that a column has changed, so they are described each time.
 */
export async function runReturning(session: Session, statement: Statement, sink: RowSink): Promise<number> {
  const query = splitReturning(statement.text)?.query;
  if (!query) {
    throw new UsageError(
      "To read rows from DML, end it with RETURNING and the values. Leave out INTO, which is added for you.",
    );
  }
  const columns = columnsOf(await describeColumns(session, query));
  const types = sink.open(columns);
  if (!types.some(Boolean)) return 0;

  const binds = await bindInputs(statement.parameters, session);
  const targets: string[] = [];
  for (const { name, actual } of columns) {
    if (!Object.hasOwn(DB_TYPES, actual.wire))
      throw new UsageError(`${name} cannot be returned. ${fixFor(actual)}`);
    targets.push(`:${binds.push(await bindOutput(actual, session, session.hooks.maxStringSize))}`);
  }
  // On a line of its own, since the statement may end in a comment.
  const text = `${withListsThatFit(statement, session)}\ninto ${targets.join(", ")}`;
  const result = await session.execute(text, binds, { keep: mayKeep(statement) });
  const values = result.outBinds as unknown[][];
  try {
    const rows = (values[0] ?? []).map((_value, row) => values.map((column) => column[row]));
    await pushRows(rows, columns, types, sink, session);
  } finally {
    await session.release(values.flat());
  }
  return result.rowsAffected ?? 0;
}

export interface Batch {
  readonly text: string;
  readonly columns: readonly { readonly name: string; readonly type: SqlType }[];
  readonly rows: readonly (readonly unknown[])[];
  /** In a bulk load, the number of the first row, from 1. */
  readonly firstRow?: number;
}

/** Runs one piece of DML for every row in one round trip, and gives the count of each. It commits nothing. */
export async function runMany(session: Session, { text, columns, rows, firstRow }: Batch): Promise<number[]> {
  const bound: BoundColumn[] = [];
  for (const [index, { name, type }] of columns.entries()) {
    const values = rows.map((row) => row[index]);
    bound.push(await bindColumn(type as OracleType, values, name, session, firstRow));
  }
  const binds = rows.map((_row, index) =>
    bound.map((column) => column.cells[index]),
  ) as oracledb.BindParameters[];
  const bindDefs = bound.map((column) => column.definition) as oracledb.BindDefinition[];
  // A cursor remembers whether its first run asked for counts, and the driver's short form of a second run cannot
  // say otherwise. So a batch shares no cursor with a single run of its text.
  session.hooks.forgetStatements(text);
  const options = { bindDefs, autoCommit: false, dmlRowCounts: true, keepInStmtCache: false };
  const result = await session.attempt(() => session.driver.executeMany(text, binds, options), text);
  session.passOn(result.warning);
  return result.dmlRowCounts ?? [];
}
