import {
  type SessionChange,
  StatementCache,
  statementsOf,
  type Token,
  tokensOf,
} from "@exactsql/core/driver";
import { leftoversOf } from "./leftovers.js";
import { limitsIn } from "./limits.js";
import { syntax } from "./syntax.js";
import { hasUnsizedRows } from "./values-table.js";

/** What a text says about itself. The server's status flags and warnings tell the rest. */
export interface Effects {
  /** The first word of its last statement, which is the one that the outcome and the warnings belong to. */
  readonly verb: string;
  /** `plain` statements can neither end a transaction nor change what a later text means. */
  readonly sort: "plain" | "call" | "other";
  readonly isScript: boolean;
  /** It runs statements that are not in the text, as CALL and EXECUTE do. */
  readonly hidesStatements: boolean;
  /** The variables that it may assign, as an expression spells them: `@name` or `@@session.name`. */
  readonly variables: readonly string[];
  /** It has USE or SET ROLE. */
  readonly changesIdentity: boolean;
  /** It changes the session in a way that cannot be read beforehand and put back. */
  readonly changesForGood: boolean;
  /** Whether it leaves tables locked, if it has LOCK TABLES or UNLOCK TABLES. */
  readonly locksTables: boolean | undefined;
  /** It has IGNORE, which asks the server to skip or adjust what does not fit. */
  readonly ignores: boolean;
  readonly leftovers: readonly SessionChange[];
  /** The warnings that it asks for in a comment. */
  readonly allows: readonly number[];
  /** The indexes of the parameters of LIMIT and OFFSET. */
  readonly limits: readonly number[];
  readonly hasSelect: boolean;
  /** It has IN, ANY, SOME or ALL with a subquery. */
  readonly comparesWithSubquery: boolean;
  /** Its last statement reads or writes rows, as CREATE TABLE … SELECT does too. */
  readonly handlesData: boolean;
  readonly hasUnsizedRows: boolean;
  /** Where the text ends, without the comments after its last semicolon. */
  readonly end: number | undefined;
  /** It sets the time zone for itself alone, which no later look at the session would show. */
  readonly hasOwnZone: boolean;
  readonly hasLike: boolean;
  readonly hasReturning: boolean;
  /** MariaDB reports a change to the session although none stays: it reads the catalogue, or has SET STATEMENT. */
  readonly seemsToChange: boolean;
  /** It reads ROW_COUNT or FOUND_ROWS, other than in a block or a routine's body. */
  readonly readsCounts: boolean;
}

const words = (list: string): ReadonlySet<string> => new Set(list.split(" "));

export const READS = words("select with values table show");
export const WRITES = words("insert update delete replace load");
const PLAIN = words("select with values table show insert update delete replace do savepoint release get");
/** These hold no statement that runs now. Any other may be a block, or run a prepared text. */
const SHALLOW = words("set use create alter drop load explain describe desc analyze prepare deallocate");
const QUANTIFIERS = words("in any some all");
const AFTER_OTHER_IGNORE = words("index key nulls leaves");
const OTHER_SCOPES = words("global persist persist_only @@global @@persist @@persist_only");
const OWN_SCOPES = words("session local @@session @@local");
/** Assigning what these read as does not undo an assignment: it would stop the clock, for one. */
const ONE_WAY = words("timestamp insert_id rand_seed1 rand_seed2 gtid_next gtid_seq_no");

export const isCount = ({ word }: Token, next: Token | undefined): boolean =>
  (word === "row_count" || word === "found_rows") && next?.word === "(";

/** Whether it is a GET DIAGNOSTICS of the statement's own items, which are ROW_COUNT and NUMBER. */
export const getsCounts = (tokens: readonly Token[]): boolean =>
  tokens[0]?.word === "get" && !tokens.some(({ word }) => word === "condition" || word === "stacked");

