// The project's scans, as the windows list them.
import { readdir, rm } from "node:fs/promises";
import { InputError, messageOf, type Warn } from "../../../core/errors.ts";
import { taskQueue } from "../../../core/task-queue.ts";
import { checked } from "../../ground/validation.ts";
import { isFile, isFolder, onDisk } from "../../ground/disk.ts";
import type { Publish } from "../../ground/events.ts";
import { toJson } from "../json-file.ts";
import type { Project } from "../project.ts";
import { DEPENDS_ON, whyStale } from "../dependencies.ts";
import {
  type NewScanRecord,
  readScanRecord,
  recordSchema,
  scanId,
  scanPath,
  type ScanRecord,
  SCANS_FOLDER,
} from "./record.ts";
import { GAMMA_FILE, tablesOf } from "./visits.ts";

export interface ScanSummary extends Pick<
  ScanRecord,
  "name" | "takenAt" | "simulated" | "x" | "y" | "geometry" | "background"
> {
  id: string;
  points: number;
  /** How many pixels are on disk. While a scan is taken it rises, and a window that shows the scan then asks again. */
  done: number;
  /** It was taken here, and did not come from files. */
  onStage: boolean;
  /** What has changed since it was begun, so that it cannot be resumed. */
  stale?: string;
}

export interface ScansState {
  /** The newest first. */
  list: ScanSummary[];
  /** Those whose files cannot be read. They can only be deleted. */
  damaged: { id: string; problem: string }[];
  /** The one that is being taken. */
  taking?: string;
}

export class Scans {
  private readonly stored = new Map<string, { record: ScanRecord; done: number } | { problem: string }>();
  private readonly inTurn = taskQueue();
  private taking: string | undefined;
  private lastTime = 0;

  constructor(
    private readonly project: Project,
    private readonly show: Publish<ScansState>,
    private readonly warn: Warn,
  ) {
    this.reload();
    project.watch([], () => this.reload());
    project.watch(DEPENDS_ON.scan, () => this.publish());
  }

  /** Resolves once the list is up to date. */
  settled(): Promise<void> {
    return this.inTurn(() => Promise.resolve());
  }

  /** Resolves to its id. `values` are those of `packScan`; a scan that is about to be taken has none. */
  add({ values, ...given }: Omit<NewScanRecord, "takenAt"> & { values?: Uint8Array }): Promise<string> {
    const { project } = this;
    const { opened } = project;
    return this.inTurn(async () => {
      if (opened !== project.opened) throw new InputError("another project was opened before this was saved");
      // Two scans in one millisecond must not share a name.
      this.lastTime = Math.max(Date.now(), this.lastTime + 1);
      const takenAt = new Date(this.lastTime).toISOString();
      const id = takenAt.slice(0, 23).replace(/[T.]/g, "-").replaceAll(":", "");
      const record = checked(recordSchema, { ...given, takenAt });
      if (values) await project.writeFile(scanPath(id, GAMMA_FILE), values);
      await project.writeFile(scanPath(id), toJson(record));
      await this.read(id);
      this.publish();
      return id;
    });
  }

  amend(id: string, change: Partial<Pick<ScanRecord, "name" | "geometry" | "background" | "header">>): Promise<void> {
    return this.inTurn(async () => {
      const record = checked(recordSchema, { ...(await readScanRecord(this.project, id)), ...change });
      await this.project.writeFile(scanPath(id), toJson(record));
      await this.read(id);
      this.publish();
    });
  }

  delete(id: string): Promise<void> {
    return this.inTurn(async () => {
      if (id === this.taking) throw new InputError("this scan is being taken; press Stop first");
      // The record goes first, so that files left by a kill are not listed as a scan.
      await this.project.removeFile(scanPath(id));
      const folder = this.project.path(`${SCANS_FOLDER}/${id}`);
      await onDisk(folder, () => rm(folder, { recursive: true, force: true }));
      this.stored.delete(id);
      this.publish();
    });
  }

  /** Such as `Scan 3`. */
  nextName(): string {
    const names = [...this.stored.values()].map((entry) => ("record" in entry ? entry.record.name : ""));
    return `Scan ${Math.max(0, ...names.map((name) => Number(/^Scan (\d{1,9})$/.exec(name)?.[1] ?? 0))) + 1}`;
  }

  doneOf(id: string): number | undefined {
    const entry = this.stored.get(id);
    return entry && "done" in entry ? entry.done : undefined;
  }

  /** Says which scan is being taken, or that none is. */
  showTaking(id: string | undefined): void {
    this.taking = id;
    this.publish();
  }

  showDone(id: string, done: number): void {
    const entry = this.stored.get(id);
    if (entry && "done" in entry) entry.done = done;
    this.publish();
  }

  private reload(): void {
    this.stored.clear();
    this.publish();
    const list = async (): Promise<void> => {
      this.stored.clear();
      const folder = this.project.path(SCANS_FOLDER);
      const names = (await isFolder(folder)) ? await onDisk(folder, () => readdir(folder)) : [];
      for (const id of names) if (scanId.safeParse(id).success) await this.read(id);
      this.publish();
    };
    this.inTurn(list).catch((error: unknown) => this.warn(messageOf(error)));
  }

  private async read(id: string): Promise<void> {
    const { project, stored } = this;
    try {
      if (!(await isFile(project.path(scanPath(id))))) return;
      const record = await readScanRecord(project, id);
      const { visit } = await tablesOf(project, id, record).gamma.lastVisit();
      stored.set(id, { record, done: visit?.done ?? 0 });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      stored.set(id, { problem: error.message });
    }
  }

  private publish(): void {
    const state: ScansState = { list: [], damaged: [], taking: this.taking };
    for (const [id, entry] of [...this.stored].sort(([a], [b]) => b.localeCompare(a))) {
      if ("problem" in entry) {
        state.damaged.push({ id, ...entry });
        continue;
      }
      const { record, done } = entry;
      const { name, takenAt, simulated, x, y, geometry, background, frequencies, stage } = record;
      const stale = stage && done < x.count * y.count ? whyStale(this.project.settings, stage.basis) : undefined;
      const [points, onStage] = [frequencies.length, stage !== undefined];
      state.list.push({ id, name, takenAt, simulated, x, y, geometry, background, points, done, onStage, stale });
    }
    this.show(state);
  }
}
