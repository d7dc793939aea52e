// An operation is not a promise, so awaiting one runs nothing. That cannot be an error: an async function may return
// an operation, and JavaScript looks for its `then` in just the same way. What tells the two apart is what comes next.

import { shared } from "../copies.js";
import { UsageError } from "../errors.js";

/** How long what was awaited may lie unused before it counts as dropped, in milliseconds. */
const PATIENCE = 1000;

/** Each with the warning to give, whose stack shows the await. */
const awaited = shared(
  "awaited",
  new Map<object, { readonly warning: Error; readonly timer: NodeJS.Timeout }>(),
);
const atExit = shared("warnAtExit", warnAtExit);

/**
 * Notices when a class's instances are asked for their `then`. `cure` is what the user left out. With a getter in
 * place of the proxy, `"then" in operation` would be true, and code that tests so would take it for a promise.
 */
export function watchForAwait(prototype: object, what: string, cure: string): void {
  // Otherwise `response.json(operation)` would send the client its SQL and its codecs.
  function toJSON(): never {
    throw new UsageError(`${what} is not its result, and cannot be written as JSON. Add ${cure}.`);
  }
  function get(target: object, key: string | symbol, subject: object): unknown {
    if (key === "then") noteAwaited(subject, what, cure);
    return Reflect.get(target, key, subject);
  }
  Object.setPrototypeOf(
    prototype,
    new Proxy(Object.defineProperty({}, "toJSON", { value: toJSON }), { get }),
  );
}

function noteAwaited(subject: object, what: string, cure: string): void {
  if (awaited.has(subject)) return;
  const warning = new Error(
    `${what} was awaited and never run, so nothing was sent to the database. Add ${cure}.`,
  );
  Error.captureStackTrace(warning, noteAwaited);
  const place = warning.stack
    ?.split("\n")
    .slice(2)
    .find((line) => /:\d+:\d+/.test(line) && !line.includes("node:"));
  if (place) warning.message += `\n${place}`;
  warnUnlessUsed(subject, warning);
}

/** Gives the warning in a while, unless `subject` is run or built upon by then. */
export function warnUnlessUsed(subject: object, warning: Error): void {
  if (awaited.has(subject)) return;
  warning.name = "ExactSqlWarning";
  const timer = setTimeout(() => {
    noteUsed(subject);
    process.emitWarning(warning);
  }, PATIENCE);
  if (awaited.size === 0) process.on("exit", atExit);
  awaited.set(subject, { warning, timer });
}

export function noteUsed(subject: object): void {
  const entry = awaited.size > 0 ? awaited.get(subject) : undefined;
  if (!entry) return;
  clearTimeout(entry.timer);
  awaited.delete(subject);
  if (awaited.size === 0) process.off("exit", atExit);
}

/** `emitWarning` waits for the next tick, which never comes after `process.exit()`. */
function warnAtExit(): void {
  for (const { warning } of awaited.values()) process.emit("warning", warning);
}
