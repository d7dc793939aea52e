// A prepared statement keeps the table that it found, even once another process has made one of that name earlier on
// the search path. That cannot happen to a table in the path's first schema. So where there may be a second schema, a
// probe travels ahead of a statement that is being prepared, and one that names a table of a later schema is not kept.
import { type Statement, tokensOf } from "@exactsql/core/driver";
import { textType } from "../types/text.js";
import { identifier } from "./sql-text.js";
import { syntax } from "./syntax.js";

const TEXT = textType("text");
const NAME_IN_STRING = /^'(?:([\p{L}_][\p{L}\d_$]{0,62})|"([^"']{1,63})")'$/u;

/** It gives a row for each such name. Unlike a scan of pg_class, `to_regclass` goes by no snapshot, and takes no lock. */
const PROBE = `select from json_array_elements_text($1::json) name, quote_ident(name) quoted
  where to_regclass(quoted) is distinct from to_regclass(quote_ident(current_schema()) || '.' || quoted)`;

/** Any name without a schema is taken for a table's, which at worst costs a statement its place in the cache. */
export function shadowProbe(text: string): Statement {
  const names = new Set<string>();
  let previous = "";
  for (const token of tokensOf(text, syntax)) {
    if ((token.kind === "word" || token.kind === "name") && previous !== ".") names.add(identifier(token));
    // The server also resolves a string such as the one in nextval('ids') just once.
    const [, bare, quoted] = (token.kind === "string" && NAME_IN_STRING.exec(token.text)) || [];
    names.add(bare?.replace(/[A-Z]/g, (letter) => letter.toLowerCase()) ?? quoted ?? "");
    previous = token.word;
  }
  names.delete("");
  return {
    text: PROBE,
    parameters: [{ type: TEXT, value: JSON.stringify([...names]) }],
    expects: "nothing",
    sink: undefined,
    insert: undefined,
  };
}
