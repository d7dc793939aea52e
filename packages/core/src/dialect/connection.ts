import type { DatabaseError } from "../errors.js";
import type { Name } from "../names.js";
import type { Dialect, Isolation, SqlType, TypedColumn } from "./dialect.js";
import type { Inspector } from "./inspector.js";

/** Something of a known database type that a codec can be held against: a column, parameter or argument. */
export interface Slot {
  /** The database's type, for messages. */
  readonly typeName: string;
  /**
   * `undefined` if `type` fits without loss. Otherwise, a sentence that says what to change,
   * such as "Use pg.int8."
   */
  mismatch(type: SqlType): string | undefined;
}

export interface ResultColumn extends Slot {
  readonly name: string;
}

/**
 * Takes the rows of one result. It never throws: it keeps the first failure, ignores what follows, and core
 * raises the failure once the driver is done.
 */
export interface RowSink {
  /** The declared types, in the row's order. The result's own order is known only from `open`. */
  readonly declared: readonly SqlType[];
  /**
   * Call once, before any row, and also when there are no rows. Gives the type that reads each column, or
   * `undefined` for one to skip. The same `columns` array gives the same array back at no cost, so keep it
   * with a prepared statement, and key compiled readers on the answer.
   */
  open(columns: readonly ResultColumn[]): readonly (SqlType | undefined)[];
  /** One row: a base value or `null` at each column's index. The array may be reused. */
  row(values: readonly unknown[]): void;
  /** In place of `row`, when reading the value at that column's index threw. */
  fail(error: unknown, column: number): void;
  /** In place of `open`, where the server has shown that there are no rows without describing their columns. */
  openEmpty?(): void;
}

/** A validated base value, or `null`. */
export interface Parameter {
  readonly type: SqlType;
  readonly value: unknown;
  /** The template key that it was given under, for `encodeError`. */
  readonly key?: string | number | undefined;
}

/** A parameter, and the column that it is written to or compared with. */
export type ColumnValue = Parameter & TypedColumn;

/** An upsert, or an `updateIn` with `returning`, for a dialect that needs more than its text to run it. */
export interface WriteDetails {
  /** An `"update"` always runs in a transaction, which core fails if the count is over 1. An upsert counts 1 or 0. */
  readonly kind: "update" | "doUpdate" | "doNothing";
  readonly table: Name;
  /** What is set or inserted. A key that was left out is not among them. */
  readonly values: readonly ColumnValue[];
  /** The `where`, or the conflict's target, in which a key that was left out is `null`. */
  readonly key: readonly ColumnValue[];
  /** Empty without `returning`. */
  readonly returning: readonly TypedColumn[];
  /** The text without `returning`. It has the same parameters. */
  readonly countedText: string;
}

export interface Statement {
  readonly text: string;
  readonly parameters: readonly Parameter[];
  /** `"nothing"` is `.execute()`: without parameters, its text may be a script of several statements. */
  readonly expects: "rows" | "count" | "nothing";
  /** Present when rows are expected. */
  readonly sink: RowSink | undefined;
  /** Set by `.unprepared()`: plan it for these very values, and keep nothing of it on the server. */
  readonly unprepared?: boolean | undefined;
  /** Present for `insertInto(...).returning(...)`, for a dialect that has to fetch the stored row itself. */
  readonly insert:
    | {
        readonly table: Name;
        /** The column of each parameter. Columns left to their default are not among them. */
        readonly columns: readonly string[];
        readonly returning: readonly TypedColumn[];
      }
    | undefined;
  /** Where it counts 0, the sink need not be opened. */
  readonly write?: WriteDetails | undefined;
}

/** An open result. Core never calls it while another call on its connection is under way. */
export interface DriverCursor {
  /** Pushes about `fetchSize` more rows into the sink. `false` once the result has ended, and ended well. */
  fetch(): Promise<boolean>;
  /**
   * Called exactly once, also after the end or a failure. Stops the server's work and keeps the transaction alive.
   * It rejects if a write has failed, or a failure has ended the transaction, and `fetch` has not said so.
   */
  close(): Promise<void>;
}

