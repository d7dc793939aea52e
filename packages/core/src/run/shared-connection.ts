import type { Statement } from "../dialect/connection.js";
import type { Scope } from "../transaction/scope.js";
import { warn } from "../warnings.js";

/** With one caller, a setting seems to hold for the whole pool. Under load, it holds for whoever gets that connection. */
export function warnOfSessionChange(statement: Statement, { runtime }: Scope): void {
  const names = runtime.dialect.sessionChanges?.(statement);
  if (!names?.length || runtime.settings.maxConnections === 1) return;
  // A script that changes something twice is taken to put it back.
  const left = names.find((name) => names.indexOf(name) === names.lastIndexOf(name));
  if (left === undefined) return;
  warn(
    `SQL that was run on the pool changes ${left} for just one connection, and for whoever gets that one next. ` +
      "Use onConnect for every connection, or db.session() for one piece of work.",
  );
}
