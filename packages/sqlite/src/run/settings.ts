import { UsageError } from "@exactsql/core";
import { doubleQuote, type SessionChange, type Statement, statementsOf } from "@exactsql/core/driver";
import type { Handle } from "../connect/library.js";
import { folded, scan, tableAt } from "./sql-text.js";
import type { Plan } from "./statements.js";
import { syntax } from "./syntax.js";

/** The pragmas that belong to a connection and outlast a transaction. The others act, report, or change the file. */
const SETTINGS = new Set(
  `analysis_limit automatic_index busy_timeout cache_size cache_spill case_sensitive_like cell_size_check
  checkpoint_fullfsync count_changes foreign_keys full_column_names fullfsync ignore_check_constraints
  journal_size_limit legacy_alter_table locking_mode max_page_count mmap_size query_only read_uncommitted
  recursive_triggers reverse_unordered_selects secure_delete short_column_names synchronous temp_store threads
  trusted_schema wal_autocheckpoint writable_schema`.split(/\s+/),
);

const ATTACHED = "select 'detach', name from pragma_database_list where seq > 1";
const TEMPORARY =
  "select 'drop ' || type || ' if exists temp.', name from temp.sqlite_schema where name not glob 'sqlite_*'";

export const SETS_FOREIGN_KEYS: RegExp = /^pragma ?(?:\S+ ?\. ?)?\W?foreign_keys\W? ?[=(]/;

const ATTACHMENTS = "the attached databases";
const TRACES = ["last_insert_rowid", "changes"];

/** What a statement outside a transaction leaves on its connection, or reads of it. */
export function sessionChanges({ text }: Statement): SessionChange[] | undefined {
  if (!/pragma|tach|last_insert_rowid|changes/i.test(text)) return undefined;
  const all = Array.from(statementsOf(text, syntax), (one) => scan(one.text).tokens);
  return all.flatMap((tokens, index): SessionChange | [] => {
    const verb = tokens[0]?.word;
    if (verb === "attach" || verb === "detach")
      return { kind: verb === "attach" ? "lock" : "unlock", name: ATTACHMENTS };
    if (verb === "pragma") {
      const { schema, name, end } = tableAt(tokens, 1);
      const isSet = end < tokens.length && SETTINGS.has(folded(name));
      return isSet ? { kind: "setting", name: pragmaName(schema, name) } : [];
    }
    const trace = tokens.find(
      ({ word }, at) => TRACES.includes(word) && tokens[at + 2]?.word === ")" && tokens[at + 1]?.word === "(",
    );
    return trace && index === 0 && verb !== "create" ? { kind: "trace", name: `${trace.word}()` } : [];
  });
}

function pragmaName(schema: string | null, name: string): string {
  return `${schema === null ? "" : `${doubleQuote(schema)}.`}${folded(name)}`;
}

/** The rows that tell the state of a pragma, or of the attached databases. One pragma can be set, and not read. */
export function stateOf(handle: Handle, name: string): ReturnType<Handle["rows"]> {
  if (name === ATTACHMENTS) return handle.rows("select name, file from pragma_database_list where seq > 1");
  return handle.rows(name.endsWith("case_sensitive_like") ? "select 'a' not like 'A'" : `pragma ${name}`);
}

/** For a statement inside a script's own transaction, which core cannot see. */
export function refuseForeignKeys({ verb, text }: Plan): void {
  const [pragma] = verb === "pragma" ? statementsOf(text, syntax) : [];
  if (!pragma || !SETS_FOREIGN_KEYS.test(pragma.keywords)) return;
  throw new UsageError(
    "SQLite ignores PRAGMA foreign_keys inside a transaction. Set it before the script's BEGIN, or after its COMMIT.",
  );
}

/** What SQL has changed on a connection, and how to put it back. */
export class Changes {
  readonly #handle: Handle;
  /** Each gives the statements that undo one kind of change. Only the state before its first is needed. */
  readonly #undo = new Map<string, () => string[]>();
  readonly #withTemporary: boolean;

  constructor(handle: Handle, withTemporary: boolean) {
    this.#handle = handle;
    this.#withTemporary = withTemporary;
  }

  /** Call before a statement runs. */
  note({ verb, text }: Pick<Plan, "verb" | "text">): void {
    if (verb === "attach") this.#noteObjects(ATTACHED);
    else if (verb === "create" && this.#withTemporary) this.#noteObjects(TEMPORARY);
    else if (verb === "pragma") {
      const { schema, name } = tableAt(scan(text).tokens, 1);
      const pragma = pragmaName(schema, name);
      if (!SETTINGS.has(folded(name)) || this.#undo.has(pragma)) return;
      // This one is read as a number that would set it to ON.
      const spelled = (value: unknown): unknown =>
        folded(name) === "secure_delete" && Number(value) === 2 ? "fast" : value;
      const before = stateOf(this.#handle, pragma).map(([value]) => `pragma ${pragma} = ${spelled(value)}`);
      this.#undo.set(pragma, () => before);
    }
  }

  /** Call outside a transaction. */
  undo(): void {
    const steps = [...this.#undo.values()].reverse();
    this.#undo.clear();
    for (const step of steps) for (const text of step()) this.#handle.exec(text);
  }

  #noteObjects(query: string): void {
    if (this.#undo.has(query)) return;
    const removals = (): string[] =>
      this.#handle.rows(query).map(([how, name]) => how + doubleQuote(String(name)));
    const before = removals();
    this.#undo.set(query, () => removals().filter((removal) => !before.includes(removal)));
  }
}
