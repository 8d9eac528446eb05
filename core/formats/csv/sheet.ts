// A CSV as instruments and spreadsheets save it: any separator, a preamble above the heading, empty rows.
import Papa from "papaparse";
import { InputError, lineError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { FREQUENCY_EXPONENTS, metresPer } from "../../units.ts";
import { checkSheetSize, LONGEST_LINE } from "./size.ts";

export interface Row {
  line: number;
  /** Trimmed, with no empty cells at the end. */
  cells: string[];
}

export interface Sheet {
  separator: string;
  heading: Row;
  rows: Row[];
}

const SEPARATORS = ["\t", ";", ",", "|"];
const LONGEST_PREAMBLE = 500;
/** What a spreadsheet leaves in a cell whose formula failed: #N/A, #DIV/0!, #NAME?, and their translations. */
export const FORMULA_ERROR = /^#(N\/[AD]|NV|[\p{Lu}¡¿]+(\/0)?[!?])$/u;

/** The heading is the first row that `isHeading` accepts. `example` shows a good one, for the message when none is. */
export function readSheet(
  text: string,
  isHeading: (cells: string[]) => boolean,
  example: string,
  mostRows: number = LIMITS.points,
): Sheet {
  for (let line = 1, start = 0; line <= LONGEST_PREAMBLE && start < text.length; line++) {
    const found = text.indexOf("\n", start);
    const end = found < 0 ? text.length : found;
    if (end - start > LONGEST_LINE) throw lineError(line, "this line is too long for a heading");
    const candidates = SEPARATORS.map((separator) => ({
      separator,
      cells: splitRows(text.slice(start, end), separator, line, true)[0]?.cells ?? [],
    }))
      .filter(({ cells }) => isHeading(cells))
      .sort((a, b) => b.cells.length - a.cells.length);
    if (candidates.length > 0) {
      const { separator, cells } = candidates[0];
      const body = text.slice(end + 1);
      checkSheetSize(body, separator, mostRows);
      const rows = splitRows(body, separator, line + 1, false);
      const units = isUnitsRow(rows[0]) ? rows.shift()!.cells : [];
      if (rows.length === 0) throw lineError(line, "there is no data below the heading");
      return { separator, heading: { line, cells: cells.map((cell, i) => withUnit(cell, units[i])) }, rows };
    }
    start = end + 1;
  }
  throw new InputError(
    text.trim() === "" ? "the file is empty" : `no heading was found; the data needs one like ${example}`,
  );
}

const unbracketed = (cell: string): string => cell.replace(/^[([{]\s*|\s*[)\]}]$/g, "");

/** Data loggers give the units in a row of their own, below the names. */
function isUnitsRow(row: Row | undefined): boolean {
  const cells = row?.cells.map((cell) => unbracketed(cell).toLowerCase()) ?? [];
  return (
    cells.some((cell) => FREQUENCY_EXPONENTS.has(cell) || metresPer(cell)) && !cells.some((cell) => /\d/.test(cell))
  );
}

/** A unit given in both places is kept twice, so that two that differ are refused as no known unit. */
function withUnit(heading: string, cell = ""): string {
  const unit = unbracketed(cell);
  const [, name = heading, stated] = /^([^([{]*)[([{]\s*([^)\]}]*?)\s*[)\]}]/.exec(heading) ?? [];
  if (unit === "" || unit.toLowerCase() === stated?.toLowerCase()) return heading;
  return `${name.trim()} (${stated ? `${stated} or ` : ""}${unit})`;
}

/** Fullwidth digits and brackets, from East Asian keyboards, become plain ones. */
function plainCell(cell: string): string {
  const plain = /[\uff01-\uff5e]/.test(cell) ? cell.normalize("NFKC") : cell;
  return plain.trim().replace(/^=?"(.*)"$/, "$1");
}

function splitRows(text: string, separator: string, firstLine: number, lenient: boolean): Row[] {
  const rows: Row[] = [];
  let line = firstLine;
  Papa.parse<string[]>(text, {
    delimiter: separator,
    newline: "\n",
    fastMode: false,
    step: ({ data, errors }) => {
      if (errors.length > 0 && !lenient) throw lineError(line, "a quotation mark is not closed; correct it");
      const cells = data.map(plainCell);
      while (cells.at(-1) === "") cells.pop();
      const comment = /^[#!]/.test(cells[0] ?? "") && !FORMULA_ERROR.test(cells[0]);
      const isRule = cells.every((cell) => /^[-=]*$/.test(cell));
      if (!isRule && (lenient || !comment)) rows.push({ line, cells });
      line += data.reduce((lines, cell) => lines + (cell.includes("\n") ? cell.split("\n").length - 1 : 0), 1);
    },
  });
  return rows;
}

/** Text that a spreadsheet would run as a formula is marked as text. NaN is an empty cell. */
export function writeSheet(rows: readonly (readonly (string | number)[])[]): string {
  const cells = rows.map((row) => row.map((cell) => (Number.isNaN(cell) ? "" : cell)));
  return `${Papa.unparse(cells, { newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ })}\n`;
}
