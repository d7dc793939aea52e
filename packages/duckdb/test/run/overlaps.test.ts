import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { sql } from "@exactsql/core";
import { connect, duckdb } from "@exactsql/duckdb";
import { expect, onTestFinished, test, vi } from "vitest";

const run = (text, on) => sql.unsafe(text).execute().run(on);
let tables = 0;

async function setUp(options = {}) {
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  const db = await connect(":memory:", options);
  onTestFinished(() => db.close());
  const table = `t${++tables}`;
  await run(`create table ${table} (id int primary key, n int, tags int[])`, db);
  await run(`insert into ${table} values (1, 0, []), (2, 0, [])`, db);
  const total = () =>
    sql`select sum(n)::int from ${sql.id(table)}`.query(duckdb.integer).exactlyOne().run(db);
  return { db, table, total, given: () => warning.mock.calls.map(([message]) => message) };
}

test.each([
  "update @ set n = n + 10 where id = 1 returning n",
  'with x as (select 1) update main."@" set tags = [1] where id = 1',
  "merge into @ using (select 1 as id) using (id) when matched then delete",
  "update @ set (n, tags) = (10, [1]) where id = 1",
  "select 1; delete from @ where id = 1 and n = 0",
  "insert into @ values (1, 0, [1]) on conflict do update set tags = excluded.tags",
])("a change that DuckDB loses to %j is warned of", async (rival) => {
  const { db, table, total, given } = await setUp();
  await db.transact(async (tx) => {
    await run(`update ${table} set n = n + 1 where id = 1`, tx);
    await run(rival.replace("@", table), db);
  });
  expect((await total()) % 10).toBe(0);
  expect(given()).toEqual([expect.stringContaining(`rows of ${table}, perhaps in different ways`)]);
});

test.each([
  "update @ set n = 5 where id = 2",
  "insert into @ values (3, 0, [])",
  "delete from @ where id = 9",
  "delete from @ where id = 9 returning id",
  "select 'update @ set tags = []'",
])("%j beside an update loses nothing, and gets no warning", async (rival) => {
  const { db, table, given } = await setUp();
  await db.transact(async (tx) => {
    await run(`update ${table} set n = n + 1 where id = 1`, tx);
    await run(rival.replace("@", table), db);
  });
  await run(`delete from ${table}`, db);
  expect(given()).toEqual([]);
});

test.each([
  "alter table @ alter n type bigint",
  "alter table @ rename to old; create table if not exists @ as from old",
  "create table new as from @; drop table @; alter table new rename to @",
  "create temporary table kept as from @; drop table @; create table @ as from kept",
])("so is an update that the older snapshot of %j erases", async (migration) => {
  const { db, table, total, given } = await setUp();
  await db.transact(async (tx) => {
    await run(`from ${table}`, tx);
    await run(`update ${table} set n = 1`, db);
    await run(migration.replaceAll("@", table), tx);
  });
  expect([await total(), given()]).toEqual([0, [expect.stringContaining(`rows of ${table}`)]]);
});

test("a file's path and an instance of it share one watch, and an instance outside the cache is warned of", async () => {
  const { given } = await setUp();
  const folder = await mkdtemp(join(tmpdir(), "exactsql-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const path = join(folder, "shop.duckdb");
  const cached = await DuckDBInstance.fromCache(path);
  const [one, other] = [await connect(path), await connect(cached)];
  await run("create table filed as select 1 as n", one);
  await one.transact((tx) => run("update filed set n = 2", tx).then(() => run("delete from filed", other)));
  expect(given()).toEqual([expect.stringContaining("rows of filed")]);
  await Promise.all([one.close(), other.close()]);
  cached.closeSync();

  const apart = await DuckDBInstance.create(join(folder, "other.duckdb"));
  await (await connect(join(folder, "other.duckdb"))).close();
  apart.closeSync();
  expect(given()[1]).toContain("open elsewhere in this process");
});

test("writers that take turns lose nothing", async () => {
  const { db, table, total, given } = await setUp({ maxConnections: 1 });
  const add = (end) => db.transact((tx) => run(`update ${table} set n = n + 1 where id = 1 ${end}`, tx));
  await Promise.all(Array.from({ length: 20 }, (_item, index) => add(index % 2 ? "returning n" : "")));
  expect([await total(), given()]).toEqual([20, []]);
});

test.each([
  "create schema $; create table $.events (n int)",
  "create temporary table work as select 1 as n; update work set n = 2; drop table work",
  "drop table if exists temp.work",
])("%j in two transactions at once gets no warning", async (text) => {
  const { db, given } = await setUp();
  await db.transact(async (tx) => {
    await run(text.replaceAll("$", "a"), tx);
    await db.transact((other) => run(text.replaceAll("$", "b"), other));
  });
  expect(given()).toEqual([]);
});
