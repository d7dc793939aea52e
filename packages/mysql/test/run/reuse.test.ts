import { sql, template } from "@exactsql/core";
import { createPool } from "mysql2/promise";
import { expect } from "vitest";
import { connect, mysql } from "../../src/index.js";
import { isMariaDb, live, mysqlMajor, scratchDatabase } from "../support/server.js";

const { db, run, single, url } = await scratchDatabase();

live("NOT IN follows a subquery that was empty when the statement last ran", async () => {
  await run(
    "create table users (id int primary key, team int)",
    "create table blocked (team int not null)",
    "insert into users values (1, 1), (2, 5), (3, null)",
  );
  const own = await single();
  const free = sql`select id from users where team not in (select team from blocked) order by id`
    .query(mysql.int)
    .all();
  expect(await free.run(own)).toEqual([1, 2, 3]);
  await run("insert into blocked values (1), (2)");
  expect(await free.run(own)).toEqual([2]);
});

live("a NULL parameter does not get the value of the call before", async () => {
  await run(
    "create table posts (id int, tags set('news', 'draft'))",
    "insert into posts values (1, 'news'), (2, 'draft')",
  );
  const own = await single();
  const tagged = template({ tag: mysql.varchar.opt() }, (p) =>
    sql`select id from posts where find_in_set(${p.tag}, tags)`.query(mysql.int).all(),
  );
  expect(await tagged.many([{ tag: "draft" }, { tag: null }]).run(own)).toEqual([[2], []]);
});

live.each([
  "select cast('1x' as signed); -- see a/*.sql",
  "select cast('1x' as signed) ; /* one */ ; # it's two",
  "select cast('1x' as signed), f.ignore from (select 1 as `ignore`) f",
])("a warning of lost data is heard in %j", async (text) => {
  await expect(sql.unsafe(text).execute().run(db)).rejects.toMatchObject({ kind: "invalid_data" });
});

live("a script's executable comment after its last semicolon still runs", async () => {
  await db.session(async (session) => {
    await sql`set @n = 1; /*!40101 set @n = 2 */; /*!40101 set @n = @n + 1 */ -- done`.execute().run(session);
    expect(await sql`select cast(@n as char)`.query(mysql.text).exactlyOne().run(session)).toBe("3");
  });
});

live("CREATE TABLE … SELECT fails where its query loses data", async ({ skip }) => {
  skip(isMariaDb || mysqlMajor < 8, "MySQL 8 only warns of this");
  await run("create table docs (doc text)", "insert into docs values ('{bad')");
  const copy = sql`create table copied as select json_value(doc, '$.a') as a from docs`.execute();
  await expect(copy.run(db)).rejects.toMatchObject({ kind: "invalid_data" });
});

live("a comment that is never closed is left for the server to refuse", async () => {
  await expect(sql`do 1; /* the second\ndo 2;`.execute().run(db)).rejects.toMatchObject({
    kind: "syntax_error",
  });
});

live.skipIf(!isMariaDb)(
  "a parameter in a VALUES table arrives whole, or the statement is refused",
  async () => {
    await run("create table tags (s varchar(30) primary key)");
    const sized = (text) => sql`cast(${text} as char(30))`;
    const rows = (first, second) => sql`with v(s) as (values (${first}), (${second})) select s from v`;
    for (const refused of [
      rows("abc", "defgh"),
      rows(sql`'a'`, "defgh"),
      rows(sized("abc"), sql`cast(${"defgh"} as char)`),
      sql`insert into tags ${rows("abc", "defgh")}`,
      sql`insert into tags values ('abc') union values (${"defgh"})`,
      sql`insert into tags values (${"a"}) union all select ${"defgh"}`,
      sql`insert into tags (values (${"a"}) limit 5) union all select ${"defgh"}`,
      rows(sql`true`, "defgh"),
      sql`delete from tags where s not in (values (${"abc"}))`,
    ])
      await expect(refused.execute().run(db)).rejects.toThrow("in a VALUES table");

    await sql`insert into tags ${rows(sized("a"), sql`convert(${"bcd"}, char(30))`)} where s <> ${""}`
      .update()
      .run(db);
    await sql`insert into tags (values (${"ef"}), (${"ghij"}))`.update().run(db);
    await sql`insert into tags values (${"a"}) on duplicate key update s = greatest(values(tags.s), (${"klm"}))`
      .update()
      .run(db);
    await sql`begin not atomic insert into tags values (${"z"}); delete from tags where s = 'z';
      insert into tags select 'x' from dual where false union select 'y' from dual where false; end`
      .execute()
      .run(db);
    const stored = sql`select s from tags order by s`.query(mysql.text).all();
    expect(await stored.run(db)).toEqual(["bcd", "ef", "ghij", "klm"]);
  },
);

live.skipIf(!isMariaDb)(
  "a statement is closed without waiting for its pipelined connection to be idle",
  async () => {
    const own = await single({ pipeline: true });
    const closes =
      sql`select variable_value + 0e0 from information_schema.session_status where variable_name = 'COM_STMT_CLOSE'`
        .query(mysql.double)
        .exactlyOne();
    const before = await closes.run(own);
    const slow = sql`select sleep(${0.3})`.execute().unprepared().run(own);
    // Its PREPARE has been answered once the server is running it.
    const running = sql`select 'yes' from information_schema.processlist where state = 'User sleep' and db = database()`;
    let hasEnded = false;
    slow.finally(() => {
      hasEnded = true;
    });
    while (!hasEnded && (await running.query(mysql.text).all().run(db)).length === 0);
    expect(await closes.run(own)).toBe(before + 1);
    await slow;
  },
);

live("a statement that is prepared again after its pool's reset is judged by its own warnings", async () => {
  await run("create table prices (id int primary key, price decimal(6, 2))");
  const pool = createPool({ uri: url, connectionLimit: 1, resetOnRelease: true });
  const own = await connect(pool, { pipeline: true });
  const insert = (id) =>
    sql`insert into prices values (${id}, ${mysql.decimal.param("1.005")})`.update().run(own);
  await insert(0);
  expect(await Promise.all([1, 2, 3].map(insert))).toEqual([1, 1, 1]);
  await own.close();
  await pool.end();
});
