import { settlesWithin } from "../run/deadline.js";
import type { Pooled } from "./pooled.js";

/** The answer of `work`. If it fails or takes too long, the connection is dropped and the answer is no. */
async function ask(pooled: Pooled, limit: number, work: () => Promise<boolean>): Promise<boolean> {
  const answer = work();
  const result = (await settlesWithin(limit, answer)) ? await answer.catch(() => undefined) : undefined;
  if (result === undefined) pooled.destroy();
  return result ?? false;
}

/** Whether a connection was lost in the middle of a call, or had to be cut since it would not stop in time. */
export function wentUnanswered(pooled: Pooled): boolean {
  const { failures } = pooled;
  return (
    failures !== undefined && !pooled.usable && (failures.has("connection_lost") || failures.has("timeout"))
  );
}

/** Never rejects. */
export async function closeOrCut(pooled: Pooled): Promise<void> {
  const closed = (async () => pooled.connection.close())().catch(() => pooled.destroy());
  if (!(await settlesWithin(pooled.pool.settings.cancelTimeout, closed))) pooled.destroy();
}

/** Whether the failures that a connection met show that its server has stopped serving. */
export async function isServerRetired(pooled: Pooled): Promise<boolean> {
  const { connection, failures } = pooled;
  pooled.failures = undefined;
  if (!failures || !connection.serverRetired) return false;
  return ask(pooled, pooled.pool.settings.cancelTimeout, async () => {
    for (const error of failures.values()) if (await connection.serverRetired?.(error)) return true;
    return false;
  });
}

/** Makes a connection as good as new, if that can be done. A borrowed one would lose what its owner has set. */
export async function reset(pooled: Pooled): Promise<boolean> {
  const { connection, pool } = pooled;
  if (!pooled.usable || !connection.reset || pool.driver.borrowed) return false;
  return ask(pooled, pool.settings.connectTimeout, async () => {
    await connection.reset?.();
    await pool.setUp?.(pooled);
    pooled.needsReset = false;
    return true;
  });
}
