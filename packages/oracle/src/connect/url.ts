/** Turns a URL into the driver's options. */
import { type DatabaseOptions, UsageError } from "@exactsql/core";
import { parseConnectionUrl, poolOptionsOf, type ServerInfo, UrlKeys, warn } from "@exactsql/core/driver";
import type oracledb from "oracledb";

export const SYSTEM = "oracle.db";

/** A database, and how to log in to it. */
export interface Target {
  readonly attributes: oracledb.ConnectionAttributes;
  readonly server: ServerInfo;
  readonly currentSchema?: string | undefined;
  readonly pool?: DatabaseOptions;
}

/** SQLAlchemy names its driver after the scheme, and takes the path for a SID. */
const SQLALCHEMY = /(?<=^\W*oracle)\+\w+(?=:)/i;
const SSL_MODES = ["disable", "require", "verify-ca", "verify-full"];
const EXAMPLE = "oracle://user:password@host:1521/FREEPDB1";

/** Parts of a URL go into a connect descriptor, where other characters could add settings. */
function plain(what: string, text: string): string {
  if (/^[\w.:$#%-]+$/.test(text)) return text;
  throw new UsageError(`The connection URL's ${what} may hold only letters, digits and . _ - $ #.`);
}

/** The keys that both forms of URL take, as Easy Connect names them. */
function attributesOf(keys: UrlKeys): oracledb.ConnectionAttributes {
  return {
    walletLocation: keys.get("walletLocation"),
    walletPassword: keys.get("walletPassword"),
    sslServerDNMatch: keys.flag("ssl_server_dn_match"),
    sslServerCertDN: keys.get("ssl_server_cert_dn"),
    transportConnectTimeout: keys.wholeNumber("transport_connect_timeout"),
    retryCount: keys.wholeNumber("retry_count"),
    retryDelay: keys.wholeNumber("retry_delay"),
    expireTime: keys.wholeNumber("expire_time"),
  };
}

export function fromUrl(text: string | undefined): Target {
  const jdbc = /^\s*(["']?)jdbc:oracle:(.*?)\1\s*$/is.exec(text ?? "")?.[2];
  if (jdbc !== undefined) return fromJdbcUrl(jdbc);
  const url = parseConnectionUrl(text?.replace(SQLALCHEMY, ""), ["oracle", "oracledb"]);
  const { host = "localhost", port = 1521 } = url;
  const keys = new UrlKeys(url.query);
  const pathIsSid = SQLALCHEMY.test(text ?? "");
  const [sid, service] = pathIsSid
    ? [url.database ?? keys.get("sid"), keys.get("service_name")]
    : [keys.get("sid"), url.database ?? keys.get("service_name")];
  const user = url.user ?? keys.get("user");
  if (!user || !service === !sid) {
    throw new UsageError(
      `The connection URL needs a user, and either a service name or ?sid=. Expected ${EXAMPLE}.`,
    );
  }

  const given = attributesOf(keys);
  const sslMode = keys.get("sslmode");
  if (sslMode !== undefined && !SSL_MODES.includes(sslMode))
    throw new UsageError(`sslmode must be one of ${SSL_MODES.join(", ")}.`);
  const protocol = keys.get("protocol")?.toLowerCase();
  if (protocol !== undefined && !/^tcps?$/.test(protocol))
    throw new UsageError("protocol must be tcp or tcps.");
  const implied = Boolean(
    given.walletLocation || given.walletPassword || given.sslServerCertDN || given.sslServerDNMatch,
  );
  const wishes = [
    sslMode && sslMode !== "disable",
    keys.flag("ssl"),
    keys.flag("tls"),
    protocol && protocol === "tcps",
  ];
  if (wishes.includes(true) && wishes.includes(false))
    throw new UsageError("The connection URL both asks for TLS and turns it off.");
  const encrypted = wishes.includes(true) || (implied && !wishes.includes(false));
  if (implied && !encrypted)
    warn("The connection URL turns TLS off, so its wallet and certificate keys have no effect.");

  if (sslMode === "verify-full" && given.sslServerDNMatch === false) {
    throw new UsageError(
      "The connection URL has sslmode=verify-full, and turns its check of the server's name off with ssl_server_dn_match. " +
        "Remove that key, or write sslmode=verify-ca.",
    );
  }

  const address = `(PROTOCOL=${encrypted ? "tcps" : "tcp"})(HOST=${plain("host", host)})(PORT=${port})`;
  const data = sid ? `SID=${plain("SID", sid)}` : `SERVICE_NAME=${plain("service name", service ?? "")}`;
  // The driver compares the certificate with ssl_server_cert_dn only as part of its match of names.
  const tls = encrypted
    ? {
        sslServerDNMatch:
          given.sslServerDNMatch ?? (sslMode !== "verify-ca" || Boolean(given.sslServerCertDN)),
      }
    : {
        walletLocation: undefined,
        walletPassword: undefined,
        sslServerDNMatch: undefined,
        sslServerCertDN: undefined,
      };
  const target = {
    server: { system: SYSTEM, address: host, port, database: service ?? sid },
    currentSchema: keys.get("currentSchema", "schema"),
    pool: poolOptionsOf(keys),
    attributes: {
      ...given,
      ...tls,
      user,
      password: url.password ?? keys.get("password"),
      connectString: `(DESCRIPTION=(ADDRESS=${address})(CONNECT_DATA=(${data})))`,
    },
  };
  keys.reportUnread({ encrypted, cure: "sslmode=verify-full" });
  return target;
}

/** `thin:[user/password]@address[?keys]`. Nothing in it is percent-encoded, and the driver reads most of its addresses. */
function fromJdbcUrl(text: string): Target {
  const [, user, password, address, query = ""] =
    /^thin:(?:([^/@]+)\/("[^"]*"|[^@"]*))?@([^?@]+)(?:\?(.*))?$/is.exec(text) ?? [];
  const keys = new UrlKeys(
    Array.from(
      query.matchAll(/([^&=]+)=?([^&]*)/g),
      ([, key = "", value = ""]) => [key, unquoted(value)] as const,
    ),
  );
  const name = user ?? keys.get("user");
  if (!address || !name) {
    throw new UsageError(
      "A JDBC URL needs a user, and double quotes around a password with an @. " +
        `Expected jdbc:oracle:thin:user/password@//host:1521/FREEPDB1, or ${EXAMPLE}.`,
    );
  }
  const [, host, port, sid] = /^([\w.-]+):(\d+):([\w.$#]+)$/.exec(address) ?? [];
  const target = {
    server: { system: SYSTEM },
    currentSchema: keys.get("currentSchema", "schema"),
    pool: poolOptionsOf(keys),
    attributes: {
      ...attributesOf(keys),
      user: name,
      password: password ? unquoted(password) : keys.get("password"),
      configDir: keys.get("TNS_ADMIN"),
      connectString: sid
        ? `(DESCRIPTION=(ADDRESS=(PROTOCOL=tcp)(HOST=${host})(PORT=${port}))(CONNECT_DATA=(SID=${sid})))`
        : address,
    },
  };
  keys.reportUnread({ encrypted: namesTls(address), cure: "@tcps://host:port/service" });
  return target;
}

const unquoted = (text: string): string => text.replace(/^"(.*)"$/s, "$1");

/** Whether every address in a connect string is one of TLS. */
export function namesTls(connectString: string): boolean {
  return /^\s*tcps:|protocol\s*=\s*tcps/i.test(connectString) && !/protocol\s*=\s*tcp\b/i.test(connectString);
}
