import type { SessionChange } from "../dialect/dialect.js";
import { warn } from "../warnings.js";

/**
 * What one operation leaves on a connection of the pool. With one caller, a setting seems to hold for the whole pool.
 * Under load it holds for whoever gets that connection, and it ends when that is replaced.
 */
export class Leftovers {
  /** For a setting, how often it was set. For a lock, how many are held. */
  readonly #held = new Map<string, { readonly isLock: boolean; count: number }>();
  #variable: string | undefined;
  #hasChanged = false;
  #hasUndone = false;
  #mayHoldMore = false;

  /** Call for each statement, from the first that has changes. */
  note(changes: readonly SessionChange[] | undefined): void {
    this.#variable = undefined;
    for (const { kind, name } of changes ?? []) {
      const held = this.#held.get(name) ?? { isLock: kind === "lock", count: 0 };
      if (kind === "variable") this.#variable = name;
      else if (kind === "setting" || kind === "lock") {
        this.#held.set(name, { ...held, count: held.count + 1 });
        this.#hasChanged = true;
        this.#hasUndone ||= kind === "setting" && held.count > 0;
      } else if (kind === "unlock") held.count--;
      else if (kind === "default") {
        this.#held.delete(name);
        this.#hasUndone = true;
        if (name !== "") continue;
        // A reset of everything may pass over something, as the role.
        for (const [other, { isLock }] of this.#held)
          if (!isLock) this.#mayHoldMore = this.#held.delete(other);
      }
    }
  }

  /**
   * Call as the connection is given back, to learn whether it must be reset. A failure may have kept the operation from
   * undoing its changes, and undoing them may have undone `onConnect`. A setting that was set twice is taken to be put back.
   */
  settle(hasFailed: boolean, hasSetUp: boolean): boolean {
    if (hasFailed && this.#hasChanged) return true;
    const [left = hasFailed ? undefined : this.#variable] =
      [...this.#held].find(([, { isLock, count }]) => (isLock ? count > 0 : count === 1)) ?? [];
    if (left !== undefined) {
      warn(
        `SQL that was run on the pool changes ${left} for just one connection, for whoever gets it next and until it is ` +
          "replaced. Use onConnect for every connection, or db.session() for one piece of work.",
      );
    }
    return this.#mayHoldMore || (this.#hasUndone && hasSetUp);
  }
}

/** For the first statement that an operation sends on a connection of the pool. */
export function warnOfTraces(changes: readonly SessionChange[]): void {
  const trace = changes.find(({ kind }) => kind === "trace");
  if (!trace) return;
  warn(
    `${trace.name} tells of the last statement on its connection, which on the pool may be another caller's. Use ` +
      "returning() or the count of update(), or chain the two statements with flatMap().",
  );
}
