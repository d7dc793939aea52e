import {
  type Connection,
  type Driver,
  type Host,
  HostList,
  type Placement,
  type ServerInfo,
} from "@exactsql/core/driver";
import type { ConnectionOptions, Pool, PoolConnection } from "mysql2";
import { dialect } from "../dialect.js";
import { loginOptions } from "../internals.js";
import { MysqlConnection } from "../run/connection.js";
import { replicationOf, standingOf } from "../run/replication.js";
import { Session } from "../run/session.js";
import { setUp } from "../run/settings.js";
import { connectionFailed, meaningOf } from "./failure.js";
import { abortable, logIn } from "./login.js";
import { collationOf, type Plan, type Target } from "./options.js";

export interface DriverOptions {
  readonly cacheSize: number;
  readonly connectTimeout: number | undefined;
  /** Set for a replica's driver. */
  readonly primary: Driver<"mysql"> | undefined;
}

/** Keeps a pooled connection's prepared statements from one use to the next. */
const sessions = new WeakMap<PoolConnection, Session>();

function serverOf({ socketPath, host = "localhost", port = 3306, database }: ConnectionOptions): ServerInfo {
  return { system: "mysql", database, ...(socketPath ? { address: socketPath } : { address: host, port }) };
}

/** A connection, with the session that the members for replication need. */
type Opened = MysqlConnection & { readonly link: Session };

function placed(connection: Opened, placement: Placement, { primary }: DriverOptions): Connection {
  return Object.assign(connection, replicationOf(connection.link, placement, primary));
}

/** Opens connections of its own. */
export function ownDriver({ targets, choice }: Plan, options: DriverOptions): Driver<"mysql"> {
  const { cacheSize, connectTimeout, primary } = options;
  // With no choice to make, whatever answers will do, as it must for the operator who comes to mend it.
  const isChoosy = targets.length > 1 || choice.kind !== "any";
  const hosts = targets.map((target) => hostOf(target, cacheSize, isChoosy));
  const list = new HostList(hosts, { choice, isReplica: primary !== undefined, connectTimeout, meaningOf });
  return {
    dialect,
    server: serverOf(targets[0]?.options ?? {}),
    async connect(signal) {
      const { connection, placement } = await list.connect(signal);
      return placed(connection, placement, options);
    },
  };
}

function hostOf(given: Target, cacheSize: number, isChoosy: boolean): Host<Opened> {
  const collation = collationOf(given.options.charset);
  const flags = [given.options.flags ?? []].flat().flatMap((flag) => flag.split(","));
  const options: ConnectionOptions = {
    ...given.options,
    charset: undefined,
    flags: [...flags, "PS_MULTI_RESULTS", "-LOCAL_FILES", "-CLIENT_QUERY_ATTRIBUTES"],
  };
  const server = serverOf(options);
  const openSession = async (signal: AbortSignal): Promise<Session> =>
    new Session(await logIn({ ...given, options }, signal), cacheSize);
  return {
    server,
    async open(signal) {
      try {
        const session = await openSession(signal);
        const standing = await abortable(
          signal,
          () => session.destroy(),
          () => setUp(session, false, collation).then(() => standingOf(session, isChoosy)),
        );
        const connection = new MysqlConnection(session, {
          openSpare: openSession,
          close: () => session.end(),
        });
        return { connection: Object.assign(connection, { link: session }), standing };
      } catch (error) {
        throw connectionFailed(error, server);
      }
    },
  };
}

/** Borrows a connection from the user's pool for each use, and gives it back with the settings that it had. */
export function borrowingDriver(pool: Pool, driverOptions: DriverOptions): Driver<"mysql"> {
  const { cacheSize, primary } = driverOptions;
  const options = loginOptions(pool);
  const target: Target = { options, tls: options.ssl ? "required" : "off" };
  const server = serverOf(options);
  const placement = HostList.fixed(server, primary !== undefined);
  return {
    dialect,
    server,
    borrowed: true,
    async connect(signal) {
      try {
        const lent = await new Promise<PoolConnection>((resolve, reject) => {
          pool.getConnection((error, connection) => (error ? reject(error) : resolve(connection)));
        });
        if (signal.aborted) lent.release();
        signal.throwIfAborted();
        const session = sessions.get(lent) ?? new Session(lent, cacheSize);
        sessions.set(lent, session);
        // Until it is quiet, what runs on it is its owner's.
        await abortable(
          signal,
          () => lent.release(),
          () => session.channel.untilQuiet(),
        );
        if (session.channel.beginLoan()) session.statements.noteSessionChange();
        const restore = await abortable(
          signal,
          () => session.destroy(),
          () => setUp(session, true),
        );
        const connection = new MysqlConnection(session, {
          // The pool may have no connection to spare just when a statement must be stopped.
          openSpare: async (spareSignal) => new Session(await logIn(target, spareSignal), 0),
          async close() {
            if (restore) await session.query(restore);
            session.channel.endLoan();
            lent.release();
          },
        });
        return placed(Object.assign(connection, { link: session }), placement, driverOptions);
      } catch (error) {
        throw connectionFailed(error, server);
      }
    },
  };
}
