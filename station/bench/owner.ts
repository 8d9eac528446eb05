import { InputError } from "../../core/errors.ts";
import type { Bench, InstrumentError } from "../../drivers/roles.ts";
import type { StationOptions } from "../context.ts";
import type { Events } from "../events.ts";
import type { Project } from "../project/project.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { connectBench, connectionSettings, outlineBench } from "./connect.ts";
import { BenchRun } from "./run.ts";

export interface BenchState {
  description: string;
  simulated: boolean;
  rf: "on" | "off" | "unknown";
  /** What the bench is doing, if anything. */
  activity?: {
    label: string;
    done: number;
    total: number;
    secondsLeft?: number;
    /** The fault that it waits on until Resume or Stop. */
    paused?: string;
  };
}

/** How a task ends when it is stopped, or when another takes the bench. */
export class Stopped extends InputError {
  override name = "Stopped";

  constructor() {
    super("stopped before the end");
  }
}

const PROGRESS_INTERVAL_MS = 100;

/** Gives the bench to one task at a time, and leaves it safe however the task ends. */
export class BenchOwner {
  private bench: Bench | undefined;
  private state: BenchState;
  private turn: Promise<unknown> = Promise.resolve();
  private stopper = new AbortController();
  private resumer: (() => void) | undefined;
  private pace = { since: 0, from: 0, published: 0 };
  private closed = false;

  constructor(
    private readonly project: Project,
    private readonly simulation: Simulation,
    private readonly events: Events,
    private readonly options: StationOptions,
  ) {
    this.state = { description: "", simulated: true, rf: "off" };
    this.showOutline();
    project.watch(connectionSettings, () => {
      this.showOutline();
      void this.disconnect();
    });
  }

  /** Stops whatever has the bench, then runs `task` on it. `label` says what it is doing, for the status bar. */
  use<T>(label: string, task: (run: BenchRun) => Promise<T>): Promise<T> {
    return this.takeTurn(async (signal) => {
      if (this.closed) throw new Stopped();
      signal.throwIfAborted();
      this.pace = { since: performance.now(), from: 0, published: 0 };
      this.publish({ activity: { label, done: 0, total: 0 } });
      let run: BenchRun | undefined;
      try {
        run = new BenchRun(await this.connect(), {
          signal,
          reportRf: (rf) => rf !== this.state.rf && this.publish({ rf }),
          reportProgress: (done, total) => this.showProgress(label, done, total),
          pause: (fault) => this.pause(fault, signal),
          warn: this.events.warn,
        });
        return await task(run);
      } finally {
        // A run that ends while paused was made safe before its bench was released.
        if (run && run.bench === this.bench) await run.makeSafe();
        this.publish({ activity: undefined });
      }
    });
  }

  /** Resolves once the bench is safe. */
  stop(): Promise<void> {
    return this.takeTurn(() => Promise.resolve());
  }

  resume(): void {
    this.resumer?.();
  }

  /** Stops, and releases the instruments. The next task connects again. */
  disconnect(): Promise<void> {
    return this.takeTurn(() => this.release());
  }

  close(): Promise<void> {
    this.closed = true;
    return this.disconnect();
  }

  private takeTurn<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    this.stopper.abort(new Stopped());
    const { signal } = (this.stopper = new AbortController());
    const result = this.turn.then(() => work(signal));
    this.turn = result.catch(() => {});
    return result;
  }

  private async connect(): Promise<Bench> {
    const { settings } = this.project;
    if (settings.bench.kind === "simulated") await this.simulation.hardware();
    this.bench ??= await connectBench(settings, this.simulation);
    this.publish({ description: this.bench.description, simulated: this.bench.simulated });
    return this.bench;
  }

  private async release(): Promise<void> {
    const { bench } = this;
    this.bench = undefined;
    await bench?.close();
  }

  private async pause(fault: InstrumentError, signal: AbortSignal): Promise<Bench> {
    await this.release();
    if (this.options.unattended) throw fault;
    for (let cause: Error = fault; ;) {
      signal.throwIfAborted();
      this.publish({ activity: { ...this.state.activity!, paused: cause.message } });
      await new Promise<void>((resolve) => {
        this.resumer = resolve;
        signal.addEventListener("abort", () => resolve(), { once: true });
      });
      signal.throwIfAborted();
      try {
        const bench = await this.connect();
        this.pace = { since: performance.now(), from: this.state.activity!.done, published: 0 };
        this.publish({ activity: { ...this.state.activity!, paused: undefined } });
        return bench;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        cause = error;
      }
    }
  }

  private showProgress(label: string, done: number, total: number): void {
    const now = performance.now();
    if (done === 0) this.pace = { ...this.pace, since: now, from: 0 };
    if (now - this.pace.published < PROGRESS_INTERVAL_MS) return;
    const { since, from } = this.pace;
    const secondsLeft = done > from ? (((now - since) / 1e3) * (total - done)) / (done - from) : undefined;
    this.pace.published = now;
    this.publish({ activity: { label, done, total, secondsLeft } });
  }

  private showOutline(): void {
    const { description, simulated } = outlineBench(this.project.settings);
    this.publish({ description, simulated });
  }

  private publish(change: Partial<BenchState>): void {
    this.events.publish("bench", (this.state = { ...this.state, ...change }));
  }
}
