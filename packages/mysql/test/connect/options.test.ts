import { readFileSync } from "node:fs";
import { connect as dial } from "node:net";
import { sql, tuple } from "@exactsql/core";
import mysql2 from "mysql2";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { startOwnMariaDb } from "../../../../tooling/databases/src/mariadb.js";
import { warnings } from "../../../../tooling/databases/test/outage.js";
import { planOf } from "../../src/connect/options.js";
import { connect, mysql } from "../../src/index.js";
import { live, scratchDatabase, server } from "../support/server.js";

const { single, url, name } = await scratchDatabase();
const { port, username, password } = new URL(url);
const { ca = "" } = server?.certificates ?? {};
const place = `localhost:${port}/${name}`;
const rest = `${username}:${password}@${place}`;
const withTls = test.skipIf(!server?.certificates);

const session = sql`select connection_id()`.query(mysql.bigintUnsigned).exactlyOne();
const isEncrypted = sql`show status like 'Ssl_cipher'`
  .query(tuple(mysql.text, mysql.text.opt()))
  .exactlyOne()
  .map(([, cipher]) => Boolean(cipher));

describe("URLs as others print them", () => {
  withTls.each([
    ["PlanetScale for mysql2", `mysql://${rest}?ssl={"rejectUnauthorized":true}&sslrootcert=${ca}`, true],
    ["PlanetScale for Prisma", `mysql://${rest}?sslaccept=strict&sslcert=${ca}`, true],
    ["PlanetScale for Python", `mysql+pymysql://${rest}?ssl_ca=${ca}&ssl_verify_identity=true`, true],
    ["RDS", `mysql://${rest}?ssl-mode=VERIFY_IDENTITY&ssl-ca=${ca}`, true],
    ["Heroku", `mysql2://${rest}?reconnect=true`, false],
    ["Prisma", `mysql://${rest}?connection_limit=2&connect_timeout=30&sslaccept=accept_invalid_certs`, true],
    [
      "JDBC",
      `jdbc:mysql://${place}?user=${username}&password=${password}&useSSL=true&requireSSL=true&serverTimezone=UTC`,
      true,
    ],
    [
      "JDBC without TLS",
      `jdbc:mariadb://${rest}?useSSL=false&allowPublicKeyRetrieval=true&useUnicode=true`,
      false,
    ],
    ["Go's key", `mysql://${rest}?tls=skip-verify`, true],
  ])("%s works without a warning", async (_name, source, encrypted) => {
    const given = warnings();
    expect([await isEncrypted.run(await single({}, source)), given]).toEqual([encrypted, []]);
  });

  withTls.each([
    [`mysql://${rest}?sslaccept=strict`, "as sslrootcert"],
    [`mysql://${rest}?ssl={"rejectUnauthorized":true}`, "as sslrootcert"],
    [`mysql://${rest}?ssl={rejectUnauthorized:true}`, "not valid JSON"],
    [`jdbc:mysql:loadbalance://${rest}`, "Leave out the failover mode"],
    [`mysql://${rest}?sslmode=disable&useSSL=true`, "seems to ask for TLS"],
    [`mysql://${rest}?sslmode=prefer&requireSSL=true`, "seems to ask for TLS"],
    [`mysql://${rest}?encrypt=true`, "seems to ask for TLS"],
    [{ uri: `mysql://${rest}`, sslMode: "REQUIRED" }, "seems to ask for TLS"],
    [{ uri: `mysql://${rest}?sslmode=disable`, ssl: {} }, "asks for TLS"],
  ])("refusal %# gives the cure", async (source, cure) => {
    await expect(connect(source)).rejects.toThrow(cure);
  });

  test("Prisma counts in seconds, and mysql2 and JDBC in milliseconds", () => {
    const timeoutOf = (query: string) => planOf(`mysql://localhost?${query}`).pool.connectTimeout;
    expect([timeoutOf("connect_timeout=5"), timeoutOf("connectTimeout=5")]).toEqual([5000, 5]);
  });
});

