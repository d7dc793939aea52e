import { DatabaseError } from "@exactsql/core";
import { takeTextNull } from "./results.js";
import type { Session } from "./session.js";

/** A place in the primary's log, in each of the ways that it can be named there. */
export interface Position {
  /** Tells the primary itself, when it is listed among the replicas. */
  readonly server: string;
  readonly galera?: { readonly cluster: string; readonly sequence: string } | undefined;
  /** MariaDB's GTIDs, as `domain-server-sequence` with commas between them. */
  readonly domains?: string | undefined;
  /** Set if its own latest GTID of a domain lies below one that it once applied, so that its writes may not move `domains`. */
  readonly isBehindItself?: boolean;
  /** MySQL's set of GTIDs. */
  readonly gtids?: string | undefined;
  /** For MySQL without GTIDs. */
  readonly file?: { readonly source: string; readonly name: string; readonly offset: string } | undefined;
}

/** Whether a replica has got there. A sentence is a no that waiting will not change. */
export type Progress = boolean | string;

const SERVER = "concat_ws(':', @@hostname, @@port, @@server_id, @@datadir, @@pid_file)";
const FOREIGN = "it is no replica of this primary, or has parted from it";

/** Global variables by name. Unlike SELECT, SHOW passes over those that the server lacks. */
export async function variablesOf(
  session: Session,
  names: readonly string[],
  of = "variables",
): Promise<Map<string, string>> {
  const rows = await session.rows(`show global ${of} where variable_name in ('${names.join("', '")}')`);
  return new Map(rows.map(([name, value]) => [name?.toLowerCase() ?? "", value ?? ""]));
}

export async function galeraOf(
  session: Session,
): Promise<{ cluster: string; sequence: string; state: string; isPrimary: boolean }> {
  const names = ["cluster_state_uuid", "last_committed", "local_state", "cluster_status", "ready"];
  const keys = names.map((name) => `wsrep_${name}`);
  const status = await variablesOf(session, keys, "status");
  const [cluster = "", sequence = "", state = "", quorum, ready] = keys.map((key) => status.get(key));
  return { cluster, sequence, state, isPrimary: quorum === "Primary" && ready === "ON" };
}

export async function positionOf(session: Session): Promise<Position> {
  const variables = await variablesOf(session, ["wsrep_on", "log_bin", "gtid_mode", "server_uuid"]);
  const [[server] = []] = await session.rows(`select ${SERVER}`);
  const position = {
    server: server ?? "",
    galera: variables.get("wsrep_on") === "ON" ? await galeraPosition(session) : undefined,
  };
  if (variables.get("log_bin") !== "ON") return position;
  if (session.channel.isMariaDb) {
    // A promoted replica need not have in its own log what it applied before.
    const [lists = []] = await session.rows("select @@global.gtid_binlog_pos, @@global.gtid_slave_pos");
    const latest = domainsOf(lists.join(","));
    return {
      ...position,
      domains: Array.from(latest.values(), ({ text }) => text).join(","),
      isBehindItself: [...domainsOf(lists[0] ?? "")].some(
        ([domain, { text }]) => latest.get(domain)?.text !== text,
      ),
    };
  }
  if (variables.get("gtid_mode") === "ON") {
    const [[gtids] = []] = await session.rows("select @@global.gtid_executed");
    return { ...position, gtids: gtids ?? "" };
  }
  if (position.galera) return position;
  const [status] = await recordsOf(session, "show master status", "show binary log status");
  const source = variables.get("server_uuid") ?? "";
  return { ...position, file: { source, name: status?.file ?? "", offset: status?.position ?? "0" } };
}

/**
 * Galera's counter stops below any commit that has yet to finish, though a later one may have been acknowledged.
 * A causal read waits for all of them, and also for what went through another node before a failover.
 */
async function galeraPosition(session: Session): Promise<Position["galera"]> {
  const [[before] = []] = await session.rows("select @@session.wsrep_sync_wait");
  await session.query("set session wsrep_sync_wait = 15");
  try {
    const { cluster, sequence, isPrimary } = await galeraOf(session);
    if (!isPrimary) throw new DatabaseError("The Galera node has no quorum.", { kind: "other" });
    return { cluster, sequence };
  } finally {
    await session.query(`set session wsrep_sync_wait = ${Number(before)}`).catch(() => session.destroy());
  }
}

/** `present` asks the primary where it is now. */
export async function progressOf(
  session: Session,
  wanted: Position,
  present: () => Promise<Position | undefined>,
): Promise<Progress> {
  const slavePosition = session.channel.isMariaDb ? "@@global.gtid_slave_pos" : "null";
  const [[server, applied] = []] = await session.rows(`select ${SERVER}, ${slavePosition}`);
  if (wanted.galera) {
    const { cluster, sequence, isPrimary } = await galeraOf(session);
    if (cluster === wanted.galera.cluster)
      return isPrimary && BigInt(sequence) >= BigInt(wanted.galera.sequence);
  }
  if (server === wanted.server) return true;
  if (wanted.isBehindItself)
    return "the primary's gtid_binlog_pos lies below its gtid_slave_pos, as after RESET MASTER, so its position is in doubt";
  if (wanted.domains !== undefined) return domainProgress(session, applied ?? "", wanted, present);
  if (wanted.gtids !== undefined) return gtidProgress(session, wanted.gtids);
  if (wanted.file) return fileProgress(session, wanted.file);
  return wanted.galera
    ? "it is not in the primary's Galera cluster"
    : "the primary has no binary log (log_bin)";
}

