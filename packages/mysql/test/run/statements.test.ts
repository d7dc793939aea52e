import { startProxy } from "@exactsql/conformance";
import { bulkInsert, insertInto, row, sql, tuple } from "@exactsql/core";
import { type AnyCodec, definitionOf, type RowSink, withConnection } from "@exactsql/core/driver";
import { describe, expect, onTestFinished } from "vitest";
import { mysql } from "../../src/index.js";
import { isMariaDb, live, mysqlMajor, scratchDatabase } from "../support/server.js";

const { db, run, single, url } = await scratchDatabase();

async function proxied() {
  const proxy = await startProxy(url);
  onTestFinished(() => proxy.stop());
  return proxy;
}

async function counter(on: typeof db, name: string) {
  const status = sql.unsafe(`show session status like '${name}'`).query(tuple(mysql.text, mysql.text));
  return Number((await status.exactlyOne().run(on))[1]);
}

live.each([0, 5])(
  "a cache of %i statements leaves no more than that on the server",
  async (statementCacheSize) => {
    const own = await single({ statementCacheSize });
    for (let index = 0; index < 40; index++) {
      expect(await sql`select ${sql.unsafe(String(index % 20))}`.query(mysql.int).exactlyOne().run(own)).toBe(
        index % 20,
      );
    }
    const open = (await counter(own, "Com_stmt_prepare")) - (await counter(own, "Com_stmt_close"));
    expect(open).toBeLessThanOrEqual(statementCacheSize + 1);
  },
);

live("a statement is prepared once, and follows its table's changes", async () => {
  await run("create table changing (a int)", "insert into changing values (1)");
  const own = await single();
  const read = sql`select * from changing`.query(row({ a: mysql.bigint })).exactlyOne();
  for (let count = 0; count < 5; count++) await read.run(own);
  expect(await counter(own, "Com_stmt_prepare")).toBe(2);
  await run("alter table changing add b text first, modify a bigint");
  expect(await read.run(own)).toEqual({ a: 1n });
});

live(
  "a value of many packets arrives whole, and one beyond max_allowed_packet is refused without harm",
  async () => {
    const own = await single();
    const limit = Number(await sql`select @@max_allowed_packet`.query(mysql.decimal).exactlyOne().run(own));
    const halves = sql`select repeat('a', ${limit - 10}), repeat('b', 100)`.query(
      tuple(mysql.text, mysql.text),
    );
    expect((await halves.exactlyOne().run(own)).map((text) => text.length)).toEqual([limit - 10, 100]);
    const length = (size: number) =>
      sql`select length(${new Uint8Array(size)})`.query(mysql.bigint).exactlyOne().run(own);
    await expect(length(limit)).rejects.toThrow(/max_allowed_packet/);
    // Among these are the sizes at which a command just fills one packet.
    for (const size of [limit - 24, limit - 20, limit - 19]) expect(await length(size)).toBe(BigInt(size));
  },
);

live("a bulk load keeps within max_allowed_packet and the parameter limit", async () => {
  const names = Array.from({ length: 200 }, (_item, index) => `c${index}`);
  await run("create table heavy (t longtext)", `create table wide (${names.map((name) => `${name} int`)})`);
  const heavy = Array.from({ length: 7 }, () => ({ t: "€".repeat(1_000_000) }));
  expect(await bulkInsert("heavy", row({ t: mysql.longtext }), heavy).run(db)).toBe(7);
  const Wide = row(Object.fromEntries(names.map((name) => [name, mysql.int])));
  const wide = Array.from({ length: 700 }, (_item, index) =>
    Object.fromEntries(names.map((name) => [name, index])),
  );
  expect(await bulkInsert("wide", Wide, wide).run(db)).toBe(700);
  const sums = sql`select (select sum(length(t)) from heavy), (select sum(c199) from wide)`;
  expect(await sums.query(tuple(mysql.decimal, mysql.decimal)).exactlyOne().run(db)).toEqual([
    "21000000",
    "244650",
  ]);
});

