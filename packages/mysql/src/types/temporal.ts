import { Temporal } from "@exactsql/core";
import {
  type CivilDate,
  civilFromDays,
  type DateVariant,
  daysFromCivil,
  definitionOf,
  durations,
  expectJson,
  inspectable,
  instants,
  nanosOfDay,
  plainDateOf,
  plainDates,
  plainDateTimes,
  plainTimes,
  type StringVariant,
  strings,
  ValueError,
  type ValueKind,
  withAsDate,
} from "@exactsql/core/driver";
import { Wire, type WireColumn } from "../wire/columns.js";
import type { ValueReader } from "../wire/commands.js";
import type { Reader } from "../wire/reader.js";
import type { Writer } from "../wire/writer.js";
import {
  DAY,
  type Fields,
  readRealDate,
  readTimeFields,
  secondsOf,
  textReader,
  writeDate,
  writeTime,
} from "./temporal-fields.js";
import {
  codec,
  type Family,
  isExpression,
  isText,
  type MysqlCodec,
  type MysqlType,
  type Transport,
} from "./type.js";

const OUTSIDE_YEARS = "the date is outside the years 0 to 9999";

function withinYears<Base extends CivilDate>(kind: ValueKind<Base>): ValueKind<Base> {
  function check(value: unknown): Base {
    const checked = kind.check(value);
    const { year } = checked;
    if (year < 0 || year > 9999) throw new ValueError(OUTSIDE_YEARS);
    return checked;
  }
  return { ...kind, check };
}

const FIRST_NANOS = BigInt(daysFromCivil({ year: 0, month: 1, day: 1 })) * BigInt(DAY);
const END_NANOS = BigInt(daysFromCivil({ year: 10_000, month: 1, day: 1 })) * BigInt(DAY);

/** Every session's time zone is UTC, so the server's JSON has instants in UTC, without saying so. */
const utcInstants: ValueKind<Temporal.Instant> = {
  check(value) {
    const instant = instants.check(value);
    const nanos = instant.epochNanoseconds;
    if (nanos < FIRST_NANOS || nanos >= END_NANOS) throw new ValueError(OUTSIDE_YEARS);
    return instant;
  },
  fromJson(json) {
    const { text } = expectJson(json, "string");
    return instants.parse(/ [\d:.]{8,15}$/.test(text) ? `${text}Z` : text);
  },
  toJson: instants.toJson,
  jsonForm: instants.jsonForm,
};

function nanosOf(duration: Temporal.Duration): number {
  const seconds = (duration.days * 24 + duration.hours) * 3600 + duration.minutes * 60 + duration.seconds;
  return seconds * 1e9 + duration.milliseconds * 1e6 + duration.microseconds * 1e3 + duration.nanoseconds;
}

function durationOf({
  negative,
  hour,
  minute,
  second,
  micros,
}: Omit<Fields, keyof CivilDate>): Temporal.Duration {
  const parts = [hour, minute, second, Math.floor(micros / 1000), micros % 1000];
  return inspectable(
    new Temporal.Duration(0, 0, 0, 0, ...(negative ? parts.map((part) => 0 - part) : parts)),
  );
}

const TIME_TEXT = /^(-?)([0-7]?\d?\d|8[0-2]\d|83[0-8]):([0-5]\d):([0-5]\d)(?:\.(\d{1,6}))?$/;

const times: ValueKind<Temporal.Duration> = {
  check(value) {
    const duration = durations.check(value);
    if (duration.years || duration.months || duration.weeks) {
      throw new ValueError("a time cannot hold years, months or weeks. Give it in days or hours.");
    }
    // As a parameter, a longer one would be cut to the limit in silence.
    if (Math.abs(nanosOf(duration)) >= 839 * 3600e9) throw new ValueError("the time is beyond ±838:59:59");
    return duration;
  },
  fromJson(json) {
    const [, sign, hour, minute, second, fraction = ""] = TIME_TEXT.exec(json.text) ?? [];
    if (hour === undefined) return durations.fromJson(json);
    const clock = { hour: Number(hour), minute: Number(minute), second: Number(second) };
    return durationOf({ negative: sign === "-", ...clock, micros: Number(fraction.padEnd(6, "0")) });
  },
  toJson: durations.toJson,
  jsonForm: durations.jsonForm,
};

/** One of the four types, apart from what its values are in TypeScript. */
interface Sort {
  readonly name: string;
  readonly family: Family;
  readonly cast: string;
  readonly wire: number;
  readonly pattern: RegExp;
  readonly example: string;
  fits(column: WireColumn): boolean;
}

