import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "@exactsql/core";
import { expect, test } from "vitest";
import { connect } from "../../src/index.js";
import { effectsOf } from "../../src/run/sql-text.js";
import { scripted } from "../support/scripted.js";
import { warningsOf } from "../support/warnings.js";

const wire = scripted();

test.each([
  ["set dateformat dmy", "DATEFORMAT"],
  ["exec sp_set_session_context 'tenant', 1", "tenant"],
  ["set transaction isolation level read uncommitted; select id from t", "TRANSACTION"],
  ["set rowcount 1; select id from t", "ROWCOUNT"],
  ["use other; select id from t", "USE"],
  ["set deadlock_priority low; select id from t", "DEADLOCK_PRIORITY"],
  ["set ansi_nulls, ansi_padding off; delete from t", "ANSI_NULLS"],
  ["exec sp_getapplock 'a', 'Exclusive', 'Session'", "an application lock"],
  ["exec sp_getapplock 'a', 'Shared', 'Session'; delete t; exec sp_releaseapplock 'a', 'Session'", undefined],
  ["set nocount on; delete from t", undefined],
  ["alter database [my shop] set read_committed_snapshot on", undefined],
  ["alter database current set allow_snapshot_isolation on set datefirst 1", "DATEFIRST"],
  ["alter database scoped configuration set legacy_cardinality_estimation = on", undefined],
  ["set ansi_nulls, quoted_identifier on; create table t (a int)", undefined],
  ["set identity_insert t on; insert t (id) values (1); set identity_insert t off", undefined],
])("what %j leaves on one of the pool's connections gets a warning", async (text, name) => {
  await using db = await connect(wire.peer.url);
  expect(await warningsOf(() => sql.unsafe(text).execute().run(db))).toEqual(
    name ? [expect.stringContaining(`${name} for just one connection`)] : [],
  );
});

test.each([
  ["select @@identity", "@@identity"],
  ["insert kid values (@@IDENTITY)", "@@identity"],
  ["insert kid select scope_identity(), 1", "scope_identity()"],
  ["declare @id int; update kid set parent = @@identity", "@@identity"],
  ["delete t; select @@identity", "@@identity"],
  ["exec p; insert kid values (scope_identity())", "scope_identity()"],
  ["select @@rowcount", "@@rowcount"],
  ["if rowcount_big() = 0 insert t values (1)", "rowcount_big()"],
  ["insert t values (1) select scope_identity()", undefined],
  ["insert t select 1 select @@identity", undefined],
  ["insert t default values insert kid values (@@identity)", undefined],
  ["declare @id int insert t values (1) set @id = scope_identity()", undefined],
  ["update t set v = 1 if @@rowcount = 0 insert t values (1)", undefined],
  ["select 1 from t select @@rowcount", undefined],
  ["exec p select @@identity", undefined],
  ["create trigger g on t after insert as if @@rowcount = 0 return", undefined],
])("%j reads of an earlier text: %s", (text, name) => {
  expect(effectsOf(text).trace).toBe(name);
});

test("a write that reads another caller's key gets a warning", async () => {
  await using db = await connect(wire.peer.url);
  expect(await warningsOf(() => sql`insert kid values (@@identity)`.execute().run(db))).toEqual([
    expect.stringContaining("@@identity tells of the last statement"),
  ]);
});

test.each([
  [sql`insert t values (1)`, sql`select scope_identity()`, 0],
  [sql`insert t values (${1})`, sql`select @@identity`, 0],
  [sql`delete t`, sql`insert t values (${1}); select scope_identity()`, 0],
  [sql`insert t values (${1})`, sql`select scope_identity()`, 1],
  [sql`exec add_one`, sql`select scope_identity()`, 1],
  [sql`insert t values (1)`, sql`insert kid values (scope_identity(), ${1})`, 1],
])("scope_identity() gets a warning where its INSERT had another scope: %#", async (first, second, count) => {
  await using db = await connect(wire.peer.url);
  const both = first.execute().flatMap(() => second.execute());
  expect(await warningsOf(() => both.transact(db))).toEqual(
    Array(count).fill(expect.stringContaining("a scope of its own")),
  );
  // The same warning is given once a second.
  await sleep(count * 1100);
});