/** The user variable that starts at a token. Its name may be quoted, or hold dots. */
function variableAt(tokens: readonly Token[], index: number): { name: string; next: number } | undefined {
  const first = tokens[index];
  if (!first?.word.startsWith("@") || first.word.startsWith("@@")) return undefined;
  let [name, next] = [first.text, index + 1];
  for (let token = tokens[next]; token?.start === first.start + name.length; token = tokens[++next]) {
    if (token.kind === "parameter" || (token.kind === "symbol" && token.word !== ".")) break;
    name += token.text;
  }
  return { name, next };
}

/** The system variable that an item of a SET assigns: `null` for one outside the session, `undefined` if unclear. */
function settingAt(tokens: readonly Token[], index: number): string | null | undefined {
  const scope = tokens[index]?.word ?? "";
  if (OTHER_SCOPES.has(scope)) return null;
  const at = index + (OWN_SCOPES.has(scope) ? (scope.startsWith("@@") ? 2 : 1) : 0);
  const name = tokens[at]?.word.replace("@@", "") ?? "";
  const isAssigned = tokens[at + 1]?.word.endsWith("=");
  // With a bare @@, these hold for the next transaction alone, and cannot be read.
  if (/^@@(?:transaction|tx)_(?:isolation|read_only)$/.test(scope)) return undefined;
  return name !== "" && isAssigned && !ONE_WAY.has(name) ? `@@session.${name}` : undefined;
}

function opensSubquery(tokens: readonly Token[], index: number): boolean {
  if (!QUANTIFIERS.has(tokens[index]?.word ?? "") || tokens[index - 1]?.word === "union") return false;
  let at = index + 1;
  while (tokens[at]?.word === "(") at++;
  return at > index + 1 && READS.has(tokens[at]?.word ?? "");
}

