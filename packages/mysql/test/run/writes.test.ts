import { insertInto, row, sql, updateIn } from "@exactsql/core";
import { expect, onTestFinished, vi } from "vitest";
import { mysql } from "../../src/index.js";
import { isMariaDb, live, mysqlMajor, scratchDatabase } from "../support/server.js";

const { db, run } = await scratchDatabase();
const Item = row({ name: mysql.varchar, v: mysql.int });

live.each([
  ["bigint", "9007199254740992", "9007199254740993"],
  ["bigint unsigned", "18446744073709551614", "18446744073709551615"],
  ["decimal(30, 10)", "1234567890123456789.0000000001", "1234567890123456789.0000000002"],
  ["binary(2)", "x'ff00'", "x'fe00'"],
  ["bit(3)", "b'100'", "b'101'"],
  ["varchar(5) character set latin1", "'x'", "'ß'"],
  ["datetime(6)", "'2025-01-01 00:00:00.000001'", "'2025-01-01 00:00:00.000002'"],
  ["enum('2', '1')", "'2'", "'1'"],
  ["float", "1000000", "1000001"],
])("an update finds its row again by a primary key of %s", async (type, other, own) => {
  await run(
    "drop table if exists keyed",
    `create table keyed (id ${type}, part int, name varchar(9), v int, primary key (id, part))`,
    `insert into keyed values (${other}, 1, 'other', 2), (${own}, 1, 'own', 1)`,
  );
  const set = row({ next: mysql.int.column("v") });
  const bump = updateIn("keyed", { set, where: Item.pick("v") }).returning(Item);
  expect(await bump({ v: 1, next: 2 }).run(db)).toEqual({ name: "own", v: 2 });
});

live(
  "an update returns its row when a trigger changes what found it, or fails if there is no key",
  async () => {
    await run(
      "create table versioned (name varchar(9) primary key, v int, note int)",
      "create trigger bump before update on versioned for each row set new.v = old.v + 1",
      "insert into versioned values ('a', 1, 0)",
    );
    const patch = updateIn("versioned", { set: row({ note: mysql.int }), where: Item }).returning(Item);
    expect(await patch({ name: "a", v: 1, note: 1 }).run(db)).toEqual({ name: "a", v: 2 });
    await run("alter table versioned drop primary key");
    await expect(patch({ name: "a", v: 2, note: 2 }).run(db)).rejects.toThrow("it was not kept");
    expect(await sql`select note from versioned`.query(mysql.int).all().run(db)).toEqual([1]);
  },
);

live("a write that changes nothing returns the row as it is now, and not its snapshot", async () => {
  await run("create table seen (name varchar(9) primary key, v int)", "insert into seen values ('a', 0)");
  const patch = updateIn("seen", { set: Item, where: Item.pick("name") }).returning(Item);
  const save = insertInto("seen", Item).onConflict("name").doUpdate("v").returning(Item);
  for (const [v, write] of [patch, save].entries()) {
    const item = { name: "a", v: v + 1 };
    await db.transact(async (tx) => {
      await sql`select v from seen`.execute().run(tx);
      await patch(item).run(db);
      expect(await write(item).run(tx)).toEqual(item);
    });
  }
});

live("an upsert returns the generated values that are stored", async () => {
  await run(`create table stamped (id int auto_increment primary key, name varchar(9) unique, v int,
    at datetime(6) not null default now(6) on update now(6))`);
  const Stored = Item.extend({ id: mysql.int, at: mysql.datetime.asString() });
  const save = insertInto("stamped", Item).onConflict("name").doUpdate("v").returning(Stored);
  for (const item of [
    { name: "a", v: 1 },
    { name: "b", v: 1 },
    { name: "a", v: 1 },
    { name: "a", v: 2 },
    { name: "A", v: 2 },
  ]) {
    const saved = await save(item).run(db);
    const stored = sql`select ${Stored.columns} from stamped where name = ${item.name}`.query(Stored);
    expect(saved).toEqual(await stored.exactlyOne().run(db));
  }
});

live("an upsert that conflicts with two rows returns the one that it changed", async () => {
  const code = isMariaDb ? "text" : "varchar(9)";
  await run(
    `create table twice (name varchar(9) primary key, code ${code}, v int, unique (code))`,
    "insert into twice values ('a', 'x', 0), ('b', 'y', 0)",
  );
  const save = insertInto("twice", Item.extend({ code: mysql.text }))
    .onConflict("code")
    .doUpdate("v");
  const saved = await save.returning(Item)({ name: "a", code: "y", v: 1 }).run(db);
  expect(await sql`select name, v from twice where v = 1`.query(Item).all().run(db)).toEqual([saved]);
});

