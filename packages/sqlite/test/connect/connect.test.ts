import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { sql, UsageError } from "@exactsql/core";
import { connect, sqlite } from "@exactsql/sqlite";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { all, DatabaseSync, folder, int, newPath, one, open, run } from "../support/files.js";

const ITEMS = "create table items (id integer); insert into items values (1)";
const count = (on) => one("select count(*) from items", int, on);

function warnings() {
  const spy = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([message]) => message).join("\n");
}

describe("a file", () => {
  test("is not made for a path with a URL's keys", async () => {
    const path = newPath();
    for (const source of [`${path}?mode=ro`, ":memory:?cache=shared"])
      await expect(connect(source)).rejects.toThrow("Only a URL has keys");
    await open("", {}, `sqlite:${path}%3Fa=b`);
    expect(existsSync(`${path}?a=b`)).toBe(true);
  });

  test("that is new takes its layout from the first pragmas, on whichever connection", async () => {
    const warned = warnings();
    const layout = "pragma compile_options; pragma page_size = 16384; pragma auto_vacuum = full";
    const [scripted, split] = [
      await open(`${layout}; ${ITEMS}`, {}, newPath()),
      await open("", {}, newPath()),
    ];
    expect(await one("pragma auto_vacuum", int, scripted)).toBe(1);
    await split.session(async (session) => {
      await run("pragma page_size = 16384", session);
      await split.transact((tx) => run(ITEMS, tx));
    });
    for (const db of [scripted, split]) {
      await run(layout, db);
      expect(await count(db)).toBe(1);
      expect(await one("pragma page_size", int, db)).toBe(16384);
      expect(await one("pragma journal_mode", sqlite.text, db)).toBe("wal");
    }
    expect(warned()).toBe("");
  });

  test.each(["page_size = 8192", "auto_vacuum = full"])("warns that %s comes too late", async (pragma) => {
    const warned = warnings();
    const db = await open("", {}, newPath());
    await db.transact((tx) => run(`pragma ${pragma}`, tx));
    expect(warned()).toContain("has no effect here");
  });

  test.each(["delete", "truncate"])(
    "takes its layout after journal_mode = %s, and keeps that mode",
    async (mode) => {
      const pragmas = `pragma journal_mode = ${mode}; pragma journal_mode; pragma page_size = 8192; pragma auto_vacuum = full`;
      const db = await open(ITEMS, { onConnect: (connection) => run(pragmas, connection) }, newPath());
      expect([await one("pragma page_size", int, db), await one("pragma auto_vacuum", int, db)]).toEqual([
        8192, 1,
      ]);
      expect(await one("pragma journal_mode", sqlite.text, db)).toBe(mode);
    },
  );

  test.each([
    ["pragma journal_mode", "incremental", true],
    ["select 1", "2", true],
    ["pragma journal_mode = wal", "1", true],
    ["pragma journal_mode = delete; pragma user_version = 1", "FULL", true],
    ["pragma journal_mode = wal", "1; vacuum", false],
    ["pragma user_version = 1", "1; vacuum", false],
    [ITEMS, "1; vacuum", false],
  ])("after %s, warns of auto_vacuum = %s: %s", async (first, rest, warns) => {
    const warned = warnings();
    const db = await open(`${first}; pragma auto_vacuum = ${rest}; create table later (n)`, {}, newPath());
    expect(await one("pragma auto_vacuum", int, db)).toBe(warns ? 0 : 1);
    expect(warned().includes("has no effect")).toBe(warns);
  });

  test("has foreign keys, a WAL and full syncing", async () => {
    const db = await open("", {}, newPath());
    expect(await one("pragma journal_mode", sqlite.text, db)).toBe("wal");
    expect([await one("pragma foreign_keys", int, db), await one("pragma synchronous", int, db)]).toEqual([
      1, 2,
    ]);
  });

  test("is found under every spelling of its path", async () => {
    const path = join(folder, "a b#ü%.db");
    await open(ITEMS, {}, path);
    const url = pathToFileURL(path);
    const near = encodeURIComponent(relative(".", path));
    for (const source of [
      url,
      url.href,
      `sqlite://${url.pathname}`,
      `sqlite:${near}`,
      `file:${near}`,
      ` "${path}"\n`,
    ])
      expect(await count(await open("", {}, source))).toBe(1);
  });

  test("can be opened read-only", async () => {
    const path = newPath();
    await open(ITEMS, {}, path);
    for (const db of [await open("", { readOnly: true }, path), await open("", {}, `file:${path}?mode=ro`)]) {
      expect(await db.transact(count)).toBe(1);
      await expect(run("delete from items", db)).rejects.toMatchObject({ kind: "read_only" });
    }
  });

  test("that cannot be opened is named, and is neither made nor changed", async () => {
    const [missing, other] = [newPath(), newPath()];
    writeFileSync(other, "not a database, and long enough to have a header of one".repeat(9));
    const failed = (message) => ({ kind: "connection_failed", message: expect.stringMatching(message) });
    await expect(connect(missing, { readOnly: true })).rejects.toMatchObject(failed(missing));
    await expect(connect(`sqlite:${missing}?mode=rw`)).rejects.toMatchObject(failed(missing));
    await expect(connect(join(missing, "a.db"))).rejects.toMatchObject(failed("folder exists"));
    await expect(connect(other)).rejects.toMatchObject(failed("not a database"));
    expect(existsSync(missing)).toBe(false);
  });

  test("that was removed does not come back empty", async () => {
    const path = newPath();
    const db = await open(ITEMS, {}, path);
    await db.session(() => {});
    rmSync(path);
    await expect(count(db)).rejects.toMatchObject({ kind: "connection_failed" });
  });

  test("is whole without its WAL after close", async () => {
    const path = newPath();
    await (await open(ITEMS, {}, path)).close();
    expect(existsSync(`${path}-wal`)).toBe(false);
  });
});

