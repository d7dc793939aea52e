import type { SessionChange, Token } from "@exactsql/core/driver";

const LOCK = "a named lock";
const CALLS = new Map<string, SessionChange>([
  ["get_lock", { kind: "lock", name: LOCK }],
  ["release_lock", { kind: "unlock", name: LOCK }],
  ["release_all_locks", { kind: "restore", name: LOCK }],
]);
const TRACES = ["last_insert_id", "row_count", "found_rows"];
/** What a setting is given to put it back: a variable whose name says that it was saved, or the usual value. */
const RESTORING = /^(?:\w+ :?= @(?:old|saved|prev|orig)|(?:foreign_key|unique)_checks :?= (?:1|on)$)/;

const SET_UP =
  /^(?:(?:foreign_key|unique)_checks|sql_mode|sql_select_limit|collation_|character_set_|group_concat_|max_error_|completion_|net_write_|session_track_)/;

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
  const own = settings.flatMap((name): SessionChange | SessionChange[] => {
    if (name === undefined) return { kind: "setting", name: `a setting (${start.split(" ", 3).join(" ")})` };
    return name === null
      ? []
      : kindsOf(tokens, name.replace("@@session.", "")).map((kind) => ({ kind, name }));
  });
  return [...calls, ...left, ...own];
}

function kindsOf(tokens: readonly Token[], setting: string): SessionChange["kind"][] {
  const at = tokens.findLastIndex(
    ({ word }, index) => word.replace("@@", "") === setting && tokens[index + 1]?.word.endsWith("="),
  );
  const value = tokens[at + 2];
  // The default of these is not what a session starts with.
  if (value?.word === "default") return SET_UP.test(setting) ? ["default", "setting"] : ["default"];
  return RESTORING.test(`${setting} = ${value?.text.toLowerCase()}`) ? ["restore"] : ["setting"];
}
