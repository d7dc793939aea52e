import { DuckDBInstance } from "@duckdb/node-api";
import { bulkInsert, row, sql } from "@exactsql/core";
import { driverOf } from "@exactsql/core/driver";
import { connect, duckdb } from "@exactsql/duckdb";
import { expect, onTestFinished, test, vi } from "vitest";

async function open(options) {
  const db = await connect(":memory:", { maxConnections: 1, ...options });
  onTestFinished(() => db.close());
  return db;
}
const run = (on, text) => sql.unsafe(text).execute().run(on);
const read = (on, text) =>
  sql.unsafe(`select (${text})::varchar`).query(duckdb.varchar.opt()).exactlyOne().run(on);
const EVERYTHING = `(select list(s order by name) from duckdb_settings() s where name not like 'write_buffer%'), (select list(v order by name) from duckdb_variables() v)`;

test.each([
  "set threads = 1; set default_order = 'desc'; pragma memory_limit = '1GB'",
  "set timezone = 'Asia/Tokyo'; set integer_division = true; set session default_order = 'desc'",
  "reset timezone; reset memory_limit; reset search_path",
  "set global timezone = 'Asia/Tokyo'",
  "use main; set errors_as_json = false",
  "set variable added = 1; set variable kept = 'b'; reset variable \"It's\"",
])("%j ends with its transaction, and what was set before stays", async (change) => {
  const db = await open({ config: { threads: "3", memory_limit: "4GB", default_order: "asc" } });
  const globalZone = await read(db, "current_setting('timezone')");
  await run(
    db,
    `create schema app; use app; set timezone = 'Europe/Rome'; create temporary table kept as select 7 as n;
     set variable kept = {a: [0.1::float, null], b: '{}'::json}; set variable "It's" = 1`,
  );
  const before = await read(db, EVERYTHING);
  await db.transact((tx) => run(tx, change));
  await expect(db.transact((tx) => run(tx, `${change}; select error('late')`))).rejects.toThrow("late");
  expect(await read(db, EVERYTHING)).toBe(before);
  expect(await read(db, "from kept")).toBe("7");
  // A session costs the connection, and the next one shows the global values.
  await db.session((session) => run(session, "select 1"));
  expect(await read(db, "current_setting('timezone')")).toBe(globalZone);
});

test("a size that DuckDB shows cut short does not shrink each time it is put back", async () => {
  const db = await open();
  for (let tenth = 0; tenth < 10; tenth++) {
    await run(db, `set memory_limit = '1.${tenth}5GiB'`);
    await sql`set "Memory_Limit" = '1GB'`.execute().transact(db);
    expect(await read(db, "current_setting('memory_limit')")).toBe(`1.${tenth} GiB`);
  }
});

test("a global setting is put back when its connection is dropped", async () => {
  const instance = await DuckDBInstance.create(":memory:", { threads: "3" });
  const db = await connect(instance);
  const connection = await driverOf(db).connect(new AbortController().signal);
  await connection.begin({});
  await connection.execute({ text: "set threads = 1", parameters: [], expects: "nothing" });
  connection.destroy();
  await db.close();
  const reader = await (await instance.connect()).runAndReadAll("select current_setting('threads')");
  expect(reader.getRows()).toEqual([[3n]]);
});

test("a variable takes a parameter, and lasts for its transaction", async () => {
  const db = await open();
  const tenant = sql`set variable tenant = ${"a"}`.execute();
  expect(await db.transact((tx) => tenant.run(tx).then(() => read(tx, "getvariable('tenant')")))).toBe("a");
  expect(await read(db, "getvariable('tenant')")).toBeNull();
});

test("a pragma that shows in no setting costs the connection", async () => {
  const db = await open();
  await run(db, "set variable mark = 1");
  await db.transact((tx) => run(tx, "pragma disable_optimizer"));
  expect(await read(db, "getvariable('mark')")).toBeNull();
});

test("a global setting is put back after the last transaction that set it, unless it was set outside one", async () => {
  const db = await open({ maxConnections: 3, config: { threads: "3" } });
  const threads = (on) => read(on, "current_setting('threads')");
  await db.transact(async (tx) => {
    let finish = () => {};
    let other = Promise.resolve();
    await new Promise((started) => {
      other = db.transact(async (first) => {
        await run(first, "set threads = 1");
        await new Promise((resolve) => {
          finish = resolve;
          started();
        });
      });
    });
    await run(tx, "set threads = 1");
    finish();
    await other;
    expect(await threads(tx)).toBe("1");
  });
  expect(await threads(db)).toBe("3");
  await db.transact((tx) => run(tx, "set threads = 1").then(() => run(db, "set threads = 4")));
  expect(await threads(db)).toBe("4");
});

