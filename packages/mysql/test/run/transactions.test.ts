import { type Executor, procedure, sql, UsageError } from "@exactsql/core";
import { beforeEach, expect, onTestFinished, vi } from "vitest";
import { mysql } from "../../src/index.js";
import { isMariaDb, live, scratchDatabase, server } from "../support/server.js";

const { db, run, single } = await scratchDatabase();
const add = (id: number) => sql`insert into t values (${id})`.update();
const ids = (on: Executor<"mysql"> = db) => sql`select id from t order by id`.query(mysql.int).all().run(on);

if (server) beforeEach(() => run("drop table if exists t, other", "create table t (id int primary key)"));

live.each([
  "create table other (a int)",
  "/* why */ TRUNCATE t",
  "# why\n drop table t",
  "lock tables t write",
])("%j is refused inside a transaction, before it can commit anything", async (text) => {
  await expect(add(1).combine(sql.unsafe(text).execute()).transact(db)).rejects.toThrow(UsageError);
  expect(await ids()).toEqual([]);
});

live.each([
  "start transaction; insert into t values (1); commit",
  "commit; insert into t values (1)",
  "create table other (a int); insert into t values (1)",
])("a procedure cannot write through db.replica by %j, and leaves its session able to", async (body) => {
  await run("drop procedure if exists escapes", `create procedure escapes() begin ${body}; end`);
  const call = sql`call escapes()`.execute();
  await expect(call.run(db.replica)).rejects.toThrow("READ ONLY");
  expect(await ids()).toEqual([]);
  await db.session(async (session) => {
    await expect(call.transact(session, { readOnly: true })).rejects.toThrow("READ ONLY");
    await add(2).run(session);
  });
  expect(await ids()).toEqual([2]);
});

live("a temporary table is allowed inside a transaction", async () => {
  const script = sql`create temporary table scratch (a int); drop temporary table scratch`.execute();
  await add(1).combine(script).transact(db);
  expect(await ids()).toEqual([1]);
});

live.each([
  ["DDL", "create table other (a int)"],
  ["DDL that fails", "create table t (a int)"],
  ["a new transaction", "start transaction"],
])("%s inside a procedure does not pass for an atomic transaction", async (_name, body) => {
  await run("drop procedure if exists hidden", `create procedure hidden() ${body}`);
  const own = await single();
  const attempt = own.transact(async (tx) => {
    await add(1).run(tx);
    await procedure("hidden")
      .call()
      .run(tx)
      .catch(() => {});
    await add(2).run(tx);
  });
  await expect(attempt).rejects.toMatchObject({ kind: "implicit_commit" });
  expect(await ids(own)).toEqual([1]);
});

live.each(["do 0; create table other (a int)", "/*!50000 create table other (a int) */"])(
  "%j is refused inside a transaction",
  async (text) => {
    await expect(add(1).combine(sql.unsafe(text).execute()).transact(db)).rejects.toThrow(
      "cannot be part of one",
    );
    expect(await ids()).toEqual([]);
  },
);

live("a procedure that fails inside a savepoint leaves the transaction whole", async () => {
  await run("create procedure twice() begin insert into t values (2); insert into t values (2); end");
  await db.transact(async (tx) => {
    await add(1).run(tx);
    await expect(procedure("twice").call().transact(tx)).rejects.toMatchObject({
      kind: "unique_violation",
      constraint: "PRIMARY",
    });
  });
  expect(await ids()).toEqual([1]);
});

live(
  "a procedure that leaves a transaction open is an error, and the connection does not return dirty",
  async () => {
    await run("create procedure dangling() begin start transaction; insert into t values (1); end");
    const own = await single();
    await expect(procedure("dangling").call().run(own)).rejects.toThrow(/left a transaction open/);
    await add(2).run(own);
    expect(await ids()).toEqual([2]);
  },
);

live("a rollback that MyISAM ignores says so", async () => {
  await run("create table other (a int) engine = MyISAM");
  const attempt = db.transact(async (tx) => {
    await sql`insert into other values (1)`.update().run(tx);
    throw new Error("changed my mind");
  });
  await expect(attempt).rejects.toMatchObject({ kind: "implicit_commit" });
});

