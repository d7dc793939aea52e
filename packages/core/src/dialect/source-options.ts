import { copyOptions, type DatabaseOptions } from "../database/options.js";
import { areOptions, warn } from "../warnings.js";
import type { UrlKeys } from "./url-keys.js";

/** The longest that a timer can wait. */
const NEVER = 2 ** 31 - 1;

/** A driver's limit as ours. Theirs take 0 for none, and may come from the environment as text. */
export function limitOf(value: number | string | null | undefined, unit = 1): number | undefined {
  if (value === undefined || value === null) return undefined;
  return Number(value) === 0 ? NEVER : Math.min(Math.ceil(Number(value) * unit), NEVER);
}

/** As a spread of each in turn, in which `undefined` does not hide an earlier value. */
export function overlay<T extends object>(...layers: readonly Partial<T>[]): T {
  const entries = layers.flatMap((layer) =>
    areOptions("connect()", layer) ? Object.entries(copyOptions(layer)) : [],
  );
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as T;
}

/** The pool's keys as Prisma spells them, with times in seconds. */
export function poolOptionsOf(keys: UrlKeys): DatabaseOptions {
  const seconds = (name: string): number | undefined => limitOf(keys.wholeNumber(name), 1000);
  const connections = keys.wholeNumber("connection_limit");
  if (connections === 0) warn("A connection limit of 0 has no effect: maxConnections is the limit.");
  return overlay<DatabaseOptions>({
    maxConnections: connections || undefined,
    connectTimeout: seconds("connect_timeout"),
    acquireTimeout: seconds("pool_timeout"),
    idleTimeout: seconds("max_idle_connection_lifetime"),
    maxLifetime: seconds("max_connection_lifetime"),
    statementTimeout: keys.wholeNumber("socket_timeout") ? seconds("socket_timeout") : undefined,
  });
}

/** A replica's pool takes the database's options, so it cannot have other ones from its own URL or options. */
export function warnOfReplicaLimits(own: DatabaseOptions, shared: DatabaseOptions): void {
  for (const [key, value] of Object.entries(own)) {
    if (value === undefined || value === Reflect.get(shared, key)) continue;
    warn(`A replica's source sets ${key}, which has no effect there. Replicas take it from the database.`);
  }
}
