import { UsageError } from "@exactsql/core";
import { type Token, tokensOf } from "@exactsql/core/driver";
import { syntax } from "./syntax.js";

const VERBS = /^(?:select|values|insert|replace|update|delete)$/;

/** The tokens of one statement, and where its verb is: the first word, or the one after a WITH clause. */
export interface Scanned {
  readonly tokens: readonly Token[];
  readonly verbAt: number;
  readonly verb: string;
}

export function scan(text: string): Scanned {
  const tokens = [...tokensOf(text, syntax)];
  // A common table expression may itself be named "replace".
  const isVerb = ({ word, depth }: Token, at: number): boolean =>
    depth === 0 && VERBS.test(word) && tokens[at - 1]?.word === ")";
  const verbAt = tokens[0]?.word === "with" ? tokens.findIndex(isVerb) : 0;
  return { tokens, verbAt, verb: tokens[verbAt]?.word ?? "" };
}

export const isQuery = (verb: string): boolean => verb === "select" || verb === "values";
export const isChange = (verb: string): boolean => VERBS.test(verb) && !isQuery(verb);

/** The number of placeholders. It refuses the other spellings of one, to which SQLite would bind NULL. */
export function countPlaceholders({ tokens }: Scanned): number {
  const isStray = ({ text, end }: Token, at: number): boolean =>
    /^[:@#]$/.test(text)
      ? tokens[at + 1]?.start === end && tokens[at + 1]?.kind !== "symbol"
      : /^(?:\?\d|\$)/.test(text);
  if (tokens.some(isStray)) throw strayPlaceholder();
  return tokens.filter(({ kind }) => kind === "parameter").length;
}

export function strayPlaceholder(): UsageError {
  return new UsageError(
    "The SQL has a placeholder of its own, such as ? or :name, and nothing to fill it. Put the value in the sql template.",
  );
}

/** The name that a token spells. SQLite also takes a string for one. */
export function nameOf(token: Token | undefined): string {
  if (token?.kind !== "name" && token?.kind !== "string") return token?.text ?? "";
  const quote = token.text.slice(-1);
  return token.text.slice(1, -1).replaceAll(quote + quote, quote);
}

/** SQLite ignores the case of ASCII letters only. */
export function folded(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

export interface TableName {
  readonly schema: string | null;
  readonly name: string;
}

/** The name that starts at a token, and where it ends. */
export function tableAt(tokens: readonly Token[], at: number): TableName & { readonly end: number } {
  if (tokens[at + 1]?.word !== ".") return { schema: null, name: nameOf(tokens[at]), end: at + 1 };
  return { schema: nameOf(tokens[at]), name: nameOf(tokens[at + 2]), end: at + 3 };
}

/** The items of the list that starts at a token. It ends with its parentheses, or before a word that `stop` matches. */
export function listAt(
  tokens: readonly Token[],
  start: number,
  stop?: RegExp,
): { items: Token[][]; end: number } {
  const depth = tokens[start]?.depth ?? 0;
  const items: Token[][] = [[]];
  let end = start;
  for (let token = tokens[end]; token && token.depth >= depth; token = tokens[++end]) {
    if (token.depth === depth && stop?.test(token.word) && tokens[end - 1]?.word !== "distinct") break;
    if (token.depth === depth && token.word === ",") items.push([]);
    else items.at(-1)?.push(token);
  }
  return { items, end };
}
