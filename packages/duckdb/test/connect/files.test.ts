import { linkSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { sql } from "@exactsql/core";
import { connect, duckdb } from "@exactsql/duckdb";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "exactsql-"));
afterAll(() => rmSync(folder, { recursive: true }));

const run = (db, text) => sql.unsafe(text).execute().run(db);
const stored = (db, table = "t") => sql.unsafe(`from ${table}`).query(duckdb.integer).all().run(db);
async function open(source, options) {
  const db = await connect(source, options);
  onTestFinished(() => db.close());
  return db;
}

let files = 0;
/** A new file that holds a table, by several paths. The last is a hard link. */
async function newFile() {
  const name = `f${++files}'s.duckdb`;
  const path = join(folder, name);
  const db = await connect(path);
  await run(db, "create table t (n integer)");
  await db.close();
  symlinkSync(path, `${path}.soft`);
  linkSync(path, `${path}.hard`);
  return [path, relative(".", path), `${folder}/./${name}`, `file://${path}`, `${path}.soft`, `${path}.hard`];
}
const attach = (path, more = "") => `attach '${path.replace("'", "''")}' as other ${more}`;

describe("a file that is open", () => {
  test("cannot be attached elsewhere by any path, and loses no commit", async () => {
    const paths = await newFile();
    const owner = await open(paths[0]);
    const own = await DuckDBInstance.create();
    for (const source of [":memory:", ":memory:named", join(folder, "second.duckdb"), own]) {
      const db = await open(source);
      for (const path of paths)
        await expect(run(db, `select 1; ${attach(path)}`)).rejects.toThrow("open twice");
    }
    await run(owner, "insert into t values (1)");
    await owner.close();
    expect(await stored(await open(paths[0]))).toEqual([1]);
  });

  test("cannot be attached by another spelling of its path", async () => {
    const paths = await newFile();
    await open(paths[0]);
    const db = await open(":memory:");
    for (const text of [
      `attach $$${paths[5]}$$ as other`,
      `attach $a$${paths[5]}$a$ as other`,
      `attach E'${paths[5].replace("'", "\\'")}' as other`,
      `attach '${folder}'\n'${paths[5].slice(folder.length).replace("'", "''")}' as other`,
    ])
      await expect(run(db, text), text).rejects.toThrow("open twice");
  });

  test("by ATTACH cannot be connected to by any path, until it is detached", async () => {
    const paths = await newFile();
    const db = await open(":memory:");
    await run(db, `${attach(paths[0])}; insert into other.t values (2)`);
    await run(db, attach(paths[0]).replace("attach", "attach if not exists"));
    for (const path of paths) await expect(connect(path)).rejects.toThrow("open twice");
    await run(db, "detach other");
    expect(await stored(await open(paths[0]))).toEqual([2]);
  });

  test("is shared by a second connect(), and may be attached where all only read it", async () => {
    const paths = await newFile();
    const [first, second] = [await open(paths[0]), await open(paths[4])];
    await run(first, "insert into t values (3)");
    expect(await stored(second)).toEqual([3]);
    await run(
      second,
      attach(paths[0]).replace("attach", "attach if not exists").replace("other", `"f${files}'s"`),
    );
    await Promise.all([first.close(), second.close()]);

    await open(paths[0], { config: { access_mode: "read_only" } });
    const reader = await open(":memory:");
    await run(reader, attach(paths[0], "(read_only)"));
    expect(await stored(reader, "other.t")).toEqual([3]);
  });
});

test("each :memory: is a database of its own, with its own settings", async () => {
  await run(await open(":memory:"), "create table t (n integer)");
  const other = await open(":memory:", { config: { lock_configuration: "true" } });
  await expect(stored(other)).rejects.toMatchObject({ kind: "undefined_object" });
});

test("what has no effect is reported", async () => {
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  await open(":memory:", { config: { threads: "1" }, maxConnections: 1 });
  await open(":memory:", { threads: 1 });
  await open(`duckdb:${join(folder, "keys.duckdb")}?access_mode=read_only`);
  await open(await DuckDBInstance.create(), { config: { threads: "1" } });
  expect(warning.mock.calls.map(([message]) => message)).toEqual([
    expect.stringContaining('no option "threads"'),
    expect.stringContaining("part of the file's name"),
    expect.stringContaining("config has no effect"),
  ]);
  await expect(connect(":memory:", { config: { thread: "1" } })).rejects.toThrow("thread");
  await open(":memory:shared", { config: { threads: "1" } });
  await expect(connect(":memory:shared", { config: { threads: "3" } })).rejects.toThrow(
    "different configuration",
  );
});

test.each(["duckdb::memory:", "duckdb://:memory:", "duckdb:///:memory:"])("%s opens no file", async (url) => {
  const opening = vi.spyOn(DuckDBInstance, "fromCache").mockImplementation(() => DuckDBInstance.create());
  onTestFinished(() => opening.mockRestore());
  await open(url);
  expect(opening.mock.calls[0][0]).toBe(":memory:");
});

test("a data file, in whose database nothing is stored, gets a warning", async () => {
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  const path = join(folder, "sales.csv");
  writeFileSync(path, "n\n1\n");
  const db = await open(path);
  expect(await stored(db, "(select count(path)::int from duckdb_databases())")).toEqual([0]);
  expect(warning.mock.calls).toEqual([[expect.stringContaining("in memory"), "ExactSqlWarning"]]);
});
