import { UsageError } from "../errors.js";
import { warn } from "../warnings.js";

/** The parts of a connection URL, percent-decoded. */
export interface ConnectionUrl {
  /** In lower case, without the colon. */
  readonly scheme: string;
  readonly user: string | undefined;
  readonly password: string | undefined;
  /** A name, an address (IPv6 without its brackets), or a percent-encoded socket path. */
  readonly host: string | undefined;
  readonly port: number | undefined;
  readonly database: string | undefined;
  readonly query: ReadonlyMap<string, string>;
}

/** One server of a URL. */
export type Address = Pick<ConnectionUrl, "host" | "port">;

/** A URL that may name several servers. `addresses` has at least one entry, whose parts may be missing. */
export interface ClusterUrl extends Omit<ConnectionUrl, "host" | "port"> {
  readonly addresses: readonly Address[];
}

const ENCODE =
  "Percent-encode special characters in the password: % as %25, / as %2F, ? as %3F, # as %23, @ as %40.";

/**
 * Parses a URL as people paste it, with stray whitespace or quotes around it. No message repeats any part of it
 * but the scheme, since a malformed URL can have its password anywhere.
 */
export function parseConnectionUrl(url: string | undefined, schemes: readonly string[]): ConnectionUrl {
  const { addresses, ...parts } = parse(unquoted(url), schemes, false);
  return { ...parts, host: addresses[0]?.host, port: addresses[0]?.port };
}

/**
 * As `parseConnectionUrl`, with hosts separated by commas. It also takes what other tools put around a scheme:
 * `jdbc:` before it, and the name of their driver after a `+`.
 */
export function parseClusterUrl(url: string | undefined, schemes: readonly string[]): ClusterUrl {
  const text = unquoted(url).replace(/^(?:jdbc:)?([a-z\d]+)(?:\+\w+)?(?=:\/\/)/i, "$1");
  return parse(text, schemes, true);
}

function unquoted(url: string | undefined): string {
  return (url ?? "").trim().replace(/^(["'])(.*)\1$/s, "$2");
}

function parse(text: string, schemes: readonly string[], several: boolean): ClusterUrl {
  const example = `${schemes[0]}://user:password@host/database`;
  if (text === "") {
    throw new UsageError(
      `The connection URL is missing or empty. Is its environment variable set? Expected ${example}.`,
    );
  }
  const [, spelled, authority = "", path = "", query = "", hash] =
    /^([a-z][a-z\d+.-]*):\/\/([^/?#]*)([^?#]*)(?:\?([^#]*))?(#.*)?$/is.exec(text) ?? [];
  const scheme = spelled?.toLowerCase();
  if (scheme === undefined || !schemes.includes(scheme)) {
    const found = scheme === undefined ? "does not start with a scheme" : `starts with ${scheme}://`;
    throw new UsageError(`The connection URL ${found}. Expected ${example}.${cureFor(text, scheme)}`);
  }
  const at = authority.lastIndexOf("@");
  if (hash !== undefined || path.includes("@") || /^[^=]*@/.test(query)) {
    throw new UsageError(`The connection URL has a # or @ out of place. ${ENCODE}`);
  }
  const [user, ...password] = authority.slice(0, Math.max(at, 0)).split(":");
  if (/^\[YOUR.PASSWORD\]$/i.test(password[0] ?? "")) {
    throw new UsageError("The connection URL still has a placeholder. Put the password in its place.");
  }
  const places = authority.slice(at + 1);
  return {
    scheme,
    addresses: (several ? places.split(",") : [places]).map((place, _index, all) =>
      parseAddress(place, several, all.length > 1),
    ),
    user: decode(user),
    password: decode(password.join(":")),
    database: decode(path.slice(1)),
    query: queryOf(query),
  };
}

function queryOf(text: string): Map<string, string> {
  const query = new Map<string, string>();
  for (const pair of text.split("&").filter((one) => one !== "")) {
    const [written, ...rest] = pair.split("=");
    const [key, value] = [decode(written) ?? "", decode(rest.join("=")) ?? ""];
    if ((query.get(key) ?? value) !== value)
      warn("The connection URL has one key twice, with different values. Only the last has effect.");
    query.set(key, value);
  }
  return query;
}

function parseAddress(text: string, several: boolean, needsHost: boolean): Address {
  const address = /^(?:\[([^\]]+)\]|([^:,\s[\]]*))(?::(\d{0,5}))?$/.exec(text);
  const host = decode(address?.[1] ?? address?.[2]);
  const port = address?.[3] ? Number(address[3]) : undefined;
  if (address && port !== 0 && (port ?? 0) <= 65535 && (host || !needsHost)) return { host, port };
  throw new UsageError(
    `The connection URL has an invalid host or port. Give one host${several ? " or several with commas between them" : ""}, ` +
      `with brackets around an IPv6 address ([::1]), and a port from 1 to 65535. ${ENCODE}`,
  );
}

/** For the other things that a provider's console offers to copy. */
function cureFor(text: string, scheme: string | undefined): string {
  if (scheme?.startsWith("prisma")) return " This one is for Prisma's proxy: use the database's direct URL.";
  if (/^[\w ]+[= ]["']?[\w:+]+:\/\//.test(text)) return " Leave out the command or variable name before it.";
  if (/^jdbc:\w+:[a-z]+:\/\//i.test(text)) return " Leave out the failover mode after the scheme.";
  return /^\w+=/.test(text) ? " Write a list of key=value pairs as such a URL." : "";
}

function decode(part: string | undefined): string | undefined {
  try {
    return part ? decodeURIComponent(part) : undefined;
  } catch {
    throw new UsageError(`The connection URL has a % that does not start a valid escape. ${ENCODE}`);
  }
}
