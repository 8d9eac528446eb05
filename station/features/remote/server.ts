// SCPI over a raw socket on loopback. A message is a line.
import { once } from "node:events";
import type { Socket } from "node:net";
import { listen, type LoopbackServer } from "../../../drivers/loopback.ts";
import type { Interpreter } from "../../../drivers/scpi/interpreter.ts";

const LONGEST_LINE = 2 ** 16;
/** Past this much unanswered input, the client is made to wait. */
const LONGEST_BACKLOG = 2 ** 20;
const MOST_CLIENTS = 8;
/** A client that has closed its side may still be listening, or may have died. It gets this long for its replies. */
const PARTING_MS = 3000;
const KEEP_ALIVE_MS = 10_000;
/** A web page can make a browser send anything to a port on this computer, behind such lines. */
const HTTP = /^[A-Z]+ \S+ HTTP\/\d|^(Host|Origin|User-Agent|Content-[A-Z]+):\s/i;

/** `deserted` is called whenever the last client has gone. */
export function serveScpi(scpi: Interpreter, port: number, deserted: () => void): Promise<LoopbackServer> {
  let clients = 0;
  // Some tools connect anew for each command, and those must still be carried out in order.
  let parted: Promise<unknown> = Promise.resolve();
  const serve = (socket: Socket, gone: AbortSignal): void => {
    gone.addEventListener("abort", () => --clients === 0 && deserted());
    if (++clients > MOST_CLIENTS) socket.destroy();
    else attend(scpi, socket.setKeepAlive(true, KEEP_ALIVE_MS), gone, () => parted);
    socket.on("end", () => void (parted = once(gone, "abort")));
  };
  return listen(serve, port, true);
}

function attend(scpi: Interpreter, socket: Socket, gone: AbortSignal, othersDone: () => Promise<unknown>): void {
  let [unfinished, backlog] = ["", 0];
  let work: Promise<unknown> | undefined;

  async function obey(line: string): Promise<void> {
    const reply = socket.destroyed ? undefined : await scpi.execute(line, gone);
    if (reply && socket.writable && !socket.write(reply)) await once(socket, "drain", { signal: gone }).catch(() => {});
    if ((backlog -= line.length + 1) < LONGEST_BACKLOG) socket.resume();
  }

  function take(lines: string[]): void {
    if ([unfinished, ...lines].some((line) => line.length > LONGEST_LINE || HTTP.test(line)))
      return void socket.destroy();
    for (const line of lines) {
      backlog += line.length + 1;
      work = (work ?? othersDone())
        .then(() => obey(line))
        .catch((error: unknown) => (console.error(error), void socket.destroy()));
    }
    if (backlog >= LONGEST_BACKLOG) socket.pause();
  }

  socket.on("data", (bytes: Buffer) => {
    const lines = (unfinished + bytes.toString("latin1")).split("\n");
    unfinished = lines.pop()!;
    take(lines);
  });
  // What follows the last line end may be half of a number, and is dropped.
  socket.on("end", () => {
    const timer = setTimeout(() => socket.destroy(), PARTING_MS);
    gone.addEventListener("abort", () => clearTimeout(timer));
    void Promise.resolve(work).then(() => socket.end());
  });
}
