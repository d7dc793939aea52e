import { AsyncResource } from "node:async_hooks";
import type { Runtime } from "../database/runtime.js";
import type { Deadline } from "../run/deadline.js";
import { Lease } from "../transaction/lease.js";
import type { Pool } from "./pool.js";
import type { Pooled } from "./pooled.js";

/** Where work gets its connection: from a pool, from the replicas, or from a session's one. */
export interface Lender {
  /** Whether all work must run in read-only transactions. */
  readonly readOnly?: boolean;
  /** Whether it is a pool, which resets nothing between callers. */
  readonly isPool?: boolean;
  lend(deadline: Deadline | undefined, pipelined?: boolean): Lease | Promise<Lease>;
}

export function borrow(
  runtime: Runtime,
  pool: Pool,
  deadline: Deadline | undefined,
  pipelined = false,
): Lease | Promise<Lease> {
  const asked = pool.observers.size > 0 ? performance.now() : undefined;
  function leaseOf(pooled: Pooled): Lease {
    if (runtime.settings.onNotice && !pipelined) pooled.caller = new AsyncResource("ExactSqlCaller");
    const given = asked === undefined ? 0 : performance.now();
    if (asked !== undefined) for (const observer of pool.observers) observer.waited(given - asked);
    return new Lease(runtime, pooled, () => {
      if (asked !== undefined)
        for (const observer of pool.observers) observer.used(performance.now() - given);
      return pool.release(pooled);
    });
  }
  const turn = pool.acquire(deadline, pipelined);
  return turn instanceof Promise ? turn.then(leaseOf) : leaseOf(turn);
}
