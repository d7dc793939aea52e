import { getEventListeners } from "node:events";
import { createInterface } from "node:readline";
import { PassThrough, Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import {
  bulkInsert,
  DatabaseError,
  insertInto,
  Operation,
  row,
  sql,
  template,
  tuple,
  updateIn,
} from "@exactsql/core";
import { copyFrom, copyTo, listen, pg } from "@exactsql/postgres";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { admin, echo, hold, open, script, url, warnings } from "./support/server.js";

await script("create table slips (id int4 primary key, note_text text)").run(admin);
beforeEach(() => script("delete from slips; insert into slips values (1, 'a'), (2, 'b')").run(admin));

const Slip = row({ id: pg.int4, noteText: pg.text.column("note_text") });
const ids = sql`select id from slips order by id`.query(pg.int4).all();
const remove = template({ noteText: pg.text.optional() }, (p) =>
  sql`delete from slips ${sql.whereAnd(p.noteText.ifPresent((text) => sql`note_text = ${text}`))}`.update(),
);

test.each([
  ["Await it first", Promise.resolve({ noteText: "a" })],
  ["Object.fromEntries", new Map([["noteText", "a"]])],
  ["Object.fromEntries", new URLSearchParams("noteText=a")],
  ["Run the operation", Operation.pure({ noteText: "a" })],
])("values that hide their keys are not taken for left out: %s", async (cure, values) => {
  await expect(remove(values).run(admin)).rejects.toThrow(cure);
  const note = Slip.pick("noteText").withDefaults("noteText").values(values);
  await expect(sql`update slips set note_text = ${note}`.update().run(admin)).rejects.toThrow(cure);
  expect(await ids.run(admin)).toEqual([1, 2]);
});

test("a key that is left out and given in another spelling gets a warning", async () => {
  const given = warnings();
  remove({ other: "a", NoteText: undefined });
  remove({ noteText: "a", note_text: "a" });
  expect(given).toEqual([]);
  remove({ note_text: "a" });
  const Loaded = row({ id: pg.int4, note_text: pg.text.optional() });
  await bulkInsert("slips", Loaded, [{ id: 3, noteText: "c" }]).run(admin);
  expect(given).toEqual([
    expect.stringContaining('"noteText" is left'),
    expect.stringContaining('"note_text" is left'),
  ]);
});

test("no operation is dropped for being awaited too late, or given in the wrong place", async () => {
  const one = echo({ n: 1 });
  expect(() => Operation.all(Promise.resolve([one]))).toThrow("Await them first");
  expect(() => one.combine(one, one)).toThrow("Operation.all");
  const given = warnings();
  await admin.transact(() => [1, 2].map((n) => echo({ n })));
  await vi.waitFor(() => expect(given).toEqual([expect.stringContaining("never run")]), 5000);
});

test("two values for one column are refused, and one of the two is not", async () => {
  const Twice = row({ id: pg.int4, a: pg.text.column("note_text"), b: pg.text.column("note_text") });
  const patch = updateIn("slips", { set: Twice, where: Twice.pick("id") });
  for (const write of [patch, insertInto("slips", Twice)])
    await expect(write({ id: 1, a: "x", b: "y" }).run(admin)).rejects.toThrow("two values for the column");
  expect(await patch({ id: 1, b: "y" }).run(admin)).toBe(1);
});

test.each([
  ["run() takes its options as an object", () => echo({ n: 1 }).run(admin, 5000)],
  ["stream() takes its options as an object", () => admin.stream(sql`select 1`.query(pg.int4), 10)],
  ["so the promise", () => admin.transact(() => {}, Promise.resolve({ readOnly: true }))],
  ["one key twice", () => open({}, `${url}?application_name=a&application_name=b`)],
  ["retry is NaN", () => admin.transact(() => {}, { retry: Number.NaN })],
  ['session() has no option "signal"', () => admin.session(() => {}, { signal: AbortSignal.abort() })],
  ['no option "returning"', () => updateIn("slips", { set: Slip, where: Slip.pick("id"), returning: Slip })],
  ["Did you mean onError?", async () => listen(await open(), "c", pg.text, () => {}, { onerror() {} })],
  ["logParameters takes true or false", () => open({ logParameters: "false" })],
])("an option without its effect gets a warning: %s", async (message, call) => {
  const given = warnings();
  await call();
  expect(given).toEqual([expect.stringContaining(message)]);
});

test("a second close() may shorten the wait of the first", async () => {
  const db = await open();
  const stuck = db.stream(sql`select generate_series(1, 5000)`.query(pg.int4)).batches();
  await stuck.next();
  await Promise.all([db.close({ timeout: 3_600_000 }), db.close({ timeout: 0 })]);
  expect(db.stats().open).toBe(0);
});

test("a source is not lost while its load waits for a connection", async () => {
  const db = await open({ maxConnections: 1 });
  const busy = db.transact(() => echo({ n: 1 }).run(admin));
  const bytes = Buffer.from("3,c\n");
  const copy = copyFrom(sql`copy slips from stdin (format csv)`, bytes).run(db);
  bytes.write("9");
  const Line = Slip.pick("id").transform(
    ({ id }) => String(id),
    (line) => ({ id: Number(line) }),
  );
  await Promise.all([
    busy,
    copy,
    bulkInsert("slips", Line, createInterface(Readable.from("4\n5\n"))).run(db),
  ]);
  expect(await ids.run(admin)).toEqual([1, 2, 3, 4, 5]);
});

test("a stream's row locks outlast a savepoint that fails beside it", async () => {
  await admin.transact(async (tx) => {
    const savepoints = [];
    const locking = sql`select id from slips order by id for update`.query(pg.int4);
    for await (const n of tx.stream(locking, { fetchSize: 1 })) {
      const failing = (savepoint) =>
        echo({ n })
          .run(savepoint)
          .then(() => Promise.reject(new RangeError()));
      savepoints.push(expect(tx.transact(failing)).rejects.toThrow(RangeError));
      await nextTurn();
    }
    await Promise.all(savepoints);
    expect(await sql`select id from slips for update skip locked`.query(pg.int4).all().run(admin)).toEqual(
      [],
    );
  });
});

test("a session that is lost between its calls gets a warning", async () => {
  const db = await open({ maxConnections: 1 });
  const given = warnings();
  await db.session(async (session) => {
    const pid = await sql`select pg_backend_pid()`.query(pg.int4).exactlyOne().run(session);
    await expect(script("select 1 / 0").run(session)).rejects.toThrow("by zero");
    await sql`select pg_terminate_backend(${pid}, 5000)`.execute().run(admin);
    await nextTurn();
  });
  expect(given).toEqual([expect.stringContaining("its locks were given up")]);
});

test.each([
  ["transact", (body) => admin.transact(body)],
  ["a savepoint", (body) => admin.transact((tx) => tx.transact(body))],
  ["session", (body) => admin.session(body)],
  ["onConnect", (onConnect) => open({ onConnect })],
  ["copyTo", async (body) => copyTo(sql`copy slips to stdout`, body)],
  ["listen", (body) => listen(admin, "c", pg.text, body)],
])("a generator function is refused by %s", async (_name, call) => {
  await expect(call(function* () {})).rejects.toThrow("generator function");
  await expect(call(async function* () {}.bind(null))).rejects.toThrow("generator function");
});

const add = insertInto("slips", Slip);
const slip = { id: 3, noteText: "c" };

test.each([
  ["insertInto() takes two", () => insertInto("slips", Slip, { onConflict: "id" })],
  ["updateIn() takes two", () => updateIn("slips", { set: Slip, where: Slip.pick("id") }, Slip)],
  ["template() takes two", () => template({}, () => ids, { timeout: 1 })],
  ["A template takes one", () => add(slip, slip)],
  ["many() takes one", () => add.many([slip], [slip])],
  ["Operation.all() takes one", () => Operation.all([ids], [ids])],
  ["andThen() takes one", () => Operation.pure(slip).andThen(add, add)],
  ["flatMap() takes one", () => Operation.pure(slip).flatMap(add, add)],
  ["sql.unsafe() takes one", () => sql.unsafe("select $1", [1])],
  ["query() takes one", () => sql`select 1`.query(pg.int4, [1])],
  ...["update", "execute"].map((end) => [`${end}() takes no`, () => sql`select 1`[end]({ timeout: 1 })]),
  ...["all", "exactlyOne", "maxOne"].map((end) => [`${end}() takes no`, () => sql``.query(Slip)[end](1)]),
  [
    "batches() takes no",
    () => Readable.from(admin.stream(sql`select 1`.query(pg.int4)).batches(5)).toArray(),
  ],
  ["copyFrom() takes two", () => copyFrom(sql`copy slips from stdin`, "", { header: true })],
  ["copyTo() takes two", () => copyTo(sql`copy slips to stdout`, () => {}, { header: true })],
])("a surplus argument gets a warning: %s", async (message, call) => {
  const given = warnings();
  await Promise.resolve(call()).then((made) => void (made.node ?? made.all?.()));
  expect(given).toEqual([expect.stringContaining(message)]);
});

test("the index that map() passes on is no surplus, and a callback may return a generator", async () => {
  const given = warnings();
  await Operation.all([slip].map(add)).run(admin);
  function* one() {
    yield 1;
  }
  expect([...(await admin.transact(() => one()))]).toEqual([1]);
  expect(given).toEqual([]);
});

test("a list whose items were replaced, and a readline interface that has begun, get a warning", async () => {
  const given = warnings();
  const list = [slip];
  const load = bulkInsert("slips", Slip, list);
  list[0] = { ...slip, id: 4 };
  await load.run(admin);
  expect(await ids.run(admin)).toEqual([1, 2, 4]);
  const input = new PassThrough();
  const lines = createInterface(input);
  input.write("first\n");
  await nextTurn();
  bulkInsert("slips", Slip, lines);
  expect(given).toEqual([
    expect.stringContaining("lost items"),
    expect.stringContaining("lines may be lost"),
  ]);
});

test.each(["delete from slips returning id", "with d as (delete from slips returning id) select id from d"])(
  "a streamed write that an abort undoes rejects, though its loop is left: %s",
  async (text) => {
    const controller = new AbortController();
    const rows = admin.stream(sql.unsafe(text).query(pg.int4), { signal: controller.signal }).batches();
    await rows.next();
    controller.abort();
    await expect(rows.return()).rejects.toMatchObject({ kind: "cancelled" });
    expect(await ids.run(admin)).toEqual([1, 2]);
  },
);

test("a session that cuts off a stream gets a warning", async () => {
  const db = await open({ maxConnections: 1, acquireTimeout: 300 });
  const given = warnings();
  const write = sql`delete from slips returning id`.query(pg.int4);
  await db.session((session) => session.stream(write).batches().next());
  expect(given).toEqual([expect.stringContaining("what it had not committed is lost")]);
});

test("a stream that is read in a savepoint that fails gets a warning", async () => {
  const given = warnings();
  await admin.transact(async (tx) => {
    const rows = tx.stream(sql`select id from slips`.query(pg.int4), { fetchSize: 1 }).batches();
    await rows.next();
    await expect(tx.transact(() => Promise.reject(new RangeError()))).rejects.toThrow(RangeError);
    expect(given).toEqual([]);
    const failing = () => rows.next().then(() => Promise.reject(new RangeError()));
    await expect(tx.transact(failing)).rejects.toThrow(RangeError);
  });
  expect(given).toEqual([expect.stringContaining("undone for those rows")]);
});

const asCsv = ({ id }) => `${id},c\n`;
describe.each([
  ["bulkInsert", (rows) => bulkInsert("slips", Slip, rows), (row) => row],
  ["copyFrom", (lines) => copyFrom(sql`copy slips from stdin (format csv)`, lines), asCsv],
])("%s", (_name, load, spell) => {
  const items = () => [3, 4].map((id) => spell({ ...slip, id }));
  function* over(inner) {
    yield* inner;
  }

  test.each([
    ["a spent iterator", (all) => over(all), (outside) => over(outside), 1],
    ["an emptied buffer", (all) => all.slice(1), (outside) => outside.splice(0), 1],
    [
      "a part of a buffer",
      (all) => [...all, spell({ ...slip, id: 5 })],
      (outside) => outside.splice(0, 2),
      1,
    ],
    ["a whole source", (all) => all, over, 0],
    ["a source that was always empty", () => [], over, 0],
  ])("tells whether a retry lost rows to %s", async (_source, outer, inner, count) => {
    const given = warnings();
    const outside = outer(items());
    const conflicts = [script("do $$ begin raise serialization_failure; end $$")];
    async function body(tx) {
      await load(inner(outside)).run(tx);
      await conflicts.pop()?.run(tx);
    }
    await admin.transact(body, { retry: true });
    expect(given).toEqual(Array(count).fill(expect.stringContaining("A retry loaded fewer rows")));
  });

  test.each(["run", "transact"])("stores what a collection held when %s was called", async (method) => {
    const map = new Map(items().entries());
    const stored = Operation.all([ids]).combine(load(map.values()).named("flush"))[method](admin);
    map.clear();
    expect(await stored).toEqual([[[1, 2]], 2]);
  });
});

test("a Map is loaded as it was when the load was run", async () => {
  const map = new Map([[3, "c"]]);
  const stored = bulkInsert("slips", tuple(pg.int4.column("id"), Slip.fields.noteText), map).transact(admin);
  map.clear();
  expect(await stored).toBe(1);
});

test("an operation keeps its turn through the load of a list and the opening of a stream", async () => {
  await script("create table tenants (id int4, tenant text default current_setting('app.tenant'))").run(
    admin,
  );
  const tenant = sql`select current_setting('app.tenant')`.query(pg.text);
  const chain = (id) =>
    sql`select set_config('app.tenant', ${String(id)}, true)`
      .execute()
      .flatMap(() => bulkInsert("tenants", Slip.pick("id"), [{ id }]))
      .flatMap(() => tenant.stream().map((rows) => rows.toArray()));
  const seen = await admin.transact((tx) => Promise.all([1, 2].map((id) => chain(id).run(tx))));
  expect(seen).toEqual([["1"], ["2"]]);
  const stored = sql`select id || tenant from tenants order by id`.query(pg.text).all();
  expect(await stored.run(admin)).toEqual(["11", "22"]);
});

test("a transform that makes a value of a missing one gets a warning, unless that reads back as missing", () => {
  const given = warnings();
  const blank = pg.text.transform(
    (text) => text || null,
    (text) => text ?? "",
  );
  const link = pg.text.transform((text) => new URL(text), String);
  blank.param(null);
  link.opt().param(null);
  expect(given).toEqual([]);
  link.param(undefined);
  expect(given).toEqual([expect.stringContaining("was given undefined")]);
});

test.each([
  ["set lock_timeout = 5; select 1", "lock_timeout for just one connection"],
  ["select set_config('app.tenant', 'a', true)", "A local setting was made outside a transaction"],
  ["set work_mem = '8MB'; select 1; reset all", undefined],
  ["select pg_advisory_lock(2), pg_advisory_unlock(2)", undefined],
  [["set work_mem = '8MB'", "select 1", "reset work_mem"], undefined],
  [["select pg_advisory_lock(3)", "select pg_advisory_unlock(3)"], undefined],
  [["select pg_advisory_lock(4)", "select pg_advisory_lock(5)"], "an advisory lock for just one"],
  [["set work_mem = '8MB'", "reset all", "select pg_advisory_unlock_all()"], undefined],
  ["select set_config('app.region', 'east', false)", "app.region for just one connection"],
  ["select lastval() where false", "lastval() tells of the last statement"],
  [["select 1", "select currval('slips') where false"], undefined],
  [["set enable_sort = off", "select 1", "set enable_sort = on"], undefined],
  [["set work_mem = '8MB'", "set work_mem = '9MB'"], "work_mem for just one connection"],
  ["set enable_hashagg = on", undefined],
  ["set search_path = '\"$user\", public'", "search_path for just one connection"],
  ["set search_path = public; select set_config('search_path', '\"$user\",\"public\"', false)", undefined],
  [
    [
      "select pg_advisory_lock(n) from generate_series(1, 2) n",
      "select pg_advisory_unlock(1)",
      "select pg_advisory_unlock(2)",
    ],
    undefined,
  ],
  [["select set_config('app.who', 'a', false)", "reset app.who"], undefined],
  ["select pg_try_advisory_lock(8) where false", undefined],
  ["set session authorization pg_monitor", "session_authorization for just one connection"],
  [
    [
      "select pg_advisory_lock(6), pg_advisory_lock(7)",
      "select pg_advisory_unlock(6), pg_advisory_unlock(7)",
    ],
    undefined,
  ],
  [["set role pg_monitor", "reset all"], "role for just one connection"],
  [["set jit = off", "select 1"], "jit for just one connection"],
  ["select pg_advisory_xact_lock(1), 'set role x'", undefined],
])("what %s leaves on a pooled connection, or does not, is told", async (text, message) => {
  const db = await open({ maxConnections: 1 });
  const given = warnings();
  const steps = [text].flat().map(script);
  await steps.reduce((before, next) => before.flatMap(() => next)).run(db);
  expect(given).toEqual(message ? [expect.stringContaining(message)] : []);
});

test.each([
  ["$1", () => sql`select ${1}::int4 + $1`.query(pg.int4).all().run(admin), "a placeholder of its own"],
  [
    "ifEmpty",
    () =>
      Operation.ifEmpty(
        ids.map((all) => all[9]),
        ids,
      ).run(admin),
    "only for null",
  ],
  ["a tested hole", () => template({ all: pg.bool }, (p) => (p.all ? ids : ids)), "A hole is not its value"],
  [
    "order by",
    () => sql`select id from slips order by ${"id"} desc`.execute().run(admin),
    "tells no rows apart",
  ],
  [
    "a later item",
    () => sql`select id from slips order by abs(id), ${"id"} limit 1`.execute().run(admin),
    "tells no rows apart",
  ],
  ["a row's option", () => row({ id: pg.int4 }, { nameing: "snake_case" }), '"nameing"'],
  [
    "group by",
    () => sql`select count(*) from slips group by ${"id"} order by 1`.execute().run(admin),
    "tells no rows apart",
  ],
  [
    "partition by",
    () => sql`select count(*) over (partition by ${"id"}) from slips`.execute().run(admin),
    "tells no rows apart",
  ],
  ["an object", () => admin.transact(() => ({ ok: true, echoed: echo({ n: 1 }) })), "an operation in it"],
  ["a map", () => ids.map((all) => [null, ...all.map((n) => echo({ n }))]).run(admin), "never run"],
])("what does not do as it seems to gets a warning: %s", async (_name, call, message) => {
  const given = warnings();
  const made = call();
  if (made instanceof Promise) await made;
  await vi.waitFor(() => expect(given).toEqual([expect.stringContaining(message)]), 5000);
});

test("a fragment in a line comment gets a warning only if part of it is run", async () => {
  const given = warnings();
  const sum = (fragment) => fragment.query(pg.int4).exactlyOne().run(admin);
  const [short, long] = [sql`+ 10\n`, sql`+ 10\n + 100`];
  expect(await sum(sql`select 1 -- ${short}\n ${long} -- ${sql.empty}\n`)).toBe(111);
  expect(await sum(sql`select length('--') ${long} /* ${long} */`)).toBe(112);
  expect(await sum(sql`select 1 ${sql`-- one`}${long} -- all`)).toBe(111);
  expect(await sum(sql`select 1 ${sql.unsafe("-- one")}${sql`\n + 1`} -- all`)).toBe(2);
  expect(given).toEqual([]);
  expect(await sum(sql`select 1 -- ${sql`+ 5`} ${sql.join([long])}\n`)).toBe(101);
  expect(await sum(sql`select 1 -- ${sql`\n + 1`}`)).toBe(2);
  await sql`do $$ begin perform 1 -- ${long}\n; end $$`.execute().run(admin);
  expect(await sum(sql`select 1 -- ${sql`${sql`+ 1 # 2`}\n + 7`}`)).toBe(8);
  expect(given).toEqual(Array(4).fill(expect.stringContaining("hides only its first line")));
});

test("a comment neither starts nor goes on across the edge of a fragment", async () => {
  await sql`do $$ begin delete from slips ${sql.unsafe("--note")} where id = 1
    and '${sql.unsafe("a--b")}${sql`--c`}' = concat('a-', '-b-', '-c'); end $$`
    .execute()
    .run(admin);
  expect(await ids.run(admin)).toEqual([2]);
  const texts = sql`select (1-${sql.unsafe("-5")})::text, 'a-${sql.unsafe("-b")}', $$${sql`#fff`}$$ || '${sql` # 5`}'`;
  const three = tuple(pg.text, pg.text, pg.text);
  expect(await texts.query(three).exactlyOne().run(admin)).toEqual(["6", "a--b", "#fff # 5"]);
});

test("a key that is left out takes its column's default, and is refused where there is none", async () => {
  const Given = row({ id: pg.int4, n: pg.int4.optional() });
  const insert = template(Given, (p) =>
    sql`insert into counts (${Given.columns}) values (${Given.values(p)}) returning n`
      .query(pg.int4)
      .exactlyOne(),
  );
  await script("create table counts (id int4, n int4 default 7)").run(admin);
  expect(await insert.many([{ id: 1 }, { id: 2, n: 0 }]).run(admin)).toEqual([7, 0]);
  const nested = pg.jsonb.of(Slip.withDefaults("noteText")).param({ id: 1 });
  await expect(sql`select ${nested}`.execute().run(admin)).rejects.toThrow(/noteText.*missing/);
});

test("options that are inherited take effect", async () => {
  class Options {
    #name = "inherited";
    onConnect(connection) {
      return script(`set application_name = ${this.#name}`).run(connection);
    }
    get statementTimeout() {
      return 1000;
    }
  }
  const db = await open(new Options());
  expect(await sql`show application_name`.query(pg.text).exactlyOne().run(db)).toBe("inherited");
  await expect(script("select pg_sleep(60)").run(db)).rejects.toMatchObject({ kind: "timeout" });
});

test("the timeout of a template or a first step covers the wait for a connection", async () => {
  const db = await open({ maxConnections: 1, acquireTimeout: 3_600_000 });
  const end = await hold(db);
  const limited = template({}, () => ids.timeout(20))({});
  for (const operation of [limited, limited.map(String), Operation.all([limited, ids])])
    await expect(operation.transact(db)).rejects.toMatchObject({ kind: "timeout" });
  await end();
  await db.transact(async (tx) => {
    let refused = Promise.resolve();
    const holder = tx.transact(() => refused);
    refused = expect(limited.transact(tx)).rejects.toMatchObject({ kind: "timeout" });
    await holder;
  });
});

test("a template's timeout starts anew in each attempt", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  let attempts = 0;
  function slowly() {
    vi.advanceTimersByTime(600);
    if (++attempts < 3) throw new DatabaseError("conflict", { kind: "deadlock" });
  }
  await template({}, () => ids.map(slowly).timeout(1000))({}).transact(admin, { retry: true });
  expect(attempts).toBe(3);
});

