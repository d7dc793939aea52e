import { UsageError } from "@exactsql/core";
import { type LoadTarget, quoteName, warn } from "@exactsql/core/driver";
import { own } from "../types/codec.js";
import { baseOf, writeMismatch } from "../types/fit.js";
import { BUILTIN_OIDS } from "../types/oids.js";
import { naming, type PgType, withoutDomains } from "../types/type.js";
import { arraySender, COPY_HEADER, type Sender, sendText } from "../wire/binary.js";
import { Backend, readRowCount } from "../wire/messages.js";
import { useMoneyFormat } from "../wire/money.js";
import type { MessageWriter } from "../wire/writer.js";
import { type Assumption, layoutsOf, Needs, needsOfAll, settingsFor, stillHold } from "./guards.js";
import type { Session } from "./session.js";
import { readMoneyFormat } from "./settings.js";
import { type CatalogType, loadTypes } from "./type-lookup.js";

/** Small enough that the server starts on one piece while the next is formatted. */
const PIECE_BYTES = 48 * 1024;

/**
 * How the batches of one load are written. Making it locks the table until the transaction ends, so only a statement
 * of this session can alter the table or change what its name means, and any statement outdates the plan. A composite
 * is not locked, so each batch asks about its fields.
 */
interface Plan {
  readonly statementCount: number;
  readonly layouts: readonly Assumption[];
  readonly text: string;
  readonly binary: boolean;
  writeRow(writer: MessageWriter, row: readonly unknown[]): void;
}

const plans = new WeakMap<LoadTarget, Plan>();
const CHARACTER_OIDS: readonly number[] = [
  BUILTIN_OIDS.text[0],
  BUILTIN_OIDS.varchar[0],
  BUILTIN_OIDS.bpchar[0],
];

/** The binary format has no casts, so it serves only a column of the codec's own type. */
function senderFor(type: PgType, column: CatalogType): Sender | undefined {
  const { oid, send, shape } = withoutDomains(type);
  const { oid: columnOid, kind, inner } = baseOf(column);
  if (shape.kind === "array") {
    const element = kind === "array" && inner && senderFor(shape.inner, inner);
    return element ? arraySender(shape.dimensions, inner.oid, element) : undefined;
  }
  // An enum's binary format is its label.
  if (
    (shape.kind === "enum" || CHARACTER_OIDS.includes(oid)) &&
    (kind === "enum" || CHARACTER_OIDS.includes(columnOid))
  )
    return sendText as Sender;
  return oid === columnOid ? send : undefined;
}

function binaryRows(senders: readonly Sender[]): Plan["writeRow"] {
  return (writer, row) => {
    writer.int16(senders.length);
    for (let column = 0; column < senders.length; column++) {
      const value = row[column];
      if (value === null) writer.value(null);
      else (senders[column] as Sender)(writer, value);
    }
  };
}

function textRows(types: readonly PgType[]): Plan["writeRow"] {
  return (writer, row) => {
    for (let column = 0; column < types.length; column++) {
      const value = row[column];
      writer.copyField(
        value === null ? null : (types[column] as PgType).format(value),
        column === types.length - 1,
      );
    }
  };
}

/** A time codec's precision is a cast, which COPY has no place for. A column's is in the low half of its modifier. */
function keepsMoreDigits(modifier: number, typeName: string): boolean {
  const declared = /^(?:time\w*|interval)\((\d)\)/.exec(typeName)?.[1];
  return declared !== undefined && Math.min(modifier & 0xffff, 6) > Number(declared);
}

function keepsPadding(column: CatalogType, type: PgType): boolean {
  const { oid, shape, name } = withoutDomains(type);
  const actual = baseOf(column);
  if (shape.kind === "array") return actual.inner !== undefined && keepsPadding(actual.inner, shape.inner);
  // Only a codec with a length pads.
  return oid === BUILTIN_OIDS.bpchar[0] && name.includes("(") && actual.oid !== oid;
}

