// A table as instruments and spreadsheets save it: any separator, a preamble, a repeated heading, a footer, empty rows.
import Papa from "papaparse";
import { counted, InputError, lineError, quoted, TooLarge, type Warn } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { type Column, columnsOf, isUnit, splitUnit } from "./headings.ts";
import { checkSheetSize, LONGEST_LINE } from "./size.ts";
import { FORMULA_ERROR, isNumeric, type Row, spacedHeading, SPACES, splitRows } from "./split.ts";

export interface Sheet {
  separator: string;
  /** The lines above the heading. */
  preamble: string[];
  /** The heading's. */
  line: number;
  columns: Column[];
  rows: Row[];
}

/** What tells one kind of table from the others. */
export interface TableKind {
  /** `below` holds the cells of the next row. */
  isHeading(columns: Column[], below: string[]): boolean;
  /** For the message when no row is a heading. */
  example: string;
  mostRows?(columns: Column[]): number;
  /** A heading for a table that begins with this row of numbers, if it may have none. */
  supplied?(cells: string[]): string[] | undefined;
  /** A last row that is not understood is refused. Only text in the first cell alone is taken for a footer. */
  strict?: boolean;
  /** A word that begins a row of data, and no footer. */
  rowName?: RegExp;
}

interface Found extends Pick<Sheet, "separator" | "preamble" | "line"> {
  cells: string[];
  /** Where the rows begin: in the text, and as a line. */
  body: [at: number, line: number];
}

const SEPARATORS = ["\t", ";", ",", "|"];
const LONGEST_PREAMBLE = 500;
/** Text such as `below -12 everywhere`. */
const HAS_LEVEL = /(^|[\s<>≤≥=])[-−]\d|[<>≤≥]\s*\d|\d\s*dB/i;

const cellsOf = (line: string, separator: string): string[] =>
  separator === SPACES || line.includes(separator) ? (splitRows(line, separator, 0, true)[0]?.cells ?? []) : [];

