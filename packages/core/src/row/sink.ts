import { AsyncResource } from "node:async_hooks";
import { checkDialect } from "../codec/codec.js";
import type { ResultColumn, RowSink } from "../dialect/connection.js";
import type { Dialect, SqlType } from "../dialect/dialect.js";
import { DecodeError, type Origin } from "../errors.js";
import { excerpt } from "../excerpt.js";
import { asValueError, formatPath, sentence } from "../values/kind.js";
import { type Alignment, align, alignmentTable, fieldName } from "./align.js";
import { type Build, callsOut, rowBuilder } from "./builder.js";
import type { Shape } from "./shape.js";

/** How one row reads one list of columns. */
interface Plan {
  readonly types: readonly (SqlType | undefined)[];
  readonly build: Build;
}

interface Reader {
  readonly dialect: Dialect;
  readonly declared: readonly SqlType[];
  readonly callsOut: boolean;
  readonly plans: WeakMap<readonly ResultColumn[], Plan>;
}

const readers = new WeakMap<Shape, Reader>();

function readerFor(shape: Shape, dialect: Dialect): Reader {
  let reader = readers.get(shape);
  if (reader?.dialect !== dialect) {
    const declared = shape.fields.map((field) => field.definition.type);
    for (const type of declared) checkDialect(type, dialect.name);
    reader = { dialect, declared, callsOut: callsOut(shape), plans: new WeakMap() };
    readers.set(shape, reader);
  }
  return reader;
}

class ColumnFailure {
  constructor(
    readonly error: unknown,
    readonly position: number,
  ) {}
}

/** Decodes one result into `rows`, and keeps its first failure. */
export class RowCollector implements RowSink {
  readonly declared: readonly SqlType[];
  rows: unknown[] = [];
  /** How many rows have come, decoded or not. */
  count = 0;
  failure: DecodeError | undefined;
  readonly #shape: Shape;
  readonly #reader: Reader;
  readonly #origin: Origin;
  /** Rows arrive in a socket's callback, whose async context is not that of the caller whom they are for. */
  readonly #caller: AsyncResource | undefined;
  #keep: number;
  #columns: readonly ResultColumn[] | undefined;
  #plan: Plan | undefined;

  /** Rows past the first `keep` are only counted. */
  constructor(shape: Shape, dialect: Dialect, origin: Origin, keep = Number.POSITIVE_INFINITY) {
    this.#shape = shape;
    this.#reader = readerFor(shape, dialect);
    this.#origin = origin;
    this.#caller = this.#reader.callsOut ? new AsyncResource("ExactSqlRows") : undefined;
    this.#keep = keep;
    this.declared = this.#reader.declared;
  }

  open(columns: readonly ResultColumn[]): readonly (SqlType | undefined)[] {
    this.#columns = columns;
    this.#plan = this.#reader.plans.get(columns) ?? this.#makePlan(columns);
    return this.#plan?.types ?? columns.map(() => undefined);
  }

  openEmpty(): void {
    this.#columns = [];
  }

  row(values: readonly unknown[]): void {
    if (this.count++ >= this.#keep) return;
    try {
      const { build } = this.#plan as Plan;
      this.rows.push(this.#caller ? this.#caller.runInAsyncScope(build, undefined, values) : build(values));
    } catch (error) {
      if (error instanceof ColumnFailure) this.#failValue(error.error, error.position);
      else this.#failValue(error, -1);
    }
  }

  /** How the open result's rows are built. */
  get build(): Build | undefined {
    return this.#plan?.build;
  }

  /** In place of `row`, for one that has been built already. */
  add(row: unknown): void {
    if (this.count++ < this.#keep) this.rows.push(row);
  }

  fail(error: unknown, column: number): void {
    if (this.count++ < this.#keep) this.#failValue(error, column);
  }

  /** The rows of a result that has ended. */
  finish(): unknown[] {
    if (!this.#columns) this.open([]);
    if (this.failure) throw this.failure;
    return this.rows;
  }

  #makePlan(columns: readonly ResultColumn[]): Plan | undefined {
    const alignment = align(this.#shape, columns, this.#reader.dialect);
    const { pairings, positional, unused } = alignment;
    if (pairings.some((pairing) => pairing.problem) || (positional && unused.length > 0)) {
      this.#failColumns(alignment, columns.length);
      return undefined;
    }
    const types: (SqlType | undefined)[] = columns.map(() => undefined);
    for (const pairing of pairings) {
      const { type } = pairing.field.definition;
      if ((types[pairing.position] ?? type) !== type) {
        const column = fieldName(pairing);
        this.#stop(
          `Two codecs of different types read the column "${column}". Select it twice, under two names.`,
          { column },
        );
        return undefined;
      }
      types[pairing.position] = type;
    }
    const positions = pairings.map((pairing) => pairing.position);
    for (const { field, position } of pairings) {
      const { quickType } = field.definition;
      if (quickType && positions.indexOf(position) === positions.lastIndexOf(position))
        types[position] = quickType;
    }
    const build = rowBuilder(
      this.#shape,
      positions,
      (error, _field, position) => new ColumnFailure(error, position),
    );
    const plan = { types, build };
    this.#reader.plans.set(columns, plan);
    return plan;
  }

  #failColumns(alignment: Alignment<ResultColumn>, width: number): void {
    if (width === 0) {
      this.#stop(
        "The statement gave no result to read. Have it return rows, or use .update() or .execute(). For a procedure, declare only what it gives.",
        {},
      );
      return;
    }
    const faulty = alignment.pairings.filter((pairing) => pairing.problem);
    const fixes = faulty.map((pairing) => `${fieldName(pairing)}: ${pairing.problem?.fix}`);
    if (alignment.positional && width > this.declared.length) {
      fixes.push(
        `The codecs read ${this.declared.length} by position, and the result has ${width} columns. Select fewer, or add codecs.`,
      );
    }
    this.#stop(
      `The result's columns do not fit the codecs.\n\n${alignmentTable(alignment)}\n\n${fixes.join("\n")}`,
      {
        column: faulty[0] && fieldName(faulty[0]),
      },
    );
  }

  #failValue(error: unknown, position: number): void {
    const failure = asValueError(error);
    const column = this.#columns?.[position];
    const place = column
      ? `, column "${column.name}"${formatPath(failure.path)} (${column.typeName}, read as ${this.#plan?.types[position]?.name})`
      : "";
    this.#stop(`Cannot read row ${this.count}${place}: ${sentence(failure)}`, {
      row: this.count,
      column: column?.name,
      path: failure.path,
      cause: failure.cause,
    });
  }

  #stop(message: string, details: ConstructorParameters<typeof DecodeError>[1]): void {
    this.#keep = 0;
    this.failure ??= new DecodeError(message + excerpt(this.#origin), details);
  }
}
