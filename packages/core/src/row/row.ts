import { type AnyCodec, definitionOf } from "../codec/codec.js";
import { UsageError } from "../errors.js";
import { parseName } from "../names.js";
import { Fragment } from "../sql/fragment.js";
import type { Hole } from "../sql/hole.js";
import { checkLeftOut } from "../sql/left-out.js";
import { commaSeparated, type FragmentNode, parameterNode } from "../sql/node.js";
import type { DialectOf, Infer, Typed } from "../types.js";
import { fromJson, type SchemaOf, schemaOf, toJson } from "./json.js";
import type { JsonOf } from "./json-type.js";
import {
  encodeField,
  type Field,
  joined,
  mapFields,
  optionalShape,
  SHAPE,
  type Shape,
  shapeOf,
  splitRow,
} from "./shape.js";

/** What reads a result: a row, or a lone codec for a single column. */
export interface Readable<D extends string = string> extends Typed<unknown, D> {
  readonly "~kind": "codec" | "row";
}

/** Several columns read and written as one value. Rows are immutable. */
export class Row<T, D extends string = string> implements Readable<D> {
  declare readonly "~kind": "row";
  declare readonly "~value": T;
  "~dialect"?(dialect: D): void;
  /** @internal */
  readonly shape: Shape;
  #columns: Fragment<D> | undefined;

  /** @internal */
  constructor(shape: Shape) {
    this.shape = shape;
    this.toJson = this.toJson.bind(this);
    this.fromJson = this.fromJson.bind(this);
  }

  /** @internal */
  get [SHAPE](): Shape {
    return this.shape;
  }

  /** The quoted column names, separated by commas. */
  get columns(): Fragment<D> {
    this.#columns ??= new Fragment(
      commaSeparated(
        namedFields(this.shape, ".columns").map(({ column, alias }) => ({ kind: "column", column, alias })),
      ),
    );
    return this.#columns;
  }

  /** One parameter for each column, separated by commas. Inside a template, it also takes the holes. */
  values(value: T | { readonly [K in keyof T]: Hole<T[K], D> }): Fragment<D> {
    const { shape } = this;
    let parts: unknown[];
    try {
      parts = splitRow(shape, value);
      if (parts.includes(undefined)) checkLeftOut(shape, value as object, parts);
    } catch (failure) {
      return new Fragment({
        kind: "parameter",
        definition: (shape.fields[0] as Field).definition,
        base: null,
        failure,
      });
    }
    const nodes = shape.fields.map((field, index): FragmentNode => {
      const part = parts[index];
      const hasDefault = field.defaulted || field.definition.optional;
      if (part instanceof Fragment) return hasDefault ? orDefault(part.node) : part.node;
      if (part === undefined && hasDefault) return "default";
      const definition = { ...field.definition, encode: (given: unknown) => encodeField(field, given) };
      return parameterNode(definition, part, String(field.key));
    });
    return new Fragment(commaSeparated(nodes));
  }

  /** Puts a table alias before each name in `.columns`. A nested row keeps an alias of its own. */
  aliased(alias: string): this {
    const name = parseName(alias);
    return this.reshape(
      mapFields(this.shape, (field, nested) => (nested && field.alias ? field : { ...field, alias: name })),
    );
  }

  /** The row is `null` when all of its columns are NULL, as those of an outer join's missing side are. */
  opt(): Row<T | null, D> {
    return new Row(optionalShape(this.shape));
  }

  /**
   * The value as JSON that is safe in a browser, under the row's own keys.
   *
   * @example
   * response.json(orders.map(Order.toJson));
   */
  toJson<Value extends T = T>(value: T): JsonOf<Value> {
    return toJson(this.shape, value) as JsonOf<Value>;
  }

  /** The exact value of what `toJson` gives. Anything else is a `DecodeError` with the path. */
  fromJson(json: unknown): T {
    return fromJson(this.shape, json) as T;
  }

  /** `fromJson` as a Standard Schema, for a request's validator. */
  get schema(): SchemaOf<T> {
    return schemaOf(this.shape);
  }

  /** Maps the whole row to and from a type of your own. Without `encode`, the row can only be read. */
  transform<U>(decode: (value: T) => U, encode: (value: U) => T = readOnly): Row<U, D> {
    return new Row({ kind: "transform", inner: this.shape, fields: this.shape.fields, decode, encode });
  }

  /** Reads this row's run of columns, and then the other's. */
  join<U, E extends D = D>(other: Readable<E> & Typed<U, E>): Row<[T, U], E> {
    return new Row(joined(this.shape, shapeOf(other)));
  }

  /** As `join`, but the right side is `null` when all of its columns are NULL. */
  leftJoin<U, E extends D = D>(other: Readable<E> & Typed<U, E>): Row<[T, U | null], E> {
    return new Row(joined(this.shape, optionalShape(shapeOf(other))));
  }

  /** @internal */
  reshape(shape: Shape): this {
    return new (this.constructor as new (shape: Shape) => this)(shape);
  }
}

function orDefault(hole: FragmentNode): FragmentNode {
  if (typeof hole === "string" || hole.kind !== "hole" || !hole.scope.shape.fields[hole.index]?.omittable)
    return hole;
  return { kind: "branch", hole, test: "given", yes: hole, no: "default" };
}

function readOnly(): never {
  throw new UsageError("this row's transform() has no second function, so the row cannot be written");
}

/** A row that takes its columns by position. */
export function tuple<Items extends readonly [AnyCodec, ...AnyCodec[]]>(
  ...codecs: Items
): Row<{ -readonly [K in keyof Items]: Infer<Items[K]> }, DialectOf<Items[number]>> {
  const fields = codecs.map((codec, key): Field => {
    const definition = definitionOf(codec);
    return { key, definition, column: definition.column };
  });
  return new Row({ kind: "tuple", fields });
}

/** The fields of a row that `user` needs the column names of. */
export function namedFields(shape: Shape, user: string): readonly (Field & { readonly column: string })[] {
  if (shape.fields.some((field) => field.column === undefined)) {
    throw new UsageError(`${user} needs column names. Use row({…}), or give each codec a .column(name).`);
  }
  return shape.fields as (Field & { column: string })[];
}
