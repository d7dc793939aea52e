import type { SessionChange } from "../dialect/dialect.js";
import type { Pooled } from "../pool/pooled.js";
import { warn } from "../warnings.js";

/**
 * What one operation leaves on a connection of the pool. With one caller, a setting seems to hold for the whole pool.
 * Under load it holds for whoever gets that connection, and it ends when that is replaced.
 */
export class Leftovers {
  readonly #setUpNames: ReadonlySet<string>;
  readonly #settings = new Map<string, "setting" | "role">();
  /** How many were taken, less those released. */
  readonly #locks = new Map<string, number>();
  #variable: string | undefined;
  /** The first thing that it changed, which a failure may have kept it from undoing. */
  #changed: string | undefined;
  /** Whether a setting went back to a usual value, and so perhaps away from what the connection was set up with. */
  #mayUndoSetUp = false;
  #hasRestored = false;

  constructor(setUpNames: ReadonlySet<string>) {
    this.#setUpNames = setUpNames;
  }

  /** Call for each step, from the first that has changes. */
  note(changes: readonly SessionChange[] = []): void {
    this.#variable = undefined;
    for (const { kind, name } of changes) {
      if (kind === "setting" || kind === "role" || kind === "lock") this.#changed ??= name;
      if (kind === "variable") this.#variable = name;
      else if (kind === "setting" || kind === "role") this.#settings.set(name, kind);
      else if (kind === "lock" || kind === "unlock")
        this.#locks.set(name, (this.#locks.get(name) ?? 0) + (kind === "lock" ? 1 : -1));
      else if (kind !== "trace") {
        this.#mayUndoSetUp ||= kind === "default" || this.#setUpNames.has(name);
        this.#hasRestored ||= this.#settings.has(name);
        this.#locks.delete(name);
        for (const [other, sort] of this.#settings)
          if (other === name || (name === "" && sort === "setting")) this.#settings.delete(other);
      }
    }
  }

  /** Call as the connection is given back. A reset costs its temporary tables, so it needs a cause. */
  settle(pooled: Pooled, hasFailed: boolean): void {
    const [lock] = [...this.#locks].find(([, count]) => count !== 0) ?? [];
    const [left = lock ?? this.#variable] = this.#settings.keys();
    const { settings, driver } = pooled.pool;
    // What another's hook has set cannot be read.
    const isSetUpUnseen = driver.borrowed || driver.hasSetUp;
    const mayUndo = isSetUpUnseen
      ? this.#mayUndoSetUp || this.#hasRestored
      : this.#mayUndoSetUp && settings.onConnect;
    if (hasFailed && this.#changed !== undefined) {
      pooled.needsReset = true;
      warn(
        `An operation on the pool that changes ${this.#changed} has failed. Its connection is reset, and so loses any ` +
          "temporary tables and earlier settings of run(db). Use db.session() for such work.",
      );
    } else if (mayUndo) {
      // The owner of a borrowed connection may hold locks and tables on it.
      pooled.needsReset ||= !driver.borrowed;
      const outcome = driver.borrowed ? "" : " Its connection is reset, and so loses any temporary tables.";
      warn(
        "SQL that was run on the pool puts a setting back to its usual value, which may undo how the connection was set " +
          `up.${outcome} Make the change in db.session().`,
      );
    } else if (left !== undefined && !hasFailed) {
      warn(
        `SQL that was run on the pool may change ${left} for just one connection, for whoever gets it next and until it is ` +
          "replaced. Use onConnect for every connection, or db.session() for one piece of work.",
      );
    }
  }
}

/** For the first statement that an operation or transaction sends on a connection of the pool. */
export function warnOfTraces(changes: readonly SessionChange[] | undefined): void {
  const trace = changes?.find(({ kind }) => kind === "trace");
  if (!trace) return;
  warn(
    `${trace.name} tells of the last statement on its connection, which on the pool may be another caller's. Use ` +
      "returning() or the count of update(), or run both statements in one transaction.",
  );
}
