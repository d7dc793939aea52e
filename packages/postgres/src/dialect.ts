import { sql } from "@exactsql/core";
import { type Dialect, quoteName, refuseTransactionControl, zonedDateTimes } from "@exactsql/core/driver";
import { sessionChanges } from "./run/leftovers.js";
import { syntax } from "./run/syntax.js";
import { pg } from "./types/catalogue.js";
import { own } from "./types/codec.js";
import { bareDuration } from "./types/temporal.js";
import { untyped } from "./types/text.js";
import { DIALECT, naming } from "./types/type.js";

export const dialect: Dialect<"postgres"> = {
  name: DIALECT,
  ...naming,
  syntax,
  capabilities: {
    isolationLevels: ["read uncommitted", "read committed", "repeatable read", "serializable"],
    readOnlyTransactions: true,
    concurrentCursors: true,
    cursorsNeedTransaction: true,
    pipelining: true,
    savepoints: true,
    procedures: true,
    reusablePlaceholders: true,
    // The protocol counts them in 16 bits.
    maxParameters: 65_535,
  },
  // Each batch waits for a round trip, and a much larger one outlives the young generation of the heap.
  loadBatchSize: 5000,
  bareCodecs: {
    null: untyped,
    string: untyped,
    boolean: pg.bool,
    int32: pg.int4,
    int64: pg.int8,
    float: pg.float8,
    decimal: pg.numeric,
    bytes: pg.bytea,
    Instant: pg.timestamptz,
    ZonedDateTime: pg.timestamptz.transform(
      (instant) => instant.toZonedDateTimeISO("UTC"),
      (zoned) => zonedDateTimes.check(zoned).toInstant(),
    ),
    PlainDate: pg.date,
    PlainTime: pg.time,
    PlainDateTime: pg.timestamp,
    Duration: bareDuration,
  },
  placeholder(position, type) {
    const { cast } = own(type);
    return cast === undefined ? `$${position}` : `($${position}::${cast})`;
  },
  refuse: (keywords) =>
    refuseTransactionControl(keywords.startsWith("prepare transaction ") ? "commit" : keywords),
  sessionChanges,
  callFunction({ name, inputs, returns, columns }) {
    const call = sql`${sql.unsafe(quoteName(name, naming))}(${sql.join(inputs.map((input) => input.value))})`;
    // In FROM, a composite result would be spread over several columns.
    const isOneValue = returns === "value" || (columns.length === 1 && columns[0]?.name === undefined);
    return isOneValue ? sql`select ${call}` : sql`select * from ${call}`;
  },
};
