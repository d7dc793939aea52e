import { bulkInsert, check, insertInto, procedure, row, sql, Temporal, template } from "@exactsql/core";
import { describe, expect, test, vi } from "vitest";
import { connect, mssql } from "../../src/index.js";
import { effectsOf } from "../../src/run/sql-text.js";
import {
  collations,
  columns,
  commands,
  done,
  doneInProc,
  doneProc,
  error,
  failed,
  info,
  int,
  join,
  name,
  resultOf,
  row as rowToken,
  udt,
  utf16,
} from "../support/bytes.js";
import { scripted } from "../support/scripted.js";
import { warningsOf } from "../support/warnings.js";

// What SQL Server does and Babelfish does not, played by a script.
const wire = scripted();
const { latin1, cyrillic } = collations;
const number = (value) => join(columns({ name: "depth", type: "38" }), rowToken(int(value, 4)), done(1));

const { answer } = wire;

describe("errors", () => {
  test.each([
    [
      2627,
      "Violation of UNIQUE KEY constraint 'uq_code'. Cannot insert duplicate key in object 'dbo.items'. The duplicate key value is (a).",
      { kind: "unique_violation", constraint: "uq_code", table: "items" },
    ],
    [
      2601,
      "Cannot insert duplicate key row in object 'dbo.items' with unique index 'ix_code'. The duplicate key value is (a).",
      { kind: "unique_violation", constraint: "ix_code", table: "items" },
    ],
    [
      547,
      `The INSERT statement conflicted with the FOREIGN KEY constraint "CHECK". The conflict occurred in database "shop", table "dbo.users", column 'id'.`,
      { kind: "foreign_key_violation", constraint: "CHECK" },
    ],
    [
      547,
      `The INSERT statement conflicted with the CHECK constraint "ck". The conflict occurred in database "shop", table "dbo.items", column 'price'.`,
      { kind: "check_violation", constraint: "ck", table: "items", column: "price" },
    ],
    [
      515,
      "Cannot insert the value NULL into column 'code', table 'shop.dbo.items'; column does not allow nulls. INSERT fails.",
      { kind: "not_null_violation", table: "items", column: "code" },
    ],
    [
      3960,
      "Snapshot isolation transaction aborted due to update conflict.",
      { kind: "serialization_failure" },
    ],
    [1205, "Transaction (Process ID 52) was deadlocked.", { kind: "deadlock" }],
    [1222, "Lock request time out period exceeded.", { kind: "timeout" }],
    [50000, "Mine.", { kind: "other" }],
  ])("%i: %s", async (code, message, expected) => {
    answer([/./, failed(error(code, message))]);
    await expect(sql`insert`.execute().run(wire.db)).rejects.toMatchObject({
      ...expected,
      vendor: { number: code },
    });
  });

  test("a syntax error has a caret under its token", async () => {
    answer([/./, failed(error(156, "Incorrect syntax near the keyword 'from'.", { severity: 15, line: 2 }))]);
    const failure = await sql`select 1 from a;\nselect from b`
      .execute()
      .run(wire.db)
      .catch((thrown) => thrown);
    expect(failure.kind).toBe("syntax_error");
    expect(failure.message).toMatchInlineSnapshot(`
      "Incorrect syntax near the keyword 'from'.

        select 1 from a;
        select from b
               ^"
    `);
  });

  test.each([
    [
      "select 1;\nGO\nselect 2",
      failed(error(102, "Incorrect syntax near 'GO'.", { severity: 15 })),
      "sqlcmd",
    ],
    ["select n from #t", failed(error(208, "Invalid object name '#t'.")), "without parameters"],
    [
      "insert a values (1) insert b values (1)",
      join(error(2627, "Duplicate."), done(undefined, 3), done(1)),
      "went on",
    ],
  ])("the error of %j gives the cause", async (text, response, hint) => {
    answer([/./, response]);
    await expect(sql.unsafe(text).execute().run(wire.db)).rejects.toThrow(hint);
  });

  test("a response that cannot be parsed costs the connection, not the process", async () => {
    answer([/garbage/, join("42 42 42")]);
    await expect(sql`garbage`.execute().run(wire.db)).rejects.toMatchObject({ kind: "connection_lost" });
    expect(await wire.read(mssql.int, "38", "07000000")).toBe(7);
  });

  test("a second result set is not dropped in silence", async () => {
    answer([/./, join(number(1), number(2))]);
    await expect(sql`select 1; select 2`.query(mssql.int).all().run(wire.db)).rejects.toThrow(
      "2 result sets",
    );
  });

  test("nor is one beyond those that a procedure declares", async () => {
    answer([/./, join(number(1), number(2))]);
    const one = procedure("p").resultSet("a", mssql.int);
    const warningsFor = (routine) => warningsOf(() => routine.call().run(wire.db));
    expect(await warningsFor(procedure("p"))).toEqual([]);
    expect(await warningsFor(one.resultSet("b", mssql.int))).toEqual([]);
    expect(await warningsFor(one)).toEqual([expect.stringContaining("more result sets")]);
  });
});

