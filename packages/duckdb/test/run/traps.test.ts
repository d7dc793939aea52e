import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { bulkInsert, check, insertInto, row, sql, Temporal, template } from "@exactsql/core";
import { connect, duckdb } from "@exactsql/duckdb";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";

const db = await connect(":memory:", { maxConnections: 1 });
const folder = mkdtempSync(join(tmpdir(), "exactsql-"));
afterAll(() => db.close().then(() => rmSync(folder, { recursive: true })));

const one = (fragment, codec) => fragment.query(codec).exactlyOne().run(db);
const run = (text) => sql.unsafe(text).execute().run(db);
const failingLate =
  sql`select case when n = 600000 then error('boom') else n end from range(700000) t(n)`.query(duckdb.bigint);

describe("parameters", () => {
  test("keep their types, with no column to cast them", async () => {
    const list = duckdb.integer.opt().list();
    expect(await one(sql`select ${list.param([null, 1])}`, list)).toEqual([null, 1]);
    expect(await one(sql`select ${duckdb.uhugeint.param(2n ** 128n - 1n)}::varchar`, duckdb.varchar)).toBe(
      String(2n ** 128n - 1n),
    );
    expect(await one(sql`select typeof(${duckdb.date.opt().param(null)})`, duckdb.varchar)).toBe("DATE");
    expect(await one(sql`select typeof(${duckdb.json.param("1")})`, duckdb.varchar)).toBe("JSON");
  });

  test("may be bare", async () => {
    const values = [
      2n ** 200n,
      Temporal.Duration.from("P1M2DT3H"),
      new Date(0),
      Temporal.PlainDate.from("2024-03-05"),
      true,
      new Uint8Array([65]),
    ];
    const texts = await Promise.all(
      values.map((value) =>
        one(
          sql`select (${value} ${value instanceof Date ? sql`at time zone 'UTC'` : sql.empty})::varchar`,
          duckdb.varchar,
        ),
      ),
    );
    expect(texts).toEqual([
      String(2n ** 200n),
      "1 month 2 days 03:00:00",
      "1970-01-01 00:00:00",
      "2024-03-05",
      "true",
      "A",
    ]);
    expect(await one(sql`select date '2024-03-05' > ${"2024-03-04"}`, duckdb.boolean)).toBe(true);
  });

  test("inside quotes are a clear error", async () => {
    await expect(one(sql`select '${1}'`, duckdb.varchar)).rejects.toThrow("without quotes around it");
  });

  test("do not lose a struct's field to a cast by name", async () => {
    await run("create table places (address struct(street varchar, zip_code varchar)[])");
    const Place = row({
      address: duckdb.struct(row({ street: duckdb.varchar, zip: duckdb.varchar })).list(),
    });
    const place = { address: [{ street: "Main", zip: "1" }] };
    await expect(insertInto("places", Place)(place).run(db)).rejects.toThrow('field "zip" would be lost');
    await expect(bulkInsert("places", Place, [place]).run(db)).rejects.toThrow('field "zip" would be lost');
  });
});

describe("reading", () => {
  test("takes a narrower type, and refuses a wider one", async () => {
    expect(await one(sql`select 7::utinyint`, duckdb.bigint)).toBe(7n);
    expect(await one(sql`select 7::smallint`, duckdb.double)).toBe(7);
    expect(await one(sql`select 'a'::enum('a')`, duckdb.varchar)).toBe("a");
    expect(String(await one(sql`select timestamp_s '2024-03-05 01:02:03'`, duckdb.timestampNs))).toBe(
      "2024-03-05T01:02:03",
    );
    for (const [type, codec] of [
      ["uinteger", duckdb.integer],
      ["bigint", duckdb.double],
      ["double", duckdb.decimal],
      ["decimal(5,3)", duckdb.decimalOf(5, 2)],
    ]) {
      await expect(one(sql`select 1::${sql.unsafe(type)}`, codec)).rejects.toThrow("do not fit the codecs");
    }
  });

  test("long and short strings, with NULLs between, match the server's over many chunks", async () => {
    const query = sql`select n, case when n % 7 > 0 then repeat('é' || n, n % 9) end as text from range(5000) t(n) order by hash(n)`;
    const rows = await query
      .query(row({ n: duckdb.bigint.asNumber(), text: duckdb.varchar.opt() }))
      .all()
      .run(db);
    expect(rows.map(({ text }) => text)).toEqual(
      rows.map(({ n }) => (n % 7 > 0 ? `é${n}`.repeat(n % 9) : null)),
    );
  });

  test("a stream is lazy", async () => {
    const endless = sql`select * from range(1000000000000000)`.query(duckdb.bigint);
    for await (const n of db.stream(endless)) {
      expect(n).toBe(0n);
      break;
    }
    expect(await one(sql`select 1`, duckdb.integer)).toBe(1);
  });

  test("a map with keys that JSON can hold only as text", async () => {
    const map = duckdb.bigint.mapTo(duckdb.boolean);
    expect(await one(sql`select to_json(map {9007199254740993: true})`, duckdb.json.of(map))).toEqual(
      new Map([[9007199254740993n, true]]),
    );
  });
});

