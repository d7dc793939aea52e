import { row, sql } from "@exactsql/core";
import { afterAll, describe, expect } from "vitest";
import { urlOfAll } from "../../../../tooling/databases/src/cluster.js";
import {
  administer,
  asApplication,
  startMariaDbPair,
} from "../../../../tooling/databases/src/mariadb-cluster.js";
import { bankThrough, silentHost, warnings } from "../../../../tooling/databases/test/outage.js";
import { connect, mysql } from "../../src/index.js";
import {
  bankAt,
  hasApplied,
  open,
  patiently,
  port,
  portOf,
  positionOf,
  readBack,
} from "../support/cluster.js";
import { live, server } from "../support/server.js";

// The cases follow one pair through its life: replication, a switchover and back, a crash and a promotion.
const pair = (server && (await startMariaDbPair())) as NonNullable<
  Awaited<ReturnType<typeof startMariaDbPair>>
>;
const { primary, replica } = pair ?? {};
afterAll(() => pair?.stop());
if (pair) await administer(primary, "create table notes (id int primary key)");

const session = sql`select connection_id()`.query(mysql.bigintUnsigned).exactlyOne();
const write = sql`delete from notes where id < 0`.update();
const kindOf = (work: Promise<unknown>) =>
  work.then(
    () => "done",
    ({ kind }) => kind,
  );
const withReplica = (options = {}) =>
  open(asApplication(primary.url), { replicas: [asApplication(replica.url)], ...options });

describe("several hosts", () => {
  live("the one that takes writes is the default, and target_session_attrs picks another", async () => {
    const url = asApplication(urlOfAll([replica, primary]));
    const heard: unknown[] = [];
    expect(await port.run(await open(url, { listener: (event) => heard.push(event.server.port) }))).toBe(
      portOf(primary),
    );
    expect(heard).toEqual([portOf(primary)]);
    expect(await port.run(await open(`${url}?target_session_attrs=any`))).toBe(portOf(replica));
    expect(await port.run(await open(`${pair.url}?target_session_attrs=prefer-standby`))).toBe(
      portOf(replica),
    );
    await expect(connect(urlOfAll([replica, replica]))).rejects.toThrow("passed over: it is read-only");
  });

  live("one that hangs is passed over, and a timeout's KILL goes to the host that was chosen", async () => {
    const silent = await silentHost();
    const db = await open(pair.url.replace("@", `@${silent.host},`), {
      maxConnections: 1,
      cancelTimeout: 30_000,
    });
    const before = await session.run(db);
    expect(await kindOf(sql`do sleep(100)`.execute().timeout(50).run(db))).toBe("timeout");
    expect(await session.run(db)).toBe(before);
  });
});

describe("a refused write", () => {
  live.each([
    ["a replica that is the only host", () => replica.url, (db) => write.run(db)],
    [
      "a replica that was asked for",
      () => `${replica.url}?target_session_attrs=standby`,
      (db) => write.run(db),
    ],
    ["the transaction", () => primary.url, (db) => db.transact((tx) => write.run(tx), { readOnly: true })],
    [
      "the session",
      () => primary.url,
      (db) =>
        sql`set session transaction read only`
          .execute()
          .run(db)
          .then(() => write.run(db)),
    ],
  ])("keeps a connection that is read-only by %s", async (_name, url, attempt) => {
    const db = await open(asApplication(url()), { maxConnections: 1 });
    const before = await session.run(db);
    expect(await kindOf(attempt(db))).toBe("read_only");
    expect(await session.run(db)).toBe(before);
  });

  live("moves all connections to the new primary after a switchover", async ({ onTestFinished }) => {
    const db = await open(pair.url);
    await Promise.all([1, 2, 3].map(() => sql`do sleep(0.05)`.execute().run(db)));
    const makeWritable = async (one, other) => {
      await administer(other, "set global read_only = on");
      await administer(one, "set global read_only = off");
    };
    onTestFinished(() => makeWritable(primary, replica));
    await makeWritable(replica, primary);
    expect(await kindOf(write.run(db))).toBe("read_only");
    await expect.poll(() => db.stats().open, patiently).toBe(0);
    expect([await kindOf(write.run(db)), await port.run(db)]).toEqual(["done", portOf(replica)]);
  });
});

