import { type DatabaseOptions, UsageError } from "@exactsql/core";
import {
  type HostChoice,
  hostChoiceOf,
  limitOf,
  overlay,
  refuseUnknownTls,
  warn,
  warnOfUnknownKeys,
} from "@exactsql/core/driver";
import type { ConnectionOptions, PoolOptions } from "mysql2";
import { type SslOption, type Tls, tlsOf } from "./tls.js";
import { NO_URL, readUrl } from "./url.js";

/** A function is called for each new connection. */
export type Password = string | (() => string | Promise<string>);

/** mysql2's options for a pool or a connection, in which the password may be a function. */
export interface SourceOptions extends Omit<PoolOptions, "password" | "ssl"> {
  password?: Password | undefined;
  ssl?: SslOption | undefined;
}

/** How to log in to one host. */
export interface Target {
  readonly options: ConnectionOptions;
  readonly password?: Password | undefined;
  readonly tls: Tls["need"];
}

/** How to open connections of our own. */
export interface Plan {
  readonly targets: readonly Target[];
  readonly choice: HostChoice;
  /** What the source says of options that the second argument of `connect` has too. */
  readonly pool: DatabaseOptions;
  readonly cacheSize: number | undefined;
}

export const TLS_CURE = "sslmode=verify-full in the URL, or ssl: true";

const LOGIN_OPTIONS =
  `host port socketPath stream user password1 password2 password3 passwordSha1 database charset
  authPlugins authSwitchHandler insecureAuth enableCleartextPlugin allowPublicKeyRetrieval serverPublicKey
  connectAttributes compress flags multipleStatements maxAllowedPacket enableKeepAlive keepAliveInitialDelay
  debug`.split(/\s+/);
const READ_HERE = "uri password ssl connectionLimit connectTimeout idleTimeout maxPreparedStatements".split(
  " ",
);

const CODECS = "codecs read and write every value";
/** mysql2's options that nothing here answers to: why, and the values that ask for what happens anyway. */
const IDLE_OPTIONS: Readonly<Record<string, readonly [why: string, ...harmless: unknown[]]>> = {
  ...Object.fromEntries(
    `supportBigNumbers bigNumberStrings decimalNumbers dateStrings jsonStrings typeCast rowsAsArray nestTables
      stringifyObjects`
      .split(/\s+/)
      .map((key) => [key, [CODECS, false]]),
  ),
  ...Object.fromEntries(
    ["namedPlaceholders", "queryFormat", "noBackslashEscapes"].map((key) => [
      key,
      ["parameters are bound", false],
    ]),
  ),
  timezone: ["every session is in UTC", "Z", "+00:00"],
  charsetNumber: ["give charset"],
  maxIdle: ["idle connections close after idleTimeout"],
  queueLimit: ["acquireTimeout bounds the queue", 0],
  waitForConnections: ["callers wait for up to acquireTimeout", true],
  resetOnRelease: ["use db.session() for state that must not outlive its use", false],
  gracefulEnd: ["idle connections always end in good order", true],
  pipelining: ["give pipeline in the second argument", false],
  infileStreamFactory: ["local files are never sent"],
  localAddress: ["give a stream function that binds the socket"],
  disableEval: ["mysql2's row parsers are not used", false],
  trace: ["errors always carry the caller's stack", true],
  Promise: ["the built-in promises are used"],
};
const KNOWN = [...LOGIN_OPTIONS, ...READ_HERE, ...Object.keys(IDLE_OPTIONS)];

/** Reads a URL, or mysql2's options, which win over their `uri`. `ssl` is from the second argument of `connect`. */
export function planOf(source: string | undefined | SourceOptions, ssl?: SslOption, isReplica = false): Plan {
  const isObject = typeof source === "object" && source !== null && !(source instanceof URL);
  const given: SourceOptions = isObject ? source : { uri: source?.toString() };
  const url = !isObject || given.uri !== undefined ? readUrl(given.uri) : NO_URL;
  const tls = tlsOf(url.keys, ssl ?? given.ssl);
  const addresses = given.host
    ? given.host.split(",").map((host) => ({ ...url.addresses[0], host }))
    : url.addresses;
  // A login that may write on a read-only server must not land on a replica just because the primary is down.
  const choice = hostChoiceOf(url.keys, { kind: addresses.length > 1 && !isReplica ? "read-write" : "any" });
  url.keys.reportUnread({ encrypted: tls.need === "required", cure: "sslmode=verify-full" });
  if (tls.need !== "required") refuseUnknownTls(given, KNOWN, TLS_CURE);
  reportIdleOptions(given);

  const { password: inUrl, ...options } = overlay<ConnectionOptions>(
    { multipleStatements: true, keepAliveInitialDelay: 30_000, ssl: tls.ssl },
    url.options,
    Object.fromEntries(LOGIN_OPTIONS.map((key) => [key, Reflect.get(given, key)])),
  );
  const isOneSocket = Boolean(given.stream) && typeof given.stream !== "function";
  return {
    targets: addresses.map(({ host, port }) => ({
      options: overlay<ConnectionOptions>(host?.startsWith("/") ? { socketPath: host } : { port }, options, {
        host: host?.startsWith("/") ? undefined : host?.trim(),
      }),
      password: given.password ?? inUrl,
      tls: tls.need,
    })),
    choice,
    pool: overlay<DatabaseOptions>(url.pool, {
      maxConnections: isOneSocket ? 1 : Number(given.connectionLimit) || undefined,
      connectTimeout: limitOf(given.connectTimeout),
      idleTimeout: limitOf(given.idleTimeout),
    }),
    cacheSize: given.maxPreparedStatements ?? url.cacheSize,
  };
}

function reportIdleOptions(given: SourceOptions): void {
  warnOfUnknownKeys("The first argument of connect()", given, KNOWN);
  for (const [key, [why, ...harmless]] of Object.entries(IDLE_OPTIONS)) {
    const value: unknown = Reflect.get(given, key);
    if (value !== undefined && !harmless.includes(value))
      warn(`mysql2's option ${key} has no effect: ${why}.`);
  }
  if (given.connectionLimit !== undefined && !Number(given.connectionLimit))
    warn(`mysql2's connectionLimit: ${given.connectionLimit} has no effect: maxConnections is the limit.`);
}

/** The collation that `charset` names, if any. The server converts to and from each column's own character set. */
export function collationOf(charset: string | undefined): string | undefined {
  if (charset === undefined || /^utf8(mb4)?$/i.test(charset)) return undefined;
  if (/^utf8mb4_\w+$/i.test(charset)) return charset;
  throw new UsageError(
    `The connection's charset must be utf8mb4 or one of its collations, not ${JSON.stringify(charset)}.`,
  );
}
