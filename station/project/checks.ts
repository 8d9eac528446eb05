// The checks of a project's calibration: `checks/NAME.csv` holds a check's readings, and `checks/NAME.check.json` its
// result.
import * as z from "zod";
import { messageOf, type Warn } from "../../core/errors.ts";
import { listFilesIfAny } from "../ground/disk.ts";
import { readJsonFile, toJson } from "./json-file.ts";
import { projectPath } from "./paths.ts";
import type { Project } from "./project.ts";
import { basisSchema } from "./schema/basis.ts";

export const CHECKS_FOLDER = "checks";
const RECORD_ENDING = ".check.json";
const COUNT_FILE = `${CHECKS_FOLDER}/units.json`;

const time = z.iso.datetime();

const checkSchema = z.object({
  takenAt: time,
  load: z.string(),
  readings: projectPath,
  /**
   * The time of the check that drift is measured from: the first that passed under this calibration, which may be this
   * one.
   */
  reference: time,
  /** The settings that the reference check depends on. Only a reference check has them. */
  basis: basisSchema.optional(),
  /** Absent where the readings gave no Γ. */
  drift: z.object({ size: z.number(), phase: z.number(), limit: z.number() }).optional(),
  /** Why it failed. Absent, it passed. */
  failure: z.string().optional(),
  /** When the calibration was last added to. */
  calibratedAt: time.optional(),
  simulated: z.boolean(),
});

const countSchema = z.object({ after: time, units: z.int().min(0) });

export type Check = z.output<typeof checkSchema>;

/**
 * A unit is `confirmed` between two passed checks of one calibration, and `suspect` after the last passed check before
 * a failure.
 */
export type CheckMark = "confirmed" | "suspect";

/** What a production run needs from the checks feature. */
export interface CheckKeeper {
  log(): Promise<CheckLog>;
  /** Rejects while a check is due or has failed. */
  admitUnit(): Promise<{ warmingUp: boolean }>;
  countUnit(): Promise<void>;
  /** `since` is the time, in milliseconds, of the earliest unit whose mark the new check can change. */
  onCheck(listener: (since: number) => Promise<void>): void;
}

export class CheckLog {
  /** The oldest first. */
  readonly checks: Check[] = [];
  /** The number of units stored since the last check, in all batches together. */
  units = 0;

  private constructor(private readonly project: Project) {}

  static async open(project: Project, warn: Warn): Promise<CheckLog> {
    const log = new CheckLog(project);
    const names = await listFilesIfAny(project.path(CHECKS_FOLDER));
    for (const name of names.filter((each) => each.endsWith(RECORD_ENDING))) {
      await readJsonFile(project.path(`${CHECKS_FOLDER}/${name}`), checkSchema).then(
        (check) => log.checks.push(check),
        (error: unknown) => warn(`${messageOf(error)}. That check is left out, and marks no unit`),
      );
    }
    log.checks.sort((a, b) => Date.parse(a.takenAt) - Date.parse(b.takenAt));
    const count = await readJsonFile(project.path(COUNT_FILE), countSchema).catch(() => undefined);
    if (count && count.after === log.last?.takenAt) log.units = count.units;
    return log;
  }

  get last(): Check | undefined {
    return this.checks.at(-1);
  }

  async add(check: Check): Promise<void> {
    await this.project.writeFile(check.readings.replace(/\.csv$/, RECORD_ENDING), toJson(check));
    this.checks.push(check);
    this.units = 0;
  }

  async countUnit(): Promise<void> {
    if (this.last) await this.project.writeFile(COUNT_FILE, toJson({ after: this.last.takenAt, units: ++this.units }));
  }

  /** The checks that bracket a period: from the last one before it to the first one after it. */
  around(from: string, to: string): Check[] {
    const [first, last] = [from, to].map((time) => this.checks.findLastIndex(({ takenAt }) => takenAt <= time));
    return this.checks.slice(Math.max(0, first), last + 2);
  }

  /** The mark of a unit that was measured at this time. */
  markOf(takenAt: string): CheckMark | undefined {
    const next = this.checks.findLastIndex((check) => check.takenAt <= takenAt) + 1;
    const [before, after] = [this.checks[next - 1], this.checks[next]] as (Check | undefined)[];
    if (before?.failure !== undefined) return "suspect";
    // If the very first check fails, every unit since the calibration is suspect.
    if (after?.failure !== undefined) return before || takenAt >= (after.calibratedAt ?? "") ? "suspect" : undefined;
    return before && before.reference === after?.reference ? "confirmed" : undefined;
  }
}
