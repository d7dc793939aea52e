import { type SessionChange, type Statement, statementsOf } from "@exactsql/core/driver";
import type { Session } from "./session.js";
import { readSettings } from "./settings.js";
import { syntax } from "./syntax.js";

/** Most settings are the whole database's. A plain SET changes these, which bear on results, for its connection alone. */
const OWN_SETTINGS = new Set(
  `binary_as_string calendar disable_timestamptz_casts enable_geoparquet_conversion errors_as_json file_search_path
  home_directory ieee_floating_point_ops integer_division lambda_syntax max_expression_depth order_by_non_integer_literal
  pivot_limit preserve_identifier_case scalar_subquery_error_on_multiple_rows schema search_path timezone`.split(
    /\s+/,
  ),
);

const SCHEMA = "the schema";
const SETTING = /^(?<verb>set|reset|pragma) (?<scope>session |variable )?"?(?<name>time zone|\w+)/;

/** What a statement outside a transaction leaves on its connection. A script's variable is taken to be its own. */
export function sessionChanges({ text, expects }: Statement): SessionChange[] | undefined {
  if ((expects === "rows" && !text.includes(";")) || !/set|use|pragma/i.test(text)) return undefined;
  const all = [...statementsOf(text, syntax)];
  return all.flatMap(({ keywords }): SessionChange | [] => {
    if (keywords.startsWith("use ")) return { kind: "setting", name: SCHEMA };
    const { verb, scope, name: written = "" } = SETTING.exec(keywords)?.groups ?? {};
    const name = written.replace(" ", "");
    if (scope === "variable ") return verb === "set" && all.length === 1 ? { kind: "variable", name } : [];
    return scope || OWN_SETTINGS.has(name) ? { kind: verb === "reset" ? "default" : "setting", name } : [];
  });
}

/** A setting is not listed until its extension is loaded. */
export async function sessionState({ connection }: Session, name: string): Promise<string | undefined> {
  if ([SCHEMA, "schema", "search_path"].includes(name)) {
    // The setting is spelled in many ways, and is empty at first.
    const path = "select replace(nullif(current_setting('search_path'), ''), current_database() || '.', '')";
    return String(
      (await connection.runAndReadAll(`select coalesce((${path}), 'main'), current_database()`)).getRowsJS(),
    );
  }
  const { session, global } = await readSettings(connection);
  const found = [...session, ...global].find(([each]) => each.toLowerCase() === name);
  return found && String(found[1]);
}
