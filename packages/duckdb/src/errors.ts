import { DatabaseError, type DatabaseErrorKind, ExactSqlError } from "@exactsql/core";
import { messageOf } from "@exactsql/core/driver";

/** DuckDB has no error codes, so kinds come from `type: message`. The first match wins. */
const KINDS: readonly (readonly [RegExp, DatabaseErrorKind])[] = [
  [/^(?:TransactionContext|Transaction)\b.*(?:conflict|another transaction has)/is, "serialization_failure"],
  [
    /^(?:Constraint|TransactionContext): (?:Failed to \w+: )?(?:duplicate key|PRIMARY KEY or UNIQUE)/i,
    "unique_violation",
  ],
  [/^Constraint: Violates foreign key/, "foreign_key_violation"],
  [/^Constraint: NOT NULL/, "not_null_violation"],
  [/^Constraint: CHECK/, "check_violation"],
  [/^(?:Conversion|Out of Range|Divide by Zero|Decimal):/, "invalid_data"],
  [/^(?:Parser|Syntax):/, "syntax_error"],
  [/^(?:Catalog|Binder):.*(?:does not exist|not found|does not have a column)/s, "undefined_object"],
  [/^(?:TransactionContext|Invalid Input): Cannot .*read-only mode/, "read_only"],
  [/^Permission:/, "permission_denied"],
  [/^INTERRUPT:/i, "cancelled"],
  [/^(?:FATAL|Connection):/, "connection_lost"],
];

/** With `errors_as_json` an error is a JSON object, sometimes after a prefix. Some come as `Type Error: message`. */
function fieldsOf(message: string): Record<string, string | undefined> {
  try {
    return JSON.parse(message.slice(message.indexOf('{"exception_type"')));
  } catch {
    const [, type = "", rest = message] = /^([\w ]+) Error: (.*)$/s.exec(message) ?? [];
    return { exception_type: type, exception_message: rest };
  }
}

/** The parser counts code points, and every later stage counts bytes. */
function positionIn(sql: string, type: string, offset: number): number {
  return type === "Parser"
    ? [...sql].slice(0, offset).join("").length
    : Buffer.from(sql).subarray(0, offset).toString().length;
}

/** The driver's error as a `DatabaseError`. Given the SQL that the user wrote, it points at the fault. */
export function translate(error: unknown, sql?: string): Error {
  if (error instanceof ExactSqlError) return error;
  const vendor = fieldsOf(messageOf(error));
  const { exception_type: type = "", exception_message: message = messageOf(error), position } = vendor;
  const [, table, column] =
    /^NOT NULL constraint failed: (.*)\.([^.]*)$/.exec(message) ??
    /^CHECK constraint failed on table (.*?) with/.exec(message) ??
    [];
  return new DatabaseError(message, {
    kind: KINDS.find(([pattern]) => pattern.test(`${type}: ${message}`))?.[1] ?? "other",
    position:
      sql !== undefined && position !== undefined ? positionIn(sql, type, Number(position)) : undefined,
    table,
    column,
    vendor,
    cause: error,
  });
}
