import { bulkInsert, type Database, Operation, procedure, row, sql } from "@exactsql/core";
import { pg } from "@exactsql/postgres";
import { afterAll, describe, expect, test } from "vitest";
import { failure, raw, testDatabase } from "../support/server.js";

// `db` stands for another process: a pool from `open` cannot see its DDL coming.
const { db, open, run } = await testDatabase();

type Way = <T>(operation: Operation<T>, on: Database<"postgres">) => Promise<T>;
const first = sql`select 1`.execute();
const second = <T>(both: readonly [unknown, T]) => both[1];
const WAYS: Record<string, Way> = {
  alone: (operation, on) => operation.run(on),
  "first in a transaction": (operation, on) => operation.transact(on),
  "late in a batch": (operation, on) => first.combine(operation).run(on).then(second),
  "late in a transaction": (operation, on) => first.flatMap(() => operation).transact(on),
  "behind a SET": (operation, on) =>
    sql`set local lock_timeout = '1min'`.execute().combine(operation).transact(on).then(second),
};
const ways = Object.entries(WAYS);
const texts = (text: string, on = db) => raw(text).query(pg.text).all().run(on);
const preparedTexts =
  "select statement from pg_prepared_statements where statement like '%marked%' and statement not like '%pg_prep%'";

describe("prepared statements", () => {
  test.each(ways)("a bare string follows its column to a new type, %s", async (_name, way) => {
    const session = await open();
    await run("drop table if exists t; create table t (at timestamp, code int4, amount float4, big int4)");
    const put = (...values: string[]) =>
      way(sql`insert into t values (${sql.join(values.map((v) => sql`${v}`))})`.update(), session);
    for (const _run of [1, 2]) await put("2024-01-01", "1", "1", "1");
    await run(
      "truncate t; alter table t alter at type timestamptz, alter code type text, alter amount type numeric, alter big type int8",
    );
    await put("2024-06-01T12:00:00+05:00", "007", "1234567.89", "3000000000");
    expect(await texts("select (at at time zone 'UTC', code, amount, big)::text from t")).toEqual([
      '("2024-06-01 07:00:00",007,1234567.89,3000000000)',
    ]);
  });

  test("those with typed parameters are kept, unless they are marked as unprepared", async () => {
    const session = await open();
    await run("create type size as enum ('s')");
    const Size = pg.enum("size", ["s"]);
    await sql`select ${"bare"}::text as marked`.execute().run(session);
    await sql`select ${1} as marked`.execute().unprepared().run(session);
    await sql`select ${Size.param("s")} as marked`.execute().run(session);
    expect(await texts(preparedTexts, session)).toEqual(['select ($1::"size") as marked']);
  });

  test("they are bounded in bytes", async () => {
    const session = await open();
    for (let n = 0; n < 30; n++)
      await run(`select ${n} as marked -- ${"x".repeat(n === 29 ? 300_000 : 100_000)}`, session);
    const kept = await texts(preparedTexts, session);
    expect(kept.length).toBeGreaterThan(0);
    expect(kept.join("").length).toBeLessThan(1.2 * 2 ** 20);
    expect(kept.some((text) => text.startsWith("select 29"))).toBe(false);
  });

  test.each(["run", "transact"] as const)(
    "what comes before a stale one runs once, under %s",
    async (mode) => {
      const session = await open();
      await run(
        "drop table if exists t; drop sequence if exists calls; create table t as select 1 as id; create sequence calls",
      );
      const batch = sql`select * from nextval('calls')`
        .query(pg.int8)
        .exactlyOne()
        .combine(sql`select * from t`.query(row({ id: pg.int4 })).all());
      await batch[mode](session);
      await run("alter table t add column a int4");
      expect(await batch[mode](session)).toEqual([2n, [{ id: 1 }]]);
    },
  );

  test("one that an earlier statement of its batch outdates fails, and is not sent again", async () => {
    const session = await open();
    await run(`drop table if exists t; create table t (id int4); create sequence widenings;
      create function widen() returns void language plpgsql
        as $$ begin execute format('alter table t add c%s int4', nextval('widenings')); end $$`);
    const read = sql`select * from t`.query(row({ id: pg.int4 })).all();
    await read.run(session);
    const batch = sql`select * from widen()`.execute().combine(read);
    expect((await failure(batch.run(session))).kind).toBe("serialization_failure");
    expect(await texts("select last_value::text from widenings")).toEqual(["1"]);
    for (const _run of [1, 2, 3]) await batch.run(session);
  });

  test("one may read a table that an earlier statement of its batch makes", async () => {
    const session = await open();
    await run(`create function stage() returns void language plpgsql
      as $$ begin create temp table staged on commit drop as select 7 as n; end $$`);
    const batch = sql`select * from stage()`
      .execute()
      .combine(sql`select n from staged`.query(pg.int4).all());
    for (const [, way] of [...ways, ...ways]) expect(second(await way(batch, session))).toEqual([7]);
  });

  test.each(["run", "transact"] as const)(
    "none takes its locks ahead of a lock's call, under %s",
    async (mode) => {
      const session = await open();
      await run("drop table if exists t; create table t (id int4)");
      const batch = sql`select pg_advisory_xact_lock(1)`
        .execute()
        .combine(sql`select id from t`.query(pg.int4).all());
      await batch[mode](session);
      let waiting: Promise<unknown> | undefined;
      await db.transact(async (tx) => {
        await sql`select pg_advisory_xact_lock(1)`.execute().run(tx);
        waiting = batch[mode](session);
        const blocked =
          "select locktype from pg_locks join pg_database d on d.oid = database where not granted and datname = current_database()";
        await expect.poll(() => texts(blocked), { timeout: 30_000 }).toEqual(["advisory"]);
        await sql`lock table t nowait`.execute().run(tx);
      });
      expect(await waiting).toEqual([undefined, []]);
    },
  );

  test("our own CREATE outdates them, and retry covers another's", async () => {
    const session = await open();
    await run("create view v as select 1 as a");
    const late = first.flatMap(() => sql`select * from v`.query(row({ a: pg.int4 })).all());
    await late.transact(session);
    await run("create or replace view v as select 1 as a, 2 as b", session);
    expect(await late.transact(session)).toEqual([{ a: 1 }]);
    await run("create or replace view v as select 1 as a, 2 as b, 3 as c");
    expect(await late.transact(session, { retry: true })).toEqual([{ a: 1 }]);
    await run("create temp view v as select 5 as a", session);
    expect(await late.transact(session)).toEqual([{ a: 5 }]);
  });
});

