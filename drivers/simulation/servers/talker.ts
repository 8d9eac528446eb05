import { afterSeconds } from "../../transports/wire.ts";
import type { SimulatedDevice } from "../device.ts";
import { messageSplitter } from "./server.ts";

/** A device as a GPIB controller sees it: it talks only when addressed, and keeps what has not been read. */
export class Talker {
  private unread: Uint8Array = new Uint8Array();
  private split: ReturnType<typeof messageSplitter>;

  constructor(readonly device: SimulatedDevice) {
    this.split = this.splitter();
  }

  /** Whether the device is ready to accept bytes within `seconds`. */
  ready(seconds: number): Promise<boolean> {
    if (!this.device.holdsOff) return Promise.resolve(true);
    return new Promise((resolve) => {
      const cancel = afterSeconds(seconds, () => resolve(false));
      void this.device.idle!().then(() => (cancel(), resolve(true)));
    });
  }

  listen(bytes: Buffer, end: boolean): void {
    this.split(bytes, end);
  }

  /** Up to `most` bytes of a reply, stopping after `termChar`. Undefined if none comes in time, or `stop` aborts first. */
  async talk(seconds: number, stop: AbortSignal, most = Infinity, termChar?: number) {
    if (this.unread.length === 0) {
      const over = new AbortController();
      const giveUp = (): void => over.abort();
      const cancel = afterSeconds(seconds, giveUp);
      stop.addEventListener("abort", giveUp);
      const reply = stop.aborted ? undefined : await this.device.nextReply(over.signal, true);
      stop.removeEventListener("abort", giveUp);
      cancel();
      if (!reply) return undefined;
      this.unread = reply;
    }
    const found = termChar === undefined ? -1 : this.unread.indexOf(termChar);
    const bytes = this.unread.subarray(0, Math.min(most, found < 0 ? Infinity : found + 1));
    this.unread = this.unread.subarray(bytes.length);
    return { bytes, end: this.unread.length === 0 };
  }

  clear(): void {
    this.unread = new Uint8Array();
    this.split = this.splitter();
    this.device.clear();
  }

  private splitter(): ReturnType<typeof messageSplitter> {
    return messageSplitter((message) => this.device.receive(message));
  }
}
