import { randomUUID } from "node:crypto";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { type DatabaseOptions, UsageError } from "@exactsql/core";
import { UrlKeys, wholeNumber } from "@exactsql/core/driver";
import type { Limits } from "../run/session.js";

export interface SqliteOptions extends DatabaseOptions {
  /** Opens a file that exists, and refuses every write to it. Default: false. */
  readonly readOnly?: boolean;
  /** How long to wait for a lock that another process holds, in milliseconds. Default: 5,000. */
  readonly busyTimeout?: number;
}

export const OPTION_KEYS = ["readOnly", "busyTimeout"];

export function limitsOf({
  busyTimeout = 5000,
  acquireTimeout = 10_000,
  maxBufferedRows = 100_000,
}: SqliteOptions): Limits {
  return { busyTimeout: wholeNumber("busyTimeout", busyTimeout, 0), acquireTimeout, maxBufferedRows };
}

/** Where a database is, and how it is opened. */
export interface Location {
  /** Absolute, so that it outlasts a change of directory. `undefined` for a database in memory. */
  readonly path: string | undefined;
  /** SQLite's URI for it, up to the value of `mode`. */
  readonly uri: string;
  readonly mode: "ro" | "rw" | "rwc";
}

function split(source: string): { path: string; keys: UrlKeys } {
  const [, scheme, rest = "", query] = /^(?:jdbc:)?(sqlite3?|file):([^?]*)(?:\?(.*))?$/is.exec(source) ?? [];
  const keys = new UrlKeys(new URLSearchParams(query));
  const [other] = /^[a-z][a-z\d+.-]+:\/\//i.exec(source) ?? [];
  if (!scheme && other) throw new UsageError(`SQLite opens a file or ":memory:", not a ${other} URL.`);
  if (!scheme && /\?[\w-]+=/.test(source)) {
    throw new UsageError(
      'Only a URL has keys after a ?, so start it with "sqlite:". If the ? is part of the file\'s name, write it there as %3F.',
    );
  }
  if (!scheme) return { path: source, keys };
  try {
    const isFileUrl = /^file$/i.test(scheme) && rest.startsWith("//");
    return {
      path: isFileUrl ? fileURLToPath(`file:${rest}`) : decodeURIComponent(rest.replace(/^\/\//, "")),
      keys,
    };
  } catch (cause) {
    throw new UsageError(
      "The database's URL names a host, or has a % that starts no escape. Give the path alone.",
      { cause },
    );
  }
}

export function locationOf(source: string, { readOnly = false }: SqliteOptions): Location {
  if (typeof readOnly !== "boolean") throw new UsageError("readOnly must be true or false.");
  const { path, keys } = split(source.trim().replace(/^(["'])(.*)\1$/s, "$2"));
  if (path === "" || path.includes("\0")) {
    throw new UsageError(
      'The database\'s path is missing or malformed. Is its environment variable set? Expected a file or ":memory:".',
    );
  }
  const asked = keys.get("mode") ?? "rwc";
  if (asked !== "ro" && asked !== "rw" && asked !== "rwc" && asked !== "memory")
    throw new UsageError("The URL's mode must be ro, rw, rwc or memory.");
  keys.reportUnread({ encrypted: true, cure: "" });
  if (asked !== "memory" && !/^\/?:memory:$/.test(path))
    return { path: resolve(path), uri: `${pathToFileURL(path)}?mode=`, mode: readOnly ? "ro" : asked };
  if (readOnly || asked === "ro")
    throw new UsageError("A database in memory starts empty, so it cannot be read-only.");
  // Each connection to ":memory:" would have a database of its own. Those to one name in this VFS share theirs.
  return { path: undefined, uri: `file:/${randomUUID()}?vfs=memdb&mode=`, mode: "rwc" };
}
