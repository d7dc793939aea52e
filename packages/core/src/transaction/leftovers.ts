import type { Connection } from "../dialect/connection.js";
import type { SessionChange } from "../dialect/dialect.js";
import type { Deadline } from "../run/deadline.js";
import { warn } from "../warnings.js";
import type { Lease } from "./lease.js";

/** A setting or a sort of lock that an operation's text names. */
interface Touched {
  /** What the server had before the first statement that names it, where it can tell. */
  before?: string | undefined;
  /** The text's own account, for where the server cannot tell: changes and locks, less those taken back. */
  balance: number;
  readonly first: SessionChange["kind"];
  last: SessionChange["kind"];
  /** Whether the text seems to put it back. */
  isMeantBack: boolean;
}

/**
 * What one operation leaves on a connection of the pool. With one caller, a setting seems to hold for the whole pool.
 * Under load it holds for whoever gets that connection, and it ends when that is replaced.
 *
 * The text only says what to look at. The server is asked about that before and after.
 */
export class Leftovers {
  readonly #touched = new Map<string, Touched>();
  readonly #unread: [string, Touched][] = [];
  #variable: string | undefined;

  /** Whether `readBefore` must come before the statements that have been noted. */
  get mustRead(): boolean {
    return this.#unread.length > 0;
  }

  /** Call for each step, from the first that has changes. */
  note(changes: readonly SessionChange[] = []): void {
    this.#variable = undefined;
    for (const { kind, name } of changes) {
      if (kind === "variable") this.#variable = name;
      if (kind === "variable" || kind === "trace") continue;
      const known = this.#touched.get(name);
      const touched = known ?? { balance: 0, first: kind, last: kind, isMeantBack: false };
      if (!known) this.#unread.push([name, touched]);
      this.#touched.set(name, touched);
      const takesBack = kind === "restore" || kind === "default";
      touched.balance = takesBack ? 0 : touched.balance + (kind === "unlock" ? -1 : 1);
      touched.isMeantBack = takesBack || (kind === "setting" && known !== undefined);
      touched.last = kind;
    }
  }

  async readBefore(lease: Lease, deadline: Deadline | undefined): Promise<void> {
    const unread = this.#unread.splice(0);
    // There, a question that fails would fail the transaction.
    if (lease.inTransaction) return;
    for (const [name, touched] of unread)
      touched.before = await lease.use(deadline, (connection) => stateOf(connection, name));
  }

  /** Call before the connection is given back. A reset costs its temporary tables, so it needs a cause. */
  async settle(lease: Lease, deadline: Deadline | undefined, hasFailed: boolean): Promise<void> {
    const { pooled } = lease;
    const { settings, driver } = pooled.pool;
    const isSetUp = settings.onConnect !== undefined || driver.hasSetUp === true;
    const left = await this.#left(lease, deadline, isSetUp || driver.borrowed === true);
    const name = left[0]?.[0] ?? (hasFailed ? undefined : this.#variable);
    if (name === undefined || !pooled.usable) return;
    // The owner of a borrowed connection may hold locks and tables on it.
    const undone = isSetUp && !driver.borrowed ? left.find(([, each]) => each.isMeantBack)?.[0] : undefined;
    if (!hasFailed && undone === undefined) {
      return warn(
        `SQL that was run on the pool may change ${name} for just one connection, for whoever gets it next and until it is ` +
          "replaced. Use onConnect for every connection, or db.session() for one piece of work.",
      );
    }
    pooled.needsReset = true;
    const what = hasFailed
      ? `that changes ${name} has failed`
      : `has not put ${undone} back to how its connection was set up`;
    warn(
      `An operation on the pool ${what}. Its connection is reset or closed, and so loses any temporary tables and ` +
        "earlier settings of run(db). Use db.session() for such work.",
    );
  }

  async #left(lease: Lease, deadline: Deadline | undefined, isSetUp: boolean): Promise<[string, Touched][]> {
    const left: [string, Touched][] = [];
    for (const [name, touched] of this.#touched) {
      const { before, balance, first, last } = touched;
      let after: string | undefined;
      if (before !== undefined && lease.pooled.usable) {
        await lease.cleanUp(deadline, async (connection) => {
          after = await stateOf(connection, name);
        });
      }
      const differs =
        after === undefined ? balance !== 0 || (last === "default" && isSetUp) : after !== before;
      // A lock that it releases and never took is most likely held by another connection.
      if (differs || (first === "unlock" && balance < 0)) left.push([name, touched]);
    }
    return left;
  }
}

/** If the name is wrong, the user's own statement is the one to say so. */
async function stateOf(connection: Connection, name: string): Promise<string | undefined> {
  return connection.sessionState?.(name).catch(() => undefined);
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
