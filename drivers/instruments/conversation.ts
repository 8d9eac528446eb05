import { counted } from "../../core/errors.ts";
import type { Transport } from "../transports/transport.ts";
import { Fault, type Monitor } from "./link.ts";

/** Commands and replies over a transport. `seconds` is the time that the instrument needs, on top of the timeout. */
export class Conversation {
  constructor(
    private readonly transport: Transport,
    private readonly monitor: Monitor,
    private readonly timeoutSeconds: number,
  ) {}

  async send(command: string): Promise<void> {
    if (/[^ -~]/.test(command)) throw new RangeError("a command must be one line of printable ASCII");
    this.monitor.sending(command);
    await this.transport.write(command);
  }

  async ask(query: string, seconds = 0): Promise<string> {
    await this.send(query);
    const reply = await this.transport.readLine(this.timeoutSeconds + seconds);
    this.monitor.received(reply);
    return reply.trim();
  }

  /** For a value that the instrument holds. A changed digit still parses, and only a second copy can show it. */
  askTwice(query: string, seconds = 0): Promise<string> {
    return twice(() => this.ask(query, seconds));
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

export async function twice<T extends string | Buffer>(fetch: () => Promise<T>): Promise<T> {
  const [first, second] = [await fetch(), await fetch()];
  if (!Buffer.from(first).equals(Buffer.from(second))) throw new Fault("two copies of one reply differ");
  return first;
}
