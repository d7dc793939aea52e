import { existsSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { type Database, DatabaseError, type DatabaseOptions, UsageError } from "@exactsql/core";
import { type Driver, messageOf, openDatabase, warn } from "@exactsql/core/driver";
import { dialect } from "../dialect.js";
import { DuckDbConnection } from "../run/connection.js";
import { Session } from "../run/session.js";
import { GlobalSettings } from "../run/settings.js";
import {
  ALREADY_OPEN,
  cacheNameOf,
  cacheNameOfInstance,
  checkpoint,
  guardFiles,
  refuseSecondOpening,
  warnOfOtherThread,
} from "./files.js";

export interface DuckDbOptions extends DatabaseOptions {
  /** DuckDB's own settings, such as `{ threads: "4", access_mode: "read_only" }`. */
  readonly config?: Readonly<Record<string, string>>;
}

const DATA_FILE = /\.(?:csv|tsv|parquet|(?:nd)?json|jsonl)(?:\.gz|\.zst)?$/i;

function pathOf(source: string | undefined): string {
  const path =
    typeof source === "string"
      ? source.trim().replace(/^duckdb:\/+(?=:memory:)|^duckdb:(?!memory:)(?:\/\/)?|^duckdb(?=:memory:)/i, "")
      : "";
  if (path === "") {
    throw new UsageError(
      'The database\'s path is missing or empty. Is its environment variable set? Expected a file or ":memory:".',
    );
  }
  const [scheme] = /^(?:postgres(?:ql)?|mysql|mariadb|mssql|sqlserver|oracle):\/\//i.exec(path) ?? [];
  if (scheme) throw new UsageError(`DuckDB opens a file or ":memory:", not a ${scheme} URL.`);
  // After an extension's prefix, such as md: or s3:, the keys are that extension's.
  if (/\?[\w-]+=/.test(path) && !/^(?!file:)[a-z]\w+:/i.test(path)) {
    warn(
      "A DuckDB path has no keys, so what follows its ? is part of the file's name. Give settings in the option config.",
    );
  }
  if (DATA_FILE.test(path) && existsSync(path)) {
    warn(
      "DuckDB opens a data file as a view in a database in memory, so nothing that is written there is stored. " +
        "To keep it, connect to a database file, and read the data file in SQL.",
    );
  }
  return path;
}

async function open(path: string, config: DuckDbOptions["config"]): Promise<DuckDBInstance> {
  try {
    const readOnly = /^read_only$/i.test(config?.access_mode ?? "");
    await refuseSecondOpening(path, readOnly);
    // The cache shares one instance for each file. It makes a new one for each ":memory:", and knows what all attach.
    const instance = await DuckDBInstance.fromCache(path, config);
    await warnOfOtherThread(path, readOnly);
    return instance;
  } catch (cause) {
    const hint = messageOf(cause).includes("Unique file handle conflict") ? `. ${ALREADY_OPEN}` : "";
    throw new DatabaseError(`Cannot open the DuckDB database: ${messageOf(cause)}${hint}`, {
      kind: "connection_failed",
      cause,
    });
  }
}

/**
 * Opens a DuckDB database: a file (which is created if it is missing), `":memory:"`, or an instance of your own,
 * which stays open after `close()`. A path may start with `duckdb:`.
 *
 * @example
 * const db = await connect("shop.duckdb");
 */
export async function connect(
  source: string | DuckDBInstance | undefined,
  options: DuckDbOptions = {},
): Promise<Database<"duckdb">> {
  const path = source instanceof DuckDBInstance ? undefined : pathOf(source);
  const instance = path === undefined ? (source as DuckDBInstance) : await open(path, options.config);
  if (path === undefined && options.config !== undefined) {
    warn("config has no effect on an existing DuckDB instance. Give it where the instance is made.");
  }
  const name = await (path === undefined ? cacheNameOfInstance(instance) : cacheNameOf(path));
  const globals = new GlobalSettings(instance, name);
  const unguard = guardFiles(instance);
  const closing = new Set<Promise<unknown>>();
  function onClosing(closed: Promise<void>): void {
    closing.add(closed);
    closed.then(() => closing.delete(closed));
  }
  const origin = { instance, globals, onClosing };
  const driver: Driver<"duckdb"> = {
    dialect,
    optionKeys: ["config"],
    server: { system: "duckdb", database: path?.replace(/\?.*/s, "") },
    async connect() {
      const session = new Session(await instance.connect());
      // Under lock_configuration this is refused, and errors then come without a position.
      await session.query("set session errors_as_json = true").catch(() => {});
      return new DuckDbConnection(session, origin);
    },
    async close() {
      await Promise.all(closing);
      unguard();
      globals.close();
      if (path === undefined) return;
      await checkpoint(instance);
      instance.closeSync();
    },
  };
  return openDatabase(driver, options);
}
