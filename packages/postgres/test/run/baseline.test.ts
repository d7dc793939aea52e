import { type Database, type Executor, sql } from "@exactsql/core";
import { pg } from "@exactsql/postgres";
import driver from "pg";
import { expect, inject, onTestFinished, test } from "vitest";
import { warnings } from "../../../../tooling/databases/test/outage.js";
import { raw, testDatabase } from "../support/server.js";

const { url, db, open, run } = await testDatabase(`
  create table notes (n int4); grant all on notes to public;
  create function put(name text, value text) returns text language sql as 'select set_config(name, value, false)'`);

const NAMES = [
  "role",
  "session_authorization",
  "search_path",
  "timezone",
  "work_mem",
  "app.kept",
  "app.new",
  "application_name",
];
const state =
  sql`select coalesce(current_setting(name, true), '') from unnest(${pg.text.array().param(NAMES)}) name`
    .query(pg.text)
    .all();
const pid = sql`select pg_backend_pid()`.query(pg.int4).exactlyOne();
const exec = (text: string, on: Executor<"postgres">) => raw(text).execute().run(on);

const NAMED = [
  "set role pg_monitor",
  "set session authorization pg_monitor",
  "set schema 'x'; set time zone 9; set session work_mem = '9MB'",
  "select pg_catalog.set_config('search_path', '', false), set_config('application_name', 'other', false)",
  `set "App".kept to 'other'; set app.new = 1`,
  "reset app.kept",
];
const HIDDEN_IDENTITY = [
  "select put('role', 'pg_monitor'), put('search_path', 'x'), put('timezone', 'Asia/Baku')",
];
const HIDDEN = ["select put('app.kept', 'other'), put('app.new', '1'), put('work_mem', '9MB')", "reset all"];
const KEEP = `set app.kept = 'it''s \\ é'; set work_mem = '7MB'; set search_path = "A b", public`;

async function expectEachToEnd(session: Database<"postgres">, changes: readonly string[]) {
  const [before, backend] = [await state.run(session), await pid.run(session)];
  expect(before).toEqual(expect.arrayContaining(["it's \\ é", "7MB", '"A b", public']));
  for (const change of changes) {
    await session.transact(async (tx) => {
      await exec(change, tx);
      expect(await state.run(tx)).not.toEqual(before);
    });
    expect([change, await state.run(session), await pid.run(session)]).toEqual([change, before, backend]);
  }
}

test("what a transaction sets ends with it, even in a function, and what was set before stays", async () => {
  const session = await open({}, { connectionString: url, options: "-c extra_float_digits=0" });
  await run(`${KEEP}; create temp table mine ()`, session);
  await expectEachToEnd(session, [...NAMED, ...HIDDEN_IDENTITY, ...HIDDEN]);
  await run("table mine", session);
  expect(await raw("show extra_float_digits").query(pg.text).all().run(session)).toEqual(["3"]);
});

test.each([
  `do $$ begin ${KEEP}; end $$`,
  `select put('app.kept', 'it''s \\ é'), put('work_mem', '7MB'), put('search_path', '"A b", public')`,
])("what the user's code set outside a transaction stays: %s", async (keep) => {
  const session = await open({ onConnect: (connection) => exec(keep, connection) });
  await expectEachToEnd(session, [...NAMED, ...HIDDEN_IDENTITY]);
});

test("what a pool's owner or pg's onConnect set stays", async () => {
  const config = {
    connectionString: url,
    max: 1,
    onConnect: (client: driver.ClientBase) => client.query(KEEP),
  };
  const pool = new driver.Pool(config as driver.PoolConfig);
  onTestFinished(() => pool.end());
  for (const source of [pool, config])
    await expectEachToEnd(await open({}, source as never), [...NAMED, ...HIDDEN_IDENTITY]);
});

test.each([
  "reset all",
  "set local app.kept = 'x'; select 1",
  "select set_config('app.' || 'new', '1', false)",
])("a change that cannot be put back has the connection reset: %s", async (change) => {
  const session = await open({ onConnect: (connection) => exec(`do $$ begin ${KEEP}; end $$`, connection) });
  const before = await state.run(session);
  await session.transact((tx) => exec(change, tx).then(() => exec("set app.kept = 'y'", tx)));
  expect(await state.run(session)).toEqual(before);
});

test("a transaction resolves although its settings cannot be put back", async () => {
  const session = await open();
  await run("create text search configuration gone (copy = simple)");
  await run("set default_text_search_config = 'public.gone'", session);
  await session.transact((tx) =>
    exec("insert into notes values (1); drop text search configuration gone; set role pg_monitor", tx),
  );
  expect(await sql`delete from notes`.update().run(db)).toBe(1);
  expect((await state.run(session))[0]).toBe("none");
});

test.skipIf(!inject("pgBouncerUrl"))(
  "through a pooler, no backend keeps a role, a search path or a named setting that a transaction set",
  async () => {
    const through = Object.assign(new URL(inject("pgBouncerUrl") as string), {
      pathname: new URL(url).pathname,
    });
    const session = await open({}, `${through}?application_name=mine`);
    const before = await state.run(session);
    for (const change of [...NAMED, ...HIDDEN_IDENTITY]) {
      await session.transact((tx) => raw(change).execute().transact(tx));
      await raw(change).execute().transact(session);
      expect([change, await state.run(session)]).toEqual([change, before]);
    }
  },
);

test.each([
  ["execute keep", "app.kept", "prepared"],
  ["create temp table made as select put('app.kept', 'made')", "app.kept", "made"],
  ["explain analyze select set_config('work_mem', '6MB', false)", "work_mem", "6MB"],
  ["select set_limit(0.75)", "pg_trgm.similarity_threshold", "0.75"],
])("what %j sets outside a transaction outlasts the next COMMIT", async (text, name, value) => {
  const session = await open();
  await run("create extension if not exists pg_trgm", session);
  await run("prepare keep as select set_config('app.kept', 'prepared', false)", session);
  await run("select set_limit(0.5)", session);
  await pid.transact(session);
  await run(text, session);
  await pid.transact(session);
  expect(await sql`select current_setting(${name})`.query(pg.text).all().run(session)).toEqual([value]);
});

test.each(["select 1", "do 'begin end'"])(
  "after %j, a setting that cannot be set again does not cost the session its others",
  async (first) => {
    const session = await open();
    await run(`${first}; ${KEEP}; set seed = 0.5`, session);
    await expect(run("set max_connections = 5", session)).rejects.toThrow("cannot be changed");
    const before = await state.run(session);
    await pid.transact(session);
    expect(await state.run(session)).toEqual(before);
  },
);

test("transaction_timeout is a setting like any other", async ({ skip }) => {
  const timeout = sql`select current_setting('transaction_timeout', true)`.query(pg.text.opt()).exactlyOne();
  if ((await timeout.run(db)) === null) skip("PostgreSQL 17 brought it");
  for (const keep of ["set transaction_timeout = '1h'", "select put('transaction_timeout', '1h')"]) {
    const session = await open({ onConnect: (connection) => exec(keep, connection) });
    await raw("set transaction_timeout = '2h'").execute().transact(session);
    expect(await timeout.run(session)).toBe("1h");
  }
});

test("a script of local settings outside a transaction causes a warning", async () => {
  const given = warnings();
  await expect
    .poll(() => run("set local role pg_monitor; set local app.new = 'a'").then(() => given), {
      timeout: 5000,
    })
    .toEqual([expect.stringContaining("A local setting")]);
});
