import { bulkInsert, Operation, row, sql, Temporal, tuple } from "@exactsql/core";
import { pg } from "@exactsql/postgres";
import fc from "fast-check";
import driver from "pg";
import { describe, expect, test } from "vitest";
import { warnings } from "../../../../tooling/databases/test/outage.js";
import { failure, raw, testDatabase } from "../support/server.js";

const { url, db, open, run } = await testDatabase(`
  create table sample as select '2024-03-05 12:00:03.123456Z'::timestamptz as at, '2024-03-05'::date as day,
    '1 year -3 days 04:05:06.7'::interval as span, '\\x005c41ff'::bytea as bytes, 0.1::float8 + 0.2::float8 as ratio,
    daterange('2024-03-05', '2024-04-01') as stay, array['é', null] as names`);

const Sample = row({
  at: pg.timestamptz,
  day: pg.date,
  span: pg.interval,
  bytes: pg.bytea,
  ratio: pg.float8,
  stay: pg.daterange,
  names: pg.text.opt().array(),
});
const day = Temporal.PlainDate.from("2024-03-05");
const sample = {
  at: Temporal.Instant.from("2024-03-05T12:00:03.123456Z"),
  day,
  span: { months: 12, days: -3, microseconds: 14_706_700_000n },
  bytes: Uint8Array.of(0, 92, 65, 255),
  ratio: 0.1 + 0.2,
  stay: pg.daterange.of(day, Temporal.PlainDate.from("2024-04-01")),
  names: ["é", null],
};
const asText = (value: unknown) =>
  JSON.stringify(value, (_key, part) => (typeof part === "bigint" ? `${part}n` : part));

const reads = Operation.all([
  sql`select * from sample`.query(Sample).exactlyOne(),
  sql`select s from sample s`.query(pg.composite("sample", Sample)).exactlyOne(),
  sql`select to_json(s) from sample s`.query(pg.json.of(Sample)).exactlyOne(),
]);
const isStored = sql`select row(${Sample.values(sample)})::sample *= s from sample s`
  .query(pg.bool)
  .exactlyOne();

const withOptions = (options: string) => ({ connectionString: url, options });

test.each([
  "DateStyle=SQL,DMY",
  "DateStyle=German",
  "DateStyle=Postgres",
  "IntervalStyle=sql_standard",
  "IntervalStyle=iso_8601",
  "IntervalStyle=postgres_verbose",
  "TimeZone=Asia/Kathmandu",
  "bytea_output=escape",
  "extra_float_digits=-3",
  "array_nulls=off",
  "client_encoding=LATIN1",
])("values do not depend on %s", async (setting) => {
  const [name, value] = setting.split("=");
  const fromStart = await open({}, withOptions(`-c ${setting}`));
  const changedLater = await open();
  await reads.run(changedLater);
  await run(`set ${name} = '${value}'`, changedLater);
  for (const session of [fromStart, fromStart, changedLater]) {
    expect(asText(await reads.run(session))).toBe(asText([sample, sample, sample]));
    expect(await isStored.run(session)).toBe(true);
  }
});

test("a pin that a rollback undoes is made again", async () => {
  const session = await open({}, withOptions("-c extra_float_digits=0"));
  await run("reset all", session);
  await session.rollbackOnly(async (tx) => {
    await sql`set transaction isolation level serializable`.execute().run(tx);
    await reads.run(tx);
  });
  expect(asText(await reads.run(session))).toBe(asText([sample, sample, sample]));
});

test("the session's time zone and order of day and month stay the user's", async () => {
  const session = await open({}, withOptions("-c TimeZone=Asia/Tokyo -c DateStyle=SQL,DMY"));
  const days = sql`select array['2024-03-05 20:00Z'::timestamptz::date, '06/03/2024']`.query(
    pg.date.asString().array(),
  );
  expect(await days.exactlyOne().run(session)).toEqual(["2024-03-06", "2024-03-06"]);
});

