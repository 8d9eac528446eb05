// A readings CSV that grows one cell at a time. A cell counts once the comma or line end behind it is there, so a torn
// write can never pass for a shorter number. A sweep with the state outermost has a row for each reading.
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

/** Which sweep a journal is of: `mark` is one line of text. */
export interface Identity {
  mark: string;
  byState?: boolean;
}

/** Where in `values` the reading lies that is taken in this turn. */
export function placeOf(
  turn: number,
  { frequencies, states }: Omit<Readings, "values" | "unit">,
  byState = false,
): number {
  return byState ? (turn % frequencies.length) * states + Math.floor(turn / frequencies.length) : turn;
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
    private readonly byState: boolean | undefined,
    private count: number,
    private bytes: number,
  ) {}

  /** Begins the file with the first `count` of `readings`. */
  static async start(
    project: { path(inside: string): string; writeFile(inside: string, content: string): Promise<void> },
    inside: string,
    identity: Identity,
    readings: Readings,
    count: number,
  ): Promise<Journal> {
    const { byState } = identity;
    const text =
      heading(identity, readings) + Array.from({ length: count }, (_, turn) => cell(readings, turn, byState)).join("");
    const path = project.path(inside);
    await project.writeFile(inside, text);
    return new Journal(path, await onDisk(path, () => open(path, "a")), byState, count, Buffer.byteLength(text));
  }

  /** Readings come in the sweep's order. This one is with the operating system before the next is taken. */
  append(readings: Readings, at: number): void {
    if (at !== placeOf(this.count, readings, this.byState)) return;
    const text = cell(readings, this.count, this.byState);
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
  identity: Identity,
  { frequencies, states, unit }: Omit<Readings, "values">,
): Promise<{ readings: Readings; count: number } | undefined> {
  if (!(await isFile(path))) return undefined;
  const readings = emptyReadings(frequencies, states, unit);
  const text = await onDisk(path, () => readFile(path, "utf8"));
  const head = heading(identity, readings);
  if (!text.startsWith(head)) return undefined;
  let count = 0;
  for (let from = head.length; count < readings.values.length; count++) {
    const at = placeOf(count, readings, identity.byState);
    const [before, after] = surroundings(readings, at, identity.byState);
    const start = from + before.length;
    const end = text.indexOf(after, start);
    if (end < 0 || !text.startsWith(before, from)) break;
    const value = parseDecimal(text.slice(start, end));
    if (end > start && Number.isNaN(value)) break;
    readings.values[at] = value;
    from = end + 1;
  }
  return { readings, count };
}

/** Whether a journal has every reading of a sweep of this many points. */
export async function isWhole(path: string, points: number): Promise<boolean> {
  const text = await onDisk(path, () => readFile(path, "utf8"));
  const [, rowsEach = 1] = /^.*, (\d+) states in turn\n/.exec(text) ?? [];
  return text.match(/^\d.*\n/gm)?.length === points * Number(rowsEach);
}

/** Cuts off a cell that a power cut tore, which any other reader of the file would take for a number. */
export async function trimJournal(path: string): Promise<void> {
  const bytes = await readFile(path);
  const end = Math.max(bytes.lastIndexOf(","), bytes.lastIndexOf("\n")) + 1;
  if (end < bytes.length && bytes.toString("latin1", 0, PREAMBLE.length) === PREAMBLE) await truncate(path, end);
}

function heading({ mark, byState }: Identity, readings: Readings): string {
  if (!byState) return `${PREAMBLE}${mark}\n${writeReadings(sliceReadings(readings, 0, 0))}`;
  return `${PREAMBLE}${mark}, ${readings.states} states in turn\nFrequency (GHz),State,Reading (${readings.unit})\n`;
}

function cell(readings: Readings, turn: number, byState?: boolean): string {
  const at = placeOf(turn, readings, byState);
  const [before, after] = surroundings(readings, at, byState);
  const value = readings.values[at];
  return `${before}${Number.isFinite(value) ? value : ""}${after}`;
}

function surroundings(
  { frequencies, states }: Readings,
  at: number,
  byState?: boolean,
): [before: string, after: string] {
  const state = at % states;
  const frequency = (): string => `${shiftDecimal(frequencies[(at - state) / states], -9)},`;
  if (byState) return [`${frequency()}${state + 1},`, "\n"];
  return [state === 0 ? frequency() : "", state === states - 1 ? "\n" : ","];
}
