import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, Socket } from "node:net";
import { row, sql } from "@exactsql/core";
import { connect, copyFrom, pg } from "@exactsql/postgres";
import driver from "pg";
import { afterAll, afterEach, describe, expect, inject, onTestFinished, test, vi } from "vitest";
import { startPostgres } from "../../../../tooling/databases/src/postgres.js";
import { warnings } from "../../../../tooling/databases/test/outage.js";
import { planClient } from "../../src/connect/options.js";
import { failure } from "../support/server.js";

const server = await startPostgres({ tls: true });
afterAll(server.stop);
afterEach(() => void vi.unstubAllEnvs());
const { port, password } = new URL(server.url);
const { ca } = server.certificates;
const place = `localhost:${port}/postgres`;
const rest = `postgres:${password}@${place}`;
const url = `postgres://${rest}`;

const state =
  sql`select current_user as name, current_schema() as schema, current_setting('application_name') as app,
    ssl, pid from pg_stat_ssl where pid = pg_backend_pid()`
    .query(row({ name: pg.text, schema: pg.text, app: pg.text, ssl: pg.bool, pid: pg.int4 }))
    .exactlyOne();

async function open(source, options = {}) {
  const db = await connect(source, options);
  onTestFinished(() => db.close({ timeout: 1000 }));
  return db;
}

describe("URLs as others print them", () => {
  test.each([
    ["Neon", `postgresql://${rest}?sslmode=require&channel_binding=require&sslrootcert=${ca}`, { ssl: true }],
    ["Supabase", `postgresql://${rest}?pgbouncer=true&connection_limit=1`, { ssl: false }],
    ["RDS", `postgresql://${rest}?sslmode=verify-full&sslrootcert=${ca}`, { ssl: true }],
    ["libpq's require", `${url}?uselibpqcompat=true&sslmode=require`, { ssl: true }],
    ["Prisma", `${url}?schema=pg_catalog&pool_timeout=0&connect_timeout=30`, { schema: "pg_catalog" }],
    ["Prisma's TLS", `${url}?sslmode=require&sslcert=${ca}&sslaccept=strict`, { ssl: true }],
    ["Prisma's lax TLS", `${url}?sslaccept=accept_invalid_certs`, { ssl: true }],
    [
      "Heroku for Java",
      `jdbc:postgresql://${place}?user=postgres&password=${password}&ssl=true&sslfactory=org.postgresql.ssl.NonValidatingFactory`,
      { ssl: true, name: "postgres" },
    ],
    [
      "JDBC",
      `jdbc:postgresql://${rest}?currentSchema=information_schema,public&ApplicationName=shop&sslMode=no-verify`,
      { ssl: true, schema: "information_schema", app: "shop" },
    ],
    ["SQLAlchemy", `postgresql+psycopg://${rest}?ssl-mode=no-verify`, { ssl: true }],
    ["channel binding alone", `${url}?channel_binding=require`, { ssl: true }],
  ])("%s works without a warning", async (_name, source, expected) => {
    const given = warnings();
    expect([await state.run(await open(source)), given]).toMatchObject([expected, []]);
  });

  test.each([
    [`${url}?sslmode=require`, "as sslrootcert"],
    [`${server.url}?sslrootcert=${ca}`, "sslmode=verify-ca and sslrootcert"],
    [`psql '${url}'`, "Leave out the command"],
    [`DATABASE_URL="${url}"`, "Leave out the command or variable"],
    [`postgresql://postgres:[YOUR-PASSWORD]@${place}`, "placeholder"],
    ["prisma+postgres://localhost/?api_key=x", "direct URL"],
    [`host=localhost port=${port} password=${password}`, "key=value pairs"],
    [`${url}?target_session_attrs=writable`, "must be one of"],
    [`${url}?host=localhost,localhost&port=1,2,3`, "2 hosts and 3 ports"],
  ])("refusal %# gives the cure, and not the password", async (source, cure) => {
    const { message } = await failure(connect(source));
    expect([message.includes(password), message]).toEqual([false, expect.stringContaining(cure)]);
  });

  test("the keys of Prisma's pool take effect", () => {
    const query = "connection_limit=3&pool_timeout=2&connect_timeout=5&socket_timeout=7&pgbouncer=true";
    expect(planClient(`${url}?${query}`)).toMatchObject({
      pool: { maxConnections: 3, acquireTimeout: 2000, connectTimeout: 5000, statementTimeout: 7000 },
      cacheSize: 0,
    });
  });

  test.skipIf(!inject("pgBouncerUrl"))(
    "behind PgBouncer, a schema works only if it is the role's own",
    async () => {
      const bouncer = inject("pgBouncerUrl");
      expect((await state.run(await open(`${bouncer}?pgbouncer=true&schema=public`))).schema).toBe("public");
      expect((await failure(connect(`${bouncer}?schema=information_schema`))).message).toContain(
        "alter role",
      );
    },
  );
});