test("a bad source or option is refused, and an unknown one is reported", async () => {
  for (const source of [
    undefined,
    " ",
    "sqlite:",
    "postgres://app@db/shop",
    "file://host/a",
    "sqlite:a?mode=x",
    {},
  ])
    await expect(connect(source)).rejects.toThrow(UsageError);
  for (const options of [{ busyTimeout: -1 }, { readOnly: "no" }, { readOnly: true }, { maxConnections: 0 }])
    await expect(connect(":memory:", options)).rejects.toThrow(UsageError);
  const given = warnings();
  await open("", { readonly: true }, "sqlite::memory:?cache=shared");
  expect(given()).toMatch(/"cache".*\n.*Did you mean readOnly/);
});

describe("a database in memory", () => {
  test("belongs to one connect() call", async () => {
    await open(ITEMS);
    await expect(count(await open())).rejects.toMatchObject({ kind: "undefined_object" });
  });

  test.each([{ idleTimeout: 1 }, { maxLifetime: 1 }])(
    "outlasts its connections, with %o",
    async (options) => {
      const db = await open(ITEMS, options);
      await vi.waitFor(() => expect(db.stats().open).toBe(0));
      await db.session((session) => run("insert into items values (2); create temp table mine (n)", session));
      expect(db.stats().open).toBe(0);
      expect(await Promise.all([count(db), count(db), db.transact(count)])).toEqual([2, 2, 2]);
    },
  );

  test("takes writes while a stream is open", async () => {
    const db = await open(`${ITEMS}; ${"insert into items select * from items;".repeat(6)}`);
    let seen = 0;
    for await (const id of db.stream(sql`select id from items`.query(int), { fetchSize: 5 }))
      seen += await sql`insert into items values (${id})`.update().transact(db);
    expect([seen, await count(db)]).toEqual([64, 128]);
  });

  test("never shows a reader what a transaction has not committed", async () => {
    const db = await open(ITEMS);
    let outside: Promise<unknown> | undefined;
    await db.rollbackOnly(async (tx) => {
      await run("delete from items", tx);
      outside = Promise.all([count(db), count(db.replica)]);
      await vi.waitFor(() => expect(db.stats().waiting).toBe(0));
    });
    expect(await outside).toEqual([1, 1]);
  });

  test("is saved to a file, and does not only seem to be", async () => {
    const [db, path] = [await open(ITEMS), newPath()];
    await expect(sql`vacuum into ${path}`.execute().run(db)).rejects.toThrow(/vfs=/);
    await expect(run(`attach '${path}' as other`, db)).rejects.toThrow(/vfs=/);
    await sql`vacuum into ${`file:${path}?vfs=unix`}`.execute().run(db);
    expect(await count(await open("vacuum", {}, path))).toBe(1);
  });
});

describe("the user's own database", () => {
  function own() {
    const handle = new DatabaseSync(":memory:");
    handle.exec(ITEMS);
    return handle;
  }

  test("keeps its functions, and stays open", async () => {
    const handle = own();
    handle.function("twice", { useBigIntArguments: true }, (n) => 2n * n);
    const db = await connect(handle);
    expect(await one("select twice(21)", int, db)).toBe(42);
    await db.close();
    expect(handle.prepare("select id from items").get().id).toBe(1);
  });

  test("serves one caller at a time, also of two connect() calls", async () => {
    const handle = own();
    const dbs = [await open("", {}, handle), await open("", {}, handle)];
    const add = (id) => sql`insert into items values (${id})`.update();
    const work = (id) =>
      id % 3 ? add(id).run(dbs[id % 2]) : dbs[id % 2].rollbackOnly((tx) => add(id).run(tx));
    await Promise.all([2, 3, 4, 5, 6, 7, 8, 9].map(work));
    expect(await all("select id from items order by id", int, dbs[0])).toEqual([1, 2, 4, 5, 7, 8]);
  });

  test("loses what a session left on it, and nothing of its owner's", async () => {
    const handle = own();
    handle.exec("create temp table theirs (n); attach ':memory:' as kept");
    const db = await open("", {}, handle);
    await db.session((session) =>
      run("pragma foreign_keys = off; create temp table ours (n); attach ':memory:' as gone", session),
    );
    expect(await one("pragma foreign_keys", int, db)).toBe(1);
    expect(await all("select name from temp.sqlite_schema", sqlite.text, db)).toEqual(["theirs"]);
    expect(await all("select name from pragma_database_list", sqlite.text, db)).toEqual([
      "main",
      "temp",
      "kept",
    ]);
  });

  test("is not used inside its owner's transaction, or once it is closed", async () => {
    const handle = own();
    const db = await open("", {}, handle);
    handle.exec("begin");
    await expect(count(db)).rejects.toThrow(/transaction of its owner/);
    expect(handle.isTransaction).toBe(true);
    handle.close();
    await expect(count(db)).rejects.toMatchObject({ kind: "connection_failed" });
  });
});
