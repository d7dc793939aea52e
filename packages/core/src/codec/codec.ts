import type { StandardSchemaV1 } from "@standard-schema/spec";
import { shareClass } from "../copies.js";
import type { SqlType } from "../dialect/dialect.js";
import { UsageError } from "../errors.js";
import { checkIdentifier } from "../names.js";
import { fromJson, type SchemaOf, schemaOf, toJson } from "../row/json.js";
import type { JsonOf } from "../row/json-type.js";
import { SHAPE, type Shape, singleShape } from "../row/shape.js";
import { Fragment } from "../sql/fragment.js";
import { parameterNode } from "../sql/node.js";
import type { Typed } from "../types.js";
import { sortOf, ValueError } from "../values/kind.js";
import { isPromise } from "../values/realms.js";
import { watchingAbsence } from "./absence.js";
import { type CodecDefinition, optional, transformed } from "./definition.js";
import { type LabelsOf, labelsOf } from "./labels.js";

/**
 * Each dialect adds its codec class here, so that `.opt()` and the like keep the dialect's own methods.
 *
 * @example
 * declare module "@exactsql/core/driver" {
 *   interface DialectCodecs<T> { sqlite: SqliteCodec<T> }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface lint/correctness/noUnusedVariables: dialects fill it in
export interface DialectCodecs<T> {}

/** The codec class of dialect `D`, for values of type `T`. */
export type CodecOf<T, D extends string> = D extends keyof DialectCodecs<T>
  ? DialectCodecs<T>[D]
  : Codec<T, D>;

/** A codec of any value type. */
export interface AnyCodec<D extends string = string> extends Typed<unknown, D> {
  readonly "~kind": "codec";
}

/** The mark that `.brand()` adds to a type. It does not exist at run time. */
export interface Brand<Name extends string> {
  readonly "~brand": { readonly [Key in Name]: true };
}

/** How one database type is read and written as a TypeScript value. Codecs are immutable. */
export class Codec<T, D extends string = string> implements AnyCodec<D> {
  declare readonly "~kind": "codec";
  declare readonly "~value": T;
  "~dialect"?(dialect: D): void;
  /** @internal */
  readonly definition: CodecDefinition;

  /** A dialect's subclass keeps this constructor. */
  constructor(definition: CodecDefinition) {
    this.definition = definition;
    this.toJson = this.toJson.bind(this);
    this.fromJson = this.fromJson.bind(this);
  }

  /** @internal */
  get [SHAPE](): Shape {
    return singleShape(this.definition);
  }

  /**
   * A typed parameter for a `sql` template.
   *
   * @example
   * sql`select * from posts where tags && ${pg.text.array().param(["a", "b"])}`
   */
  param(value: T): Fragment<D> {
    return new Fragment(parameterNode(this.definition, value));
  }

  /** The value as JSON that is safe in a browser: wide integers and decimals as strings, ISO dates, base64. */
  toJson<Value extends T = T>(value: T): JsonOf<Value> {
    return toJson(this[SHAPE], value) as JsonOf<Value>;
  }

  /** The exact value of what `toJson` gives. Anything else is a `DecodeError` with the path. */
  fromJson(json: unknown): T {
    return fromJson(this[SHAPE], json) as T;
  }

  /** `fromJson` as a Standard Schema, for a request's validator. */
  get schema(): SchemaOf<T> {
    return schemaOf(this[SHAPE]);
  }

  /** The values of an enum or a `choice`, in the order of their declaration. Other codecs have none. */
  get labels(): LabelsOf<T> {
    return labelsOf(this.definition) as LabelsOf<T>;
  }

  /** @internal */
  set labels(value: LabelsOf<T>) {
    // A program may add labels to a codec by itself, with Object.assign.
    Object.defineProperty(this, "labels", { value, enumerable: true, writable: true, configurable: true });
  }

  /** Allows NULL, as `null`. */
  opt(): CodecOf<T | null, D> {
    return derive(this, optional(this.definition));
  }

