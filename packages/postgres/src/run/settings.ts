import { warn } from "@exactsql/core/driver";
import { moneyFormatOf } from "../wire/money.js";
import { IDLE } from "../wire/wire.js";
import type { Session } from "./session.js";
import { ALL, type Change } from "./sql-text.js";

/**
 * The settings under which text is ambiguous or loses digits. The others that shape output (IntervalStyle,
 * TimeZone, bytea_output, lc_monetary) are read in any of their values, and stay as the user has them.
 *
 * Any statement can change one. A SET or `set_config` in its text tells us at once. Of a change inside a function,
 * the server reports client_encoding and DateStyle, and guards notice the other two and lc_monetary.
 */
const PINNED: readonly { name: string; value: string; isFine: RegExp }[] = [
  { name: "client_encoding", value: "UTF8", isFine: /^UTF8$/ },
  // This leaves the order of day and month for input as it was.
  { name: "datestyle", value: "ISO", isFine: /^ISO/ },
  { name: "extra_float_digits", value: "3", isFine: /^[1-3]$/ },
  { name: "array_nulls", value: "on", isFine: /^on$/ },
];

const WATCHED = ["lc_monetary", ...PINNED.map(({ name }) => name)];
/** Unlike a query, SHOW and SET take no snapshot, so they change nothing that a transaction will see. */
const SHOW = ["search_path", ...WATCHED].map((name) => `show ${name}`).join("; ");

/** Whether it may change what `settle` reads. */
export function isWatched({ name }: Change): boolean {
  return name === undefined || name === ALL || WATCHED.includes(name);
}

export function breaksPin(name: string, value: string): boolean {
  return PINNED.some((pin) => pin.name === name.toLowerCase() && !pin.isFine.test(value));
}

/** Learns the session's search path and money format, and pins what must be pinned. */
export async function settle(session: Session): Promise<void> {
  const { wire } = session;
  const probe = session.hasBegun
    ? SHOW
    : `${SHOW}; select 1::money::text, pg_backend_pid(), cardinality(current_schemas(false))`;
  const [searchPath = "", locale = "", ...values] = (await session.values(probe)).map((value) => value ?? "");
  const [money, processId, schemaCount] = values.slice(PINNED.length);
  for (const [index, { name, value, isFine }] of PINNED.entries()) {
    const found = values[index] ?? "";
    if (isFine.test(found)) continue;
    if (session.asked.has(name)) {
      warn(
        `SQL set ${name} to ${found}. It is set to ${value} for the statements after that, since their values depend on it.`,
      );
    }
    const isLocal = wire.status !== IDLE;
    // It ends with the transaction, or with a savepoint.
    if (isLocal) session.noteChange("settings");
    else {
      if (!session.overridden.has(name)) session.overridden.set(name, found);
      session.baseline.outdate();
    }
    await session.command(`set ${isLocal ? "local " : ""}${name} = '${value}'`);
    // The probe's own answer was in the wrong encoding.
    if (name === "client_encoding") return settle(session);
  }
  session.noteSearchPath(searchPath);
  session.moneyIsStale = money === undefined && locale !== session.moneyLocale;
  if (money === undefined) return;
  // One that the path names, other than "$user", may be made at any time.
  session.hadSeveralSchemas = Number(schemaCount) > 1 || searchPath.replace('"$user",', "").includes(",");
  session.moneyLocale = locale;
  wire.money = moneyFormatOf(money);
  // A pooler makes up the process ID that it gives at login, since no one backend is ours.
  session.isPooled ||= Number(processId) !== wire.processId;
  if (session.isPooled) session.statements.notePooler();
}

export async function readMoneyFormat(session: Session): Promise<void> {
  const [locale, money] = await session.values("select current_setting('lc_monetary'), 1::money::text");
  session.moneyLocale = locale ?? "";
  session.moneyIsStale = false;
  session.wire.money = moneyFormatOf(money ?? "");
}

/** Puts back what `settle` changed. */
export async function restore(session: Session): Promise<void> {
  for (const [name, value] of session.overridden) {
    await session.query("select set_config($1, $2, false)", [name, value]);
  }
}
