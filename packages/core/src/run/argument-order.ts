import type { RowSink } from "../dialect/connection.js";
import { looseKey, warn } from "../warnings.js";

/** A name without a short word at its start or at its end, as `total` is of `p_total` and of `totalOut`. */
const unmarked = (name: string): string[] =>
  [/^[a-zA-Z]{1,3}_|^[a-z]{1,3}(?=[A-Z])/, /_[a-zA-Z]{1,3}$|(?<=[a-z])[A-Z][a-z]{0,2}$/].map((mark) =>
    looseKey(name.replace(mark, "")),
  );

/** 2 for the same name, 1 for the same but for a mark, and otherwise 0. */
function likeness(one: string | undefined, other: string): number {
  if (one === undefined) return 0;
  if (looseKey(one) === looseKey(other)) return 2;
  const [ones, others] = [unmarked(one), unmarked(other)];
  return Number(ones.includes(looseKey(other)) || others.includes(looseKey(one)) || ones[0] === others[0]);
}

/** Warns where a name that is declared in one place is the database's name for another. `what` names the list. */
export function warnOfOrder(what: string, declared: readonly string[], actual: readonly string[]): void {
  const fits = actual.map((name, index) => likeness(declared[index], name));
  const isMoved = (key: string, index: number): boolean =>
    actual.some((name, other) => likeness(key, name) > Math.max(fits[index] ?? 0, fits[other] ?? 0));
  if (!declared.some(isMoved)) return;
  warn(
    `${what} are (${actual.join(", ")}), and are declared in another order, or with one left out. They go by position, ` +
      "so values are under the wrong names.",
  );
}

/** Where a server names the columns of a call's row after its parameters, that shows those which are out of order. */
export function watchingOrder(what: string, declared: readonly string[], sink: RowSink): RowSink {
  return {
    declared: sink.declared,
    open(columns) {
      const actual = columns.map(({ name }) => name);
      // A row of another width is refused.
      if (actual.length === declared.length) warnOfOrder(what, declared, actual);
      return sink.open(columns);
    },
    row: (values) => sink.row(values),
    fail: (error, column) => sink.fail(error, column),
  };
}