live("a deadlock inside a savepoint is retried as a whole", async () => {
  await run("insert into t values (1), (2)");
  const lock = (id: number) => sql`select id from t where id = ${id} for update`.query(mysql.int).all();
  let [attempts, holding] = [0, 0];
  let bothHold = () => {};
  const ready = new Promise<void>((resolve) => {
    bothHold = resolve;
  });
  const cross = (first: number, second: number) =>
    db.transact(
      async (tx) => {
        attempts++;
        await lock(first).run(tx);
        if (++holding === 2) bothHold();
        await ready;
        await lock(second).transact(tx);
        await add(first + 10).run(tx);
      },
      { retry: true },
    );
  await Promise.all([cross(1, 2), cross(2, 1)]);
  expect(attempts).toBeGreaterThan(2);
  expect(await ids()).toEqual([1, 2, 11, 12]);
});

live("an update counts the rows that it matched, changed or not", async () => {
  await add(1).run(db);
  expect(await sql`update t set id = id`.update().run(db)).toBe(1);
});

live("a savepoint that MyISAM ignores fails the whole transaction", async () => {
  await run("create table other (a int) engine = MyISAM");
  const attempt = db.transact(async (tx) => {
    await add(1).run(tx);
    await expect(sql`insert into other values (1)`.update().combine(add(1)).transact(tx)).rejects.toThrow(
      /Duplicate/,
    );
  });
  await expect(attempt).rejects.toMatchObject({ kind: "implicit_commit" });
  expect(await ids()).toEqual([]);
});

live("a temporary table does not pass for a change that a savepoint could not undo", async () => {
  await db.transact(async (tx) => {
    await sql`create temporary table passing (a int)`.execute().combine(add(1)).run(tx);
    await expect(add(1).transact(tx)).rejects.toThrow(/Duplicate/);
  });
  expect(await ids()).toEqual([1]);
});

live("a hand-written ROLLBACK TO is judged as a savepoint of ours is", async () => {
  const around = (first: string, undone: string) =>
    db.transact(async (tx) => {
      for (const text of [first, "savepoint mine", undone, "rollback to mine"])
        await sql.unsafe(text).execute().run(tx);
      await add(2).run(tx);
    });
  await around("create temporary table by_hand (a int)", "insert into t values (1)");
  expect(await ids()).toEqual([2]);
  await run("delete from t", "create table other (a int) engine = MyISAM");
  await expect(around("do 1", "insert into other values (1)")).rejects.toMatchObject({
    kind: "implicit_commit",
  });
});

live("a deadlock after a write to MyISAM is not retried", async () => {
  await run("create table other (a int) engine = MyISAM", "insert into t values (1), (2)");
  const lock = (id: number) => sql`select id from t where id = ${id} for update`.query(mysql.int).all();
  const { victim } = await db.transact(async (heavy) => {
    // The server prefers to keep a transaction that has written to MyISAM, so both do.
    await sql`insert into other values (0)`.update().run(heavy);
    await sql`insert into t values (5), (6), (7), (8), (9)`.update().combine(lock(2)).run(heavy);
    let holds = () => {};
    const holding = new Promise<void>((resolve) => {
      holds = resolve;
    });
    const work = sql`insert into other values (1)`
      .update()
      .combine(lock(1).map(holds))
      .flatMap(() => lock(2));
    const outcome = work.transact(db, { retry: true }).catch((error) => error);
    await holding;
    await lock(1).run(heavy);
    return { victim: outcome };
  });
  expect(await victim).toMatchObject({ kind: "implicit_commit" });
  expect(await sql`select a from other`.query(mysql.int).all().run(db)).toEqual([0, 1]);
});

live("a timeout in a procedure that has committed nothing is a timeout", async () => {
  await run("create procedure slow() do sleep(100)");
  const work = add(1).combine(procedure("slow").call().timeout(100));
  await expect(work.transact(db)).rejects.toMatchObject({ kind: "timeout" });
  expect(await ids()).toEqual([]);
});