describe("no way to ask for TLS connects in clear", () => {
  const trusting = { ca: readFileSync(ca) };
  test.each([
    [url, { ssl: trusting }],
    [`${url}?sslmode=prefer`, { ssl: trusting }],
    [`${url}?ssl=no-verify`, {}],
    [{ connectionString: url, ssl: "no-verify" }, {}],
    [`${url}?requiressl=1&sslrootcert=${ca}`, {}],
  ])("source %# is encrypted, whatever PGSSLMODE says", async (source, options) => {
    vi.stubEnv("PGSSLMODE", "disable");
    expect((await state.run(await open(source, options))).ssl).toBe(true);
  });

  test.each([
    [`${url}?tls=true`, {}],
    [`${url}?sslmode=disable&ssl=true`, {}],
    [`${url}?sslmode=prefer&useSSL=true`, {}],
    [`${url}?sslmode=disable`, { ssl: true }],
    [{ connectionString: url, sslmode: "require" }, {}],
    [url, { tls: {} }],
    [new driver.Pool({ connectionString: url }), { ssl: true }],
  ])("source %# is refused", async (source, options) => {
    expect(await failure(connect(source, options))).toMatchObject({
      name: "UsageError",
      message: expect.stringContaining("TLS"),
    });
  });
});

describe("pg's options", () => {
  test("its limits become ours, and the second argument wins", async () => {
    const limits = { max: 2, idleTimeoutMillis: 500, connectionTimeoutMillis: 9000, maxLifetimeSeconds: 60 };
    expect(planClient({ connectionString: url, ...limits }).pool).toEqual({
      maxConnections: 2,
      idleTimeout: 500,
      connectTimeout: 9000,
      acquireTimeout: 9000,
      maxLifetime: 60_000,
    });
    const slow = sql`select pg_sleep(30)`.execute();
    expect((await failure(slow.run(await open({ connectionString: url, query_timeout: 500 })))).kind).toBe(
      "timeout",
    );
    const patient = await open({ connectionString: url, query_timeout: 1 }, { statementTimeout: 60_000 });
    await sql`select pg_sleep(0.05)`.execute().run(patient);
  });

  test("an empty ssl is off, as in pg", async () => {
    expect((await state.run(await open({ connectionString: url, ssl: "" }))).ssl).toBe(false);
  });

  test("maxUses replaces a connection", async () => {
    const db = await open({ connectionString: url, maxUses: 2, max: 1 });
    const pids: number[] = [];
    for (let use = 0; use < 5; use++) pids.push((await state.run(db)).pid);
    // Connecting was the first use.
    expect(pids.map((pid) => pids.indexOf(pid))).toEqual([0, 1, 1, 3, 3]);
  });

  test("onConnect and verify set up every connection, also unawaited and after a session", async () => {
    const db = await open({
      connectionString: url,
      max: 1,
      onConnect: (client) => void client.query("set role pg_monitor"),
      verify: (client, done) => client.query("set application_name = verified", done),
    });
    await db.session((session) => sql`reset role`.execute().run(session));
    expect(await state.run(db)).toMatchObject({ name: "pg_monitor", app: "verified" });
    const onConnect = () => Promise.reject(new Error("no entry"));
    expect((await failure(connect({ connectionString: url, onConnect }))).message).toContain("no entry");
  });

  test("what has no effect is reported", async () => {
    const given = warnings();
    await open(
      { connectionString: `${url}?colour=red`, min: 2, maxConnections: 3 },
      { max: 5, searchPath: ["public"] },
    );
    expect(given).toEqual(
      [/"colour"/, /"maxConnections"/, /option min/, /"max"/].map((pattern) =>
        expect.stringMatching(pattern),
      ),
    );
  });

  test("a password function is called for each connection", async () => {
    const secret = vi.fn(async () => password);
    const db = await open(`postgres://postgres@${place}`, { password: secret });
    await db.transact(() => state.run(db));
    expect(secret).toHaveBeenCalledTimes(2);
  });

  test("a cancel request takes the route of the stream option", async () => {
    const decoy = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
    await once(decoy, "listening");
    onTestFinished(() => void decoy.close());
    const stream = () => {
      const socket = new Socket();
      return Object.assign(socket, {
        connect: socket.connect.bind(socket, Number(port), "127.0.0.1") as never,
      });
    };
    const source = { host: "127.0.0.1", port: decoy.address().port, user: "postgres", password, stream };
    const db = await open(source, { maxConnections: 1, cancelTimeout: 30_000 });
    const before = await state.run(db);
    expect((await failure(sql`select pg_sleep(60)`.execute().timeout(50).run(db))).kind).toBe("timeout");
    expect((await state.run(db)).pid).toBe(before.pid);
  });
});

