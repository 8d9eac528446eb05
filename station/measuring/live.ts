// Sweeps the device and streams Γ to the windows as the readings come.
import { InputError, messageOf } from "../../core/errors.ts";
import { connectionSettings } from "../bench/outline.ts";
import type { BenchOwner } from "../bench/owner.ts";
import { planOf } from "../bench/plan.ts";
import type { BenchRun } from "../bench/run.ts";
import { type Channel, sweep, type SweepPlan } from "../bench/sweep.ts";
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
import { LiveTrace } from "./live-trace.ts";
import type { MeasureEvent, MeasureState } from "./state.ts";
import type { JudgedSweep, TakenSweep } from "./sweep-result.ts";

/** A whole sweep, whose result lies on the measuring thread. */
export interface SweepResult {
  sweep: JudgedSweep;
  warnings: string[];
  /** Runs a computation there, which `finishedOf` gives the result. */
  compute<Args extends unknown[], Value>(
    computation: Computation<StoredProject, [JudgedSweep, ...Args], Value>,
    ...args: NoInfer<Args>
  ): Promise<Value>;
}

/** Something that keeps sweeps. A sweep waits for its observers, and ends with their error. */
export interface SweepObserver {
  onStart?(plan: SweepPlan, mode: "run" | "single", bench: TakenSweep["bench"]): void | Promise<void>;
  onReading?(point: number, state: number, channels: readonly Channel[]): void | Promise<void>;
  /** No more sweeps follow for now. RF goes off without waiting for this. */
  onEnd?(): void;
}

interface LiveNeeds {
  project: Project;
  bench: BenchOwner;
  maths: Pick<Workers<StoredProject>, "reserve">;
  publish: Publish<MeasureState>;
  emit(event: MeasureEvent | Notice): void;
}

export class LiveMeasurement {
  readonly trace: LiveTrace;
  private readonly observers: SweepObserver[] = [];
  private state: MeasureState = { calibration: { ideal: false, warnings: [] } };
  /** Holds the calibration in force once `calibrated` has resolved. Each calibration has a thread of its own. */
  private thread!: Reserved<StoredProject>;
  private calibrated!: Promise<void>;
  private last: SweepResult | undefined;
  /** The readings on the screen, for a new correction to show again. */
  private earlier: TakenSweep | undefined;
  /** How many estimates of a whole sweep were begun, and how many were shown. */
  private begun = 0;
  private sweeps = 0;
  /** Of the first healthy sweep with the present settings. */
  private firstNoise: number | undefined;
  /** The sweeps under way, and the wait for the next of them to finish. */
  private task: { mode: "run" | "single"; done: Promise<void>; waiting: (() => void)[] } | undefined;

  constructor(private readonly needs: LiveNeeds) {
    const { project, emit } = needs;
    this.trace = new LiveTrace(emit, sweepFrequencies(project.settings.sweep));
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
    project.watch(
      (settings) => [
        calibrationSettings(settings),
        connectionSettings(settings),
        settings.sweep,
        settings.simulation,
        paceOf(settings),
      ],
      () => this.restart(),
    );
  }

  observe(observer: SweepObserver): void {
    this.observers.push(observer);
  }

  /** Resolves once the calibration has been tried, well or not. */
  async ready(): Promise<void> {
    for (let awaited; awaited !== this.calibrated;) await (awaited = this.calibrated).catch(() => {});
  }

  /** The last whole sweep, unless a change has outdated it. */
  get latest(): SweepResult | undefined {
    return this.last;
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
    this.startUnwatched("run");
  }

  /** One fresh sweep. */
  async single(): Promise<SweepResult> {
    this.forget();
    void this.start("single");
    return this.finished();
  }

  /** The last whole sweep; if a change has outdated it, the one under way. */
  async finished(): Promise<SweepResult> {
    if (!this.task) await this.ready();
    while (!this.last && this.task) {
      const { task } = this;
      await Promise.race([new Promise<void>((resolve) => task.waiting.push(resolve)), task.done]).catch(
        (error: unknown) => {
          // A task that another has replaced is no failure: wait for that one.
          if (!(error instanceof Stopped && this.task)) throw error;
        },
      );
    }
    if (!this.last) throw new InputError("there is no whole sweep with the present settings; press Single to take one");
    return this.last;
  }

  /** Shows stored readings of the project's present sweep, under the correction now in force. */
  async recall(taken: TakenSweep): Promise<void> {
    await this.needs.bench.halt();
    this.revive();
    await this.ready();
    await this.calibrated;
    await this.finish(taken, this.thread);
  }

  /** The last sweep is not offered or shown again. */
  forget(): void {
    this.last = this.earlier = undefined;
  }