live("a lost connection in a statement that cannot commit keeps its kind", async () => {
  const work = db.transact(async (tx) => {
    const id = await sql`select connection_id()`.query(mysql.decimal).exactlyOne().run(tx);
    const filling = sql`create temporary table slowly as select sleep(100) as n`.execute().run(tx);
    const isRunning = sql`select 1 from information_schema.processlist
      where id = ${mysql.decimal.param(id)} and info like 'create%'`
      .query(mysql.bigint)
      .maxOne();
    const killing = expect.poll(() => isRunning.run(db), { timeout: 30_000 }).toBe(1n);
    await Promise.all([filling, killing.then(() => run(`kill ${id}`))]);
  });
  await expect(work).rejects.toMatchObject({ kind: "connection_lost" });
});

async function firstOf(stream) {
  for await (const row of stream) return row;
}

live("a deadlock in the unread part of a stream fails its transaction", async () => {
  await run("insert into t values (1), (2)");
  let victim: Promise<unknown> | undefined;
  await db.transact(async (tx) => {
    // The server ends the transaction that has done less.
    await sql`insert into t values (11), (12), (13), (14), (15), (16)`.update().run(tx);
    await sql`delete from t where id = 2`.update().run(tx);
    await new Promise((resolve) => {
      const attempt = db.transact(async (other) => {
        await add(7).run(other);
        await sql`select id from t where id = 1 for update`.execute().run(other);
        resolve();
        await firstOf(other.stream(sql`select id from t order by id for update`.query(mysql.int)));
        await add(8).run(other);
      });
      victim = attempt.catch((error) => error);
    });
    await sql`delete from t where id = 1`.update().run(tx);
  });
  // Depending on timing, the stream reports it, or the next statement does.
  const error = await victim;
  expect(error.kind === "transaction_aborted" ? error.cause : error).toMatchObject({ kind: "deadlock" });
  expect(await ids()).toEqual([11, 12, 13, 14, 15, 16]);
});

live.for([1, 1000])(
  "a write that fails in the unread part of its stream is heard of, at fetchSize %i",
  async (fetchSize, { skip }) => {
    if (!/mariadb/i.test(await sql`select version()`.query(mysql.text).exactlyOne().run(db))) skip();
    const write = sql`insert into t values (1), (2), (2) returning id`.query(mysql.int).stream({ fetchSize });
    await expect(firstOf(db.stream(write))).rejects.toMatchObject({ kind: "unique_violation" });
    const second = write.map(async (rows) => {
      for await (const id of rows) if (id === 2) return;
    });
    await expect(second.run(db)).rejects.toMatchObject({ kind: "unique_violation" });
    await expect(write.run(db)).rejects.toMatchObject({ kind: "unique_violation" });
    await expect(add(7).combine(write).transact(db)).rejects.toMatchObject({ kind: "transaction_aborted" });
    expect(await ids()).toEqual([]);
  },
);

live("a transaction that ends the locks of LOCK TABLES gets a warning", async () => {
  const warned = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  await db.session(async (session) => {
    await sql`lock tables t write; unlock tables`.execute().run(session);
    await add(1).transact(session);
    expect(warned).not.toHaveBeenCalled();
    await sql`lock tables t write`.execute().run(session);
    await add(2).transact(session);
  });
  expect(warned.mock.calls).toEqual([[expect.stringContaining("LOCK TABLES"), "ExactSqlWarning"]]);
  warned.mockRestore();
});

function warnings() {
  const warned = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warned.mockRestore());
  return () => warned.mock.calls.map(([message]) => String(message));
}

