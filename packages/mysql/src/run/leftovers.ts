import type { SessionChange, Token } from "@exactsql/core/driver";

const LOCK = "a named lock";
const CALLS = new Map<string, SessionChange>([
  ["get_lock", { kind: "lock", name: LOCK }],
  ["release_lock", { kind: "unlock", name: LOCK }],
  ["release_all_locks", { kind: "default", name: LOCK }],
]);
const TRACES = ["last_insert_id", "row_count", "found_rows"];
/** These set nothing of the session's, or what it has anyway. */
const HARMLESS = /^set (?:password|default role|names utf8mb4$|(?:foreign_key|unique)_checks = (?:1|on)$)/;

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
    return [{ kind: start.startsWith("lock") ? "lock" : "default", name: "table locks" }];
  if (start.startsWith("use ")) return [{ kind: "setting", name: "the database" }];
  if (start.startsWith("set role ")) return [{ kind: "setting", name: "the role" }];
  const calls = tokens.flatMap(({ word }, at): SessionChange | [] => {
    if (tokens[at + 1]?.word !== "(") return [];
    if (TRACES.includes(word) && tokens[at + 2]?.word === ")") return { kind: "trace", name: `${word}()` };
    return CALLS.get(word) ?? [];
  });
  if (!start.startsWith("set ")) return calls;
  // A scope holds for the items after it too.
  const own = settings.slice(0, settings.includes(null) ? settings.indexOf(null) : undefined);
  const isHarmless = HARMLESS.test(start);
  return [
    ...calls,
    ...variables.map((name): SessionChange => ({ kind: "variable", name })),
    ...own.flatMap((name): SessionChange | [] => {
      if (name) return { kind: isHarmless || start.endsWith("= default") ? "default" : "setting", name };
      return isHarmless ? [] : { kind: "setting", name: `a setting (${start.split(" ", 3).join(" ")})` };
    }),
  ];
}