describe("row counts", () => {
  test("leave out those of a trigger", async () => {
    answer([/./, join(doneInProc(40), doneInProc(2), doneProc())]);
    expect(await sql`update t set v = ${1}`.update().run(wire.db)).toBe(2);
  });

  test("leave out those of a SELECT, as SqlClient does", async () => {
    answer([/./, join(doneInProc(0, commands.update), doneInProc(1, commands.select), doneProc())]);
    expect(await sql`declare @n int update t set v = ${1} select @n = @@rowcount`.update().run(wire.db)).toBe(
      0,
    );
  });

  test("are refused where NOCOUNT and an assignment hide them", async () => {
    answer([/as changed/, resultOf({ changed: 4 })]);
    await expect(sql`update t set v = 1 select @n = @@rowcount`.update().run(wire.db)).rejects.toThrow(
      "NOCOUNT",
    );
    expect(await sql`update t set @n = v = 1`.update().run(wire.db)).toBe(4);
  });

  test("are 0 where no write was reached", async () => {
    answer([/as changed/, resultOf({ changed: 3, hidden: 0 })]);
    expect(await sql`if 1 = 0 insert t values (1); select id from t`.update().run(wire.db)).toBe(0);
  });

  test.each([
    ["set nocount on; insert t select 1 union all select 2;", true],
    ["declare @n int select @n = 1 update t set v = case when v = 1 then 2 else 3 end", true],
    ["if exists (select 1 from t) begin update t set v = 1 end else insert t values (1)", true],
    [
      "merge t using u on 1 = 1 when matched then update set v = 1 when not matched then insert values (1);",
      true,
    ],
    ["if 1 = 0 update t set v = case when v = 1 then 2 else 3 end", false],
    ["if 1 = 1 select 0 else insert t values (1)", false],
    ["if 1 = 1 return; insert t values (1)", false],
    ["insert t values (1) select 1", false],
    ["delete t; set nocount off", false],
    ["exec p", false],
  ])("under NOCOUNT, @@ROWCOUNT after %j is certain: %s", (text, isCertain) => {
    expect(effectsOf(text).endsWithWrite).toBe(isCertain);
  });

  test.each([
    ["insert t values (1); exec p", true],
    ["insert t values (1) set nocount on update t set v = 2", true],
    ["exec p; exec q", true],
    ["delete t; exec p; if 1 = 0 delete t", true],
    ["delete t; begin try exec p end try begin catch delete t end catch", true],
    ["if 1 = 1 begin delete t; exec p end else exec p", true],
    ["update t set v = 1; if @@rowcount > 0 return else exec p", true],
    ["delete t; set nocount, xact_abort on; delete u", true],
    ["delete t; if 1 = 1 exec p else exec q", true],
    ["if 1 = 1 exec p else exec q", false],
    ["exec sys.sp_set_session_context 'a', 1; exec p", false],
    ["delete from t\nexec p", true],
    ["delete t; insert t (v) exec p", false],
    ["delete t; exec p; update t set v = 1", false],
    ["exec p; insert t values (1)", false],
    ["set nocount on; delete t; delete u; set nocount off", false],
  ])("after %j, a reported count may be an earlier write's: %s", (text, isUnsure) => {
    expect(effectsOf(text).mayHideLastCount).toBe(isUnsure);
  });

  test("come with a warning where a procedure may have hidden them", async () => {
    answer([/as changed/, resultOf({ changed: 1, hidden: 0 })]);
    expect(await warningsOf(() => sql`set nocount on; delete t`.update().run(wire.db))).toEqual([]);
    expect(await warningsOf(() => sql`exec p`.update().run(wire.db))).toEqual([
      expect.stringContaining("@@ROWCOUNT"),
    ]);
  });
});

