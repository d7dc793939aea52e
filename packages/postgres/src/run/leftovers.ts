import type { SessionChange, Statement } from "@exactsql/core/driver";
import type { Session } from "./session.js";
import { ALL, type Change, jobOf, traitsOf } from "./sql-text.js";

const LOCK = "an advisory lock";
export const EVERY_SETTING = "every setting";
const COMPUTED = "a setting";

const HELD_LOCKS = `select concat_ws(' ', classid, objid, objsubid, mode) from pg_catalog.pg_locks
  where locktype = 'advisory' and pid = pg_catalog.pg_backend_pid() order by 1`;
/** A custom setting is NULL until it is first set, and empty once it is reset. */
const VALUE = "select coalesce(pg_catalog.current_setting($1, true), '')";

function changeOfCall(name: string): SessionChange[] {
  if (name === "pg_advisory_unlock_all") return [{ kind: "restore", name: LOCK }];
  if (name.includes("advisory")) return [{ kind: name.includes("unlock") ? "unlock" : "lock", name: LOCK }];
  return [{ kind: "trace", name: `${name}()` }];
}

function changeOfSetting({ name = COMPUTED, isDefault }: Change): SessionChange {
  if (name === ALL) return { kind: "default", name: EVERY_SETTING };
  return { kind: isDefault ? "default" : "setting", name };
}

/** What a statement outside a transaction leaves on its session, or reads of it. */
export function sessionChanges(statement: Statement): SessionChange[] | undefined {
  const { changes, sessionCalls } = traitsOf(statement.text);
  if (changes.length === 0 && sessionCalls.length === 0) return undefined;
  const lasting = jobOf(statement).changes.filter(({ isLocal }) => !isLocal);
  return [...lasting.map(changeOfSetting), ...sessionCalls.flatMap(changeOfCall)];
}

/** Behind a pooler, each question may reach another backend. The seed can be set, and not read. */
export async function sessionState(session: Session, name: string): Promise<string | undefined> {
  if (session.isPooled || [EVERY_SETTING, COMPUTED, "seed"].includes(name)) return undefined;
  if (name === LOCK) return String(await session.query(HELD_LOCKS));
  // Setting the one clears the other.
  const text = name === "session_authorization" ? `${VALUE}, pg_catalog.current_setting('role')` : VALUE;
  const value = String(await session.query(text, [name]));
  // The server keeps a list as it was spelled.
  return name === "search_path"
    ? value.replace(/\s*(?:"([\w$]+)"(?!")|("(?:[^"]|"")*"|[^",\s]+))\s*/g, "$1$2")
    : value;
}
