// Γ with its standard uncertainties, as CSV. It reads back, also after a spreadsheet has saved it.
import { lineError } from "../errors.ts";
import { type GradedTrace, unmeasuredTrace } from "../estimation/graded-trace.ts";
import { QUALITIES } from "../estimation/quality.ts";
import { checkSweepSize } from "../limits.ts";
import { covarianceAt, setCovariance } from "../math/covariance.ts";
import { rounded } from "../units.ts";
import { cellReader } from "./csv/cells.ts";
import { columnsOf, frequencyReader, isFrequency } from "./csv/columns.ts";
import { readSheet, writeSheet } from "./csv/sheet.ts";
import { qualityNamed } from "./result.ts";

const HEADING = ["Frequency (Hz)", "Re", "Im", "u(Re)", "u(Im)", "Correlation", "Quality"];
const NUMBERS = ["re", "im", "u(re)", "u(im)", "correlation"];

const indexOf = (cells: string[], name: string): number =>
  cells.findIndex((cell) => cell.toLowerCase().replace(/\s/g, "") === name);

export function readUncertainty(text: string): GradedTrace {
  const sheet = readSheet(
    text,
    (cells) => columnsOf(cells).some(isFrequency) && NUMBERS.every((name) => indexOf(cells, name) >= 0),
    HEADING.join(","),
  );
  checkSweepSize(sheet.rows.length, 0);
  const { cells, line } = sheet.heading;
  const frequency = columnsOf(cells).find(isFrequency)!;
  const columns = NUMBERS.map((name) => indexOf(cells, name));
  const cell = cellReader(sheet, [frequency.index, ...columns]);
  const hertzOf = frequencyReader(frequency, line, cell, { frequencyUnit: "Hz" });
  const rows = sheet.rows.map((row) => ({ row, hertz: hertzOf(row) })).sort((a, b) => a.hertz - b.hertz);

  const trace = unmeasuredTrace(Float64Array.from(rows, ({ hertz }) => hertz));
  rows.forEach(({ row }, point) => {
    const [re, im, x, y, correlation] = columns.map((column) => cell(row, column));
    if (Number.isNaN(re + im + x + y + correlation))
      throw lineError(row.line, "a value is missing; save the file again");
    if (x < 0 || y < 0 || Math.abs(correlation) > 1) {
      throw lineError(row.line, "an uncertainty is negative, or the correlation is beyond ±1; save the file again");
    }
    [trace.re[point], trace.im[point]] = [re, im];
    setCovariance(trace.covariance, point, { xx: x * x, xy: correlation * x * y, yy: y * y });
    trace.quality[point] = qualityNamed(row.cells[indexOf(cells, "quality")] || "good", row.line);
  });
  return trace;
}

export function writeUncertainty({ frequencies, re, im, covariance, quality }: GradedTrace): string {
  return writeSheet([
    HEADING,
    ...Array.from(frequencies, (hertz, point) => {
      const { xx, xy, yy } = covarianceAt(covariance, point);
      const [x, y] = [Math.sqrt(xx), Math.sqrt(yy)];
      // A long thin ellipse has a correlation near ±1, and its width lies in the last digits.
      const correlation = xy === 0 ? 0 : rounded(xy / (x * y), 9);
      const values = [rounded(re[point], 12), rounded(im[point], 12), rounded(x, 6), rounded(y, 6), correlation];
      return [hertz, ...values, QUALITIES[quality[point]].name];
    }),
  ]);
}