describe("a composite whose fields another process swaps", () => {
  const Span = pg.composite("span", row({ lo: pg.int4, hi: pg.int4 }));
  const value = { lo: 1, hi: 9 };
  const create = () =>
    run(`drop type if exists span, holder cascade; drop table if exists spans; create type span as (lo int4, hi int4);
      create type holder as (spans span[]); create table spans (v span)`);
  const swap = () =>
    run(
      "alter type span rename attribute lo to x; alter type span rename attribute hi to lo; alter type span rename attribute x to hi",
    );
  const SWAPPED = /has the fields \(hi, lo\)/;

  test.each(ways)("is neither written nor read, %s", async (_name, way) => {
    const session = await open();
    await create();
    const Holder = pg.composite("holder", row({ spans: Span.array() }));
    const operations: Operation<unknown>[] = [
      sql`insert into spans values (${Span.param(value)})`.update(),
      sql`select v from spans`.query(Span).all(),
      sql`select v from spans where ${"bare"} = 'bare'`.query(Span).all(),
      sql`select ${Holder.param({ spans: [value] })}`.execute(),
      sql`select row(array[v])::holder from spans`.query(Holder).all(),
    ];
    for (const operation of [...operations, ...operations, ...operations]) await way(operation, session);
    await swap();
    for (const operation of operations) await expect(way(operation, session)).rejects.toThrow(SWAPPED);
    expect(await texts("select count(*)::text from spans")).toEqual(["3"]);
  });

  test("is noticed behind an older snapshot, by a procedure, and between batches or fetches", async () => {
    const session = await open();
    const put = sql`select ${Span.param(value)}`.execute();
    const call = procedure("take").input("v", Span).call({ v: value });
    const attempts = [
      () =>
        session.transact(
          (tx) =>
            put
              .run(tx)
              .then(swap)
              .then(() => put.run(tx)),
          { isolation: "repeatable read" },
        ),
      () =>
        run("create procedure take(v span) language sql as ''")
          .then(() => call.run(session))
          .then(swap)
          .then(() => call.run(session)),
      () =>
        bulkInsert("spans", row({ v: Span }), [{ v: value }, { v: value }], {
          batchSize: 1,
          onProgress: swap,
        }).run(session),
    ];
    for (const attempt of attempts) {
      await create();
      await expect(attempt()).rejects.toThrow(SWAPPED);
    }
    await create();
    const stream = async () => {
      const rows = sql`select row(1, n)::span from generate_series(1, 10) n`
        .query(Span)
        .stream({ fetchSize: 2 });
      for await (const { hi } of session.stream(rows)) if (hi === 1) await swap();
    };
    expect((await failure(stream())).kind).toBe("serialization_failure");
  });
});

