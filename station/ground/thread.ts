// A worker thread that carries out computations. Starting one takes a while, so a few are kept warm between uses.
import { Worker } from "node:worker_threads";
import { InputError, messageOf } from "../../core/errors.ts";
import type { Order, Report, Reporter } from "./computation.ts";

const MOST_IDLE = 3;
const IDLE_MS = 60_000;
/** A computation that nobody waits for may run on this long, which is cheaper than a new thread. */
const GRACE_MS = 300;

const idle: Thread[] = [];

interface Pending extends Reporter {
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

export class Thread {
  /** Why it can do no more. */
  death: Error | undefined;
  private readonly worker = new Worker(new URL("./maths.worker.js", import.meta.url));
  private readonly pending = new Map<number, Pending>();
  private orders = 0;
  private released = false;
  private ending: NodeJS.Timeout | undefined;

  private constructor() {
    this.worker
      .on("message", (report: Report) => this.hear(report))
      .on("error", (error) => this.end(messageOf(error)))
      .on("messageerror", (error) => this.end(messageOf(error)))
      .on("exit", () => this.end("its thread ended"))
      .unref();
  }

  /** For the caller alone, until it is released. */
  static take(): Thread {
    const thread = idle.pop() ?? new Thread();
    clearTimeout(thread.ending);
    thread.released = false;
    return thread;
  }

  run(order: Omit<Order, "id">, reporter: Reporter): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.death) throw this.death;
      const id = ++this.orders;
      this.worker.postMessage({ id, ...order } satisfies Order);
      this.pending.set(id, { ...reporter, resolve, reject });
      this.worker.ref();
    });
  }

  release(): void {
    if (this.death) return;
    this.released = true;
    this.worker.unref();
    clearTimeout(this.ending);
    const spare = this.pending.size === 0 && idle.length < MOST_IDLE;
    if (spare) idle.push(this);
    this.ending = setTimeout(() => this.end("it was no longer needed"), spare ? IDLE_MS : GRACE_MS).unref();
  }

  private hear(report: Report): void {
    const pending = this.pending.get(report.id);
    if (!pending) return;
    if (report.type === "warning") return pending.warn(report.message);
    if (report.type === "progress") return pending.progress(report.share);
    this.pending.delete(report.id);
    if (report.type === "done") pending.resolve(report.value);
    else if (report.isInputError) pending.reject(new InputError(report.message));
    else pending.reject(Object.assign(new Error(report.message), { stack: report.stack }));
    if (this.pending.size > 0) return;
    if (this.released) this.release();
    else this.worker.unref();
  }

  private end(cause: string): void {
    this.death ??= new InputError(
      `the computation did not finish (${cause}); try again, with fewer points if it recurs`,
    );
    if (idle.includes(this)) idle.splice(idle.indexOf(this), 1);
    for (const { reject } of this.pending.values()) reject(this.death);
    this.pending.clear();
    void this.worker.terminate();
  }
}
