import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import { row, sql } from "@exactsql/core";
import { connect, listen, notify, pg } from "@exactsql/postgres";
import driver from "pg";
import { afterAll, afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { startPostgres } from "../../../../tooling/databases/src/postgres.js";
import { planClient } from "../../src/connect/options.js";
import { takeOver } from "../../src/internals.js";
import { failure, testDatabase } from "../support/server.js";
import { runConformance, subjectAt } from "../support/subject.js";

// These need roles, TLS and a restart, so they have a server to themselves.
const server = await startPostgres({ tls: true });
afterAll(server.stop);
const shared = await testDatabase();
const { port } = new URL(server.url);
const { ca, otherCa } = server.certificates as NonNullable<typeof server.certificates>;
const password = "p@ss/w:rd#?% é'";
const login = `ann:${encodeURIComponent(password)}`;
const at = (rest: string, host = "localhost") => `postgres://${login}@${host}:${port}/postgres${rest}`;
{
  const admin = await connect(server.url);
  await sql
    .unsafe(`create role ann login password '${password.replaceAll("'", "''")}'`)
    .execute()
    .run(admin);
  await admin.close();
}
afterEach(() => void vi.unstubAllEnvs());

const whoAmI = sql`select current_user as name, ssl from pg_stat_ssl where pid = pg_backend_pid()`
  .query(row({ name: pg.text, ssl: pg.bool }))
  .exactlyOne();
const identity = async (source: Parameters<typeof connect>[0]) => whoAmI.run(await shared.open({}, source));
const plain = { name: "ann", ssl: false };
const secure = { name: "ann", ssl: true };

describe("sources", () => {
  test.each([
    ["either scheme", at("").replace("postgres:", "postgresql:")],
    ["whitespace and quotes", ` "${at("")}"\n`],
    ["a socket in the host", at("", encodeURIComponent(server.socketDirectory))],
    [
      "a socket in the query",
      `postgres://${login}@/postgres?host=${server.socketDirectory}&port=${port}&sslmode=require`,
    ],
    ["options that are for other clients", at("?schema=public&sslmode=disable")],
    [
      "pg's options",
      {
        host: "127.0.0.1",
        port: Number(port),
        user: "ann",
        password: async () => password,
        database: "postgres",
      },
    ],
  ])("%s, with a SCRAM password", async (_name, source) => {
    expect(await identity(source)).toEqual(plain);
  });

  test("the PG* variables serve alone, and nothing at all is an error", async () => {
    for (const name of ["PGHOST", "PGPORT", "PGUSER", "PGDATABASE"]) vi.stubEnv(name, "");
    expect((await failure(connect(undefined))).message).toContain("Is its environment variable set?");
    const variables = {
      PGHOST: "localhost",
      PGPORT: port,
      PGUSER: "ann",
      PGPASSWORD: password,
      PGDATABASE: "postgres",
      PGSSLMODE: "verify-full",
      PGSSLROOTCERT: ca,
    };
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
    const db = await connect();
    expect(await whoAmI.run(db).finally(() => db.close())).toEqual(secure);
  });

  test("an IPv6 address loses its brackets", () => {
    expect(planClient("postgres://[::1]:5433/shop").configs[0]).toMatchObject({
      host: "::1",
      port: 5433,
    });
  });

  test.each([
    [at("").replace("ann:", "ann:wrong"), "authentication_failed", "password authentication failed"],
    [at("").replace(login, "ann"), "authentication_failed", "none was given"],
    [at("_nope"), "connection_failed", 'database "postgres_nope" does not exist'],
    [at("?sslmode=yes"), undefined, "sslmode must be one of"],
    [at("?sslrootcert=/nowhere.pem"), undefined, "Could not read sslrootcert"],
  ])("failure %# names its cause and not the password", async (url, kind, cause) => {
    vi.stubEnv("PGPASSWORD", "");
    const error = await failure(connect(url));
    expect([error.kind, error.message]).toEqual([kind, expect.stringContaining(cause)]);
    expect(inspect(error, { depth: 9 })).not.toMatch(/p@ss|p%40ss/);
  });
});

describe("TLS", () => {
  test.each([
    at(`?sslmode=verify-full&sslrootcert=${ca}&channel_binding=require`),
    at(`?sslmode=verify-ca&sslrootcert=${ca}`, "127.0.0.1"),
    at("?sslmode=no-verify"),
    at("?sslmode=prefer"),
    { connectionString: at(""), ssl: { ca: readFileSync(ca, "utf8") } },
  ])("source %# is encrypted", async (source) => {
    expect(await identity(source)).toEqual(secure);
  });

  test.each([
    ["another authority", at(`?sslmode=verify-full&sslrootcert=${otherCa}`)],
    ["another name", at(`?sslmode=verify-full&sslrootcert=${ca}`, "127.0.0.1")],
    ["an unknown authority", at("?sslmode=require")],
  ])("a certificate of %s is refused", async (_name, url) => {
    expect(await failure(connect(url))).toMatchObject({
      kind: "connection_failed",
      message: expect.stringMatching(/cert/),
    });
  });

  test.skipIf(process.env.EXACTSQL_POSTGRES_URL)(
    "only prefer falls back on a server without it",
    async () => {
      expect((await identity(`${shared.url}?sslmode=prefer`)).ssl).toBe(false);
      expect((await failure(connect(`${shared.url}?sslmode=require`))).message).toContain(
        "does not support SSL",
      );
    },
  );

  test("a timeout cancels over it, and keeps the connection", async () => {
    const db = await shared.open({}, at(`?sslrootcert=${ca}`));
    const pid = sql`select pg_backend_pid()`.query(pg.int4).exactlyOne();
    const before = await pid.run(db);
    expect((await failure(sql`select pg_sleep(30)`.execute().timeout(50).run(db))).kind).toBe("timeout");
    expect(await pid.run(db)).toBe(before);
  });
});

describe("an existing pool", () => {
  function ownPool(options = "") {
    const pool = new driver.Pool({ connectionString: shared.url, max: 1, options }).on("error", () => {});
    onTestFinished(() => pool.end());
    return pool;
  }
  const day = sql`select array['2024-03-05'::date]`.query(pg.date.asString().array()).exactlyOne();

  test("gets its clients back as they were, and stays open", async () => {
    const pool = ownPool("-c DateStyle=German");
    const db = await connect(pool);
    for (const style of ["German, DMY", "SQL, DMY"]) {
      expect(await day.transact(db)).toEqual(["2024-03-05"]);
      expect((await pool.query("show DateStyle")).rows).toEqual([{ DateStyle: style }]);
      await pool.query("set DateStyle = SQL");
    }
    await db.close();
    expect((await pool.query("select 1 as one")).rows).toEqual([{ one: 1 }]);
  });

  test("may change its settings and drop our statements between loans", async () => {
    const pool = ownPool();
    const db = await connect(pool);
    await day.run(db);
    await pool.query("discard all");
    await pool.query("set DateStyle = German");
    expect(await day.run(db)).toEqual(["2024-03-05"]);
    await db.close();
  });

  test("finishes the queries of its connect listener before a client is used", async () => {
    const answers: Promise<unknown>[] = [];
    const pool = ownPool().on("connect", (client) =>
      answers.push(
        client.query("select set_config('app.set', 'yes', false) as value").then(({ rows }) => rows),
      ),
    );
    const db = await connect(pool);
    expect(await sql`select current_setting('app.set')`.query(pg.text).all().run(db)).toEqual(["yes"]);
    expect(await Promise.all(answers)).toEqual([[{ value: "yes" }]]);
    await db.close();
  });

  test("keeps a query back that its connect listener makes during a loan", async () => {
    let client: driver.PoolClient;
    const db = await connect(
      ownPool().on("connect", (given) => {
        client = given;
      }),
    );
    let late: Promise<driver.QueryResult>;
    await db.transact(async (tx) => {
      late = client.query("select 'theirs' as value");
      expect(await sql`select 'ours'`.query(pg.text).all().run(tx)).toEqual(["ours"]);
    });
    expect((await late).rows).toEqual([{ value: "theirs" }]);
    await db.close();
  });

  test("does not have a transaction that its owner abandoned committed", async () => {
    const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    const pool = ownPool();
    const db = await connect(pool);
    const client = await pool.connect();
    await client.query("begin; create table abandoned ()");
    client.release();
    const isAbsent = sql`select to_regclass('abandoned') is null`.query(pg.bool).exactlyOne();
    expect(await isAbsent.transact(db)).toBe(true);
    expect(String(warning.mock.lastCall)).toContain("released inside a transaction");
    warning.mockRestore();
    await db.close();
  });

  test("loses a client that died, and still hears notices", async () => {
    const notices: unknown[] = [];
    const pool = ownPool().on("connect", (client) =>
      client.on("notice", ({ message }) => notices.push(message)),
    );
    const db = await connect(pool);
    expect((await failure(sql`select pg_terminate_backend(pg_backend_pid())`.execute().run(db))).kind).toBe(
      "connection_lost",
    );
    await sql`do $$ begin raise notice 'hello'; end $$`.execute().run(db);
    await db.close();
    expect([notices, pool.totalCount, pool.idleCount]).toEqual([["hello"], 1, 1]);
    expect((await failure(connect(pool, { searchPath: ["a"] }))).message).toContain("its own search path");
  });
});

test("pg still reads its socket through one listener that we can stand in for", async () => {
  const client = new driver.Client(shared.url);
  await client.connect();
  const chunks: Buffer[] = [];
  const takeover = takeOver(client, (chunk) => chunks.push(chunk));
  takeover.socket.write(Buffer.from("S\0\0\0\x04"));
  await expect.poll(() => Buffer.concat(chunks).toString()).toBe("Z\0\0\0\x05I");
  takeover.giveBack();
  expect((await client.query("select 1 as one")).rows).toEqual([{ one: 1 }]);
  await client.end();
});

test("a listener outlives a restart of the server", async () => {
  const db = await shared.open({}, server.url);
  const events: unknown[] = [];
  await listen(db, "c", pg.int4, (value) => events.push(value), {
    onError() {},
    onReconnect: () => notify("c", pg.int4, 7).run(db),
  });
  await server.restart();
  await expect.poll(() => events, { timeout: 20_000 }).toEqual([7]);
});

runConformance({ ...subjectAt(server.url), restart: server.restart }, (name) => name.includes("restart"));
