// Streams and iterators, whose items are gone once they have been read or have flowed past.
import type { EventEmitter } from "node:events";
import type { Readable } from "node:stream";
import { shared } from "../copies.js";
import { UsageError } from "../errors.js";
import { warn } from "../warnings.js";
import type { Items } from "./source.js";

const claimed = shared("claimedSources", new WeakSet<object>());

function isNodeStream(source: object): source is Readable {
  return "pipe" in source && "on" in source && typeof source.on === "function";
}

/**
 * A `data` listener or a pipe, as for a progress bar or a checksum, makes a stream flow whether or not we read it. With
 * a `readable` listener it waits for us, and the others get each chunk as we take it. False if it is too late for that.
 */
function holdBack(stream: Readable): boolean {
  // A pipe also pauses its source, whenever its destination is full.
  if (!stream.readableFlowing && stream.listenerCount("data") === 0) return true;
  if (stream.readableDidRead) return false;
  stream.on("readable", () => {});
  return true;
}

/** A readline interface drops the lines that come before it is asked for its iterator. */
function keepingLines<Item>(source: Items<Item>, user: string): Items<Item> {
  if (!("prompt" in source && Symbol.asyncIterator in source)) return source;
  const reader = source as unknown as EventEmitter & { readonly input?: Readable };
  if (reader.input?.readableDidRead && reader.listenerCount?.("line") === 0) {
    warn(
      `${user} was given a readline interface whose input has already been read from, so its first lines may be lost. ` +
        "Call createInterface() just before the operation is made, with no await between them.",
    );
  }
  const lines = source[Symbol.asyncIterator]();
  return { [Symbol.asyncIterator]: () => lines };
}

/**
 * The `claim` of such a source. A generator is not started before its load has a connection, or a thousand waiting
 * loads would each hold a file open.
 */
export function guardFlow<Item>(source: Items<Item>, user: string): () => Items<Item> {
  const items = keepingLines(source, user);
  let failure: { readonly error: unknown } | undefined;
  const stream = isNodeStream(source) ? source : undefined;
  // Without a listener, a stream that fails before it is read would end the process.
  stream?.on("error", (error) => {
    failure ??= { error };
  });
  if (stream) holdBack(stream);
  const readsOnce = ["next", "pipe", "getReader", "close"].some((member) => member in source);
  return () => {
    if (claimed.has(source) || (stream?.readableEnded && stream.readableDidRead !== false)) {
      throw new UsageError(
        `${user} has already read this iterator or stream, or something else has, and cannot read it again. ` +
          "Pass an array, or make the iterator inside the transaction's callback so that each attempt has its own.",
      );
    }
    if (failure) throw failure.error;
    if (stream && !holdBack(stream)) {
      throw new UsageError(
        `${user} cannot read this stream from its start, since a pipe or a listener for "data" has made it flow. ` +
          "Add that just before the operation is made, with no await between them.",
      );
    }
    if (readsOnce) claimed.add(source);
    return items;
  };
}