test("options may have + for a space, as JDBC and SQLAlchemy print them", async () => {
  await using db = await connect(`${url}?options=-c+search_path%3Dpg_catalog+-c+application_name%3Db%2Bc`);
  expect(await state.run(db)).toMatchObject({ schema: "pg_catalog", app: "b+c" });
});

const shown = (name: string) => sql`select current_setting(${name})`.query(pg.text).exactlyOne();

test.each(["search_path=a,+b", "options=--work_mem%3D8MB+--search_path%3Da,b"])(
  "%s has + for a space",
  async (query) => {
    expect(await shown("search_path").run(await open(`${url}?${query}`))).toBe("a,b");
  },
);

test.each(["statement_timeout", "lock_timeout", "idle_in_transaction_session_timeout"])(
  "%s=0 lifts the limit that there would be",
  async (name) => {
    const options = `-c ${name}=9s`;
    for (const source of [{ connectionString: `${url}?${name}=0` }, { connectionString: url, [name]: 0 }])
      expect(await shown(name).run(await open({ ...source, options }))).toBe("0");
  },
);

test("a search path that another overrules is reported, as are the variables that pg does not read", async () => {
  const given = warnings();
  vi.stubEnv("PGDATESTYLE", "iso");
  await open(`${url}?schema=a&options=-c%20search_path%3Da`);
  expect(given).toEqual([]);
  vi.stubEnv("PGTZ", "Asia/Baku");
  await open(`${url}?schema=b&options=-c%20search_path%3Da`);
  expect(given).toEqual([expect.stringContaining('Only "b"'), expect.stringContaining("PGTZ has no effect")]);
});

describe("an ssl option that names an authority", () => {
  const stranger = { ca: readFileSync(server.certificates.otherCa) };

  test.each([
    "sslmode=require&uselibpqcompat=true",
    "sslmode=no-verify",
    "sslaccept=accept_invalid_certs",
    `sslrootcert=${ca}`,
  ])("wins over URL %# as the second argument", async (query) => {
    for (const ssl of [stranger, { ...stranger, rejectUnauthorized: true }])
      expect((await failure(connect(`${url}?${query}`, { ssl }))).message).toContain("certificate");
    expect((await state.run(await open(`${url}?${query}`, { ssl: { ca: readFileSync(ca) } }))).ssl).toBe(
      true,
    );
  });

  test("is reported where the connectionString beside it wins", async () => {
    const given = warnings();
    await open({ connectionString: `${url}?sslmode=no-verify`, ssl: stranger });
    expect(given).toEqual([expect.stringContaining("the URL overrules it")]);
  });
});

