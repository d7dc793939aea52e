import { type Interval, type OffsetTime, Temporal, UsageError } from "@exactsql/core";
import {
  beyondTemporal,
  checkDate,
  type DateVariant,
  daysFromCivil,
  formatOffset,
  formatTime,
  type Infinite,
  type InfinityVariant,
  inspectable,
  instantOf,
  instants,
  intervals,
  isInfinite,
  jsonForms,
  jsonString,
  NANOS_PER_DAY,
  nanosOfDay,
  offsetTimes,
  orInfinite,
  parseDateTime,
  plainDateOf,
  plainDates,
  plainDateTimeOf,
  plainDateTimes,
  plainTimeOf,
  plainTimes,
  type StringVariant,
  strings,
  ValueError,
} from "@exactsql/core/driver";
import { sendInt4, sendInt8, sendMicros } from "../wire/binary.js";
import { formatDay, formatTimestamp, respell } from "../wire/datetime.js";
import { displayInterval, formatInterval, parseInterval, refuseAmbiguous } from "../wire/interval.js";
import { int32At } from "../wire/messages.js";
import { codecOf, type PgCodec } from "./codec.js";
import { compareOrdered, eightBytes } from "./numbers.js";
import { textType } from "./text.js";
import { baseType, type PgType } from "./type.js";

type TimeCodec<T> = PgCodec<T> & StringVariant<"postgres">;
type DateCodec<T> = TimeCodec<T> & InfinityVariant<T, "postgres">;
type InstantCodec = DateCodec<Temporal.Instant> & DateVariant<"postgres">;

// The binary formats count from 2000-01-01.
const EPOCH_DAYS = 10_957;
const MILLIS_PER_DAY = 86_400_000;
const EPOCH_MILLIS = EPOCH_DAYS * MILLIS_PER_DAY;
const EPOCH_MICROS = BigInt(EPOCH_MILLIS) * 1000n;
const BIG_NANOS_PER_DAY = BigInt(NANOS_PER_DAY);
const MICROS_PER_DAY = MILLIS_PER_DAY * 1000;

/** The server's infinities are the two ends of the integer, far from any finite value. */
function finiteHighWord(bytes: Buffer, start: number): number {
  const high = int32At(bytes, start);
  const low = int32At(bytes, start + 4);
  if (high === 2 ** 31 - 1 && low === -1) throw beyondTemporal("infinity");
  if (high === -(2 ** 31)) throw beyondTemporal("-infinity");
  return high;
}

/** Microseconds since 2000, divided by `unit` and rounded down. Within 285 years of it, a double is exact. */
function unitsAt(bytes: Buffer, start: number, unit: number): number {
  const micros = finiteHighWord(bytes, start) * 2 ** 32 + (int32At(bytes, start + 4) >>> 0);
  if (Number.isSafeInteger(micros)) return Math.floor(micros / unit);
  const exact = eightBytes(bytes, start).getBigInt64(0);
  return Number(exact / BigInt(unit)) - (exact % BigInt(unit) < 0n ? 1 : 0);
}

function readTimestamp(bytes: Buffer, start: number): Temporal.PlainDateTime {
  const days = unitsAt(bytes, start, MICROS_PER_DAY);
  const micros = eightBytes(bytes, start).getBigInt64(0) - BigInt(days) * BigInt(MICROS_PER_DAY);
  return plainDateTimeOf(days + EPOCH_DAYS, Number(micros) * 1000);
}

function readInstant(bytes: Buffer, start: number): Temporal.Instant {
  finiteHighWord(bytes, start);
  return instantOf((eightBytes(bytes, start).getBigInt64(0) + EPOCH_MICROS) * 1000n);
}

function readDate(bytes: Buffer, start: number): Temporal.PlainDate {
  const days = int32At(bytes, start);
  if (Math.abs(days) >= 2 ** 31 - 1) throw beyondTemporal(days < 0 ? "-infinity" : "infinity");
  return plainDateOf(days + EPOCH_DAYS);
}

