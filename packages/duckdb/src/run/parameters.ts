import type { DuckDBType } from "@duckdb/node-api";
import type { PreparedStatement } from "@duckdb/node-bindings";
import { DatabaseError } from "@exactsql/core";
import { type Statement, tokensOf, warn } from "@exactsql/core/driver";
import { literal } from "../dialect.js";
import { native } from "../internals.js";
import { mayCastLossily, refuseLossyCast } from "../types/fit.js";
import { boundValue, castName, type DuckType, wrapped } from "../types/type.js";
import { typeFrom } from "./results.js";
import type { Session } from "./session.js";
import { syntax } from "./syntax.js";

/** The SQL with each parameter that `chosen` picks cast to the type that it is sent as. */
export function withCasts(
  text: string,
  types: readonly DuckType[],
  chosen: (type: DuckType, index: number) => boolean,
): string {
  let result = "";
  let copied = 0;
  for (const token of tokensOf(text, syntax)) {
    const index = token.kind === "parameter" ? Number(token.text.slice(1)) - 1 : -1;
    const type = types[index];
    if (!type || !chosen(type, index)) continue;
    result += `${text.slice(copied, token.end)}::${castName(type.sentAs([]))}`;
    copied = token.end;
  }
  return result + text.slice(copied);
}

/** The type that a parameter's place in the SQL calls for, if DuckDB can work it out. */
export function parameterType(prepared: PreparedStatement, position: number): DuckDBType | undefined {
  const known = native.param_type(prepared, position) !== native.Type.INVALID;
  return known ? typeFrom(native.param_logical_type(prepared, position)) : undefined;
}

/**
 * The places of the parameters that `wanted` picks, where these are hidden by our own SQL around them, or by another
 * parameter whose type DuckDB cannot work out.
 */
export async function hiddenPlaces(
  session: Session,
  text: string,
  types: readonly DuckType[],
  wanted: (type: DuckType) => boolean,
): Promise<(DuckDBType | undefined)[]> {
  let plain = withCasts(text, types, (type) => !wanted(type) && type !== literal);
  types.forEach((type, index) => {
    const placeholder = `$${index + 1}`;
    if (type.wrap && wanted(type)) plain = plain.split(wrapped(type, placeholder)).join(placeholder);
  });
  if (plain === text) return [];
  return session
    .prepare(plain, (prepared) =>
      types.map((type, index) => (wanted(type) ? parameterType(prepared, index + 1) : undefined)),
    )
    .catch(() => []);
}

export async function bindAll(
  session: Session,
  prepared: PreparedStatement,
  { text, parameters }: Statement,
): Promise<void> {
  const count = native.nparams(prepared);
  if (
    count === parameters.length &&
    text.includes("?") &&
    [...tokensOf(text, syntax)].some(({ word }) => word === "?")
  )
    warn(
      "The SQL has a ? of its own, which DuckDB gives the value of one of its parameters. Put the value itself there.",
    );
  if (count !== parameters.length) {
    const hint = "Write no $1 or ? of your own.";
    throw new DatabaseError(`The SQL has ${count} places for its ${parameters.length} parameters. ${hint}`, {
      kind: "syntax_error",
    });
  }
  const types = parameters.map(({ type }) => type as DuckType);
  let hidden: (DuckDBType | undefined)[] | undefined;
  for (const [index, declared] of types.entries()) {
    const value = parameters[index]?.value;
    const type = declared.bindAs?.(value, () => parameterType(prepared, index + 1)) ?? declared;
    if (mayCastLossily(type)) {
      let place = type.wrap ? undefined : parameterType(prepared, index + 1);
      if (!place) {
        hidden ??= await hiddenPlaces(session, text, types, mayCastLossily);
        session.throwIfInterrupted();
        place = hidden[index];
      }
      if (place) refuseLossyCast(type, place);
    }
    if (type === literal && value === null) native.bind_null(prepared, index + 1);
    else native.bind_value(prepared, index + 1, boundValue(type, value, type.sentAs([value])));
  }
}
