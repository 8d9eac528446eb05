// Keeps summary.csv up to date. A unit adds its row at the end; only a change to an earlier row rewrites the file.
import { appendFile, readFile, stat, truncate } from "node:fs/promises";
import type { Warn } from "../../../core/errors.ts";
import { onDisk } from "../../ground/disk.ts";
import type { BatchFolder } from "./batch-folder.ts";
import { digestOf } from "./digest.ts";
import { isOurSummary, SUMMARY_HEADING, summaryRow } from "./summary.ts";
import type { Unit } from "./unit.ts";

const SUMMARY = "summary.csv";

export class SummaryFile {
  private readonly rows = new WeakMap<Unit, Buffer>();
  /** The file as it was last written here. `stamp` shows whether anything else has changed it since. */
  private written: { rows: number; bytes: number; stamp: string | undefined } | undefined;
  private outdated = false;

  constructor(
    private readonly folder: BatchFolder,
    private readonly units: readonly Unit[],
  ) {}

  get content(): Buffer {
    return Buffer.concat([Buffer.from(SUMMARY_HEADING), ...this.rowsFrom(0)]);
  }

  outdateFrom(row: number): void {
    this.outdated ||= row < (this.written?.rows ?? 0);
  }

  /** Brings the file up to date. If a person has edited it, their version is first kept under another name. */
  async update(warn: Warn): Promise<void> {
    const { written, units } = this;
    if (units.length === 0) return;
    const path = this.folder.pathOf(SUMMARY);
    const stamp = await stampOf(path);
    const untouched = written !== undefined && written.stamp === stamp;
    let bytes: number;
    if (untouched && !this.outdated) bytes = await this.append(path, written);
    else {
      const { content } = this;
      const found = untouched || stamp === undefined ? undefined : await onDisk(path, () => readFile(path));
      const edited = found && !found.equals(content) && !isOurSummary(found.toString(), units);
      const copy = edited && `summary edited ${digestOf(found)}.csv`;
      if (copy) await this.folder.write(copy, found);
      if (!found?.equals(content)) await this.folder.write(SUMMARY, content);
      if (copy) warn(`${SUMMARY} had been changed, so it was kept as "${copy}" and written afresh`);
      bytes = content.length;
    }
    this.outdated = false;
    this.written = { rows: units.length, bytes, stamp: await stampOf(path) };
  }

  /** Resolves to the file's new size. A failed append is undone, so that no partial row remains. */
  private async append(path: string, { rows, bytes }: { rows: number; bytes: number }): Promise<number> {
    const added = Buffer.concat(this.rowsFrom(rows));
    if (added.length === 0) return bytes;
    await onDisk(path, () => appendFile(path, added)).catch(async (error: unknown) => {
      await truncate(path, bytes).catch(() => {});
      throw error;
    });
    return bytes + added.length;
  }

  private rowsFrom(first: number): Buffer[] {
    return this.units.slice(first).map((unit) => {
      if (!this.rows.has(unit)) this.rows.set(unit, Buffer.from(summaryRow(unit)));
      return this.rows.get(unit)!;
    });
  }
}

async function stampOf(path: string): Promise<string | undefined> {
  const found = await stat(path, { bigint: true }).catch(() => undefined);
  return found && `${found.ino} ${found.size} ${found.mtimeNs}`;
}