test("onNotice hears PRINT, and not the server's word on a change of database", async () => {
  const heard = [];
  const db = await connect(wire.peer.url, { onNotice: (notice) => heard.push(notice) });
  answer([/print/, join(info(5701, "Changed database context."), info(0, "Hello"), done())]);
  await sql`use shop print 'Hello'`.execute().run(db);
  await db.close();
  expect(heard).toMatchObject([{ message: "Hello", severity: "info", vendor: { number: 0, line: 1 } }]);
});

describe("a server that has stopped serving", () => {
  const readOnly = failed(error(3906, "The database is read-only."));
  test.each([
    ["turned read-only", readOnly, "", undefined, 2],
    [
      "is being moved",
      failed(error(40197, "Error processing your request.", { severity: 17 })),
      "",
      undefined,
      2,
    ],
    [
      "is an unreadable secondary",
      failed(error(976, "Not accessible for queries.", { severity: 14 })),
      "",
      undefined,
      2,
    ],
    ["was asked for a read-only replica", readOnly, "&applicationIntent=ReadOnly", undefined, 0],
    ["has another database that is read-only", readOnly, "", resultOf({ found: 1 }), 0],
  ])("one that %s", async (_name, response, query, writable, replaced) => {
    const db = await connect(wire.peer.url + query, { maxConnections: 2 });
    const useBoth = () => db.session(() => db.session(async () => {}));
    await useBoth();
    answer([/insert/, response], [/Updateability/, writable]);
    await expect(sql`insert t values (1)`.execute().run(db)).rejects.toMatchObject({ vendor: { state: 1 } });
    await vi.waitFor(() => expect(db.stats().idle).toBe(2 - replaced), 20_000);
    await useBoth();
    await db.close();
    expect(wire.peer.logins).toHaveLength(2 + replaced);
  });
});

describe("cancelling", () => {
  test("a timeout sends an attention, and the connection serves the next statement", async () => {
    answer([/waitfor/, "hang"], [/select/, number(7)]);
    await expect(sql`waitfor delay '01:00'`.execute().timeout(50).run(wire.db)).rejects.toMatchObject({
      kind: "timeout",
    });
    expect(await sql`select 7`.query(mssql.int).exactlyOne().run(wire.db)).toBe(7);
    expect([wire.peer.cancellations, wire.sent()]).toEqual([1, ["waitfor delay '01:00'", "select 7"]]);
  });

  test.each([
    ["cancels a query", sql`select n from t`, 1],
    ["lets a write finish", sql`delete t output deleted.n`, 0],
  ])("leaving a stream early %s, and keeps the transaction", async (_name, statement, cancellations) => {
    answer([
      / t\b/,
      join(columns({ type: "38" }), Buffer.alloc(5 * 50_000, rowToken("01000000")), done(50_000)),
    ]);
    await wire.db.transact(async (tx) => {
      const first = statement
        .query(mssql.int)
        .stream({ fetchSize: 10 })
        .map(async (rows) => {
          for await (const batch of rows.batches()) return batch.length;
        });
      expect(await first.run(tx)).toBe(10);
    });
    expect([wire.peer.cancellations, wire.last().sql]).toEqual([cancellations, "commit transaction"]);
  });

  test.each(["", "with c as (select 1 as n) "])(
    "a write that fails after its first row rejects, though its stream is left early: %s",
    async (start) => {
      answer([
        / t\b/,
        join(columns({ type: "38" }), rowToken("01000000"), failed(error(2627, "Duplicate."))),
      ]);
      const write = sql`${sql.unsafe(start)}update t set n = 1 output inserted.n`.query(mssql.int).stream();
      const first = write.map(async (rows) => {
        for await (const n of rows) return n;
      });
      for (const operation of [first, write])
        await expect(operation.run(wire.db)).rejects.toMatchObject({ kind: "unique_violation" });
      answer([/select/, number(7)]);
      expect(await sql`select 7`.query(mssql.int).exactlyOne().run(wire.db)).toBe(7);
    },
  );
});

