import type { RowSink } from "../dialect/connection.js";
import { looseKey, warn } from "../warnings.js";

/** Warns where a name that is declared in one place is the database's name for another. `what` names the list. */
export function warnOfOrder(what: string, declared: readonly string[], actual: readonly string[]): void {
  const names = actual.map(looseKey);
  const isMoved = (name: string, index: number): boolean => name !== names[index] && names.includes(name);
  if (!declared.map(looseKey).some(isMoved)) return;
  warn(
    `${what} are (${actual.join(", ")}), and are declared in another order. They go by position, so values are under ` +
      "the wrong names.",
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
