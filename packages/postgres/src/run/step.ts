import { setImmediate as nextTurn } from "node:timers/promises";
import type { RowSink, Statement } from "@exactsql/core/driver";
import { own } from "../types/codec.js";
import { BUILTIN_OIDS } from "../types/oids.js";
import { type MoneyFormat, useMoneyFormat } from "../wire/money.js";
import { type Column, knownColumns, loadColumns } from "./columns.js";
import { type Assumption, Needs, needsOf, needsOfAll } from "./guards.js";
import { forgetLayouts, unlessAltered } from "./layouts.js";
import { isNamedType } from "./parameters.js";
import { type Decoder, openSink } from "./results.js";
import type { Session } from "./session.js";
import { type PreparedStatement, unnamed } from "./statements.js";

const NONE: readonly never[] = [];
/** What a socket gives at a time, and so what a result that is not held decodes in one turn of the event loop. */
const BYTES_PER_TURN = 64 * 1024;

/** One statement on its way through a pipeline. Its named parameter types must have been verified. */
export class Step {
  readonly statement: Statement;
  readonly prepared: PreparedStatement;
  /** Whether an earlier request prepared it, so that the server's copy may be stale or gone. */
  readonly reused: boolean;
  /** What it takes its parameters' and its result's types to be. */
  readonly assumptions: readonly Assumption[] = NONE;
  /** The settings that its values depend on. */
  readonly needs: number = 0;
  bound = false;
  rowCount = 0;
  readonly #scope: string;
  readonly #money: MoneyFormat;
  /** Made up front, so that a value that cannot be formatted leaves no half-written request behind. */
  readonly #parameters: (string | Uint8Array | null)[] = [];
  /** The composites that the result is expected to have, if its codecs read any. */
  #layouts: readonly Assumption[] | undefined;
  readonly #reading: PreparedStatement["reading"];
  #decoder: Decoder | undefined;
  /** A result whose types have yet to be looked up, with its rows as the chunks that hold them and their offsets. */
  #held: { readonly description: Buffer; readonly chunks: Buffer[]; readonly starts: number[] } | undefined;

  constructor(session: Session, statement: Statement, mayPrepare: boolean) {
    const { catalog, scope, wire } = session;
    const { text, sink } = statement;
    this.statement = statement;
    this.#scope = scope;
    this.#money = wire.money;
    useMoneyFormat(wire.money);
    const oids: number[] = [];
    let named: Set<readonly Assumption[]> | undefined;
    for (const { type: declared, value } of statement.parameters) {
      const type = own(declared);
      const verified = isNamedType(type) ? catalog.under(scope).parameters.get(type) : undefined;
      oids.push(verified?.oid ?? type.oid);
      if (verified) named = (named ?? new Set()).add(verified.assumptions);
      const isRaw = value === null || (type.oid === BUILTIN_OIDS.bytea[0] && value instanceof Uint8Array);
      const sent = isRaw ? (value as Uint8Array | null) : type.format(value);
      this.#parameters.push(sent);
      if (typeof sent !== "string") continue;
      const needs = needsOf(type);
      this.needs |= needs & Needs.money;
      if (needs & Needs.arrayNulls && sent.includes("NULL")) this.needs |= Needs.arrayNulls;
    }
    const isKept = mayPrepare && !statement.unprepared && !catalog.isResting(text);
    this.prepared = (isKept && session.statements.find(text, oids, scope)) || unnamed(statement);
    this.reused = this.prepared.sent;

    if (sink) {
      const needs = needsOfAll(sink.declared);
      if (needs & Needs.fields) this.#layouts = catalog.under(scope).results.get(sink.declared) ?? NONE;
      const { reading } = this.prepared;
      if (reading?.declared === sink.declared && this.#isGuarded(reading.columns)) this.#reading = reading;
      this.needs |= (this.#reading?.decoder.needs ?? needs) & (Needs.floatDigits | Needs.money | Needs.json);
    }
    if (named || this.#layouts) this.assumptions = [...(named ?? NONE), this.#layouts ?? NONE].flat();
  }

  write({ wire: { writer } }: Session, portal: string, maxRows: number): void {
    const { prepared } = this;
    const { text, sink } = this.statement;
    if (!prepared.sent) writer.parse(prepared.name, text, prepared.oids);
    prepared.sent = true;
    writer.bind(portal, prepared.name, this.#parameters, this.#reading?.decoder.formats ?? NONE);
    if (sink && !this.#reading) writer.describePortal(portal);
    writer.execute(portal, maxRows);
  }

  /** From here on the statement may have run. */
  noteBound(): void {
    this.bound = true;
    if (!this.#reading) return;
    this.statement.sink?.open(this.#reading.columns);
    this.#decoder = this.#reading.decoder;
  }

  get layouts(): readonly Assumption[] {
    return this.#layouts ?? NONE;
  }

  get needsTypes(): boolean {
    return this.#held !== undefined;
  }

  describe({ catalog }: Session, description: Buffer): void {
    const { sink } = this.statement;
    if (!sink) return;
    const columns = knownColumns(catalog, description, sink.declared);
    if (columns && this.#isGuarded(columns)) this.#open(sink, columns);
    else this.#held = { description, chunks: [], starts: [] };
  }

  row(bytes: Buffer, start: number): void {
    if (this.#held) {
      this.#held.chunks.push(bytes);
      this.#held.starts.push(start);
    } else this.#decoder?.read(bytes, start, this.statement.sink as RowSink);
  }

  async resolveTypes(session: Session, discarded: boolean): Promise<void> {
    if (!this.#held) return;
    const sink = this.statement.sink as RowSink;
    const columns = await loadColumns(session, this.#held.description, discarded);
    const judged = columns.map((column) => unlessAltered(column, this.layouts));
    const isAltered = judged.some((column, index) => column !== columns[index]);
    this.#open(sink, isAltered ? judged : columns);
    if (discarded || isAltered) this.prepared.reading = undefined;
    else if (this.#layouts) {
      this.#layouts = columns.flatMap((column) => column.layouts);
      session.catalog.under(this.#scope).results.set(sink.declared, this.#layouts);
    }
  }

  /** Gives the sink the rows that waited for `resolveTypes`. */
  async deliver(): Promise<void> {
    const { chunks = NONE, starts = NONE } = this.#held ?? {};
    this.#held = undefined;
    let bytes = 0;
    useMoneyFormat(this.#money);
    for (const [index, chunk] of chunks.entries()) {
      const start = starts[index] as number;
      this.row(chunk, start);
      bytes += chunk.readInt32BE(start - 4);
      if (bytes < BYTES_PER_TURN) continue;
      bytes = 0;
      await nextTurn();
      useMoneyFormat(this.#money);
    }
  }

  /** Has what it assumed looked up again, at the next use. */
  doubt(session: Session): void {
    const { parameters } = session.catalog.under(this.#scope);
    for (const { type } of this.statement.parameters) parameters.delete(own(type));
    if (this.statement.sink) forgetLayouts(session, this.#scope, this.statement.sink.declared);
    if (this.needs !== 0) session.noteChange("settings");
  }

  /** Whether the request's guard vouches for every composite in these columns. */
  #isGuarded(columns: readonly Column[]): boolean {
    const guarded = this.#layouts;
    if (!guarded) return true;
    return columns.every(({ layouts }) => layouts.every(({ key }) => guarded.some((one) => one.key === key)));
  }

  #open(sink: RowSink, columns: readonly Column[]): void {
    const { text, binary, fits } = openSink(sink, columns);
    this.#decoder = text;
    if (fits) this.prepared.reading = { declared: sink.declared, columns, decoder: binary };
  }
}
