import { encodeError, type LoadTarget, type Parameter } from "@exactsql/core/driver";
import { MAX_PARAMETERS, placeholder, quote, sqlName } from "../dialect.js";
import { defaultedColumns } from "../inspect/system-tables.js";
import type { Metadata } from "../internals.js";
import { familyOf } from "../types/fit.js";
import { nvarchar } from "../types/text.js";
import { type ColumnType, type MssqlType, typeOf, wireValue } from "../types/type.js";
import { Output } from "../wire/output.js";
import { declaration, MAX } from "../wire/wire-type.js";
import { DoesNotFit, type ValueWriter, valueWriter, writeTypeInfo } from "../wire/write.js";
import { columnTypeOf } from "./results.js";
import { tableColumns } from "./returning.js";
import type { Session } from "./session.js";

type Rows = readonly (readonly unknown[])[];

// COLMETADATA flags (MS-TDS 2.2.7.4).
const NULLABLE = 0x01;
const UPDATABLE = 0x0c;
const IDENTITY = 0x10;
const COLMETADATA = 0x81;
const ROW = 0xd1;
const DONE = Buffer.from("fd000000000000000000000000", "hex");
const MAX_VALUES_ROWS = 1000;

/** A column of the table, and the codec's type that fills it. */
interface Destination {
  readonly name: string;
  readonly type: MssqlType;
  readonly column: ColumnType;
  readonly flags: number;
  /** The type that the bulk protocol sends it as, if it can. */
  readonly wire: ColumnType | undefined;
}

/** The bulk protocol converts nothing: each value must come in its column's own type. */
function bulkType(
  type: MssqlType,
  column: ColumnType,
  flags: number,
  codepage: string | undefined,
): ColumnType | undefined {
  const sent = type.sentAs([]);
  // It would store an identity value that INSERT refuses.
  if (flags & IDENTITY || !(flags & UPDATABLE) || familyOf(sent) !== familyOf(column)) return undefined;
  if (column.name === "xml") return { name: "nvarchar", length: MAX };
  if (column.special === "hierarchyid") return sent;
  if (column.special !== undefined || /text|image/.test(column.name)) return undefined;
  // It would need the name of a collation other than the database's.
  return isCodePageText(column) && column.collation?.codepage !== codepage ? undefined : column;
}

function isCodePageText({ name }: ColumnType): boolean {
  return name === "char" || name === "varchar" || name === "text";
}

// A plan lasts for one load. Another session's DDL cannot make it stale, since the load's transaction locks the table.
const defaults = new WeakMap<LoadTarget, readonly string[] | undefined>();
const plans = new WeakMap<LoadTarget, readonly Destination[]>();

async function plan(session: Session, target: LoadTarget): Promise<readonly Destination[]> {
  const metadata = await tableColumns(session, target.table, target.columns);
  const destinations = target.columns.map(({ name, type: sqlType }, index): Destination => {
    const type = sqlType as MssqlType;
    const { flags } = metadata[index] as Metadata;
    const column = columnTypeOf(metadata[index] as Metadata);
    return { name, type, column, flags, wire: bulkType(type, column, flags, session.collation?.codepage) };
  });
  plans.set(target, destinations);
  return destinations;
}

/** The bulk message, or `undefined` if the rows hold something that only INSERT can store or rightly refuse. */
function encodeRows(destinations: readonly Destination[], rows: Rows, firstRow: number): Buffer | undefined {
  const out = new Output().byte(COLMETADATA).unsigned(destinations.length, 2);
  const writers: ValueWriter[] = [];
  for (const { name, flags, wire } of destinations) {
    if (!wire) return undefined;
    writeTypeInfo(out.unsigned(0, 4).unsigned(flags & (NULLABLE | UPDATABLE), 2), wire);
    out.name(name);
    writers.push(valueWriter(wire));
  }
  let rowNumber = firstRow;
  let index = 0;
  try {
    for (const row of rows) {
      out.byte(ROW);
      for (index = 0; index < writers.length; index++) {
        const { type, flags } = destinations[index] as Destination;
        if (row[index] === null && !(flags & NULLABLE)) return undefined;
        (writers[index] as ValueWriter)(out, wireValue(type, row[index]));
      }
      rowNumber++;
    }
  } catch (error) {
    if (error instanceof DoesNotFit) return undefined;
    const { name, type } = destinations[index] as Destination;
    throw encodeError(error, name, type.name, rowNumber);
  }
  return out.bytes(DONE).toBuffer();
}

