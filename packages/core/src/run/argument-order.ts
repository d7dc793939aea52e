import type { RowSink } from "../dialect/connection.js";
import { looseKey, warn } from "../warnings.js";

const withoutPrefix = (name: string): string => looseKey(name.replace(/^(?:[piova]|io|in|out)_/i, ""));

/** Warns where a name that is declared in one place is the database's name for another. `what` names the list. */
export function warnOfOrder(what: string, declared: readonly string[], actual: readonly string[]): void {
  function isAnyMoved(keyOf: (name: string) => string): boolean {
    const keys = actual.map(keyOf);
    return declared.map(keyOf).some((key, index) => key !== keys[index] && keys.includes(key));
  }
  if (!isAnyMoved(looseKey) && !isAnyMoved(withoutPrefix)) return;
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
