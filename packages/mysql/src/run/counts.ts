import { statementsOf, type Token, tokensOf } from "@exactsql/core/driver";
import { quote } from "../dialect.js";
import type { Outcome } from "../wire/responses.js";
import { type Effects, effectsOf, getsCounts, isCount } from "./effects.js";
import { syntax } from "./syntax.js";

/**
 * ROW_COUNT() and FOUND_ROWS() describe the session's last statement, and SQL cannot set them. Where a statement of
 * ours has come between two of the user's, the second gets the number that it would have read.
 */
export class Counts {
  #rowCount: number | undefined;
  #foundRows: string | undefined;
  #warnings = 0;
  #commandsSince = 0;

  /** Call for every command that the server runs, whoever wrote it. */
  sent(): void {
    this.#commandsSince++;
  }

  /** Call when a statement of the user's has just been sent. */
  sentTheirs(): void {
    this.#commandsSince = 0;
    this.#rowCount = undefined;
  }

  ended({ returnedRows, rowCount, warnings }: Outcome, { hasSelect, sort }: Effects): void {
    this.#warnings = warnings;
    this.#rowCount = returnedRows ? -1 : rowCount;
    if (returnedRows || hasSelect || sort === "call") this.#foundRows = undefined;
  }

  /** Takes what FOUND_ROWS() gave within a SELECT of ours. */
  found(rows: string): void {
    this.#foundRows ??= rows;
  }

  /** The text, with a number in place of each call whose answer we have changed. */
  restore(text: string): string {
    let rowCount = this.#commandsSince > 0 ? this.#rowCount : undefined;
    let foundRows = this.#foundRows;
    let [result, done] = ["", 0];
    for (const statement of statementsOf(text, syntax)) {
      const { readsCounts, hasSelect, hidesStatements } = effectsOf(statement.text);
      result += text.slice(done, statement.start);
      result += readsCounts ? this.#restoreOne(statement.text, rowCount, foundRows) : statement.text;
      done = statement.end;
      // A script's later statements read what its earlier ones have left.
      rowCount = undefined;
      if (hasSelect || hidesStatements) foundRows = undefined;
    }
    return result + text.slice(done);
  }

  #restoreOne(text: string, rowCount: number | undefined, foundRows: string | undefined): string {
    const tokens = [...tokensOf(text, syntax)];
    if (rowCount === undefined || !getsCounts(tokens)) return withCounts(text, tokens, rowCount, foundRows);
    const items = new Map([
      ["row_count", rowCount],
      ["number", this.#warnings],
    ]);
    const assignments = tokens.reduceRight((result, { word, start, end }, index) => {
      const value = tokens[index - 1]?.word === "=" ? items.get(word) : undefined;
      return value === undefined ? result : result.slice(0, start) + value + result.slice(end);
    }, text);
    return `set ${assignments.slice(tokens.find(({ word }) => word === "diagnostics")?.end)}`;
  }
}

const AFTER_COLUMNS = /^(?:from|into|where|group|having|order|limit|union|except|intersect|for)$/;

/** Whether the call at `index` is a whole column of the result, which then takes its name from the call's text. */
function isBareColumn(tokens: readonly Token[], index: number): boolean {
  const [before, after] = [tokens[index - 1]?.word, tokens[index + 3]?.word];
  const clause = tokens
    .slice(0, index)
    .findLast(({ word, depth }) => depth === 0 && (word === "select" || AFTER_COLUMNS.test(word)));
  return (
    tokens[index]?.depth === 0 &&
    clause?.word === "select" &&
    (before === "select" || before === ",") &&
    (after === undefined || after === "," || AFTER_COLUMNS.test(after))
  );
}

function withCounts(
  text: string,
  tokens: readonly Token[],
  rowCount: number | undefined,
  foundRows: string | undefined,
): string {
  return tokens.reduceRight((result, token, index) => {
    const closer = tokens[index + 2];
    const isCall = isCount(token, tokens[index + 1]) && tokens[index - 1]?.word !== ".";
    const value = token.word === "row_count" ? rowCount : foundRows;
    if (!isCall || closer?.word !== ")" || value === undefined) return result;
    const name = isBareColumn(tokens, index) ? ` as ${quote(text.slice(token.start, closer.end))}` : "";
    return `${result.slice(0, token.start)}cast(${value} as signed)${name}${result.slice(closer.end)}`;
  }, text);
}
