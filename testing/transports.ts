// Puts a device at the far end of each medium. Everything here is closed when the test ends.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { servePrologix } from "../drivers/simulation/servers/prologix.ts";
import { serveSocket } from "../drivers/simulation/servers/socket.ts";
import { serveVxi11 } from "../drivers/simulation/servers/vxi11.ts";
import { openTransport } from "../drivers/transports/open.ts";
import { onPath } from "../scripts/tools.mjs";
import { scratchFolder } from "./files.ts";
import { compiler, fakeVisa } from "./native/libraries.ts";

/** In seconds: for a reply that will come, and for one that will not. */
export const PATIENT = 60;
export const BRIEF = 0.03;

export const socat = onPath("socat");

export async function closing(opening) {
  const thing = await opening;
  onTestFinished(() => thing.close());
  return thing;
}

export const connect = (resource, options) => closing(openTransport(resource, { timeoutSeconds: PATIENT, ...options }));

export async function ask(transport, message) {
  await transport.write(message);
  return transport.readLine(PATIENT);
}

/** A serial port whose cable leads to a loopback server. `replug` pulls it out and puts it back under the same name. */
export async function pseudoTerminal(port) {
  const path = join(scratchFolder(), "tty");
  let relay;
  async function plug() {
    relay = spawn(socat, ["-d", "-d", `PTY,link=${path},rawer`, `TCP:127.0.0.1:${port},nodelay`]);
    let log = "";
    await new Promise((resolve, reject) => {
      relay.stderr.on("data", (text) => (log += text).includes("starting data transfer") && resolve());
      relay.on("exit", () => reject(new Error(log)));
    });
  }
  const unplug = () => relay.kill() && once(relay, "exit");
  await plug();
  onTestFinished(unplug);
  return { path, replug: async () => (await unplug(), plug()) };
}

const FRAGMENTED = { fragmentBytes: 61 };

/** Each device gets its own board number, since a failure is remembered for each resource. */
let boards = 0;

const throughVisa = (onBoard, traits) => ({
  available: compiler,
  ...traits,
  async serve(device) {
    const resource = onBoard(++boards);
    const { library, dropLinks } = await closing(fakeVisa({ [resource]: device }));
    return { resource, options: { visaLibrary: library, preferVisa: true }, dropLinks };
  },
});

/** `gpib` media have END and a device clear. */
export const MEDIA = {
  socket: { available: true, serve: (device) => closing(serveSocket(device, FRAGMENTED)) },
  "VXI-11": {
    available: true,
    gpib: true,
    async serve(device) {
      const server = await closing(serveVxi11({ "gpib0,16": device }, { ...FRAGMENTED, replyBytes: 5000 }));
      return { ...server, resource: server.resource("gpib0,16") };
    },
  },
  "Prologix Ethernet": {
    available: true,
    gpib: true,
    async serve(device) {
      const server = await closing(servePrologix({ 16: device }, FRAGMENTED));
      return { ...server, resource: server.resource(16) };
    },
  },
  "Prologix USB": {
    available: socat,
    gpib: true,
    async serve(device) {
      const { path, replug } = await pseudoTerminal((await closing(servePrologix({ 16: device }, FRAGMENTED))).port);
      return { resource: `PRLGX-ASRL::${path}::16::INSTR`, dropLinks: replug };
    },
  },
  serial: {
    available: socat,
    async serve(device) {
      const { path, replug } = await pseudoTerminal((await closing(serveSocket(device, FRAGMENTED))).port);
      return { resource: `ASRL${path}::INSTR`, dropLinks: replug };
    },
  },
  "VISA GPIB": throughVisa((board) => `GPIB${board}::16::INSTR`, { gpib: true }),
  "VISA socket": throughVisa((board) => `TCPIP${board}::127.0.0.1::5025::SOCKET`),
  "VISA serial": throughVisa((board) => `ASRL${board}::INSTR`),
};
