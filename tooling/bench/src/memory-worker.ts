// Loads or streams rows in a process of its own, and prints its peak resident memory in megabytes.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { bulkInsert, type Database, type Row, sql } from "@exactsql/core";
import { type Trade, trades } from "./measure.js";
import { TRADES } from "./tables.js";

const [dialect, url = "", work, count] = process.argv.slice(2);
const table = await TRADES[dialect as keyof typeof TRADES]();
const db: Database = await table.connect(url);
const row: Row<Trade> = table.row;
let rows = 0;
if (work === "load") {
  await sql`drop table if exists trades`.execute().combine(sql.unsafe(table.create).execute()).run(db);
  rows = await bulkInsert("trades", row, trades(Number(count))).run(db);
} else {
  for await (const batch of db.stream(sql`select * from trades`.query(row)).batches()) rows += batch.length;
}
assert.equal(rows, Number(count));
// On Linux, maxRSS starts at the size of the parent, which may be greater than this process ever gets.
const status = await readFile("/proc/self/status", "utf8").catch(() => "");
console.log(Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) / 1024);
await db.close();
