import { dbFunction, procedure, row, sql } from "@exactsql/core";
import { expect, test } from "vitest";
import { oracle } from "../../src/index.js";
import { dictionary, dump, scriptRoutine, small, table, usePeer, useWarnings } from "../support/harness.js";
import { bytes } from "../support/peer/wire.js";
import { osonScalar } from "../support/values/index.js";

const on = usePeer();
const warnings = useWarnings();
const BIG = dump("200,91,8,20,93,55,75,10,94");
const lastBlock = () => on.peer.calls.findLast((call) => call.sql.includes('"P"('));

test("IN, IN OUT and OUT arguments, and a return value", async () => {
  on.peer.on(/"P"\(/, { outs: { 1: small(5), 3: BIG, 4: null } });
  const call = procedure("app.p")
    .input("code", oracle.varchar2)
    .inout("price", oracle.number)
    .out("note", oracle.varchar2.opt())
    .returnValue("status", oracle.integer);
  expect(await call.call({ code: "A", price: "9.9" }).run(on.db)).toEqual({
    price: "9007199254740993",
    note: null,
    status: 5n,
  });
  expect(lastBlock()).toMatchObject({
    sql: 'begin :1 := "APP"."P"(:2, :3, :4); end;',
    rows: [[null, bytes("A"), dump("193,10,91"), null]],
  });
  expect(on.peer.takeSql().at(-1)).toBe("COMMIT");
});

test("JSON, XML, CHAR and IN OUT LOBs pass through variables", async () => {
  on.peer.on(/"P"\(/, { outs: { 5: osonScalar(0x31), 6: "<b/>", 7: "", 8: "x " } });
  const call = procedure("p")
    .input("first", oracle.integer)
    .inout("doc", oracle.json)
    .inout("xml", oracle.xmltype.opt())
    .inout("body", oracle.clob)
    .out("code", oracle.charOf(2));
  const result = await call.call({ first: 1n, doc: "[]", xml: null, body: "in" }).run(on.db);
  expect(result).toEqual({ doc: "true", xml: "<b/>", body: "", code: "x " });
  expect(lastBlock()?.rows[0]?.slice(0, 4)).toEqual([bytes("[]"), null, bytes("in"), small(1)]);
  expect(lastBlock()?.sql.split(/(?<=;) /)).toEqual([
    'declare "exactsql 2" json := case when :1 is not null then json(:1) end;',
    '"exactsql 3" xmltype := case when :2 is not null then xmltype(:2) end;',
    '"exactsql 4" clob := :3;',
    '"exactsql 5" char(2 char);',
    'begin "P"(:4, "exactsql 2", "exactsql 3", "exactsql 4", "exactsql 5");',
    ':5 := "exactsql 2";',
    ':6 := case when "exactsql 3" is not null then "exactsql 3".getclobval() end;',
    ':7 := "exactsql 4";',
    ':8 := "exactsql 5";',
    "end;",
  ]);
  await sql`select x from dual`.execute().run(on.db);
  expect(on.peer.lobs.size).toBe(0);
});

test("an OUT argument that its codec would cut short is refused before the call", async () => {
  scriptRoutine(on.peer, [[1, "AT", "OUT", "TIMESTAMP WITH TIME ZONE"]]);
  await expect(procedure("p").out("at", oracle.date).call().run(on.db)).rejects.toThrow(
    "Use oracle.timestampWithTimeZone.",
  );
  expect(lastBlock()).toBeUndefined();
});

test("an OUT argument is bound as the type of the overload that fits, which is looked up once", async () => {
  scriptRoutine(on.peer, [[1, "V", "OUT", "NUMBER"]], [[1, "V", "OUT", "CLOB"]]);
  on.peer.on(/"P"\(/, { outs: { 1: "x".repeat(40_000) } });
  const call = procedure("p").out("v", oracle.varchar2).call();
  await call.run(on.db);
  expect((await call.run(on.db)).v).toHaveLength(40_000);
  expect(lastBlock()?.binds[0]?.type).toBe("CLOB");
  expect(on.peer.takeSql().filter((text) => text.includes("all_arguments"))).toHaveLength(1);
});

const Item = row({ id: oracle.integer, body: oracle.clob });
const items = (count: number) =>
  table({ BODY: "CLOB", ID: "NUMBER" }, ...Array.from({ length: count }, () => ["text", BIG]));

test("ref cursors and implicit results are read in full before the commit", async () => {
  on.peer.on(/"P"\(/, { outs: { 1: items(150) }, results: [items(1), items(2)] });
  const result = await procedure("p")
    .out("cursor", oracle.refCursor(Item))
    .resultSet("first", Item)
    .call()
    .run(on.db);
  const item = { id: 9007199254740993n, body: "text" };
  expect(result).toEqual({ cursor: Array(150).fill(item), first: [item] });
  expect(
    [...on.peer.sessions.values()]
      .flatMap((session) => [...session.cursors.values()])
      .filter((cursor) => !cursor.sql),
  ).toEqual([]);
});

test("an OUT cursor that is left unopened is NULL", async () => {
  on.peer.on(/"P"\(/, { outs: { 1: null, 2: small(3) } });
  const Items = oracle.refCursor(Item);
  const start = procedure("p");
  expect(await start.out("rows", Items.opt()).out("status", oracle.integer).call().run(on.db)).toEqual({
    rows: null,
    status: 3n,
  });
  await expect(start.out("rows", Items).out("status", oracle.integer).call().run(on.db)).rejects.toThrow(
    ".opt()",
  );
});

test("a signature is read again once its routine has been compiled elsewhere", async () => {
  const call = procedure("p").out("at", oracle.date).call();
  const compile = (type: string, at: string | null) => {
    scriptRoutine(on.peer, [[1, "AT", "OUT", type]]);
    on.peer.on(/name_resolve/, { outs: { 2: "P", 3: small(77), 4: at } });
  };
  on.peer.on(/"P"\(/, { outs: { 1: dump("119,192,11,30,16,18,1") } });
  // The server gives no time while a second change could still get the same one.
  for (const [first, second] of [
    ["20240101000000", "20240101000009"],
    [null, null],
  ] as const) {
    compile("DATE", first);
    await call.run(on.db);
    compile("TIMESTAMP", second);
    await expect(call.run(on.db)).rejects.toThrow("Use oracle.timestamp.");
  }
});

test("a ref cursor's faults name their place", async () => {
  const call = procedure("p").out("rows", oracle.refCursor(Item)).call();
  on.peer.on(/"P"\(/, {
    outs: { 1: table({ ID: "NUMBER", BODY: "CLOB" }, [small(1), "a"], [dump("193,2,51"), "b"]) },
  });
  await expect(call.run(on.db)).rejects.toMatchObject({ column: "rows", path: [1, "id"] });
  on.peer.on(/"P"\(/, { outs: { 1: table({ ID: "DATE", BODY: "CLOB" }) } });
  await expect(call.run(on.db)).rejects.toThrow("column ID is DATE, not INTEGER. Use oracle.date.");
  on.peer.on(/"P"\(/, { outs: { 1: table({ ID: "NUMBER" }) } });
  await expect(call.run(on.db)).rejects.toThrow("no column BODY");
});

test("functions, table functions and an empty list select from the right place", async () => {
  on.peer.on(/^select/, dictionary([1]));
  await dbFunction("pkg.tax", oracle.number).input("amount", oracle.number).call({ amount: "1" }).run(on.db);
  await dbFunction("numbers", oracle.integer).returnsSet().call().run(on.db);
  await sql`select a from t where a not in ${sql.list(oracle.integer, [])}`.execute().run(on.db);
  expect(on.peer.takeSql()).toEqual([
    'select "PKG"."TAX"(:1) from dual',
    'select * from table("NUMBERS"())',
    "select a from t where a not in (select :1 from dual where 1 = 0)",
  ]);
});

test("arguments that are declared in another order get a warning", async () => {
  scriptRoutine(on.peer, [
    [1, "FROM_ID", "IN", "NUMBER"],
    [2, "TO_ID", "IN", "NUMBER"],
    [3, "MOVED", "OUT", "NUMBER"],
  ]);
  on.peer.on(/"P"\(/, { outs: { 3: small(1) } });
  const move = (first, second) =>
    procedure("p")
      .input(first, oracle.integer)
      .input(second, oracle.integer)
      .out("moved", oracle.integer)
      .call({ fromId: 1n, toId: 2n });
  await move("fromId", "toId").run(on.db);
  expect(warnings).toEqual([]);
  await move("toId", "fromId").run(on.db);
  expect(warnings).toEqual([expect.stringContaining("are (FROM_ID, TO_ID, MOVED)")]);
});

test.each([
  [
    "a skipped argument",
    procedure("p").input("tax", oracle.integer.opt()).out("total", oracle.integer.opt()),
    "(P_NET, P_TOTAL, P_TAX)",
  ],
  [
    "an output that is IN",
    procedure("p").out("net", oracle.integer.opt()).out("total", oracle.integer.opt()),
    "but is IN",
  ],
])("%s gets a warning", async (_name, declared, message) => {
  scriptRoutine(on.peer, [
    [1, "P_NET", "IN", "NUMBER"],
    [2, "P_TOTAL", "OUT", "NUMBER"],
    [3, "P_TAX", "IN", "NUMBER"],
  ]);
  await declared.call({ tax: null }).run(on.db);
  expect(warnings).toEqual([expect.stringContaining(message)]);
});
