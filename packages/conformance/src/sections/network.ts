import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { bulkInsert, DatabaseError, sql } from "@exactsql/core";
import { failureOfKind } from "../compare.js";
import type { FaultProxy, Verdict } from "../proxy.js";
import type { Subject } from "../subject.js";
import { pairsFrom, type Spec, upTo, type Workbench } from "../workbench.js";

/**
 * Runs one transaction again and again, with the fault at its first packet, then at its second, and so on until
 * it gets through. That reaches BEGIN, results, streams, loads and COMMIT, whatever the protocol.
 */
async function sweep(bench: Workbench, verdict: Verdict): Promise<void> {
  const table = await bench.pairs();
  const proxy = await bench.proxy();
  const db = await bench.connect({ cancelTimeout: 100 }, proxy.url);
  const kinds = new Set<string>();
  for (let target = 1, round = 1, sweeps = 0; sweeps < 3; target++, round++) {
    const first = round * 100;
    const controller = new AbortController();
    let attempts = 0;
    let packets = 0;
    let struck = false;
    assert.equal(await bench.echo(target).run(db), target);
    proxy.intercept = () => {
      if (++packets !== target) return "pass";
      struck = true;
      if (verdict === "stall") setTimeout(() => controller.abort(), 10);
      return verdict;
    };
    const work = db.transact(
      async (tx) => {
        attempts++;
        await table.insert(first).run(tx);
        assert.deepEqual(await bench.series(200).all().run(tx), upTo(200));
        assert.deepEqual(await tx.stream(bench.series(200), { fetchSize: 150 }).toArray(), upTo(200));
        await bulkInsert(table.name, bench.pair, pairsFrom(first + 1, 9)).run(tx);
      },
      { retry: true, signal: controller.signal },
    );
    const kind = await work.then(
      () => "committed",
      (error) => (struck && error instanceof DatabaseError ? error.kind : Promise.reject(error)),
    );
    proxy.intercept = undefined;
    kinds.add(kind);
    // The cut that follows a delivered answer must reach the client before its connection is judged.
    if (struck) await sleep(20);
    const range = sql`select id from ${table.sql} where id between ${first} and ${first + 99}`;
    const { length } = await range.query(bench.integer).all().run(bench.db);
    const allowed = kind === "committed" ? [10] : kind === "outcome_unknown" ? [0, 10] : [0];
    assert(
      allowed.includes(length),
      `After a fault at packet ${target}, the outcome was ${kind} and ${length} rows are stored.`,
    );
    assert(attempts <= 1, "A lost connection must not be retried.");
    if (struck) continue;
    if (kinds.has("outcome_unknown")) break;
    // Packets merge differently from run to run, so the count may have stepped over COMMIT.
    sweeps++;
    target = Math.max(0, target - 4);
  }
  assert(
    kinds.has("outcome_unknown"),
    `A fault during COMMIT must give an unknown outcome. Seen: ${[...kinds]}`,
  );
  await db.close();
  await assertNoConnections(proxy);
}

async function assertNoConnections(proxy: FaultProxy): Promise<void> {
  for (let wait = 0; wait < 250 && proxy.connections > 0; wait++) await sleep(20);
  assert.equal(proxy.connections, 0, "Connections are left open.");
}

export function networkCases({ url }: Subject): Spec[] {
  const specs: Spec[] = [
    {
      name: "a connection that is cut or silent while it opens names the cause",
      async run(bench) {
        const proxy = await bench.proxy();
        for (const verdict of ["cut", "stall"] as const) {
          proxy.intercept = () => verdict;
          await failureOfKind(bench.connect({ connectTimeout: 300 }, proxy.url), "connection_failed");
        }
        await assertNoConnections(proxy);
      },
    },
    {
      name: "an idle connection that was cut is replaced",
      async run(bench) {
        const proxy = await bench.proxy();
        const db = await bench.connect({}, proxy.url);
        proxy.cut();
        await sleep(100);
        assert.equal(await bench.echo(1).run(db), 1);
      },
    },
    {
      name: "packets may be split anywhere",
      async run(bench) {
        const table = await bench.pairs();
        const proxy = await bench.proxy();
        const db = await bench.connect({}, proxy.url);
        for (const bytes of [1, 7]) {
          proxy.splitBytes = bytes;
          await bulkInsert(table.name, bench.pair, pairsFrom(bytes * 100, 20)).run(db);
          assert.deepEqual(await db.stream(bench.series(60), { fetchSize: 25 }).toArray(), upTo(60));
        }
        assert.equal((await table.ids(db)).length, 40);
      },
    },
    {
      name: "a cut in mid-result or mid-stream is an error, not an end",
      async run(bench) {
        const proxy = await bench.proxy();
        const db = await bench.connect({}, proxy.url);
        const long = bench.series(200_000);
        for (const read of [() => long.all().run(db), () => db.stream(long).toArray()]) {
          let bytes = 0;
          proxy.intercept = (chunk) => {
            bytes += chunk.length;
            return bytes > 100_000 ? "cut" : "pass";
          };
          await failureOfKind(read(), "connection_lost");
          proxy.intercept = undefined;
          assert.equal(await bench.echo(1).run(db), 1);
        }
      },
    },
    { name: "a packet lost at any point keeps the promises", run: (bench) => sweep(bench, "cut") },
    { name: "a cut after any packet keeps the promises", run: (bench) => sweep(bench, "passThenCut") },
    { name: "silence at any point keeps the promises", run: (bench) => sweep(bench, "stall") },
  ];
  return url ? specs : specs.map((spec) => ({ ...spec, skip: "the subject has no URL on loopback" }));
}
