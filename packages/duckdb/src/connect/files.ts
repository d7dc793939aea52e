// Two DuckDB instances that write one file lose each other's commits, and the file's lock keeps out only other
// processes. DuckDB's instance cache refuses a second opening by any path, but it misses hard links and instances
// that were made outside it. Those are found here, by asking each instance anew which files it has open.
import { fstatSync } from "node:fs";
import { readdir, readFile, realpath, stat } from "node:fs/promises";
import type { DuckDBInstance } from "@duckdb/node-api";
import { DatabaseError } from "@exactsql/core";
import { doubleQuote, shared, statementsOf, type Token, tokensOf, warn } from "@exactsql/core/driver";
import { syntax } from "../run/syntax.js";

/** One entry for each `connect()` that has not been closed. */
const entries = shared("duckdb.instances", new Set<WeakRef<DuckDBInstance>>());

/** Keeps an instance's files from being opened twice, until the function that this gives is called. */
export function guardFiles(instance: DuckDBInstance): () => void {
  const entry = new WeakRef(instance);
  entries.add(entry);
  return () => void entries.delete(entry);
}

interface File {
  readonly identity: string;
  readonly realPath: string;
  readonly links: bigint;
}

interface OpenFile extends File {
  readonly instance: DuckDBInstance;
  readonly readOnly: boolean;
}

/** `undefined` for a file that is yet to be made, and for what is no local file. */
async function fileAt(path: string): Promise<File | undefined> {
  try {
    const realPath = await realpath(path.replace(/^(?:duckdb:|file:(?:\/\/(?:localhost)?)?)/i, ""));
    const { dev, ino, nlink } = await stat(realPath, { bigint: true });
    return { identity: `${dev}:${ino}`, realPath, links: nlink };
  } catch {
    return undefined;
  }
}

/** The same for the paths, once opened, that share an instance. Each plain ":memory:" has one of its own. */
export async function cacheNameOf(path: string): Promise<string | undefined> {
  return path === ":memory:" ? undefined : ((await fileAt(path))?.realPath ?? path);
}

/** The same for an instance of the user's, if it has a file. */
export async function cacheNameOfInstance(instance: DuckDBInstance): Promise<string | undefined> {
  const [own] = await filesOf(instance, "database_name = current_database()").catch(() => []);
  return own?.realPath;
}

const FILES = "from system.main.duckdb_databases() where path is not null and type = 'duckdb'";

async function filesOf(instance: DuckDBInstance, condition = "true"): Promise<OpenFile[]> {
  const connection = await instance.connect();
  try {
    const reader = await connection.runAndReadAll(`select path, readonly ${FILES} and ${condition}`);
    const files: OpenFile[] = [];
    for (const [path, readOnly] of reader.getRowsJS() as [string, boolean][]) {
      const file = await fileAt(path);
      if (file) files.push({ ...file, instance, readOnly });
    }
    return files;
  } finally {
    connection.closeSync();
  }
}

/** Where this file is open, unless it is only read there and is only to be read here. */
async function conflictsOf({ identity }: File, readOnly: boolean): Promise<OpenFile[]> {
  const found: OpenFile[] = [];
  for (const entry of entries) {
    const instance = entry.deref();
    if (!instance) entries.delete(entry);
    // An instance that its owner has closed holds no files.
    else found.push(...(await filesOf(instance).catch(() => [])));
  }
  return found.filter((open) => open.identity === identity && !(open.readOnly && readOnly));
}

export const ALREADY_OPEN =
  "A file that is open twice in one process would lose commits. Use the database that has it, or close or detach it there first.";

/** Refuses a hard link to an open file. By its own path, the cache gives the instance that has it. */
export async function refuseSecondOpening(path: string, readOnly: boolean): Promise<void> {
  const file = await fileAt(path);
  if (!file || file.links < 2n) return;
  const other = (await conflictsOf(file, readOnly)).find(({ realPath }) => realPath !== file.realPath);
  if (other) throw new Error(`it is open as ${other.realPath}. ${ALREADY_OPEN}`);
}

