// Numbers in a sheet's cells, with either decimal mark and with digits grouped or not.
import { lineError, quoted } from "../../errors.ts";
import { parseDecimal } from "../numbers.ts";
import { FORMULA_ERROR, type Row, type Sheet } from "./sheet.ts";

const MISSING = /^(|-|nan|n\/?a|null|none)$/i;
/** Either a decimal or a grouped whole number, such as 8,200. */
const EITHER = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = {
  ".": /^[-+]?\d{1,3}([, '’\u00a0\u202f]\d{3})+(\.\d*)?$/,
  ",": /^[-+]?\d{1,3}([. '’\u00a0\u202f]\d{3})+(,\d*)?$/,
};

/** Reads one cell. An empty one, or one that says it has no value, is NaN. */
export type CellReader = (row: Row, column: number) => number;

/** The decimal mark is settled once, by the cells of these columns that can be read only one way. */
export function cellReader({ rows, heading, separator }: Sheet, columns: readonly number[]): CellReader {
  const marks = new Set<string>();
  let doubtful: string | undefined;
  for (const { cells, line } of rows) {
    if (cells.length > heading.cells.length) {
      throw lineError(
        line,
        `there are ${cells.length} cells under ${heading.cells.length} headings; with decimal commas, separate the cells by semicolons`,
      );
    }
    for (const column of columns) {
      const cell = cells[column] ?? "";
      const last = Math.max(cell.lastIndexOf("."), cell.lastIndexOf(","));
      if (last < 0 || marks.has(cell[last]) || cell.indexOf(cell[last]) < last) continue;
      if (EITHER.test(cell)) doubtful ??= cell[last];
      else marks.add(cell[last]);
    }
  }
  const mark =
    (marks.size === 1 ? [...marks][0] : marks.size === 0 && separator !== "," ? doubtful : ".") === "," ? "," : ".";

  return ({ cells, line }, column) => {
    const cell = cells[column] ?? "";
    const fast = marks.size < 2 && mark === "." ? parseDecimal(cell) : NaN;
    if (!Number.isNaN(fast) || MISSING.test(cell) || FORMULA_ERROR.test(cell)) return fast;
    if (marks.size > 1 && EITHER.test(cell)) {
      throw lineError(
        line,
        `${quoted(cell)} is ambiguous, for the file mixes decimal points and decimal commas; save it with one of them`,
      );
    }
    const signed = cell.replaceAll("−", "-");
    const digits = GROUPED[mark].test(signed) ? signed.replace(mark === "." ? /[^-+\d.]/g : /[^-+\d,]/g, "") : signed;
    const value = parseDecimal(digits.replace(",", "."));
    if (Number.isNaN(value)) {
      throw lineError(
        line,
        `${quoted(cell)} under ${quoted(heading.cells[column])} is not a number; correct it or leave the cell empty`,
      );
    }
    return value;
  };
}
