import { Socket } from "node:net";
import { sql } from "@exactsql/core";
import { listen, pg } from "@exactsql/postgres";
import driver from "pg";
import { afterAll, describe, expect, inject, onTestFinished, test, vi } from "vitest";
import { startPgBouncer } from "../../../../tooling/databases/src/pgbouncer.js";
import { createPostgresDatabase } from "../../../../tooling/databases/src/postgres.js";
import { warnings } from "../../../../tooling/databases/test/outage.js";
import { failure, testDatabase } from "../support/server.js";
import { EXTENSIONS, runConformance, subjectAt } from "../support/subject.js";

const { url, open } = await testDatabase(EXTENSIONS);
const bouncer = inject("pgBouncerUrl");
const through = Object.assign(new URL(bouncer ?? url), { pathname: new URL(url).pathname }).href;
const subject = subjectAt(through);

// The direct run has every type on every path. One path and one container show what a pooler can change.
const isWanted = (name: string) =>
  process.env.EXACTSQL_FULL === "1" ||
  !name.startsWith("types: ") ||
  /^types: (?:enum|composite|timestamptz|hstore)\b|: parameter$/.test(name);

runConformance(
  {
    ...subject,
    notRun: bouncer ? undefined : "PgBouncer did not run",
    sql: { ...subject.sql, session: undefined },
    // What is bound to a session does not work in transaction mode.
    state: { notice: subject.state?.notice as string },
  },
  isWanted,
);

test.skipIf(!bouncer)(
  "a prepared statement that the pooler lost is prepared again, or names the switch",
  async () => {
    const db = await open({ statementCacheSize: 100 }, through);
    const other = await open({ maxConnections: 4, statementCacheSize: 0 }, through);
    await Promise.all([1, 2, 3, 4].map(() => sql`select pg_sleep(0.05)`.execute().run(other)));
    const echo = (value: number) => sql`select ${value}`.query(pg.int4).exactlyOne();
    for (let value = 0; value < 20; value++) expect(await echo(value).run(db)).toBe(value);
    for (let value = 0; value < 20; value++) expect(await echo(value).transact(db)).toBe(value);

    const later = async () => {
      for (let round = 0; round < 20; round++)
        await db.transact((tx) =>
          sql`show jit`
            .execute()
            .run(tx)
            .then(() => echo(1).run(tx)),
        );
    };
    expect((await failure(later())).message).toContain("statementCacheSize: 0");
  },
);

test.skipIf(!bouncer)("by default nothing is prepared behind a pooler", async () => {
  const db = await open({ maxConnections: 4 }, through);
  const echo = (value: number) => sql`select ${value} as pooled`.query(pg.int4).exactlyOne();
  const values = Array.from({ length: 40 }, (_, index) => index);
  const late = (value: number) =>
    echo(0)
      .flatMap(() => echo(value))
      .transact(db);
  expect(await Promise.all(values.map(late))).toEqual(values);
  const kept = sql`select statement from pg_prepared_statements where statement like '%as pooled'`
    .query(pg.text)
    .all();
  expect(
    await echo(0)
      .flatMap(() => kept)
      .transact(db),
  ).toEqual([]);
});

test.skipIf(!bouncer)("what another client left on a backend is not set again by our COMMIT", async () => {
  // The pooler keeps backends apart by database, so there is only one here.
  const quiet = await createPostgresDatabase(url);
  const address = Object.assign(new URL(through), { pathname: new URL(quiet.url).pathname }).href;
  onTestFinished(quiet.stop);
  const db = await open({}, `${address}?application_name=ours`);
  const careless = await open({}, address);
  const state =
    sql`select current_setting(name) from unnest('{role,search_path,work_mem,application_name}'::text[]) name`
      .query(pg.text)
      .all();
  const before = await state.run(db);
  await sql`set work_mem = '77MB'; set search_path = ''; set role pg_monitor`.execute().run(careless);
  expect(await state.transact(db)).toEqual(["pg_monitor", '""', "77MB", "ours"]);
  await sql`reset role; reset search_path; reset work_mem`.execute().run(careless);
  await state.transact(db);
  expect(await state.run(db)).toEqual(before);
});

