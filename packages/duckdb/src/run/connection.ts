import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { DuckDBInstance } from "@duckdb/node-api";
import type { DataChunk, PreparedStatement, Result } from "@duckdb/node-bindings";
import { DatabaseError } from "@exactsql/core";
import {
  type BeginOptions,
  type Connection,
  type DriverCursor,
  type Inspector,
  type LoadTarget,
  messageOf,
  type RowSink,
  type Statement,
  warn,
} from "@exactsql/core/driver";
import { refuseSecondAttachment, warnOfAttachedElsewhere } from "../connect/files.js";
import { native } from "../internals.js";
import { sourceOf } from "../types/sources.js";
import type { DuckType } from "../types/type.js";
import { sessionState } from "./leftovers.js";
import { Loader } from "./load.js";
import { noteRewrites, type Rewrites } from "./overlaps.js";
import { bindAll } from "./parameters.js";
import { chunkFeeder, rowCountOf } from "./results.js";
import { readsBack, writeThenSelect } from "./returning.js";
import { runScript } from "./script.js";
import type { Session } from "./session.js";
import type { GlobalSettings } from "./settings.js";
import { runsInOneCall, Snapshot } from "./snapshot.js";
import { explainedIn } from "./syntax.js";
import { TransactionChanges } from "./transaction.js";

/** Decoding gives way to other work after this many chunks of 2,048 rows. */
const CHUNKS_PER_TURN = 8;

const Type = native.StatementType;
const CHANGES = [Type.INSERT, Type.UPDATE, Type.DELETE, Type.MERGE_INTO];
const COUNTED = [...CHANGES, Type.COPY];
const ROWS_ONLY = [Type.SELECT, ...CHANGES];
const COUNTS_LAST =
  "update() on a script counts only the rows of its last statement. Use execute(), or one update() for each statement.";

const sizeOf = (chunk: DataChunk | null): number => (chunk ? native.data_chunk_get_size(chunk) : 0);

/** What the connections to one database share. */
export interface Origin {
  readonly instance: DuckDBInstance;
  readonly globals: GlobalSettings;
  /** Hears of a connection that is closing in the background. */
  onClosing(closed: Promise<void>): void;
}

/** It has no `reset`, since a new connection costs less than cleaning this one would. */
export class DuckDbConnection implements Connection {
  readonly inspector: Inspector;
  settingsChanged = false;
  readonly #session: Session;
  readonly #loader: Loader;
  readonly #origin: Origin;
  readonly #snapshot: Snapshot;
  #changes: TransactionChanges | undefined;
  #inTransaction = false;
  #streamed = false;
  /** What has not been committed yet, and the clock of `Overlaps` as its transaction or statement began. */
  #rewrites: Rewrites | undefined;
  #begunAt = 0;

  constructor(session: Session, origin: Origin) {
    this.#session = session;
    this.#loader = new Loader(session);
    this.#origin = origin;
    this.#snapshot = new Snapshot(session);
    // Loaded on first use, since only the checker and the generator need it.
    this.inspector = {
      async describe(text, types, context) {
        const { describe } = await import("../inspect/describe.js");
        return session.call(() => describe(session, text, types as DuckType[], context), text);
      },
      async drift(type) {
        const { drift } = await import("../inspect/describe.js");
        return session.call(() => drift(session, type));
      },
      async typeNamed(name) {
        const { typeNamed } = await import("../inspect/describe.js");
        const type = await session.call(() => typeNamed(session, name));
        return type && sourceOf(type);
      },
      async introspect(schemas) {
        const { introspect } = await import("../inspect/introspect.js");
        return session.call(() => introspect(session, schemas));
      },
    };
  }

  get usable(): boolean {
    return this.#session.alive;
  }

  execute(statement: Statement): Promise<number> {
    const { write } = statement;
    if (!write || !readsBack(write)) return this.#execute(statement);
    const work = (): Promise<number> => writeThenSelect((step) => this.#execute(step), statement, write);
    return this.#inTransaction ? work() : this.#atomically(work);
  }

  async #atomically(work: () => Promise<number>): Promise<number> {
    try {
      await this.begin({});
      const count = await work();
      await this.commit();
      return count;
    } catch (error) {
      // If the transaction cannot be ended, the session must not serve anyone else.
      await this.rollback().catch(() => this.destroy());
      throw error;
    }
  }

