/** Conditions that find a written row again by its table's unique keys. */
import { type ColumnValue, type Parameter, quoteName, type WriteDetails } from "@exactsql/core/driver";
import { dialect, quote } from "../dialect.js";
import { generatedValue } from "./returning.js";
import type { Session, TextRow } from "./session.js";

interface Comparison {
  readonly sql: string;
  readonly parameters: readonly Parameter[];
}

/** Comparisons that are all to hold. */
export type Condition = readonly Comparison[];

/** The places of these columns in SHOW KEYS. */
const [COLUMN, PREFIX, INDEX_TYPE] = [4, 7, 10];

export const equalTo = (value: ColumnValue): Comparison => ({
  sql: `${quote(value.name)} = ?`,
  parameters: [value],
});

export const valueIn = (values: readonly ColumnValue[], column: string): ColumnValue | undefined =>
  values.find(({ name }) => name.toLowerCase() === column.toLowerCase());

/** For a key on a column's first characters. The LIKE is there so that the index is used. */
function startsLike(value: ColumnValue, length: number): Comparison {
  const [column, start] = [quote(value.name), `left(?, ${length})`];
  const escaped = `replace(replace(replace(${start}, '|', '||'), '%', '|%'), '_', '|_')`;
  return {
    sql: `(${column} = ? or ${column} like concat(${escaped}, '%') escape '|' and left(${column}, ${length}) = ${start})`,
    parameters: [value, value, value],
  };
}

/** For a row of SHOW COLUMNS. Most expressions would give another value the second time, and NULL meets no conflict. */
function hasDefault([name, , , , value, extra]: TextRow): Comparison | undefined {
  const column = quote(name ?? "");
  if (value === "curdate()") return { sql: `${column} = curdate()`, parameters: [] };
  if (typeof value !== "string" || /^\(|\w\(|`/.test(value) || /generated/i.test(extra ?? ""))
    return undefined;
  return { sql: `${column} = default(${column})`, parameters: [] };
}

/** A condition for each unique key whose offered values are known, in the order in which the server tries the keys. */
export async function keyConditions(
  session: Session,
  write: WriteDetails,
  insertId: bigint,
): Promise<Condition[]> {
  const table = quoteName(write.table, dialect);
  // MariaDB lists last the keys that are too long for the engine, which it keeps as hashes and tries first.
  const rank = (part: TextRow): number => (part[INDEX_TYPE] === "HASH" ? 0 : 1);
  const parts = (await session.rows(`show keys from ${table}`))
    .filter(([, isRepeatable]) => isRepeatable === "0")
    .sort((one, other) => rank(one) - rank(other));
  // A view shows no keys.
  if (parts.length === 0)
    return write.key.some(({ value }) => value === null) ? [] : [write.key.map(equalTo)];

  const isGiven = insertId === 0n && parts.every((part) => valueIn(write.values, part[COLUMN] ?? ""));
  const columns = isGiven ? [] : await session.rows(`show columns from ${table}`);
  const generated = insertId !== 0n && columns.find(([, , , , , extra]) => extra?.includes("auto_increment"));
  const reported = generated ? [{ name: generated[0] ?? "", ...generatedValue(generated[1], insertId) }] : [];
  const known = [...reported, ...write.values];
  function comparisonFor(part: TextRow): Comparison | undefined {
    const given = valueIn(known, part[COLUMN] ?? "");
    if (given?.value === null) return undefined;
    if (given) return part[PREFIX] ? startsLike(given, Number(part[PREFIX])) : equalTo(given);
    const column = columns.find(([name]) => name === part[COLUMN]);
    return column && hasDefault(column);
  }

  const keys = new Map<unknown, (Comparison | undefined)[]>();
  for (const part of parts) keys.set(part[2], [...(keys.get(part[2]) ?? []), comparisonFor(part)]);
  // A trigger may have changed an offered key, which then finds another row. That one has another generated value.
  return [...keys.values()]
    .filter((key): key is Comparison[] => !key.includes(undefined))
    .map((key) => [...key, ...reported.map(equalTo)]);
}
