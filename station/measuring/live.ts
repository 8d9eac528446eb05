// Sweeps the device and streams Γ to the windows as the readings come.
import { InputError, messageOf } from "../../core/errors.ts";
import { benchSettings, connectionSettings } from "../bench/outline.ts";
import type { BenchOwner } from "../bench/owner.ts";
import { planOf } from "../bench/plan.ts";
import type { BenchRun } from "../bench/run.ts";
import { type Channel, sweep } from "../bench/sweep.ts";
import type { Notice, Publish } from "../ground/events.ts";
import type { Computation } from "../ground/computation.ts";
import { Stopped, unlessStopped } from "../ground/stopping.ts";
import type { Reserved, Workers } from "../ground/workers.ts";
import type { Project } from "../project/project.ts";
import { type ProjectSettings, sweepFrequencies } from "../project/schema/settings.ts";
import type { Maths, StoredProject } from "../project/stored.ts";
import { averageSweeps } from "./averaging.ts";
import { calibrationSettings, isIdeal } from "./calibration-input.ts";
import { calibrateThread, measureWhole, stateChoices } from "./computations.ts";
import { LastSweep, type SweepResult } from "./last-sweep.ts";
import { LiveTrace } from "./live-trace.ts";
import type { SweepRecorder } from "./recorder.ts";
import type { Subject } from "./shown.ts";
import type { HistoryState, MeasureEvent, MeasureState, WatchedWave } from "./state.ts";
import type { TakenSweep } from "./sweep-result.ts";

/** What a sweep is asked for. */
export interface Order {
  mode: "run" | "single";
  /** The unit of a batch that is on the port. */
  serial?: string;
  /** Go on from the interrupted sweep: the user says that nothing has been reconnected since. */
  resume?: boolean;
}

interface LiveNeeds {
  project: Project;
  bench: BenchOwner;
  maths: Pick<Workers<StoredProject>, "reserve" | "run">;
  recorder: SweepRecorder;
  publish: Publish<MeasureState>;
  publishHistory: Publish<HistoryState>;
  publishWaves: Publish<WatchedWave[]>;
  emit(event: MeasureEvent | Notice): void;
}

export class LiveMeasurement {
  readonly trace: LiveTrace;
  readonly last: LastSweep;
  private state: MeasureState = { calibration: { number: 0, ideal: false, warnings: [] } };
  /** Holds the calibration in force once `calibrated` has resolved. Each calibration has a thread of its own. */
  private thread!: Reserved<StoredProject>;
  private calibrated!: Promise<void>;
  private closing = Promise.resolve();
  /** How many estimates of a whole sweep were begun. */
  private begun = 0;
  /** Of the first healthy sweep with the present settings. */
  private firstNoise: number | undefined;
  /** The sweeps under way, and the wait for the next of them to finish. */
  private task: { order: Order; done: Promise<void>; waiting: (() => void)[] } | undefined;

  constructor(private readonly needs: LiveNeeds) {
    const { project, bench, emit } = needs;
    this.last = new LastSweep(project, (last) => this.publish({ last }), needs.publishHistory);
    this.trace = new LiveTrace(emit, needs.publishWaves, sweepFrequencies(project.settings.sweep));
    this.recalibrate();
    project.watch(calibrationSettings, () => this.recalibrate());
    project.watch(
      (settings) => [
        settings.bench,
        settings.simulation.preset,
        connectionSettings(settings),
        settings.sweep,
        paceOf(settings),
      ],
      () => (this.firstNoise = undefined),
    );
    // A sweep must not straddle a change to the bench, the device or the correction.
    project.guard(sweptWith, () => bench.requireNotPaused());
    project.watch(
      (settings) => [sweptWith(settings), connectionSettings(settings)],
      () => void (bench.paused || this.restart()),
    );
  }

  /** Resolves once the calibration has been tried, well or not. */
  async ready(): Promise<void> {
    for (let awaited; awaited !== this.calibrated;) await (awaited = this.calibrated).catch(() => {});
  }

  /** The last whole sweep, unless a change has outdated it. */
  get latest(): SweepResult | undefined {
    return this.last.result;
  }

