// A stored scan, for a computation. One that is being taken loads as far as it has come.
import { InputError } from "../../../core/errors.ts";
import { Quality } from "../../../core/estimation/index.ts";
import { emptyScan, isMissing, pixelCount, pixelTrace, type Scan } from "../../../core/imaging/scan.ts";
import { type AnyTrace, independentCovariance } from "../../../core/traces/uncertainty.ts";
import type { StoredProject } from "../stored.ts";
import { describeDrift, DriftCorrection, type DriftSummary, driftWarnings, type ReferenceVisit } from "./drift.ts";
import { readScanRecord, type ScanRecord } from "./record.ts";
import { errorsIn, gammaRow, HEAD, VisitKind, tablesOf, visitOf } from "./visits.ts";

type PixelWithErrors = AnyTrace & { quality: Uint8Array };

export interface LoadedScan {
  id: string;
  record: ScanRecord;
  /** Corrected for drift. */
  scan: Scan;
  /** How many pixels have been measured. */
  done: number;
  drift?: DriftSummary;
  /** The record's header, and what the values add to it. */
  header: string[];
  warnings: string[];
  /** A pixel's Γ as in `scan`, with its covariance and shared errors where the scan was taken here. They are read from disk. */
  pixel(pixel: number): Promise<PixelWithErrors>;
}

export async function loadScan(project: StoredProject, id: string): Promise<LoadedScan> {
  const record = await readScanRecord(project, id);
  const { gamma, errors } = tablesOf(project, id, record);
  const scan = emptyScan(record, Float64Array.from(record.frequencies));
  const [points, pixels] = [scan.frequencies.length, pixelCount(scan)];
  // A flag that this release does not know is still a flag.
  const codes = record.qualities.map((name) => Quality[name as keyof typeof Quality] ?? Quality["bench-fault"]);
  const codeOf = (stored: number): number => codes[stored] ?? Quality["bench-fault"];
  const [rows, times] = [new Int32Array(pixels).fill(-1), new Float32Array(pixels)];
  const references: ReferenceVisit[] = [];

  for await (const [row, values] of gamma.rows(0, (await gamma.lastVisit()).count)) {
    const visit = visitOf(values);
    const [re, im, quality] = [0, 1, 2].map((i) => values.subarray(HEAD + i * points, HEAD + (i + 1) * points));
    if (!Object.values<number>(VisitKind).includes(visit.kind) || rows[visit.pixel] === undefined)
      throw new InputError(`${gamma.path}: row ${row + 1} is no part of this scan; the file is damaged`);
    if (visit.kind !== VisitKind.pixel) {
      const good = Array.from(re, (each, i) => codeOf(quality[i]) === Quality.good && Number.isFinite(each + im[i]));
      references.push({ ...visit, row, re: re.slice(), im: im.slice(), good });
      continue;
    }
    [rows[visit.pixel], times[visit.pixel]] = [row, visit.seconds];
    for (let point = 0, at = visit.pixel; point < points; point++, at += pixels) {
      scan.re[at] = re[point];
      scan.im[at] = im[point];
      scan.quality[at] = codeOf(quality[point]);
    }
  }

  const drift = new DriftCorrection(references, points);
  const { summary } = drift;
  if (summary) drift.subtractFrom(scan, rows, times);

  const ofReferences = new Map<ReferenceVisit, Promise<AnyTrace>>();
  const errorsAt = async (row: number, trace: AnyTrace): Promise<AnyTrace> => {
    const values = await errors.row(row);
    if (!values) throw new InputError(`${errors.path}: it lacks row ${row + 1}; the file is damaged`);
    return { ...trace, ...errorsIn(values) };
  };

  /**
   * Adds the drift correction's two errors: the noise of the reference visits, and a residual drift that grows with the
   * distance of the pixel's Γ from the spot's.
   */
  async function addDriftErrors(trace: Required<AnyTrace>, row: number, seconds: number): Promise<void> {
    const residual = new Float64Array(2 * points);
    for (let point = 0; point < points; point++) {
      const [first, terms] = [drift.first(point)!, drift.around(point, row, seconds)];
      if (terms.length === 0) continue;
      const weights = new Map([[first, -1]]);
      for (const [visit, weight] of terms) weights.set(visit, (weights.get(visit) ?? 0) + weight);
      const [re, im, change] = [first.re[point], first.im[point], drift.at(point, row, seconds)];
      const relativeDistance =
        Math.min(2, Math.hypot(trace.re[point] - re, trace.im[point] - im) / Math.hypot(re, im)) || 0;
      const [dx, dy] = [relativeDistance * change.re, relativeDistance * change.im];
      residual.set([dx, dy], 2 * point);
      const added = [dx * dx, dx * dy, dy * dy];
      for (const [visit, weight] of weights) {
        if (!ofReferences.has(visit)) ofReferences.set(visit, errorsAt(visit.row, trace));
        const { xx, xy, yy } = independentCovariance(await ofReferences.get(visit)!, point);
        [xx, xy, yy].forEach((each, i) => (added[i] += weight ** 2 * each));
      }
      added.forEach((each, i) => (trace.covariance[3 * point + i] += each));
    }
    trace.shared = [...trace.shared, residual];
  }

  const done = rows.reduce((count, row) => count + Number(row >= 0), 0);
  const unfinished = record.stage && done < pixels ? [`Unfinished: ${done} of ${pixels} pixels`] : [];
  return {
    id,
    record,
    scan,
    done,
    drift: summary,
    header: [...record.header, ...unfinished, ...(record.stage ? [describeDrift(summary)] : [])],
    warnings: [...record.warnings, ...driftWarnings(summary)],
    async pixel(pixel) {
      const plain = pixelTrace(scan, pixel);
      if (!record.stage || !(rows[pixel] >= 0)) return plain;
      const trace = (await errorsAt(rows[pixel], plain)) as Required<AnyTrace>;
      if (summary) await addDriftErrors(trace, rows[pixel], times[pixel]);
      return trace;
    },
  };
}

/** What `Scans.add` stores of a scan that came from files. It is slow for a large one, so call it in a computation. */
export function packScan(scan: Scan): Pick<ScanRecord, "x" | "y" | "frequencies"> & { values: Uint8Array } {
  const [points, pixels] = [scan.frequencies.length, pixelCount(scan)];
  const width = HEAD + 3 * points;
  const values = new Float32Array(pixels * width);
  let done = 0;
  for (let pixel = 0; pixel < pixels; pixel++) {
    if (scan.frequencies.every((_, point) => isMissing(scan, point * pixels + pixel))) continue;
    values.set(
      gammaRow({ kind: VisitKind.pixel, pixel, done: done + 1, seconds: 0 }, pixelTrace(scan, pixel)),
      width * done++,
    );
  }
  const { x, y } = scan;
  return { x, y, frequencies: [...scan.frequencies], values: new Uint8Array(values.buffer, 0, 4 * width * done) };
}
