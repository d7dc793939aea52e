import { bulkInsert, insertInto, procedure, row, sql } from "@exactsql/core";
import { expect, test } from "vitest";
import { oracle } from "../../src/index.js";
import { sessionChanges } from "../../src/run/leftovers.js";
import { dump, failure, small, table, usePeer, useWarnings } from "../support/harness.js";

const on = usePeer();
const warnings = useWarnings();
const Item = row({ id: oracle.integer });
const read = sql`select x from t`.query(oracle.varchar2).all();
const reuses = (text: string) => on.peer.calls.filter((call) => call.sql === text).map((call) => call.reused);
const keptTexts = () =>
  [...on.peer.sessions.values()].flatMap((session) => [...session.cursors.values()].map(({ sql }) => sql));

test("single runs, batches and bulk loads of one text follow each other in any order", async () => {
  const insert = insertInto("t", Item);
  const rows = [{ id: 1n }, { id: 2n }];
  const ways = [
    { operation: insert({ id: 1n }), result: 1 },
    { operation: insert.many(rows), result: [1, 1] },
    { operation: bulkInsert("t", Item, rows), result: 2 },
  ];
  for (const first of ways) {
    for (const second of ways) {
      for (const { operation, result } of [first, second]) expect(await operation.run(on.db)).toEqual(result);
    }
  }
  expect(on.peer.logins).toBe(1);
});

test("a kept query follows a column that was changed elsewhere", async () => {
  const at = sql`select at from t`.query(oracle.date.asString()).all();
  on.peer.on(/^select at/, table({ AT: "DATE" }, [dump("119,192,11,30,16,18,1")]));
  for (let run = 0; run < 2; run++) expect(await at.run(on.db)).toEqual(["1992-11-30 15:17:00"]);
  on.peer.on(/^select at/, table({ AT: "TIMESTAMP" }, [dump("119,192,11,30,16,18,1,0,0,0,1")]));
  await expect(at.run(on.db)).rejects.toThrow("Use oracle.timestamp.");
  expect(reuses("select at from t")).toEqual([false, true, true]);
});

test("RETURNING follows a column that was changed elsewhere", async () => {
  const at = sql`delete from t returning at`.query(oracle.timestamp.asString()).all();
  on.peer.on(/^select at/, table({ AT: "DATE" }));
  await at.run(on.db);
  on.peer.on(/^select at/, table({ AT: "TIMESTAMP" }));
  await at.run(on.db);
  const deletes = on.peer.calls.filter((call) => call.sql.startsWith("delete"));
  expect(deletes.map((call) => call.binds[0]?.type)).toEqual(["DATE", "TIMESTAMP"]);
});

test("each run declares the types of its own parameters", async () => {
  for (const value of [7, "007", 7]) await sql`update t set a = ${value}`.update().run(on.db);
  expect(on.peer.calls.map((call) => call.binds[0]?.type)).toEqual(["NUMBER", "VARCHAR2", "NUMBER"]);
});

test.each(["alter session set nls_sort = binary_ci", "set role reader", "begin switch_tenant; end;"])(
  "no cursor is used again after %s",
  async (text) => {
    on.peer.on(/^begin switch/, { currentSchema: "TENANT" });
    await read.run(on.db);
    await sql.unsafe(text).execute().run(on.db);
    await read.run(on.db);
    await read.run(on.db);
    expect(reuses("select x from t")).toEqual([false, false, true]);
  },
);

test("a long or unprepared statement leaves no cursor on the server", async () => {
  await read.run(on.db);
  await read.unprepared().run(on.db);
  await sql
    .unsafe(`select ${"x, ".repeat(7000)} x from t`)
    .execute()
    .run(on.db);
  await sql`select 1 from dual`.execute().run(on.db);
  expect(reuses("select x from t")).toEqual([false, false]);
  expect(keptTexts()).toEqual(["select 1 from dual"]);
});

test.each([
  [19, 1000, false],
  [19, 1001, true],
  [23, 1001, false],
])("on Oracle %i a list of %i values is a subquery: %s", async (version, length, isSubquery) => {
  on.peer.version = version;
  await on.reconnect();
  const ids = Array.from({ length }, (_, index) => BigInt(index % 100));
  await sql`delete from t where a not in ${sql.list(oracle.integer, ids)} and b in (${1}, ${2})`
    .update()
    .run(on.db);
  const binds = ids.map((_, index) => `:${index + 1}`);
  const list = isSubquery
    ? binds.map((bind) => `select ${bind} from dual`).join(" union all ")
    : binds.join(", ");
  expect(on.peer.calls[0]).toMatchObject({
    sql: `delete from t where a not in (${list}) and b in (:${length + 1}, :${length + 2})`,
    rows: [[...ids, 1, 2].map((id) => small(Number(id)))],
  });
});

