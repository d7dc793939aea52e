// Everything that reaches past pg's documented API. pg dials, negotiates TLS and authenticates; after that the
// socket is read here, because pg's parser turns every value into a string before a query object sees it.
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import type pg from "pg";
import { library } from "./connect/library.js";

interface ClientInternals {
  readonly connection?: { readonly stream?: Duplex };
  readonly processID: number;
  readonly secretKey: number;
  readonly sslNegotiation?: string;
  readonly readyForQuery?: boolean;
  _pulseQueryQueue(): void;
}

interface ConnectionInternals extends pg.Connection {
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processId: number, secretKey: number): void;
}

/** A client's socket, for as long as we read it in place of pg. */
export interface Takeover {
  readonly socket: Duplex & Partial<Pick<Socket, "ref" | "unref">>;
  readonly processId: number;
  /** Passes one whole message to pg's parser, so that the client still emits notices and notifications. */
  forward(message: Buffer): void;
  /** Lets pg read the socket again. */
  giveBack(): void;
}

const CANCEL_TIMEOUT_MS = 5000;

/** Whether a pool's `connect` listener, or the client's last user, has left a query running. It emits `drain` after. */
export function isBusy(client: pg.Client): boolean {
  return (client as unknown as ClientInternals).readyForQuery === false;
}

/** `client` must be connected and idle. A query that it is given meanwhile waits, since we would take its answer. */
export function takeOver(client: pg.Client, onData: (chunk: Buffer) => void): Takeover {
  const socket = (client as unknown as ClientInternals).connection?.stream;
  const [parser, ...others] = (socket?.listeners("data") ?? []) as ((chunk: Buffer) => void)[];
  if (!socket || !parser || others.length > 0) {
    throw new Error("This pg client does not read its socket as pg 8 does. pg-native is not supported.");
  }
  socket.on("data", onData).off("data", parser);
  const internals = client as unknown as ClientInternals;
  const sendQueued = internals._pulseQueryQueue;
  internals._pulseQueryQueue = () => {};
  return {
    socket,
    processId: (client as unknown as ClientInternals).processID,
    forward: parser,
    giveBack() {
      socket.on("data", parser).off("data", onData);
      internals._pulseQueryQueue = sendQueued;
      internals._pulseQueryQueue();
    },
  };
}

/**
 * Asks the server to stop what `client` is running, over a second connection by the same route: the same TLS
 * settings, and a socket from the same `stream` option.
 * Resolves to whether the server hung up, which it does once it has signalled the backend.
 */
export async function sendCancel(client: pg.Client, stream: pg.ClientConfig["stream"]): Promise<boolean> {
  // pg also takes a ready socket there, and that one is in use.
  if (stream && typeof stream !== "function") return false;
  const { processID, secretKey, sslNegotiation } = client as unknown as ClientInternals;
  const config = { ssl: client.ssl, sslNegotiation, stream } as pg.ConnectionConfig;
  const connection = new library.Connection(config) as ConnectionInternals;
  return new Promise((resolve) => {
    let sent = false;
    const finish = (delivered: boolean): void => {
      clearTimeout(timer);
      connection.stream.destroy();
      resolve(delivered);
    };
    const send = (): void => {
      sent = true;
      connection.cancel(processID, secretKey);
    };
    const timer = setTimeout(finish, CANCEL_TIMEOUT_MS, false);
    connection.on("error", () => finish(false)).on("end", () => finish(sent));
    connection.on("sslconnect", send).on("connect", () => {
      if (!client.ssl) send();
      else if (sslNegotiation !== "direct") connection.requestSsl();
    });
    if (client.host.startsWith("/")) connection.connect(`${client.host}/.s.PGSQL.${client.port}`);
    else connection.connect(client.port, client.host);
  });
}

/** Drops a client that is still connecting. `end()` would wait for a server that may never answer. */
export function abandon(client: pg.Client): void {
  (client as unknown as ClientInternals).connection?.stream?.destroy();
}