test.each(["postgres", "postgres_verbose", "sql_standard", "iso_8601"])(
  "random intervals survive the style %s",
  async (style) => {
    const part = fc.oneof(
      fc.constant(0),
      fc.integer({ min: -30, max: 30 }),
      fc.integer({ min: -(2 ** 31) + 1 }),
    );
    const micros = fc.oneof(
      fc.constant(0n),
      fc.bigInt(-2_000_000n, 2_000_000n),
      fc.bigInt(-(2n ** 62n), 2n ** 62n),
    );
    const values = fc.sample(
      fc.record({ months: part, days: part, microseconds: micros }, { noNullPrototype: true }),
      { seed: 7, numRuns: 500 },
    );
    const spans = sql`select unnest(${pg.interval.array().param(values)})`;
    const session = await open({}, withOptions(`-c IntervalStyle=${style}`));
    expect(await spans.query(pg.interval).all().run(session)).toEqual(values);
    const printed = await sql`select span::text from (${spans}) spans(span)`.query(pg.text).all().run(db);
    expect(await spans.query(pg.interval.asString()).all().run(session)).toEqual(printed);
  },
);

test.for([
  ["C", "-1234567.89"],
  ["en_US.UTF-8", "-1234567.89"],
  ["de_DE.UTF-8", "-1234567.89"],
  ["fr_CA.UTF-8", "-1234567.89"],
  ["ja_JP.UTF-8", "-1234567"],
  ["ar_KW.UTF-8", "-1234567.891"],
] as const)("money is exact under lc_monetary %s", async ([locale, amount], context) => {
  const session = await open();
  await run(`set lc_monetary = '${locale}'`, session).catch(() =>
    context.skip("the server lacks this locale"),
  );
  const amounts = [amount, amount.slice(1)];
  await run("create temp table prices (price money)", session);
  await bulkInsert(
    "prices",
    row({ price: pg.money }),
    amounts.map((price) => ({ price })),
  ).run(session);
  const Prices = row({
    exact: pg.numeric.array(),
    list: pg.money.array(),
    json: pg.json.listOf(pg.money),
    sent: pg.numeric,
  });
  const query =
    sql`select array_agg(price::numeric) as exact, array_agg(price) as list, json_agg(price) as json,
    ${pg.money.param(amount)}::numeric as sent from prices`
      .query(Prices)
      .exactlyOne();
  // Another session, under another locale, reads at the same time.
  const [found, plain] = await Promise.all([
    query.run(session),
    raw("select 1.5::money").query(pg.money).exactlyOne().run(db),
  ]);
  expect(found).toEqual({ exact: amounts, list: amounts, json: amounts, sent: amount });
  expect(plain).toBe("1.50");
});

test("names resolve through searchPath, whatever the schemas are called", async () => {
  const odd = 'My "odd", \\ schéma';
  await sql`create schema ${sql.id(odd)}; create type ${sql.id(odd)}.size as enum ('s')`.execute().run(db);
  const Size = pg.enum("size", ["s"]);
  const echo = sql`select ${Size.param("s")}`.query(Size).exactlyOne();
  const session = await open({ searchPath: [odd, "public"] });
  await run("discard all", session);
  expect(await echo.run(session)).toBe("s");
  expect(await failure(echo.run(db))).toMatchObject({
    kind: "undefined_object",
    reason:
      'The type size does not exist. Create it, qualify its name, or add its schema to the search path, which is: "$user", public',
  });
  expect((await failure(sql`select ${pg.halfvec.param([1])}`.execute().run(db))).message).toContain(
    "CREATE EXTENSION vector",
  );
});

test("each tenant's search path finds its own type", async () => {
  await run("create schema a; create type a.t as enum ('x'); create schema b; create type b.t as enum ('x')");
  const session = await open();
  const schemaOfType = sql`select typnamespace::regnamespace from pg_type where oid = pg_typeof(${pg.enum("t", ["x"]).param("x")})`;
  for (const tenant of ["a", "b", "a"]) {
    const enter = sql`select set_config('search_path', ${tenant}, true)`.execute();
    expect((await enter.combine(schemaOfType.query(pg.regnamespace).exactlyOne()).transact(session))[1]).toBe(
      tenant,
    );
  }
});

test("pg's global parsers are untouched", async () => {
  const client = new driver.Client(url);
  await client.connect();
  const { rows } = await client.query("select 1::int8 as big, at from sample").finally(() => client.end());
  expect(rows).toEqual([{ big: "1", at: new Date("2024-03-05T12:00:03.123Z") }]);
});

