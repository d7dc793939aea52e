import { doubleQuote } from "@exactsql/core/driver";
import { readsSchema } from "./pragmas.js";
import { scan, tableAt } from "./sql-text.js";
import type { Plan, Statements } from "./statements.js";

const NAMES_TABLES =
  /^(?:select|values|insert|replace|update|delete|create|alter|drop|explain|analyze|reindex|begin|savepoint)$/;

export function attachedTo(statements: Statements): string[] {
  return statements.handle
    .rows("pragma database_list")
    .flatMap(([place, name]) => (Number(place) > 1 ? [String(name)] : []));
}

function renew(statements: Statements, schemas: readonly string[]): void {
  for (const schema of schemas) statements.rows(`select 1 from ${doubleQuote(schema)}.sqlite_schema limit 0`);
}

function succeeds(work: () => unknown): boolean {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

/**
 * A statement is prepared from the connection's copy of the schema, and only a query of each file renews that. After another
 * connection's migration, a valid statement could go on failing, reach a table that is now hidden, or report on the old tables.
 */
export function renewSchemaFor(statements: Statements, plan: Plan): void {
  const { verb, text } = plan;
  if (verb === "pragma") {
    const { schema, name } = tableAt(scan(text).tokens, 1);
    // It would answer without the lock, so a failure counts.
    if (readsSchema(name))
      renew(statements, schema === null ? ["main", ...attachedTo(statements)] : [schema]);
    return;
  }
  if (plan.isPrepared || !NAMES_TABLES.test(verb)) return;
  if (verb === "select" && !/\b(?:from|in)\b/i.test(text)) return;
  // A failure is passed over: a statement that needs that lock too waits for it, and this is then tried again.
  const tryRenew = (schemas: readonly string[]): boolean => succeeds(() => renew(statements, schemas));
  if (!tryRenew(["main"]) || !statements.hasAttached) return;
  const attached = attachedTo(statements);
  // A file that the statement does not use may be locked, and in a transaction our own lock on it would be held to the end.
  // The last file hides no table, and nothing is renewed within a script's own transaction.
  const begins = verb === "begin" || verb === "savepoint";
  if (!statements.handle.inTransaction) tryRenew(begins ? attached : attached.slice(0, -1));
  if (!succeeds(() => plan.prepared)) tryRenew(attached);
}