describe("a stream", () => {
  // Without the hint, MySQL 8 builds hash tables for a long time before its first row.
  const endless =
    sql`select /*+ no_bnl() */ repeat('x', 1000) from digits a, digits b, digits c, digits d, digits e, digits f,
    digits g, digits h, digits i, digits j`.query(mysql.text);
  const digits =
    "create table if not exists digits as select 0 n union select 1 union select 2 union select 3 union select 4 union select 5 union select 6";

  live("holds the server back, and stops it on break without ending the transaction", async () => {
    await run(digits);
    const proxy = await proxied();
    let received = 0;
    proxy.intercept = (chunk) => {
      received += chunk.length;
      return "pass";
    };
    const own = await single({}, proxy.url);
    await own.transact(async (tx) => {
      await sql`insert into digits values (7)`.update().run(tx);
      for await (const _text of tx.stream(endless, { fetchSize: 10 })) {
        // The traffic comes to rest, far short of the result's terabyte.
        for (let before = -1; before !== received; await new Promise((resolve) => setTimeout(resolve, 100)))
          before = received;
        expect(received).toBeLessThan(100e6);
        break;
      }
    });
    expect(await sql`select count(*) from digits`.query(mysql.bigint).exactlyOne().run(db)).toBe(8n);
  });

  live.skipIf(!isMariaDb)("of a write is read to its end, not undone, on break", async () => {
    await run("create table written (n int)");
    const write = sql`insert into written select seq from seq_1_to_100000 returning n, repeat('x', 100) as x`;
    for await (const _row of db.stream(write.query(row({ n: mysql.int })), { fetchSize: 5 })) break;
    expect(await sql`select count(*) from written`.query(mysql.bigint).exactlyOne().run(db)).toBe(100_000n);
  });
});

live("a timeout stops the statement on the server, and keeps the connection", async () => {
  const own = await single();
  const id = sql`select connection_id()`.query(mysql.decimal).exactlyOne();
  const before = await id.run(own);
  await expect(sql`select sleep(100)`.query(mysql.bigint).all().timeout(50).run(own)).rejects.toMatchObject({
    kind: "timeout",
  });
  const running = sql`select info from information_schema.processlist where id = ${mysql.decimal.param(before)}`;
  expect(await running.query(mysql.text.opt()).exactlyOne().run(db)).toBeNull();
  expect(await id.run(own)).toBe(before);
});

describe("without RETURNING", () => {
  /** Takes the server's name out of its greeting, so that the dialect takes it for MySQL. */
  async function asMysql() {
    const proxy = await proxied();
    const sent: string[] = [];
    proxy.intercept = (chunk, direction) => {
      if (direction === "toServer") sent.push(chunk.toString());
      else if (chunk[3] === 0 && chunk.includes("MariaDB")) chunk.write("Unnamed", chunk.indexOf("MariaDB"));
      return "pass";
    };
    return { own: await single({}, proxy.url), sent };
  }
  const Stored = row({ a: mysql.int, b: mysql.text, twice: mysql.int });
  const rest = "b varchar(9) not null default 'none', twice int as (a * 2)";

  live.each([
    ["an AUTO_INCREMENT key", `id int auto_increment primary key, a int, ${rest}`],
    ["a given key", `a int primary key, ${rest}`],
    ["a unique column", `id int default 5 primary key, a int unique, ${rest}`],
  ])("the stored row is read back by %s", async (_name, columns) => {
    await run("drop table if exists kept", `create table kept (${columns})`);
    const { own, sent } = await asMysql();
    const insert = insertInto("kept", Stored.pick("a")).returning(Stored);
    expect(await insert({ a: 4 }).run(own)).toEqual({ a: 4, b: "none", twice: 8 });
    expect(sent.join()).not.toContain("returning");
    expect(await sql`select a from kept`.query(mysql.int).all().run(db)).toEqual([4]);
  });

  live("nothing is stored when the row cannot be found again", async () => {
    await run("create table keyless (d decimal(3,1))", "create table rounded (d decimal(3,1) primary key)");
    const { own } = await asMysql();
    const Row = row({ d: mysql.decimal });
    for (const [table, message] of [
      ["keyless", /no primary key/],
      ["rounded", /rounds the key/],
    ] as const) {
      await expect(insertInto(table, Row).returning(Row)({ d: "1.25" }).run(own)).rejects.toThrow(message);
      expect(await sql`select d from ${sql.id(table)}`.query(Row).all().run(own)).toEqual([]);
    }
  });
});

