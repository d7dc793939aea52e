import { readFileSync } from "node:fs";
import { procedure, sql, tuple } from "@exactsql/core";
import mysql2 from "mysql2/promise";
import { describe, expect, onTestFinished, test } from "vitest";
import { planOf } from "../../src/connect/options.js";
import { connect, mysql } from "../../src/index.js";
import { isMariaDb, live, mysqlMajor, scratchDatabase, server } from "../support/server.js";

const { db, run, single, url, name } = await scratchDatabase();
const text = (query: string) => sql.unsafe(query).query(mysql.text).exactlyOne();

describe("a URL", () => {
  test.each([
    [
      " 'MariaDB://me:p%40ss%2F@[::1]:3307/shop'\n",
      { user: "me", password: "p@ss/", host: "::1", port: 3307, database: "shop" },
    ],
    ["mysql://me@%2Frun%2Fmysqld.sock/shop", { socketPath: "/run/mysqld.sock" }],
    [
      "mysql://localhost/?socket=/run/mysqld.sock&compress=true",
      { socketPath: "/run/mysqld.sock", compress: true },
    ],
    ["mysql://localhost?ssl-mode=REQUIRED", { ssl: { rejectUnauthorized: false } }],
    ["mysql://localhost?sslmode=verify-ca", { ssl: { rejectUnauthorized: true, verifyIdentity: false } }],
    ["mysql://localhost?ssl=true", { ssl: { rejectUnauthorized: true, verifyIdentity: true } }],
  ])("%j is understood", (given, options) => {
    const [target] = planOf(given).targets;
    expect({ ...target?.options, password: target?.password }).toMatchObject(options);
  });

  test.each(["sslmode=no-verify", 'ssl={"rejectUnauthorized":false}'])(
    "with %s gives way to an ssl option's authority",
    (query) => {
      const [target] = planOf(`mysql://localhost?${query}`, { ca: "own" }).targets;
      expect(target?.options.ssl).toMatchObject({ ca: "own", rejectUnauthorized: true });
    },
  );

  test.each([
    [undefined, /environment variable/],
    ["postgres://me:secret@localhost/shop", /starts with postgres/],
    ["mysql://me:secret#@localhost/shop", /Percent-encode/],
    ["mysql://me:secret@localhost/shop?sslmod=require", /"sslmod" that seems to ask for TLS/],
    ["mysql://me:secret@localhost/shop?sslmode=yes", /sslmode must be/],
    ["mysql://me:secret@localhost/shop?sslca=no-such-file.pem", /sslca cannot be read/],
    ["mysql://me:secret@localhost/shop?charset=latin1", /must be utf8mb4/],
  ])("%j is refused with its cause", async (given, message) => {
    const error = await connect(given).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error.message).not.toContain("secret");
  });
});

live("a password with odd characters works, and a wrong one is named without being shown", async () => {
  await run(`create user ${name} identified by 'p@ss/ö#%'`, `grant select on ${name}.* to ${name}`);
  onTestFinished(() => run(`drop user ${name}`));
  const login = (password: string) =>
    `mariadb://${name}:${encodeURIComponent(password)}@${new URL(url).host}/${name}`;
  expect(await text("select current_user()").run(await single({}, login("p@ss/ö#%")))).toBe(`${name}@%`);
  const error = await connect(login("not-this-one")).catch((thrown) => thrown);
  expect(error).toMatchObject({ kind: "authentication_failed" });
  expect(error.message).not.toContain("not-this-one");
});

live("an unknown database is named", async () => {
  await expect(connect(`${url}_missing`)).rejects.toMatchObject({
    kind: "connection_failed",
    message: expect.stringMatching(/Unknown database/),
  });
});

live("mysql2's options work, and those that would lose data have no effect", async () => {
  const own = await single(
    {},
    { uri: url, decimalNumbers: true, timezone: "+05:00", compress: true, charset: "utf8mb4_bin" },
  );
  const query = sql`select 0.10, 'a' = 'A', ${"é".repeat(50_000)}`.query(
    tuple(mysql.decimal, mysql.boolean, mysql.text),
  );
  expect(await query.exactlyOne().run(own)).toEqual(["0.10", false, "é".repeat(50_000)]);
});

live.skipIf(!server?.socketPath)("a socket path works", async () => {
  const own = await single({}, `${url}?socket=${server?.socketPath}`);
  expect(await text("select user()").run(own)).toBe("exactsql@localhost");
});

describe.skipIf(!server?.certificates)("TLS", () => {
  const { ca = "", otherCa = "" } = server?.certificates ?? {};
  const byName = url.replace("127.0.0.1", "localhost");
  const cipher = sql`show status like 'Ssl_cipher'`.query(tuple(mysql.text, mysql.text.opt())).exactlyOne();

  test.each([
    ["verify-full", `${byName}?sslmode=verify-full&sslca=${ca}`],
    ["verify-ca", `${url}?sslmode=verify-ca&sslca=${ca}`],
    ["require", `${url}?sslmode=require`],
    ["prefer", `${url}?sslmode=prefer`],
  ])("%s encrypts, also for a timeout's second connection", async (_mode, given) => {
    const own = await single({}, given);
    await expect(sql`do sleep(100)`.execute().timeout(20).run(own)).rejects.toMatchObject({
      kind: "timeout",
    });
    expect((await cipher.run(own))[1]).toMatch(/\w+/);
  });

  test.each([
    ["another authority", () => `${byName}?sslca=${otherCa}`],
    ["an unknown authority", () => `${byName}?ssl=true`],
    ["another name", () => `${url}?sslmode=verify-full&sslca=${ca}`],
    ["another name, given options", () => ({ uri: url, ssl: { ca: readFileSync(ca) } })],
  ])("a certificate of %s is refused", async (_name, source) => {
    await expect(connect(source())).rejects.toMatchObject({
      kind: "connection_failed",
      message: expect.stringMatching(/certificate/),
    });
  });
});