/** The same object comes with every batch of one bulk load. */
export interface LoadTarget {
  readonly table: Name;
  /** In any order. The table's other columns take their defaults. */
  readonly columns: readonly TypedColumn[];
}

export interface ProcedureArgument extends Parameter {
  readonly name: string;
  /** `"return"` is the procedure's own return value. The value of it and of `"out"` is `null`. */
  readonly mode: "in" | "out" | "inout" | "return";
}

export interface ProcedureCall {
  readonly name: Name;
  /** In the order of their declaration. */
  readonly arguments: readonly ProcedureArgument[];
  /** Takes one row: every argument that is not `"in"`, in order. Absent when there are none. */
  readonly outputs: RowSink | undefined;
  /** The declared result sets, in order. Further ones are dropped; one that is never opened is an error in core. */
  readonly resultSets: readonly { readonly name: string; readonly sink: RowSink }[];
}

export interface BeginOptions {
  readonly isolation?: Isolation | undefined;
  readonly readOnly?: boolean | undefined;
}

/** What the server said beside a result: a notice, a warning, or the text of a PRINT. */
export interface Notice {
  readonly message: string;
  /** In the server's own word and in lower case, such as `"notice"` or `"warning"`. */
  readonly severity: string;
  /** The server's own fields, such as its code. */
  readonly vendor: Readonly<Record<string, unknown>>;
}

/**
 * One session with the database. Core makes one call at a time (but see `Capabilities.pipelining`), apart from
 * `cancel` and `destroy`. Methods reject with a `DatabaseError`, of kind `"connection_lost"` if the session died.
 * After a rejection inside a transaction, core sends only a rollback.
 */
export interface Connection {
  /** False once the session is dead, or holds a transaction that core did not begin. Core then destroys it. */
  readonly usable: boolean;
  /**
   * Resolves to the number of rows changed. If the statement turns out to have ended core's transaction, it
   * rejects with kind `"implicit_commit"`.
   */
  execute(statement: Statement): Promise<number>;
  /**
   * Runs two or more statements in order, by a faster route than one at a time, and calls `done` as each ends.
   * It rejects at the first failure, and nothing after that statement may take effect.
   */
  executeBatch?(statements: readonly Statement[], done: (rowCount: number) => void): Promise<void>;
  openCursor(statement: Statement & { readonly sink: RowSink }, fetchSize: number): Promise<DriverCursor>;
  /**
   * Stores one batch of base values, always inside a transaction, and resolves to the number stored.
   * `firstRow` is the number, from 1, of the batch's first row within the whole load.
   */
  load(target: LoadTarget, rows: readonly (readonly unknown[])[], firstRow: number): Promise<number>;
  /** Required with `Capabilities.procedures`. */
  call?(call: ProcedureCall): Promise<void>;

  /** May put BEGIN off, to send it with the first statement. A retry passes the same `options` object again. */
  begin(options: BeginOptions): Promise<void>;
  /** Rejects unless the server really committed. */
  commit(): Promise<void>;
  /**
   * Also called after a failed `begin` or `commit`. If part of the work stays stored, it rejects with kind
   * `"implicit_commit"`, which the caller then sees. On any other rejection core destroys the connection.
   */
  rollback(): Promise<void>;
  /** Required with `Capabilities.savepoints`. `name` is a plain identifier. */
  savepoint?(action: "create" | "release" | "rollback", name: string): Promise<void>;

  /**
   * Stops the call under way, which then settles in any way. Resolves once the request can no longer hit a
   * later statement. If either takes too long, core destroys the connection.
   */
  cancel(): Promise<void>;
  /** Ends an idle session in good order, or gives it back, as it was found, to the pool it was borrowed from. */
  close(): Promise<void>;
  /** Ends the session at once, in any state. Calls under way must settle. */
  destroy(): void;

  readonly inspector?: Inspector;

  /** For `Dialect.upsertInSteps`, after a unique violation: whether it undid its statement alone, so that core can go on. */
  survivedFailure?(): boolean | Promise<boolean>;

