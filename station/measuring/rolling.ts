// Run at one frequency. The states are read cyclically, and Γ is estimated from the latest reading of each, as often as
// the measuring thread is free: a sliding window. So a change of load shows in full one set of states after it happens,
// wherever in a set that is. The bench waits for neither the estimate nor the disk.
import type { BenchRun } from "../bench/run.ts";
import { type Acquired, axesOf, nothingAcquired, sweep, type SweepPlan } from "../bench/sweep.ts";
import { readingCount } from "../project/axes.ts";
import { averageSweeps } from "./averaging.ts";
import type { CarryOver } from "./carry-over.ts";
import type { EstimatedSweep, LastSweep } from "./last-sweep.ts";
import type { SweepRecorder } from "./recorder.ts";
import type { TakenSweep } from "./sweep-result.ts";
import { SweepTimer } from "./sweep-timer.ts";

/** The project keeps a set no more often than this. */
const STORE_INTERVAL_MS = 1000;

interface RollingNeeds {
  run: BenchRun;
  plan: SweepPlan;
  /** What every estimate has in common. */
  common: Pick<TakenSweep, "request" | "settings" | "bench">;
  recorder: SweepRecorder;
  carryOver: CarryOver;
  last: Pick<LastSweep, "forgotten">;
  estimate(taken: TakenSweep): Promise<EstimatedSweep>;
  show(estimate: EstimatedSweep): void;
}

export class RollingSweep {
  /** The sets that are averaged, the oldest first. New readings overwrite the oldest in place. */
  private sets: Acquired[] = [];
  private noise: number | undefined;
  private seconds = 0;
  /**
   * Counts of steps: so far, at the last estimate, and at the last independent estimate (one whose window does not
   * overlap the previous independent one's).
   */
  private steps = { taken: 0, estimated: 0, independent: 0 };
  /** The last independent estimate. Its condition is carried over only to estimates that share no reading with it. */
  private toLearn: EstimatedSweep | undefined;
  private forgotten: number;
  private estimating = false;
  private storing: Promise<void> | undefined;
  private storedAt = -Infinity;
  private failure: { error: unknown } | undefined;
  private ended = false;

  constructor(private readonly needs: RollingNeeds) {
    this.forgotten = needs.last.forgotten;
  }

  /** It ends only by rejecting: at Stop, or with a failure. */
  async roll(): Promise<never> {
    const { run, plan, common } = this.needs;
    try {
      for (;;) {
        const isFull = this.sets.length === common.settings.display.averagedSweeps;
        const acquired = isFull ? this.sets.shift()! : nothingAcquired(plan, run.units);
        this.sets.push(acquired);
        const timer = new SweepTimer();
        await sweep(run, plan, {
          earlier: { acquired, steps: 0 },
          onStep: (done, total) => {
            timer.step(done, total);
            // The first few states' repeats say little of the noise, so it is that of the last whole set.
            if (done === total) [this.noise, this.seconds] = [acquired.noise, timer.seconds];
            this.step();
          },
        });
      }
    } finally {
      this.ended = true;
      // The next request will use the recorder, so the store must finish first. RF goes off without waiting for it.
      if (this.storing) await Promise.all([run.makeSafe(), this.storing]);
    }
  }

  private step(): void {
    if (this.failure) throw this.failure.error;
    const { forgotten } = this.needs.last;
    if (forgotten !== this.forgotten) {
      // An instrument's fault has interrupted the run. No reading from before it is used.
      this.steps = { taken: 0, estimated: 0, independent: 0 };
      [this.forgotten, this.toLearn] = [forgotten, undefined];
    }
    this.steps.taken++;
    if (!this.estimating) this.catchUp().catch((error: unknown) => (this.failure ??= { error }));
  }

  private async catchUp(): Promise<void> {
    const { plan, common } = this.needs;
    const window = common.settings.display.averagedSweeps * readingCount(axesOf(plan));
    this.estimating = true;
    while (this.isCurrent() && this.steps.taken > this.steps.estimated && this.steps.taken >= window) {
      const { taken, independent } = this.steps;
      const overlapping = taken - independent < window;
      this.steps = { taken, estimated: taken, independent: overlapping ? independent : taken };
      await this.estimate(overlapping);
    }
    this.estimating = false;
  }

  private async estimate(overlapping: boolean): Promise<void> {
    const { needs, noise, sets, forgotten } = this;
    if (!overlapping && this.toLearn) this.learn(this.toLearn);
    const estimate = await needs.estimate({
      ...needs.common,
      takenAt: new Date().toISOString(),
      acquired: structuredClone(averageSweeps(sets.map((set) => ({ ...set, noise })))),
      before: needs.carryOver.next,
      sweeps: sets.length,
      seconds: sets.length * this.seconds,
      overlapping,
    });
    // The run may have been interrupted, and resumed, while this estimate was being made.
    if (!this.isCurrent() || forgotten !== this.forgotten) return;
    needs.show(estimate);
    if (overlapping) return;
    this.toLearn = estimate;
    // Carry a fault over at once, so that it persists even if Run is stopped now.
    if (estimate.measured.condition.fault) this.learn(estimate);
    if (this.storing || performance.now() - this.storedAt < STORE_INTERVAL_MS) return;
    this.storedAt = performance.now();
    this.storing = this.store(estimate)
      .catch((error: unknown) => void (this.failure ??= { error }))
      .finally(() => (this.storing = undefined));
  }

  private isCurrent(): boolean {
    const { run, last } = this.needs;
    return !this.ended && !run.signal.aborted && last.forgotten === this.forgotten;
  }

  private learn({ measured: { condition, health, relativeNoise } }: EstimatedSweep): void {
    this.needs.carryOver.learn(condition, health.level === "pass" ? relativeNoise : undefined);
    this.toLearn = undefined;
  }

  private async store({ sweep: { bench, before, acquired }, measured }: EstimatedSweep): Promise<void> {
    const { recorder, plan } = this.needs;
    const total = readingCount(axesOf(plan));
    const { id } = await recorder.begin(plan, { mode: "run", bench, before });
    await recorder.add(total, total, acquired);
    await recorder.conclude(id, measured.verdict);
  }
}
