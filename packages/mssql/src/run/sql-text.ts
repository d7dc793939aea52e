import { randomUUID } from "node:crypto";
import {
  type Parameter,
  type SessionChange,
  type Statement,
  StatementCache,
  type Token,
  tokensOf,
} from "@exactsql/core/driver";
import { CALLS, QUERIES, STATEMENTS, WRITES, words } from "./keywords.js";
import { type Place, placesOf } from "./parameters.js";
import { syntax } from "./syntax.js";
import { traceIn } from "./traces.js";

/** A change to the session: an option of SET, or else the statement or procedure that makes it. */
export interface Change {
  readonly name: string;
  /** A key of the session's context, or the position of the parameter that gives it. */
  readonly key?: string | number | undefined;
  /** Whether it also outlives a statement with parameters, which runs in a scope of its own. */
  readonly escapes?: boolean;
  /** Whether it can stay without changing what later SQL does. */
  readonly harmless?: boolean;
  /** Whether it gives an option the value that it has at login. */
  readonly restores?: boolean;
}

/** What some SQL may do. T-SQL needs no semicolons, so every word counts. A false match costs only time. */
export interface Effects {
  readonly writes: boolean;
  readonly inserts: boolean;
  /** Whether it can end a transaction other than by an error or a trigger: by itself, or in a procedure. */
  readonly mayEnd: boolean;
  /** Whether it names a transaction, and so may leave one open. */
  readonly controls: boolean;
  readonly changes: readonly Change[];
  /** Whether it changes one setting twice, as to put it back, which a failure may keep it from reaching. */
  readonly changesForAWhile: boolean;
  /** Whether it does nothing but make changes that end with their scope. */
  readonly onlySets: boolean;
  /** Whether a variable is assigned after the last write, which overwrites @@ROWCOUNT. */
  readonly assignsLast: boolean;
  /** Whether @@ROWCOUNT is that of the last write afterwards, whichever way the text is run through. */
  readonly endsWithWrite: boolean;
  /** Whether it may turn NOCOUNT on in a scope that ends with it. */
  readonly mayHideCounts: boolean;
  /** Whether a count that the server reports may be that of a write before a later one that is hidden. */
  readonly mayHideLastCount: boolean;
  /** Whether it only takes an application lock, and then whether it says that the session owns it, or only releases one. */
  readonly lock: "session" | "unnamed owner" | "released" | undefined;
  /** The function by which it reads a key or a count of an earlier text. */
  readonly trace: string | undefined;
  readonly places: readonly Place[];
}

export const ISOLATION = "transaction";
export const SET_CONTEXT = "sp_set_session_context";
export const CONTEXT_KEY = "the context key ";

const CONTROL = words("tran transaction commit rollback");
const MODULES = words("proc procedure function trigger view");
const USES_SETTINGS = words(
  "select insert update delete merge create alter drop truncate if while print grant dbcc raiserror throw waitfor backup restore",
);
/** What follows the column in an UPDATE's SET. */
const ASSIGNMENT = words("= . + - * / % & | ^");
/** The options that the driver turns on at login, and that generated scripts turn on again. */
const ON_AT_LOGIN = words(
  "ansi_nulls ansi_null_dflt_on ansi_padding ansi_warnings arithabort concat_null_yields_null quoted_identifier",
);
/** What other options are given to put them back, where that is not OFF. */
const AT_LOGIN = new Map([
  ["identity_insert", /^\S+(?: \. \S+)* off\b/],
  ["rowcount", /^0\b/],
  ["transaction", /^isolation level read committed\b/],
]);
const BEFORE_OWN_SELECT = words("insert union except intersect");

function unquoted({ kind, text, word }: Token): string {
  return kind === "name" ? text.slice(1, -1).toLowerCase() : word;
}

