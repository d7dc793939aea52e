import { isIP } from "node:net";
import { UsageError } from "@exactsql/core";
import type { Connection, ConnectionOptions } from "mysql2";
import { destroyConnection, makeTlsOptional, socketForAddress } from "../internals.js";
import { library } from "./library.js";
import type { Target } from "./options.js";

const UNCHECKED = { rejectUnauthorized: false };
const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|::1)$/i;
/** A cold `caching_sha2_password`, `sha256_password`, and `require_secure_transport`. REQUIRE SSL looks like a wrong password. */
const NEEDS_TLS = ["PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED", "ER_SECURE_TRANSPORT_REQUIRED"];

/** Ready sockets from the `stream` option. A second login over one would corrupt the first session. */
const usedSockets = new WeakSet<object>();

/** Runs `work`, and calls `stop` if it fails or the signal fires first. */
export async function abortable<T>(
  signal: AbortSignal,
  stop: () => void,
  work: () => Promise<T>,
): Promise<T> {
  let onAbort = (): void => {};
  try {
    signal.throwIfAborted();
    return await new Promise<T>((resolve, reject) => {
      onAbort = () => reject(signal.reason);
      signal.addEventListener("abort", onAbort);
      work().then(resolve, reject);
    });
  } catch (error) {
    stop();
    throw error;
  } finally {
    signal.removeEventListener("abort", onAbort);
  }
}

/** Logs in to one host. `signal` gives the attempt up. */
export async function logIn(target: Target, signal: AbortSignal): Promise<Connection> {
  const options = { ...target.options, ...(await passwordOf(target, signal)) };
  if (target.tls !== "unsaid") return dial(options, target.tls === "preferred", signal);
  // A tunnel has its own encryption, and TLS that checks nothing would undercut a pinned key.
  if (options.socketPath || options.stream || options.serverPublicKey) return dial(options, false, signal);
  const encrypted = (): Promise<Connection> => dial({ ...options, ssl: UNCHECKED }, true, signal);
  const plain = (): Promise<Connection> => dial(options, false, signal);
  // On loopback TLS hides nothing and costs time, so there it waits until the login needs it.
  const [first, second, reasons] = LOOPBACK.test(options.host ?? "localhost")
    ? [plain, encrypted, NEEDS_TLS]
    : [encrypted, plain, ["HANDSHAKE_SSL_ERROR"]];
  return first().catch((error) => (reasons.includes(Object(error).code) ? second() : Promise.reject(error)));
}

async function passwordOf({ password }: Target, signal: AbortSignal): Promise<ConnectionOptions> {
  if (typeof password !== "function") return password === undefined ? {} : { password };
  const value: unknown = await abortable(
    signal,
    () => {},
    async () => password(),
  );
  if (typeof value === "string") return { password: value };
  throw new UsageError(`The password function must give a string, not ${typeof value}.`);
}

async function dial(
  options: ConnectionOptions,
  isTlsOptional: boolean,
  signal: AbortSignal,
): Promise<Connection> {
  const { host = "", ssl, stream, socketPath } = options;
  signal.throwIfAborted();
  if (stream && typeof stream !== "function") claimSocket(stream);
  const byAddress = ssl && isIP(host) && !stream && !socketPath;
  const connection = library.createConnection({
    ...options,
    ...(byAddress ? { stream: () => socketForAddress(host, options) } : {}),
    // Core has a timeout of its own, and gives the signal.
    connectTimeout: 0,
  });
  if (isTlsOptional) makeTlsOptional(connection);
  await abortable(
    signal,
    () => destroyConnection(connection),
    () => new Promise((resolve, reject) => connection.on("error", reject).once("connect", resolve)),
  );
  return connection;
}

function claimSocket(socket: object & { readonly bytesWritten?: number }): void {
  // A borrowed pool's socket has been used without passing through here.
  if (usedSockets.has(socket) || socket.bytesWritten) {
    throw new UsageError(
      "The socket in the stream option serves one connection. Give a function that makes one.",
    );
  }
  usedSockets.add(socket);
}
