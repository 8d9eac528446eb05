import { taskQueue } from "../../../core/task-queue.ts";
import type { Clock } from "../../clock.ts";
import type { SimulatedDevice } from "../device.ts";

/** The base of every simulated instrument: it handles messages in order, and queues its replies. */
export abstract class SimulatedInstrument implements SimulatedDevice {
  /** The time spent handling messages, which the benchmarks compare with a sweep's time. */
  busySeconds = 0;
  /** Whether the last read was over a bus, where a reply waits until it is fetched. */
  protected onBus = false;
  protected readonly replies: Uint8Array[] = [];

  private readonly enqueue = taskQueue();
  private unfinished = 0;
  private readonly readers = new Set<() => void>();
  /** Messages are numbered. Those up to `cleared` are not executed, and those up to `unanswered` get no reply. */
  private received = 0;
  private cleared = 0;
  private unanswered = 0;
  private current = 0;
  private abortWait = (): void => {};

  constructor(protected readonly clock: Clock) {}

  receive(message: string): void {
    const number = ++this.received;
    this.unfinished++;
    this.schedule(async () => {
      this.current = number;
      const start = this.clock.now();
      if (number > this.cleared) await this.handle(message);
      this.busySeconds += this.clock.now() - start;
      this.unfinished--;
    });
  }

  async nextReply(signal: AbortSignal, addressed: boolean): Promise<Uint8Array | undefined> {
    this.onBus = addressed;
    if (addressed && this.unfinished === 0 && this.replies.length === 0) this.askedToTalk();
    while (this.replies.length === 0 && !signal.aborted) {
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          this.readers.delete(wake);
          signal.removeEventListener("abort", wake);
          resolve();
        };
        this.readers.add(wake);
        signal.addEventListener("abort", wake);
      });
    }
    return signal.aborted ? undefined : this.replies.shift();
  }

  clear(): void {
    this.cleared = this.received;
    this.disconnect();
    this.abortWait();
    this.schedule(async () => this.deviceCleared());
  }

  disconnect(): void {
    this.unanswered = this.received;
    this.replies.length = 0;
  }

  idle(): Promise<void> {
    return this.enqueue(async () => {});
  }

  statusByte(): number {
    return this.replies.length > 0 ? 16 : 0;
  }

  /** Must not reject: a mistake in the message is the instrument's to report. */
  protected abstract handle(message: string): Promise<void>;

  /** Called when the device is addressed to talk and has nothing to say. */
  protected askedToTalk(): void {}

  protected deviceCleared(): void {}

  protected reply(content: string | Uint8Array): void {
    if (this.current <= this.unanswered) return;
    this.replies.push(typeof content === "string" ? Buffer.from(content, "latin1") : content);
    for (const wake of this.readers) wake();
  }

  /** Waits until a device clear, as for a trigger that never comes. */
  hang(): Promise<void> {
    return new Promise((resolve) => (this.abortWait = resolve));
  }

  spend(seconds: number): Promise<void> {
    return this.clock.sleep(seconds);
  }

  /** A rejection is a bug in the simulator. The queue would swallow it, so it is thrown again, unhandled. */
  private schedule(work: () => Promise<void>): void {
    void this.enqueue(work).then();
  }
}