/** The key that follows sp_set_session_context. An extended procedure takes its arguments by position. */
function contextKey(tokens: readonly Token[], at: number): Change["key"] {
  const token = tokens[tokens[at + 1]?.word === "=" ? at + 2 : at];
  if (token?.kind === "parameter") return Number(token.text.slice(2));
  return token?.kind === "string" ? token.text.replace(/^n?'|'$/gi, "").replaceAll("''", "'") : undefined;
}

/** The options that follow SET. There are none where it assigns a column or variable, or is a foreign key's action. */
function optionsAt(tokens: readonly Token[], at: number): Change[] {
  const name = tokens[at]?.word ?? "";
  const next = tokens[at + 1]?.word ?? "";
  const isNegative = next === "-" && tokens[at + 2]?.kind === "number";
  if (!/^[a-z]/.test(name) || name === "null" || name === "default" || (ASSIGNMENT.has(next) && !isNegative))
    return [];
  let last = at;
  while (tokens[last + 1]?.word === ",") last += 2;
  // Counts are asked for where NOCOUNT hides them.
  const harmless = name === "nocount" || (ON_AT_LOGIN.has(name) && tokens[last + 1]?.word === "on");
  const value = tokens
    .slice(last + 1, last + 8)
    .map(({ word, text }) => word || text)
    .join(" ");
  const restores = ON_AT_LOGIN.has(name) ? harmless : (AT_LOGIN.get(name) ?? /^off\b/).test(value);
  return [
    { name, escapes: name === "context_info", harmless, restores },
    ...(next === "," ? optionsAt(tokens, at + 2) : []),
  ];
}

/** Whether a SET gives options to a database or a server. */
function isPartOfAlter(tokens: readonly Token[], at: number): boolean {
  const before = tokens.slice(Math.max(0, at - 5), at).map(({ word }) => word || "name");
  return /\balter database \S+$|\b(?:scoped|server) configuration(?: for secondary)?$/.test(before.join(" "));
}

function changesAt(tokens: readonly Token[], at: number): Change[] {
  const token = tokens[at] as Token;
  const next = tokens[at + 1]?.word;
  const name = unquoted(token);
  if (name === SET_CONTEXT) return [{ name, key: contextKey(tokens, at + 1), escapes: true }];
  if (name === "sp_setapprole" || (token.word === "open" && tokens[at + 2]?.word === "key"))
    return [{ name, escapes: true }];
  // Dynamic SQL.
  if (token.kind === "string" && /sp_set_session_context|set\s+context_info/i.test(token.text))
    return [{ name: SET_CONTEXT, escapes: true }];
  if (token.depth > 0) return [];
  if (token.word === "set") return isPartOfAlter(tokens, at) ? [] : optionsAt(tokens, at + 1);
  if (token.word === "revert" || (CALLS.has(token.word) && next === "as"))
    return [{ name: "execute as", restores: token.word === "revert" }];
  return token.word === "use" || token.word === "setuser" ? [{ name }] : [];
}

/** Any statement overwrites @@ROWCOUNT. So nothing may follow the last write, and each branch of an IF must be a write. */
function endsWithWrite(tokens: readonly Token[]): boolean {
  let ends = false;
  let branches = false;
  let withoutElse = 0;
  let ownsSelect = false;
  let ownsSet = false;
  for (const [at, { word, depth }] of tokens.entries()) {
    if (depth > 0) continue;
    const isOwn = (word === "select" && ownsSelect) || (word === "set" && ownsSet);
    if (word === "return" || word === "goto" || word === "while") return false;
    if (WRITES.has(word)) ends = true;
    else if (word === "if" && tokens[at - 1]?.word !== "table") {
      if (ends && tokens[at - 1]?.word !== "else") return false;
      branches = true;
      withoutElse++;
    } else if (word === "else") {
      // Any other belongs to a CASE.
      const next = tokens[at + 1]?.word ?? "";
      if (WRITES.has(next) || next === "begin" || next === "if") withoutElse--;
    } else if (!isOwn && word !== "begin" && (word === "select" || word === "set" || STATEMENTS.has(word))) {
      if (branches) return false;
      ends = false;
    }
    if (/^(select|values|;)$/.test(word) || BEFORE_OWN_SELECT.has(word))
      ownsSelect = BEFORE_OWN_SELECT.has(word);
    if (word === "update" || word === "set") ownsSet = word === "update";
  }
  return ends && withoutElse === 0;
}

