import type { RowSink } from "../dialect/connection.js";
import { looseKey, warn } from "../warnings.js";

/** Whether a name is the key but for a short mark at one end, as in `p_total` or `total_out`. */
const isMarked = (name: string, key: string): boolean =>
  name.length - key.length <= 3 && (name.startsWith(key) || name.endsWith(key));

/** Warns where a name that is declared in one place is the database's name for another. `what` names the list. */
export function warnOfOrder(what: string, declared: readonly string[], actual: readonly string[]): void {
  const [keys, names] = [declared.map(looseKey), actual.map(looseKey)];
  const isInPlace = (index: number): boolean =>
    index < keys.length && names[index]?.includes(keys[index] as string) === true;
  const isMoved = (key: string, index: number): boolean =>
    names.includes(key)
      ? key !== names[index]
      : !isInPlace(index) && names.some((name, other) => isMarked(name, key) && !isInPlace(other));
  if (!keys.some(isMoved)) return;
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
