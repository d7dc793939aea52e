import type { Token } from "@exactsql/core/driver";
import { CALLS, STATEMENTS, WRITES, words } from "./keywords.js";

export const SCOPE_IDENTITY = "scope_identity()";

const LAST_KEY = words("@@identity scope_identity");
const LAST_COUNT = words("@@rowcount rowcount_big");

/** Where the statement that starts at `from` ends, or some place before that. T-SQL needs no semicolon there. */
function endOf(tokens: readonly Token[], from: number): number {
  const verb = tokens[from]?.word;
  let own = verb === "update" ? "set" : verb === "insert" || verb === "with" ? "select" : undefined;
  for (let at = from + 1; at < tokens.length; at++) {
    const { word, depth } = tokens[at] as Token;
    if (depth > 0) continue;
    if (word === own || word === "values") own = undefined;
    else if (/^(?:;|select|set)$/.test(word) || WRITES.has(word) || STATEMENTS.has(word)) return at;
  }
  return tokens.length;
}

/** The function by which a text reads a key or a count that none of its own statements can have made. */
export function traceIn(tokens: readonly Token[], startsWithCall: boolean): string | undefined {
  if (startsWithCall) return undefined;
  const key = tokens.findIndex(({ word }) => LAST_KEY.has(word));
  const count = tokens.findIndex(({ word }) => LAST_COUNT.has(word));
  // A procedure has a scope of its own.
  const seesCalls = tokens[key]?.word === "@@identity";
  const write = tokens.findIndex(({ word }) => word === "insert" || (seesCalls && CALLS.has(word)));
  const first = tokens.findIndex(({ word }) => word !== ";");
  const isOthersKey = key >= 0 && (write < 0 || key < endOf(tokens, write));
  const found = isOthersKey ? key : count >= 0 && count < endOf(tokens, first) ? count : -1;
  const word = tokens[found]?.word;
  return word === undefined || word.startsWith("@@") ? word : `${word}()`;
}
