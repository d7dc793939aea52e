import type { SessionChange } from "@exactsql/core/driver";
import { translate } from "../errors.js";
import {
  Backend,
  type Field,
  readFields,
  readParameterOids,
  readStrings,
  readTextRow,
} from "../wire/messages.js";
import type { Wire } from "../wire/wire.js";
import { Baseline } from "./baseline.js";
import type { Catalog } from "./known-types.js";
import { EVERY_SETTING, sessionChanges } from "./leftovers.js";
import { breaksPin, isWatched, settle } from "./settings.js";
import { ALL, type Job } from "./sql-text.js";
import type { Statements } from "./statements.js";

/** The settings that decide what a name means. */
const SCOPE = ["session_authorization", "role", "search_path"];

/** What we know of one server session, and the small requests that the dialect makes for itself. */
export class Session {
  readonly wire: Wire;
  readonly catalog: Catalog;
  readonly statements: Statements;
  baseline: Baseline = new Baseline();
  /** As it was last read, for messages. */
  searchPath = "";
  /**
   * The role and search path that SQL has asked for. It keeps one tenant's statements and types apart from another's,
   * so that they do not keep going stale. No value depends on it, since a function can change them unseen.
   */
  scope = "";
  /** Whether the search path had more than one schema when it was last read. */
  hadSeveralSchemas = false;
  /** The settings that were pinned, with the values that they had. */
  readonly overridden = new Map<string, string>();
  /** The settings that SQL has given a value, for the statements after it, since they were last read. */
  readonly asked = new Set<string | undefined>();
  /** Whether the settings must be read again before values are next sent or read. */
  unsettled = true;
  /** The lc_monetary that the wire's money format belongs to. */
  moneyLocale = "";
  moneyIsStale = false;
  /** Whether the server last reported a client_encoding other than ours. */
  isMisencoded = false;
  isPooled = false;
  /** Rises with each statement of the user's. */
  statementCount = 0;
  /** Whether core has begun a transaction, whether or not the server has heard of it yet. */
  inTransaction = false;
  /** A BEGIN that waits to travel with the first statement. */
  pendingBegin: string | undefined;
  /** What the transaction changed. Its end, or a rollback to a savepoint, changes that again. */
  readonly #changed = new Set<"settings" | "schema">();
  #generation: number;
  #outerScope = "";
  #searchPathScope = "";
  #settling: Promise<void> | undefined;

  constructor(wire: Wire, catalog: Catalog, statements: Statements) {
    this.wire = wire;
    this.catalog = catalog;
    this.statements = statements;
    this.#generation = catalog.generation;
    wire.onSetting = (name, value) => {
      const isBroken = breaksPin(name, value);
      if (isBroken) this.noteChange("settings");
      if (name === "client_encoding") this.isMisencoded = isBroken;
    };
  }

  /** Whether the server has been sent the BEGIN of core's transaction. */
  get hasBegun(): boolean {
    return this.inTransaction && this.pendingBegin === undefined;
  }

  /** A role or a search path that SQL has asked for may bring any schemas with it. */
  get mayHaveSeveralSchemas(): boolean {
    return this.hadSeveralSchemas || this.scope !== "";
  }

  /** Carries on from an earlier loan of the same client. */
  resume(last: Session, isUntouched: boolean): void {
    this.#generation = last.#generation;
    this.scope = this.#outerScope = last.scope;
    this.searchPath = last.searchPath;
    this.hadSeveralSchemas = last.hadSeveralSchemas;
    this.#searchPathScope = last.#searchPathScope;
    this.moneyLocale = last.moneyLocale;
    this.wire.money = last.wire.money;
    this.isPooled = last.isPooled;
    this.unsettled = last.unsettled || last.overridden.size > 0 || !isUntouched;
    if (!this.unsettled) this.baseline = last.baseline;
  }

  /** Makes the session as it was at login. */
  async reset(): Promise<void> {
    await this.command("discard all");
    this.statements.clear();
    this.overridden.clear();
    this.baseline = new Baseline();
    this.scope = this.#outerScope = "";
    this.unsettled = true;
    await this.settle();
  }

  /** Calls that are pipelined share one reading, and none of them is sent before it ends. */
  settle(): Promise<void> {
    this.#settling ??= settle(this)
      .then(() => {
        this.unsettled = false;
        this.asked.clear();
      })
      .finally(() => {
        this.#settling = undefined;
      });
    return this.#settling;
  }

  noteSearchPath(searchPath: string): void {
    this.searchPath = searchPath;
    this.#searchPathScope = this.scope;
  }

  /** Call as a statement of the user's is sent. */
  noteSent(job: Job): void {
    this.statementCount++;
    if (this.inTransaction) this.baseline.noteInside(job);
    else this.baseline.noteOutside(job);
    if (this.isPooled && !this.inTransaction) this.#warnOfPooler(job);
    if (job.changes.some(isWatched)) this.#noteWatched(job);
    this.noteScope(job);
  }

  /** Call once a statement of the user's has been answered, with the command tags of one that is not plain. */
  noteAnswered({ traits }: Job, tags: readonly string[] | undefined): void {
    if (traits.outdates === "all") this.noteChange("schema");
    if (traits.outdates === "session") this.statements.clear();
    if (tags?.includes("ROLLBACK")) this.revisitChanges();
  }

