import type { AsyncResource } from "node:async_hooks";
import type { Connection, ServerInfo } from "../dialect/connection.js";
import { DatabaseError, type DatabaseErrorKind } from "../errors.js";
import type { Pool } from "./pool.js";

/** The most of its lifetime that a connection loses, so that those opened together do not all end together. */
const JITTER = 0.1;

/** A connection, and what its pool knows of it. */
export class Pooled {
  readonly pool: Pool;
  readonly connection: Connection;
  /** This and `idleSince` are on the wall clock, since the monotonic one stands still while a machine sleeps. */
  readonly expiresAt: number;
  idleSince = 0;
  /** How many callers have it. Only pipelined statements make that more than one. */
  holders = 0;
  /** How often it has been handed out. */
  uses = 0;
  /** Whether more pipelined statements may queue on it. */
  shared = false;
  destroyed = false;
  /** Set once its server seems to have retired or gone. It finishes its work, and serves no new caller. */
  isReplaced = false;
  /** Whether it may hold state that must not reach another caller. */
  needsReset = false;
  /** One failure of each kind since it was handed out. */
  failures: Map<DatabaseErrorKind, DatabaseError> | undefined;
  /** The async context of its one holder, for `onNotice`. */
  caller: AsyncResource | undefined;
  /** On a replica, the last log position that it was seen to have applied. A session never goes back in the log. */
  applied: string | undefined;

  constructor(pool: Pool, connection: Connection, lifetime: number) {
    this.pool = pool;
    this.connection = connection;
    this.expiresAt = Date.now() + lifetime * (1 - JITTER * Math.random());
  }

  get server(): ServerInfo {
    return this.connection.server ?? this.pool.driver.server;
  }

  get usable(): boolean {
    return !this.destroyed && this.connection.usable;
  }

  /** Whether it should serve no further caller, though it still works. */
  isSpent(now: number): boolean {
    const { maxUses = Infinity } = this.pool.driver;
    const isWorn = now >= this.expiresAt || this.uses >= maxUses;
    return isWorn || this.isReplaced || this.connection.isOutdated?.() === true;
  }

  /** Counts one more caller. */
  hold(pipelined: boolean): this {
    this.holders++;
    this.uses++;
    this.shared = pipelined && this.connection.mayPipeline?.() !== false;
    return this;
  }

  noteFailure(error: unknown): void {
    if (!(error instanceof DatabaseError)) return;
    this.failures ??= new Map();
    this.failures.set(error.kind, error);
  }

  destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    this.connection.destroy();
    this.pool.forget(this);
  }
}
