import { type Database, sql } from "@exactsql/core";
import { driverOf, withConnection } from "@exactsql/core/driver";
import { connect, type PostgresOptions, pg } from "@exactsql/postgres";
import driver from "pg";
import { afterAll, expect, inject, onTestFinished, test } from "vitest";
import { eventually } from "../../../../tooling/databases/src/cluster.js";
import { startPostgresCluster } from "../../../../tooling/databases/src/postgres-cluster.js";
import { warnings } from "../../../../tooling/databases/test/outage.js";
import { replicationOf } from "../../src/run/replication.js";
import { failure } from "../support/server.js";

const cluster = await startPostgresCluster(2);
afterAll(cluster.stop);
const { primary } = cluster;
const [first, second] = cluster.standbys;
await primary.query(
  "create table notes (id int); create role ann login password 'x'; grant all on notes to ann",
);
await eventually(
  "The role",
  async () => (await second.query("select to_regrole('ann') is not null")) === true,
);

/** Has no right but to one table. */
const asAnn = ({ url }: { url: string }) => `${url}?user=ann&password=x`;
const port = sql`select inet_server_port()`.query(pg.int4).exactlyOne();
const patiently = { timeout: 30_000 };
let nextId = 0;

async function open(replicas: string[], options: PostgresOptions = {}, url = asAnn(primary)) {
  const db = await connect(url, { replicas, ...options });
  onTestFinished(() => db.close({ timeout: 1000 }));
  return db;
}

/** Writes a row and reads it back, for the port of the server that answered. */
async function readBack(db: Database<"postgres">) {
  const id = ++nextId;
  await sql`insert into notes values (${id})`.update().run(db);
  return sql`select inet_server_port() from notes where id = ${id}`
    .query(pg.int4)
    .exactlyOne()
    .run(db.replica);
}

const positionOf = (db: Database) => withConnection(db, (connection) => connection.logPosition());

async function hasApplied(db: Database, position: string, wait: number) {
  const connection = await driverOf(db).replicas[0].connect(new AbortController().signal);
  return connection.hasApplied(position, wait).finally(() => connection.close());
}

test.each(["on", "off"])(
  "no read misses its caller's commit while replay is paused, with synchronous_commit %s",
  async (mode) => {
    const onConnect = (connection) =>
      sql.unsafe(`set synchronous_commit = ${mode}`).execute().run(connection);
    const db = await open([asAnn(first), asAnn(second)], { onConnect });
    await expect.poll(() => readBack(db), patiently).not.toBe(primary.port);
    const callers = () => Promise.all([1, 2, 3, 4].map(() => readBack(db)));
    for (let round = 0; round < 5; round++) await callers();

    for (const standby of cluster.standbys) {
      onTestFinished(() => standby.query("select pg_wal_replay_resume()"));
      await standby.query("select pg_wal_replay_pause()");
      await expect
        .poll(() => standby.query("select pg_get_wal_replay_pause_state()"), patiently)
        .toBe("paused");
    }
    for (let round = 0; round < 5; round++) expect(new Set(await callers())).toEqual(new Set([primary.port]));
    await second.query("select pg_wal_replay_resume()");
    await expect.poll(() => port.run(db.replica), patiently).toBe(second.port);
  },
);

test("load is spread, and a replica is passed over while it is down", async () => {
  const given = warnings();
  const db = await open([asAnn(first), asAnn(second)]);
  const servers = async () => {
    const ports = new Set<number>();
    for (let read = 0; read < 6; read++) ports.add(await port.run(db.replica));
    return ports;
  };
  await expect.poll(servers, patiently).toEqual(new Set([first.port, second.port]));
  await second.crash();
  await expect.poll(() => servers().catch(() => {}), patiently).toEqual(new Set([first.port]));
  expect(given).toContainEqual(expect.stringContaining(`port ${second.port} is passed over`));
  await second.start();
  await expect.poll(servers, patiently).toEqual(new Set([first.port, second.port]));
});

