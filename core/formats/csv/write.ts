// Writes a table as CSV.
import Papa from "papaparse";

/** Papa Parse builds its text from small strings, which take ten times the memory until they are joined. */
const ROWS_IN_BLOCK = 1000;

/** Text that a spreadsheet would run as a formula is marked as text. NaN is an empty cell. */
export function writeSheet(rows: readonly (readonly (string | number)[])[]): string {
  const blocks: string[] = [];
  for (let first = 0; first < rows.length; first += ROWS_IN_BLOCK) {
    const cells = rows
      .slice(first, first + ROWS_IN_BLOCK)
      .map((row) => row.map((cell) => (Number.isNaN(cell) ? "" : cell)));
    blocks.push([Papa.unparse(cells, { newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ }), ""].join("\n"));
  }
  return blocks.join("");
}

/**
 * Adds a last column, Origin, whose first cell says how the table was made. Comment lines above the heading would break
 * scripts that read the file. So would a byte order mark, so one is written only where Excel needs it to show non-ASCII
 * cells.
 */
export function writeSheetWithOrigin(
  [headings, ...rows]: readonly (readonly (string | number)[])[],
  origin: readonly string[],
): string {
  const text = writeSheet([
    [...headings, "Origin"],
    ...rows.map((row, i) => [...row, i === 0 ? origin.join(" | ") : ""]),
  ]);
  const isUnicode = (cell: string | number): boolean => typeof cell === "string" && /\P{ASCII}/u.test(cell);
  return [headings, ...rows].some((row) => row.some(isUnicode)) ? `\ufeff${text}` : text;
}
