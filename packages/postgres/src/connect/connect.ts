import { type Database, type DatabaseOptions, UsageError } from "@exactsql/core";
import {
  limitOf,
  openDatabase,
  overlay,
  refuseUnknownTls,
  warn,
  warnOfReplicaLimits,
  wholeNumber,
} from "@exactsql/core/driver";
import type { Pool, PoolConfig } from "pg";
import { OPTION_KEYS, PostgresDriver } from "./driver.js";
import { loadLibrary } from "./library.js";
import { type ClientPlan, planClient, searchPathOf, TLS_CURE } from "./options.js";
import { inUrl, isSamePath, settingsIn, startupOf } from "./startup.js";

/** A `pg.Pool`, by the members that every version of `@types/pg` gives it. */
interface AnyPool {
  readonly totalCount: number;
  readonly idleCount: number;
  connect(): Promise<unknown>;
}

export interface PostgresOptions extends DatabaseOptions {
  /** The schemas in which names are looked up, each spelled as the catalogue has it. Default: the server's. */
  readonly searchPath?: readonly string[];
  /** The most prepared statements that a connection keeps. Default: 256, and 0 behind a pooler such as PgBouncer. */
  readonly statementCacheSize?: number;
  /** The servers that `db.replica` reads from, each given as the primary is. */
  readonly replicas?: readonly (string | PoolConfig | Pool | AnyPool)[];
  /** pg's option, for the primary and the replicas. */
  readonly ssl?: PoolConfig["ssl"];
  /** Replaces the source's password, and serves replicas that have none. A function is called for each connection. */
  readonly password?: PoolConfig["password"];
}

/**
 * Connects to PostgreSQL, from a URL, `pg`'s options or an existing `pg.Pool`. The PG* variables fill in what is
 * left out, and serve alone when `source` is `undefined`.
 *
 * @example
 * const db = await connect(process.env.DATABASE_URL, { searchPath: ["shop", "public"] });
 */
export async function connect(
  source?: string | PoolConfig | Pool | AnyPool,
  options: PostgresOptions = {},
): Promise<Database<"postgres">> {
  const primary = isPool(source) ? checkedPool(source, options) : planOf(source, options);
  const plan = "configs" in primary ? primary : undefined;
  const settings = overlay<DatabaseOptions>(plan?.pool ?? limitsOfPool(primary as Pool), options);
  const { statementCacheSize } = options;
  const driverFor = (own: ClientPlan | Pool, replicas?: readonly PostgresDriver[]): PostgresDriver => {
    const size = statementCacheSize ?? ("configs" in own ? own.cacheSize : undefined);
    const cacheSize = size === undefined ? undefined : wholeNumber("statementCacheSize", size, 0);
    return new PostgresDriver(own, { cacheSize, connectTimeout: settings.connectTimeout, replicas });
  };
  const replicas = replicasIn(options).map((replica) => {
    if (isPool(replica)) return checkedPool(replica, options);
    const own = planOf(replica, { ...options, ssl: options.ssl, searchPath: undefined, password: undefined });
    warnOfReplicaLimits(own.pool, settings);
    const configs = own.configs.map((config) => overlay<PoolConfig>({ password: options.password }, config));
    const hasPath = own.searchPath !== undefined || settingsIn(configs[0]?.options).has("search_path");
    const [ownPath, wanted] = [pathOf(own), options.searchPath && pathOf(primary)];
    if (hasPath && ownPath && wanted && !isSamePath(ownPath, wanted))
      warn(
        `A replica keeps its own search path, ${ownPath}, while the option searchPath gives the primary ${wanted}.`,
      );
    return { ...own, configs, searchPath: hasPath ? own.searchPath : pathOf(primary) };
  });
  for (const replica of replicas) {
    warnOfUninherited(primary, replica);
    warnOfLackingSettings(primary, replica);
  }
  // The arguments have been read by now, so the caller may change them while this waits.
  await loadLibrary();
  const standbys = replicas.map((replica) => driverFor(replica));
  return openDatabase(driverFor(primary, standbys), settings);
}

