import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { SqlType } from "../dialect/dialect.js";
import type { Readable } from "../row/row.js";
import { mapParts, objectShape, type Shape, shapeOf } from "../row/shape.js";
import type { Infer } from "../types.js";
import { arraysOf, nestedToJson, recordsOf } from "../values/containers.js";
import { parseExactly } from "../values/json-exact.js";
import { type JsonForm, jsonForms } from "../values/json-form.js";
import { jsonReader } from "../values/json-reader.js";
import { copyOf } from "../values/json-scanner.js";
import { ValueError, type ValueKind } from "../values/kind.js";
import { stringify } from "../values/stringify.js";
import { strings } from "../values/text.js";
import { type AnyCodec, type CodecOf, checkDialect, definitionOf, derive, validator } from "./codec.js";
import { defineArray, recordDefinition } from "./containers.js";
import { type CodecDefinition, decodeValue, optional, transformed } from "./definition.js";
import { jsonFormOf, withJsonForm } from "./json-form.js";
import { asOwn } from "./own-code.js";

/** What `JSON.parse` can give. */
export type JsonValue =
  null | boolean | number | string | JsonValue[] | { [key: string]: JsonValue } | Interfaced;

/** An object that is typed by an interface. The tag keeps out maps, sets, bytes and promises. */
type Interfaced = {
  // biome-ignore lint/suspicious/noExplicitAny: TypeScript lets an interface pass for no other index signature
  [key: string]: any;
  readonly [Symbol.toStringTag]?: never;
};

export interface JsonVariants<D extends string> {
  /** The parsed JSON, where JSON null is `null`. A number that a float would change fails: use `.of()` for those. */
  parsed(): CodecOf<JsonValue, D>;
  /** The parsed JSON, checked against a Standard Schema when it is read and written. */
  parsed<T>(schema: StandardSchemaV1<unknown, T>): CodecOf<T, D>;
  /** A row (or one codec's value) as the database's own JSON functions write it, with every type exact. */
  of<Source extends Readable<D>>(row: Source): CodecOf<Infer<Source>, D>;
  /** A JSON array of rows, as the database's JSON aggregation writes it. */
  listOf<Source extends Readable<D>>(row: Source): CodecOf<Infer<Source>[], D>;
}

/** JSON as its text, which must be valid. Inside other JSON it stands as itself, not as a string. */
export const jsonTexts: ValueKind<string> = {
  check: strings((text) => {
    try {
      JSON.parse(text);
    } catch {
      throw new ValueError(
        "the string is not valid JSON. To write a JavaScript value, use .parsed() on the codec.",
      );
    }
    return text;
  }).check,
  fromJson: (json) => copyOf(json.source),
  toJson: String,
  jsonForm: jsonForms.same(),
};

/**
 * Adds `.parsed()`, `.of()` and `.listOf()` to a codec of JSON text. Set `absentIsNull` if the database
 * leaves NULL columns out of the objects that it writes.
 */
export function withJson<D extends string, Text>(
  codec: Text & AnyCodec<D> & { readonly "~value": string },
  options: { readonly absentIsNull?: boolean } = {},
): Text & JsonVariants<D> {
  const text = definitionOf(codec);
  const { dialect } = text.type;

  /** In JSON, a nested row is an object of its own, and not a run of its parent's values. */
  function folded(shape: Shape): Shape {
    if (shape.kind !== "nested") return mapParts(shape, folded);
    return objectShape(
      shape.members.map((member) =>
        "shape" in member
          ? { key: member.key, column: member.column, definition: inner(member.shape) }
          : member,
      ),
    );
  }

  function inner(shape: Shape): CodecDefinition {
    if (shape.kind === "single") {
      checkDialect(shape.fields[0].definition.type, dialect);
      return shape.fields[0].definition;
    }
    const record = recordDefinition<SqlType>(folded(shape), dialect, (fields) => ({
      dialect,
      name: "row",
      ...recordsOf(fields, options),
    }));
    return shape.kind === "optional" ? optional(record) : record;
  }

  function holding<T>(content: CodecDefinition): CodecOf<T, D> {
    const { type } = content;
    const read = jsonReader(type);
    const decode = asOwn((source: string): unknown => decodeValue(content, read(source)), content.decode);
    const encode = (value: unknown): string => nestedToJson(type, content.encode(value));
    return derive(
      codec,
      withJsonForm(
        {
          ...transformed(text, decode, encode),
          decodesToNull: content.nullable,
          holds: { kind: "json", inner: content },
        },
        jsonFormOf(content),
      ),
    );
  }

  const variants: JsonVariants<D> = {
    parsed<T>(schema?: StandardSchemaV1<unknown, T>): CodecOf<T, D> {
      const check = schema ? validator(schema) : (value: unknown): unknown => value;
      const decode = schema ? (source: string): unknown => check(parseExactly(source)) : asOwn(parseExactly);
      const encode = (value: unknown): string => stringify(check(value));
      const form: JsonForm = {
        to: (value) => JSON.parse(encode(value)),
        from(json) {
          if (json === undefined) throw new ValueError("the value is missing");
          return decode(stringify(json));
        },
      };
      return derive(codec, withJsonForm({ ...transformed(text, decode, encode), decodesToNull: true }, form));
    },
    of: (row) => holding(inner(shapeOf(row))),
    listOf(row) {
      const element = inner(shapeOf(row));
      return holding(defineArray(element, { dialect, name: "list", ...arraysOf(element.type) }));
    },
  };
  return Object.assign(codec, variants);
}
