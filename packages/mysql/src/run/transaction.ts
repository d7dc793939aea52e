import { DatabaseError } from "@exactsql/core";
import { type BeginOptions, messageOf, warn } from "@exactsql/core/driver";
import { Errno, hasErrno } from "../errors.js";
import type { Effects } from "./effects.js";
import { doubtCommit } from "./replication.js";
import { SavedSettings } from "./saved-settings.js";
import type { Session } from "./session.js";
import type { SettingsWatch } from "./settings.js";
import { keptChanges, listWarnings } from "./warnings.js";

const LOCKS_END =
  "The server gives up the locks of LOCK TABLES when a transaction begins, and transact(), bulkInsert() and returning() " +
  "begin one. Lock rows with SELECT … FOR UPDATE inside the transaction, or use get_lock().";

const GUARD = "exactsql_guard";
const SAVEPOINT = { create: "savepoint", release: "release savepoint", rollback: "rollback to savepoint" };

const isConflict = (error: unknown): boolean =>
  error instanceof DatabaseError && (error.kind === "deadlock" || error.kind === "serialization_failure");

const notUndone = (what: string): DatabaseError =>
  new DatabaseError(
    `${what} was rolled back, but changes to tables without transactions, such as MyISAM's, are stored.`,
    { kind: "implicit_commit", vendor: { errno: Errno.notRolledBack } },
  );

/**
 * One transaction on a session. A statement that could end it runs behind a savepoint, which shows whether the
 * transaction survived. The status flags cannot, if the statement failed or began a new one.
 */
export class Transaction {
  isOpen = false;
  /** A statement that could commit has been sent, and its savepoint has not been seen since. */
  mayHaveCommitted = false;
  readonly #session: Session;
  readonly #watch: SettingsWatch;
  readonly #saved: SavedSettings;
  /** Set once part of the work is stored for good, after which the rest cannot be atomic. */
  #partlyStored: DatabaseError | undefined;
  #mayHaveTemporaries = false;
  /** The transaction is read-only, and the session has not been made so yet. */
  #needsReadOnlySession = false;

  constructor(session: Session, watch: SettingsWatch) {
    this.#session = session;
    this.#watch = watch;
    this.#saved = new SavedSettings(session);
  }

  get settingsChanged(): boolean {
    return this.#saved.incomplete || !this.#saved.isEmpty;
  }

  /** After a temporary table was made or dropped, MariaDB warns at each ROLLBACK TO of changes that it could not undo. */
  get warnsInVain(): boolean {
    return this.isOpen && this.#mayHaveTemporaries && this.#session.channel.isMariaDb;
  }

  async begin({ isolation, readOnly }: BeginOptions): Promise<void> {
    const session = this.#session;
    this.isOpen = true;
    this.mayHaveCommitted = this.#mayHaveTemporaries = this.#saved.incomplete = false;
    this.#partlyStored = undefined;
    this.#needsReadOnlySession = readOnly === true;
    if (session.hasTableLocks) warn(LOCKS_END);
    session.hasTableLocks = false;
    try {
      if (isolation) await session.query(`set transaction isolation level ${isolation}`);
      await session.query(readOnly ? "start transaction read only" : "start transaction");
      session.stateChanged = false;
    } catch (error) {
      // The isolation level may still be waiting for the next transaction.
      session.broken = true;
      throw error;
    }
  }

