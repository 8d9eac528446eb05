// Sweeps the device and streams Γ to the windows as the readings come.
import { messageOf } from "../../core/errors.ts";
import type { Claim } from "../bench/claim.ts";
import type { BenchOwner } from "../bench/owner.ts";
import { planOf } from "../bench/plan.ts";
import type { BenchRun } from "../bench/run.ts";
import { type Acquired, axesOf, sweep } from "../bench/sweep.ts";
import type { NoticeEvent, Publish } from "../ground/events.ts";
import type { Computation } from "../ground/computation.ts";
import { Stopped, unlessStopped } from "../ground/stopping.ts";
import type { ReservedThread, Workers } from "../ground/workers.ts";
import { readingCount } from "../project/axes.ts";
import type { Project } from "../project/project.ts";
import { changeBetween, DEPENDS_ON } from "../project/dependencies.ts";
import { sweepFrequencies } from "../project/schema/settings.ts";
import type { Maths, StoredProject } from "../project/stored.ts";
import { averageSweeps } from "./averaging.ts";
import { isIdeal } from "./calibration-input.ts";
import { CarryOver } from "./carry-over.ts";
import { calibrateThread, measureWhole, stateChoices, restoreWholeSweep } from "./computations.ts";
import { type EstimatedSweep, LastSweep, type SweepResult } from "./last-sweep.ts";
import { LiveTrace } from "./live-trace.ts";
import type { SweepRecorder } from "./recorder.ts";
import { RollingSweep } from "./rolling.ts";
import type { TraceSource } from "./active-trace.ts";
import type { HistoryState, MeasureEvent, MeasureState, WatchedWave } from "./state.ts";
import { NoSweep, type SweepOrder, SweepRequest } from "./sweep-request.ts";
import type { TakenSweep } from "./sweep-result.ts";
import { SweepTimer } from "./sweep-timer.ts";

interface LiveNeeds {
  project: Project;
  bench: BenchOwner;
  maths: Pick<Workers<StoredProject>, "reserve" | "run">;
  recorder: SweepRecorder;
  publish: Publish<MeasureState>;
  publishHistory: Publish<HistoryState>;
  publishWaves: Publish<WatchedWave[]>;
  emit(event: MeasureEvent | NoticeEvent): void;
}

const afresh = (order: SweepOrder): SweepOrder => ({ ...order, resume: false, taken: undefined });

export class LiveMeasurement {
  readonly trace: LiveTrace;
  readonly last: LastSweep;
  private state: MeasureState = { calibration: { number: 0, ideal: false, warnings: [] } };
  /** Holds the calibration in force once `calibrated` has resolved. Each calibration has a thread of its own. */
  private thread!: ReservedThread<StoredProject>;
  private calibrated!: Promise<void>;
  private closing = Promise.resolve();
  /** How many estimates of a whole sweep were begun. */
  private begun = 0;
  readonly carryOver: CarryOver;
  /** Counts the requests for a sweep, recalls included. */
  private requests = 0;
  /** The newest request for the bench, until it has released the bench. */
  private task: { request: SweepRequest; claim: Claim } | undefined;

  constructor(private readonly needs: LiveNeeds) {
    const { project, bench, emit } = needs;
    this.last = new LastSweep(project, (last) => this.publish({ last }), needs.publishHistory);
    this.trace = new LiveTrace(emit, needs.publishWaves, sweepFrequencies(project.settings.sweep));
    this.carryOver = new CarryOver(project);
    this.recalibrate();
    project.watch(DEPENDS_ON.calibration, () => this.recalibrate());
    // The bench, the device and the correction must not change during a sweep, nor the limits during a unit's sweep.
    project.guard(DEPENDS_ON.sweep, () => bench.waiting && bench.requireFree());
    project.guard([...DEPENDS_ON.sweep, ...DEPENDS_ON.verdict], () => {
      if (this.task && bench.isHeldBy(this.task.claim) && bench.reserved) bench.requireFree();
    });
    project.watch([...DEPENDS_ON.sweep, ...DEPENDS_ON.connection], () => this.restart());
  }

  /** Resolves once the calibration has succeeded or failed. */
  async ready(): Promise<void> {
    for (let awaited; awaited !== this.calibrated;) await (awaited = this.calibrated).catch(() => {});
  }