  /** Runs a computation under the calibration in force, and again if that changes meanwhile. */
  async compute<Args extends unknown[], Value>(
    computation: Computation<StoredProject, Args, Value>,
    ...args: NoInfer<Args>
  ): Promise<Value> {
    const { thread, calibrated } = this;
    try {
      await calibrated;
      return await thread.run(computation, args);
    } catch (error) {
      if (thread === this.thread) throw error;
      return this.compute(computation, ...args);
    }
  }

  /** Sweeps until stopped. A failure reaches the windows as a notice. */
  run(): void {
    this.startUnwatched({ mode: "run" });
  }

  /** One fresh sweep. */
  async single(order: Omit<Order, "mode"> = {}): Promise<SweepResult> {
    void this.start({ ...order, mode: "single" });
    return this.finished();
  }

  /** The last whole sweep; if a change has outdated it, the one under way. */
  async finished(): Promise<SweepResult> {
    if (!this.task) await this.ready();
    while (!this.last.result && this.task) {
      const { task } = this;
      await Promise.race([new Promise<void>((resolve) => task.waiting.push(resolve)), task.done]).catch(
        (error: unknown) => {
          // A task that another has replaced is no failure: wait for that one.
          if (!(error instanceof Stopped && this.task)) throw error;
        },
      );
    }
    if (!this.latest)
      throw new InputError("there is no whole sweep with the present settings; press Single to take one");
    return this.latest;
  }

  /** Runs a computation on the active trace, which `shownOf` gives it. */
  async onShown<Args extends unknown[], Value>(
    computation: Computation<StoredProject, [Subject, ...Args], Value>,
    ...args: NoInfer<Args>
  ): Promise<Value> {
    await this.closing;
    if (this.needs.project.settings.opened) return this.needs.maths.run(computation, [undefined, ...args]);
    return (await this.finished()).compute<Args, Value>(computation, ...args);
  }

  /** Opened files give way to the bench's trace. They stay in the project's folder. */
  closeFiles(): Promise<void> {
    const { project } = this.needs;
    if (project.settings.opened)
      this.closing = project.updateView((settings) => void delete settings.opened).catch(() => {});
    return this.closing;
  }

  /** Shows stored readings of the project's present sweep, under the correction now in force, unless a sweep is under way. */
  async recall(taken: TakenSweep): Promise<void> {
    this.revive();
    await this.ready();
    await this.calibrated;
    await this.finish(taken, this.thread);
  }

  private startUnwatched(order: Order): void {
    this.start(order).catch((error: unknown) => {
      if (!(error instanceof Stopped)) this.needs.emit({ type: "notice", level: "error", message: messageOf(error) });
    });
  }

  private start(order: Order): Promise<void> {
    const { bench, recorder } = this.needs;
    const { mode } = order;
    bench.requireNotPaused();
    this.revive();
    void this.closeFiles();
    // No verdict outlasts its device, and no unit's trace is drawn into the next one's.
    if (order.serial !== undefined || this.last.taken?.serial !== undefined || this.last.taken?.recalled)
      this.trace.clear();
    this.last.forget();
    const done = bench
      .use("Sweeping", async (run) => {
        const recent: Channel[][] = [];
        try {
          for (let next = order; !(await this.sweepOnce(run, recent, next)) || mode === "run";)
            next = { ...order, resume: false };
        } finally {
          // RF goes off without waiting for this.
          void recorder.close();
        }
      })
      .finally(() => {
        if (this.task?.done !== done) return;
        this.task = undefined;
        this.publish({ sweeping: undefined });
      });
    done.catch(() => {});
    this.task = { order, done, waiting: [] };
    this.publish({ sweeping: mode });
    return done;
  }

  private restart(): void {
    if (this.task) this.startUnwatched({ ...this.task.order, resume: false });
  }

