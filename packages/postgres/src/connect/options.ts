import { type DatabaseOptions, UsageError } from "@exactsql/core";
import {
  type Address,
  type HostChoice,
  hostChoiceOf,
  limitOf,
  overlay,
  refuseUnknownTls,
  type UrlKeys,
  warn,
  warnOfUnknownKeys,
} from "@exactsql/core/driver";
import type pg from "pg";
import { naming } from "../types/type.js";
import { TIMEOUTS, warnOfOverruled } from "./startup.js";
import { hasRequireSsl, tlsOf } from "./tls.js";
import { addressesOf, NO_URL, readUrl } from "./url.js";

/** How to open clients of our own. */
export interface ClientPlan {
  /** One for each host. */
  readonly configs: readonly pg.ClientConfig[];
  readonly choice: HostChoice;
  /** Whether a server without TLS is tried again without. */
  readonly plainFallback: boolean;
  readonly needsChannelBinding: boolean;
  /** As SQL has it. It is not yet among a config's `options`. */
  readonly searchPath: string | undefined;
  readonly hooks: Pick<pg.PoolConfig, "onConnect" | "verify">;
  readonly maxUses: number | undefined;
  /** What the source says of options that the second argument of `connect` has too. */
  readonly pool: DatabaseOptions;
  readonly cacheSize: number | undefined;
}

/** What the second argument of `connect` lays over a source. */
export type Overrides = Pick<pg.ClientConfig, "ssl" | "password">;

export const TLS_CURE = "sslmode=verify-full in the URL, or ssl: true";

const PG_VARIABLES = ["PGHOST", "PGPORT", "PGDATABASE", "PGUSER"];
/** libpq chooses or checks the server by these, and pg does not read them. */
const IDLE_VARIABLES = `PGSERVICE PGHOSTADDR PGREQUIREAUTH PGREQUIREPEER PGSSLCRLDIR
  PGSSLMINPROTOCOLVERSION`.split(/\s+/);
const CLIENT_OPTIONS = `user password database host port options application_name fallback_application_name
  statement_timeout lock_timeout idle_in_transaction_session_timeout ssl sslnegotiation enableChannelBinding
  scramMaxIterations keepAlive keepAliveInitialDelayMillis stream replication`.split(/\s+/);
const POOL_OPTIONS = `connectionString max poolSize maxUses maxLifetimeSeconds idleTimeoutMillis
  connectionTimeoutMillis query_timeout onConnect verify`.split(/\s+/);

/** pg's options that nothing here answers to: why, and the values that ask for what happens anyway. */
const IDLE_OPTIONS: Readonly<Record<string, readonly [why: string, ...harmless: unknown[]]>> = {
  min: ["idle connections close after idleTimeout", 0],
  allowExitOnIdle: ["idle connections never keep the process alive", true],
  types: ["codecs read every value"],
  binary: ["codecs choose each value's format", false],
  client_encoding: ["text always travels as UTF-8", "utf8", "UTF8", "utf-8", "UTF-8"],
  pipeline: ["give pipeline in the second argument", false],
  log: ["give a listener in the second argument"],
  Client: ["give a pg.Pool to use clients of another class"],
  Promise: ["the built-in promises are used"],
};
const KNOWN = [...CLIENT_OPTIONS, ...POOL_OPTIONS, ...Object.keys(IDLE_OPTIONS)];

/** Turns what `connect` was given into pg's options. pg fills the gaps from the PG* variables. */
export function planClient(
  source: string | pg.PoolConfig | undefined,
  overrides: Overrides = {},
): ClientPlan {
  const isObject = typeof source === "object" && source !== null && !(source instanceof URL);
  const given: pg.PoolConfig = isObject ? source : { connectionString: source?.toString() };
  const needsUrl = source === undefined ? !PG_VARIABLES.some((name) => process.env[name]) : !isObject;
  const url = needsUrl || given.connectionString !== undefined ? readUrl(given.connectionString) : NO_URL;
  const { keys } = url;

  const binding = keys.get("channel_binding") ?? (process.env.PGCHANNELBINDING || "disable");
  if (!/^(?:disable|prefer|require)$/.test(binding)) {
    throw new UsageError("channel_binding must be disable, prefer or require.");
  }
  // An empty environment variable is a common value here, and pg takes it for off.
  const ssl = overrides.ssl ?? given.ssl;
  const tls = tlsOf(keys, ssl === undefined ? ssl : ssl || false, {
    wantsChannelBinding: binding === "require",
    overrulesUrl: Boolean(overrides.ssl),
  });
  const choice = hostChoiceOf(keys, {
    kind: process.env.PGTARGETSESSIONATTRS,
    balance: process.env.PGLOADBALANCEHOSTS,
  });
  const encrypted = Boolean(tls.ssl) && !tls.optional;
  keys.reportUnread({ encrypted, cure: "sslmode=verify-full" });
  if (!encrypted) refuseUnknownTls(given, KNOWN, TLS_CURE);
  reportIdleOptions(given);
  reportIdleVariables(keys, encrypted);

  const config = overlay<pg.ClientConfig>(
    { keepAlive: true, keepAliveInitialDelayMillis: 30_000, enableChannelBinding: binding !== "disable" },
    Object.fromEntries(CLIENT_OPTIONS.map((key) => [key, Reflect.get(given, key)])),
    url.config,
    { password: overrides.password, ssl: tls.ssl },
  );
  warnOfUnits(config);
  warnOfOverruled(config, given);
  const asksByOption = Boolean(ssl) && keys.get("sslmode") === undefined;
  return {
    configs: hostsOf(url.addresses, given).map(({ host, port }) =>
      // libpq never uses TLS on a Unix socket.
      overlay(config, { host, port, ssl: host?.startsWith("/") && !asksByOption ? false : undefined }),
    ),
    choice,
    plainFallback: tls.optional,
    needsChannelBinding: binding === "require",
    searchPath: url.searchPath,
    hooks: { onConnect: given.onConnect, verify: given.verify },
    maxUses: given.maxUses || undefined,
    pool: overlay(limitsOf(given), url.pool),
    cacheSize: url.cacheSize,
  };
}

