import type { Handle } from "../connect/library.js";
import { folded, nameOf, scan, tableAt } from "./sql-text.js";

const READS_SCHEMA =
  /^(?:foreign_key_(?:check|list)|(?:index|table)_(?:x?info|list)|(?:integrity|quick)_check)$/;
const WAITS = /^(?:full|restart|truncate)$/;

/** Some pragmas answer from the connection's copy of the schema, which only a query renews. */
export function renewSchemaFor(handle: Handle, pragma: string): void {
  if (READS_SCHEMA.test(folded(tableAt(scan(pragma).tokens, 1).name)))
    handle.rows("select 1 from sqlite_schema limit 0");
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
