import {
  byteArrays,
  type EnumLabels,
  enumLabels,
  jsonTexts,
  strings,
  uuids,
  type ValueKind,
  warn,
} from "@exactsql/core/driver";
import { staysInteger } from "./numbers.js";
import { type Affinity, asItIs, type Risk, type SqliteType, textOf, wrongClass } from "./type.js";

/** The text that a numeric column turns into a number. SQLite may stop reading at a NUL. */
const NUMERIC = /^[\t-\r ]*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?[\t-\r ]*(?:\0|$)/i;

const OTHER_SPELLING =
  "A UUID is stored in another spelling than sqlite.uuid reads and writes, so its row will not be found by that value. " +
  "Update the column to lower(), or read it with sqlite.text.";

const keepsText: Risk<string> = {
  affinities: ["numeric", "real"],
  survives: (text) => !NUMERIC.test(text),
  effect: "turn this text into a number. Declare it as TEXT, or use a codec such as sqlite.decimal",
};

/** Whether the number that a column makes of this text is spelled as the text is. */
function spellsItself(text: string, affinity: Affinity): boolean {
  if (staysInteger(text, affinity)) return String(BigInt(text)) === text;
  return text.length <= 15 && !text.includes("e") && String(Number(text)) === text;
}

const keepsSpelling: Risk<string> = {
  ...keepsText,
  survives: (text, affinity) => !NUMERIC.test(text) || spellsItself(text, affinity),
};

function textType<Base extends string>(name: string, kind: ValueKind<Base>): SqliteType<Base> {
  return {
    ...kind,
    dialect: "sqlite",
    name,
    classes: ["text"],
    read: (stored) => kind.check(textOf(stored)),
    write: asItIs,
    risk: keepsText,
  };
}

const anyText = strings();

export const text: SqliteType<string> = { ...textType("text", anyText), read: textOf };

/** The type of a bare string or null, which may stand for a number. */
export const literal: SqliteType<string> = {
  ...text,
  name: "literal",
  classes: ["text", "integer", "real", "blob"],
  risk: keepsSpelling,
};

function storedUuid(stored: string): string {
  const value = uuids.check(stored);
  if (value !== stored) warn(OTHER_SPELLING);
  return value;
}

export const uuid: SqliteType<string> = {
  ...textType("uuid", uuids),
  read: (stored) => storedUuid(textOf(stored)),
  fromJson: (json) => storedUuid(anyText.fromJson(json)),
};

export function enumType<Label extends string>(labels: EnumLabels<Label>): SqliteType<Label> {
  return textType("enum", enumLabels(labels));
}

export const blob: SqliteType<Uint8Array> = {
  ...byteArrays,
  dialect: "sqlite",
  name: "blob",
  classes: ["blob"],
  read(stored) {
    if (typeof stored !== "object") throw wrongClass("a BLOB", stored);
    return Buffer.isBuffer(stored) ? new Uint8Array(stored) : stored;
  },
  write: asItIs,
};

export const json: SqliteType<string> = {
  ...textType("json", jsonTexts),
  // A column declared as JSON has NUMERIC affinity, so it stores a document that is one number as that number.
  read: (stored, decoder) =>
    jsonTexts.check(typeof stored === "object" ? decoder.jsonbToText(stored) : String(stored)),
  risk: keepsSpelling,
};

export const jsonb: SqliteType<string> = {
  ...json,
  name: "jsonb",
  classes: ["blob"],
  risk: undefined,
  placeholder: "jsonb(?)",
};
