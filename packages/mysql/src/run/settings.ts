import { UsageError } from "@exactsql/core";
import { warn } from "@exactsql/core/driver";
import { quote } from "../dialect.js";
import { Status } from "../wire/responses.js";
import type { Session, TextRow } from "./session.js";
import { MAX_WARNINGS } from "./warnings.js";

export const SERVER_IDENTITY = "concat(@@hostname, ':', @@port, ':', @@server_id)";

const STRICT = "STRICT_ALL_TABLES";

/** What exact values rest on: from a setting's value and the server's version, the value that it must have. */
const SETTINGS: Readonly<Record<string, (value: string, version: string) => string>> = {
  time_zone: () => "+00:00",
  // Too long or out of range is an error, also for MyISAM and multi-row inserts, and '' is not NULL.
  sql_mode: (modes) =>
    [...new Set([...modes.split(","), STRICT])]
      .filter((mode) => mode && mode !== "EMPTY_STRING_IS_NULL")
      .join(),
  // group_concat and MariaDB's json_arrayagg cut their result at this length.
  group_concat_max_len: () => "1073741824",
  // Every result is cut at this many rows, with no warning. Vitess keeps a limit of its own, in a signed number.
  sql_select_limit: (limit, version) => (/vitess/i.test(version) ? limit : "18446744073709551615"),
  // Later warnings are not listed. Since MySQL 8, where it is 1,024, raising it takes a privilege.
  max_error_count: (count, version) => (/^5\.|mariadb/i.test(version) ? String(MAX_WARNINGS) : count),
  // COMMIT could otherwise start another transaction, or hang up. Vitess does not parse COMMIT AND NO CHAIN.
  completion_type: () => "NO_CHAIN",
  // The server drops a client that reads nothing for this many seconds, as a paused stream does.
  net_write_timeout: (seconds) => String(Math.max(Number(seconds), 3600)),
  // The status flags then tell when a routine or trigger has changed the session.
  session_track_state_change: () => "1",
};

const CHARSETS = ["character_set_client", "character_set_results", "collation_connection"];

const literal = (value: string | null | undefined): string =>
  typeof value !== "string" ? "null" : /^\d+$/.test(value) ? value : `'${value.replaceAll("'", "''")}'`;

/** mysql2 logs in with one of these when it is given no collation. */
const UNASKED = /^utf8mb4_(?:unicode|general)_ci$/;

/**
 * The collation to go on with, of a connection that is `lent` with this one. One that nobody chose would clash with
 * the columns', as in `name = cast(x as char)`.
 */
function keptCollation(lent: string, ofDatabase: string | null | undefined): string | undefined {
  if (lent.endsWith("_bin") && !lent.startsWith("utf8mb4")) return "utf8mb4_bin";
  return /^utf8mb4_\w+$/.test(lent) && (lent === ofDatabase || !UNASKED.test(lent)) ? lent : undefined;
}

/**
 * Sets a session up. For a `borrowed` one, it gives the SQL that puts the owner's settings back. `chosen` is a
 * collation's name that has been checked. Only what differs is set, and to a literal, which is what proxies understand.
 */
export async function setUp(
  session: Session,
  borrowed: boolean,
  chosen?: string,
): Promise<string | undefined> {
  const ours = Object.entries(SETTINGS).filter(
    ([name]) => session.channel.tracksSession || !name.startsWith("session_track"),
  );
  const names = [...ours.map(([name]) => name), ...CHARSETS, "autocommit"];
  if (borrowed) names.push("collation_database");
  const [[version, maxPacket, identity, id, schema, ...values] = []] = await session.rows(
    `select @@version, @@max_allowed_packet, ${SERVER_IDENTITY}, connection_id(), hex(database()), ` +
      `${names.map((name) => `@@${name}`).join(", ")} limit 1`,
  );
  const found = new Map(names.map((name, index) => [name, values[index]]));
  const collation = borrowed
    ? keptCollation(found.get("collation_connection") ?? "", found.get("collation_database"))
    : chosen;
  session.maxPacketBytes = Number(maxPacket);
  session.serverIdentity = identity ?? "";
  session.isProxied = Number(id) !== session.driver.threadId;
  session.atLogin ??= { collation, modes: found.get("sql_mode") };
  session.statements.assume(`${schema} ${collation} ${found.get("sql_mode")}`);

  const changes = ours
    .map(([name, wanted]) => [name, wanted(found.get(name) ?? "", version ?? "")] as const)
    .filter(([name, value]) => value !== found.get(name));
  const assignments = changes.map(([name, value]) => `, ${name} = ${literal(value)}`).join("");
  const { status } = await session.query(
    `set names utf8mb4${collation ? ` collate ${collation}` : ""}${assignments}`,
  );
  // mysql2's pool hands a connection on with whatever transaction its last user left open.
  if (status & Status.inTransaction) {
    if (borrowed)
      warn("The mysql2 pool lent a connection that was released inside a transaction, which is rolled back.");
    await session.query("rollback");
  }
  // Where it is off for the whole server, MySQL 5.7's status flag says that it is on.
  const autocommit = found.get("autocommit") === "1";
  if (!autocommit) await session.query("set autocommit = 1");
  session.stateChanged = session.doubted = false;
  if (!borrowed) return undefined;
  const restored = [...CHARSETS, "sql_mode", ...changes.map(([name]) => name)];
  const originals = [...new Set(restored)].map((name) => `${name} = ${literal(found.get(name))}`);
  return `set ${[...originals, ...(autocommit ? [] : ["autocommit = 0"])].join(", ")}`;
}

