import type { PreparedStatement, Result } from "@duckdb/node-bindings";
import { UsageError } from "@exactsql/core";
import { statementsOf } from "@exactsql/core/driver";
import { native } from "../internals.js";
import type { Session } from "./session.js";
import type { Snapshot } from "./snapshot.js";
import { explainedIn, syntax } from "./syntax.js";

const Type = native.StatementType;
const begins = (word: string): boolean => word === "begin" || word === "start";

/**
 * Runs a script, or one statement that DuckDB expands into several, as it does PIVOT. Each is prepared only once
 * those before it have run, since it may name what they create. There is no `snapshot` inside core's transaction.
 */
export async function runScript(
  session: Session,
  text: string,
  snapshot: Snapshot | undefined,
  execute: (prepared: PreparedStatement, isLast: boolean) => Promise<Result>,
): Promise<Result> {
  const { extracted_statements: statements, statement_count: count } = await native.extract_statements(
    session.handle,
    text,
  );
  /** Whether the script has begun a transaction and not ended it. A BEGIN or COMMIT out of turn fails it. */
  let hasOwn = false;
  let mayBeOpen = false;
  // DuckDB wraps the expansion of a write: in BEGIN and COMMIT, or inside a transaction in two SETs.
  const own = /pivot/i.test(text) ? [...statementsOf(text, syntax)].at(-1)?.text : undefined;
  const parts = own ? (await native.extract_statements(session.handle, own)).statement_count : 1;
  let last = count - 1;
  function run(prepared: PreparedStatement, index: number): Promise<Result> {
    const type = native.prepared_statement_type(prepared);
    const wraps = type === Type.TRANSACTION || type === Type.SET;
    if (parts > 2 && index === count - parts && wraps) last--;
    const controls = type === Type.TRANSACTION || (type === Type.EXPLAIN && explainedIn(text).some(begins));
    // Core has read the text, but not what DuckDB expands it into, such as the files of IMPORT DATABASE.
    if (controls && !snapshot)
      throw new UsageError("A script inside transact() cannot begin or end a transaction.");
    if (controls) hasOwn = type === Type.EXPLAIN || !hasOwn;
    mayBeOpen ||= controls;
    return execute(prepared, index === last);
  }
  function runAt(index: number): Promise<Result> {
    const prepare = (): Promise<PreparedStatement> =>
      native.prepare_extracted_statement(session.handle, statements, index);
    const work = (prepared: PreparedStatement): Promise<Result> => run(prepared, index);
    return snapshot && !hasOwn ? snapshot.around(text, prepare, work) : session.using(prepare(), work);
  }
  // ROLLBACK succeeds only if the script has left a transaction open.
  const rolledBack = async (): Promise<boolean> =>
    mayBeOpen &&
    !snapshot?.isOpen &&
    session.uninterrupted("rollback").then(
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
