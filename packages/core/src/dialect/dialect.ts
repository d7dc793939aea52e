import type { AnyCodec } from "../codec/codec.js";
import type { Name } from "../names.js";
import type { Fragment } from "../sql/fragment.js";
import type { Syntax } from "../sql/syntax.js";
import type { ValueKind } from "../values/kind.js";
import type { Statement } from "./connection.js";

/**
 * A database type. A dialect extends this with whatever reads and writes its wire format.
 *
 * Types deal in base values, which are never null themselves. An array's base value is an array of base values
 * and nulls, and a composite's is an array of its fields in order. Null checks and users' transforms are core's.
 */
export interface SqlType<Base = unknown> extends ValueKind<Base> {
  /** The `name` of the dialect that it belongs to. */
  readonly dialect: string;
  /** The type as SQL spells it, for messages. */
  readonly name: string;
}

export type Isolation =
  "read uncommitted" | "read committed" | "repeatable read" | "snapshot" | "serializable";

/** Where databases differ in ways that core and the conformance suite must know. */
export interface Capabilities {
  /** The levels that `begin` accepts. */
  readonly isolationLevels: readonly Isolation[];
  readonly readOnlyTransactions: boolean;
  /** Whether other statements and cursors can run beside an open cursor. If not, core buffers it first. */
  readonly concurrentCursors: boolean;
  /** Whether a cursor lives only inside a transaction. If so, core opens one where there is none. */
  readonly cursorsNeedTransaction: boolean;
  /**
   * Whether `execute` and `executeBatch` may be called again before earlier calls have settled, outside a
   * transaction, with each call keeping its own outcome. The `pipeline` option needs it.
   */
  readonly pipelining: boolean;
  readonly savepoints: boolean;
  readonly procedures: boolean;
  /** Whether a placeholder may stand twice in a statement for one parameter. */
  readonly reusablePlaceholders: boolean;
  readonly maxParameters: number;
}

/** The sorts of value that `sql` binds without a codec. */
export type BareKind =
  | "null"
  | "string"
  | "boolean"
  /** A whole `number` that fits 32 bits. */
  | "int32"
  /** Any other `number` that is not a safe integer. */
  | "float"
  /** A `bigint`, or a safe integer, that fits 64 bits. Given as a `bigint`. */
  | "int64"
  /** A wider `bigint`. Given as a string of digits. */
  | "decimal"
  | "bytes"
  /** Also a `Date`, given as an Instant. */
  | "Instant"
  | "ZonedDateTime"
  | "PlainDate"
  | "PlainTime"
  | "PlainDateTime"
  | "Duration";

/** A column, spelled as the catalogue spells it, and the type that writes or reads it. */
export interface TypedColumn {
  readonly name: string;
  readonly type: SqlType;
}

/** The pieces of an `insertInto(...).returning(...)`. */
export interface InsertParts {
  readonly table: Name;
  /** `insert into "t" ("a", "b")` */
  readonly into: Fragment;
  /** `values (?, ?)` */
  readonly values: Fragment;
  readonly returning: readonly TypedColumn[];
}

/** The pieces of an `updateIn(...).returning(...)`. */
export interface UpdateParts {
  /** `update "t" set "a" = ?` */
  readonly update: Fragment;
  /** `where "id" = ?` */
  readonly where: Fragment;
  readonly returning: readonly TypedColumn[];
}

/** The pieces of an `onConflict(...)`. Columns are spelled as the catalogue spells them. */
export interface ConflictParts {
  readonly target: readonly string[];
  /** Gives `"a" = …, "b" = …`, from the SQL for the value that the INSERT offered. Absent for `doNothing`. */
  readonly set: ((offered: (column: string) => string) => Fragment) | undefined;
}

/** The pieces of a call to a `dbFunction`. */
export interface FunctionCall {
  readonly name: Name;
  readonly inputs: readonly { readonly name: string; readonly value: Fragment }[];
  /** One value, the columns of one row, or any number of rows (of one value, if `columns` has no names). */
  readonly returns: "value" | "row" | "set";
  readonly columns: readonly { readonly name: string | undefined; readonly type: SqlType }[];
}

/** One thing that a statement does with its connection's own state. */
export interface SessionChange {
  /**
   * A `variable` may be meant for the next statement. A `trace` reads what an earlier statement left, such as the last
   * generated key. The others count where `Connection.sessionState` has no answer: a `restore` takes back all that has
   * its name, and so does a `default`, which may also undo how the connection was set up.
   */
  readonly kind: "setting" | "restore" | "default" | "lock" | "unlock" | "variable" | "trace";
  /** As a warning shows it, and as `Connection.sessionState` gets it. */
  readonly name: string;
}

/** How a database spells SQL. It holds no state. */
export interface Dialect<D extends string = string> {
  readonly name: D;
  readonly capabilities: Capabilities;
  /** How its SQL is quoted and commented. With it, core refuses parameters in quotes, and looks into scripts. */
  readonly syntax?: Syntax;
  /** The codec that binds each sort of bare value. A sort that is left out needs a codec. */
  readonly bareCodecs: { readonly [Kind in BareKind]?: AnyCodec<D> };
  /** The SQL for a parameter, with whatever cast or function its type needs around it. `position` starts at 1. */
  placeholder(position: number, type: SqlType): string;
  /** Quotes one identifier, keeping its spelling. */
  quote(identifier: string): string;
  /** How the database stores a name that was not quoted. Default: as written. */
  foldName?(name: string): string;
  /** The column that a row's key or `.column(name)` stands for. Default: as written. */
  columnName?(name: string): string;
  /** The rows in a batch of a bulk load, unless the user says otherwise. Default: 10,000. */
  readonly loadBatchSize?: number;
  /** The table to select from where a SELECT needs one, such as `dual`. */
  readonly dummyTable?: string;
  /**
   * Why a statement must not be sent, if it would begin or end a transaction behind core's back, as COMMIT does,
   * or DDL on some databases. `keywords` is its start: lower case, single spaces, no comments, at most 200 characters.
   * Inside a transaction, a dialect with a `syntax` is also asked about each statement of a `script`.
   */
  refuse?(keywords: string, inTransaction: boolean, script?: string): string | undefined;
  /**
   * What a statement changes for its connection alone, or reads of it. Core asks about every statement of `run(db)`, so
   * answer quickly. It warns of what an operation leaves there, and resets the connection if the operation fails.
   */
  sessionChanges?(statement: Statement): readonly SessionChange[] | undefined;
  /** Set where VALUES cannot hold the keyword DEFAULT. An INSERT that names no column then says DEFAULT VALUES. */
  readonly defaultValues?: boolean;
  /** An INSERT whose result is the stored row. Default: a RETURNING clause. See also `Statement.insert`. */
  insertReturning?(insert: InsertParts): Fragment;
  /** An UPDATE whose result is the stored row. Default: a RETURNING clause. See also `Statement.write`. */
  updateReturning?(update: UpdateParts): Fragment;
  /** The clause after VALUES that makes an INSERT an upsert. Default: ON CONFLICT. See also `Statement.write`. */
  onConflict?(conflict: ConflictParts): Fragment;
  /**
   * Set where there is no such clause. Core then updates or looks for the row, with `tableHint` after the table's name,
   * and inserts if there is none, in one transaction. It needs `bareCodecs.int32` and `Connection.survivedFailure`.
   */
  readonly upsertInSteps?: { readonly tableHint?: string };
  /** A query that calls a function. Default: `select f(…)` for a value, or else `select * from f(…)`. */
  callFunction?(call: FunctionCall): Fragment;
}
