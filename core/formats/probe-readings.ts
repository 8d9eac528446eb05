// A slotted line's readings as CSV: `Position (mm),Detector (mV)`. The short may share the table: in a column of its own,
// with or without its own positions, or in rows that a column marks as the short's.
import { counted, InputError, lineError, quoted, type Warn } from "../errors.ts";
import type { ProbeReadings } from "../slotted-line/probe-readings.ts";
import { metresPer } from "../units.ts";
import { cellReader } from "./csv/cells.ts";
import { namedColumn, onlyColumn, readingUnitOf } from "./csv/columns.ts";
import { type CsvColumn, parseCurrentUnit, parseReadingUnit, type ScaledUnit } from "./csv/headings.ts";
import type { TableKind } from "./csv/find-heading.ts";
import { readSheet, type CsvSheet } from "./csv/read.ts";
import { isNumeric } from "./csv/split.ts";
import { dropSentinels } from "./csv/sentinels.ts";
import type { FileOptions } from "./options.ts";

export interface ProbeOptions extends FileOptions {
  positionUnit?: string;
}

/** The table's only standing-wave pattern; or the load's pattern, with the short's in `short`. */
export interface ProbeFile extends ProbeReadings {
  short?: ProbeReadings;
}

/** A table normally has a few hundred rows. A much longer one is a raw record, which should be binned first. */
const MOST_ROWS = 20_000;

/** The headings that are assumed for a table with none, by its number of columns. */
const HEADLESS: Record<number, string[] | undefined> = {
  2: ["Position", "Detector"],
  3: ["Position", "Load", "Short"],
};

const SHORT = /\b(short(ed|circuit)?|sc|plate)\b/i;
const LOAD = /\b(load|termination|dut|device|unknown)\b/;
/** The arbitrary units of a linear meter. */
const DIVISIONS = /^(div(ision)?s?|a\.?u\.?|arb\.?(units?)?|%|counts?)$/i;

export const isProbeUnit = (unit: string): boolean =>
  parseReadingUnit(unit) !== undefined || parseCurrentUnit(unit) !== undefined || DIVISIONS.test(unit);

const isPosition = ({ label, unit = "" }: CsvColumn): boolean =>
  /^(pos|dist|[xzdl]$|carriage|scale|probe pos)/.test(label)
    ? !isProbeUnit(unit) || DIVISIONS.test(unit)
    : metresPer(unit) !== undefined;
const isReading = (column: CsvColumn): boolean =>
  !isPosition(column) &&
  (/^(det|volt|current|[iuv]$|out|reading|deflection|power|signal|probe)/.test(column.label) ||
    isProbeUnit(column.unit ?? ""));
/** A heading such as `Load` or `Short`, whose unit is given by an option. */
const isNamedForLoad = (column: CsvColumn): boolean =>
  !isPosition(column) && !column.unit && (SHORT.test(column.label) || LOAD.test(column.label));

export const PROBE_TABLE: TableKind = {
  isHeading: (columns) => columns.some(isPosition) && (columns.some(isReading) || columns.some(isNamedForLoad)),
  example: "Position (mm),Detector (mV), or Position (mm),Load (mV),Short (mV) for both",
  mostRows: () => MOST_ROWS,
};

export function readProbeReadings(text: string, warn: Warn, assumed: ProbeOptions = {}): ProbeFile {
  const headless = assumed.positionUnit && assumed.readingUnit;
  const supplied = (cells: string[]) => (headless ? HEADLESS[cells.length] : undefined);
  const sheet = readSheet(text, { ...PROBE_TABLE, supplied }, warn);
  const { line, columns, rows, preamble } = sheet;
  if (rows[0].line === line) {
    if (columns.length === 3) warn("three columns with no heading are taken as the position, the load and the short");
    const cut = columns.length === 3 && rows.find(({ cells }) => cells.length < 3);
    if (cut) warn(`line ${cut.line}: a value is missing, and is taken to be the last`);
    // A mistyped first row of numbers would otherwise be skipped silently, as a title.
    const mistyped = preamble.findIndex(
      (row) => /^\s*[-+−]?\.?\d/.test(row) && row.trim().split(/[\s,;]+/).length <= 3,
    );
    if (mistyped >= 0)
      warn(`line ${mistyped + 1}: ${quoted(preamble[mistyped].trim())} is not a row of numbers, and was left out`);
  }
  const marking = columns.find(
    ({ index, label }) =>
      (LOAD.test(label) || rows.some(({ cells }) => SHORT.test(cells[index] ?? ""))) &&
      rows.every(({ cells }) => cells[index] && !isNumeric(cells[index])),
  );
  const withUnit = columns.filter((column) => column !== marking && isReading(column));
  const readings =
    withUnit.length > 0 ? withUnit : columns.filter((column) => column !== marking && isNamedForLoad(column));
  if (readings.length === 0) throw lineError(line, "no column holds the readings; head it like Detector (mV)");
  const ofShort = readings.length > 1 ? readings.filter(({ heading }) => SHORT.test(heading.replaceAll("_", " "))) : [];
  const others = readings.filter((column) => !ofShort.includes(column));
  const chosen = namedColumn(columns, assumed.readingColumn);
  if (assumed.readingColumn && !chosen && others.length > 1)
    throw lineError(line, `there is no column ${quoted(assumed.readingColumn)}`);
  const ofLoad = chosen && readings.includes(chosen) ? chosen : others.length === 1 ? others[0] : undefined;
  if (!ofLoad) {
    const [first, second] = (others.length > 0 ? others : ofShort).map(({ heading }) => quoted(heading));
    throw lineError(
      line,
      `${first} and ${second} both hold readings; head the short's like Short (mV), and keep one load's or choose it with --reading-column`,
    );
  }

  const pattern = (reading: CsvColumn, own = rows): ProbeReadings =>
    patternIn({ ...sheet, rows: own }, reading, readings.length > 1, warn, assumed);
  if (ofShort.length > 0) return { ...pattern(ofLoad), short: pattern(onlyColumn(ofShort, line)) };
  const shorted = marking ? rows.filter(({ cells }) => SHORT.test(cells[marking.index])) : [];
  const loaded = marking ? rows.filter(({ cells }) => !SHORT.test(cells[marking.index])) : [];
  if (loaded.length === 0) return pattern(ofLoad);
  const [name, other] = new Set(loaded.map(({ cells }) => cells[marking!.index].toLowerCase()));
  if (other)
    throw lineError(line, `the rows are of both ${quoted(name)} and ${quoted(other)}; keep the short's and one load's`);
  if (shorted.length === 0) return pattern(ofLoad);
  return { ...pattern(ofLoad, loaded), short: pattern(ofLoad, shorted) };
}

