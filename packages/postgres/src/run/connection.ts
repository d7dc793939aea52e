import { setTimeout as sleep } from "node:timers/promises";
import { DatabaseError } from "@exactsql/core";
import {
  type BeginOptions,
  type Connection,
  type DriverCursor,
  type Inspector,
  type LoadTarget,
  type ProcedureCall,
  type Statement,
  warn,
} from "@exactsql/core/driver";
import { Backend, readStrings } from "../wire/messages.js";
import { FAILED, IDLE } from "../wire/wire.js";
import { runAlone, runBatch } from "./batch.js";
import { callProcedure } from "./call.js";
import { openPortal } from "./cursor.js";
import { sessionState } from "./leftovers.js";
import { load } from "./load.js";
import type { Session } from "./session.js";
import { jobOf } from "./sql-text.js";

const NO_PIPELINE =
  "pipeline has no effect behind a pooler, which could give the answer to a queued statement to another client.";
const LEFT_ON_BACKEND =
  "A transaction changed a setting that COMMIT could not put back, behind a pooler. Unless that is in session mode, " +
  "other clients now get the change. Use SET LOCAL or set_config(…, true).";

/** What a connection needs from whoever owns its `pg` client. */
export interface ClientHandle {
  /** Resolves to whether the server took the cancel request. */
  cancel(): Promise<boolean>;
  close(): Promise<void>;
  /** Called after the socket has been destroyed. */
  discard(): void;
}

/** A shutdown fails calls, and a SET LOCAL outside a transaction has a warning of ours. */
const TOLD_OTHERWISE = /^(?:57P|25P01)/;

/** The server skips some work with only a warning, such as a GRANT by a role that may not give it. */
const warnOfSkipped: Session["wire"]["onNotice"] = ({ severity, routine, code = "", message }) => {
  // A bare ANALYZE by an ordinary role skips each of the catalogue's tables.
  const isOfCatalogue =
    routine?.startsWith("vacuum_") &&
    /\b(?:pg_[a-z]|sql_(?:features|implementation_info|parts|sizing)\b)/.test(message);
  if (severity === "WARNING" && routine !== "exec_stmt_raise" && !TOLD_OTHERWISE.test(code) && !isOfCatalogue)
    warn(`PostgreSQL warns: ${message}`);
};

export class PostgresConnection implements Connection {
  readonly session: Session;
  /** Set during a COPY that may be waiting for the user's code, which a cancel request would not reach. */
  interrupt: (() => void) | undefined;
  /** Made anew at each BEGIN. The attempts of one `transact` have the same `options`. */
  attempt: { readonly options: BeginOptions } = { options: {} };
  readonly #client: ClientHandle;

  constructor(session: Session, client: ClientHandle) {
    this.session = session;
    this.#client = client;
    session.wire.onNotice = warnOfSkipped;
  }

  get usable(): boolean {
    const { wire, inTransaction } = this.session;
    return !wire.lost && (inTransaction || wire.status === IDLE);
  }

  /** Loaded on first use, since only the checker and the generator need it. */
  get inspector(): Inspector {
    const { session } = this;
    return {
      describe: async (...statement) =>
        (await import("../inspect/describe.js")).describe(session, ...statement),
      drift: async (type) => (await import("../inspect/drift.js")).drift(session, type),
      routines: async (name) => (await import("../inspect/routines.js")).signatures(session, name),
      typeNamed: async (name) => (await import("../inspect/describe.js")).typeNamed(session, name),
      introspect: async (schemas) => (await import("../inspect/introspect.js")).introspect(session, schemas),
    };
  }

  get settingsChanged(): boolean {
    return this.session.baseline.isLost;
  }

  /** A pooler may part with the backend at the first answer, while the request behind it is only half way there. */
  mayPipeline(): boolean {
    const { isPooled, catalog } = this.session;
    if (isPooled) catalog.warnOnce("pipeline", NO_PIPELINE);
    return !isPooled;
  }

  execute(statement: Statement): Promise<number> {
    return runAlone(this.session, jobOf(statement));
  }

  executeBatch(statements: readonly Statement[], done: (rowCount: number) => void): Promise<void> {
    return runBatch(this.session, statements, done);
  }

  openCursor(statement: Statement, fetchSize: number): Promise<DriverCursor> {
    return openPortal(this.session, statement, fetchSize);
  }

  load(target: LoadTarget, rows: readonly (readonly unknown[])[]): Promise<number> {
    return load(this.session, target, rows);
  }