/** The server answers a comment after the last semicolon as a statement of its own, which clears the warnings. */
function endOf(text: string): number | undefined {
  if (!/;\s*[^\s;]/.test(text)) return undefined;
  let end: number | undefined;
  for (const { word, start } of tokensOf(text, syntax)) end = word === ";" ? (end ?? start) : undefined;
  if (end === undefined) return undefined;
  const tail = text.slice(end);
  // The server must refuse a comment that is never closed.
  const last = [...tokensOf(tail, syntax, { comments: true })].at(-1)?.text ?? "";
  const isUnclosed = last.startsWith("/*") && !last.slice(2).endsWith("*/");
  // Under NO_BACKSLASH_ESCAPES, what looks like a comment may be the rest of a string.
  return isUnclosed || (/\\['"]/.test(text) && /['"]/.test(tail)) ? undefined : end;
}

function effectsOfStatement(text: string): Effects {
  const tokens = [...tokensOf(text, syntax)];
  const verb = tokens.find(({ word }) => word !== "(")?.word ?? "";
  const second = tokens[1]?.word;
  // MariaDB's SET STATEMENT … FOR changes settings for the statement after it alone.
  const carried = verb === "set" && second === "statement" && tokens.find(({ word }) => word === "for");
  if (carried)
    return {
      ...effectsOfStatement(text.slice(carried.end)),
      limits: limitsIn(tokens),
      seemsToChange: true,
      hasOwnZone: /\btime_zone\b/i.test(text.slice(0, carried.start)),
    };

  const has = (wanted: string): boolean => tokens.some(({ word }) => word === wanted);
  const isSet = verb === "set" && second !== "role";
  const items = tokens.flatMap(({ word, depth }, index) =>
    isSet && (index === 0 || (word === "," && depth === 0)) ? [index + 1] : [],
  );
  const settings = items.filter((at) => !variableAt(tokens, at)).map((at) => settingAt(tokens, at));
  const isPlain = PLAIN.has(verb) || (verb === "rollback" && has("to")) || (isSet && settings.length === 0);
  const isBody = (verb === "create" || verb === "alter") && !has("temporary");
  // Saving its variables first would clear the conditions that it asks for.
  const getsConditions = verb === "get" && !getsCounts(tokens);
  // `:=` assigns anywhere. Without it, a variable is assigned as an item of SET, after INTO, or as an argument.
  const assignsAny = !isSet && (!isPlain || getsCounts(tokens) || (READS.has(verb) && has("into")));
  const assigned = tokens.flatMap((_token, index) => {
    const found = isBody ? undefined : variableAt(tokens, index);
    return found && (assignsAny || items.includes(index) || tokens[found.next]?.word === ":=")
      ? [found.name]
      : [];
  });
  return {
    verb,
    sort: isPlain ? "plain" : verb === "call" ? "call" : "other",
    isScript: false,
    hidesStatements: !isPlain && !SHALLOW.has(verb),
    variables: [...assigned, ...settings.filter((name) => typeof name === "string")],
    changesIdentity: verb === "use" || (verb === "set" && !isSet),
    changesForGood: settings.includes(undefined) || verb === "lock" || getsConditions,
    locksTables: /^(?:un)?lock tables?$/.test(`${verb} ${second}`) ? verb === "lock" : undefined,
    ignores: tokens.some(({ word }, index) => {
      const next = tokens[index + 1];
      if (tokens[index - 1]?.word === ".") return false;
      return word === "ignore" && next?.kind !== "number" && !AFTER_OTHER_IGNORE.has(next?.word ?? "");
    }),
    leftovers: leftoversOf(tokens, { settings, variables: assigned }),
    allows: [],
    limits: limitsIn(tokens),
    hasSelect: has("select"),
    comparesWithSubquery: tokens.some((_token, at) => opensSubquery(tokens, at)),
    handlesData:
      isPlain ||
      verb === "call" ||
      (verb === "create" && tokens.slice(1, 5).some(({ word }) => word === "table") && has("select")),
    hasUnsizedRows: hasUnsizedRows(tokens),
    end: undefined,
    hasOwnZone: /\/\*\+[^*]*\bset_var\s*\(\s*`?time_zone/i.test(text),
    hasLike: has("like"),
    hasReturning: WRITES.has(verb) && has("returning"),
    seemsToChange: verb === "show" || tokens.some((token) => /^`?information_schema`?$/i.test(token.text)),
    readsCounts:
      getsCounts(tokens) ||
      ((isPlain || isSet || verb === "call") && tokens.some((token, at) => isCount(token, tokens[at + 1]))),
  };
}

function effectsOfScript(text: string): Effects {
  const parts = Array.from(statementsOf(text, syntax), (statement) => effectsOfStatement(statement.text));
  const last = parts.at(-1) ?? effectsOfStatement("");
  if (parts.length <= 1) return last;
  return {
    ...last,
    sort: parts.every(({ sort }) => sort === "plain") ? "plain" : "other",
    isScript: true,
    hidesStatements: parts.some(({ hidesStatements }) => hidesStatements),
    variables: parts.flatMap(({ variables }) => variables),
    changesIdentity: parts.some(({ changesIdentity }) => changesIdentity),
    changesForGood: parts.some(({ changesForGood }) => changesForGood),
    locksTables: parts.findLast(({ locksTables }) => locksTables !== undefined)?.locksTables,
    seemsToChange: parts.some(({ seemsToChange }) => seemsToChange),
    // Its variables are taken to be its own, and only its first statement reads what others left.
    leftovers: parts.flatMap(({ leftovers }, index) =>
      leftovers.filter(({ kind }) => kind !== "variable" && (kind !== "trace" || index === 0)),
    ),
    readsCounts: parts.some(({ readsCounts }) => readsCounts),
  };
}

function allowedIn(text: string): number[] {
  if (!/allow warning/i.test(text)) return [];
  return [...tokensOf(text, syntax, { comments: true })].flatMap((token) => {
    const list = token.kind === "comment" && /\ballow warnings? ([\d, ]+)/i.exec(token.text)?.[1];
    return list ? list.split(/[, ]+/).map(Number) : [];
  });
}

/** An entry depends on its text alone, so none goes stale. */
const known = new StatementCache<Effects>(2000, undefined, 4 << 20);

export function effectsOf(text: string): Effects {
  let effects = known.get(text);
  if (effects) return effects;
  effects = { ...effectsOfScript(text), allows: allowedIn(text), end: endOf(text) };
  if (known.fits(text.length)) known.set(text, effects);
  return effects;
}