live("upserts that race with ids of their own return one row", async () => {
  await run("create table raced (id int primary key, name varchar(9) unique, v int)");
  const Raced = Item.extend({ id: mysql.int });
  const save = insertInto("raced", Raced).onConflict("name").doUpdate("v").returning(Raced);
  for (let round = 0; round < 10; round++) {
    const offers = [0, 1, 2, 3, 4, 5].map((v) => ({ id: round * 10 + v, name: `n${round}`, v }));
    const rows = await Promise.all(offers.map((offer) => save(offer).run(db)));
    expect(rows).toEqual(offers.map((offer) => ({ ...offer, id: rows[0].id })));
  }
});

live("doNothing fires no update trigger, and hides neither a loss nor a trigger's duplicate", async () => {
  await run(
    "create table guarded (name varchar(3) primary key, v int)",
    "create table audit (v int primary key)",
    "create trigger touched before update on guarded for each row set new.v = -1",
    "create trigger audited after insert on guarded for each row insert into audit values (new.v)",
  );
  const add = insertInto("guarded", Item).onConflict("name").doNothing();
  expect(
    await add
      .many([
        { name: "a", v: 1 },
        { name: "a", v: 2 },
      ])
      .run(db),
  ).toEqual([1, 0]);
  await expect(add({ name: "long", v: 3 }).run(db)).rejects.toMatchObject({ kind: "invalid_data" });
  await expect(add({ name: "b", v: 1 }).run(db)).rejects.toMatchObject({ kind: "unique_violation" });
  expect(await sql`select name, v from guarded`.query(Item).all().run(db)).toEqual([{ name: "a", v: 1 }]);
});

live.each([
  ["a part left to its default", "unique (tenant, email)", "a_%|"],
  ["a part that defaults to today", "unique (day, email)", "a_%|"],
  ["a prefix", "unique (email(4))", "a_%|, and more"],
])("an upsert returns the row that it changed by a key with %s", async (_name, key, email) => {
  await run(
    "drop table if exists earlier",
    `create table earlier (name varchar(9) primary key, tenant int not null default 1, email varchar(20) not null,
      day date not null default ${mysqlMajor === 5 ? "'2025-01-01'" : "(curdate())"}, code int, v int, ${key}, unique (code))`,
    "insert into earlier (name, email, code, v) values ('a', 'a_%|', 1, 0), ('b', 'abcd', 2, 0)",
  );
  const save = insertInto("earlier", Item.extend({ email: mysql.varchar, code: mysql.int }))
    .onConflict("code")
    .doUpdate("v")
    .returning(Item);
  expect(await save({ name: "c", email, code: 2, v: 1 }).run(db)).toEqual({ name: "a", v: 1 });
  expect(await save({ name: "c", email: "new", code: 2, v: 2 }).run(db)).toEqual({ name: "b", v: 2 });
});

live("an insert returns its own row, not a deleted one that its snapshot still holds", async () => {
  await run(
    "create table reused (id int default 1 primary key, name varchar(9) unique, v int)",
    "insert into reused values (0, 'a', 1)",
  );
  const stored = await db.transact(async (tx) => {
    await sql`select v from reused`.query(mysql.int).all().run(tx);
    await run("delete from reused");
    return insertInto("reused", Item).returning(Item)({ name: "a", v: 2 }).run(tx);
  });
  expect(stored).toEqual({ name: "a", v: 2 });
});

live("AUTO_INCREMENT tells a new row from the one whose key a trigger has avoided", async () => {
  await run(
    "create table slugs (name varchar(9) primary key, id int auto_increment unique, v int)",
    "insert into slugs (name, v) values ('a', 1)",
    "create trigger renamed before insert on slugs for each row set new.name = concat(new.name, new.v)",
  );
  const insert = insertInto("slugs", Item);
  const save = insert.onConflict("name").doUpdate("v").returning(Item);
  expect(await save({ name: "a", v: 2 }).run(db)).toEqual({ name: "a2", v: 2 });
  const inserting = insert.returning(Item)({ name: "a", v: 3 }).run(db);
  if (isMariaDb) expect(await inserting).toEqual({ name: "a3", v: 3 });
  else await expect(inserting).rejects.toThrow("it was not kept");
});

live("a LIMIT that is no count is refused in a write, and warned of in a query", async () => {
  await run("create table queued (n int)", "insert into queued values (1), (2), (3)");
  const warned = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warned.mockRestore());
  for (const limit of [-1, "abc", null, 1.5])
    await expect(sql`delete from queued where n > ${0} limit ${limit}`.update().run(db)).rejects.toThrow(
      "LIMIT",
    );
  const fetched = sql`delete from queued where n in (select * from (select n from queued fetch first ${-1} rows only) q)`;
  await expect(fetched.update().run(db)).rejects.toThrow("LIMIT");
  const page = (from, count) =>
    sql`select n from queued where n > ${-1} order by n limit ${from}, ${count}`
      .query(mysql.int)
      .all()
      .run(db);
  expect([await page(1n, "2"), warned.mock.calls]).toEqual([[2, 3], []]);
  await Promise.allSettled([page(0, "x")]);
  expect(warned.mock.calls).toEqual([[expect.stringContaining("LIMIT"), "ExactSqlWarning"]]);
});
