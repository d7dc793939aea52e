import { readFileSync } from "node:fs";
import type { ConnectionOptions } from "node:tls";
import { UsageError } from "@exactsql/core";
import { messageOf, overlay, type UrlKeys, warn } from "@exactsql/core/driver";

/** pg's `ssl` option, and whether a server without TLS is tried again without. */
export interface Tls {
  readonly ssl: boolean | ConnectionOptions | undefined;
  readonly optional: boolean;
}

const MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full", "no-verify"];
const SWITCHES: Readonly<Record<string, string>> = {
  "": "verify-full",
  true: "verify-full",
  1: "verify-full",
  false: "disable",
  0: "disable",
};

interface Circumstances {
  readonly wantsChannelBinding: boolean;
  /** Whether the option is from the second argument of `connect`. Among pg's options, the URL wins. */
  readonly overrulesUrl: boolean;
}

/** Works out TLS from a URL's keys and the `ssl` option, and else from the PGSSL* variables. */
export function tlsOf(
  keys: UrlKeys,
  given: Tls["ssl"] | string,
  { wantsChannelBinding, overrulesUrl }: Circumstances,
): Tls {
  // pg hides the private key of an object that it has seen from a spread.
  const own: ConnectionOptions = given && typeof given === "object" ? { ...given, key: given.key } : {};
  const winning = overrulesUrl ? own : {};
  const variable = (key: string): string | undefined =>
    (given === undefined && process.env[`PG${key.toUpperCase()}`]) || undefined;
  const setting = (key: string): string | undefined => keys.get(key) ?? variable(key);
  const files = filesOf(setting, keys, given);
  const inVariables = variable("sslmode") ?? (given === undefined && hasRequireSsl() ? "require" : undefined);
  const asked = modeIn(keys) ?? (typeof given === "string" ? modeOf(given) : inVariables);
  const hasFiles = Object.keys(files).length > 0 || setting("sslrootcert") === "system";
  const implied = hasFiles ? "verify-full" : wantsChannelBinding && !given ? "no-verify" : undefined;
  const mode = relaxed(asked ?? implied, keys, (winning.ca ?? files.ca) !== undefined);
  if (mode === undefined) return { ssl: given as Tls["ssl"], optional: false };
  if (!MODES.includes(mode)) throw new UsageError(`sslmode must be one of: ${MODES.join(", ")}.`);

  const isDemanded = typeof given === "string" ? /^(?:req|ver|no-)/.test(modeOf(given)) : Boolean(given);
  if (mode === "disable" || mode === "allow") {
    if (isDemanded)
      throw new UsageError(`The ssl option asks for TLS, and the URL has sslmode=${mode}. Remove one.`);
    return { ssl: false, optional: false };
  }
  if (given === false) warn("The option ssl: false has no effect, since the URL asks for TLS.");
  const ssl = overlay<ConnectionOptions>(own, files, winning);
  // As in pg, and unlike in libpq, "require" verifies the server. "prefer" would gain nothing by it.
  if (mode === "no-verify" || (mode === "prefer" && !isDemanded))
    ssl.rejectUnauthorized = winning.rejectUnauthorized ?? winning.ca !== undefined;
  if (mode === "prefer" && isDemanded) ssl.rejectUnauthorized ??= ssl.ca !== undefined;
  if (mode === "verify-ca") {
    if (!ssl.ca)
      throw new UsageError("sslmode=verify-ca needs sslrootcert, the file of the authority to trust.");
    ssl.checkServerIdentity = winning.checkServerIdentity ?? (() => undefined);
  }
  const wantsCheck =
    typeof given === "string" ? /^ver/.test(modeOf(given)) : (own.rejectUnauthorized ?? own.ca !== undefined);
  if (wantsCheck && (ssl.rejectUnauthorized === false || (own.ca && String(own.ca) !== String(ssl.ca))))
    warn("The ssl option's check of the server has no effect, since the URL overrules it. Remove one.");
  return { ssl, optional: mode === "prefer" && !isDemanded && !wantsChannelBinding };
}

