import { statSync } from "node:fs";
import { DatabaseError, UsageError } from "@exactsql/core";
import { type Driver, messageOf } from "@exactsql/core/driver";
import { dialect } from "../dialect.js";
import { codeOf } from "../errors.js";
import { SqliteConnection } from "../run/connection.js";
import { type Limits, Session } from "../run/session.js";
import { Statements } from "../run/statements.js";
import { Turns } from "../run/turns.js";
import { Wal } from "../run/wal.js";
import { borrowHandle, type OpenDatabase, openHandle } from "./library.js";
import { type Location, OPTION_KEYS } from "./options.js";

/** The same for every path that leads to one file. */
function identityOf(path: string): string {
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

function cannotOpen({ path = "in memory" }: Location, cause: unknown): DatabaseError {
  const hint =
    codeOf(cause) === "CANTOPEN" ? " Check that its folder exists, and that this user may use both." : "";
  const reason = messageOf(cause).replace(/\.$/, "");
  return new DatabaseError(`Cannot open the SQLite database ${path}: ${reason}.${hint}`, {
    kind: "connection_failed",
    cause,
  });
}

/** Gives each of the pool's connections a handle of its own. */
export async function ownDriver(location: Location, limits: Limits): Promise<Driver<"sqlite">> {
  const { path, uri, mode } = location;
  // It makes a missing file, or keeps a database in memory alive while the pool has no connection.
  const anchor = await openHandle(uri + mode).catch((error) => Promise.reject(cannotOpen(location, error)));
  if (path) anchor.close();
  const turns = Turns.join(path ? identityOf(path) : uri);
  const wal = path ? new Wal() : undefined;

  async function open(signal: AbortSignal): Promise<SqliteConnection> {
    // A file that has been removed meanwhile must not come back empty.
    const handle = await openHandle(uri + (mode === "ro" ? "ro" : "rw"));
    const session = new Session(new Statements(handle), turns, limits, path ? "file" : "memory", wal);
    signal.addEventListener("abort", () => session.interrupt());
    try {
      handle.exec("pragma busy_timeout = 0; pragma foreign_keys = on");
      // Some builds sync a WAL only at checkpoints, and would lose the last commits in a power cut.
      if (path) await session.command(() => handle.exec("pragma synchronous = full"));
      if (wal) await session.command(() => wal.opened(handle));
    } catch (error) {
      handle.close();
      throw error;
    }
    return new SqliteConnection(session, () => handle.close());
  }

  return {
    dialect,
    server: { system: "sqlite", database: path ?? ":memory:" },
    optionKeys: OPTION_KEYS,
    connect: (signal) => open(signal).catch((error) => Promise.reject(cannotOpen(location, error))),
    async close() {
      anchor.close();
      turns.leave();
    },
  };
}

/** Lends the user's one handle to one caller after another, as a pool of one connection would. */
export function borrowedDriver(db: OpenDatabase, limits: Limits): Driver<"sqlite"> {
  const handle = borrowHandle(db);
  const path = String(handle.rows("pragma database_list")[0]?.[2] ?? "");
  const turns = Turns.join(path ? identityOf(path) : Symbol());
  const loans = Turns.join(db);
  const statements = new Statements(handle);
  return {
    // It is one connection, which is never replaced, so what is set on it holds. Its callers still take turns.
    dialect: {
      ...dialect,
      sessionChanges: (statement) =>
        dialect.sessionChanges?.(statement)?.filter(({ kind }) => kind === "trace"),
    },
    server: { system: "sqlite", database: path || ":memory:" },
    borrowed: true,
    optionKeys: OPTION_KEYS,
    async connect(signal) {
      await loans.take(signal);
      if (handle.isOpen && !handle.inTransaction)
        return new SqliteConnection(new Session(statements, turns, limits, "borrowed"), () => loans.end());
      loans.end();
      throw handle.isOpen
        ? new UsageError(
            "The database given to connect() is in a transaction of its owner's. End that first.",
          )
        : new DatabaseError("The database given to connect() has been closed.", {
            kind: "connection_failed",
          });
    },
    async close() {
      statements.clear();
      turns.leave();
      loans.leave();
    },
  };
}