  /** `recent` holds the task's latest sweeps. Returns whether the average is now complete. */
  private async sweepOnce(run: BenchRun, recent: Channel[][], order: Order): Promise<boolean> {
    const { thread, calibrated } = this;
    const { signal } = run;
    await unlessStopped(calibrated, signal);
    const { recorder, project } = this.needs;
    const { settings } = project;
    const { averagedSweeps, fastStates } = settings.display;
    const choices = fastStates === null ? [] : await thread.run(stateChoices, [], { signal });
    const plan = {
      ...planOf(settings),
      only: choices.find(({ states }) => states.length === fastStates)?.states,
    };
    const bench = { description: run.bench.description, simulated: run.bench.simulated };

    signal.throwIfAborted();
    const units = run.bench.detectors.map(({ unit }) => unit);
    const { takenAt, earlier } = await recorder.begin(plan, { ...order, bench, units });
    this.trace.begin(thread, signal);
    const channels = await sweep(run, plan, {
      earlier,
      onReading: (...reading) => recorder.add(...reading),
      // An average is not overwritten by the noisier points of one sweep.
      onPoint: (point, [channel]) =>
        void (signal.aborted || (averagedSweeps > 1 && recent.length > 0) || this.trace.advance(point, channel)),
    });
    signal.throwIfAborted();
    recent.push(channels);
    recent.splice(0, recent.length - averagedSweeps);
    const complete = recent.length === averagedSweeps;
    const taken = {
      takenAt,
      serial: order.serial,
      settings,
      bench,
      channels: averageSweeps(recent),
      sweeps: recent.length,
    };
    if (complete || order.mode === "run") await this.finish(taken, thread, signal);
    return complete;
  }

  /** `signal` is that of the task that took the readings. Stored ones have none, and give way to any new sweep. */
  private async finish(taken: TakenSweep, thread: Maths, signal?: AbortSignal): Promise<void> {
    const id = ++this.begun;
    const { settings } = this.needs.project;
    const measured = await thread.run(measureWhole, [taken, id, this.firstNoise, this.trace.watched], { signal });
    if (signal) await this.needs.recorder.conclude(measured.verdict?.verdict, taken.sweeps);
    if (signal?.aborted || thread !== this.thread) throw new Stopped();
    if (!signal && (this.task || id !== this.begun)) return;
    const { health } = measured;
    this.trace.showWhole(measured, measured.noise);
    this.last.keep({ ...taken, id, health }, measured, thread, settings);
    if (signal && health.level === "pass") this.firstNoise ??= measured.relativeNoise;
    for (const resolve of this.task?.waiting.splice(0) ?? []) resolve();
  }

  private revive(): void {
    if (this.thread.isDead()) this.recalibrate();
  }

  private recalibrate(): void {
    const { project, maths } = this.needs;
    this.last.outdate();
    this.trace.fitGrid(sweepFrequencies(project.settings.sweep));
    (this.thread as Reserved<StoredProject> | undefined)?.release();
    this.calibrated = this.calibrateOn((this.thread = maths.reserve()));
    this.calibrated.catch(() => {});
  }

  private async calibrateOn(thread: Maths): Promise<void> {
    const { settings } = this.needs.project;
    const view = { number: this.state.calibration.number + 1, ideal: isIdeal(settings), warnings: [] as string[] };
    const warn = (message: string): void => void view.warnings.push(message);
    try {
      const made = await thread.run(calibrateThread, [], { label: "Fitting the correction", essential: true, warn });
      if (thread !== this.thread) throw new Stopped();
      this.publish({ calibration: { ...made, ...view } });
    } catch (error) {
      if (!(error instanceof Stopped)) {
        this.publish({ calibration: { problem: messageOf(error), ...view } });
        this.trace.clear();
      }
      throw error;
    }
    const { taken: earlier } = this.last;
    if (earlier && sameReadings(earlier.settings, settings)) await this.finish(earlier, thread);
    else if (!this.task) {
      this.last.forget();
      this.trace.clear();
    }
  }

  private publish(change: Partial<MeasureState>): void {
    this.needs.publish((this.state = { ...this.state, ...change }));
  }
}

const paceOf = ({ display }: Readonly<ProjectSettings>): unknown => [display.averagedSweeps, display.fastStates];

const sweptWith = (settings: Readonly<ProjectSettings>): unknown => [
  calibrationSettings(settings),
  benchSettings(settings),
  settings.sweep,
  settings.simulation,
  paceOf(settings),
];

/** Whether readings taken under one set of settings are readings of the other's bench and sweep. */
function sameReadings(a: Readonly<ProjectSettings>, b: Readonly<ProjectSettings>): boolean {
  const fingerprint = (settings: Readonly<ProjectSettings>): string =>
    JSON.stringify([settings.bench, settings.sweep, benchSettings(settings)]);
  return fingerprint(a) === fingerprint(b);
}
