import type { PreparedStatement, Result } from "@duckdb/node-bindings";
import { UsageError } from "@exactsql/core";
import { statementsOf } from "@exactsql/core/driver";
import { native } from "../internals.js";
import type { Session } from "./session.js";
import { explainedIn, syntax } from "./syntax.js";

/**
 * Runs a script, or one statement that DuckDB expands into several, as it does PIVOT. Each is prepared only once
 * those before it have run, since it may name what they create.
 */
export async function runScript(
  session: Session,
  text: string,
  inTransaction: boolean,
  execute: (prepared: PreparedStatement, isLast: boolean) => Promise<Result>,
): Promise<Result> {
  const { extracted_statements: statements, statement_count: count } = await native.extract_statements(
    session.handle,
    text,
  );
  let controlled = false;
  // DuckDB wraps the expansion of a write: in BEGIN and COMMIT, or inside a transaction in two SETs.
  const own = /pivot/i.test(text) ? [...statementsOf(text, syntax)].at(-1)?.text : undefined;
  const parts = own ? (await native.extract_statements(session.handle, own)).statement_count : 1;
  let last = count - 1;
  const runAt = (index: number): Promise<Result> =>
    session.using(native.prepare_extracted_statement(session.handle, statements, index), (prepared) => {
      const type = native.prepared_statement_type(prepared);
      controlled ||= type === native.StatementType.TRANSACTION;
      const wraps = type === native.StatementType.TRANSACTION || type === native.StatementType.SET;
      if (parts > 2 && index === count - parts && wraps) last--;
      if (type === native.StatementType.EXPLAIN)
        controlled ||= explainedIn(text).some((word) => word === "begin" || word === "start");
      // Core has read the text, but not what DuckDB expands it into, such as the files of IMPORT DATABASE.
      if (controlled && inTransaction)
        throw new UsageError("A script inside transact() cannot begin or end a transaction.");
      return execute(prepared, index === last);
    });
  // ROLLBACK succeeds only if the script has left a transaction open.
  const rolledBack = async (): Promise<boolean> =>
    controlled &&
    !inTransaction &&
    native.query(session.handle, "rollback").then(
      () => true,
      () => false,
    );
  let result: Result;
  try {
    for (let index = 0; index < last; index++) await runAt(index);
    result = await runAt(last);
    if (last < count - 1) await runAt(count - 1);
  } catch (error) {
    await rolledBack();
    throw error;
  }
  if (await rolledBack())
    throw new UsageError("The script left a transaction open, which was rolled back. Use db.transact().");
  return result;
}
