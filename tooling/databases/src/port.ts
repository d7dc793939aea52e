import { randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:net";

/** Below the ports that systems hand out by themselves, which any outgoing connection or `listen(0)` may take. */
const [FIRST, END] = [10_000, 20_000];
const ATTEMPTS = 200;

/**
 * A loopback port for a server that binds it later, and again after a restart. No other call gets it while this process
 * lives, in any process: the UDP port of the same number is held as its claim.
 */
export async function freePort(): Promise<number> {
  let cause: unknown;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const port = randomInt(FIRST, END);
    const claim = createSocket("udp4");
    try {
      await once(claim.bind({ port, address: "127.0.0.1", exclusive: true }), "listening");
      const probe = createServer().listen(port, "127.0.0.1");
      await once(probe, "listening");
      await once(probe.close(), "close");
      claim.unref();
      return port;
    } catch (error) {
      claim.close();
      cause = error;
    }
  }
  throw new Error(`Found no free loopback port from ${FIRST} to ${END - 1}.`, { cause });
}