test("a signal stops a cursor that has outlived its run", async () => {
  const controller = new AbortController();
  await admin.transact(async (tx) => {
    const query = sql`select id from slips`.query(pg.int4).stream({ fetchSize: 1 });
    const cursor = await query.run(tx, { signal: controller.signal });
    expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
    await (await query.run(tx, { signal: controller.signal })).toArray();
    controller.abort();
    await expect(cursor.toArray()).rejects.toMatchObject({ kind: "cancelled" });
  });
  expect(getEventListeners(controller.signal, "abort")).toEqual([]);
});

test.each([
  [
    "fails before its undoing",
    ["set role pg_monitor; select pg_advisory_lock(9)", "select 1 / 0", "reset role"],
    false,
  ],
  ["undoes onConnect", ["set application_name = 'other'", "reset application_name"], true],
  ["sets the usual value again", ["set application_name = 'other'", "set application_name = ''"], true],
  ["resets everything", ["reset all"], true],
])("an operation that %s leaves its connection as it found it", async (_name, texts, hasSetUp) => {
  const onConnect = (connection) => script("set application_name = 'ours'").run(connection);
  const db = await open({ maxConnections: 1, ...(hasSetUp && { onConnect }) });
  const state = sql`select concat(current_user, current_setting('application_name'), count(*))
    from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()`
    .query(pg.text)
    .exactlyOne();
  const before = await state.run(db);
  await Promise.allSettled([Operation.all(texts.map(script)).run(db)]);
  expect(await state.run(db)).toBe(before);
});

