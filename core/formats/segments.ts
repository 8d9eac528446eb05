// A sweep's segments as CSV: `Start (GHz),Stop (GHz),Points,Averages`, or `Frequency (GHz),Averages` for a list.
// A list may also be plain frequencies, as they are typed.
import { about, counted, ignoreWarnings, InputError, lineError, quoted, type Warn } from "../errors.ts";
import { checkCount, LIMITS } from "../limits.ts";
import { sameFrequency } from "../network/grid.ts";
import { checkSegments, type Segment } from "../network/segments.ts";
import { parseFrequency } from "../typed.ts";
import { shiftDecimal } from "../units.ts";
import { cellReader } from "./csv/cells.ts";
import { frequencyExponentOf, sameRole, START, STOP } from "./csv/columns.ts";
import { type CsvColumn, columnsOf } from "./csv/headings.ts";
import { findHeading, type TableKind } from "./csv/find-heading.ts";
import { readSheet } from "./csv/read.ts";
import { writeSheet } from "./csv/write.ts";
import { FORMULA_ERROR } from "./csv/split.ts";

const ROLES = {
  start: START,
  stop: STOP,
  points: /\b(points?|pts|nop)\b/,
  averages: /\b(averag(es?|ing)|avgs?)\b/,
  frequency: /^(f|freq|frequency|frequencies)$/,
};
type Role = keyof typeof ROLES;

const roleOf = ({ label }: CsvColumn): Role | undefined =>
  (Object.keys(ROLES) as Role[]).find((role) => ROLES[role].test(label));

const TABLE: TableKind = {
  isHeading: (columns) => columns.some((column) => roleOf(column) === "start" || roleOf(column) === "frequency"),
  example: "Start (GHz),Stop (GHz),Points",
  strict: true,
};

/** Returns the segments in rising order. */
export function readSegments(text: string, warn: Warn): Segment[] {
  const read = findHeading(text, TABLE) ? readTable(text, warn) : readList(text);
  checkCount("a sweep", read.length, LIMITS.segments, "segments or listed frequencies");
  const sorted = read.toSorted((a, b) => a.startHz - b.startHz || a.stopHz - b.stopHz);
  const isRepeat = ({ startHz, points }: Segment, i: number): boolean =>
    points === 1 && sorted[i - 1]?.points === 1 && sameFrequency(startHz, sorted[i - 1].startHz);
  const segments = sorted.filter((segment, i) => !isRepeat(segment, i));
  if (segments.length < sorted.length)
    warn(`${counted(sorted.length - segments.length, "repeat")} of a frequency left out`);
  checkSegments(segments);
  return segments;
}

function readTable(text: string, warn: Warn): Segment[] {
  const sheet = readSheet(text, TABLE, warn);
  const columns = new Map<Role, CsvColumn>();
  for (const column of sheet.columns) {
    const role = roleOf(column);
    if (role && columns.has(role)) throw sameRole(columns.get(role)!, column, sheet.line);
    if (role) columns.set(role, column);
    else if (column.heading) warn(`the column ${quoted(column.heading)} was not used`);
  }
  const isList = !columns.has("start");
  const missing = (["stop", "points"] as const).find((role) => columns.has(role) === isList);
  if (missing) throw lineError(sheet.line, `segments need a start, a stop and points, as in ${TABLE.example}`);

  const cell = cellReader(sheet, [...columns.values()]);
  return sheet.rows.map((row) => {
    const refuse = ({ index, heading }: CsvColumn, what: string): InputError =>
      lineError(row.line, `${quoted(row.cells[index] ?? "")} under ${quoted(heading)} is not ${what}; correct it`);
    const hertz = (column: CsvColumn): number => {
      const exponent = frequencyExponentOf(column, sheet.line);
      const value = shiftDecimal(cell(row, column.index), exponent);
      if (!(value > 0 && value < Infinity)) throw refuse(column, "a frequency");
      return value;
    };
    const count = (column: CsvColumn, most: number): number => {
      const value = cell(row, column.index);
      if (!(Number.isInteger(value) && value >= 1 && value <= most))
        throw refuse(column, `a whole number from 1 to ${most}`);
      return value;
    };
    const [startHz, averages] = [hertz(columns.get(isList ? "frequency" : "start")!), columns.get("averages")];
    return {
      startHz,
      stopHz: isList ? startHz : hertz(columns.get("stop")!),
      points: isList ? 1 : count(columns.get("points")!, LIMITS.points),
      ...(averages && row.cells[averages.index] && { averages: count(averages, LIMITS.averages) }),
    };
  });
}

/** What separates two frequencies on one line. A comma between digits may be a decimal mark, and is handled below. */
const BETWEEN = /\s*[;\t]\s*|,\s+|,$|(?<=[a-z]),|\s+(?=[\d.])/i;

/** The longest plain list, in characters. */
const LONGEST_LIST = 200_000;

function readList(text: string): Segment[] {
  checkCount("a list of frequencies", text.length, LONGEST_LIST, "characters");
  const lines = text
    .normalize("NFKC")
    .split(/\r\n?|\n/)
    .map((line) => line.replaceAll('"', "").trim());
  // Whatever lies above a heading is a title.
  const first = lines.findIndex((line) => /^[\d.]/.test(line));
  const heading = lines.slice(0, Math.max(0, first)).findLastIndex((line) => /freq|^\D*hz\W*$/i.test(line));
  const unit = (heading >= 0 && columnsOf([lines[heading]])[0].unit) || "";
  const frequencies: number[] = [];
  let isRow = false;
  lines.forEach((whole, i) => {
    const line = FORMULA_ERROR.test(whole) ? whole : whole.replace(/[#!].*/, "").trim();
    if (i <= heading || line === "" || /^sep=.$/.test(line)) return;
    // A number such as 10 300 may be one frequency or two.
    if (/(^|[\s;])\d{1,3}[^\S\t]\d{3}(?!\d)/.test(line))
      throw lineError(
        i + 1,
        `${quoted(line)} is unclear; write each frequency with no spaces in it, on a line of its own`,
      );
    const items = line
      .split(BETWEEN)
      .filter(Boolean)
      .flatMap((item) =>
        /\.\d*,|,\d*\.|,\d{1,2},/.test(item) && !/^\d{1,3}(,\d{3})+/.test(item) ? item.split(",") : item,
      );
    // Successive rows of several numbers are a table, and only a heading could say which column is the frequency.
    if (items.length > 1 && isRow && /[\d.]$/.test(line))
      throw lineError(
        i + 1,
        `a table needs a heading, like ${TABLE.example}; in a list, write one frequency to a line`,
      );
    isRow = items.length > 1;
    for (const item of items.filter(Boolean)) {
      const hertz = about(`line ${i + 1}`, ignoreWarnings, () =>
        parseFrequency(/[\d.]$/.test(item) ? `${item} ${unit}` : item),
      );
      if (hertz === 0) throw lineError(i + 1, "a frequency must be above 0");
      checkCount("a list", frequencies.push(hertz), LIMITS.segments, "frequencies");
    }
  });
  if (frequencies.length === 0) throw new InputError("there is no frequency here; write one to a line, like 10.3 GHz");
  return frequencies.map((hertz) => ({ startHz: hertz, stopHz: hertz, points: 1 }));
}

export function writeSegments(segments: readonly Segment[]): string {
  return writeSheet([
    ["Start (GHz)", "Stop (GHz)", "Points", "Averages"],
    ...segments.map(({ startHz, stopHz, points, averages = NaN }) => [
      shiftDecimal(startHz, -9),
      shiftDecimal(stopHz, -9),
      points,
      averages,
    ]),
  ]);
}
