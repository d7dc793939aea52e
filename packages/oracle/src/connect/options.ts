/** Settles what `connect` was given, so that each option takes effect or is reported. */
import { type DatabaseOptions, UsageError } from "@exactsql/core";
import { limitOf, overlay, parseName, quoteName, warnOfUnknownKeys } from "@exactsql/core/driver";
import type oracledb from "oracledb";
import { naming } from "../types/names.js";
import { checkServerName, reportIdleKeys } from "./connect-string.js";
import { fromUrl, namesTls, SYSTEM, type Target } from "./url.js";

type Password = string | (() => string | Promise<string>);

export interface OracleOptions extends DatabaseOptions {
  /** The schema in which names without one are found. Default: the user's own. */
  readonly currentSchema?: string;
  /** The session's time zone, as an offset or a region. No codec depends on it. Default: `"+00:00"`. */
  readonly timeZone?: string;
  /** Takes the place of the URL's password. A function is called for each new connection. */
  readonly password?: Password;
}

export const OPTION_KEYS = ["currentSchema", "timeZone", "password"];

/** The options of `oracledb.getConnection`. */
export type DriverOptions = Omit<oracledb.ConnectionAttributes, "password"> & {
  readonly password?: Password | undefined;
};

/** What `getConnection` reads in thin mode, with the plugins that come with the driver. */
const DRIVER_KEYS = `user username password newPassword externalAuth privilege accessToken accessTokenConfig
  tokenAuthConfigAzure tokenAuthConfigOci connectString connectionString configDir edition appContext txnPriority
  walletLocation walletPassword walletContent sslServerCertDN sslServerDNMatch sslAllowWeakDNMatch useSNI
  httpsProxy httpsProxyPort retryCount retryDelay connectTimeout transportConnectTimeout expireTime sdu
  networkCompression networkCompressionThreshold stmtCacheSize connectionIdPrefix
  machine osUser driverName program terminal`.split(/\s+/);

/** Options of the driver's own pool, which ours stands in for. */
const POOL_KEYS = ["poolMax", "poolTimeout", "queueTimeout", "maxLifetimeSession"] as const;

/** In minutes, which is the driver's unit. */
const KEEPALIVE_DELAY = 1;

export interface Config {
  readonly server: Target["server"];
  readonly attributes: DriverOptions;
  readonly options: DatabaseOptions;
  /** The statement that sets up each session. */
  readonly setUp: string;
  /** The key that asks for TLS, if any does. Behind a TNS alias, only the connection shows whether it is used. */
  readonly asksForTls: string | undefined;
}

export function configOf(source: string | undefined | DriverOptions, options: OracleOptions): Config {
  const target: Omit<Target, "attributes"> & { attributes: DriverOptions } =
    typeof source === "object" && source
      ? { attributes: source, server: { system: SYSTEM } }
      : fromUrl(source ?? undefined);
  const given = target.attributes;
  if (given.poolAlias !== undefined)
    throw new UsageError("Give connect() the pool itself: oracledb.getPool(alias).");
  const password = options.password ?? given.password;
  if (typeof source === "string" && !password) {
    throw new UsageError(
      "The connection URL needs a password, unless connect() is given the option password.",
    );
  }

  const connectString = given.connectString ?? given.connectionString ?? "";
  const inString = /wallet_location|(ssl|tls)_server_(cert_dn|dn_match\s*=\s*(on|yes|true))/i.exec(
    connectString,
  )?.[0];
  const asksForTls = tlsKeyOf(given) ?? tlsKeyOf(options) ?? inString;
  const isAlias = /^[\w.-]+$|^config-/.test(connectString);
  if (asksForTls && !isAlias && !namesTls(connectString)) throw inClear(asksForTls);
  reportIdleKeys(connectString);
  checkServerName(connectString, given);
  warnOfUnknownKeys("The first argument of connect()", given, [...DRIVER_KEYS, ...POOL_KEYS]);

  return {
    server: target.server,
    attributes: { ...given, password, expireTime: given.expireTime ?? KEEPALIVE_DELAY },
    options: overlay(target.pool ?? poolOptionsIn(given), options),
    setUp: sessionSettings({ ...options, currentSchema: options.currentSchema ?? target.currentSchema }),
    asksForTls,
  };
}

/** A key that asks for TLS, in this driver's spelling or another's. */
export function tlsKeyOf(options: object): string | undefined {
  const isOn = (value: unknown) =>
    typeof value === "string" ? !/^(|disabled?|false|off|no)$/i.test(value) : value;
  return Object.entries(options).find(
    ([key, value]) => /ssl|tls|encrypt|^secure|^wallet/i.test(key) && isOn(value),
  )?.[0];
}

export function inClear(key: string): UsageError {
  return new UsageError(
    `${key} asks for TLS, but the connection would be in clear. ` +
      "Put sslmode=verify-full in the URL, or tcps:// or (PROTOCOL=tcps) in the connect string.",
  );
}

function poolOptionsIn(
  given: Pick<oracledb.PoolAttributes, (typeof POOL_KEYS)[number] | "connectTimeout">,
): DatabaseOptions {
  return {
    maxConnections: given.poolMax,
    connectTimeout: limitOf(given.connectTimeout, 1000),
    acquireTimeout: limitOf(given.queueTimeout),
    idleTimeout: limitOf(given.poolTimeout, 1000),
    maxLifetime: limitOf(given.maxLifetimeSession, 1000),
  };
}

/** The driver's login would leave the session in the process's time zone. */
function sessionSettings({ currentSchema, timeZone = "+00:00" }: OracleOptions): string {
  if (!/^[\w/+:-]+$/.test(timeZone)) {
    throw new UsageError('timeZone must be an offset such as "+01:00", or a region such as "Europe/Berlin".');
  }
  const schema =
    currentSchema === undefined ? "" : ` current_schema = ${quoteName(parseName(currentSchema), naming)}`;
  return `alter session set time_zone = '${timeZone}'${schema}`;
}