live("errors name the constraint, table and column, and point at a syntax error", async () => {
  await run(
    "create table parent (id int primary key)",
    "create table child (id int not null, constraint `to``parent` foreign key (id) references parent (id))",
  );
  const fails = (text: string) => expect(sql.unsafe(text).update().run(db)).rejects;
  await fails("insert into child values (1)").toMatchObject({
    kind: "foreign_key_violation",
    table: "child",
    constraint: "to`parent",
    column: "id",
  });
  await fails("insert into child values ()").toMatchObject({ kind: "not_null_violation", column: "id" });
  const text = "\n  select '😀', x y\n  from t x y z";
  await fails(text).toMatchObject({ kind: "syntax_error", position: text.lastIndexOf("y") });
  const long = `select 1 2, '${"😀".repeat(200)}'`;
  await fails(long).toMatchObject({ position: 9 });
});

live("a statement that cannot be prepared still gives its rows", async () => {
  const outcome = sql`execute counted`.query(mysql.text).all();
  expect(
    await sql`prepare counted from 'select 1 union select 2'`
      .execute()
      .flatMap(() => outcome)
      .run(db),
  ).toEqual(["1", "2"]);
});

live("pipelined statements keep their own rows, errors and warnings", async () => {
  await run(
    "create table shared (id int primary key, n int)",
    "insert into shared values (1, 1), (2, 2), (3, 2)",
  );
  const proxy = await proxied();
  await withConnection(await single({}, proxy.url), async (connection) => {
    async function outcome(text: string, codec: AnyCodec, value: number) {
      const { type } = definitionOf(codec);
      let first: unknown;
      const sink: RowSink = {
        declared: [type],
        open: () => [type],
        row(values) {
          [first] = values;
        },
        fail: () => {},
      };
      const parameters = [{ type: definitionOf(mysql.int).type, value }];
      const running = connection.execute({ text, parameters, expects: "rows", sink, insert: undefined });
      return running.then(
        () => first,
        (error) => error.vendor.errno ?? error.kind,
      );
    }
    // The subquery fails where it finds two rows, and the text becomes NULL where it outgrows a packet.
    const plain = (n: number) =>
      outcome("select id from shared where id = (select id from shared where n = ?)", mysql.int, n);
    const computed = (n: number) =>
      outcome("select repeat('x', ?) from shared where id = 1", mysql.text, n === 1 ? 1 : 2 ** 30);
    await plain(1);

    proxy.roundTrips = 0;
    const turns = Array.from({ length: 60 }, (_item, index) => 1 + (index % 2));
    expect(await Promise.all(turns.map(plain))).toEqual(turns.map((n) => (n === 1 ? 1 : 1242)));
    // One by one there would be 60. How few there are depends on how the answers fall into chunks.
    expect(proxy.roundTrips).toBeLessThan(turns.length / 2);
    const mixed = await Promise.all(turns.flatMap((n) => [computed(n), plain(1)]));
    expect(mixed).toEqual(turns.flatMap((n) => [n === 1 ? "x" : 1301, 1]));

    proxy.intercept = () => "cut";
    const cut = await Promise.all(turns.map(plain));
    expect([new Set(cut), connection.usable]).toEqual([new Set(["connection_lost"]), false]);
  });
});

async function openStatements(on: typeof db) {
  const prepared = await counter(on, "Com_stmt_prepare");
  // The two questions are prepared statements too.
  return prepared - (await counter(on, "Com_stmt_close")) - 1;
}

