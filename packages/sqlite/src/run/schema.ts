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

/** Call after ATTACH. Some builds would sync that file's WAL only at checkpoints. A transaction cannot change the level. */
export function syncLikeMain(statements: Statements): void {
  const { handle } = statements;
  const schema = attachedTo(statements).at(-1);
  if (schema === undefined || handle.inTransaction) return;
  handle.exec(
    `pragma ${doubleQuote(schema)}.synchronous = ${handle.rows("pragma main.synchronous")[0]?.[0]}`,
  );
}

function renew(statements: Statements, schemas: readonly string[]): void {
  for (const schema of schemas) statements.rows(`select 1 from ${doubleQuote(schema)}.sqlite_schema limit 0`);
}

/** A failure is passed over: a statement that needs that lock too waits for it, and this is then tried again. */
function tryRenew(statements: Statements, schemas: readonly string[]): void {
  for (const schema of schemas) {
    try {
      renew(statements, [schema]);
    } catch {}
  }
}

/** Call as a transaction begins. Later, the lock on a file that it does not use would be held to its end. Gives their names. */
export function renewAttached(statements: Statements): string[] {
  const attached = statements.hasAttached ? attachedTo(statements) : [];
  tryRenew(statements, attached);
  return attached;
}

/**
 * A statement is prepared from the connection's copy of the schema, and only a query of each file renews that. After another
 * connection's migration, a valid statement could go on failing, reach a table that is now hidden, or report on the old tables.
 */
export function renewSchemaFor(statements: Statements, { verb, text, isPrepared }: Plan): void {
  if (verb === "pragma") {
    const { schema, name } = tableAt(scan(text).tokens, 1);
    // It would answer without the lock, so a failure counts.
    if (readsSchema(name))
      renew(statements, schema === null ? ["main", ...attachedTo(statements)] : [schema]);
    return;
  }
  if (isPrepared || !NAMES_TABLES.test(verb)) return;
  if (verb === "select" && !/\b(?:from|in)\b/i.test(text)) return;
  tryRenew(statements, ["main"]);
  if (!statements.handle.inTransaction) renewAttached(statements);
}