live.each([
  ["set foreign_key_checks = 0", "foreign_key_checks"],
  ["set @tenant = 1", "@tenant"],
  ["use information_schema", "the database"],
  ["set session transaction isolation level serializable", "(set session transaction)"],
  ["set @@global.max_error_count = @@global.max_error_count, @@session.big_tables = 1", "big_tables"],
  ["set sql_mode = default", "sql_mode"],
  ["set @n = 5; set sql_select_limit = @n", "sql_select_limit"],
  ["select 1 into @found", "@found"],
  ["set @old = @@sql_notes, sql_notes = 0; set sql_notes = @old", undefined],
  ["lock tables t read", "table locks"],
  ["set foreign_key_checks = 1", undefined],
  ["set names utf8mb4", undefined],
  [`set @@${isMariaDb ? "tx" : "transaction"}_isolation = 'SERIALIZABLE'`, "_isolation =)"],
  ["set names utf8mb4 collate utf8mb4_bin", "the character set"],
  ["set @old_digits = 9; set div_precision_increment = @old_digits", "div_precision_increment"],
  ["set @x = @@lc_time_names, lc_time_names = 'de_DE'; set lc_time_names = @x", undefined],
  ["do get_lock('job', 0)", "a named lock"],
  ["set unique_checks = 0; set @n = 1; set unique_checks = 1", undefined],
])("what %j leaves on one of the pool's connections gets a warning", async (text, name) => {
  const pool = await single({ maxConnections: 2 });
  const given = warnings();
  await pool.session((session) => sql.unsafe(text).execute().run(session));
  expect(given()).toEqual([]);
  await sql`set @step = 1`.execute().combine(sql`do @step`.execute()).run(pool);
  await sql.unsafe(text).execute().run(pool);
  expect(given()).toEqual(name ? [expect.stringContaining(`${name} for just one connection`)] : []);
});

live.each([
  ["modifies sql data begin insert into t values (n); return n; end", 1],
  ["reads sql data return n", 0],
])("a stream that is stopped tells that a function's writes are undone: %s", async (body, count) => {
  await run(
    "drop function if exists noted",
    `create function Noted(n int) returns int deterministic ${body}`,
  );
  const given = warnings();
  const s = sql.unsafe(`(${Array.from({ length: 90 }, (_item, n) => `select ${n} n`).join(" union all ")})`);
  const endless = sql`select concat(noted(a.n * 10000 + b.n * 100 + c.n), repeat('x', 1000))
    from ${s} a, ${s} b, ${s} c`.query(mysql.text);
  for await (const _row of db.stream(endless, { fetchSize: 1 })) break;
  expect(await ids()).toEqual([]);
  expect(given()).toEqual(Array(count).fill(expect.stringContaining("all that Noted() wrote")));
});

live("so does one whose query fails in the rows that were left", async () => {
  await run(
    "create function twice(n int) returns int deterministic modifies sql data begin insert into t values (n); return n; end",
  );
  const given = warnings();
  const failing = sql`select twice(n) from (select 1 n union all select 2 union all select 1) s`.query(
    mysql.int,
  );
  for await (const _row of db.stream(failing, { fetchSize: 1 })) break;
  expect(await ids()).toEqual([]);
  expect(given()).toEqual([expect.stringContaining("all that twice() wrote")]);
});

live("but not one that the server only warns of, whose writes stay", async () => {
  await run(
    "create function once(n int) returns int deterministic modifies sql data begin insert into t values (n); return n; end",
  );
  const given = warnings();
  const lossy = sql`select once(n) from (select 1 n, '1' s union all select 2, '2x') s where s + 0 > 0`.query(
    mysql.int,
  );
  for await (const _row of db.stream(lossy)) break;
  expect([await ids(), given()]).toEqual([[1, 2], []]);
});

live("an instant in a statement with a time zone of its own gets a warning", async () => {
  const given = warnings();
  const zoned = (value) =>
    sql.unsafe(
      isMariaDb
        ? `set statement time_zone = '+02:00' for select ${value}`
        : `select /*+ SET_VAR(time_zone = '+02:00') */ ${value}`,
    );
  await zoned("concat(curdate())").query(mysql.text).all().run(db);
  expect(given()).toEqual([]);
  await zoned("now()").query(mysql.timestamp.asDate()).all().run(db);
  expect(given()).toEqual([expect.stringContaining("are shifted")]);
});

live("last_insert_id() gets a warning unless it is chained to its insert", async () => {
  const given = warnings();
  const last = sql`do last_insert_id()`.execute();
  await add(1)
    .flatMap(() => last)
    .run(db);
  await add(2).run(db);
  expect(given()).toEqual([]);
  await last.run(db);
  expect(given()).toEqual([expect.stringContaining("may be another caller's")]);
});
