import type { RowSink } from "../dialect/connection.js";
import { looseKey, warn } from "../warnings.js";

/** A short word at a name's start, and one at its end, as in `p_total` and `totalOut`. */
const MARKS = [/^[a-zA-Z]{1,3}_|^[A-Z]?[a-z]{1,3}(?=[A-Z])/, /_[a-zA-Z]{1,3}$|(?<=[a-z])[A-Z][a-z]{0,2}$/];

/** A name as it is compared. Every call compares each key with each name, so this is worked out beforehand. */
interface Spelling {
  readonly whole: string;
  /** Without each of the marks. */
  readonly unmarked: readonly string[];
  readonly startsWithLetterMark: boolean;
}

function spellingOf(name: string): Spelling {
  return {
    whole: looseKey(name),
    unmarked: MARKS.map((mark) => looseKey(name.replace(mark, ""))),
    startsWithLetterMark: /^[a-z]_/i.test(name),
  };
}

/** 2 for the same name, 1 for the same but for a mark, and otherwise 0. `all` are the names that `name` is among. */
function likeness(key: Spelling | undefined, name: Spelling, all: readonly Spelling[]): number {
  if (key === undefined) return 0;
  const [wanted, found] = [key.whole, name.whole];
  if (wanted === found) return 2;
  // A server that folds `pTotal` leaves no edge between the words. But then all the names have that start.
  const start = found.endsWith(wanted) ? found.slice(0, -wanted.length) : found;
  if (start !== found && start.length <= 3 && all.every(({ whole }) => whole.startsWith(start))) return 1;
  return Number(
    key.unmarked.includes(found) ||
      name.unmarked.includes(wanted) ||
      (key.startsWithLetterMark && key.unmarked[0] === name.unmarked[0]),
  );
}

/** Warns where a name that is declared in one place is the database's name for another. `what` names the list. */
export function warnOfOrder(what: string, declared: readonly string[], actual: readonly string[]): void {
  const [keys, names] = [declared.map(spellingOf), actual.map(spellingOf)];
  const fits = names.map((name, index) => likeness(keys[index], name, names));
  const isMoved = (key: Spelling, index: number): boolean =>
    names.some((name, other) => likeness(key, name, names) > Math.max(fits[index] ?? 0, fits[other] ?? 0));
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