  private startUnwatched(mode: "run" | "single"): void {
    this.start(mode).catch((error: unknown) => {
      if (!(error instanceof Stopped)) this.needs.emit({ type: "notice", level: "error", message: messageOf(error) });
    });
  }

  private start(mode: "run" | "single"): Promise<void> {
    this.revive();
    this.earlier = undefined;
    const done = this.needs.bench
      .use("Sweeping", async (run) => {
        const recent: Channel[][] = [];
        try {
          while (!(await this.sweepOnce(run, recent, mode)) || mode === "run");
        } finally {
          for (const observer of this.observers) observer.onEnd?.();
        }
      })
      .finally(() => {
        if (this.task?.done !== done) return;
        this.task = undefined;
        this.publish({ sweeping: undefined });
      });
    done.catch(() => {});
    this.task = { mode, done, waiting: [] };
    this.publish({ sweeping: mode });
    return done;
  }

  private restart(): void {
    if (!this.task) return;
    this.forget();
    this.publish({ last: undefined });
    this.startUnwatched(this.task.mode);
  }

  /** `recent` holds the task's latest sweeps. Returns whether the average is now complete. */
  private async sweepOnce(run: BenchRun, recent: Channel[][], mode: "run" | "single"): Promise<boolean> {
    const { thread, calibrated } = this;
    const { signal } = run;
    await unlessStopped(calibrated, signal);
    const { settings } = this.needs.project;
    const { averagedSweeps, fastStates } = settings.display;
    const choices = fastStates === null ? [] : await thread.run(stateChoices, [], { signal });
    const plan = {
      ...planOf(settings),
      only: choices.find(({ states }) => states.length === fastStates)?.states,
    };
    const takenAt = new Date().toISOString();
    const bench = { description: run.bench.description, simulated: run.bench.simulated };

    signal.throwIfAborted();
    for (const observer of this.observers) await observer.onStart?.(plan, mode, bench);
    this.trace.begin(thread, signal);
    const channels = await sweep(run, plan, {
      onReading: async (...reading) => {
        for (const observer of this.observers) await observer.onReading?.(...reading);
      },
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
      settings,
      bench,
      channels: averageSweeps(recent),
      sweeps: recent.length,
    };
    if (complete || mode === "run") await this.finish(taken, thread, signal);
    return complete;
  }

  /** `signal` is that of the task that took the readings. Stored ones have none, and give way to any new sweep. */
  private async finish(taken: TakenSweep, thread: Maths, signal?: AbortSignal): Promise<void> {
    const id = ++this.begun;
    const measured = await thread.run(measureWhole, [taken, id, this.firstNoise], { signal });
    if (signal?.aborted || thread !== this.thread) throw new Stopped();
    if (!signal && (this.task || id !== this.begun)) return;
    const { health, warnings } = measured;
    const sweep = { ...taken, id, health };
    this.earlier = taken;
    this.last = { sweep, warnings, compute: (computation, ...args) => thread.run(computation, [sweep, ...args]) };
    this.trace.showWhole(measured.points, measured.noise);
    this.publish({ last: { number: ++this.sweeps, takenAt: taken.takenAt, warnings, health } });
    if (signal && health.level === "pass") this.firstNoise ??= measured.relativeNoise;
    for (const resolve of this.task?.waiting.splice(0) ?? []) resolve();
  }

  private revive(): void {
    if (this.thread.isDead()) this.recalibrate();
  }

  private recalibrate(): void {
    const { project, maths } = this.needs;
    this.last = undefined;
    this.publish({ last: undefined });
    this.trace.fitGrid(sweepFrequencies(project.settings.sweep));
    (this.thread as Reserved<StoredProject> | undefined)?.release();
    this.calibrated = this.calibrateOn((this.thread = maths.reserve()));
    this.calibrated.catch(() => {});
  }

  private async calibrateOn(thread: Maths): Promise<void> {
    const { settings } = this.needs.project;
    const view = { ideal: isIdeal(settings), warnings: [] as string[] };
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
    const { earlier, task } = this;
    if (earlier && sameReadings(earlier.settings, settings)) await this.finish(earlier, thread);
    else if (!task) {
      this.forget();
      this.trace.clear();
    }
  }

  private publish(change: Partial<MeasureState>): void {
    this.needs.publish((this.state = { ...this.state, ...change }));
  }
}

const paceOf = ({ display }: Readonly<ProjectSettings>): unknown => [display.averagedSweeps, display.fastStates];

/** Whether readings taken under one set of settings are readings of the other's bench and sweep. */
function sameReadings(a: Readonly<ProjectSettings>, b: Readonly<ProjectSettings>): boolean {
  const fingerprint = (settings: Readonly<ProjectSettings>): string =>
    JSON.stringify([settings.bench, settings.sweep, connectionSettings(settings)]);
  return fingerprint(a) === fingerprint(b);
}
