import { excerpt } from "../excerpt.js";
import { warn } from "../warnings.js";
import { tokensOf } from "./lexer.js";
import type { Placed } from "./placement.js";
import type { Syntax } from "./syntax.js";

const OUTLASTS_COMMENT =
  "A fragment of several lines stands in a line comment, which hides only its first line. The rest is run. Take the " +
  "fragment out, or use a block comment.";

const SORTS_BY_VALUE =
  "A parameter stands alone in ORDER BY, GROUP BY or PARTITION BY, where it is a value and not a column, so it tells no " +
  "rows apart. Write sql.id(name), or use a choice().";

const AFTER_ORDER =
  /^(?:;|exec|execute|having|window|select|limit|offset|fetch|for|union|except|intersect|returning)$/;

/** The parameter that is a whole item of an ORDER BY, or of the like. */
function sortingParameter(text: string, placed: readonly Placed[], syntax: Syntax): Placed | undefined {
  const from = text.search(/(?:order|group|partition)\s+by/i);
  const isAlone = ({ kind, start, end }: Placed): boolean =>
    kind === "parameter" &&
    start > from &&
    /(?:\bby|,)\s*$/i.test(text.slice(Math.max(0, start - 60), start)) &&
    /^\s*(?:$|[,;)]|--|(?:asc|desc|nulls|collate|rows|range|order|having|with|union|limit|offset|fetch|for)\b)/i.test(
      text.slice(end, end + 60),
    );
  const suspects = new Map(from < 0 ? [] : placed.filter(isAlone).map((each) => [each.start, each]));
  if (suspects.size === 0) return undefined;
  /** For each depth, whether its latest clause is one of those. */
  const isOrdering: boolean[] = [];
  let previous = "";
  for (const { word, start, depth } of tokensOf(text, syntax)) {
    isOrdering.length = depth + 1;
    if (isOrdering[depth] && suspects.has(start)) return suspects.get(start);
    if (word === "by") isOrdering[depth] = /^(?:order|group|partition)$/.test(previous);
    else if (AFTER_ORDER.test(word)) isOrdering[depth] = false;
    previous = word;
  }
  return undefined;
}

export function warnOfSorting(text: string, placed: readonly Placed[], syntax: Syntax): void {
  const sorting = sortingParameter(text, placed, syntax);
  if (sorting) warn(SORTS_BY_VALUE + excerpt({ sql: text, position: sorting.start }));
}

/** `comments` are the text's line comments, in order. */
export function warnOfHalfCommented(
  text: string,
  placed: readonly Placed[],
  comments: readonly Pick<Placed, "start" | "end">[],
): void {
  if (comments.length === 0) return;
  const insets = placed.filter(({ kind }) => kind === "inset").sort((one, other) => one.start - other.start);
  if (insets.length === 0) return;
  /** By their ends. The outermost comes last. */
  const fragments = new Map(placed.filter(({ kind }) => kind !== "inset").map((each) => [each.end, each]));
  let index = 0;
  const inset = insets.find(({ start, end }) => {
    let comment = comments[index];
    while (comment && comment.end < start) comment = comments[++index];
    if (!comment || comment.start >= start) return false;
    // A comment that ends with its own fragment hides nothing of the next.
    const isCut = (fragments.get(comment.end)?.start ?? Infinity) <= comment.start;
    return !isCut && /\S/.test(text.slice(comment.end, end));
  });
  if (inset) warn(OUTLASTS_COMMENT + excerpt({ sql: text, position: inset.start }));
}
