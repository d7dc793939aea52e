import type { Writable } from "node:stream";
import { type Fragment, type Operation, UsageError } from "@exactsql/core";
import {
  customOperation,
  guardSource,
  isBytes,
  refuseGenerator,
  type Statement,
  warn,
  warnOfSurplus,
} from "@exactsql/core/driver";
import { DIALECT } from "../types/type.js";
import type { PostgresConnection } from "./connection.js";
import { guardDestination } from "./destination.js";
import { type Job, jobOf } from "./sql-text.js";
import { type Chunks, download, upload } from "./transfer.js";

type Write = (chunk: Uint8Array) => unknown;

/** A Node.js `Writable`, or a function. The next chunk waits until it has taken this one. */
type Destination = Writable | ((chunk: Uint8Array) => unknown);

/**
 * Runs a `COPY … FROM STDIN` of your own, for the number of rows stored. It stores all of them or none.
 *
 * @example
 * await copyFrom(sql`copy orders from stdin (format csv, header)`, createReadStream("orders.csv")).run(db);
 */
export function copyFrom(
  statement: Fragment<"postgres">,
  data: string | Uint8Array | Chunks,
): Operation<number, "postgres">;
export function copyFrom(
  statement: Fragment<"postgres">,
  data: string | Uint8Array | Chunks,
  surplus?: unknown,
): Operation<number, "postgres"> {
  warnOfSurplus("copyFrom()", 2, surplus);
  const chunks = typeof data === "string" ? [data] : isBytes(data) ? [new Uint8Array(data)] : data;
  const claim = guardSource(chunks, "copyFrom()");
  return copyOperation(statement, async (connection, job) => {
    const isRetried = hasCopiedBefore(connection);
    const count = await upload(connection, job, claim());
    if (count === 0 && isRetried && !Array.isArray(chunks)) warn(EMPTY_ON_RETRY);
    return count;
  });
}

const EMPTY_ON_RETRY =
  "copyFrom() got no rows in a retry. If its source reads from a stream or iterator that an earlier attempt used up, " +
  "those rows are not stored. Make that inside the transaction's callback too.";

/** For each call of `transact`, the first attempt that read a source. */
const readers = new WeakMap<object, object>();

function hasCopiedBefore({ attempt }: PostgresConnection): boolean {
  if (!readers.has(attempt.options)) readers.set(attempt.options, attempt);
  return readers.get(attempt.options) !== attempt;
}

/**
 * Runs a `COPY … TO STDOUT`, for the number of rows. It does not end a stream that it writes to.
 *
 * @example
 * await copyTo(sql`copy orders to stdout (format csv, header)`, process.stdout).run(db);
 */
export function copyTo(
  statement: Fragment<"postgres">,
  destination: Destination,
): Operation<number, "postgres">;
export function copyTo(
  statement: Fragment<"postgres">,
  destination: Destination,
  surplus?: unknown,
): Operation<number, "postgres"> {
  warnOfSurplus("copyTo()", 2, surplus);
  refuseGenerator(destination, "The destination of copyTo()");
  if (typeof destination === "function") {
    return copyOperation(statement, (connection, job) =>
      download(connection, job, unrepeated(connection, destination, destination)),
    );
  }
  const writeWith = guardDestination(destination);
  return copyOperation(statement, (connection, job) =>
    writeWith((write, failure) =>
      download(connection, job, unrepeated(connection, destination, write), failure),
    ),
  );
}

/** For each call of `transact`, the attempt that wrote to each destination. */
const writers = new WeakMap<object, WeakMap<Destination, object>>();

/** Output cannot be rolled back, so a retry would add its rows to those of the attempt that failed. */
function unrepeated({ attempt }: PostgresConnection, destination: Destination, write: Write): Write {
  const written = writers.get(attempt.options) ?? new WeakMap<Destination, object>();
  writers.set(attempt.options, written);
  if ((written.get(destination) ?? attempt) !== attempt) {
    throw new UsageError(
      "copyTo() wrote to this destination in an earlier attempt at the transaction, and would write its rows twice. " +
        "Make the destination inside the transaction's callback so that each attempt has its own.",
    );
  }
  return (chunk) => {
    written.set(destination, attempt);
    return write(chunk);
  };
}

function copyOperation(
  sql: Fragment<"postgres">,
  transfer: (connection: PostgresConnection, job: Job) => Promise<number>,
): Operation<number, "postgres"> {
  async function run(connection: PostgresConnection, statement: Statement): Promise<number> {
    if (statement.parameters.length > 0)
      throw new UsageError("COPY takes no parameters. Use a temporary table or a view.");
    // No guard can travel with it, and nobody knows the types in its text, so the settings are read afresh.
    const { session } = connection;
    await session.settle();
    const job = jobOf(statement);
    if (session.baseline.mustSave(job)) await session.baseline.save(session, job);
    await session.sendBegin();
    return transfer(connection, job).finally(() => {
      connection.interrupt = undefined;
    });
  }
  return customOperation({ dialect: DIALECT, sql, atomic: true, run });
}
