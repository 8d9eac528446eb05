import { InputError, messageOf, RF_DANGER, type Warn, WouldEndSweep } from "../../core/errors.ts";
import { taskQueue } from "../../core/task-queue.ts";
import type { Bench, InstrumentError, StageStatus } from "../../drivers/roles.ts";
import { embeddedBench } from "../../drivers/simulation/embedded-bench.ts";
import type { Publish } from "../ground/events.ts";
import { Stopped, unlessStopped } from "../ground/stopping.ts";
import type { Project } from "../project/project.ts";
import { DEPENDS_ON } from "../project/dependencies.ts";
import type { Claim } from "./claim.ts";
import { outlineBench, sourceAddressOf } from "./outline.ts";
import type { Rack } from "./rack.ts";
import { BenchRun, rfAfterSwitchOff, type Rf } from "./run.ts";
import type { Simulation } from "./simulation.ts";

export interface BenchState {
  description: string;
  simulated: boolean;
  rf: Rf;
  /** A warning for each part that could not be made safe, until it has been. */
  dangers: string[];
  /** The XY stage's status, while its origin is known. */
  stage?: StageStatus;
  /** What the bench is doing, if anything. */
  activity?: {
    label: string;
    done: number;
    total: number;
    secondsLeft?: number;
    /** The instrument fault that has paused the task, until Resume or Stop. */
    paused?: string;
    /** What it waits for the user to do, until Continue or Stop. */
    prompt?: string;
  };
}

interface BenchNeeds {
  project: Project;
  simulation: Simulation;
  rack: Rack;
  publish: Publish<BenchState>;
  warn: Warn;
  /** An instrument's fault ends a task, and does not pause it. */
  unattended?: boolean;
}

const PROGRESS_INTERVAL_MS = 100;

/** Gives the bench to one task at a time, as claim.ts says, and leaves it safe however the task ends. It alone knows whether RF is on. */
export class BenchOwner {
  private bench: Bench | undefined;
  private lastRun: BenchRun | undefined;
  private state: BenchState;
  private readonly inTurn = taskQueue();
  /** Stops the latest task. */
  private stopper = new AbortController();
  /** The claim of the task that has the bench or is next, until that task ends or is told to stop. */
  private claim: Claim | undefined;
  /** Aborted and replaced at each Stop. */
  private stops = new AbortController();
  private resumer: (() => void) | undefined;
  private pace = { since: 0, from: 0, published: 0 };
  private closed = false;
  /** The address of the real source, if the project has one. */
  private source: string | undefined;
  /** Whether the source has answered since it was assigned. */
  private reached = false;
  /** Why the source or the shifter could not be made safe, until it has been. */
  private dangers: { source?: string; shifter?: string } = {};
  /** An address was changed during a pause. */
  private moved = false;
  /** Queues work that uses the instruments during a pause. Resume waits for it. */
  private readonly duringPause = taskQueue();
  /** Settles once the source of the project just opened has been asked for its state. */
  asked: Promise<void>;

  constructor(private readonly needs: BenchNeeds) {
    const { project } = needs;
    this.state = { description: "", simulated: true, rf: "off", dangers: [] };
    this.showOutline();
    this.asked = this.adopt(true);
    project.guard(DEPENDS_ON.instruments, () => this.requireFree());
    project.guard(DEPENDS_ON.connection, () => this.paused || this.requireFree());
    let { opened } = project;
    project.watch(DEPENDS_ON.connection, () => {
      this.showOutline();
      if (this.paused && opened === project.opened) return void (this.moved = true);
      // An address that is still being typed in is not connected to.
      this.asked = this.adopt(opened !== project.opened);
      opened = project.opened;
    });
  }

  get present(): Readonly<BenchState> {
    return this.state;
  }

  /** Whether a task waits for Resume. */
  get paused(): boolean {
    return this.state.activity?.paused !== undefined && !this.stopper.signal.aborted;
  }

  /** Whether a task waits for Resume or Continue. */
  get waiting(): boolean {
    return this.paused || (this.state.activity?.prompt !== undefined && !this.stopper.signal.aborted);
  }

  /** Whether the bench has a task that only Stop ends. */
  get reserved(): boolean {
    return this.claim !== undefined && !this.claim.preemptible;
  }

  /** Aborts at the next Stop. A request that has to wait before it takes the bench checks this after the wait. */
  get untilStop(): AbortSignal {
    return this.stops.signal;
  }

  isHeldBy(claim: Claim): boolean {
    return this.claim === claim;
  }

  /**
   * Throws if the bench has a task that only Stop may end. Call it before anything that would end a task as a side
   * effect.
   */
  requireFree(): void {
    if (this.waiting) throw new WouldEndSweep("a sweep is paused, and this would end it; press Resume or Stop first");
    if (this.reserved)
      throw new WouldEndSweep("a measurement is under way, and this would end it; wait, or press Stop");
  }