describe("an existing pool", () => {
  function poolOf(options: mysql2.PoolOptions = {}) {
    const pool = mysql2.createPool({ uri: url, connectionLimit: 1, ...options });
    onTestFinished(() => pool.end());
    return pool;
  }

  live.each([
    ["utf8mb4_bin", "utf8mb4_bin"],
    ["utf8mb4_turkish_ci", "utf8mb4_turkish_ci"],
    ["latin1_bin", "utf8mb4_bin"],
  ])("keeps comparing as its collation %s does", async (charset, expected) => {
    await using own = await connect(poolOf({ charset }));
    expect(await sql`select collation('a')`.query(mysql.text).exactlyOne().run(own)).toBe(expected);
  });

  live("that chose no collation compares a cast with the database's columns", async () => {
    await using own = await connect(poolOf());
    await sql`create table collated as select convert('1' using utf8mb4) v`.execute().run(own);
    const found = sql`select v from collated where v = cast(1 as char)`.query(mysql.text).all();
    expect(await found.run(own)).toEqual(["1"]);
  });

  live("gets its connection back with the settings that it had, and outlives the database", async () => {
    const pool = poolOf({ charset: "latin1" });
    const settings = async () =>
      (
        await pool.query(
          "select connection_id(), @@time_zone, @@sql_mode, @@collation_connection, @@character_set_results, @@autocommit, @@group_concat_max_len, 'é'",
        )
      )[0];
    const before = await settings();
    const own = await connect(pool);
    expect(
      await sql`select concat(${"😀"}, convert(@@time_zone using utf8mb4))`
        .query(mysql.text)
        .exactlyOne()
        .run(own),
    ).toBe("😀+00:00");
    await expect(sql`do sleep(100)`.execute().timeout(200).run(own)).rejects.toMatchObject({
      kind: "timeout",
    });
    await own.close();
    expect(await settings()).toEqual(before);
  });

  live("does not pass on a transaction that another user left open", async () => {
    await run("create table lent (id int)");
    const pool = poolOf();
    const own = await single({}, pool.pool);
    await pool.query("start transaction");
    await pool.query("insert into lent values (1)");
    await sql`insert into lent values (2)`.update().run(own);
    expect(await sql`select id from lent`.query(mysql.int).all().run(db)).toEqual([2]);
  });

  live("may reset its connections between uses", async () => {
    const pool = poolOf({ resetOnRelease: true });
    const own = await single({}, pool);
    for (let round = 0; round < 3; round++) {
      expect(await text("select 'ours'").run(own)).toBe("ours");
      await pool.execute("select 'theirs'");
    }
  });

  live("needs a flag for OUT arguments, and says which", async () => {
    await run("create procedure seven(out n int) set n = 7");
    const seven = procedure("seven").out("n", mysql.int).call();
    await expect(seven.run(await single({}, poolOf()))).rejects.toThrow(/PS_MULTI_RESULTS/);
    expect(await seven.run(await single({}, poolOf({ flags: ["PS_MULTI_RESULTS"] })))).toEqual({ n: 7 });
  });

  live("never sends the server a local file", async () => {
    await run("create table loaded (line text)");
    const own = await single({}, poolOf());
    await expect(
      sql`load data local infile 'package.json' into table loaded`.execute().run(own),
    ).rejects.toThrow(/LOAD DATA LOCAL|not allowed|disabled/);
    expect(await sql`select line from loaded`.query(mysql.text).all().run(own)).toEqual([]);
  });
});

live.skipIf(isMariaDb || !server?.certificates)(
  "a plain URL turns to TLS for a sha256_password",
  async () => {
    await run(`create user ${name}_sha identified with sha256_password by 'secret'`);
    onTestFinished(() => run(`drop user ${name}_sha`));
    const own = await single({}, `mysql://${name}_sha:secret@${new URL(url).host}`);
    expect(await text("select current_user()").run(own)).toBe(`${name}_sha@%`);
  },
);

describe.skipIf(mysqlMajor < 8 || !server?.certificates)(
  "the first login with a caching_sha2_password",
  () => {
    async function coldUrl() {
      await run(`create user ${name}_cold identified with caching_sha2_password by 'secret'`);
      onTestFinished(() => run(`drop user ${name}_cold`));
      return `mysql://${name}_cold:secret@${new URL(url).host}`;
    }

    test.each([
      ["a plain URL", ""],
      ["a socket", `?socket=${server?.socketPath}`],
      ["the server's key", "?sslmode=disable&allowPublicKeyRetrieval=true"],
    ])("works with %s", async (_name, query) => {
      const own = await single({}, (await coldUrl()) + query);
      expect(await text("select current_user()").run(own)).toBe(`${name}_cold@%`);
    });

    test("says what it needs where TLS is off", async () => {
      await expect(connect(`${await coldUrl()}?sslmode=disable`)).rejects.toThrow(/allowPublicKeyRetrieval/);
    });
  },
);
