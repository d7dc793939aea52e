import { readFileSync } from "node:fs";
import { UsageError } from "@exactsql/core";
import { messageOf, overlay, type UrlKeys, warn, warnOfUnknownKeys } from "@exactsql/core/driver";
import type { SslOptions } from "mysql2";

/** mysql2's `ssl` option. `true` stands for a full check of the certificate. */
export type SslOption = boolean | string | SslOptions;

export interface Tls {
  readonly ssl: string | SslOptions | undefined;
  /** `"unsaid"` leaves it to each host's default. */
  readonly need: "off" | "unsaid" | "preferred" | "required";
}

type Mode = "off" | "prefer" | "require" | "ca" | "full";

/** In lower case without `-` and `_`. The names of MySQL, PostgreSQL, JDBC and Go are all seen in URLs. */
const SPELLINGS: Readonly<Record<Mode, readonly string[]>> = {
  off: ["disable", "disabled", "false", "0"],
  prefer: ["prefer", "preferred"],
  require: ["require", "required", "noverify", "skipverify", "trust"],
  ca: ["verifyca"],
  full: ["verifyfull", "verifyidentity", "true", "1"],
};

/** Works out TLS from a URL's keys and the `ssl` option, whose settings win. */
export function tlsOf(keys: UrlKeys, option: SslOption | undefined): Tls {
  const files = filesOf(keys);
  const { mode, settings } = askedIn(keys);
  if (option) {
    if (mode === "off")
      throw new UsageError("The ssl option asks for TLS, and the URL switches it off. Remove one.");
    const ssl = sslOf(option, mode, { ...files, ...settings });
    if (typeof ssl === "object" && checksLess(ssl, option))
      warn(
        "The ssl option checks no certificate or no host name here, since the URL or rejectUnauthorized turns that off. Remove one.",
      );
    return { ssl, need: "required" };
  }
  const chosen = mode ?? (Object.keys(files).length > 0 || settings ? "full" : undefined);
  if (chosen === undefined) return { ssl: undefined, need: option === false ? "off" : "unsaid" };
  if (chosen === "off") return { ssl: undefined, need: "off" };
  if (option === false) warn("The option ssl: false has no effect, since the URL asks for TLS.");
  return { ssl: sslOf(settings ?? {}, chosen, files), need: chosen === "prefer" ? "preferred" : "required" };
}

function checksLess(settled: SslOptions, option: true | string | SslOptions): boolean {
  const wantsName =
    typeof option === "object"
      ? option.verifyIdentity === true
      : option === true || spelledMode(option) === "full";
  const wantsAuthority = wantsName || (typeof option === "string" && spelledMode(option) === "ca");
  return (wantsAuthority && !settled.rejectUnauthorized) || (wantsName && !settled.verifyIdentity);
}

/** What mysql2 reads, and one key that has a warning of its own. */
const SSL_KEYS = `ca cert ciphers crl ecdhCurve key maxVersion minVersion passphrase pfx secureOptions sigalgs
  rejectUnauthorized verifyIdentity checkServerIdentity`.split(/\s+/);

function sslOf(option: true | string | SslOptions, mode: Mode | undefined, files: SslOptions): Tls["ssl"] {
  if (typeof option === "string") {
    const named = spelledMode(option);
    if (named === "off" || named === "prefer")
      throw new UsageError(`Write sslmode=${option} in the URL, not as ssl.`);
    // Anything else is the name of one of mysql2's profiles.
    if (named !== undefined) return sslOf({}, named, files);
    if (mode === "full" || Object.keys(files).length > 0)
      warn(
        "The URL's check of the host name and its certificates have no effect beside a profile of mysql2's as ssl.",
      );
    return option;
  }
  const given: SslOptions = option === true ? {} : option;
  if (Reflect.get(given, "checkServerIdentity"))
    warn(
      "The ssl option's checkServerIdentity has no effect, since mysql2 does not call it. Use verifyIdentity.",
    );
  warnOfUnknownKeys("mysql2's ssl", given, SSL_KEYS);
  // An authority in the option is there to be checked against, whatever the URL's own settings say.
  const own = overlay<SslOptions>(
    files,
    { rejectUnauthorized: given.ca && files.rejectUnauthorized === false ? true : undefined },
    given,
  );
  // As in MySQL's own client, naming an authority makes `require` check against it.
  const isLax = (mode === "require" || mode === "prefer") && own.ca === undefined;
  const rejectUnauthorized = own.rejectUnauthorized ?? (!isLax || own.verifyIdentity === true);
  // mysql2 checks a certificate's authority by default, but not whose certificate it is.
  return { verifyIdentity: rejectUnauthorized && (mode ?? "full") === "full", ...own, rejectUnauthorized };
}

