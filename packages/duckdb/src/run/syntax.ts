import { type Statement, type Syntax, statementsOf } from "@exactsql/core/driver";

/** DuckDB's parser comes from PostgreSQL's. No setting changes how it reads quotes. */
export const syntax: Syntax = {
  escapeStrings: true,
  dollarQuotes: true,
  nestedComments: true,
  returnEndsComment: true,
  parameterPrefix: "$",
};

/** EXPLAIN ANALYZE runs its statement, even a COMMIT or a SET. */
export function unexplained(keywords: string): string {
  return keywords.replace(/^explain ?(?:analy[sz]e |\([^)]*\) ?)/, "");
}

/** Most settings are the whole database's. These are the usual ones that a plain SET changes for its connection. */
const OWN_SETTING =
  /^(?:use |set (?:session |variable |(?=(?:schema|search_path|time ?zone|calendar)\b)))"?(?<name>\w*)/;

/** What a statement outside a transaction leaves on its connection. A variable may be just a step of its operation. */
export function sessionChanges({ text, expects }: Statement, isFollowed: boolean): string[] | undefined {
  if (expects === "rows" || !/set|use/i.test(text)) return undefined;
  const all = Array.from(statementsOf(text, syntax), ({ keywords }) => keywords);
  return all.flatMap((keywords) => {
    const name = OWN_SETTING.exec(keywords)?.groups?.name;
    if (name === undefined || ((isFollowed || all.length > 1) && keywords.startsWith("set variable")))
      return [];
    return keywords.startsWith("use") ? "the schema" : name.replace(/^time$/, "timezone");
  });
}

/** The first word of each statement in `text` that an EXPLAIN may run. */
export function explainedIn(text: string): string[] {
  return Array.from(statementsOf(text, syntax), ({ keywords }) => keywords)
    .filter((keywords) => unexplained(keywords) !== keywords)
    .map((keywords) => /^\w*/.exec(unexplained(keywords))?.[0] ?? "");
}