  async commit(): Promise<void> {
    if (this.#partlyStored) throw this.#partlyStored;
    await this.#session.query("commit").catch((error: unknown) => doubtCommit(this.#session, error));
    await this.#end();
  }

  async rollback(): Promise<void> {
    const session = this.#session;
    try {
      // The statement was stopped before its savepoint could be looked for.
      if (this.mayHaveCommitted) await this.#findGuard();
      const { warnings } = await session.query("rollback");
      if (warnings > 0 && keptChanges(await listWarnings(session)))
        this.#partlyStored = notUndone("The transaction");
      await this.#end();
    } catch (error) {
      session.broken = true;
      throw this.#partlyStored ?? error;
    }
    if (this.#partlyStored) throw this.#partlyStored;
  }

  async savepoint(action: keyof typeof SAVEPOINT, name: string): Promise<void> {
    const { warnings } = await this.#session.query(`${SAVEPOINT[action]} ${name}`);
    if (action !== "rollback") return;
    // Any commit would have taken this savepoint with it.
    this.mayHaveCommitted = false;
    if (warnings > 0 && !this.warnsInVain && keptChanges(await listWarnings(this.#session)))
      this.#partlyStored = notUndone("A savepoint");
  }

  /** Call before each of the user's statements. Most need no waiting. */
  before(effects: Effects): Promise<void> | undefined {
    if (this.#partlyStored) throw this.#partlyStored;
    this.#saved.incomplete ||= effects.changesForGood;
    return effects.sort === "plain" && effects.variables.length === 0 ? undefined : this.#prepareFor(effects);
  }

  /** Call after a statement that is not plain, has failed or has changed the session, even on a dead session. */
  async after(effects: Effects, failure: { readonly error: unknown } | undefined): Promise<void> {
    const session = this.#session;
    const { sort, hidesStatements, variables, seemsToChange } = effects;
    const isInText = !hidesStatements && (sort === "other" || variables.length > 0 || seemsToChange);
    // A failure has no status flags, and MariaDB does not send them later.
    const isUntold =
      hidesStatements && (!session.channel.tracksSession || (failure && session.channel.isMariaDb));
    if (isUntold || (session.stateChanged && !isInText)) this.#saved.incomplete = true;
    this.#mayHaveTemporaries ||= sort !== "plain" && (isUntold || session.stateChanged);
    session.stateChanged = false;
    if (session.broken || session.interrupted) return;

    // On a conflict the server may have rolled back by itself, so our own ROLLBACK would find nothing to warn of.
    const conflict = isConflict(failure?.error);
    if (conflict && keptChanges(await listWarnings(session)))
      this.#partlyStored = notUndone("The transaction");
    if (sort === "plain" || (await this.#findGuard()) || conflict) return;
    const also = failure ? ` It also failed: ${messageOf(failure.error)}` : "";
    throw new DatabaseError(
      "The statement ended the transaction by itself, with DDL, COMMIT or ROLLBACK, so the work is not atomic: " +
        `what came before may be stored.${also}`,
      { kind: "implicit_commit", cause: failure?.error },
    );
  }

  async #prepareFor(effects: Effects): Promise<void> {
    const session = this.#session;
    await this.#saved.save(effects);
    if (this.#needsReadOnlySession && effects.hidesStatements) await this.#makeSessionReadOnly(effects);
    session.stateChanged = false;
    if (effects.sort === "plain") return;
    await this.savepoint("create", GUARD);
    // What commits in plain sight has been refused before it came here.
    this.mayHaveCommitted = effects.hidesStatements || effects.variables.includes("@@session.autocommit");
  }

  /** A procedure may commit or begin a transaction of its own, which takes its mode from the session. */
  async #makeSessionReadOnly(effects: Effects): Promise<void> {
    const name = this.#session.channel.isMariaDb
      ? "@@session.tx_read_only"
      : "@@session.transaction_read_only";
    await this.#saved.save({ ...effects, variables: [name] });
    await this.#session.query("set session transaction read only");
    this.#needsReadOnlySession = false;
  }

  async #findGuard(): Promise<boolean> {
    try {
      await this.savepoint("release", GUARD);
    } catch (error) {
      if (hasErrno(error, Errno.unknownSavepoint)) return false;
      throw error;
    }
    this.mayHaveCommitted = false;
    return true;
  }

  async #end(): Promise<void> {
    const session = this.#session;
    this.isOpen = false;
    // MySQL reports what a SELECT changed only with the next statement that has no result.
    this.#saved.incomplete ||= session.stateChanged;
    if (this.#watch.isUnsure) await this.#watch.verify().catch(() => {});
    if (this.#saved.isEmpty) return;
    await this.#saved.restore();
    await this.#watch.verify().catch(() => {});
  }
}
