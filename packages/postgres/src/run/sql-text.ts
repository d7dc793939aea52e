import { type Statement, StatementCache, statementsOf, type Token, tokensOf } from "@exactsql/core/driver";
import { mayNameField } from "./fields.js";
import { syntax } from "./syntax.js";

/** An argument as the text has it: spelled out, the index of a parameter, or unknown until it runs. */
type Written = string | number | undefined;

interface WrittenChange {
  readonly name: Written;
  readonly value: Written;
  readonly isLocal: Written;
  readonly isDefault?: boolean;
}

/** What a text says about how it must be sent. */
export interface Traits {
  /** The first word, in lower case. */
  readonly keyword: string;
  /** Whether it is one query or change of rows. Anything else may end a transaction or change the catalogue. */
  readonly isPlain: boolean;
  readonly isScript: boolean;
  /** Whether it is a SELECT of a function without FROM, which is how SQL takes a lock or switches a tenant. */
  readonly isCall: boolean;
  /** Whether it only makes settings, or is a SELECT without FROM, so that a local one is meant for what follows. */
  readonly setsForOthers: boolean;
  /** Whose prepared statements it may make stale. */
  readonly outdates: "none" | "session" | "all";
  readonly changes: readonly WrittenChange[];
  /** The names that stand before a parenthesis in its queries. Every function that they call is among them. */
  readonly calls: readonly string[];
  /** Each call that takes or releases a session's advisory lock, or reads a number that an earlier statement drew. */
  readonly sessionCalls: readonly string[];
  /** Whether it may have a date, a time or a composite's field, which the server works out once, as it parses the text. */
  readonly bindsEarly: boolean;
  /** Whether it holds a DO, a CALL or an EXECUTE. */
  readonly runsCode: boolean;
  /** Whether it has a COPY FROM STDIN that takes its data for something other than UTF-8. */
  readonly copiesOtherEncoding: boolean;
  /** For each statement that gives the tag ROLLBACK, whether it only goes back to a savepoint. */
  readonly rollbacks: readonly boolean[];
}

/** A SET, RESET or `set_config`. */
export interface Change {
  /** In lower case. `ALL` for a reset of everything, and `undefined` if it is computed. */
  readonly name: string | undefined;
  readonly value: string;
  readonly isLocal: boolean;
  /** Whether it goes back to the value at login. */
  readonly isDefault?: boolean | undefined;
}

/** A statement, with what its text and values say. */
export interface Job {
  readonly statement: Statement;
  readonly traits: Traits;
  readonly changes: readonly Change[];
}

export const ALL = "all";
/** They end with their transaction however they are set, which `transaction_timeout` does not. */
export const TRANSACTION_MODES: readonly string[] = [
  "transaction_isolation",
  "transaction_read_only",
  "transaction_deferrable",
];
const NO_CHANGES: readonly Change[] = [];
/** It creates a table, so it counts as DDL. */
const SELECT_INTO = "select into";
const PLAIN = ["select", "insert", "update", "delete", "merge", "with", "values", "table"];
/** What such a string means depends on the clock, or on TimeZone and DateStyle. An interval such as '1 day' does not. */
const TIME_LITERAL = /\d{4}|\d\D+\d|\b(?:now|today|tomorrow|yesterday)\b/i;
const LAST_DRAWN = /^(?:lastval|currval)$/;
const SESSION_LOCK = /^pg_(?:try_)?advisory_(?:un)?lock(?:_shared|_all)?$/;
const SPELLED_OTHERWISE: Readonly<Record<string, readonly string[]>> = {
  "time zone": ["timezone"],
  "xml option": ["xmloption"],
  "session authorization": ["session_authorization"],
  "session characteristics": ["isolation", "read_only", "deferrable"].map(
    (end) => `default_transaction_${end}`,
  ),
  schema: ["search_path"],
  names: ["client_encoding"],
};

/** An entry depends on its text alone, so it never goes stale. */
const known = new StatementCache<Traits>(1000, undefined, 4 * 2 ** 20);

export function traitsOf(text: string): Traits {
  let traits = known.get(text);
  if (!traits) {
    traits = read(text);
    if (known.fits(text.length)) known.set(text, traits);
  }
  return traits;
}

export function jobOf(statement: Statement): Job {
  const traits = traitsOf(statement.text);
  if (traits.changes.length === 0) return { statement, traits, changes: NO_CHANGES };
  const given = (written: Written): string | undefined =>
    typeof written === "number" ? String(statement.parameters[written]?.value) : written;
  const changes = traits.changes.map(({ name, value, isLocal, isDefault }) => ({
    isDefault,
    name: given(name)?.toLowerCase(),
    value: given(value) ?? "",
    isLocal: /^t(?:rue)?$/i.test(given(isLocal) ?? ""),
  }));
  return { statement, traits, changes };
}

