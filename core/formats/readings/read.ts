// Readings as a table, such as `Frequency (GHz),State 1 (mV),State 2 (mV),…`
import { type Readings, requireLayout } from "../../detector/readings.ts";
import { counted, ignoreWarnings, InputError, lineError, quoted, type Warn } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { frequencyColumns } from "../csv/columns.ts";
import type { CsvColumn } from "../csv/headings.ts";
import { findHeading, type TableKind } from "../csv/find-heading.ts";
import { readSheet, type CsvSheet } from "../csv/read.ts";
import { dropSentinels } from "../csv/sentinels.ts";
import { networkFormat } from "../networks/read.ts";
import { holdsParameters } from "../networks/parts.ts";
import type { FileOptions, Layout } from "../options.ts";
import { notRead } from "../unread.ts";
import { readAverages } from "./averages.ts";
import { type Grid, layoutOf, READERS } from "./layouts.ts";

export interface ReadingsFile {
  readings: Readings;
  layout: Layout;
  /** The states' names in the file, in order. */
  states: string[];
  /** The unit that the file is written in. */
  unit: string;
}

const REFERENCE = /^reference detector( ?\d+)?$/;

export function readingsTable(options: FileOptions): TableKind {
  const { statesByPosition, frequencyUnit, readingUnit } = options;
  return {
    isHeading: (columns, below) => !holdsParameters(columns) && layoutOf(columns, below, options) !== undefined,
    example: "Frequency (GHz),State 1 (mV),State 2 (mV),State 3 (mV)",
    mostColumns: LIMITS.points + 1,
    mostRows: (columns) => (layoutOf(columns, [], options) === "long" ? LIMITS.tableRows : LIMITS.points),
    supplied: (cells) =>
      statesByPosition && frequencyUnit && readingUnit && cells.length > 2
        ? cells.map((_, i) => (i === 0 ? "Frequency" : `State ${i}`))
        : undefined,
  };
}

export function readReadingsFile(text: string, warn: Warn, options: FileOptions = {}): ReadingsFile {
  const table = readingsTable(options);
  if (!findHeading(text, { ...table, supplied: undefined })) {
    if (networkFormat({ name: "", text }))
      throw new InputError("this holds S-parameters, and not a detector's readings at each shifter state");
    if (!findHeading(text, table)) throw notRead(text, "a detector's readings");
  }
  const sheet = readSheet(text, table, warn);
  const layout = layoutOf(sheet.columns, sheet.rows[0].cells, options) ?? "wide";
  const ofReference = new Set(layout === "wide" ? sheet.columns.filter(({ label }) => REFERENCE.test(label)) : []);
  // The layout readers skip a column with no heading, and give no warning.
  const hidden = ({ index }: CsvColumn): CsvColumn => ({ index, heading: "", label: "" });
  const columns = sheet.columns.map((column) => (ofReference.has(column) ? hidden(column) : column));
  const grid = READERS[layout]({ ...sheet, columns }, options, warn);
  const readings = readingsOf(grid, sheet, "state", warn);
  const [, channels] = /^\W*Detector channels\W+(\d+)\W*$/im.exec(sheet.preamble.join("\n")) ?? [];
  if (channels !== undefined) readings.channels = Number(channels);
  const averages = readAverages(sheet.preamble, readings.frequencies.length, warn);
  if (averages) readings.averages = averages;
  if (ofReference.size > 0) {
    const [frequency] = frequencyColumns(sheet.columns, options);
    const own = sheet.columns.map((column) => {
      if (!ofReference.has(column)) return column === frequency ? column : hidden(column);
      return { ...column, label: `state ${Number(REFERENCE.exec(column.label)![1] ?? 1)}` };
    });
    const grid = READERS.wide({ ...sheet, columns: own }, { ...options, layout }, ignoreWarnings);
    readings.reference = readingsOf(grid, sheet, "reference reading", warn);
  }
  requireLayout(readings);
  return { readings, layout, states: grid.states.map(({ name }) => name), unit: grid.states[0].written };
}

/** Converts the values to their base unit, and drops sentinels. `noun` is what a column is called in messages. */
function readingsOf(
  { frequencies, states, values, lineOf }: Grid,
  sheet: CsvSheet,
  noun: string,
  warn: Warn,
): Readings {
  const [{ unit, name }] = states;
  const odd = states.find((state) => state.unit !== unit);
  if (odd) throw lineError(sheet.line, `${quoted(name)} and ${quoted(odd.name)} are different quantities; use one`);

  const empty = values.findIndex(Number.isNaN);
  dropSentinels(values, unit);
  const divisors = states.map(({ exponent }) => 10 ** -exponent);
  let lost = 0;
  for (let i = 0; i < values.length; i++) if (Number.isNaN((values[i] /= divisors[i % states.length]))) lost++;
  if (lost === values.length)
    throw new InputError(`there is no usable ${noun === "state" ? "reading" : noun} in this file`);
  if (lost > 0) {
    const first = values.findIndex(Number.isNaN);
    const [point, state] = [Math.floor(first / states.length), first % states.length];
    const cause = first === empty ? "empty" : "out of range, or a placeholder for a missing value";
    warn(`line ${lineOf(point, state)}: ${noun} ${state + 1} is ${cause}; ${counted(lost, "reading")} in all left out`);
  }
  return { frequencies, states: states.length, unit, values };
}

export function readReadings(text: string, warn: Warn, options?: FileOptions): Readings {
  return readReadingsFile(text, warn, options).readings;
}
