import { once } from "node:events";
import type { Socket } from "node:net";
import { TLSSocket } from "node:tls";
import { UsageError } from "@exactsql/core";
import {
  type Driver,
  type Host,
  HostList,
  messageOf,
  type ServerInfo,
  shareClass,
  warn,
} from "@exactsql/core/driver";
import type pg from "pg";
import { dialect } from "../dialect.js";
import { isBusy, sendCancel } from "../internals.js";
import { type ClientHandle, PostgresConnection } from "../run/connection.js";
import { Catalog } from "../run/known-types.js";
import { replicationOf } from "../run/replication.js";
import { Session } from "../run/session.js";
import { restore } from "../run/settings.js";
import { Statements } from "../run/statements.js";
import { Wire } from "../wire/wire.js";
import { connectionFailed, meaningOf } from "./failure.js";
import { logIn, newClient } from "./login.js";
import type { ClientPlan } from "./options.js";
import { startupOf, warnOfDropped, warnOfIdleSettings } from "./startup.js";
import { warnOfClearLoan } from "./tls.js";

/** What a borrowed client keeps from one loan to the next. */
interface LastLoan {
  readonly session: Session;
  /** If the socket has written more since, its owner has used it, and may have changed its settings. */
  readonly bytesWritten: number;
}

export const OPTION_KEYS = ["searchPath", "statementCacheSize", "replicas", "ssl", "password"];

export interface DriverOptions {
  readonly cacheSize: number | undefined;
  readonly connectTimeout: number | undefined;
  /** `undefined` for a driver that is itself a replica's. */
  readonly replicas: readonly PostgresDriver[] | undefined;
}

/** Opens connections, as clients of our own or by borrowing them from the user's pool. */
export class PostgresDriver implements Driver<"postgres"> {
  readonly dialect = dialect;
  readonly optionKeys = OPTION_KEYS;
  readonly server: ServerInfo;
  readonly borrowed: boolean;
  readonly hasSetUp: boolean;
  readonly maxUses: number | undefined;
  readonly replicas: readonly PostgresDriver[] | undefined;
  /** What has to end with the database, beside its pool. */
  readonly closers = new Set<() => Promise<void>>();
  /** Each hears of every new connection, which may show that the others are outdated. */
  readonly onConnected = new Set<() => void>();
  heardCommits = 0;
  closed = false;
  readonly #source: HostList<PostgresConnection> | pg.Pool;
  readonly #cacheSize: number | undefined;
  readonly #catalog: Catalog;
  readonly #loans = new WeakMap<pg.Client, LastLoan>();