/** A current, or a meter's divisions, are in proportion to the detector's voltage. */
function unitOf(
  reading: CsvColumn,
  line: number,
  assumed: ProbeOptions,
): ScaledUnit & Pick<ProbeReadings, "isRelative"> {
  const written = reading.unit || assumed.readingUnit || "";
  const exponent = DIVISIONS.test(written) ? 0 : parseCurrentUnit(written);
  return exponent === undefined ? readingUnitOf(reading, line, assumed) : { unit: "V", exponent, isRelative: true };
}

/**
 * In a table `shared` by two patterns, each uses the nearest position column on its left, and skips rows where its cell
 * is empty.
 */
function patternIn(
  sheet: CsvSheet,
  reading: CsvColumn,
  shared: boolean,
  warn: Warn,
  assumed: ProbeOptions,
): ProbeReadings {
  const { line } = sheet;
  const positions = sheet.columns.filter(isPosition);
  const inTurn =
    shared && positions.every(({ index }) => sheet.columns[index + 1] && !isPosition(sheet.columns[index + 1]));
  const position = (inTurn && positions.findLast(({ index }) => index < reading.index)) || onlyColumn(positions, line);
  if (!position) throw lineError(line, "no column holds the positions; head it like Position (mm)");
  const metres = metresPer(position.unit ?? assumed.positionUnit ?? "");
  if (metres === undefined)
    throw lineError(
      line,
      `${quoted(position.heading)} gives no known unit of length; write it like Position (mm), or pass --position-unit`,
    );
  const { unit, exponent, isRelative } = unitOf(reading, line, assumed);

  const cell = cellReader(sheet, [position, reading]);
  const own = shared ? sheet.rows.filter(({ cells }) => cells[reading.index]) : sheet.rows;
  const values = Float64Array.from(own, (row) => cell(row, reading.index));
  // Zero watts is a valid reading at a minimum of the pattern, so the rule for volts is used.
  dropSentinels(values, unit === "W" ? "V" : unit);
  const all = own.map((row, i) => ({ line: row.line, at: cell(row, position.index), value: values[i] }));
  const usable = ({ at, value }: (typeof all)[number]): boolean => Number.isFinite(at + value);
  const [rows, lost] = [all.filter(usable).sort((a, b) => a.at - b.at), all.filter((row) => !usable(row))];
  if (rows.length === 0) throw new InputError(`there is no usable reading under ${quoted(reading.heading)}`);
  if (lost.length > 0)
    warn(`line ${lost[0].line}: a cell is empty or out of range; ${counted(lost.length, "row")} in all left out`);
  return {
    positions: Float64Array.from(rows, ({ at }) => at * metres),
    unit,
    values: Float64Array.from(rows, ({ value }) => value / 10 ** -exponent),
    ...(isRelative && { isRelative }),
  };
}

/** Picks the load's pattern and the short's from the files given for each. One table with both patterns is enough. */
export function pairProbeFiles(
  load: ProbeFile | undefined,
  short: ProbeFile | undefined,
  warn: Warn,
): [load?: ProbeReadings, short?: ProbeReadings] {
  const given = short?.short ?? short;
  if (load?.short && given && String(given.values) !== String(load.short.values))
    warn("the load's table holds a short too, which was ignored in favour of the short that was given separately");
  return [load ?? (short?.short && short), given ?? load?.short];
}
