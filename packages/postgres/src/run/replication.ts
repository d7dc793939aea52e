import type { DatabaseError } from "@exactsql/core";
import { type Connection, holdsWithin, type Placement, warn } from "@exactsql/core/driver";
import type { Session } from "./session.js";

type Replication = Pick<Connection, "server" | "isOutdated" | "serverRetired" | "logPosition" | "hasApplied">;

/** A place in the log. Places compare only within one system and timeline. */
interface Position {
  readonly system: string;
  readonly timeline: number;
  /** When the server started, which tells the server itself from a copy of it. */
  readonly started: string;
  readonly offset: string;
}

/** Ended by an administrator or a shutdown, by a crash, or refused during either. */
const SHUTDOWN = ["57P01", "57P02", "57P03"];

/** A setting that came from the session, or from the options at login, is the user's own. */
const WHY_READ_ONLY = `select pg_is_in_recovery(), setting::bool, source in ('session', 'client')
  from pg_settings where name = 'default_transaction_read_only'`;

const IDENTITY = "(pg_control_system()).system_identifier, extract(epoch from pg_postmaster_start_time())";

/** The insert position, since an asynchronous commit is acknowledged before it is written or flushed. */
const POSITION = `select ${IDENTITY}, pg_walfile_name(lsn), lsn - '0/0', current_setting('wal_block_size')
  from pg_current_wal_insert_lsn() lsn`;

/**
 * The timeline is read after the offset, so that the offset cannot be from a later one. The control file learns of a
 * new timeline late, and the receiver's is shown only to members of pg_read_all_stats.
 */
const REPLAYED = `select ${IDENTITY}, pg_is_in_recovery(), pg_last_wal_replay_lsn() - '0/0',
  greatest((pg_control_checkpoint()).timeline_id, (pg_control_recovery()).min_recovery_end_timeline,
    (select received_tli from pg_stat_wal_receiver))`;

/** The longest header of a page of the log. With the shortest record after it, even the shorter one is longer. */
const PAGE_HEADER = 40n;

/** When the server that last answered each socket had started. A pooler may pass one client to several. */
const lastStarts = new WeakMap<object, string | null | undefined>();

/** The members of a connection that have to do with failover and replicas. */
export function replicationOf(session: Session, placement: Placement): Replication {
  return {
    server: placement.server,
    isOutdated: placement.isOutdated,
    serverRetired: (error) => serverRetired(session, placement, error),
    logPosition: async () => JSON.stringify(await positionOf(session)),
    hasApplied: (position, wait) => hasApplied(session, placement, JSON.parse(position), wait),
  };
}

async function serverRetired(session: Session, placement: Placement, error: DatabaseError): Promise<boolean> {
  if (SHUTDOWN.includes(error.sqlState ?? "")) return true;
  if (session.wire.lost || error.kind !== "read_only") return false;
  const [[standby, byDefault, isOwn] = []] = await session.query(WHY_READ_ONLY);
  if (byDefault === "t" && isOwn === "t") return false;
  return placement.isDemoted(standby === "t" || byDefault === "t");
}

async function positionOf(session: Session): Promise<Position> {
  const [[system, started, file, next, pageSize] = []] = await session.query(POSITION);
  // When the last record fills its page, the insert position lies behind the next page's header, where replay never
  // gets on an idle primary. No record that ends this early can have begun on the page, so its start is as good.
  const intoPage = BigInt(next ?? "") % BigInt(pageSize ?? "");
  return {
    system: system ?? "",
    timeline: Number.parseInt(file?.slice(0, 8) ?? "", 16),
    started: started ?? "",
    offset: String(BigInt(next ?? "") - (intoPage <= PAGE_HEADER ? intoPage : 0n)),
  };
}

async function hasApplied(
  session: Session,
  { server }: Placement,
  wanted: Position,
  wait: number,
): Promise<boolean> {
  let obstacle: string | undefined;
  const isSettled = await holdsWithin(wait, async () => {
    const [[system, started, standby, offset, timeline] = []] = await session.query(REPLAYED);
    const isAnother = (lastStarts.get(session.wire.socket) ?? started) !== started;
    lastStarts.set(session.wire.socket, started);
    if (isAnother)
      obstacle = "has restarted, or is a pooler before several servers. Behind one, reads may be stale";
    else if (system !== wanted.system) obstacle = "is no replica of this primary";
    else if (standby === "f" && started !== wanted.started) obstacle = "has been promoted, or is a copy";
    else if (standby === "t" && Number(timeline) !== wanted.timeline) {
      obstacle = `was last seen on timeline ${timeline}, and the primary is on ${wanted.timeline}`;
    }
    // A server that is no standby and has no obstacle is the primary itself.
    return obstacle !== undefined || standby === "f" || BigInt(offset ?? 0) >= BigInt(wanted.offset);
  });
  if (obstacle) warn(`db.replica passes over ${server.address}, port ${server.port}, which ${obstacle}.`);
  return isSettled && obstacle === undefined;
}