/** The first row that is a heading. A title has spaces too, so they count as separators only where nothing else does. */
export function findHeading(text: string, kind: TableKind): Found | undefined {
  const lines: { content: string; start: number }[] = [];
  const lineAt = (i: number) => {
    while (lines.length <= i) {
      const last = lines.at(-1);
      const start = last ? last.start + last.content.length + 1 : 0;
      if (start >= text.length) return undefined;
      const end = text.indexOf("\n", start);
      lines.push({ content: text.slice(start, end < 0 ? text.length : end), start });
      if (lines.at(-1)!.content.length > LONGEST_LINE)
        throw new TooLarge(`line ${lines.length}: this line is too long for a table`);
    }
    return lines[i];
  };
  const below = (i: number): string =>
    [1, 2, 3, 4]
      .map((step) => lineAt(i + step)?.content ?? "")
      .find((line) => /^\s*[^\s#!%]/.test(line) && /[a-z\d]/i.test(line)) ?? "";
  const found = (i: number, cells: string[], separator: string, own = 1): Found => ({
    separator,
    preamble: lines.slice(0, i).map(({ content }) => content),
    line: i + 1,
    cells,
    body: [lines[i].start + own * (lines[i].content.length + 1), i + 1 + own],
  });
  const longest = (candidates: Found[]): Found | undefined =>
    candidates.sort((a, b) => b.cells.length - a.cells.length)[0];

  const separated = (i: number, line: string): Found | undefined =>
    longest(
      SEPARATORS.flatMap((separator) => {
        const cells = /[a-z]/i.test(line) ? cellsOf(line, separator) : [];
        if (cells.length < 2) return [];
        const next = cellsOf(below(i), separator);
        // A script may write its heading with commas and its numbers with spaces.
        const spaced = next.length === 0 && cellsOf(below(i), SPACES).length === cells.length;
        const is = kind.isHeading(columnsOf(cells), spaced ? cellsOf(below(i), SPACES) : next);
        return is ? found(i, cells, spaced ? SPACES : separator) : [];
      }),
    );
  const spaced = (i: number, line: string): Found | undefined => {
    const next = cellsOf(below(i), SPACES);
    const isData = next.length > 1 && (next.slice(1).some(isNumeric) || isUnitsRow(next));
    const cells = isData && /[a-z]/i.test(line) ? spacedHeading(line, next.length) : [];
    return cells.length > 1 && kind.isHeading(columnsOf(cells), next) ? found(i, cells, SPACES) : undefined;
  };
  const absent = (i: number, line: string): Found | undefined => {
    for (const separator of [...SEPARATORS.slice(0, 2), SPACES, ","]) {
      const numbers = cellsOf(line, separator);
      const cells = isNumeric(numbers[0]) && !numbers.some((cell) => /,$/.test(cell)) && kind.supplied?.(numbers);
      if (cells) return found(i, cells, separator, 0);
    }
    return undefined;
  };

  for (const search of [separated, spaced, ...(kind.supplied ? [absent] : [])]) {
    for (let i = 0; i < LONGEST_PREAMBLE && lineAt(i); i++) {
      const heading = search(i, lines[i].content);
      if (heading) return heading;
    }
  }
  return undefined;
}

export function readSheet(text: string, kind: TableKind, warn: Warn): Sheet {
  const heading = findHeading(text, kind);
  if (!heading)
    throw new InputError(
      text.trim() === "" ? "the file is empty" : `no heading was found; the data needs one like ${kind.example}`,
    );
  const { separator, preamble, line, cells } = heading;
  const body = text.slice(heading.body[0]);
  checkSheetSize(body, separator, kind.mostRows?.(columnsOf(cells)) ?? LIMITS.points);
  const all = splitRows(body, separator, heading.body[1]);
  const units = isUnitsRow(all[0]?.cells ?? []) ? all.shift()!.cells : undefined;
  const rows = dataRows(all, [cells, units ?? cells], kind, warn);
  if (rows.length === 0) throw lineError(line, "there is no data below the heading");
  const stated = units ?? labviewUnits(preamble, separator);
  const columns = columnsOf(cells).map((column) => withUnit(column, unbracketed(stated[column.index] ?? ""), rows));
  return { separator, preamble, line, columns, rows };
}

const unbracketed = (cell: string): string => cell.replace(/^[([{]\s*|\s*[)\]}]$/g, "");

/** Data loggers give the units in a row of their own, below the names. */
function isUnitsRow(cells: readonly string[]): boolean {
  return cells.some((cell) => isUnit(unbracketed(cell))) && !cells.some((cell) => /\d/.test(cell));
}

/** An .lvm file gives them in its header, each above its column. */
function labviewUnits(preamble: readonly string[], separator: string): string[] {
  const row = (name: string): string[] => cellsOf(preamble.findLast((line) => line.startsWith(name)) ?? "", separator);
  return [row("X_Unit_Label")[1] ?? "", ...row("Y_Unit_Label").slice(1)];
}

/** A unit given in two places is kept twice, so that two that differ are refused as no known unit. */
function withUnit(column: Column, stated: string, rows: readonly Row[]): Column {
  const { unit, index } = column;
  // A dash stands where a column has no unit.
  if (!/^[-–—]*$/.test(stated) && stated.toLowerCase() !== unit?.toLowerCase())
    return { ...column, unit: unit ? `${unit} or ${stated}` : stated };
  if (unit) return column;
  const marked = rows.find(({ cells }) => splitUnit(cells[index] ?? ""));
  return { ...column, unit: marked && splitUnit(marked.cells[index])!.unit };
}

/** Less a heading that is repeated, with any text above it, and less a footer. Other text is left for the reader to refuse. */
export function dataRows(rows: Row[], headings: string[][], { strict, rowName }: TableKind, warn: Warn): Row[] {
  const beginsWithWord = ({ cells: [first] }: Row): boolean =>
    /^[\p{L}*[<]/u.test(first) && !/^(nan|inf)/i.test(first) && !rowName?.test(first);
  const labelled = rows.length > 0 && beginsWithWord(rows[0]) && rows[0].cells.some(isNumeric);
  const holdsValue = ({ cells }: Row): boolean => cells.some((cell) => isNumeric(cell) || FORMULA_ERROR.test(cell));
  const isText = (row: Row): boolean =>
    strict
      ? row.cells.length === 1 && !holdsValue(row) && !HAS_LEVEL.test(row.cells[0])
      : !holdsValue(row) || (labelled ? row.cells.length <= 2 && rows[0].cells.length > 2 : beginsWithWord(row));
  const repeats = ({ cells }: Row): boolean =>
    headings.some((heading) => cells.length === heading.length && cells.every((cell, i) => cell === heading[i]));

  const kept: Row[] = [];
  const dropText = (): Row[] => kept.splice(kept.findLastIndex((row) => !isText(row)) + 1);
  for (const [i, row] of rows.entries()) {
    if (repeats(row)) dropText();
    else if (row.cells.length === 1 && /^END$/i.test(row.cells[0]) && !rows.slice(i).some(repeats)) {
      if (i + 1 < rows.length) warn(`line ${row.line}: all that follows END was passed over`);
      break;
    } else kept.push(row);
  }
  const footer = dropText();
  if (footer.length > 0 && kept.length > 0)
    warn(
      `line ${footer[0].line}: ${quoted(footer[0].cells.join(" "))} is no data; ${counted(footer.length, "last line")} passed over`,
    );
  return kept.length > 0 ? kept : footer;
}

/** Text that a spreadsheet would run as a formula is marked as text. NaN is an empty cell. */
export function writeSheet(rows: readonly (readonly (string | number)[])[]): string {
  const cells = rows.map((row) => row.map((cell) => (Number.isNaN(cell) ? "" : cell)));
  return `${Papa.unparse(cells, { newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ })}\n`;
}

/**
 * With a last column whose first cell says how the table was made: lines above the heading would trip a script that
 * reads it. A byte order mark, where there is need of one, tells Excel that the text is UTF-8.
 */
export function writeSheetWithOrigin(
  [headings, ...rows]: readonly (readonly (string | number)[])[],
  origin: readonly string[],
): string {
  const text = writeSheet([
    [...headings, "Origin"],
    ...rows.map((row, i) => [...row, i === 0 ? origin.join(" | ") : ""]),
  ]);
  return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text;
}
