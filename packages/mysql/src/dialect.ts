import { type Fragment, sql, type Temporal } from "@exactsql/core";
import {
  type ConflictParts,
  type Dialect,
  refuseTransactionControl,
  type TypedColumn,
} from "@exactsql/core/driver";
import { effectsOf } from "./run/effects.js";
import { syntax } from "./run/syntax.js";
import { mysql } from "./types/catalogue.js";
import { timeOfDay } from "./types/temporal.js";
import { untyped } from "./types/text.js";
import { MAX_PARAMETERS } from "./wire/commands.js";

export const quote = (identifier: string): string => `\`${identifier.replaceAll("`", "``")}\``;

/** Marks a RETURNING of our own, which a connection replaces with a SELECT where its server has none. */
export const STORED_ROW = " /* stored row */ returning ";

/** The server quotes this in the error by which `doNothing` meets a conflict. */
export const DO_NOTHING = "exactsql: do nothing";

const storedRow = (columns: readonly TypedColumn[]): Fragment =>
  sql.unsafe(STORED_ROW + columns.map(({ name }) => quote(name)).join(", "));

/**
 * For `doNothing`, a conflict overflows on purpose, which undoes that statement alone, and the connection counts 0.
 * INSERT IGNORE would hide other losses. `a = a` counts as an insert does, and fires the update's triggers. A plain
 * INSERT takes a shared lock on the duplicate, so that two transactions which go on to update it would deadlock.
 */
function onConflict({ target, set }: ConflictParts): Fragment {
  const first = quote(target[0] as string);
  const assignments =
    set?.((column) => `values(${quote(column)})`) ??
    sql.unsafe(`${first} = if(~0 + length(concat('${DO_NOTHING}', rand())), ${first}, ${first})`);
  return sql`on duplicate key update ${assignments}`;
}

const IMPLICIT_COMMIT =
  /^(?:create(?!(?: or replace)? temporary)|drop(?! temporary| prepare)|alter|rename|truncate|grant|revoke|lock|flush|reset|install|uninstall|optimize|repair|check|analyze(?: \w+)? tables?|set password|cache index|load index)\b/;

function refuse(keywords: string, inTransaction: boolean): string | undefined {
  if (inTransaction && IMPLICIT_COMMIT.test(keywords)) {
    return "MySQL commits the open transaction before a statement like this one, so it cannot be part of one. Run it with run(db).";
  }
  return refuseTransactionControl(keywords);
}

export const dialect: Dialect<"mysql"> = {
  name: "mysql",
  syntax,
  capabilities: {
    isolationLevels: ["read uncommitted", "read committed", "repeatable read", "serializable"],
    readOnlyTransactions: true,
    concurrentCursors: false,
    cursorsNeedTransaction: false,
    pipelining: true,
    savepoints: true,
    procedures: true,
    reusablePlaceholders: false,
    maxParameters: MAX_PARAMETERS,
  },
  bareCodecs: {
    null: untyped,
    string: untyped,
    boolean: mysql.boolean,
    int32: mysql.int,
    int64: mysql.bigint,
    float: mysql.double,
    decimal: mysql.decimal,
    bytes: mysql.longblob,
    Instant: mysql.timestamp,
    ZonedDateTime: mysql.timestamp.transform(
      (instant) => instant.toZonedDateTimeISO("UTC"),
      (zoned: Temporal.ZonedDateTime) => zoned.toInstant(),
    ),
    PlainDate: mysql.date,
    PlainTime: timeOfDay,
    PlainDateTime: mysql.datetime,
    Duration: mysql.time,
  },
  // As many rows as one INSERT holds. Larger batches are no faster, and outlive the young generation of the heap.
  loadBatchSize: 1000,
  placeholder: () => "?",
  quote,
  refuse,
  sessionChanges: ({ text }) => effectsOf(text).leftovers,
  insertReturning: ({ into, values, returning }) => sql`${into} ${values}${storedRow(returning)}`,
  updateReturning: ({ update, where, returning }) => sql`${update} ${where}${storedRow(returning)}`,
  onConflict,
};