test.skipIf(!bouncer)("a session's first setting gets a warning, and a transaction's gets none", async () => {
  const db = await open({}, through);
  const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  const change = (name) => sql`set ${sql.id(name)} to 100`.execute();
  await change("work_mem").transact(db);
  await db.session((session) => change("application_name").combine(change("application_name")).run(session));
  expect(warning.mock.calls.map(([message]) => message)).toEqual([
    expect.stringContaining("changes application_name, behind a pooler"),
  ]);
});

test.skipIf(!bouncer)("no statement queues behind another, and pipeline gets one warning", async () => {
  const given = warnings();
  const written: number[] = [];
  const db = await open(
    { pipeline: true },
    { connectionString: through, stream: () => countingSyncs(written) },
  );
  await Promise.all([1, 2, 3].map((n) => sql`select ${n}`.execute().run(db)));
  await Promise.all([1, 2, 3].map((n) => sql`select ${n}`.execute().transact(db)));
  expect([Math.max(...written), given]).toEqual([1, [expect.stringContaining("pipeline has no effect")]]);
});

/** A socket that notes how many Sync messages each write has. */
function countingSyncs(counts: number[]) {
  const socket = new Socket();
  socket.once("connect", () => {
    const write = socket.write.bind(socket);
    socket.write = (bytes, ...rest) => {
      counts.push(Buffer.from(bytes).toString("latin1").split("S\0\0\0\x04").length - 1);
      return write(bytes, ...rest);
    };
  });
  return socket;
}

test.skipIf(!bouncer)("listen gets a warning", async () => {
  const given = warnings();
  await listen(await open({}, through), "news", pg.text, () => {});
  expect(given).toEqual([expect.stringContaining("hears nothing")]);
});

test.skipIf(!bouncer)(
  "a limit of 0, which the pooler refuses, is no fault where the server has none",
  async () => {
    const given = warnings();
    await open({}, `${through}?statement_timeout=0&lock_timeout=0&schema=public`);
    expect(given).toEqual([]);
  },
);

describe.skipIf(!bouncer)("a pooler with settings of its own", async () => {
  const own = await startPgBouncer(url, {
    connectQuery:
      "set search_path = public; set statement_timeout = 9000; set app.site = a; set role pg_monitor",
    ignored: "options,statement_timeout",
  });
  afterAll(() => own?.stop());
  const address = own?.url;
  const state =
    sql`select current_setting(name) from unnest('{role,search_path,statement_timeout,app.site}'::text[]) name`
      .query(pg.text)
      .all();

  test("keeps them through transactions and sessions", async () => {
    const db = await open({}, address);
    const given = warnings();
    for (const text of [
      "select 1",
      "set session authorization postgres; set app.site = b; set search_path = x",
    ])
      await sql.unsafe(text).execute().transact(db);
    await db.session((session) => state.run(session));
    expect([await state.run(db), given]).toEqual([["pg_monitor", "public", "9s", "a"], []]);
  });

  test.each([
    [
      "statement_timeout=9000&schema=public&options=-c role=pg_monitor -c jit_above_cost=1e5 --cluster=x",
      undefined,
    ],
    ["statement_timeout=0", "statement_timeout."],
    [
      "options=-c role=none --default-transaction-read-only=on -capp.other=1",
      "role, default_transaction_read_only, app.other.",
    ],
    ["options=-c work_mem=much", "work_mem."],
    ["search_path=later,public", "search_path."],
  ])("what it drops of %s is reported", async (query, names) => {
    const given = warnings();
    await open({}, `${address}?${query.replaceAll(" ", "%20")}`);
    expect(given).toEqual(names ? [expect.stringContaining(`no effect: ${names}`)] : []);
  });

  test("what it drops of a borrowed pool's settings is named too", async () => {
    const given = warnings();
    const pool = new driver.Pool({ connectionString: address, options: "-c temp_buffers=9MB" });
    await (await open({}, pool)).close();
    await pool.end();
    expect(given).toEqual([expect.stringContaining("no effect: temp_buffers")]);
  });

  test("a setting that COMMIT cannot put back gets a warning", async () => {
    const db = await open({}, address);
    const given = warnings();
    await sql`select set_config('app.' || 'computed', '1', false)`.execute().transact(db);
    expect(given).toEqual([expect.stringContaining("other clients now get the change")]);
    expect(await state.run(db)).toEqual(["pg_monitor", "public", "9s", "a"]);
  });
});
