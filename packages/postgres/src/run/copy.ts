import type { Writable } from "node:stream";
import { type Fragment, type Operation, UsageError } from "@exactsql/core";
import {
  customOperation,
  guardSource,
  isBytes,
  refuseGenerator,
  type Statement,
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
  if (!(Symbol.iterator in Object(chunks) || Symbol.asyncIterator in Object(chunks)))
    throw new UsageError(
      "copyFrom() takes text, a Uint8Array, a stream or an iterable of chunks. Await a promise first.",
    );
  return copyOperation(
    statement,
    (connection, job, items) => upload(connection, job, items as Chunks),
    guardSource(chunks, "copyFrom()"),
  );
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
  transfer: (connection: PostgresConnection, job: Job, items: unknown) => Promise<number>,
  source?: () => Chunks,
): Operation<number, "postgres"> {
  async function run(connection: PostgresConnection, statement: Statement, items: unknown): Promise<number> {
    if (statement.parameters.length > 0)
      throw new UsageError("COPY takes no parameters. Use a temporary table or a view.");
    // No guard can travel with it, and nobody knows the types in its text, so the settings are read afresh.
    const { session } = connection;
    await session.settle();
    const job = jobOf(statement);
    if (session.baseline.mustSave(job)) await session.baseline.save(session, job);
    await session.sendBegin();
    return transfer(connection, job, items).finally(() => {
      connection.interrupt = undefined;
    });
  }
  return customOperation({ dialect: DIALECT, sql, atomic: true, source, run });
}
