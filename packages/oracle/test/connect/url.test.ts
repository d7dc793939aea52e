import { UsageError } from "@exactsql/core";
import { expect, test } from "vitest";
import { configOf } from "../../src/connect/options.js";
import { fromUrl } from "../../src/connect/url.js";
import { useWarnings } from "../support/harness.js";

const warnings = useWarnings();

test.each([
  [
    "oracle://a:b@db/ORCL.example",
    "(PROTOCOL=tcp)(HOST=db)(PORT=1521))(CONNECT_DATA=(SERVICE_NAME=ORCL.example)",
  ],
  ["oracle://a:b@[::1]:1522?sid=XE", "(PROTOCOL=tcp)(HOST=::1)(PORT=1522))(CONNECT_DATA=(SID=XE)"],
  [
    "oracle://a:b@db:2484/S?sslmode=verify-full",
    "(PROTOCOL=tcps)(HOST=db)(PORT=2484))(CONNECT_DATA=(SERVICE_NAME=S)",
  ],
])("%s becomes a connect descriptor", (url, descriptor) => {
  expect(fromUrl(url).attributes.connectString).toBe(`(DESCRIPTION=(ADDRESS=${descriptor}))`);
});

test.each([
  [undefined, "missing or empty"],
  ["jdbc:oracle:thin:@db:1521/S", "needs a user"],
  ["jdbc:oracle:oci:app/hunter2@db", "Expected jdbc:oracle:thin:"],
  ["jdbc:oracle:thin:app/hunter2@x@db:1521/S", "double quotes around a password"],
  ["jdbc:oracle:thin:app/hunter2@db:1521/S?oracle.net.ssl_version=1.2", "Write @tcps://"],
  ["app/hunter2@db:1521/S", "Expected oracle://"],
  ["oracle://app:hunter2@db", "service name"],
  ["oracle://db/S", "needs a user"],
  ["oracle://app:hunter2#x@db/S", "Percent-encode"],
  ["oracle://app:hunter2@db/S)(SERVER=pooled", "service name may hold only"],
  ["oracle://app:hunter2@%2Ftmp%2Fsocket/S", "host may hold only"],
  ["oracle://app:hunter2@db/S?sslmode=prefer", "sslmode must be"],
  ["oracle://app:hunter2@db/S?useSSL=true", "Write sslmode=verify-full"],
  ["oracle://app:hunter2@db/S?ssl=maybe", "ssl must be true or false"],
  ["oracle://app:hunter2@db/S?ssl=true&sslmode=disable", "both asks for TLS and turns it off"],
  ["oracle://app:hunter2@db/S?sslmode=verify-full&ssl_server_dn_match=false", "write sslmode=verify-ca"],
  ["oracle://app:hunter2@db/S?retry_count=x", "must be a whole number"],
])("%s says what is wrong, without the password", (url, message) => {
  expect(() => fromUrl(url)).toThrow(UsageError);
  expect(() => fromUrl(url)).toThrow(message);
  expect(() => fromUrl(url)).not.toThrow("hunter2");
});

test.each([
  "walletLocation=/wallet",
  "WALLET_LOCATION=/wallet",
  "sslMode=require",
  "ssl=true",
  "tls=1",
  "protocol=tcps",
  "ssl_server_dn_match=on",
])("?%s turns TLS on, and checks the host's name", (query) => {
  expect(fromUrl(`oracle://a:b@db/S?${query}`).attributes).toMatchObject({
    connectString: expect.stringContaining("(PROTOCOL=tcps)"),
    sslServerDNMatch: true,
  });
});

test("a certificate's DN is compared, or that is reported", () => {
  const url = "oracle://a:b@db/S?sslmode=verify-ca";
  expect(configOf(url, {}).attributes.sslServerDNMatch).toBe(false);
  expect(configOf(`${url}&ssl_server_cert_dn=CN=db`, {}).attributes.sslServerDNMatch).toBe(true);
  expect(warnings).toEqual([]);
  configOf(`${url}&ssl_server_cert_dn=CN=db&ssl_server_dn_match=no`, {});
  expect(warnings).toEqual([expect.stringContaining("not compared")]);
});

test("a key takes effect or is reported", () => {
  expect(fromUrl("oracle://a:b@db/S?schema=shop&retry_count=2&colour=red")).toMatchObject({
    currentSchema: "shop",
    attributes: { retryCount: 2 },
  });
  expect(
    fromUrl("oracle://a:b@db/S?sslmode=disable&walletLocation=/w").attributes.walletLocation,
  ).toBeUndefined();
  expect(warnings).toEqual([expect.stringContaining('"colour"'), expect.stringContaining("turns TLS off")]);
});

test.each([
  [
    "jdbc:oracle:thin:app/secret@//db:1521/S",
    { user: "app", password: "secret", connectString: "//db:1521/S" },
  ],
  [
    'jdbc:oracle:thin:app/"p@s%s"@db:1521:XE',
    { password: "p@s%s", connectString: expect.stringContaining("(SID=XE)") },
  ],
  [
    "jdbc:oracle:thin:@shop_high?TNS_ADMIN=/wallet&user=app&password=secret",
    { user: "app", password: "secret", connectString: "shop_high", configDir: "/wallet" },
  ],
  [
    "jdbc:oracle:thin:app/secret@tcps://db:1522/S?wallet_location=/w",
    { connectString: "tcps://db:1522/S", walletLocation: "/w" },
  ],
  [
    "oracle+oracledb://app:secret@db?service_name=S",
    { connectString: expect.stringContaining("(SERVICE_NAME=S)") },
  ],
  ["oracle+cx_oracle://app:secret@db/XE", { connectString: expect.stringContaining("(SID=XE)") }],
])("%s is read as its own tool reads it", (url, attributes) => {
  expect([fromUrl(url).attributes, warnings]).toMatchObject([attributes, []]);
});

const secured = (security) =>
  `(DESCRIPTION=(ADDRESS=(PROTOCOL=tcps)(HOST=db)(PORT=1))(SECURITY=${security}))`;

test.each([
  ["oracle://a:b@db/S?sslmode=verify-full&ssl_server_cert_dn=db.example.com", "whole subject"],
  [{ connectString: secured('(SSL_SERVER_CERT_DN="db")') }, "whole subject"],
  [{ connectString: "db:1521/S?sslmode=verify-full" }, "ask for TLS"],
  [{ connectString: "tcps://db/S?ssl_server_dn_match=1" }, "yes or no"],
  [{ connectString: "db:1521/S?protocol=tcps" }, "ask for TLS"],
])("%j, which would check nothing, is refused", (source, message) => {
  expect(() => configOf(source, {})).toThrow(message);
});

test.each([
  [{ connectString: secured("(SSL_SERVER_DN_MATCH=no)"), sslServerDNMatch: true }, "name is not checked"],
  [{ connectString: secured('(SSL_SERVER_CERT_DN="CN=a")'), sslServerCertDN: "CN=b" }, "has another"],
  [{ connectString: "db:1521/S?currentSchema=hr&retry_count=2" }, '"currentSchema"'],
  [{ connectString: 'tcps://db/S?ssl_server_cert_dn="CN=a,O=b"&sdu=9000' }, undefined],
  [{ connectString: secured("(SSL_SERVER_CERT_DN=CN=a)"), sslServerDNMatch: true }, undefined],
])("what the driver drops of %j is reported", (source, message) => {
  configOf(source, {});
  expect(warnings).toEqual(message ? [expect.stringContaining(message)] : []);
});