const setsContext = (tokens: readonly Token[], call: number): boolean =>
  tokens.slice(call + 1, call + 4).some(({ word }) => word === SET_CONTEXT);

/** Whether the last write or call may report no count, while an earlier one has. */
function mayHideLastCount(tokens: readonly Token[]): boolean {
  let steps = 0;
  let beforeBranch = 0;
  let isHidden = false;
  let isCounting = true;
  let awaitsSource = false;
  let hasBranches = false;
  for (const [at, { word, depth }] of tokens.entries()) {
    if (word === "nocount" && steps > 0) isCounting = optionsAt(tokens, at)[0]?.restores === true;
    hasBranches ||= /^(?:if|while|catch|goto|return)$/.test(word);
    // Only one branch runs.
    if (word === "if") beforeBranch = steps;
    if (word === "else" && /^(?:exec|execute|begin)$/.test(tokens[at + 1]?.word ?? "")) steps = beforeBranch;
    // An EXEC that feeds an INSERT has no count of its own.
    const isCall =
      CALLS.has(word) && tokens[at + 1]?.word !== "as" && !awaitsSource && !setsContext(tokens, at);
    // Where there are branches, a later write may not run.
    if (isCall || WRITES.has(word))
      isHidden = (++steps > 1 && (isCall || !isCounting)) || (isHidden && hasBranches);
    if (depth === 0 && /^(?:insert|values|select|exec|execute|;)$/.test(word))
      awaitsSource = word === "insert";
  }
  return isHidden;
}

function lockIn(tokens: readonly Token[]): Effects["lock"] {
  const names = tokens.map(unquoted);
  const releases = names.includes("sp_releaseapplock");
  if (names.includes("sp_getapplock") === releases) return undefined;
  if (releases) return "released";
  return tokens.some(({ text }) => /^n?'session'$/i.test(text)) ? "session" : "unnamed owner";
}

function analyse(text: string): Effects {
  const all = [...tokensOf(text, syntax)];
  const [first = "", ...rest] = all
    .slice(0, 5)
    .map(({ word }) => word)
    .filter((word) => word !== ";");
  // The definition of a module is all of its batch, and none of it runs.
  const isDefinition = /^(create|alter)$/.test(first) && MODULES.has(rest[rest[0] === "or" ? 2 : 0] ?? "");
  const tokens = isDefinition ? [] : all;
  const has = (list: ReadonlySet<string>): boolean => tokens.some(({ word }) => list.has(word));
  const startsWithCall =
    tokens.length > 0 && !QUERIES.has(first) && !STATEMENTS.has(first) && first !== "set";
  const calls =
    startsWithCall || tokens.some(({ word }, at) => CALLS.has(word) && tokens[at + 1]?.word !== "as");
  const changes = tokens.flatMap((_token, at) => changesAt(tokens, at));
  const lastWrite = tokens.findLastIndex(({ word }) => WRITES.has(word) || CALLS.has(word));
  const afterWrite = tokens.slice(lastWrite + 1).filter(({ depth }) => depth === 0);
  // An UPDATE's own SET may assign a variable.
  const ownSet =
    tokens[lastWrite]?.word === "update" ? afterWrite.findIndex(({ word }) => word === "set") : -1;
  return {
    writes: calls || has(WRITES),
    inserts: tokens.some(({ word }) => word === "insert"),
    mayEnd: calls || tokens.some(({ word }) => word === "commit" || word === "rollback"),
    controls: tokens.some(({ word }, at) => CONTROL.has(word) && tokens[at - 1]?.word !== "set"),
    changes,
    changesForAWhile: new Set(changes.map(({ name, key }) => `${name} ${key}`)).size < changes.length,
    onlySets: changes.length > 0 && !changes.some(({ escapes }) => escapes) && !calls && !has(USES_SETTINGS),
    assignsLast: afterWrite.some(
      ({ word }, at) =>
        at !== ownSet &&
        /^(select|set)$/.test(word) &&
        afterWrite[at + 1]?.word.startsWith("@") &&
        afterWrite[at + 2]?.word === "=",
    ),
    endsWithWrite: endsWithWrite(tokens),
    mayHideCounts: calls || changes.some(({ name }) => name === "nocount"),
    mayHideLastCount: mayHideLastCount(tokens),
    lock: lockIn(tokens),
    trace: traceIn(tokens, startsWithCall),
    places: placesOf(tokens),
  };
}

