import { doubleQuote } from "@exactsql/core/driver";
import { readsSchema } from "./pragmas.js";
import type { Plan, Statements } from "./statements.js";

const NAMES_TABLES =
  /^(?:select|values|insert|replace|update|delete|create|alter|drop|explain|analyze|reindex)$/;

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
  try {
    for (const schema of ["main", ...(isReport ? attachedTo(statements) : [])])
      statements.rows(`select 1 from ${doubleQuote(schema)}.sqlite_schema limit 0`);
  } catch {
    // If the statement needs that lock too, it waits for it, and this is tried again.
  }
}