describe("transactions", () => {
  test("a failure in the unread part of a stream never passes for a commit", async () => {
    await run("create table unread (n integer)");
    for (const stopAt of [0n, 590_000n]) {
      const work = db.transact(async (tx) => {
        await sql`insert into unread values (${stopAt})`.update().run(tx);
        for await (const batch of tx.stream(failingLate).batches()) if (batch[0] >= stopAt) break;
      });
      const [{ status }] = await Promise.allSettled([work]);
      expect(await one(sql`select count(*) from unread where n = ${stopAt}`, duckdb.bigint)).toBe(
        status === "fulfilled" ? 1n : 0n,
      );
    }
  });

  test("scripts and PIVOT run, and a script cannot leave or end a transaction", async () => {
    await run(
      "create table sales (year integer, total integer); insert into sales values (2024, 1), (2025, 2);",
    );
    expect(await one(sql`pivot sales on year using max(total)`, row({ 2025: duckdb.integer }))).toEqual({
      2025: 2,
    });
    await expect(run("delete from sales where false; begin; delete from sales")).rejects.toThrow(
      "left a transaction open",
    );
    await expect(sql`delete from sales; commit`.execute().transact(db)).rejects.toThrow(
      "cannot begin or end",
    );
    expect(await one(sql`select count(*) from sales`, duckdb.bigint)).toBe(2n);
  });

  test("a load fills sequences and generated columns, and follows the search path", async () => {
    await run(`create schema app; create sequence app.ids; create table items (n integer); create table app.items (n integer);
      create table app.counted (id integer default nextval('app.ids'), n integer, twice as (n * 2))`);
    const Item = row({ n: duckdb.integer });
    await bulkInsert("app.counted", Item, [{ n: 5 }, { n: 6 }]).run(db);
    expect(await one(sql`select list([id, twice]) from app.counted`, duckdb.integer.list().list())).toEqual([
      [1, 10],
      [2, 12],
    ]);
    await run("use app");
    await bulkInsert("items", Item, [{ n: 1 }])
      .run(db)
      .finally(() => run("use main"));
    expect(await one(sql`select count(*) from app.items`, duckdb.bigint)).toBe(1n);
  });
});

describe("the checker", () => {
  const kinds = async (target) => (await check(db, target)).problems.map(({ kind }) => kind);

  test("sees through views, CTEs and ROLLUP, and raises no alarm where a filter may rule NULL out", async () => {
    await run(`create table nodes (id integer not null, parent integer);
      create view tree as select a.id, b.id as up from nodes a left join nodes b on b.id = a.parent`);
    const found = (text) => kinds(sql.unsafe(text).query(duckdb.integer).all());
    for (const text of [
      "select up from tree",
      "with t as (from tree) select up from t",
      "select id from nodes group by rollup (id)",
      "select a.id from nodes a full join nodes b on false",
    ]) {
      expect(await found(text), text).toEqual(["nullability"]);
    }
    for (const text of [
      "select id from tree",
      "select up from tree where up > 0",
      "select coalesce(up, 0) from tree",
      "select a.parent from nodes a join nodes b on b.id = a.parent",
    ]) {
      expect(await found(text), text).toEqual([]);
    }
  });

  test("finds columns behind a parameter that DuckDB cannot type", async () => {
    const query = (codec) =>
      template({ n: duckdb.bigint }, (p) =>
        sql`select id + ${p.n}, '$1' as x from nodes`.query(row({ x: codec })).all(),
      );
    expect(await kinds(query(duckdb.varchar))).toEqual(["unused_column"]);
    expect(await kinds(query(duckdb.integer))).toContain("column_type");
  });

  test("finds an enum's drift", async () => {
    await run("create type mood as enum ('low', 'high')");
    const query = (name, labels) =>
      sql`select ['low'::mood]`.query(duckdb.enum(name, labels).list().opt()).all();
    expect(await kinds(query("mood", ["low", "high"]))).toEqual([]);
    expect(await kinds(query("mood", ["low"]))).toEqual(["type_drift"]);
    expect(await kinds(query("humour", ["low", "high"]))).toEqual(["type_drift"]);
  });
});