describe("db.replica", () => {
  live("never misses its caller's commit, also while replication is stopped", async ({ onTestFinished }) => {
    const given = warnings();
    const db = await withReplica();
    await expect.poll(() => readBack(db), patiently).toBe(portOf(replica));
    const callers = () => Promise.all([1, 2, 3, 4].map(() => readBack(db)));
    for (let round = 0; round < 5; round++) await callers();
    expect(given).toEqual([]);

    onTestFinished(() => administer(replica, "start slave"));
    await administer(replica, "stop slave sql_thread");
    for (let round = 0; round < 5; round++)
      expect(new Set(await callers())).toEqual(new Set([portOf(primary)]));
    expect(given).toContainEqual(expect.stringContaining("its replication is stopped"));
    await administer(replica, "start slave");
    await expect.poll(() => port.run(db.replica), patiently).toBe(portOf(replica));
  });

  live("sees a write that committed as its stream was closed", async ({ onTestFinished }) => {
    warnings();
    const db = await withReplica();
    await sql`create table streamed (id int)`.execute().run(db);
    await expect.poll(() => port.run(db.replica), patiently).toBe(portOf(replica));
    onTestFinished(() => administer(replica, "start slave"));
    await administer(replica, "stop slave sql_thread");
    const insert = sql`insert into streamed select seq from seq_1_to_6000 returning id, repeat('x', 10000) pad`;
    for await (const _row of db.stream(insert.query(row({ id: mysql.int, pad: mysql.text })), {
      fetchSize: 1,
    })) {
      await port.run(db.replica);
      break;
    }
    const count = sql`select count(*) from streamed`.query(mysql.bigint).exactlyOne();
    expect(await count.run(db.replica)).toBe(6000n);
  });

  live("passes over a replica while it is down", async () => {
    warnings();
    const db = await withReplica();
    await expect.poll(() => port.run(db.replica), patiently).toBe(portOf(replica));
    await replica.crash();
    await expect.poll(() => port.run(db.replica).catch(() => 0), patiently).toBe(portOf(primary));
    await replica.restart();
    await expect.poll(() => port.run(db.replica), patiently).toBe(portOf(replica));
  });

  live("takes the primary as its own replica, and not a server that follows nobody", async () => {
    const given = warnings();
    const own = await open(primary.url, { replicas: [primary.url] });
    expect([await hasApplied(own, await positionOf(own)), given]).toEqual([true, []]);
    const db = await open(primary.url, { replicas: [server.url] });
    expect(await hasApplied(db, await positionOf(db))).toBe(false);
    expect(given).toEqual([expect.stringContaining("it has applied nothing from any primary")]);
  });
});

live(
  "the bank keeps both promises through a killed primary and a promotion",
  { timeout: 600_000 },
  async () => {
    const { struck } = await bankThrough(bankAt(pair.url), false, async () => {
      await primary.crash();
      await pair.promote();
    });
    expect(struck).toBeGreaterThan(0);
  },
);

live("a stranger's higher GTID does not pass for the primary's", async () => {
  const given = warnings();
  await primary.restart();
  await administer(primary, "set global rpl_semi_sync_master_enabled = off");
  for (const stranger of ["0-7-1000000", "0-1-1000000"]) {
    await administer(replica, `set global gtid_slave_pos = '${stranger}'`);
    expect(await readBack(await withReplica())).toBe(portOf(primary));
  }
  expect(given).toContainEqual(expect.stringContaining("it is no replica of this primary"));
});

live("a leftover GTID that is above the primary's own does not stand for its writes", async () => {
  const given = warnings();
  for (const node of [primary, replica]) await administer(node, "set global gtid_slave_pos = '0-7-1000000'");
  await administer(primary, "reset master");
  expect(await readBack(await withReplica())).toBe(portOf(primary));
  expect(given).toContainEqual(expect.stringContaining("as after RESET MASTER"));
});
