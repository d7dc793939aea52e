/**
 * Everything that reaches past mysql2's documented API. The driver connects, logs in, encrypts, compresses and
 * frames packets. Its row parsers and parameter encoders are not exact, so commands of our own go on its queue.
 */
import { connect, type Socket } from "node:net";
import { setImmediate } from "node:timers/promises";
import type { Connection, ConnectionOptions, Pool } from "mysql2";
import { Reader } from "./wire/reader.js";
import { HEADER_BYTES } from "./wire/writer.js";

const SSL = 0x800;
const PS_MULTI_RESULTS = 0x4_0000;
const SESSION_TRACK = 0x80_0000;
const QUERY_ATTRIBUTES = 0x800_0000;

interface DriverPacket {
  readonly buffer: Buffer;
  readonly offset: number;
  readonly end: number;
  asError(encoding: string): Error;
}

interface DriverCommand {
  /** Called without a packet when its turn comes, then with each packet until it answers true. */
  execute(packet: DriverPacket | undefined): boolean;
  /** Called when the connection fails. */
  onResult(error: Error): void;
  readonly isOurs?: true;
}

interface DriverConnection {
  readonly config: { readonly clientFlags: number; readonly compress: boolean };
  /** The number that the next packet must have, in either direction. */
  sequenceId: number;
  readonly serverCapabilityFlags: number;
  readonly stream: Socket;
  readonly _isMariaDB: boolean;
  readonly _mariadbExtendedMetadata: boolean;
  /** The command that is running, if any. */
  readonly _command: unknown;
  _resetSequenceId(): void;
  addCommand(command: DriverCommand): unknown;
  writePacket(packet: { buffer: Buffer; length(): number; writeHeader(sequenceId: number): void }): void;
}

/** Takes the server's answer to one command. */
export interface Receiver {
  /** Gives true after the last packet. */
  packet(reader: Reader): boolean;
  /** The server sent an error, which ends the answer, or the connection failed. */
  fail(error: Error): void;
}

/** Packets to and from one mysql2 connection. */
export class Channel {
  readonly isMariaDb: boolean;
  readonly extendedMetadata: boolean;
  readonly queryAttributes: boolean;
  readonly outParameters: boolean;
  /** Whether the status flags tell of changes to the session. */
  readonly tracksSession: boolean;
  readonly #driver: DriverConnection;
  readonly #reader = new Reader();
  /** The commands that have been written and not yet answered, each with the number of its answer's first packet. */
  readonly #awaited: { readonly receiver: Receiver; readonly sequenceId: number }[] = [];
  /** How many of our commands wait in the driver's queue. None may be overtaken. */
  #queued = 0;
  #corked = false;
  #admitOthers: (() => void) | undefined;
  #bytesAtLastLoan: number | undefined;

  constructor(connection: Connection) {
    const driver = connection as unknown as DriverConnection;
    const agreed = driver.config.clientFlags & driver.serverCapabilityFlags;
    this.#driver = driver;
    this.isMariaDb = driver._isMariaDB;
    this.extendedMetadata = driver._mariadbExtendedMetadata;
    this.queryAttributes = (agreed & QUERY_ATTRIBUTES) !== 0;
    this.outParameters = (agreed & PS_MULTI_RESULTS) !== 0;
    this.tracksSession = (agreed & SESSION_TRACK) !== 0;
  }

  /**
   * Sends a command, without waiting for the answers to earlier ones. Leave out `receiver` for one that the server
   * does not answer.
   */
  send(command: Buffer, receiver?: Receiver): void {
    const driver = this.#driver;
    // Compressed packets have a second numbering, so they take turns.
    if (this.#awaited.length > 0 && this.#queued === 0 && !driver.config.compress) {
      const { sequenceId } = driver;
      this.#start(command, receiver);
      driver.sequenceId = sequenceId;
      return;
    }
    let started = false;
    if (receiver) this.#queued++;
    driver.addCommand({
      isOurs: true,
      execute: (packet) => {
        if (packet) return this.#receive(packet);
        started = true;
        if (receiver) this.#queued--;
        this.#start(command, receiver);
        return receiver === undefined;
      },
      onResult: (error) => {
        const receivers = started ? this.#awaited.splice(0).map((awaited) => awaited.receiver) : [receiver];
        for (const waiting of receivers) waiting?.fail(Object.assign(error, { fatal: true }));
      },
    });
  }

  /** Waits for what a pool's `connection` listener, or the connection's last user, has left running. */
  async untilQuiet(): Promise<void> {
    const driver = this.#driver;
    while (driver._command) {
      await new Promise<void>((resolve, reject) => {
        function execute(): boolean {
          resolve();
          return true;
        }
        driver.addCommand({ execute, onResult: reject });
      });
      // The next command of a chain comes once its promises have settled.
      await setImmediate();
    }
  }

