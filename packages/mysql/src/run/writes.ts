/** `updateIn` and `onConflict`, for which these servers have neither the counts nor the RETURNING of standard SQL. */
import { DatabaseError, UsageError } from "@exactsql/core";
import { definitionOf, quoteName, type Statement, type WriteDetails } from "@exactsql/core/driver";
import { DO_NOTHING, dialect, quote } from "../dialect.js";
import { untyped } from "../types/text.js";
import type { Outcome, RowHandler } from "../wire/responses.js";
import { type Condition, equalTo, keyConditions, valueIn } from "./keys.js";
import { encodeParameters } from "./parameters.js";
import { rowsInto } from "./results.js";
import type { Runner } from "./runner.js";
import type { Session } from "./session.js";

/** A read without the lock would show the transaction's snapshot of a row that the write found and left unchanged. */
function selectLocked(
  session: Session,
  { table }: WriteDetails,
  list: string,
  condition: Condition,
  onResult: Parameters<Session["execute"]>[2],
): Promise<Outcome> {
  const where = condition.map(({ sql }) => sql).join(" and ");
  return session.execute(
    `select ${list} from ${quoteName(table, dialect)} where ${where} for update`,
    encodeParameters(condition.flatMap(({ parameters }) => parameters)),
    onResult,
  );
}

/** Gives the sink the row under the first of the conditions that finds any. */
async function readBack(
  session: Session,
  { sink }: Statement,
  write: WriteDetails,
  conditions: readonly Condition[],
): Promise<void> {
  const list = write.returning.map(({ name }) => quote(name)).join(", ");
  let onRow: RowHandler | undefined;
  for (const condition of conditions) {
    const { rowCount } = await selectLocked(session, write, list, condition, (columns) => {
      onRow ??= sink && rowsInto(sink, columns, true);
      return onRow;
    });
    if (rowCount === 1) return;
    if (rowCount > 1) break;
  }
  throw new UsageError(
    "The server has no RETURNING for this statement, and the row cannot be found again by its key, so it was not kept. " +
      "The table has no key whose values are known, or a column rounds the key, or a trigger changes it.",
  );
}

function runCounted(runner: Runner, statement: Statement, write: WriteDetails): Promise<Outcome> {
  const { parameters, unprepared } = statement;
  const text = write.countedText;
  return runner.run({ text, parameters, unprepared, expects: "count", sink: undefined, insert: undefined });
}

/** SQL that gives a column's value as text, and SQL that makes the very same value of that text. */
function throughText(column: string, type: string): readonly [string, string] {
  if (/^\w*(?:binary|blob)/.test(type)) return [`hex(${column})`, "unhex(?)"];
  // A number would be compared with text as a double.
  if (/^(?:\w*int|decimal|bit)\b/.test(type))
    return [`cast(${column} + 0 as char)`, "cast(? as decimal(65, 30))"];
  // As text, a float has only six digits.
  return [`cast(${column}${type.startsWith("float") ? " + 0e0" : ""} as char)`, "?"];
}

/** The row is locked and its primary key noted first, since the update may change what `where` found it by. */
async function updateThenSelect(runner: Runner, statement: Statement, write: WriteDetails): Promise<number> {
  const { session } = runner;
  const columns = await session.rows(`show columns from ${quoteName(write.table, dialect)}`);
  const primary = columns
    .filter(([, , , key]) => key === "PRI")
    .map(([name, type]) => ({ name: name ?? "", sql: throughText(quote(name ?? ""), type ?? "") }));
  const list = primary.map(({ sql }) => sql[0]).join(", ") || "1";
  let texts: string[] = [];
  const { rowCount } = await selectLocked(session, write, list, write.key.map(equalTo), () => (reader) => {
    // A binary row starts with a zero byte and a bitmap of its NULLs.
    reader.take(1 + ((primary.length + 9) >> 3));
    texts = primary.map(() => reader.text());
  });
  if (rowCount !== 1) return rowCount;

  const updated = await runCounted(runner, statement, write);
  // READ COMMITTED lets another row come to match meanwhile.
  if (updated.rowCount > 1) return updated.rowCount;
  const { type } = definitionOf(untyped);
  const byPrimary = primary.map(({ name, sql }, index) => {
    const changed = valueIn(write.values, name);
    if (changed) return equalTo(changed);
    return { sql: `${quote(name)} = ${sql[1]}`, parameters: [{ type, value: texts[index] }] };
  });
  const byWhere = write.key.map((old) => {
    const parameter = valueIn(write.values, old.name) ?? old;
    return { sql: `${quote(old.name)} <=> ?`, parameters: [parameter] };
  });
  await readBack(session, statement, write, [primary.length > 0 ? byPrimary : byWhere]);
  return 1;
}

/**
 * The server takes the first key that conflicts, in the order of SHOW KEYS, whatever the target. So no other row has
 * the offered values under an earlier key, and the first key that finds a row finds the one that was written.
 */
async function upsertThenSelect(runner: Runner, statement: Statement, write: WriteDetails): Promise<void> {
  const { session } = runner;
  const { insertId } = await runCounted(runner, statement, write);
  await readBack(session, statement, write, await keyConditions(session, write, insertId));
}

/**
 * Whether it takes several statements, for which the caller provides a transaction. MariaDB has RETURNING for
 * `doUpdate`, but where that changes nothing, it gives an ON UPDATE timestamp that was never stored.
 */
export function readsBack({ kind, returning }: WriteDetails, session: Session): boolean {
  return returning.length > 0 && (kind !== "doNothing" || !session.channel.isMariaDb);
}

export async function runWrite(runner: Runner, statement: Statement, write: WriteDetails): Promise<number> {
  if (write.kind === "update") return updateThenSelect(runner, statement, write);
  try {
    await (readsBack(write, runner.session)
      ? upsertThenSelect(runner, statement, write)
      : runner.run(statement));
    // The server counts 2 for a row that it changed.
    return 1;
  } catch (error) {
    const isConflict = error instanceof DatabaseError && error.reason.includes(DO_NOTHING);
    if (isConflict && write.kind === "doNothing") return 0;
    throw error;
  }
}
