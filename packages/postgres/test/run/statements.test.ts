import { startProxy } from "@exactsql/conformance";
import { dbFunction, Operation, procedure, row, sql, template, tuple } from "@exactsql/core";
import { pg } from "@exactsql/postgres";
import { describe, expect, onTestFinished, test } from "vitest";
import { warnings } from "../../../../tooling/databases/test/outage.js";
import { failure, raw, testDatabase } from "../support/server.js";

const { url, db, open, run } = await testDatabase(`
  create table notes (id int4 primary key);
  create domain zip as text constraint five_digits check (value ~ '^\\d{5}$');
  create type pair as (low int4, high int4)`);

const echo = (value: number) => sql`select ${value}`.query(pg.int4).exactlyOne();
const prepared = sql`select count(*) from pg_prepared_statements`.query(pg.int8.asNumber()).exactlyOne();

// A second pool stands for another process: the first cannot see its DDL coming.
describe("prepared statements", () => {
  test("stay within their bound, and can be switched off", async () => {
    for (const statementCacheSize of [0, 5]) {
      const session = await open({ statementCacheSize });
      const all = Array.from({ length: 30 }, (_, index) =>
        raw(`select ${index}`).query(pg.int4).exactlyOne(),
      );
      for (const round of [1, 2]) expect((await Operation.all(all).run(session))[round]).toBe(round);
      await prepared.run(session);
      expect(await prepared.run(session)).toBe(statementCacheSize);
    }
  });

  test("are kept apart by their parameter types", async () => {
    const typeOf = (value: number | bigint) => sql`select pg_typeof(${value})`.query(pg.regtype).exactlyOne();
    const types = await Operation.all([1, 1.5, 1n, 2, 2.5].map(typeOf)).run(await open());
    expect(types).toEqual(["integer", "double precision", "bigint", "integer", "double precision"]);
  });

  test.each(["run", "transact"] as const)(
    "recover from ADD COLUMN under %s, also in a batch",
    async (mode) => {
      const session = await open();
      await run("drop table if exists growing; create table growing as select 1 as id");
      const ids = sql`select * from growing`.query(row({ id: pg.int4 })).all();
      const batch = Operation.all([
        sql`insert into growing values (2) returning id`.query(pg.int4).all(),
        ids,
      ]);
      await batch[mode](session);
      await run("alter table growing add column a int4");
      expect(await batch[mode](session)).toEqual([[2], [{ id: 1 }, { id: 2 }, { id: 2 }]]);
      await run("alter table growing add column b int4");
      expect(await ids[mode](session)).toHaveLength(3);
    },
  );

  test("in mid-transaction, recover from our own DDL, and fail once for another's", async () => {
    const session = await open();
    await run("create table moving as select 1 as id");
    const ids = sql`select * from moving`.query(row({ id: pg.int4 })).all();
    const after = (text: string) =>
      session.transact((tx) =>
        raw(text)
          .execute()
          .run(tx)
          .then(() => ids.run(tx)),
      );
    await after("select");
    expect(await after("alter table moving add column a int4")).toEqual([{ id: 1 }]);
    await after("select");
    await run("alter table moving add column b int4");
    expect((await failure(after("select"))).message).toContain("Run the transaction again");
    expect(await after("select")).toEqual([{ id: 1 }]);
  });

  test("recover from ALTER TYPE, and from a type that was dropped and made again", async () => {
    const session = await open();
    const through = (codec: typeof pg.text, value: unknown) =>
      sql`select ${codec.param(value as string)}`.query(codec).exactlyOne().run(session);
    await run("create type mood as enum ('a'); create type box1 as (a int4)");
    const Mood = pg.enum("mood", ["a", "b"]) as never;
    await through(Mood, "a");
    await through(pg.composite("box1", row({ a: pg.int4 })) as never, { a: 1 });
    await run("alter type mood add value 'b'; alter type box1 add attribute b int4");
    expect(await through(Mood, "b")).toBe("b");
    expect(
      await through(pg.composite("box1", row({ a: pg.int4, b: pg.int4 })) as never, { a: 1, b: 2 }),
    ).toEqual({ a: 1, b: 2 });
    await run("drop type mood; create type mood as enum ('b', 'a')");
    expect(await through(Mood, "a")).toBe("a");
  });

  test("recover from being deallocated unseen", async () => {
    const session = await open();
    await run(
      "create function forget() returns void language plpgsql as $$ begin execute 'deallocate all'; end $$",
    );
    await echo(1).run(session);
    await run("select forget()", session);
    expect(await echo(2).run(session)).toBe(2);
  });
});