  /**
   * As a template's parameter, its key may be left out or `undefined`. Branch on it with `ifPresent` or `ifDefined`.
   * Placed in the SQL as it is, it is NULL when it was left out. In an insert, `undefined` takes the column's default.
   *
   * @example
   * template({ status: Status.optional() }, (p) => …)
   */
  optional(): CodecOf<T | undefined, D> {
    return derive(this, { ...this.definition, optional: true });
  }

  /**
   * Maps values to and from a type of your own, wherever the codec is used.
   *
   * @example
   * const url = pg.text.transform((text) => new URL(text), (value) => value.href);
   */
  transform<U>(decode: (value: T) => U, encode: (value: U) => T): CodecOf<U, D> {
    if (typeof decode !== "function" || typeof encode !== "function") {
      throw new UsageError("transform() takes two functions: one for reading and one for writing.");
    }
    return derive(this, transformed(this.definition, decode, watchingAbsence(decode, encode)));
  }

  /** Makes the type nominal, so that a plain value no longer passes for it. Nothing changes at run time. */
  brand<Name extends string>(): CodecOf<(T & Brand<Name>) | Extract<T, null>, D> {
    return derive(this, this.definition);
  }

  /**
   * Checks every value that is read or written against a synchronous Standard Schema (Zod, Valibot, ArkType).
   * The schema's output is what is read and what is written.
   */
  validate<U extends T>(schema: StandardSchemaV1<unknown, U>): CodecOf<U, D> {
    const check = validator(schema);
    const { decodesToNull } = this.definition;
    return derive(this, { ...transformed(this.definition, check, check), decodesToNull });
  }

  /** The column's name within a row, where it is not the row's key. */
  column(name: string): CodecOf<T, D> {
    return derive(this, { ...this.definition, column: checkIdentifier(name), columnKey: undefined });
  }

  /** Tells the checker that this column holds no NULL, whatever the database says. A NULL still fails when read. */
  nullableOk(): CodecOf<T, D> {
    return derive(this, { ...this.definition, nullableOk: true });
  }

  /** Tells the checker to pass over this column or parameter. Results are still checked when they are read. */
  unchecked(): CodecOf<T, D> {
    return derive(this, { ...this.definition, unchecked: true });
  }
}
shareClass("Codec", Codec);

/** A codec of the same class with another definition. */
export function derive<T, D extends string>(codec: AnyCodec<D>, definition: CodecDefinition): CodecOf<T, D> {
  return new (codec.constructor as new (definition: CodecDefinition) => CodecOf<T, D>)(definition);
}

/** A codec's definition. With `dialect`, a codec of any other dialect is refused. */
export function definitionOf<Type extends SqlType = SqlType>(
  codec: AnyCodec,
  dialect?: string,
): CodecDefinition<Type> {
  if (!(codec instanceof Codec)) throw new UsageError(`Expected a codec, got ${sortOf(codec)}.`);
  if (dialect !== undefined) checkDialect(codec.definition.type, dialect);
  return codec.definition as CodecDefinition<Type>;
}

export function checkDialect(type: SqlType, dialect: string): void {
  if (type.dialect === dialect) return;
  throw new UsageError(
    `The ${type.dialect} codec for ${type.name} cannot be used with ${dialect}. Take it from the ${dialect} catalogue.`,
  );
}

export function validator<T>(schema: StandardSchemaV1<unknown, T>): (value: unknown) => T {
  const standard = schema?.["~standard"];
  if (!standard) throw new UsageError(`Expected a Standard Schema, got ${sortOf(schema)}.`);
  return (value) => {
    const result = standard.validate(value);
    if (isPromise(result)) {
      result.catch(() => {});
      throw new ValueError("the schema is asynchronous, and a codec needs a synchronous one");
    }
    if (!result.issues) return result.value;
    const [issue] = result.issues;
    const failure = new ValueError(`the schema refused it: ${issue?.message}`, { cause: result.issues });
    for (const step of issue?.path ?? []) {
      const key = typeof step === "object" ? step.key : step;
      failure.path.push(typeof key === "number" ? key : String(key));
    }
    throw failure;
  };
}
