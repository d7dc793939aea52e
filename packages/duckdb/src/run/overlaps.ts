import { statementsOf, type Token, tokensOf, warn } from "@exactsql/core/driver";
import { syntax } from "./syntax.js";

/** For each table whose stored rows were changed, the way in which that was done. */
export type Rewrites = Map<string, string>;

const MAY_REWRITE = /\b(?:update|delete|truncate|replace|merge|alter|drop|temp|temporary)\b/i;
const VERBS = new Set(["update", "delete", "truncate", "insert", "merge", "alter", "drop", "create"]);
const BEFORE_TABLE = new Set([
  "or",
  "replace",
  "into",
  "from",
  "temp",
  "temporary",
  "table",
  "if",
  "not",
  "exists",
]);
const AFTER_ASSIGNMENTS = new Set(["from", "where", "returning"]);

/** A way that equals no other, nor itself. */
const UNKNOWN = "unknown";
/** The way of a table that the transaction has made for its connection alone. */
const TEMPORARY = "temporary";

const nameOf = ({ kind, text }: Token): string => (kind === "name" ? text.slice(1, -1) : text).toLowerCase();

/**
 * How a statement changes stored rows, if it does. Two with one answer either both change a row in place, and in the
 * same columns, or both delete it.
 */
function wayOf(tokens: readonly Token[], text: string): string | undefined {
  const [verb, second, third] = tokens.map(({ word }) => word);
  const has = (wanted: string): boolean => tokens.some(({ word }) => word === wanted);
  if (verb === "delete" || verb === "truncate") return "delete";
  const isRenamed = tokens.at(-3)?.word === "rename" && tokens.at(-2)?.word === "to";
  // A table that is rebuilt first goes out of the way.
  if (second === "table" && (verb === "drop" || (verb === "alter" && isRenamed))) return "remove";
  if (verb === "alter") return second === "table" && has("type") ? UNKNOWN : undefined;
  if (verb === "create") {
    const sort = third === "replace" ? tokens[3]?.word : second;
    if (sort === "temp" || sort === "temporary") return TEMPORARY;
    return third === "replace" && sort === "table" ? UNKNOWN : undefined;
  }
  if (verb === "merge") return has("update") || has("delete") ? UNKNOWN : undefined;
  if (verb === "insert" && third === "replace") return text;
  const set = tokens.findIndex(({ word }) => word === "set");
  if (set < 0 || !has("update")) return undefined;
  const end = tokens.findIndex(({ word }, at) => at > set && AFTER_ASSIGNMENTS.has(word));
  const columns = tokens
    .slice(set, end < 0 ? undefined : end)
    .filter((_token, at, list) => /^(?:set|,)$/.test(list[at - 1]?.word ?? ""));
  if (columns.some(({ kind }) => kind === "symbol")) return UNKNOWN;
  return [verb, has("returning"), ...columns.map(nameOf).sort()].join(" ");
}

/** Adds what a text does to rows that are already stored. A table is known by the last part of its name. */
export function noteRewrites(script: string, known: Rewrites | undefined): Rewrites | undefined {
  if (!MAY_REWRITE.test(script)) return known;
  let rewrites = known;
  for (const { text } of statementsOf(script, syntax)) {
    const outer = [...tokensOf(text, syntax)].filter(({ depth }) => depth === 0);
    const isLater = outer[0]?.word === "with" || outer[1]?.word === "analyze";
    const tokens = outer.slice(isLater ? outer.findIndex(({ word }) => VERBS.has(word)) : 0);
    const way = VERBS.has(tokens[0]?.word ?? "") ? wayOf(tokens, text) : undefined;
    let at = tokens.findIndex(({ word }, index) => index > 0 && !BEFORE_TABLE.has(word));
    // What is written as temp.name is no other connection's.
    if (tokens[at]?.word === ".") continue;
    while (tokens[at + 1]?.word === ".") at += 2;
    const name = tokens[at];
    if (way === undefined || !name) continue;
    rewrites ??= new Map();
    const before = rewrites.get(nameOf(name)) ?? way;
    const isOwn = before === TEMPORARY && tokens[at - 1]?.word !== ".";
    rewrites.set(nameOf(name), before === way || isOwn ? before : UNKNOWN);
  }
  return rewrites;
}

/** When a table was last changed, and when it was last changed in another way than that. */
interface History {
  readonly way: string;
  readonly at: number;
  readonly otherAt: number;
}

/**
 * DuckDB notices a conflict between two updates of one column, and between two deletes. An update of another column, a
 * delete, or an update that it runs as a delete and an insert, commits beside the first, whose change may then be gone.
 * The client cannot see which rows a statement changed, so it warns where overlapping commits make that possible.
 */
export class Overlaps {
  /** Counts commits. A transaction notes it as it begins. */
  clock = 0;
  private readonly tables = new Map<string, History | "told">();

  noteCommit(rewrites: Rewrites, begunAt: number): void {
    const at = ++this.clock;
    for (const [table, way] of rewrites) {
      const last = this.tables.get(table);
      if (last === "told" || way === TEMPORARY) continue;
      const otherAt = (last?.way === way && way !== UNKNOWN ? last.otherAt : last?.at) ?? 0;
      this.tables.set(table, otherAt > begunAt ? "told" : { way, at, otherAt });
      if (otherAt <= begunAt) continue;
      warn(
        `Two transactions that overlapped have changed rows of ${table}, perhaps in different ways. If that was one row, DuckDB may ` +
          "have kept only one of the changes. Make such writes one at a time, as through a database with maxConnections: 1.",
      );
    }
  }
}