describe("TLS", () => {
  // The resolver reads this as 127.0.0.1, and the dialect as any other host.
  const elsewhere = (address: string) => address.replace("127.0.0.1", "127.1");

  withTls("is honoured in the second argument, and never dropped for a pool", async () => {
    expect(await isEncrypted.run(await single({ ssl: { ca: readFileSync(ca) } }, `mysql://${rest}`))).toBe(
      true,
    );
    await expect(connect(url, { ssl: true })).rejects.toThrow("sslrootcert");
    const pool = mysql2.createPool(url);
    onTestFinished(() => pool.promise().end());
    await expect(connect(pool, { ssl: true })).rejects.toThrow("seems to ask for TLS");
  });

  withTls("is checked as the option asks beside a URL that asks for less, or that is reported", async () => {
    const given = warnings();
    const lax = `${url}?ssl-mode=REQUIRED`;
    await expect(connect(lax, { ssl: { verifyIdentity: true } })).rejects.toThrow("sslrootcert");
    expect(await isEncrypted.run(await single({ ssl: true }, lax))).toBe(true);
    await expect(connect(`${url}?sslmode=verify-full`, { ssl: "Amazon RDS" })).rejects.toThrow();
    expect(given).toEqual([
      expect.stringContaining("checks no certificate"),
      expect.stringContaining("profile"),
    ]);
  });

  test.each(["verify-full", { verifyIdentity: true }])(
    "as %j, is reported where the URL's JSON turns its check off",
    async (ssl) => {
      const given = warnings();
      // The same warning is not given twice within a second.
      await vi.waitFor(() => {
        planOf('mysql://a@db/shop?ssl={"rejectUnauthorized":false}', ssl);
        expect(given).toEqual([expect.stringContaining("checks no certificate")]);
      }, 5000);
    },
  );

  withTls("is preferred by default, except on loopback", async () => {
    expect(await isEncrypted.run(await single({}, elsewhere(url)))).toBe(true);
    expect(await isEncrypted.run(await single({}, url))).toBe(false);
    expect(await isEncrypted.run(await single({ ssl: false }, elsewhere(url)))).toBe(false);
  });

  withTls("that is only preferred costs a server without it no aborted login", async () => {
    const plain = await startOwnMariaDb(["--skip-ssl"]);
    onTestFinished(plain.stop);
    const aborted = sql`show global status like 'Aborted_connects'`
      .query(tuple(mysql.text, mysql.text))
      .exactlyOne();
    const before = await aborted.run(await single({}, plain.url));
    const db = await single({}, elsewhere(plain.url));
    expect([await isEncrypted.run(db), await aborted.run(db)]).toEqual([false, before]);
    await expect(connect(`${plain.url}?sslmode=require`)).rejects.toThrow("does not support secure");
  });
});

describe("mysql2's options", () => {
  live("connectionLimit is the pool's size", async () => {
    await using db = await connect({ uri: url, connectionLimit: 2 });
    expect(
      new Set(await Promise.all([1, 2, 3, 4, 5].map(() => session.transact(db)))).size,
    ).toBeLessThanOrEqual(2);
    expect(planOf({ uri: url, connectTimeout: 7, idleTimeout: 9 }).pool).toEqual({
      connectTimeout: 7,
      idleTimeout: 9,
    });
  });

  live("idle_timeout, which others count in seconds, is not taken for idleTimeout", () => {
    const given = warnings();
    expect(planOf(`${url}?idleTimeout=300`).pool).toEqual({ idleTimeout: 300 });
    expect(planOf(`${url}?idle_timeout=300`).pool).toEqual({});
    expect(given).toEqual([expect.stringContaining('"idle_timeout"')]);
  });

  live("what has no effect is reported", async () => {
    const given = warnings();
    await single(
      { connectionLimit: 5 },
      { uri: `${url}?colour=red`, queueLimit: 9, dateStrings: true, trace: true },
    );
    const expected = [/"colour"/, /dateStrings/, /queueLimit/, /"connectionLimit"/];
    expect(given).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });

  test("so is a limit of no connections, and a key of ssl that mysql2 does not read", () => {
    const given = warnings();
    planOf(`mysql://${rest}?connectionLimit=0`, { maxversion: "TLSv1.2", minVersion: "TLSv1.2" });
    expect(given.toSorted()).toEqual(
      [/limit of 0/, /Did you mean maxVersion/].map((each) => expect.stringMatching(each)),
    );
  });

  live("so is a replica without the primary's collation", async () => {
    const given = warnings();
    await single({ replicas: [url] }, `${url}?charset=utf8mb4_bin`);
    expect(given).toEqual([expect.stringContaining("the primary's charset")]);
  });

  live("a password function is called for each connection, also the one that stops a statement", async () => {
    const secret = vi.fn(async () => password);
    const db = await single({ password: secret, cancelTimeout: 30_000 }, `mysql://${username}@${place}`);
    await expect(sql`do sleep(100)`.execute().timeout(50).run(db)).rejects.toMatchObject({ kind: "timeout" });
    await session.run(db);
    expect(secret).toHaveBeenCalledTimes(2);
    await expect(connect({ uri: url, password: () => undefined })).rejects.toThrow("must give a string");
  });

  live("KILL takes the route of the stream option, and never a socket that is in use", async () => {
    const stream = vi.fn(() => dial(Number(port), "127.0.0.1"));
    const db = await single({ cancelTimeout: 30_000 }, { uri: url, stream });
    const before = await session.run(db);
    await expect(sql`do sleep(100)`.execute().timeout(50).run(db)).rejects.toMatchObject({ kind: "timeout" });
    expect([await session.run(db), stream.mock.calls.length]).toEqual([before, 2]);

    const tunnel = await single({}, { uri: url, stream: stream() });
    await expect(sql`do sleep(2)`.execute().timeout(50).run(tunnel)).rejects.toMatchObject({
      kind: "timeout",
    });
    await expect(session.run(tunnel)).rejects.toThrow("serves one connection");
  });
});
