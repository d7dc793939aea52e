import { DatabaseError, UsageError } from "@exactsql/core";
import { messageOf } from "@exactsql/core/driver";
import type { Connection as DriverConnection } from "mysql2";
import { Errno, hasErrno, translate } from "../errors.js";
import { Channel, destroyConnection, type Receiver } from "../internals.js";
import {
  closeCommand,
  type Parameters,
  pingCommand,
  prepareCommand,
  queryCommand,
  resetCommand,
} from "../wire/commands.js";
import {
  type ColumnMemory,
  type Outcome,
  type Prepared,
  PrepareResponse,
  type ResultHandler,
  ResultResponse,
  Status,
} from "../wire/responses.js";
import { HEADER_BYTES } from "../wire/writer.js";
import { Counts } from "./counts.js";
import { parameterCountError } from "./parameters.js";
import { takeTextNull } from "./results.js";
import { Statements } from "./statements.js";
import { listWarnings, type Warning } from "./warnings.js";

export { encodeParameters, parameterCountError } from "./parameters.js";

export type TextRow = (string | null)[];

/** Goes with a statement of the user's, as opposed to one of ours. */
export interface Request {
  readonly unprepared?: boolean | undefined;
  readonly wantsWarnings: boolean;
  /** Its warnings, once they have been asked for. */
  listed?: Promise<Warning[]> | undefined;
  /** Hears the warnings that were raised as it was prepared, and gives an error if they mean that it must not run. */
  readonly refusal?: ((warnings: readonly Warning[]) => Error | undefined) | undefined;
}

/** One mysql2 connection: it runs commands in order, and keeps its prepared statements. */
export class Session {
  readonly driver: DriverConnection;
  readonly channel: Channel;
  readonly statements: Statements;
  readonly counts = new Counts();
  /** The status flags of the last command that succeeded. */
  status = 0;
  broken = false;
  /** While set, commands fail without being sent, so that a cancelled call takes no further step. */
  interrupted = false;
  /** The server has reported a change to the session since this was last cleared. */
  stateChanged = false;
  /** The same, or a command has failed, after which the server reports nothing. */
  doubted = false;
  maxPacketBytes = Number.POSITIVE_INFINITY;
  /** Tells the server from others behind the same address. Absent until the session is set up. */
  serverIdentity: string | undefined;
  /** The server knows the session by another number than the one that we were greeted with. */
  isProxied = false;
  /** The user's SQL has run LOCK TABLES, and no UNLOCK TABLES since. */
  hasTableLocks = false;
  /** What a reset must bring back. The login adds IGNORE_SPACE to the server's modes. */
  atLogin: { readonly collation: string | undefined; readonly modes: string | null | undefined } | undefined;
  /** For each command under way, the function that fails it. */
  readonly #running = new Set<(error: unknown) => void>();
  /** The statement last sent, for as long as it may have warnings that the next command would clear. */
  #unheard: Request | undefined;

  constructor(driver: DriverConnection, cacheSize: number) {
    this.driver = driver;
    this.channel = new Channel(driver);
    this.statements = new Statements(cacheSize, !this.channel.isMariaDb, (statement) =>
      this.#release(statement),
    );
    const lose = (): void => {
      this.broken = true;
    };
    // Without a listener, an error on an idle connection would end the process.
    driver.on("error", lose).on("end", lose);
  }

  get busy(): boolean {
    return this.#running.size > 0;
  }

  /** Runs SQL without parameters in the text protocol. It may be several statements. */
  query(sql: string, onResult?: ResultHandler, request?: Request): Promise<Outcome> {
    return this.#run(sql, queryCommand(sql, this.channel.queryAttributes), undefined, onResult, request);
  }

  /** The rows of a query, as text. */
  async rows(sql: string): Promise<TextRow[]> {
    const rows: TextRow[] = [];
    await this.query(sql, (columns) => (reader) => {
      rows.push(columns.map(() => (takeTextNull(reader) ? null : reader.text())));
    });
    return rows;
  }

