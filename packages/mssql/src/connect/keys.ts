import { type DatabaseOptions, UsageError } from "@exactsql/core";
import { UrlKeys, warn } from "@exactsql/core/driver";
import type { config as Config, IOptions } from "mssql";

/** What the first argument of `connect` asks of the driver, and of core's pool. */
export interface Source {
  readonly config: Config;
  readonly defaults: DatabaseOptions;
}

/** By the driver's numbers for them, from 1. */
const ISOLATION_LEVELS = ["readuncommitted", "readcommitted", "repeatableread", "serializable", "snapshot"];

/** `Sql Password`, `SqlPassword` and `sql_password` are one. */
export function bare(text: string): string {
  return text.toLowerCase().replace(/[-_ ]/g, "");
}

/** The keys of a URL's query or a connection string, under their names in ADO.NET, ODBC, JDBC and Prisma. */
class Keys extends UrlKeys {
  /** An empty value leaves its key unset, as does JDBC's timeout of -1. */
  constructor(pairs: Iterable<readonly [string, string]>) {
    super([...pairs].filter(([key, value]) => value !== "" && !(value === "-1" && /timeout$/i.test(key))));
  }

  choice<Value>(
    values: Readonly<Record<string, Value>>,
    expected: string,
    ...names: string[]
  ): Value | undefined {
    const value = this.get(...names);
    if (value === undefined) return undefined;
    if (Object.hasOwn(values, bare(value))) return values[bare(value)];
    throw new UsageError(`The connection setting ${names[0]} must be ${expected}.`);
  }

  /** In milliseconds. */
  seconds(...names: string[]): number | undefined {
    const value = this.wholeNumber(...names);
    return value && value * 1000;
  }
}

const FLAGS = { true: true, yes: true, on: true, 1: true, false: false, no: false, off: false, 0: false };
const ENCRYPTION = {
  ...FLAGS,
  mandatory: true,
  require: true,
  required: true,
  optional: false,
  dangerplaintext: false,
  strict: "strict",
} as const;

/** `tcp:host\instance,port`, in which a port overrules the instance, as in Microsoft's own clients. */
function addressOf(keys: Keys): { server?: string; port?: number; instanceName?: string } {
  const address = keys.get("server", "data source", "address", "addr", "network address", "serverName") ?? "";
  if (/^(np|lpc):|^\(localdb\)\\/i.test(address))
    throw new UsageError("The connection string asks for a named pipe, and only TCP is supported.");
  const parts = /^(?:tcp:)?([^\\,]*?) *(?:\\ *([^,]*?))? *(?:, *(\d+))?(?:\\(.*))?$/is.exec(address);
  if (!parts) throw new UsageError("The connection string's server is malformed. Write Server=host,1433.");
  const [, host, instance, digits, lateInstance] = parts;
  return {
    server: /^(\.|\((\.|local|localdb)\))$/i.test(host ?? "") ? "localhost" : host || undefined,
    port: digits ? Number(digits) : keys.wholeNumber("portNumber", "port"),
    instanceName: instance || lateInstance || keys.get("instanceName"),
  };
}

/** How to log in, given a user and password. Anything that tedious cannot do is refused before a secret is sent. */
function authenticationOf(keys: Keys, { user, password, domain }: Partial<Config>): Config["authentication"] {
  const integrated = keys.choice(
    { ...FLAGS, sspi: true },
    "true or false",
    "integrated security",
    "trusted_connection",
  );
  const method = bare(keys.get("authentication", "authenticationScheme") ?? "sqlpassword");
  if (/^(sqlpassword|notspecified|default|ntlm)$/.test(method)) {
    if (domain !== undefined || !(integrated || method === "ntlm")) return undefined;
    const problem =
      "Node cannot log in as the current Windows user. Give User Id=DOMAIN\\name and its password, for NTLM.";
    if (user === undefined || method === "ntlm") throw new UsageError(problem);
    warn(`Integrated Security has no effect, and the user logs in as a SQL login. ${problem}`);
    return undefined;
  }
  const clientId = keys.get("client id", "msiClientId");
  const clientSecret = keys.get("client secret");
  const tenantId = keys.get("tenant id");
  const token = keys.get("token");
  // mssql's own spelling picks the method by the keys beside it.
  const byKeys = method === "activedirectoryintegrated";
  if (byKeys && token) return { type: "azure-active-directory-access-token", options: { token } };
  if (method === "activedirectoryserviceprincipal" || (byKeys && clientSecret)) {
    const [id, tenant = tenantId] = (clientId ?? user ?? "").split("@");
    if (!id || !tenant) {
      throw new UsageError(
        "A service principal needs its client id as User Id, and its tenant as Tenant Id.",
      );
    }
    const options = { clientId: id, tenantId: tenant, clientSecret: clientSecret ?? password ?? "" };
    return { type: "azure-active-directory-service-principal-secret", options };
  }
  if (/^activedirectory(managedidentity|msi)$/.test(method) || (byKeys && keys.get("msi endpoint")))
    return { type: "azure-active-directory-msi-vm", options: { clientId: clientId ?? user } };
  if (method === "activedirectorydefault" || byKeys)
    return {
      type: "azure-active-directory-default",
      options: { clientId: byKeys ? clientId : (clientId ?? user) },
    };
  if (method !== "activedirectorypassword") {
    throw new UsageError(
      "The connection setting Authentication must be Sql Password, or Active Directory Default, Managed Identity, " +
        "Service Principal or Password. For any other, give a token-credential in the options of mssql.",
    );
  }
  if (!clientId) throw new UsageError("Active Directory Password needs an application's id as Client Id.");
  // The driver's types ask for a tenant, which its code does not.
  const options = { userName: user ?? "", password: password ?? "", clientId, tenantId: tenantId as string };
  return { type: "azure-active-directory-password", options };
}