  /** Rejects with the reason, if there is no calibration to measure with. */
  requireCalibration(signal: AbortSignal): Promise<void> {
    this.restartDeadThread();
    return unlessStopped(this.calibrated, signal);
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

  /** The identity of the newest request. */
  get newest(): number {
    return this.requests;
  }

  /** Whether this request still has the bench, with a sweep to come. */
  isTaking(request: SweepRequest): boolean {
    return this.task?.request === request && request.sweeping && this.needs.bench.isHeldBy(this.task.claim);
  }

  /** Asks for the bench at once, or throws. */
  start(order: SweepOrder): SweepRequest {
    const { serial, mode, unattended } = order;
    this.needs.bench.requireFree();
    const request = new SweepRequest(++this.requests, order);
    const onFault = (fault: unknown): void => {
      if (request.id === this.requests) this.last.forget();
      this.carryOver.forgetResponse();
      request.rejectWaiting(fault);
    };
    const task = (this.task = { request, claim: { preemptible: serial === undefined, unattended, onFault } });
    this.takeBench(task, order);
    this.publish({ sweeping: mode });
    const end = (error: unknown): void => {
      if (this.task !== task) return;
      this.task = undefined;
      if (error !== undefined && !(error instanceof Stopped) && request.id === this.requests) this.last.forget();
      this.publish({ sweeping: undefined });
      this.restoreWhole();
    };
    request.done.then(end, end);
    return request;
  }

  /** Sweeps until stopped. A failure reaches the windows as a notice. */
  run(): void {
    this.start({ mode: "run" }).done.catch((error: unknown) => {
      if (!(error instanceof Stopped)) this.needs.emit({ type: "notice", level: "error", message: messageOf(error) });
    });
  }

  /**
   * Takes one sweep, and resolves once RF is off again. Computations on the result see the settings that it was judged
   * with.
   */
  async single(order: Omit<SweepOrder, "mode"> = {}): Promise<SweepResult> {
    const request = this.start({ ...order, mode: "single" });
    await request.done;
    return request.result!;
  }

  /**
   * This request's latest whole sweep under the present settings. If a change has outdated that, waits for the sweep
   * under way.
   */
  async finished(request = this.requests): Promise<SweepResult> {
    if (!this.sweeping) await this.ready();
    while (request === this.requests && !this.last.result && this.sweeping) await this.task!.request.next();
    if (request !== this.requests) throw new NoSweep("another sweep has taken the place of this one");
    if (!this.latest) throw new NoSweep("there is no whole sweep with the present settings; press Single to take one");
    return this.latest;
  }

  /** Runs a computation on the active trace, which `activeTraceOf` gives it. */
  onActiveTrace<Args extends unknown[], Value>(
    computation: Computation<StoredProject, [TraceSource, ...Args], Value>,
    ...args: NoInfer<Args>
  ): Promise<Value> {
    return this.onActiveTraceOf<Args, Value>(this.requests, computation, ...args);
  }

  /** The same, but rejects if the active trace is no longer this request's. */
  async onActiveTraceOf<Args extends unknown[], Value>(
    request: number | undefined,
    computation: Computation<StoredProject, [TraceSource, ...Args], Value>,
    ...args: NoInfer<Args>
  ): Promise<Value> {
    request ??= this.requests;
    await this.closing;
    if (this.needs.project.settings.opened) return this.needs.maths.run(computation, [undefined, ...args]);
    return (await this.finished(request)).compute<Args, Value>(computation, ...args);
  }

  /** Makes the bench's trace the active one again. The opened files stay in the project's folder. */
  closeFiles(): Promise<void> {
    const { project } = this.needs;
    if (project.settings.opened)
      this.closing = project.updateView((settings) => void delete settings.opened).catch(() => {});
    return this.closing;
  }

  /** Shows stored readings of the project's present sweep, under the correction now in force, unless a sweep is under way. */
  async recall(taken: Omit<TakenSweep, "request">): Promise<void> {
    this.restartDeadThread();
    await this.ready();
    await this.calibrated;
    if (this.sweeping) return;
    this.last.forget();
    await this.showAgain({ ...taken, request: ++this.requests }, this.thread);
  }

  private get sweeping(): boolean {
    return this.task?.request.sweeping ?? false;
  }

  private takeBench({ request, claim }: NonNullable<typeof this.task>, order: SweepOrder): void {
    const { bench, recorder } = this.needs;
    this.restartDeadThread();
    void this.closeFiles();
    // Clear the trace, so that a unit's or a recalled sweep's points are never mixed with another device's.
    if (order.serial !== undefined || this.last.taken?.serial !== undefined || this.last.taken?.recalled)
      this.trace.clear();
    this.last.forget();
    const work = async (run: BenchRun): Promise<void> => {
      const recent: Acquired[] = [];
      try {
        for (let next = order; !request.result; next = afresh(order)) await this.sweepOnce(run, request, next, recent);
      } finally {
        // RF goes off without waiting for this.
        void recorder.close();
      }
    };
    request.follow(bench.use("Sweeping", work, claim));
  }

  /**
   * Restarts the sweep after a change of settings. A request that was told to stop is not restarted, even if it still
   * has the bench.
   */
  private restart(): void {
    const { task } = this;
    if (task && this.isTaking(task.request) && !this.needs.bench.paused)
      this.takeBench(task, afresh(task.request.order));
  }

  /** `recent` holds the request's latest sweeps, for the average. */
  private async sweepOnce(run: BenchRun, request: SweepRequest, order: SweepOrder, recent: Acquired[]): Promise<void> {
    const { thread, calibrated } = this;
    const { signal } = run;
    await unlessStopped(calibrated, signal);
    const { recorder, project } = this.needs;
    const { settings } = project;
    const { averagedSweeps, fastStates } = settings.display;
    const choices = fastStates === null ? [] : await thread.run(stateChoices, [], { signal });
    const plan = {
      ...planOf(settings),
      leastSeconds: order.leastSeconds,
      only: choices.find(({ states }) => states.length === fastStates)?.states,
    };
    const bench = { description: run.bench.description, simulated: run.bench.simulated };

    signal.throwIfAborted();
    if (order.mode === "run" && plan.frequencies.length === 1)
      return new RollingSweep({
        run,
        plan,
        recorder,
        common: { request: request.id, settings, bench },
        carryOver: this.carryOver,
        last: this.last,
        estimate: (taken) => this.estimate(taken, thread, signal),
        show: (estimate) => request.deliver(this.show(estimate)),
      }).roll();
    const { id, takenAt, before, earlier } = await recorder.begin(plan, {
      ...order,
      bench,
      before: this.carryOver.next,
    });
    this.trace.begin(thread, signal, before);
    const timer = new SweepTimer();
    const steps = readingCount(axesOf(plan));
    if (order.taken) await recorder.add(steps, steps, order.taken.acquired);
    const acquired = await sweep(run, plan, {
      earlier: order.taken ? { acquired: order.taken.acquired, steps } : earlier,
      onStep: (done, total, sofar) => {
        timer.step(done, total);
        return recorder.add(done, total, sofar);
      },
      // An average is not overwritten by the noisier points of one sweep.
      onPoint: (point, sofar) =>
        void (signal.aborted || (averagedSweeps > 1 && recent.length > 0) || this.trace.advance(point, sofar)),
    });
    signal.throwIfAborted();
    recent.push(acquired);
    recent.splice(0, recent.length - averagedSweeps);
    if (recent.length < averagedSweeps && order.mode === "single") return;
    const taken = {
      request: request.id,
      takenAt,
      serial: order.serial,
      settings,
      bench,
      acquired: averageSweeps(recent),
      before,
      sweeps: recent.length,
      seconds: recent.length * (order.taken?.seconds ?? timer.seconds),
    };
    const estimate = await this.estimate(taken, thread, signal);
    const { condition, health, relativeNoise, verdict } = estimate.measured;
    this.carryOver.learn(condition, health.level === "pass" ? relativeNoise : undefined);
    await recorder.conclude(id, verdict, taken.sweeps);
    if (signal.aborted || thread !== this.thread) throw new Stopped();
    request.deliver(this.show(estimate));
  }

  /** Shows earlier readings, unless a new request has come during the estimate. */
  private async showAgain(taken: TakenSweep, thread: Maths): Promise<void> {
    const { forgotten } = this.last;
    const estimate = await this.estimate(taken, thread);
    if (thread !== this.thread) throw new Stopped();
    if (forgotten === this.last.forgotten) this.show(estimate);
  }

  private async estimate(taken: TakenSweep, thread: Maths, signal?: AbortSignal): Promise<EstimatedSweep> {
    const id = ++this.begun;
    const { snapshot } = this.needs.project;
    const measured = await thread.run(measureWhole, [taken, id, this.trace.watched], { signal });
    return { sweep: { ...taken, id, health: measured.health }, measured, thread, snapshot };
  }

  private show(estimate: EstimatedSweep): SweepResult {
    this.trace.showWhole(estimate.measured, estimate.measured.noise);
    return this.last.keep(estimate);
  }

  /** After Stop in mid-Run the screen shows the last whole sweep, which is what is judged and exported. */
  private restoreWhole(): void {
    const { result } = this.last;
    if (!result || !this.trace.isPartial) return;
    result.compute(restoreWholeSweep, this.trace.watched).then(
      (whole) => !this.task && this.last.result === result && this.trace.showWhole(whole, whole.noise),
      // A new calibration has ended its thread, and shows the sweep itself.
      () => {},
    );
  }

  private restartDeadThread(): void {
    if (this.thread.isDead()) this.recalibrate();
  }

  private recalibrate(): void {
    const { project, maths } = this.needs;
    this.last.outdate();
    this.trace.fitGrid(sweepFrequencies(project.settings.sweep));
    const earlier = this.thread as ReservedThread<StoredProject> | undefined;
    if (this.last.concluding.size === 0) earlier?.release();
    else void Promise.allSettled(this.last.concluding).then(() => earlier?.release());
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
    if (earlier && !changeBetween(earlier.settings, settings, DEPENDS_ON.readings))
      await this.showAgain(earlier, thread);
    else if (!this.sweeping) {
      this.last.forget();
      this.trace.clear();
    }
  }

  private publish(change: Partial<MeasureState>): void {
    this.needs.publish((this.state = { ...this.state, ...change }));
  }
}
