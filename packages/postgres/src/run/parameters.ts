import { DatabaseError, UsageError } from "@exactsql/core";
import { own } from "../types/codec.js";
import { EXTENSION_TYPES, writeMismatch } from "../types/fit.js";
import type { PgType } from "../types/type.js";
import { meaningOf } from "./guards.js";
import { lacksLayouts, loadLayouts } from "./layouts.js";
import type { Session } from "./session.js";
import { readMoneyFormat } from "./settings.js";
import type { Job } from "./sql-text.js";
import { findType } from "./type-lookup.js";

/** Whether only the catalogue knows the type's OID. */
export function isNamedType({ oid, cast }: PgType): boolean {
  return oid === 0 && cast !== undefined;
}

function isUnverified({ catalog, scope }: Session, type: PgType): boolean {
  return isNamedType(type) && !catalog.under(scope).parameters.has(type);
}

/** Reading it takes a snapshot, so it waits for a statement that would take one itself. */
function lacksMoneyFormat({ moneyIsStale }: Session, { statement, traits }: Job): boolean {
  return moneyIsStale && traits.keyword !== "show" && (!!statement.sink || statement.parameters.length > 0);
}

/** Whether a statement can be sent without first asking the server anything. */
export function isReady(session: Session, job: Job): boolean {
  if (session.unsettled || lacksMoneyFormat(session, job)) return false;
  for (const { type } of job.statement.parameters) if (isUnverified(session, own(type))) return false;
  const { sink } = job.statement;
  return !sink || !lacksLayouts(session, sink.declared);
}

/**
 * Holds each named parameter type against the catalogue. The server takes a composite's fields by position,
 * so a codec with two of them swapped would store them swapped.
 */
export async function getReady(session: Session, job: Job): Promise<void> {
  if (session.unsettled) await session.settle();
  if (lacksMoneyFormat(session, job)) await readMoneyFormat(session);
  for (const type of job.statement.parameters.map((parameter) => own(parameter.type))) {
    if (!isUnverified(session, type)) continue;
    const { scope } = session;
    const actual = await findType(session, type.cast as string);
    if (!actual) {
      throw new DatabaseError(`The type ${type.name} does not exist. ${missingTypeFix(session, type)}`, {
        kind: "undefined_object",
        sqlState: "42704",
      });
    }
    const fix = writeMismatch(type, actual);
    if (fix) throw new UsageError(`The codec for ${type.name} does not match the database's type. ${fix}`);
    const assumptions = meaningOf(type.cast as string, actual);
    session.catalog.under(scope).parameters.set(type, { oid: actual.oid, assumptions });
  }
  const { sink } = job.statement;
  if (sink && lacksLayouts(session, sink.declared)) await loadLayouts(session, sink.declared);
}

/** Call just after `findType`, which reads the search path. */
export function missingTypeFix({ searchPath }: Session, type: PgType): string {
  const name = type.name.replaceAll("[]", "");
  const extension = /^(?:half|sparse)vec$/.test(name) ? "vector" : name;
  const create = EXTENSION_TYPES.includes(name)
    ? `Run CREATE EXTENSION ${extension}`
    : "Create it, qualify its name";
  return `${create}, or add its schema to the search path, which is: ${searchPath}`;
}
