import type { Channel, Receiver } from "../internals.js";
import { asTextColumn, readColumn, type WireColumn, withOrigin } from "./columns.js";
import type { Reader } from "./reader.js";
import { HEADER_BYTES } from "./writer.js";

export const Status = {
  inTransaction: 0x1,
  moreResults: 0x8,
  outParameters: 0x1000,
  sessionChanged: 0x4000,
} as const;

/** How a command ended. */
export interface Outcome {
  /** The rows that it matched or, for a command with a result, returned. */
  readonly rowCount: number;
  readonly returnedRows: boolean;
  readonly insertId: bigint;
  readonly status: number;
  readonly warnings: number;
}

/** Takes one row's packet. */
export type RowHandler = (reader: Reader) => void;

/** Called at the start of each result. Rows are skipped if it gives no handler. */
export type ResultHandler = (
  columns: readonly WireColumn[],
  isOutParameters: boolean,
  isBinary: boolean,
) => RowHandler | undefined;

/** The last definitions that a statement's result had. The server repeats them on every execution. */
export interface ColumnMemory {
  packets: Buffer[];
  columns: readonly WireColumn[];
}

/** A statement that the server has prepared. */
export interface Prepared extends ColumnMemory {
  readonly id: number;
  readonly parameterCount: number;
  /** How many were raised as it was prepared. */
  readonly warnings: number;
}

const isEof = (reader: Reader): boolean => reader.peek() === 0xfe && reader.end - reader.offset < 9;

/** A copy, so that a cached statement does not hold on to the socket's buffer. */
function copyOfPacket({ bytes, offset, end }: Reader): Buffer {
  const copy = Buffer.allocUnsafeSlow(end - offset);
  bytes.copy(copy, 0, offset, end);
  return copy;
}

function isSamePacket({ bytes, offset, end }: Reader, known: Buffer | undefined): boolean {
  if (known?.length !== end - offset) return false;
  for (let index = 0; index < known.length; index++) if (known[index] !== bytes[offset + index]) return false;
  return true;
}

/** The code of the report that a transaction has begun or ended. */
const TRANSACTION_STATE = 5;

/**
 * Whether the changes at the end of an OK packet are that report alone. MySQL 8 sends it for each BEGIN and COMMIT,
 * although `session_track_transaction_info` is off.
 */
function tracksOnlyTransaction(reader: Reader): boolean {
  if (reader.offset === reader.end) return false;
  // A message comes first.
  reader.take(reader.length());
  if (reader.offset === reader.end || reader.length() === 0 || reader.uint8() !== TRANSACTION_STATE)
    return false;
  reader.take(reader.length());
  return reader.offset === reader.end;
}

/** Reads the answer to PREPARE. */
export class PrepareResponse implements Receiver {
  #statement: (Prepared & { columns: WireColumn[] }) | undefined;
  #parameterPackets = 0;
  #columnPackets = 0;

  constructor(
    private readonly channel: Channel,
    private readonly resolve: (statement: Prepared) => void,
    readonly fail: (error: Error) => void,
  ) {}

