import { bulkInsert, type Notice, procedure, row, sql } from "@exactsql/core";
import { beforeAll, expect } from "vitest";
import { mysql } from "../../src/index.js";
import { isMariaDb, live, mysqlMajor, scratchDatabase, server } from "../support/server.js";

const { db, run, single } = await scratchDatabase();
const values = (text: string) => sql.unsafe(text).query(mysql.text.opt()).all();
const lost = (errno?: number) => ({ kind: "invalid_data", ...(errno && { vendor: { errno } }) });

beforeAll(async () => {
  if (!server) return;
  await run(
    "create table numbers (n int primary key, s varchar(2), d decimal(4,1))",
    "insert into numbers (n, s) values (1, 'a')",
    ...Array.from(
      { length: 17 },
      (_item, power) => `insert into numbers (n) select n + ${2 ** power} from numbers`,
    ),
    "create table short (id int primary key, s varchar(2), d decimal(4,1))",
    `set @modes = @@sql_mode, sql_mode = '';
     create procedure lax(id int) insert into short values (id, 'long', 0);
     set sql_mode = @modes`,
  );
});

live.skipIf(!isMariaDb)(
  "a recursive query that the server stops early fails, until the limit is raised",
  async () => {
    const query =
      "with recursive r as (select 1 n union all select n + 1 from r where n < 5000) select concat(n) from r";
    await expect(values(query).run(db)).rejects.toMatchObject(lost(1931));
    await expect(db.stream(sql.unsafe(query).query(mysql.text)).toArray()).rejects.toMatchObject(lost(1931));
    const insert = sql.unsafe(`insert ignore into short (id) ${query}`).update();
    await expect(insert.transact(db)).rejects.toMatchObject(lost(1931));
    expect(await values(`set statement max_recursive_iterations = 5000 for ${query}`).run(db)).toHaveLength(
      5000,
    );
  },
);

live.each([
  ["select concat(cast(123456.78 as decimal(5,2)))", 1264],
  ["select cast('abcd' as char(2))", 1292],
  ["select s from numbers where n = 1 and concat(repeat('x', @@max_allowed_packet), s) <> ''", 1301],
  ["select s from numbers where n = 1 and s = 0", 1292],
  ["select concat(str_to_date('soon', '%Y'))", 1411],
  ["select concat(date'9999-12-31' + interval 1 day)", 1441],
])("%s fails", async (text, errno) => {
  await expect(values(text).run(db)).rejects.toMatchObject(lost(errno));
});

live("a loss is found behind many harmless warnings, and too many to list are not trusted", async () => {
  const own = await single();
  await sql`set sql_mode = concat(@@sql_mode, ',ERROR_FOR_DIVISION_BY_ZERO')`.execute().run(own);
  const upTo = (count: number, last: string) =>
    values(`select if(n < ${count}, concat(n / 0), ${last}) from numbers where n <= ${count} order by n`).run(
      own,
    );
  // MySQL 8 lists 1,024, and raising that takes a privilege.
  const many = mysqlMajor >= 8 ? 1000 : 2000;
  expect(await upTo(many, "'end'")).toHaveLength(many);
  await expect(upTo(many, "repeat(n, @@max_allowed_packet)")).rejects.toMatchObject(lost(1301));
  await expect(upTo(70_000, "'end'")).rejects.toThrow(/more warnings than the server lists/);
});

live("a procedure made under a lax sql_mode cannot cut a value in silence", async () => {
  const call = (id: number) => procedure("lax").input("id", mysql.int).call({ id });
  await expect(call(1).transact(db)).rejects.toMatchObject(lost(1265));
  await expect(call(2).run(db)).rejects.toThrow(/what it wrote is stored/);
  expect(await values("select concat(id) from short where id < 3").run(db)).toEqual(["2"]);
});

