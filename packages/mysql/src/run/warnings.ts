import { DatabaseError } from "@exactsql/core";
import { Errno } from "../errors.js";
import { type Outcome, Status } from "../wire/responses.js";
import { type Effects, READS } from "./effects.js";
import type { Session } from "./session.js";

/** A row of SHOW WARNINGS. */
export interface Warning {
  /** `note`, `warning` or `error`. */
  readonly level: string;
  readonly errno: number;
  readonly message: string;
}

/** The most warnings that a server lists, and that the protocol counts. */
export const MAX_WARNINGS = 0xffff;

const RECURSION_STOPPED = 1931;

/** A value or a result ran into a limit of the server's. IGNORE does not ask for that. */
const CUT_SHORT = new Set([1260, 1301, RECURSION_STOPPED]);
/** A value did not fit its type. */
const ADJUSTED = new Set([1264, 1265, 1292, 1366]);

/** What a statement that reads or writes data may warn of. Any other warning, known or not, fails it. */
const HARMLESS = new Set(
  Object.values({
    deprecated: [1287, 1554, 1681, 3005, 3719, 3720, 3778],
    aboutThePlan: [1064, 1282, 1739, 3123, 3124, 3125, 3126, 3127, 3128, 3170, 3515, 3614, 3637, 3674, 3909],
    aboutStorageOrTheLog: [124, 1266, 1478, 1592, 1616, 1618, 1751, 1752, 1831],
    aboutTheCatalogue: [1286, 1356, 1449, 1466, 1474, 1684],
    nullAsSqlDefinesIt: [1329, 1365, 3020],
    // These are errors, unless a statement inside a procedure had IGNORE.
    skippedOnRequest: [1062, 1369, 1451, 1452, 1526, 1586, 3819, 4025],
    signalled: [1000, 1001, 1642, 1643],
  }).flat(),
);

/** The servers' own numbers end below this, so what lies above comes from a SIGNAL. */
const FIRST_OWN_NUMBER = 5000;

/** Each release deprecates more, under new numbers. The older ones are of messages that quote the user's data. */
const FIRST_LATE_NUMBER = 3000;

const isHarmless = ({ errno, message }: Warning): boolean =>
  HARMLESS.has(errno) ||
  errno >= FIRST_OWN_NUMBER ||
  (errno >= FIRST_LATE_NUMBER && /\b(?:is|are|been) deprecated\b/.test(message));

/** Their warnings are about the catalogue, or about a statement other than themselves. */
const DESCRIBES = new Set(["show", "get", "explain", "describe", "desc"]);

const PROBED_VALUE = /^Incorrect (?:date|datetime|time) value: '(.*)' for column/;
const WHOLE_DATE = /^\d{4}-(?:0\d|1[0-2])-[0-3]\d(?: \d\d:\d\d:\d\d(?:\.\d+)?)?$/;
const FIRST_TIMESTAMP = "1970-01-01 00:00:01";

/**
 * MySQL tries a condition's constant as a key of the column's index, and warns if it is none. For a LIKE pattern, or a
 * time before the first timestamp, the rows are right all the same. For a time after the last, they may not be.
 */
function isIndexProbe({ message }: Warning, { verb, hasLike }: Effects): boolean {
  const value = READS.has(verb) ? PROBED_VALUE.exec(message)?.[1] : undefined;
  if (value === undefined) return false;
  return WHOLE_DATE.test(value) ? value < FIRST_TIMESTAMP : hasLike && /[%_]/.test(value);
}

function meansLoss(warning: Warning, effects: Effects): boolean {
  if (warning.level === "note" || effects.allows.includes(warning.errno)) return false;
  if (CUT_SHORT.has(warning.errno)) return true;
  if (effects.ignores || isIndexProbe(warning, effects)) return false;
  // DDL and the like warn of many things, and hardly any of them is about a value.
  return effects.handlesData ? !isHarmless(warning) : ADJUSTED.has(warning.errno);
}

/** The warnings of the command before. A message may quote part of a character, so it is read leniently. */
export async function listWarnings(session: Session): Promise<Warning[]> {
  const warnings: Warning[] = [];
  await session.query("show warnings", () => (reader) => {
    const level = reader.text().toLowerCase();
    warnings.push({ level, errno: Number(reader.text()), message: reader.view().toString() });
  });
  return warnings;
}

/** Whether a statement's warnings could fail it, so that they are worth a round trip. */
export const mayWarnOfLoss = ({ verb }: Effects): boolean => !DESCRIBES.has(verb);

export const keptChanges = (warnings: readonly Warning[]): boolean =>
  warnings.some(({ errno }) => errno === Errno.notRolledBack);

/** The rest of such a time says that it is in UTC, as the session is. */
const IN_UTC = /value: '\d{4}-\d\d-\d\d[ T][\d:.]+ ?(?:Z|UTC|GMT|\+00:?00)'/;

/** The error for a text whose literal the server has cut or changed as it prepared it. */
export function misreadLiteral(warnings: readonly Warning[], effects: Effects): DatabaseError | undefined {
  if (!mayWarnOfLoss(effects)) return undefined;
  const loss = warnings.find(
    (warning) => ADJUSTED.has(warning.errno) && !IN_UTC.test(warning.message) && meansLoss(warning, effects),
  );
  return (
    loss &&
    new DatabaseError(
      `${loss.message.replace(/\.?$/, ".")} The server would go on with another value than was written, so the statement ` +
        `was not run. If that is meant, write /* allow warning ${loss.errno} */ in the SQL.`,
      { kind: "invalid_data", vendor: { errno: loss.errno } },
    )
  );
}

/** The error for a statement whose warnings mean lost or changed data. */
export function lossIn(
  warnings: readonly Warning[],
  outcome: Outcome,
  effects: Effects,
): DatabaseError | undefined {
  const isCommitted = (outcome.status & Status.inTransaction) === 0;
  const stored =
    isCommitted && !READS.has(effects.verb)
      ? " It ran outside a transaction, so what it wrote is stored."
      : "";
  const loss = warnings.find((warning) => meansLoss(warning, effects));
  if (loss) {
    const cure =
      loss.errno === RECURSION_STOPPED
        ? "Raise that limit, as with SET STATEMENT … FOR."
        : `If that is meant, write /* allow warning ${loss.errno} */ in the SQL.`;
    return new DatabaseError(
      `${loss.message.replace(/\.?$/, ".")} The server only warned, and went on with other data than was asked for. ${cure}${stored}`,
      { kind: "invalid_data", vendor: { errno: loss.errno } },
    );
  }
  // The caller has chosen to live with some warnings, so those that cannot be listed are taken for the same.
  if (effects.allows.length > 0) return undefined;
  const count = outcome.warnings;
  // Strict mode has made a write's own losses errors, so its unlisted warnings are like the listed ones.
  if (!READS.has(effects.verb) || (warnings.length >= count && count < MAX_WARNINGS)) return undefined;
  const first = warnings[0] ? ` Remove their cause: ${warnings[0].message}` : "";
  return new DatabaseError(
    `The query raised more warnings than the server lists, so one that means lost data could be among them.${first}`,
    { kind: "invalid_data" },
  );
}
