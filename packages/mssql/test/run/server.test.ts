import { assertSame } from "@exactsql/conformance";
import {
  bulkInsert,
  check,
  type Database,
  dbFunction,
  EncodeError,
  insertInto,
  procedure,
  row,
  sql,
  Temporal,
} from "@exactsql/core";
import { introspect } from "@exactsql/core/driver";
import driver from "mssql";
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { targetOf } from "../../src/connect/options.js";
import { connect, mssql } from "../../src/index.js";
import { babelfish, isBabelfish, needs, notRun, ownSchema, url } from "../support/server.js";
import { types } from "../support/type-tables.js";

const ownsShop = ownSchema === "exactsql_shop";
const noShop = !ownsShop && needs("create the schema exactsql_shop");

const objects = [
  ...(ownsShop ? [] : [["schema exactsql_shop", ""]]),
  ["type exactsql_shop.code", "from varchar(10)"],
  ["type exactsql_shop.lines", "as table (code varchar(10) not null, price decimal(10,2) null)"],
  ["table exactsql_shop.owners", "(id int not null primary key)"],
  ["table exactsql_shop.audit", "(id int not null)"],
  ["procedure exactsql_shop.abandon", "as begin begin transaction; throw 50001, 'Abandoned.', 1; end"],
  [
    "table exactsql_shop.items",
    `(id int identity not null primary key, code exactsql_shop.code not null, price money not null default 5 check (price >= 0),
    owner int null references exactsql_shop.owners (id), doubled as price * 2)`,
  ],
  ["table exactsql_shop.tallies", "(id int not null primary key, n int not null)"],
  ["procedure exactsql_shop.tally", "@id int as update exactsql_shop.tallies set n = n + 1 where id = @id"],
  ["procedure exactsql_shop.give_up", "as begin rollback; raiserror('Given up.', 16, 1) end"],
  ["table exactsql_shop.versions", "(id int not null, version rowversion)"],
  [
    "trigger exactsql_shop.audited",
    "on exactsql_shop.items after insert as insert into exactsql_shop.audit select id from inserted union all select -id from inserted",
  ],
  [
    "procedure exactsql_shop.summarise",
    `@label varchar(5), @lines exactsql_shop.lines readonly, @total decimal(38,10) output, @at datetime2(6) output as
    begin
      select @total = @total + sum(price), @at = '2024-03-05T12:00:03.123456' from @lines
      select code, price from @lines order by code
      select @label as label
      return 3
    end`,
  ],
  [
    "function exactsql_shop.cheaper",
    "(@limit money) returns @found table (id int not null) as begin insert @found select id from exactsql_shop.items where price < @limit; return end",
  ],
];

const Line = row({ code: mssql.varcharOf(10), price: mssql.decimalOf(10, 2).opt() });
const Lines = mssql.tableType("exactsql_shop.lines", Line);
const Item = row({
  code: mssql.varcharOf(10).asAlias("exactsql_shop.code"),
  price: mssql.money,
  owner: mssql.int.opt(),
});
const summarise = procedure("exactsql_shop.summarise")
  .input("label", mssql.varchar)
  .input("lines", Lines)
  .inout("total", mssql.decimal)
  .out("at", mssql.datetime2)
  .returnValue("status", mssql.int)
  .resultSet("sorted", Line)
  .resultSet("labels", mssql.varchar);

const babelfishTableFaults: [RegExp, string][] = [
  [/^datetimeoffset/, "takes no datetimeoffset in a table-valued parameter"],
  [/^(nvarchar|ntext|xml)/, "does not escape the nvarchar values of a table-valued parameter"],
  [
    /^small(money|datetime)/,
    "drops the connection on smallmoney or smalldatetime in a table-valued parameter",
  ],
];

