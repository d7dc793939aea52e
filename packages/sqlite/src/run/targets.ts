import type { Token } from "@exactsql/core/driver";
import { isChange, listAt, nameOf, type Scanned, type TableName, tableAt } from "./sql-text.js";

/** Where an INSERT or UPDATE stores its parameters. */
export interface Targets {
  readonly table: TableName;
  /** By a parameter's index, its column: a name, or a position among those that an INSERT fills (from the end, if negative). */
  readonly columns: ReadonlyMap<number, string | number>;
}

const ENDS_LIST = /^(?:from|where|group|having|order|limit|union|except|intersect|on|returning)$/;
/** What stands before and after an operand that becomes the value of the expression around it. */
const BEFORE_OPERAND = /^(?:[(,+]|then|else|select|distinct|all)$/;
const AFTER_OPERAND =
  /^(?:[),]|when|else|end|as|from|where|group|order|limit|union|except|intersect|collate|)$/;
/** What gives one of its operands, or leaves the digits in it as they are. */
const KEEPS_OPERAND = /^(?:coalesce|ifnull|nullif|iif|if|min|max|values|[lr]?trim|lower|upper|json)$/;

/** The parameters that may become an expression's value as they are: alone, or by way of CASE, COALESCE and the like. */
function passedThrough(expression: readonly Token[]): Token[] {
  const starts = (at: number): boolean =>
    at === 0 ||
    (BEFORE_OPERAND.test(expression[at - 1]?.word ?? "") && (expression[at - 1]?.word !== "+" || at === 1));
  const open: boolean[] = [];
  return expression.filter(({ kind, word }, at) => {
    if (word === "(")
      open.push(starts(at) || (KEEPS_OPERAND.test(expression[at - 1]?.word ?? "") && starts(at - 1)));
    else if (word === ")") open.pop();
    const next = expression[at + 1];
    const ends =
      AFTER_OPERAND.test(next?.word ?? "") || (next?.kind === "word" && at + 2 === expression.length);
    return kind === "parameter" && starts(at) && ends && !open.includes(false);
  });
}

/** Each expression that a statement stores, beside its column. */
function* assignments(tokens: readonly Token[], start: number): Generator<[string | number, Token[]]> {
  const listed = tokens[start]?.word === "(" ? listAt(tokens, start + 1) : undefined;
  const columnAt = (index: number): string | number => (listed ? nameOf(listed.items.at(index)?.[0]) : index);
  let clause = "";
  for (let at = listed?.end ?? start; at < tokens.length; at++) {
    const { word, depth } = tokens[at] as Token;
    if (depth > 0) continue;
    if (word === "select" || (clause === "values" && word === "(")) {
      const first = /^(?:distinct|all)$/.test(tokens[at + 1]?.word ?? "") ? at + 2 : at + 1;
      const { items } = listAt(tokens, first, ENDS_LIST);
      const stars = items.flatMap((item, index) => (item.at(-1)?.word === "*" ? index : []));
      for (const [index, item] of items.entries()) {
        if (stars.every((star) => index < star)) yield [columnAt(index), item];
        else if (stars.every((star) => index > star)) yield [columnAt(index - items.length), item];
      }
    } else if (word === "set") {
      for (const item of listAt(tokens, at + 1, ENDS_LIST).items) {
        const value = item.slice(
          item.findIndex((token, at) => /^==?$/.test(token.word) && item[at + 1]?.word !== "=") + 1,
        );
        if (item[0]?.word !== "(") yield [nameOf(item[0]), value];
        else {
          const values = listAt(value, value[1]?.word === "select" ? 2 : 1, ENDS_LIST).items;
          for (const [index, name] of listAt(item, 1).items.entries())
            yield [nameOf(name[0]), values[index] ?? []];
        }
      }
    }
    if (/^[a-z]/.test(word)) clause = word;
  }
}

export function targetsOf({ tokens, verbAt, verb }: Scanned): Targets | undefined {
  if (!isChange(verb) || verb === "delete") return undefined;
  let at = verbAt + (tokens[verbAt + 1]?.word === "or" ? 3 : 1);
  if (tokens[at]?.word === "into") at++;
  const table = tableAt(tokens, at);
  const indexes = new Map(
    tokens.filter(({ kind }) => kind === "parameter").map((token, index) => [token, index]),
  );
  const columns = new Map<number, string | number>();
  for (const [column, expression] of assignments(
    tokens,
    table.end + (tokens[table.end]?.word === "as" ? 2 : 0),
  )) {
    for (const token of passedThrough(expression)) columns.set(indexes.get(token) as number, column);
  }
  return { table, columns };
}

/** For each function that builds JSON, whether the argument at an index is a value that it puts in. */
const JSON_BUILDERS: readonly (readonly [RegExp, (index: number) => boolean])[] = [
  [/^jsonb?_(?:set|insert|array_insert|replace)$/, (index) => index > 0 && index % 2 === 0],
  [/^jsonb?_(?:group_)?object$/, (index) => index % 2 === 1],
  [/^jsonb?_(?:group_)?array$/, () => true],
];

/** The index of each placeholder that may become such a value as it is. */
export function jsonValuesIn({ tokens }: Scanned): number[] {
  const values = new Set(
    tokens.flatMap(({ word }, at) => {
      const isValue = tokens[at + 1]?.word === "(" && JSON_BUILDERS.find(([name]) => name.test(word))?.[1];
      return isValue
        ? listAt(tokens, at + 2).items.flatMap((item, index) => (isValue(index) ? passedThrough(item) : []))
        : [];
    }),
  );
  for (const [at, { word }] of tokens.entries()) {
    if (word === "json" && tokens[at + 1]?.word === "(")
      for (const inner of listAt(tokens, at + 2).items.flat()) values.delete(inner);
  }
  return tokens
    .filter(({ kind }) => kind === "parameter")
    .flatMap((token, index) => (values.has(token) ? [index] : []));
}
