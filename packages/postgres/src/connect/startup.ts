// The settings that a client asks for as it logs in, and whether they took effect.
import { DatabaseError } from "@exactsql/core";
import { tokensOf, warn } from "@exactsql/core/driver";
import type pg from "pg";
import type { Session } from "../run/session.js";
import { identifier } from "../run/sql-text.js";
import { syntax } from "../run/syntax.js";

/** pg sends each of these as a start-up parameter of its own. */
export const TIMEOUTS = ["statement_timeout", "lock_timeout", "idle_in_transaction_session_timeout"] as const;

/** libpq reads these variables, and pg does not. */
const VARIABLES = { PGTZ: "TimeZone", PGDATESTYLE: "DateStyle" };

/** `set_config` gives a value as the server spells it. A name without a dot that it does not know is for a proxy. */
const IS_IN_EFFECT = `select case when found is null then strpos($1, '.') = 0 when found = $2 then true
  else found = set_config($1, $2, true) end from current_setting($1, true) found`;

/** The settings in libpq's `options`, where a backslash escapes a space. */
export function settingsIn(options: string | undefined): Map<string, string> {
  const found = (options ?? "").matchAll(/(?:^|\s)(?:-c\s*|--)([^\s=]+)=((?:\\.|[^\s\\])*)/gs);
  return new Map(
    Array.from(found, ([, name = "", value = ""]) => [
      name.toLowerCase().replaceAll("-", "_"),
      value.replace(/\\(.)/gs, "$1"),
    ]),
  );
}

/** In pg, a key of the `connectionString` wins over the option of its name. */
export function inUrl(config: pg.ClientConfig, key: string): string | null {
  return new URLSearchParams(config.connectionString?.split("?")[1]).get(key);
}

/** The settings that a client sends as it logs in. */
export function startupOf(config: pg.ClientConfig): Map<string, string> {
  const asked = settingsIn(inUrl(config, "options") ?? config.options ?? process.env.PGOPTIONS);
  for (const name of TIMEOUTS) {
    const limit = Number.parseInt(String(inUrl(config, name) ?? config[name]), 10);
    if (limit >= 0) asked.set(name, String(limit));
  }
  return asked;
}

const MILLISECONDS: Readonly<Record<string, number>> = { "": 1, ms: 1, s: 1e3, min: 6e4, h: 36e5, d: 864e5 };

/** `config` is made of `given`, pg's options, and of a URL, which wins. */
export function warnOfOverruled(config: pg.ClientConfig, given: pg.ClientConfig): void {
  const inOptions = settingsIn(config.options);
  for (const name of TIMEOUTS) {
    const [, count, unit = ""] = /^'?([\d.]+) *([a-z]*)/.exec(inOptions.get(name) ?? "") ?? [];
    const own = Number.parseInt(String(config[name]), 10);
    if (count !== undefined && own >= 0 && own !== Number(count) * (MILLISECONDS[unit] ?? Number.NaN))
      warn(`${name} is given both by itself and in options, and only one takes effect.`);
  }
  const named = config.application_name;
  if (named !== undefined && named !== (inOptions.get("application_name") ?? named))
    warn("application_name is given both by itself and in options, and only one takes effect.");
  const lost = [...settingsIn(given.options).keys()].filter((name) => !inOptions.has(name));
  if (lost.length > 0) warn(`The URL's options replace pg's, so these have no effect: ${lost.join(", ")}.`);
}

/** Apart from `"$user"`, which is in the server's default and seldom names a schema. */
export function isSamePath(left: string, right: string): boolean {
  const schemasOf = (path: string): string =>
    Array.from(tokensOf(path, syntax), identifier).join("").replace("$user,", "");
  return schemasOf(left) === schemasOf(right);
}

/** `reported` is what the server said of its settings at login. */
export async function warnOfIdleSettings(
  session: Session,
  config: pg.ClientConfig,
  searchPath: string | undefined,
  reported: ReadonlyMap<string, string>,
): Promise<void> {
  const asked = startupOf(config);
  if (searchPath !== undefined) asked.set("search_path", searchPath);

  for (const [variable, name] of Object.entries(VARIABLES)) {
    const found =
      reported
        .get(name)
        ?.toLowerCase()
        .split(/[, /]+/) ?? [];
    const wanted = process.env[variable]?.toLowerCase().match(/[^, /]+/g) ?? [];
    if (!asked.has(name.toLowerCase()) && !wanted.every((word) => found.includes(word)))
      warn(`${variable} has no effect, as in pg. Set ${name} on the role, or with -c in options.`);
  }
  await warnOfDropped(session, asked);
}

export async function warnOfDropped(session: Session, asked: ReadonlyMap<string, string>): Promise<void> {
  if (!session.isPooled) return;
  const dropped: string[] = [];
  for (const [name, value] of asked) if (!(await isInEffect(session, name, value))) dropped.push(name);
  if (dropped.length > 0) {
    warn(
      `The pooler did not pass these settings on, so they have no effect: ${dropped.join(", ")}. ` +
        "Set them on the role instead, with alter role … set.",
    );
  }
}

async function isInEffect(session: Session, name: string, value: string): Promise<boolean> {
  if (name === "search_path") return isSamePath(session.searchPath, value);
  if (session.overridden.has(name)) return true;
  try {
    return (await session.query(IS_IN_EFFECT, [name, value]))[0]?.[0] === "t";
  } catch (error) {
    // The server would have refused the login, had this value reached it.
    if (error instanceof DatabaseError && !session.wire.lost) return false;
    throw error;
  }
}
