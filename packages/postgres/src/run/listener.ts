import { DatabaseError, UsageError } from "@exactsql/core";
import type { Connection } from "@exactsql/core/driver";
import type { PostgresDriver } from "../connect/driver.js";
import { naming } from "../types/type.js";
import type { PostgresConnection } from "./connection.js";
import type { Session } from "./session.js";

export interface Subscriber {
  readonly channel: string;
  /** Runs once, on the connection that listens, since the subscriber may hold the last one of the pool. */
  check(session: Session): Promise<void>;
  receive(payload: string): void;
  reconnected(): void;
  report(error: unknown): void;
}

const FIRST_RETRY_MS = 50;
const MAX_RETRY_MS = 5000;
/** A connection that only listens never learns by itself that the network has fallen silent. */
const HEARTBEAT_MS = 30_000;
/** A timer may fire a little before its time. */
const EARLY_MS = 100;
const ANSWER_MS = 10_000;
const BEHIND_POOLER =
  "listen() is behind a pooler. Unless that is in session mode, it hears nothing. Listen on a direct connection.";
const ALWAYS_READ_ONLY =
  "listen() has had only read-only sessions from its pg.Pool, so it cannot tell whether its server has been demoted. If so, it hears nothing.";
const MOVED = "its server is no longer the one that takes the database's writes";

/** The one connection, outside the pool, that listens for all of a database's subscribers. */
export class ListeningConnection {
  readonly #driver: PostgresDriver;
  readonly #subscribers = new Set<Subscriber>();
  /** Those who may have missed something, and have yet to be told. */
  readonly #interrupted = new Set<Subscriber>();
  readonly #channels = new Set<string>();
  #connection: (PostgresConnection & Connection) | undefined;
  #connecting: AbortController | undefined;
  #queue: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #retryMs = FIRST_RETRY_MS;
  /** When to ask next whether its server has retired. Subscribers that come and go do not put that off. */
  #checkAt = 0;
  /** False while every session has been read-only, as by its role or database, which says nothing about the server. */
  #hasSeenWriter = false;

  constructor(driver: PostgresDriver) {
    this.#driver = driver;
    driver.onConnected.add(() => {
      if (this.#connection?.isOutdated?.()) this.#connection.session.wire.destroy(MOVED);
    });
    driver.closers.add(() => {
      this.#subscribers.clear();
      this.#connecting?.abort();
      return this.#synchronise().catch(() => {});
    });
  }

  /** Resolves to the function that unsubscribes. */
  async subscribe(subscriber: Subscriber): Promise<() => Promise<void>> {
    if (this.#driver.closed) throw new UsageError("The database has been closed.");
    const unsubscribe = async (): Promise<void> => {
      if (this.#subscribers.delete(subscriber)) await this.#synchronise().catch(() => {});
    };
    this.#subscribers.add(subscriber);
    await this.#synchronise(subscriber).catch(async (error: unknown) => {
      await unsubscribe();
      throw error;
    });
    return unsubscribe;
  }

  /** Brings the server in line with the subscribers, one attempt at a time, and plans the next attempt. */
  #synchronise(newcomer?: Subscriber): Promise<void> {
    const attempt = this.#queue.then(() => this.#apply(newcomer));
    this.#queue = attempt.then(
      () => {
        this.#retryMs = FIRST_RETRY_MS;
        this.#schedule(this.#connection ? Math.max(0, this.#checkAt - performance.now()) : this.#retryMs);
      },
      () => {
        this.#connection?.destroy();
        this.#retryMs = Math.min(this.#retryMs * 2, MAX_RETRY_MS);
        this.#schedule(this.#retryMs);
      },
    );
    return attempt;
  }

  #schedule(delay: number): void {
    clearTimeout(this.#timer);
    if (this.#subscribers.size > 0)
      this.#timer = setTimeout(() => this.#synchronise().catch(() => {}), delay);
  }

  async #apply(newcomer: Subscriber | undefined): Promise<void> {
    if (this.#subscribers.size === 0 && !this.#connection) return;
    const isNew = !this.#connection;
    const connection = this.#connection ?? (await this.#open());
    const { session } = connection;
    const wanted = new Set(Array.from(this.#subscribers, ({ channel }) => channel));
    const commands = [
      ...[...wanted]
        .filter((channel) => !this.#channels.has(channel))
        .map((channel) => `listen ${naming.quote(channel)}`),
      ...[...this.#channels]
        .filter((channel) => !wanted.has(channel))
        .map((channel) => `unlisten ${naming.quote(channel)}`),
    ];
    const timer = setTimeout(session.wire.destroy, ANSWER_MS, "the server stopped answering");
    try {
      await newcomer?.check(session);
      const isDue = !isNew && !newcomer && performance.now() >= this.#checkAt - EARLY_MS;
      if (isNew || isDue) {
        this.#checkAt = performance.now() + HEARTBEAT_MS;
        if (!(await isRetired(connection))) this.#hasSeenWriter = true;
        else if (isDue && this.#hasSeenWriter) session.wire.destroy(MOVED);
        else if (isDue) session.catalog.warnOnce("read-only listener", ALWAYS_READ_ONLY);
      }
      // With nothing to change, the empty query is the heartbeat.
      await session.command(commands.join("; "));
      // What a subscriber now reads to catch up must include all that it has not heard of.
      if (commands.length > 0) this.#driver.heardCommits++;
      this.#channels.clear();
      for (const channel of wanted) this.#channels.add(channel);
      if (wanted.size === 0) {
        await connection.close();
        this.#connection = undefined;
      }
    } finally {
      clearTimeout(timer);
    }
    for (const subscriber of this.#interrupted)
      if (this.#subscribers.has(subscriber)) subscriber.reconnected();
    this.#interrupted.clear();
  }

  async #open(): Promise<PostgresConnection> {
    const connecting = new AbortController();
    const timer = setTimeout(() => connecting.abort(), ANSWER_MS);
    this.#connecting = connecting;
    const connection = await this.#driver.connect(connecting.signal).finally(() => clearTimeout(timer));
    const { wire, isPooled, catalog } = connection.session;
    if (isPooled) catalog.warnOnce("listen", BEHIND_POOLER);
    wire.onNotification = (channel, payload) => {
      this.#driver.heardCommits++;
      for (const subscriber of this.#subscribers)
        if (subscriber.channel === channel) subscriber.receive(payload);
    };
    wire.onLost = (error) => {
      this.#connection = undefined;
      connection.destroy();
      for (const subscriber of this.#subscribers) {
        this.#interrupted.add(subscriber);
        subscriber.report(error);
      }
      this.#schedule(this.#retryMs);
    };
    this.#channels.clear();
    this.#connection = connection;
    return connection;
  }
}

/** A former primary that stays up goes on answering, and has nothing more to tell. */
async function isRetired(connection: Connection): Promise<boolean> {
  if (connection.isOutdated?.()) return true;
  try {
    return (
      (await connection.serverRetired?.(
        new DatabaseError("A write may be refused.", { kind: "read_only" }),
      )) === true
    );
  } catch {
    return false;
  }
}
