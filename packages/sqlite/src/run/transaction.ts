import { DatabaseError } from "@exactsql/core";
import { type BeginOptions, doubleQuote, messageOf } from "@exactsql/core/driver";
import { codeOf } from "../errors.js";
import { renewAttached } from "./schema.js";
import type { Session } from "./session.js";
import { Changes } from "./settings.js";

const QUERY_ONLY = { verb: "pragma", text: "pragma query_only = on" };
const SAVEPOINT_COMMANDS = { create: "savepoint", release: "release", rollback: "rollback to" };

/** Core's transaction. It takes no lock until its first statement, so one that sends nothing holds up nobody. */
export class Transaction {
  readonly changes: Changes;
  readonly #session: Session;
  readonly #readOnly: boolean;
  /** The savepoint commands that wait for BEGIN. Absent once that has been sent. */
  #pending: string[] | undefined = [];

  constructor(session: Session, { readOnly = false }: BeginOptions) {
    this.changes = new Changes(session.handle, false);
    this.#session = session;
    this.#readOnly = readOnly;
  }

  /** Call before each statement. */
  async enter(): Promise<void> {
    const session = this.#session;
    const pending = this.#pending;
    if (!pending) return this.#throwIfLost();
    await session.attempt(() => this.#begin(), !this.#readOnly);
    this.#pending = undefined;
    for (const command of pending) session.handle.exec(command);
  }

  async savepoint(action: keyof typeof SAVEPOINT_COMMANDS, name: string): Promise<void> {
    const command = `${SAVEPOINT_COMMANDS[action]} ${name}${action === "rollback" ? `; release ${name}` : ""}`;
    if (this.#pending) return void this.#pending.push(command);
    this.#throwIfLost();
    this.#session.handle.exec(command);
  }

  async commit(): Promise<void> {
    if (this.#pending) return;
    this.#throwIfLost();
    await this.#session.attempt(() => {
      try {
        this.#session.handle.exec("commit");
      } catch (cause) {
        // The log may hold the whole transaction although syncing it failed, and with WALs each file commits by itself.
        // Core reports this kind as unknown.
        const code = codeOf(cause);
        if (code !== "IOERR" && !(code === "FULL" && this.#session.statements.hasAttached)) throw cause;
        throw new DatabaseError(messageOf(cause), { kind: "connection_lost", cause });
      }
    });
  }

  #begin(): void {
    const { handle, wal, statements } = this.#session;
    wal?.start(handle);
    if (this.#readOnly) {
      this.changes.note(QUERY_ONLY);
      handle.exec(QUERY_ONLY.text);
    } else {
      try {
        // A transaction that read first could find its snapshot outdated when it came to write.
        handle.exec("begin immediate");
        this.#session.keepsTurn = true;
        renewAttached(statements);
        return;
      } catch (error) {
        if (codeOf(error) !== "READONLY") throw error;
      }
    }
    const attached = renewAttached(statements);
    try {
      // Without a WAL, reading an attached file now would hold up its writers for nothing.
      const pinned = attached
        .map(doubleQuote)
        .filter((schema) => handle.rows(`pragma ${schema}.journal_mode`)[0]?.[0] === "wal");
      handle.exec(
        `begin; ${["main", ...pinned].map((schema) => `pragma ${schema}.schema_version`).join("; ")}`,
      );
    } catch (error) {
      if (handle.inTransaction) handle.exec("rollback");
      throw error;
    }
  }

  /** ON CONFLICT ROLLBACK and a full disk end the whole transaction. What followed would be stored at once. */
  #throwIfLost(): void {
    if (this.#session.handle.inTransaction) return;
    throw new DatabaseError("SQLite has rolled the whole transaction back.", { kind: "transaction_aborted" });
  }
}
