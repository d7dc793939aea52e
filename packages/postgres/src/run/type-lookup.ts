import { BUILTIN_OIDS, type BuiltinName, RANGE_ELEMENTS } from "../types/oids.js";
import type { TypeName } from "../types/type.js";
import type { Session } from "./session.js";

/** A type as the database has it. */
export interface CatalogType {
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  /** As SQL spells it, qualified if the search path does not find it. */
  readonly display: string;
  readonly kind: "base" | "array" | "enum" | "composite" | "domain" | "range" | "multirange";
  /** An array's element, a domain's base type, or the type of a range's or multirange's bounds. */
  inner: CatalogType | undefined;
  /** `dimensions` is what the DDL of an array field said, which the server does not enforce. */
  fields: readonly { readonly name: string; readonly type: CatalogType; readonly dimensions: number }[];
  readonly labels: readonly string[];
  /** Of a composite: where its fields are listed, and what `layoutSql` gave for them. */
  readonly layout?: { readonly relation: number; readonly fields: string } | null;
}

interface TypeRow extends Omit<CatalogType, "inner" | "fields"> {
  readonly inner: number | null;
  readonly fields: readonly { readonly name: string; readonly oid: number; readonly dimensions: number }[];
}

const INNER = `case when t.typtype = 'd' then t.typbasetype
    when t.typtype in ('r', 'm') then (select rngsubtype from pg_range where t.oid in (rngtypid, rngmultitypid))
    when t.typinput = 'array_in'::regproc then t.typelem end`;

/**
 * Not `attname`, which in a REPEATABLE READ transaction may be older than the name that the server goes by. The first
 * call is there for its brief lock, since a backend in a transaction hears of DDL only when it takes a new one.
 */
const FIELD_NAME = `case when pg_relation_is_updatable(attrelid, false) is not null
  then (pg_identify_object_as_address('pg_class'::regclass, attrelid, attnum)).object_names[3] end`;

/** SQL for the names and types of a composite's fields, in order, as one string. */
export function layoutSql(relation: string): string {
  return `array(select ${FIELD_NAME} || ' ' || atttypid from pg_attribute
    where attrelid = ${relation} and attnum > 0 and not attisdropped order by attnum)::text`;
}

/** Not `to_regtype`, which needs a privilege on the schema that reading a value of the type does not. */
const BY_NAME = `select unnest(array[t.oid, typarray]) from pg_type t join pg_namespace n on n.oid = typnamespace
  where typname = $1 and case when $2 = '' then pg_type_is_visible(t.oid) else nspname = $2 end`;

const typesSql = (roots: string): string => `
  with recursive wanted(oid) as (
    ${roots}
    union
    select part from wanted join pg_type t using (oid), unnest(
      array(select atttypid from pg_attribute where attrelid = t.typrelid and attnum > 0 and not attisdropped) || ${INNER}
    ) part where part is not null
  )
  select t.oid::int8, n.nspname as schema, t.typname as name, format_type(t.oid, null) as display,
    case t.typtype when 'e' then 'enum' when 'c' then 'composite' when 'd' then 'domain' when 'r' then 'range'
      when 'm' then 'multirange' else case when t.typinput = 'array_in'::regproc then 'array' else 'base' end end as kind,
    (${INNER})::int8 as inner,
    array(select json_build_object('name', ${FIELD_NAME}, 'oid', atttypid::int8, 'dimensions', attndims) from pg_attribute
      where attrelid = t.typrelid and attnum > 0 and not attisdropped order by attnum) as fields,
    case when t.typtype = 'c' then json_build_object('relation', t.typrelid::int8, 'fields', ${layoutSql("t.typrelid")}) end as layout,
    array(select enumlabel from pg_enum where enumtypid = t.oid order by enumsortorder) as labels
  from pg_type t join pg_namespace n on n.oid = t.typnamespace where t.oid = any(array(select oid from wanted))`;

/** The built-in types need no lookup, so most statements never cause one. */
const BUILTINS = new Map<number, CatalogType>();
for (const [name, [oid, arrayOid]] of Object.entries(BUILTIN_OIDS)) {
  const common = { schema: "pg_catalog", fields: [], labels: [] };
  const kind = name.endsWith("multirange") ? "multirange" : name.endsWith("range") ? "range" : "base";
  const element = RANGE_ELEMENTS[name.replace("multi", "") as BuiltinName];
  const type: CatalogType = {
    ...common,
    oid,
    name,
    display: name,
    kind,
    inner: element && BUILTINS.get(BUILTIN_OIDS[element][0]),
  };
  BUILTINS.set(oid, type);
  if (arrayOid)
    BUILTINS.set(arrayOid, {
      ...common,
      oid: arrayOid,
      name: `_${name}`,
      display: `${name}[]`,
      kind: "array",
      inner: type,
    });
}

export function builtinType(oid: number): CatalogType | undefined {
  return BUILTINS.get(oid);
}

/** Looks up types, and all that they are made of. The answer leaves out an OID that is no type. */
export async function loadTypes(
  session: Session,
  oids: readonly number[],
): Promise<Map<number, CatalogType>> {
  const unknown = [...new Set(oids)].filter((oid) => !BUILTINS.has(oid));
  if (unknown.length === 0) return new Map(BUILTINS);
  return linked(await session.objects(typesSql("select unnest($1::oid[])"), [`{${unknown}}`]));
}

/** Looks up a type by its name, with its array type and all that it is made of. */
export async function loadNamed(
  session: Session,
  { name, schema = "" }: TypeName,
): Promise<Map<number, CatalogType>> {
  return linked(await session.objects(typesSql(BY_NAME), [name, schema]));
}

function linked(all: readonly TypeRow[]): Map<number, CatalogType> {
  const types = new Map(BUILTINS);
  const rows = all.filter(({ oid }) => !BUILTINS.has(oid));
  for (const row of rows) types.set(row.oid, { ...row, inner: undefined, fields: [] });
  for (const { oid, inner, fields } of rows) {
    const type = types.get(oid) as CatalogType;
    type.inner = types.get(inner ?? 0);
    type.fields = fields.map((field) => ({ ...field, type: types.get(field.oid) as CatalogType }));
  }
  return types;
}

/** The type that the session's search path gives this SQL name, if any. */
export async function findType(session: Session, spelled: string): Promise<CatalogType | undefined> {
  const text = "select to_regtype($1)::oid, current_setting('search_path')";
  const [[oid, searchPath] = []] = await session.query(text, [spelled]);
  session.noteSearchPath(searchPath ?? "");
  return oid ? (await loadTypes(session, [Number(oid)])).get(Number(oid)) : undefined;
}
