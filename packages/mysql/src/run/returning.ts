import { UsageError } from "@exactsql/core";
import { definitionOf, displayName, type Parameter, quoteName, type Statement } from "@exactsql/core/driver";
import { dialect, quote, STORED_ROW } from "../dialect.js";
import { mysql } from "../types/catalogue.js";
import { encodeParameters } from "./parameters.js";
import { rowsInto } from "./results.js";
import type { Runner } from "./runner.js";
import type { Session } from "./session.js";

type Insert = NonNullable<Statement["insert"]>;

/** The columns that tell the new row from all others, and their values once the generated key is known. */
type Key = readonly { readonly column: string; value(insertId: bigint): Parameter }[];

/** The server reports an AUTO_INCREMENT value as 64 bits and no sign. */
export function generatedValue(columnType: string | null | undefined, insertId: bigint): Parameter {
  return columnType?.includes("unsigned")
    ? { type: definitionOf(mysql.bigintUnsigned).type, value: insertId }
    : { type: definitionOf(mysql.bigint).type, value: BigInt.asIntN(64, insertId) };
}

/** Asked each time, since nothing would show that the table has changed. */
async function findKey(session: Session, insert: Insert, parameters: readonly Parameter[]): Promise<Key> {
  const listed = await session.rows(`show columns from ${quoteName(insert.table, dialect)}`);
  const columns = listed.map(([name, type, , key, , extra]) => {
    const column = name ?? "";
    const given =
      parameters[insert.columns.findIndex((other) => other.toLowerCase() === column.toLowerCase())];
    const generated = (insertId: bigint): Parameter => generatedValue(type, insertId);
    const isGenerated = extra?.includes("auto_increment");
    const value = isGenerated ? generated : given && given.value !== null ? () => given : undefined;
    return { column, key, value, isGenerated };
  });
  const candidates = [
    columns.filter(({ key }) => key === "PRI"),
    ...columns.filter(({ key }) => key === "UNI").map((column) => [column]),
  ];
  const key = candidates.find((parts) => parts.length > 0 && parts.every(({ value }) => value));
  // A trigger may have changed a given key, which then finds an older row. That one has another generated value.
  if (key) return [...new Set([...key, ...columns.filter(({ isGenerated }) => isGenerated)])] as Key;
  throw new UsageError(
    `MySQL has no RETURNING, so the stored row is read back by its key. Nothing was inserted, because ${displayName(insert.table)} ` +
      "has no primary key or unique column whose values are all given or AUTO_INCREMENT.",
  );
}

/** `insertInto(...).returning(...)` on a server without RETURNING. The caller provides the transaction. */
export async function insertThenSelect(
  runner: Runner,
  statement: Statement,
  insert: Insert,
): Promise<number> {
  const { session } = runner;
  const { text, parameters, sink, unprepared } = statement;
  const key = await findKey(session, insert, parameters);
  const list = insert.returning.map(({ name }) => quote(name)).join(", ");
  const plainInsert = text.slice(0, -(STORED_ROW + list).length);
  const { insertId, rowCount } = await runner.run({
    text: plainInsert,
    parameters,
    unprepared,
    expects: "count",
    sink: undefined,
    insert: undefined,
  });
  const where = key.map(({ column }) => `${quote(column)} = ?`).join(" and ");
  // The snapshot may still hold a deleted row with this key. FOR UPDATE would need a privilege that inserting does not.
  const found = await session.execute(
    `select ${list} from ${quoteName(insert.table, dialect)} where ${where} lock in share mode`,
    encodeParameters(key.map(({ value }) => value(insertId))),
    (columns) => sink && rowsInto(sink, columns, true),
  );
  if (found.rowCount === 1) return rowCount;
  throw new UsageError(
    "The inserted row is not found under the key that was given, so it was not kept. The column rounds the key, or a trigger changes it.",
  );
}
