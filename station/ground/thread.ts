// A worker thread that carries out computations. Starting one takes a while, so a few are kept warm between uses.
import { Worker } from "node:worker_threads";
import { InputError, messageOf } from "../../core/errors.ts";
import type { ThreadRequest, ThreadMessage, Reporter } from "./computation.ts";

const MOST_IDLE = 3;
const IDLE_MS = 60_000;
/** A cancelled computation may run on for this long, since reusing its thread is cheaper than starting one. */
const GRACE_MS = 300;

const idle: Thread[] = [];

interface Pending extends Reporter {
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

export class Thread {
  /** Why the thread has ended, once it has. */
  failure: Error | undefined;
  private readonly worker = new Worker(new URL("./maths.worker.js", import.meta.url));
  private readonly pending = new Map<number, Pending>();
  private requests = 0;
  private released = false;
  private ending: NodeJS.Timeout | undefined;

  private constructor() {
    this.worker
      .on("message", (received: ThreadMessage) => this.receive(received))
      .on("error", (error) => this.end(messageOf(error)))
      .on("messageerror", (error) => this.end(messageOf(error)))
      .on("exit", () => this.end("its thread ended"))
      .unref();
  }

  /** The thread is the caller's alone until `release`. */
  static take(): Thread {
    const thread = idle.pop() ?? new Thread();
    clearTimeout(thread.ending);
    thread.released = false;
    return thread;
  }

  run(request: Omit<ThreadRequest, "id">, reporter: Reporter): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      const id = ++this.requests;
      this.worker.postMessage({ id, ...request } satisfies ThreadRequest);
      this.pending.set(id, { ...reporter, resolve, reject });
      this.worker.ref();
    });
  }

  release(): void {
    if (this.failure) return;
    this.released = true;
    this.worker.unref();
    clearTimeout(this.ending);
    const reusable = this.pending.size === 0 && idle.length < MOST_IDLE;
    if (reusable) idle.push(this);
    this.ending = setTimeout(() => this.end("it was no longer needed"), reusable ? IDLE_MS : GRACE_MS).unref();
  }

  private receive(received: ThreadMessage): void {
    const pending = this.pending.get(received.id);
    if (!pending) return;
    if (received.type === "warning") return pending.warn(received.message);
    if (received.type === "progress") return pending.progress(received.share);
    this.pending.delete(received.id);
    if (received.type === "done") pending.resolve(received.value);
    else if (received.isInputError) pending.reject(new InputError(received.message));
    else pending.reject(Object.assign(new Error(received.message), { stack: received.stack }));
    if (this.pending.size > 0) return;
    if (this.released) this.release();
    else this.worker.unref();
  }

  private end(cause: string): void {
    this.failure ??= new InputError(
      `the computation did not finish (${cause}); try again, with fewer points if it recurs`,
    );
    if (idle.includes(this)) idle.splice(idle.indexOf(this), 1);
    for (const { reject } of this.pending.values()) reject(this.failure);
    this.pending.clear();
    void this.worker.terminate();
  }
}
