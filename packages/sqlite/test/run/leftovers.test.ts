import { expect, onTestFinished, test, vi } from "vitest";
import { int, one, open, run } from "../support/files.js";

test.each([
  ["PRAGMA main.cache_size(77)", "cache_size"],
  ["pragma foreign_keys = off; select 1", "foreign_keys"],
  ["pragma foreign_keys = off; select 1; pragma foreign_keys = on", undefined],
  ["attach ':memory:' as other", "the attached databases"],
  ["attach ':memory:' as other; detach other", undefined],
  ["pragma temp.cache_size = 77", '"temp".cache_size'],
  ["pragma recursive_triggers = 1; pragma recursive_triggers = off", undefined],
  ["pragma foreign_keys = ON; create table t (id integer default (last_insert_rowid()))", undefined],
  ["pragma foreign_keys; pragma user_version = 1", undefined],
])("what %j leaves on one of the pool's connections gets a warning", async (text, name) => {
  const db = await open();
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  await run(text, db);
  expect(warning.mock.calls.map(([message]) => message)).toEqual(
    name ? [expect.stringContaining(`${name} for just one connection`)] : [],
  );
});

test("last_insert_rowid() by itself gets a warning", async () => {
  const db = await open();
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  await one("select last_insert_rowid()", int, db);
  expect(warning.mock.calls).toEqual([[expect.stringContaining("another caller's"), "ExactSqlWarning"]]);
});

test.each([
  ["pragma synchronous = normal", 1n, 0],
  ["pragma foreign_keys = off", 0n, 1],
])("a migration that turns foreign keys on again leaves %j in force", async (setUp, enforced, count) => {
  const db = await open("", { maxConnections: 1, onConnect: (connection) => run(setUp, connection) });
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  await run("pragma foreign_keys = off; create table t (n integer); pragma foreign_keys = on", db);
  expect(BigInt(await one("pragma foreign_keys", int, db))).toBe(enforced);
  expect(warning).toHaveBeenCalledTimes(count);
});

test("secure_delete is put back to FAST", async () => {
  const db = await open("", {
    maxConnections: 1,
    onConnect: (own) => run("pragma secure_delete = fast", own),
  });
  await db.transact((tx) => run("pragma secure_delete = off", tx));
  expect(Number(await one("pragma secure_delete", int, db))).toBe(2);
});
