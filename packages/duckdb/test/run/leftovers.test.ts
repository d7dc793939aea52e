import { sql } from "@exactsql/core";
import { connect } from "@exactsql/duckdb";
import { expect, onTestFinished, test, vi } from "vitest";

test.each([
  ["set time zone 'Asia/Tokyo'", "timezone"],
  ["set variable tenant = 1", "tenant"],
  ["select 1; use main", "the schema"],
  ['set "Integer_Division" = true', "integer_division"],
  ["pragma search_path = 'main'", "search_path"],
  ["set threads = 1", undefined],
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
