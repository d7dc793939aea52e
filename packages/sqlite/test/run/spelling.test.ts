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
