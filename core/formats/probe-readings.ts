// A slotted line's readings as CSV: `Position (mm),Detector (mV)`
import { counted, InputError, lineError, quoted, type Warn } from "../errors.ts";
import type { ProbeReadings } from "../slotted-line/probe-readings.ts";
import { metresPer } from "../units.ts";
import { cellReader } from "./csv/cells.ts";
import { onlyColumn, readingUnitOf } from "./csv/columns.ts";
import { type Column, parseReadingUnit } from "./csv/headings.ts";
import { readSheet, type TableKind } from "./csv/sheet.ts";
import { dropStandIns } from "./csv/stand-ins.ts";
import type { FileOptions } from "./options.ts";

export interface ProbeOptions extends FileOptions {
  positionUnit?: string;
}

/** A table has a few hundred; more is a raw record, which should be binned first. */
const MOST_ROWS = 20_000;

const isPosition = ({ label, unit }: Column): boolean =>
  /^(pos|dist|[xzdl]$|carriage|scale|probe pos)/.test(label) || metresPer(unit ?? "") !== undefined;
const isReading = (column: Column): boolean =>
  !isPosition(column) &&
  (/^(det|volt|out|reading|power|signal|probe)/.test(column.label) || !!parseReadingUnit(column.unit ?? ""));

export const PROBE_TABLE: TableKind = {
  isHeading: (columns) => columns.some(isPosition) && columns.some(isReading),
  example: "Position (mm),Detector (mV)",
  mostRows: () => MOST_ROWS,
};

export function readProbeReadings(text: string, warn: Warn, assumed: ProbeOptions = {}): ProbeReadings {
  const headless = assumed.positionUnit && assumed.readingUnit;
  const supplied = (cells: string[]) => (headless && cells.length === 2 ? ["Position", "Detector"] : undefined);
  const sheet = readSheet(text, { ...PROBE_TABLE, supplied }, warn);
  const { line } = sheet;
  const [position, reading] = [isPosition, isReading].map((role) => onlyColumn(sheet.columns.filter(role), line));
  const metres = metresPer(position.unit ?? assumed.positionUnit ?? "");
  if (metres === undefined)
    throw lineError(
      line,
      `${quoted(position.heading)} gives no known unit of length; write it like Position (mm), or pass --position-unit`,
    );
  const { unit, exponent } = readingUnitOf(reading, line, assumed);

  const cell = cellReader(sheet, [position, reading]);
  const values = Float64Array.from(sheet.rows, (row) => cell(row, reading.index));
  // A minimum of the pattern may read no power at all.
  dropStandIns(values, unit === "W" ? "V" : unit);
  const all = sheet.rows.map((row, i) => ({ line: row.line, at: cell(row, position.index), value: values[i] }));
  const usable = ({ at, value }: (typeof all)[number]): boolean => Number.isFinite(at + value);
  const [rows, lost] = [all.filter(usable).sort((a, b) => a.at - b.at), all.filter((row) => !usable(row))];
  if (rows.length === 0) throw new InputError("there is no usable reading in this file");
  if (lost.length > 0)
    warn(`line ${lost[0].line}: a cell is empty or out of range; ${counted(lost.length, "row")} in all left out`);
  return {
    positions: Float64Array.from(rows, ({ at }) => at * metres),
    unit,
    values: Float64Array.from(rows, ({ value }) => value / 10 ** -exponent),
  };
}
