import { Wire } from "./columns.js";

const { tiny, short, int24, long, longlong, year, bit, float, double, decimal } = Wire;
const { date, newDate, time, datetime, timestamp } = Wire;

const NUMBERS = new Set<number>([tiny, short, int24, long, longlong, year, bit, float, double, decimal]);
const TIMES = new Set<number>([date, newDate, time, datetime, timestamp]);

/**
 * Whether what MySQL makes of a value depends on the type that it has `derived` for the placeholder. It turns a string
 * into a number, a time or another character set, and a number into a time (`Item_param::convert_value`).
 */
export function dependsOnPlace(sent: number, derived: number): boolean {
  return NUMBERS.has(sent) ? TIMES.has(derived) : !TIMES.has(sent);
}