describe.skipIf(notRun)("against a server", () => {
  let db: Database<"mssql">;
  const run = (text) => sql.unsafe(text).execute().run(db);
  const count = (table) =>
    sql.unsafe(`select count(*) from exactsql_shop.${table}`).query(mssql.int).exactlyOne();
  async function dropAll() {
    for (const [name] of objects.toReversed()) await run(`drop ${name}`).catch(() => {});
  }

  beforeAll(async () => {
    db = await connect(url, { maxConnections: 1 });
    if (noShop) return;
    await dropAll();
    for (const [name, body] of objects) await run(`create ${name} ${body}`);
  });
  beforeEach((context) => {
    if (noShop) context.skip(noShop);
  });
  afterAll(async () => {
    await dropAll();
    await db.close();
  });

  const tables = Object.entries(types).flatMap(([key, each]) =>
    [each].flat().map((table) => [table.name ? `${key} (${table.name})` : key, table]),
  );
  test.for(tables.filter(([key]) => !/^(tableType|geo)/.test(key)))(
    "a table-valued parameter carries %s",
    async ([, table], context) => {
      if (table.skip?.parameter) context.skip(table.skip.parameter);
      const lacking = babelfishTableFaults.find(([pattern]) => pattern.test(table.sqlType));
      if (isBabelfish && lacking) context.skip(babelfish(lacking[1]));
      const Entry = row({ id: mssql.int, v: table.codec.opt() });
      await run(
        `create type exactsql_shop.entries as table (id int, v ${table.setup ? "int" : table.sqlType} null)`,
      );
      try {
        const Entries = mssql.tableType("exactsql_shop.entries", Entry);
        const echo = (values) =>
          sql`select v from ${Entries.param(values.map((v, id) => ({ id, v })))} order by id`
            .query(table.codec.opt())
            .all()
            .run(db);
        assertSame(
          await echo(table.values.map(({ value }) => value)),
          table.values.map((sample) => sample.reads ?? sample.value),
        );
        assertSame(await echo([null]), [null]);
      } finally {
        await run("drop type exactsql_shop.entries");
      }
    },
  );

  test("an empty table-valued parameter", async () => {
    expect(await sql`select count(*) from ${Lines.param([])}`.query(mssql.int).exactlyOne().run(db)).toBe(0);
  });

  test("a procedure gives exact outputs, its return value and its result sets", async () => {
    const lines = [
      { code: "b", price: "19.99" },
      { code: "a", price: null },
    ];
    const result = await summarise
      .call({ label: "sum", lines, total: "1234567890123456789012.0000000001" })
      .transact(db);
    expect({ ...result, at: String(result.at) }).toEqual({
      total: "1234567890123456789031.9900000001",
      at: "2024-03-05T12:00:03.123456",
      status: 3,
      sorted: lines.toReversed(),
      labels: ["sum"],
    });
  });

  test("text that a procedure's parameter would cut is refused", async () => {
    const failure = await summarise
      .call({ label: "too long", lines: [], total: "0" })
      .run(db)
      .catch((error) => error);
    expect(failure).toBeInstanceOf(EncodeError);
    expect(failure.message).toMatch(/"label".*varchar\(5\)/);
  });

  test("insertInto returns the row, and counts it once, on a table with a trigger", async () => {
    await db.rollbackOnly(async (tx) => {
      const add = insertInto("exactsql_shop.items", Item.withDefaults("price"));
      expect(await add({ code: "a", price: "19.99", owner: null }).run(tx)).toBe(1);
      const stored = await add
        .returning(Item.extend({ id: mssql.int }))({ code: "b", owner: null })
        .run(tx);
      expect(stored).toEqual({ id: expect.any(Number), code: "b", price: "5.0000", owner: null });
      expect(await count("audit").run(tx)).toBe(4);
      const cheaper = dbFunction("exactsql_shop.cheaper", mssql.int).input("limit", mssql.money).returnsSet();
      expect(await cheaper.call({ limit: "19.99" }).run(tx)).toEqual([stored.id]);
    });
  });

  describe("bulkInsert", () => {
    const load = (item) =>
      bulkInsert("exactsql_shop.items", Item, [{ code: "a", price: "1", owner: null, ...item }]);

    test("honours CHECK constraints and lengths", async () => {
      await expect(load({ price: "-1" }).run(db)).rejects.toMatchObject({ kind: "check_violation" });
      const unsized = bulkInsert("exactsql_shop.items", row({ code: mssql.varchar }), [
        { code: "x".repeat(11) },
      ]);
      await expect(unsized.run(db)).rejects.toMatchObject({ kind: "invalid_data" });
    });

    test.each([null, 1])(
      "keeps NULLs, and gives the columns that it leaves out their defaults (%s)",
      async (a) => {
        await run(
          "create table exactsql_shop.filled (a int null default 1, b int null, c int null default 3)",
        );
        try {
          const Filled = row({ a: mssql.int.opt(), b: mssql.int.opt(), c: mssql.int.opt() });
          await bulkInsert("exactsql_shop.filled", Filled.pick("a", "b"), [{ a, b: null }]).run(db);
          expect(await sql`select a, b, c from exactsql_shop.filled`.query(Filled).all().run(db)).toEqual([
            { a, b: null, c: 3 },
          ]);
        } finally {
          await run("drop table exactsql_shop.filled");
        }
      },
    );

    test("honours foreign keys", async (context) => {
      context.skip(isBabelfish, babelfish("checks no foreign keys in a bulk load"));
      await expect(load({ owner: 7 }).run(db)).rejects.toMatchObject({ kind: "foreign_key_violation" });
    });

    test("fires triggers", async (context) => {
      context.skip(isBabelfish, babelfish("fires no triggers in a bulk load"));
      await db.rollbackOnly(async (tx) => {
        expect([await load({}).run(tx), await count("audit").run(tx)]).toEqual([1, 2]);
      });
    });
  });

  test("a rowversion guards an update", async () => {
    await run("insert into exactsql_shop.versions (id) values (1)");
    const version = await sql`select version from exactsql_shop.versions`
      .query(mssql.rowversion)
      .exactlyOne()
      .run(db);
    const update =
      sql`update exactsql_shop.versions set id = 2 where version = ${mssql.rowversion.param(version)}`.update();
    expect([await update.run(db), await update.run(db)]).toEqual([1, 0]);
  });

  test("bare values, and a bare null for any type", async () => {
    const at = Temporal.Instant.from("2024-03-05T12:00:03.123456Z");
    const Bare = row({
      at: mssql.datetimeoffset.asInstant(),
      wide: mssql.decimal,
      bytes: mssql.varbinary.opt(),
      day: mssql.date.opt(),
    });
    const read =
      await sql`select ${at} as [at], ${10n ** 30n} as wide, cast(${null} as varbinary) as bytes, cast(${null} as date) as [day]`
        .query(Bare)
        .exactlyOne()
        .run(db);
    assertSame(read, { at, wide: String(10n ** 30n), bytes: null, day: null });
  });

  test("a row count is right under NOCOUNT", async () => {
    await db.rollbackOnly(async (tx) => {
      await sql`set nocount on`.execute().run(tx);
      const inserted = await sql`insert into exactsql_shop.owners values (${1}), (${2})`.update().run(tx);
      await sql`set nocount off`.execute().run(tx);
      expect(inserted).toBe(2);
    });
  });

  test("a row count is 0 where no write was reached", async () => {
    const insert = sql`insert into exactsql_shop.owners values (${1})`;
    for (const script of [sql`if 1 = 1 return; ${insert}`, sql`if 1 = 0 ${insert}; select 1`])
      expect(await script.update().run(db)).toBe(0);
  });

  test("a session outlives a load that the server refuses", async () => {
    const load = (...ids) =>
      bulkInsert(
        "exactsql_shop.owners",
        row({ id: mssql.int }),
        ids.map((id) => ({ id })),
      );
    await db.session(async (session) => {
      await sql`create table #kept (a int)`.execute().run(session);
      await expect(load(901, 901).run(session)).rejects.toMatchObject({ kind: "unique_violation" });
      expect(await sql`select a from #kept`.query(mssql.int).all().run(session)).toEqual([]);
      expect(await load(901).run(session)).toBe(1);
      await sql`delete from exactsql_shop.owners where id = 901`.execute().run(session);
    });
    expect(await db.rollbackOnly((tx) => load(901).run(tx))).toBe(1);
  });

  test("a row count is not that of a later SELECT", async () => {
    const update = sql`declare @n int update exactsql_shop.owners set id = 0 where id = ${-1} select @n = @@rowcount`;
    expect(await update.update().run(db)).toBe(0);
  });

  test("ISNULL does not cut its second argument to a NULL parameter", async () => {
    const long = "x".repeat(5000);
    const read =
      await sql`select isnull(${mssql.decimal.opt().param(null)}, cast(1234.56 as decimal(10,2))) as price,
      isnull(${mssql.nvarchar.opt().param(null)}, ${long}) as note`
        .query(row({ price: mssql.decimal, note: mssql.nvarchar }))
        .exactlyOne()
        .run(db);
    expect(read).toEqual({ price: "1234.56", note: long });
  });

  test("XML may declare UTF-8", async () => {
    const document = mssql.xml.param('<?xml version="1.0" encoding="UTF-8"?><a>é</a>');
    expect(await sql`select ${document}`.query(mssql.xml).exactlyOne().run(db)).toContain("<a>é</a>");
  });

  test("an isolation level holds after a SET, which then holds again", async () => {
    const level = sql`select transaction_isolation_level from sys.dm_exec_sessions where session_id = @@spid`
      .query(mssql.smallint)
      .exactlyOne();
    await db.session(async (session) => {
      await sql`set transaction isolation level read uncommitted`.execute().run(session);
      expect([
        await level.transact(session, { isolation: "read committed" }),
        await level.run(session),
      ]).toEqual([2, 1]);
    });
    expect(await level.run(db)).toBe(2);
  });

  test.each(["session", "transact"])("IDENTITY_INSERT ends with db.%s", async (holder) => {
    await db[holder]((on) => sql`set identity_insert exactsql_shop.items on`.execute().run(on));
    const add = sql`insert into exactsql_shop.items (code) values (${"a"})`.update();
    expect(await db.rollbackOnly((tx) => add.run(tx))).toBe(1);
  });

  test("PARSEONLY ends with its session", async () => {
    await db.session((session) => sql`set parseonly on`.execute().run(session));
    expect(await sql`select 1`.query(mssql.int).all().run(db)).toEqual([1]);
  });

  test("a deadlock after a procedure that committed nothing is retried, whoever its victim is", async () => {
    await run("insert into exactsql_shop.tallies values (1, 0), (2, 0)");
    const other = await connect(url);
    const tally = procedure("exactsql_shop.tally").input("id", mssql.int);
    let attempts = 0;
    let holding = 0;
    const cross = (on, first, second) =>
      on.transact(
        async (tx) => {
          attempts++;
          await tally.call({ id: first }).run(tx);
          holding++;
          await vi.waitFor(() => expect(holding).toBeGreaterThan(1), 20_000);
          await sql`update exactsql_shop.tallies set n = n + 1 where id = ${second}`.update().run(tx);
        },
        { retry: true },
      );
    await Promise.all([cross(db, 1, 2), cross(other, 2, 1)]).finally(() => other.close());
    expect(attempts).toBeGreaterThan(2);
    expect(await sql`select n from exactsql_shop.tallies`.query(mssql.int).all().run(db)).toEqual([2, 2]);
  }, 60_000);

  test("a row that is stored after a procedure's rollback is owned up to", async () => {
    const failure = await sql`exec exactsql_shop.give_up insert into exactsql_shop.tallies values (3, 0)`
      .execute()
      .transact(db)
      .catch((error) => error);
    expect(await sql`delete exactsql_shop.tallies where id = 3`.update().run(db)).toBe(1);
    expect(failure.kind).toBe("outcome_unknown");
  });

  test("SQL that leaves a transaction open is rejected and undone", async () => {
    const open = sql`select 1; begin transaction; insert into exactsql_shop.owners values (9)`.execute();
    await expect(open.run(db)).rejects.toMatchObject({ kind: "transaction_aborted" });
    await expect(open.transact(db)).rejects.toMatchObject({ kind: "transaction_aborted" });
    expect(await count("owners").run(db)).toBe(0);
    await expect(sql`select 1 commit`.execute().transact(db)).rejects.toMatchObject({
      kind: "implicit_commit",
    });
  });

  test("the checker finds drift in alias types and table types", async () => {
    const using = (codec, value) => sql`select 1 where ${codec.opt().param(value)} is null`.execute();
    const from = (codec) => sql`select count(*) from ${codec.param([])}`.execute();
    const report = await check(db, {
      summarise,
      alias: using(mssql.varcharOf(10).asAlias("exactsql_shop.code"), null),
      longer: using(mssql.varcharOf(20).asAlias("exactsql_shop.code"), null),
      otherBase: using(mssql.int.asAlias("exactsql_shop.code"), null),
      missing: using(mssql.int.asAlias("exactsql_shop.nope"), null),
      reordered: from(
        mssql.tableType("exactsql_shop.lines", row({ price: mssql.decimal, code: mssql.varchar })),
      ),
      retyped: from(mssql.tableType("exactsql_shop.lines", Line.extend({ price: mssql.float }))),
    });
    const drifted = report.problems.filter(({ kind }) => kind === "type_drift").map(({ query }) => query);
    expect(drifted.sort(), String(report)).toEqual([
      "longer",
      "missing",
      "otherBase",
      "reordered",
      "retyped",
    ]);
    expect(report.problems.filter(({ query }) => /summarise|alias/.test(query))).toEqual([]);
  });

  test("the schema is read for the generator", async () => {
    const schema = await introspect(db, ["exactsql_shop"]);
    const find = (list, name) => list.find((item) => item.name === name);
    expect(find(schema.tables, "items").columns).toMatchObject([
      { name: "id", codec: { entry: "int" }, generated: true },
      { name: "code", codec: { type: { schema: "exactsql_shop", name: "code" } }, nullable: false },
      { name: "price", codec: { entry: "money" }, hasDefault: true, generated: false },
      { name: "owner", nullable: true },
      { name: "doubled", generated: true },
    ]);
    expect(find(schema.tables, "versions").columns[1]).toMatchObject({
      codec: { entry: "rowversion" },
      generated: true,
    });
    expect(find(schema.types, "code").codec).toEqual({
      of: { entry: "varcharOf", args: [10] },
      method: "asAlias",
      args: ["exactsql_shop.code"],
    });
    expect(find(schema.types, "lines").codec).toMatchObject({
      entry: "tableType",
      args: ["exactsql_shop.lines", { row: [{ name: "code" }, { codec: { args: [10, 2] } }] }],
    });
    expect(find(schema.routines, "summarise").arguments.map(({ name, mode }) => `${mode} ${name}`)).toEqual([
      "in label",
      "in lines",
      "inout total",
      "inout at",
    ]);
    await expect(introspect(db, ["exactsql_nope"])).rejects.toThrow("does not exist");
  });

  test("a pool is borrowed from, and its owner still reads floats", async () => {
    const pool = await new driver.ConnectionPool({ ...targetOf(url).config, pool: { max: 1 } }).connect();
    const borrowed = await connect(pool);
    const text = "select cast(19.99 as money) as price";
    expect(await sql.unsafe(text).query(mssql.money).exactlyOne().transact(borrowed)).toBe("19.9900");
    await borrowed.close();
    expect((await pool.query(text)).recordset).toEqual([{ price: 19.99 }]);
    await pool.close();
  });

  test("a write is stored after a procedure has begun a transaction and failed", async () => {
    await using own = await connect(url, { maxConnections: 1 });
    await expect(sql`exec exactsql_shop.abandon`.execute().run(own)).rejects.toThrow("Abandoned");
    await sql`insert into exactsql_shop.audit values (-15)`.update().run(own);
    expect(await sql`select @@trancount`.query(mssql.int).exactlyOne().run(own)).toBe(0);
    expect(await sql`delete from exactsql_shop.audit where id = -15`.update().run(db)).toBe(1);
  });

  test("a wrong password is named as such, and not repeated", async () => {
    const failure = await connect({ ...targetOf(url).config, password: "not-the-password" }).catch(
      (error) => error,
    );
    expect(failure.kind).toBe("authentication_failed");
    expect(failure.message).not.toContain("not-the-password");
  });
});
