import { DuckDBTypeId as Id } from "@duckdb/node-api";
import { type Temporal, UsageError } from "@exactsql/core";
import { type Dialect, doubleQuote, intervals, refuseTransactionControl } from "@exactsql/core/driver";
import { sessionChanges } from "./run/leftovers.js";
import { syntax, unexplained } from "./run/syntax.js";
import { codec, duckdb } from "./types/catalogue.js";
import { interval } from "./types/interval.js";
import { bignum, hugeint, uhugeint } from "./types/numbers.js";
import { time, timeNs, timestamp, timestampNs } from "./types/temporal.js";
import { varchar } from "./types/text.js";
import type { DuckType } from "./types/type.js";

/** The type of a bare string or null. DuckDB casts it to whatever its place in the SQL calls for. */
export const literal: DuckType<string> = { ...varchar, name: "literal" };

/**
 * A bare bigint beyond 64 bits. DuckDB compares a HUGEINT with a UHUGEINT as doubles, and cannot cast a BIGNUM to
 * either, so the place decides. Where that is unknown, a BIGNUM is exact or fails.
 */
const wideInteger: DuckType<bigint> = {
  ...bignum,
  sentAs: hugeint.sentAs,
  bindAs(value, place) {
    const typeId = place()?.typeId ?? Id.BIGNUM;
    if (typeId === Id.UHUGEINT && BigInt.asUintN(128, value) === value) return uhugeint;
    return (typeId !== Id.BIGNUM || value < 0n) && BigInt.asIntN(128, value) === value ? hugeint : bignum;
  },
};

/** A bare time or timestamp keeps its nanoseconds, unless its place in the SQL is of a type that has none. */
function keepingNanos<Base extends Temporal.PlainTime | Temporal.PlainDateTime>(
  micros: DuckType<Base>,
  nanos: DuckType<Base>,
): DuckType<Base> {
  const { typeId } = nanos.sentAs([]);
  return {
    ...micros,
    bindAs(value, place) {
      if (value.nanosecond === 0 || (place()?.typeId ?? typeId) !== typeId) return micros;
      try {
        nanos.check(value);
      } catch {
        throw new UsageError(
          "A Temporal.PlainDateTime has nanoseconds, and lies outside the range of TIMESTAMP_NS. Give its type with duckdb.timestamp.param().",
        );
      }
      return nanos;
    },
  };
}

export const dialect: Dialect<"duckdb"> = {
  name: "duckdb",
  syntax,
  capabilities: {
    isolationLevels: ["snapshot"],
    readOnlyTransactions: true,
    concurrentCursors: false,
    cursorsNeedTransaction: false,
    pipelining: false,
    savepoints: false,
    procedures: false,
    reusablePlaceholders: true,
    maxParameters: 2 ** 31 - 1,
  },
  bareCodecs: {
    null: codec(literal),
    string: codec(literal),
    boolean: duckdb.boolean,
    int32: duckdb.integer,
    int64: duckdb.bigint,
    decimal: codec(wideInteger).transform(String, BigInt),
    float: duckdb.double,
    bytes: duckdb.blob,
    Instant: duckdb.timestamptz,
    PlainDate: duckdb.date,
    PlainTime: codec(keepingNanos(time.exact, timeNs.exact)),
    PlainDateTime: codec(keepingNanos(timestamp.exact, timestampNs.exact)),
    Duration: codec({ ...interval, check: intervals.checkDuration }),
  },
  placeholder: (position, type) => (type as DuckType).wrap?.(`$${position}`) ?? `$${position}`,
  // Two whole chunks. Larger batches outlive the young generation of the heap.
  loadBatchSize: 4096,
  quote: doubleQuote,
  refuse: (keywords) => refuseTransactionControl(unexplained(keywords)),
  sessionChanges,
};