function spelledMode(text: string): Mode | undefined {
  const plain = text.toLowerCase().replace(/[-_]/g, "");
  return (Object.keys(SPELLINGS) as Mode[]).find((mode) => SPELLINGS[mode].includes(plain));
}

function askedIn(keys: UrlKeys): { mode: Mode | undefined; settings?: SslOptions } {
  const text = keys.get("sslmode") ?? keys.get("ssl", "tls");
  // mysql2 reads the value as JSON or as a profile's name, and PlanetScale prints it so.
  if (text?.startsWith("{")) return { mode: undefined, settings: settingsIn(text) };
  const mode = text === undefined ? undefined : spelledMode(text);
  if (text !== undefined && mode === undefined) {
    throw new UsageError(
      "In the connection URL, sslmode must be disable, prefer, require, verify-ca or verify-full, and ssl true or " +
        "false. Give a provider's authority as a file, with sslrootcert.",
    );
  }
  for (const key of ["ssl", "useSSL", "requireSSL"]) {
    if (mode === "off") keys.accept(key, /^(?:false|0)$/i);
    else if (mode !== undefined && mode !== "prefer") keys.accept(key, /^(?:true|1)$/i);
  }
  return { mode: mode === "off" ? mode : (checkIn(keys, mode) ?? mode ?? switchIn(keys)) };
}

/** Prisma, JDBC and Python's drivers each have a key of their own for how much of the certificate is checked. */
function checkIn(keys: UrlKeys, mode: Mode | undefined): Mode | undefined {
  const accept = keys.get("sslaccept");
  if (accept !== undefined && accept !== "strict" && accept !== "accept_invalid_certs") {
    throw new UsageError("In the connection URL, sslaccept must be strict or accept_invalid_certs.");
  }
  const authority = keys.flag("verifyServerCertificate", "ssl_verify_cert");
  const identity = keys.flag("ssl_verify_identity");
  const full = accept === "strict" || identity || mode === "full";
  const check = full ? "full" : authority || mode === "ca" ? "ca" : accept && "require";
  if (check) for (const key of ["useSSL", "requireSSL"]) keys.accept(key, /^(?:true|1)$/i);
  return check;
}

/** JDBC's older keys. */
function switchIn(keys: UrlKeys): Mode | undefined {
  const [use, require] = [keys.flag("useSSL"), keys.flag("requireSSL")];
  if (use || require) return "require";
  return use === false ? "off" : undefined;
}

function settingsIn(json: string): SslOptions {
  try {
    return JSON.parse(json);
  } catch {
    throw new UsageError(
      "In the connection URL, ssl is not valid JSON. A shell may have taken its quotes: write sslmode=verify-full.",
    );
  }
}

function filesOf(keys: UrlKeys): SslOptions {
  const read = (...names: string[]): Buffer | undefined => {
    const path = keys.get(...names);
    try {
      return path === undefined || path === "system" ? undefined : readFileSync(path);
    } catch (error) {
      const name = names.find((other) => keys.get(other) !== undefined);
      throw new UsageError(
        `The file that the connection URL gives as ${name} cannot be read: ${messageOf(error)}`,
      );
    }
  };
  const [ca, cert, key] = [read("sslrootcert", "sslca", "serverSslCert"), read("sslcert"), read("sslkey")];
  // A client's certificate is of no use without its key. Prisma's sslcert is the authority.
  return overlay<SslOptions>(ca || key ? { ca, cert, key } : { ca: cert }, {
    rejectUnauthorized: keys.get("sslrootcert") === "system" || undefined,
    crl: read("sslcrl"),
    pfx: read("sslidentity"),
    passphrase: keys.get("sslpassword"),
  });
}