describe("bulkInsert", () => {
  const target = (...list) => [
    /top 0/,
    join(columns(...list.map((column) => ({ flags: 0x09, ...column }))), done(0)),
  ];

  const defaults = (ids) => [
    /default_object_id/,
    resultOf(...Object.entries(ids).map(([name, defaultId]) => ({ name, defaultId }))),
  ];

  test.each([
    ["no column that is left out has a default", { v: 1, other: 0 }, /^insert bulk.*keep_nulls/],
    ["only a column that is left out has one", { v: 0, other: 1 }, /^insert bulk.*fire_triggers\)/],
    ["both have one", { V: 1, other: 1 }, /^insert into/],
    ["the table is behind a view", undefined, /^insert into/],
  ])("keeps NULLs and defaults where %s", async (_name, ids, command) => {
    answer(target({ type: "2604" }), ...(ids ? [defaults(ids)] : []));
    await bulkInsert("t", row({ v: mssql.int.opt() }), [{ v: null }]).run(wire.db);
    expect(wire.sent()[3]).toMatch(command);
  });

  test("sends each value in its column's own type, with constraints and triggers on", async () => {
    answer(
      target({ type: "2a07" }, { type: "6a110502", flags: 0x08 }, { type: udt("hierarchyid") }),
      defaults({ node: 1 }),
    );
    const item = row({ at: mssql.datetime2, price: mssql.decimal, node: mssql.hierarchyid.opt() });
    const at = Temporal.PlainDateTime.from("0001-01-01T00:00:00.0000001");
    expect(
      await bulkInsert("t", item, [
        { at, price: "1.005", node: "/1/" },
        { at, price: "-1", node: null },
      ]).run(wire.db),
    ).toBe(2);
    const [, , , command, data] = wire.peer.received;
    expect(command.sql).toBe(
      "insert bulk [t] ([at] datetime2(7), [price] decimal(5,2), [node] varbinary(892)) with (check_constraints, fire_triggers, keep_nulls)",
    );
    const expected = join(
      "81 0300",
      "00000000 0900 2a07",
      name("at"),
      "00000000 0800 6a110502",
      name("price"),
      "00000000 0900 a57c03",
      name("node"),
      "d1 080100000000000000 1101",
      int(101, 16),
      "0100 58",
      "d1 080100000000000000 1100",
      int(100, 16),
      "ffff",
      done(),
    );
    expect(data.body.toString("hex")).toBe(expected.toString("hex"));
  });

  test.each([
    ["an identity column", { type: "38", flags: 0x10 }, mssql.int, 1],
    ["NULL for a NOT NULL column", { type: "38", flags: 0x08 }, mssql.int.opt(), null],
    ["text that is too long", { type: `e7 0200 ${latin1}` }, mssql.nvarchar, "ab"],
    ["a column in another code page", { type: `a7 0a00 ${cyrillic}` }, mssql.varchar, "Да"],
  ])("leaves %s to INSERT", async (_name, column, codec, v) => {
    answer(target(column));
    await bulkInsert("t", row({ v: codec }), [{ v }]).run(wire.db);
    expect(wire.sent()[2]).toBe("insert into [t] ([v]) values (@p1)");
  });

  test.each([latin1, cyrillic])(
    "refuses a character that the column's code page %s lacks",
    async (collation) => {
      answer(target({ type: `a7 0a00 ${collation}` }));
      await expect(
        bulkInsert("t", row({ v: mssql.nvarchar }), [{ v: "a" }, { v: "日" }]).run(wire.db),
      ).rejects.toMatchObject({ name: "EncodeError", parameter: "v", row: 2 });
    },
  );
});

test("insertInto returns the row from a table with a trigger", async () => {
  const result = columns({ name: "id", type: "38" });
  answer(
    [/^insert/, failed(error(334, "The target table cannot have any enabled triggers."))],
    [/top 0/, join(result, done(0))],
    [/^declare/, join(result, rowToken("07000000"), done(1))],
  );
  const add = insertInto("t", row({ v: mssql.int })).returning(row({ id: mssql.int }));
  expect(await add({ v: 1 }).transact(wire.db)).toEqual({ id: 7 });
  expect(wire.sent()[4]).toBe(
    "declare @stored table (c0 int null); insert into [t] ([v]) output inserted.[id] into @stored values (@p1); select c0 as [id] from @stored",
  );
});