  constructor(source: ClientPlan | pg.Pool, { cacheSize, connectTimeout, replicas }: DriverOptions) {
    const isReplica = replicas === undefined;
    this.#cacheSize = cacheSize;
    this.replicas = replicas;
    this.#catalog = new Catalog(replicas?.map((replica) => replica.#catalog));
    this.borrowed = !("configs" in source);
    this.hasSetUp = "configs" in source && Boolean(source.hooks.onConnect || source.hooks.verify);
    this.server = serverOf(("configs" in source ? source.configs[0] : source.options) ?? {});
    if ("configs" in source) {
      const hosts = source.configs.map((config) => this.#hostOf(config, source));
      this.#source = new HostList(hosts, { choice: source.choice, isReplica, connectTimeout, meaningOf });
      this.maxUses = source.maxUses;
    } else this.#source = source;
  }

  async connect(signal: AbortSignal): Promise<PostgresConnection> {
    const source = this.#source;
    const { connection, placement } = await (source instanceof HostList
      ? source.connect(signal)
      : this.#borrow(source, signal));
    for (const listener of this.onConnected) listener();
    return Object.assign(connection, replicationOf(connection.session, placement));
  }

  #hostOf(config: pg.ClientConfig, plan: ClientPlan): Host<PostgresConnection> {
    const server = serverOf(config);
    let isChecked = false;
    const open: Host<PostgresConnection>["open"] = async (signal) => {
      try {
        const { client, standing, reported } = await logIn(config, plan, signal);
        const connection = await this.#adopt(client, config, signal, async (session) => {
          if (!isChecked) await warnOfIdleSettings(session, config, plan.searchPath, reported);
          isChecked = true;
        });
        if (this.hasSetUp) connection.session.baseline.noteUnseenCode();
        // A reset would undo what pg's hooks have set, and they cannot run again on a socket that we read.
        // Behind a pooler it could reach any backend, and undo what the pooler has set there.
        if (this.hasSetUp || connection.session.isPooled) Object.assign(connection, { reset: undefined });
        return { connection, standing };
      } catch (error) {
        throw connectionFailed(error, server);
      }
    };
    return { server, open };
  }

  async #borrow(pool: pg.Pool, signal: AbortSignal): ReturnType<HostList<PostgresConnection>["connect"]> {
    try {
      let isNew = false;
      const connection = await withIdleClient(pool, signal, (client) => {
        isNew = !this.#loans.has(client);
        const check = (session: Session): Promise<void> => warnOfDropped(session, startupOf(pool.options));
        return this.#adopt(client, pool.options, signal, isNew ? check : undefined);
      });
      if (isNew && !(connection.session.wire.socket instanceof TLSSocket)) warnOfClearLoan();
      return { connection, placement: HostList.fixed(this.server, this.replicas === undefined) };
    } catch (error) {
      throw connectionFailed(error, this.server);
    }
  }

  async #adopt(
    client: pg.Client,
    config: pg.ClientConfig,
    signal: AbortSignal,
    check?: (session: Session) => Promise<void>,
  ): Promise<PostgresConnection> {
    const release = (client as Partial<pg.PoolClient>).release;
    const last = this.#loans.get(client);
    let wire: Wire;
    try {
      wire = new Wire(client);
    } catch (error) {
      release?.();
      throw new UsageError(messageOf(error));
    }
    const session = new Session(
      wire,
      this.#catalog,
      last?.session.statements ?? new Statements(this.#cacheSize),
    );
    const connection = new PostgresConnection(session, this.#handle(client, config, session, release));
    // The pool that lends a client cannot be told to stop waiting. Core closes one that comes too late.
    const giveUp = (): void => connection.destroy();
    if (release) session.baseline.noteUnseenCode();
    if (last) session.resume(last.session, last.bytesWritten === (wire.socket as Socket).bytesWritten);
    signal.addEventListener("abort", giveUp);
    try {
      if (session.unsettled) await session.settle();
      await check?.(session);
      return connection;
    } catch (error) {
      giveUp();
      throw error;
    } finally {
      signal.removeEventListener("abort", giveUp);
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(Array.from(this.closers, (close) => close()));
  }

  #handle(
    client: pg.Client,
    { stream }: pg.ClientConfig,
    session: Session,
    release: ((destroy?: boolean) => void) | undefined,
  ): ClientHandle {
    const { wire } = session;
    let isReleased = false;
    const releaseOnce = (destroy: boolean): void => {
      if (!isReleased) release?.(destroy);
      isReleased = true;
    };
    return {
      cancel: () => sendCancel(client, stream),
      discard: () => releaseOnce(true),
      close: async () => {
        if (release) await restore(session);
        // A query of the owner's that has waited is written as the client is given back.
        const { bytesWritten } = wire.socket as Socket;
        if (!wire.giveBack()) throw new Error("The connection is not idle.");
        if (!release) return client.end();
        this.#loans.set(client, { session, bytesWritten });
        releaseOnce(false);
      },
    };
  }
}
shareClass("postgres.Driver", PostgresDriver);

/** Taking over a client that still awaits an answer would hand that answer to us, and ours to nobody. */
async function withIdleClient<T>(
  pool: pg.Pool,
  signal: AbortSignal,
  take: (client: pg.Client) => Promise<T>,
): Promise<T> {
  const lent = await pool.connect();
  const client = lent as unknown as pg.Client;
  try {
    while (isBusy(client)) await once(client, "drain", { signal });
  } catch (error) {
    // pg reports the end of a query that is cut short as an error of its client.
    lent.on("error", () => {}).release(true);
    throw error;
  }
  // No await may come between the test above and this.
  if (!/^[TE]$/.test(client.getTransactionStatus?.() ?? "")) return take(client);
  // Our COMMIT would store what was left in it.
  warn(
    "The pg.Pool lent a client that was released inside a transaction. It is closed, which rolls that back.",
  );
  lent.release(true);
  return withIdleClient(pool, signal, take);
}

function serverOf(config: pg.ClientConfig): ServerInfo {
  // A client works out its defaults without connecting, though it would ask `stream` for a socket.
  const { host, port, database } = newClient({ ...config, stream: undefined });
  return { system: "postgresql", address: host, port, database };
}