  /** Ends a preemptible task, then runs `task`. `label` describes it in the status bar. */
  use<T>(label: string, task: (run: BenchRun) => Promise<T>, claim: Claim = {}): Promise<T> {
    if (claim !== this.claim) this.requireFree();
    return this.takeTurn(async (signal) => {
      if (this.closed) throw new Stopped();
      signal.throwIfAborted();
      this.pace = { since: performance.now(), from: 0, published: 0 };
      this.publish({ activity: { label, done: 0, total: 0 } });
      try {
        const run: BenchRun = new BenchRun(await this.connect(signal), {
          signal,
          reportRf: (rf) => this.showRf(rf),
          failedToSwitchOff: (error) => this.failedToSwitchOff(error),
          reportShifter: (danger) => this.showDanger("shifter", danger),
          openLoad: (text) => this.needs.simulation.openLoad(text),
          reportProgress: (done, total) => this.showProgress(label, done, total),
          prompt: (instruction) => this.prompt(instruction, signal),
          pause: (fault) => this.pause(run, fault, claim),
        });
        // Only once the source has answered is it known whether this is a simulator.
        const { description, simulated } = await run.attempt((bench) => Promise.resolve(bench));
        this.publish({ description, simulated });
        this.lastRun = run;
        this.reached = true;
        return await task(run);
      } finally {
        await this.lastRun?.makeSafe();
        this.publish({ activity: undefined });
      }
    }, claim);
  }

  /** Ends a preemptible task, and resolves once the bench is safe. An earlier failure to make it safe is retried. */
  halt(): Promise<void> {
    this.requireFree();
    return this.takeTurn(async () => this.lastRun?.makeSafe());
  }

  /** The user's Stop: the source is told to switch off, whatever is known of it. */
  stop(): Promise<void> {
    this.dropWaiting();
    return this.endTask();
  }

  /**
   * A remote client's ABORt. It ends only a preemptible task, paused or not, and cancels none of the window's pending
   * requests.
   */
  abort(): Promise<void> {
    return this.reserved ? Promise.resolve() : this.endTask();
  }

  /** Ends any task when the last window has closed. A source that has never answered is not waited for. */
  leave(): Promise<void> {
    this.dropWaiting();
    return this.takeTurn(() => this.makeSafe());
  }

  /** Asks the source whether RF is on. One that cannot say, or cannot be reached, leaves that unknown. */
  async askSource(): Promise<void> {
    if (!this.claim) await this.takeTurn((signal) => this.ask(signal));
  }

  resume(): void {
    this.resumer?.();
  }

  /** Stops, releases the instruments, and runs `work` before any task can connect again. A paused task stays paused. */
  whileReleased<T>(work: () => Promise<T>): Promise<T> {
    if (this.paused) {
      this.moved = true;
      return this.duringPause(work);
    }
    this.requireFree();
    return this.takeTurn(async () => {
      await this.release();
      return work();
    });
  }

  /** Leaves the bench safe, and releases the instruments. */
  disconnect(): Promise<void> {
    return this.takeTurn(async () => {
      await this.makeSafe();
      this.lastRun = undefined;
      await this.release();
    });
  }

  /** Resolves to a warning for the user if RF could not be switched off. */
  async close(): Promise<string | undefined> {
    this.closed = true;
    await this.disconnect();
    return this.dangers.source;
  }

  private endTask(): Promise<void> {
    const idle = this.state.activity === undefined;
    return this.takeTurn(async () => (this.lastRun ? this.lastRun.makeSafe(idle) : this.switchOff()));
  }

  private dropWaiting(): void {
    this.stops.abort(new Stopped());
    this.stops = new AbortController();
  }

  private async release(): Promise<void> {
    const { bench, lastRun } = this;
    this.bench = this.lastRun = undefined;
    if (this.state.stage) this.publish({});
    await lastRun?.makeSafe();
    await bench?.close();
  }

  private async makeSafe(): Promise<void> {
    if (this.lastRun) await this.lastRun.makeSafe();
    else if (this.reached && this.state.rf !== "off") await this.switchOff();
  }

  /** Switches to the bench that the project now names. The claim is kept, so that its task can restart. */
  private adopt(ask: boolean): Promise<void> {
    return this.takeTurn(async (signal) => {
      await this.release();
      const source = sourceAddressOf(this.needs.project.settings);
      if (source !== this.source || ask) {
        if (this.state.rf === "on")
          this.needs.warn("RF is still on at the source that was in use; switch it off by hand");
        [this.source, this.reached, this.dangers] = [source, false, {}];
        this.publish({ dangers: [] });
        this.showRf(source === undefined ? "off" : "unknown");
      }
      if (ask) await this.ask(signal);
    }, this.claim);
  }

