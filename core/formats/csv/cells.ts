// Numbers in a sheet's cells, with either decimal mark and with digits grouped or not.
import { lineError, quoted } from "../../errors.ts";
import { FREQUENCY_EXPONENTS, metresPer, shiftDecimal } from "../../units.ts";
import { parseDecimal } from "../numbers.ts";
import { type CsvColumn, parseCurrentUnit, parseReadingUnit, splitUnit } from "./headings.ts";
import type { CsvSheet } from "./read.ts";
import { FORMULA_ERROR, type CsvRow } from "./split.ts";

const MISSING = /^(-*|[–—?]|\*+|[-+]?nan|n\/?a|null|none|err(or)?|time-?out|missing|-?1[.,]#(ind|qnan)0*)$/i;
/** What meters and programs write for a value past their range. */
const OVER_RANGE =
  /^[-+−]?\s*(inf(inity)?|∞|1[.,]#inf0*|ovld|ovl|ovf|ovr|o\.?l\.?|(over|under)[ -]?(load|range|flow)?|unld)$/i;
/** Either a decimal or a grouped whole number, such as 8,200. */
const AMBIGUOUS = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = {
  ".": /^[-+]?\d{1,3}([, '’\u00a0\u202f]\d{3})+(\.\d*)?$/,
  ",": /^[-+]?\d{1,3}([. '’\u00a0\u202f]\d{3})+(,\d*)?$/,
};

/** Reads one cell. An empty or "n/a" cell gives NaN, and an over-range cell gives ±Infinity. */
export type CellReader = (row: CsvRow, column: number) => number;

/** The decimal mark is chosen once for the table, from those cells of `columns` that are unambiguous. */
export function cellReader({ rows, columns: all, separator }: CsvSheet, columns: readonly CsvColumn[]): CellReader {
  const marks = new Set<string>();
  let ambiguousMark: string | undefined;
  for (const { cells, line } of rows) {
    if (cells.length > all.length) {
      throw lineError(
        line,
        `there are ${cells.length} cells under ${all.length} headings; with decimal commas, separate the cells by semicolons`,
      );
    }
    for (const { index } of columns) {
      const cell = splitUnit(cells[index] ?? "")?.digits ?? cells[index] ?? "";
      const last = Math.max(cell.lastIndexOf("."), cell.lastIndexOf(","));
      if (last < 0 || marks.has(cell[last]) || cell.indexOf(cell[last]) < last) continue;
      if (AMBIGUOUS.test(cell)) ambiguousMark ??= cell[last];
      else marks.add(cell[last]);
    }
  }
  const mark =
    (marks.size === 1 ? [...marks][0] : marks.size === 0 && separator !== "," ? ambiguousMark : ".") === ","
      ? ","
      : ".";

  const read = (cell: string, line: number, column: number): number => {
    const fast = marks.size < 2 && mark === "." ? parseDecimal(cell) : NaN;
    if (!Number.isNaN(fast) || MISSING.test(cell) || FORMULA_ERROR.test(cell)) return fast;
    if (OVER_RANGE.test(cell)) return /^[-−]/.test(cell) ? -Infinity : Infinity;
    const marked = splitUnit(cell);
    if (marked) return converted(read(marked.digits, line, column), marked.unit, all[column], line);
    if (marks.size > 1 && AMBIGUOUS.test(cell)) {
      throw lineError(
        line,
        `${quoted(cell)} is ambiguous, because the file mixes decimal points and decimal commas; save it with one of them`,
      );
    }
    const signed = cell.replaceAll("−", "-");
    const digits = GROUPED[mark].test(signed) ? signed.replace(mark === "." ? /[^-+\d.]/g : /[^-+\d,]/g, "") : signed;
    const value = parseDecimal(digits.replace(",", "."));
    if (Number.isNaN(value)) {
      throw lineError(
        line,
        `${quoted(cell)} under ${quoted(all[column].heading)} is not a number; correct it or leave the cell empty`,
      );
    }
    return value;
  };
  return ({ cells, line }, column) => read(cells[column] ?? "", line, column);
}

/** Converts a value from the unit written in its cell to the unit of its column. */
function converted(value: number, from: string, { unit: to = from, heading }: CsvColumn, line: number): number {
  if (from.toLowerCase() === to.toLowerCase()) return value;
  const [hertz, reading, metres] = [
    (unit: string) => FREQUENCY_EXPONENTS.get(unit.toLowerCase()),
    parseReadingUnit,
    metresPer,
  ];
  const shifted = (exponent: number): number => Math.sign(value) * shiftDecimal(Math.abs(value), exponent);
  if (hertz(from) !== undefined && hertz(to) !== undefined) return shifted(hertz(from)! - hertz(to)!);
  if (reading(from) && reading(from)!.unit === reading(to)?.unit)
    return shifted(reading(from)!.exponent - reading(to)!.exponent);
  const [fromAmperes, toAmperes] = [from, to].map(parseCurrentUnit);
  if (fromAmperes !== undefined && toAmperes !== undefined) return shifted(fromAmperes - toAmperes);
  if (metres(from) && metres(to)) return (value * metres(from)!) / metres(to)!;
  throw lineError(line, `a cell under ${quoted(heading)} is in ${from}, and the column is in ${to}; use one of them`);
}
