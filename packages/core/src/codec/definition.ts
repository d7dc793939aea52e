import type { SqlType } from "../dialect/dialect.js";
import type { Shape } from "../row/shape.js";
import { type JsonForm, jsonForms } from "../values/json-form.js";
import { ValueError } from "../values/kind.js";
import { jsonFormOf, type OwnJsonForm, withJsonForm } from "./json-form.js";
import { asOwn } from "./own-code.js";

/** The codecs inside a container, or the one that reads a JSON value. The checker follows them. */
export type Held =
  | { readonly kind: "array" | "json"; readonly inner: CodecDefinition }
  | { readonly kind: "record"; readonly shape: Shape };

/** Everything that a codec is: a database type, and the way between its base values and the user's values. */
export interface CodecDefinition<Type extends SqlType = SqlType> {
  readonly type: Type;
  /** A type that reads the same columns more quickly, and whose base values `decode` takes too. */
  readonly quickType?: SqlType | undefined;
  /** Whether NULL can be read. */
  readonly nullable: boolean;
  /** Absent where the base value is the value. It is given `null` only if `nullable`. */
  readonly decode: ((base: unknown) => unknown) | undefined;
  /** Validates a value, and gives its base value or `null`. */
  readonly encode: (value: unknown) => unknown;
  /** Set where `null` stands for a stored value, as it does for JSON null. */
  readonly decodesToNull?: boolean;
  /** Whether a template may be called without it. */
  readonly optional?: boolean;
  readonly holds?: Held;
  /** Set by `withJsonForm`. */
  readonly json?: OwnJsonForm;
  readonly column?: string;
  /** Set where `column` holds only under this key of a row. */
  readonly columnKey?: string;
  readonly nullableOk?: boolean;
  readonly unchecked?: boolean;
}

/** The definition of a codec whose values are its type's base values. */
export function defineCodec<Type extends SqlType>(type: Type): CodecDefinition<Type> {
  return { type, nullable: false, decode: undefined, encode: (value) => type.check(present(value)) };
}

/** Refuses `null` and `undefined` on their way to a codec without `.opt()`. */
export function present(value: unknown): NonNullable<unknown> {
  if (value === null) throw new ValueError("got null. To write NULL, add .opt() to the codec.");
  if (value === undefined)
    throw new ValueError("the value is missing or undefined. NULL is written as null.");
  return value;
}

/** From a base value or `null` to the user's value. */
export function decodeValue(definition: CodecDefinition, base: unknown): unknown {
  if (base === null && !definition.nullable)
    throw new ValueError("the value is NULL. Add .opt() to its codec.");
  return definition.decode ? definition.decode(base) : base;
}

export function optional(definition: CodecDefinition): CodecDefinition {
  const { decode, encode, decodesToNull } = definition;
  function decodeOptional(base: unknown): unknown {
    if (base === null) return null;
    const value = decode?.(base);
    if (value === null && decodesToNull) {
      throw new ValueError(
        "the value is JSON null, which .parsed().opt() cannot tell from SQL NULL. Read the JSON as text, " +
          "or wrap the parsed value with .transform() before .opt().",
      );
    }
    return value;
  }
  return withJsonForm(
    {
      ...definition,
      nullable: true,
      decode: decode && asOwn(decodeOptional, decode),
      encode: (value) => (value === null ? null : encode(value)),
    },
    jsonForms.nullable(jsonFormOf(definition)),
  );
}

export function transformed<From, To>(
  definition: CodecDefinition,
  decodeNext: (value: From) => To,
  encodeNext: (value: To) => From,
): CodecDefinition {
  // A definition has erased its value's type; the codec that wraps it keeps track.
  const { decode, encode } = definition as {
    decode?: (base: unknown) => From;
    encode: (value: From) => unknown;
  };
  const form = jsonFormOf(definition) as JsonForm<From>;
  return withJsonForm<SqlType, To>(
    {
      ...definition,
      decodesToNull: false,
      decode: asOwn((base) => decodeNext(decode ? decode(base) : (base as From)), decode, decodeNext),
      encode: (value) => encode(encodeNext(value as To)),
    },
    { to: (value) => form.to(encodeNext(value)), from: (json) => decodeNext(form.from(json)) },
  );
}