describe("tenants by role", async () => {
  const [a, b, c] = ["a", "b", "c"].map((letter) => `exactsql_${process.pid}_${letter}`) as [
    string,
    string,
    string,
  ];
  for (const [tenant, fields] of [
    [a, "lo int4, hi int4"],
    [b, "lo int4, hi int4"],
    [c, "hi int4, lo int4"],
  ]) {
    await run(`create role ${tenant}; create schema authorization ${tenant}; set local role ${tenant};
      create type state as enum ('open'); create type bounds as (${fields}); create table orders (s state, b bounds)`);
  }
  await run(
    "create function enter(tenant text) returns void language sql as $$ select set_config('role', tenant, true) $$",
  );
  afterAll(() => run(`drop owned by ${a}, ${b}, ${c}; drop role ${a}, ${b}, ${c}`));
  const Order = row({
    s: pg.enum("state", ["open"]),
    b: pg.composite("bounds", row({ lo: pg.int4, hi: pg.int4 })),
  });
  const order = { s: "open", b: { lo: 1, hi: 9 } } as const;
  const put = sql`insert into orders values (${Order.values(order)}) returning *`.query(Order).exactlyOne();
  const bare = sql`insert into orders (s) values (${"open"})`.update();
  const setRole = (tenant: string) => raw(`set local role ${tenant}`).execute();
  const setConfig = (tenant: string) => sql`select set_config('role', ${tenant}, true)`.execute();
  const entrances: Record<string, <T>(tenant: string, work: Operation<T>) => Operation<T>> = {
    "SET LOCAL": (tenant, work) => setRole(tenant).flatMap(() => work),
    "SET LOCAL in the same batch": (tenant, work) => setRole(tenant).combine(work).map(second),
    "set_config in the same batch": (tenant, work) => setConfig(tenant).combine(work).map(second),
    "a function in the same batch": (tenant, work) =>
      sql`select enter(${tenant})`.execute().combine(work).map(second),
    "a function": (tenant, work) => sql`select enter(${tenant})`.execute().flatMap(() => work),
  };

  test.each(Object.entries(entrances))("each finds its own types, entered by %s", async (_name, as) => {
    const session = await open();
    for (const tenant of [a, b, a, a, b, b, a]) {
      expect(await as(tenant, put).transact(session)).toEqual(order);
      expect(await as(tenant, bare).transact(session)).toBe(1);
    }
    await expect(as(c, put).transact(session)).rejects.toThrow(/has the fields \(hi, lo\)/);
  });

  test("a local role in a batch holds for the rest of it under run", async () => {
    const session = await open();
    const who = sql`select current_user::text from (select count(*) from orders) o`
      .query(pg.text)
      .exactlyOne();
    await run("create type state as enum ('open')");
    const label = sql`insert into orders (s) values (${pg.enum("state", ["open"]).param("open")})`.update();
    for (const tenant of [a, b, a]) {
      expect(await Operation.all([setConfig(tenant), who, label]).run(session)).toEqual([
        undefined,
        tenant,
        1,
      ]);
    }
  });
});

test("pipelined calls keep their own outcomes through stale statements, lookups and settings", async () => {
  const session = await open({ pipeline: true });
  await run(`drop table if exists t; create table t as select 1 as id; create sequence sent;
    create type shade as enum ('dark'); create type dot as (x float8, s shade)`);
  const Dot = pg.composite("dot", row({ x: pg.float8, s: pg.enum("shade", ["dark"]) }));
  const dot = { x: 0.1 + 0.2, s: "dark" } as const;
  const read = sql`select *, nextval('sent') from t`.query(row({ id: pg.int4 })).all();
  const calls: [Operation<unknown>, unknown][] = [
    [read, [{ id: 1 }]],
    [sql`select set_config('extra_float_digits', '-5', false)`.query(pg.text).exactlyOne(), "-5"],
    [sql`select ${Dot.param(dot)} from nextval('sent')`.query(Dot).exactlyOne(), dot],
    [sql`select set_config('client_encoding', 'LATIN1', false)`.execute(), undefined],
    [sql`select length(${pg.text.param("é")})`.query(pg.int4).exactlyOne(), 1],
    [sql`select 1 / (nextval('sent') * 0)`.execute(), "22012"],
    [first.combine(read), [undefined, [{ id: 1 }]]],
  ];
  const burst = [...calls, ...calls, ...calls];
  for (const round of [1, 2, 3]) {
    const outcomes = await Promise.all(
      burst.map(([call]) => call.run(session).catch((error) => error.sqlState)),
    );
    expect(outcomes).toEqual(burst.map(([, outcome]) => outcome));
    expect(await texts("select last_value::text from sent")).toEqual([String(round * 12)]);
    await run(`alter table t add c${round} int4`);
  }
});

