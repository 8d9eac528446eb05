// A scan as CSV: `X (mm),Y (mm),Frequency (GHz),Re,Im`, a row for each value, in any order. A line needs no Y.
import { counted, lineError, onceEach, quoted, TooLarge, type Warn } from "../../errors.ts";
import { axisOf, pixelNear } from "../../imaging/grid.ts";
import { emptyScan, pixelCount, type Scan } from "../../imaging/scan.ts";
import { checkCount, LIMITS } from "../../limits.ts";
import { mergedGrid, nearestPoints } from "../../network/grid.ts";
import { metresPer } from "../../units.ts";
import { cellReader } from "../csv/cells.ts";
import { frequencyColumns, frequencyReader, onlyColumn } from "../csv/columns.ts";
import type { CsvColumn } from "../csv/headings.ts";
import { findHeading, type TableKind } from "../csv/find-heading.ts";
import { dataRows, readSheet, type CsvSheet } from "../csv/read.ts";
import { LONGEST_LINE, EXTRA_ROWS } from "../csv/size.ts";
import { splitRows } from "../csv/split.ts";
import { isOverload } from "../csv/sentinels.ts";
import { flagsInTable } from "../flags.ts";
import { fromPair } from "../networks/parameters.ts";
import { holdsParameters, partColumns } from "../networks/parts.ts";
import { pairOf } from "../networks/table.ts";
import { countLines } from "../text.ts";
import { metresIn, type ScanOptions } from "./positions.ts";

/** A table is split this many characters at a time, since its cells take many times its size in memory. */
const BLOCK = 1 << 20;

const isAxis =
  (letter: string) =>
  ({ label }: CsvColumn): boolean =>
    new RegExp(`^((probe|stage|pos\\w*) ?)?${letter}( ?(pos|coord|axis)\\w*)?$`).test(label);
const [isX, isY, isZ] = ["x", "y", "z"].map(isAxis);

const scanTable = (options: ScanOptions = {}): TableKind => ({
  isHeading: (columns) =>
    (columns.some(isX) || columns.some(isY)) &&
    frequencyColumns(columns, options).length > 0 &&
    holdsParameters(columns),
  example: "X (mm),Y (mm),Frequency (GHz),Re,Im",
  mostRows: () => LIMITS.scanValues,
});

/** An X with no unit of length may be a reactance. */
export const isScanTable = (text: string): boolean =>
  findHeading(text, {
    ...scanTable(),
    isHeading: (columns, below) =>
      scanTable().isHeading(columns, below) &&
      columns.some((each) => (isX(each) || isY(each)) && metresPer(each.unit ?? "")),
  }) !== undefined;

/** A block's rows, in SI units. */
interface Values {
  x: Float64Array;
  y: Float64Array;
  hertz: Float64Array;
  re: Float32Array;
  im: Float32Array;
  quality: Uint8Array;
  line: Uint32Array;
}

export function readScanTable(text: string, warn: Warn, options: ScanOptions = {}): Scan {
  checkCount("a scan", countLines(text) - EXTRA_ROWS, LIMITS.scanValues, "values");
  const blocks = Array.from(sheetsOf(text, scanTable(options), onceEach(warn)), (sheet) => valuesOf(sheet, options));

  const distinct = (name: "x" | "y" | "hertz"): Float64Array => {
    const all = new Set<number>();
    for (const block of blocks) for (const value of block[name]) all.add(value);
    return Float64Array.from(all).sort();
  };
  const stated = distinct("hertz");
  const raster = { x: axisOf("X", distinct("x"), warn), y: axisOf("Y", distinct("y"), warn) };
  const scan = emptyScan(raster, mergedGrid([stated]));
  const points = new Map(Array.from(nearestPoints(scan.frequencies, stated), (point, i) => [stated[i], point]));

  const taken = new Uint8Array(scan.re.length);
  let [repeats, firstRepeat] = [0, 0];
  for (const { x, y, hertz, re, im, quality, line } of blocks)
    for (let i = 0; i < x.length; i++) {
      const at = points.get(hertz[i])! * pixelCount(scan) + pixelNear(scan, x[i], y[i]);
      if (taken[at] && repeats++ === 0) firstRepeat = line[i];
      taken[at] = 1;
      scan.re[at] = re[i];
      scan.im[at] = im[i];
      scan.quality[at] = quality[i];
    }
  if (repeats > scan.re.length / 4)
    throw lineError(firstRepeat, "positions and frequencies repeat from here on; save each scan in a file of its own");
  if (repeats > 0)
    warn(
      `line ${firstRepeat}: this position and frequency came before; of ${counted(repeats, "repeat")} in all, the last value was kept`,
    );
  return scan;
}

