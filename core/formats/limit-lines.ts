// Limit lines as CSV: `Start (GHz),Stop (GHz),Min (dB),Max (dB)`, on the magnitude of Γ. An empty cell is no limit.
// A bound may be in VSWR, and a column such as `Max at stop (dB)` makes a sloped line.
// A limit that cannot be read is refused: to drop it could pass a bad device.
import { about, counted, InputError, lineError, quoted, type Warn } from "../errors.ts";
import { MOST } from "../traces/display.ts";
import {
  ambiguityOf,
  checkLimitLine,
  levelsOf,
  type LimitLine,
  type Side,
  SIDES,
  withLevels,
} from "../traces/limit-line.ts";
import { shiftDecimal } from "../units.ts";
import { cellReader } from "./csv/cells.ts";
import { frequencyExponentOf, isInHertz, sameRole, START, STOP } from "./csv/columns.ts";
import type { CsvColumn } from "./csv/headings.ts";
import type { TableKind } from "./csv/find-heading.ts";
import { readSheet, type CsvSheet } from "./csv/read.ts";
import { writeSheet } from "./csv/write.ts";
import { isNumeric, type CsvRow } from "./csv/split.ts";

const BOUNDS = { min: /\b(min(imum)?|lower)\b/, max: /\b(max(imum)?|upper)\b/ };
/** How a cell may say that it holds no limit. */
const NONE = /^(-*|[–—]|none|n\/?a)$/i;
/** Words that suggest that a column holds limits. */
const OF_A_LIMIT = /\b(limits?|spec|loss|rl|s11)\b/;

type Role = "start" | "stop" | `${Side} ${"dB" | "VSWR"}${"" | " at stop"}`;

const boundRole = (side: Side, inVswr: boolean, atStop: boolean): Role =>
  `${side} ${inVswr ? "VSWR" : "dB"}${atStop ? " at stop" : ""}`;

const isVswr = ({ label, unit }: CsvColumn): boolean =>
  /\bv?swr\b/i.test(unit ?? label) || (unit === ":1" && /swr/.test(label));

function roleOf(column: CsvColumn): Role | undefined {
  const { label } = column;
  const side = SIDES.find((each) => BOUNDS[each].test(label));
  if (side && !isInHertz(column)) return boundRole(side, isVswr(column), STOP.test(label));
  return START.test(label) ? "start" : STOP.test(label) ? "stop" : undefined;
}

export const LIMITS_TABLE: TableKind = {
  isHeading(columns) {
    const roles = columns.flatMap((column) => roleOf(column) ?? []);
    return roles.includes("start") && roles.includes("stop") && roles.some((role) => role.includes(" "));
  },
  example: "Start (GHz),Stop (GHz),Min (dB),Max (dB)",
  strict: true,
};

function columnsByRole(sheet: CsvSheet, warn: Warn): Map<Role, CsvColumn & { exponent: number }> {
  const { line } = sheet;
  const columns = new Map<Role, CsvColumn & { exponent: number }>();
  for (const column of sheet.columns) {
    const role = roleOf(column);
    const twin = role && columns.get(role);
    if (twin) throw sameRole(twin, column, line);
    if (role) columns.set(role, { ...column, exponent: exponentOf(column, role, line) });
    // A misspelt Min or Max must not silently drop its limits.
    else if (column.unit?.toLowerCase() === "db" || isVswr(column) || holdsLevels(column, sheet.rows))
      throw lineError(line, `${quoted(column.heading)} is neither Min (dB) nor Max (dB); rename or delete it`);
    else if (column.label !== "gain" && sheet.rows.some(({ cells }) => isNumeric(cells[column.index])))
      warn(`the numbers under ${quoted(column.heading)} are not taken for limits`);
  }
  return columns;
}

function holdsLevels({ label, index }: CsvColumn, rows: readonly CsvRow[]): boolean {
  const level = OF_A_LIMIT.test(label) ? /^[<>≤≥=\s]*[-−+]?[.,]?\d/ : /^[<>≤≥=\s]*[-−][\d.,]+\s*(db)?$/i;
  return rows.some(({ cells }) => level.test(cells[index] ?? ""));
}

