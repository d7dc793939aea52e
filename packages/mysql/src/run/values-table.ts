import { UsageError } from "@exactsql/core";
import type { Token } from "@exactsql/core/driver";

/** The types of CAST whose size does not come from the value. */
const SIZED = /^cast \( \? as (?:\w+ \(|date|time|double)/;

function isSized(tokens: readonly Token[], at: number): boolean {
  const around = tokens.slice(at - 2, at + 4).map(({ text }) => text.toLowerCase());
  return SIZED.test(around.join(" "));
}

/** An upsert's `values(column)`. */
const isFunction = (tokens: readonly Token[], at: number): boolean =>
  /^(?:word|name)$/.test(tokens[at + 2]?.kind ?? "") &&
  tokens[at + 2]?.word !== "null" &&
  tokens[at + 3]?.word === ")";

/** Whether a VALUES table, other than an INSERT's own rows, has a parameter whose size the text does not give. */
export function hasUnsizedRows(tokens: readonly Token[]): boolean {
  let awaitsOwnRows = false;
  /** The depth of the VALUES whose rows are being read. */
  let table: number | undefined;
  return tokens.some(({ kind, word, depth }, at) => {
    const opens = tokens[at + 1]?.word === "(";
    if (table !== undefined && depth <= table && (depth < table || !/^[(),]$/.test(word))) table = undefined;
    if (word === "values" && opens && !awaitsOwnRows && !isFunction(tokens, at)) table ??= depth;
    if (word === "insert" || word === "replace") awaitsOwnRows ||= !opens;
    else if (/^(?:values|select|with|;)$/.test(word)) awaitsOwnRows = false;
    return kind === "parameter" && table !== undefined && !isSized(tokens, at);
  });
}

/** MariaDB sizes the columns of such a table as it prepares the statement, before it has any value. */
export function unsizedRowsError(): UsageError {
  return new UsageError(
    "MariaDB empties or cuts a parameter in a VALUES table without a word, so the statement was not run. Write " +
      "select ? union all select ?, or give each parameter a size, as in cast(? as char(100)) or cast(? as decimal(20)).",
  );
}
