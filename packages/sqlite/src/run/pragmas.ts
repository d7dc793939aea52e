import type { Handle } from "../connect/library.js";
import { folded, nameOf, scan, tableAt } from "./sql-text.js";

const READS_SCHEMA =
  /^(?:foreign_key_(?:check|list)|(?:index|table)_(?:x?info|list)|(?:integrity|quick)_check)$/;
const WAITS = /^(?:full|restart|truncate)$/;

/** Whether a pragma answers from the connection's copy of the schema. */
export function readsSchema(name: string): boolean {
  return READS_SCHEMA.test(folded(name));
}

/** Runs a pragma whose rows nobody reads. A checkpoint says only in its row that a lock has stopped it. */
export function runPragma(handle: Handle, pragma: string): void {
  const { tokens } = scan(pragma);
  const { name, end } = tableAt(tokens, 1);
  const waits = folded(name) === "wal_checkpoint" && WAITS.test(folded(nameOf(tokens[end + 1])));
  if (!waits) handle.exec(pragma);
  else if (Number(handle.rows(pragma)[0]?.[0]) === 1)
    throw Object.assign(new Error("A reader or writer has kept the checkpoint from ending."), {
      code: "SQLITE_BUSY",
    });
}
