import { type Database, type DatabaseOptions, UsageError } from "@exactsql/core";
import {
  type Driver,
  openDatabase,
  overlay,
  refuseUnknownTls,
  warn,
  warnOfReplicaLimits,
  wholeNumber,
} from "@exactsql/core/driver";
import type { Pool } from "mysql2";
import { loginOptions } from "../internals.js";
import { borrowingDriver, ownDriver } from "./driver.js";
import { loadLibrary } from "./library.js";
import { collationOf, type Password, type Plan, planOf, type SourceOptions, TLS_CURE } from "./options.js";
import type { SslOption } from "./tls.js";

/** A pool from `mysql2/promise` holds one from `mysql2`. */
type Source = string | SourceOptions | Pool | { readonly pool: Pool };

/** What `connect` takes beside the options of every dialect. */
export interface MysqlOptions extends DatabaseOptions {
  /** The most prepared statements that each connection keeps; 0 keeps none. Default: 256. */
  readonly statementCacheSize?: number;
  /** The servers that `db.replica` reads from, each given as the primary is. */
  readonly replicas?: readonly Source[];
  /** mysql2's option, or `true` for a full check of the certificate. For the primary and the replicas. */
  readonly ssl?: SslOption;
  /** Replaces the source's password, and serves replicas that have none. A function is called for each connection. */
  readonly password?: Password;
}

const OPTION_KEYS = ["statementCacheSize", "replicas", "ssl", "password"];

/**
 * Connects to MySQL or MariaDB, given a `mysql://` or `mariadb://` URL, mysql2's options, or a mysql2 pool.
 * A pool stays yours: closing the database does not end it.
 *
 * @example
 * const db = await connect(process.env.DATABASE_URL, { maxConnections: 20 });
 */
export async function connect(
  source: Source | undefined,
  options: MysqlOptions = {},
): Promise<Database<"mysql">> {
  const own = read(source, options, false);
  const settings = overlay<DatabaseOptions>(limitsOf(own), options);
  const driverFor = (from: Plan | Pool, primary?: Driver<"mysql">): Driver<"mysql"> => {
    // By default the server allows 16,382 prepared statements, for all its connections together.
    const size = options.statementCacheSize ?? ("targets" in from ? from.cacheSize : undefined) ?? 256;
    const cacheSize = wholeNumber("statementCacheSize", size, 0);
    const shared = { cacheSize, connectTimeout: settings.connectTimeout, primary };
    return "targets" in from ? ownDriver(from, shared) : borrowingDriver(from, shared);
  };
  const primary = driverFor(own);
  const replicas = replicasIn(options).map((replica) => {
    const from = read(replica, options, true);
    if ("targets" in from) warnOfReplicaLimits(from.pool, settings);
    if ("targets" in from && "targets" in own && charsetOf(from) !== charsetOf(own))
      warn(
        "A replica does not have the primary's charset, so it may compare and sort text in another way. Give it the same.",
      );
    return driverFor(from, primary);
  });
  await loadLibrary();
  return openDatabase({ ...primary, replicas, optionKeys: OPTION_KEYS }, settings);
}

function read(source: Source | undefined, options: MysqlOptions, isReplica: boolean): Plan | Pool {
  if (typeof source === "object" && source !== null) {
    if ("getConnection" in source)
      return checkedPool("pool" in source ? (source.pool as Pool) : source, options);
    if ("query" in source) {
      throw new UsageError("connect() takes a URL, mysql2's options or a pool, not a single connection.");
    }
  }
  const plan = planOf(source as string | SourceOptions | undefined, options.ssl, isReplica);
  if (plan.targets[0]?.tls !== "required") refuseUnknownTls(options, OPTION_KEYS, TLS_CURE);
  const targets = plan.targets.map((target) => ({
    ...target,
    password: isReplica ? (target.password ?? options.password) : (options.password ?? target.password),
  }));
  return { ...plan, targets };
}

function charsetOf({ targets }: Plan): string | undefined {
  return collationOf(targets[0]?.options.charset)?.toLowerCase();
}

function limitsOf(source: Plan | Pool): DatabaseOptions {
  return "targets" in source ? source.pool : { maxConnections: source.config.connectionLimit || undefined };
}

function replicasIn({ replicas = [] }: MysqlOptions): readonly Source[] {
  if (Array.isArray(replicas) && replicas.every(Boolean)) return replicas;
  throw new UsageError(
    "replicas is an array of URLs, mysql2's options or pools. Is an environment variable unset?",
  );
}

/** A pool logs in by itself. */
function checkedPool(pool: Pool, options: MysqlOptions): Pool {
  if (!loginOptions(pool).ssl) refuseUnknownTls(options, [], "ssl in the options of the pool");
  for (const key of ["ssl", "password"] as const) {
    if (options[key] !== undefined)
      warn(`The option ${key} has no effect on a mysql2 pool, which has its own.`);
  }
  return pool;
}
