// A scan's values. Each file is a table of little-endian floats with a row for each visit of the probe, in the order taken.
// A row counts once it is whole, so a kill loses none but the last. With F frequencies, a row holds:
//
//   readings.f64   The head; the readings' noise, or NaN; then the readings that the record lists
//   errors.f32     The covariance (xx, xy, yy at each frequency); then MODES shared errors (re, im at each frequency)
//   gamma.f32      The head; F real parts; F imaginary parts; F codes of quality. It is written last
//
// The head is the visit's kind, its pixel, how many pixels are then done, and the seconds since the scan began.
import { appendFileSync } from "node:fs";
import { type FileHandle, open, stat, truncate } from "node:fs/promises";
import { sum } from "../../../core/math/statistics.ts";
import { diskError, onDisk } from "../../ground/disk.ts";
import { Flusher } from "../flusher.ts";
import type { StoredProject } from "../stored.ts";
import { scanPath, type ScanRecord } from "./record.ts";

/**
 * This many of the errors that a pixel's frequencies share are stored. The rest stay in the covariance, as if
 * uncorrelated.
 */
const MODES = 12;
export const HEAD = 4;

/**
 * The kinds of visit. `firstReference` is the first visit of the reference spot after a homing. No kind is 0, since a
 * power cut may leave zeros at a file's end.
 */
export const VisitKind = { pixel: 1, reference: 2, firstReference: 3 } as const;

export interface Visit {
  kind: number;
  pixel: number;
  done: number;
  seconds: number;
}

type Row = Float32Array | Float64Array;

export const headOf = ({ kind, pixel, done, seconds }: Visit): number[] => [kind, pixel, done, seconds];
export const visitOf = ([kind, pixel, done, seconds]: Row): Visit => ({ kind, pixel, done, seconds });

const CHUNK_BYTES = 4 * 2 ** 20;

class RowFile<Values extends Row> {
  constructor(
    readonly path: string,
    private readonly Values: { new (length: number): Values; BYTES_PER_ELEMENT: number },
    readonly width: number,
  ) {}

  private get rowBytes(): number {
    return this.width * this.Values.BYTES_PER_ELEMENT;
  }

  async count(): Promise<number> {
    return Math.floor(((await stat(this.path).catch(() => undefined))?.size ?? 0) / this.rowBytes);
  }

  /** Rows `first` up to but not including `end`, each with its number. */
  async *rows(first: number, end: number): AsyncGenerator<[number, Values]> {
    if (first >= end) return;
    const { path, width, rowBytes } = this;
    const file = await onDisk(path, () => open(path));
    try {
      for (let at = first; at < end;) {
        const count = Math.min(end - at, Math.ceil(CHUNK_BYTES / rowBytes));
        const chunk = new this.Values(count * width);
        const { bytesRead } = await onDisk(path, () => file.read(chunk, 0, chunk.byteLength, at * rowBytes));
        for (let i = 0; i < count; i++) {
          if ((i + 1) * rowBytes > bytesRead) return;
          yield [at++, chunk.subarray(i * width, (i + 1) * width) as Values];
        }
      }
    } finally {
      await file.close();
    }
  }

  async row(at: number): Promise<Values | undefined> {
    for await (const [, row] of this.rows(at, at + 1)) return row;
    return undefined;
  }

  /** For a file whose rows have heads: how many visits it holds, and the last of them. */
  async lastVisit(): Promise<{ count: number; visit?: Visit }> {
    for (let count = await this.count(); count > 0; count--) {
      const row = await this.row(count - 1);
      if (row?.[0]) return { count, visit: visitOf(row) };
    }
    return { count: 0 };
  }

  /** Drops whatever follows the first `count` rows, and goes on from there. */
  extend(count: number): Promise<Appender> {
    const { path } = this;
    return onDisk(path, async () => {
      // Windows will not truncate a file through a handle that appends.
      await (await open(path, "a")).close();
      await truncate(path, count * this.rowBytes);
      return new Appender(path, await open(path, "a"));
    });
  }
}

export class Appender {
  private readonly flusher: Flusher;

  constructor(
    private readonly path: string,
    private readonly file: FileHandle,
  ) {
    this.flusher = new Flusher(file);
  }

  /** The row is with the operating system when this returns. */
  add(row: Row): void {
    try {
      appendFileSync(this.file.fd, new Uint8Array(row.buffer, row.byteOffset, row.byteLength));
    } catch (error) {
      throw diskError(this.path, error);
    }
    this.flusher.soon();
  }

  async close(): Promise<void> {
    await this.flusher.now();
    await onDisk(this.path, () => this.file.close());
  }
}

export const GAMMA_FILE = "gamma.f32";

export function tablesOf(project: StoredProject, id: string, { frequencies: { length }, stage }: ScanRecord) {
  const readings = sum(stage?.readings.map(({ count }) => count) ?? []);
  const path = (file: string): string => project.path(scanPath(id, file));
  return {
    readings: new RowFile(path("readings.f64"), Float64Array, HEAD + 1 + readings * length),
    errors: new RowFile(path("errors.f32"), Float32Array, (3 + 2 * MODES) * length),
    gamma: new RowFile(path(GAMMA_FILE), Float32Array, HEAD + 3 * length),
  };
}

interface Gamma {
  re: ArrayLike<number>;
  im: ArrayLike<number>;
  quality: ArrayLike<number>;
}

export function gammaRow(visit: Visit, { re, im, quality }: Gamma): Float32Array {
  const row = new Float32Array(HEAD + 3 * re.length);
  row.set(headOf(visit));
  [re, im, quality].forEach((part, i) => row.set(part, HEAD + i * re.length));
  return row;
}

export function errorsRow(covariance: Float64Array, shared: readonly Float64Array[]): Float32Array {
  const points = covariance.length / 3;
  const row = new Float32Array((3 + 2 * MODES) * points);
  row.set(covariance);
  shared.slice(0, MODES).forEach((mode, i) => row.set(mode, (3 + 2 * i) * points));
  return row;
}

export function errorsIn(row: Float32Array): { covariance: Float64Array; shared: Float64Array[] } {
  const points = row.length / (3 + 2 * MODES);
  const part = (from: number, size: number) => Float64Array.from(row.subarray(from * points, (from + size) * points));
  const modes = Array.from({ length: MODES }, (_, i) => part(3 + 2 * i, 2));
  return { covariance: part(0, 3), shared: modes.filter((mode) => mode.some(Boolean)) };
}
