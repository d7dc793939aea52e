import { AsyncLocalStorage } from "node:async_hooks";
import { DecodeError, row, sql } from "@exactsql/core";
import { listen, notify, pg } from "@exactsql/postgres";
import { expect, test } from "vitest";
import { warnings } from "../../../../tooling/databases/test/outage.js";
import { failure, testDatabase } from "../support/server.js";

const { db, open, run } = await testDatabase();
const listeners = "from pg_stat_activity where datname = current_database() and query like 'listen %'";

test("a payload goes through its codec when the transaction commits, on a channel of any name", async () => {
  const channel = 'Or"ders; drop table t --';
  const Event = pg.jsonb.of(row({ id: pg.int8 }));
  const heard: unknown[] = [];
  await listen(await open(), channel, Event, (event) => heard.push(event));
  await db.rollbackOnly((tx) => notify(channel, Event, { id: 1n }).run(tx));
  await notify(channel.toLowerCase(), Event, { id: 2n }).run(db);
  await notify(channel, Event, { id: 9007199254740993n }).transact(db);
  await expect.poll(() => heard).toEqual([{ id: 9007199254740993n }]);
});

test("subscribers are independent of each other's failures and ends", async () => {
  const session = await open();
  const heard: unknown[] = [];
  const errors: unknown[] = [];
  const fault = new Error("handler");
  const first = await listen(session, "c", pg.int4, () => Promise.reject(fault), {
    onError: (error) => errors.push(error),
  });
  await listen(session, "c", pg.bytea, (bytes) => heard.push([...bytes]));
  await notify("c", pg.int4, 1).run(db);
  await expect.poll(() => errors).toEqual([fault]);
  await notify("c", pg.bytea, Uint8Array.of(0)).run(db);
  await expect.poll(() => errors).toEqual([fault, expect.any(DecodeError)]);
  await first.close();
  await run("notify c, '2'");
  await expect.poll(() => heard).toEqual([[49], [0], [50]]);
  expect(errors).toHaveLength(2);
});

test("it listens again after the connection is lost, and says so", async () => {
  const session = await open();
  const events: unknown[] = [];
  await listen(session, "again", pg.text, (text) => events.push(text), {
    onError: (error) => events.push((error as { kind: string }).kind),
    onReconnect: () => events.push("reconnected"),
  });
  await run(`select pg_terminate_backend(pid) ${listeners}`);
  await expect.poll(() => events, { timeout: 10_000 }).toEqual(["connection_lost", "reconnected"]);
  await notify("again", pg.text, "hello").run(db);
  await expect.poll(() => events.at(-1)).toBe("hello");

  await session.close();
  await expect
    .poll(() => sql`select count(*) ${sql.unsafe(listeners)}`.query(pg.int8).exactlyOne().run(db))
    .toBe(0n);
  expect((await failure(listen(session, "c", pg.text, () => {}))).message).toContain("closed");
});

test("a name that the server would cut short, and a payload that it cannot carry, are refused", async () => {
  expect((await failure(listen(db, "c".repeat(64), pg.text, () => {}))).message).toContain("63 bytes");
  expect((await failure(notify("c", pg.text, "x".repeat(8000)).run(db))).message).toContain(
    "payload string too long",
  );
});

test("each handler runs in the async context of its own call of listen", async () => {
  const [session, context] = [await open(), new AsyncLocalStorage()];
  const heard: unknown[] = [];
  for (const name of ["a", "b"])
    await context.run(name, () => listen(session, "whose", pg.text, () => heard.push(context.getStore())));
  await notify("whose", pg.text, "").run(db);
  await expect.poll(() => heard).toEqual(["a", "b"]);
});

test("a composite's codec is held against the catalogue", async () => {
  const [session, given] = [await open(), warnings()];
  await run("create type move as (dst int4, src int4)");
  const hear = (codec) => listen(session, "moves", codec, () => {});
  await hear(pg.composite("move", row({ dst: pg.int4, src: pg.int4 })));
  expect(given).toEqual([]);
  await hear(pg.composite("move", row({ src: pg.int4, dst: pg.int4 })).array());
  expect(given).toEqual([expect.stringContaining("has the fields (dst, src)")]);
});

test("money is read as notify and the server write it, and at no other scale", async () => {
  const heard: unknown[] = [];
  const hear = (value: unknown) => heard.push(value);
  await listen(await open(), "money", pg.money, hear, { onError: hear });
  for (const amount of ["1234.50", "-0.05"]) await notify("money", pg.money, amount).run(db);
  await run("select pg_notify('money', 1234.5::money::text), pg_notify('money', '12.5')");
  await expect.poll(() => heard).toEqual(["1234.50", "-0.05", "1234.50", expect.any(DecodeError)]);
});

test("a signed amount with other decimals than money has is refused", async () => {
  const heard: unknown[] = [];
  const hear = (value: unknown) => heard.push(value);
  await listen(await open(), "debts", pg.money, hear, { onError: hear });
  await run("select pg_notify('debts', text) from unnest(array['-5', '-5.5', '-5.500', '$5', '-5.50']) text");
  await expect.poll(() => heard).toHaveLength(5);
  expect(heard.filter((value) => !(value instanceof DecodeError))).toEqual(["-5.50"]);
});

test("subscribing needs no connection of the pool", async () => {
  await run("create type fare as (price money)");
  const single = await open({ maxConnections: 1, acquireTimeout: 500 });
  const Fare = pg.composite("fare", row({ price: pg.money }));
  const heard: unknown[] = [];
  await single.transact(async (tx) => {
    await notify("fares", Fare, { price: "2.50" }).run(tx);
    await listen(single, "fares", Fare, (fare) => heard.push(fare));
  });
  await expect.poll(() => heard).toEqual([{ price: "2.50" }]);
});

test("a migration's lock does not keep a subscriber waiting", async () => {
  const [session, given] = [await open(), warnings()];
  await run("create table parcels (id int4)");
  await db.transact(async (tx) => {
    await sql`lock table parcels`.execute().run(tx);
    await listen(session, "parcels", pg.composite("parcels", row({ id: pg.int4 })), () => {});
  });
  expect(given).toEqual([expect.stringContaining("could not check")]);
});
