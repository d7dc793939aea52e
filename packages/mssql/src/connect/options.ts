import { type DatabaseOptions, UsageError } from "@exactsql/core";
import { limitOf, overlay, refuseUnknownTls, warn, warnOfUnknownKeys } from "@exactsql/core/driver";
import type { config as Config } from "mssql";
import type { ConnectionConfiguration } from "tedious";
import { parseSource } from "./url.js";

/** Gives the password of each new connection. */
export type PasswordSource = () => string | Promise<string>;

/** The options of `mssql`, in which the password may be a function. */
export type MssqlConfig = Omit<Config, "password"> & { password?: string | PasswordSource | undefined };

/** The options that every dialect has, and a password that overrules the source's. */
export interface MssqlOptions extends DatabaseOptions {
  readonly password?: string | PasswordSource;
}

/** What to log in with. The driver may change `config`. */
export interface Target {
  readonly config: Config;
  readonly password: string | PasswordSource | undefined;
  /** The options of core's pool that the source gives. */
  readonly defaults: DatabaseOptions;
}

const LONGEST_TEXT = 2 ** 31 - 1;
export const LONGEST_TIMER = 2 ** 31 - 1;
const PACKET_HEADER = 8;

// The keys of mssql that take effect here. Those that shape its results or run its pool do not.
const CONFIG_KEYS = `server port database user password domain authentication authentication_type clientId clientSecret
  tenantId token encrypt trustServerCertificate connectionTimeout requestTimeout timeout options pool beforeConnect`;
const POOL_KEYS = "max idleTimeoutMillis acquireTimeoutMillis createTimeoutMillis";
const OPTION_KEYS = `abortTransactionOnError appName cancelTimeout connectionIsolationLevel connectionRetryInterval
  connectTimeout connector cryptoCredentialsDetails database datefirst dateFormat debug enableAnsiNull
  enableAnsiNullDefault enableAnsiPadding enableAnsiWarnings enableArithAbort enableConcatNullYieldsNull
  enableCursorCloseOnCommit enableImplicitTransactions enableNumericRoundabort enableQuotedIdentifier encrypt
  fallbackToDefaultDb instanceName language localAddress maxRetriesOnTransientErrors multiSubnetFailover packetSize
  port readOnlyIntent requestTimeout serverName tdsVersion textsize trustServerCertificate workstationId`;

function checked(given: MssqlConfig): Config {
  if (typeof given.server !== "string") throw new UsageError("The mssql options need a server.");
  const { min, ...pool } = given.pool ?? {};
  const user = "connect()'s first argument";
  warnOfUnknownKeys(user, given, CONFIG_KEYS.split(/\s+/));
  warnOfUnknownKeys(`The options of ${user}`, given.options ?? {}, OPTION_KEYS.split(/\s+/));
  warnOfUnknownKeys(`The pool of ${user}`, { ...pool, min: min || undefined }, POOL_KEYS.split(" "));
  warnOfOverruled(given);
  // mssql would take a "strict" beside the server for plain `true`.
  const encrypt =
    given.options?.encrypt ?? (Reflect.get(given, "encrypt") === "strict" ? "strict" : undefined);
  const options = { ...given.options, ...(encrypt === undefined ? {} : { encrypt }) };
  return { ...given, password: typeof given.password === "function" ? undefined : given.password, options };
}

/** The driver has two places for each of these, and takes the inner one. */
function warnOfOverruled(given: MssqlConfig): void {
  const login = Object(given.authentication?.options);
  const pairs = [
    ...["database", "port", "encrypt", "trustServerCertificate", "requestTimeout"].map((key) => [
      key,
      Reflect.get(given.options ?? {}, key),
    ]),
    ["connectionTimeout", given.options?.connectTimeout],
    ["user", given.authentication?.options && (login.userName ?? "")],
    ["password", given.authentication?.options && (login.password ?? "")],
  ];
  for (const [key, inner] of pairs) {
    const outer: unknown = Reflect.get(given, key);
    if (
      outer === undefined ||
      typeof outer === "function" ||
      inner === undefined ||
      String(outer) === String(inner)
    )
      continue;
    warn(`The option ${key} has no effect, since the one under options or authentication overrules it.`);
  }
}

/** A limit that a timer can hold. Zero and less mean none to the driver. */
function finite(limit: number | undefined): number | undefined {
  return limit && limit > 0 && limit < LONGEST_TIMER ? limit : undefined;
}

function poolOptions(config: Config): DatabaseOptions {
  const { options, pool } = config;
  const timeout: number | undefined = Reflect.get(config, "timeout");
  return {
    maxConnections: pool?.max,
    idleTimeout: limitOf(pool?.idleTimeoutMillis),
    acquireTimeout: limitOf(pool?.acquireTimeoutMillis),
    connectTimeout: finite(
      options?.connectTimeout ?? config.connectionTimeout ?? timeout ?? pool?.createTimeoutMillis,
    ),
    statementTimeout: finite(options?.requestTimeout ?? config.requestTimeout ?? timeout),
    cancelTimeout: finite(options?.cancelTimeout),
  };
}

/** Reads a URL, a connection string or the options of `mssql`. */
export function targetOf(source: string | MssqlConfig | undefined): Target {
  if (source === null || !/^(string|object|undefined)$/.test(typeof source)) {
    throw new UsageError(
      "connect() takes a URL, a connection string, the options of mssql, or its ConnectionPool.",
    );
  }
  const { config, defaults } =
    typeof source === "object" ? { config: checked(source), defaults: {} } : parseSource(source);
  // The driver would cut its first message into empty packets for ever, and no timer would run.
  if ((config.options?.packetSize ?? Infinity) <= PACKET_HEADER)
    throw new UsageError(
      "The packetSize leaves no room for data. Give 512 to 32767 bytes, or leave it unset.",
    );
  const port = config.options?.port ?? config.port;
  if (port && (config.options?.instanceName || config.server.includes("\\")))
    warn(
      `The port ${port} has no effect, since a named instance is looked up by its name. Give only one of them.`,
    );
  const passwords = [Object(config.authentication?.options).password, Object(source).password];
  const password = passwords.find((each) => typeof each === "function");
  return { config, password, defaults: overlay<DatabaseOptions>(poolOptions(config), defaults) };
}

/** Refuses the driver's options under which the server would lose something in silence. */
export function refuseLossy({ options = {} }: ConnectionConfiguration): void {
  const textsize = Number(options.textsize ?? LONGEST_TEXT);
  const problem =
    (options.enableAnsiWarnings === false && "enableAnsiWarnings: false lets SQL Server cut text to fit") ||
    (options.enableImplicitTransactions && "enableImplicitTransactions leaves every statement uncommitted") ||
    (textsize !== LONGEST_TEXT && textsize !== -1 && "textsize cuts long values as they are read") ||
    ((options.tdsVersion ?? "7_4") < "7_3" && "this tdsVersion lacks the exact date and time types");
  if (problem) throw new UsageError(`The option ${problem}. Leave it unset.`);
}

/** Refuses to connect in clear while one of these objects, in any spelling, asks for TLS. */
export function refuseClear({ options = {} }: ConnectionConfiguration, ...given: unknown[]): void {
  if (options.encrypt !== false) return;
  const cure = "encrypt=true in the URL, or encrypt: true under options in the first argument";
  for (const each of given) refuseUnknownTls(each ?? {}, [], cure);
}
