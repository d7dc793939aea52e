/** Finds what a text leaves on its session, as far as the text itself shows it. */
import { statementsOf, type Token } from "@exactsql/core/driver";
import { isOneOf, kindOfText, nameAt, tokensIn } from "./sql-text.js";
import { syntax } from "./syntax.js";

const ROLE = "the role";

/** `tokens` are those of ALTER SESSION or SET ROLE. Dynamic SQL may end before it names anything. */
function settingsIn(tokens: readonly Token[]): string[] {
  if (isOneOf(tokens[0], "set")) return [ROLE];
  if (isOneOf(tokens[2], "close", "sync")) return [];
  const named = isOneOf(tokens[2], "set")
    ? tokens.filter((_token, at) => isOneOf(tokens[at + 1], "=")).map(({ text }) => text)
    : [
        tokens
          .slice(3, 5)
          .map(({ text }) => text)
          .join(" "),
      ];
  return named[0] ? named.map((name) => name.toUpperCase()) : ["a setting"];
}

function contentOf({ text }: Token): string {
  return /^n?q'.(.*).'$/is.exec(text)?.[1] ?? text.replace(/^n?'|'$/gi, "").replaceAll("''", "'");
}

function changesInBlock(tokens: readonly Token[]): string[] {
  const isDynamic = tokens.some((token) => isOneOf(token, "immediate"));
  return tokens.flatMap((token, at) => {
    if (token.kind === "string")
      return isDynamic && kindOfText(contentOf(token)) === "setting"
        ? settingsIn(tokensIn(contentOf(token)))
        : [];
    const [owner, routine = ""] = nameAt(tokens, at);
    if (owner !== "DBMS_SESSION") return [];
    if (routine === "SET_ROLE") return [ROLE];
    const first = tokens[at + 4];
    if (routine === "SET_NLS" && first?.kind === "string") return [contentOf(first).toUpperCase()];
    const what = /^(?:SET|CLEAR)_(\w+)/.exec(routine)?.[1];
    return what ? [`the session's ${what}`] : [];
  });
}

/** A name for each change. */
export function sessionChanges(text: string): string[] {
  if (!/session|role/i.test(text)) return [];
  return [...statementsOf(text, syntax)].flatMap((statement) => {
    const kind = kindOfText(statement.text);
    if (kind === "setting") return settingsIn(tokensIn(statement.text));
    return kind === "plsql" ? changesInBlock(tokensIn(statement.text)) : [];
  });
}
