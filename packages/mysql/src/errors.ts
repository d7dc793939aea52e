import { DatabaseError, type DatabaseErrorKind, ExactSqlError, UsageError } from "@exactsql/core";

/** The server's error numbers that the dialect acts on. */
export const Errno = {
  notRolledBack: 1196,
  unknownStatement: 1243,
  notPreparable: 1295,
  unknownSavepoint: 1305,
  tooManyStatements: 1461,
  needsPreparing: 1615,
} as const;

const KINDS: readonly (readonly [DatabaseErrorKind, ...number[]])[] = [
  ["unique_violation", 1022, 1062, 1169, 1586],
  ["foreign_key_violation", 1216, 1217, 1451, 1452],
  ["not_null_violation", 1048, 1263, 1364],
  ["check_violation", 1369, 3819],
  ["invalid_data", 1265, 1300, 1366, 1411, 1525, 3643, 3854, 3988],
  ["syntax_error", 1064, 1149],
  ["undefined_object", 1049, 1051, 1054, 1091, 1109, 1146, 1305, 1630],
  ["permission_denied", 1044, 1095, 1142, 1143, 1227, 1370],
  ["read_only", 1792, 1836],
  // A row, a table or a statement changed under the transaction, or another member of the group committed first.
  ["serialization_failure", 1020, 1412, 1615, 3101],
  ["deadlock", 1213],
  ["timeout", 1205, 3024, 3572],
  ["cancelled", 1317],
  ["connection_lost", 1053, 1152, 1153, 1158, 1159, 1160, 1161, 1184, 1927, 4031],
];

const KIND_BY_NUMBER = new Map(KINDS.flatMap(([kind, ...numbers]) => numbers.map((errno) => [errno, kind])));

interface DriverError extends Error {
  readonly errno?: number;
  readonly code?: string;
  readonly sqlState?: string;
  readonly fatal?: boolean;
}

function kindOf({ errno = 0, sqlState = "", message }: DriverError): DatabaseErrorKind {
  // The two servers give these numbers different meanings.
  if (errno === 4025 && sqlState === "23000") return "check_violation";
  if (errno === 1969 && sqlState === "70100") return "timeout";
  if (errno === 4031 && message.includes("trigger")) return "other";
  if (errno === 1290 && /read.only/.test(message)) return "read_only";
  return KIND_BY_NUMBER.get(errno) ?? (sqlState.startsWith("22") ? "invalid_data" : "other");
}

const QUOTED = "`((?:[^`]|``)+)`";
/** MySQL 9 does not double a backtick in the constraint's name. */
const FOREIGN_KEY = new RegExp(`\\.${QUOTED}, CONSTRAINT \`(.+?)\` FOREIGN KEY \\((?:${QUOTED}\\))?`);
const CHECK = new RegExp(`^CONSTRAINT ${QUOTED} failed for .*\\.${QUOTED}$`, "s");

/** The names that the server gives only inside its message, and only if that is in English. */
function namesIn(
  kind: DatabaseErrorKind,
  message: string,
): { constraint?: string; table?: string; column?: string } {
  const names = (pattern: RegExp): (string | undefined)[] =>
    (pattern.exec(message) ?? []).slice(1).map((name) => name?.replaceAll("``", "`"));
  if (kind === "unique_violation") return { constraint: names(/^.* for key '(?:[^.]*\.)?(.*)'$/s)[0] };
  if (kind === "foreign_key_violation") {
    const [table, constraint, column] = names(FOREIGN_KEY);
    return { table, constraint, column };
  }
  if (kind === "check_violation") {
    const [constraint, table] = names(CHECK);
    return { table, constraint: constraint ?? names(/^Check constraint '(.*)' is violated/s)[0] };
  }
  if (kind === "not_null_violation")
    return { column: names(/^(?:Column|Field) '(.*)' (?:cannot|doesn)/s)[0] };
  const [plain, quoted] = names(new RegExp(`^.* for column (?:'(.*)'|.*\\.${QUOTED}) at row \\d+$`, "s"));
  return { column: plain ?? quoted };
}

/** A syntax error quotes the SQL from the fault on, cut to some length, and names its line. */
function positionIn(sql: string, message: string): number | undefined {
  const [, quoted, line] = / near '(.*)' at line (\d+)$/s.exec(message) ?? [];
  if (quoted === undefined) return undefined;
  if (quoted === "") return sql.trimEnd().length;
  let start = sql.length - sql.trimStart().length;
  for (let count = 1; count < Number(line); count++) start = sql.indexOf("\n", start) + 1;
  // The message is in utf8mb3, which has a question mark for what it lacks.
  const near = quoted.replace(/\.\.\.$/, "").split("?")[0] || quoted;
  const whole = sql.replace(/[\s;]$/, "").trimEnd();
  const position = whole.endsWith(quoted) ? whole.length - quoted.length : sql.indexOf(near, start);
  return position < 0 ? undefined : position;
}

/** What a command failed with, as an error of ours. */
export function translate(thrown: unknown, sql = ""): Error {
  if (thrown instanceof ExactSqlError) return thrown;
  const error = thrown as DriverError;
  const { errno, code, sqlState, message } = error;
  if (error.fatal) {
    return new DatabaseError(`The connection was lost: ${message}`, {
      kind: "connection_lost",
      vendor: { code },
      cause: error,
    });
  }
  if (errno === undefined) return new UsageError(message, { cause: error });
  const kind = kindOf(error);
  const position = kind === "syntax_error" ? positionIn(sql, message) : undefined;
  const details = { kind, sqlState, position, vendor: { errno, code }, cause: error };
  return new DatabaseError(message, { ...details, ...namesIn(kind, message) });
}

export function hasErrno(error: unknown, errno: number): boolean {
  return error instanceof DatabaseError && error.vendor.errno === errno;
}
