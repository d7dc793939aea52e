import type { SessionChange, Token } from "@exactsql/core/driver";

const LOCK = "a named lock";
const CALLS = new Map<string, SessionChange>([
  ["get_lock", { kind: "lock", name: LOCK }],
  ["release_lock", { kind: "unlock", name: LOCK }],
  ["release_all_locks", { kind: "restore", name: LOCK }],
]);
const TRACES = ["last_insert_id", "row_count", "found_rows"];
const CHARSET = "the character set";
/** What a name in a warning stands for, where it is not one variable's. */
const EXPRESSIONS = new Map([
  ["the database", "database()"],
  ["the role", "current_role()"],
  [CHARSET, "@@character_set_client, @@character_set_results, @@collation_connection"],
]);

/** What `effectsOf` has found in one statement. An unclear setting is `undefined`, and a global one `null`. */
interface Found {
  readonly settings: readonly (string | null | undefined)[];
  readonly variables: readonly string[];
}

/** What one statement outside a transaction leaves on its session, or reads of it. */
export function leftoversOf(tokens: readonly Token[], { settings, variables }: Found): SessionChange[] {
  const start = tokens
    .slice(0, 6)
    .map(({ word, text }) => word || text)
    .join(" ");
  if (/^(?:create|alter) /.test(start)) return [];
  if (/^(?:un)?lock tables?\b/.test(start))
    return [{ kind: start.startsWith("lock") ? "lock" : "restore", name: "table locks" }];
  if (start.startsWith("use ")) return [{ kind: "setting", name: "the database" }];
  if (start.startsWith("set role ")) return [{ kind: "setting", name: "the role" }];
  const calls = tokens.flatMap(({ word }, at): SessionChange | [] => {
    if (word === "@@identity" || word === "@@last_insert_id") return { kind: "trace", name: word };
    if (tokens[at + 1]?.word !== "(") return [];
    if (TRACES.includes(word) && tokens[at + 2]?.word === ")") return { kind: "trace", name: `${word}()` };
    return CALLS.get(word) ?? [];
  });
  const isCleared = /^set @\S+ = null$/.test(start);
  const left = isCleared ? [] : variables.map((name): SessionChange => ({ kind: "variable", name }));
  // `:=` in a query numbers its rows.
  if (!start.startsWith("set "))
    return tokens.some(({ word }) => word === ":=") ? calls : [...calls, ...left];
  if (/^set (?:password|default role)\b/.test(start)) return [];
  const own = settings.flatMap((name): SessionChange | [] => {
    if (name === null) return [];
    if (name !== undefined) return { kind: "setting", name: name.replace("@@session.", "") };
    if (/^set (?:names|charset|character set) /.test(start) && !settings.slice(1).includes(undefined))
      return { kind: "setting", name: CHARSET };
    return { kind: "setting", name: `a setting (${start.split(" ", 3).join(" ")})` };
  });
  return [...calls, ...left, ...own];
}

/** What reads the state that a change names. No server lists a session's locks to a user without privileges. */
export function expressionOf(name: string): string | undefined {
  if (!/^\w+$/.test(name)) return EXPRESSIONS.get(name);
  // Setting the one changes the other.
  return name === "character_set_connection" ? "@@collation_connection" : `@@session.${name}`;
}
