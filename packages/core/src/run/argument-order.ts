import type { RowSink } from "../dialect/connection.js";
import { looseKey, warn } from "../warnings.js";

/** A name without a short word at its start or at its end, as `total` is of `p_total` and of `totalOut`. */
const unmarked = (name: string): string[] =>
  [/^[a-zA-Z]{1,3}_|^[A-Z]?[a-z]{1,3}(?=[A-Z])/, /_[a-zA-Z]{1,3}$|(?<=[a-z])[A-Z][a-z]{0,2}$/].map((mark) =>
    looseKey(name.replace(mark, "")),
  );

/** 2 for the same name, 1 for the same but for a mark, and otherwise 0. `all` are the names that `name` is among. */
function likeness(key: string | undefined, name: string, all: readonly string[]): number {
  if (key === undefined) return 0;
  const [wanted, found] = [looseKey(key), looseKey(name)];
  if (wanted === found) return 2;
  // A server that folds `pTotal` leaves no edge between the words. But then all the names have that start.
  const start = found.endsWith(wanted) ? found.slice(0, -wanted.length) : found;
  if (start !== found && start.length <= 3 && all.every((other) => looseKey(other).startsWith(start)))
    return 1;
  const [keys, names] = [unmarked(key), unmarked(name)];
  return Number(
    keys.includes(found) || names.includes(wanted) || (/^[a-z]_/i.test(key) && keys[0] === names[0]),
  );
}

/** Warns where a name that is declared in one place is the database's name for another. `what` names the list. */
export function warnOfOrder(what: string, declared: readonly string[], actual: readonly string[]): void {
  const fits = actual.map((name, index) => likeness(declared[index], name, actual));
  const isMoved = (key: string, index: number): boolean =>
    actual.some((name, other) => likeness(key, name, actual) > Math.max(fits[index] ?? 0, fits[other] ?? 0));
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
