// Which column plays which role.
import { type InputError, lineError, quoted } from "../../errors.ts";
import { FREQUENCY_EXPONENTS, shiftDecimal } from "../../units.ts";
import type { FileOptions } from "../options.ts";
import type { CellReader } from "./cells.ts";
import { type CsvColumn, parseReadingUnit, type ScaledUnit } from "./headings.ts";
import type { CsvSheet } from "./read.ts";
import type { CsvRow } from "./split.ts";

/** `flag` is the option that chooses between the two columns, if there is one. */
export function sameRole(first: CsvColumn, second: CsvColumn, line: number, flag?: string): InputError {
  const remedy = flag ? `delete one, or choose one with ${flag}` : "delete one of them";
  return lineError(line, `${quoted(first.heading)} and ${quoted(second.heading)} have the same role; ${remedy}`);
}

/** The first of the columns that have one role. Refuses a second. */
export function onlyColumn([column, twin]: readonly CsvColumn[], line: number, flag?: string): CsvColumn {
  if (twin) throw sameRole(column, twin, line, flag);
  return column;
}

/** The column that an option names, by its heading or its number. */
export function namedColumn(columns: readonly CsvColumn[], name: string | undefined): CsvColumn | undefined {
  const wanted = name?.trim().toLowerCase();
  if (!wanted) return undefined;
  const own = columns.find(({ heading, label }) => heading.toLowerCase() === wanted || label === wanted);
  return /^\d+$/.test(wanted) ? columns[Number(wanted) - 1] : own;
}

/** Other settings of an analyzer or a source, which are in hertz too but are not the swept frequency. */
const NOT_THE_SWEEP =
  /\b([rvi]f?bw|bw|band ?width|resolution|span|offset|err(or)?|step|rate|lo|if|mod(ulation)?|drift|dev(iation)?|delta|points|clock|ref(erence)?|start|stop)\b/;

/** The labels of the two ends of a frequency range. */
export const START = /\bf?(start|from|begin)\b/;
export const STOP = /\bf?(stop|to|end)\b/;

export const isInHertz = ({ unit }: CsvColumn): boolean => FREQUENCY_EXPONENTS.has(unit?.toLowerCase() ?? "");

/**
 * The columns that may be the swept frequency. The first of these rules that finds any applies: the name is
 * "frequency"; the name contains "frequency"; the unit is a frequency's.
 */
export function frequencyColumns(columns: readonly CsvColumn[], { frequencyColumn }: FileOptions = {}): CsvColumn[] {
  if (frequencyColumn) return [namedColumn(columns, frequencyColumn) ?? []].flat();
  const possible = columns.filter(({ label, setting }) => !NOT_THE_SWEEP.test(label) && setting === undefined);
  const ranks: ((column: CsvColumn) => boolean)[] = [
    ({ label }) => /^(f|fr[eé]q\S*|frec\S*)( \d+)?$/.test(label),
    (column) => /(^| )(f|fr[eé]q\S*|frec\S*)( |$)/.test(column.label) && (isInHertz(column) || !column.unit),
    isInHertz,
  ];
  return ranks.map((rank) => possible.filter(rank)).find(({ length }) => length > 0) ?? [];
}

/** The relative difference allowed between two frequency columns, such as the setting and a counter's reading. */
const AGREEMENT = 1e-3;

/** Reads a row's frequency in Hz. Several frequency columns are accepted if they agree. `fromZero` allows 0 Hz. */
export function frequencyReader(
  sheet: CsvSheet,
  cell: CellReader,
  options: FileOptions,
  { fromZero = false } = {},
): (row: CsvRow) => number {
  const [first, ...others] = frequencyColumns(sheet.columns, options).map((column) => {
    const exponent = FREQUENCY_EXPONENTS.get((column.unit || options.frequencyUnit || "").toLowerCase());
    return { column, exponent, of: (row: CsvRow) => shiftDecimal(cell(row, column.index), exponent ?? 0) };
  });
  if (first.exponent === undefined) {
    throw lineError(
      sheet.line,
      `${quoted(first.column.heading)} gives no frequency unit; write it like Frequency (GHz), or pass --frequency-unit`,
    );
  }
  const differing = others.filter(({ of }) =>
    sheet.rows.some((row) => Math.abs(of(row) / first.of(row) - 1) > AGREEMENT),
  );
  onlyColumn(
    [first, ...differing].map(({ column }) => column),
    sheet.line,
    "--frequency-column",
  );
  return (row) => {
    const hertz = first.of(row);
    if (!((hertz > 0 || (fromZero && hertz === 0)) && hertz < Infinity))
      throw lineError(row.line, "the frequency is missing or not positive; correct it or delete the row");
    return hertz;
  };
}

/** The rows in order of rising frequency, with their frequencies. */
export function sortedByFrequency(
  rows: readonly CsvRow[],
  hertzOf: (row: CsvRow) => number,
): { rows: CsvRow[]; frequencies: Float64Array } {
  const sorted = rows.map((row) => ({ row, hertz: hertzOf(row) })).sort((a, b) => a.hertz - b.hertz);
  return { rows: sorted.map(({ row }) => row), frequencies: Float64Array.from(sorted, ({ hertz }) => hertz) };
}

/** The power of ten of a column that must give its own frequency unit, such as a segment's or a limit's start. */
export function frequencyExponentOf({ heading, unit = "" }: CsvColumn, line: number): number {
  const exponent = FREQUENCY_EXPONENTS.get(unit.toLowerCase());
  if (exponent !== undefined) return exponent;
  throw lineError(line, `${quoted(heading)} gives no frequency unit; write it like Start (GHz)`);
}

export function readingUnitOf(column: CsvColumn, line: number, { readingUnit }: FileOptions): ScaledUnit {
  const written = column.unit || readingUnit;
  const unit = parseReadingUnit(written ?? "");
  if (unit) return unit;
  throw lineError(
    line,
    written
      ? `${quoted(column.heading)} is in ${quoted(written)}, which is not a known unit; use V, mV, µV, W, mW, dBm or dB`
      : `${quoted(column.heading)} gives no unit for its readings; write it like ${quoted(`${column.heading} (mV)`)}, or pass --reading-unit`,
  );
}
