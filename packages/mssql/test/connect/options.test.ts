import { UsageError } from "@exactsql/core";
import driver from "mssql";
import { expect, test } from "vitest";
import { targetOf } from "../../src/connect/options.js";
import { warningsOf } from "../support/warnings.js";

// These sources are only read. Nothing connects.

test.each([
  [
    "mssql://sa:p%40ss%2F@db:1444/shop",
    { server: "db", port: 1444, user: "sa", password: "p@ss/", database: "shop" },
  ],
  [' "SQLServer://sa:a;b=c@[::1]/shop"\n', { server: "::1", password: "a;b=c" }],
  ["mssql://CORP%5Cann:x@db%5CEXPRESS", { server: "db\\EXPRESS", domain: "CORP", user: "ann" }],
  [
    "mssql://db?Encrypt=strict&TrustServerCertificate=yes&database=shop",
    { database: "shop", options: { encrypt: "strict", trustServerCertificate: true } },
  ],
  [
    "mssql+pyodbc://sa:x@db/shop?driver=ODBC+Driver+18+for+SQL+Server",
    { database: "shop", options: { encrypt: true } },
  ],
  [
    "Server=tcp:db,1444;Database=shop;User Id=sa;Password='a;b://c'",
    { server: "db", port: 1444, user: "sa", password: "a;b://c", database: "shop" },
  ],
  ["Server=db\\EXPRESS,1444", { server: "db", port: 1444, options: { instanceName: undefined } }],
  [
    "Server=tcp:db,1433;Initial Catalog=shop;Persist Security Info=False;User ID=sa;Password={a}}b};MultipleActiveResultSets=False;Encrypt=True;Trust Server Certificate=True;Connection Timeout=30;Application Name=till;",
    {
      password: "a}b",
      connectionTimeout: 30_000,
      options: { trustServerCertificate: true, appName: "till" },
    },
  ],
  [
    "jdbc:sqlserver://db.example.test:1433;database=shop;user=sa@db;password={a;b};encrypt=true;hostNameInCertificate=*.example.test;loginTimeout=30;",
    {
      server: "db.example.test",
      user: "sa@db",
      password: "a;b",
      connectionTimeout: 30_000,
      options: { serverName: undefined },
    },
  ],
  [
    "jdbc:sqlserver://;serverName=::1;portNumber=1444;databaseName=shop",
    { server: "::1", port: 1444, database: "shop" },
  ],
  ["jdbc:sqlserver://db\\EXPRESS", { server: "db", options: { instanceName: "EXPRESS" } }],
  [
    "sqlserver://db:1444;database=shop;user=sa;password=a{;}'b;schema=dbo;connectionLimit=3;isolationLevel=SNAPSHOT;encrypt=DANGER_PLAINTEXT",
    {
      port: 1444,
      password: "a;'b",
      pool: { max: 3 },
      options: { encrypt: false, connectionIsolationLevel: 5 },
    },
  ],
  ["Server=db;Integrated Security=SSPI;User Id=CORP\\ann;Password=x", { domain: "CORP", user: "ann" }],
  [
    'Server=db;Authentication="Active Directory Default"',
    { authentication: { type: "azure-active-directory-default" } },
  ],
  [
    "Server=db;Authentication=ActiveDirectoryManagedIdentity;User Id=id",
    { authentication: { type: "azure-active-directory-msi-vm", options: { clientId: "id" } } },
  ],
  [
    "Server=db;Authentication=Active Directory Service Principal;User Id=id;Password=x;Tenant Id=t",
    {
      authentication: {
        type: "azure-active-directory-service-principal-secret",
        options: { clientId: "id", clientSecret: "x", tenantId: "t" },
      },
    },
  ],
])("%s", async (text, config) => {
  expect(await warningsOf(() => expect(targetOf(text).config).toMatchObject(config))).toEqual([]);
});