  #noteWatched({ traits, changes }: Job): void {
    this.noteChange("settings");
    for (const { name, value, isLocal } of changes) {
      // A script's own statements get what it sets, and in a transaction it may mean no more than that.
      const isForOthers = traits.setsForOthers || !(isLocal || this.inTransaction);
      if (isForOthers && !/^$|\bdefault$/i.test(value)) this.asked.add(name);
      else this.asked.delete(name);
    }
  }

  /** A pooler does not tell its mode, so this is said once. */
  #warnOfPooler({ statement }: Job): void {
    const changes = sessionChanges(statement) ?? [];
    const trace = changes.find(({ kind }) => kind === "trace");
    if (trace) {
      this.catalog.warnOnce(
        "traces",
        `${trace.name} is read outside a transaction, behind a pooler. Unless that is in session mode, it may tell of ` +
          "another client's statement. Use returning(), or run both statements in one transaction.",
      );
    }
    const isLeft = ({ kind, name }: SessionChange, index: number): boolean =>
      (kind === "setting" || kind === "lock") &&
      !changes
        .slice(index)
        .some((later) => later.kind !== kind && [name, EVERY_SETTING].includes(later.name));
    const name = changes.find(isLeft)?.name;
    if (name === undefined) return;
    this.catalog.warnOnce(
      "session state",
      `SQL outside a transaction changes ${name}, behind a pooler. Unless that is in session mode, later statements ` +
        "may not see the change, and other clients may. Make a setting inside transact() or on the role, and take a " +
        "lock with pg_advisory_xact_lock().",
    );
  }

  noteScope({ changes }: Job): void {
    for (const { name, value, isLocal } of changes) {
      if ((isLocal && !this.inTransaction) || !(name === ALL || SCOPE.includes(name ?? ""))) continue;
      const before = this.scope.split("\0");
      const parts = SCOPE.map((part, index) =>
        part === name || name === ALL ? value : (before[index] ?? ""),
      );
      this.scope = parts.some(Boolean) ? parts.join("\0") : "";
      if (!this.inTransaction) this.#outerScope = this.scope;
    }
  }

  noteChange(what: "settings" | "schema"): void {
    if (what === "settings") this.unsettled = true;
    else this.catalog.invalidate();
    if (this.inTransaction) this.#changed.add(what);
  }

  /** Call after a commit or any rollback. */
  revisitChanges(): void {
    for (const what of this.#changed) this.noteChange(what);
    if (this.inTransaction) return;
    this.#changed.clear();
    this.scope = this.#outerScope;
  }

  /** Call before writing a request that uses prepared statements. */
  dropStaleStatements(): void {
    if (this.#generation === this.catalog.generation) return;
    this.#generation = this.catalog.generation;
    this.statements.clear();
  }

  /** For a request that BEGIN cannot travel with. `then` are commands that can, and that give no rows. */
  async sendBegin(...then: string[]): Promise<void> {
    const begin = this.pendingBegin;
    this.pendingBegin = undefined;
    const commands = begin === undefined ? then : [begin, ...this.baseline.opening(this), ...then];
    if (commands.length === 0) return;
    this.statements.writeCloses(this.wire.writer);
    for (const value of await this.values(commands.join("; "))) this.baseline.noteShown(value);
  }

  /** Runs SQL by the simple protocol, and gives the last command tag. */
  async command(text: string): Promise<string> {
    let tag = "";
    this.statements.writeCloses(this.wire.writer);
    this.wire.writer.query(text);
    await this.request(text, (code, bytes, start, end) => {
      if (code === Backend.commandComplete) [tag = ""] = readStrings(bytes, start, end);
    });
    return tag;
  }

  /** Runs SQL by the simple protocol, for the values of all its rows, one after another. */
  async values(text: string): Promise<(string | null)[]> {
    const values: (string | null)[] = [];
    this.wire.writer.query(text);
    await this.request(undefined, (code, bytes, start) => {
      if (code === Backend.dataRow) values.push(...readTextRow(bytes, start));
    });
    return values;
  }

  /** Runs one statement, for its rows as text. */
  async query(text: string, values: readonly string[] = []): Promise<(string | null)[][]> {
    const rows: (string | null)[][] = [];
    const { writer } = this.wire;
    writer.parse("", text, []);
    writer.bind("", "", values, []);
    writer.execute("", 0);
    writer.sync();
    await this.request(undefined, (code, bytes, start) => {
      if (code === Backend.dataRow) rows.push(readTextRow(bytes, start));
    });
    return rows;
  }

  /** Runs a catalogue query, for its rows as objects. The caller vouches for their type. */
  async objects<Row>(text: string, values: readonly string[] = []): Promise<Row[]> {
    const rows = await this.query(`select to_json(found) from (${text}) found`, values);
    return rows.map(([json]) => JSON.parse(json as string));
  }

  /**
   * Parses a statement without running it. An OID of 0 leaves a parameter's type to the server.
   * With `isOwnText`, an error has no position, since the user would see it in other SQL.
   */
  async describe(
    text: string,
    oids: readonly number[],
    { name = "", isOwnText = false } = {},
  ): Promise<{ parameters: number[]; fields: Field[] }> {
    const description = { parameters: [] as number[], fields: [] as Field[] };
    const { writer } = this.wire;
    writer.parse(name, text, oids);
    writer.describeStatement(name);
    writer.sync();
    await this.request(isOwnText ? undefined : text, (code, bytes, start) => {
      if (code === Backend.parameterDescription) description.parameters = readParameterOids(bytes, start);
      if (code === Backend.rowDescription) description.fields = readFields(bytes, start);
    });
    return description;
  }

  /** Sends what has been written. `text` is the SQL that an error's position would count in. */
  async request(text: string | undefined, message: Parameters<Wire["request"]>[0]): Promise<void> {
    try {
      await this.wire.request(message);
    } catch (error) {
      throw this.translate(error, text);
    }
  }

  translate(error: unknown, text: string | undefined): unknown {
    return translate(error, {
      text,
      searchPath: this.scope === this.#searchPathScope ? this.searchPath : undefined,
    });
  }
}
