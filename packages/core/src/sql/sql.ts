import { type AnyCodec, definitionOf } from "../codec/codec.js";
import { UsageError } from "../errors.js";
import { checkIdentifier } from "../names.js";
import { warnOfSurplus } from "../slips.js";
import type { DialectOf, Typed } from "../types.js";
import { sortOf } from "../values/kind.js";
import { isBytes, isDate } from "../values/realms.js";
import { withBackslashes } from "./backslashes.js";
import type { BareValue } from "./bare.js";
import { Fragment } from "./fragment.js";
import { commaSeparated, type FragmentNode, parameterNode, sequence } from "./node.js";

/** Fragments, given one by one or in arrays. */
type Fragments = readonly (Fragment | readonly Fragment[])[];
type Each<Items extends Fragments> =
  Extract<Items[number], Fragment> | Extract<Items[number], readonly Fragment[]>[number];

/** The `sql` tag and its helpers. */
export interface Sql {
  /**
   * SQL with parameters and other fragments in it. No value ever becomes SQL text.
   *
   * @example
   * sql`select name from users where id = ${id} and tags && ${pg.text.array().param(tags)}`
   */
  <Values extends readonly (Fragment | BareValue)[]>(
    strings: TemplateStringsArray,
    ...values: Values
  ): Fragment<DialectOf<Values[number]>>;

  /** No SQL at all. */
  readonly empty: Fragment;

  /** A quoted identifier, spelled exactly as given. `sql.id("app", "orders")` is `"app"."orders"`. */
  id(...parts: [string, ...string[]]): Fragment;

  /** Fragments with a separator between them, by default a comma. Empty fragments are left out. */
  join<Item extends Fragment>(fragments: readonly Item[], separator?: Fragment): Fragment<DialectOf<Item>>;

  /**
   * A list of parameters in parentheses, for IN and NOT IN. An empty list is an empty set.
   *
   * @example
   * sql`select * from orders where id in ${sql.list(pg.int8, ids)}`
   */
  list<T, D extends string>(codec: AnyCodec<D> & Typed<T, D>, values: readonly NoInfer<T>[]): Fragment<D>;

  /** `where (a) and (b)`. Empty fragments are left out, and so is the WHERE when none remain. */
  whereAnd<Items extends Fragments>(...conditions: Items): Fragment<DialectOf<Each<Items>>>;

  /** `set a = 1, b = 2`. Empty fragments are left out, and it is an error when none remain. */
  set<Items extends Fragments>(...assignments: Items): Fragment<DialectOf<Each<Items>>>;

  /** Raw SQL text. This is the only way in for it: never pass text that you do not control. */
  unsafe(text: string): Fragment;
}

const NONE_LEFT = "sql.set() has no assignments left, so there is nothing to update.";

function tag(strings: TemplateStringsArray, ...values: unknown[]): Fragment {
  if (!Array.isArray(strings) || !Array.isArray(strings.raw) || !Object.isFrozen(strings)) {
    throw new UsageError(
      "sql is a template tag: write sql`select …`, without parentheses. Raw text needs sql.unsafe().",
    );
  }
  const parts: FragmentNode[] = [];
  const isCommented = strings.some(mayHoldComment);
  for (let index = 0; index < strings.length; index++) {
    parts.push(withBackslashes(strings[index], strings.raw[index] ?? ""));
    if (index === values.length) break;
    const value = values[index];
    if (typeof value !== "object" || value === null) parts.push({ kind: "bare", value });
    else if (!(value instanceof Fragment)) parts.push({ kind: "bare", value: snapshot(value) });
    else parts.push(isCommented ? { kind: "commented", inner: value.node, as: "inset" } : value.node);
  }
  const inner: FragmentNode = { kind: "sequence", parts };
  if (!isCommented) return new Fragment(inner);
  const last = strings.at(-1) ?? "";
  const onLastLine = mayHoldComment(last.slice(last.lastIndexOf("\n") + 1));
  return new Fragment({ kind: "commented", inner, as: onLastLine ? "line" : "fragment" });
}

/** A bare value as it is now, so that the fragment does not change with it. */
function snapshot(value: unknown): unknown {
  if (isDate(value)) return new Date(value);
  return isBytes(value) ? new Uint8Array(value) : value;
}

/** A tag's text is `undefined` where JavaScript cannot read an escape in it. */
function mayHoldComment(text: string | undefined): boolean {
  return text !== undefined && (text.includes("--") || text.includes("#"));
}

export function nodeOf(fragment: unknown, user: string): FragmentNode {
  if (fragment instanceof Fragment) return fragment.node;
  throw new UsageError(`${user} takes sql\`…\` fragments, not ${sortOf(fragment)}.`);
}

function arrayFor<Item>(items: readonly Item[], user: string): Item[] {
  if (Array.isArray(items)) return [...items];
  throw new UsageError(`${user} takes an array, not ${sortOf(items)}.`);
}

const helpers = {
  empty: new Fragment(""),

  id(...parts: string[]): Fragment {
    if (parts.length === 0) throw new UsageError("sql.id() needs a name.");
    return new Fragment({
      kind: "name",
      name: parts.map((text) => ({ text: checkIdentifier(text), quoted: true })),
    });
  },

  join(fragments: readonly Fragment[], separator?: Fragment): Fragment {
    const items = arrayFor(fragments, "sql.join()").map((item) => nodeOf(item, "sql.join()"));
    return new Fragment({
      kind: "list",
      items,
      separator: separator === undefined ? ", " : nodeOf(separator, "sql.join()"),
    });
  },

  list(codec: AnyCodec, values: readonly unknown[]): Fragment {
    const definition = definitionOf(codec);
    const items = arrayFor(values, "sql.list()").map((value) => parameterNode(definition, value));
    // `(null)` would be simpler, but NOT IN (null) is never true.
    const emptySet = sequence(
      "select ",
      { kind: "parameter", definition, base: null },
      { kind: "byDialect", build: ({ dummyTable }) => (dummyTable ? ` from ${dummyTable}` : "") },
      " where 1 = 0",
    );
    return new Fragment(sequence("(", items.length > 0 ? commaSeparated(items) : emptySet, ")"));
  },

  whereAnd(...conditions: Fragments): Fragment {
    const items = conditions.flat().map((item) => nodeOf(item, "sql.whereAnd()"));
    return new Fragment({ kind: "list", items, separator: " and ", prefix: " where ", parenthesize: true });
  },

  set(...assignments: Fragments): Fragment {
    const items = assignments.flat().map((item) => nodeOf(item, "sql.set()"));
    return new Fragment({ kind: "list", items, separator: ", ", prefix: " set ", ifEmpty: NONE_LEFT });
  },

  unsafe(text: string, surplus?: unknown): Fragment {
    warnOfSurplus("sql.unsafe()", 1, surplus);
    if (typeof text !== "string") throw new UsageError(`sql.unsafe() takes a string, not ${sortOf(text)}.`);
    // Text that is no more than the start of a comment can only be meant to comment out what follows.
    if (!mayHoldComment(text) || /^(?:--|#)$/.test(text.trim())) return new Fragment(text);
    return new Fragment({ kind: "commented", inner: text, as: "fragment" });
  },
};

// The dialect of a fragment exists in types only, so the implementation leaves it open.
export const sql: Sql = Object.freeze(Object.assign(tag, helpers)) as Sql;
