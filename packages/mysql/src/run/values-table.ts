import { UsageError } from "@exactsql/core";
import type { Token } from "@exactsql/core/driver";

/** The casts whose size does not come from the value. */
const SIZED = /^(?:cast \( \? as|convert \( \? ,) (?:\w+ \(|date|time|double|uuid|inet)/;
const SET_OPERATOR = /^(?:union|intersect|except)$/;

function isSized(tokens: readonly Token[], at: number): boolean {
  const around = tokens.slice(at - 2, at + 4).map(({ text }) => text.toLowerCase());
  return SIZED.test(around.join(" "));
}

/** Where the rows after a VALUES end. */
function endOfRows(tokens: readonly Token[], values: number): number {
  const own = (tokens[values] as Token).depth;
  const isPart = ({ word, depth }: Token): boolean => depth > own || (depth === own && /^[(),]$/.test(word));
  let end = values + 1;
  while (end < tokens.length && isPart(tokens[end] as Token)) end++;
  return end;
}

/** Whether a VALUES table, other than an INSERT's own rows, has a parameter whose size the text does not give. */
export function hasUnsizedRows(tokens: readonly Token[]): boolean {
  let awaitsOwnRows = false;
  let isInUpsert = false;
  for (const [at, { word, depth }] of tokens.entries()) {
    const opens = tokens[at + 1]?.word === "(";
    if (word === "insert" || word === "replace") awaitsOwnRows ||= !opens;
    else if (word === "key") isInUpsert ||= tokens[at - 1]?.word === "duplicate";
    else if (word === "select" || word === "with" || word === ";") awaitsOwnRows = false;
    // In an upsert, it is the function.
    else if (word === "values" && opens && !isInUpsert) {
      const end = endOfRows(tokens, at);
      const next = tokens
        .slice(end)
        .find((later) => later.word === ";" || (later.depth <= depth && SET_OPERATOR.test(later.word)));
      const isJoined = next !== undefined && next.word !== ";";
      const isOwn = awaitsOwnRows && !isJoined;
      awaitsOwnRows = false;
      const isUnsized = ({ kind }: Token, index: number): boolean =>
        kind === "parameter" && !isSized(tokens, at + index);
      if (!isOwn && tokens.slice(at, end).some(isUnsized)) return true;
    }
  }
  return false;
}

/** MariaDB sizes the columns of such a table as it prepares the statement, before it has any value. */
export function unsizedRowsError(): UsageError {
  return new UsageError(
    "MariaDB empties or cuts a parameter in a VALUES table without a word, so the statement was not run. Write " +
      "select ? union all select ?, or cast each parameter to the size and scale that it needs, as in cast(? as char(100)).",
  );
}
