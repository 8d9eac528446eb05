// Reads a table as instruments and spreadsheets save it: any separator, a preamble, repeated headings, a footer.
import { counted, InputError, lineError, quoted, type Warn } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { contentsOf } from "./contents.ts";
import { findHeading, type TableKind } from "./find-heading.ts";
import { fillLabviewAxis, labviewUnits } from "./header-lines.ts";
import { type CsvColumn, columnsOf, splitUnit } from "./headings.ts";
import { checkSheetSize } from "./size.ts";
import { FORMULA_ERROR, isNumeric, isUnitsRow, type CsvRow, splitRows, unbracketed } from "./split.ts";

export interface CsvSheet {
  separator: string;
  /** The lines above the heading. */
  preamble: string[];
  /** The heading's line number. */
  line: number;
  columns: CsvColumn[];
  rows: CsvRow[];
}

/** Text such as `below -12 everywhere`. */
const HAS_LEVEL = /(^|[\s<>≤≥=])[-−]\d|[<>≤≥]\s*\d|\d\s*dB/i;

/** `firstLine` is the number of the text's first line, where it is part of a file. */
export function readSheet(text: string, kind: TableKind, warn: Warn, firstLine = 1): CsvSheet {
  const heading = findHeading(text, kind);
  if (!heading) throw noHeading(text, kind);
  const { separator, preamble, cells } = heading;
  const [line, body] = [heading.line + firstLine - 1, text.slice(heading.body[0])];
  const named = columnsOf(cells);
  checkSheetSize(body, separator, kind.mostRows?.(named) ?? LIMITS.points, cells.length);
  const all = splitRows(body, separator, heading.body[1] + firstLine - 1);
  const units = isUnitsRow(all[0]?.cells ?? []) ? all.shift()!.cells : undefined;
  const rows = dataRows(all, [heading.written, units ?? cells], kind, warn);
  if (rows.length === 0) throw lineError(line, "there is no data below the heading");
  fillLabviewAxis(heading, body, rows, warn);
  const stated = units ?? labviewUnits(heading);
  const columns = named.map((column) => withUnit(column, unbracketed(stated[column.index] ?? ""), rows));
  return { separator, preamble, line, columns, rows };
}

function noHeading(text: string, { example }: TableKind): InputError {
  const { what, couldBeTable } = contentsOf(text);
  return new InputError(
    what === undefined
      ? "the file is empty"
      : couldBeTable
        ? `no heading was found that fits, since this holds ${what}; the data needs one like ${example}`
        : `this holds ${what}, which Standwave does not read; export its data as CSV`,
  );
}

/**
 * Takes a column's unit from its heading, the row of units, or its cells. Two that conflict are joined, as in "mV or
 * V", which the reader then refuses as an unknown unit.
 */
function withUnit(column: CsvColumn, stated: string, rows: readonly CsvRow[]): CsvColumn {
  const { unit, index } = column;
  // A dash stands where a column has no unit.
  if (!/^[-–—]*$/.test(stated) && stated.toLowerCase() !== unit?.toLowerCase())
    return { ...column, unit: unit ? `${unit} or ${stated}` : stated };
  if (unit) return column;
  const marked = rows.find(({ cells }) => splitUnit(cells[index] ?? ""));
  return { ...column, unit: marked && splitUnit(marked.cells[index])!.unit };
}

/** Drops repeated headings, any text directly above them, and a footer. Other text is left for the reader to refuse. */
export function dataRows(rows: CsvRow[], headings: string[][], { strict, rowName }: TableKind, warn: Warn): CsvRow[] {
  const beginsWithWord = ({ cells: [first] }: CsvRow): boolean =>
    /^[\p{L}*[<]/u.test(first) && !/^(nan|inf)/i.test(first) && !rowName?.test(first);
  const labelled = rows.length > 0 && beginsWithWord(rows[0]) && rows[0].cells.some(isNumeric);
  const holdsValue = ({ cells }: CsvRow): boolean => cells.some((cell) => isNumeric(cell) || FORMULA_ERROR.test(cell));
  const isText = (row: CsvRow): boolean =>
    strict
      ? row.cells.length === 1 && !holdsValue(row) && !HAS_LEVEL.test(row.cells[0])
      : !holdsValue(row) || (labelled ? row.cells.length <= 2 && rows[0].cells.length > 2 : beginsWithWord(row));
  const repeats = ({ cells }: CsvRow): boolean =>
    headings.some((heading) => cells.length === heading.length && cells.every((cell, i) => cell === heading[i]));

  const kept: CsvRow[] = [];
  const dropText = (): CsvRow[] => kept.splice(kept.findLastIndex((row) => !isText(row)) + 1);
  const lastHeading = rows.findLastIndex(repeats);
  for (const [i, row] of rows.entries()) {
    if (repeats(row)) dropText();
    else if (row.cells.length === 1 && /^END$/i.test(row.cells[0]) && i > lastHeading) {
      if (i + 1 < rows.length) warn(`line ${row.line}: all that follows END was ignored`);
      break;
    } else kept.push(row);
  }
  const footer = dropText();
  if (footer.length > 0 && kept.length > 0)
    warn(
      `line ${footer[0].line}: ${quoted(footer[0].cells.join(" "))} is not data; ${counted(footer.length, "last line")} ignored`,
    );
  return kept.length > 0 ? kept : footer;
}
