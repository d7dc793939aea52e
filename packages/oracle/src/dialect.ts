import { sql } from "@exactsql/core";
import { type Dialect, quoteName, refuseTransactionControl } from "@exactsql/core/driver";
import { sessionChanges } from "./run/leftovers.js";
import { kindOf } from "./run/sql-text.js";
import { syntax } from "./run/syntax.js";
import { oracle } from "./types/catalogue.js";
import { naming } from "./types/names.js";
import { DIALECT, type OracleType } from "./types/type.js";

export function refuse(keywords: string, inTransaction: boolean): string | undefined {
  if (inTransaction && kindOf(keywords) === "ddl") {
    return "Oracle commits before and after DDL, so it cannot be part of a transaction. Run it with run(db).";
  }
  if (keywords.startsWith("set transaction")) return "Give isolation and readOnly as options of transact().";
  // BEGIN starts a block here, and never a transaction.
  return keywords.startsWith("begin") ? undefined : refuseTransactionControl(keywords);
}

export const dialect: Dialect<"oracle"> = {
  name: DIALECT,
  syntax,
  capabilities: {
    isolationLevels: ["read committed", "serializable"],
    readOnlyTransactions: true,
    concurrentCursors: true,
    cursorsNeedTransaction: false,
    pipelining: false,
    savepoints: true,
    procedures: true,
    reusablePlaceholders: false,
    maxParameters: 65_535,
  },
  bareCodecs: {
    null: oracle.varchar2,
    string: oracle.varchar2,
    boolean: oracle.boolean,
    int32: oracle.float,
    // As a BINARY_DOUBLE, 0.1 would reach a NUMBER column as 0.10000000000000001.
    float: oracle.float,
    int64: oracle.integer,
    decimal: oracle.number,
    bytes: oracle.raw,
    Instant: oracle.timestampWithLocalTimeZone,
    ZonedDateTime: oracle.timestampWithTimeZone,
    PlainDate: oracle.date.asPlainDate(),
    PlainDateTime: oracle.timestamp,
    Duration: oracle.intervalDayToSecond,
  },
  dummyTable: "dual",
  ...naming,
  refuse,
  sessionChanges: ({ text }) => sessionChanges(text),
  // MERGE has no RETURNING before 23ai, and fails when two sessions insert one key.
  upsertInSteps: {},
  placeholder: (position, type) => (type as OracleType).convert?.(`:${position}`) ?? `:${position}`,
  callFunction({ name, inputs, returns }) {
    const call = sql`${sql.unsafe(quoteName(name, naming))}(${sql.join(inputs.map((input) => input.value))})`;
    return returns === "value" ? sql`select ${call} from dual` : sql`select * from table(${call})`;
  },
};