  /** Keeps the commands of others back until `endLoan`. Gives whether anything was sent since the last loan. */
  beginLoan(): boolean {
    const driver = this.#driver;
    const { addCommand } = driver;
    const held: DriverCommand[] = [];
    function gate(command: DriverCommand): unknown {
      if (command.isOurs) return addCommand.call(driver, command);
      held.push(command);
      // `end()` takes the gate away right after its QUIT. No loan can go on then, and QUIT must still be sent.
      queueMicrotask(() => {
        if (driver.addCommand === gate || !driver.stream.writable) return;
        for (const waiting of held.splice(0)) addCommand.call(driver, waiting);
      });
      return command;
    }
    driver.addCommand = gate;
    this.#admitOthers = () => {
      // The driver puts another method there once it is closed.
      if (driver.addCommand === gate) driver.addCommand = addCommand;
      for (const command of held.splice(0)) driver.addCommand(command);
    };
    return driver.stream.bytesWritten !== this.#bytesAtLastLoan;
  }

  endLoan(): void {
    this.#bytesAtLastLoan = this.#driver.stream.bytesWritten;
    const admit = this.#admitOthers;
    this.#admitOthers = undefined;
    admit?.();
  }

  #start(command: Buffer, receiver: Receiver | undefined): void {
    const driver = this.#driver;
    if (!this.#corked) {
      // The commands of callers that share the connection go out in one system call.
      this.#corked = true;
      driver.stream.cork();
      process.nextTick(() => {
        this.#corked = false;
        driver.stream.uncork();
      });
    }
    driver._resetSequenceId();
    this.write(command);
    if (receiver) this.#awaited.push({ receiver, sequenceId: driver.sequenceId });
  }

  /** Gives true once every command has its answer. */
  #receive(packet: DriverPacket): boolean {
    const { buffer, offset, end } = packet;
    const receiver = this.#awaited[0]?.receiver;
    if (buffer[offset] === 0xff) receiver?.fail(packet.asError("utf8"));
    else if (receiver && !receiver.packet(this.#reader.over(buffer, offset, end))) return false;
    this.#awaited.shift();
    const [next] = this.#awaited;
    if (next) this.#driver.sequenceId = next.sequenceId;
    return next === undefined;
  }

  /** Writes a further packet of the running command. */
  write(buffer: Buffer): void {
    this.#driver.writePacket({
      buffer,
      length: () => buffer.length,
      writeHeader(sequenceId) {
        buffer.writeUIntLE(buffer.length - HEADER_BYTES, 0, 3);
        buffer[3] = sequenceId;
      },
    });
  }

  keepProcessAlive(keep: boolean): void {
    // The `stream` option may give a stream that is no socket.
    this.#driver.stream[keep ? "ref" : "unref"]?.();
  }

  /** Closes the socket once what was written has gone out, without waiting for the peer. */
  closeSocket(): void {
    this.#driver.stream.destroySoon();
  }
}

/** Ends a connection in any state. The driver only half-closes the socket, which a silent peer keeps open. */
export function destroyConnection(connection: Connection): void {
  connection.destroy();
  (connection as unknown as DriverConnection).stream.destroy();
}

/**
 * Lets a connection that is still waiting for the server's greeting go on in clear if that offers no TLS. Hanging up
 * and dialling again would count towards the server's `max_connect_errors`.
 */
export function makeTlsOptional(connection: Connection): void {
  const driver = connection as unknown as DriverConnection;
  const { ssl } = connection.config;
  Object.defineProperty(connection.config, "ssl", {
    get: () => (driver.serverCapabilityFlags & SSL ? ssl : false),
  });
}

const LOGIN_OPTIONS =
  `host port socketPath user password password2 password3 passwordSha1 database ssl authPlugins
  enableCleartextPlugin allowPublicKeyRetrieval serverPublicKey stream`.split(/\s+/);

/** The options that open another connection like a pool's. */
export function loginOptions(pool: Pool): ConnectionOptions {
  const { connectionConfig } = pool.config as { connectionConfig: Record<string, unknown> };
  return Object.fromEntries(LOGIN_OPTIONS.map((name) => [name, connectionConfig[name]]));
}

/**
 * mysql2 tells Node no host name when the host is an IP address, and Node then holds the certificate against
 * `localhost`. A socket that carries the address as `_host` has it held against the address.
 */
export function socketForAddress(host: string, options: ConnectionOptions): Socket {
  const { keepAliveInitialDelay } = options;
  const keepAlive = options.enableKeepAlive !== false;
  const socket = connect({
    host,
    port: options.port ?? 3306,
    noDelay: true,
    keepAlive,
    keepAliveInitialDelay,
  });
  return Object.assign(socket, { _host: host });
}