live("the cache is bounded by the memory that its statements hold on the server", async () => {
  const names = Array.from({ length: 10 }, (_item, index) => `c${index}`);
  await run(`create table sized (${names.map((name) => `${name} int`)})`);
  const own = await single();
  const Sized = row(Object.fromEntries(names.map((name) => [name, mysql.int])));
  const one = Object.fromEntries(names.map((name) => [name, 1]));
  for (let size = 980; size < 1000; size++) await bulkInsert("sized", Sized, Array(size).fill(one)).run(own);
  expect(await openStatements(own)).toBeLessThan(7);
});

live("an unprepared statement is prepared each time, and leaves nothing on the server", async () => {
  const own = await single();
  for (const n of [1, 2, 3])
    expect(await sql`select ${n} + 0`.query(mysql.decimal).exactlyOne().unprepared().run(own)).toBe(
      String(n),
    );
  expect([await counter(own, "Com_stmt_close"), await counter(own, "Com_stmt_prepare")]).toEqual([3, 5]);
});

live("one text with parameters of other types gives each value back as it was", async () => {
  const own = await single();
  const values = [7, mysql.decimal.param("1.50"), "007", 7];
  const seen = [];
  for (const value of values)
    seen.push(
      await sql`select convert(coalesce(${value}) using utf8mb4)`.query(mysql.text).exactlyOne().run(own),
    );
  expect(seen).toEqual(["7", expect.stringMatching(/^1\.50+$/), "007", "7"]);
  // MySQL 8 also counts the three that it prepares again for a number.
  expect(await counter(own, "Com_stmt_prepare")).toBe(isMariaDb ? 2 : mysqlMajor === 5 ? 5 : 8);
});

live("a procedure that fails on a text that cannot be prepared is not sent again", async () => {
  await run(
    "create table once (n int)",
    "create procedure unpreparable() begin insert into once values (1); prepare s from 'deallocate prepare s'; end",
  );
  await expect(sql`call unpreparable()`.update().run(db)).rejects.toMatchObject({ vendor: { errno: 1295 } });
  expect(await sql`select n from once`.query(mysql.int).all().run(db)).toEqual([1]);
});

live.each([
  [1615, "serialization_failure"],
  [3101, "serialization_failure"],
  [3572, "timeout"],
])("error %i has the kind %s", async (errno, kind) => {
  const raise = sql.unsafe(`signal sqlstate 'HY000' set mysql_errno = ${errno}`).execute();
  await expect(raise.run(db)).rejects.toMatchObject({ kind });
});

live.skipIf(!isMariaDb)("RETURNING gives no rows where the condition is plainly false", async () => {
  await run("create table spared (id int primary key)", "insert into spared values (1)");
  const none = sql`delete from spared where id = ${1} and false returning id`.query(row({ id: mysql.int }));
  expect(await none.all().run(db)).toEqual([]);
  expect(await db.stream(none).toArray()).toEqual([]);
  await expect(sql`delete from spared where false`.query(mysql.int).all().run(db)).rejects.toThrow(
    /no result/,
  );
});

live("an integer is read as its own type, also as a parameter and after a temporary table", async () => {
  await run(
    "create table widths (n int, wide bigint, tiny tinyint, y year)",
    "insert into widths values (-2147483648, 1, -128, 2155)",
  );
  const own = await single();
  const ints = (query: ReturnType<typeof sql>) => query.query(mysql.int).all().run(own);
  for (let round = 0; round < 2; round++) {
    expect(await ints(sql`select ${mysql.int.param(2147483647)}`)).toEqual([2147483647]);
    expect(await ints(sql`select distinct coalesce(n, n) from widths`)).toEqual([-2147483648]);
    const narrow = sql`select distinct coalesce(tiny, tiny), coalesce(y, y) from widths`;
    expect(await narrow.query(tuple(mysql.tinyint, mysql.year)).all().run(own)).toEqual([[-128, 2155]]);
    await expect(ints(sql`select ${2n ** 31n}`)).rejects.toMatchObject({ name: "DecodeError" });
    await expect(ints(sql`select distinct coalesce(wide, n) from widths`)).rejects.toThrow(
      "Use mysql.bigint.",
    );
  }
});