describe("a setting that a function changes", async () => {
  await run(`create table stock (names text[], price money);
    create function put(name text, value text) returns void language sql as 'select set_config(name, value, false)'`);
  const put = (name: string, value: string) => sql`select put(${name}, ${value})`.execute();
  const ratio = sql`select row(ratio) from sample`.query(pg.record(tuple(pg.float8))).exactlyOne();
  const inJson = sql`select to_json(ratio) from sample`.query(pg.json.of(pg.float8)).exactlyOne();

  test("extra_float_digits fails one read, and is pinned again", async () => {
    const session = await open();
    for (const read of [ratio.map(([one]) => one), inJson]) {
      await put("extra_float_digits", "-3").run(session);
      expect((await failure(read.run(session))).kind).toBe("serialization_failure");
      expect(await read.run(session)).toBe(sample.ratio);
      const both = put("extra_float_digits", "-3").combine(read);
      expect((await failure(both.transact(session))).message).toContain("give it a SET clause");
    }
  });

  test("array_nulls changes no value", async () => {
    const session = await open();
    const names = pg.text.opt().array();
    const insert = sql`insert into stock (names) values (${names.param([null])})`.update();
    for (const write of [insert, bulkInsert("stock", row({ names }), [{ names: [null] }])]) {
      const off = put("array_nulls", "off");
      await off.flatMap(() => write).run(session);
      await off.flatMap(() => write).transact(session);
    }
    await failure(put("array_nulls", "off").combine(insert).run(session));
    const stored = sql`delete from stock returning names[1] is null`.query(pg.bool).all();
    expect(await stored.run(db)).toEqual([true, true, true, true]);
  });

  test("lc_monetary changes no amount", async (context) => {
    const session = await open();
    const amount = sql`select ${pg.money.param("1234.5")}::numeric`.query(pg.numeric).exactlyOne();
    await put("lc_monetary", "de_DE.UTF-8")
      .run(session)
      .catch(() => context.skip("the server lacks this locale"));
    expect(await amount.run(session)).toBe("1234.50");
    expect(
      await put("lc_monetary", "C")
        .flatMap(() => amount)
        .transact(session),
    ).toBe("1234.50");
    expect(await amount.run(session)).toBe("1234.50");
  });

  test.each(["SQL, DMY", "Postgres, DMY", "German"])(
    "DateStyle %s fails the request that it changes in",
    async (style) => {
      const session = await open();
      const days = sql`select array[day] from sample`.query(pg.date.asString().array()).exactlyOne();
      expect((await failure(put("datestyle", style).combine(days).run(session))).name).toBe("DecodeError");
      expect(await days.run(session)).toEqual(["2024-03-05"]);
    },
  );

  test("client_encoding fails the request that it changes in", async () => {
    const session = await open();
    const name = sql`select names[1] from sample`.query(pg.text).exactlyOne();
    expect((await failure(put("client_encoding", "LATIN1").combine(name).run(session))).message).toContain(
      "client_encoding",
    );
    expect(await name.run(session)).toBe("é");
  });
});

test.each([
  "set local search_path = public",
  "set local extra_float_digits = 0",
  "set local lc_monetary = 'POSIX'",
  "set app.tenant = 'x'",
])("no statement of ours takes the snapshot after %s", async (setting) => {
  await run("drop table if exists counted; create table counted ()");
  const session = await open({
    onConnect: (connection) => raw("do $$ begin end $$").execute().run(connection),
  });
  const seen = await session.transact(
    async (tx) => {
      await raw(setting).execute().combine(raw("lock table counted in access share mode").execute()).run(tx);
      await run("insert into counted default values");
      return sql`select count(*) from counted`.query(pg.int8).exactlyOne().run(tx);
    },
    { isolation: "repeatable read" },
  );
  expect(seen).toBe(1n);
});

test.each([
  ["set datestyle = German", "datestyle"],
  ["set local client_encoding = latin1; set local jit = off", "client_encoding"],
  ["select set_config('extra_float_digits', '-7', true)", "extra_float_digits"],
  ["SET client_encoding = 'UTF8'; SET DateStyle = 'ISO, DMY'; SET extra_float_digits = 3", undefined],
  ["set local datestyle = German; select now()::text", undefined],
  ["reset array_nulls", undefined],
])("after %j, a pin that overrules it is reported", async (text, name) => {
  const session = await open({}, { connectionString: url, options: "-c array_nulls=off" });
  const given = warnings();
  await raw(text).execute().combine(sql`select 1`.execute()).transact(session);
  expect(given).toEqual(name ? [expect.stringContaining(`SQL set ${name} to`)] : []);
});