  private async ask(signal: AbortSignal): Promise<void> {
    const { project, rack } = this.needs;
    if (this.source === undefined || signal.aborted) return;
    await this.release();
    try {
      const on = await rack.withSource(project.settings, async (source) => source.isOn?.(), signal);
      this.reached = true;
      if (on !== undefined) this.showRf(on ? "on" : "off");
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  /** Switches RF off through a brief connection of its own, for when there is no `BenchRun`. */
  private async switchOff(): Promise<void> {
    const { project, rack } = this.needs;
    if (sourceAddressOf(project.settings) === undefined) return;
    await this.release();
    await rack
      .withSource(project.settings, (source) => source.setOutput(false).then(() => rfAfterSwitchOff(source)))
      .then(
        (rf) => this.showRf(rf),
        (error: unknown) => this.failedToSwitchOff(error),
      );
  }

  private failedToSwitchOff(error: unknown): void {
    this.showRf("unknown");
    this.showDanger("source", `${RF_DANGER} ${messageOf(error)}`);
  }

  private showDanger(part: "source" | "shifter", danger: string | undefined): void {
    if (danger === undefined && this.dangers[part] === undefined) return;
    this.dangers[part] = danger;
    this.publish({ dangers: Object.values(this.dangers).filter(Boolean) });
    if (danger) this.needs.warn(danger);
  }

  private showRf(rf: Rf): void {
    if (rf === "off" || rf === "unconfirmed") this.showDanger("source", undefined);
    if (rf !== this.state.rf) this.publish({ rf });
  }

  /** Tells the present task to stop, and runs `work` once it has. */
  private takeTurn<T>(work: (signal: AbortSignal) => Promise<T>, claim?: Claim): Promise<T> {
    this.claim = claim;
    this.stopper.abort(new Stopped());
    const { signal } = (this.stopper = new AbortController());
    return this.inTurn(() => work(signal).finally(() => signal.aborted || (this.claim = undefined)));
  }

  private async connect(signal: AbortSignal): Promise<Bench> {
    const { project, simulation, rack } = this.needs;
    if (project.settings.bench.kind === "instruments")
      return (this.bench ??= await rack.bench(project.settings, this.prompt));
    const hardware = await unlessStopped(simulation.hardware(), signal);
    return (this.bench ??= embeddedBench(hardware, project.settings.bench));
  }

  private async pause(run: BenchRun, fault: InstrumentError, claim: Claim): Promise<void> {
    const { signal } = run;
    claim.onFault?.(fault);
    // The user may switch an instrument off and on meanwhile, so each is connected and set up anew.
    await this.bench?.close();
    if (this.needs.unattended || claim.unattended) throw fault;
    for (let cause: string | undefined = fault.message; cause !== undefined;) {
      signal.throwIfAborted();
      await this.waitFor({ paused: cause }, signal);
      await this.duringPause(() => Promise.resolve());
      cause = await this.followMove(run);
    }
    signal.throwIfAborted();
  }

  private readonly prompt = async (instruction: string, signal: AbortSignal, assumable = false): Promise<void> => {
    if (assumable && (this.needs.unattended || this.claim?.unattended))
      return this.needs.warn(`running unattended, so this is assumed to have been done: ${instruction}`);
    await this.waitFor({ prompt: instruction }, signal);
    signal.throwIfAborted();
  };

  /** Waits until Resume or Stop. The wait is left out of the estimate of the time remaining. */
  private async waitFor(reason: { paused?: string; prompt?: string }, signal: AbortSignal): Promise<void> {
    const resumed = new Promise<void>((resolve) => (this.resumer = resolve));
    this.publish({ activity: { ...this.state.activity!, ...reason } });
    await unlessStopped(resumed, signal).catch(() => {});
    this.publish({ activity: { ...this.state.activity!, paused: undefined, prompt: undefined } });
    this.pace = { since: performance.now(), from: this.state.activity!.done, published: 0 };
  }

  /** Reconnects a paused run to the instruments' new addresses. Resolves to the reason if that fails. */
  private async followMove(run: BenchRun): Promise<string | undefined> {
    const { project, rack, warn } = this.needs;
    if (!this.moved) return undefined;
    try {
      this.bench = run.bench = await rack.bench(project.settings, this.prompt);
    } catch (error) {
      // The next task must not take the old addresses for the project's.
      this.bench = undefined;
      return messageOf(error);
    }
    const source = sourceAddressOf(project.settings);
    if (source !== this.source && this.state.rf !== "off")
      warn("The source has a new address. If that is another source, switch the earlier one off by hand");
    [this.source, this.moved] = [source, false];
    return undefined;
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
    const { description, simulated } = outlineBench(this.needs.project.settings);
    this.publish({ description, simulated });
  }

  private publish(change: Partial<BenchState>): void {
    this.needs.publish((this.state = { ...this.state, ...change, stage: this.bench?.stage?.status }));
  }
}