/** libpq's older spelling of PGSSLMODE=require. */
export function hasRequireSsl(): boolean {
  return !/^(?:0|false|no|off|)$/i.test(process.env.PGREQUIRESSL ?? "");
}

/** For a client that a pg.Pool has connected without TLS. */
export function warnOfClearLoan(): void {
  if (!hasRequireSsl() && process.env.PGGSSENCMODE !== "require") return;
  warn(
    "The pg.Pool has connected in clear, since pg reads neither PGREQUIRESSL nor PGGSSENCMODE. Give it the ssl option, or set PGSSLMODE.",
  );
}

function modeOf(value: string): string {
  const spelled = value.toLowerCase().replace("_", "-");
  return Object.hasOwn(SWITCHES, spelled) ? (SWITCHES[spelled] as string) : spelled;
}

function modeIn(keys: UrlKeys): string | undefined {
  const mode = keys.get("sslmode")?.toLowerCase().replace("_", "-");
  if (mode === undefined) {
    const value = keys.get("ssl", "requiressl");
    return value === undefined ? undefined : modeOf(value);
  }
  // JDBC's URLs have both. One that disagrees stays unread, and is reported.
  if (/^(?:req|ver|no-)/.test(mode)) keys.accept("ssl", /^(?:true|1|)$/i);
  else keys.accept("ssl", /^(?:false|0)$/i);
  return mode;
}

/** Prisma, JDBC and pg each have a key of their own for how much of the certificate is checked. */
function relaxed(mode: string | undefined, keys: UrlKeys, hasAuthority: boolean): string | undefined {
  if (mode === "disable" || mode === "allow") return mode;
  const accept = keys.get("sslaccept");
  if (accept !== undefined && accept !== "strict" && accept !== "accept_invalid_certs") {
    throw new UsageError("sslaccept must be strict or accept_invalid_certs.");
  }
  const asLibpq = keys.flag("uselibpqcompat");
  if (accept === "strict") return "verify-full";
  if (mode === "verify-ca") return mode;
  const factory = keys.get("sslfactory");
  if (factory !== undefined && !/\.(?:NonValidating|DefaultJavaSSL|LibPQ)Factory$/.test(factory)) {
    throw new UsageError("sslfactory names a Java class. Write sslmode=verify-full and sslrootcert instead.");
  }
  if (accept !== undefined || factory?.endsWith("NonValidatingFactory")) {
    if (!/^verify.full$/i.test(keys.get("sslmode") ?? "")) return "no-verify";
    warn("sslaccept or sslfactory has no effect, since sslmode=verify-full overrules it.");
  }
  if (asLibpq && mode === "require") return hasAuthority ? "verify-ca" : "no-verify";
  return mode ?? (factory && "verify-full");
}

function filesOf(
  setting: (key: string) => string | undefined,
  keys: UrlKeys,
  given: Tls["ssl"] | string,
): ConnectionOptions {
  // Files are read only if they will be used: a URL may name them and still switch TLS off.
  const isOff = /^(?:disable|allow)$/.test(modeIn(keys) ?? setting("sslmode") ?? "");
  const read = (key: string): Buffer | undefined => {
    const path = setting(key);
    try {
      return !path || path === "system" || isOff ? undefined : readFileSync(path);
    } catch (error) {
      throw new UsageError(`Could not read ${key}: ${messageOf(error)}`);
    }
  };
  const [ca, cert, key] = [read("sslrootcert"), read("sslcert"), read("sslkey")];
  // A client's certificate is of no use without its key. Prisma's sslcert is the authority.
  const isAuthority = !ca && !key && !Object(given).key && !Object(given).ca;
  return overlay<ConnectionOptions>(isAuthority ? { ca: cert } : { ca, cert, key }, {
    crl: read("sslcrl"),
    pfx: read("sslidentity"),
    passphrase: keys.get("sslpassword"),
  });
}