test("a long list of CHAR keeps its comparison, and the server's refusal gets a cure", async () => {
  on.peer.version = 19;
  await on.reconnect();
  on.peer.on(/in \(:1, :2/, failure(1795, "maximum number of expressions in a list is 1000"));
  const codes = sql.list(oracle.char, Array(1001).fill("a"));
  await expect(sql`delete from t where a in ${codes}`.update().run(on.db)).rejects.toThrow("Split the list");
});

test("a setting that is left on one of the pool's connections gets a warning", async () => {
  await on.reconnect({ maxConnections: 2 });
  await sql`alter session set current_schema = sys`.execute().run(on.db);
  expect(warnings).toEqual([expect.stringContaining("for just one connection")]);
});

test.each([
  ["delete from t; alter session set current_schema = hr time_zone = 'UTC'", ["CURRENT_SCHEMA", "TIME_ZONE"]],
  ["alter session enable parallel dml; alter session disable parallel dml", ["PARALLEL DML", "PARALLEL DML"]],
  ["begin execute immediate 'alter session set nls_sort = ''binary'''; end;", ["NLS_SORT"]],
  ["begin execute immediate q'[alter session set ]' || :1; end;", ["a setting"]],
  ["begin sys.dbms_session.set_nls('nls_sort', 'binary'); dbms_session.sleep(1); end;", ["NLS_SORT"]],
  ["call dbms_session.set_role('x')", ["the role"]],
  ["select sys.dbms_lock.request(7) from dual", ["a lock of DBMS_LOCK"]],
  ["begin n := dbms_lock.request(7); ok := true; end;", ["a lock of DBMS_LOCK"]],
  ["begin n := dbms_lock.request(7, release_on_commit => false); end;", ["a lock of DBMS_LOCK"]],
  ["begin n := dbms_lock.request(abs(7), release_on_commit => :1); end;", []],
  ["alter session close database link other", []],
  ["begin insert into log values ('alter session set a = 1'); end;", []],
  ["create procedure p as begin dbms_session.set_role('x'); end;", []],
])("%j leaves %j on its session", (text, names) => {
  expect(sessionChanges(text).map(({ name }) => name)).toEqual(names);
});

test.each([
  ["select s.currval from dual", "S.CURRVAL tells of the last statement"],
  ["insert into kid values (app.t.CURRVAL)", "T.CURRVAL tells of the last statement"],
  [
    "declare n number; begin insert into kid values (u.currval); end;",
    "U.CURRVAL tells of the last statement",
  ],
  ["insert into kid values (s.nextval, v.currval)", "V.CURRVAL tells of the last statement"],
  ["declare n number := w.currval; begin null; end;", "W.CURRVAL tells of the last statement"],
  ["insert into t values (s.nextval, s.currval)", undefined],
  [
    "begin n := dbms_lock.request(7); n := dbms_lock.release(7); exception when others then n := dbms_lock.release(7); end;",
    undefined,
  ],
  ["begin insert into t values (1); insert into kid values (s.currval); end;", undefined],
  ["insert into t values (1); insert into kid values (s.currval)", undefined],
  ["declare n number; begin n := dbms_lock.request(7); end;", "a lock of DBMS_LOCK for just one"],
  ["declare n number; begin n := dbms_lock.request(7); n := dbms_lock.release(7); end;", undefined],
  ["declare n number; begin n := dbms_lock.request(7, release_on_commit => true); end;", undefined],
  ["begin dbms_session.set_identifier('a'); work; dbms_session.clear_identifier; end;", undefined],
])("%j on the pool gets the warning %j", async (text, message) => {
  await sql.unsafe(text).execute().run(on.db);
  expect(warnings).toEqual(message ? [expect.stringContaining(message)] : []);
});

test("so does the call of a procedure that marks the session", async () => {
  await on.reconnect({ maxConnections: 2 });
  await procedure("dbms_session.set_identifier").input("id", oracle.varchar2).call({ id: "x" }).run(on.db);
  expect(warnings).toEqual([expect.stringContaining("IDENTIFIER for just one connection")]);
});

test("a setting that outlives its nested transaction gets a warning", async () => {
  const set = (name) => sql`alter session set ${sql.unsafe(name)} = binary`.execute();
  await on.db.transact(async (tx) => {
    await tx.transact((inner) => set("nls_comp").run(inner));
    const failing = tx.transact((inner) =>
      set("nls_sort")
        .combine(set("nls_sort"))
        .run(inner)
        .then(() => Promise.reject(new Error("No."))),
    );
    await expect(failing).rejects.toThrow("No.");
  });
  expect(warnings).toEqual([expect.stringContaining("keeps its change of NLS_SORT")]);
});

test("the count of a block gets a warning, since Oracle reports none", async () => {
  const block = sql`begin update t set a = ${1}; end;`;
  await block.execute().run(on.db);
  expect(warnings).toEqual([]);
  await block.update().run(on.db);
  expect(warnings).toEqual([expect.stringContaining("no row count for PL/SQL")]);
});

test("a result set that is dropped gets a warning", async () => {
  const result = (text) => ({ columns: [{ name: "A", type: "VARCHAR2" }], rows: [[text]] });
  on.peer.on(/two/i, { results: [result("first"), result("second")] });
  const one = procedure("two").resultSet("a", oracle.varchar2);
  await one.resultSet("b", oracle.varchar2).call().run(on.db);
  expect(warnings).toEqual([]);
  expect(await one.call().run(on.db)).toEqual({ a: ["first"] });
  expect(await sql`begin two(); end;`.query(oracle.varchar2).all().run(on.db)).toEqual(["first"]);
  expect(warnings).toEqual([
    expect.stringContaining("more result sets"),
    expect.stringContaining("2 result sets"),
  ]);
});
