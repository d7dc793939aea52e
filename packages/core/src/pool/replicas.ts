import type { Runtime } from "../database/runtime.js";
import type { ServerInfo } from "../dialect/connection.js";
import { DatabaseError, messageOf, UsageError } from "../errors.js";
import { Deadline, until } from "../run/deadline.js";
import type { Lease, Work } from "../transaction/lease.js";
import { warn } from "../warnings.js";
import { placeOf } from "./errors.js";
import { borrow, type Lender } from "./lender.js";
import type { Pool } from "./pool.js";

/** How long a read waits for a replica to catch up, before it tries elsewhere. In milliseconds, as are the others. */
const CATCH_UP = 100;
/** How long reads wait for a replica that gives no connection. Those that are opening go on without them. */
const SILENCE = 1000;
/** How long a replica that is down is left alone, and one that is behind is not waited for. */
const RETRY_AFTER = 1000;

interface Replica {
  readonly pool: Pool;
  /** Set while it is down: when to try it again. */
  retryAt: number | undefined;
  /** Set while it is behind: when a read may next wait for it. */
  waitAt: number | undefined;
  /** How many connections it has lent. */
  served: number;
  isWatched: boolean;
}

/** Lends a connection that sees all that this database object has committed: a replica's, or else the primary's. */
export class Replicas implements Lender {
  readonly readOnly = true;
  readonly isPool = true;
  readonly #runtime: Runtime;
  readonly #replicas: readonly Replica[];
  #turn = 0;
  /** The primary's log position, which is stale once `commitsOf` has moved on from `writes`. */
  #known: { readonly writes: number; readonly position: string | undefined } | undefined;
  #asking: Promise<void> | undefined;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    for (const { driver } of runtime.replicas) warnOfOtherDatabase(driver.server, runtime.driver.server);
    this.#replicas = runtime.replicas.map((pool) => ({
      pool,
      retryAt: undefined,
      waitAt: undefined,
      served: 0,
      isWatched: false,
    }));
  }

  async lend(deadline: Deadline | undefined): Promise<Lease> {
    const runtime = this.#runtime;
    const candidates = this.#candidates();
    const position = candidates.length > 0 ? await this.#position(deadline) : undefined;
    if (position !== undefined) {
      const patientUntil = performance.now() + CATCH_UP;
      for (const replica of candidates) {
        const wait = patienceWith(replica, patientUntil);
        const lease = await this.#connectionOf(replica, deadline);
        if (lease && (await this.#keepIfCurrent(replica, lease, position, wait, deadline))) return lease;
      }
    }
    const lease = await borrow(runtime, runtime.pool, deadline);
    // A new connection may lead to a new primary, in whose log the old position means nothing.
    if (lease.pooled.uses === 1) runtime.writes++;
    return lease;
  }

  /** The replicas that are up, the least busy first, and in turn where they are alike. */
  #candidates(): Replica[] {
    const up = this.#replicas.filter((replica) => this.#isUp(replica));
    const start = this.#turn++ % up.length;
    return [...up.slice(start), ...up.slice(0, start)].sort((a, b) => loadOf(a) - loadOf(b));
  }

  /** One that is down is tried again on the side, so that no read waits for it. */
  #isUp(replica: Replica): boolean {
    if (replica.retryAt === undefined) return true;
    if (replica.retryAt > performance.now()) return false;
    replica.retryAt = Infinity;
    (async () => {
      replica.pool.release(await replica.pool.acquire(undefined));
      replica.retryAt = undefined;
    })().catch(() => {
      replica.retryAt = performance.now() + RETRY_AFTER;
    });
    return false;
  }

  /** Writers pay nothing for this: the first read after them asks, for all who are waiting by then. */
  async #position(deadline: Deadline | undefined): Promise<string | undefined> {
    const writes = commitsOf(this.#runtime);
    while (!this.#known || this.#known.writes < writes) {
      this.#asking ??= this.#askPrimary().finally(() => {
        this.#asking = undefined;
      });
      await until(deadline, this.#asking);
    }
    return this.#known.position;
  }

  async #askPrimary(): Promise<void> {
    const runtime = this.#runtime;
    const lease = await borrow(runtime, runtime.pool, undefined);
    const writes = commitsOf(runtime);
    try {
      this.#known = { writes, position: await this.#ask(lease, 0, async (own) => own.logPosition?.()) };
    } catch (error) {
      warn(`db.replica reads from the primary, whose log position is unknown: ${messageOf(error)}`);
      // This serves those who are waiting. The next read asks again.
      this.#known = { writes, position: undefined };
      runtime.writes++;
    } finally {
      lease.release();
    }
  }

  async #connectionOf(replica: Replica, deadline: Deadline | undefined): Promise<Lease | undefined> {
    try {
      const turn = borrow(this.#runtime, replica.pool, deadline);
      if (turn instanceof Promise) watchForSilence(replica);
      const lease = await turn;
      replica.served++;
      return lease;
    } catch (error) {
      // What overloads the replicas must not be passed on to the primary.
      const isBusy = error instanceof DatabaseError && error.kind === "pool_exhausted";
      if (isBusy || error instanceof UsageError || deadline?.reason) throw error;
      passOver(replica, error);
      return undefined;
    }
  }

  /** Gives the connection back unless it has applied the log up to `position`. */
  async #keepIfCurrent(
    replica: Replica,
    lease: Lease,
    position: string,
    wait: number,
    deadline: Deadline | undefined,
  ): Promise<boolean> {
    if (lease.pooled.applied === position) return true;
    const check = this.#ask(lease, wait, async (own) => own.hasApplied?.(position, wait)).then(
      (isCurrent = false) => {
        replica.waitAt = isCurrent ? undefined : (replica.waitAt ?? performance.now() + RETRY_AFTER);
        if (isCurrent) lease.pooled.applied = position;
        return isCurrent;
      },
      (error) => passOver(replica, error),
    );
    let isKept = false;
    try {
      isKept = await until(deadline, check);
      return isKept;
    } finally {
      if (!isKept) void check.then(() => lease.release());
    }
  }

  /** A question of our own, which a server that has fallen silent must not hold up for long. */
  #ask<T>(lease: Lease, wait: number, question: Work<T>): Promise<T> {
    const limit = Deadline.after(wait + this.#runtime.settings.cancelTimeout, undefined);
    lease.readOnly = true;
    return lease.use(limit, question).finally(() => limit.dispose());
  }
}