async function plan(session: Session, target: LoadTarget): Promise<Plan> {
  const table = quoteName(target.table, naming);
  const columns = target.columns.map(({ name }) => naming.quote(name)).join(", ");
  // Parsing this needs no privilege on the table, and runs nothing.
  const { fields } = await session.describe(`select ${columns} from ${table}`, [], { isOwnText: true });
  const types = await loadTypes(
    session,
    fields.map(({ oid }) => oid),
  );
  const actuals = fields.map(({ oid }) => types.get(oid) as CatalogType);
  target.columns.forEach(({ name, type }, index) => {
    const actual = actuals[index];
    const fix = actual && writeMismatch(own(type), actual);
    if (fix)
      throw new UsageError(
        `The column "${name}" of ${table} is ${actual.display}, and its codec is ${type.name}. ${fix}`,
      );
    if (keepsMoreDigits(fields[index]?.modifier ?? -1, type.name))
      warn(
        `The column "${name}" of ${table} keeps more digits of a second than its codec, ${type.name}, and a load rounds only as the column does.`,
      );
    if (actual && keepsPadding(actual, own(type)))
      warn(
        `The column "${name}" of ${table} is ${actual.display}, so a load stores the spaces that ${type.name} pads with, which an INSERT drops. Use pg.text.`,
      );
  });
  const declared = target.columns.map(({ type }) => own(type));
  const senders = declared.flatMap((type, index) => senderFor(type, actuals[index] as CatalogType) ?? []);
  const binary = senders.length === declared.length;
  const made = {
    statementCount: session.statementCount,
    layouts: actuals.flatMap((actual) => layoutsOf(actual)),
    text: `copy ${table} (${columns}) from stdin${binary ? " (format binary)" : ""}`,
    binary,
    writeRow: binary ? binaryRows(senders) : textRows(declared),
  };
  plans.set(target, made);
  return made;
}

async function currentPlan(session: Session, target: LoadTarget): Promise<Plan> {
  const kept = plans.get(target);
  const known = kept?.statementCount === session.statementCount ? kept : undefined;
  // No setting changes what the binary format means.
  const settings = known?.binary ? 0 : Needs.money | Needs.arrayNulls;
  const needs = needsOfAll(target.columns.map(({ type }) => type)) & settings;
  const holds = await stillHold(session, [...(known?.layouts ?? []), ...settingsFor(needs, session)]);
  if (!holds) session.noteChange("settings");
  if (session.unsettled) await session.settle();
  if (session.moneyIsStale) await readMoneyFormat(session);
  return (holds && known) || plan(session, target);
}

/** One COPY for one batch. Core bounds the batch and waits for it, which is the back-pressure. */
export async function load(
  session: Session,
  target: LoadTarget,
  rows: readonly (readonly unknown[])[],
): Promise<number> {
  if (session.unsettled) await session.settle();
  if (session.pendingBegin !== undefined) await session.sendBegin();
  const { text, binary, writeRow } = await currentPlan(session, target);
  const { wire } = session;
  const { writer } = wire;
  let stored = 0;

  // The data follows without waiting: a server that refuses the COPY ignores it.
  session.statements.writeCloses(writer);
  writer.query(text);
  wire.flush();
  useMoneyFormat(wire.money);
  writer.openCopyData();
  try {
    if (binary) writer.raw(COPY_HEADER);
    for (const row of rows) {
      writeRow(writer, row);
      if (writer.size < PIECE_BYTES) continue;
      writer.closeCopyData();
      wire.flush();
      writer.openCopyData();
    }
    if (binary) writer.int16(-1);
    writer.closeCopyData();
    writer.copyDone();
    wire.flush();
  } catch (error) {
    writer.closeCopyData();
    writer.copyFail("the client could not format a row");
    await wire.request().catch(() => {});
    throw error;
  }
  await session.request(undefined, (code, bytes, start, end) => {
    if (code === Backend.commandComplete) stored = readRowCount(bytes, start, end);
  });
  return stored;
}
