// Limit lines as CSV: `Start (GHz),Stop (GHz),Min (dB),Max (dB)`, on the size of Γ. An empty cell is no limit.
import { about, InputError, lineError, quoted, type Warn } from "../errors.ts";
import { MOST } from "../traces/display.ts";
import type { LimitLine } from "../traces/display.ts";
import { checkLimitLine } from "../traces/limit-check.ts";
import { FREQUENCY_EXPONENTS, shiftDecimal } from "../units.ts";
import { cellReader } from "./csv/cells.ts";
import { type Column, columnsOf } from "./csv/columns.ts";
import { FORMULA_ERROR, readSheet, writeSheet } from "./csv/sheet.ts";

const HEADING = ["Start (GHz)", "Stop (GHz)", "Min (dB)", "Max (dB)"];
const ROLES = [/\bf?(start|from|begin)\b/, /\bf?(stop|to|end)\b/, /\b(min(imum)?|lower)\b/, /\b(max(imum)?|upper)\b/];

const withRole = (cells: string[]): Column[][] =>
  ROLES.map((role) => columnsOf(cells).filter(({ label }) => role.test(label)));

function isHeading(cells: string[]): boolean {
  const [start, stop, min, max] = withRole(cells);
  return cells.length >= 3 && start.length > 0 && stop.length > 0 && min.length + max.length > 0;
}

export function readLimitLines(text: string, warn: Warn): LimitLine[] {
  const sheet = readSheet(text, isHeading, HEADING.join(","));
  const { line, cells } = sheet.heading;
  const columns = withRole(cells).map(([column, twin]): Column | undefined => {
    if (!twin) return column;
    throw lineError(line, `${quoted(column.heading)} and ${quoted(twin.heading)} have the same role; delete one`);
  });
  const exponents = columns.map((column, role) => (column ? exponentOf(column, role < 2, line) : 0));
  const used = columns.flatMap((column) => column?.index ?? []);
  // A misspelt Min or Max must not drop its limits unseen.
  const stray = columnsOf(cells).find(({ index, unit }) => !used.includes(index) && unit?.toLowerCase() === "db");
  if (stray) throw lineError(line, `${quoted(stray.heading)} is neither Min (dB) nor Max (dB); rename or delete it`);
  const cell = cellReader(sheet, used);

  const limits = sheet.rows.flatMap((row) => {
    const [startHz, stopHz, minDb, maxDb] = columns.map((column, role) => {
      if (!column) return null;
      const written = row.cells[column.index] ?? "";
      // A formula that failed is a limit that was meant, and dropping it could pass a bad device.
      if (FORMULA_ERROR.test(written) || /^nan$/i.test(written))
        throw lineError(row.line, `${quoted(written)} is not a limit; correct it, or leave the cell empty for none`);
      const value = shiftDecimal(cell(row, column.index), exponents[role]);
      return Number.isNaN(value) ? null : value;
    });
    if (minDb === null && maxDb === null) {
      warn(`line ${row.line}: there is neither a minimum nor a maximum, so this row limits nothing`);
      return [];
    }
    const limit = { startHz, stopHz, minDb, maxDb };
    about(`line ${row.line}`, warn, () => checkLimitLine(limit));
    if ((maxDb ?? 0) > 1) {
      warn(`line ${row.line}: every passive device is below +${maxDb} dB; for that return loss, write -${maxDb}`);
    }
    return [limit];
  });
  if (limits.length === 0) throw new InputError("there is no limit in this file; give a row a Min or a Max");
  if (limits.length > MOST.limits) throw new InputError(`a file can hold at most ${MOST.limits} limits; merge some`);
  return limits;
}

function exponentOf({ heading, label, unit = "" }: Column, isFrequency: boolean, line: number): number {
  if (isFrequency) {
    const exponent = FREQUENCY_EXPONENTS.get(unit.toLowerCase());
    if (exponent !== undefined) return exponent;
    throw lineError(line, `${quoted(heading)} gives no frequency unit; write it like Start (GHz)`);
  }
  if (unit.toLowerCase() === "db" && !/\b(loss|rl|vswr)\b/.test(label)) return 0;
  throw lineError(line, `${quoted(heading)} must be the size of Γ in dB; write it like Max (dB), with -15 below it`);
}

export function writeLimitLines(limits: readonly LimitLine[]): string {
  const gigahertz = (hertz: number | null): number => shiftDecimal(hertz ?? NaN, -9);
  const rows = limits.map(({ startHz, stopHz, minDb, maxDb }) => [
    gigahertz(startHz),
    gigahertz(stopHz),
    minDb ?? NaN,
    maxDb ?? NaN,
  ]);
  return writeSheet([HEADING, ...rows]);
}