live.each([
  ["int", "7", "007"],
  ["decimal(5,2)", "7", "007"],
  ["date", "2024-01-02", "20240102"],
])(
  "text stays text for a column that was %s when the statement was first run",
  async (type, before, text) => {
    await run("drop table if exists changing", `create table changing (v ${type})`);
    const own = await single();
    const put = (value: string | null) => sql`insert into changing values (${value})`.update().run(own);
    const find = (value: string) =>
      sql`select concat(v) from changing where v = ${value}`.query(mysql.text).all().run(own);
    for (const value of [null, before]) await put(value);
    expect(await find(before)).toHaveLength(1);
    await run("alter table changing modify v varchar(20)");
    await put(text);
    expect(await find(text)).toEqual([text]);
  },
);

live.each([
  ["varchar(9) character set latin1", "varchar(9) character set utf8mb4", "a", "😀", "😀"],
  ["varchar(9) character set latin1", "varbinary(9)", "a", "é", "é"],
  ["varchar(9) character set utf16", "varbinary(9)", "a", "b", "b"],
  ["datetime", "time", "2024-01-02", "10:11:12", "10:11:12"],
  ["varchar(9)", "time", "a", "10:11:12", "10:11:12"],
])("a string is stored and found as it is after %s became %s", async (old, type, before, text, stored) => {
  await run("drop table if exists changing", `create table changing (v ${old})`);
  const own = await single();
  const put = (value: string) => sql`insert into changing values (${value})`.update().run(own);
  const find = (value: string) =>
    sql`select cast(v as char) from changing where v = ${value}`.query(mysql.text).all().run(own);
  await put(before);
  await own.transact(async (tx) => {
    await sql`insert into changing values (${before})`.update().run(tx);
  });
  await find(before);
  await run("delete from changing", `alter table changing modify v ${type}`);
  await put(text);
  expect(await find(text)).toEqual([stored]);
});

live.skipIf(mysqlMajor < 8)("a string finds the same row after its column has become a bigint", async () => {
  await run(
    "create table rekeyed (id varchar(20) primary key)",
    "insert into rekeyed values ('9007199254740992'), ('9007199254740993')",
  );
  const own = await single();
  const remove = (id: string) => sql`delete from rekeyed where id = ${id}`.update().transact(own);
  await remove("1");
  await run("alter table rekeyed modify id bigint");
  expect(await remove("9007199254740993")).toBe(1);
  expect(await sql`select id from rekeyed`.query(mysql.bigint).all().run(own)).toEqual([9007199254740992n]);
});

live("a statement is kept while a transaction holds its table, and on MariaDB after that too", async () => {
  await run("create table notes (n int, note text)");
  const own = await single();
  const put = (note: string | null) => sql`insert into notes values (${1}, ${note})`.update();
  await own.transact(async (tx) => {
    for (const note of ["a", "b", "c"]) await put(note).run(tx);
  });
  for (let round = 0; round < 3; round++) await put(null).run(own);
  expect(await counter(own, "Com_stmt_prepare")).toBe(isMariaDb ? 2 : 5);
});

live.skipIf(isMariaDb)("a query with a string is prepared and run, and nothing more is asked", async () => {
  const own = await single();
  const echo = sql`select ${"a"}`.query(mysql.text).exactlyOne();
  await echo.run(own);
  await counter(own, "Com_admin_commands");
  const pings = await counter(own, "Com_admin_commands");
  for (let round = 0; round < 3; round++) await echo.run(own);
  expect(await counter(own, "Com_admin_commands")).toBe(pings);
});

live("a statement follows a user variable to another type", async () => {
  await run("create table priced (price decimal(6, 2))", "insert into priced values (0)");
  const own = await single();
  const store = (price: number) =>
    sql`set @price = ${price}`
      .execute()
      .combine(sql`update priced set price = @price`.update())
      .flatMap(() => sql`select price from priced`.query(mysql.decimal).exactlyOne());
  expect([await store(5).transact(own), await store(5.75).transact(own)]).toEqual(["5.00", "5.75"]);
  expect(await store(5).combine(store(5.25)).transact(own)).toEqual(["5.00", "5.25"]);
});