test("a JSON null is not present", async () => {
  const kind = template({ doc: pg.jsonb.parsed() }, (p) =>
    sql`select ${p.doc.ifPresent(() => sql`1`, sql`0`)}`.query(pg.int4).exactlyOne(),
  );
  expect(await kind.many([{ doc: null }, { doc: false }]).run(admin)).toEqual([0, 1]);
});

test("a setting that is put back costs the connection nothing else", async () => {
  const db = await open({ maxConnections: 1 });
  await script("create temporary table slips (id int4); set enable_hashagg = off; reset enable_hashagg").run(
    db,
  );
  expect(await ids.run(db)).toEqual([]);
});

test("a transaction that begins with currval() gets a warning", async () => {
  const given = warnings();
  const link = script("update slips set id = currval('slips') where false returning id");
  await admin.transact((tx) => ids.run(tx).then(() => link.run(tx)));
  await script("create table roots (id serial, root int8)").run(admin);
  await script("insert into roots (root) values (currval('roots_id_seq'))").transact(admin);
  expect(given).toEqual([]);
  await link.transact(admin);
  expect(given).toEqual([expect.stringContaining("currval() tells of")]);
});

test("an iterator keeps its rows for the next load, if the first never had its turn", async () => {
  const rows = new Set([slip]).values();
  const load = () => bulkInsert("slips", Slip, rows);
  await expect(script("select 1 / 0").combine(load()).transact(admin)).rejects.toThrow("by zero");
  expect(await load().run(admin)).toBe(1);
  await expect(load().run(admin)).rejects.toThrow("already read");
});