// An entry depends on its text alone, so it cannot go stale.
const known = new StatementCache<Effects>(1024, undefined, 2 ** 22);

export function effectsOf(text: string): Effects {
  let effects = known.get(text);
  if (!effects) {
    effects = analyse(text);
    const bytes = 2 * text.length + 64 * effects.places.length;
    if (known.fits(bytes)) known.set(text, effects, bytes);
  }
  return effects;
}

/** A change's name in warnings. */
export function nameOf({ name, key }: Change, parameters: readonly Parameter[]): string {
  const given = typeof key === "number" ? parameters[key - 1]?.value : key;
  return typeof given === "string" ? CONTEXT_KEY + given : name.toUpperCase();
}

/** What a statement outside a transaction leaves on its session. Only one with parameters has a scope of its own. */
export function sessionChanges({ text, parameters }: Statement): SessionChange[] | undefined {
  const { changes, onlySets, lock, trace } = effectsOf(text);
  if (changes.length === 0 && !lock && !trace) return undefined;
  const found = changes
    .filter(
      ({ name, escapes, harmless, restores }) =>
        escapes || (parameters.length === 0 && (onlySets || !harmless || (restores && name !== "nocount"))),
    )
    .map(
      (change): SessionChange => ({
        kind: change.restores ? "restore" : "setting",
        name: nameOf(change, parameters),
      }),
    );
  const namesSession = ({ value }: Parameter): boolean =>
    typeof value === "string" && /^session$/i.test(value);
  if (lock === "released") found.push({ kind: "unlock", name: "an application lock" });
  else if (lock === "session" || (lock && parameters.some(namesSession)))
    found.push({ kind: "lock", name: "an application lock" });
  return trace ? [...found, { kind: "trace", name: trace }] : found;
}

/** Has the server plan a statement for its very values. A script has no place for the hint, so its text is made new. */
export function replanned(text: string): string {
  const tokens = [...tokensOf(text, syntax)];
  const outer = tokens
    .slice(
      tokens.findIndex(({ word }) => word !== ";"),
      tokens.findLastIndex(({ word }) => word !== ";") + 1,
    )
    .filter(({ depth }) => depth === 0);
  const count = (wanted: string): number => outer.filter(({ word }) => word === wanted).length;
  const isSingle =
    QUERIES.has(outer[0]?.word ?? "") &&
    !outer.some(({ word }) => word === ";" || STATEMENTS.has(word)) &&
    count("set") <= count("update");
  const last = outer.at(-1);
  if (!isSingle || !last) return `${text}\n-- ${randomUUID()}`;
  const option = outer.at(-3);
  if (option?.word !== "option")
    return `${text.slice(0, last.end)} option (recompile)${text.slice(last.end)}`;
  if (tokens.some(({ word, start }) => word === "recompile" && start > option.start)) return text;
  return `${text.slice(0, last.start)}, recompile${text.slice(last.start)}`;
}
