import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { debianBinaries } from "./debian.js";
import { freePort } from "./port.js";
import { untilLogged } from "./postgres.js";
import { handOver, serverUser } from "./server-user.js";

/**
 * Starts Debian's PgBouncer in transaction mode in front of the server at `serverUrl`, for all its databases.
 * `connectQuery` runs on each new server connection, and `ignored` are the start-up parameters that it drops.
 * Gives `undefined` where the package cannot be had.
 */
export async function startPgBouncer(
  serverUrl: string,
  { connectQuery = "", ignored = "" } = {},
): Promise<{ url: string; stop(): Promise<void> } | undefined> {
  const debian = await debianBinaries(["pgbouncer"]);
  if (!debian) return undefined;
  const url = new URL(serverUrl);
  const directory = await mkdtemp(join(tmpdir(), "exactsql-pgbouncer-"));
  const users = join(directory, "users.txt");
  const config = join(directory, "pgbouncer.ini");
  const port = await freePort();
  const quoted = (text: string): string => `"${decodeURIComponent(text).replaceAll('"', '""')}"`;
  await writeFile(users, `${quoted(url.username)} ${quoted(url.password)}\n`);
  await writeFile(
    config,
    [
      "[databases]",
      `* = host=${url.hostname} port=${url.port || 5432}${connectQuery && ` connect_query='${connectQuery}'`}`,
      "[pgbouncer]",
      "listen_addr = 127.0.0.1",
      `listen_port = ${port}`,
      "unix_socket_dir =",
      "auth_type = scram-sha-256",
      `auth_file = ${users}`,
      "pool_mode = transaction",
      "max_client_conn = 500",
      `ignore_startup_parameters = ${ignored}`,
      // Spreads one client's transactions over the server connections, so that reliance on a session shows.
      "server_round_robin = 1",
      "",
    ].join("\n"),
  );
  await handOver(directory, users, config);

  // It drops root itself, after loading: the unpacked package may lie where only root can read.
  const flags = serverUser.uid === undefined ? [] : ["--user=nobody"];
  const bouncer = spawn(join(debian.root, "usr/sbin/pgbouncer"), [...flags, config], { env: debian.env });
  const kill = (): boolean => bouncer.kill("SIGKILL");
  const stop = async (): Promise<void> => {
    process.off("exit", kill);
    if (bouncer.exitCode === null && kill()) await once(bouncer, "exit");
    await rm(directory, { recursive: true, force: true });
  };
  process.on("exit", kill);
  await untilLogged(bouncer, "process up").catch(async (error: unknown) => {
    await stop();
    throw error;
  });
  url.host = `127.0.0.1:${port}`;
  return { url: url.href, stop };
}
