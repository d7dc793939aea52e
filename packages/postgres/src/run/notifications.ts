import { AsyncResource } from "node:async_hooks";
import { type Database, DecodeError, type Operation, sql, UsageError } from "@exactsql/core";
import {
  decodeValue,
  definitionOf,
  driverOf,
  messageOf,
  refuseGenerator,
  shared,
  warn as warnOf,
  warnOfUnknownKeys,
} from "@exactsql/core/driver";
import { PostgresDriver } from "../connect/driver.js";
import { pg } from "../types/catalogue.js";
import { PgCodec } from "../types/codec.js";
import { isNamed, readMismatch } from "../types/fit.js";
import { DIALECT, identify, naming, type PgType } from "../types/type.js";
import { compositesIn } from "./layouts.js";
import { ListeningConnection } from "./listener.js";
import type { Session } from "./session.js";
import { loadNamed } from "./type-lookup.js";

export interface ListenOptions {
  /** Called once the channel is heard again after a lost connection. What was sent in between is gone. */
  onReconnect?(): unknown;
  /** Hears of a lost connection, a payload that does not decode, and a handler that throws. Default: a process warning. */
  onError?(error: unknown): void;
}

export interface Subscription extends AsyncDisposable {
  /** Stops listening. Closing the database does so too. */
  close(): Promise<void>;
}

const connections = shared("postgres.listeners", new WeakMap<PostgresDriver, ListeningConnection>());

/** LISTEN cuts a long name short in silence, where pg_notify refuses it. */
function checkChannel(channel: string): string {
  if (typeof channel !== "string" || /^$|\0/.test(channel) || !channel.isWellFormed()) {
    throw new UsageError("A channel's name must be a non-empty string of text.");
  }
  naming.quote(channel);
  return channel;
}

/**
 * Sends a value to a channel's listeners, in its type's text format, when the transaction commits.
 *
 * @example
 * await notify("orders", pg.int8, order.id).run(tx);
 */
export function notify<T>(
  channel: string,
  codec: PgCodec<T>,
  value: NoInfer<T> & {},
): Operation<void, "postgres"> {
  const definition = definitionOf<PgType>(codec, DIALECT);
  const type: PgType = { ...definition.type, ...identify("text") };
  const payload = new PgCodec<T>({ ...definition, type }).param(value);
  return sql`select pg_notify(${pg.text.param(checkChannel(channel))}, ${payload})`.execute();
}

/**
 * Calls `handler` with each value sent to a channel, whose name is taken as it is, with its case. Resolves once
 * the server is listening. A database's subscriptions share one connection, which reopens when it is lost.
 *
 * @example
 * await using subscription = await listen(db, "orders", pg.int8, (id) => console.log(id));
 */
export async function listen<T>(
  db: Database<"postgres">,
  channel: string,
  codec: PgCodec<T>,
  handler: (value: T) => unknown,
  options: ListenOptions = {},
): Promise<Subscription> {
  const { onReconnect, onError = warn } = options;
  warnOfUnknownKeys("listen()", options, ["onReconnect", "onError"]);
  refuseGenerator(handler, "The handler of listen()");
  const driver = driverOf(db);
  if (!(driver instanceof PostgresDriver)) throw new UsageError("listen() needs a PostgreSQL database.");
  const definition = definitionOf<PgType>(codec, DIALECT);
  checkChannel(channel);
  function decode(payload: string): T {
    try {
      return decodeValue(definition, definition.type.parse(payload)) as T;
    } catch (cause) {
      const place = `a notification on ${JSON.stringify(channel)} as ${definition.type.name}`;
      throw new DecodeError(`Cannot read ${place}: ${messageOf(cause)}`, { cause });
    }
  }
  const report = (error: unknown): void => attempt(() => onError(error), warn);
  const connection = connections.get(driver) ?? new ListeningConnection(driver);
  connections.set(driver, connection);
  // The socket's events come in the async context of whoever subscribed first.
  const caller = new AsyncResource("ExactSqlSubscriber");
  const close = await connection.subscribe({
    channel,
    check: (session) => warnOfMisfits(session, definition.type),
    receive: caller.bind((payload: string) => attempt(() => handler(decode(payload)), report)),
    reconnected: caller.bind(() => attempt(() => onReconnect?.(), report)),
    report: caller.bind(report),
  });
  return { close, [Symbol.asyncDispose]: close };
}

/** Holds a payload's composites against the catalogue. A migration's lock must not hold up the other subscribers. */
async function warnOfMisfits(session: Session, type: PgType): Promise<void> {
  for (const [composite, name] of compositesIn([type])) {
    await session.command("begin; set local lock_timeout = 200");
    const loaded = await loadNamed(session, name).catch((error: unknown) => {
      warnOf(`listen() could not check ${composite.name} against the database's type: ${messageOf(error)}`);
    });
    await session.command("rollback");
    const types = [...(loaded?.values() ?? [])];
    const fixes = types
      .filter((found) => isNamed(found, name))
      .map((found) => readMismatch(composite, found));
    if (fixes.length > 0 && fixes.every(Boolean))
      warnOf(
        `listen() may misread ${composite.name}, whose codec does not match the database's type. ${fixes[0]}`,
      );
  }
}

/** Runs the user's code so that neither a throw nor a rejection reaches the socket. */
function attempt(work: () => unknown, report: (error: unknown) => void): void {
  (async () => work())().catch(report);
}

function warn(error: unknown): void {
  process.emitWarning(error instanceof Error ? error : String(error));
}
