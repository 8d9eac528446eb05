// Sweeps the device and streams Γ to the windows as the readings come.
import type { Calibration } from "../../core/calibration/calibration.ts";
import type { Measurement } from "../../core/calibration/measurement.ts";
import { type Health, healthOf } from "../../core/diagnosis/health.ts";
import { describeMeasurement } from "../../core/diagnosis/warnings.ts";
import { InputError, messageOf } from "../../core/errors.ts";
import type { StateChoice } from "../../core/estimation/state-choice.ts";
import { connectionSettings, outlineBench } from "../bench/outline.ts";
import { type BenchOwner, Stopped } from "../bench/owner.ts";
import { planOf } from "../bench/plan.ts";
import type { BenchRun } from "../bench/run.ts";
import { type Channel, sweep, type SweepPlan } from "../bench/sweep.ts";
import type { Events } from "../ground/events.ts";
import type { Project } from "../project/project.ts";
import { type ProjectSettings, sweepFrequencies } from "../project/schema/settings.ts";
import { averageSweeps } from "./averaging.ts";
import { stateChoices } from "./fast-mode.ts";
import { calibrateProject, calibrationSettings, isIdeal } from "./calibration-input.ts";
import { LiveTrace } from "./live-trace.ts";
import type { MeasureState } from "./state.ts";

/** A whole sweep: what was read, and what was made of it. */
export interface FinishedSweep {
  takenAt: string;
  /** The project's settings when it was taken. */
  settings: Readonly<ProjectSettings>;
  bench: { description: string; simulated: boolean };
  channels: Channel[];
  /** How many sweeps were averaged, where there were several. */
  sweeps?: number;
  calibration: Calibration;
  measurement: Measurement;
  health: Health;
}

/** A whole sweep before anything is made of it. */
type TakenSweep = Omit<FinishedSweep, "calibration" | "measurement" | "health">;

/** Something that keeps or studies sweeps. A sweep waits for its observers, and ends with their error. */
export interface SweepObserver {
  onStart?(plan: SweepPlan): void | Promise<void>;
  onReading?(point: number, state: number, channels: readonly Channel[]): void | Promise<void>;
  /** `recomputed` is set where only the correction has changed. */
  onFinish?(finished: FinishedSweep, recomputed: boolean): void | Promise<void>;
}

export class LiveMeasurement {
  readonly trace: LiveTrace;
  private readonly observers: SweepObserver[] = [];
  private state: MeasureState = { calibration: { ideal: false, warnings: [] } };
  private calibration!: Promise<Calibration>;
  private last: FinishedSweep | undefined;
  private sweeps = 0;
  /** Of the first healthy sweep with the present settings. */
  private firstNoise: number | undefined;
  /** The sweeps under way, and the wait for the next of them to finish. */
  private task: { mode: "run" | "single"; done: Promise<void>; waiting: (() => void)[] } | undefined;

  constructor(
    private readonly project: Project,
    private readonly bench: BenchOwner,
    private readonly events: Events,
  ) {
    this.trace = new LiveTrace(events, sweepFrequencies(project.settings.sweep));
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
    await this.calibration.catch(() => {});
  }

  /** The last whole sweep, unless a change has outdated it. */
  get latest(): FinishedSweep | undefined {
    return this.last;
  }

  async stateChoices(): Promise<StateChoice[]> {
    return stateChoices(await this.calibration, outlineBench(this.project.settings).unit);
  }

  /** Sweeps until stopped. A failure reaches the windows as a notice. */
  run(): void {
    this.startUnwatched("run");
  }

  /** One fresh sweep. */
  async single(): Promise<FinishedSweep> {
    this.last = undefined;
    void this.start("single");
    return this.finished();
  }

  /** The last whole sweep; if a change has outdated it, the one under way. */
  async finished(): Promise<FinishedSweep> {
    await this.ready();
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
    await this.bench.stop();
    await this.finish(taken, await this.calibration, true);
  }

  async close(): Promise<void> {
    await this.ready();
  }

  private startUnwatched(mode: "run" | "single"): void {
    this.start(mode).catch((error: unknown) => {
      if (!(error instanceof Stopped)) this.events.emit({ type: "notice", level: "error", message: messageOf(error) });
    });
  }

