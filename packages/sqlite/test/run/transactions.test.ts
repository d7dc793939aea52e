import { spawn } from "node:child_process";
import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { bulkInsert, row, sql, UsageError } from "@exactsql/core";
import { sqlite } from "@exactsql/sqlite";
import { describe, expect, onTestFinished, test } from "vitest";
import { all, DatabaseSync, int, latch, newPath, one, open, run } from "../support/files.js";

const COUNTER = "create table counter (n integer not null); insert into counter values (0)";
const read = (on) => one("select n from counter", int, on);
const bump = sql`update counter set n = n + 1`.update();
const kind = (kind, message = "") => ({ kind, message: expect.stringContaining(message) });

describe.each([
  ["a file", newPath],
  ["memory", () => ":memory:"],
])("in %s", (_name, source) => {
  test("transactions that read, wait and write queue up, beside single writes", async () => {
    const db = await open(COUNTER, { busyTimeout: 0 }, source());
    async function slowly(tx) {
      const n = await read(tx);
      await new Promise(setImmediate);
      await sql`update counter set n = ${n + 1}`.update().run(tx);
    }
    await Promise.all(
      Array.from({ length: 90 }, (_item, at) => (at % 3 ? db.transact(slowly) : bump.run(db))),
    );
    expect(await read(db)).toBe(90);
  });

  test("a write on db inside a transaction fails with the cause, and is not stored later", async () => {
    const db = await open(COUNTER, { acquireTimeout: 200 }, source());
    await db.transact(async (tx) => {
      await bump.run(tx);
      await expect(bump.run(db)).rejects.toMatchObject(kind("timeout", "use its tx"));
      await expect(bump.timeout(1).transact(db)).rejects.toMatchObject(kind("timeout", "after 1 ms"));
    });
    await bump.run(db);
    expect(await read(db)).toBe(2);
  });
});

test("two connect() calls on one file share its line, whatever the path", async () => {
  const [path, link] = [newPath(), newPath()];
  const first = await open(COUNTER, { busyTimeout: 0 }, path);
  symlinkSync(path, link);
  const second = await open("", { busyTimeout: 0 }, link);
  const pausing = bump.map(() => new Promise((resolve) => setTimeout(resolve, 2)));
  await Promise.all(Array.from({ length: 20 }, (_item, at) => pausing.transact(at % 2 ? first : second)));
  await first.close();
  expect(await read(second)).toBe(20);
});

test("readers of a file wait for no writer, and a read-only transaction keeps its snapshot", async () => {
  const db = await open(COUNTER, {}, newPath());
  async function reader(tx) {
    const before = await read(tx);
    await db.transact(async (writer) => expect([await bump.run(writer), await read(db)]).toEqual([1, 0]));
    return [before, await read(tx), await read(db)];
  }
  expect(await db.transact(reader, { readOnly: true })).toEqual([0, 0, 1]);
});

test("a lock from outside is waited for without blocking, within busyTimeout", async () => {
  const path = newPath();
  const [patient, hasty] = [
    await open(COUNTER, { busyTimeout: 60_000 }, path),
    await open("", { busyTimeout: 30 }, path),
  ];
  const outsider = new DatabaseSync(path);
  onTestFinished(() => outsider.close());
  outsider.exec("begin immediate");
  await expect(bump.run(hasty)).rejects.toMatchObject(kind("timeout", "busyTimeout"));
  await expect(bump.transact(hasty)).rejects.toMatchObject(kind("timeout", "busyTimeout"));
  await expect(bump.timeout(20).run(patient)).rejects.toMatchObject(kind("timeout", "after 20 ms"));
  setTimeout(() => outsider.exec("commit"), 30);
  await Promise.all([bump.run(patient), bump.transact(patient)]);
  expect(await read(hasty)).toBe(2);
});

test("a timeout stops an endless result or load between its batches", async () => {
  const db = await open(COUNTER);
  const endless = sql`with recursive t(n) as (select 1 union all select n from t) select n from t`.query(int);
  function* rows() {
    for (;;) yield { n: 1 };
  }
  for (const work of [endless.maxOne(), bulkInsert("counter", row({ n: int }), rows())])
    await expect(work.timeout(30).run(db)).rejects.toMatchObject(kind("timeout"));
  expect(await read(db)).toBe(0);
});

test("a write that outlasts its timeout is rolled back in a transaction, and resolves outside one", async () => {
  const handle = new DatabaseSync(":memory:");
  handle.function("stall", () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600));
  const db = await open(COUNTER, {}, handle);
  const slow = sql`update counter set n = n + 1 where stall() is not null`.update().timeout(500);
  await expect(slow.transact(db)).rejects.toMatchObject(kind("timeout"));
  // On a loaded machine the time may be up before the statement starts.
  const stored = await slow.run(db).catch(() => 0);
  expect(await read(db)).toBe(stored);
});

test("closing the database ends those who wait for the lock", async () => {
  const db = await open(COUNTER, {}, newPath());
  const held = latch();
  const holder = db.transact((tx) =>
    bump
      .run(tx)
      .then(held.open)
      .then(() => waiter.catch(() => {})),
  );
  await held.passed;
  const waiter = bump.run(db);
  await db.close({ timeout: 50 });
  await expect(waiter).rejects.toThrow(/closed|cancelled/);
  await expect(holder).rejects.toMatchObject(kind("connection_lost"));
});

