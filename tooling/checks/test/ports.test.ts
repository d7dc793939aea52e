import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:net";
import { expect, test } from "vitest";
import { freePort } from "../../databases/src/port.js";

test("no port is given twice, though nothing has bound it yet", async () => {
  const ports = [];
  for (let count = 0; count < 500; count++) ports.push(await freePort());
  expect(new Set(ports).size).toBe(500);
});

test("a server can bind its port, which stays claimed", async () => {
  const port = await freePort();
  const server = createServer().listen(port, "127.0.0.1");
  await once(server, "listening");
  server.close();
  const rival = createSocket("udp4").bind(port, "127.0.0.1");
  await expect(once(rival, "listening")).rejects.toMatchObject({ code: "EADDRINUSE" });
  rival.close();
});
