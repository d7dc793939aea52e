/** Finds what a text leaves on its session or reads of it, as far as the text itself shows it. */
import { type SessionChange, statementsOf, type Token } from "@exactsql/core/driver";
import { isOneOf, kindOfText, nameAt, nameOf, tokensIn } from "./sql-text.js";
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

/** A text that both takes and releases a lock is trusted, since it may release in several branches. */
function lockIn(tokens: readonly Token[]): SessionChange[] {
  const callOf = (routine: string): number =>
    tokens.findIndex((_token, at) => nameAt(tokens, at).join(".") === `DBMS_LOCK.${routine}`);
  const [request, release] = [callOf("REQUEST"), callOf("RELEASE")];
  if (request < 0 === release < 0) return [];
  if (request < 0) return [{ kind: "unlock", name: LOCK }];
  const rest = tokens.slice(request + 4);
  const values = rest.slice(
    0,
    rest.findIndex(({ depth }) => depth <= (tokens[request] as Token).depth),
  );
  const mayEndAtCommit =
    values.some((token) => isOneOf(token, "true", "release_on_commit")) &&
    !values.some((token) => isOneOf(token, "false"));
  return mayEndAtCommit ? [] : [{ kind: "lock", name: LOCK }];
}

/** The CURRVAL of a sequence that the text does not draw from. In a block, any earlier statement may have. */
function traceIn(tokens: readonly Token[], isBlock: boolean): SessionChange[] {
  const body = isBlock ? tokens.findIndex((token) => isOneOf(token, "begin")) : 0;
  const end = tokens.findIndex((token, at) => at > body && isOneOf(token, ";"));
  const sequencesOf = (among: readonly Token[], column: string): string[] =>
    among.filter((_token, at) => isOneOf(among[at + 1], ".") && isOneOf(among[at + 2], column)).map(nameOf);
  const drawn = sequencesOf(tokens, "nextval");
  const read = sequencesOf(end < 0 ? tokens : tokens.slice(0, end), "currval").find(
    (name) => !drawn.includes(name),
  );
  return read ? [{ kind: "trace", name: `${read}.CURRVAL` }] : [];
}

export function sessionChanges(text: string): SessionChange[] {
  const mayLockOrTrace = /dbms_lock|currval/i.test(text);
  if (!mayLockOrTrace && !/session|role/i.test(text)) return [];
  return [...statementsOf(text, syntax)].flatMap((statement, index) => {
    const kind = kindOfText(statement.text);
    if (kind === "ddl" || kind === "other") return [];
    // Many a query names a role or a session, and every call on the pool comes here.
    if ((kind === "query" || kind === "dml") && !mayLockOrTrace) return [];
    const tokens = tokensIn(statement.text);
    if (kind === "setting") return settingsIn(tokens).map(setting);
    const trace = index === 0 ? traceIn(tokens, kind === "plsql") : [];
    return [...(kind === "plsql" ? changesInBlock(tokens) : []), ...lockIn(tokens), ...trace];
  });
}
