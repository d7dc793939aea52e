import { createConnection } from "node:net";
import { startProxy } from "@exactsql/conformance";
import { type Executor, procedure, sql } from "@exactsql/core";
import mysql2 from "mysql2/promise";
import { expect, onTestFinished, vi } from "vitest";
import { connect, mysql } from "../../src/index.js";
import { isMariaDb, live, scratchDatabase } from "../support/server.js";

const { db, run, single, url, name } = await scratchDatabase();
const statement = (text: string) => sql.unsafe(text).execute();
const read = (expression: string, on: Executor<"mysql">) =>
  sql.unsafe(`select cast(${expression} as char)`).query(mysql.text.opt()).exactlyOne().run(on);

function poolOfOne() {
  const pool = mysql2.createPool({ uri: url, connectionLimit: 1 });
  onTestFinished(() => pool.end());
  return pool;
}

live("a script that fails leaves none of its settings behind", async () => {
  const own = await single();
  const before = await read("concat(@@sql_mode, @@foreign_key_checks)", own);
  await expect(
    statement("set sql_mode = '', foreign_key_checks = 0; select nothing").run(own),
  ).rejects.toThrow(/nothing/);
  expect(await read("concat(@@sql_mode, @@foreign_key_checks)", own)).toBe(before);
});

live(
  "a function or trigger that changes the time zone fails its statement, and shifts no later one",
  async () => {
    await run(
      "create function east() returns int deterministic begin set time_zone = '+05:00'; return 1; end",
      "create table watched (n int primary key)",
      "create trigger eastward before insert on watched for each row set time_zone = '+05:00'",
    );
    const own = await single();
    for (const [work, message] of [
      [() => read("east()", own), /changed the session's/],
      [() => own.transact((tx) => read("east()", tx)), /changed the session's/],
      [() => statement("insert into watched values (1)").run(own), /changed the session's/],
      [() => statement("insert into watched values (1)").run(own), /Duplicate/],
    ] as const) {
      await expect(work()).rejects.toThrow(message);
      expect(await read("@@time_zone", own)).toBe("+00:00");
    }
    const piped = await single({ pipeline: true });
    const behind = await Promise.allSettled([read("east()", piped), read("@@time_zone", piped)]);
    expect(behind).not.toContainEqual({ status: "fulfilled", value: "+05:00" });
  },
);

live("a select limit that the session came with cuts no result, and its owner gets it back", async () => {
  const pool = poolOfOne();
  await pool.query("set sql_select_limit = 1");
  const own = await single({}, pool);
  expect(await sql`select 1 union select 2`.query(mysql.bigint).all().run(own)).toEqual([1n, 2n]);
  expect((await pool.query("select 1 union select 2"))[0]).toHaveLength(1);
});

live("a statement follows the schema that the pool's owner has moved to", async () => {
  await run("create table engines (engine text)");
  const pool = poolOfOne();
  const own = await single({}, pool);
  const engines = sql`select engine from engines`.query(mysql.text).all();
  expect(await engines.run(own)).toEqual([]);
  await pool.query("use information_schema");
  expect(await engines.run(own)).toContain("InnoDB");
});

live("a transaction's settings are put back exactly, and what was set outside it stays", async () => {
  await run(
    "create view seen as select 1 n",
    "create procedure quiet() select n from seen",
    "create table logged (n int)",
    "create function unit() returns int deterministic return 1",
    "create trigger doubling before insert on logged for each row set new.n = new.n + unit()",
  );
  const own = await single();
  await statement(
    "set @kept = 1.50, @`a b` = 'x', lock_wait_timeout = 77; create temporary table own (n int)",
  ).run(own);
  const state =
    "concat_ws(' ', connection_id(), @kept, @`a b`, @c.d, @@lock_wait_timeout, database(), (select count(*) from own))";
  const before = await read(state, own);
  await own.transact(async (tx) => {
    await sql`set @kept = ${"other"}, @${sql.id("a b")} = 2, @@session.lock_wait_timeout = 5`
      .execute()
      .run(tx);
    await read("@c.d := 3", tx);
    await read("(select count(*) from information_schema.views) + (select n from seen)", tx);
    await statement("insert into logged values (unit())").run(tx);
    await read("unit()", tx);
    await procedure("quiet").call().run(tx);
    await statement("create temporary table more (n int)").run(tx);
    await statement("use information_schema").run(tx);
  });
  expect(await read(state, own)).toBe(before);
  expect(await read("(select count(*) from more)", own)).toBe("0");
  expect(before).toContain(`1.50 x 77 ${name} 0`);
});

live("what a procedure sets before it fails ends with the transaction", async () => {
  await run("create procedure enter() begin set @tenant = 'a'; signal sqlstate '45000'; end");
  const own = await single();
  await expect(procedure("enter").call().transact(own)).rejects.toMatchObject({ sqlState: "45000" });
  expect(await read("@tenant", own)).toBeNull();
});

live("a session comes back with its schema and without its locks, on the same connection", async () => {
  const own = await single({}, `${url}?charset=utf8mb4_bin`);
  const state = `concat_ws(' ', connection_id(), database(), @@time_zone, @@collation_connection, is_free_lock('${name}'))`;
  const before = await read(state, own);
  await own.session(async (session) => {
    await read(`get_lock('${name}', 0)`, session);
    await statement("use information_schema").run(session);
  });
  expect(await read(state, own)).toBe(before);
});

live("by default one command is in flight, and transactions are spelled as Vitess parses them", async () => {
  await run("create table noted (d decimal(4,1))");
  const proxy = await startProxy(url);
  onTestFinished(() => proxy.stop());
  const own = await single({ statementCacheSize: 1 }, `${proxy.url}?sslmode=disable`);
  const sent: string[] = [];
  let [inFlight, most] = [0, 0];
  proxy.intercept = (chunk, direction) => {
    if (direction !== "toServer") inFlight = 0;
    for (let at = 0; direction === "toServer" && at < chunk.length; at += 4 + chunk.readUIntLE(at, 3)) {
      // The server does not answer the closing of a statement.
      if (chunk[at + 4] !== 0x19) most = Math.max(most, ++inFlight);
      sent.push(chunk.toString("utf8", at + 5, at + 4 + chunk.readUIntLE(at, 3)));
    }
    return "pass";
  };
  const insert = sql`insert into noted values (${1.25})`.update();
  await Promise.all([
    read("1", own),
    insert.run(own),
    read("2", own),
    insert.transact(own),
    own.rollbackOnly(async () => {}),
  ]);
  expect(most).toBe(1);
  expect(sent.filter((text) => /^(commit|rollback)/.test(text))).toEqual(["commit", "rollback"]);
});

live("behind a proxy with its own numbering, a timeout kills nobody else's statement", async () => {
  const bystander = await single();
  const id = Number(await read("connection_id()", bystander));
  const proxy = await startProxy(url);
  onTestFinished(() => proxy.stop());
  const sent: string[] = [];
  proxy.intercept = (chunk, direction) => {
    const isGreeting = direction !== "toServer" && chunk[3] === 0 && chunk[4] === 10;
    if (isGreeting) chunk.writeUInt32LE(id, chunk.indexOf(0, 5) + 1);
    else sent.push(chunk.toString());
    return "pass";
  };
  const own = await single({}, `${proxy.url}?sslmode=disable`);
  await expect(sql`do sleep(2)`.execute().timeout(50).run(own)).rejects.toMatchObject({ kind: "timeout" });
  expect(await read("1", own)).toBe("1");
  expect(sent.join()).not.toContain("kill");
});

live.skipIf(!isMariaDb)(
  "SET STATEMENT changes nothing for later statements, and needs no reset",
  async () => {
    const own = await single();
    await statement("set @kept = 1").run(own);
    await statement("set statement max_statement_time = 9 for select 1").transact(own);
    expect(await read("concat(@kept, @@max_statement_time = 0)", own)).toBe("11");
    expect(await read("@kept", db)).toBeNull();
  },
);

live(
  "a procedure that fails or is stopped leaves no safeguard off, and undoes none that the user chose",
  async () => {
    await run(
      `create procedure unguarded(pause int) begin
       set foreign_key_checks = 0;
       select sleep(pause) into @slept from (select 1) as one;
       signal sqlstate '45000';
     end`,
    );
    const own = await single();
    for (const call of [statement("call unguarded(0)"), statement("call unguarded(60)").timeout(300)]) {
      await expect(call.run(own)).rejects.toThrow();
      expect(await read("@@foreign_key_checks + 0", own)).toBe("1");
    }
    await statement("set foreign_key_checks = 0").run(own);
    await expect(statement("call unguarded(0)").run(own)).rejects.toThrow();
    expect(await read("@@foreign_key_checks + 0", own)).toBe("0");
  },
);

live("an idle connection lets the process end, and a busy one does not", async () => {
  const { hostname, port } = new URL(url);
  const socket = createConnection(Number(port), hostname);
  const [ref, unref] = [vi.spyOn(socket, "ref"), vi.spyOn(socket, "unref")];
  const isHeld = () =>
    (ref.mock.invocationCallOrder.at(-1) ?? 0) >= (unref.mock.invocationCallOrder.at(-1) ?? 0);
  const own = await single({}, { uri: url, stream: socket });
  await expect.poll(isHeld).toBe(false);
  await own.transact(async (tx) => {
    await read("1", tx);
    expect(isHeld()).toBe(true);
  });
  await expect.poll(isHeld).toBe(false);
});

live("a transaction that changes no setting leaves its connection as it is", async () => {
  const own = await single();
  await statement("create temporary table lasting as select 1 n").run(own);
  await statement("update lasting set n = 2").transact(own);
  await expect(statement("update nothing set n = 3").transact(own)).rejects.toThrow("nothing");
  expect(await read("(select n from lasting)", own)).toBe("2");
});

live(
  "a pool's listener finishes before a loan, and what it sends later waits for the loan's end",
  async () => {
    const pool = poolOfOne();
    const lent = [];
    pool.on("connection", async (connection) => {
      lent.push(connection.promise());
      for (const text of ["do 1", "do 2", "set @region = 'east', time_zone = '+05:00'"])
        await lent[0].query(text);
    });
    await using own = await connect(pool);
    const late = await own.transact(async (tx) => {
      const query = lent[0].query("set time_zone = '+06:00'");
      expect(await read("concat(@region, @@time_zone)", tx)).toBe("east+00:00");
      return [query];
    });
    await Promise.all(late);
    expect((await pool.query("select @@time_zone as zone"))[0]).toEqual([{ zone: "+06:00" }]);
  },
);

live("a kept statement follows a setting that a procedure or a pool's owner changes", async () => {
  await run("create table days (day date)", "insert into days values ('2024-01-01')");
  await run("create procedure german() set lc_time_names = 'de_DE'");
  const pool = poolOfOne();
  await using own = await connect(pool);
  const name = (on) => read("(select dayname(day) from days)", on);
  expect(await name(own)).toBe("Monday");
  await pool.query("set lc_time_names = 'fr_FR'");
  await own.session(async (session) => {
    expect(await name(session)).toBe("lundi");
    await statement("call german()").run(session);
    expect(await name(session)).toBe("Montag");
  });
});

live("a literal that the server cuts as it prepares the text fails its query", async () => {
  await run("create table visits (at datetime)", "insert into visits values ('2024-01-01 12:00')");
  const since = (time) => read(`(select count(*) from visits where at >= '2024-01-01 ${time}')`, db);
  for (let round = 0; round < 2; round++)
    await expect(since("09:00:00 PM")).rejects.toMatchObject({ kind: "invalid_data" });
  expect(await since("21:00:00")).toBe("0");
});

live("outputs that are declared in another order get a warning", async () => {
  await run("create procedure totals(out net int, out tax int) set net = 100, tax = 25");
  const warned = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warned.mockRestore());
  await procedure("totals").out("net", mysql.int).out("tax", mysql.int).call({}).run(db);
  await procedure("totals").out("tax", mysql.int).out("net", mysql.int).call({}).run(db);
  expect(warned.mock.calls).toEqual([[expect.stringContaining("another order"), "ExactSqlWarning"]]);
});

live("a pool can be ended right after a statement, before the database is closed", async () => {
  const pool = mysql2.createPool({ uri: url });
  await using own = await connect(pool);
  expect(await read("1", own)).toBe("1");
  await expect(pool.end()).resolves.toBeUndefined();
});

live("a warning at PREPARE is heard, and does not spoil row_count()", async () => {
  await run("create table tally (id int primary key, n int)", "insert into tally values (1, 0), (2, 0)");
  const heard = [];
  const own = await single({ onNotice: ({ message }) => heard.push(message) });
  await own.transact(async (tx) => {
    await statement("update tally set n = 1").run(tx);
    await sql`insert into tally values (${3}, row_count()) on duplicate key update n = values(n)`
      .update()
      .run(tx);
  });
  expect(await read("(select n from tally where id = 3)", own)).toBe("2");
  await sql`select /*+ no_such_hint() */ id from tally`.query(mysql.int).all().run(own);
  expect(heard.some((message) => /hint/i.test(message))).toBe(!isMariaDb);
});
