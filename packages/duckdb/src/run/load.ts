import type { DuckDBType } from "@duckdb/node-api";
import type { Appender, DataChunk } from "@duckdb/node-bindings";
import { doubleQuote, type LoadTarget, quoteName } from "@exactsql/core/driver";
import { dialect } from "../dialect.js";
import { native } from "../internals.js";
import { folded, refuseLossyCast } from "../types/fit.js";
import { castName, type DuckType, logicalTypeOf, writeVector } from "../types/type.js";
import { columnsOf, type DuckColumn, typeFrom } from "./results.js";
import { typeToLoad } from "./scales.js";
import type { Session } from "./session.js";

const STAGING_TABLE = "exactsql_staging";

interface Column {
  readonly name: string;
  readonly type: DuckType;
  readonly values: readonly unknown[];
  readonly sent: DuckDBType;
}

/** An appender and its chunk. Only the garbage collector can free them, late, so the batches of a load share them. */
interface Route {
  readonly direct: boolean;
  readonly appender: Appender;
  readonly chunk: DataChunk;
}

/**
 * What is kept from one batch of a load to the next. It is stale once the table or the search path changes. The
 * transaction's snapshot hides what others change, and any statement of its own that could do so calls `finish`.
 */
interface Load {
  /** The table's columns, in order. */
  readonly layout: readonly DuckColumn[];
  /** By the types that are sent, which differ between batches for a decimal without a size. */
  readonly routes: Map<string, Route>;
}

/** Runs the bulk loads of one connection. */
export class Loader {
  readonly #session: Session;
  readonly #loads = new Map<LoadTarget, Load>();

  constructor(session: Session) {
    this.#session = session;
  }

  async load(target: LoadTarget, rows: readonly (readonly unknown[])[]): Promise<number> {
    const session = this.#session;
    const table = quoteName(target.table, dialect);
    const load = this.#loads.get(target) ?? {
      layout: (await session.prepare(`select * from ${table}`, columnsOf)) ?? [],
      routes: new Map<string, Route>(),
    };
    this.#loads.set(target, load);

    const places = new Map(load.layout.map(({ name, type }) => [folded(name), type]));
    const columns = target.columns.map(({ name, type: given }, index): Column => {
      const [values, place] = [rows.map((row) => row[index]), places.get(folded(name))];
      if (place) refuseLossyCast(given as DuckType, place);
      const type = place ? typeToLoad(name, given as DuckType, values, place) : (given as DuckType);
      return { name, type, values, sent: type.sentAs(values) };
    });
    const byName = new Map(columns.map((column) => [folded(column.name), column]));
    const ordered = load.layout.flatMap((stored) => byName.get(folded(stored.name)) ?? []);
    const definitions = columns.map(({ sent }, index) => `c${index} ${castName(sent)}`).join(", ");
    let route = load.routes.get(definitions);
    const whole = ordered.length === load.layout.length && ordered.length === columns.length;
    if (!route && whole && !columns.some(({ type }) => type.wrap)) {
      const appender = directAppender(session, target, ordered);
      route = appender && routeOf(true, appender, ordered);
    }
    // The appender takes every column as it is. Defaults, generated columns and casts need an INSERT.
    if (!route?.direct) await session.query(`create temporary table ${STAGING_TABLE} (${definitions})`);
    route ??= routeOf(
      false,
      native.appender_create_ext(session.handle, "temp", "main", STAGING_TABLE),
      columns,
    );
    load.routes.set(definitions, route);
    append(route, route.direct ? ordered : columns, rows.length);
    if (!route.direct) await session.query(moveStaged(table, columns));
    return rows.length;
  }

  /** Called when the transaction ends, and before a statement that may change more than rows. */
  finish(): void {
    const routes = [...this.#loads.values()].flatMap((load) => [...load.routes.values()]);
    this.#loads.clear();
    for (const { appender } of routes) native.appender_close_sync(appender);
  }
}

function routeOf(direct: boolean, appender: Appender, columns: readonly Column[]): Route {
  return {
    direct,
    appender,
    chunk: native.create_data_chunk(columns.map(({ sent }) => logicalTypeOf(sent))),
  };
}

/** An appender on the table itself, if its columns are of the very types that are sent. */
function directAppender(
  session: Session,
  { table }: LoadTarget,
  columns: readonly Column[],
): Appender | undefined {
  // An empty schema or catalogue means the search path.
  const [name = "", schema = "", catalogue = ""] = table.map((part) => part.text).reverse();
  let appender: Appender;
  try {
    appender = native.appender_create_ext(session.handle, catalogue, schema, name);
  } catch {
    return undefined; // INSERT knows more kinds of name and table, and otherwise says what is wrong.
  }
  const fits = ({ sent }: Column, index: number): boolean =>
    castName(typeFrom(native.appender_column_type(appender, index))) === castName(sent);
  if (native.appender_column_count(appender) === columns.length && columns.every(fits)) return appender;
  native.appender_close_sync(appender);
  return undefined;
}

/** After a failure the transaction rolls back, which drops the staging table too. */
function moveStaged(table: string, columns: readonly Column[]): string {
  const names = columns.map(({ name }) => doubleQuote(name));
  const values = columns.map(({ type }, index) => type.wrap?.(`c${index}`) ?? `c${index}`);
  const staged = `temp.main.${STAGING_TABLE}`;
  return `insert into ${table} (${names.join(", ")}) select ${values.join(", ")} from ${staged}; drop table ${staged}`;
}

function append({ appender, chunk }: Route, columns: readonly Column[], count: number): void {
  const capacity = native.vector_size();
  try {
    for (let start = 0; start < count; start += capacity) {
      native.data_chunk_reset(chunk);
      native.data_chunk_set_size(chunk, Math.min(capacity, count - start));
      columns.forEach(({ type, values, sent }, index) => {
        writeVector(
          type,
          native.data_chunk_get_vector(chunk, index),
          values.slice(start, start + capacity),
          sent,
        );
      });
      native.append_data_chunk(appender, chunk);
    }
    native.appender_flush_sync(appender);
  } finally {
    // Rows that an appender still holds would outlive a rollback, and be stored when it closes.
    native.appender_clear(appender);
  }
}
