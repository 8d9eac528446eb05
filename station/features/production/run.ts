// The production run: one serial number at a time is swept, judged and saved.
import { InputError, messageOf, quoted } from "../../../core/errors.ts";
import { countUnits } from "../../../core/report/batch/counts.ts";
import { taskQueue } from "../../../core/task-queue.ts";
import type { Publish } from "../../ground/events.ts";
import type { Download } from "../../ground/request.ts";
import type { CheckKeeper } from "../../project/checks.ts";
import { deleteSweep, idOf, STAMP_SLACK_MS, storedSweeps } from "../../project/sweeps.ts";
import type { Services } from "../services.ts";
import { BatchFolder } from "./batch-folder.ts";
import { Batch } from "./batch.ts";
import { batchPack, batchReport, describeUnit } from "./computations.ts";
import type { ProductionState } from "./state.ts";
import type { Unit } from "./unit.ts";

const UNITS_SHOWN = 30;
const LONGEST_SERIAL = 200;
/** Allowed when comparing a folder's time with ours: FAT keeps times to 2 s, and a file server has its own clock. */
const CLOCK_SLACK_MS = 3_600_000;

/** Scanners put control characters between the fields of a code. */
function serialIn(scanned: string): string {
  const serial = scanned.replace(/\p{C}+/gu, " ").trim();
  if (serial === "") throw new InputError("type or scan a serial number first");
  if (serial.length > LONGEST_SERIAL) throw new InputError(`a serial number has at most ${LONGEST_SERIAL} characters`);
  return serial;
}

export class ProductionRun {
  /** Read only when it is first needed: a large batch must not slow the start of every command. */
  private batch: Promise<Batch> | undefined;
  private state!: ProductionState;
  private measuring: string | undefined;
  private readonly inTurn = taskQueue();

  constructor(
    private readonly services: Pick<Services, "project" | "bench" | "live" | "maths" | "warn">,
    private readonly checks: CheckKeeper,
    private readonly show: Publish<ProductionState>,
  ) {
    const forget = (): void => {
      this.batch = undefined;
      show((this.state = { recent: [], measuring: this.measuring }));
    };
    forget();
    services.project.watch(["batch"], forget);
    checks.onCheck((since) => this.inTurn(() => this.markUnits(since)));
  }

  open(): Promise<void> {
    return this.inTurn(async () => {
      const name = this.services.project.settings.production.batch;
      const opening = this.present();
      const { folder, units } = await opening;
      // A project that cannot be written to is still shown.
      if (units.length > 0) await folder.change(await folder.claim(name)).catch(() => {});
      await this.summarize(opening);
    });
  }

  async measure(scanned: string): Promise<Unit> {
    const { project, bench, live } = this.services;
    // A second scan is refused and not queued, since another unit might be on the port by the time it ran.
    if (this.measuring !== undefined) {
      throw new InputError(`${quoted(this.measuring)} is still being measured; wait for its verdict, then scan again`);
    }
    // Another unit is now on the port, so the last verdict is cleared even if this scan is refused.
    live.last.forget();
    const serial = serialIn(scanned);
    if (project.folder === undefined) throw new InputError("this project is not saved; use Save As first");
    bench.requireFree();
    const { untilStop } = bench;
    this.publish({ measuring: (this.measuring = serial) });
    try {
      const { warmingUp } = await this.checks.admitUnit();
      return await this.inTurn(() => this.takeUnit(serial, warmingUp, untilStop));
    } finally {
      this.publish({ measuring: (this.measuring = undefined) });
    }
  }

  summary(): Promise<Download> {
    return (this.batch ?? this.inTurn(() => this.present())).then(({ folder, summary }) => ({
      name: `${folder.name} summary.csv`,
      content: summary.content.toString(),
    }));
  }

  /** A unit that is scanned meanwhile waits, since a retest would rename the files that are being read. */
  handOver(what: "report" | "pack"): Promise<Download> {
    return this.inTurn(async () => {
      const name = this.services.project.settings.production.batch;
      const { folder, units, test } = await this.present();
      if (units.length === 0) throw new InputError("this batch has no unit yet; scan a serial number first");
      const checks = (await this.checks.log()).around(units[0].takenAt, units.at(-1)!.takenAt);
      const content = { name, folder: folder.inProject, units, test, checks };
      const label = what === "pack" ? "Packing the batch" : "Making the batch's report";
      return this.services.maths.run(what === "pack" ? batchPack : batchReport, [content], { label });
    });
  }