test("the server says what is left: a lock for each row, and no cause for a reset where all is as it was", async () => {
  const onConnect = (connection) => script("set application_name = 'ours'").run(connection);
  const db = await open({ maxConnections: 1, onConnect });
  const given = warnings();
  await script("create temporary table kept (n int4); set work_mem = '8MB'; reset work_mem").run(db);
  await expect(script("set work_mem = 'plenty'").run(db)).rejects.toThrow("plenty");
  await script("select from kept").run(db);
  expect(given).toEqual([]);
  // The same warning is not given twice within a second.
  await vi.waitFor(async () => {
    await script("select pg_advisory_unlock_all()").run(db);
    given.length = 0;
    await script("select pg_advisory_lock(100 + id) from slips; select pg_advisory_unlock(101)").run(db);
    expect(given).toEqual([expect.stringContaining("an advisory lock for just one")]);
  }, 5000);
});

test("a branch goes by a schema's default, as the parameter does", async () => {
  const flag = pg.bool.validate({
    "~standard": { version: 1, vendor: "test", validate: (value) => ({ value: value ?? true }) },
  });
  const read = template({ flag }, (p) =>
    sql`select ${p.flag}, ${p.flag.ifElse(sql`true`, sql`false`)}`
      .query(tuple(pg.bool, pg.bool))
      .exactlyOne(),
  );
  expect(await read({}).run(admin)).toEqual([true, true]);
  expect(await read({ flag: false }).run(admin)).toEqual([false, false]);
});

