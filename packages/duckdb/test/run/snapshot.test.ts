import { sql } from "@exactsql/core";
import { connect, duckdb } from "@exactsql/duckdb";
import { expect, test } from "vitest";

const run = (text, on) => sql.unsafe(text).execute().run(on);
const query = (text) => sql.unsafe(text).query(duckdb.integer);
const sorted = query("select n from t order by n");

test.each([
  ["a query", (db) => sorted.all().run(db)],
  ["a query with a ? in it", (db) => query("select n from t where '?' <> '' order by n").all().run(db)],
  [
    "a variable",
    (db) =>
      db.session(async (own) => {
        await run("set variable v = (select list(n) as start from (from t order by n))", own);
        return query("select unnest(getvariable('v'))").all().run(own);
      }),
  ],
  ["a stream", (db) => db.stream(sorted).toArray()],
  ["a script", (db) => query("select 1; select n from t order by n").all().run(db)],
  [
    "a delete",
    (db) =>
      query("delete from t where n < 100 returning n")
        .all()
        .run(db)
        .then((gone) => gone.map((n) => (n < 100 ? n : -n))),
  ],
  [
    "a table made from a query",
    (db) =>
      run("create or replace table u as from t order by n", db).then(() => query("from u").all().run(db)),
  ],
])("%s beside a commit of a much greater value gives only stored values", async (_name, read) => {
  await using db = await connect(":memory:");
  await Promise.all([run("select 1", db), run("select 2", db)]);
  for (let round = 0; round < 30; round++) {
    await run("create or replace table t (n int); insert into t values (1), (2)", db);
    const [, values] = await Promise.all([
      sql`insert into t values (${100_000})`.execute().run(db),
      read(db),
    ]);
    expect([1, 2, 100_000]).toEqual(expect.arrayContaining(values));
  }
});

test("EXECUTE beside a commit of a greater value deletes only what its filter finds", async () => {
  await using db = await connect(":memory:");
  await db.session(async (own) => {
    for (let round = 0; round < 30; round++) {
      await run("create or replace table t (n int); insert into t values (1), (2)", db);
      await run("prepare purge as delete from t where n < $1; select 1", own);
      await Promise.all([
        sql`insert into t values (${500})`.execute().run(db),
        run("execute purge(100)", own),
      ]);
      expect(await sorted.all().run(db)).toEqual([500]);
    }
  });
});

test("no statement leaves its own transaction open", async () => {
  await using db = await connect(":memory:", { maxConnections: 1 });
  await run("create table t (n int primary key)", db);
  const endless = query("select range::int from range(2000000000)");
  const attempts = [
    () => run("insert into t values (1), (1)", db),
    () => run("select nothing", db),
    () => run("select error('multiple statements')", db),
    () => run("select 1; begin; insert into t values (5)", db),
    () => query("select count(*)::int from range(1e15::bigint)").all().timeout(20).run(db),
    () => db.stream(query("select if(range < 900000, 1, error('late')) from range(1000000)")).toArray(),
    () => db.stream(sql`select 'a'`.query(duckdb.integer)).toArray(),
    () => db.stream(query("select get_type(1)")).toArray(),
    async () => {
      for await (const _row of db.stream(endless)) throw new Error("Enough.");
    },
  ];
  for (const attempt of attempts) {
    await expect(attempt()).rejects.toThrow();
    // BEGIN would fail inside another transaction.
    await db.transact((tx) => run("select 1", tx));
  }
  expect(await db.stream(query("insert into t values (7) returning n")).toArray()).toEqual([7]);
  await run("select 1; begin; insert into t values (8); commit; checkpoint; insert into t values (9)", db);
  await run("from force_checkpoint()", db);
  expect(await db.stream(query("select 1; begin; commit; from t order by n")).toArray()).toEqual([7, 8, 9]);
});