/** The table, a block of rows at a time. */
function* sheetsOf(text: string, kind: TableKind, warn: Warn): Generator<CsvSheet> {
  const endOf = (start: number): number => {
    const end = text.indexOf("\n", start + BLOCK) + 1 || text.length;
    if (end - start > BLOCK + LONGEST_LINE)
      throw new TooLarge("a line is too long for a row of a table; is this the right file?");
    return end;
  };
  const first = readSheet(text.slice(0, endOf(0)), kind, warn);
  yield first;
  const headings = [first.columns.map(({ heading }) => heading)];
  for (let [start, end, line] = [0, endOf(0), 1]; end < text.length;) {
    line += countLines(text.slice(start, end));
    [start, end] = [end, endOf(end)];
    const rows = dataRows(splitRows(text.slice(start, end), first.separator, line), headings, kind, warn);
    if (rows.length > 0) yield { ...first, rows };
  }
}

function valuesOf(sheet: CsvSheet, options: ScanOptions): Values {
  const { columns, rows, line } = sheet;
  const parts = partColumns(columns).filter(({ uncertainty }) => !uncertainty);
  if (new Set(parts.map(({ name }) => name)).size > 1)
    throw lineError(line, "this holds several parameters, and a scan is of one; delete the columns of the others");
  const [x, y, z] = [isX, isY, isZ].map((role): CsvColumn | undefined => onlyColumn(columns.filter(role), line));
  const read = [x ?? [], y ?? [], z ?? [], frequencyColumns(columns, options), parts.map(({ column }) => column)];
  const cell = cellReader(sheet, read.flat());
  const higher = z && rows.find((row) => Math.abs(cell(row, z.index) - cell(rows[0], z.index)) > 0);
  if (higher) throw lineError(higher.line, "Z changes here, and a scan lies in one plane; save each height on its own");

  const positionsIn = (column: CsvColumn | undefined): Float64Array => {
    if (!column) return new Float64Array(rows.length);
    const metres = metresIn(column.unit ?? options.positionUnit ?? "");
    if (metres === undefined)
      throw lineError(
        line,
        `${quoted(column.heading)} gives no known unit of length; write it like X (mm), or pass --position-unit`,
      );
    return Float64Array.from(rows, (row) => {
      const position = cell(row, column.index) * metres;
      if (!(Math.abs(position) < 1e6))
        throw lineError(row.line, `there is no position under ${quoted(column.heading)}; correct it or delete the row`);
      return position;
    });
  };

  const pair = pairOf(parts, ({ index }) => rows.map((row) => cell(row, index)), line, options);
  if (!pair) throw lineError(line, "this scan has no phase; save it as real and imaginary, or as dB and degrees");
  const gamma = pair.values[0].map((first, i) =>
    isOverload(first) || isOverload(pair.values[1][i]) ? undefined : fromPair(pair.format, first, pair.values[1][i]),
  );
  return {
    x: positionsIn(x),
    y: positionsIn(y),
    hertz: Float64Array.from(rows, frequencyReader(sheet, cell, options)),
    re: Float32Array.from(gamma, (value) => value?.re ?? NaN),
    im: Float32Array.from(gamma, (value) => value?.im ?? NaN),
    quality: flagsInTable(columns, rows) ?? new Uint8Array(rows.length),
    line: Uint32Array.from(rows, (row) => row.line),
  };
}
