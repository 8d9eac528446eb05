import { InputError, STOPPED } from "../../core/errors.ts";
import type { Bench, InstrumentError } from "../../drivers/roles.ts";
import { embeddedBench } from "../../drivers/simulation/embedded-bench.ts";
import type { Context } from "../context.ts";
import { connectionSettings, outlineBench } from "./outline.ts";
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
    super(STOPPED);
  }
}

const PROGRESS_INTERVAL_MS = 100;

/** Gives the bench to one task at a time, and leaves it safe however the task ends. */
export class BenchOwner {
  private bench: Bench | undefined;
  private lastRun: BenchRun | undefined;
  private state: BenchState;
  private turn: Promise<unknown> = Promise.resolve();
  private stopper = new AbortController();
  private resumer: (() => void) | undefined;
  private pace = { since: 0, from: 0, published: 0 };
  private closed = false;

  constructor(private readonly context: Pick<Context, "project" | "simulation" | "rack" | "events" | "options">) {
    this.state = { description: "", simulated: true, rf: "off" };
    this.showOutline();
    context.project.watch(connectionSettings, () => {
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
      try {
        const run = new BenchRun(await this.connect(), {
          signal,
          reportRf: (rf) => rf !== this.state.rf && this.publish({ rf }),
          reportProgress: (done, total) => this.showProgress(label, done, total),
          pause: (fault) => this.pause(fault, signal),
          warn: this.context.events.warn,
        });
        // Only once the source has answered is it known whether this is a simulator.
        const { description, simulated } = await run.attempt((bench) => Promise.resolve(bench));
        this.publish({ description, simulated });
        this.lastRun = run;
        return await task(run);
      } finally {
        await this.lastRun?.makeSafe();
        this.publish({ activity: undefined });
      }
    });
  }

  /** Resolves once the bench is safe. Where that has failed before, it is tried again. */
  stop(): Promise<void> {
    return this.takeTurn(async () => this.lastRun?.makeSafe());
  }

  resume(): void {
    this.resumer?.();
  }

  /** Stops, releases the instruments, and runs `work` before any task can connect again. */
  whileReleased<T>(work: () => Promise<T>): Promise<T> {
    return this.takeTurn(async () => {
      const { bench, lastRun } = this;
      this.bench = this.lastRun = undefined;
      await lastRun?.makeSafe();
      await bench?.close();
      return work();
    });
  }

  disconnect(): Promise<void> {
    return this.whileReleased(() => Promise.resolve());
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
    const { project, simulation, rack } = this.context;
    if (project.settings.bench.kind === "instruments") return (this.bench ??= await rack.bench(project.settings));
    const hardware = await simulation.hardware();
    return (this.bench ??= embeddedBench(hardware));
  }

  private async pause(fault: InstrumentError, signal: AbortSignal): Promise<void> {
    // The user may switch an instrument off and on meanwhile, so each is connected and set up anew.
    await this.bench?.close();
    if (this.context.options.unattended) throw fault;
    signal.throwIfAborted();
    this.publish({ activity: { ...this.state.activity!, paused: fault.message } });
    await new Promise<void>((resolve) => {
      this.resumer = resolve;
      signal.addEventListener("abort", () => resolve(), { once: true });
    });
    signal.throwIfAborted();
    this.pace = { since: performance.now(), from: this.state.activity!.done, published: 0 };
    this.publish({ activity: { ...this.state.activity!, paused: undefined } });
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
    const { description, simulated } = outlineBench(this.context.project.settings);
    this.publish({ description, simulated });
  }

  private publish(change: Partial<BenchState>): void {
    this.context.events.publish("bench", (this.state = { ...this.state, ...change }));
  }
}