const DATE_TEXT = String.raw`\d{4}-(0\d|1[0-2])-([0-2]\d|3[01])`;
const DATE: Sort = {
  name: "date",
  family: "date",
  cast: "date",
  wire: Wire.date,
  pattern: new RegExp(`^${DATE_TEXT}$`),
  example: "2024-03-05",
  fits: (column) => column.typeName === "date",
};
const DATETIME: Sort = {
  name: "datetime",
  family: "date",
  cast: "datetime(6)",
  wire: Wire.datetime,
  pattern: new RegExp(String.raw`^${DATE_TEXT}[ T]([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,6})?$`),
  example: "2024-03-05 12:00:03.123456",
  fits: (column) => column.typeName === "datetime",
};
const TIMESTAMP: Sort = {
  ...DATETIME,
  name: "timestamp",
  // `now()` and arithmetic on a timestamp give a datetime in the session's zone.
  fits: (column) =>
    column.typeName === "timestamp" || (column.typeName === "datetime" && isExpression(column)),
};
const TIME: Sort = {
  name: "time",
  family: "time",
  cast: "time(6)",
  wire: Wire.time,
  pattern: TIME_TEXT,
  example: "-100:30:00.5",
  fits: (column) => column.typeName === "time",
};

function temporal<Base>(
  sort: Sort,
  kind: ValueKind<Base>,
  read: ValueReader<Base>,
  write: Transport<Base>["write"],
): MysqlCodec<Base> & StringVariant<"mysql"> {
  const { name, family, cast, wire, fits } = sort;
  const texts = strings((text) => {
    if (!sort.pattern.test(text)) throw new ValueError(`expected a ${name} such as ${sort.example}`);
    return text;
  });
  const asString = codec(name, texts, {
    family,
    cast: "char",
    wire: Wire.varString,
    write: (writer, value) => writer.text(value),
    reader(column) {
      if (fits(column)) return textReader(column);
      return isText(column) && isExpression(column) ? (reader) => texts.check(reader.text()) : undefined;
    },
  });
  const exact = codec(name, kind, {
    family,
    cast,
    wire,
    write,
    reader: (column) => (fits(column) ? read : undefined),
  });
  return Object.assign(exact, { asString: () => asString });
}

function readDate(reader: Reader): Temporal.PlainDate {
  return plainDateOf(daysFromCivil(readRealDate(reader)));
}

function readDateTime(reader: Reader): Temporal.PlainDateTime {
  const { year, month, day, hour, minute, second, micros } = readRealDate(reader);
  return inspectable(
    new Temporal.PlainDateTime(
      year,
      month,
      day,
      hour,
      minute,
      second,
      Math.floor(micros / 1000),
      micros % 1000,
    ),
  );
}

const epochSecondsOf = (fields: Fields): number => daysFromCivil(fields) * 86_400 + secondsOf(fields);

function readInstant(reader: Reader): Temporal.Instant {
  const fields = readRealDate(reader);
  const seconds = epochSecondsOf(fields);
  return inspectable(new Temporal.Instant(BigInt(seconds) * 1_000_000_000n + BigInt(fields.micros * 1000)));
}

function writeInstant(writer: Writer, { epochNanoseconds }: Temporal.Instant): void {
  const days = Number((epochNanoseconds - FIRST_NANOS) / BigInt(DAY) + FIRST_NANOS / BigInt(DAY));
  writeDate(writer, civilFromDays(days), Number((epochNanoseconds - FIRST_NANOS) % BigInt(DAY)));
}

type Timestamp = MysqlCodec<Temporal.Instant> & StringVariant<"mysql">;

function readAsDate(reader: Reader): Date {
  const fields = readRealDate(reader);
  return new Date(epochSecondsOf(fields) * 1000 + Math.floor(fields.micros / 1000));
}

const instant = temporal(TIMESTAMP, utcInstants, readInstant, writeInstant);
const instantAsDate: MysqlType = {
  ...definitionOf<MysqlType>(instant).type,
  reader: (column) => (TIMESTAMP.fits(column) ? readAsDate : undefined),
};
const timestamp: Timestamp & DateVariant<"mysql"> = withAsDate<"mysql", Timestamp>(instant, instantAsDate);

/** What a bare `Temporal.PlainTime` is bound as. It reads nothing. */
export const timeOfDay = codec("time", plainTimes, {
  ...TIME,
  write: (writer, value) => writeTime(writer, nanosOfDay(value)),
  reader: () => undefined,
});

export const temporalCodecs = {
  date: temporal(DATE, withinYears(plainDates), readDate, (writer, value) => writeDate(writer, value)),
  datetime: temporal(DATETIME, withinYears(plainDateTimes), readDateTime, (writer, value) =>
    writeDate(writer, value, nanosOfDay(value)),
  ),
  /** An instant, whatever the time zones of the server and the process. As a string, it is in UTC. */
  timestamp,
  /** A duration, since a time runs from -838 to 838 hours. */
  time: temporal(
    TIME,
    times,
    (reader) => durationOf(readTimeFields(reader)),
    (writer, value) => writeTime(writer, nanosOf(value)),
  ),
};
