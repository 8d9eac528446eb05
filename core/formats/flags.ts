// Reads the quality flags that Standwave writes beside a result's points.
import { InputError, lineError, quoted } from "../errors.ts";
import { QUALITIES } from "../estimation/quality.ts";
import type { CsvColumn } from "./csv/headings.ts";
import type { CsvRow } from "./csv/split.ts";

/** A Touchstone data line that ends in `! flagged: NAME`. */
const FLAG = /^[ \t]*[\d.+][^!\n]*![ \t]*flagged:[ \t]*(\S*)/im;

export function readFlags(text: string, points: number): Uint8Array {
  const quality = new Uint8Array(points);
  if (!FLAG.test(text)) return quality;
  const rows: { content: string; line: number; frequency: number }[] = [];
  for (let start = 0, line = 1; start < text.length && rows.length <= points; line++) {
    const content = text.slice(start, (start = text.indexOf("\n", start) + 1 || text.length));
    const frequency = parseFloat(content.replace(",", "."));
    if (frequency >= 0) rows.push({ content, line, frequency });
  }
  if (rows.length !== points)
    throw new InputError("its flags cannot be matched to its points; put each point on one line");
  if (
    rows.every(({ frequency }, i) => i === 0 || frequency <= rows[i - 1].frequency) &&
    rows[0].frequency > rows[points - 1].frequency
  )
    rows.reverse();
  rows.sort((a, b) => a.frequency - b.frequency);
  rows.forEach(({ content, line }, point) => {
    const name = FLAG.exec(content)?.[1];
    if (name !== undefined) quality[point] = qualityNamed(name, line);
  });
  return quality;
}

/** The flags in a table's Quality column, where an empty cell is a good point. Undefined if there is no such column. */
export function flagsInTable(columns: readonly CsvColumn[], rows: readonly CsvRow[]): Uint8Array | undefined {
  const column = columns.find(({ label }) => label === "quality");
  return column && Uint8Array.from(rows, ({ cells, line }) => qualityNamed(cells[column.index] || "good", line));
}

/** Refuses an unknown flag, so that its point is never taken for a good one. */
function qualityNamed(name: string, line: number): number {
  const code = QUALITIES.findIndex((each) => each.name === name.toLowerCase());
  if (code < 0)
    throw lineError(line, `${quoted(name)} is not a flag that this Standwave knows; correct it, or update Standwave`);
  return code;
}