describe.skipIf(!url.includes("127.0.0.1"))("round trips", async () => {
  async function counter() {
    const proxy = await startProxy(url);
    onTestFinished(() => proxy.stop());
    const session = await open({}, proxy.url);
    return async (work: (db: typeof session) => Promise<unknown>) => {
      proxy.roundTrips = 0;
      await work(session);
      return proxy.roundTrips;
    };
  }

  test("a batch takes one, and one more for COMMIT", async () => {
    const count = await counter();
    const reads = Operation.all(
      Array.from({ length: 10 }, (_, index) => raw(`select ${index}`).query(pg.int4).all()),
    );
    const insert = template({ id: pg.int4 }, (p) => sql`insert into notes values (${p.id})`.update());
    expect(await count((session) => reads.run(session))).toBe(1);
    expect(await count((session) => reads.transact(session))).toBe(2);
    expect(await count((session) => insert.many([{ id: 1 }, { id: 2 }, { id: 3 }]).transact(session))).toBe(
      2,
    );
    expect(await count((session) => session.transact(() => {}))).toBe(0);
  });

  test("guards and local settings add none", async () => {
    const count = await counter();
    const Pair = pg.composite("pair", row({ low: pg.int4, high: pg.int4 }));
    const read = sql`select ${Pair.param({ low: 1, high: 2 })}, ${1.5}`.query(tuple(Pair, pg.float8)).all();
    const secured = Operation.all([
      sql`set local role pg_monitor`.execute(),
      sql`select set_config(${"app.user"}, ${"ann"}, true), set_config('search_path', 'public', true)`.execute(),
      read,
    ]);
    await count((session) => read.run(session).then(() => secured.transact(session)));
    for (const _run of [1, 2]) {
      expect(await count((session) => read.run(session))).toBe(1);
      expect(await count((session) => secured.transact(session))).toBe(2);
    }
  });
});

describe("batches and scripts", () => {
  test("a batch may make a type and then use it, and may hold VACUUM", async () => {
    const Late = pg.enum("late", ["x"]);
    const steps = Operation.all([
      sql`create type late as enum ('x')`.execute(),
      sql`select ${Late.param("x")}`.query(Late).exactlyOne(),
      sql`vacuum notes`.execute(),
      echo(1),
    ]);
    expect(await steps.run(db)).toEqual([undefined, "x", undefined, 1]);
  });

  test("a failure is not hidden by an earlier result of a type that is yet to be looked up", async () => {
    const fresh = sql`select row(1, 2)::pair`.query(pg.composite("pair", tuple(pg.int4, pg.int4))).all();
    const error = await failure(fresh.combine(sql`select 1 / 0`.execute()).transact(await open()));
    expect(error).toMatchObject({ sqlState: "22012", sql: "select 1 / 0" });
  });

  test("a script cannot end a transaction, or leave one open, in silence", async () => {
    const session = await open();
    for (const script of ["select 1; commit", "select 1; commit; begin", "select 1; rollback; begin"]) {
      expect((await failure(raw(script).execute().transact(session))).message).toContain(
        "cannot begin or end",
      );
    }
    expect((await failure(run("select 1; begin; insert into notes values (99)", session))).message).toContain(
      "left a transaction open",
    );
    expect(await sql`select id from notes where id = 99`.query(pg.int4).all().run(session)).toEqual([]);
  });

  test("65,535 parameters work, and one more is refused", async () => {
    const sum = (count: number) =>
      sql`select cardinality(array[${sql.join(Array.from({ length: count }, () => pg.int4.param(1)))}])`
        .query(pg.int4)
        .exactlyOne()
        .run(db);
    expect(await sum(65_535)).toBe(65_535);
    expect((await failure(sum(65_536))).message).toContain("at most 65535");
  });
});

describe("errors", () => {
  test("a domain's failed CHECK names the domain and the constraint", async () => {
    const error = await failure(
      sql`select ${pg.text.asDomain("zip").array().param(["x"])}`.execute().run(db),
    );
    expect(error).toMatchObject({
      kind: "check_violation",
      constraint: "five_digits",
      vendor: { dataType: "zip", schema: "public" },
    });
    expect(error.reason).toBe('value for domain zip violates check constraint "five_digits"');
  });

  test("all the server's fields are kept, and its DETAIL stays out of the message", async () => {
    const error = await failure(
      run(
        "do $$ begin raise 'no' using detail = 'secret', hint = 'Try less.', errcode = '23505', column = 'c', table = 't'; end $$",
      ),
    );
    expect(error).toMatchObject({
      kind: "unique_violation",
      reason: "no\nTry less.",
      table: "t",
      column: "c",
    });
    expect(error.vendor).toMatchObject({
      severity: "ERROR",
      detail: "secret",
      where: expect.any(String),
      routine: "exec_stmt_raise",
    });
  });

  test("the position counts UTF-16 units", async () => {
    const text = "select '😀😀', nope";
    expect((await failure(run(text))).position).toBe(text.indexOf("nope"));
  });

  test("the server's own statement_timeout is a timeout", async () => {
    const session = await open({}, `${url}?statement_timeout=200`);
    expect((await failure(run("select pg_sleep(5)", session))).kind).toBe("timeout");
  });
});