describe("connecting", () => {
  test("says what is wrong with a source", async () => {
    await expect(connect(undefined)).rejects.toThrow("environment variable");
    await expect(connect("postgres://u:secret@localhost/db")).rejects.toThrow("not a postgres:// URL");
    await expect(connect(join(folder, "no/such/folder.db"))).rejects.toMatchObject({
      kind: "connection_failed",
    });
  });

  test("leaves an instance of the user's open", async () => {
    const instance = await DuckDBInstance.create();
    const own = await connect(instance);
    await sql`create table kept as select 1 as n`.execute().run(own);
    await own.close();
    expect((await (await instance.connect()).runAndReadAll("from kept")).getRows()).toEqual([[1]]);
  });

  const worker = fileURLToPath(new URL("../support/transfers.mjs", import.meta.url));

  test("a closed database lets the process exit", () => {
    expect(
      execFileSync(process.execPath, [worker, ` duckdb:${join(folder, "exits.db")}\n`, "3"], {
        timeout: 25_000,
        encoding: "utf8",
      }),
    ).toBe("1\n2\n3\n");
  });

  test("a killed process keeps every transfer that resolved, and no half of one", async () => {
    const path = join(folder, "bank.db");
    for (const target of [20, 45, 70]) {
      const child = spawn(process.execPath, [worker, path, "100000"], {
        stdio: ["ignore", "pipe", "inherit"],
      });
      let resolved = 0;
      child.stdout.on("data", (lines) => {
        resolved = Number(String(lines).trim().split("\n").at(-1));
        if (resolved >= target) child.kill("SIGKILL");
      });
      await once(child, "close");
      const reopened = await connect(path);
      const [total, paid, count, last] =
        await sql`select [sum(balance), max(balance), (select count(*) from ledger), (select max(id) from ledger)]::integer[] from accounts`
          .query(duckdb.integer.list())
          .exactlyOne()
          .run(reopened);
      await reopened.close();
      expect(resolved).toBeGreaterThanOrEqual(target);
      expect([total, paid, last]).toEqual([0, count, count]);
      expect([resolved, resolved + 1]).toContain(count);
    }
  });
});

test("update() on a script warns that it counts the last statement alone", async () => {
  const warned = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  expect(await sql`create table counted (n int); insert into counted values (1), (2)`.update().run(db)).toBe(
    2,
  );
  expect(warned).not.toHaveBeenCalled();
  const merge = sql`merge into counted using (select 1) on true when matched then update set n = n + 1`;
  expect(await sql`${merge}; delete from counted where n = 2`.update().run(db)).toBe(1);
  expect(warned.mock.calls).toEqual([[expect.stringContaining("its last statement"), "ExactSqlWarning"]]);
  warned.mockRestore();
});

describe("a load of decimals without a size", () => {
  const { decimal } = duckdb;
  const THIRD = "0.3333333333333333";
  async function load(type, codec, values) {
    const warned = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    onTestFinished(() => warned.mockRestore());
    await run(`create or replace table loaded (v ${type})`);
    await bulkInsert(
      "loaded",
      row({ v: codec.opt() }),
      values.map((v) => ({ v })),
    ).run(db);
    const stored = await sql`select v::varchar from loaded`.query(duckdb.varchar.opt()).all().run(db);
    return { stored, warnings: warned.mock.calls.map(([message]) => message) };
  }

  test.each([
    ["double", decimal, ["1.86", "73.01", THIRD], ["1.86", "73.01", THIRD]],
    ["float", decimal, ["1.86", "73.01", THIRD], ["1.86", "73.01", "0.33333334"]],
    ["varchar", decimal, ["1.50", "-7", null, THIRD], ["1.50", "-7", null, THIRD]],
    ["integer", decimal, ["1.86", THIRD], ["2", "0"]],
    ["json", decimal, ["1.86", "2.5"], ["1.86", "2.5"]],
    ["union(n decimal(10, 2), s varchar)", decimal, ["1.5", "2.25", "10.5"], ["1.50", "2.25", "10.50"]],
    [
      "double[2]",
      decimal.array(2),
      [
        ["1.5", "1"],
        ["2.25", "1"],
      ],
      ["[1.5, 1.0]", "[2.25, 1.0]"],
    ],
    ["varchar[]", decimal.list(), [["0.5", "-0.1"]], ["[0.5, -0.1]"]],
    ["float[]", decimal.list(), [["0.5", "0.1234567"]], ["[0.5, 0.1234567]"]],
    ["varchar[]", decimal.opt().list(), [["1.5", null], [], ["10.5"]], ["[1.5, NULL]", "[]", "[10.5]"]],
  ])("keeps each value in %s", async (type, codec, values, stored) => {
    expect(await load(type, codec, values)).toEqual({ stored, warnings: [] });
  });

  test.each([
    ["double[]", decimal.list(), [["1.86"], [THIRD]]],
    ["varchar", decimal.list(), [["1.5"], ["2.25"]]],
    [
      "map(varchar, varchar)",
      duckdb.varchar.mapTo(decimal),
      [new Map([["a", "1.5"]]), new Map([["a", "2"]])],
    ],
    ["union(d double, s varchar)", decimal, ["1.86", THIRD]],
  ])("warns that the batch's scale shows in %s", async (type, codec, values) => {
    expect((await load(type, codec, values)).warnings).toEqual([expect.stringContaining("decimalOf")]);
  });
});

test("a decimal parameter below 1 keeps its zero in text and in JSON", async () => {
  const text = (expression) =>
    sql`select (${expression})::varchar`.query(duckdb.varchar).exactlyOne().run(db);
  const { decimal } = duckdb;
  expect(await text(sql`'$' || ${decimal.param("0.50")}`)).toBe("$0.50");
  expect(await text(sql`json_array(${decimal.param("-0.1234567890123456")})`)).toBe("[-0.1234567890123456]");
  const longest = `0.${"1".repeat(38)}`;
  expect(await sql`select ${decimal.param(longest)}`.query(decimal).exactlyOne().run(db)).toBe(longest);
});
