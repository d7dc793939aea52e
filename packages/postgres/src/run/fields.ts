// A prepared statement keeps a composite's field by its number, and ALTER TYPE or ALTER TABLE does not tell it.
import type { Token } from "@exactsql/core/driver";

const ENDS_FROM = new Set([
  "where",
  "group",
  "having",
  "window",
  "order",
  "limit",
  "returning",
  "select",
  "set",
]);
/** Keywords, and the server's common functions whose rows have no named type. */
const GIVES_NO_COMPOSITE = /^(?:lateral|values|only|generate_\w+|regexp_\w+|jsonb?_(?!populate)\w+)$/;

/** Whether a statement, in the usual spellings, builds a composite, selects or assigns a field, or reads columns from a function, which may give a table's rows. */
export function mayNameField(tokens: readonly Token[]): boolean {
  /** The clause that is open at each depth. */
  const clauses: string[] = [];
  return tokens.some(({ kind, word, depth }, index) => {
    const [previous, next] = [tokens[index - 1]?.word ?? "", tokens[index + 1]?.word];
    clauses.length = depth + 1;
    if (word === "from" || ENDS_FROM.has(word)) clauses[depth] = word;
    if (word === ")" || word === "]") return next === ".";
    if (word === "row") return next === "(";
    if (word === "unnest") return tokens[index + 2]?.kind !== "parameter";
    if (kind !== "word" && kind !== "name") return false;
    if (clauses[depth] === "set") return (previous === "set" || previous === ",") && next === ".";
    if (clauses[depth] !== "from" || !/^(?:from|join|lateral|,)$/.test(previous)) return false;
    return next === "." ? tokens[index + 3]?.word === "(" : next === "(" && !GIVES_NO_COMPOSITE.test(word);
  });
}
