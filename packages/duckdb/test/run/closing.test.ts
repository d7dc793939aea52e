import { copyFile, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sql } from "@exactsql/core";
import { connect, duckdb } from "@exactsql/duckdb";
import { expect, onTestFinished, test } from "vitest";

const many = sql`select range from t, range(1000000000)`.query(duckdb.bigint);

async function leave(on) {
  for await (const _row of on.stream(many)) break;
}

test.each([
  ["on the database", leave],
  ["in a transaction", (db) => db.transact(leave)],
])("after a stream was left early %s, a closed file holds every commit", async (_name, read) => {
  const folder = await mkdtemp(join(tmpdir(), "exactsql-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const db = await connect(join(folder, "shop.duckdb"));
  await sql`create table t as select 7 as n`.execute().run(db);
  const other = await connect(join(folder, "shop.duckdb"));
  await read(other);
  await other.close();
  await sql`update t set n = n + 1`.execute().run(db);
  await db.close();
  await copyFile(join(folder, "shop.duckdb"), join(folder, "copy.duckdb"));
  await using copy = await connect(join(folder, "copy.duckdb"));
  expect(await sql`from t`.query(duckdb.integer).all().run(copy)).toEqual([8]);
});

test("a short stream that is left early in a transaction does not keep its file open", async () => {
  const folder = await mkdtemp(join(tmpdir(), "exactsql-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const db = await connect(join(folder, "shop.duckdb"));
  await db.transact(async (tx) => {
    await sql`create table t as from range(5)`.execute().run(tx);
    for await (const _row of tx.stream(sql`from t`.query(duckdb.bigint))) break;
  });
  await db.close();
  // An instance that is still open would refuse other settings, or keep this waiting.
  await using again = await connect(join(folder, "shop.duckdb"), { config: { access_mode: "read_only" } });
  expect(await sql`from t`.query(duckdb.bigint).all().run(again)).toHaveLength(5);
});

test.each([3, 100_000])(
  "what a stream of %i rows drew from a sequence is not drawn again after reopening",
  async (count) => {
    const folder = await mkdtemp(join(tmpdir(), "exactsql-"));
    onTestFinished(() => rm(folder, { recursive: true }));
    const drawn = sql.unsafe(`select nextval('ids') from range(${count})`).query(duckdb.bigint);
    await using db = await connect(join(folder, "shop.duckdb"));
    await sql`create sequence ids; checkpoint`.execute().run(db);
    for await (const id of db.stream(drawn)) if (id > 3n) break;
    for (const end of ["", ".wal"])
      await copyFile(join(folder, `shop.duckdb${end}`), join(folder, `copy.duckdb${end}`));
    await using copy = await connect(join(folder, "copy.duckdb"));
    expect(await sql`select nextval('ids')`.query(duckdb.bigint).exactlyOne().run(copy)).toBeGreaterThan(3n);
  },
);
