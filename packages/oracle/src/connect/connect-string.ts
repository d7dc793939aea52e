/** Reports what the driver would drop or overrule in a connect string, and in the options beside it. */
import { UsageError } from "@exactsql/core";
import { UrlKeys, warn } from "@exactsql/core/driver";
import type oracledb from "oracledb";
import { namesTls } from "./url.js";

/** The keys of Easy Connect that the driver reads, spelled just so. */
const EASY_CONNECT_KEYS =
  `enable compression failover load_balance recv_buf_size send_buf_size sdu source_route retry_count
  retry_delay https_proxy https_proxy_port connect_timeout transport_connect_timeout recv_timeout ssl_server_cert_dn
  ssl_server_dn_match tls_server_cert_dn tls_server_dn_match ssl_allow_weak_dn_match tls_allow_weak_dn_match
  wallet_location pool_connection_class pool_purity service_tag connection_id_prefix pool_boundary use_sni`.split(
    /\s+/,
  );

export function reportIdleKeys(connectString: string): void {
  // The keys of a configuration provider are its own.
  const query = /^(?!config-)[^(?]+\?(.*)$/s.exec(connectString)?.[1] ?? "";
  const entries = Array.from(
    query.matchAll(/([^&=]+)=("[^"]*"|[^&]*)/g),
    ([, key = "", value = ""]) => [key.trim(), value] as const,
  );
  const idle = entries.filter(([key]) => !EASY_CONNECT_KEYS.includes(key.toLowerCase()));
  const encrypted = namesTls(connectString.replace(/\?.*/s, ""));
  const keys = idle.map(([key, value]) => [/^tcps$/i.test(value) ? "tls" : key, value] as const);
  new UrlKeys(keys).reportUnread({ encrypted, cure: "tcps:// before the host" });
}

/** The connect string's word on the server's certificate wins over the options'. */
export function checkServerName(
  connectString: string,
  given: Pick<oracledb.ConnectionAttributes, "sslServerCertDN" | "sslServerDNMatch">,
): void {
  const [, quoted, bare] = /_server_cert_dn\s*=\s*(?:"([^"]*)"|([^)&]*))/i.exec(connectString) ?? [];
  const name = quoted ?? bare?.trim() ?? given.sslServerCertDN;
  const match = /_server_dn_match\s*=\s*"?(\w+)/i.exec(connectString)?.[1];
  // The driver takes any other word for "off".
  if (match !== undefined && !/^(?:yes|on|true|no|off|false|0)$/i.test(match))
    throw new UsageError("In a connect string, SSL_SERVER_DN_MATCH must be yes or no.");
  const isMatched = match === undefined ? given.sslServerDNMatch !== false : /^(?:yes|on|true)$/i.test(match);
  // The driver finds a part without a value equal to one that the certificate lacks, and so accepts any name.
  if (name && isMatched && !name.split(",").every((part) => part.includes("="))) {
    throw new UsageError(
      "The certificate's DN must be its whole subject, such as CN=db.example.com,O=Example. To check the host name, leave it out.",
    );
  }
  if (name && !isMatched) {
    warn(
      "The server's certificate is not compared with the DN that was given, since the match of DNs is turned off.",
    );
  } else if (given.sslServerDNMatch && !isMatched)
    warn("The server's name is not checked, since the connect string turns SSL_SERVER_DN_MATCH off.");
  else if (given.sslServerCertDN && given.sslServerCertDN !== name)
    warn("The DN that was given has no effect, since the connect string has another.");
}