/** Several statements in one text, which only the simple protocol takes. */
export function isScript({ statement, traits }: Job): boolean {
  return traits.isScript && statement.expects === "nothing" && statement.parameters.length === 0;
}

function read(script: string): Traits {
  const keywords: string[] = [];
  const changes: WrittenChange[] = [];
  const calls = new Set<string>();
  const sessionCalls: string[] = [];
  const rollbacks: boolean[] = [];
  let [hasFrom, bindsEarly, copiesOtherEncoding, onlySets] = [false, false, false, true];
  let outdates: Traits["outdates"] = "none";
  for (const text of script.includes(";")
    ? Array.from(statementsOf(script, syntax), (one) => one.text)
    : [script]) {
    const tokens = [...tokensOf(text, syntax)];
    const keyword = keywordOf(tokens);
    const [, second = "", third = ""] = tokens.slice(0, 3).map(({ word }) => word);
    keywords.push(keyword);
    onlySets &&=
      keyword === "set" || keyword === "reset" || (keyword === "select" && selectsSettings(tokens));
    hasFrom ||= tokens.some(({ word }) => word === "from");
    bindsEarly ||=
      tokens.some(({ kind, text }) => kind === "string" && TIME_LITERAL.test(text)) || mayNameField(tokens);
    if (runsQuery(keyword, tokens)) {
      readCalls(tokens, calls, changes);
      const mayHaveDrawn = keywords.length > 1 || calls.has("nextval") || calls.has("setval");
      for (const name of sessionCallsIn(tokens, mayHaveDrawn)) sessionCalls.push(name);
    }
    if (keyword === "copy") copiesOtherEncoding ||= takesOtherEncoding(tokens, changes);
    if (keyword === SELECT_INTO) outdates = "all";
    else if (keyword === "set" || keyword === "reset") changes.push(...readSet(tokens));
    else if (keyword === "rollback" || keyword === "abort") {
      if (second !== "prepared") rollbacks.push(second === "to" || third === "to");
    } else if (keyword === "discard" || keyword === "deallocate") {
      if (keyword === "discard" && second === ALL) changes.push({ name: ALL, value: "", isLocal: "false" });
      if (outdates === "none") outdates = "session";
    } else if (keyword === "create" && [second, third].some((word) => /^temp(?:orary)?$/.test(word))) {
      if (outdates === "none") outdates = "session";
    } else if (["create", "alter", "drop", "import", "do"].includes(keyword)) outdates = "all";
  }
  const [keyword = ""] = keywords;
  const isScript = keywords.length > 1;
  const runsCode = keywords.some((word) => ["do", "call", "execute"].includes(word));
  const isPlain = !isScript && PLAIN.includes(keyword);
  const isCall =
    isPlain && keyword === "select" && !hasFrom && [...calls].some((name) => name !== "set_config");
  return {
    keyword,
    isPlain,
    isScript,
    isCall,
    setsForOthers: onlySets || (!isScript && keyword === "select" && !hasFrom),
    outdates,
    changes,
    calls: [...calls],
    sessionCalls,
    bindsEarly,
    runsCode,
    copiesOtherEncoding,
    rollbacks,
  };
}

/** Whether each column of a SELECT has a call of `set_config`. */
function selectsSettings(tokens: readonly Token[]): boolean {
  let sets = false;
  for (const { word, depth } of tokens) {
    if (depth === 0 && word === "from") break;
    if (depth === 0 && word === ",") {
      if (!sets) return false;
      sets = false;
    } else sets ||= word === "set_config";
  }
  return sets;
}

/** By its own option, or else by what its script has set before it. SQL_ASCII stands for no conversion. */
function takesOtherEncoding(copy: readonly Token[], earlier: readonly WrittenChange[]): boolean {
  const words = copy.map(({ word }) => word);
  if (!words.includes("stdin")) return false;
  const options = copy.slice(
    words.indexOf("stdin"),
    words.includes("where") ? words.indexOf("where") : undefined,
  );
  const option = options.find(
    ({ word }, index) => options[index - 1]?.word === "encoding" && !/^[,)]$/.test(word),
  );
  const encoding = option?.text ?? earlier.findLast(({ name }) => name === "client_encoding")?.value ?? "";
  return !/(?:^|utf8|unicode|sqlascii|default)$/i.test(String(encoding).replace(/[\W_]/g, ""));
}

