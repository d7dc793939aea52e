import { procedure, sql, UsageError } from "@exactsql/core";
import driver from "mssql";
import { describe, expect, onTestFinished, test } from "vitest";
import { connect, mssql } from "../../src/index.js";
import { columns, done, error, failed, join, resultOf, row, utf16 } from "../support/bytes.js";
import { scripted } from "../support/scripted.js";
import { warningsOf } from "../support/warnings.js";

const wire = scripted();
const { answer } = wire;
const afterCommit = () => wire.sent().slice(wire.sent().indexOf("commit transaction") + 1);
const resets = () => wire.peer.received.filter(({ reset }) => reset).length;

async function inTransaction(operation) {
  const db = await connect(wire.peer.url, { maxConnections: 1 });
  await (typeof operation === "string" ? sql.unsafe(operation).execute() : operation).transact(db);
  await sql`select 1`.execute().run(db);
  await db.close();
}

describe("an isolation level", () => {
  test("ends with its transaction", async () => {
    await wire.db.transact(async () => {}, { isolation: "snapshot" });
    expect(wire.sent()).toEqual([
      "set transaction isolation level snapshot; begin transaction",
      "commit transaction",
      "set transaction isolation level read committed",
    ]);
  });

  test.each(["after a SET", "on a borrowed pool"])(
    "is sent %s, and the session's own comes back",
    async (how) => {
      const pool =
        how === "after a SET"
          ? undefined
          : await new driver.ConnectionPool({ ...wire.peer.config }).connect();
      const db = await connect(pool ?? wire.peer.url, { maxConnections: 1 });
      onTestFinished(() => db.close().then(() => pool?.close()));
      if (!pool) await sql`set transaction isolation level read uncommitted`.execute().run(db);
      answer([/dm_exec_sessions/, resultOf({ value: 1 })]);
      await db.transact(async () => {}, { isolation: "read committed" });
      expect(wire.sent().slice(-3)).toEqual([
        "set transaction isolation level read committed; begin transaction",
        "commit transaction",
        "set transaction isolation level read uncommitted",
      ]);
    },
  );
});

test.each([
  ["SET NOCOUNT, xact_abort ON update t set a = 1", 512, ["set xact_abort off", "set nocount on"]],
  ["select 1 set lock_timeout -1", 50, ["set lock_timeout 50"]],
  ["use other", "a]b", ["use [a]]b]"]],
  ["set transaction isolation level serializable", 0, ["set transaction isolation level read committed"]],
  ["execute as user = 'u'", "o'k/dbo", [expect.stringMatching(/<> N'o''k\/dbo' revert;/)]],
  ["update t set nocount = 1, b += 2 option (use hint('x')) declare @a int set @a = 1", 0, []],
  ["alter table t add foreign key (a) references u on delete set null -- set nocount on", 0, []],
  ["create or alter procedure p with execute as owner as set nocount on", 0, []],
])("after %j, the session is put back as it was", async (text, value, restoring) => {
  answer([/as \[value\]/, resultOf({ value })]);
  await inTransaction(text);
  expect([afterCommit(), resets()]).toEqual([[...restoring, "select 1"], 0]);
});

test("CONTEXT_INFO gets its earlier bytes back", async () => {
  answer([/as \[value\]/, join(columns({ name: "value", type: "a5 8000" }), row("0200 2a00"), done(1))]);
  await inTransaction(sql`set context_info ${new Uint8Array(1)}`.execute());
  expect(afterCommit()).toEqual(["set context_info 0x2a00", "select 1"]);
});

describe("a key of the session's context", () => {
  test.each([
    sql`exec sys.sp_set_session_context @key = N'tenant', @value = ${7}`.execute(),
    sql`[sp_set_session_context] ${"tenant"}, 7`.execute(),
    procedure("sp_set_session_context")
      .input("key", mssql.nvarchar)
      .input("value", mssql.int)
      .call({ key: "tenant", value: 7 }),
  ])("is cleared, with no reset (%#)", async (operation) => {
    await inTransaction(operation);
    expect([afterCommit(), resets()]).toEqual([["exec sys.sp_set_session_context @p1, null", "select 1"], 0]);
    expect(wire.peer.received.at(-2).body.includes(utf16("tenant"))).toBe(true);
  });

  test("gets its earlier value back", async () => {
    const variant = "06000000 3800 2a000000";
    answer([
      /select session_context/,
      join(columns({ name: "value", type: "62 491f0000" }), row(variant), done(1)),
    ]);
    await inTransaction("exec sp_set_session_context 'tenant', 7");
    expect(wire.peer.received.at(-2).body.includes(join(variant))).toBe(true);
  });
});

