import { UsageError } from "@exactsql/core";
import { messageOf, warn } from "@exactsql/core/driver";
import type { Stored } from "../types/type.js";

/** A `DatabaseSync` of node:sqlite or @photostructure/sqlite, or a `Database` of better-sqlite3. */
export interface OpenDatabase {
  prepare(sql: string): unknown;
  exec(sql: string): unknown;
  close(): unknown;
}

export type Values = (Stored | null)[];

/** A result column. The other fields are null for an expression. */
export interface Column {
  readonly name: string;
  readonly type: string | null;
  readonly database: string | null;
  readonly table: string | null;
  readonly column: string | null;
}

/** What the libraries' statements have in common, once they give rows as arrays and integers as bigints. */
export interface Prepared {
  run(...values: Values): { readonly changes: number | bigint };
  all(...values: Values): Values[];
  iterate(...values: Values): Iterator<Values>;
  columns(): Column[];
  /** Where this is missing, the garbage collector frees the statement. */
  close?(): void;
}

interface NativeStatement extends Prepared {
  readonly reader?: boolean;
  setReadBigInts(on: true): void;
  setReturnArrays(on: true): void;
  safeIntegers(on: true): void;
  raw(on: true): void;
}

interface NativeDatabase extends OpenDatabase {
  readonly isOpen?: boolean;
  readonly isTransaction?: boolean;
  readonly open?: unknown;
  readonly inTransaction?: boolean;
  prepare(sql: string): NativeStatement;
}

/** One SQLite connection, from any of the libraries. */
export class Handle {
  /** False where the library would cut a parameter short at a NUL. */
  readonly writesNul: boolean;
  readonly #db: NativeDatabase;
  readonly #isLikeNode: boolean;

  constructor(db: OpenDatabase, writesNul: boolean) {
    // The libraries' own types are not installed everywhere, and differ between their versions.
    this.#db = db as NativeDatabase;
    this.#isLikeNode = "isOpen" in db;
    this.writesNul = writesNul;
  }

  get isOpen(): boolean {
    return (this.#isLikeNode ? this.#db.isOpen : this.#db.open) === true;
  }

  get inTransaction(): boolean {
    return this.isOpen && (this.#isLikeNode ? this.#db.isTransaction : this.#db.inTransaction) === true;
  }

  prepare(text: string): Prepared {
    const statement = this.#db.prepare(text);
    if (this.#isLikeNode) {
      statement.setReadBigInts(true);
      statement.setReturnArrays(true);
      return statement;
    }
    statement.safeIntegers(true);
    if (statement.reader) {
      statement.raw(true);
      return statement;
    }
    // better-sqlite3 throws if a statement that gives no rows is asked for them, or for its columns.
    function all(...values: Values): Values[] {
      statement.run(...values);
      return [];
    }
    return Object.assign(statement, { all, columns: () => [] });
  }

  /** Runs a statement to its end, and drops its rows. */
  exec(text: string): void {
    this.#db.exec(text);
  }

  /** The rows of a statement that is not worth keeping. */
  rows(text: string, ...values: Values): Values[] {
    const statement = this.prepare(text);
    try {
      return statement.all(...values);
    } finally {
      statement.close?.();
    }
  }

  close(): void {
    if (this.isOpen) this.#db.close();
  }
}

/** What a library does with a NUL in text. It throws if the library lacks something that `Handle` needs. */
function probe(db: OpenDatabase): { readonly writesNul: boolean; readonly readsNul: boolean } {
  const rows = new Handle(db, true).prepare("select hex(?) <> hex('a'), char(97, 0, 98)").iterate("a\0b");
  const [written, read] = rows.next().value as Values;
  if (!rows.return) throw new Error("its iterators cannot be closed, and would keep their locks");
  rows.return();
  return { writesNul: written === 1n, readsNul: read === "a\0b" };
}

/** The handle of a database that the user has opened. */
export function borrowHandle(db: OpenDatabase): Handle {
  try {
    const { writesNul, readsNul } = probe(db);
    if (!readsNul)
      warn("This database's library cuts text short at a NUL as it reads it. Give connect() the path.");
    return new Handle(db, writesNul);
  } catch (cause) {
    throw new UsageError(
      "connect() takes a path, or an open database of node:sqlite (Node 22.16 or later), @photostructure/sqlite or " +
        `better-sqlite3. This one cannot be used: ${messageOf(cause)}.`,
      { cause },
    );
  }
}

interface Library {
  readonly DatabaseSync: new (uri: string, options?: { readonly readOnly: boolean }) => OpenDatabase;
}

type Opener = (uri: string) => Handle;

function openerOf({ DatabaseSync }: Library): Opener {
  const db = new DatabaseSync(":memory:");
  try {
    const { writesNul, readsNul } = probe(db);
    if (!readsNul) throw new Error("The SQLite library cuts text short at a NUL character.");
    // The URI's mode holds for the main file alone. Attached ones go by the option.
    return (uri) => new Handle(new DatabaseSync(uri, { readOnly: uri.endsWith("mode=ro") }), writesNul);
  } finally {
    db.close();
  }
}

async function load(): Promise<Opener> {
  // Before Node 24, node:sqlite is missing, or cuts text short and warns that it is experimental.
  const builtIn = Number.parseInt(process.versions.node, 10) >= 24 && process.getBuiltinModule("node:sqlite");
  try {
    if (builtIn) return openerOf(builtIn as Library);
  } catch {
    // Early releases of Node 24 are not exact either.
  }
  return openerOf(await import("@photostructure/sqlite"));
}

let opener: Promise<Opener> | undefined;

/** Opens a `file:` URI with node:sqlite, or with a package that has the same API. */
export async function openHandle(uri: string): Promise<Handle> {
  opener ??= load();
  return (await opener)(uri);
}