/** Text is judged by its column's code page, and then sent as Unicode, which the database's code page cannot narrow. */
function parameterFor({ name, type, column }: Destination, value: unknown, rowNumber: number): Parameter {
  if (typeof value !== "string" || familyOf(type.sentAs([])) !== "text") return { type, value };
  try {
    if (isCodePageText(column)) valueWriter({ ...column, length: MAX })(new Output(), value);
  } catch (error) {
    throw encodeError(error, name, type.name, rowNumber);
  }
  return { type: typeOf(nvarchar), value };
}

async function insertRows(
  session: Session,
  table: string,
  destinations: readonly Destination[],
  rows: Rows,
  firstRow: number,
): Promise<number> {
  const into = `insert into ${table} (${destinations.map(({ name }) => quote(name)).join(", ")}) values `;
  const step = Math.min(MAX_VALUES_ROWS, Math.floor(MAX_PARAMETERS / destinations.length));
  let stored = 0;
  for (let start = 0; start < rows.length; start += step) {
    const parameters: (Parameter & { name: string })[] = [];
    const tuples = rows.slice(start, start + step).map((row, offset) => {
      const places = destinations.map((destination, index) => {
        const parameter = parameterFor(destination, row[index], firstRow + start + offset);
        return placeholder(
          parameters.push({ ...parameter, name: destination.name }),
          parameter.type as MssqlType,
        );
      });
      return `(${places.join(", ")})`;
    });
    stored += (await session.query(into + tuples.join(", "), parameters)).count ?? tuples.length;
  }
  return stored;
}

/**
 * Without KEEP_NULLS, a NULL gives way to its column's default. With it, no default is applied, perhaps not even to
 * the columns that the load leaves out. `undefined` means that the batch needs both, which only INSERT gives.
 */
async function nullOption(session: Session, target: LoadTarget, rows: Rows): Promise<string | undefined> {
  if (!rows.some((row) => row.includes(null))) return "";
  if (!defaults.has(target)) defaults.set(target, await defaultedColumns(session, target.table));
  const places = defaults
    .get(target)
    ?.map((column) => target.columns.findIndex(({ name }) => name.toLowerCase() === column.toLowerCase()));
  if (!places) return undefined;
  if (!places.includes(-1)) return ", keep_nulls";
  return rows.some((row) => places.some((place) => row[place] === null)) ? undefined : "";
}

/** Stores one batch by the bulk protocol, or by INSERT where that protocol would not act as INSERT does. */
export async function load(
  session: Session,
  target: LoadTarget,
  rows: Rows,
  firstRow: number,
  byInsert: boolean,
): Promise<number> {
  const destinations = plans.get(target) ?? (await plan(session, target));
  const table = sqlName(target.table);
  const body = byInsert ? undefined : encodeRows(destinations, rows, firstRow);
  const nulls = body && (await nullOption(session, target, rows));
  if (!body || nulls === undefined) return insertRows(session, table, destinations, rows, firstRow);
  const columns = destinations.map(
    ({ name, column, wire }) =>
      `${quote(name)} ${column.name === "xml" ? "xml" : declaration(wire as ColumnType)}`,
  );
  await session.query(
    `insert bulk ${table} (${columns.join(", ")}) with (check_constraints, fire_triggers${nulls})`,
  );
  return (await session.run({ kind: "bulk", body })).count ?? rows.length;
}
