import { type DatabaseOptions, UsageError } from "@exactsql/core";
import {
  type Address,
  limitOf,
  overlay,
  parseClusterUrl,
  poolOptionsOf,
  UrlKeys,
  warn,
} from "@exactsql/core/driver";
import type pg from "pg";
import { naming } from "../types/type.js";
import { isSamePath, settingsIn } from "./startup.js";

/** What a URL says, apart from TLS and the choice among hosts, whose keys are still unread. */
export interface UrlParts {
  readonly keys: UrlKeys;
  readonly config: pg.ClientConfig;
  readonly pool: DatabaseOptions;
  readonly addresses: readonly Address[];
  /** As SQL has it: names with commas between them. */
  readonly searchPath: string | undefined;
  readonly cacheSize: number | undefined;
}

export const NO_URL: UrlParts = {
  keys: new UrlKeys([]),
  config: {},
  pool: {},
  addresses: [],
  searchPath: undefined,
  cacheSize: undefined,
};

/** Reads libpq's keys, and those of Prisma and JDBC that have a counterpart here. */
export function readUrl(text: string | undefined): UrlParts {
  const url = parseClusterUrl(text, ["postgres", "postgresql", "postgis"]);
  const keys = new UrlKeys(url.query);
  const keepAliveIdle = keys.wholeNumber("keepalives_idle");
  const config = overlay<pg.ClientConfig>({
    user: keys.get("user") ?? url.user,
    password: keys.get("password") ?? url.password,
    database: keys.get("dbname") ?? url.database,
    // JDBC, SQLAlchemy and URLSearchParams write a space as +, which no setting's name starts with.
    options: keys
      .get("options")
      ?.replace(/(?:^|[+ ])-c\+/g, " -c ")
      .replace(/\+(?=--[\w.-]+=)/g, " ")
      .trimStart(),
    application_name: keys.get("application_name"),
    fallback_application_name: keys.get("fallback_application_name"),
    sslnegotiation: keys.get("sslnegotiation") as pg.ClientConfig["sslnegotiation"],
    statement_timeout: keys.wholeNumber("statement_timeout"),
    lock_timeout: keys.wholeNumber("lock_timeout"),
    idle_in_transaction_session_timeout: keys.wholeNumber("idle_in_transaction_session_timeout"),
    keepAlive: keys.flag("keepalives", "tcpKeepAlive"),
    keepAliveInitialDelayMillis: keepAliveIdle ? keepAliveIdle * 1000 : undefined,
  });
  keys.accept("client_encoding", /^utf-?8$/i);
  keys.accept("gssencmode", /^(?:disable|prefer)$/);
  const schema = keys.get("schema");
  const path = keys
    .get("search_path", "currentSchema")
    ?.replace(/("[^"]*")|\+*,\+*/g, (_all, quoted) => quoted ?? ",");
  const searchPath = schema ? naming.quote(schema) : path || undefined;
  const overruled = [path, settingsIn(config.options).get("search_path")];
  if (searchPath && overruled.some((other) => other && !isSamePath(other, searchPath)))
    warn(`The connection URL gives more than one search path. Only ${searchPath} takes effect.`);
  const preparesNothing = [keys.flag("pgbouncer"), keys.get("prepareThreshold") === "0"].includes(true);
  return {
    keys,
    config,
    pool: overlay<DatabaseOptions>(poolOptionsOf(keys), {
      connectTimeout: limitOf(keys.wholeNumber("loginTimeout"), 1000),
      statementTimeout: keys.wholeNumber("query_timeout") || undefined,
    }),
    addresses: addressesOf(url.addresses, keys.get("host"), keys.get("port")),
    searchPath,
    cacheSize: preparesNothing ? 0 : keys.wholeNumber("statement_cache_size"),
  };
}

/** Lays libpq's lists, `host=a,b` and `port=1,2`, over `addresses`. One port serves for all. */
export function addressesOf(
  addresses: readonly Address[],
  hostList: string | undefined,
  portList: string | undefined,
): Address[] {
  const hosts = hostList ? hostList.split(",") : addresses.map(({ host }) => host);
  const ports = portList ? portList.split(",").map(portOf) : addresses.map(({ port }) => port);
  if (ports.length > 1 && ports.length !== hosts.length) {
    throw new UsageError(
      `There are ${hosts.length} hosts and ${ports.length} ports. Give one port, or one for each.`,
    );
  }
  return hosts.map((host, index) => ({ host: host?.trim(), port: ports[ports.length > 1 ? index : 0] }));
}

function portOf(text: string): number | undefined {
  if (/^\s*\d{0,5}\s*$/.test(text) && Number(text) <= 65535) return Number(text) || undefined;
  throw new UsageError("The port must be a whole number from 1 to 65535.");
}
