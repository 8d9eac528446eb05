// The last whole sweep: its result on the measuring thread, its verdict, and the history that the hold and the strip
// chart show.
import type { GradedTrace } from "../../core/estimation/index.ts";
import { EMPTY_STRIP, extendStrip, hold } from "../../core/traces/history.ts";
import { type Best, bestAfter } from "../../core/traces/tuning.ts";
import type { Computation } from "../ground/computation.ts";
import type { Publish } from "../ground/events.ts";
import type { Project } from "../project/project.ts";
import { changeBetween, DEPENDS_ON } from "../project/dependencies.ts";
import type { Maths, ProjectSnapshot, StoredProject } from "../project/stored.ts";
import { type measureWhole, verdictOn } from "./computations.ts";
import type { HistoryState, LastSweepView } from "./state.ts";
import type { JudgedSweep, TakenSweep } from "./sweep-result.ts";

/** A whole sweep, whose result lies on the measuring thread. */
export interface SweepResult {
  sweep: JudgedSweep;
  warnings: string[];
  /** Runs a computation on that thread. The computation gets the result from `finishedOf`. */
  compute<Args extends unknown[], Value>(
    computation: Computation<StoredProject, [JudgedSweep, ...Args], Value>,
    ...args: NoInfer<Args>
  ): Promise<Value>;
}

/** A sweep's estimate, with the thread that made it and the project's state at that time. */
export interface EstimatedSweep {
  sweep: JudgedSweep;
  measured: Awaited<ReturnType<typeof measureWhole>>;
  thread: Maths;
  snapshot: ProjectSnapshot;
}

export class LastSweep {
  /** Absent once a change has outdated it. */
  result: SweepResult | undefined;
  /** The readings on the screen, for a new correction to show again. */
  taken: TakenSweep | undefined;
  /** Counts the calls of `forget`, so that an estimate begun before one is not shown after it. */
  forgotten = 0;
  /**
   * Running computations on results as they were judged, such as a unit's files. A new calibration does not cancel
   * them.
   */
  readonly concluding = new Set<Promise<unknown>>();
  private view: LastSweepView | undefined;
  private history: HistoryState = { strip: EMPTY_STRIP };
  private best: Best = {};
  private count = 0;

  constructor(
    private readonly project: Project,
    private readonly show: Publish<LastSweepView | undefined>,
    private readonly showHistory: Publish<HistoryState>,
  ) {
    this.restartHistory();
    project.watch(DEPENDS_ON.judging, () => this.judgeAgain());
    project.watch([...DEPENDS_ON.trace, "hold"], () => this.restartHistory());
    project.watch(["limits"], () => this.resetBest());
  }

  /** Returns the result as it was judged, which no later change of settings touches. */
  keep({ sweep, measured, thread, snapshot }: EstimatedSweep): SweepResult {
    const { request, takenAt, serial, recalled, health, bench } = (this.taken = sweep);
    const { warnings, verdict, shown } = measured;
    // Save As takes the sweep into a project of another name.
    const named = (): JudgedSweep => ({ ...sweep, settings: { ...sweep.settings, name: this.project.settings.name } });
    this.result = { sweep, warnings, compute: (computation, ...args) => thread.run(computation, [named(), ...args]) };
    const { simulated } = bench;
    const view = { number: ++this.count, request, takenAt, serial, recalled, simulated, warnings, health };
    if (changeBetween(snapshot.settings, this.project.settings, DEPENDS_ON.judging)) this.judgeAgain(view);
    else {
      this.publish({ ...view, verdict });
      if (shown) this.remember(shown, sweep);
    }
    const compute: SweepResult["compute"] = (computation, ...args) => {
      const work = thread.run(computation, [sweep, ...args], { snapshot });
      this.concluding.add(work);
      return work.finally(() => this.concluding.delete(work));
    };
    return { sweep, warnings, compute };
  }

  /** Drops the result, but keeps the readings for a new correction to use. */
  outdate(): void {
    this.result = undefined;
    if (this.view) this.publish(undefined);
  }

  forget(): void {
    this.forgotten++;
    this.best = { best: this.best.best };
    this.taken = undefined;
    this.outdate();
  }

  restartHistory(): void {
    this.best = {};
    this.showHistory((this.history = { strip: EMPTY_STRIP }));
  }

  resetBest(): void {
    this.best = {};
    this.showHistory((this.history = { ...this.history, best: undefined }));
  }

  private remember(shown: GradedTrace, { overlapping, health }: JudgedSweep): void {
    const { held, strip } = this.history;
    const isPoint = shown.re.length === 1;
    if (isPoint && !overlapping)
      this.best = bestAfter(this.best, shown, health.level === "fail", this.project.settings.display.limits);
    const extended = isPoint ? extendStrip(strip, performance.now() / 1e3, shown) : strip;
    this.showHistory((this.history = { held: hold(held, shown), strip: extended, best: this.best.best }));
  }

  private judgeAgain(view = this.view): void {
    if (!this.result || !view) return;
    const waiting = { ...view, verdict: undefined };
    this.publish(waiting);
    this.result.compute(verdictOn).then(
      (verdict) => this.view === waiting && this.publish({ ...waiting, verdict }),
      // If the thread has ended, the sweep is left with no verdict.
      () => {},
    );
  }

  private publish(view: LastSweepView | undefined): void {
    this.show((this.view = view));
  }
}