function runsQuery(keyword: string, tokens: readonly Token[]): boolean {
  if (keyword !== "create") return [...PLAIN, SELECT_INTO, "explain", "copy"].includes(keyword);
  const makesTable = tokens.slice(1, 4).some(({ word }) => word === "table" || word === "materialized");
  return makesTable && tokens.some(({ word, depth }) => word === "as" && depth === 0);
}

function keywordOf(tokens: readonly Token[]): string {
  const first = tokens.find(({ word }) => word !== "(")?.word ?? "";
  if (first !== "select" && first !== "with") return first;
  const makesTable = tokens.some(
    ({ word }, index) => word === "into" && !/^(?:insert|merge|as|\.)$/.test(tokens[index - 1]?.word ?? ""),
  );
  return makesTable ? SELECT_INTO : first;
}

export function identifier({ kind, text, word }: Token): string {
  return kind === "name" ? text.slice(1, -1).replaceAll('""', '"') : word;
}

function* sessionCallsIn(tokens: readonly Token[], mayHaveDrawn: boolean): Generator<string> {
  let hasDrawn = mayHaveDrawn;
  const into = tokens.findIndex(({ word }) => word === "into");
  const table = into < 0 ? undefined : tokens[into + (tokens[into + 2]?.word === "." ? 3 : 1)]?.word;
  for (const [index, { word }] of tokens.entries()) {
    // A table's own sequence is drawn from by its column's default.
    const owner =
      word === "currval" &&
      tokens[index + (tokens[index + 2]?.word ? 4 : 2)]?.text.replace(/^'(?:[^.]+\.)?|"/g, "");
    hasDrawn ||= word === "returning" || [`${table}_id_seq'`, `${table}'`].includes(owner || "");
    if (tokens[index + 1]?.word === "(" && (SESSION_LOCK.test(word) || (!hasDrawn && LAST_DRAWN.test(word))))
      yield word;
  }
}

function readCalls(tokens: readonly Token[], calls: Set<string>, changes: WrittenChange[]): void {
  for (const [index, token] of tokens.entries()) {
    if (tokens[index + 1]?.word !== "(" || (token.kind !== "word" && token.kind !== "name")) continue;
    calls.add(identifier(token));
    if (identifier(token) !== "set_config") continue;
    const list: Token[][] = [[]];
    for (let at = index + 2; (tokens[at]?.depth ?? 0) > token.depth; at++) {
      const next = tokens[at] as Token;
      if (next.word === "," && next.depth === token.depth + 1) list.push([]);
      else list.at(-1)?.push(next);
    }
    const [name, value, isLocal] = list.map(writtenOf);
    changes.push({ name, value, isLocal });
  }
}

function writtenOf([token, ...rest]: readonly Token[]): Written {
  if (!token || (rest.length > 0 && !(rest.length === 2 && rest[0]?.word === "::"))) return undefined;
  if (token.kind === "parameter") return Number(token.text.slice(1)) - 1;
  if (token.text.startsWith("'")) return token.text.slice(1, -1).replaceAll("''", "'");
  return token.word === "true" || token.word === "false" ? token.word : undefined;
}

function readSet([verb, ...tokens]: readonly Token[]): WrittenChange[] {
  const pair = (): string => `${tokens[0]?.word} ${tokens[1]?.word}`;
  const hasScope = /^(?:local|session) [^.]/.test(`${pair()} `) && !Object.hasOwn(SPELLED_OTHERWISE, pair());
  const scope = hasScope ? tokens.shift()?.word : undefined;
  let length = Object.hasOwn(SPELLED_OTHERWISE, pair()) ? 2 : 1;
  while (tokens[length]?.word === ".") length += 2;
  const name = tokens
    .slice(0, length)
    .map(identifier)
    .join(length === 2 ? " " : "");
  const value =
    verb?.word === "set"
      ? tokens
          .slice(length)
          .map(({ text }) => text)
          .join(" ")
      : "";
  // SET TRANSACTION, SET CONSTRAINTS and their like end with the transaction by themselves.
  const isLocal = String(
    scope === "local" || ["transaction", "constraints", ...TRANSACTION_MODES].includes(name),
  );
  const names = Object.hasOwn(SPELLED_OTHERWISE, name) ? (SPELLED_OTHERWISE[name] ?? []) : [name];
  const isDefault = /^(?:|(?:(?:to|=) )?default)$/i.test(value) || (name === "role" && /^none$/i.test(value));
  return names.map((one) => ({ name: one, value, isLocal, isDefault }));
}
