import { startProxy } from "@exactsql/conformance";
import { sql } from "@exactsql/core";
import { connect, listen, notify, type PostgresOptions, pg } from "@exactsql/postgres";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { urlOfAll } from "../../../../tooling/databases/src/cluster.js";
import { startPostgresCluster } from "../../../../tooling/databases/src/postgres-cluster.js";
import { bankThrough, silentHost } from "../../../../tooling/databases/test/outage.js";
import { failure } from "../support/server.js";
import { subjectAt } from "../support/subject.js";

const cluster = await startPostgresCluster();
afterAll(cluster.stop);
const { primary } = cluster;
const [standby] = cluster.standbys;
await primary.query("create table notes (id int)");

const port = sql`select inet_server_port()`.query(pg.int4).exactlyOne();
const pid = sql`select pg_backend_pid()`.query(pg.int4).exactlyOne();
const write = sql`insert into notes values (1)`.update();
const patiently = { timeout: 30_000 };
const before = (host: string, url: string) => url.replace("@", `@${host},`);

async function open(url: string, options: PostgresOptions = {}) {
  const db = await connect(url, options);
  onTestFinished(() => db.close({ timeout: 1000 }));
  return db;
}

async function ownCluster() {
  const own = await startPostgresCluster();
  onTestFinished(own.stop);
  return own;
}

describe("several hosts", () => {
  test.each([
    ["target_session_attrs=any", [standby, primary], standby],
    ["target_session_attrs=read-write", [standby, primary], primary],
    ["target_session_attrs=primary", [standby, primary], primary],
    ["target_session_attrs=read-only", [primary, standby], standby],
    ["target_session_attrs=standby", [primary, standby], standby],
    ["target_session_attrs=prefer-standby", [primary, standby], standby],
    ["target_session_attrs=prefer-standby", [primary, primary], primary],
    ["targetServerType=preferSecondary", [primary, standby], standby],
    ["targetServerType=master", [standby, primary], primary],
  ])("%s, case %#, picks its server and tells listeners", async (query, nodes, expected) => {
    const heard: unknown[] = [];
    const db = await open(`${urlOfAll(nodes)}?${query}`, {
      listener: ({ server }) => heard.push(server.port),
    });
    expect([await port.run(db), heard]).toEqual([expected.port, [expected.port]]);
  });

  test("libpq's lists work in the query", async () => {
    const query = `host=127.0.0.1,127.0.0.1&port=${standby.port},${primary.port}&target_session_attrs=primary`;
    expect(await port.run(await open(`${standby.url}?${query}`))).toBe(primary.port);
  });

  test("load_balance_hosts spreads connections", async () => {
    const db = await open(`${urlOfAll([primary, standby])}?load_balance_hosts=random`, { maxLifetime: 1 });
    const seen = new Set<number>();
    await expect
      .poll(async () => seen.add(await port.run(db)).size, { timeout: 30_000, interval: 2 })
      .toBe(2);
  });

  test("a host that hangs is passed over, and its socket closed", async () => {
    const silent = await silentHost();
    expect(await port.run(await open(before(silent.host, cluster.url)))).toBe(primary.port);
    await expect.poll(() => silent.sockets.size, patiently).toBe(0);
  });

  test("one timeout on a host that has fallen silent takes all connections off it", async () => {
    const proxy = await startProxy(primary.url);
    onTestFinished(() => proxy.stop());
    const db = await open(urlOfAll([proxy, primary]));
    await Promise.all([1, 2, 3].map(() => sql`select pg_sleep(0.05)`.execute().run(db)));
    proxy.intercept = () => "stall";
    expect((await failure(sql`select pg_sleep(60)`.execute().timeout(50).run(db))).kind).toBe("timeout");
    await expect.poll(() => db.stats().open, { timeout: 20_000 }).toBe(0);
    expect(await port.run(db)).toBe(primary.port);
  });

  test("the error says what each host did", async () => {
    const silent = await silentHost();
    const url = `${before(silent.host, standby.url)}?target_session_attrs=read-write`;
    const error = await failure(connect(url, { connectTimeout: 4000 }));
    expect(error.kind).toBe("connection_failed");
    expect(error.message).toMatch(/did not answer/);
    const wrong = await failure(connect(cluster.url.replace("@", "x@")));
    expect(wrong.kind).toBe("authentication_failed");
    expect(
      (await failure(connect(`${urlOfAll([standby, standby])}?target_session_attrs=primary`))).message,
    ).toMatch(`port ${standby.port} was passed over: it is a standby`);
  });
});