live("a session that was made lax stores no cut value", async () => {
  const own = await single({ pipeline: true });
  await sql`set sql_mode = ''`.execute().run(own);
  const add = (id: number, s: string) =>
    sql`insert into short (id, s) values (${id}, ${s})`.update().run(own);
  const outcomes = await Promise.allSettled([add(10, "ok"), add(11, "long"), add(12, "ok")]);
  expect(outcomes).toMatchObject([{ value: 1 }, { reason: lost(1265) }, { value: 1 }]);
  const load = bulkInsert("short", row({ id: mysql.int, s: mysql.text }), [{ id: 13, s: "long" }]);
  await expect(load.run(own)).rejects.toMatchObject(lost(1265));
  expect(await values("select concat(id) from short where id between 10 and 19").run(db)).toEqual([
    "10",
    "12",
  ]);
});

live.each([
  "insert ignore into short values (20, 'long', 99999), (20, '', 0)",
  "update ignore short set s = 'long' where id = 20",
  "insert into short values (21, 'a   ', 1.25)",
  "drop table if exists nothing",
  "create table if not exists short (id int)",
  "create index twice on short (id); create index thrice on short (id)",
  "select s into @s from short where false",
  "select 1 / 0, log(0)",
  "select /*+ no_such_hint() */ 1",
  "select sql_no_cache 1",
  "explain select * from short",
  "signal sqlstate '01000' set mysql_errno = 5001",
  "create procedure skipping() insert ignore into short (id) values (22), (22); call skipping()",
])("%s passes", async (text) => {
  await expect(sql.unsafe(text).execute().run(db)).resolves.toBeUndefined();
});

live("IGNORE INDEX asks for no loss", async () => {
  const query = values("select cast('abcd' as char(2)) from numbers ignore index (primary) limit 1");
  await expect(query.run(db)).rejects.toMatchObject(lost(1292));
});

live("onNotice hears notes and warnings with their numbers, also of IGNORE", async () => {
  const heard: Notice[] = [];
  const own = await single({ onNotice: (notice) => heard.push(notice) });
  await sql`drop table if exists nothing`.execute().run(own);
  await sql`insert ignore into numbers (n) values (1)`.update().run(own);
  expect(heard).toMatchObject([
    { severity: "note", vendor: { errno: 1051 } },
    { severity: "warning", vendor: { errno: 1062 }, message: expect.stringContaining("Duplicate") },
  ]);
});

live("ROW_COUNT, FOUND_ROWS and LAST_INSERT_ID read as if we had asked nothing in between", async () => {
  await run(
    "create table counted (id int auto_increment primary key, d decimal(4,1))",
    "create procedure touch() update counted set d = 2",
  );
  const number = (text: string) => sql.unsafe(`select ${text}`).query(mysql.decimal).exactlyOne();
  await db.transact(async (tx) => {
    await sql`insert into counted (d) values (1.25), (1.25), (1.25)`.update().run(tx);
    expect(await number("row_count() * 10 + last_insert_id()").run(tx)).toBe("31");
    expect(await number("row_count()").run(tx)).toBe("-1");
    await procedure("touch").call().run(tx);
    await sql`set @n = row_count()`.execute().run(tx);
    expect(await number("@n").run(tx)).toBe("3");
    await values("select sql_calc_found_rows concat(d) from counted limit 1").run(tx);
    await sql`set @a = 1`.execute().run(tx);
    await sql`set foreign_key_checks = 0`.execute().run(tx);
    expect(await number("found_rows()").run(tx)).toBe("3");
    expect(await number("found_rows()").run(tx)).toBe("1");
  });
});

live.each([
  ["set @n = row_count(); set @m = 1", "3"],
  ["set @m = 1; set @n = row_count()", "0"],
  ["set foreign_key_checks = 0, @n = row_count()", "3"],
  ["get diagnostics @n = row_count", "3"],
  ["get current diagnostics @n = row_count; set @m = 1", "3"],
  ["get diagnostics @n = row_count, @m = number", "3"],
  ["get diagnostics @m = row_count, @n = number", "0"],
])("%s reads what the user's own statement left", async (text, expected) => {
  await run("create table if not exists three as select 1 n union select 2 union select 3");
  await db.transact(async (tx) => {
    await sql`update three set n = n + 1`.update().run(tx);
    await sql.unsafe(text).execute().run(tx);
    expect(await values("select concat(@n)").run(tx)).toEqual([expected]);
  });
});

