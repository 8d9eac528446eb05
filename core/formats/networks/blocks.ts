// A table in blocks, each closed by END. A block with the first block's heading adds rows. A block with another heading
// and the same frequencies adds columns, as where an analyzer saves the phase below the magnitude.
import type { Warn } from "../../errors.ts";
import { checkCount, LIMITS } from "../../limits.ts";
import { frequencyColumns } from "../csv/columns.ts";
import type { CsvColumn } from "../csv/headings.ts";
import { findHeading, type TableKind } from "../csv/find-heading.ts";
import { readSheet, type CsvSheet } from "../csv/read.ts";
import { checkSheetSize } from "../csv/size.ts";
import { countLines } from "../text.ts";
import { partColumns } from "./parts.ts";

const END = /^[ \t"]*END[ \t",;]*$\n?/gim;
const MOST_BLOCKS = 64;

export function readBlocks(text: string, kind: TableKind, warn: Warn): CsvSheet {
  const ends = [];
  for (const { index, 0: end } of text.matchAll(END))
    checkCount("a table", ends.push(index + end.length), MOST_BLOCKS, "blocks");
  const { separator, body } = findHeading(text, kind) ?? { separator: ",", body: [0] };
  const [firstEnd = text.length, ...others] = ends.filter((end) => end > body[0]);
  if (others.length > 0) checkSheetSize(text, separator, LIMITS.tableRows);
  const sheet = readSheet(text.slice(0, firstEnd), kind, warn);
  const heading = String(sheet.columns.map(({ heading }) => heading));

  // A later block's header gives only what has changed.
  const header = sheet.preamble.filter((line) => /^[\s"]*![^,;]*\b(UNIT|DATA)\b/i.test(line)).slice(-8);
  const anyTable: TableKind = {
    ...kind,
    isHeading: (columns, below) => below.length > 1 && frequencyColumns(columns).length > 0,
  };
  let [start, line] = [firstEnd, 1 + countLines(text.slice(0, firstEnd))];
  for (const end of [...others, text.length]) {
    const blockText = text.slice(start, end);
    const whole = [...header, blockText].join("\n");
    const block = findHeading(whole, anyTable) && readSheet(whole, anyTable, warn, line - header.length);
    if (block && String(block.columns.map(({ heading }) => heading)) === heading)
      sheet.rows = sheet.rows.concat(block.rows);
    else if (!(block && addColumns(sheet, block)) && /[^\s,;"]/.test(blockText))
      warn(`line ${line - 1}: what follows END adds nothing to the sweep above it, and was ignored`);
    [start, line] = [end, line + countLines(blockText)];
  }
  return sheet;
}

/** Adds the block's columns for parameters that still lack one of their two parts. Returns whether there were any. */
function addColumns(sheet: CsvSheet, block: CsvSheet): boolean {
  const [ours, theirs] = [sheet, block].map(({ columns }) => frequencyColumns(columns).at(0));
  const sameRows =
    ours?.unit === theirs?.unit &&
    block.rows.length === sheet.rows.length &&
    block.rows.every(({ cells }, i) => cells[theirs!.index] === sheet.rows[i].cells[ours?.index ?? -1]);
  const held = partColumns(sheet.columns).map(({ name }) => name);
  const lacking = partColumns(block.columns).filter(({ name }) => held.indexOf(name) === held.lastIndexOf(name));
  const width = sheet.columns.length;
  const fit = ({ rows, columns }: CsvSheet): boolean => rows.every(({ cells }) => cells.length <= columns.length);
  if (!sameRows || lacking.length === 0 || !fit(sheet) || !fit(block)) return false;
  sheet.columns.push(...lacking.map(({ column }, i): CsvColumn => ({ ...column, index: width + i })));
  sheet.rows.forEach(({ cells }, row) =>
    lacking.forEach(({ column }, i) => (cells[width + i] = block.rows[row].cells[column.index] ?? "")),
  );
  return true;
}
