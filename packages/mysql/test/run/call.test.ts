import { dbFunction, procedure, row, sql, Temporal } from "@exactsql/core";
import { expect, onTestFinished, vi } from "vitest";
import { mysql } from "../../src/index.js";
import { isMariaDb, live, scratchDatabase } from "../support/server.js";
import { types } from "../support/type-tables.js";

const { db, run, name } = await scratchDatabase();

live.each(Object.keys(types))("%s goes through IN, INOUT and OUT", async (key) => {
  for (const { codec, sqlType, values } of [types[key] ?? []].flat()) {
    // MySQL does not convert the text of an OUT argument.
    if (!isMariaDb && sqlType.includes("latin1")) continue;
    const type = sqlType.replace("collate", "character set utf8mb4 collate");
    await run(
      "drop procedure if exists pass",
      `create procedure pass(in a ${type}, inout b ${type}, out c ${type}) set c = a`,
    );
    const typed = codec as typeof mysql.int;
    const pass = procedure("pass").input("a", typed).inout("b", typed).out("c", typed);
    for (const sample of values) {
      const [value, stored] = [sample.value as number, sample.reads ?? sample.value];
      expect(await pass.call({ a: value, b: value }).run(db)).toEqual({ b: stored, c: stored });
    }
  }
});

live("result sets come in order, beside OUT arguments", async () => {
  await run(`create procedure report(in n int, out at datetime(6), out nothing int) begin
    select n as a union all select n + 1; select 'x' as b from dual where false; select 'dropped';
    set at = '2024-03-05 12:00:03.123456'; end`);
  const report = procedure(`${name}.report`)
    .input("n", mysql.int)
    .out("at", mysql.datetime.asString())
    .out("nothing", mysql.int.opt())
    .resultSet("first", row({ a: mysql.bigint }))
    .resultSet("second", mysql.text);
  expect(await report.call({ n: 1 }).transact(db)).toEqual({
    at: "2024-03-05 12:00:03.123456",
    nothing: null,
    first: [{ a: 1n }, { a: 2n }],
    second: [],
  });
  await expect(sql`call report(1, @a, @b)`.query(mysql.bigint).all().run(db)).rejects.toThrow(
    /more than one result/,
  );
  const spy = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  await run("create procedure twice() begin select 1 as a; select 2 as a; end");
  await procedure("twice").call().run(db);
  expect(spy).not.toHaveBeenCalled();
  await procedure("twice").resultSet("rows", mysql.bigint).call().run(db);
  expect(spy.mock.calls[0][0]).toContain("more result sets");
  await run("create procedure bump(inout a int, b int) set a = a + 1");
  await procedure("bump").input("a", mysql.int).inout("b", mysql.int).call({ a: 1, b: 50 }).run(db);
  expect(spy.mock.calls[1][0]).toContain("a is declared as an input");
});

live("a function takes and gives exact values", async () => {
  await run(
    "create function later(t timestamp(6)) returns timestamp(6) deterministic return t + interval 1 microsecond",
  );
  const later = dbFunction("later", mysql.timestamp).input("t", mysql.timestamp);
  expect(String(await later.call({ t: Temporal.Instant.from("2024-03-05T12:00Z") }).run(db))).toBe(
    "2024-03-05T12:00:00.000001Z",
  );
});

live("a SIGNAL keeps its state and number", async () => {
  await run("create procedure refuse() signal sqlstate '45000' set message_text = 'no', mysql_errno = 5001");
  await expect(procedure("refuse").call().run(db)).rejects.toMatchObject({
    reason: "no",
    sqlState: "45000",
    vendor: { errno: 5001 },
  });
});
