import { sql } from "@exactsql/core";
import { pg } from "@exactsql/postgres";
import { expect, inject, onTestFinished, test, vi } from "vitest";
import { createPostgresDatabase } from "../../../../tooling/databases/src/postgres.js";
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
  const change = (name) => sql`set ${sql.id(name)} to default`.execute();
  await change("work_mem").transact(db);
  await db.session((session) => change("lock_timeout").combine(change("jit")).run(session));
  expect(warning.mock.calls.map(([message]) => message)).toEqual([
    expect.stringContaining("changes lock_timeout, behind a pooler"),
  ]);
});
