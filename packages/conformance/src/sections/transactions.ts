import assert from "node:assert/strict";
import {
  DatabaseError,
  DecodeError,
  ExactSqlError,
  type Operation,
  RowCountError,
  sql,
  UsageError,
} from "@exactsql/core";
import { failure, failureOfKind, raise } from "../compare.js";
import type { Subject } from "../subject.js";
import { type Spec, upTo } from "../workbench.js";
import { savepointCases } from "./savepoints.js";

export function transactionCases(subject: Subject): Spec[] {
  const { capabilities, sql: own } = subject;
  return [
    {
      name: "resolved means committed, and rejected means rolled back",
      async run(bench) {
        const table = await bench.pairs();
        const db = await bench.connect();
        await table.insert(1).transact(db);
        await failure(
          db.transact(async (tx) =>
            table
              .insert(2)
              .run(tx)
              .then(() => raise(new RangeError())),
          ),
          RangeError,
        );
        await failure(
          table
            .insert(3)
            .map(() => raise(new RangeError()))
            .transact(db),
          RangeError,
        );
        await failureOfKind(table.insert(4).combine(table.insert(1)).transact(db), "unique_violation");
        await table.insert(5).transact(db);
        await db.transact(async () => {});
        assert.deepEqual(await table.ids(), [1, 5]);
      },
    },
    {
      name: "a failure that the callback swallows still rolls back",
      async run(bench) {
        const table = await bench.pairs();
        const swallowing = bench.db.transact(async (tx) => {
          await table.insert(1).run(tx);
          await failureOfKind(table.insert(1).run(tx), "unique_violation");
          await failureOfKind(table.insert(2).run(tx), "transaction_aborted");
        });
        assert((await failureOfKind(swallowing, "transaction_aborted")).cause instanceof DatabaseError);
        assert.deepEqual(await table.ids(), []);
      },
    },
    {
      name: "an UPDATE whose result fails on the client rolls back",
      skip: !own.updateReturning && "no UPDATE returns rows here",
      async run(bench) {
        const table = await bench.pairs();
        await table.insert(1).combine(table.insert(2)).run(bench.db);
        const update = sql.unsafe(own.updateReturning?.(table.name) ?? "");
        const refusing = bench.integer.transform(() => raise(new Error("no")), Number);
        await failure(update.query(bench.integer).exactlyOne().transact(bench.db), RowCountError);
        await failure(update.query(refusing).all().transact(bench.db), DecodeError);
        assert.deepEqual(
          await sql`select v from ${table.sql} order by id`.query(bench.integer).all().run(bench.db),
          [1, 2],
        );
      },
    },
    {
      name: "concurrent transactions are apart",
      async run(bench) {
        const [first, second] = [await bench.pairs(), await bench.pairs()];
        const outer = bench.db.transact(async (tx) => {
          await first.insert(1).run(tx);
          await second.insert(2).transact(bench.db);
          throw new RangeError();
        });
        await failure(outer, RangeError);
        assert.deepEqual([await first.ids(), await second.ids()], [[], [2]]);
      },
    },
    {
      name: "Promise.all over one transaction is safe, and COMMIT waits for what was not awaited",
      async run(bench) {
        const table = await bench.pairs();
        await bench.db.transact(async (tx) => {
          assert.deepEqual(
            await Promise.all(
              upTo(20).map((id) =>
                table
                  .insert(id)
                  .flatMap(() => bench.echo(id))
                  .run(tx),
              ),
            ),
            upTo(20),
          );
          void table
            .insert(21)
            .flatMap(() => table.insert(22))
            .run(tx);
        });
        assert.deepEqual(await table.ids(), upTo(22));
      },
    },
    {
      name: "operations that run at once on a transaction each keep their turn from step to step",
      async run(bench) {
        const table = await bench.pairs();
        const last = sql`select max(id) from ${table.sql}`.query(bench.integer).exactlyOne();
        const seen = await bench.db.transact((tx) => {
          const chain = (id: number): Operation<number> => table.insert(id).flatMap(() => last);
          const nested = table.insert(4).map(() => last.run(tx));
          return Promise.all([...upTo(3).map(chain), nested].map((operation) => operation.run(tx)));
        });
        assert.deepEqual(seen, upTo(4));
      },
    },
    {
      name: "an ended transaction, and an operation that was not run, are clear errors",
      async run(bench) {
        const table = await bench.pairs();
        const ended = await bench.db.transact(async (tx) => tx);
        await failure(table.insert(1).run(ended), UsageError, /has ended/);
        await failure(
          bench.db.transact(async () => table.insert(2)),
          UsageError,
          /run\(tx\)/,
        );
        assert.deepEqual(await table.ids(), []);
      },
    },
    {
      name: "SQL cannot end the transaction behind its back",
      async run(bench) {
        const table = await bench.pairs();
        for (const text of ["commit", "/* now */ ROLLBACK"]) {
          await failure(
            table.insert(1).combine(sql.unsafe(text).execute()).transact(bench.db),
            ExactSqlError,
          );
        }
        assert.deepEqual(await table.ids(), []);
      },
    },
    {
      name: "DDL is atomic with its transaction, or does not pass for it",
      async run(bench) {
        const table = await bench.pairs();
        const alter = sql
          .unsafe(`alter table ${table.name} add w ${bench.subject.integer.sqlType}`)
          .execute();
        const work = table
          .insert(1)
          .flatMap(() => alter)
          .map(() => raise(new RangeError()));
        const error = await failure(work.transact(bench.db), Error);
        const admitted = error instanceof DatabaseError && error.kind === "implicit_commit";
        assert.deepEqual(await table.ids(), admitted ? [1] : []);
      },
    },
    {
      name: "rollbackOnly keeps nothing",
      async run(bench) {
        const table = await bench.pairs();
        assert.deepEqual(
          await bench.db.rollbackOnly((tx) =>
            table
              .insert(1)
              .run(tx)
              .then(() => table.ids(tx)),
          ),
          [1],
        );
        assert.deepEqual(await table.ids(), []);
      },
    },
    {
      name: "each declared isolation level begins, and no other",
      async run(bench) {
        const table = await bench.pairs();
        const levels = [
          "read uncommitted",
          "read committed",
          "repeatable read",
          "snapshot",
          "serializable",
        ] as const;
        for (const [id, isolation] of levels.entries()) {
          const work = table.insert(id).transact(bench.db, { isolation });
          if (capabilities.isolationLevels.includes(isolation)) await work;
          else await failure(work, UsageError, /isolation/);
        }
        assert.equal((await table.ids()).length, capabilities.isolationLevels.length);
      },
    },
    {
      name: "readOnly refuses writes, for that transaction alone",
      async run(bench) {
        const table = await bench.pairs();
        const db = await bench.connect();
        const write = table.insert(1).transact(db, { readOnly: true });
        await (capabilities.readOnlyTransactions
          ? failureOfKind(write, "read_only")
          : failure(write, UsageError));
        await table.insert(2).transact(db);
        assert.deepEqual(await table.ids(), [2]);
      },
    },
    {
      name: "a conflict is reported, and retry overcomes it",
      async run(bench) {
        const table = await bench.pairs();
        await table.insert(1, 0).combine(table.insert(2, 0)).run(bench.db);
        let attempts = 0;
        function crossing(retry: boolean): Promise<void>[] {
          const arrivals: (() => void)[] = [];
          const met = upTo(2).map(() => new Promise<void>((resolve) => arrivals.push(resolve)));
          return upTo(2).map((id) =>
            bench.db.transact(
              async (tx) => {
                attempts++;
                await sql`update ${table.sql} set v = v + 1 where id = ${id}`.update().run(tx);
                arrivals[id - 1]?.();
                await Promise.all(met);
                await sql`update ${table.sql} set v = v + 1 where id = ${3 - id}`.update().run(tx);
              },
              { retry },
            ),
          );
        }
        const plain = crossing(false);
        const winners = (await Promise.allSettled(plain)).filter(
          ({ status }) => status === "fulfilled",
        ).length;
        await failureOfKind(Promise.all(plain), "deadlock", "serialization_failure");
        await Promise.all(crossing(true));
        assert(attempts > 4);
        const values = await sql`select v from ${table.sql}`.query(bench.integer).all().run(bench.db);
        assert.deepEqual(values, [winners + 2, winners + 2]);
      },
    },
    ...savepointCases(subject),
  ];
}
