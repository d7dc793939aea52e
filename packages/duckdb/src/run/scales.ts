// A load sends a decimal without a size at its batch's largest scale, which a cast to text or to a float can show.

import { type DuckDBDecimalType, type DuckDBType, DuckDBTypeId as Id } from "@duckdb/node-api";
import { scaleOf, warn } from "@exactsql/core/driver";
import { counterparts } from "../types/fit.js";
import { varchar } from "../types/text.js";
import { type DuckType, type Items, typeName } from "../types/type.js";

/** The type to send a column's batch as. Text has no common scale, but only a whole column can be sent so. */
export function typeToLoad(
  name: string,
  type: DuckType,
  values: readonly unknown[],
  place: DuckDBType,
): DuckType {
  const takesText = [Id.DOUBLE, Id.FLOAT, Id.VARCHAR].includes(place.typeId) && place.alias !== "JSON";
  if (type.name === "DECIMAL" && takesText) return varchar;
  if (isUnsized(type) && dependsOnBatch(type, values, place)) {
    warn(
      `bulkInsert gives the decimals of "${name}" the largest scale in their batch, which can change what they become in ` +
        `${typeName(place)}. Give the scale with duckdb.decimalOf(), or use the codec of the column's own type.`,
    );
  }
  return type;
}

function isUnsized(type: DuckType): boolean {
  return type.name === "DECIMAL" || Boolean(type.children?.some(isUnsized));
}

function dependsOnBatch(type: DuckType, values: readonly unknown[], place: DuckDBType): boolean {
  const present = values.filter((value) => value !== null);
  if (type.children) {
    const [inner, { typeId }] = [counterparts(type, place), type.sentAs([])];
    return type.children.some(
      (child, index) =>
        isUnsized(child) &&
        dependsOnBatch(child, nested(typeId, present as Items[], index), inner[index] ?? place),
    );
  }
  const { width, scale } = type.sentAs(present) as DuckDBDecimalType;
  // A leading zero takes none of a float's digits, though JSON goes by the type's width.
  const isFraction = place.alias !== "JSON" && present.every((value) => /^-?0\b/.test(value as string));
  return (
    showsScale(place, isFraction ? scale : width) &&
    present.some((value) => scaleOf(value as string) !== scale)
  );
}

/** The values of a nested type's child. */
function nested(typeId: Id, values: readonly Items[], index: number): unknown[] {
  if (typeId === Id.STRUCT) return values.map((fields) => fields[index]);
  if (typeId === Id.UNION) return values.map(([member, value]) => (member === index ? value : null));
  return typeId === Id.MAP ? nested(Id.STRUCT, values.flat() as Items[], index) : values.flat();
}

/** A cast to a float gives the nearest one while the float can hold all of the digits. */
function showsScale(place: DuckDBType, width: number): boolean {
  if (place.typeId === Id.UNION) {
    const members = place.memberTypes;
    return (
      members.every(({ typeId }) => typeId !== Id.DECIMAL) &&
      members.some((member) => showsScale(member, width))
    );
  }
  if (place.typeId === Id.DOUBLE || place.alias === "JSON") return width > 15;
  if (place.typeId === Id.FLOAT) return width > 7;
  return place.typeId === Id.VARCHAR || place.typeId === Id.VARIANT;
}
