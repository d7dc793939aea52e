import { AsyncLocalStorage } from "node:async_hooks";
import { Operation, sql } from "@exactsql/core";
import { pg } from "@exactsql/postgres";
import driver from "pg";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { admin, echo, open, pid, script, upTo, url, warnings } from "./support/server.js";

await script("create table items (n int)").run(admin);
beforeEach(() => script("delete from items").run(admin));
const add = (n: number) => sql`insert into items values (${n})`.update();
const items = sql`select n from items order by n`.query(pg.int4).all();
const lock = sql`select pg_try_advisory_xact_lock(7)`.query(pg.bool).exactlyOne();

describe("a session", () => {
  test("holds its lock through transactions, and has let go when it rejects", async () => {
    const db = await open({});
    const work = db.session(async (session) => {
      await script("select pg_advisory_lock(7)").run(session);
      await add(1).transact(session);
      expect(new Set(await Promise.all(upTo(5).map(() => pid.run(session)))).size).toBe(1);
      expect(await lock.run(admin)).toBe(false);
      throw new RangeError();
    });
    await expect(work).rejects.toThrow(RangeError);
    expect([await lock.run(admin), await items.run(admin)]).toEqual([true, [1]]);
  });

  test("keeps work beside a transaction out of it, and joins work from within", async () => {
    const given = warnings();
    await admin.session(async (session) => {
      const failing = session.transact(async () => {
        await add(1).run(session);
        await add(2).transact(session);
        throw new RangeError();
      });
      const outcomes = await Promise.allSettled([failing, add(3).run(session), add(4).transact(session)]);
      expect(outcomes.map(({ status }) => status)).toEqual(["rejected", "fulfilled", "fulfilled"]);
    });
    expect(await items.run(admin)).toEqual([3, 4]);
    expect(given).toEqual([expect.stringContaining("run on a session was rolled back")]);
  });

  test("never goes on with another connection, which would lack its locks", async () => {
    await admin.session(async (session) => {
      await sql`select pg_terminate_backend(${await pid.run(session)}, 20000)`.execute().run(admin);
      for (const _call of upTo(2))
        await expect(pid.run(session)).rejects.toMatchObject({ kind: "connection_lost" });
      await expect(add(1).transact(session)).rejects.toMatchObject({ kind: "connection_lost" });
    });
  });

  test("waits for work that was not awaited, and refuses any after its end", async () => {
    const kept = await admin.session((session) => {
      add(1)
        .flatMap(() => add(2))
        .run(session);
      return session;
    });
    expect(await items.run(admin)).toEqual([1, 2]);
    await expect(add(3).run(kept)).rejects.toThrow("This session has ended");
    await expect(admin.session(() => add(3))).rejects.toThrow("Add .run(session)");
  });

  test("lets a statement outlast acquireTimeout, but names a stream that blocks it", async () => {
    const db = await open({ acquireTimeout: 100 });
    await db.session(async (session) => {
      await Promise.all([script("select pg_sleep(0.35)").run(session), add(1).run(session)]);
      for await (const n of session.stream(sql`select 2`.query(pg.int4)))
        await expect(add(n).run(session)).rejects.toThrow("do both in session.transact()");
    });
  });

  test("on a borrowed pool leaves its owner nothing", async () => {
    const pool = new driver.Pool({ connectionString: url, max: 1 }).on("error", () => {});
    onTestFinished(() => pool.end());
    await (await open({}, pool)).session((session) => script("set role pg_monitor").run(session));
    expect((await pool.query("select current_user = session_user as same")).rows).toEqual([{ same: true }]);
    await expect(open({ onConnect() {} }, pool)).rejects.toThrow("that pool's own hook");
  });
});

test("work that joined a savepoint from a queue is undone with a warning", async () => {
  const given = warnings();
  await admin.transact(async (tx) => {
    await tx.transact(() => add(1).run(tx));
    await tx
      .transact((own) =>
        add(2)
          .run(own)
          .then(() => Promise.reject(new RangeError())),
      )
      .catch(() => {});
    expect(given).toEqual([]);
    const nested = tx.transact(async (outer) => {
      await outer.transact(() => Promise.resolve().then(() => add(3).run(tx)));
      throw new RangeError();
    });
    await expect(nested).rejects.toThrow(RangeError);
  });
  expect(await items.run(admin)).toEqual([1]);
  expect(given).toEqual([expect.stringContaining("rolled back with a savepoint")]);
});

test("db.replica holds no connection during an async map", async () => {
  const db = await open({ maxConnections: 1 });
  expect(
    await echo({ n: 1 })
      .map(async (n) => n + (await echo({ n }).run(db.replica)))
      .run(db.replica),
  ).toBe(2);
});

test("onNotice hears the server in the caller's async context, and may throw", async () => {
  const given = warnings();
  const request = new AsyncLocalStorage();
  const heard = [];
  function onNotice({ message, severity }) {
    heard.push([request.getStore(), severity, message]);
    throw new Error("on purpose");
  }
  const db = await open({ maxConnections: 1, onNotice });
  await Promise.all(
    ["north", "south"].map((name) =>
      request.run(name, () => script(`do $$ begin raise warning '${name}'; end $$`).run(db)),
    ),
  );
  expect(heard).toEqual([
    ["north", "warning", "north"],
    ["south", "warning", "south"],
  ]);
  expect(given).toEqual(["onNotice threw: on purpose"]);
});

test("a setting that may end sooner than it seems to is reported", async () => {
  const given = warnings();
  const db = await open({ maxConnections: 1 });
  const local = script("set local work_mem = '5MB'").combine(echo({ n: 1 }));
  await local.transact(db);
  await db.session((session) => script("set work_mem = '6MB'").run(session));
  expect(given).toEqual([]);
  await local.run(db);
  const read = sql`select 1`
    .query(pg.int4)
    .stream()
    .map((rows) => rows.toArray());
  await read.flatMap(() => script("set work_mem = '7MB'")).run(db);
  expect(given).toEqual([
    expect.stringContaining("local setting was made outside a transaction"),
    expect.stringContaining("A SET or RESET after a stream"),
  ]);
});

test("a session lock that db.replica leaves on its connection is reported", async () => {
  const [db, given] = [await open(), warnings()];
  await script("select pg_try_advisory_lock(8)").run(db.replica);
  expect(given).toEqual([expect.stringContaining("an advisory lock for just one connection")]);
});

test("an operation on db.replica stays one transaction across an async map", async () => {
  const [db, given] = [await open(), warnings()];
  const user = sql`select current_user::text`.query(pg.text).exactlyOne();
  const steps = [script("set local role pg_monitor"), user.map(async (name) => name), user.timeout(60_000)];
  expect((await Operation.all(steps).run(db.replica)).slice(1)).toEqual(["pg_monitor", "pg_monitor"]);
  expect(given).toEqual([]);
});

test("db.replica warns of another caller's last key, as db does", async () => {
  const [db, given] = [await open(), warnings()];
  await script("select lastval() where false").run(db.replica);
  expect(given).toEqual([expect.stringContaining("may be another caller's")]);
});