export function readLimitLines(text: string, warn: Warn): LimitLine[] {
  const sheet = readSheet(text, LIMITS_TABLE, warn);
  const columns = columnsByRole(sheet, warn);
  const cell = cellReader(sheet, [...columns.values()]);
  const lastIndex = Math.max(...[...columns.values()].map(({ index }) => index));
  const gain = sheet.columns.find(({ label }) => label === "gain");

  const limits = sheet.rows.flatMap((row) => {
    const read = (role: Role): number | null => {
      const column = columns.get(role);
      if (!column) return null;
      const written = row.cells[column.index] ?? "";
      if (NONE.test(written)) return null;
      const value = cell(row, column.index);
      if (Math.abs(value) < 1e18) return shiftDecimal(value, column.exponent);
      const unbounded = /^(start|min)/.test(role) ? -Infinity : Infinity;
      if (value === unbounded && /inf|∞/i.test(written)) return null;
      throw lineError(row.line, `${quoted(written)} is not a limit; correct it, or leave the cell empty for none`);
    };
    const cells = new Map([...columns.keys()].map((role) => [role, read(role)]));
    // With a separator missing, a Max would be read as a Min.
    const { width = row.cells.length } = row;
    if (width < sheet.columns.length && !row.cells[lastIndex]) {
      throw lineError(
        row.line,
        `there are ${counted(width, "cell")} under ${sheet.columns.length} headings, so it is unclear which is which; ` +
          "give every cell, the empty ones too",
      );
    }
    const hasGain = gain !== undefined && /^(yes|y|true)$/i.test(row.cells[gain.index] ?? "");
    return about(`line ${row.line}`, warn, (warn) => linesOf((role) => cells.get(role) ?? null, hasGain, warn));
  });
  if (limits.length > MOST.limits) throw new InputError(`a file can hold at most ${MOST.limits} limits; merge some`);
  return limits;
}

/** A row gives up to two limit lines: one in dB and one in VSWR. */
function linesOf(cell: (role: Role) => number | null, gain: boolean, warn: Warn): LimitLine[] {
  const lines = [false, true].flatMap((inVswr) => {
    let line: LimitLine = {
      startHz: cell("start"),
      stopHz: cell("stop"),
      minDb: null,
      maxDb: null,
      ...(inVswr && { inVswr }),
    };
    for (const side of SIDES) {
      const [first, last] = [false, true].map((atStop) => cell(boundRole(side, inVswr, atStop)));
      if (first === null && last !== null)
        throw new InputError(`there is a ${side} at the stop but none at the start; give both`);
      line = withLevels(line, side, [first ?? [], last ?? []].flat());
    }
    return line.minDb === null && line.maxDb === null ? [] : [{ ...line, ...(gain && { gain }) }];
  });
  if (lines.length === 0) throw new InputError("there is no limit in this row; give it a Min or a Max, or delete it");
  for (const line of lines) {
    checkLimitLine(line);
    const ambiguity = ambiguityOf(line);
    if (ambiguity) warn(`${ambiguity}, by yes in a column headed Gain`);
  }
  return lines;
}

function exponentOf(column: CsvColumn, role: Role, line: number): number {
  if (role === "start" || role === "stop") return frequencyExponentOf(column, line);
  const { heading, label, unit = "" } = column;
  if (role.includes("VSWR") || (unit.toLowerCase() === "db" && !/\b(loss|rl|v?swr)\b/.test(label))) return 0;
  throw lineError(
    line,
    `${quoted(heading)} must be the magnitude of Γ in dB, or a VSWR; write it like Max (dB), with -15 below it, or Max (VSWR)`,
  );
}

/** Writes the four usual columns, and any others that a line needs. */
export function writeLimitLines(limits: readonly LimitLine[]): string {
  const gigahertz = (hertz: number | null): number => shiftDecimal(hertz ?? NaN, -9);
  const bounds = [false, true]
    .flatMap((inVswr) => [0, 1].flatMap((end) => SIDES.map((side) => ({ inVswr, end, side }))))
    .map(({ inVswr, end, side }) => ({
      heading: `${side === "min" ? "Min" : "Max"}${end ? " at stop" : ""} (${inVswr ? "VSWR" : "dB"})`,
      cells: limits.map((line) => (Boolean(line.inVswr) === inVswr ? (levelsOf(line, side).at(end) ?? NaN) : NaN)),
    }))
    .filter(({ cells }, i) => i < 2 || !cells.every(Number.isNaN));
  const anyGain = limits.some(({ gain }) => gain);
  return writeSheet([
    ["Start (GHz)", "Stop (GHz)", ...bounds.map(({ heading }) => heading), ...(anyGain ? ["Gain"] : [])],
    ...limits.map(({ startHz, stopHz, gain }, i) => [
      gigahertz(startHz),
      gigahertz(stopHz),
      ...bounds.map(({ cells }) => cells[i]),
      ...(anyGain ? [gain ? "yes" : "no"] : []),
    ]),
  ]);
}
