import type { CodecOf } from "../codec/codec.js";
import { shareClass } from "../copies.js";
import { UsageError } from "../errors.js";
import type { DialectOf, Flat, Infer } from "../types.js";
import { warnOfUnknownKeys } from "../warnings.js";
import { codecOf, extended, membersOf, type RowOptions } from "./members.js";
import { type Readable, Row } from "./row.js";
import { type Member, membersIn, objectShape, type Shape } from "./shape.js";

type Members<D extends string = string> = Readonly<Record<string, Readable<D>>>;

/** The keys that hold a row. */
type RowKeys<Sources extends Members> = {
  [K in keyof Sources]: Sources[K]["~kind"] extends "row" ? K : never;
}[keyof Sources];

type FieldsOf<T, D, Nested> = {
  readonly [K in [T] extends [infer Value] ? keyof Value : never]: FieldOf<T, D, Nested, K>;
};

type FieldOf<T, D, Nested, K> = [T, D, Nested, K] extends [
  infer Value,
  infer Dialect extends string,
  infer Rows,
  infer Key,
]
  ? Key extends Rows
    ? Row<Value[Key & keyof Value], Dialect>
    : CodecOf<Required<Value>[Key & keyof Value], Dialect>
  : never;

type Extended<T, More extends Members> = Flat<
  Omit<T, keyof More> & { -readonly [K in keyof More]: Infer<More[K]> }
>;

/** A row whose value is an object, and whose columns are found by name. `Nested` are the keys that hold rows. */
export class ObjectRow<T, D extends string = string, Nested = never> extends Row<T, D> {
  #options: RowOptions = {};
  #fields: object | undefined;

  /** @internal */
  static of<T, D extends string, Nested>(
    members: readonly Member[],
    options: RowOptions,
  ): ObjectRow<T, D, Nested> {
    if (members.length === 0) throw new UsageError("A row needs at least one column.");
    const result = new ObjectRow<T, D, Nested>(objectShape(members));
    result.#options = options;
    return result;
  }

  /**
   * The codec or nested row under each key.
   *
   * @example
   * template({ id: Order.fields.id }, (p) => …)
   */
  get fields(): FieldsOf<T, D, Nested> {
    this.#fields ??= Object.freeze(
      Object.fromEntries(
        membersIn(this.shape).map((member) => [
          member.key,
          "shape" in member ? new Row(member.shape) : codecOf(member),
        ]),
      ),
    );
    return this.#fields as never;
  }

  /** Only these keys, in the row's own order. */
  pick<Key extends keyof T>(...keys: Key[]): ObjectRow<Flat<Pick<T, Key>>, D, Extract<Nested, Key>> {
    return ObjectRow.of(membersIn(this.shape).filter(this.#among(keys)), this.#options);
  }

  /** All but these keys. */
  omit<Key extends keyof T>(...keys: Key[]): ObjectRow<Flat<Omit<T, Key>>, D, Exclude<Nested, Key>> {
    const omitted = this.#among(keys);
    return ObjectRow.of(
      membersIn(this.shape).filter((member) => !omitted(member)),
      this.#options,
    );
  }

  /** With more fields. One under an existing key takes its place, and keeps its column's name. */
  extend<More extends Members<D>>(
    more: More,
  ): ObjectRow<Extended<T, More>, D, Exclude<Nested, keyof More> | RowKeys<More>> {
    return ObjectRow.of(extended(membersIn(this.shape), membersOf(more, this.#options)), this.#options);
  }

  /** For inserts and `fromJson`: these keys may be left out, and their columns then take their defaults. */
  withDefaults<Key extends keyof T>(
    ...keys: Key[]
  ): ObjectRow<Flat<Omit<T, Key> & Partial<Pick<T, Key>>>, D, Nested> {
    const defaulted = this.#among(keys);
    const members = membersIn(this.shape).map((member) => {
      if (!defaulted(member)) return member;
      if (!("shape" in member)) return { ...member, defaulted: true };
      throw new UsageError(
        `The key ${JSON.stringify(member.key)} holds a row. Call withDefaults() on that row.`,
      );
    });
    return ObjectRow.of(members, this.#options);
  }

  /** @internal */
  override reshape(shape: Shape): this {
    return ObjectRow.of(membersIn(shape), this.#options) as this;
  }

  #among(keys: readonly PropertyKey[]): (member: Member) => boolean {
    const names = keys.map(String);
    const unknown = names.find((name) => !membersIn(this.shape).some((member) => member.key === name));
    if (unknown !== undefined) throw new UsageError(`The row has no key ${JSON.stringify(unknown)}.`);
    return (member) => names.includes(member.key as string);
  }
}
shareClass("ObjectRow", ObjectRow);

/**
 * A row that finds its columns by name, in any order. A row among its fields reads its own run of columns.
 *
 * @example
 * const Order = row({ id: pg.int8, placedAt: pg.timestamptz }, { naming: "snake_case" });
 * const Listed = row({ order: Order.aliased("o"), customer: Customer.aliased("c").opt(), lines: pg.int8 });
 */
export function row<Fields extends Members>(
  fields: Fields,
  options: RowOptions = {},
): ObjectRow<
  { -readonly [K in keyof Fields]: Infer<Fields[K]> },
  DialectOf<Fields[keyof Fields]>,
  RowKeys<Fields>
> {
  warnOfUnknownKeys("row()", options, ["naming"]);
  return ObjectRow.of(membersOf(fields, options), options);
}
