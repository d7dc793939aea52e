import type { Runtime } from "../database/runtime.js";
import type { ServerInfo, Statement } from "../dialect/connection.js";
import type { OpenCursor } from "../run/cursor.js";
import type { Deadline } from "../run/deadline.js";
import type { Lease, Work } from "./lease.js";
import type { Turn } from "./turn.js";

/** Says that the operation sends nothing after this call, and whether the call may queue on a busy connection. */
export type LastCall = "last" | "last, may queue";

/** Where an operation's statements go: a transaction, or a connection with none. */
export interface Scope {
  readonly runtime: Runtime;
  /** Absent while no connection is held. */
  readonly lease: Lease | undefined;
  readonly transactionId: number | undefined;
  /** Whether its statements run in a transaction, be it the user's or one of its own. */
  readonly inTransaction: boolean;
  /** The server that its last connection led to. */
  readonly server: ServerInfo | undefined;
  /** How long it waited for its connection, until listeners have heard of that. */
  waitTime: number;
  /** Runs one call on the connection. */
  use<T>(deadline: Deadline | undefined, work: Work<T>, last?: LastCall): Promise<T>;
  /** Runs `body` so that all of it is stored, or none. */
  atomically<T>(deadline: Deadline | undefined, body: (scope: Scope) => Promise<T>): Promise<T>;
  /** Hears of each statement of the user's, for what it may leave on the connection or read of it. */
  noteStatement?(statement: Statement): void;
  /** Keeps the transaction, if there is one, from committing. */
  fail(error: unknown): void;
  /** In a transaction, the scope that the running code's work joins. */
  current?(): Scope;
  /** In a transaction, a view of it that lets no other work in between its calls. */
  turn?(): Turn;
  /** In a transaction, how often its streams have fetched rows. */
  fetches?: number;
  /** Called before a cursor opens. */
  prepareForCursor(deadline: Deadline | undefined): Promise<void>;
  /** Gives the connection back, if nothing ties the scope to it, before a wait for the user's code. */
  yieldConnection?(deadline: Deadline | undefined): Promise<void>;
  /** The cursors to close when the scope ends. */
  readonly cursors: Set<OpenCursor<unknown>>;
}