  #execute(statement: Statement): Promise<number> {
    return this.#session.call(async () => {
      const result = await this.#run(statement, "whole");
      if (statement.sink) await this.#read(result, statement.sink);
      return rowCountOf(result);
    }, statement.text);
  }

  async #read(result: Result, sink: RowSink): Promise<void> {
    const feed = chunkFeeder(result, sink);
    const chunks = native.result_chunk_count(result);
    for (let index = 0; index < chunks; index++) {
      feed(native.result_get_chunk(result, index));
      if (index % CHUNKS_PER_TURN === CHUNKS_PER_TURN - 1) await yieldToEventLoop();
      this.#session.throwIfInterrupted();
    }
  }

  /** No statement is kept, so none can be stale or reuse inferred types, and `unprepared` asks for nothing more. */
  async #run(statement: Statement, delivery: "whole" | "streamed"): Promise<Result> {
    const execute = delivery === "whole" ? native.execute_prepared : native.execute_prepared_streaming;
    const session = this.#session;
    const { text } = statement;
    const step = async (prepared: PreparedStatement, isLast = true): Promise<Result> => {
      if (isLast) await bindAll(session, prepared, statement);
      else if (statement.expects === "count" && COUNTED.includes(native.prepared_statement_type(prepared)))
        warn(COUNTS_LAST);
      return this.#guarded(prepared, text, () => (isLast ? execute : native.execute_prepared)(prepared));
    };
    if (!this.#inTransaction) this.#begunAt = this.#origin.globals.overlaps.clock;
    const snapshot = this.#inTransaction ? undefined : this.#snapshot;
    let isScript = false;
    const prepare = (): Promise<PreparedStatement> =>
      native.prepare(session.handle, text).catch((error: unknown) => {
        isScript = /multiple statements/.test(messageOf(error));
        throw error;
      });
    let changesRows = false;
    try {
      const isBare = snapshot !== undefined && statement.parameters.length === 0;
      let alone: Promise<Result>;
      if (!isBare) alone = session.using(prepare(), step);
      else if (delivery === "whole" && runsInOneCall(text)) alone = session.query(text);
      else alone = snapshot.around(text, prepare, step);
      const result = await alone.catch((error: unknown) => {
        if (!isScript) throw error;
        changesRows = true;
        return runScript(session, text, snapshot, step);
      });
      const isCounted = COUNTED.includes(native.result_statement_type(result));
      changesRows ||= !isCounted || native.result_is_streaming(result) || rowCountOf(result) > 0;
      return result;
    } finally {
      // What a script did before it failed stays stored.
      if (changesRows) this.#rewrites = noteRewrites(text, this.#rewrites);
      if (!this.#inTransaction) this.#noteCommit();
    }
  }

  #noteCommit(): void {
    if (this.#rewrites) this.#origin.globals.overlaps.noteCommit(this.#rewrites, this.#begunAt);
    this.#rewrites = undefined;
  }

  /** Runs one of the statements in `text`, and sees to what it changes beside rows. */
  async #guarded(prepared: PreparedStatement, text: string, run: () => Promise<Result>): Promise<Result> {
    const type = native.prepared_statement_type(prepared);
    if (ROWS_ONLY.includes(type)) return run();
    this.#loader.finish();
    const inner = type === Type.EXPLAIN ? explainedIn(text) : [];
    if (type === Type.ATTACH) {
      await refuseSecondAttachment(text, this.#origin.instance);
      const result = await run();
      await warnOfAttachedElsewhere(this.#origin.instance);
      return result;
    }
    const isPragma = type === Type.PRAGMA || inner.includes("pragma");
    const isSet = type === Type.SET || inner.some((word) => ["set", "reset", "use"].includes(word));
    if (!this.#inTransaction || !(isSet || isPragma)) return run();
    this.#changes ??= new TransactionChanges(this.#session.connection, this.#origin.globals);
    return this.#changes.watch(text, isPragma, run);
  }

  async openCursor(statement: Statement & { readonly sink: RowSink }): Promise<DriverCursor> {
    const session = this.#session;
    const result = await session.call(() => this.#run(statement, "streamed"), statement.text);
    const snapshot = this.#snapshot;
    let size = 0;
    let ended = false;
    this.#streamed = true;
    const stop = (): Promise<void> => session.call(() => this.#stop(result, size, statement.text));
    let feed: (chunk: DataChunk) => void;
    try {
      feed = chunkFeeder(result, statement.sink);
    } catch (error) {
      // There will be no cursor to end its snapshot, in which later writes would wait for a COMMIT in vain.
      await stop().catch(() => this.destroy());
      return session.call(() => Promise.reject(error), statement.text);
    }

    async function fetch(): Promise<boolean> {
      const chunk = await native.fetch_chunk(result);
      size = sizeOf(chunk);
      ended = size === 0;
      if (chunk && !ended) feed(chunk);
      // What it drew from a sequence is stored only by a COMMIT, which after a failure rolls back.
      else await snapshot.end("commit");
      if (ended && native.result_return_type(result) === native.ResultType.INVALID) {
        // An error in mid-stream looks like the end, but for this. The driver has no way to fetch its message.
        throw new DatabaseError(
          "The query failed in mid-stream, and DuckDB's client does not say why. Run it with all() to see the error.",
          { kind: "other" },
        );
      }
      return !ended;
    }

    return {
      fetch: () => session.call(fetch),
      close: async () => {
        if (!ended) await stop();
      },
    };
  }

  /** The driver cannot destroy a result, which lets go of its database only once a fetch has met its end or an error. */
  async #stop(result: Result, lastSize: number, text: string): Promise<void> {
    // An interrupt would fail a transaction, or undo a write or a draw from a sequence. There, only a result that seems to be at its end is read on.
    if (
      !this.#inTransaction &&
      native.result_statement_type(result) === Type.SELECT &&
      !/\bnextval\s*\(/i.test(text)
    ) {
      do native.interrupt(this.#session.handle);
      while (sizeOf(await native.fetch_chunk(result)) > 0);
    } else if (lastSize < native.vector_size()) await native.fetch_chunk(result);
    // Any other statement ends an open stream.
    await (this.#snapshot.isOpen ? this.#snapshot.end("commit") : this.#session.query("select 1"));
  }

  load(target: LoadTarget, rows: readonly (readonly unknown[])[]): Promise<number> {
    return this.#session.call(() => this.#loader.load(target, rows));
  }

  async begin({ readOnly }: BeginOptions): Promise<void> {
    this.#inTransaction = true;
    this.#streamed = false;
    this.#begunAt = this.#origin.globals.overlaps.clock;
    await this.#command(readOnly ? "begin transaction read only" : "begin transaction");
  }

  async commit(): Promise<void> {
    this.#loader.finish();
    // COMMIT of an aborted transaction rolls back and reports success. Core knows of every failure but one in
    // the unread part of a stream, and any statement brings that to light.
    if (this.#streamed) await this.#command("select 1");
    // A COMMIT that fails ends the transaction too.
    this.#inTransaction = false;
    await this.#command("commit");
    this.#noteCommit();
    if (this.#changes) await this.#undoChanges();
  }

  async rollback(): Promise<void> {
    this.#loader.finish();
    this.#rewrites = undefined;
    if (this.#inTransaction) await this.#command("rollback");
    this.#inTransaction = false;
    if (this.#changes) await this.#undoChanges();
  }

  async #undoChanges(): Promise<void> {
    const changes = this.#changes;
    // If this is interrupted, the session is dropped, and the transaction's outcome stands.
    const isUndone = await this.#session.call(async () => changes?.undo()).catch(() => false);
    this.settingsChanged ||= !isUndone;
    this.#changes = undefined;
  }

  #command(sql: string): Promise<Result> {
    return this.#session.call(() => this.#session.query(sql));
  }

  sessionState(name: string): Promise<string | undefined> {
    return this.#session.call(() => sessionState(this.#session, name));
  }

  cancel(): Promise<void> {
    return this.#session.interrupt();
  }

  async close(): Promise<void> {
    await this.#session.close();
    await this.#changes?.undoGlobals();
  }

  destroy(): void {
    this.#origin.onClosing(this.close());
  }
}