/** A log position covers all of a server's databases, so it would pass. A pooler may have two names for one. */
function warnOfOtherDatabase(replica: ServerInfo, primary: ServerInfo): void {
  if (replica.database === primary.database) return;
  const [own, wanted] = [replica, primary].map(({ database }) => JSON.stringify(database ?? ""));
  warn(`The replica at ${placeOf(replica)} reads the database ${own}, and the primary writes to ${wanted}.`);
}

function commitsOf({ writes, driver }: Runtime): number {
  return writes + (driver.heardCommits ?? 0);
}

function loadOf({ pool }: Replica): number {
  const { open, idle, waiting } = pool.stats();
  return open - idle + waiting;
}

/** How long a read waits for a replica to catch up. For one that is behind, a single read tries now and then. */
function patienceWith(replica: Replica, patientUntil: number): number {
  const now = performance.now();
  if (replica.waitAt !== undefined) {
    if (now < replica.waitAt) return 0;
    replica.waitAt = now + RETRY_AFTER;
  }
  return Math.max(0, Math.round(patientUntil - now));
}

/** Passes a replica over if it has room for more connections and yet lends none. A full pool is only busy. */
function watchForSilence(replica: Replica): void {
  if (replica.isWatched) return;
  const { pool, served } = replica;
  replica.isWatched = true;
  setTimeout(() => {
    replica.isWatched = false;
    const { open, idle, waiting } = pool.stats();
    if (replica.served === served && idle === 0 && open < pool.settings.maxConnections) {
      const error = new DatabaseError(`It gave no connection for ${SILENCE} ms.`, {
        kind: "connection_failed",
      });
      passOver(replica, error);
      pool.failWaiting(error);
    } else if (waiting > 0) watchForSilence(replica);
  }, SILENCE).unref();
}

function passOver(replica: Replica, error: unknown): false {
  if (replica.retryAt === undefined) {
    replica.retryAt = performance.now() + RETRY_AFTER;
    warn(`The replica at ${placeOf(replica.pool.driver.server)} is passed over for now: ${messageOf(error)}`);
  }
  return false;
}