test("a global setting that DuckDB will not put back is reported", async () => {
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  await (await open()).transact((tx) => run(tx, "set enable_external_access = false"));
  expect(warning.mock.calls.map(([message]) => message)).toContainEqual(
    expect.stringContaining("enable_external_access"),
  );
});

test.each([
  "select 1; commit; begin",
  "/* a /* b */ c */ end",
  "explain analyze commit",
  "select 1; explain (analyze) abort",
])("%j cannot end a transaction", async (text) => {
  const db = await open();
  await run(db, "create table t (n integer)");
  const work = db.transact((tx) => run(tx, "insert into t values (1)").then(() => run(tx, text)));
  await expect(work).rejects.toThrow("cannot begin or end");
  expect(await read(db, "select count(*) from t")).toBe("0");
});

test("a load follows a change of schema between its batches", async () => {
  const db = await open();
  await run(db, "create table t (n integer); create schema app; create table app.t (n integer)");
  await db.transact((tx) => {
    async function* rows() {
      yield { n: 1 };
      await stored;
      await run(tx, "use app");
      yield { n: 2 };
    }
    let onProgress = () => {};
    const stored = new Promise((resolve) => {
      onProgress = resolve;
    });
    return bulkInsert("t", row({ n: duckdb.integer }), rows(), { batchSize: 1, onProgress }).run(tx);
  });
  expect(await read(db, "[(from main.t), (from app.t)]")).toBe("[1, 2]");
});

test.each([
  "explain analyze set threads = 1",
  "select 1; explain (analyze) set integer_division = true",
  "explain analyze set variable added = 1",
])("%j ends with its transaction", async (change) => {
  const db = await open({ config: { threads: "3" } });
  const before = await read(db, EVERYTHING);
  await db.transact(async (tx) => {
    await run(tx, change);
    expect(await read(tx, EVERYTHING)).not.toBe(before);
  });
  expect(await read(db, EVERYTHING)).toBe(before);
});

test("EXPLAIN ANALYZE in a script leaves no transaction open", async () => {
  const db = await open();
  await expect(run(db, "select 1; explain analyze begin; select 2")).rejects.toThrow(
    "left a transaction open",
  );
  expect(await db.transact((tx) => read(tx, "1"))).toBe("1");
});

test.each([
  ["a name", async () => ":memory:overlapping"],
  ["an instance", () => DuckDBInstance.create()],
])("a global setting ends with the transactions of two databases that share %s", async (_name, make) => {
  const source = await make();
  await using one = await connect(source);
  await using other = await connect(source);
  const threads = () => read(one, "current_setting('threads')");
  await run(one, "set threads = 2");
  let [later, end] = [Promise.resolve(), () => {}];
  await one.transact(async (tx) => {
    await run(tx, "set threads = 1");
    await new Promise((hasSet) => {
      later = other.transact(async (inner) => {
        await run(inner, "set threads = 3");
        await new Promise((resolve) => {
          end = resolve;
          hasSet(undefined);
        });
      });
    });
  });
  end();
  await later;
  expect(await threads()).toBe("2");
});

test("a leftover question mark beside a parameter gets a warning", async () => {
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  const db = await open();
  await sql`select '?', ${1}`.execute().run(db);
  expect(warning).not.toHaveBeenCalled();
  await sql`select ?, ${1}`.execute().run(db);
  expect(warning).toHaveBeenCalledWith(expect.stringContaining("a ? of its own"), "ExactSqlWarning");
});

test("update() counts the rows of CREATE TABLE … AS", async () => {
  await using own = await connect(":memory:");
  const counts = ["a as from range(5)", "b (n int)", "if not exists a as from range(3)"].map((rest) =>
    sql.unsafe(`create table ${rest}`).update(),
  );
  expect([await counts[0].run(own), await counts[1].run(own), await counts[2].run(own)]).toEqual([5, 0, 0]);
});

test("a write that DuckDB expands into several statements gives its own count and rows", async () => {
  await using own = await connect(":memory:");
  await sql`create table t as select range as id, range % 2 as k from range(3)`.execute().run(own);
  const pivot = sql`(pivot t on k using count(*))`;
  expect(await sql`drop table if exists c; create table c as from ${pivot}`.update().run(own)).toBe(3);
  const insert = sql`insert into c from ${pivot} order by id returning id`.query(duckdb.bigint).all();
  expect([await insert.run(own), await insert.transact(own)]).toEqual([
    [0n, 1n, 2n],
    [0n, 1n, 2n],
  ]);
  expect(await sql`delete from c`.update().run(own)).toBe(9);
});
