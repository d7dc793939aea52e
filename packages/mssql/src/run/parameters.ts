import type { Parameter, Token } from "@exactsql/core/driver";
import { MAX_PRECISION } from "../types/numbers.js";
import type { MssqlType } from "../types/type.js";
import type { NamedParameter } from "../wire/messages.js";
import { MAX, type WireType } from "../wire/wire-type.js";
import { hasLength } from "../wire/write.js";

/** One use of a parameter. */
export interface Place {
  readonly position: number;
  readonly start: number;
  readonly end: number;
  /**
   * `alone`: it is compared, assigned, or listed in IN or VALUES, where only its value counts. `isnull`: it is the
   * first argument of ISNULL, whose result has its type. `in isnull`: it is a part of that argument.
   */
  readonly role: "alone" | "isnull" | "in isnull" | "other";
}

/** An open parenthesis, or the statement itself. */
interface Frame {
  readonly isList: boolean;
  inIsnull: boolean;
  readonly isIsnull: boolean;
  /** In a select list, `name = value` names a column. */
  inSelectList: boolean;
}

const COMPARISON = /^[=<>!]=?$|^<>$/;
const OPERATOR = /^[-+*/%.&|^]$/;
const CLAUSE = /^(from|where|set|having|values)$/;

function roleOf(frame: Frame, before: string, after: string): Place["role"] {
  const isAlone = frame.isList
    ? before === "(" || before === ","
    : COMPARISON.test(before) && !frame.inSelectList;
  if (isAlone && !OPERATOR.test(after)) return "alone";
  if (!frame.inIsnull) return "other";
  return frame.isIsnull && before === "(" && after === "," ? "isnull" : "in isnull";
}

export function placesOf(tokens: readonly Token[]): Place[] {
  const frames: Frame[] = [{ isList: false, inIsnull: false, isIsnull: false, inSelectList: false }];
  const places: Place[] = [];
  tokens.forEach(({ kind, text, word, start, end, depth }, at) => {
    const frame = frames[depth] ?? (frames[0] as Frame);
    const before = tokens[at - 1]?.word ?? "";
    if (word === "(") {
      const isIsnull = before === "isnull";
      const isList =
        (before === "in" || (before === "values" && depth === 0)) && tokens[at + 1]?.word !== "select";
      frames[depth + 1] = { isList, isIsnull, inIsnull: isIsnull || frame.inIsnull, inSelectList: false };
    } else if (word === "," && frame.isIsnull) frame.inIsnull = frames[depth - 1]?.inIsnull === true;
    else if (word === "select" || CLAUSE.test(word)) frame.inSelectList = word === "select";
    else if (kind === "parameter") {
      // In `a *= value`, it is an operand.
      const isCompound = before === "=" && OPERATOR.test(tokens[at - 2]?.word ?? "");
      const role = roleOf(frame, isCompound ? "*" : before, tokens[at + 1]?.word ?? "");
      places.push({ position: Number(text.slice(2)), start, end, role });
    }
  });
  return places;
}

/** The digits before the point of an unsized decimal that stands alone. */
const WHOLE_DIGITS = 18;

function sentAs({ type, value }: Parameter): WireType {
  return (type as MssqlType).sentAs(value === null ? [] : [value]);
}

/**
 * Widens the parameters whose size we choose, where the narrowest would do harm. ISNULL would cut its second
 * argument to it, and the server keeps a plan for each way in which a statement's parameters are declared.
 */
export function fitParameters(
  text: string,
  places: readonly Place[],
  given: readonly Parameter[],
): { readonly text: string; readonly parameters: readonly NamedParameter[] } {
  const isUnsized = (parameter?: Parameter): boolean =>
    (parameter?.type as MssqlType | undefined)?.unsized === true;
  const inIsnull = new Set(
    places.filter(({ role }) => role.endsWith("isnull")).map(({ position }) => position),
  );
  if (inIsnull.size === 0 && !given.some(isUnsized)) return { text, parameters: given };

  const inExpression = new Set(places.filter(({ role }) => role !== "alone").map(({ position }) => position));
  const inIsnullPart = new Set(
    places.filter(({ role }) => role === "in isnull").map(({ position }) => position),
  );
  // The rows of VALUES get one type for each column, which gives up digits after the point when it has too many.
  const hasRoom = given.every((each) => (sentAs(each).scale ?? 0) + WHOLE_DIGITS <= MAX_PRECISION);
  const parameters = given.map((parameter, index): NamedParameter => {
    const sent = sentAs(parameter);
    const { precision = 0, scale = 0 } = sent;
    let declared: WireType | undefined;
    if (hasLength(sent)) declared = inIsnull.has(index + 1) ? { ...sent, length: MAX } : undefined;
    else if (!isUnsized(parameter)) declared = undefined;
    else if (parameter.value === null && inIsnullPart.has(index + 1))
      declared = { ...sent, precision: MAX_PRECISION, scale: MAX_PRECISION / 2 };
    else if (hasRoom && !inExpression.has(index + 1))
      declared = { ...sent, precision: Math.max(precision, WHOLE_DIGITS + scale) };
    return { ...parameter, declared };
  });

  // No decimal type holds every other. After the keyword NULL, ISNULL has the type of its second argument.
  let fitted = text;
  for (const { position, start, end, role } of places.toReversed()) {
    const parameter = given[position - 1];
    if (role === "isnull" && isUnsized(parameter) && parameter?.value === null)
      fitted = `${fitted.slice(0, start)}null${fitted.slice(end)}`;
  }
  return { text: fitted, parameters };
}
