import { row, sql } from "@exactsql/core";
import { sqlite } from "@exactsql/sqlite";
import { expect, test } from "vitest";
import { all, int, newPath, one, open, run } from "../support/files.js";

test("foreign_key_check sees another connection's migration", async () => {
  const path = newPath();
  const db = await open(
    "create table a (id integer primary key); create table b (a integer)",
    { maxConnections: 1 },
    path,
  );
  await open(
    "pragma foreign_keys = off; drop table b; create table b (a integer references a); insert into b values (1); pragma foreign_keys = on",
    {},
    path,
  );
  const Violation = row({ table: sqlite.text, rowid: int, parent: sqlite.text, fkid: int });
  expect(await all("pragma foreign_key_check", Violation, db)).toMatchObject([{ table: "b" }]);
});

test("a checkpoint that a reader holds up waits, and fails after busyTimeout", async () => {
  const path = newPath();
  const db = await open("create table t (n integer)", { busyTimeout: 30 }, path);
  await db.transact(
    async (reader) => {
      await one("select count(*) from t", int, reader);
      await run("insert into t values (1)", db);
      await run("pragma wal_checkpoint(passive)", db);
      await expect(run("pragma wal_checkpoint(TRUNCATE)", db)).rejects.toMatchObject({ kind: "timeout" });
    },
    { readOnly: true },
  );
  await run("pragma wal_checkpoint(truncate)", db);
});

test("a statement follows a new table that hides an attached one", async () => {
  const db = await open("", {}, newPath());
  await db.session(async (session) => {
    await sql`attach ${newPath()} as old`.execute().run(session);
    await run("create table old.events (n integer)", session);
    await run("insert into events values (1)", session);
    await run("create table main.events (n integer)", session);
    await run("insert into events values (1)", session);
    expect(await all("select n from main.events", int, session)).toEqual([1]);
  });
});

test("a statement is prepared for the schema that another connection has made", async () => {
  const [path, old] = [newPath(), newPath()];
  await open("create table events (n integer)", {}, old);
  const onConnect = (own) => sql`attach ${old} as old`.execute().run(own);
  const db = await open("create table t (n integer)", { maxConnections: 1, onConnect }, path);
  const other = await open("create unique index one on t (n)", {}, path);
  await run("insert into t values (1) on conflict (n) do nothing", db);
  await run("create table events (n integer)", other);
  await db.transact((tx) => run("insert into events values (1)", tx));
  expect(await all("select n from events", int, other)).toEqual([1]);
});

test("so is one in a script's own transaction, and one on an attached table", async () => {
  const [path, old] = [newPath(), newPath()];
  const archive = await open("create table kept (n integer)", {}, old);
  const onConnect = (own) => sql`attach ${old} as old`.execute().run(own);
  const db = await open(
    "create table t (n integer); select * from kept",
    { maxConnections: 1, onConnect },
    path,
  );
  await open("create unique index one on t (n)", {}, path);
  await run("select 1; begin; insert into t values (1) on conflict (n) do nothing; commit", db);
  await run("create unique index one on kept (n)", archive);
  await run("insert into kept values (2) on conflict (n) do nothing", db);
  await run("alter table kept add m integer", archive);
  await db.transact((tx) => run("insert into kept values (3, 3)", tx));
  expect(await all("select n from t union all select n from kept", int, db)).toEqual([1, 2, 3]);

  await archive.transact(async (tx) => {
    await run("insert into kept values (4, 4)", tx);
    await run("pragma main.table_info(t)", db);
  });
});

test("a pragma that reports on the schema waits for a writer's lock", async () => {
  const db = await open("create table t (n integer)", { busyTimeout: 20 });
  await db.transact(async (tx) => {
    await run("insert into t values (1)", tx);
    await expect(run("pragma foreign_key_list(t)", db)).rejects.toMatchObject({ kind: "timeout" });
  });
});

test("a transaction and a pragma's function follow a migration of an attached file", async () => {
  const [first, second] = [newPath(), newPath()];
  const a = await open("create table other (n integer)", {}, first);
  const b = await open("create table t (n integer); insert into t values (1)", {}, second);
  const onConnect = (own) =>
    sql`attach ${first} as a`.execute().combine(sql`attach ${second} as b`.execute()).run(own);
  const db = await open("select * from t", { maxConnections: 1, onConnect }, newPath());
  await run("create table t (n integer)", a);
  await db.transact((tx) => run("delete from t", tx));
  expect(await all("select n from t", int, b)).toEqual([1]);
  await run("create index one on t (n)", b);
  expect(await all("select count(*) from pragma_index_list('t', 'b')", int, db)).toEqual([1]);
});

test("an attached file is synced as the main one is, and is part of a read-only snapshot", async () => {
  const old = newPath();
  const archive = await open("create table kept (n integer)", {}, old);
  const onConnect = (own) => sql`attach ${old} as old`.execute().run(own);
  const db = await open("create table t (n integer)", { onConnect }, newPath());
  expect(await all("pragma old.synchronous", int, db)).toEqual([2]);
  const read = async (tx) => {
    await all("select n from t", int, tx);
    await run("insert into kept values (1)", archive);
    return all("select n from kept", int, tx);
  };
  expect(await db.transact(read, { readOnly: true })).toEqual([]);
});

test("readOnly covers attached files", async () => {
  const [path, old] = [newPath(), newPath()];
  await open("create table t (n integer)", {}, path);
  const archive = await open("create table kept (n integer); insert into kept values (1)", {}, old);
  const onConnect = (own) => sql`attach ${old} as old`.execute().run(own);
  const db = await open("select * from kept", { readOnly: true, onConnect }, path);
  await expect(run("delete from kept", db)).rejects.toMatchObject({ kind: "read_only" });
  expect(await all("select n from kept", int, archive)).toEqual([1]);
});
