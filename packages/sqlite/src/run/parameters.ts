import { encodeError, type Parameter, ValueError, warn } from "@exactsql/core/driver";
import type { Values } from "../connect/library.js";
import { columnsOf, findColumn, type TableColumn } from "../inspect/system-tables.js";
import type { SqliteType, Stored } from "../types/type.js";
import { strayPlaceholder } from "./sql-text.js";
import type { Plan, Statements } from "./statements.js";

/** Parameters of more bytes than this are not left bound to a cached statement. */
const HEAVY = 2 ** 16;

const JSON_AS_STRING =
  "A sqlite.json parameter goes into a JSON function as a string, and not as a document. Wrap it in json(), or use sqlite.jsonb.";

/** A base value as the driver takes it. It throws a `ValueError` if it would not be stored as it is. */
export function toStored(
  type: SqliteType,
  value: unknown,
  column: TableColumn | undefined,
  writesNul: boolean,
): Stored | null {
  if (value === null) return null;
  const risk = column && type.risk;
  if (column && risk?.affinities.includes(column.affinity) && !risk.survives(value, column.affinity))
    throw new ValueError(`the ${column.type} column ${JSON.stringify(column.name)} would ${risk.effect}`);
  const stored = type.write(value);
  if (!writesNul && typeof stored === "string" && stored.includes("\0"))
    throw new ValueError(
      "the text holds a NUL character, where this SQLite library would cut it short. Store it as bytes.",
    );
  return stored;
}

/** The values to bind. A table's columns are looked up only for a value that some column would change. */
export function bindAll(
  statements: Statements,
  { placeholders, targets, jsonValues }: Plan,
  parameters: readonly Parameter[],
): Values {
  if (placeholders !== parameters.length) throw strayPlaceholder();
  for (const index of jsonValues)
    if (parameters[index]?.type.name === "json" && parameters[index].value !== null) warn(JSON_AS_STRING);
  let columns: TableColumn[] | undefined;
  return parameters.map(({ type, value, key }, index) => {
    const { risk } = type as SqliteType;
    const target = value === null ? undefined : targets?.columns.get(index);
    let column: TableColumn | undefined;
    if (
      targets &&
      target !== undefined &&
      risk?.affinities.some((affinity) => !risk.survives(value, affinity))
    ) {
      columns ??= columnsOf(statements, targets.table);
      column = findColumn(columns, target);
    }
    try {
      return toStored(type as SqliteType, value, column, statements.handle.writesNul);
    } catch (error) {
      throw encodeError(error, key === undefined ? `#${index + 1}` : String(key), type.name);
    }
  });
}

export function isHeavy(parameters: readonly Parameter[]): boolean {
  let bytes = 0;
  for (const { value } of parameters)
    if (typeof value === "string" || value instanceof Uint8Array) bytes += value.length;
  return bytes > HEAVY;
}