function dateOf(millis: number): Date {
  if (Math.abs(millis) > 8.64e15) throw beyondTemporal("a date outside the years -271821 to 275760");
  return new Date(millis);
}

function formatMillis(millis: number): string {
  const days = Math.floor(millis / MILLIS_PER_DAY);
  return formatTimestamp(days, (millis - days * MILLIS_PER_DAY) * 1e6, "+00");
}

function formatInstant({ epochNanoseconds }: Temporal.Instant): string {
  return formatTimestamp(
    Number(epochNanoseconds / BIG_NANOS_PER_DAY),
    Number(epochNanoseconds % BIG_NANOS_PER_DAY),
    "+00",
  );
}

const date = baseType<Temporal.PlainDate>("date", {
  ...plainDates,
  format: (value) => formatDay(daysFromCivil(value)),
  binary: readDate,
  send: (writer, value) => sendInt4(writer, daysFromCivil(value) - EPOCH_DAYS),
  compare: Temporal.PlainDate.compare,
  next: (value) => inspectable(value.add({ days: 1 })),
});

const time = baseType<Temporal.PlainTime>("time", {
  ...plainTimes,
  format: (value) => formatTime(nanosOfDay(value)),
  binary: (bytes, start) => plainTimeOf(unitsAt(bytes, start, 1) * 1000),
  send: (writer, value) => sendMicros(writer, 0, nanosOfDay(value)),
  compare: Temporal.PlainTime.compare,
});

const timetz = baseType("timetz", {
  ...offsetTimes,
  format: (value) => formatTime(nanosOfDay(value.time)) + formatOffset(value.offsetSeconds),
});

const timestamp = baseType<Temporal.PlainDateTime>("timestamp", {
  ...plainDateTimes,
  format: (value) => formatTimestamp(daysFromCivil(value), nanosOfDay(value)),
  binary: readTimestamp,
  send: (writer, value) => sendMicros(writer, daysFromCivil(value) - EPOCH_DAYS, nanosOfDay(value)),
  compare: Temporal.PlainDateTime.compare,
});

const timestamptz = baseType<Temporal.Instant>("timestamptz", {
  ...instants,
  format: formatInstant,
  binary: readInstant,
  send(writer, { epochNanoseconds: nanos }) {
    sendMicros(writer, Number(nanos / BIG_NANOS_PER_DAY) - EPOCH_DAYS, Number(nanos % BIG_NANOS_PER_DAY));
  },
  compare: Temporal.Instant.compare,
});

/** Without an Instant on the way, which would cost more than all the rest. */
function parseDate(text: string): Date {
  if (isInfinite(text)) throw beyondTemporal(text);
  const { days, nanos, offsetSeconds } = parseDateTime(text);
  if (days === undefined || nanos === undefined || offsetSeconds === undefined) {
    throw new ValueError("expected a date and time with an offset");
  }
  return dateOf(days * MILLIS_PER_DAY + Math.floor(nanos / 1e6) - offsetSeconds * 1000);
}

const timestamptzAsDate = baseType<Date>("timestamptz", {
  ...jsonString(parseDate, (value) => value.toISOString()),
  jsonForm: jsonForms.text(parseDate, (value) => value.toISOString()),
  // A copy, since the caller may change its Date before a batch is sent.
  check: (value) => new Date(checkDate(value).getTime()),
  parse: parseDate,
  format: (value) => formatMillis(value.getTime()),
  binary: (bytes, start) => dateOf(unitsAt(bytes, start, 1000) + EPOCH_MILLIS),
  send(writer, value) {
    const millis = value.getTime() - EPOCH_MILLIS;
    sendInt8(writer, Math.abs(millis) < 2 ** 43 ? millis * 1000 : BigInt(millis) * 1000n);
  },
  compare: (left, right) => left.getTime() - right.getTime(),
});

function parseFiniteInterval(text: string): Interval {
  if (isInfinite(text)) throw beyondTemporal(text);
  return parseInterval(text);
}

/** The server orders intervals as if each month had 30 days. */
function span({ months, days, microseconds }: Interval): bigint {
  return BigInt(months * 30 + days) * BigInt(MICROS_PER_DAY) + microseconds;
}

