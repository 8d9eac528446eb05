// S-parameters as a table.
import { type InputError, lineError, quoted, type Warn } from "../../errors.ts";
import { checkSweepSize } from "../../limits.ts";
import { DEGREE } from "../../units.ts";
import { cellReader } from "../csv/cells.ts";
import { frequencyColumns, frequencyReader, onlyColumn, sortedByFrequency } from "../csv/columns.ts";
import type { CsvColumn } from "../csv/headings.ts";
import type { TableKind } from "../csv/find-heading.ts";
import type { CsvSheet } from "../csv/read.ts";
import { splitRows } from "../csv/split.ts";
import { isOverload } from "../csv/sentinels.ts";
import { flagsInTable } from "../flags.ts";
import { parseDecimal } from "../numbers.ts";
import type { FileOptions, NumberFormat } from "../options.ts";
import { readBlocks } from "./blocks.ts";
import { type FileNetwork, fromPair, networkFrom, portsOf } from "./parameters.ts";
import { holdsParameters, type ComplexPart, type PartColumn, partColumns } from "./parts.ts";
import { matrixEntry, statedCovariance } from "./stated-covariance.ts";

/** A frequency column with no unit is taken to be in hertz if it reaches this value. */
const ASSUME_HERTZ_FROM = 1e6;
/** Below this, the same numbers in kHz would be a usual band too. */
const MAY_BE_KILOHERTZ = 2e8;

const isAgainstTime = (columns: readonly CsvColumn[]): boolean => /^(time|distance)/.test(columns[0].label);

export const traceTable = (options: FileOptions): TableKind => ({
  isHeading: (columns, below) =>
    holdsParameters(columns) &&
    below.length > 1 &&
    (frequencyColumns(columns, options).length > 0 || isAgainstTime(columns)),
  example: "Frequency (GHz),S11 (dB),S11 (deg)",
});

export function readTraceTable(text: string, warn: Warn, options: FileOptions): FileNetwork {
  const sheet = readBlocks(text, traceTable(options), warn);
  const { columns, line } = sheet;
  checkSweepSize(sheet.rows.length, 0);
  const frequency = frequencyColumns(columns, options);
  if (frequency.length === 0) throw lineError(line, `this sweep is against ${columns[0].label}, and not frequency`);
  const all = partColumns(columns);
  const found = all.filter(({ uncertainty }) => !uncertainty);
  const cell = cellReader(sheet, [...frequency, ...all.map(({ column }) => column), ...columns.filter(matrixEntry)]);
  const highest = sheet.rows.reduce((most, row) => Math.max(most, cell(row, frequency[0].index) || 0), 0);
  const inHertz = highest >= ASSUME_HERTZ_FROM || /^\W*sdatcv/i.test(text);
  const frequencyUnit = options.frequencyUnit ?? (inHertz ? "Hz" : undefined);
  if (!frequency[0].unit && !options.frequencyUnit && highest >= ASSUME_HERTZ_FROM && highest < MAY_BE_KILOHERTZ)
    warn("the frequencies have no unit, and were taken as Hz; if they are in kHz, pass --frequency-unit kHz");
  const hertzOf = frequencyReader(sheet, cell, { ...options, frequencyUnit }, { fromZero: true });
  const { rows, frequencies } = sortedByFrequency(sheet.rows, hertzOf);
  const valuesOf = ({ index }: CsvColumn): number[] => rows.map((row) => cell(row, index));

  const traces = [...new Set(found.map(({ name }) => name))];
  const pairs = traces.map((name) =>
    pairOf(
      found.filter((each) => each.name === name),
      valuesOf,
      line,
      options,
    ),
  );
  if (!pairs.some(Boolean))
    throw lineError(
      line,
      "this holds no S-parameter with its phase; save it as real and imaginary, or as dB and degrees",
    );
  const parameters = traces.flatMap((name, i) => {
    const pair = pairs[i];
    if (!pair) warn(`${name.startsWith("S") ? name : `trace ${name}`} has no phase, and was ignored`);
    const value = (point: number) =>
      fromPair(
        pair!.format,
        ...(pair!.values.map((values) => (isOverload(values[point]) ? NaN : values[point])) as [number, number]),
      );
    return pair ? { ...portsOf(parameterName(name, traces.length, sheet))!, name, value } : [];
  });
  if (frequencies.some((hertz, i) => hertz === frequencies[i - 1]))
    warn("a frequency is repeated; both points were kept");
  const quality = flagsInTable(columns, rows);
  const network = networkFrom(frequencies, parameters, statedOhms(sheet));
  const covariances: FileNetwork["covariances"] = [];
  for (const { to, from, name } of parameters) {
    if (to !== from) continue;
    const own = all.filter((each) => each.name === name);
    covariances[to - 1] = statedCovariance(network, to, { columns, own, valuesOf }, warn);
  }
  return { ...network, quality, covariances };
}

