// The row that heads a table, and the separator between its cells.
import { TooLarge } from "../../errors.ts";
import { completedHeading } from "./header-lines.ts";
import { type CsvColumn, columnsOf } from "./headings.ts";
import { LONGEST_LINE } from "./size.ts";
import { cellsOf, isNumeric, isUnitsRow, spacedHeading, SPACES } from "./split.ts";

/** How to recognize and read one kind of table. */
export interface TableKind {
  /** `below` holds the cells of the next row. */
  isHeading(columns: CsvColumn[], below: string[]): boolean;
  /** For the message when no row is a heading. */
  example: string;
  /** Set for a table that may have a column for each frequency, and so very many columns. */
  mostColumns?: number;
  mostRows?(columns: CsvColumn[]): number;
  /** For a table that may have no heading: the heading to assume, given its first row of numbers. */
  supplied?(cells: string[]): string[] | undefined;
  /**
   * Only text that stands alone in the first cell is taken for a footer. Any other last row is left for the reader to
   * refuse.
   */
  strict?: boolean;
  /** Matches a word that may begin a row of data, so that the row is not taken for a footer. */
  rowName?: RegExp;
}

interface Heading {
  separator: string;
  /** The lines above it. */
  preamble: string[];
  line: number;
  /** The headings, completed from the preamble where a format needs that. */
  cells: string[];
  /** The headings as they stand in the file. */
  written: string[];
  /** Where the rows begin: as an offset into the text, and as a line number. */
  body: [at: number, line: number];
}

const SEPARATORS = ["\t", ";", ",", "|"];
const LONGEST_PREAMBLE = 500;
/** A four-port with its whole covariance has 1,057. */
const MOST_COLUMNS = 4096;
/** The search for a heading stops after this many cells, or characters. */
const PREAMBLE_CELLS = 50_000;
const PREAMBLE_CHARACTERS = LONGEST_LINE;

/** The most cells that any separator would give, not counting empty ones at the end. */
function widthOf(line: string): number {
  let [width, gaps] = [0, 0];
  for (let at = 0, spaced = false; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (code === 9 || code === 44 || code === 59 || code === 124) gaps++;
    else if (code > 32) [width, gaps, spaced] = [width + (gaps || Number(spaced)), 0, false];
    else spaced = true;
  }
  return width + 1;
}

/** Gives the text's lines by index, and splits off only as many as are asked for. */
function firstLines(text: string): (i: number) => { content: string; start: number; width: number } | undefined {
  const lines: { content: string; start: number; width: number }[] = [];
  return (i) => {
    while (lines.length <= i) {
      const last = lines.at(-1);
      const start = last ? last.start + last.content.length + 1 : 0;
      if (start >= text.length) return undefined;
      const end = text.indexOf("\n", start);
      const content = text.slice(start, end < 0 ? text.length : end);
      if (content.length > LONGEST_LINE)
        throw new TooLarge(`line ${lines.length + 1}: this line is too long for a table`);
      lines.push({ content, start, width: widthOf(content) });
    }
    return lines[i];
  };
}

/** Finds the first row that is a heading. Spaces are tried as separators last, since a title has spaces too. */
export function findHeading(text: string, kind: TableKind): Heading | undefined {
  const lineAt = firstLines(text);
  // Each heading may have four words, and so count as four cells between spaces.
  const widest = 4 * (kind.mostColumns ?? MOST_COLUMNS);
  const below = (i: number): string => {
    for (let step = 1; step <= 4; step++) {
      const { content = "", width = 0 } = lineAt(i + step) ?? {};
      if (/^\s*[^\s#!%]/.test(content) && /[a-z\d]/i.test(content)) return width > widest ? "" : content;
    }
    return "";
  };
  const above = (i: number): string[] => Array.from({ length: i }, (_, line) => lineAt(line)!.content);
  const found = (i: number, cells: string[], separator: string, written = cells, own = 1): Heading => ({
    separator,
    preamble: above(i),
    line: i + 1,
    cells,
    written,
    body: [lineAt(i)!.start + own * (lineAt(i)!.content.length + 1), i + 1 + own],
  });
  const fits = (cells: string[], next: string[]): boolean => {
    const { mostColumns } = kind;
    if (cells.length <= (mostColumns ?? MOST_COLUMNS)) return kind.isHeading(columnsOf(cells), next);
    if (mostColumns === undefined) return false;
    throw new TooLarge(`a table can hold at most ${mostColumns.toLocaleString("en-US")} columns; split it`);
  };

  const separated = (i: number, line: string): Heading | undefined =>
    SEPARATORS.flatMap((separator) => {
      const written = /[a-z]/i.test(line) ? cellsOf(line, separator) : [];
      const cells = completedHeading(line, written, () => above(i), separator);
      if (cells.length < 2) return [];
      const next = cellsOf(below(i), separator);
      // A script may write its heading with commas and its numbers with spaces.
      const words = next.length === 0 && written.length > 1 ? cellsOf(below(i), SPACES) : [];
      const spaced = words.length === cells.length;
      if (written.length < 2 && next.length < 2) return [];
      return fits(cells, spaced ? words : next) ? found(i, cells, spaced ? SPACES : separator, written) : [];
    }).sort((a, b) => b.cells.length - a.cells.length)[0];
  const spaced = (i: number, line: string): Heading | undefined => {
    const next = /[a-z]/i.test(line) ? cellsOf(below(i), SPACES) : [];
    const isData = next.length > 1 && (next.slice(1).some(isNumeric) || isUnitsRow(next));
    const cells = isData ? spacedHeading(line, next.length) : [];
    return cells.length > 1 && fits(cells, next) ? found(i, cells, SPACES) : undefined;
  };
  const absent = (i: number, line: string): Heading | undefined => {
    for (const separator of [...SEPARATORS.slice(0, 2), SPACES, ","]) {
      const numbers = cellsOf(line, separator);
      const cells = isNumeric(numbers[0]) && !numbers.some((cell) => /,$/.test(cell)) && kind.supplied?.(numbers);
      if (cells) return found(i, cells, separator, cells, 0);
    }
    return undefined;
  };

  for (const search of [separated, spaced, ...(kind.supplied ? [absent] : [])]) {
    for (let i = 0, cells = 0; i < LONGEST_PREAMBLE && cells < PREAMBLE_CELLS; i++) {
      const line = lineAt(i);
      if (!line || line.start > PREAMBLE_CHARACTERS) break;
      if (line.width > widest) continue;
      const heading = search(i, line.content);
      if (heading) return heading;
      cells += line.width;
    }
  }
  return undefined;
}
