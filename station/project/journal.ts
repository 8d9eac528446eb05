// A readings CSV that grows one cell at a time. A cell counts once the comma or line end behind it is there, so a torn
// write can never pass for a shorter number. A sweep with the control outermost has a row for each reading.
import { appendFileSync, ftruncateSync } from "node:fs";
import { type FileHandle, open, readFile, truncate } from "node:fs/promises";
import { type Readings, sliceReadings } from "../../core/detector/readings.ts";
import { parseDecimal } from "../../core/formats/numbers.ts";
import { writeReadings } from "../../core/formats/readings/write.ts";
import { shiftDecimal } from "../../core/units.ts";
import { diskError, isFile, onDisk } from "../ground/disk.ts";
import { type SweepAxes, storageIndex } from "./axes.ts";
import { Flusher } from "./flusher.ts";

export const JOURNAL_ENDING = ".unfinished.csv";

/** What a sweep reads: its channels, a reference detector, and a second detector for comparison. */
const ENDINGS = { channels: "", reference: ".reference", second: ".detector-2" };

export type JournalKind = keyof typeof ENDINGS;

/** Such as `air.detector-2.csv`. In a finished sweep the reference detector's readings are in the channels' own file. */
export function detectorPath(path: string, reader: JournalKind): string {
  return reader === "channels" ? path : path.replace(/(\.csv)?$/, `${ENDINGS[reader]}.csv`);
}

export function journalPath(path: string, reader: JournalKind = "channels"): string {
  return detectorPath(path, reader).replace(/(\.csv)?$/, JOURNAL_ENDING);
}

/** Identifies a journal's sweep. `fingerprint` is one line of text. */
export interface JournalIdentity {
  fingerprint: string;
  axes: SweepAxes;
}

const PREAMBLE = "# Unfinished sweep ";

export class Journal {
  private readonly flusher: Flusher;

  private constructor(
    private readonly path: string,
    private readonly file: FileHandle,
    private readonly axes: SweepAxes,
    private readonly readings: Readings,
    private count: number,
    private bytes: number,
  ) {
    this.flusher = new Flusher(file);
  }

  /** Begins the file with the first `count` of `readings`, which the sweep goes on to fill. */
  static async start(
    project: { path(inside: string): string; writeFile(inside: string, content: string): Promise<void> },
    inside: string,
    identity: JournalIdentity,
    readings: Readings,
    count: number,
  ): Promise<Journal> {
    const { axes } = identity;
    const text =
      heading(identity, readings) +
      Array.from({ length: count }, (_, ordinal) => cell(readings, ordinal, axes)).join("");
    const path = project.path(inside);
    await project.writeFile(inside, text);
    return new Journal(path, await onDisk(path, () => open(path, "a")), axes, readings, count, Buffer.byteLength(text));
  }

  /**
   * Appends readings until the file has `count`. The write is synchronous, so it ends before the next reading is taken.
   */
  extendTo(count: number): void {
    let text = "";
    for (let ordinal = this.count; ordinal < count; ordinal++) text += cell(this.readings, ordinal, this.axes);
    try {
      appendFileSync(this.file.fd, text);
    } catch (error) {
      this.dropTornCell();
      throw diskError(this.path, error);
    }
    this.count = count;
    this.bytes += text.length;
    this.flusher.soon();
  }

  async close(): Promise<void> {
    await this.flusher.now();
    await onDisk(this.path, () => this.file.close());
  }

  private dropTornCell(): void {
    try {
      ftruncateSync(this.file.fd, this.bytes);
    } catch {
      // `readJournal` ignores a torn cell anyway.
    }
  }
}

/**
 * Fills `readings` with a journal's complete cells, and returns their count. Undefined if there is no journal, or if it
 * is another sweep's.
 */
export async function readJournal(
  path: string,
  identity: JournalIdentity,
  readings: Readings,
): Promise<number | undefined> {
  if (!(await isFile(path))) return undefined;
  const text = await onDisk(path, () => readFile(path, "utf8"));
  const head = heading(identity, readings);
  if (!text.startsWith(head)) return undefined;
  let count = 0;
  for (let from = head.length; count < readings.values.length; count++) {
    const at = storageIndex(count, identity.axes);
    const [before, after] = delimiters(readings, at, identity.axes);
    const start = from + before.length;
    const end = text.indexOf(after, start);
    if (end < 0 || !text.startsWith(before, from)) break;
    const value = parseDecimal(text.slice(start, end));
    if (end > start && Number.isNaN(value)) break;
    readings.values[at] = value;
    from = end + 1;
  }
  return count;
}

/** Whether a journal has every reading of a sweep of this many points. */
export async function isJournalComplete(path: string, points: number): Promise<boolean> {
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

const hasRowEach = ({ order }: SweepAxes): boolean => order[0] !== "frequency";

function heading({ fingerprint, axes }: JournalIdentity, readings: Readings): string {
  if (!hasRowEach(axes))
    return `${PREAMBLE}${fingerprint}\n${writeReadings({ ...sliceReadings(readings, 0, 0), reference: undefined })}`;
  return `${PREAMBLE}${fingerprint}, ${readings.states} states in turn\nFrequency (GHz),State,Reading (${readings.unit})\n`;
}

function cell(readings: Readings, ordinal: number, axes: SweepAxes): string {
  const at = storageIndex(ordinal, axes);
  const [before, after] = delimiters(readings, at, axes);
  const value = readings.values[at];
  return `${before}${Number.isFinite(value) ? value : ""}${after}`;
}

function delimiters({ frequencies, states }: Readings, at: number, axes: SweepAxes): [before: string, after: string] {
  const state = at % states;
  const frequency = (): string => `${shiftDecimal(frequencies[(at - state) / states], -9)},`;
  if (hasRowEach(axes)) return [`${frequency()}${state + 1},`, "\n"];
  return [state === 0 ? frequency() : "", state === states - 1 ? "\n" : ","];
}