/** The values of some expressions, asked for between two of the user's statements. */
export async function ask(session: Session, expressions: string): Promise<TextRow> {
  const [[found, ...values] = []] = await session.rows(`select found_rows(), ${expressions} limit 1`);
  session.counts.found(String(Number(found)));
  return values;
}

/** The current schema and, where the server has roles, the role. */
const IDENTITY = "database() /*M! , current_role() */ /*!80000 , current_role() */";

export const identityOf = (session: Session): Promise<TextRow> => ask(session, IDENTITY);

/** Goes back to an earlier schema and role. It rejects where SQL cannot, as when there was no schema. */
export async function resumeIdentity(session: Session, [schema, role]: TextRow): Promise<void> {
  const [schemaNow, roleNow] = await identityOf(session);
  if (role !== roleNow) {
    // MySQL gives its roles already quoted.
    await session.query(`set role ${!role ? "none" : session.channel.isMariaDb ? quote(role) : role}`);
  }
  if (schema !== schemaNow) await session.query(`use ${quote(schema ?? "")}`);
  session.statements.clear();
}

const INTACT = `@@time_zone = '+00:00' and @@autocommit
  and @@character_set_client = 'utf8mb4' and @@character_set_connection = 'utf8mb4' and @@character_set_results = 'utf8mb4'`;

/** Without these the server stores bad rows, or cuts results, and gives no warning. */
const SAFEGUARDS = `concat_ws(' ', if(@@foreign_key_checks, null, 'foreign keys'), if(@@unique_checks, null, 'unique'),
  nullif(@@sql_select_limit, 18446744073709551615) /*M! , if(@@check_constraint_checks, null, 'checks') */)`;

/** Follows what the user's SQL does to a session's settings. */
export class SettingsWatch {
  /** The user's SQL has turned strict mode off, so that a write may be adjusted with only a warning. */
  isLax = false;
  /** A procedure has failed or been stopped, perhaps between turning a safeguard off and on again. */
  wasCutShort = false;
  /** Which safeguards were off when it was last asked. */
  #safeguards: TextRow[number] | undefined = "";
  readonly #session: Session;
  #verdict: Promise<void> | undefined;
  #identity: TextRow | "unknown" | undefined;

  constructor(session: Session) {
    this.#session = session;
  }

  /** Whether `verify` has anything to do. */
  get isUnsure(): boolean {
    return this.#session.doubted || this.#verdict !== undefined;
  }

  /**
   * Rejects if SQL has changed a setting in a way that corrupts values or writes. Statements that were sent behind
   * the one that did it get the same answer.
   */
  async verify(): Promise<void> {
    const session = this.#session;
    if (!session.doubted) return this.#verdict;
    session.doubted = false;
    const verdict = this.#ask();
    this.#verdict = verdict;
    try {
      await verdict;
    } catch (error) {
      if (session.interrupted) session.doubted = true;
      else session.broken = true;
      throw error;
    } finally {
      if (this.#verdict === verdict && !session.broken) this.#verdict = undefined;
    }
  }

  /** Call before SQL that could change the schema or the role. */
  async noteLogin(): Promise<void> {
    // A proxy may not understand the question, which must not cost the user their statement.
    this.#identity ??= await identityOf(this.#session).catch(() => "unknown" as const);
  }

  async reset(): Promise<void> {
    const session = this.#session;
    if (this.#identity === "unknown") throw new Error("The schema and the role at login are not known.");
    await session.reset();
    await session.query(`set sql_mode = ${literal(session.atLogin?.modes)}`);
    await setUp(session, false, session.atLogin?.collation);
    // The server's reset keeps the schema and the role, and does not run init_connect again.
    if (this.#identity) await resumeIdentity(session, this.#identity);
    const [[atLogin] = []] = await session.rows("select @@init_connect");
    if (atLogin) throw new Error("Only a new connection runs the server's init_connect.");
    session.stateChanged = session.doubted = this.isLax = false;
    this.#safeguards = "";
  }

  async #ask(): Promise<void> {
    const [intact, modes, safeguards] = await ask(this.#session, `${INTACT}, @@sql_mode, ${SAFEGUARDS}`);
    if (this.wasCutShort && safeguards !== this.#safeguards) this.#session.broken = true;
    this.wasCutShort = false;
    this.#safeguards = safeguards;
    this.isLax = !modes?.includes(STRICT);
    if (intact === "1") return;
    throw new UsageError(
      "The statement ran, and changed the session's time_zone, character set or autocommit, which exact values " +
        "depend on. Its connection was closed. Use convert_tz(), convert() or db.transact() instead.",
    );
  }
}