/** METAS gives each port's reference above the heading, in a table of one row: `Zr[1]re`, `Zr[1]im` and so on. */
function statedOhms({ preamble, separator }: CsvSheet): number[] {
  const at = preamble.findIndex((line) => /^\W*Zr\s*\[1\]/i.test(line));
  if (at < 0) return [];
  const [names, values = { cells: [] }] = splitRows(preamble.slice(at).join("\n"), separator, at + 1, true);
  const part = (pattern: RegExp): number[] =>
    names.cells.flatMap((name, i) =>
      pattern.test(name) ? parseDecimal(values.cells[i]?.replace(",", ".") ?? "") : [],
    );
  const [resistances, reactances] = [part(/re$/i), part(/im$/i)];
  if (resistances.length === 0 || !resistances.every((ohms) => ohms > 0) || reactances.some((ohms) => ohms !== 0))
    throw lineError(at + 2, "each port's reference must be a positive resistance; renormalize the data to one");
  return resistances;
}

function parameterName(name: string, traces: number, { preamble, line }: CsvSheet): string {
  if (name.startsWith("S")) return name;
  const listed = preamble
    .find((each) => /^\W*parameters?\b/i.test(each))
    ?.toUpperCase()
    .match(/\bS[1-9][1-9]\b/g);
  const own = listed?.[Number(name || 1) - 1] ?? (traces === 1 ? "S11" : undefined);
  if (!own) throw lineError(line, "the traces are not named; head each column like S11 (dB)");
  return own;
}

/** The values of the two columns that give one parameter. Undefined if it has only a magnitude. */
export function pairOf(
  own: PartColumn[],
  valuesOf: (column: CsvColumn) => number[],
  line: number,
  { traceFormat }: FileOptions,
): { format: NumberFormat; values: number[][] } | undefined {
  const column = (part: ComplexPart | undefined): CsvColumn | undefined => {
    const same = own
      .filter((each) => each.part === part && !/unwrap|cang/i.test(each.column.heading))
      .map((each) => each.column);
    return onlyColumn(
      same.length > 0 ? same : own.filter((each) => each.part === part).map((each) => each.column),
      line,
    );
  };
  const unclear = (what: string): InputError =>
    lineError(line, `${what}; say what the columns hold with --trace-format RI, MA or DB`);
  const unnamed = own.filter(({ part }) => part === undefined || part === "unnamed").map((each) => each.column);
  const [re, im] = [column("re"), column("im")];
  if (re && im) return { format: "RI", values: [re, im].map(valuesOf) };
  if (unnamed.length === 2 && own.length === 2) {
    if (!traceFormat) throw unclear(`${quoted(unnamed[0].heading)} names no format`);
    return { format: traceFormat, values: unnamed.map(valuesOf) };
  }

  const magnitude = column("db") ?? column("linear") ?? column("magnitude") ?? unnamed.at(0);
  const angle = column("degrees") ?? column("radians") ?? column("angle");
  if (!magnitude || !angle) return undefined;
  const [magnitudes, angles] = [magnitude, angle].map(valuesOf);
  const stated = column("db") ? "DB" : column("linear") ? "MA" : undefined;
  const format = magnitudes.some((value) => value < 0)
    ? "DB"
    : (stated ?? (traceFormat === "RI" ? undefined : traceFormat));
  if (!format) throw unclear(`${quoted(magnitude.heading)} could be in dB or not`);
  if (
    angle === column("angle") &&
    !traceFormat &&
    angles.every((value) => Math.abs(value) <= 3.1416) &&
    angles.some(Boolean)
  )
    throw unclear(`${quoted(angle.heading)} could be in radians, which its heading must then say`);
  return {
    format,
    values: [magnitudes, angle === column("radians") ? angles.map((radians) => radians / DEGREE) : angles],
  };
}
