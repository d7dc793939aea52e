import { tokensOf } from "../sql/lexer.js";
import type { Syntax } from "../sql/syntax.js";

const READS = new Set(["select", "with", "values", "table", "show"]);
const CHANGES = new Set(["insert", "update", "delete", "merge"]);

/** What a streamed statement's own text shows. A function or a view may do more. */
export interface QueryText {
  readonly mayWrite: boolean;
  readonly locksRows: boolean;
}

export function readQueryText(text: string, syntax: Syntax | undefined): QueryText {
  const words = Array.from(tokensOf(text, syntax), ({ word }) => word);
  const verb = words.find((word) => word !== "(") ?? "";
  const endsLock = (word: string, at: number): boolean =>
    (word === "update" || word === "share") && (words[at - 1] === "for" || words[at - 1] === "key");
  const holdsChange = verb === "with" && words.some((word, at) => CHANGES.has(word) && !endsLock(word, at));
  return { mayWrite: !READS.has(verb) || holdsChange, locksRows: words.some(endsLock) };
}
