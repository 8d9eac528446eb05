// Γ with its standard uncertainties, as CSV. It reads back, also after a spreadsheet has saved it.
import { ignoreWarnings, lineError } from "../errors.ts";
import { type GradedTrace, unmeasuredTrace } from "../estimation/graded-trace.ts";
import { QUALITIES } from "../estimation/quality.ts";
import { checkSweepSize } from "../limits.ts";
import { distance } from "../math/complex.ts";
import { covarianceAt, setCovariance } from "../math/covariance.ts";
import { sameGrid } from "../network/grid.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import { rounded } from "../units.ts";
import { cellReader } from "./csv/cells.ts";
import { frequencyColumns, frequencyReader, sortedByFrequency } from "./csv/columns.ts";
import type { CsvColumn } from "./csv/headings.ts";
import type { TableKind } from "./csv/find-heading.ts";
import { readSheet } from "./csv/read.ts";
import { writeSheet, writeSheetWithOrigin } from "./csv/write.ts";
import { flagsInTable } from "./flags.ts";

const HEADING = ["Frequency (Hz)", "Re", "Im", "u(Re)", "u(Im)", "Correlation", "Quality"];
const NUMBERS = ["re", "im", "u(re)", "u(im)", "correlation"];

const named = (columns: CsvColumn[], name: string): CsvColumn | undefined =>
  columns.find(({ heading }) => heading.toLowerCase().replace(/\s/g, "") === name);

export const UNCERTAINTY_TABLE: TableKind = {
  isHeading: (columns) => frequencyColumns(columns).length > 0 && NUMBERS.every((name) => named(columns, name)),
  example: HEADING.join(","),
  strict: true,
};

export function readUncertainty(text: string, warn = ignoreWarnings): GradedTrace {
  const sheet = readSheet(text, UNCERTAINTY_TABLE, warn);
  checkSweepSize(sheet.rows.length, 0);
  const columns = NUMBERS.map((name) => named(sheet.columns, name)!);
  const cell = cellReader(sheet, [...frequencyColumns(sheet.columns), ...columns]);
  const hertzOf = frequencyReader(sheet, cell, { frequencyUnit: "Hz" }, { fromZero: true });
  const { rows, frequencies } = sortedByFrequency(sheet.rows, hertzOf);

  const trace = unmeasuredTrace(frequencies);
  rows.forEach((row, point) => {
    const [re, im, x, y, correlation] = columns.map(({ index }) => cell(row, index));
    if (!Number.isFinite(re + im + x * x + y * y + correlation))
      throw lineError(row.line, "a value is missing; save the file again");
    if (x < 0 || y < 0 || Math.abs(correlation) > 1) {
      throw lineError(row.line, "an uncertainty is negative, or the correlation is beyond ±1; save the file again");
    }
    [trace.re[point], trace.im[point]] = [re, im];
    setCovariance(trace.covariance, point, { xx: x * x, xy: correlation * x * y, yy: y * y });
  });
  return { ...trace, quality: flagsInTable(sheet.columns, rows) ?? new Uint8Array(rows.length) };
}

/** Whether an uncertainty file was written with this trace. */
export function belongsTo(stated: Trace, trace: Trace): boolean {
  return (
    sameGrid(stated.frequencies, trace.frequencies) &&
    trace.re.every((_, at) => distance(valueAt(stated, at), valueAt(trace, at)) <= 1e-3)
  );
}

/** `header` gives the provenance. Leave it out for a file that is stored beside its Touchstone file. */
export function writeUncertainty(
  { frequencies, re, im, covariance, quality }: Omit<GradedTrace, "residual">,
  header?: readonly string[],
): string {
  const rows = [
    HEADING,
    ...Array.from(frequencies, (hertz, point) => {
      const { xx, xy, yy } = covarianceAt(covariance, point);
      const [x, y] = [Math.sqrt(xx), Math.sqrt(yy)];
      // A long thin ellipse has a correlation near ±1, and its width depends on the last digits.
      const correlation = xy === 0 ? 0 : rounded(xy / (x * y), 9);
      const values = [rounded(re[point], 12), rounded(im[point], 12), rounded(x, 6), rounded(y, 6), correlation];
      return [hertz, ...values, QUALITIES[quality[point]].name];
    }),
  ];
  return header ? writeSheetWithOrigin(rows, header) : writeSheet(rows);
}
