// Measures the check standard, keeps the log, and lets a unit be measured only while the last check holds.
import { InputError, messageOf } from "../../../core/errors.ts";
import { loadTitle } from "../../../core/standards/load.ts";
import { whileConnected } from "../../bench/connect-job.ts";
import { planOf } from "../../bench/plan.ts";
import { recordSweep } from "../../bench/recording.ts";
import type { Publish } from "../../ground/events.ts";
import { type Check, type CheckKeeper, CheckLog, CHECKS_FOLDER } from "../../project/checks.ts";
import { checkedLoad } from "../../project/kit.ts";
import { rawPath } from "../../project/paths.ts";
import { changeBetween, DEPENDS_ON } from "../../project/dependencies.ts";
import type { Services } from "../services.ts";
import { judgeReadings } from "./computations.ts";
import { calibratedAt, referenceBasis, referenceOf, scheduleOf } from "./schedule.ts";
import type { ChecksState } from "./state.ts";
import { WarmUp } from "./warm-up.ts";

const CHECKS_SHOWN = 100;

export class Checker implements CheckKeeper {
  readonly warmUp: WarmUp;
  /** The log is read only when it is first needed, so that it does not slow the start of every command. */
  private opening: Promise<CheckLog> | undefined;
  private opened: CheckLog | undefined;
  private state!: ChecksState;
  private checking = false;
  private timer: NodeJS.Timeout | undefined;
  private readonly listeners: ((since: number) => Promise<void>)[] = [];

  constructor(
    private readonly services: Pick<Services, "project" | "bench" | "live" | "maths" | "warn">,
    private readonly show: Publish<ChecksState>,
  ) {
    const { project } = services;
    this.warmUp = new WarmUp(project, () => this.publish());
    project.watch([], () => (this.opening = this.opened = undefined));
    project.watch([...DEPENDS_ON.gamma, "checks"], () => this.publish());
    this.publish();
  }

  log(): Promise<CheckLog> {
    const opening: Promise<CheckLog> = (this.opening ??= CheckLog.open(this.services.project, this.services.warn).then(
      (log) => {
        if (opening === this.opening) this.opened = log;
        this.publish();
        return log;
      },
      (error: unknown) => {
        this.opening = undefined;
        throw error;
      },
    ));
    return opening;
  }

  onCheck(listener: (since: number) => Promise<void>): void {
    this.listeners.push(listener);
  }

  /** Whether the station can put a load on the port itself. */
  get connectsLoads(): boolean {
    const { bench, instruments } = this.services.project.settings;
    return bench.kind === "simulated" || instruments.controlPort !== undefined;
  }

  async admitUnit(): Promise<{ warmingUp: boolean }> {
    await this.log();
    if (this.checking)
      throw new InputError("the check standard is being measured; wait for its result, then scan again");
    this.publish();
    if (this.state.due && this.connectsLoads) await this.check();
    const { due, failure, warmAt } = this.state;
    if (failure) throw new InputError("the last check failed; measure the plate again, or repeat the check");
    if (due) throw new InputError(`a check is due, since ${due}; measure the check standard first`);
    return { warmingUp: warmAt !== undefined };
  }

  async countUnit(): Promise<void> {
    if (this.services.project.settings.checks.load === null) return;
    await this.log()
      .then((log) => log.countUnit())
      .catch((error: unknown) =>
        this.services.warn(`The count of units since the check was not saved. ${messageOf(error)}`),
      );
    this.publish();
  }

  /** Measures the check standard, which is on the port. */
  async check(): Promise<Check> {
    const { project, bench, maths, warn } = this.services;
    const { load } = project.settings.checks;
    if (load === null) throw new InputError("choose a check standard first");
    if (this.checking) throw new InputError("the check standard is being measured already");
    bench.requireFree();
    const { untilStop } = bench;
    this.checking = true;
    this.publish();
    let check: Check, since: string | undefined;
    try {
      const log = await this.log();
      await maths.run(checkedLoad, [load]);
      untilStop.throwIfAborted();
      check = await this.measure(load, log);
      since = log.last?.takenAt ?? check.calibratedAt;
      await log.add(check);
    } finally {
      this.checking = false;
      this.publish();
    }
    for (const listener of this.listeners) {
      await listener(since === undefined ? 0 : Date.parse(since)).catch((error: unknown) =>
        warn(`The check is stored, but the batch's summary lacks it. ${messageOf(error)}`),
      );
    }
    return check;
  }

  close(): Promise<void> {
    clearTimeout(this.timer);
    return this.warmUp.remember();
  }

  private async measure(load: string, log: CheckLog): Promise<Check> {
    const { project, bench, live } = this.services;
    const { settings, opened } = project;
    const path = `${rawPath(CHECKS_FOLDER, loadTitle(load))}.csv`;
    const { acquired, takenAt, simulated } = await bench.use(`Checking with ${loadTitle(load)}`, async (run) => {
      // The last unit is no longer on the port, so its verdict must leave the screen.
      live.last.forget();
      const takenAt = new Date().toISOString();
      const acquired = await whileConnected(project, run, { kind: "verify", load }, undefined, () =>
        recordSweep(project, run, planOf(settings), { path, purpose: `check ${load}`, resume: false }),
      );
      return { acquired, takenAt, simulated: run.bench.simulated };
    });
    const reference = referenceOf(settings, log);
    const result = await live.compute(judgeReadings, load, acquired, reference?.readings);
    const changed =
      opened === project.opened
        ? changeBetween(settings, project.settings, DEPENDS_ON.gamma)
        : "another project was opened";
    if (changed) throw new InputError(`${changed} since this check began; measure it again`);
    return {
      takenAt,
      load,
      readings: path,
      reference: reference?.takenAt ?? takenAt,
      basis: reference ? undefined : referenceBasis(settings),
      ...result,
      calibratedAt: calibratedAt(settings),
      simulated,
    };
  }

  /** Publishes the state, and sets a timer to do so again when the next check falls due or the warm-up ends. */
  private publish(): void {
    const { opened: log, checking } = this;
    const { settings } = this.services.project;
    const now = Date.now();
    const { endsAt = now } = this.warmUp;
    this.state = {
      calibratedAt: calibratedAt(settings),
      recent: log?.checks.slice(-CHECKS_SHOWN).map((check) => ({ ...check, basis: undefined })) ?? [],
      ...(log && scheduleOf(settings, log, now)),
      warmAt: endsAt > now ? endsAt : undefined,
      checking,
      connectsLoads: this.connectsLoads,
    };
    this.show(this.state);
    clearTimeout(this.timer);
    const next = Math.min(this.state.dueAt ?? Infinity, this.state.warmAt ?? Infinity);
    if (next < Infinity) this.timer = setTimeout(() => this.publish(), Math.min(next - now, 3_600_000)).unref();
  }
}
