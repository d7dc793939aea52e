import { DatabaseError } from "@exactsql/core";
import {
  displayName,
  encodeError,
  type ProcedureArgument,
  type ProcedureCall,
  ValueError,
  warn,
  warnOfOrder,
} from "@exactsql/core/driver";
import { placeholder, quote, sqlName } from "../dialect.js";
import { catalogType, isAlias, type ParameterRow, parametersOf } from "../inspect/system-tables.js";
import { familyOf, typeNameOf } from "../types/fit.js";
import { type ColumnType, type MssqlType, wireValue } from "../types/type.js";
import type { NamedParameter } from "../wire/messages.js";
import { Output } from "../wire/output.js";
import { declaration } from "../wire/wire-type.js";
import { DoesNotFit, hasLength, valueWriter } from "../wire/write.js";
import { readInto } from "./results.js";
import type { Session } from "./session.js";

/** Names the last column of the result that carries the outputs, to tell it from the procedure's own. */
const MARKER = "exactsql_outputs";

/** SQL Server cuts text and bytes to the length of a parameter, without a word. */
function mayBeCut({ type, value }: ProcedureArgument): boolean {
  return value !== null && /text|bytes/.test(familyOf((type as MssqlType).sentAs([])));
}

function refuseCut(session: Session, argument: ProcedureArgument, actual: ColumnType): void {
  const type = argument.type as MssqlType;
  if (!mayBeCut(argument) || !hasLength(actual) || familyOf(actual) !== familyOf(type.sentAs([]))) return;
  try {
    valueWriter({ ...actual, collation: session.collation })(new Output(), wireValue(type, argument.value));
  } catch (error) {
    const tooLong = new ValueError(
      `SQL Server would cut the value to fit the procedure's ${typeNameOf(actual)}`,
    );
    throw encodeError(error instanceof DoesNotFit ? tooLong : error, argument.name, type.name);
  }
}

/**
 * An output's variable has the procedure's own type, so that nothing is rounded or cut on the way out. For an alias
 * type that is the base type, which needs no permission and is known in every database.
 */
function variableType(actual: ParameterRow): string {
  const column = catalogType(actual);
  if (actual.userDefined && !isAlias(actual)) return `${quote(actual.typeSchema)}.${quote(actual.typeName)}`;
  if (column.special === "vector") return `vector(${column.precision})`;
  return column.name === "udt" ? quote(actual.typeName) : declaration(column);
}

/** Calls a procedure with its arguments by position. Outputs go into variables, which a last SELECT reads. */
export async function callProcedure(session: Session, call: ProcedureCall): Promise<void> {
  const passed = call.arguments.filter(({ mode }) => mode !== "return");
  // The catalogue is read for each call, since a stale type would cut or round in silence.
  const needsTypes = passed.some((argument) => argument.mode !== "in" || mayBeCut(argument));
  const actuals = needsTypes ? await parametersOf(session, call.name) : [];
  warnOfOrder(
    `The arguments of ${displayName(call.name)}`,
    passed.map(({ name }) => name.replace(/^@/, "")),
    Array.from(
      { length: actuals.at(-1)?.position ?? 0 },
      (_item, index) => actuals.find(({ position }) => position === index + 1)?.name.slice(1) ?? "",
    ),
  );
  const parameters: NamedParameter[] = [];
  const variables = ["@status int"];

  const places = passed.map((argument, index) => {
    const { mode } = argument;
    const type = argument.type as MssqlType;
    const actual = actuals.find(({ position }) => position === index + 1);
    if (actual) refuseCut(session, argument, catalogType(actual));
    const { special } = type.sentAs([]);
    const position = mode === "out" ? 0 : parameters.push(argument);
    if (mode === "in" && (type.table || special === undefined)) return `@p${position}`;
    if (!actual && mode !== "in") {
      throw new DatabaseError(
        `The procedure ${displayName(call.name)} does not exist, or has no parameter ${index + 1} to give "${argument.name}". ` +
          "A procedure with outputs cannot be called through a synonym or a linked server.",
        { kind: "undefined_object" },
      );
    }
    // EXEC takes no expressions, so a converted input needs a variable too.
    const declared = mode === "in" || !actual ? special : variableType(actual);
    variables.push(`@v${index} ${declared}${mode === "out" ? "" : ` = ${placeholder(position, type)}`}`);
    return mode === "in" ? `@v${index}` : `@v${index} output`;
  });

  const outputs = call.arguments
    .filter(({ mode }) => mode !== "in")
    .map(
      (argument) =>
        `${argument.mode === "return" ? "@status" : `@v${passed.indexOf(argument)}`} as ${quote(argument.name)}`,
    );
  const select = call.outputs ? `; select ${outputs.join(", ")}, 0 as ${MARKER}` : "";
  const text = `declare ${variables.join(", ")}; exec @status = ${sqlName(call.name)} ${places.join(", ")}${select}`;

  let next = 0;
  await session.query(text, parameters, {
    onResult(columns) {
      if (call.outputs && columns.at(-1)?.colName === MARKER)
        return readInto(call.outputs, columns.slice(0, -1));
      const resultSet = call.resultSets[next++];
      if (!resultSet && call.resultSets.length > 0)
        warn(
          `${displayName(call.name)} gave more result sets than are declared. They go by position, so declare each.`,
        );
      return resultSet && readInto(resultSet.sink, columns);
    },
  });
}
