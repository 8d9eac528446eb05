// Column headings and their units: `Frequency (GHz)`, `Freq [MHz]`, `freq_hz`, `State 3 / uV`.
import type { ReadingUnit } from "../../detector/readings.ts";
import { lineError, quoted } from "../../errors.ts";
import { FREQUENCY_EXPONENTS, metresPer, shiftDecimal } from "../../units.ts";
import type { CellReader } from "./cells.ts";
import type { Row } from "./sheet.ts";

/** Units to use where a heading gives none. */
export interface AssumedUnits {
  frequencyUnit?: string;
  readingUnit?: string;
}

export interface Column {
  index: number;
  heading: string;
  /** Lower case, with words separated by spaces and no unit. */
  label: string;
  unit?: string;
}

export interface ScaledUnit {
  unit: ReadingUnit;
  exponent: number;
}

const PREFIXES: Record<string, number> = {
  "": 0,
  m: -3,
  milli: -3,
  u: -6,
  µ: -6,
  μ: -6,
  micro: -6,
  n: -9,
  nano: -9,
  p: -12,
};

/** Case is ignored: no detector gives megavolts. */
export function parseReadingUnit(text: string): ScaledUnit | undefined {
  const word = text.trim().toLowerCase();
  if (word === "db" || word === "dbm") return { unit: word === "db" ? "dB" : "dBm", exponent: 0 };
  const [, prefix, base] = /^(|milli|micro|nano|[muµμnp])(v|volts?|vdc|w|watts?)$/.exec(word) ?? [];
  return base ? { unit: base[0] === "v" ? "V" : "W", exponent: PREFIXES[prefix] } : undefined;
}

export function columnsOf(cells: readonly string[]): Column[] {
  const words = (text: string): string[] =>
    text
      .toLowerCase()
      .split(/[\s_/,:#!-]+/)
      .filter(Boolean);
  return cells.map((heading, index) => {
    const bracketed = /^([^([{]*)[([{]([^)\]}]*)[)\]}]/.exec(heading);
    if (bracketed)
      return { index, heading, label: words(bracketed[1]).join(" "), unit: bracketed[2].replace(/\s/g, "") };
    const all = words(heading);
    const last = all.at(-1) ?? "";
    const hasUnit = all.length > 1 && (FREQUENCY_EXPONENTS.has(last) || parseReadingUnit(last) || metresPer(last));
    return {
      index,
      heading,
      label: (hasUnit ? all.slice(0, -1) : all).join(" ").replace(/ in$/, ""),
      unit: hasUnit ? last : undefined,
    };
  });
}

/** The one column of a heading that has this role. */
export function onlyColumn({ cells, line }: Row, role: (column: Column) => boolean): Column {
  const [column, twin] = columnsOf(cells).filter(role);
  if (twin)
    throw lineError(
      line,
      `${quoted(column.heading)} and ${quoted(twin.heading)} have the same role; delete one of them`,
    );
  return column;
}

/** Meters give 9.9E+37 or 9.99999E+9 in place of a reading that is out of range. */
export const isOverload = (value: number): boolean => Math.abs(value) >= 9e9;

export function isFrequency({ label, unit }: Column): boolean {
  return /^(f|fr[eé]q\S*|frec\S*)$/.test(label) || FREQUENCY_EXPONENTS.has(unit?.toLowerCase() ?? "");
}

/** Reads a row's frequency in Hz. `line` is the heading's. */
export function frequencyReader(
  column: Column,
  line: number,
  cell: CellReader,
  assumed: AssumedUnits,
): (row: Row) => number {
  const exponent = FREQUENCY_EXPONENTS.get((column.unit ?? assumed.frequencyUnit ?? "").toLowerCase());
  if (exponent === undefined) {
    throw lineError(
      line,
      `${quoted(column.heading)} gives no frequency unit; write it like Frequency (GHz), or pass --frequency-unit`,
    );
  }
  return (row) => {
    const hertz = shiftDecimal(cell(row, column.index), exponent);
    if (!(hertz > 0 && hertz < Infinity))
      throw lineError(row.line, "the frequency is missing or not positive; correct it or delete the row");
    return hertz;
  };
}

export function readingUnitOf(column: Column, line: number, assumed: AssumedUnits): ScaledUnit {
  const unit = parseReadingUnit(column.unit ?? assumed.readingUnit ?? "");
  if (unit) return unit;
  throw lineError(
    line,
    column.unit
      ? `${quoted(column.heading)} is not in a known unit; use V, mV, µV, W, mW, dBm or dB`
      : `${quoted(column.heading)} gives no unit; write it like ${quoted(`${column.heading} (mV)`)}, or pass --reading-unit`,
  );
}
