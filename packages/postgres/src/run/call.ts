import { DatabaseError, DecodeError, UsageError } from "@exactsql/core";
import {
  type Connection,
  definitionOf,
  doubleQuote,
  type Parameter,
  type ProcedureCall,
  quoteName,
  type RowSink,
  type SqlType,
  warnOfOrder,
} from "@exactsql/core/driver";
import { dialect } from "../dialect.js";
import { pg } from "../types/catalogue.js";

const REFCURSOR: SqlType = definitionOf(pg.refcursor).type;

/**
 * Passes a CALL's row on to `outputs`, apart from the columns of its result sets, whose cursor names it keeps. The row
 * has every OUT and INOUT parameter, also one that was declared as an input, or that was left to its default at the end.
 */
function keepingCursors(
  { name: routine, outputs, resultSets, arguments: given }: ProcedureCall,
  names: unknown[],
): RowSink {
  const declared = [...(outputs?.declared ?? [])];
  const inputs = given.filter(({ mode }) => mode === "in").map(({ name }) => name);
  let places: number[] = [];
  return {
    declared,
    open(columns) {
      const first = columns.findIndex(
        ({ name, typeName }, index) =>
          index >= declared.length && typeName === "refcursor" && !inputs.includes(name),
      );
      const start = first < 0 ? Math.max(columns.length - resultSets.length, 0) : first;
      places = columns
        .flatMap(({ typeName }, index) => (index >= start && typeName === "refcursor" ? [index] : []))
        .slice(0, resultSets.length);
      const [leading, trailing] = [columns.slice(0, start), columns.slice(start)];
      warnOfOrder(
        `The cursors of ${quoteName(routine, dialect)}`,
        resultSets.map(({ name }) => name),
        trailing.filter(({ typeName }) => typeName === "refcursor").map(({ name }) => name),
      );
      return [
        ...(outputs?.open(leading) ?? leading.map(() => undefined)),
        ...trailing.map((_column, index) => (places.includes(start + index) ? REFCURSOR : undefined)),
      ];
    },
    row(values) {
      names.push(...places.map((place) => values[place]));
      outputs?.row(values);
    },
    fail: (error, column) => outputs?.fail(error, column),
  };
}

/** Calls a procedure. Its result sets are its last arguments, each an OUT or INOUT refcursor. */
export async function callProcedure(connection: Connection, call: ProcedureCall): Promise<void> {
  const { outputs, resultSets } = call;
  const parameters: Parameter[] = [];
  const places = call.arguments.map((argument) => {
    if (argument.mode === "return")
      throw new UsageError("A PostgreSQL procedure has no return value. Use .out().");
    return argument.mode === "out" ? "null" : dialect.placeholder(parameters.push(argument), argument.type);
  });
  const text = `call ${quoteName(call.name, dialect)}(${[...places, ...resultSets.map(() => "null::refcursor")].join(", ")})`;
  const cursors: unknown[] = [];
  await execute(
    connection,
    text,
    parameters,
    resultSets.length > 0 ? keepingCursors(call, cursors) : outputs,
  );
  if (cursors.length < resultSets.length) {
    throw new DecodeError(
      `The procedure ${quoteName(call.name, dialect)} gave back ${cursors.length} of its ${resultSets.length} cursors. ` +
        "Each result set needs a refcursor parameter that is OUT or INOUT, not IN.",
      {},
    );
  }
  for (const [index, { sink }] of resultSets.entries()) {
    const cursor = cursors[index];
    if (typeof cursor !== "string") {
      // A procedure may leave a cursor unopened when it has no rows to give.
      sink.openEmpty?.();
      continue;
    }
    await execute(connection, `fetch all from ${doubleQuote(cursor)}`, [], sink);
    await execute(connection, `close ${doubleQuote(cursor)}`, [], undefined);
  }
}

async function execute(
  connection: Connection,
  text: string,
  parameters: Parameter[],
  sink: RowSink | undefined,
): Promise<void> {
  try {
    await connection.execute({ text, parameters, sink, expects: sink ? "rows" : "count", insert: undefined });
  } catch (error) {
    // The position counts in this text, which core has not seen.
    throw error instanceof DatabaseError
      ? new DatabaseError(error.reason, { ...error, cause: error.cause, sql: text })
      : error;
  }
}