interface Gtid {
  readonly text: string;
  readonly origin: string;
  readonly sequence: bigint;
}

/** The latest GTID of each domain. */
function domainsOf(list: string): Map<string, Gtid> {
  const latest = new Map<string, Gtid>();
  for (const [text, domain = "", origin = "", digits = ""] of list.matchAll(/(\d+)-(\d+)-(\d+)/g)) {
    const sequence = BigInt(digits);
    if (sequence > (latest.get(domain)?.sequence ?? -1n)) latest.set(domain, { text, origin, sequence });
  }
  return latest;
}

/**
 * Whether a session's server was found to follow the named primary. An entry goes stale if the replica is pointed
 * elsewhere while the session lasts, which is noticed by the server id in each GTID.
 */
const followers = new WeakMap<Session, { readonly server: string; readonly follows: boolean }>();

/** MariaDB's own `master_gtid_wait` compares sequence numbers alone, which a stranger may have too. */
async function domainProgress(
  session: Session,
  list: string,
  wanted: Position,
  present: () => Promise<Position | undefined>,
): Promise<Progress> {
  const [applied, needed] = [domainsOf(list), domainsOf(wanted.domains ?? "")];
  if (needed.size === 0) return false;
  if (applied.size === 0) return "it has applied nothing from any primary";
  for (const [domain, { origin, sequence }] of needed) {
    const own = applied.get(domain);
    if (!own || own.sequence < sequence) return whyBehind(session);
    // A Galera cluster's GTIDs come from all of its nodes.
    if (own.origin !== origin && !(wanted.galera && own.sequence > sequence)) return FOREIGN;
  }
  // Most servers have the id 1. But no true replica is ahead of where its primary is a moment later.
  if (followers.get(session)?.server !== wanted.server) {
    const later = await present();
    if (later?.server !== wanted.server) return false;
    const limits = domainsOf(later.domains ?? "");
    const follows = [...limits].every(
      ([domain, { sequence }]) => (applied.get(domain)?.sequence ?? 0n) <= sequence,
    );
    followers.set(session, { server: wanted.server, follows });
  }
  return followers.get(session)?.follows || FOREIGN;
}

async function whyBehind(session: Session): Promise<Progress> {
  const status = await variablesOf(session, ["slaves_running"], "status");
  return status.get("slaves_running") === "0" && "it is behind, and its replication is stopped";
}

/** MySQL's GTIDs carry their origin's UUID, so no stranger has them. */
async function gtidProgress(session: Session, gtids: string): Promise<Progress> {
  if (gtids === "") return false;
  if (session.channel.isMariaDb) return FOREIGN;
  const set = `'${gtids.replace(/[^\w:,-]/g, "")}'`;
  const [[hasAll, hasNone] = []] = await session.rows(
    `select gtid_subset(${set}, @@global.gtid_executed), gtid_subset(${set}, gtid_subtract(${set}, @@global.gtid_executed))`,
  );
  return hasAll === "1" || (hasNone === "1" && "it has applied nothing from this primary");
}

async function fileProgress(session: Session, wanted: NonNullable<Position["file"]>): Promise<Progress> {
  const channels = await recordsOf(session, "show slave status", "show replica status");
  const channel = channels.find((status) => status.master_uuid === wanted.source);
  if (!channel)
    return "without GTIDs, only a server that replicates straight from this primary can be followed";
  const numberOf = (name = ""): number => Number(/\d+$/.exec(name)?.[0]);
  const ahead = numberOf(channel.relay_master_log_file) - numberOf(wanted.name);
  return ahead > 0 || (ahead === 0 && BigInt(channel.exec_master_log_pos ?? 0) >= BigInt(wanted.offset));
}

/** The rows of a SHOW that MySQL 8.4 has renamed, under the old names of its columns in lower case. */
async function recordsOf(
  session: Session,
  before: string,
  since: string,
): Promise<Record<string, string | undefined>[]> {
  const records: Record<string, string | undefined>[] = [];
  const show = (sql: string): Promise<unknown> =>
    session.query(sql, (columns) => (reader) => {
      const names = columns.map(({ name }) => name.toLowerCase().replace("source", "master"));
      records.push(
        Object.fromEntries(names.map((name) => [name, takeTextNull(reader) ? undefined : reader.text()])),
      );
    });
  await show(before).catch((error: unknown) =>
    error instanceof DatabaseError && error.kind === "syntax_error" ? show(since) : Promise.reject(error),
  );
  return records;
}
