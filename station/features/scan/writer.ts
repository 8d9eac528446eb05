// Writes a scan to disk. A visit's readings are written at once. Its Γ is computed while the stage moves on, and
// written afterwards.
import type { Readings } from "../../../core/detector/readings.ts";
import { InputError } from "../../../core/errors.ts";
import type { Acquired } from "../../bench/sweep.ts";
import type { TakenSweep } from "../../measuring/sweep-result.ts";
import { changeBetween, DEPENDS_ON } from "../../project/dependencies.ts";
import type { ScanRecord } from "../../project/scans/record.ts";
import { type Appender, HEAD, headOf, tablesOf, type Visit, visitOf } from "../../project/scans/visits.ts";
import type { ProjectSettings } from "../../project/schema/settings.ts";
import type { Services } from "../services.ts";
import { measureVisit } from "./computations.ts";

export type WriterNeeds = Pick<Services, "project" | "scans" | "live" | "warn">;

/** The scan, with the settings and the bench that it is taken with. */
interface ScanInProgress {
  id: string;
  record: ScanRecord;
  settings: Readonly<ProjectSettings>;
  bench: TakenSweep["bench"];
}

/** Each detector's readings, in the order in which a row stores them. */
function partsOf({ readings, second }: Acquired): [of: string, Readings][] {
  const parts = Object.entries({ channels: readings, reference: readings.reference, second });
  return parts.flatMap(([of, own]) => (own ? [[of, own]] : []));
}

export function layoutOf(acquired: Acquired): NonNullable<ScanRecord["stage"]>["readings"] {
  return partsOf(acquired).map(([of, { states, unit }]) => ({ of, count: states, unit }));
}

export class ScanWriter {
  /** The last visit whose readings are on disk. */
  last: Visit | undefined;
  private files: Partial<Record<"readings" | "errors" | "gamma", Appender>> = {};
  private estimating: Promise<void> = Promise.resolve();
  private hasHeader = false;
  private warned = false;

  constructor(
    private readonly needs: WriterNeeds,
    private readonly scan: ScanInProgress,
  ) {}

  /**
   * Opens the files after their last complete visit, and computes any Γ that a kill left unwritten. `blank` allocates
   * one visit's readings.
   */
  async open(blank: () => Acquired): Promise<void> {
    const { readings, errors, gamma } = tablesOf(this.needs.project, this.scan.id, this.scan.record);
    const [read, estimated] = [await readings.lastVisit(), await gamma.lastVisit()];
    // A power cut may leave the files a few rows apart, and the extra rows are dropped. But a missing readings file
    // must not cost the stored Γ.
    if (read.count === 0 && estimated.count > 0)
      throw new InputError(`${readings.path}: the readings are missing, so this scan cannot go on`);
    const whole = Math.min(read.count, estimated.count, await errors.count());
    this.files.gamma = await gamma.extend(whole);
    this.files.errors = await errors.extend(whole);
    this.files.readings = await readings.extend(read.count);
    [this.last, this.hasHeader] = [read.visit, whole > 0];
    for await (const [, row] of readings.rows(whole, read.count)) {
      const acquired = { ...blank(), noise: Number.isNaN(row[HEAD]) ? undefined : row[HEAD] };
      let at = HEAD + 1;
      for (const [, { values }] of partsOf(acquired)) values.set(row.subarray(at, (at += values.length)));
      await this.estimate(visitOf(row), acquired);
    }
  }

  /** Stores a visit. It waits for the previous visit's Γ, but not for this one's. */
  async add(visit: Visit, acquired: Acquired): Promise<void> {
    const values = partsOf(acquired).flatMap(([, own]) => [...own.values]);
    this.files.readings!.add(Float64Array.from([...headOf(visit), acquired.noise ?? NaN, ...values]));
    this.last = visit;
    await this.estimating;
    this.estimating = this.estimate(visit, acquired);
    // The next visit, or `close`, raises its failure.
    this.estimating.catch(() => {});
  }

  async close(): Promise<void> {
    try {
      await this.estimating;
    } finally {
      await Promise.all(Object.values(this.files).map((file) => file.close()));
    }
  }

  private async estimate(visit: Visit, acquired: Acquired): Promise<void> {
    const [{ project, scans, live, warn }, { id, record, settings, bench }] = [this.needs, this.scan];
    const about = this.hasHeader ? undefined : { takenAt: record.takenAt, bench };
    const measured = await live.compute(measureVisit, visit, acquired, live.carryOver.next, about);
    // Stop unlocks the settings while this may still be running, so they are checked again.
    const change = settings !== project.settings && changeBetween(settings, project.settings, DEPENDS_ON.scan);
    if (change) throw new InputError(`the scan cannot go on, as ${change}`);
    const { condition, health, relativeNoise, header } = measured;
    live.carryOver.learn(condition, health.level === "pass" ? relativeNoise : undefined);
    if (header) await scans.amend(id, { header });
    this.hasHeader = true;
    this.files.errors!.add(measured.errors);
    this.files.gamma!.add(measured.gamma);
    scans.showDone(id, visit.done);
    if (health.level !== "fail" || this.warned) return;
    this.warned = true;
    warn(`At pixel ${Math.max(1, visit.done)} of the scan: ${health.title}. ${health.message}`);
  }
}
