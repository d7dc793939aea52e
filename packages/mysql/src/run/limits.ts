import { UsageError } from "@exactsql/core";
import { type Parameter, type Token, warn } from "@exactsql/core/driver";

/** The index of each parameter that is a number of LIMIT or OFFSET. */
export function limitsIn(tokens: readonly Token[]): number[] {
  const places = tokens.flatMap(({ kind }, at) => (kind === "parameter" ? [at] : []));
  const isLimit = (at: number): boolean =>
    /^(?:limit|offset|first|next)$/.test(tokens[at - 1]?.word ?? "") ||
    (tokens[at - 1]?.word === "," && tokens[at - 3]?.word === "limit");
  return places.flatMap((at, index) => (isLimit(at) ? [index] : []));
}

/** The servers make a count of any value without a word: no limit of -1, and 0 of NULL or of text. */
export function checkLimits(
  limits: readonly number[],
  parameters: readonly Parameter[],
  isRead: boolean,
): void {
  if (limits.every((index) => /^\d+$/.test(String(parameters[index]?.value)))) return;
  const problem = "A parameter of LIMIT or OFFSET is not a whole number of 0 or more, and the server";
  if (!isRead) throw new UsageError(`${problem} would take it for another. The statement was not run.`);
  warn(`${problem} takes it for another, such as 0 or no limit at all.`);
}
