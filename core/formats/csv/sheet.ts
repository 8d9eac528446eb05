// A CSV as instruments and spreadsheets save it: any separator, a preamble above the heading, empty rows.
import Papa from "papaparse";
import { InputError, lineError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";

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
const LONGEST_LINE = 1 << 16;

/** The heading is the first row that `isHeading` accepts. `example` shows a good one, for the message when none is. */
export function readSheet(text: string, isHeading: (cells: string[]) => boolean, example: string): Sheet {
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
      const rows = splitRows(text.slice(end + 1), separator, line + 1, false);
      if (rows.length === 0) throw lineError(line, "there is no data below the heading");
      return { separator, heading: { line, cells }, rows };
    }
    start = end + 1;
  }
  throw new InputError(
    text.trim() === "" ? "the file is empty" : `no heading was found; the data needs one like ${example}`,
  );
}

function splitRows(text: string, separator: string, firstLine: number, lenient: boolean): Row[] {
  const rows: Row[] = [];
  let line = firstLine;
  let total = 0;
  Papa.parse<string[]>(text, {
    delimiter: separator,
    newline: "\n",
    fastMode: false,
    step: ({ data, errors }) => {
      if (errors.length > 0 && !lenient) throw lineError(line, "a quotation mark is not closed; correct it");
      const cells = data.map((cell) => cell.trim().replace(/^=?"(.*)"$/, "$1"));
      while (cells.at(-1) === "") cells.pop();
      if (cells.length > 0 && (lenient || !/^[#!]/.test(cells[0]))) rows.push({ line, cells });
      line += data.reduce((lines, cell) => lines + (cell.includes("\n") ? cell.split("\n").length - 1 : 0), 1);
      total += cells.length;
      if (total > LIMITS.readingsPerSweep + LIMITS.points) {
        throw lineError(
          line,
          `a file can hold at most ${LIMITS.readingsPerSweep.toLocaleString("en-US")} readings; split it`,
        );
      }
    },
  });
  return rows;
}

/** Text that a spreadsheet would run as a formula is marked as text. NaN is an empty cell. */
export function writeSheet(rows: readonly (readonly (string | number)[])[]): string {
  const cells = rows.map((row) => row.map((cell) => (Number.isNaN(cell) ? "" : cell)));
  return `${Papa.unparse(cells, { newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ })}\n`;
}
