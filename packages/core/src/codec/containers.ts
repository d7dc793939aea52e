import type { SqlType } from "../dialect/dialect.js";
import { callsOut, rowBuilder } from "../row/builder.js";
import { rowForm } from "../row/json.js";
import type { Readable } from "../row/row.js";
import { encodeRow, mapFields, type Shape, shapeOf } from "../row/shape.js";
import { jsonForms } from "../values/json-form.js";
import { expected, within } from "../values/kind.js";
import { checkDialect } from "./codec.js";
import { type CodecDefinition, decodeValue, present } from "./definition.js";
import { jsonFormOf, withJsonForm } from "./json-form.js";
import { asOwn } from "./own-code.js";

/** The definition of an array codec. `type` holds the elements' base values; see `arraysOf`. */
export function defineArray<Type extends SqlType>(
  element: CodecDefinition,
  type: Type,
): CodecDefinition<Type> {
  function decode(base: unknown): unknown[] {
    if (!element.decode && !(base as unknown[]).includes(null)) return base as unknown[];
    // Two fields of a row may read one column, so its array must stay as it is.
    const items = (base as unknown[]).slice();
    let index = 0;
    try {
      for (; index < items.length; index++) items[index] = decodeValue(element, items[index]);
    } catch (error) {
      throw within(error, index);
    }
    return items;
  }
  function encode(value: unknown): unknown {
    if (!Array.isArray(value)) throw expected("an array", present(value));
    const items = new Array<unknown>(value.length);
    let index = 0;
    try {
      for (; index < items.length; index++) items[index] = element.encode(value[index]);
    } catch (error) {
      throw within(error, index);
    }
    return type.check(items);
  }
  const items = jsonForms.array(jsonFormOf(element));
  function from(json: unknown): unknown[] {
    const values = items.from(json);
    encode(values); // Its type may refuse the whole, such as for its length.
    return values;
  }
  return withJsonForm(
    {
      type,
      nullable: false,
      decode: element.nullable && !element.decode ? undefined : asOwn(decode, element.decode),
      encode,
      holds: { kind: "array", inner: element },
    },
    { to: items.to, from },
  );
}

/** A field of a composite. A tuple's fields have no names. */
export interface RecordField<Type extends SqlType = SqlType> {
  readonly name: string | undefined;
  /** The name that is read where JSON has no `name`. */
  readonly otherName?: string | undefined;
  readonly type: Type;
}

/** The definition of a composite codec. Its type holds the fields' base values in order; see `recordsOf`. */
export function defineRecord<Type extends SqlType>(
  row: Readable,
  dialect: string,
  typeOf: (fields: readonly RecordField<Type>[]) => Type,
): CodecDefinition<Type> {
  return recordDefinition(shapeOf(row), dialect, typeOf);
}

export function recordDefinition<Type extends SqlType>(
  shape: Shape,
  dialect: string,
  typeOf: (fields: readonly RecordField<Type>[]) => Type,
): CodecDefinition<Type> {
  const type = typeOf(
    shape.fields.map(({ column, otherColumn, definition }) => {
      checkDialect(definition.type, dialect);
      return { name: column, otherName: otherColumn, type: definition.type as Type };
    }),
  );
  const build = rowBuilder(
    shape,
    shape.fields.map((_field, index) => index),
    (error, field) => within(error, field.key),
  );
  // Only a table's column has a default to take.
  const whole = mapFields(shape, (field) => ({ ...field, defaulted: false }));
  const decode = (base: unknown): unknown => build(base as unknown[]);
  return withJsonForm(
    {
      type,
      nullable: false,
      holds: { kind: "record", shape },
      decode: callsOut(shape) ? decode : asOwn(decode),
      encode: (value) => type.check(encodeRow(whole, value)),
    },
    rowForm(shape),
  );
}