test.each([
  "set language French",
  "set rowcount 1",
  "exec ('exec sp_set_session_context ''a'', 1')",
  "exec sp_set_session_context 'fixed', 1, @read_only = 1",
])("what cannot be put back is reset (%#)", async (operation) => {
  answer([/@p1, null/, failed(error(15664, "The key has been set as read_only."))]);
  await inTransaction(operation);
  expect([resets(), wire.peer.logins.length, wire.peer.received.at(-2).reset]).toEqual([1, 1, true]);
});

test("a session that still impersonates is dropped", async () => {
  answer(
    [/as \[value\]/, resultOf({ value: "sa/dbo" })],
    [/^if .* revert/, failed(error(15196, "Non-revertible."))],
  );
  await inTransaction("execute as user = 'u' with no revert");
  expect([resets(), wire.peer.logins.length]).toEqual([0, 2]);
});

test("a setting that its own parameter would undo is refused", async () => {
  for (const lone of [sql`execute as user = ${"u"}`, sql`declare @l sysname = ${"French"} set language @l`])
    await expect(lone.execute().run(wire.db)).rejects.toThrow(UsageError);
  expect(wire.sent()).toEqual([]);
  await inTransaction(sql`execute as user = ${"u"} delete t`.execute());
  expect(afterCommit()).toEqual(["select 1"]);
});

test.each([
  ["set rowcount 1; delete t; set rowcount 0", 2],
  ["set identity_insert t on; delete t; set identity_insert t off", 2],
  ["set nocount on; delete t", 1],
])("when %s fails, the next caller gets no setting that it meant to put back", async (text, logins) => {
  answer([/delete/, failed(error(50001, "No."))]);
  await using db = await connect(wire.peer.url, { maxConnections: 1 });
  await expect(sql.unsafe(text).execute().run(db)).rejects.toThrow("No.");
  await sql`select 1`.execute().run(db);
  expect(wire.peer.logins).toHaveLength(logins);
});

test("a setting beside a statement that it governs may have parameters", async () => {
  await sql`set lock_timeout 5; waitfor delay ${"00:00:01"}`.execute().run(wire.db);
  expect(wire.sent()).toEqual(["set lock_timeout 5; waitfor delay @p1"]);
});

test("a procedure's call gets that warning too, and a SET that has a scope of its own gets none", async () => {
  await using db = await connect(wire.peer.url);
  const call = (name, ...values) =>
    values
      .reduce((routine, _value, at) => routine.input(`a${at}`, mssql.nvarchar), procedure(name))
      .call(Object.fromEntries(values.map((value, at) => [`a${at}`, value])))
      .run(db);
  const warnings = await warningsOf(async () => {
    await sql`set textsize 9; select ${1}`.execute().run(db);
    await call("sp_getapplock", "a", "Shared", "Transaction");
    await call("sys.sp_set_session_context", "k", "v");
  });
  expect(warnings).toEqual([expect.stringContaining("SP_SET_SESSION_CONTEXT for just one connection")]);
});

test.each([
  ["rolled back", [2], true, [expect.stringContaining("keeps its change of the context key tenant")]],
  ["kept", [2], false, []],
  ["rolled back after two changes", [2, 3], true, [expect.stringContaining("keeps its change of")]],
])("a setting of a nested transaction that is %s", async (_name, tenants, fails, expected) => {
  const work = async (tx) => {
    for (const tenant of tenants)
      await sql`exec sp_set_session_context ${`tenant${tenants.length}`}, ${tenant}`.execute().run(tx);
    if (fails) throw new Error("No.");
  };
  expect(await warningsOf(() => wire.db.transact((tx) => tx.transact(work).catch(() => {})))).toEqual(
    expected,
  );
});