test.each([
  "Data Source=(local)\\A;uid=D\\u;pwd= a b ;Language=French;Packet Size=8192;WSID=w;Request Timeout=1500",
  ' server = . , 1444 ;; password="a""b" ; Database=a ; Database=b; Encrypt=no; Max Pool Size=4;ApplicationIntent=readonly',
  "Address=db;Password=a=b'c{;MultiSubnetFailover=True;ConnectRetryInterval=2;Timeout=5",
])("%s means what it does to mssql", (text) => {
  const { port: _port, ...theirs } = driver.ConnectionPool.parseConnectionString(text);
  expect(targetOf(text).config).toMatchObject({ ...theirs, server: theirs.server });
});

test("the driver's pool options become core's", () => {
  const pool = { max: 3, idleTimeoutMillis: 1, acquireTimeoutMillis: 2 };
  expect(targetOf({ server: "db", pool, connectionTimeout: 4, requestTimeout: 5 }).defaults).toEqual({
    maxConnections: 3,
    idleTimeout: 1,
    acquireTimeout: 2,
    connectTimeout: 4,
    statementTimeout: 5,
  });
  expect(targetOf("Server=db;Command Timeout=2;Connection Lifetime=3").defaults).toEqual({
    statementTimeout: 2000,
    maxLifetime: 3000,
  });
});

test.each([
  ["mssql://db?sslmode=require", '"sslmode"'],
  ["mssql://db:1444?instanceName=A", "port 1444"],
  ["Server=db;Failover Partner=other", '"Failover Partner"'],
  ["Server=db;Column Encryption Setting=Enabled", "Always Encrypted"],
  ["Server=db;Integrated Security=true;User Id=sa;Password=x", "SQL login"],
])("%s is reported", async (text, warning) => {
  expect(await warningsOf(() => targetOf(text))).toEqual([expect.stringContaining(warning)]);
});

test.each([
  [undefined, /environment variable/],
  ["postgres://sa:hunter2@db", /starts with postgres/],
  ["mssql://sa:hunter2#@db", /Percent-encode/],
  ["mssql://sa:hunter2@db?sslmode=require&encrypt=false", /"sslmode".*encrypt=true/],
  ["mssql://sa:hunter2@db?encrypt=maybe", /true or false/],
  ["mssql://sa:hunter2@%2Fvar%2Frun", /Unix socket/],
  ["sqlserver://db;password=hunter2;schema=shop", /DEFAULT_SCHEMA/],
  ["Database=shop;Password=hunter2", /names no server/],
  ["Server=db;Password='hunter2", /malformed/],
  ["Server=db;Password=a;hunter2;Database=shop", /malformed/],
  ["Server=np:db;Password=hunter2", /named pipe/],
  ["Server=db;Trusted_Connection=yes", /NTLM/],
  ["Server=db;Authentication=Active Directory Interactive;Password=hunter2", /token-credential/],
  ["Server=db;Authentication=Active Directory Service Principal;User Id=id;Password=hunter2", /Tenant Id/],
  [42, /takes a URL/],
])("%s says what is wrong, without the password", (text, message) => {
  expect(() => targetOf(text)).toThrow(UsageError);
  expect(() => targetOf(text)).toThrow(message);
  expect(() => targetOf(text)).not.toThrow(/hunter2/);
});

test("a path that a key overrules gets a warning", async () => {
  expect(await warningsOf(() => targetOf("mssql://a:b@db/shop?database=shop", {}))).toEqual([]);
  expect(await warningsOf(() => targetOf("mssql://a:b@db/shop?database=master", {}))).toEqual([
    expect.stringContaining("The path has no effect"),
  ]);
});

test("an option that an inner one overrules gets a warning", async () => {
  const authentication = { type: "default", options: { userName: "sa", password: "b" } };
  const given = { server: "db", database: "shop", user: "sa", password: "b", authentication };
  expect(await warningsOf(() => targetOf({ ...given, options: { database: "shop" } }))).toEqual([]);
  expect(
    await warningsOf(() => targetOf({ ...given, user: "app", options: { database: "master" } })),
  ).toEqual([
    expect.stringContaining("option database has no effect"),
    expect.stringContaining("option user has no effect"),
  ]);
});
