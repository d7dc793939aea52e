import { UsageError } from "../errors.js";
import { excerpt } from "../excerpt.js";
import { warn } from "../warnings.js";
import { Lexer } from "./lexer.js";
import { warnOfHalfCommented, warnOfSorting } from "./placement-slips.js";
import type { Syntax } from "./syntax.js";

/** Where something was put into the SQL text. Lists of them are in the order of their ends. */
export interface Placed {
  /**
   * A `fragment` is one that may hold a line comment. A `line` is a fragment whose last line seems to have one.
   * An `inset` is a fragment that may stand in one.
   */
  readonly kind: "parameter" | "name" | "fragment" | "line" | "inset";
  readonly start: number;
  readonly end: number;
}

/** A text as one set of rules reads it. */
interface Reading {
  readonly syntax: Syntax;
  readonly malformed: boolean;
  /** Where a line must end, so that a fragment's comment does not swallow the SQL after it, such as a WHERE. */
  readonly breaks: readonly number[];
  readonly lineComments: readonly { readonly start: number; readonly end: number }[];
  readonly fault: { readonly placed: Placed; readonly inside: string } | undefined;
  /** Where the text has a placeholder of its own. */
  readonly stray: number | undefined;
}

const PLACES: Readonly<Record<string, string>> = {
  string: "a string",
  name: "a quoted name",
  comment: "a comment",
};

const CURES: Readonly<Record<string, string>> = {
  string:
    "Write it without quotes around it, and join text in JavaScript or with the database's concatenation. For an interval, " +
    "multiply one unit by the parameter. A routine's body or a DO block cannot take parameters.",
  name: "A name cannot be a parameter: use sql.id(name). Write a value without quotes around it.",
  comment: "Take it out of the comment.",
};

/** Dollar quotes after these hold the body of a block or routine, which is read as SQL. */
const BEFORE_BODY = /\b(?:as|do|do\s+language\s+\w+)\s*$/i;

const STRAY =
  "The SQL has a placeholder of its own beside its parameters, and the database may give it the value of one of those. " +
  "Put the value itself there, as a parameter.";

function read(text: string, all: readonly Placed[], syntax: Syntax, from = 0): Reading {
  const lexer = new Lexer(text, syntax);
  lexer.end = from;
  const breaks: number[] = [];
  const lineComments: Reading["lineComments"][number][] = [];
  let fault: Reading["fault"];
  let stray: number | undefined;
  let index = 0;
  function passUpTo(offset: number): void {
    for (let placed = all[index]; placed && placed.end <= offset; placed = all[++index]) {
      if (placed.kind === "line") breaks.push(placed.end);
    }
  }
  while (lexer.next()) {
    const { kind, start } = lexer;
    if (kind === "word" || kind === "symbol" || kind === "number") continue;
    passUpTo(start);
    if (kind === "parameter") {
      if (all[index]?.kind !== "parameter" || (all[index] as Placed).start > start) stray ??= start;
      continue;
    }
    const first = index;
    const isBody = text[start] === "$" && BEFORE_BODY.test(text.slice(Math.max(0, start - 100), start));
    const isLineComment = kind === "comment" && (text[start] === "-" || text[start] === "#");
    for (let placed = all[index]; placed; placed = all[++index]) {
      const { end } = lexer;
      const startsInside = placed.start > start && placed.start < end;
      const escapes = placed.kind === "name" && (isLineComment ? placed.end > end : placed.end >= end);
      if (startsInside && (placed.kind === "parameter" || escapes)) fault ??= { placed, inside: kind };
      if (placed.end >= end) break;
      if (placed.kind === "parameter" || placed.kind === "name") continue;
      if (isLineComment && placed.start <= start) {
        lexer.end = placed.end;
        breaks.push(placed.end);
      } else if (
        kind === "string" &&
        !isBody &&
        placed.kind === "line" &&
        mayBeBody(text, start, placed, syntax)
      ) {
        breaks.push(placed.end);
      }
    }
    if (isLineComment) lineComments.push({ start, end: lexer.end });
    if (isBody) {
      const inside = text.indexOf("$", start + 1) + 1;
      const body = text.slice(0, lexer.end - (inside - start));
      const inner = read(body, all.slice(first, index), syntax, inside);
      for (const at of inner.breaks) breaks.push(at);
      for (const comment of inner.lineComments) lineComments.push(comment);
    }
  }
  passUpTo(text.length);
  return { syntax, malformed: lexer.malformed, breaks, lineComments, fault, stray };
}

/** Any other string may be a body too, with comments of its own. But `#fff`, or `a--b` in plain quotes, is rather data. */
function mayBeBody(text: string, quote: number, { start, end }: Placed, { hashComments }: Syntax): boolean {
  const fragment = text.slice(start, end);
  if (text[quote] === "$") return fragment.includes("--") || /(?:^|\s)#\s/.test(fragment);
  return (hashComments ? /(?:^|\s)(?:--|#)\s/ : /(?:^|\s)--\s/).test(fragment);
}

function refusal(text: string, { placed, inside }: NonNullable<Reading["fault"]>): UsageError {
  const reason =
    placed.kind === "parameter"
      ? `A parameter stands inside ${PLACES[inside]}, where the database would not see its value. ${CURES[inside]}`
      : `A name stands inside ${PLACES[inside]}, and holds the characters that end it. Take it out of there.`;
  return new UsageError(reason + excerpt({ sql: text, position: placed.start }));
}

function withBreaks(text: string, breaks: readonly number[]): string {
  if (breaks.length === 0) return text;
  const ends = [...new Set(breaks)].sort((one, other) => one - other);
  return [0, ...ends].map((start, index) => text.slice(start, ends[index])).join("\n");
}

/**
 * Refuses a parameter that the database would take for text, and ends each fragment's comment with the fragment.
 * Gives the final text, and the rules that it is written by.
 */
export function settlePlacement(
  text: string,
  all: readonly Placed[],
  syntax: Syntax | undefined,
): { text: string; syntax: Syntax | undefined } {
  const placed = all.filter(({ kind }) => kind !== "inset");
  if (!syntax) {
    const breaks = placed.flatMap(({ kind, end }) => (kind === "line" ? [end] : []));
    return { text: withBreaks(text, breaks), syntax };
  }
  if (all.length === 0 && !text.includes("\\")) return { text, syntax };
  let reading = read(text, placed, syntax);
  for (const variant of syntax.variants ?? []) {
    if (!reading.malformed) break;
    const other = read(text, placed, { ...syntax, ...variant });
    if (!other.malformed) reading = other;
  }
  if (reading.fault) throw refusal(text, reading.fault);
  if (reading.stray !== undefined && placed.some(({ kind }) => kind === "parameter"))
    warn(STRAY + excerpt({ sql: text, position: reading.stray }));
  warnOfSorting(text, placed, reading.syntax);
  warnOfHalfCommented(text, all, reading.lineComments);
  return { text: withBreaks(text, reading.breaks), syntax: reading.syntax };
}
