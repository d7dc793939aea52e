import type { DatabaseOptions } from "@exactsql/core";
import {
  type Address,
  limitOf,
  overlay,
  parseClusterUrl,
  poolOptionsOf,
  UrlKeys,
} from "@exactsql/core/driver";
import type { ConnectionOptions } from "mysql2";

/** What a URL says, apart from TLS and the choice among hosts, whose keys are still unread. */
export interface UrlParts {
  readonly keys: UrlKeys;
  readonly options: ConnectionOptions;
  readonly pool: DatabaseOptions;
  readonly addresses: readonly Address[];
  readonly cacheSize: number | undefined;
}

export const NO_URL: UrlParts = {
  keys: new UrlKeys([]),
  options: {},
  pool: {},
  addresses: [{ host: undefined, port: undefined }],
  cacheSize: undefined,
};

/** mysql2 and JDBC count these in milliseconds. Others spell them with an underscore, and count in seconds. */
const MILLISECONDS: Readonly<Record<string, string>> = {
  connectTimeout: "connect_timeout_ms",
  socketTimeout: "socket_timeout_ms",
  idleTimeout: "idle_timeout_ms",
};

/** Keys with the values that ask for what happens anyway. */
const HARMLESS: Readonly<Record<string, RegExp>> = {
  reconnect: /^true$/i,
  useUnicode: /^true$/i,
  characterEncoding: /^utf-?8(?:mb4)?$/i,
  serverTimezone: /^UTC$/i,
  timezone: /^(?:Z|UTC|[+ ]00:00)$/i,
  waitForConnections: /^true$/i,
  queueLimit: /^0$/,
};

/** Reads the keys of mysql2, and those of Prisma and JDBC that have a counterpart here. */
export function readUrl(text: string | undefined): UrlParts {
  const url = parseClusterUrl(text, ["mysql", "mariadb", "mysql2"]);
  const renamed = (key: string): string =>
    Object.hasOwn(MILLISECONDS, key) ? (MILLISECONDS[key] as string) : key;
  const keys = new UrlKeys(Array.from(url.query, ([key, value]) => [renamed(key), value] as const));
  for (const [key, values] of Object.entries(HARMLESS)) keys.accept(key, values);
  return {
    keys,
    options: overlay<ConnectionOptions>({
      socketPath: keys.get("socket", "socketPath", "unix_socket"),
      user: keys.get("user") ?? url.user,
      password: keys.get("password") ?? url.password,
      database: url.database,
      charset: keys.get("charset"),
      compress: keys.flag("compress", "useCompression"),
      allowPublicKeyRetrieval: keys.flag("allowPublicKeyRetrieval"),
      enableCleartextPlugin: keys.flag("enableCleartextPlugin"),
      multipleStatements: keys.flag("multipleStatements", "allowMultiQueries"),
      enableKeepAlive: keys.flag("enableKeepAlive", "tcpKeepAlive"),
      keepAliveInitialDelay: keys.wholeNumber("keepAliveInitialDelay"),
    }),
    pool: overlay<DatabaseOptions>(poolOptionsOf(keys), {
      connectTimeout: limitOf(keys.wholeNumber("connect_timeout_ms")),
      statementTimeout: keys.wholeNumber("socket_timeout_ms") || undefined,
      idleTimeout: limitOf(keys.wholeNumber("idle_timeout_ms")),
    }),
    addresses: url.addresses,
    cacheSize: keys.wholeNumber("statement_cache_size"),
  };
}