describe("promises that SQLite's own features could break", () => {
  const KEYS = `create table parents (id integer primary key);
    create table children (parent integer references parents deferrable initially deferred)`;

  test("a deferred foreign key fails the commit, also of a stream that is left early", async () => {
    const db = await open(KEYS);
    const orphan = sql`insert into children values (1), (2) returning parent`.query(int);
    const violation = kind("foreign_key_violation");
    await expect(orphan.all().transact(db)).rejects.toMatchObject(violation);
    await expect(orphan.all().run(db)).rejects.toMatchObject(violation);
    await expect(orphan.stream({ fetchSize: 1 }).run(db)).rejects.toMatchObject(violation);
    expect(await all("select * from children", int, db)).toEqual([]);
  });

  test("nothing is stored after OR ROLLBACK inside a savepoint", async () => {
    const db = await open(KEYS);
    const work = db.transact(async (tx) => {
      await run("insert into parents values (1)", tx);
      await tx.transact((inner) => run("insert or rollback into parents values (1)", inner)).catch(() => {});
      await run("insert into parents values (2)", tx);
    });
    await expect(work).rejects.toMatchObject(kind("transaction_aborted"));
    expect(await all("select * from parents", int, db)).toEqual([]);
  });

  test("SQL neither ends a transaction nor leaves one open", async () => {
    const db = await open(COUNTER, { maxConnections: 1 });
    const update = "update counter set n = n + 1";
    for (const text of ["begin exclusive", "savepoint s", `select 1; begin immediate; ${update}`])
      await expect(run(text, db)).rejects.toThrow(UsageError);
    for (const text of [`${update}; end`, `${update}; commit transaction t`, "PRAGMA main.foreign_keys=OFF"])
      await expect(db.transact((tx) => run(text, tx))).rejects.toThrow(UsageError);
    await expect(run(`select 1; begin; ${update}; select nope; commit`, db)).rejects.toThrow(/nope/);
    await run(`select 1; begin immediate; ${update}; commit; ${update}`, db);
    expect(await read(db)).toBe(2);
  });

  test("a script that fails leaves foreign keys on, and one that ends keeps its pragmas", async () => {
    const db = await open(COUNTER, { maxConnections: 1 });
    for (const rest of ["select nope; commit; pragma foreign_keys = on", "select 1"]) {
      await expect(run(`pragma foreign_keys = off; begin; ${rest}`, db)).rejects.toThrow(/nope|left a/);
      expect(await one("pragma foreign_keys", int, db)).toBe(1);
    }
    const late = "pragma foreign_keys = off; begin; pragma foreign_keys = on; commit";
    await expect(run(late, db)).rejects.toThrow("SQLite ignores PRAGMA foreign_keys");
    expect(await one("pragma foreign_keys", int, db)).toBe(1);
    await run("pragma foreign_keys = off; select 1", db);
    expect(await one("pragma foreign_keys", int, db)).toBe(0);
  });

  test("an ATTACH ends with its transaction, and user_version is part of it", async () => {
    const db = await open("create temp table kept (n)", { maxConnections: 1 });
    await db.transact((tx) => run("attach ':memory:' as other; pragma user_version = 3", tx));
    await db.rollbackOnly((tx) => run("pragma user_version = 4", tx));
    expect(await all("select name from pragma_database_list", sqlite.text, db)).toEqual(["main", "temp"]);
    expect([await one("pragma user_version", int, db), await all("select n from kept", int, db)]).toEqual([
      3,
      [],
    ]);
  });
});

describe("across processes", () => {
  const BANK = `create table accounts (id integer primary key, balance integer); create table ledger (id integer);
    insert into accounts values (1, 0), (2, 0)`;
  const script = fileURLToPath(new URL("../support/transfers.mjs", import.meta.url));

  /** The ids of the transfers that resolved. The process is killed once there are `killAfter`. */
  async function transfers(path, count, killAfter = Number.POSITIVE_INFINITY) {
    const child = spawn(process.execPath, [script, path, String(count)], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    const closed = once(child, "close");
    const ids: number[] = [];
    for await (const line of createInterface(child.stdout))
      if (ids.push(Number(line)) === killAfter) child.kill("SIGKILL");
    expect(await closed).toEqual(killAfter < count ? [null, "SIGKILL"] : [0, null]);
    return ids;
  }

  async function stored(path) {
    const db = await open("", {}, path);
    const ids = await all("select id from ledger order by id", int, db);
    expect(await all("select balance from accounts order by id", int, db)).toEqual([-ids.length, ids.length]);
    expect(await one("pragma integrity_check", sqlite.text, db)).toBe("ok");
    await db.close();
    return ids;
  }

  test("one that is killed while it writes loses no resolved transaction", async () => {
    const path = newPath();
    await (await open(BANK, {}, path)).close();
    for (const killAfter of [1, 17, 60]) {
      const resolved = await transfers(path, 1e9, killAfter);
      expect(await stored(path)).toEqual(expect.arrayContaining(resolved));
    }
  });

  test("several take turns, and lose no update", async () => {
    const path = newPath();
    await (await open(BANK, {}, path)).close();
    const resolved = await Promise.all([transfers(path, 60), transfers(path, 60)]);
    expect(new Set(resolved.flat()).size).toBe(120);
    expect(await stored(path)).toHaveLength(120);
  });
});