  /**
   * True once a procedure or script has been sent in core's transaction, for as long as the dialect cannot show
   * that it committed nothing. Core reads it after `rollback`, also on a dead session, and then reports
   * `"outcome_unknown"`, which is never retried. `begin` clears it.
   */
  readonly mayHaveCommitted?: boolean;
  /**
   * True if SQL in core's transaction changed a setting, the role or the current schema, and `commit` or `rollback`
   * has not put it back. Core then resets or drops the connection before it serves another caller.
   */
  readonly settingsChanged?: boolean;
  /**
   * Makes the session as it was at login: no settings, role, locks or temporary tables of the user's. Called outside
   * a transaction, and never on a borrowed connection. Without it, or if it rejects, core drops the connection.
   */
  reset?(): Promise<void>;
  /**
   * The present state of what a `SessionChange` names, as any text that differs when the state does, or `undefined` if
   * the server cannot tell. Asked outside a transaction, before and after an operation on the pool that names it.
   */
  sessionState?(name: string): Promise<string | undefined>;
  /** Whether the open transaction has written. Asked before a stream's own one is rolled back with nobody to hear of it. */
  hasWritten?(): Promise<boolean>;
  /**
   * Asked outside a transaction, about a call's failure, also on a dead session: whether it shows that this server
   * has stopped serving, as by turning read-only or shutting down. Core then replaces all of its connections.
   * False where the user asked for a read-only session or transaction. Most errors need no round trip.
   */
  serverRetired?(error: DatabaseError): boolean | Promise<boolean>;
  /** True once it should serve no further caller, as when new connections find its server shutting down. */
  isOutdated?(): boolean;
  /** Asked before other callers may queue on it. False where that is unsafe in spite of `Capabilities.pipelining`. */
  mayPipeline?(): boolean;
  /** Called at most once, and only if the user has an `onNotice`. `listener` never throws. */
  hearNotices?(listener: (notice: Notice) => void): void;
  /** As on a socket. Core calls `unref` when the connection falls idle, and `ref` before it is next used or closed. */
  ref?(): void;
  unref?(): void;
  /** The server that it reached, where the driver has several to choose from. */
  readonly server?: ServerInfo;

  /** On a primary, outside a transaction: a place in its log that lies at or after all that it has committed. */
  logPosition?(): Promise<string>;
  /** On a replica, outside a transaction: whether it has applied the log up to there, or does within `wait` ms. */
  hasApplied?(position: string, wait: number): Promise<boolean>;
}

/** Where a database is, for listeners and messages. Never a password. */
export interface ServerInfo {
  /** OpenTelemetry's `db.system.name`, such as `"postgresql"`. */
  readonly system: string;
  readonly address?: string | undefined;
  readonly port?: number | undefined;
  readonly database?: string | undefined;
}

/** Opens connections to one database. Core pools them. */
export interface Driver<D extends string = string> {
  readonly dialect: Dialect<D>;
  readonly server: ServerInfo;
  /** Set when connections come from the user's own pool: core then closes each as soon as it falls idle. */
  readonly borrowed?: boolean;
  /** Set when a hook of the user's, other than core's `onConnect`, sets each connection up. */
  readonly hasSetUp?: boolean;
  /** A connection is replaced once it has been handed out this often. */
  readonly maxUses?: number | undefined;
  /** The dialect's own keys in the options of `connect`. If it is given, core warns of keys that nobody knows. */
  readonly optionKeys?: readonly string[];
  /** For `db.replica`. Their connections need `hasApplied`, and this driver's need `logPosition`. Core closes them. */
  readonly replicas?: readonly Driver<D>[] | undefined;
  /** Rises whenever the user is told of a commit outside any call, as by a notification. `db.replica` then sees it too. */
  readonly heardCommits?: number;
  /**
   * Rejects with kind `"connection_failed"` or `"authentication_failed"`. `signal` fires when core has
   * stopped waiting.
   */
  connect(signal: AbortSignal): Promise<Connection>;
  /** Called once, after every connection has ended. */
  close?(): Promise<void>;
}