test("a parameter within an ORDER BY's expression, and a transaction's mode on db.replica, get no warning", async () => {
  const given = warnings();
  await sql`select id from slips order by ${1}::int4 = id desc, id + ${1}::int4 desc`.execute().run(admin);
  await sql`select max(id) over (order by id), ${"a"}, 1 from slips order by coalesce(id, ${1}::int4), concat(id, ${"b"}::text)`
    .execute()
    .run(admin);
  await script("set transaction isolation level repeatable read").run(admin.replica);
  expect(given).toEqual([]);
});

test("a map's result is written as a parameter of that value would be, and ifElse goes by what is written", async () => {
  const fromZero = pg.int4.validate({
    "~standard": { version: 1, vendor: "test", validate: (n) => ({ value: n - 1 }) },
  });
  const read = template({ page: fromZero, flag: pg.bool.transform(Boolean, Boolean) }, (p) =>
    sql`select ${p.page}, ${p.page.map((n) => Math.min(n, 100))}, ${p.flag.ifElse(sql`1`, sql`0`)}`
      .query(tuple(pg.int4, pg.int4, pg.int4))
      .exactlyOne(),
  );
  expect(await read({ page: 3, flag: "on" }).run(admin)).toEqual([2, 2, 1]);
});

test("a load's misspelled key gets a warning, also after a row that left it out", async () => {
  const Counted = row({ id: pg.int4, seenBy: pg.text.column("note_text") }).withDefaults("seenBy");
  const given = warnings();
  await bulkInsert("slips", Counted, [{ id: 3 }, { id: 4, seen_by: "c" }]).run(admin);
  expect(given).toEqual([expect.stringContaining('"seenBy" is left out')]);
});

