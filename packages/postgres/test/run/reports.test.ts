import { bulkInsert, row, sql, tuple } from "@exactsql/core";
import { pg } from "@exactsql/postgres";
import { expect, test } from "vitest";
import { warnings } from "../../../../tooling/databases/test/outage.js";
import { testDatabase } from "../support/server.js";

const { db, open, url } = await testDatabase("create table slips (id int4)");
const script = (text: string) => sql.unsafe(text).execute();
const withKeys = (query: string) => `${url}${url.includes("?") ? "&" : "?"}${query}`;

test.each([
  "3600",
  "0",
  "-90",
  "1-2 3",
  "1-2",
  "-1-2",
  "3 4:05:06",
  "1-2 3 4:05:06",
  "-1 -2:03:04",
  "-1 +2:03:04",
])("the interval %j means what it does to the server", async (text) => {
  const both = sql`select ${pg.interval.asString().param(text)}, ${text}::interval`;
  const [ours, theirs] = await both.query(tuple(pg.interval, pg.interval)).exactlyOne().run(db);
  expect(ours).toEqual(theirs);
});

test("an interval whose sign depends on IntervalStyle is refused", async () => {
  const select = sql`select ${pg.interval.asString().param("-1 2:03:04")}`;
  await expect(select.execute().run(db)).rejects.toThrow("Give each its own");
});

test("work that the server skips with a warning gets a process warning, unless onNotice hears it", async () => {
  const heard = [];
  const given = warnings();
  const skipped = script(
    "set local role pg_monitor; analyze slips; do $$ begin raise warning 'mine'; end $$",
  );
  await skipped.transact(await open({ onNotice: ({ message }) => heard.push(message) }));
  expect([heard.length, given]).toEqual([2, []]);
  await skipped.transact(db);
  await script("set local role pg_monitor; analyze pg_class, information_schema.sql_parts").transact(db);
  expect(given).toEqual([expect.stringMatching(/PostgreSQL warns: .*"slips"/)]);
});

test("a load warns if its column keeps more of a second than its codec", async () => {
  await script("create table stamps (fine time, coarse time(3), span interval(2)[])").run(db);
  const given = warnings();
  const loaded = { fine: "01:02:03.456789", coarse: "01:02:03.456789", span: ["00:00:01"] };
  const time = pg.timeOf(3).asString();
  const Stamp = row({ fine: time, coarse: time, span: pg.intervalOf(2).asString().array() });
  await bulkInsert("stamps", Stamp, [loaded]).run(db);
  expect(given).toEqual([expect.stringContaining('"fine" of "stamps" keeps more digits')]);
});

test("a load warns if its codec pads for a column that would keep the spaces", async () => {
  await script("create table codes (fixed char(5), free text[], plain text)").run(db);
  const given = warnings();
  const Code = row({ fixed: pg.bpcharOf(5), free: pg.bpcharOf(5).array(), plain: pg.bpchar });
  await bulkInsert("codes", Code, [{ fixed: "ab", free: ["ab"], plain: "ab" }]).run(db);
  expect(given).toEqual([expect.stringContaining('"free" of "codes" is text')]);
});

test.each([
  ["options=-c%20application_name=a&application_name=b", "application_name is given both"],
  ["application_name=api?statement_timeout=5000", "Put & between its keys"],
  ["options=-c%20lock_timeout=5s&lock_timeout=0", "lock_timeout is given both by itself and in options"],
])("a key that %s loses gets a warning", async (query, message) => {
  const given = warnings();
  await open({}, withKeys(query));
  expect(given).toEqual([expect.stringContaining(message)]);
});

test("a replica that lacks a start-up setting of the primary gets a warning", async () => {
  const given = warnings();
  const tenant = withKeys("options=-c%20app.tenant=a");
  await open({ replicas: [tenant] }, `${tenant}&lock_timeout=500`);
  expect(given).toEqual([expect.stringContaining("of the primary: lock_timeout.")]);
});

test("a replica that reads at another isolation level, or by another search path, gets a warning", async () => {
  const given = warnings();
  const at = (level) => withKeys(`options=-c%20default_transaction_isolation=${encodeURIComponent(level)}`);
  await open({ replicas: [at("repeatable\\ read")] }, at("serializable"));
  await open({ replicas: [url] }, at("read\\ committed"));
  await open({ searchPath: ["public"], replicas: [withKeys("schema=public")] });
  expect(given).toEqual([]);
  await open({ replicas: [url] }, at("repeatable\\ read"));
  await open({ searchPath: ["tenant"], replicas: [withKeys("schema=public")] });
  expect(given).toEqual([/isolation/, /its own search path/].map((each) => expect.stringMatching(each)));
});