  private start(mode: "run" | "single"): Promise<void> {
    const done = this.bench
      .use("Sweeping", async (run) => {
        const recent: Channel[][] = [];
        while (!(await this.sweepOnce(run, recent, mode)) || mode === "run");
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
    this.last = undefined;
    this.publish({ last: undefined });
    this.startUnwatched(this.task.mode);
  }

  /** `recent` holds the task's latest sweeps. Returns whether the average is now complete. */
  private async sweepOnce(run: BenchRun, recent: Channel[][], mode: "run" | "single"): Promise<boolean> {
    const calibration = await this.calibration;
    const { settings } = this.project;
    const { averagedSweeps, fastStates } = settings.display;
    const choices = fastStates === null ? [] : await this.stateChoices();
    const plan = {
      ...planOf(settings),
      only: choices.find(({ states }) => states.length === fastStates)?.states,
      frequencies: calibration.forward.model.frequencies,
    };
    const takenAt = new Date().toISOString();

    run.signal.throwIfAborted();
    for (const observer of this.observers) await observer.onStart?.(plan);
    this.trace.begin(calibration);
    const channels = await sweep(run, plan, {
      onReading: async (...reading) => {
        for (const observer of this.observers) await observer.onReading?.(...reading);
      },
      // An average is not overwritten by the noisier points of one sweep.
      onPoint: (point, [channel]) =>
        void (run.signal.aborted || (averagedSweeps > 1 && recent.length > 0) || this.trace.advance(point, channel)),
    });
    run.signal.throwIfAborted();
    const { description, simulated } = run.bench;
    recent.push(channels);
    recent.splice(0, recent.length - averagedSweeps);
    const complete = recent.length === averagedSweeps;
    const taken = {
      takenAt,
      settings,
      bench: { description, simulated },
      channels: averageSweeps(recent),
      sweeps: recent.length,
    };
    if (complete || mode === "run") await this.finish(taken, calibration, false);
    return complete;
  }

  /** The whole sweep is estimated again at once, exactly as the command line would from its readings. */
  private async finish(taken: TakenSweep, calibration: Calibration, recomputed: boolean): Promise<void> {
    const [{ readings, noise }] = taken.channels;
    const measurement = calibration.measure(readings, { noise });
    const health = healthOf(measurement, this.firstNoise);
    const finished = (this.last = { ...taken, calibration, measurement, health });
    this.trace.showWhole(calibration, readings, measurement);
    this.publish({
      last: {
        number: ++this.sweeps,
        takenAt: taken.takenAt,
        warnings: describeMeasurement(measurement),
        health,
      },
    });
    if (!recomputed && health.level === "pass") this.firstNoise ??= measurement.misfit.noise;
    for (const observer of this.observers) await observer.onFinish?.(finished, recomputed);
    for (const resolve of this.task?.waiting.splice(0) ?? []) resolve();
  }

  private recalibrate(): void {
    const warnings: string[] = [];
    const ideal = isIdeal(this.project.settings);
    const earlier = this.task ? undefined : this.last;
    this.last = undefined;
    this.trace.fitGrid(sweepFrequencies(this.project.settings.sweep));
    const calibration: Promise<Calibration> = calibrateProject(this.project, (message) => warnings.push(message)).then(
      async (made) => {
        if (this.calibration !== calibration) return made;
        this.publish({
          calibration: {
            mode: made.mode,
            description: made.description,
            referenceOhms: made.referenceOhms,
            ideal,
            warnings,
          },
          last: undefined,
        });
        if (earlier && sameReadings(earlier.settings, this.project.settings)) await this.finish(earlier, made, true);
        else if (!this.task) this.trace.clear();
        return made;
      },
      (error: unknown) => {
        if (this.calibration === calibration) {
          this.publish({ calibration: { problem: messageOf(error), ideal, warnings }, last: undefined });
          this.trace.clear();
        }
        throw error;
      },
    );
    calibration.catch(() => {});
    this.calibration = calibration;
  }

  private publish(change: Partial<MeasureState>): void {
    this.events.publish("measure", (this.state = { ...this.state, ...change }));
  }
}

const paceOf = ({ display }: Readonly<ProjectSettings>): unknown => [display.averagedSweeps, display.fastStates];

/** Whether readings taken under one set of settings are readings of the other's bench and sweep. */
function sameReadings(a: Readonly<ProjectSettings>, b: Readonly<ProjectSettings>): boolean {
  const fingerprint = (settings: Readonly<ProjectSettings>): string =>
    JSON.stringify([settings.bench, settings.sweep, connectionSettings(settings)]);
  return fingerprint(a) === fingerprint(b);
}