const interval = baseType<Interval>("interval", {
  ...jsonString(parseFiniteInterval, displayInterval),
  check: intervals.check,
  jsonForm: intervals.jsonForm,
  parse: parseFiniteInterval,
  format: formatInterval,
  compare: (left, right) => compareOrdered(span(left), span(right)),
});

const respellInterval = (text: string): string =>
  isInfinite(text) ? text : displayInterval(parseInterval(text));

function withInfinity<Base>(type: PgType<Base>): PgType<Base | Infinite> {
  const { binary: _readsFiniteOnly, send: _sendsFiniteOnly, compare, next, ...rest } = type;
  const rank = (value: Base | Infinite): number =>
    value === "infinity" ? 1 : value === "-infinity" ? -1 : 0;
  return {
    ...rest,
    ...orInfinite(type),
    format: (value) => (isInfinite(value) ? value : type.format(value)),
    compare: (left, right) =>
      isInfinite(left) || isInfinite(right) ? rank(left) - rank(right) : (compare?.(left, right) ?? 0),
    next: (value) => (isInfinite(value) ? undefined : next?.(value)),
  };
}

/** With a precision, the parameter is cast, so that the server rounds it as it would for such a column. */
function precise<Base>(type: PgType<Base>, precision: number | undefined): PgType<Base> {
  if (precision === undefined) return type;
  if (![0, 1, 2, 3, 4, 5, 6].includes(precision))
    throw new UsageError("A precision is a whole number from 0 to 6.");
  const name = `${type.name}(${precision})`;
  return { ...type, name, cast: name };
}

function timeCodec<T>(
  type: PgType<T>,
  normalise: (text: string) => string,
  precision?: number,
): TimeCodec<T> {
  const kind = strings(normalise);
  function check(value: unknown): string {
    if (type.name === "interval") refuseAmbiguous(value);
    return kind.check(value);
  }
  const text = textType(type.name, { ...kind, check, parse: normalise, direct: false });
  return Object.assign(codecOf(precise(type, precision)), {
    asString: () => codecOf(precise(text, precision)),
  });
}

function dateCodec<T>(
  type: PgType<T>,
  normalise: (text: string) => string,
  precision?: number,
): DateCodec<T> {
  return Object.assign(timeCodec(type, normalise, precision), {
    withInfinity: () => codecOf(precise(withInfinity(type), precision)),
  });
}

function instantCodec(precision?: number): InstantCodec {
  return Object.assign(dateCodec(timestamptz, respell.timestamptz, precision), {
    asDate: () => codecOf(precise(timestamptzAsDate, precision)),
  });
}

export const temporal = {
  date: dateCodec(date, respell.date),
  time: timeCodec(time, respell.time),
  /** A time that is rounded on writing to `precision` digits of a second. */
  timeOf: (precision: number): TimeCodec<Temporal.PlainTime> => timeCodec(time, respell.time, precision),
  timetz: timeCodec(timetz, respell.timetz),
  /** A timetz that is rounded on writing to `precision` digits of a second. */
  timetzOf: (precision: number): TimeCodec<OffsetTime> => timeCodec(timetz, respell.timetz, precision),
  timestamp: dateCodec(timestamp, respell.timestamp),
  /** A timestamp that is rounded on writing to `precision` digits of a second. */
  timestampOf: (precision: number): DateCodec<Temporal.PlainDateTime> =>
    dateCodec(timestamp, respell.timestamp, precision),
  timestamptz: instantCodec(),
  /** A timestamptz that is rounded on writing to `precision` digits of a second. */
  timestamptzOf: (precision: number): InstantCodec => instantCodec(precision),
  interval: dateCodec(interval, respellInterval),
  /** An interval that is rounded on writing to `precision` digits of a second. */
  intervalOf: (precision: number): DateCodec<Interval> => dateCodec(interval, respellInterval, precision),
};

export const bareDuration: PgCodec<Interval> = codecOf({ ...interval, check: intervals.checkDuration });
