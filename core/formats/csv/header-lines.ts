// Column names and units that are given above the heading: in a FieldFox's `! DATA` lines, or a LabVIEW header.
import { InputError, type Warn } from "../../errors.ts";
import { FREQUENCY_EXPONENTS, rounded } from "../../units.ts";
import { parseDecimal } from "../numbers.ts";
import { cellsOf, type CsvRow } from "./split.ts";

interface Header {
  preamble: readonly string[];
  separator: string;
  cells: readonly string[];
}

const X_VALUE = "X_Value";
const FREQUENCY = "Frequency";

/**
 * The full heading for a FieldFox's `BEGIN` or LabVIEW's `X_Value` line; otherwise `cells`. `above` gives the earlier
 * lines.
 */
export function completedHeading(line: string, cells: string[], above: () => string[], separator: string): string[] {
  if (/^[\s"]*BEGIN[\s",;]*$/i.test(line)) return fieldFoxHeading(above());
  if (cells[0] !== X_VALUE || cells.some((cell) => /^freq/i.test(cell))) return cells;
  const header = { preamble: above(), separator, cells };
  const isSweep =
    /^freq/i.test(labviewRow(header, "X_Dimension")[1] ?? "") ||
    FREQUENCY_EXPONENTS.has(labviewRow(header, "X_Unit_Label")[1]?.toLowerCase() ?? "");
  return isSweep ? cells.map((cell) => (cell === X_VALUE ? FREQUENCY : cell)) : cells;
}

/** From `! DATA Freq,S11`, `! FREQ UNIT Hz` and `! DATA UNIT dB`; or, for two parts, `! XDATA UNIT` and `! YDATA UNIT`. */
function fieldFoxHeading(preamble: readonly string[]): string[] {
  let [names, units, hertz]: string[][] = [[], [], []];
  for (const line of preamble) {
    const [, key, rest] = /^[\s"]*!\s*((?:FREQ|[XY]?DATA) UNIT|DATA)\b(.{0,1000})/i.exec(line) ?? [];
    const values = rest?.match(/[^\s,;"][^\t,;"]*/g)?.map((value) => value.trim()) ?? [];
    if (/^data$/i.test(key)) names = values;
    else if (/^freq/i.test(key)) hertz = values;
    else if (key) units = [...(/^y/i.test(key) ? units.slice(0, 1) : []), values.join(" ")];
  }
  const headed = (name: string, unit?: string): string => (unit ? `${name} (${unit})` : name);
  const [axis, ...traces] = names;
  if (traces.length === 0) return [];
  const columns = traces.flatMap((name) => (units.length > 0 ? units.map((unit) => headed(name, unit)) : name));
  return [headed(axis, /^freq/i.test(axis) ? hertz[0] : undefined), ...columns];
}

/** The cells of a line of an .lvm file's header: the name first, then each channel's value in that channel's column. */
function labviewRow({ preamble, separator }: Header, name: string): string[] {
  return cellsOf(preamble.findLast((line) => /^"?(\w+)/.exec(line)?.[1] === name) ?? "", separator);
}

export function labviewUnits(header: Header & { written: readonly string[] }): string[] {
  const [x, y] = [labviewRow(header, "X_Unit_Label"), labviewRow(header, "Y_Unit_Label")];
  return header.written.map((cell, i) => (cell === X_VALUE ? x[i + 1] : y[i]) ?? "");
}

/** With `X_Columns No`, the X column is empty, and the header gives its start and its step. */
export function fillLabviewAxis(
  header: Header & { written: readonly string[] },
  body: string,
  rows: CsvRow[],
  warn: Warn,
): void {
  if (header.written[0] !== X_VALUE || header.cells[0] !== FREQUENCY || rows.some(({ cells }) => cells[0])) return;
  const [start, step] = ["X0", "Delta_X"].map((name) =>
    parseDecimal(labviewRow(header, name)[1]?.replace(",", ".") ?? ""),
  );
  if (!(start + step > 0) || /^"?X0\b/m.test(body))
    throw new InputError(
      "its X column is empty, and there is no single X0 and Delta_X to compute it from; have LabVIEW write that column",
    );
  const mark = rows.some(({ cells }) => cells.some((cell) => cell.includes(","))) ? "," : ".";
  rows.forEach(
    ({ cells }, i) =>
      (cells[0] = rounded(start + i * step, 15)
        .toExponential()
        .replace(".", mark)),
  );
  warn("the frequencies were computed from X0 and Delta_X");
}
