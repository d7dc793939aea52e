import { type Database, UsageError } from "@exactsql/core";
import { openDatabase, overlay } from "@exactsql/core/driver";
import type oracledb from "oracledb";
import { borrowingFrom, driverFor } from "./driver.js";
import { configOf, type DriverOptions, OPTION_KEYS, type OracleOptions, tlsKeyOf } from "./options.js";

/**
 * Connects to Oracle Database, and fails at once if it cannot. A pool that you pass stays yours: its sessions
 * are left as they are, and `close()` does not end it.
 *
 * @param source A URL, the options of `oracledb.getConnection`, or an `oracledb` pool.
 * @example
 * const db = await connect("oracle://app:secret@localhost:1521/FREEPDB1");
 */
export async function connect(
  source: string | undefined | oracledb.ConnectionAttributes | DriverOptions | oracledb.Pool,
  options: OracleOptions = {},
): Promise<Database<"oracle">> {
  if (typeof source === "object" && source && "getConnection" in source) {
    if (OPTION_KEYS.some((key) => Reflect.get(options, key) !== undefined)) {
      throw new UsageError(
        "A pool's sessions are left as they are. Give it the password, and set the schema and time zone in its sessionCallback.",
      );
    }
    const settings = overlay<OracleOptions>({ maxConnections: source.poolMax }, options);
    return openDatabase(borrowingFrom(source, tlsKeyOf(options)), settings);
  }
  const config = configOf(source, options);
  return openDatabase(driverFor(config), config.options);
}
