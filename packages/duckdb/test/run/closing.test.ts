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
  await read(db);
  await db.close();
  await copyFile(join(folder, "shop.duckdb"), join(folder, "copy.duckdb"));
  await using copy = await connect(join(folder, "copy.duckdb"));
  expect(await sql`from t`.query(duckdb.integer).all().run(copy)).toEqual([7]);
});
