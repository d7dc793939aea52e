import type { DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { doubleQuote, messageOf, shared, warn } from "@exactsql/core/driver";
import { Overlaps } from "./overlaps.js";

type Scope = "session" | "global";

/** The settings as one connection sees them. One that it has set for itself hides the global value. */
export type Snapshot = Record<Scope, Map<string, string | null>>;

export async function readSettings(connection: DuckDBConnection): Promise<Snapshot> {
  const snapshot: Snapshot = { session: new Map(), global: new Map() };
  // The schema is only the first entry of the search path.
  const reader = await connection.runAndReadAll(
    "select name, value, scope from system.main.duckdb_settings() where name <> 'schema'",
  );
  for (const [name, value, scope] of reader.getRowsJS() as [string, string | null, string][]) {
    snapshot[scope === "LOCAL" ? "session" : "global"].set(name, value);
  }
  return snapshot;
}

/** Gives a setting the value that `readSettings` showed, or its default if it showed none. */
export async function putBack(
  connection: DuckDBConnection,
  scope: Scope,
  name: string,
  value: string | null | undefined,
): Promise<void> {
  const target = `${scope} ${doubleQuote(name)}`;
  // DuckDB shows a size cut to one decimal. Set to just that, it would show a tenth less each time.
  const text = value?.replace(/^(?<size>\d+\.[1-9])(?<unit> [KMGTP]iB)$/, "$<size>02$<unit>");
  await connection.run(text ? `set ${target} = '${text.replaceAll("'", "''")}'` : `reset ${target}`);
}

/** A global setting that open transactions have changed. */
interface Change {
  readonly original: string | null | undefined;
  latest: string | null;
  readonly holders: Set<object>;
}

/** What the `connect()`s to one instance have in common. */
interface Ledger {
  readonly changes: Map<string, Change>;
  readonly overlaps: Overlaps;
  turn: Promise<unknown>;
  users: number;
}

const byName = shared("duckdb.settings.names", new Map<string, Ledger>());
const byObject = shared("duckdb.settings.objects", new WeakMap<DuckDBInstance, Ledger>());

/**
 * Most of DuckDB's settings are the whole database's, and a plain SET changes those for every connection. Dropping a
 * connection would not undo that, so they are put back when the last transaction that changed them ends.
 */
export class GlobalSettings {
  readonly #instance: DuckDBInstance;
  readonly #name: string | undefined;
  readonly #ledger: Ledger;

  /** `name` is what DuckDB's cache knows the instance by. The cache gives each caller another object for it. */
  constructor(instance: DuckDBInstance, name: string | undefined) {
    this.#instance = instance;
    this.#name = name;
    const known = name === undefined ? byObject.get(instance) : byName.get(name);
    this.#ledger = known ?? {
      changes: new Map(),
      overlaps: new Overlaps(),
      turn: Promise.resolve(),
      users: 0,
    };
    this.#ledger.users++;
    if (name === undefined) byObject.set(instance, this.#ledger);
    else byName.set(name, this.#ledger);
  }

  get overlaps(): Overlaps {
    return this.#ledger.overlaps;
  }

  close(): void {
    if (--this.#ledger.users === 0 && this.#name !== undefined) byName.delete(this.#name);
  }

  /** Runs `work` while no other transaction changes or restores a setting, so that a change shows whose it is. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#ledger.turn.then(work);
    this.#ledger.turn = result.catch(() => {});
    return result;
  }

  /** The global values, also of those settings that some connection hides. */
  read(): Promise<Snapshot["global"]> {
    return this.#connected(async (connection) => (await readSettings(connection)).global);
  }

  /** Notes that `holder`'s transaction has set this setting, which had the value `original`. */
  hold(holder: object, name: string, original: Change["original"], latest: Change["latest"]): void {
    const change = this.#ledger.changes.get(name) ?? { original, latest, holders: new Set() };
    change.latest = latest;
    change.holders.add(holder);
    this.#ledger.changes.set(name, change);
  }

  isHeld(name: string): boolean {
    return this.#ledger.changes.has(name);
  }

  /** Never rejects, since the transaction's outcome is settled by now. */
  async release(holder: object): Promise<void> {
    await this.inTurn(async () => {
      for (const [name, { original, latest, holders }] of this.#ledger.changes) {
        if (!holders.delete(holder) || holders.size > 0) continue;
        this.#ledger.changes.delete(name);
        await this.#connected(async (connection) => {
          // Any other value was set outside a transaction in the meantime, and stays.
          if ((await readSettings(connection)).global.get(name) !== latest) return;
          await putBack(connection, "global", name, original);
        }).catch((error) => {
          warn(`A transaction set ${name} for the whole database, and it stays so: ${messageOf(error)}`);
        });
      }
    });
  }

  async #connected<T>(work: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
    const connection = await this.#instance.connect();
    try {
      return await work(connection);
    } finally {
      connection.closeSync();
    }
  }
}
