// SCPI over a raw socket on loopback.
import { once } from "node:events";
import type { Socket } from "node:net";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { listen, type LoopbackServer } from "../../../drivers/loopback.ts";
import type { Interpreter } from "../../../drivers/scpi/interpreter.ts";
import { MessageReader } from "../../../drivers/scpi/messages.ts";

const LONGEST_LINE = 2 ** 16;
/** Past this much unanswered input, the client is made to wait. */
const LONGEST_BACKLOG = 2 ** 20;
/** Between messages, the server yields to the event loop after this long, so that Stop is not held up by a backlog. */
const TIME_SLICE_MS = 2;
/** Within a message it yields only after this long, so that another client's commands seldom come in between. */
const MESSAGE_TIME_SLICE_MS = 50;
const MOST_CLIENTS = 8;
/** A client that has closed its side may still be listening, or may have died. It gets this long for its replies. */
const HALF_CLOSED_MS = 3000;
const KEEP_ALIVE_MS = 10_000;
/**
 * A web page can make a browser send any text to a local port, after HTTP lines like these. They close the connection.
 */
const HTTP = /^[A-Z]+ \S+ HTTP\/\d|^(Host|Origin|User-Agent|Content-[A-Z]+):\s/i;

export interface ScpiServer extends LoopbackServer {
  hasClients(): boolean;
  /** Whether a message waits behind another. */
  hasBacklog(): boolean;
}

/** `onLastClientGone` is called whenever the last client has gone. */
export async function serveScpi(scpi: Interpreter, port: number, onLastClientGone: () => void): Promise<ScpiServer> {
  const clients = new Set<{ waiting: number }>();
  // Some tools connect anew for each command, and those must still be carried out in order.
  let lastClosed: Promise<unknown> = Promise.resolve();
  const serve = (socket: Socket, gone: AbortSignal): void => {
    if (clients.size >= MOST_CLIENTS) return void socket.destroy();
    const client = serveClient(scpi, socket.setKeepAlive(true, KEEP_ALIVE_MS), gone, () => lastClosed);
    clients.add(client);
    gone.addEventListener("abort", () => clients.delete(client) && clients.size === 0 && onLastClientGone());
    socket.on("end", () => void (lastClosed = once(gone, "abort")));
  };
  return {
    ...(await listen(serve, port, true)),
    hasClients: () => clients.size > 0,
    hasBacklog: () => [...clients].some(({ waiting }) => waiting > 0),
  };
}

/** `waiting` counts the messages that have come and have not been begun. */
function serveClient(
  scpi: Interpreter,
  socket: Socket,
  gone: AbortSignal,
  othersDone: () => Promise<unknown>,
): { waiting: number } {
  const reader = new MessageReader();
  const client = { waiting: 0 };
  let [backlog, sliceBegun] = [0, 0];
  let work: Promise<unknown> | undefined;

  async function yieldAfter(afterMs: number): Promise<void> {
    if (performance.now() - sliceBegun > afterMs) sliceBegun = await yieldToEventLoop().then(() => performance.now());
  }

  async function execute(line: string): Promise<void> {
    await yieldAfter(TIME_SLICE_MS);
    client.waiting--;
    const reply = socket.destroyed
      ? undefined
      : await scpi.execute(line, gone, () => yieldAfter(MESSAGE_TIME_SLICE_MS));
    if (reply && socket.writable && !socket.write(reply)) await once(socket, "drain", { signal: gone }).catch(() => {});
    if ((backlog -= line.length + 1) < LONGEST_BACKLOG) socket.resume();
  }

  async function executeAll(lines: string[]): Promise<void> {
    for (const line of lines) await execute(line);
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
      .then(() => executeAll(lines))
      .catch((error: unknown) => (console.error(error), void socket.destroy()));
  });
  // What follows the last line end may be half of a number, and is dropped.
  socket.on("end", () => {
    const timer = setTimeout(() => socket.destroy(), HALF_CLOSED_MS);
    gone.addEventListener("abort", () => clearTimeout(timer));
    void Promise.resolve(work).then(() => socket.end());
  });
  return client;
}
