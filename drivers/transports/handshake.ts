// The DTR/DSR handshake of RS-232. Neither Linux nor the serialport package has it, so it is done here for every port.
import { realClock } from "../clock.ts";
import { type SerialSettings, TransportError } from "./transport.ts";

/** A serial port, as the computer sees it. */
export interface ModemLines {
  write(bytes: Buffer, busySeconds?: number): Promise<void>;
  /** The state of DSR, or undefined if the port cannot read it. */
  dsr(): Promise<boolean | undefined>;
  /** Does nothing if the port cannot set DTR. */
  setDtr(on: boolean): Promise<void>;
}

export interface SerialSender {
  write: ModemLines["write"];
  /** Writes to an instrument that may be holding the line off. */
  interrupt(bytes: Buffer): Promise<void>;
}

/** Characters sent at a time. HP's instruments accept ten more after they signal that their buffer is full. */
const BURST = 8;
const POLLING_SECONDS = 0.002;
/** Allowed for a change of DTR to be seen, and for a USB adapter to send what it holds. */
const LINE_SECONDS = 0.02;

export function serialSender(lines: ModemLines, name: string, settings: SerialSettings, seconds: number): SerialSender {
  const { baudRate, dataBits, parity, stopBits, handshake } = settings;
  if (!handshake) return { write: lines.write, interrupt: lines.write };
  const characterSeconds = (1 + dataBits + Number(parity !== "none") + stopBits) / baudRate;
  /** Whether DSR has ever been on. On a three-wire cable it never is, and is then ignored. */
  let wired = false;
  /** When the last character will have left the port. A write resolves earlier, once the bytes are buffered. */
  let sentAt = 0;

  async function put(bytes: Buffer): Promise<void> {
    await lines.write(bytes);
    sentAt = realClock.now() + bytes.length * characterSeconds;
  }

  async function untilReady(wait: number): Promise<void> {
    if (wired) await realClock.sleep(sentAt - realClock.now());
    const deadline = realClock.now() + wait;
    for (;;) {
      const dsr = await lines.dsr();
      wired ||= dsr === true;
      if (!wired || dsr !== false) return;
      if (realClock.now() > deadline)
        throw new TransportError(
          "timeout",
          `${name} kept DSR off for ${wait} s; check its cable, or do without the handshake`,
        );
      await realClock.sleep(POLLING_SECONDS);
    }
  }

  return {
    async write(bytes, busySeconds = 0) {
      for (let rest = bytes; rest.length > 0;) {
        await untilReady(seconds + busySeconds);
        const burst = wired ? rest.subarray(0, BURST) : rest;
        await put(burst);
        rest = rest.subarray(burst.length);
      }
    },

    // An instrument that is holding the line off is only sure to see these bytes while DTR is off.
    async interrupt(bytes) {
      await lines.setDtr(false);
      try {
        await realClock.sleep(LINE_SECONDS);
        await put(bytes);
        await realClock.sleep(sentAt + LINE_SECONDS - realClock.now());
      } finally {
        await lines.setDtr(true);
      }
    },
  };
}