  async call(call: ProcedureCall): Promise<void> {
    if (call.resultSets.length === 0 || this.session.inTransaction) return callProcedure(this, call);
    // Result sets are cursors, which end with their transaction.
    await this.begin({});
    try {
      await callProcedure(this, call);
    } catch (error) {
      await this.rollback().catch(this.session.wire.destroy);
      throw error;
    }
    await this.commit();
  }

  async begin(options: BeginOptions): Promise<void> {
    const { isolation, readOnly } = options;
    this.attempt = { options };
    const modes = [
      isolation && `isolation level ${isolation}`,
      readOnly !== undefined && (readOnly ? "read only" : "read write"),
    ];
    const { session } = this;
    if (session.unsettled) await session.settle();
    session.baseline.begin(session);
    session.inTransaction = true;
    session.pendingBegin = ["begin", ...modes.filter(Boolean)].join(" ");
  }

  async commit(): Promise<void> {
    // COMMIT of a failed transaction succeeds, with the tag ROLLBACK.
    if ((await this.#end("commit")) !== "ROLLBACK") return;
    throw new DatabaseError("The transaction is rolled back, because a statement in it failed.", {
      kind: "transaction_aborted",
    });
  }

  async rollback(): Promise<void> {
    await this.#end("rollback");
  }

  async savepoint(action: "create" | "release" | "rollback", name: string): Promise<void> {
    const { session } = this;
    const commands = { create: "savepoint", release: "release", rollback: `rollback to ${name}; release` };
    await session.sendBegin(`${commands[action]} ${name}`);
    if (action === "rollback") session.revisitChanges();
  }

  async cancel(): Promise<void> {
    const { wire } = this.session;
    this.interrupt?.();
    // A request that reaches the backend between two statements does nothing, so ask until the call has ended.
    for (let patience = 10; wire.busy; patience *= 2) {
      if (!(await this.#client.cancel())) throw new Error("The cancel request did not reach the server.");
      for (let waited = 0; wire.busy && waited < patience; waited++) await sleep(5);
    }
  }

  close(): Promise<void> {
    return this.#client.close();
  }

  destroy(): void {
    this.session.wire.destroy("the client dropped it");
    this.#client.discard();
  }

  reset(): Promise<void> {
    return this.session.reset();
  }

  sessionState(name: string): Promise<string | undefined> {
    return sessionState(this.session, name);
  }

  async hasWritten(): Promise<boolean> {
    const [row] = await this.session.query("select pg_catalog.txid_current_if_assigned() is not null");
    return row?.[0] === "t";
  }

  hearNotices(listener: Parameters<NonNullable<Connection["hearNotices"]>>[0]): void {
    this.session.wire.onNotice = (notice) => {
      const { name: _name, length: _length, ...vendor } = notice;
      listener({ message: notice.message, severity: notice.severity?.toLowerCase() ?? "notice", vendor });
    };
  }

  ref(): void {
    this.session.wire.socket.ref?.();
  }

  unref(): void {
    this.session.wire.socket.unref?.();
  }

  /** Commits, and puts the settings back in the same message, which a pooler gives to the same backend. */
  async #sendCommit(restoring: string): Promise<string | undefined> {
    const { session } = this;
    const { wire, baseline } = session;
    if (session.isMisencoded && wire.status !== FAILED) await session.settle();
    let tag: string | undefined;
    session.statements.writeCloses(wire.writer);
    wire.writer.query(wire.status === FAILED ? "commit" : `commit${restoring}`);
    try {
      await session.request(undefined, (code, bytes, start, end) => {
        if (code === Backend.commandComplete) tag ??= readStrings(bytes, start, end)[0];
      });
    } catch (error) {
      // After its tag the transaction is stored, whatever else fails.
      if (tag === undefined) throw error;
      baseline.isLost = true;
    }
    if (tag === "COMMIT") baseline.noteCommit();
    if (baseline.isLost && session.isPooled) warn(LEFT_ON_BACKEND);
    return tag;
  }

  async #end(command: "commit" | "rollback"): Promise<string | undefined> {
    const { session } = this;
    const neverBegan = session.pendingBegin !== undefined;
    session.pendingBegin = undefined;
    try {
      const restoring = await session.baseline.restoring();
      if (neverBegan) return undefined;
      if (command === "commit") return await this.#sendCommit(restoring);
      if (session.wire.status === IDLE) return undefined;
      return await session.command("rollback");
    } finally {
      session.inTransaction = false;
      session.revisitChanges();
    }
  }
}
