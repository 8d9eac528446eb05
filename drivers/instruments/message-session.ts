import { counted } from "../../core/errors.ts";
import type { Clock } from "../clock.ts";
import { type Transport, isTimeout } from "../transports/transport.ts";
import { type Dialect, PLAIN_SCPI } from "./dialects.ts";
import { ExchangeFault, type Monitor } from "./link.ts";

/** How many unwanted replies `askUntil` skips. */
const MOST_SKIPPED = 100;

/**
 * Commands and replies over a transport. Each `seconds` is the instrument's working time, which is added to the
 * timeout.
 */
export class MessageSession {
  /** Chosen from the instrument's identity. */
  dialect: Dialect = PLAIN_SCPI;

  constructor(
    private readonly transport: Transport,
    readonly monitor: Monitor,
    readonly clock: Clock,
    private readonly timeoutSeconds: number,
  ) {}

  /** A busy instrument holds off the bus, so a write may need `seconds` too. */
  async send(command: string, seconds = 0, pause = this.dialect.pauses?.command): Promise<void> {
    if (/[^ -~]/.test(command)) throw new RangeError("a command must be one line of printable ASCII");
    this.monitor.sending(command);
    await this.transport.write(command, seconds);
    if (pause) await this.clock.sleep(pause);
  }

  /** Sends a stop command, even while a read is waiting. */
  async interrupt(command: string): Promise<void> {
    this.monitor.sending(command.replace("\x18", "Ctrl-X"));
    await this.transport.interrupt(command);
  }

  /** Runs `work`, and sends `command` if `stop` aborts meanwhile. */
  async interruptible<T>(stop: AbortSignal | undefined, command: string, work: () => Promise<T>): Promise<T> {
    // A failure here can be ignored, since a broken link makes `work` fail too.
    const send = (): void => void this.interrupt(command).catch(() => {});
    stop?.addEventListener("abort", send);
    try {
      return await work();
    } finally {
      stop?.removeEventListener("abort", send);
    }
  }

  async ask(query: string, seconds = 0): Promise<string> {
    await this.send(query, seconds, this.dialect.pauses?.query);
    return this.read(seconds);
  }

  async read(seconds = 0): Promise<string> {
    const reply = await this.transport.readLine(this.timeoutSeconds + seconds);
    this.monitor.received(reply);
    return reply.trim();
  }

  /** Skips banners, echoes and late replies until one is `wanted`. If none is, it returns the last reply. */
  async askUntil(query: string, wanted: (reply: string) => boolean, seconds = 0): Promise<string> {
    let reply = await this.ask(query, seconds);
    try {
      for (let left = MOST_SKIPPED; left > 0 && !wanted(reply); left--) reply = await this.read(seconds);
    } catch (error) {
      if (!isTimeout(error)) throw error;
    }
    return reply;
  }

  /** Queries a stored value twice. A corrupted digit still parses, so only a second copy can reveal it. */
  askTwice(query: string, seconds = 0): Promise<string> {
    return fetchTwice(() => this.ask(query, seconds));
  }

  async readBytes(count: number, seconds = 0): Promise<Buffer> {
    const bytes = await this.transport.readBytes(count, this.timeoutSeconds + seconds);
    this.monitor.received(`(${counted(bytes.length, "byte")})`);
    return Buffer.from(bytes);
  }

  close(): Promise<void> {
    return this.transport.close();
  }
}

export async function fetchTwice<T extends string | Buffer>(fetch: () => Promise<T>): Promise<T> {
  const [first, second] = [await fetch(), await fetch()];
  if (!Buffer.from(first).equals(Buffer.from(second))) throw new ExchangeFault("two copies of one reply differ");
  return first;
}