describe("returning on a table with a trigger", () => {
  const add = insertInto("s.t", row({ v: mssql.int })).returning(row({ id: mssql.int }));
  const refusal = failed(error(334, "The target table cannot have any enabled triggers."));
  const checked = (insteadOf) => {
    wire.peer.script = ({ body, sql: text }) => {
      if (body.includes(utf16("output inserted"))) return refusal;
      if (/is_instead_of/.test(text)) return insteadOf ? resultOf({ found: 1 }) : undefined;
      if (body.includes(utf16("select top 0 [id] from [s].[t]")))
        return resultOf({ name: "id", is_nullable: false, system_type_name: "int" });
    };
    return check(wire.db, add);
  };

  test("passes the checker", async () => {
    expect((await checked(false)).problems).toEqual([]);
  });

  test("is refused under INSTEAD OF, where the row may never be stored", async () => {
    expect(String(await checked(true))).toContain("INSTEAD OF");
    await expect(add({ v: 1 }).run(wire.db)).rejects.toThrow("INSTEAD OF");
    expect(wire.sent().filter((text) => text.includes("@stored"))).toEqual([]);
  });
});

test("a procedure's arguments keep their places when the catalogue leaves a parameter out", async () => {
  const total = { name: "@total", position: 2, typeName: "decimal", precision: 10, scale: 2 };
  answer([/all_parameters/, resultOf(total)], [/exec/, resultOf({ total: 1, exactsql_outputs: 0 })]);
  await procedure("p").input("code", mssql.int).out("total", mssql.decimal).call({ code: 1 }).run(wire.db);
  expect(wire.sent()[0]).toContain("left join sys.types");
  expect(wire.last().sql).toContain("@v1 decimal(10,2)");
});

test("arguments that are declared in another order than the procedure's get a warning", async () => {
  const tax = { name: "@tax", position: 1, typeName: "int" };
  answer([/all_parameters/, resultOf(tax)], [/exec/, resultOf({ net: 1, exactsql_outputs: 0 })]);
  const swapped = procedure("p").out("net", mssql.int).input("tax", mssql.int).call({ tax: 1 });
  expect(await warningsOf(() => swapped.run(wire.db))).toEqual([expect.stringContaining("another order")]);
});

describe("the checker on sp_describe_first_result_set", () => {
  const column = (key, is_nullable, is_updateable) => ({
    name: key,
    is_nullable,
    is_updateable,
    system_type_name: "decimal(10,2)",
    max_length: 9,
    precision: 10,
    scale: 2,
  });

  test("a nullable column is a problem, and a nullable expression is not checked", async () => {
    answer([
      /first_result_set/,
      resultOf(column("a", false, true), column("b", true, true), column("c", true, false)),
    ]);
    const amount = mssql.decimalOf(10, 2);
    const report = await check(
      wire.db,
      sql`select a, b, c`.query(row({ a: amount, b: amount, c: amount })).all(),
    );
    expect(report.problems).toMatchObject([{ kind: "nullability", message: expect.stringMatching(/\bb\b/) }]);
    expect(report.notChecked).toHaveLength(1);
  });

  test("a result that the server cannot determine is not checked", async () => {
    answer([
      /first_result_set/,
      failed(error(11526, "The metadata could not be determined because it uses a temp table.")),
    ]);
    const report = await check(wire.db, sql`exec p`.query(mssql.int).all());
    expect([report.ok, String(report)]).toEqual([true, expect.stringContaining("temp table")]);
  });

  test("nvarchar against a varchar column is a problem, and the server's guess for a function's argument is not", async () => {
    const suggestion = { name: "@p1", suggested_system_type_name: "varchar(20)", suggested_max_length: 20 };
    answer([/undeclared/, resultOf(suggestion)]);
    const compared = template({ code: mssql.nvarchar }, (p) => sql`delete t where code = ${p.code}`.update());
    const wrapped = template({ code: mssql.nvarchar }, (p) =>
      sql`delete t where size = len(${p.code})`.update(),
    );
    const { problems } = await check(wire.db, { compared, wrapped });
    expect(problems).toMatchObject([
      {
        query: "compared",
        kind: "parameter_type",
        message: expect.stringContaining("scan the column's index"),
      },
    ]);
  });
});
