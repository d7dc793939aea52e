import type { SessionChange, Statement } from "@exactsql/core/driver";
import { ALL, type Change, jobOf, traitsOf } from "./sql-text.js";

const LOCK = "an advisory lock";

function changeOfCall(name: string): SessionChange[] {
  if (name === "pg_advisory_unlock_all") return [{ kind: "restore", name: LOCK }];
  if (name.includes("advisory")) return [{ kind: name.includes("unlock") ? "unlock" : "lock", name: LOCK }];
  return [{ kind: "trace", name: `${name}()` }];
}

function changeOfSetting({ name = "a setting", isDefault }: Change): SessionChange {
  if (name === ALL) return { kind: "default", name: "" };
  if (isDefault) return { kind: "default", name };
  return { kind: name === "role" || name === "session_authorization" ? "role" : "setting", name };
}

/** What a statement outside a transaction leaves on its session, or reads of it. */
export function sessionChanges(statement: Statement): SessionChange[] | undefined {
  const { changes, sessionCalls } = traitsOf(statement.text);
  if (changes.length === 0 && sessionCalls.length === 0) return undefined;
  const lasting = jobOf(statement).changes.filter(({ isLocal }) => !isLocal);
  return [...lasting.map(changeOfSetting), ...sessionCalls.flatMap(changeOfCall)];
}