test("a large result in a batch, or of a new type, is decoded over many turns of the event loop", async () => {
  const session = await open();
  await run("create type tone as enum ('low')");
  let [inTurn, most] = [0, 0];
  const Counted = pg.int4.transform((n) => {
    if (inTurn++ === 0) setImmediate(() => (inTurn = 0));
    most = Math.max(most, inTurn);
    return n;
  }, Number);
  const Row = row({ n: Counted, tone: pg.enum("tone", ["low"]) });
  // More than the socket's buffers hold, however long this process is kept waiting.
  const big = sql`select n, 'low'::tone, repeat('x', 1000) from generate_series(1, 30000) n`.query(Row).all();
  for (const _run of [1, 2]) expect((await big.combine(first).run(session))[0]).toHaveLength(30_000);
  expect(most).toBeLessThan(15_000);
});

test("a composite is read by the fields that it had, though they are reordered right after its first result", async () => {
  const session = await open({ pipeline: true });
  await run("create type late as (b int4, a int4)");
  const Late = pg.composite("late", row({ a: pg.int4, b: pg.int4 }));
  const read = sql`select json_populate_record(null::late, '{"a":1,"b":2}')`.query(Late).exactlyOne();
  await run(
    `create function reorder() returns void language sql as 'alter type late drop attribute b, add attribute b int4'`,
  );
  const outcome = await failure(read.combine(sql`select reorder()`.execute()).run(session));
  expect(outcome.kind ?? outcome.message).toMatch(/serialization_failure|altered while/);
});

test("a statement that waits for a migration does not read the composite that it reorders", async () => {
  const session = await open();
  await run("create type awaited as (b int4, a int4); create table held as select 1 as a, 2 as b");
  const Awaited = pg.composite("awaited", row({ b: pg.int4, a: pg.int4 }));
  const read = sql`select json_populate_record(null::awaited, to_json(held)) from held`.query(Awaited).all();
  expect(await read.run(session)).toEqual([{ a: 1, b: 2 }]);
  const { outcome } = await db.transact(async (tx) => {
    await sql`lock held`.execute().run(tx);
    const outcome = failure(read.run(session));
    const waiting = "select mode from pg_locks where relation = 'held'::regclass and not granted";
    await expect.poll(() => texts(waiting)).toHaveLength(1);
    await sql`alter type awaited drop attribute b, add attribute b int4`.execute().run(tx);
    return { outcome };
  });
  expect((await outcome).kind).toBe("serialization_failure");
});

test.each(["Ids", '"ids"'])("nextval('%s') finds a new sequence earlier on the path", async (name) => {
  await run(
    "drop schema if exists near, far cascade; create schema near; create schema far; create sequence far.ids",
  );
  const session = await open({ searchPath: ["near", "far"] });
  const next = () => texts(`select nextval('${name}')::text`, session);
  expect([await next(), await next()]).toEqual([["1"], ["2"]]);
  await run("create sequence near.ids start 1000");
  expect(await next()).toEqual(["1000"]);
});

test("a statement follows a field that another process has replaced", async () => {
  const session = await open({ maxConnections: 1 });
  await run(`create type place as (zip text); create table homes (at place, price text);
    insert into homes values (row('a'), 'old');
    create function all_homes() returns setof homes language plpgsql as 'begin return query table homes; end'`);
  const move = (zip: string) => sql`update homes set at.zip = ${pg.text.param(zip)}`.update().run(session);
  const read = async () => [
    ...(await texts("select (at).zip from homes", session)),
    ...(await texts("select price from all_homes()", session)),
  ];
  await move("b");
  expect(await read()).toEqual(["b", "old"]);
  await run("alter type place drop attribute zip, add attribute zip text");
  await move("c");
  expect(await read()).toEqual(["c", "old"]);
  await run("alter table homes rename price to was; alter table homes add price text default 'new'");
  expect(await read()).toEqual(["c", "new"]);
});