function planOf(source: string | PoolConfig | undefined, options: PostgresOptions): ClientPlan {
  const plan = planClient(source, options);
  if (plan.plainFallback || !plan.configs[0]?.ssl) refuseUnknownTls(options, OPTION_KEYS, TLS_CURE);
  return options.searchPath ? { ...plan, searchPath: searchPathOf(options.searchPath) } : plan;
}

/** The search path that a source asks for as it logs in. */
function pathOf(source: ClientPlan | Pool): string | undefined {
  if ("configs" in source && source.searchPath !== undefined) return source.searchPath;
  return settingsOf(source).get("search_path") || undefined;
}

function settingsOf(source: ClientPlan | Pool): Map<string, string> {
  return startupOf(("configs" in source ? source.configs[0] : source.options) ?? {});
}

function hasHooks(source: ClientPlan | Pool): boolean {
  const { onConnect, verify } = "configs" in source ? source.hooks : source.options;
  return Boolean(onConnect || verify) || (!("configs" in source) && source.listenerCount("connect") > 0);
}

/** The search path is passed on, and the other concerns writing. */
const NOT_MISSED = ["search_path", "synchronous_commit"];

function warnOfLackingSettings(primary: ClientPlan | Pool, replica: ClientPlan | Pool): void {
  const own = settingsOf(replica);
  const lacking = [...settingsOf(primary)]
    .filter(([name, value]) => !NOT_MISSED.includes(name) && !own.has(name) && value !== "read committed")
    .map(([name]) => name);
  const limit = lacking.includes("default_transaction_isolation")
    ? " A standby's highest level is repeatable read."
    : "";
  if (lacking.length > 0)
    warn(
      `A replica does not get these start-up settings of the primary: ${lacking.join(", ")}. Give it them too.${limit}`,
    );
}

/** A replica that sets its clients up by itself is taken to know what they need. */
function warnOfUninherited(primary: ClientPlan | Pool, replica: ClientPlan | Pool): void {
  const isOurs = "configs" in replica;
  if (hasHooks(replica)) return;
  if (hasHooks(primary)) {
    warn(
      "pg's onConnect, verify and connect listeners of the primary do not run on a replica. Give the replica its own, or use onConnect in the second argument.",
    );
  }
  if (!isOurs && pathOf(primary) !== undefined && pathOf(replica) === undefined) {
    warn(
      "A replica that is a pg.Pool does not get the primary's search path. Give it options: '-c search_path=…'.",
    );
  }
}

function replicasIn({ replicas = [] }: PostgresOptions): NonNullable<PostgresOptions["replicas"]> {
  if (Array.isArray(replicas) && replicas.every(Boolean)) return replicas;
  throw new UsageError(
    "replicas is an array of URLs, pg's options or pools. Is an environment variable unset?",
  );
}

/** A pool logs in by itself. */
function checkedPool(given: AnyPool, options: PostgresOptions): Pool {
  const pool = given as Pool; // Older types leave out members that pg has long had.
  if (options.searchPath) {
    throw new UsageError(
      "An existing pool keeps its own search path. Give it options: '-c search_path=…' instead.",
    );
  }
  if (!pool.options.ssl) refuseUnknownTls(options, [], "ssl in the options of the pg.Pool");
  for (const key of ["ssl", "password"] as const) {
    if (options[key] !== undefined) warn(`The option ${key} has no effect on a pg.Pool, which has its own.`);
  }
  return pool;
}

/** The pool sees to its other limits. Our statements do not pass through the timer of its `query_timeout`. */
function limitsOfPool({ options }: Pool): DatabaseOptions {
  const text = inUrl(options, "query_timeout");
  if (text && !(Number(text) >= 0))
    warn("query_timeout in the pool's URL has no effect. It is a number of milliseconds.");
  const limit = text ? Math.max(Number(text), 0) : options.query_timeout;
  return { maxConnections: options.max, statementTimeout: limitOf(limit || undefined) };
}

/** Not `instanceof`, since the pool may come from another copy of pg. */
function isPool(source: unknown): source is AnyPool {
  if (typeof (source as Pool | undefined)?.connect !== "function") return false;
  if ("totalCount" in (source as Pool)) return true;
  throw new UsageError("connect() takes a pg.Pool, not a single client.");
}
