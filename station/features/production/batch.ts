// A batch's units. The summary is rebuilt from their records alone, so no row is lost if Standwave is killed or a
// spreadsheet has the summary open.
import { messageOf, type Warn } from "../../../core/errors.ts";
import { type Disposition, dispositionOf } from "../../../core/report/batch/counts.ts";
import type { CheckMark } from "../../project/checks.ts";
import { readJsonFile, toJson } from "../../project/json-file.ts";
import { safeFileName } from "../../project/paths.ts";
import { type BatchFolder, folded, type Rename } from "./batch-folder.ts";
import { setupChanges, testKey } from "./setup.ts";
import { SummaryFile } from "./summary-file.ts";
import { type NewUnit, type Unit, type UnitRecord, unitSchema } from "./unit.ts";

const RECORD_ENDING = ".unit.json";
const ENDINGS = [".s1p", ".uncertainty.csv", ".readings.csv", ".html", RECORD_ENDING];
/** In characters: at three bytes each, a name and its endings stay under the 255 bytes that disks allow. */
const LONGEST_STEM = 64;

/**
 * Ranks units for defining the batch's test, the lowest first: a measured unit before a simulated one, and then one
 * that follows the test setup before one that departs from it.
 */
const rankOf = ({ simulated, part }: Pick<Unit, "simulated" | "part">): number =>
  (simulated ? 2 : 0) + (part?.departure ? 1 : 0);

const allLimits = ({ limits, material, resonance }: NewUnit["record"]): string =>
  JSON.stringify([limits, material?.limits ?? "", resonance?.limits]);

const stemOf = ({ file }: UnitRecord): string => file.replace(/\.s1p$/, "");

export class Batch {
  /** The oldest first. A unit that changes is replaced by a new object, since the summary caches its rows by object. */
  readonly units: Unit[] = [];
  readonly summary: SummaryFile;
  /** Indices into `units`: of each serial number's last attempt, and by case-folded file name without its ending. */
  private readonly latest = new Map<string, number>();
  private readonly stems = new Map<string, number>();
  /** Each test's number, by its key. */
  private readonly tests = new Map<string, number>();
  /** The unit whose test is the batch's. */
  private definingUnit: Pick<Unit, "test" | "simulated" | "part"> | undefined;
  /** The folded names that the folder held when it was opened. */
  private names = new Set<string>();

  private constructor(
    readonly folder: BatchFolder,
    private readonly markOf: (takenAt: string) => CheckMark | undefined,
  ) {
    this.summary = new SummaryFile(folder, this.units);
  }

  static async open(folder: BatchFolder, markOf: Batch["markOf"], warn: Warn): Promise<Batch> {
    const batch = new Batch(folder, markOf);
    await folder.recover();
    const names = await folder.names();
    const records: UnitRecord[] = [];
    for (const name of names.filter((each) => each.endsWith(RECORD_ENDING))) {
      await readJsonFile(folder.pathOf(name), unitSchema).then(
        (record) => records.push(record),
        (error: unknown) => warn(`${messageOf(error)}. That unit is left out of the summary`),
      );
    }
    batch.names = new Set(names.map(folded));
    for (const record of records.sort((a, b) => Date.parse(a.takenAt) - Date.parse(b.takenAt))) batch.enter(record);
    batch.updateDispositions();
    return batch;
  }

  /** The number of the batch's test, which is the test of the last unit among those with the lowest `rankOf`. */
  get test(): number {
    return this.definingUnit?.test ?? 1;
  }