live("GET DIAGNOSTICS finds the conditions of the user's statement", async () => {
  await run("create table rounds (d decimal(4,1))");
  await db.transact(async (tx) => {
    await sql`insert into rounds values (1.25)`.update().run(tx);
    await sql`get diagnostics condition 1 @errno = mysql_errno`.execute().run(tx);
    expect(await values("select concat(@errno)").run(tx)).toEqual(["1265"]);
  });
  expect(await values("select concat(@errno is null)").run(db)).toEqual(["1"]);
});

live("a column that is just ROW_COUNT() keeps its name", async () => {
  await run("create table noted (d decimal(4,1))");
  const Counted = row({ n: mysql.bigint.column("row_count()") });
  await db.transact(async (tx) => {
    await sql`insert into noted values (1.25), (1.25)`.update().run(tx);
    expect(await sql`select 1, row_count()`.query(Counted).all().run(tx)).toEqual([{ n: 2n }]);
  });
});

live("a comment lets the warnings that it names through, and no other", async () => {
  const sorted = (comment: string) =>
    values(`select s from numbers where n = 1 and s + 0 = 0 ${comment}`).run(db);
  await expect(sorted("")).rejects.toThrow("/* allow warning 1292 */");
  expect(await sorted("/* allow warning 1292 */")).toEqual(["a"]);
  expect(await sorted("-- allow warnings 1264, 1292")).toEqual(["a"]);
  await expect(sorted("/* allow warning 1264 */")).rejects.toMatchObject(lost(1292));
  await expect(sorted("and s <> '/* allow warning 1292 */'")).rejects.toMatchObject(lost(1292));
});

live("a LIKE pattern or an early bound for an indexed time is no loss", async () => {
  await run(
    "create table dated (id int primary key, d date, at timestamp null, key (d), key (at))",
    "insert into dated values (1, '2020-01-02', '2020-01-02'), (2, '2021-01-02', '2021-01-02'), (3, null, null)",
  );
  const ids = (condition: string, value: string | Date) =>
    sql`select id from dated where ${sql.unsafe(condition)} ${value} order by id`
      .query(mysql.int)
      .all()
      .run(db);
  expect(await ids("d like", "2020-%")).toEqual([1]);
  expect(await ids("at like", "%-01-02%")).toEqual([1, 2]);
  expect(await ids("at >", new Date(0))).toEqual([1, 2]);
  expect(await ids("at <", new Date("1950-01-01"))).toEqual([]);
  expect(await ids("d <>", "0000-00-00")).toEqual([1, 2]);
  await expect(ids("d =", "soon%")).rejects.toMatchObject(lost());
  await run("explain select * from dated where d like '2020-%'", "select 1 as ` padded`");
  // For MySQL 8 this is an error, and for the others a warning.
  if (mysqlMajor < 8) await run("explain select * from dated where d = 'soon'");
});

live("IGNORE does not cover a value that ran into the server's limit", async () => {
  const insert = sql`insert ignore into short (id, s) values (30, repeat('xx', @@max_allowed_packet))`;
  await expect(insert.update().transact(db)).rejects.toMatchObject(lost(1301));
});

live("a loss is one whatever words the data holds", async () => {
  await expect(values("select cast('it is deprecated' as char(2))").run(db)).rejects.toMatchObject(
    lost(1292),
  );
});

live("a script's last statement is judged as it would be alone", async () => {
  const script = sql`drop table if exists nothing; select str_to_date('soon', '%Y')`.execute();
  await expect(script.run(db)).rejects.toMatchObject(lost(1411));
});
