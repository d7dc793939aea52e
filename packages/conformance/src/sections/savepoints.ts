import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { bulkInsert, UsageError } from "@exactsql/core";
import { failure, failureOfKind, raise } from "../compare.js";
import type { Subject } from "../subject.js";
import { type Pair, pairsFrom, type Spec } from "../workbench.js";

/** `passed` resolves once `open` is called. */
function latch(): { passed: Promise<void>; open(): void } {
  let open = (): void => {};
  const passed = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { passed, open: () => open() };
}

export function savepointCases({ capabilities }: Subject): Spec[] {
  const noSavepoints = !capabilities.savepoints && "the database has no savepoints";
  return [
    {
      name: "a savepoint undoes its own work alone",
      skip: noSavepoints,
      async run(bench) {
        const table = await bench.pairs();
        await bench.db.transact(async (tx) => {
          await failureOfKind(table.insert(1).combine(table.insert(1)).transact(tx), "unique_violation");
          await table.insert(2).run(tx);
          await tx.transact(async (inner) => {
            await table.insert(3).run(inner);
            // The outer tx, used here, joins the savepoint.
            await failure(
              inner.transact(() =>
                table
                  .insert(4)
                  .run(tx)
                  .then(() => raise(new RangeError())),
              ),
              RangeError,
            );
          });
        });
        assert.deepEqual(await table.ids(), [2, 3]);
      },
    },
    {
      name: "savepoints side by side do not undo each other",
      skip: noSavepoints,
      async run(bench) {
        const table = await bench.pairs();
        await bench.db.transact(async (tx) => {
          const failing = (id: number): Promise<never> =>
            table
              .insert(id)
              .map(() => raise(new RangeError()))
              .transact(tx);
          await Promise.allSettled([
            failing(1),
            table.insert(2).run(tx),
            table.insert(3).transact(tx),
            failing(4),
            table.insert(5).run(tx),
          ]);
        });
        assert.deepEqual(await table.ids(), [2, 3, 5]);
      },
    },
    {
      name: "a savepoint's rollback does not forgive a failure beside it",
      skip: noSavepoints,
      async run(bench) {
        const table = await bench.pairs();
        const [stored, entered] = [latch(), latch()];
        async function* source(): AsyncGenerator<Pair> {
          yield* pairsFrom(1, 2);
          await entered.passed;
          throw new RangeError();
        }
        const work = bench.db.transact(async (tx) => {
          const options = { batchSize: 2, onProgress: stored.open };
          const load = failure(bulkInsert(table.name, bench.pair, source(), options).run(tx), RangeError);
          await stored.passed;
          const beside = tx.transact(async () => {
            entered.open();
            await load;
          });
          await Promise.allSettled([beside]);
        });
        await failureOfKind(work, "transaction_aborted");
        assert.deepEqual(await table.ids(), []);
      },
    },
    {
      name: "what is left of a failed savepoint cannot write to its transaction",
      skip: noSavepoints,
      async run(bench) {
        const table = await bench.pairs();
        const undone = latch();
        await bench.db.transact(async (tx) => {
          let straggler: Promise<unknown> = Promise.resolve();
          const failing = tx.transact(async () => {
            straggler = undone.passed.then(() => table.insert(1).run(tx));
            throw new RangeError();
          });
          await failure(failing, RangeError);
          undone.open();
          await failure(straggler, UsageError, /has ended/);
          await table.insert(2).run(tx);
        });
        assert.deepEqual(await table.ids(), [2]);
      },
    },
    {
      name: "savepoints of two transactions nest in each other",
      skip: noSavepoints,
      async run(bench) {
        const table = await bench.pairs();
        await bench.db.transact((first) =>
          first.transact(() =>
            bench.db.transact((second) => second.transact(() => table.insert(1).run(first))),
          ),
        );
        assert.deepEqual(await table.ids(), [1]);
      },
    },
    {
      name: "a savepoint that awaits work queued behind it is a clear error",
      skip: noSavepoints,
      async run(bench) {
        const table = await bench.pairs();
        const db = await bench.connect({ acquireTimeout: 100 });
        await db.transact(async (tx) => {
          const earlier = table
            .insert(1)
            .map(() => sleep(0))
            .flatMap(() => table.insert(2))
            .run(tx);
          await failure(
            tx.transact(() => earlier),
            UsageError,
            /acquireTimeout/,
          );
          // With nothing behind it, a savepoint may take its time.
          await earlier;
          await tx.transact(() => sleep(300));
        });
        assert.deepEqual(await table.ids(), [1, 2]);
      },
    },
    {
      name: "nesting without savepoints is a clear error",
      skip: capabilities.savepoints && "the database has savepoints",
      async run({ db }) {
        await failure(
          db.transact((tx) => tx.transact(async () => {})),
          UsageError,
          /no savepoints/,
        );
      },
    },
  ];
}
