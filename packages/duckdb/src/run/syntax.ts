import { type Syntax, statementsOf } from "@exactsql/core/driver";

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

/** The first word of each statement in `text` that an EXPLAIN may run. */
export function explainedIn(text: string): string[] {
  return Array.from(statementsOf(text, syntax), ({ keywords }) => keywords)
    .filter((keywords) => unexplained(keywords) !== keywords)
    .map((keywords) => /^\w*/.exec(unexplained(keywords))?.[0] ?? "");
}