test("inside ifPresent, a map never gets a value that only its schema has", async () => {
  const word = pg.text.validate({
    "~standard": { version: 1, vendor: "test", validate: (value) => ({ value: value ?? "a" }) },
  });
  const like = template({ word }, (p) =>
    sql`select ${p.word.ifPresent((given) => sql`${given.map((text) => `${text}%`)}`)}`.execute(),
  );
  await expect(like({}).run(admin)).rejects.toThrow("schema's default");
});

test("leaving a stream after its signal has fired rejects only if that undoes a write", async () => {
  await script(`create function claim_slips() returns setof int4 language sql
    as 'update slips set note_text = null returning id'`).run(admin);
  const idle =
    sql`select pid from pg_stat_activity where datname = current_database() and state = 'idle in transaction'`
      .query(pg.int4)
      .all();
  async function leave(text, work) {
    const stop = new AbortController();
    for await (const _id of admin.stream(sql.unsafe(text).query(pg.int4), { signal: stop.signal })) {
      await work?.();
      stop.abort();
      break;
    }
  }
  await leave("select id from slips");
  const lost = "select id from slips, set_config('idle_in_transaction_session_timeout', '1', true)";
  const outlast = () => vi.waitUntil(async () => (await idle.run(admin)).length === 0, 5000);
  await expect(leave(lost, outlast)).rejects.toMatchObject({ kind: "cancelled" });
  await expect(leave("select * from claim_slips()")).rejects.toMatchObject({ kind: "cancelled" });
  expect(await sql`select note_text from slips`.query(pg.text).all().run(admin)).toEqual(["a", "b"]);
});

test("a controller in place of its signal, and a promise in place of COPY data, are named", async () => {
  const options = { signal: new AbortController() };
  for (const how of ["run", "transact"])
    await expect(ids[how](admin, options)).rejects.toThrow("controller.signal");
  expect(() => copyFrom(sql`copy slips from stdin`, Promise.resolve("3\tc\n"))).toThrow("Await a promise");
});
