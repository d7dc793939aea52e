import { AsyncLocalStorage } from "node:async_hooks";
import { createReadStream } from "node:fs";
import { PassThrough, Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "@exactsql/core";
import { connect, copyFrom, copyTo, pg } from "@exactsql/postgres";
import { afterAll, afterEach, expect, test } from "vitest";
import { failure, testDatabase } from "../support/server.js";

const { run, url } = await testDatabase("create table lines (id int4 primary key, body text)");
const db = await connect(url, { maxConnections: 1 });
afterAll(() => db.close());
const into = sql`copy lines from stdin (format csv)`;
const endless = sql`copy (select generate_series(1, 1000000000)) to stdout`;
const ids = sql`select id from lines order by id`.query(pg.int4).all();
const pid = sql`select pg_backend_pid()`.query(pg.int4).exactlyOne();
const firstPid = await pid.run(db);
const never = new Promise<never>(() => {});

// Whatever went wrong, the same connection is still in use.
afterEach(async () => {
  expect(await pid.run(db)).toBe(firstPid);
  await run("truncate lines");
});

test("CSV goes in and comes out", async () => {
  const csv = '1,"a,""b""\nc"\n2,é\n3,\n';
  expect(
    await copyFrom(
      into,
      Array.from(Buffer.from(csv), (byte) => Uint8Array.of(byte)),
    ).run(db),
  ).toBe(3);
  const chunks: Uint8Array[] = [];
  const file = new Writable({
    write: (chunk, _encoding, done) => void sleep(1).then(() => done(void chunks.push(chunk))),
  });
  expect(await copyTo(sql`copy lines to stdout (format csv)`, file).run(db)).toBe(3);
  expect(Buffer.concat(chunks).toString()).toBe(csv);
});

test("a large binary copy passes through a slow reader whole", async () => {
  const chunks: Uint8Array[] = [];
  const source = sql`copy (select n, repeat('x', 50) from generate_series(1, 50000) n) to stdout (format binary)`;
  await copyTo(source, (chunk) => sleep(1).then(() => chunks.push(chunk))).run(db);
  expect(await copyFrom(sql`copy lines from stdin (format binary)`, chunks).run(db)).toBe(50_000);
});

test("it joins the transaction", async () => {
  await db.rollbackOnly(async (tx) => {
    await copyFrom(into, "1,a\n").run(tx);
    expect(await ids.run(tx)).toEqual([1]);
  });
  expect(await ids.run(db)).toEqual([]);
});

test("a bad row stops an endless source, and nothing is stored", async () => {
  let closed = false;
  function* rows() {
    try {
      for (yield "1,a\nx,b\n"; ; ) yield "2,filler\n";
    } finally {
      closed = true;
    }
  }
  expect((await failure(copyFrom(into, rows()).run(db))).kind).toBe("invalid_data");
  await expect.poll(() => closed).toBe(true);
  expect(await ids.run(db)).toEqual([]);
});

test("a source that throws or stalls stores nothing, and cannot be read twice", async () => {
  async function* rows(end: () => Promise<never>) {
    yield "1,a\n";
    await end();
  }
  const fault = new Error("disk");
  const copy = copyFrom(
    into,
    rows(() => Promise.reject(fault)),
  );
  expect(await failure(copy.run(db))).toBe(fault);
  expect((await failure(copy.run(db))).message).toContain("already read");
  expect(
    (
      await failure(
        copyFrom(
          into,
          rows(() => never),
        )
          .timeout(50)
          .run(db),
      )
    ).kind,
  ).toBe("timeout");
  expect(await ids.run(db)).toEqual([]);
});

test("a destination that throws or stalls stops the server", async () => {
  const fault = new Error("full");
  expect(await failure(copyTo(endless, () => Promise.reject(fault)).run(db))).toBe(fault);
  const broken = new Writable({ write: (_chunk, _encoding, done) => done(fault) });
  expect(await failure(copyTo(endless, broken).run(db))).toBe(fault);
  expect(
    (
      await failure(
        copyTo(endless, () => never)
          .timeout(50)
          .run(db),
      )
    ).kind,
  ).toBe("timeout");
});

test("the wrong statement is a clear error", async () => {
  const wrong = {
    "with copyFrom()": into.execute(),
    "with copyTo()": sql`copy lines to stdout`.execute(),
    "needs a COPY … FROM STDIN": copyFrom(sql`select 1`, ""),
    "needs a COPY … TO STDOUT": copyTo(into, () => {}),
    "takes no parameters": copyTo(sql`copy (select ${1}) to stdout`, () => {}),
  };
  for (const [message, operation] of Object.entries(wrong))
    expect((await failure(operation.run(db))).message).toContain(message);
});

test("a source that fails before it is read rejects the call", async () => {
  const missing = createReadStream("no-such-directory/lines.csv");
  const copy = copyFrom(into, missing);
  await new Promise<void>((resolve) => missing.on("close", resolve));
  expect((await failure(copy.run(db))).code).toBe("ENOENT");
});

const fault = new Error("gone");
test.each([
  ["destroyed", (stream: Writable) => stream.destroy(), /was closed/],
  ["failing", (stream: Writable) => stream.destroy(fault), /gone/],
  ["ended", (stream: Writable) => stream.end(), /was ended/],
])("a destination that is %s at any stage rejects the call", async (name, stop, message) => {
  for (const stage of ["before", "as it starts", "between writes", "in a write"]) {
    // An ended stream still answers the write that it was given.
    const answers = stage === "between writes" || name === "ended";
    const stream: Writable = new Writable({
      write(_chunk, _encoding, done) {
        setImmediate(() => {
          stop(stream);
          if (answers) done();
        });
      },
    });
    const copy = copyTo(stage === "before" ? sql`copy lines to stdout` : endless, stream);
    if (stage === "before") await new Promise((resolve) => stop(stream).on("close", resolve));
    const running = failure(copy.run(db));
    if (stage === "as it starts") stop(stream);
    expect([stage, (await running).message]).toEqual([stage, expect.stringMatching(message)]);
  }
});

test("a destination is left without listeners of ours", async () => {
  const stream = new PassThrough();
  const before = stream.eventNames();
  await copyTo(sql`copy (select 1) to stdout`, stream).run(db);
  expect(stream.eventNames()).toEqual(before);
});

test("sources and destinations run in their caller's async context", async () => {
  const storage = new AsyncLocalStorage<number>();
  const seen: unknown[] = [];
  function* rows(id: number) {
    seen.push(storage.getStore());
    yield `${id},a\n`;
  }
  for (const id of [1, 2]) {
    await storage.run(id, () => copyFrom(into, rows(id)).run(db));
    await storage.run(id, () =>
      copyTo(sql`copy (select 1) to stdout`, () => seen.push(storage.getStore())).run(db),
    );
  }
  expect(seen).toEqual([1, 1, 2, 2]);
});

test("a source or destination that awaits the COPY's own connection fails, and does not hang", async () => {
  const other = await connect(url, { maxConnections: 1, acquireTimeout: 200 });
  const numbers = sql`select generate_series(1, 3)`.query(pg.int4);
  async function* linesOf(cursor: AsyncIterable<number>) {
    for await (const n of cursor) yield `${n},\n`;
  }
  for (const attempt of [
    () => other.transact((tx) => copyFrom(into, linesOf(tx.stream(numbers))).run(tx)),
    () => other.session((session) => copyFrom(into, linesOf(session.stream(numbers))).run(session)),
    () => other.transact((tx) => copyTo(sql`copy (select 1) to stdout`, () => pid.run(tx)).run(tx)),
    () =>
      other.transact(async (tx) =>
        copyFrom(into, linesOf(await numbers.stream({ fetchSize: 1 }).run(tx))).run(tx),
      ),
  ]) {
    expect((await failure(attempt())).message).toContain("the connection that the operation itself holds");
  }
  await other.close();
});

test("work that a destination starts on the transaction, and does not await, runs after the COPY", async () => {
  const started: Promise<number>[] = [];
  await db.transact((tx) => copyTo(sql`copy (select 1) to stdout`, () => started.push(pid.run(tx))).run(tx));
  expect(await Promise.all(started)).toEqual([firstPid]);
});

test.each(["stream", "function"])("a retry does not write to the same %s again", async (kind) => {
  let output = "";
  const take = (chunk) => {
    output += chunk;
  };
  const destination =
    kind === "function" ? take : new Writable({ write: (chunk, _, done) => done(take(chunk)) });
  const copy = copyTo(sql`copy (select 1) to stdout`, destination);
  const conflict = sql`do $$ begin raise serialization_failure; end $$`.execute();
  await expect(copy.combine(conflict).transact(db, { retry: 2 })).rejects.toThrow("earlier attempt");
  expect(output).toBe("1\n");

  // An attempt that wrote nothing does not count, and nor does another call or the same attempt.
  let attempts = 0;
  await db.transact(
    async (tx) => {
      if (attempts++ === 0) await copyTo(sql`copy lines to stdout`, destination).combine(conflict).run(tx);
      await copy.combine(copy).run(tx);
    },
    { retry: 2 },
  );
  expect(output).toBe("1\n1\n1\n");
});

test("a script gives the count of its COPY, and what it sets ends with its transaction", async () => {
  const tenant = sql`select current_setting('app.tenant')`.query(pg.text).exactlyOne();
  await run("do $$ begin set app.tenant = a; end $$", db);
  const script = sql`set app.tenant = b; copy lines from stdin (format csv); analyze lines`;
  expect(await copyFrom(script, "1,a\n2,b\n").run(db)).toBe(2);
  expect(await copyTo(sql`set app.tenant = c; copy lines to stdout; select 1`, () => {}).run(db)).toBe(2);
  expect(await tenant.run(db)).toBe("a");
});

test.each([
  "copy lines from stdin (format csv, encoding 'latin1')",
  "copy lines from stdin csv encoding 'WIN1252'",
  "set client_encoding = latin1; copy lines from stdin csv",
])("%s takes bytes and ASCII, and refuses other strings", async (text) => {
  const copy = (data) => copyFrom(sql.unsafe(text), data).run(db);
  expect((await failure(copy("1,café\n"))).message).toContain("give the data as bytes");
  await copy(["1,cafe\n", Buffer.from("2,café\n", "latin1")]);
  await copyFrom(sql`copy lines from stdin (format csv, encoding 'UTF-8')`, "3,café\n").run(db);
  expect(await sql`select body from lines order by id`.query(pg.text).all().run(db)).toEqual([
    "cafe",
    "café",
    "café",
  ]);
});