test("a replica refuses writes, and keeps its connection", async () => {
  const db = await open([asAnn(first)], { maxConnections: 1 });
  await expect.poll(() => port.run(db.replica), patiently).toBe(first.port);
  const pid = sql`select pg_backend_pid()`.query(pg.int4).exactlyOne();
  const before = await pid.run(db.replica);
  expect((await failure(sql`delete from notes`.update().run(db.replica))).kind).toBe("read_only");
  expect(await pid.run(db.replica)).toBe(before);
});

test("a log that ends with its page is reached on an idle primary", async () => {
  const db = await open([asAnn(first)]);
  await primary.query("select pg_switch_wal()");
  const position = await positionOf(db);
  const inserted = await primary.query("select (pg_current_wal_insert_lsn() - '0/0')::text");
  // The server may have logged something of its own since the switch.
  if (BigInt(inserted) % 8192n === 40n)
    expect(JSON.parse(position).offset).toBe(String(BigInt(inserted) - 40n));
  expect(await hasApplied(db, position, 30_000)).toBe(true);
});

test("the primary serves as its own replica, and a stranger never does", async () => {
  const given = warnings();
  const own = await open([asAnn(primary)]);
  expect([await hasApplied(own, await positionOf(own), 0), given]).toEqual([true, []]);
  const db = await open([inject("postgresUrl")]);
  expect(await hasApplied(db, await positionOf(db), 0)).toBe(false);
  expect(await readBack(db)).toBe(primary.port);
  expect(given).toContainEqual(expect.stringContaining("is no replica of this primary"));
});

test("after a promotion, neither side of the fork serves the other", async () => {
  const given = warnings();
  const db = await open([asAnn(second)]);
  await expect.poll(() => readBack(db), patiently).toBe(second.port);
  await second.promote();
  // Its log is now far ahead of the old primary's.
  await second.query("insert into notes select -n from generate_series(1, 20000) n");
  expect(await readBack(db)).toBe(primary.port);
  expect(given).toContainEqual(expect.stringContaining("has been promoted"));

  await primary.query("insert into notes select -n from generate_series(1, 60000) n");
  expect(await readBack(await open([asAnn(first)], {}, asAnn(second)))).toBe(second.port);
  await expect
    .poll(() => given, patiently)
    .toContainEqual(expect.stringContaining("timeline 1, and the primary is on 2"));
});

test("a replica has the primary's search path, unless it names its own", async () => {
  const option = (path: string) => `?options=-c%20search_path%3D${path}`;
  const pool = new driver.Pool({ connectionString: primary.url + option("lent") });
  onTestFinished(() => pool.end());
  for (const [source, own, searchPath, expected] of [
    [primary.url + option("a,b"), "", undefined, "a,b"],
    [primary.url + option("a"), "", ["b"], '"b"'],
    [pool, "", undefined, "lent"],
    [primary.url, "?search_path=own", ["a"], "own"],
    [`${primary.url}?schema=a`, option("own"), undefined, "own"],
  ] as const) {
    const db = await open([first.url + own], { searchPath }, source as string);
    const connection = await driverOf(db).replicas[0].connect(new AbortController().signal);
    await connection.close();
    expect(connection.session.searchPath).toBe(expected);
  }
});

test("a connection that is answered by two servers, as behind a pooler, is not trusted", async () => {
  const db = await open([asAnn(primary), asAnn(first)]);
  const { signal } = new AbortController();
  const both = await Promise.all(driverOf(db).replicas.map((replica) => replica.connect(signal)));
  onTestFinished(() => Promise.all(both.map((connection) => connection.close())));
  let turn = 0;
  const pooled = replicationOf(
    { wire: { socket: {} }, query: (text) => both[turn].session.query(text) },
    { server: both[0].server },
  );
  const [position, given] = [await positionOf(db), warnings()];
  expect([await pooled.hasApplied(position, 0), await pooled.hasApplied(position, 0)]).toEqual([true, true]);
  turn++;
  expect(await pooled.hasApplied(position, 0)).toBe(false);
  expect(given).toEqual([expect.stringContaining("a pooler before several servers")]);
});