  packet(reader: Reader): boolean {
    if (this.#statement === undefined) {
      reader.take(1);
      const [id, columnCount, parameterCount] = [reader.uint32(), reader.uint16(), reader.uint16()];
      // A reserved byte comes first, and a proxy may leave both out.
      const hasCount = reader.end - reader.offset >= 3;
      if (hasCount) reader.take(1);
      const warnings = hasCount ? reader.uint16() : 0;
      this.#statement = { id, parameterCount, warnings, columns: [], packets: [] };
      // Each list of definitions that is not empty ends with an EOF packet.
      this.#parameterPackets = parameterCount && parameterCount + 1;
      this.#columnPackets = columnCount && columnCount + 1;
    } else if (this.#parameterPackets > 0) {
      this.#parameterPackets = isEof(reader) ? 0 : this.#parameterPackets - 1;
    } else if (--this.#columnPackets > 0) {
      this.#statement.packets.push(copyOfPacket(reader));
      this.#statement.columns.push(readColumn(reader, this.channel.extendedMetadata));
    }
    if (this.#parameterPackets + this.#columnPackets > 0) return false;
    this.resolve(this.#statement);
    return true;
  }
}

/**
 * Reads the answer to a query or an execution: any number of results, and the outcome. If a handler throws, the
 * rest is read and dropped, so the connection stays usable, and then the response fails with that error.
 */
export class ResultResponse implements Receiver {
  #state: "header" | "columns" | "rows" = "header";
  #columnCount = 0;
  #columnsRead = 0;
  #changedPackets: Buffer[] | undefined;
  #onRow: RowHandler | undefined;
  #isOutParameters = false;
  #rowCount = 0;
  /** The flag `sessionChanged`, if an earlier part of the answer had it. */
  #changed = 0;
  #thrown: { readonly error: unknown } | undefined;

  /** `memory` is the prepared statement's; without it, the answer is in the text protocol. */
  constructor(
    private readonly channel: Channel,
    private readonly memory: ColumnMemory | undefined,
    private readonly onResult: ResultHandler | undefined,
    private readonly resolve: (outcome: Outcome) => void,
    private readonly reject: (error: unknown) => void,
  ) {}

  fail(error: Error): void {
    this.reject(this.#thrown && !("fatal" in error) ? this.#thrown.error : error);
  }

  packet(reader: Reader): boolean {
    if (this.#state === "header") return this.#header(reader);
    if (isEof(reader)) return this.#eof(reader);
    if (this.#state === "columns") {
      this.#column(reader);
      return false;
    }
    this.#rowCount++;
    try {
      this.#onRow?.(reader);
    } catch (error) {
      this.#abandon(error);
    }
    return false;
  }

  #header(reader: Reader): boolean {
    if (reader.peek() === 0x00) {
      reader.take(1);
      const rowCount = reader.length();
      const insertId = reader.bigLength();
      const [flags, warnings] = [reader.uint16(), reader.uint16()];
      const isNoChange = (flags & Status.sessionChanged) !== 0 && tracksOnlyTransaction(reader);
      const status = this.#status(isNoChange ? flags & ~Status.sessionChanged : flags);
      return this.#end({ rowCount, returnedRows: false, insertId, status, warnings });
    }
    if (reader.peek() === 0xfb) {
      // The server asks for a local file, and an empty packet is the only way to decline.
      this.#abandon(new Error("LOAD DATA LOCAL is not supported. Use bulkInsert."));
      this.channel.write(Buffer.alloc(HEADER_BYTES));
      return false;
    }
    this.#columnCount = reader.length();
    this.#columnsRead = 0;
    this.#changedPackets = this.memory?.packets.length === this.#columnCount ? undefined : [];
    this.#state = "columns";
    return false;
  }

  #column(reader: Reader): void {
    const index = this.#columnsRead++;
    if (this.#changedPackets === undefined && isSamePacket(reader, this.memory?.packets[index])) return;
    this.#changedPackets ??= this.memory?.packets.slice(0, index) ?? [];
    this.#changedPackets.push(copyOfPacket(reader));
  }

  #eof(reader: Reader): boolean {
    reader.take(1);
    const warnings = reader.uint16();
    const status = this.#status(reader.uint16());
    if (this.#state === "rows") {
      this.#state = "header";
      // An OK packet follows OUT parameters, though MySQL does not announce it with `moreResults`.
      return (
        !this.#isOutParameters &&
        this.#end({ rowCount: this.#rowCount, returnedRows: true, insertId: 0n, status, warnings })
      );
    }
    this.#state = "rows";
    this.#rowCount = 0;
    this.#isOutParameters = (status & Status.outParameters) !== 0;
    const columns = this.#columns(reader);
    try {
      this.#onRow = this.#thrown
        ? undefined
        : this.onResult?.(columns, this.#isOutParameters, this.memory !== undefined);
    } catch (error) {
      this.#abandon(error);
    }
    return false;
  }

  #status(flags: number): number {
    const status = flags | this.#changed;
    this.#changed = status & Status.sessionChanged;
    return status;
  }

  #columns(reader: Reader): readonly WireColumn[] {
    const { memory } = this;
    if (memory && !this.#changedPackets) return memory.columns;
    const packets = this.#changedPackets ?? [];
    const columns = packets.map((packet) => readColumn(reader.over(packet), this.channel.extendedMetadata));
    if (!memory) return columns.map(asTextColumn);
    memory.packets = packets;
    memory.columns = columns.map((column, index) => withOrigin(column, memory.columns[index]));
    return memory.columns;
  }

  #abandon(error: unknown): void {
    this.#thrown ??= { error };
    this.#onRow = undefined;
  }

  #end(outcome: Outcome): boolean {
    if (outcome.status & Status.moreResults) return false;
    if (this.#thrown) this.reject(this.#thrown.error);
    else this.resolve(outcome);
    return true;
  }
}