/**
 * Call once a file has been opened. Each thread has a cache of its own, and only the process's descriptors show
 * another thread's instance. It is too late to refuse, since closing would write to the file too.
 */
export async function warnOfOtherThread(path: string, readOnly: boolean): Promise<void> {
  const file = await fileAt(path);
  function isOfFile(descriptor: string): boolean {
    try {
      const { dev, ino } = fstatSync(Number(descriptor), { bigint: true });
      return `${dev}:${ino}` === file?.identity;
    } catch {
      return false;
    }
  }
  const descriptors = file ? await readdir("/dev/fd").catch(() => []) : [];
  const own = descriptors.filter(isOfFile);
  if (own.length < 2 || (readOnly && !(await Promise.all(own.map(isWritable))).includes(true))) return;
  warn(
    `${file?.realPath} is open elsewhere in this process. If another thread or a DuckDBInstance.create() has it, the two will ` +
      "miss or lose each other's commits. Keep each file to one thread, and make instances with DuckDBInstance.fromCache().",
  );
}

/** Only Linux tells. */
async function isWritable(descriptor: string): Promise<boolean> {
  const info = await readFile(`/proc/self/fdinfo/${descriptor}`, "utf8").catch(() => "");
  return /^flags:\s*\d*[12]$/m.test(info);
}

/** Call after an ATTACH. */
export async function warnOfAttachedElsewhere(instance: DuckDBInstance): Promise<void> {
  for (const { realPath, readOnly } of await filesOf(instance).catch(() => []))
    await warnOfOtherThread(realPath, readOnly);
}

/** DuckDB reads it, since a string has many spellings, and may go on in the next line. */
async function firstString(tokens: readonly Token[], instance: DuckDBInstance): Promise<string> {
  const parts: string[] = [];
  for (const { kind, text } of tokens) {
    if (kind === "string") parts.push(text);
    else if (parts.length > 0) break;
  }
  if (parts.length === 0) return "";
  const connection = await instance.connect();
  try {
    return String((await connection.runAndReadAll(`select ${parts.join("\n")}`)).getRowsJS()[0]?.[0]);
  } finally {
    connection.closeSync();
  }
}

/** Refuses an ATTACH, anywhere in `text`, of a file that is open elsewhere. */
export async function refuseSecondAttachment(text: string, instance: DuckDBInstance): Promise<void> {
  for (const statement of statementsOf(text, syntax)) {
    if (!/^attach\b/.test(statement.keywords)) continue;
    const tokens = [...tokensOf(statement.text, syntax)];
    const file = await fileAt(await firstString(tokens, instance));
    if (!file) continue;
    const readOnly = tokens.some(({ word }) => word === "read_only" || word === "readonly");
    const conflicts = await conflictsOf(file, readOnly);
    // DuckDB judges what it has attached itself, as for IF NOT EXISTS.
    if (conflicts.some((open) => open.instance === instance && open.realPath === file.realPath)) continue;
    if (conflicts[0]) {
      throw new DatabaseError(
        `Cannot attach a file that is open as ${conflicts[0].realPath}. ${ALREADY_OPEN}`,
        {
          kind: "other",
        },
      );
    }
  }
}

/**
 * Writes each log into its file. Closing does so only once nothing holds the database, and a result that was left unread
 * does until it is garbage collected. It is refused while others write, whose own closing then does it.
 */
export async function checkpoint(instance: DuckDBInstance): Promise<void> {
  const connection = await instance.connect().catch(() => undefined);
  if (!connection) return;
  const names = await connection.runAndReadAll(`select database_name ${FILES} and not readonly`).then(
    (reader) => reader.getRowsJS().flat(),
    () => [],
  );
  for (const name of names) await connection.run(`checkpoint ${doubleQuote(String(name))}`).catch(() => {});
  connection.closeSync();
}
