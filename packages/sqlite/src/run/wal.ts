import { warn } from "@exactsql/core/driver";
import type { Handle } from "../connect/library.js";
import { codeOf } from "../errors.js";
import { folded, nameOf, scan, tableAt } from "./sql-text.js";
import type { Plan } from "./statements.js";

const read = (handle: Handle, pragma: string): string => String(handle.rows(`pragma ${pragma}`)[0]?.[0]);

const MODES = ["delete", "persist", "off", "truncate", "memory", "wal"];

/**
 * Puts a file in WAL mode. That writes its header, which fixes its page size, encoding and `auto_vacuum`, so an empty
 * file waits until the pragmas that come first have run.
 */
export class Wal {
  #hasStarted = false;
  /** The journal mode that the user has asked for. */
  #mode: string | undefined;
  /** SQLite keeps it on one connection until the header is written, and another may be the one to write it. */
  #pageSize = 0;
  /** An `auto_vacuum` that came after an empty file's header. Nobody expects such a file to need a VACUUM. */
  #awaitsVacuum: string | undefined;

  opened(handle: Handle): void {
    if (!this.#hasStarted && read(handle, "page_count") !== "0") this.start(handle);
  }

  /** Call before each of the user's statements. */
  before({ verb, text }: Plan, handle: Handle): void {
    if (verb === "pragma") this.#beforePragma(text, handle);
    else {
      if (this.#awaitsVacuum && verb !== "vacuum") {
        warn(
          `PRAGMA auto_vacuum = ${this.#awaitsVacuum} has no effect until VACUUM runs, since the file's header is written. ` +
            "On a new file, set it before journal_mode, user_version and any other statement.",
        );
      }
      this.#awaitsVacuum = undefined;
      this.start(handle);
    }
  }

  /** The mode is kept in the file. One that may not be written to is read as it is. */
  start(handle: Handle): void {
    if (this.#hasStarted) return;
    try {
      handle.exec(`pragma page_size = ${this.#pageSize}`);
      if ((this.#mode ?? "wal") === "wal") handle.exec("pragma journal_mode = wal");
    } catch (error) {
      if (codeOf(error) !== "READONLY") throw error;
    }
    this.#hasStarted = true;
  }

  #beforePragma(text: string, handle: Handle): void {
    const { tokens } = scan(text);
    const { schema, name: written, end } = tableAt(tokens, 1);
    const [name, value] = [folded(written), folded(nameOf(tokens[end + 1]))];
    if (folded(schema ?? "main") !== "main") return;
    if (name === "journal_mode") {
      if (MODES.includes(value)) this.#mode = value;
      // Another mode leaves the header unwritten. A question must get the mode that the file is going to have.
      if ((this.#mode ?? "wal") === "wal") this.start(handle);
    }
    if (value === "") return;
    const turnsOn =
      name === "auto_vacuum" && /^(?:full|incremental|1|2)$/.test(value) && read(handle, name) === "0";
    const resizes = name === "page_size" && read(handle, name) !== value;
    if ((turnsOn && handle.inTransaction) || (resizes && read(handle, "journal_mode") === "wal")) {
      warn(
        `PRAGMA ${name} = ${value} has no effect here. Set it on a new file, outside a transaction and before any other statement. ` +
          "To change a file that is in use, set journal_mode = delete, then this pragma, and run VACUUM.",
      );
    } else if (turnsOn && read(handle, "page_count") === "1") this.#awaitsVacuum = value;
    if (name === "page_size") this.#pageSize = Number(value) || 0;
  }
}
