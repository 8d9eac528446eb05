// Readings as CSV: `Frequency (GHz),State 1 (mV),State 2 (mV),…`
import type { Readings } from "../detector/readings.ts";
import { counted, InputError, lineError, quoted, type Warn } from "../errors.ts";
import { checkSweepSize } from "../limits.ts";
import { shiftDecimal } from "../units.ts";
import { cellReader } from "./csv/cells.ts";
import {
  type AssumedUnits,
  type Column,
  columnsOf,
  frequencyReader,
  isFrequency,
  isOverload,
  readingUnitOf,
} from "./csv/columns.ts";
import { readSheet, writeSheet } from "./csv/sheet.ts";

export interface ReadingsOptions extends AssumedUnits {
  /** Take the states in the order of their columns, whatever their headings number them. */
  statesByPosition?: boolean;
}

const stateNumber = ({ label }: Column): number => Number(/^(?:state|st|s|shifter state)? ?(\d+)$/.exec(label)?.[1]);

export function readReadings(text: string, warn: Warn, options: ReadingsOptions = {}): Readings {
  const isState = (column: Column): boolean =>
    options.statesByPosition ? !isFrequency(column) && column.label !== "" : stateNumber(column) >= 0;
  const isHeading = (cells: string[]): boolean => {
    const columns = columnsOf(cells);
    // A preamble's "Frequency points,101" also has a number beside a frequency.
    return (
      columns.some(isFrequency) &&
      columns.filter(isState).length >= (columns.some(({ label }) => /^state ?\d/.test(label)) ? 1 : 3)
    );
  };
  const sheet = readSheet(text, isHeading, "Frequency (GHz),State 1 (mV),State 2 (mV),State 3 (mV)");
  const { line, cells } = sheet.heading;
  const columns = columnsOf(cells);
  const frequency = columns.find(isFrequency)!;
  const states = options.statesByPosition ? columns.filter(isState) : inStateOrder(columns.filter(isState), line);
  for (const { heading } of columns.filter((column) => column !== frequency && !isState(column) && column.heading)) {
    warn(`the column ${quoted(heading)} is not a state and was passed over`);
  }
  checkSweepSize(sheet.rows.length, states.length);

  const units = states.map((column) => readingUnitOf(column, line, options));
  const { unit } = units[0];
  const odd = units.findIndex((each) => each.unit !== unit);
  if (odd >= 0)
    throw lineError(
      line,
      `${quoted(states[0].heading)} and ${quoted(states[odd].heading)} are different quantities; use one`,
    );

  const cell = cellReader(
    sheet,
    [frequency, ...states].map(({ index }) => index),
  );
  const hertzOf = frequencyReader(frequency, line, cell, options);
  const rows = sheet.rows.map((row) => ({ row, hertz: hertzOf(row) })).sort((a, b) => a.hertz - b.hertz);
  const repeat = rows.find(({ hertz }, i) => hertz === rows[i - 1]?.hertz);
  if (repeat) warn(`line ${repeat.row.line}: the frequency is repeated; both rows were kept`);

  const values = new Float64Array(rows.length * states.length);
  const lost = { count: 0, first: "" };
  rows.forEach(({ row }, point) => {
    states.forEach(({ index }, state) => {
      const written = cell(row, index);
      const usable = !Number.isNaN(written) && !isOverload(written) && (unit !== "W" || written > 0);
      values[point * states.length + state] = usable ? written / 10 ** -units[state].exponent : NaN;
      if (usable || lost.count++ > 0) return;
      lost.first = `line ${row.line}: state ${state + 1} is ${Number.isNaN(written) ? "empty" : "out of range"}`;
    });
  });
  if (lost.count === values.length) throw new InputError("there is no usable reading in this file");
  if (lost.count > 0) warn(`${lost.first}; ${counted(lost.count, "reading")} in all left out`);
  return { frequencies: Float64Array.from(rows, ({ hertz }) => hertz), states: states.length, unit, values };
}

function inStateOrder(columns: Column[], line: number): Column[] {
  const sorted = columns.toSorted((a, b) => stateNumber(a) - stateNumber(b));
  const first = Math.min(1, stateNumber(sorted[0]));
  sorted.forEach((column, i) => {
    if (stateNumber(column) === first + i) return;
    const fault =
      stateNumber(column) < first + i ? `state ${stateNumber(column)} is repeated` : `state ${first + i} is missing`;
    throw lineError(
      line,
      `${fault}; correct the heading, or pass --states-by-position to take the columns as they stand`,
    );
  });
  return sorted;
}

/** Values keep every digit, so that a result recomputed from the file is the same. */
export function writeReadings({ frequencies, states, unit, values }: Readings): string {
  return writeSheet([
    ["Frequency (GHz)", ...Array.from({ length: states }, (_, state) => `State ${state + 1} (${unit})`)],
    ...Array.from(frequencies, (hertz, point) => [
      shiftDecimal(hertz, -9),
      ...values.subarray(point * states, (point + 1) * states),
    ]),
  ]);
}
