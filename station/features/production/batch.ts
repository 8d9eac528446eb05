// A batch's folder. Each unit's record is written once, after its other files, and the summary is made from the
// records alone: so a kill, or a spreadsheet that holds the summary, can lose no row.
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError, messageOf, type Warn } from "../../../core/errors.ts";
import { parseJson } from "../../../core/formats/json.ts";
import { errorCode, isFile, listFiles, onDisk } from "../../ground/disk.ts";
import { parseFile } from "../../ground/inputs.ts";
import { describeIssue } from "../../ground/complaints.ts";
import { safeFileName } from "../../project/paths.ts";
import type { Project } from "../../project/project.ts";
import { SUMMARY_WIDTHS, type Unit, unitSchema, writeSummary } from "./unit.ts";

const SUMMARY = "summary.csv";
const RECORD_ENDING = ".unit.json";
/** In characters: at three bytes each, a name and its endings stay under the 255 bytes that disks allow. */
const LONGEST_STEM = 64;

/** Windows and macOS take names that differ only in case or in how an accent is encoded for one name. */
const folded = (name: string): string => name.normalize("NFKC").toLowerCase().toUpperCase().normalize("NFKC");

const digestOf = (content: string | Uint8Array): string =>
  createHash("sha256").update(content).digest("hex").slice(0, 8);

export class Batch {
  /** The oldest first. */
  readonly units: Unit[] = [];
  private readonly inside: string;
  private readonly root: string | undefined;

  private constructor(private readonly project: Project) {
    this.inside = `production/${safeFileName(project.settings.production.batch)}`;
    this.root = project.folder;
  }

  /** The batch that the project names. Nothing is made on disk until a unit is added. */
  static async open(project: Project, warn: Warn): Promise<Batch> {
    const batch = new Batch(project);
    const { folder, units } = batch;
    for (const name of (await batch.names()).filter((each) => each.endsWith(RECORD_ENDING))) {
      await parseFile(join(folder, name), warn, readUnit).then(
        (unit) => units.push(unit),
        (error: unknown) => warn(`${messageOf(error)}. That unit is left out of the summary`),
      );
    }
    units.sort((a, b) => Date.parse(a.takenAt) - Date.parse(b.takenAt));
    return batch;
  }

  get folder(): string {
    this.requireSameProject();
    return this.project.path(this.inside);
  }

  /** `files` holds each file's content by its ending, such as `.s1p`. No unit's file is replaced. */
  async add(record: Omit<Unit, "file">, files: Record<string, string>, limitLines: string): Promise<Unit> {
    const stem = await this.freeStem(record.serial, [...Object.keys(files), RECORD_ENDING]);
    // Named by its content, so that one name never stands for two sets of limits.
    const limits = limitLines && `limits ${digestOf(limitLines)}.csv`;
    const { limits: before, material } = this.units.at(-1) ?? {};
    const changed = before !== limits || (material?.limits ?? "") !== (record.material?.limits ?? "");
    const unit = { ...record, file: `${stem}.s1p`, limits, limitsChanged: before !== undefined && changed };
    if (limits && limits !== before) await this.write(limits, limitLines);
    for (const [ending, content] of Object.entries(files)) await this.write(stem + ending, content);
    await this.write(stem + RECORD_ENDING, `${JSON.stringify(unit, null, 2)}\n`);
    this.units.push(unit);
    return unit;
  }

  /** Brings the summary up to date. One that a person has changed is first kept under another name. */
  async summarize(warn: Warn): Promise<void> {
    const wanted = Buffer.from(writeSummary(this.units));
    const path = join(this.folder, SUMMARY);
    const found = (await isFile(path)) ? await onDisk(path, () => readFile(path)) : Buffer.of();
    if (this.units.length === 0 || found.equals(wanted)) return;
    const ours = SUMMARY_WIDTHS.map((columns) => Buffer.from(writeSummary(this.units, columns)));
    if (ours.some((whole) => found.equals(whole.subarray(0, found.length)))) return this.write(SUMMARY, wanted);
    const copy = `summary edited ${digestOf(found)}.csv`;
    await this.write(copy, found);
    await this.write(SUMMARY, wanted);
    warn(`${SUMMARY} had been changed, so it was kept as "${copy}" and written afresh`);
  }

  /** The serial number, then `SN1 (2)` and so on. A unit keeps its name even after its files are moved away. */
  private async freeStem(serial: string, endings: string[]): Promise<string> {
    const taken = new Set([...(await this.names()), ...this.units.map(({ file }) => file)].map(folded));
    const first = safeFileName(serial.slice(0, LONGEST_STEM));
    for (let count = 1; ; count++) {
      const stem = count === 1 ? first : `${first} (${count})`;
      if (!endings.some((ending) => taken.has(folded(stem + ending)))) return stem;
    }
  }

  private names(): Promise<string[]> {
    return listFiles(this.folder).catch((error: unknown) => {
      if (error instanceof InputError && errorCode(error.cause) === "ENOENT") return [];
      throw error;
    });
  }

  private write(name: string, content: string | Uint8Array): Promise<void> {
    this.requireSameProject();
    return this.project.writeFile(`${this.inside}/${name}`, content);
  }

  private requireSameProject(): void {
    if (this.project.folder !== this.root) throw new InputError("another project was opened before this was saved");
  }
}

function readUnit(text: string): Unit {
  const parsed = unitSchema.safeParse(parseJson(text));
  if (!parsed.success) throw new InputError(describeIssue(parsed.error));
  return parsed.data;
}
