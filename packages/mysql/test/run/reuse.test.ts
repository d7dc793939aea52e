import { sql, template } from "@exactsql/core";
import { expect } from "vitest";
import { mysql } from "../../src/index.js";
import { isMariaDb, live, mysqlMajor, scratchDatabase } from "../support/server.js";

const { db, run, single } = await scratchDatabase();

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