test("a timeout that pg cuts short causes a warning", () => {
  const given = warnings();
  for (const limit of [30, "30", "300ms", "300 ms", "30s", "1.5 min", "30_000", 0.5])
    planClient({ connectionString: url, lock_timeout: limit as number });
  expect(given).toEqual([
    expect.stringContaining('"30s" is taken for 30 ms'),
    expect.stringContaining('"1.5 min" is taken for 1 ms'),
    expect.stringContaining('"30_000" is taken for 30 ms'),
    expect.stringContaining('"0.5" is taken for no limit'),
  ]);
});

test("sslmode=verify-full is not relaxed by another key", async () => {
  const given = warnings();
  const error = await failure(connect(`${url}?sslmode=verify-full&sslaccept=accept_invalid_certs`));
  expect([error.message, given]).toEqual([
    expect.stringContaining("certificate"),
    [expect.stringContaining("overrules")],
  ]);
});

test.each([
  [["a", "b"], "", 1],
  ["orders.csv", "(format csv, header)", 1],
  ["a", "", 0],
  [["a", "\nb"], "", 0],
])("copyFrom warns of %j only if it cannot be the data", async (data, options, count) => {
  const db = await open(url);
  const text = `create temporary table lines (t text); copy lines from stdin ${options}`;
  const given = warnings();
  // The same warning is not given twice within a second.
  await vi.waitFor(async () => {
    await db.session((session) => copyFrom(sql.unsafe(text), data).run(session));
    expect(given).toEqual(Array(count).fill(expect.stringContaining("without a line end")));
  }, 5000);
});

describe("libpq's variables", () => {
  test("PGREQUIRESSL turns TLS on, and is reported where it is overruled", async () => {
    const given = warnings();
    vi.stubEnv("PGREQUIRESSL", "0");
    expect((await state.run(await open(url))).ssl).toBe(false);
    vi.stubEnv("PGREQUIRESSL", "1");
    expect((await failure(connect(url))).message).toContain("certificate");
    expect([(await state.run(await open(`${url}?sslrootcert=${ca}`))).ssl, given]).toEqual([true, []]);
    await open(`${url}?sslmode=disable`);
    expect(given).toEqual([expect.stringContaining("PGREQUIRESSL has no effect")]);
  });

  test("a pg.Pool that connects in clear under PGREQUIRESSL is reported", async () => {
    const given = warnings();
    vi.stubEnv("PGREQUIRESSL", "1");
    for (const ssl of [{ rejectUnauthorized: false }, false]) {
      expect(given).toEqual([]);
      const pool = new driver.Pool({ connectionString: url, ssl });
      await (await connect(pool)).close();
      await pool.end();
    }
    expect(given).toEqual([expect.stringContaining("connected in clear")]);
  });

  test("PGGSSENCMODE=require does not connect in clear, and PGSERVICE is reported", async () => {
    const given = warnings();
    vi.stubEnv("PGGSSENCMODE", "require");
    expect((await failure(connect(url))).message).toContain("GSSAPI");
    await open(`${url}?gssencmode=disable`);
    vi.stubEnv("PGSERVICE", "shop");
    await open(`${url}?sslmode=no-verify`);
    expect(given).toEqual([expect.stringContaining("PGSERVICE"), expect.stringContaining("uses TLS")]);
  });
});

function poolOf(config) {
  const pool = new driver.Pool(config);
  onTestFinished(() => pool.end());
  return pool;
}

test("a pool's query_timeout holds when it is in its URL", async () => {
  const db = await open(poolOf({ connectionString: `${url}?query_timeout=200`, query_timeout: 60_000 }));
  expect((await failure(sql`select pg_sleep(30)`.execute().run(db))).kind).toBe("timeout");
});

test("what a replica does not get from the primary is reported", async () => {
  const given = warnings();
  const [plain, hooked] = [{ connectionString: url }, { connectionString: url, onConnect() {} }];
  const own = poolOf({ ...plain, options: "-c search_path=shop" });
  await open(`${url}?schema=shop`, { replicas: [url, own, poolOf(hooked)] });
  await open(hooked, { replicas: [hooked] });
  expect(given.filter((message) => message.includes("the primary"))).toEqual([]);
  await open(`${url}?schema=shop`, { replicas: [poolOf(plain)] });
  await open(hooked, { replicas: [url] });
  expect(given.join()).toMatch(/does not get the primary's search path.*do not run on a replica/);
});