  /** Stores all of the unit's files, or leaves the folder as it was. A retest takes the last attempt's file name. */
  async add({ record, files, shared }: NewUnit, batchName: string): Promise<Unit> {
    const { folder } = this;
    const stem = await this.freeStem(safeFileName(record.serial.slice(0, LONGEST_STEM)), record.serial);
    const before = this.units.at(-1);
    const limitsChanged = before?.limits !== undefined && allLimits(before) !== allLimits(record);
    const stored = { ...record, file: `${stem}.s1p`, limitsChanged };
    const earlier = await this.setAside(stem);
    const missing = await folder.claim(batchName);
    for (const [name, content] of Object.entries(shared)) if (!(await folder.has(name))) missing[name] = content;
    await folder.change(
      {
        ...missing,
        ...earlier?.record,
        ...Object.fromEntries(Object.entries(files).map(([ending, content]) => [stem + ending, content])),
        [stem + RECORD_ENDING]: toJson(stored),
      },
      earlier?.renames,
      earlier?.removed,
    );
    if (earlier) {
      this.stems.set(folded(earlier.stem), earlier.index);
      this.revise(earlier.index, { file: `${earlier.stem}.s1p` });
    }
    const { test } = this;
    this.enter(stored);
    if (this.test !== test) this.updateDispositions();
    return this.units.at(-1)!;
  }

  /** After a check: updates each unit's mark as confirmed or suspect. */
  markAgain(): void {
    for (const [index, unit] of this.units.entries()) {
      const check = this.markOf(unit.takenAt);
      if (check !== unit.check) this.revise(index, { check });
    }
    this.updateDispositions();
  }

  /** If a unit has the files under `stem`: the changes that move them to a name such as `SN1 (attempt 1)`. */
  private async setAside(stem: string) {
    const index = this.stems.get(folded(stem));
    if (index === undefined) return undefined;
    const unit = this.units[index];
    const aside = await this.freeStem(`${stem} (attempt ${unit.attempt})`);
    const present: string[] = [];
    for (const ending of ENDINGS) if (await this.folder.has(stem + ending)) present.push(ending);
    const renames = present.flatMap((ending): Rename[] =>
      ending === RECORD_ENDING ? [] : [[stem + ending, aside + ending]],
    );
    return {
      index,
      stem: aside,
      renames,
      removed: present.includes(RECORD_ENDING) ? [stem + RECORD_ENDING] : [],
      record: { [aside + RECORD_ENDING]: toJson({ ...unitSchema.parse(unit), file: `${aside}.s1p` }) },
    };
  }

  /**
   * Tries `first`, `first (2)` and so on, until a name is free or already belongs to `serial`. A unit keeps its name
   * even after a user has moved its files away.
   */
  private async freeStem(first: string, serial?: string): Promise<string> {
    for (let count = 1; ; count++) {
      const stem = count === 1 ? first : `${first} (${count})`;
      const index = this.stems.get(folded(stem));
      if (index !== undefined && this.units[index].serial === serial) return stem;
      if (index !== undefined || ENDINGS.some((ending) => this.names.has(folded(stem + ending)))) continue;
      if (!(await Promise.all(ENDINGS.map((ending) => this.folder.has(stem + ending)))).includes(true)) return stem;
    }
  }

  private enter(record: UnitRecord): void {
    const { units, tests } = this;
    const earlier = this.latest.get(record.serial);
    const key = testKey(record);
    if (!tests.has(key)) tests.set(key, tests.size + 1);
    const unit = {
      ...record,
      attempt: earlier === undefined ? 1 : units[earlier].attempt + 1,
      superseded: false,
      test: tests.get(key)!,
      changes: setupChanges(units.at(-1), record),
      check: this.markOf(record.takenAt),
    };
    if (!this.definingUnit || rankOf(unit) <= rankOf(this.definingUnit)) this.definingUnit = unit;
    if (earlier !== undefined) this.revise(earlier, { superseded: true });
    this.latest.set(record.serial, units.length);
    this.stems.set(folded(stemOf(record)), units.length);
    units.push({ ...unit, disposition: this.dispositionOf(unit) });
  }

  private dispositionOf({ verdict, check, test, part }: Omit<Unit, "disposition">): Disposition {
    return dispositionOf(verdict, check === "suspect", test !== this.test || part?.departure !== undefined);
  }

  /** A check, or a change of the batch's test, can change the dispositions of earlier units. */
  private updateDispositions(): void {
    this.units.forEach((unit, index) => {
      const disposition = this.dispositionOf(unit);
      if (disposition !== unit.disposition) this.revise(index, { disposition });
    });
  }

  private revise(index: number, change: Partial<Unit>): void {
    this.units[index] = { ...this.units[index], ...change };
    this.summary.outdateFrom(index);
  }
}
