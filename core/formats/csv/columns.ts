// Which column plays which role.
import { lineError, quoted } from "../../errors.ts";
import { FREQUENCY_EXPONENTS, shiftDecimal } from "../../units.ts";
import type { FileOptions } from "../options.ts";
import type { CellReader } from "./cells.ts";
import { type Column, parseReadingUnit, type ScaledUnit } from "./headings.ts";
import type { Sheet } from "./sheet.ts";
import type { Row } from "./split.ts";

/** The one column that has this role. `flag` is the option that chooses between several. */
export function onlyColumn([column, twin]: readonly Column[], line: number, flag?: string): Column {
  if (!twin) return column;
  const remedy = flag ? `delete one, or choose one with ${flag}` : "delete one of them";
  throw lineError(line, `${quoted(column.heading)} and ${quoted(twin.heading)} have the same role; ${remedy}`);
}

/** The column that an option names, by its heading or its number. */
export function namedColumn(columns: readonly Column[], name: string | undefined): Column | undefined {
  const wanted = name?.trim().toLowerCase();
  if (!wanted) return undefined;
  const own = columns.find(({ heading, label }) => heading.toLowerCase() === wanted || label === wanted);
  return /^\d+$/.test(wanted) ? columns[Number(wanted) - 1] : own;
}

/** An analyzer's and a source's other settings are in hertz too. */
const NOT_THE_SWEEP =
  /\b([rvi]f?bw|bw|band ?width|resolution|span|offset|err(or)?|step|rate|lo|if|mod(ulation)?|drift|dev(iation)?|delta|points|clock|ref(erence)?|start|stop)\b/;

export const isInHertz = ({ unit }: Column): boolean => FREQUENCY_EXPONENTS.has(unit?.toLowerCase() ?? "");

/** Those that are most plainly the sweep's frequency: named so and no more; else with that in their names; else in hertz. */
export function frequencyColumns(columns: readonly Column[], { frequencyColumn }: FileOptions = {}): Column[] {
  if (frequencyColumn) return [namedColumn(columns, frequencyColumn) ?? []].flat();
  const possible = columns.filter(({ label, setting }) => !NOT_THE_SWEEP.test(label) && setting === undefined);
  const ranks: ((column: Column) => boolean)[] = [
    ({ label }) => /^(f|fr[eé]q\S*|frec\S*)( \d+)?$/.test(label),
    (column) => /(^| )(f|fr[eé]q\S*|frec\S*)( |$)/.test(column.label) && (isInHertz(column) || !column.unit),
    isInHertz,
  ];
  return ranks.map((rank) => possible.filter(rank)).find(({ length }) => length > 0) ?? [];
}

/** Frequencies that were set, and those that were counted, agree this well. */
const AGREEMENT = 1e-3;

/** Reads a row's frequency in Hz. Several columns that agree are as good as one. A network may begin `fromZero`. */
export function frequencyReader(
  sheet: Sheet,
  cell: CellReader,
  options: FileOptions,
  { fromZero = false } = {},
): (row: Row) => number {
  const [first, ...others] = frequencyColumns(sheet.columns, options).map((column) => {
    const exponent = FREQUENCY_EXPONENTS.get((column.unit || options.frequencyUnit || "").toLowerCase());
    return { column, exponent, of: (row: Row) => shiftDecimal(cell(row, column.index), exponent ?? 0) };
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

export function readingUnitOf(column: Column, line: number, { readingUnit }: FileOptions): ScaledUnit {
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
