import type { Statement } from "../dialect/connection.js";
import type { Dialect } from "../dialect/dialect.js";
import { warn } from "../warnings.js";

/**
 * What one operation leaves on a connection of the pool. With one caller, a setting seems to hold for the whole pool.
 * Under load it holds for whoever gets that connection, and it ends when that is replaced.
 */
export class Leftovers {
  readonly #dialect: Dialect;
  readonly #statements: Statement[] = [];
  #isLastFollowed = false;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  note(statement: Statement, changesSession: boolean): void {
    if (changesSession) this.#statements.push(statement);
    this.#isLastFollowed = !changesSession;
  }

  /** Call as the connection is given back. What was changed twice is taken to be put back. */
  report(): void {
    const counts = new Map<string, number>();
    for (const [index, statement] of this.#statements.entries()) {
      const isFollowed = this.#isLastFollowed || index < this.#statements.length - 1;
      for (const name of this.#dialect.sessionChanges?.(statement, isFollowed) ?? [])
        counts.set(name, (counts.get(name) ?? 0) + 1);
    }
    const [left] = [...counts].find(([, count]) => count === 1) ?? [];
    if (left === undefined) return;
    warn(
      `SQL that was run on the pool changes ${left} for just one connection, for whoever gets it next and until it is ` +
        "replaced. Use onConnect for every connection, or db.session() for one piece of work.",
    );
  }
}
