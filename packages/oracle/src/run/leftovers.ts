/** Finds what a text leaves on its session or reads of it, as far as the text itself shows it. */
import { type SessionChange, statementsOf, type Token } from "@exactsql/core/driver";
import { isOneOf, kindOfText, nameAt, tokensIn } from "./sql-text.js";
import { syntax } from "./syntax.js";

const ROLE = "the role";
const LOCK = "a lock of DBMS_LOCK";

const setting = (name: string): SessionChange => ({ kind: "setting", name });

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

function changesInBlock(tokens: readonly Token[]): SessionChange[] {
  const isDynamic = tokens.some((token) => isOneOf(token, "immediate"));
  return tokens.flatMap((token, at): SessionChange | SessionChange[] => {
    if (token.kind === "string")
      return isDynamic && kindOfText(contentOf(token)) === "setting"
        ? settingsIn(tokensIn(contentOf(token))).map(setting)
        : [];
    const [owner, routine = ""] = nameAt(tokens, at);
    if (owner === "DBMS_LOCK" && routine === "RELEASE") return { kind: "unlock", name: LOCK };
    // Its only boolean is release_on_commit.
    if (owner === "DBMS_LOCK" && routine === "REQUEST")
      return tokens.some((each) => isOneOf(each, "true")) ? [] : { kind: "lock", name: LOCK };
    if (owner !== "DBMS_SESSION") return [];
    if (routine === "SET_ROLE") return setting(ROLE);
    const first = tokens[at + 4];
    if (routine === "SET_NLS" && first?.kind === "string") return setting(contentOf(first).toUpperCase());
    const what = /^(?:SET|CLEAR)_(\w+)/.exec(routine)?.[1];
    return what
      ? { kind: routine === "CLEAR_IDENTIFIER" ? "default" : "setting", name: `the session's ${what}` }
      : [];
  });
}

/** A sequence's CURRVAL, unless the text may have drawn the number itself, as any earlier statement of a block may. */
function traceIn(tokens: readonly Token[], isBlock: boolean): SessionChange[] {
  const at = tokens.findIndex((token, index) => isOneOf(token, "currval") && isOneOf(tokens[index - 1], "."));
  const isDrawn =
    tokens.some((token) => isOneOf(token, "nextval")) ||
    (isBlock &&
      tokens
        .slice(
          tokens.findIndex((token) => isOneOf(token, "begin")),
          at,
        )
        .some((token) => isOneOf(token, ";")));
  return at < 0 || isDrawn ? [] : [{ kind: "trace", name: `${tokens[at - 2]?.text}.currval` }];
}

export function sessionChanges(text: string): SessionChange[] {
  if (!/session|role|dbms_lock|currval/i.test(text)) return [];
  return [...statementsOf(text, syntax)].flatMap((statement, index) => {
    const kind = kindOfText(statement.text);
    if (kind === "ddl" || kind === "other") return [];
    const tokens = tokensIn(statement.text);
    if (kind === "setting") return settingsIn(tokens).map(setting);
    const trace = index === 0 ? traceIn(tokens, kind === "plsql") : [];
    return kind === "plsql" ? [...changesInBlock(tokens), ...trace] : trace;
  });
}