  /** The warnings of a statement that wanted them and has some. */
  warningsOf(request: Request): Promise<Warning[]> {
    if (this.#unheard === request) this.#unheard = undefined;
    request.listed ??= listWarnings(this);
    return request.listed;
  }

  /** Runs a prepared statement, from the cache if it is there. */
  execute(
    sql: string,
    parameters: Parameters,
    onResult?: ResultHandler,
    request?: Request,
  ): Promise<Outcome> {
    const cached = request?.unprepared ? undefined : this.statements.get(sql, parameters);
    if (!cached) return this.#prepareAndExecute(sql, parameters, onResult, request);
    return this.#execute(sql, cached, parameters, onResult, request).catch((error) => {
      if (hasErrno(error, Errno.needsPreparing)) this.statements.clear();
      // The owner of a borrowed connection may have reset it. An EXECUTE inside a procedure fails in other words.
      if (!hasErrno(error, Errno.unknownStatement) || !/stmt_(?:execute|precheck)/.test(messageOf(error)))
        throw error;
      this.statements.clear();
      if (request) request.listed = undefined;
      return this.#prepareAndExecute(sql, parameters, onResult, request);
    });
  }

  /** Prepares a statement only to hear what the server says of it. */
  async describe(sql: string): Promise<Prepared> {
    const statement = await this.#prepare(sql);
    this.#release(statement);
    return statement;
  }

  /** Has the server forget the session's variables, locks, temporary tables and prepared statements. */
  async reset(): Promise<void> {
    this.statements.clear();
    this.hasTableLocks = false;
    await this.#run("", resetCommand());
  }

  /** Says goodbye, so that the server does not log an aborted connection. */
  async end(): Promise<void> {
    if (!this.broken) await new Promise((resolve) => this.driver.end(resolve));
    this.broken = true;
    this.channel.closeSocket();
  }

  destroy(): void {
    this.broken = true;
    for (const fail of this.#running)
      fail(new DatabaseError("The connection was closed.", { kind: "connection_lost" }));
    destroyConnection(this.driver);
    this.channel.endLoan();
  }

  async #prepare(sql: string, request?: Request): Promise<Prepared> {
    // MySQL 8 converts a literal once, as it prepares the text, and warns only then.
    const own: Request | undefined =
      request?.refusal && !this.channel.isMariaDb ? { wantsWarnings: true } : undefined;
    const statement = await this.#send<Prepared>(sql, prepareCommand(sql), (resolve, reject) => {
      if (own) this.#unheard = own;
      const done = (prepared: Prepared): void => {
        if (this.#unheard === own && prepared.warnings === 0) this.#unheard = undefined;
        resolve(prepared);
      };
      const fail = (error: unknown): void => {
        if (this.#unheard === own) this.#unheard = undefined;
        reject(error);
      };
      return new PrepareResponse(this.channel, done, fail);
    });
    const refusal = own && statement.warnings > 0 && request?.refusal?.(await this.warningsOf(own));
    if (!refusal) return statement;
    this.#release(statement);
    throw refusal;
  }

  #release(statement: Prepared): void {
    if (!this.broken) this.channel.send(closeCommand(statement.id));
  }

  async #prepareAndExecute(
    sql: string,
    parameters: Parameters,
    onResult?: ResultHandler,
    request?: Request,
  ): Promise<Outcome> {
    const statement = await this.#prepare(sql, request).catch((error) => {
      if (parameters.count === 0 && hasErrno(error, Errno.notPreparable)) return undefined;
      if (!hasErrno(error, Errno.tooManyStatements)) throw error;
      this.statements.clear();
      return this.#prepare(sql, request);
    });
    if (!statement) return this.query(sql, onResult, request);
    const isNew = !this.statements.knows(sql, parameters);
    const running = this.#execute(sql, statement, parameters, onResult, request);
    if (request?.unprepared) this.#release(statement);
    else this.statements.offer(sql, parameters, statement);
    const outcome = await running;
    // MySQL says what a stored function did to the session only in an answer without rows. Once for each text, we get one.
    const { isMariaDb, tracksSession } = this.channel;
    if (isNew && request && outcome.returnedRows && tracksSession && !isMariaDb)
      await this.#run("", pingCommand());
    return outcome;
  }

  #execute(
    sql: string,
    statement: Prepared,
    parameters: Parameters,
    onResult?: ResultHandler,
    request?: Request,
  ): Promise<Outcome> {
    if (statement.parameterCount !== parameters.count) {
      return Promise.reject(parameterCountError(statement.parameterCount, parameters.count));
    }
    const command = parameters.executeCommand(statement.id, this.channel.queryAttributes);
    return this.#run(sql, command, statement, onResult, request);
  }

  #run(
    sql: string,
    command: Buffer,
    memory?: ColumnMemory,
    onResult?: ResultHandler,
    request?: Request,
  ): Promise<Outcome> {
    return this.#send(sql, command, (resolve, reject) => {
      if (request) this.counts.sentTheirs();
      else this.counts.sent();
      if (request?.wantsWarnings) this.#unheard = request;
      const done = (outcome: Outcome): void => {
        this.status = outcome.status;
        // What is sent as text may be a ROLLBACK TO, which releases locks too.
        this.statements.ended(memory !== undefined && (outcome.status & Status.inTransaction) !== 0);
        if (outcome.status & Status.sessionChanged) {
          this.stateChanged = this.doubted = true;
          this.statements.noteSessionChange();
        }
        if (this.#unheard === request && outcome.warnings === 0) this.#unheard = undefined;
        resolve(outcome);
      };
      const fail = (error: unknown): void => {
        this.doubted = true;
        this.statements.ended(false);
        if (this.#unheard === request) this.#unheard = undefined;
        reject(error);
      };
      return new ResultResponse(this.channel, memory, onResult, done, fail);
    });
  }

  #send<T>(
    sql: string,
    command: Buffer,
    receiver: (resolve: (value: T) => void, reject: (error: unknown) => void) => Receiver,
  ): Promise<T> {
    // Whoever needs the list awaits it later, and hears of its failure then.
    if (this.#unheard) this.warningsOf(this.#unheard).catch(() => {});
    return new Promise((resolve, reject) => {
      if (this.broken) throw new DatabaseError("The connection was lost.", { kind: "connection_lost" });
      if (this.interrupted) throw cancelled();
      const size = command.length - HEADER_BYTES;
      // The server would answer by dropping the connection.
      if (size >= this.maxPacketBytes) {
        throw new UsageError(
          `The statement and its values take ${size} bytes, and the server's max_allowed_packet is ${this.maxPacketBytes}.`,
        );
      }
      const fail = (thrown: unknown): void => {
        const error = translate(thrown, sql);
        if (error instanceof DatabaseError && error.kind === "connection_lost") this.broken = true;
        this.#running.delete(fail);
        reject(error);
      };
      const succeed = (value: T): void => {
        this.#running.delete(fail);
        resolve(value);
      };
      this.#running.add(fail);
      this.channel.send(command, receiver(succeed, fail));
    });
  }
}

export const cancelled = (): DatabaseError =>
  new DatabaseError("The statement was cancelled.", { kind: "cancelled" });
