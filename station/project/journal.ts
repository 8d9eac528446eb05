// A readings CSV that grows one cell at a time. A cell counts once the comma or line end behind it is there, so a torn
// write can never pass for a shorter number.
import { appendFileSync, ftruncateSync } from "node:fs";
import { type FileHandle, open, readFile, truncate } from "node:fs/promises";
import { emptyReadings, type Readings, sliceReadings } from "../../core/detector/readings.ts";
import { parseDecimal } from "../../core/formats/numbers.ts";
import { writeReadings } from "../../core/formats/readings/write.ts";
import { shiftDecimal } from "../../core/units.ts";
import { diskError, isFile, onDisk } from "../ground/disk.ts";

export const JOURNAL_ENDING = ".unfinished.csv";

/** `air.csv` for the detector that measures, and `air.detector-2.csv` for the next. */
export function detectorPath(path: string, detector: number): string {
  return detector === 0 ? path : path.replace(/(\.csv)?$/, `.detector-${detector + 1}.csv`);
}

export function journalPath(path: string, detector: number): string {
  return detectorPath(path, detector).replace(/(\.csv)?$/, JOURNAL_ENDING);
}

const PREAMBLE = "# Unfinished sweep ";
/** A write survives a kill at once. It survives a power cut after a flush, which is too slow for every reading. */
const FLUSH_INTERVAL_MS = 1000;

export class Journal {
  private flushing: Promise<void> | undefined;
  private flushedAt = performance.now();

  private constructor(
    private readonly path: string,
    private readonly file: FileHandle,
    private count: number,
    private bytes: number,
  ) {}

  /** Begins the file with the first `count` of `readings`. `mark` is one line that says which sweep this is. */
  static async start(
    project: { path(inside: string): string; writeFile(inside: string, content: string): Promise<void> },
    inside: string,
    mark: string,
    readings: Readings,
    count: number,
  ): Promise<Journal> {
    const text = heading(mark, readings) + Array.from({ length: count }, (_, at) => cell(readings, at)).join("");
    const path = project.path(inside);
    await project.writeFile(inside, text);
    return new Journal(path, await onDisk(path, () => open(path, "a")), count, Buffer.byteLength(text));
  }

  /** Readings come in the sweep's order. This one is with the operating system before the next is taken. */
  append(readings: Readings, at: number): void {
    if (at < this.count) return;
    const text = cell(readings, at);
    try {
      appendFileSync(this.file.fd, text);
    } catch (error) {
      this.dropTornCell();
      throw diskError(this.path, error);
    }
    this.count++;
    this.bytes += text.length;
    if (!this.flushing && performance.now() - this.flushedAt > FLUSH_INTERVAL_MS) this.flushing = this.flush();
  }

  async close(): Promise<void> {
    await this.flushing;
    await this.flush();
    await onDisk(this.path, () => this.file.close());
  }

  private async flush(): Promise<void> {
    // Some network drives cannot flush, and the readings are no less safe from a kill for that.
    await this.file.datasync().catch(() => {});
    this.flushedAt = performance.now();
    this.flushing = undefined;
  }

  private dropTornCell(): void {
    try {
      ftruncateSync(this.file.fd, this.bytes);
    } catch {
      // readJournal passes over it all the same.
    }
  }
}

/** The whole cells of a journal; undefined if there is none, or if it is another sweep's. */
export async function readJournal(
  path: string,
  mark: string,
  { frequencies, states, unit }: Omit<Readings, "values">,
): Promise<{ readings: Readings; count: number } | undefined> {
  if (!(await isFile(path))) return undefined;
  const readings = emptyReadings(frequencies, states, unit);
  const text = await onDisk(path, () => readFile(path, "utf8"));
  const head = heading(mark, readings);
  if (!text.startsWith(head)) return undefined;
  let count = 0;
  for (let from = head.length; count < readings.values.length; count++) {
    const [before, after] = surroundings(readings, count);
    const start = from + before.length;
    const end = text.indexOf(after, start);
    if (end < 0 || !text.startsWith(before, from)) break;
    const value = parseDecimal(text.slice(start, end));
    if (end > start && Number.isNaN(value)) break;
    readings.values[count] = value;
    from = end + 1;
  }
  return { readings, count };
}

/** How many of a journal's rows are there to their last cell. */
export async function wholeRows(path: string): Promise<number> {
  return (await onDisk(path, () => readFile(path, "utf8"))).match(/^\d.*\n/gm)?.length ?? 0;
}

/** Cuts off a cell that a power cut tore, which any other reader of the file would take for a number. */
export async function trimJournal(path: string): Promise<void> {
  const bytes = await readFile(path);
  const end = Math.max(bytes.lastIndexOf(","), bytes.lastIndexOf("\n")) + 1;
  if (end < bytes.length && bytes.toString("latin1", 0, PREAMBLE.length) === PREAMBLE) await truncate(path, end);
}

function heading(mark: string, readings: Readings): string {
  return `${PREAMBLE}${mark}\n${writeReadings(sliceReadings(readings, 0, 0))}`;
}

function cell(readings: Readings, at: number): string {
  const [before, after] = surroundings(readings, at);
  const value = readings.values[at];
  return `${before}${Number.isFinite(value) ? value : ""}${after}`;
}

function surroundings({ frequencies, states }: Readings, at: number): [before: string, after: string] {
  const state = at % states;
  return [state === 0 ? `${shiftDecimal(frequencies[at / states], -9)},` : "", state === states - 1 ? "\n" : ","];
}
