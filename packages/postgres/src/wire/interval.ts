import type { Interval } from "@exactsql/core";
import { formatTime, ValueError } from "@exactsql/core/driver";

const SECOND = 1_000_000n;
const MINUTE = 60n * SECOND;
const HOUR = 60n * MINUTE;

/** Longer than any interval that the server prints, so the patterns below never see much text. */
const MAX_LENGTH = 128;

const WHOLE = "([+-]?\\d+)";
const SECONDS = "([+-]?\\d+(?:\\.\\d{1,6})?)";
const CLOCK = "([+-]?)(\\d+):(\\d\\d):(\\d\\d(?:\\.\\d{1,6})?)";
const DATE_WORDS = `(?: ${WHOLE} years?)?(?: ${WHOLE} mon(?:th)?s?)?(?: ${WHOLE} days?)?`;
const TIME_WORDS = `(?: ${WHOLE} hours?)?(?: ${WHOLE} mins?)?(?: ${SECONDS} secs?)?`;

const POSTGRES = new RegExp(`^${DATE_WORDS}(?: ${CLOCK})?$`);
const VERBOSE = new RegExp(`^@(?: 0|${DATE_WORDS}${TIME_WORDS})( ago)?$`);
const ISO_8601 = new RegExp(
  `^P(?:${WHOLE}Y)?(?:${WHOLE}M)?(?:${WHOLE}D)?(?:T(?:${WHOLE}H)?(?:${WHOLE}M)?(?:${SECONDS}S)?)?$`,
);
const SQL_STANDARD = new RegExp(`^(?: ([+-]?)(\\d+)-(\\d+))?(?: ${WHOLE})?(?: ${CLOCK})?$`);

type Captures = readonly (string | undefined)[];

/** Parses an interval in any of the four IntervalStyles, which never spell two values alike. */
export function parseInterval(text: string): Interval {
  if (text.length <= MAX_LENGTH) {
    const postgres = POSTGRES.exec(` ${text}`);
    if (postgres) return { ...fromUnits(postgres.slice(1, 4)), microseconds: fromClock(postgres.slice(4)) };
    const units = ISO_8601.exec(text) ?? VERBOSE.exec(text);
    if (units) return units[7] ? negate(fromUnits(units.slice(1))) : fromUnits(units.slice(1));
    const standard = SQL_STANDARD.exec(` ${text}`);
    if (standard) return fromSqlStandard(standard.slice(1));
  }
  throw new ValueError("expected an interval such as 1 year 2 mons -3 days +04:05:06.789");
}

/** The server reads a user's `-1 2:03:04` by its IntervalStyle, and by default not as it would have printed it. */
export function refuseAmbiguous(text: unknown): void {
  if (
    typeof text === "string" &&
    /^-\d+(?:-\d+)?(?: \d+)?(?: \d+:[\d:.]+)?$/.test(text) &&
    text.includes(" ")
  )
    throw new ValueError(
      "it is unclear which fields the sign is for. Give each its own, as in -1 days -02:03:04",
    );
}

/** ISO 8601 with a sign on each field, the one spelling whose meaning IntervalStyle does not change. */
export function formatInterval({ months, days, microseconds }: Interval): string {
  const sign = microseconds < 0n ? "-" : "";
  const size = microseconds < 0n ? -microseconds : microseconds;
  const seconds = `${(size % MINUTE) / SECOND}.${String(size % SECOND).padStart(6, "0")}`;
  return `P${months}M${days}DT${sign}${size / HOUR}H${sign}${(size % HOUR) / MINUTE}M${sign}${seconds}S`;
}

/** As the server prints it in its default IntervalStyle. */
export function displayInterval({ months, days, microseconds }: Interval): string {
  const parts: string[] = [];
  const add = (isNegative: boolean, text: string): void => {
    parts.push((isNegative ? "-" : parts.at(-1)?.startsWith("-") ? "+" : "") + text);
  };
  for (const [unit, count] of Object.entries({
    year: Math.trunc(months / 12),
    mon: months % 12,
    day: days,
  })) {
    if (count !== 0) add(count < 0, `${Math.abs(count)} ${unit}${count === 1 ? "" : "s"}`);
  }
  if (microseconds !== 0n || parts.length === 0) {
    const size = microseconds < 0n ? -microseconds : microseconds;
    const hours = String(size / HOUR).padStart(2, "0");
    add(microseconds < 0n, hours + formatTime(Number(size % HOUR) * 1000).slice(2));
  }
  return parts.join(" ");
}

function fromUnits([years, months, days, hours, minutes, seconds = "0"]: Captures): Interval {
  const [whole = "", fraction = ""] = seconds.split(".");
  return {
    months: Number(years ?? 0) * 12 + Number(months ?? 0),
    days: Number(days ?? 0) + 0,
    microseconds:
      BigInt(hours ?? 0) * HOUR + BigInt(minutes ?? 0) * MINUTE + BigInt(whole + fraction.padEnd(6, "0")),
  };
}

function fromClock([sign, ...clock]: Captures): bigint {
  const { microseconds } = fromUnits(["0", "0", "0", ...clock]);
  return sign === "-" ? -microseconds : microseconds;
}

function fromSqlStandard([sign, years, months, days, ...clock]: Captures): Interval {
  // A number with no clock after it counts seconds.
  const size = fromUnits(
    clock[1] === undefined ? [years, months, "0", "0", "0", days] : [years, months, days],
  );
  const microseconds = size.microseconds + fromClock(clock);
  // In "-3 4:05:06" the leading sign covers the time too.
  const inheritsSign = days?.startsWith("-") && clock[0] === "";
  return {
    months: sign === "-" ? 0 - size.months : size.months,
    days: size.days,
    microseconds: inheritsSign ? -microseconds : microseconds,
  };
}

function negate({ months, days, microseconds }: Interval): Interval {
  return { months: 0 - months, days: 0 - days, microseconds: -microseconds };
}
