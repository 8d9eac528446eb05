// A Prologix or AR488 GPIB controller. It acknowledges nothing, but works in order, so the answer to `++ver` is used as a
// fence: it proves that the adapter has done all that came before, and that any read has ended.
import { realClock } from "../clock.ts";
import { LONGEST_REPLY, tooLong } from "./framing.ts";
import type { GpibAddress } from "./resource.ts";
import { TransportError } from "./transport.ts";
import type { Wire } from "./wire.ts";

/** The adapter adds this byte where it sees the end signal. */
export const EOT = 0x04;
/** The longest that a Prologix waits for a byte. */
export const ADAPTER_SECONDS = 3;
/** Opening its port resets an Arduino, which hears nothing until it has started. */
const START_SECONDS = 3.5;
/** An AR488 loses a line that follows another at once. */
const AR488_PAUSE_SECONDS = 0.02;
const SECONDARY_OFFSET = 96;
const ANSWER_BYTES = 512;

const SETUP = [
  "++mode 1",
  // Reading after every write upsets an instrument that has nothing to say.
  "++auto 0",
  "++eoi 1",
  "++eos 2",
  `++eot_char ${EOT}`,
  "++eot_enable 1",
  `++read_tmo_ms ${ADAPTER_SECONDS * 1e3}`,
];

export class PrologixAdapter {
  /** Where the bytes of the read that is under way belong. With none they are dropped. */
  reader: { take(bytes: Buffer): void } | undefined;
  private version = "";
  private pause = 0;
  private address = "";
  private sentAt = -Infinity;

  constructor(
    readonly wire: Wire,
    private readonly seconds: number,
  ) {}

  /** Sends nothing to any instrument. */
  async setUp(): Promise<void> {
    const versionLine = /[ -~]*(?:GPIB|Prologix|AR488)[ -~]*(?=\r?\n)/i;
    const askVersion = async (seconds: number): Promise<string | undefined> => {
      await this.send("++ver");
      return (await this.expect((text) => versionLine.exec(text)?.[0], seconds))?.found;
    };
    this.version = (await askVersion(START_SECONDS)) ?? (await askVersion(this.seconds)) ?? this.silent();
    if (/AR488/i.test(this.version)) this.pause = AR488_PAUSE_SECONDS;
    // Spares a Prologix's EEPROM a write at each change of address. An AR488 would take it as the order to save.
    else if (/Prologix/i.test(this.version)) await this.send("++savecfg 0");
    for (const command of SETUP) await this.send(command);
    // A query of another kind, since a second answer to ++ver may still come and would pass for a fence.
    await this.send("++read_tmo_ms");
    const setting = new RegExp(`^${ADAPTER_SECONDS * 1e3}(?=\\r?\\n)`, "m");
    if (!(await this.expect((text) => setting.exec(text)?.[0], this.seconds))) this.silent();
  }

  async select({ primary, secondary }: GpibAddress): Promise<void> {
    const address = secondary === undefined ? `${primary}` : `${primary} ${secondary + SECONDARY_OFFSET}`;
    if (address !== this.address) await this.send(`++addr ${address}`);
    this.address = address;
  }

  async send(line: string): Promise<void> {
    await realClock.sleep(this.sentAt + this.pause - realClock.now());
    await this.orHangUp(this.wire.send(Buffer.from(`${line}\n`, "latin1")));
    this.sentAt = realClock.now();
  }

  /** Ends any read, whose last bytes still reach their reader. */
  async fence(): Promise<void> {
    await this.send("++ver");
    const find = (text: string): string | undefined => {
      const start = text.indexOf(this.version);
      return start >= 0 && text.includes("\n", start) ? this.version : undefined;
    };
    const answer = await this.orHangUp(
      this.expect(find, ADAPTER_SECONDS + this.seconds).then((answer) => answer ?? this.silent()),
    );
    this.reader?.take(Buffer.from(answer.before, "latin1"));
    this.reader = undefined;
  }

  /** After a failure nobody knows what the adapter has heard, or which fence it will answer next. */
  private async orHangUp<T>(work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (error) {
      await this.wire.close();
      throw error;
    }
  }

  private async expect(find: (text: string) => string | undefined, seconds: number) {
    const deadline = realClock.now() + seconds;
    let text = "";
    do {
      text += (await this.wire.receive(deadline - realClock.now())).toString("latin1");
      if (text.length > LONGEST_REPLY) throw tooLong();
      // An answer is short, and the last thing that the adapter sends.
      const start = Math.max(0, text.length - ANSWER_BYTES);
      const found = find(text.slice(start));
      if (found) return { found, before: text.slice(0, text.indexOf(found, start)) };
    } while (realClock.now() < deadline);
    return undefined;
  }

  private silent(): never {
    throw new TransportError(
      "timeout",
      `no Prologix or AR488 adapter answers at ${this.wire.name}; check the address and the adapter's power`,
    );
  }
}
