// Splitting a sheet takes many times its size in memory, so its rows and cells are counted first.
import { TooLarge } from "../../errors.ts";
import { checkCount, LIMITS } from "../../limits.ts";

/** In characters. It allows a row with a full-precision value for every frequency. */
export const LONGEST_LINE = 6 * 2 ** 20;

/** These allow the million empty rows that a spreadsheet may save below the data. */
const MOST_EMPTY_CELLS = 20_000_000;
const MOST_EMPTY_ROWS = 2_000_000;
const MOST_CELLS = 10_000_000;
/** An allowance for comments and a row of units. The readers check the exact counts. */
export const EXTRA_ROWS = 1000;
const [NEWLINE, SPACE, QUOTE] = [...'\n "'].map((character) => character.charCodeAt(0));

/** `width` is the heading's. A shorter row counts as that wide, since it will be padded. */
export function checkSheetSize(text: string, separator: string, mostRows: number, width = 1): void {
  const between = separator.charCodeAt(0);
  const count = { rows: 0, emptyRows: 0, cells: 0, emptyCells: 0 };
  for (let start = 0; start < text.length;) {
    const found = text.indexOf("\n", start);
    const end = found < 0 ? text.length : found;
    if (end - start > LONGEST_LINE)
      throw new TooLarge("a line is too long for a row of a table; is this the right file?");
    const before = count.cells;
    for (let at = start, filled = false; at <= end; at++) {
      const code = at < end ? text.charCodeAt(at) : NEWLINE;
      if (code === between || code === NEWLINE || (between === SPACE && code < SPACE)) {
        if (filled) count.cells++;
        else if (between !== SPACE) count.emptyCells++;
        filled = false;
      } else if (code > SPACE && code !== QUOTE) filled = true;
    }
    if (count.cells > before) count.rows++;
    else count.emptyRows++;
    start = end + 1;

    checkCount("this file", count.rows - EXTRA_ROWS, mostRows, "rows");
    checkCount("this file", count.cells - count.rows, LIMITS.readingsPerSweep, "readings");
    checkCount("this table", count.rows * width, MOST_CELLS, "cells, empty ones included");
    checkCount("this file", count.emptyRows, MOST_EMPTY_ROWS, "empty rows");
    checkCount("this file", count.emptyCells, MOST_EMPTY_CELLS, "empty cells");
  }
}
