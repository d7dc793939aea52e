import { sql } from "@exactsql/core";
import { sqlite } from "@exactsql/sqlite";
import { expect, onTestFinished, test, vi } from "vitest";
import { one, open } from "../support/files.js";

test("a UUID that is stored in upper case is read, with a warning that it will not be found", async () => {
  const db = await open();
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  const id = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11";
  expect([await one(`select '${id}'`, sqlite.uuid, db), warning.mock.calls]).toEqual([id, []]);
  expect(await one(`select upper('${id}')`, sqlite.uuid, db)).toBe(id);
  expect(warning.mock.calls).toEqual([[expect.stringContaining("another spelling"), "ExactSqlWarning"]]);
});

test("so is one inside JSON", async () => {
  const db = await open();
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  // The same warning is not given twice within a second.
  await vi.waitFor(async () => {
    await one(
      "select json_array('A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11')",
      sqlite.json.listOf(sqlite.uuid),
      db,
    );
    expect(warning.mock.calls).toEqual([[expect.stringContaining("another spelling"), "ExactSqlWarning"]]);
  }, 5000);
});

test("a JSON parameter that a function would put in as a string gets a warning", async () => {
  const db = await open();
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  const doc = sqlite.json.param("{}");
  const read = (call) => sql`select ${call}`.query(sqlite.text).exactlyOne().run(db);
  expect(await read(sql`json_set(${doc}, '$.a', json(${doc}), '$.b', ${"b"})`)).toBe('{"a":{},"b":"b"}');
  expect(warning.mock.calls).toEqual([]);
  expect(await read(sql`json_set(${doc}, '$.a', coalesce(${doc}, null))`)).toBe('{"a":"{}"}');
  expect(warning.mock.calls).toEqual([[expect.stringContaining("Wrap it in json()"), "ExactSqlWarning"]]);
});
