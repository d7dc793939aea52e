import type { Driver, Notice } from "../dialect/connection.js";
import { UsageError, wholeNumber } from "../errors.js";
import { refuseGenerator } from "../slips.js";
import { warn, warnOfUnknownKeys } from "../warnings.js";
import type { Listener } from "./events.js";
import type { Executor } from "./executor.js";

/** The options that `connect` takes in every dialect. Times are in milliseconds. */
export interface DatabaseOptions {
  /** The most connections open at once. Default: 10. */
  readonly maxConnections?: number;
  /** The longest that opening a connection may take. Default: 10,000. */
  readonly connectTimeout?: number;
  /**
   * Waiting callers fail once no connection has come free for this long. So does a savepoint that sends nothing for
   * this long while other work on its transaction waits for it. While callers are served later than this, their
   * line may not grow. Default: 10,000.
   */
  readonly acquireTimeout?: number;
  /** A connection that stays idle this long is closed. Default: 30,000. */
  readonly idleTimeout?: number;
  /**
   * A connection is replaced once it is this old, less up to a tenth so that they do not all go at once. Work under
   * way is never cut. `Infinity` keeps it. Default: 30 minutes, and no limit for an embedded database.
   */
  readonly maxLifetime?: number;
  /** A limit on each call to the database, COMMIT included. Default: none. */
  readonly statementTimeout?: number;
  /** How long a cancelled statement may take to stop before its connection is dropped. Default: 2,000. */
  readonly cancelTimeout?: number;
  /** Where a connection serves one result at a time, the most rows of an open stream that a second statement may buffer. Default: 100,000. */
  readonly maxBufferedRows?: number;
  /**
   * When every connection is busy, lets statements of `run(db)` queue behind others on them. Each is sent once and
   * has its own outcome, but a slow one holds up those behind it. PostgreSQL and MySQL only. Default: false.
   */
  readonly pipeline?: boolean;
  /**
   * Sets up each new connection before it serves anyone. If it fails, so does the attempt to connect.
   *
   * @example
   * onConnect: (connection) => sql`set role app`.execute().run(connection)
   */
  readonly onConnect?: (connection: Executor) => unknown;
  /** Hears what the server says beside a result: notices, warnings and PRINT. */
  readonly onNotice?: (notice: Notice) => unknown;
  /** Hears of each statement and transaction. */
  readonly listener?: Listener;
  /** Adds parameter values to statement events. Default: false. */
  readonly logParameters?: boolean;
}

const DEFAULTS = {
  maxConnections: 10,
  connectTimeout: 10_000,
  acquireTimeout: 10_000,
  idleTimeout: 30_000,
  cancelTimeout: 2_000,
  maxBufferedRows: 100_000,
};

export type Settings = DatabaseOptions & Readonly<typeof DEFAULTS>;

const FUNCTIONS = ["listener", "onConnect", "onNotice"] as const;
const SWITCHES = ["pipeline", "logParameters"] as const;
const NUMBERS = [...Object.keys(DEFAULTS), "statementTimeout"] as (keyof typeof DEFAULTS)[];
const KEYS = [...NUMBERS, "maxLifetime", ...FUNCTIONS, ...SWITCHES];

/** A copy of options that also has those of core's that are inherited, as a class's getters and methods are. */
export function copyOptions<T extends object>(options: T): T {
  const inherited = KEYS.filter((key) => key in Object(options) && !Object.hasOwn(options, key)).map(
    (key) => {
      const value: unknown = Reflect.get(options, key);
      return [key, typeof value === "function" ? value.bind(options) : value];
    },
  );
  return { ...options, ...Object.fromEntries(inherited) };
}

export function settingsOf(options: DatabaseOptions, driver: Driver): Settings {
  const settings = { ...copyOptions(options), ...DEFAULTS };
  for (const key of NUMBERS) {
    const value = options[key];
    if (value !== undefined) settings[key] = wholeNumber(key, value, key === "maxBufferedRows" ? 0 : 1);
  }
  const { maxLifetime = Infinity } = options;
  if (maxLifetime !== Infinity) wholeNumber("maxLifetime", maxLifetime, 1, Number.MAX_SAFE_INTEGER);
  for (const key of FUNCTIONS) {
    if (options[key] !== undefined && typeof options[key] !== "function")
      throw new UsageError(`${key} must be a function.`);
    refuseGenerator(options[key], key);
  }
  if (options.logParameters && typeof options.logParameters !== "boolean")
    warn("logParameters takes true or false, and any other value that is not empty turns it on.");
  if (options.pipeline !== undefined && typeof options.pipeline !== "boolean")
    throw new UsageError("pipeline must be true or false.");
  if (driver.optionKeys) warnOfUnknownKeys("connect()", options, [...KEYS, ...driver.optionKeys]);
  if (driver.borrowed) checkBorrowed(options);
  settings.pipeline &&= canPipeline(options, driver);
  return settings;
}

function checkBorrowed(options: DatabaseOptions): void {
  if (options.onConnect) {
    throw new UsageError(
      "onConnect cannot be used with an existing pool, whose owner would get its settings too. Use that pool's own hook.",
    );
  }
  for (const key of ["maxLifetime", "idleTimeout"] as const) {
    if (options[key] !== undefined)
      warn(`${key} has no effect on an existing pool, which closes its connections itself. Set it there.`);
  }
}

function canPipeline({ statementTimeout }: DatabaseOptions, { dialect }: Driver): boolean {
  if (!dialect.capabilities.pipelining) warn(`pipeline has no effect on ${dialect.name}.`);
  else if (statementTimeout === undefined) return true;
  else {
    warn(
      "pipeline has no effect beside statementTimeout, since stopping one statement could stop another caller's. " +
        "Set the limit on the server instead.",
    );
  }
  return false;
}
