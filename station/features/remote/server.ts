// SCPI over a raw socket on loopback.
import { once } from "node:events";
import type { Socket } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import { listen, type LoopbackServer } from "../../../drivers/loopback.ts";
import type { Interpreter } from "../../../drivers/scpi/interpreter.ts";
import { MessageReader } from "../../../drivers/scpi/messages.ts";

const LONGEST_LINE = 2 ** 16;
/** Past this much unanswered input, the client is made to wait. */
const LONGEST_BACKLOG = 2 ** 20;
/** A backlog keeps the station's thread no longer than this at a time, so that Stop is heard. */
const TURN_MS = 2;
/** One message is seldom broken into, so that another client's commands do not come between its own. */
const MESSAGE_TURN_MS = 50;
const MOST_CLIENTS = 8;
/** A client that has closed its side may still be listening, or may have died. It gets this long for its replies. */
const PARTING_MS = 3000;
const KEEP_ALIVE_MS = 10_000;
/** A web page can make a browser send anything to a port on this computer, behind such lines. */
const HTTP = /^[A-Z]+ \S+ HTTP\/\d|^(Host|Origin|User-Agent|Content-[A-Z]+):\s/i;

export interface ScpiServer extends LoopbackServer {
  hasClients(): boolean;
  /** Whether a message waits behind another. */
  hasBacklog(): boolean;
}

/** `deserted` is called whenever the last client has gone. */
export async function serveScpi(scpi: Interpreter, port: number, deserted: () => void): Promise<ScpiServer> {
  const clients = new Set<{ waiting: number }>();
  // Some tools connect anew for each command, and those must still be carried out in order.
  let parted: Promise<unknown> = Promise.resolve();
  const serve = (socket: Socket, gone: AbortSignal): void => {
    if (clients.size >= MOST_CLIENTS) return void socket.destroy();
    const client = attend(scpi, socket.setKeepAlive(true, KEEP_ALIVE_MS), gone, () => parted);
    clients.add(client);
    gone.addEventListener("abort", () => clients.delete(client) && clients.size === 0 && deserted());
    socket.on("end", () => void (parted = once(gone, "abort")));
  };
  return {
    ...(await listen(serve, port, true)),
    hasClients: () => clients.size > 0,
    hasBacklog: () => [...clients].some(({ waiting }) => waiting > 0),
  };
}

/** `waiting` counts the messages that have come and have not been begun. */
function attend(
  scpi: Interpreter,
  socket: Socket,
  gone: AbortSignal,
  othersDone: () => Promise<unknown>,
): { waiting: number } {
  const reader = new MessageReader();
  const client = { waiting: 0 };
  let [backlog, turnBegun] = [0, 0];
  let work: Promise<unknown> | undefined;

  async function giveWay(afterMs: number): Promise<void> {
    if (performance.now() - turnBegun > afterMs) turnBegun = await nextTurn().then(() => performance.now());
  }

  async function obey(line: string): Promise<void> {
    await giveWay(TURN_MS);
    client.waiting--;
    const reply = socket.destroyed ? undefined : await scpi.execute(line, gone, () => giveWay(MESSAGE_TURN_MS));
    if (reply && socket.writable && !socket.write(reply)) await once(socket, "drain", { signal: gone }).catch(() => {});
    if ((backlog -= line.length + 1) < LONGEST_BACKLOG) socket.resume();
  }

  async function obeyAll(lines: string[]): Promise<void> {
    for (const line of lines) await obey(line);
    if (reader.lost && client.waiting === 0) socket.destroySoon();
  }

  socket.on("data", (bytes: Buffer) => {
    const lines = reader.read(bytes.toString("latin1"));
    if ([reader.unfinished, ...lines].some((line) => line.length > LONGEST_LINE || HTTP.test(line)))
      return void socket.destroy();
    if (lines.length === 0) return;
    client.waiting += lines.length;
    for (const line of lines) backlog += line.length + 1;
    if (backlog >= LONGEST_BACKLOG) socket.pause();
    work = (work ?? othersDone())
      .then(() => obeyAll(lines))
      .catch((error: unknown) => (console.error(error), void socket.destroy()));
  });
  // What follows the last line end may be half of a number, and is dropped.
  socket.on("end", () => {
    const timer = setTimeout(() => socket.destroy(), PARTING_MS);
    gone.addEventListener("abort", () => clearTimeout(timer));
    void Promise.resolve(work).then(() => socket.end());
  });
  return client;
}