  /** The unit whose sweep was taken at this time, in whichever batch. */
  unitOf(serial: string, takenAt: string): Promise<Unit | undefined> {
    const time = Date.parse(takenAt);
    const among = ({ units }: Batch): Unit | undefined =>
      units.findLast(
        (unit) =>
          unit.serial === serial &&
          time >= Date.parse(unit.takenAt) &&
          time <= Date.parse(unit.takenAt) + STAMP_SLACK_MS,
      );
    return this.inTurn(async () => {
      const present = await this.present();
      let unit = among(present);
      for (const folder of unit ? [] : await BatchFolder.changedSince(this.services.project, time - CLOCK_SLACK_MS))
        if (folder.name !== present.folder.name) unit ??= among(await this.read(folder));
      return unit;
    });
  }

  /** Waits until a unit that is being saved is on disk. */
  async close(): Promise<void> {
    await this.inTurn(() => Promise.resolve());
  }

  private async takeUnit(serial: string, warmingUp: boolean, untilStop: AbortSignal): Promise<Unit> {
    const { project, live } = this.services;
    const name = project.settings.production.batch;
    const opening = this.present();
    const batch = await opening;
    untilStop.throwIfAborted();
    const result = await live.single({ serial });
    let unit: Unit;
    try {
      const described = await result.compute(describeUnit, serial);
      unit = await batch.add({ ...described, record: { ...described.record, warmingUp } }, name);
    } catch (error) {
      // The batch is read again at its next use, which repairs the folder if this failure left it half changed.
      if (opening === this.batch) this.batch = undefined;
      await this.withdraw(result.sweep.takenAt);
      throw error;
    }
    await this.checks.countUnit();
    await this.summarize(opening);
    return unit;
  }

  /** A unit that was not stored leaves no verdict, on the screen or among the sweeps. */
  private async withdraw(takenAt: string): Promise<void> {
    const { project, live, warn } = this.services;
    if (live.last.taken?.takenAt === takenAt) live.last.forget();
    try {
      await deleteSweep(project, (await storedSweeps(project)).get(idOf(takenAt, "single")) ?? []);
    } catch (error) {
      warn(`The sweep of a unit that was not saved could not be deleted. ${messageOf(error)}`);
    }
  }

  /** After a check: marks the units of every batch that has changed since `since`, in milliseconds since the epoch. */
  private async markUnits(since: number): Promise<void> {
    const { project, warn } = this.services;
    const opening = this.present();
    const present = await opening;
    present.markAgain();
    await this.summarize(opening);
    for (const folder of await BatchFolder.changedSince(project, since - CLOCK_SLACK_MS)) {
      if (folder.name === present.folder.name) continue;
      await this.read(folder)
        .then(({ summary }) => summary.update(warn))
        .catch((error: unknown) => warn(`The summary of ${quoted(folder.name)} lacks this check. ${messageOf(error)}`));
    }
  }

  private async summarize(opening: Promise<Batch>): Promise<void> {
    const { summary, units, folder } = await opening;
    const problem = await summary.update(this.services.warn).then(
      () => undefined,
      (error: unknown) => `The summary is not up to date, but no unit is lost. ${messageOf(error)}`,
    );
    if (opening !== this.batch) return;
    this.publish({
      recent: units.slice(-UNITS_SHOWN).reverse(),
      counts: countUnits(units),
      folder: folder.path,
      problem,
    });
  }

  private present(): Promise<Batch> {
    const { project } = this.services;
    return (this.batch ??= BatchFolder.of(project, project.settings.production.batch)
      .then((folder) => this.read(folder))
      .catch((error: unknown) => {
        this.batch = undefined;
        throw error;
      }));
  }

  private async read(folder: BatchFolder): Promise<Batch> {
    const log = await this.checks.log();
    return Batch.open(folder, (takenAt) => log.markOf(takenAt), this.services.warn);
  }

  private publish(change: Partial<ProductionState>): void {
    this.show((this.state = { ...this.state, ...change }));
  }
}
