// The server sends a composite's fields by position. A lookup after the result could find them in an order that they
// got later, so those that a row's codecs name are looked up first, for the request's guard to confirm.
import type { SqlType } from "@exactsql/core/driver";
import { own } from "../types/codec.js";
import { isNamed } from "../types/fit.js";
import { innerTypes, type PgType, type TypeName } from "../types/type.js";
import type { Column } from "./columns.js";
import { type Assumption, layoutsOf, Needs, needsOfAll } from "./guards.js";
import type { Session } from "./session.js";
import { loadNamed } from "./type-lookup.js";

/** The outermost composites in these types, with their names. */
export function compositesIn(types: readonly SqlType[]): (readonly [PgType, TypeName])[] {
  return types
    .map(own)
    .flatMap((type) =>
      type.shape.kind === "composite" ? [[type, type.shape.id] as const] : compositesIn(innerTypes(type)),
    );
}

export function lacksLayouts({ catalog, scope }: Session, declared: readonly SqlType[]): boolean {
  return (needsOfAll(declared) & Needs.fields) !== 0 && !catalog.under(scope).results.has(declared);
}

export async function loadLayouts(session: Session, declared: readonly SqlType[]): Promise<void> {
  const { results } = session.catalog.under(session.scope);
  const all: Assumption[] = [];
  for (const [type, name] of compositesIn(declared)) {
    let layouts = results.get(type);
    if (!layouts) {
      const types = await loadNamed(session, name);
      session.catalog.remember(types);
      layouts = [...types.values()].filter((found) => isNamed(found, name)).flatMap(layoutsOf);
      results.set(type, layouts);
    }
    all.push(...layouts);
  }
  results.set(declared, all);
}

export function forgetLayouts({ catalog }: Session, scope: string, declared: readonly SqlType[]): void {
  const { results } = catalog.under(scope);
  results.delete(declared);
  for (const [type] of compositesIn(declared)) results.delete(type);
}

/** A column as it was looked up after its result, which no codec fits if the guard had confirmed other fields. */
export function unlessAltered(column: Column, guarded: readonly Assumption[]): Column {
  const isAltered = column.layouts.some(({ key, values: [relation] }) =>
    guarded.some((before) => before.values[0] === relation && before.key !== key),
  );
  return isAltered ? { ...column, mismatch: () => "The type was altered while the statement ran." } : column;
}
