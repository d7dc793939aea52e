import { sql } from "@exactsql/core";
import { connect, duckdb } from "@exactsql/duckdb";
import { expect, onTestFinished, test, vi } from "vitest";

test.each([
  ["set time zone 'Asia/Tokyo'", "timezone"],
  ["set variable tenant = 1", "tenant"],
  ["create schema other; use other", "the schema"],
  ["create schema other; use other; use memory.main", undefined],
  ["attach ':memory:' as other; set schema = 'other.main'", "schema"],
  ['set "Integer_Division" = true', "integer_division"],
  ["create schema other; pragma search_path = 'main,other'", "search_path"],
  ["set threads = 1", undefined],
  ["set pivot_limit = 5; set pivot_limit = 100000", undefined],
  ["create schema other; use other; reset search_path", undefined],
  ["set variable n = 1; select getvariable('n')", undefined],
])("what %j leaves on one of the pool's connections gets a warning", async (text, name) => {
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  await using db = await connect(":memory:");
  await sql.unsafe(text).execute().run(db);
  expect(warning.mock.calls.map(([message]) => message)).toEqual(
    name ? [expect.stringContaining(`${name} for just one connection`)] : [],
  );
});

test("so does a script that is run as a query, and a reset costs no temporary table", async () => {
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  await using db = await connect(":memory:", { maxConnections: 1 });
  await sql`create temporary table t as select 7 as n; set pivot_limit = 5; reset pivot_limit`
    .execute()
    .run(db);
  expect(
    await sql`set calendar = 'japanese'; select n from t`.query(duckdb.integer).exactlyOne().run(db),
  ).toBe(7);
  expect(warning.mock.calls).toEqual([[expect.stringContaining("calendar for just one"), "ExactSqlWarning"]]);
});
