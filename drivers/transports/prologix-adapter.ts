// A Prologix or AR488 GPIB controller. It acknowledges nothing, but works in order, so the answer to `++ver` is used as a
// fence: it proves that the adapter has done all that came before, and that any read has ended.
import { realClock } from "../clock.ts";
import { LONGEST_REPLY, tooLong } from "./framing.ts";
import type { GpibAddress } from "./resource.ts";
import { TransportError } from "./transport.ts";
import type { Wire } from "./wire.ts";

/** The adapter appends this byte when it sees EOI. */
export const EOT = 0x04;
/** The longest that a Prologix waits for a byte. */
export const ADAPTER_SECONDS = 3;
/** Opening the port resets an Arduino, which receives nothing until it has started. */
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
  /** The adapter is treated as an AR488, which needs pauses, until it has identified itself. */
  private isAr488 = true;
  private address = "";
  private sentAt = -Infinity;

  constructor(
    readonly wire: Wire,
    private readonly seconds: number,
  ) {}

  /** Sends nothing to any instrument. */
  async setUp(): Promise<void> {
    // An AR488 can be given any name, and only `++ver real` reveals it. The answer to the last query is a number, which
    // marks the end of the versions.
    const askVersions = async (seconds: number): Promise<string | undefined> => {
      for (const query of ["++ver real", "++ver", "++read_tmo_ms"]) await this.send(query);
      return this.expect((text) => /(?<=\n)\d+\r?\n/.exec(text)?.[0], seconds);
    };
    const said = (await askVersions(START_SECONDS)) ?? (await askVersions(this.seconds)) ?? "";
    const lines = said.match(/[ -~]*(?:GPIB|Prologix|AR488)[ -~]*(?=\r?\n)/gi) ?? this.silent();
    const ar488 = lines.find((line) => /AR488/i.test(line));
    [this.version, this.isAr488] = [ar488 ?? lines.at(-1)!, ar488 !== undefined];
    // This spares a Prologix's EEPROM a write at each change of address. On an AR488 the same command saves the
    // settings.
    if (!this.isAr488 && /Prologix/i.test(this.version)) await this.send("++savecfg 0");
    for (const command of SETUP) await this.send(command);
    // Finish with a different query, since late answers to `++ver` may still come and would be taken for a fence.
    await this.send("++eot_char");
    const setting = new RegExp(`^${EOT}(?=\\r?\\n)`, "m");
    if ((await this.expect((text) => setting.exec(text)?.[0], this.seconds)) === undefined) this.silent();
  }

  /**
   * Passes a line to the instrument. An AR488 drops a line that is held off past its timeout, so such a line is sent
   * again.
   */
  async deliver(line: string, busySeconds: number): Promise<void> {
    const deadline = realClock.now() + this.seconds + busySeconds;
    for (;;) {
      await this.send(line);
      const { sentAt } = this;
      await this.fence(busySeconds);
      if (!this.isAr488 || realClock.now() - sentAt < 0.98 * ADAPTER_SECONDS) return;
      if (realClock.now() > deadline) throw new TransportError("timeout", "the instrument takes no command");
    }
  }

  async select({ primary, secondary }: GpibAddress): Promise<void> {
    const address = secondary === undefined ? `${primary}` : `${primary} ${secondary + SECONDARY_OFFSET}`;
    if (address !== this.address) await this.send(`++addr ${address}`);
    this.address = address;
  }

  async send(line: string): Promise<void> {
    if (this.isAr488) await realClock.sleep(this.sentAt + AR488_PAUSE_SECONDS - realClock.now());
    await this.orHangUp(this.wire.send(Buffer.from(`${line}\n`, "latin1")));
    this.sentAt = realClock.now();
  }

  /** Ends any read, whose last bytes still reach their reader. */
  async fence(busySeconds = 0): Promise<void> {
    await this.send(this.isAr488 ? "++ver real" : "++ver");
    const find = (text: string): string | undefined => {
      const start = text.indexOf(this.version);
      return start >= 0 && text.includes("\n", start) ? this.version : undefined;
    };
    const before = await this.orHangUp(
      this.expect(find, ADAPTER_SECONDS + this.seconds + busySeconds).then((text) => text ?? this.silent()),
    );
    this.reader?.take(Buffer.from(before, "latin1"));
    this.reader = undefined;
  }

  /** Closes the connection if `work` fails, since it is then unknown what the adapter received or will answer next. */
  private async orHangUp<T>(work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (error) {
      await this.wire.close();
      throw error;
    }
  }

  /** Reads until `find` finds the adapter's answer, and returns what came before it. Undefined if the time runs out. */
  private async expect(find: (text: string) => string | undefined, seconds: number): Promise<string | undefined> {
    const deadline = realClock.now() + seconds;
    let text = "";
    do {
      text += (await this.wire.receive(deadline - realClock.now())).toString("latin1");
      if (text.length > LONGEST_REPLY) throw tooLong();
      // An answer is short, and the last thing that the adapter sends.
      const start = Math.max(0, text.length - ANSWER_BYTES);
      const found = find(text.slice(start));
      if (found) return text.slice(0, text.indexOf(found, start));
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
