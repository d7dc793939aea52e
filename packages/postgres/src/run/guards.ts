// What we know of a named type, a composite's fields or a setting can change with no word from the server: by another
// process, or inside a function. So a request that relies on such knowledge carries a guard, a small statement that
// fails unless it still holds. A guard before the user's statements stops them, and one after them rolls them back.
import type { SqlType, Statement } from "@exactsql/core/driver";
import { own } from "../types/codec.js";
import { textType } from "../types/text.js";
import { innerTypes, type PgType } from "../types/type.js";
import type { Session } from "./session.js";
import { type CatalogType, layoutSql } from "./type-lookup.js";

/** Something that must be true on the server. */
export interface Assumption {
  /** The same for two that say the same. */
  readonly key: string;
  readonly values: readonly string[];
  /** A label means the same in any enum that takes it, so no last guard has to confirm which one it was. */
  readonly isEnum?: boolean;
  /** Whether it is about the fields of a composite. */
  readonly isLayout?: boolean;
  /** The condition, from a placeholder for each value. */
  sql(...places: string[]): string;
}

/** What the text of a type's values depends on, as bits. */
export const Needs = { floatDigits: 1, money: 2, arrayNulls: 4, fields: 8, json: 16 } as const;

const HOLDS_FLOATS = ["float4", "float8", "point", "line", "lseg", "box", "path", "polygon", "circle"];
const TEXT = textType("text");
const needs = new WeakMap<object, number>();
const layouts = new WeakMap<CatalogType, readonly Assumption[]>();

export function needsOf(type: PgType): number {
  let found = needs.get(type);
  if (found === undefined) {
    found = innerTypes(type).reduce((all, inner) => all | needsOf(inner), ownNeeds(type));
    needs.set(type, found);
  }
  return found;
}

export function needsOfAll(types: readonly SqlType[]): number {
  let found = needs.get(types);
  if (found === undefined) {
    found = types.reduce((all, type) => all | needsOf(own(type)), 0);
    needs.set(types, found);
  }
  return found;
}

function ownNeeds({ shape }: PgType): number {
  if (shape.kind === "array") return Needs.arrayNulls;
  if ("fields" in shape) return Needs.fields;
  if (shape.kind !== "base") return 0;
  const { name } = shape.id;
  // The server may have just made it from floats or money.
  if (name === "json" || name === "jsonb") return Needs.json;
  return name === "money" ? Needs.money : HOLDS_FLOATS.includes(name) ? Needs.floatDigits : 0;
}

const FLOAT_DIGITS: Assumption = {
  key: "extra_float_digits",
  values: [],
  sql: () => "current_setting('extra_float_digits')::int4 > 0",
};

const ARRAY_NULLS: Assumption = {
  key: "array_nulls",
  values: [],
  sql: () => "current_setting('array_nulls')::bool",
};

/** The settings that values with these needs rely on. */
export function settingsFor(wanted: number, { moneyLocale }: Session): Assumption[] {
  const assumptions: Assumption[] = [];
  if (wanted & (Needs.floatDigits | Needs.json)) assumptions.push(FLOAT_DIGITS);
  if (wanted & Needs.arrayNulls) assumptions.push(ARRAY_NULLS);
  if (wanted & (Needs.money | Needs.json)) {
    const sql = (locale: string): string => `current_setting('lc_monetary') = ${locale}`;
    assumptions.push({ key: "lc_monetary", values: [moneyLocale], sql });
  }
  return assumptions;
}

/** That each composite in a type has the fields that it had. All else about an OID is fixed, or changes no value. */
export function layoutsOf(type: CatalogType): readonly Assumption[] {
  let found = layouts.get(type);
  if (!found) {
    const parts = [...type.fields.map((field) => field.type), ...(type.inner ? [type.inner] : [])];
    const inner = parts.flatMap(layoutsOf);
    if (type.layout) {
      const values = [String(type.layout.relation), type.layout.fields];
      const sql = (relation: string, fields: string): string =>
        `${layoutSql(`${relation}::oid`)} = ${fields}`;
      inner.push({ key: values.join(" "), values, isLayout: true, sql });
    }
    found = inner;
    layouts.set(type, found);
  }
  return found;
}

/** That a name, under whatever role and search path there are by then, stands for this very type. */
export function meaningOf(spelled: string, type: CatalogType): Assumption[] {
  const values = [spelled, String(type.oid)];
  const sql = (name: string, oid: string): string => `to_regtype(${name})::oid = ${oid}::oid`;
  const isEnum = (type.kind === "array" ? type.inner : type)?.kind === "enum";
  return [{ key: values.join(" "), values, isEnum, sql }, ...layoutsOf(type)];
}

function conditionOf(assumptions: readonly Assumption[]): { text: string; values: string[] } {
  const values: string[] = [];
  const distinct = new Map(assumptions.map((assumption) => [assumption.key, assumption]));
  const parts = Array.from(distinct.values(), (assumption) =>
    assumption.sql(...assumption.values.map((value) => `$${values.push(value)}`)),
  );
  return { text: parts.join(" and "), values };
}

/** The SQLSTATE with which a guard fails. */
export const GUARD_FAILED = "42704";

/** SQL has no RAISE, so the guard asks for a setting that does not exist. Its name explains the server's log. */
export function guardOf(assumptions: readonly Assumption[], unprepared: boolean): Statement {
  const { text, values } = conditionOf(assumptions);
  return {
    text: `select case when ${text} then null else current_setting('exactsql.a_type_or_setting_has_changed') end`,
    parameters: values.map((value) => ({ type: TEXT, value })),
    expects: "nothing",
    sink: undefined,
    insert: undefined,
    unprepared,
  };
}

/** Asks by a round trip, for a request that no guard can travel with. */
export async function stillHold(session: Session, assumptions: readonly Assumption[]): Promise<boolean> {
  if (assumptions.length === 0) return true;
  const { text, values } = conditionOf(assumptions);
  const [[answer] = []] = await session.query(`select ${text.replace(/\$\d+/g, "$&::text")}`, values);
  return answer === "t";
}