describe("routines", async () => {
  const Pair = pg.composite("pair", row({ low: pg.int4, high: pg.int4 }));
  await run(`
    create schema "App";
    create function "App".twice(n int4) returns text language sql return 'int4';
    create function "App".twice(n pair) returns text language sql return 'pair';
    create function spread(n int4) returns setof pair language sql as 'select i, i + 1 from generate_series(1, n) i';
    create function nothing() returns void language sql as '';
    create procedure widen(by int4, inout span pair, out code zip) language plpgsql
      as $$ begin span.high := span.high + by; code := '12345'; end $$;
    create procedure report(out total int4, inout ids refcursor) language plpgsql
      as $$ begin total := 2; open ids for select generate_series(1, 2); end $$`);

  test("overloads are chosen by their codecs", async () => {
    const twice = dbFunction('"App".twice', pg.text);
    expect(await twice.input("n", pg.int4).call({ n: 1 }).run(db)).toBe("int4");
    expect(
      await twice
        .input("n", Pair)
        .call({ n: { low: 1, high: 2 } })
        .run(db),
    ).toBe("pair");
  });

  test("a set of composites reads as values or as rows", async () => {
    for (const result of [Pair, row({ high: pg.int4, low: pg.int4 })]) {
      const spread = dbFunction("spread", result).input("n", pg.int4).returnsSet();
      expect(await spread.call({ n: 2 }).run(db)).toEqual([
        { low: 1, high: 2 },
        { low: 2, high: 3 },
      ]);
    }
    expect(await dbFunction("nothing", pg.void).call().run(db)).toBeUndefined();
  });

  test("a procedure takes any codec in any mode", async () => {
    const widen = procedure("widen").input("by", pg.int4).inout("span", Pair);
    const result = await widen
      .out("code", pg.text.asDomain("zip"))
      .call({ by: 5, span: { low: 1, high: 2 } })
      .run(db);
    expect(result).toEqual({ span: { low: 1, high: 7 }, code: "12345" });
  });

  test.each(["run", "transact"] as const)("a refcursor is a result set under %s", async (mode) => {
    const report = procedure("report").out("total", pg.int4).resultSet("ids", pg.int4);
    expect(await report.call()[mode](db)).toEqual({ total: 2, ids: [1, 2] });
  });

  test("a result set is its own cursor, whatever other INOUT parameters there are", async () => {
    await sql`create procedure grown(inout id int4, inout ids refcursor, inout rest refcursor default null)
      language plpgsql as 'begin open ids for select 1; open rest for select 99; end'`
      .execute()
      .run(db);
    const input = procedure("grown").input("id", pg.int4).resultSet("found", pg.int4);
    const inout = procedure("grown").inout("id", pg.int4).resultSet("found", pg.int4);
    expect(await input.call({ id: 7 }).run(db)).toEqual({ found: [1] });
    expect(await inout.call({ id: 7 }).run(db)).toEqual({ id: 7, found: [1] });
  });

  test("a cursor that cannot come back is an error, and one that was not opened has no rows", async () => {
    await run(`create procedure keeps(out total int4, ids refcursor) language plpgsql as 'begin total := 3; end';
      create procedure idle(inout ids refcursor) language plpgsql as 'begin end'`);
    const keeps = procedure("keeps").out("total", pg.int4).resultSet("ids", pg.int4);
    await expect(keeps.call().run(db)).rejects.toThrow("OUT or INOUT, not IN");
    expect(await procedure("idle").resultSet("ids", pg.int4).call().run(db)).toEqual({ ids: [] });
  });

  test("result sets that have the server's names in another order cause a warning", async () => {
    const given = warnings();
    await run(`create procedure sets(inout paid refcursor, inout unpaid refcursor) language plpgsql as
      $$ begin open paid for select 1; open unpaid for select 2; end $$`);
    const call = (one: string, two: string) =>
      procedure("sets").resultSet(one, pg.int4).resultSet(two, pg.int4).call().run(db);
    expect(await call("paid", "unpaid")).toEqual({ paid: [1], unpaid: [2] });
    expect(given).toEqual([]);
    await call("unpaid", "paid");
    expect(given).toEqual([expect.stringContaining("are (paid, unpaid)")]);
  });

  test("outputs that have the server's names in another order cause a warning", async () => {
    const given = warnings();
    await run("create procedure ends(out hi int4, out lo int4) language sql as 'select 9, 1'");
    const call = (one: string, two: string) =>
      procedure("ends").out(one, pg.int4).out(two, pg.int4).call().run(db);
    expect([await call("hi", "lo"), await call("max", "min")]).toEqual([
      { hi: 9, lo: 1 },
      { max: 9, min: 1 },
    ]);
    expect(given).toEqual([]);
    await call("lo", "hi");
    expect(given).toEqual([expect.stringContaining("are (hi, lo)")]);
  });
});
