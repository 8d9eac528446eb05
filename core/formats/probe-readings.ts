// A slotted line's readings as CSV: `Position (mm),Detector (mV)`
import { counted, InputError, lineError, quoted, type Warn } from "../errors.ts";
import type { ProbeReadings } from "../slotted-line/probe-readings.ts";
import { metresPer } from "../units.ts";
import { cellReader } from "./csv/cells.ts";
import {
  type AssumedUnits,
  type Column,
  columnsOf,
  isOverload,
  onlyColumn,
  parseReadingUnit,
  readingUnitOf,
} from "./csv/columns.ts";
import { readSheet } from "./csv/sheet.ts";

export interface ProbeOptions extends AssumedUnits {
  positionUnit?: string;
}

/** A table has a few hundred; more is a raw record, which should be binned first. */
const MOST_ROWS = 20_000;

const isPosition = ({ label, unit }: Column): boolean =>
  /^(pos|dist|[xzdl]$|carriage|scale|probe pos)/.test(label) || metresPer(unit ?? "") !== undefined;
const isReading = (column: Column): boolean =>
  !isPosition(column) &&
  (/^(det|volt|out|reading|power|signal|probe)/.test(column.label) || !!parseReadingUnit(column.unit ?? ""));

export function readProbeReadings(text: string, warn: Warn, assumed: ProbeOptions = {}): ProbeReadings {
  const roles = [isPosition, isReading];
  const isHeading = (cells: string[]): boolean => roles.every((role) => columnsOf(cells).some(role));
  const sheet = readSheet(text, isHeading, "Position (mm),Detector (mV)", MOST_ROWS);
  const { line } = sheet.heading;
  const [position, reading] = roles.map((role) => onlyColumn(sheet.heading, role));
  const metres = metresPer(position.unit ?? assumed.positionUnit ?? "");
  if (metres === undefined)
    throw lineError(
      line,
      `${quoted(position.heading)} gives no known unit of length; write it like Position (mm), or pass --position-unit`,
    );
  const { unit, exponent } = readingUnitOf(reading, line, assumed);

  const cell = cellReader(sheet, [position.index, reading.index]);
  const all = sheet.rows.map((row) => ({
    line: row.line,
    at: cell(row, position.index),
    value: cell(row, reading.index),
  }));
  const usable = ({ at, value }: (typeof all)[number]): boolean => Number.isFinite(at + value) && !isOverload(value);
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
