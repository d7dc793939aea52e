import { type Fragment, sql } from "@exactsql/core";
import {
  type Dialect,
  type FunctionCall,
  type InsertParts,
  integers,
  type Name,
  quoteName,
  refuseTransactionControl,
  type TypedColumn,
  tokensOf,
} from "@exactsql/core/driver";
import { sessionChanges } from "./run/sql-text.js";
import { syntax } from "./run/syntax.js";
import * as mssql from "./types/catalogue.js";
import { codecOf, type MssqlType, typeOf } from "./types/type.js";

/** An RPC takes 2,100 parameters, and sp_executesql uses two of them. */
export const MAX_PARAMETERS = 2098;

/** Binds a bare `null`. No typed NULL converts to every other type, so it stands in the SQL as the keyword. */
const untypedNull = codecOf("null", integers(0, 0), {
  reader: () => undefined,
  sentAs: () => ({ name: "int" }),
}).opt();

export function quote(identifier: string): string {
  return `[${identifier.replaceAll("]", "]]")}]`;
}

export function sqlName(name: Name): string {
  return quoteName(name, { quote });
}

export function placeholder(position: number, type: MssqlType): string {
  if (type === typeOf(untypedNull)) return "null";
  return type.convert?.(`@p${position}`) ?? `@p${position}`;
}

function outputClause(returning: readonly TypedColumn[]): string {
  return ` output ${returning.map(({ name }) => `inserted.${quote(name)}`).join(", ")} `;
}

function insertReturning({ into, values, returning }: InsertParts): Fragment {
  return sql`${into}${sql.unsafe(outputClause(returning))}${values}`;
}

function callFunction({ name, inputs, returns }: FunctionCall): Fragment {
  const values = sql.join(inputs.map((input) => input.value));
  if (returns !== "value") return sql`select * from ${sql.unsafe(sqlName(name))}(${values})`;
  // T-SQL takes a scalar function without a schema for a built-in one.
  return sql`select ${sql.unsafe(`${name.length === 1 ? "[dbo]." : ""}${sqlName(name)}`)}(${values})`;
}

function refuse(keywords: string, _inTransaction: boolean, script?: string): string | undefined {
  // A bare BEGIN opens a block here, also with a semicolon after it.
  if (script !== undefined && /^begin ?;/.test(keywords)) return undefined;
  const refusal = refuseTransactionControl(keywords.replace(/^begin distributed /, "begin "));
  return refusal !== undefined && script !== undefined && nestsTransaction(script) ? undefined : refusal;
}

/** Transactions nest here, so a script may end one that it began, or go back to its savepoint. The server counts. */
function nestsTransaction(script: string): boolean {
  let previous = "";
  for (const { word } of tokensOf(script, syntax)) {
    if (/^(?:begin|save) (?:tran|transaction|distributed)$/.test(`${previous} ${word}`)) return true;
    previous = word;
  }
  return false;
}

export const dialect: Dialect<"mssql"> = {
  name: "mssql",
  syntax,
  capabilities: {
    isolationLevels: ["read uncommitted", "read committed", "repeatable read", "snapshot", "serializable"],
    readOnlyTransactions: false,
    concurrentCursors: false,
    cursorsNeedTransaction: false,
    pipelining: false,
    savepoints: true,
    procedures: true,
    reusablePlaceholders: true,
    maxParameters: MAX_PARAMETERS,
  },
  bareCodecs: {
    null: untypedNull,
    string: mssql.nvarchar,
    boolean: mssql.bit,
    int32: mssql.int,
    float: mssql.float,
    int64: mssql.bigint,
    decimal: mssql.decimal,
    bytes: mssql.varbinary,
    Instant: mssql.datetimeoffset.asInstant(),
    ZonedDateTime: mssql.datetimeoffset,
    PlainDate: mssql.date,
    PlainTime: mssql.time,
    PlainDateTime: mssql.datetime2,
  },
  placeholder,
  quote,
  refuse,
  sessionChanges,
  insertReturning,
  updateReturning: ({ update, where, returning }) =>
    sql`${update}${sql.unsafe(outputClause(returning))}${where}`,
  // Babelfish has no MERGE. These locks also hold the place of a row that is not there yet.
  upsertInSteps: { tableHint: "with (updlock, holdlock)" },
  callFunction,
};
