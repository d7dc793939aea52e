import { rescale, scaledDecimal, shared, ValueError } from "@exactsql/core/driver";

/** How a session's lc_monetary spells money. The server stores a whole number and leaves the scale to this. */
export interface MoneyFormat {
  readonly scale: number;
  readonly point: string;
  /** What stands around the digits of an amount that is not negative. */
  readonly prefix: string;
  readonly suffix: string;
}

export const C_MONEY: MoneyFormat = { scale: 2, point: ".", prefix: "$", suffix: "" };

// Money can sit at any depth, also inside JSON, which core decodes. Encoding and decoding are synchronous, so a
// session names its format here just before either, and no other type has to pass it along.
const current = shared("postgres.money", { format: C_MONEY });

export function useMoneyFormat(format: MoneyFormat): void {
  current.format = format;
}

/** From the way that the session prints the amount 1. */
export function moneyFormatOf(one: string): MoneyFormat {
  const [, prefix = "", point = ".", zeros = "", suffix = ""] = /^(\D*)1(?:(\D)(0+))?(\D*)$/.exec(one) ?? [];
  return { scale: zeros.length, point, prefix, suffix };
}

export function parseMoney(text: string): string {
  const [, prefix, digits, suffix] = (text.length < 100 && /^(\D*)(\d(?:.*\d)?)(\D*)$/.exec(text)) || [];
  const units = BigInt(digits?.replace(/\D/g, "") ?? 0);
  const isPositive =
    (prefix === current.format.prefix && suffix === current.format.suffix) ||
    // A payload of `notify` arrives as we wrote it.
    (prefix === "" && text === formatMoney(scaledDecimal(units, current.format.scale)));
  if (digits === undefined || (!isPositive && !/[-−(]/.test(text))) {
    throw new ValueError("expected money as the session's lc_monetary spells it");
  }
  if (!hasScale(digits, current.format.scale)) {
    throw new ValueError(
      `expected money with the ${current.format.scale} decimals of the session's lc_monetary`,
    );
  }
  return scaledDecimal(isPositive ? units : -units, current.format.scale);
}

/** Where there are no decimals, a separator can only stand before a group of thousands. */
function hasScale(digits: string, scale: number): boolean {
  const last = /\D(\d+)$/.exec(digits)?.[1]?.length ?? 0;
  return last === scale || (scale === 0 && last >= 3);
}

/** Parentheses are the one negative sign that every locale reads. */
export function formatMoney(amount: string): string {
  const text = rescale(amount, current.format.scale).replace(".", current.format.point);
  return text.startsWith("-") ? `(${text.slice(1)})` : text;
}
