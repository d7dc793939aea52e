import { AsyncResource } from "node:async_hooks";
import { UsageError } from "@exactsql/core";
import { isBytes, warn } from "@exactsql/core/driver";
import { Backend, readRowCount, readStrings } from "../wire/messages.js";
import type { Exchange, Wire } from "../wire/wire.js";
import type { PostgresConnection } from "./connection.js";
import { endedTransaction, transactionFault } from "./misuse.js";
import type { Session } from "./session.js";
import type { Job } from "./sql-text.js";

export type Chunks = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

const PIECE_BYTES = 64 * 1024;
const NEEDS_OUTPUT = "copyTo() needs a COPY … TO STDOUT statement.";
const TEXT_IS_UTF8 =
  "copyFrom() sends strings as UTF-8, and this COPY would read them in another encoding. " +
  "Leave the encoding out of the SQL, or give the data as bytes.";
const NO_LINE_ENDS =
  "copyFrom() was given text without a line end. It takes the data itself, and joins its chunks as they are: end each " +
  "line with \\n, and give a file as createReadStream(path).";

/** Sends a COPY statement, which may be part of a script, for the number of rows that went to or from the client. */
async function start(session: Session, job: Job, message: Exchange["message"]): Promise<number> {
  const { text } = job.statement;
  const tags: string[] = [];
  let rowCount = 0;
  let isCopying = false;
  session.noteSent(job);
  session.statements.writeCloses(session.wire.writer);
  session.wire.writer.query(text);
  const failure = await session
    .request(text, (code, bytes, from, to) => {
      isCopying ||= code === Backend.copyIn || code === Backend.copyOut;
      if (code === Backend.commandComplete) {
        tags.push(readStrings(bytes, from, to)[0] ?? "");
        if (isCopying) rowCount += readRowCount(bytes, from, to);
        isCopying = false;
      }
      message(code, bytes, from, to);
    })
    .catch((error: unknown) => error);
  session.noteAnswered(job, tags);
  const error = transactionFault(session, endedTransaction(tags, job.traits), failure) ?? failure;
  if (error) throw error;
  return rowCount;
}

function refuseInput(wire: Wire): void {
  wire.writer.copyFail("the client gave up");
  wire.flush();
}

/** Rejects when core cancels the call, since the server cannot end a wait for the user's code. */
function interruption(connection: PostgresConnection): Promise<never> {
  return new Promise((_resolve, reject) => {
    connection.interrupt = () => reject(new Error("The COPY was interrupted."));
  });
}

export async function upload(connection: PostgresConnection, job: Job, chunks: Chunks): Promise<number> {
  const { wire } = connection.session;
  let state: "waiting" | "sending" | "over" = "waiting";
  let failSource: (error: unknown) => void = () => {};
  const sourceFailure = new Promise<never>((_resolve, reject) => {
    failSource = reject;
  });

  /** How many strings have come, for as long as nothing has ended a line. */
  let unended: number | undefined = 0;

  async function pump(): Promise<void> {
    for await (const chunk of chunks) {
      if (state === "over") return;
      if (typeof chunk === "string" ? !chunk.isWellFormed() : !isBytes(chunk)) {
        throw new UsageError("copyFrom() takes chunks of bytes, or of text without lone surrogates.");
      }
      if (typeof chunk === "string" && job.traits.copiesOtherEncoding && /\P{ASCII}/u.test(chunk))
        throw new UsageError(TEXT_IS_UTF8);
      if (unended !== undefined && chunk.length > 0)
        unended = typeof chunk === "string" && !/[\r\n]/.test(chunk) ? unended + 1 : undefined;
      wire.writer.copyData(chunk);
      if (wire.writer.size >= PIECE_BYTES) await wire.drain();
    }
    if (state === "over") return;
    wire.writer.copyDone();
    wire.flush();
  }

  // The socket's events come in the async context of whoever opened the connection.
  const startPump = AsyncResource.bind(pump);
  const ended = start(connection.session, job, (code) => {
    if (code === Backend.error) state = "over";
    if (code !== Backend.copyIn) return;
    if (state !== "waiting") return refuseInput(wire);
    state = "sending";
    startPump().catch(failSource);
  });
  try {
    const rowCount = await Promise.race([ended, sourceFailure, interruption(connection)]);
    if (state === "waiting") throw new UsageError("copyFrom() needs a COPY … FROM STDIN statement.");
    if ((unended ?? 0) > rowCount) warn(NO_LINE_ENDS);
    return rowCount;
  } catch (error) {
    state = "over";
    // Outside a COPY the server ignores this.
    refuseInput(wire);
    await ended.catch(() => {});
    throw error;
  } finally {
    state = "over";
  }
}

/** `failure` rejects if the destination fails between writes, or leaves one unanswered. */
export async function download(
  connection: PostgresConnection,
  job: Job,
  write: (chunk: Uint8Array) => unknown,
  failure?: Promise<never>,
): Promise<number> {
  const { wire } = connection.session;
  const received: Buffer[] = [];
  let state: "waiting" | "receiving" | "over" = "waiting";
  let writing: Promise<void> | undefined;
  let failDestination: (error: unknown) => void = () => {};
  const destinationFailure = new Promise<never>((_resolve, reject) => {
    failDestination = reject;
    failure?.catch(reject);
  });

  // The server sends a message for each row. Pausing the socket gathers a chunk's rows, and holds the server back.
  async function pump(): Promise<void> {
    wire.socket.pause();
    await undefined;
    while (received.length > 0 && state !== "over") await write(Buffer.concat(received.splice(0)));
    writing = undefined;
    if (state !== "over") wire.socket.resume();
  }

  const startPump = AsyncResource.bind(pump);
  const ended = start(connection.session, job, (code, bytes, from, to) => {
    if (code === Backend.copyIn) {
      refuseInput(wire);
      failDestination(new UsageError(NEEDS_OUTPUT));
    }
    if (code === Backend.copyOut && state === "waiting") state = "receiving";
    if (code !== Backend.copyData || state === "over") return;
    received.push(bytes.subarray(from, to));
    writing ??= startPump();
    if (received.length === 1) writing.catch(failDestination);
  });
  try {
    const written = ended.then((rowCount) => writing?.then(() => rowCount) ?? rowCount);
    const rowCount = await Promise.race([written, destinationFailure, interruption(connection)]);
    if (state === "waiting") throw new UsageError(NEEDS_OUTPUT);
    return rowCount;
  } catch (error) {
    state = "over";
    wire.socket.resume();
    await connection.cancel().catch(wire.destroy);
    await ended.catch(() => {});
    throw error;
  }
}