function hostsOf(inUrl: readonly Address[], given: pg.ClientConfig): Address[] {
  const ports = given.port?.toString() || process.env.PGPORT;
  if (!inUrl[0]?.host) {
    const hosts = given.host || process.env.PGHOST;
    return addressesOf([{ host: undefined, port: undefined }], hosts, inUrl[0]?.port?.toString() ?? ports);
  }
  if (inUrl.every(({ port }) => port !== undefined)) return [...inUrl];
  return addressesOf(inUrl, undefined, ports).map(({ host, port }, index) => ({
    host,
    port: inUrl[index]?.port ?? port,
  }));
}

/** pg's limits as ours. Its `connectionTimeoutMillis` covers both the wait for a client and its login. */
function limitsOf(given: pg.PoolConfig): DatabaseOptions {
  const wait = limitOf(given.connectionTimeoutMillis);
  return overlay<DatabaseOptions>({
    maxConnections: Number(given.max || Reflect.get(given, "poolSize")) || undefined,
    connectTimeout: wait ?? limitOf(process.env.PGCONNECT_TIMEOUT || undefined, 1000),
    acquireTimeout: wait,
    idleTimeout: limitOf(given.idleTimeoutMillis === null ? 0 : given.idleTimeoutMillis),
    maxLifetime: limitOf(given.maxLifetimeSeconds, 1000),
    statementTimeout: limitOf(given.query_timeout || undefined),
  });
}

function reportIdleOptions(given: pg.PoolConfig): void {
  warnOfUnknownKeys("The first argument of connect()", given, KNOWN);
  for (const [key, [why, ...harmless]] of Object.entries(IDLE_OPTIONS)) {
    const value: unknown = Reflect.get(given, key);
    if (value !== undefined && !harmless.includes(value)) warn(`pg's option ${key} has no effect: ${why}.`);
  }
}

function reportIdleVariables(keys: UrlKeys, encrypted: boolean): void {
  for (const name of IDLE_VARIABLES)
    if (process.env[name])
      warn(`${name} has no effect, as in pg. The connection goes by its URL or options.`);
  if (!encrypted && hasRequireSsl())
    warn("PGREQUIRESSL has no effect, since sslmode or the ssl option overrules it.");
  if (process.env.PGGSSENCMODE !== "require" || keys.get("gssencmode") !== undefined) return;
  const problem = "PGGSSENCMODE=require asks for GSSAPI encryption, which pg does not have.";
  if (!encrypted) throw new UsageError(`${problem} For TLS, write ${TLS_CURE}.`);
  warn(`${problem} The connection uses TLS.`);
}

/** pg sends only the digits that a timeout starts with. */
function warnOfUnits(config: pg.ClientConfig): void {
  for (const name of TIMEOUTS) {
    const text = String(config[name]);
    const sent = Number.parseInt(text, 10);
    // The server refuses a value that does not start with a number.
    if (Number.isNaN(sent) || /^\s*\+?\d+\s*(?:ms\s*)?$/i.test(text)) continue;
    const meaning = sent === 0 ? "no limit" : `${sent} ms`;
    warn(`pg's option ${name} is a whole number of milliseconds, so "${text}" is taken for ${meaning}.`);
  }
}

/** The `searchPath` option as SQL. */
export function searchPathOf(schemas: readonly string[]): string {
  if (
    !Array.isArray(schemas) ||
    schemas.length === 0 ||
    schemas.some((name) => typeof name !== "string" || /^$|\0/.test(name))
  ) {
    throw new UsageError('searchPath is an array of schema names, such as ["app", "public"].');
  }
  return schemas.map(naming.quote).join(",");
}
