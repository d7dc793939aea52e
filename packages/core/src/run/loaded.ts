import { excerpt } from "../excerpt.js";
import type { Scope } from "../transaction/scope.js";
import { warn } from "../warnings.js";

/** How many rows one attempt at a transaction took from its sources, by the SQL of their loads. */
export type Loaded = Map<string, number>;

/** Notes a load's rows. One that fails has had those that `taken` gives, and counts as having had one at least. */
export async function tallied<T>(
  { lease }: Scope,
  sql: string,
  load: Promise<T>,
  taken?: () => number,
): Promise<T> {
  const loaded = lease?.loaded;
  const add = (rows: number): unknown => loaded?.set(sql, (loaded.get(sql) ?? 0) + rows);
  try {
    const rows = await load;
    if (typeof rows === "number") add(rows);
    return rows;
  } catch (error) {
    add(taken?.() || 1);
    throw error;
  }
}

/** Call once a transaction is stored, with all of its attempts. */
export function warnOfFewerRows(attempts: readonly Loaded[]): void {
  const stored = attempts.at(-1);
  for (const [sql, rows] of attempts.flatMap((attempt) => [...attempt])) {
    const kept = stored?.get(sql) ?? 0;
    if (rows <= kept) continue;
    warn(
      `A retry loaded fewer rows than an earlier attempt had taken, ${kept} for ${rows}. If that emptied a buffer or used up an ` +
        `iterator from outside the transaction's callback, those rows are not stored.${excerpt({ sql })}`,
    );
  }
}
