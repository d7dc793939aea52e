import type { Reader } from "./reader.js";
import { HEADER_BYTES, Writer } from "./writer.js";

const Command = { query: 0x03, ping: 0x0e, prepare: 0x16, execute: 0x17, close: 0x19, reset: 0x1f } as const;
const PARAMETER_COUNT_AVAILABLE = 0x08;

/** Added to a type code for an unsigned parameter. */
export const UNSIGNED = 0x8000;

/** The protocol counts a statement's parameters in 16 bits. */
export const MAX_PARAMETERS = 0xffff;

/** How values of one type are sent. */
export interface Binding<Value = unknown> {
  readonly wire: number;
  write(writer: Writer, value: Value): void;
}

/** Reads one value that is not NULL. */
export type ValueReader<Value = unknown> = (reader: Reader) => Value;

function start(command: number, capacity?: number): Writer {
  const writer = new Writer(capacity);
  writer.take(HEADER_BYTES);
  return writer.uint8(command);
}

export const prepareCommand = (sql: string): Buffer => start(Command.prepare).rawText(sql).finish();
export const pingCommand = (): Buffer => start(Command.ping).finish();
export const resetCommand = (): Buffer => start(Command.reset).finish();
export const closeCommand = (statementId: number): Buffer => start(Command.close).int32(statementId).finish();

/** `attributes` says that MySQL 8's query attributes were agreed on, which changes the layout. We send none. */
export function queryCommand(sql: string, attributes: boolean): Buffer {
  const writer = start(Command.query);
  if (attributes) writer.length(0).length(1);
  return writer.rawText(sql).finish();
}

/** The parameters of one execution, encoded as they are added. */
export class Parameters {
  readonly #values: Writer;
  readonly #types: number[] = [];
  readonly #nulls: number[] = [];

  constructor(capacity?: number) {
    this.#values = new Writer(capacity);
  }

  get count(): number {
    return this.#types.length;
  }

  /** The same for two lists whose values have the same types. */
  get signature(): string {
    return this.#types.join();
  }

  /** The same for two lists whose NULLs are in the same places. */
  get nullSignature(): string {
    return this.#nulls.join();
  }

  /** No less than the size of the command that carries them. */
  get commandBytes(): number {
    return 32 + this.#values.offset + Math.ceil(this.count * 3.125);
  }

  add(binding: Binding, value: unknown): void {
    if (value === null) this.#nulls.push(this.count);
    else binding.write(this.#values, value);
    this.#types.push(binding.wire);
  }

  executeCommand(statementId: number, attributes: boolean): Buffer {
    const writer = start(Command.execute, this.commandBytes).int32(statementId);
    writer.uint8(attributes ? PARAMETER_COUNT_AVAILABLE : 0).int32(1);
    if (attributes) writer.length(this.count);
    if (this.count === 0) return writer.finish();
    const bitmap = writer.take((this.count + 7) >> 3);
    const { bytes } = writer;
    for (let index = bitmap; index < writer.offset; index++) bytes[index] = 0;
    for (const index of this.#nulls) (bytes[bitmap + (index >> 3)] as number) |= 1 << (index & 7);
    writer.uint8(1);
    for (const type of this.#types) {
      writer.int16(type);
      if (attributes) writer.length(0);
    }
    return writer.raw(this.#values.finish()).finish();
  }
}
