import { doubleQuote } from "@exactsql/core/driver";
import { readsSchema } from "./pragmas.js";
import type { Plan, Statements } from "./statements.js";

const NAMES_TABLES =
  /^(?:select|values|insert|replace|update|delete|create|alter|drop|explain|analyze|reindex|begin|savepoint)$/;

export function attachedTo(statements: Statements): string[] {
  return statements.handle
    .rows("pragma database_list")
    .flatMap(([place, name]) => (Number(place) > 1 ? [String(name)] : []));
}

/**
 * A statement is prepared from the connection's copy of the schema, and only a query of each file renews that. After another
 * connection's migration, a valid statement could go on failing, or a pragma report on the old tables.
 */
export function renewSchemaFor(statements: Statements, { verb, text, isPrepared }: Plan): void {
  const isReport = verb === "pragma" && readsSchema(text);
  if (!isReport && (isPrepared || !NAMES_TABLES.test(verb))) return;
  if (verb === "select" && !/\b(?:from|in)\b/i.test(text)) return;
  // In a transaction, the lock on a file that the statement does not use would be held to its end.
  const withAttached = isReport || (statements.hasAttached && !statements.handle.inTransaction);
  try {
    for (const schema of ["main", ...(withAttached ? attachedTo(statements) : [])])
      statements.rows(`select 1 from ${doubleQuote(schema)}.sqlite_schema limit 0`);
  } catch (error) {
    // A statement that needs that lock too waits for it, and this is then tried again. A pragma would answer without it.
    if (isReport) throw error;
  }
}