function optionsOf(keys: Keys, server: string): IOptions {
  const certified = keys.get("hostNameInCertificate");
  const levels = Object.fromEntries(ISOLATION_LEVELS.map((level, index) => [level, index + 1]));
  return {
    encrypt: keys.choice(ENCRYPTION, "true or false, or strict", "encrypt") ?? true,
    trustServerCertificate: keys.flag("trustServerCertificate") ?? false,
    // Azure prints a wildcard, which is no name to ask a server for. The host itself must then match.
    serverName: certified?.startsWith("*.") && server.endsWith(certified.slice(1)) ? undefined : certified,
    appName: keys.get("applicationName", "app"),
    workstationId: keys.get("workstation id", "wsid"),
    language: keys.get("language", "current language"),
    packetSize: keys.wholeNumber("packet size"),
    readOnlyIntent: keys.choice(
      { readonly: true, readwrite: false },
      "ReadOnly or ReadWrite",
      "applicationIntent",
    ),
    multiSubnetFailover: keys.flag("multiSubnetFailover"),
    connectionIsolationLevel: keys.choice(levels, "an isolation level", "isolationLevel"),
    maxRetriesOnTransientErrors: keys.wholeNumber("connectRetryCount"),
    connectionRetryInterval: keys.seconds("connectRetryInterval"),
  };
}

/** Passes over keys that ask for what holds anyway, and gives the reason for two that cannot be met. */
function passOver(keys: Keys): void {
  keys.accept("driver", /SQL.Server/i);
  keys.accept("persist security info", /^(false|no)$/i);
  keys.accept("multipleActiveResultSets", /./);
  keys.accept("pooling", /^(true|yes)$/i);
  keys.accept("min pool size", /^0$/);
  if (/^enabled$/i.test(keys.get("column encryption setting") ?? "")) {
    warn(
      "Column Encryption Setting has no effect. tedious lacks Always Encrypted, so parameters are not encrypted, " +
        "and encrypted columns read as their bytes.",
    );
  }
  if (!/^dbo$/i.test(keys.get("schema") ?? "dbo")) {
    throw new UsageError(
      "A SQL Server connection cannot choose its schema. Remove schema=, and either name the schema in your SQL " +
        "or run ALTER USER … WITH DEFAULT_SCHEMA.",
    );
  }
}

/** Reads a URL's query, given the URL's other parts, or else all of a connection string. */
export function readKeys(pairs: Iterable<readonly [string, string]>, url?: Config): Source {
  const keys = new Keys(pairs);
  const { server, port, instanceName } = url
    ? { ...url, instanceName: keys.get("instanceName") }
    : addressOf(keys);
  if (!server) throw new UsageError("The connection string names no server. Add Server=host,1433.");
  const login = url?.user ?? keys.get("user id", "uid", "user", "userName");
  const [, domain = keys.get("domain"), user] = /^(?:(.+)\\)?(.+)$/s.exec(login ?? "") ?? [];
  const credentials = { user, domain, password: url?.password ?? keys.get("password", "pwd") };
  const options = optionsOf(keys, server);
  const database = keys.get("database", "initial catalog", "databaseName") ?? url?.database;
  if (url?.database && url.database !== database)
    warn("The connection URL names one database in its path and another in a key. The path has no effect.");
  const config: Config = {
    server,
    port,
    database,
    ...credentials,
    authentication: authenticationOf(keys, credentials),
    connectionTimeout: keys.seconds("connect timeout", "connection timeout", "timeout", "loginTimeout"),
    requestTimeout: keys.wholeNumber("request timeout") ?? keys.seconds("command timeout", "queryTimeout"),
    pool: {
      max: keys.wholeNumber("max pool size", "connectionLimit"),
      acquireTimeoutMillis: keys.seconds("poolTimeout"),
    },
    options: { ...options, instanceName: url || port === undefined ? instanceName : undefined },
  };
  const maxLifetime = keys.seconds("connection lifetime", "load balance timeout");
  passOver(keys);
  keys.reportUnread({ encrypted: options.encrypt !== false, cure: "encrypt=true" });
  return { config, defaults: { maxLifetime: maxLifetime === 0 ? Number.POSITIVE_INFINITY : maxLifetime } };
}