describe("a refused write", () => {
  const readOnly = "options=-c%20default_transaction_read_only%3Don";
  test.each([
    ["the URL", `${primary.url}?${readOnly}`, (db) => write.run(db)],
    ["a standby that was asked for", `${standby.url}?target_session_attrs=standby`, (db) => write.run(db)],
    ["a standby that is the only host", standby.url, (db) => write.run(db)],
    ["the transaction", primary.url, (db) => db.transact((tx) => write.run(tx), { readOnly: true })],
    ["db.replica", primary.url, (db) => write.run(db.replica)],
    [
      "the session",
      primary.url,
      (db) =>
        sql`set default_transaction_read_only = on`
          .execute()
          .run(db)
          .then(() => write.run(db)),
    ],
  ])("keeps a connection that is read-only by %s", async (_name, url, attempt) => {
    const db = await open(url, { maxConnections: 1 });
    const first = await pid.run(db);
    expect((await failure(attempt(db))).kind).toBe("read_only");
    expect(await pid.run(db)).toBe(first);
  });

  test("keeps a read-only role's connections until new ones could write", async () => {
    await primary.query(`create role reader login password 'x'; grant all on notes to reader;
      alter role reader set default_transaction_read_only = on`);
    const db = await open(`${primary.url}?user=reader&password=x`, { maxConnections: 1 });
    const first = await pid.run(db);
    await failure(write.run(db));
    expect(await pid.run(db)).toBe(first);
    await primary.query("alter role reader reset all");
    await expect.poll(() => write.run(db).catch(() => 0), patiently).toBe(1);
  });

  test("takes all connections off a server that has turned read-only", async () => {
    const db = await open(primary.url);
    await Promise.all([1, 2, 3].map(() => sql`select pg_sleep(0.05)`.execute().run(db)));
    const setDefault = async (value: string) => {
      await primary.query(`alter system set default_transaction_read_only = ${value}`);
      await primary.query("select pg_reload_conf()");
    };
    onTestFinished(() => setDefault("off"));
    await setDefault("on");
    await expect.poll(() => write.run(db).catch(({ kind }) => kind), patiently).toBe("read_only");
    await expect.poll(() => db.stats().open, patiently).toBe(0);
  });
});

test("listen follows the pool to a new primary while the old one stays up", async () => {
  const own = await ownCluster();
  const db = await open(own.url, { maxLifetime: 1 });
  const heard = [];
  await listen(db, "moves", pg.int4, (value) => heard.push(value), {
    onError: () => heard.push("lost"),
    onReconnect: () => notify("moves", pg.int4, 7).run(db),
  });
  await own.primary.query("alter system set default_transaction_read_only = on");
  await own.primary.query("select pg_reload_conf()");
  await own.standbys[0].promote();
  await expect.poll(() => port.run(db), patiently).toBe(own.standbys[0].port);
  await expect.poll(() => heard, patiently).toEqual(["lost", 7]);
});

test("db.replica sees the commit that a notification tells of, and DDL through db", async () => {
  const db = await open(primary.url, { replicas: [standby.url], maxConnections: 1 });
  const change = (text) => sql.unsafe(text).execute().run(db);
  await change("create table told (id int); create function which(int8) returns int return 1");
  const told = sql`select count(*)::int + which(1) from told`.query(pg.int4).exactlyOne();
  const onReplica = () => expect.poll(() => port.run(db.replica), patiently).toBe(standby.port);
  await onReplica();
  expect(await told.run(db.replica)).toBe(1);
  await change("create function which(int4) returns int return 10");
  await onReplica();
  expect(await told.run(db.replica)).toBe(10);

  const heard = [];
  const catchUp = async () => heard.push(await told.run(db.replica));
  await listen(db, "told", pg.text, catchUp, { onReconnect: catchUp, onError() {} });
  await onReplica();
  await standby.query("select pg_wal_replay_pause()");
  onTestFinished(() => standby.query("select pg_wal_replay_resume()").then(() => {}));
  await primary.query("insert into told values (1); notify told");
  await expect.poll(() => heard, patiently).toEqual([11]);

  await standby.query("select pg_wal_replay_resume()");
  await onReplica();
  await standby.query("select pg_wal_replay_pause()");
  await primary.query("insert into told values (2)");
  await primary.query(`select pg_terminate_backend(pid) from pg_stat_activity where query = 'listen "told"'`);
  await expect.poll(() => heard, patiently).toEqual([11, 12]);
});

test("a smart shutdown is let finish, and a promotion is seen behind a host that hangs", async () => {
  const own = await ownCluster();
  const db = await open(own.url);
  const drained = own.primary.drain();
  await expect.poll(() => own.primary.query("select 1").catch(({ code }) => code), patiently).toBe("57P03");
  // The one open connection still works. A second caller makes the pool learn better.
  await Promise.allSettled([sql`select pg_sleep(1)`.execute().run(db), port.run(db)]);
  await drained;

  const silent = await silentHost();
  const connecting = open(before(silent.host, own.url), { connectTimeout: 50_000 });
  await expect.poll(() => silent.sockets.size, patiently).toBe(1);
  await own.standbys[0].promote();
  expect(await port.run(await connecting)).toBe(own.standbys[0].port);
  expect(await port.run(db)).toBe(own.standbys[0].port);
});

test.each([false, true])(
  "the bank keeps both promises through a killed primary and a promotion, with pipeline: %s",
  { timeout: 600_000 },
  async (pipeline) => {
    const own = await ownCluster();
    const subject = {
      ...subjectAt(own.primary.url),
      url: undefined,
      connect: (options) => connect(own.url, options),
    };
    const { struck } = await bankThrough(subject, pipeline, async () => {
      await own.primary.crash();
      await own.standbys[0].promote();
    });
    expect(struck).toBeGreaterThan(0);
  },
);
