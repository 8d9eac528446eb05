// A detector table, such as `Frequency (GHz),Attenuation (dB),Detector (mV)`. Its steps may be input powers instead,
// and it may have a column for each frequency, or no frequency. With several detectors, a Channel column says which: 1,
// 2, … or `reference`.
import { ANY_FREQUENCY, type DetectorTable } from "../detector/table.ts";
import { counted, InputError, lineError, quoted, type Warn } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { mean } from "../math/statistics.ts";
import { parseFrequency } from "../typed.ts";
import { rounded, shiftDecimal, wattsToDbm } from "../units.ts";
import { cellReader } from "./csv/cells.ts";
import { frequencyColumns, frequencyReader, onlyColumn, readingUnitOf } from "./csv/columns.ts";
import { type CsvColumn, parseReadingUnit } from "./csv/headings.ts";
import type { TableKind } from "./csv/find-heading.ts";
import { readSheet, type CsvSheet } from "./csv/read.ts";
import { writeSheet } from "./csv/write.ts";
import { dropSentinels } from "./csv/sentinels.ts";
import type { FileOptions } from "./options.ts";

const HEADING = ["Frequency (GHz)", "Attenuation (dB)", "Detector (V)"];

const unitOf = ({ unit }: CsvColumn) => parseReadingUnit(unit ?? "");
const isAttenuation = ({ label }: CsvColumn): boolean => /^(step )?att/.test(label);
const isInputPower = (column: CsvColumn): boolean =>
  /^(p ?in|p|rf|in(put)?|source|gen(erator)?|level|power|pwr|applied|incident)\b/.test(column.label) &&
  unitOf(column)?.unit !== "V" &&
  !/\d/.test(column.label);
const isOfFrequency = ({ setting }: CsvColumn): boolean => /hz$/i.test(setting ?? "");
const isOutput = (column: CsvColumn): boolean =>
  !/^(state|bias|control)/.test(column.label) &&
  (/^(det|volt|v ?out|v ?det|out|reading)/.test(column.label) || unitOf(column)?.unit === "V" || isOfFrequency(column));

export const DETECTOR_TABLE: TableKind = {
  rowName: /^reference$/i,
  isHeading: (columns) =>
    columns.some((column) => isAttenuation(column) || isInputPower(column)) && columns.some(isOutput),
  example: HEADING.join(","),
  mostColumns: LIMITS.points + 1,
  mostRows: () => LIMITS.tableRows,
};

/** Each row's attenuation in dB. Input powers count down from the highest. */
function attenuations(
  { rows, line }: CsvSheet,
  step: CsvColumn,
  value: (row: CsvSheet["rows"][number]) => number,
): number[] {
  if (isAttenuation(step)) {
    if ((step.unit ?? "dB").toLowerCase() !== "db") throw lineError(line, `${quoted(step.heading)} must be in dB`);
    return rows.map(value);
  }
  const unit = unitOf(step);
  if (!unit) throw lineError(line, `${quoted(step.heading)} gives no unit of power; write it like Input power (dBm)`);
  const dbm = rows.map((row) => (unit.unit === "W" ? wattsToDbm(value(row) * 10 ** unit.exponent) : value(row)));
  const highest = dbm.reduce((most, each) => (each > most && each < Infinity ? each : most), -Infinity);
  return dbm.map((each) => rounded(highest - each, 12));
}

export function readDetectorTable(text: string, warn: Warn, options: FileOptions = {}): DetectorTable {
  const sheet = readSheet(text, DETECTOR_TABLE, warn);
  const column = sheet.columns.find(({ label }) => label === "channel");
  const names = sheet.rows.map(({ cells }) => (column ? (cells[column.index] ?? "").toLowerCase() : ""));
  if (names.every((name) => name === names[0])) return tableIn(sheet, warn, options);

  const odd = names.findIndex((name) => !/^([1-9]\d?|reference)$/.test(name));
  if (odd >= 0)
    throw lineError(sheet.rows[odd].line, `${quoted(names[odd])} is no channel; write 1, 2, … or reference`);
  const tableOf = (name: string): DetectorTable | undefined => {
    const rows = sheet.rows.filter((_, i) => names[i] === name);
    return rows.length > 0 ? tableIn({ ...sheet, rows }, warn, options) : undefined;
  };
  const count = Math.max(...[...new Set(names)].map((name) => Number(name) || 1));
  const [first, ...channels] = Array.from({ length: count }, (_, channel) => tableOf(String(channel + 1)));
  if (!first) throw new InputError("this table has no rows of channel 1; number its channels from 1");
  const reference = tableOf("reference");
  return { ...first, ...(count > 1 && { channels }), ...(reference && { reference }) };
}

function tableIn(sheet: CsvSheet, warn: Warn, options: FileOptions): DetectorTable {
  const { line, columns, rows } = sheet;
  const step = onlyColumn(columns.filter(columns.some(isAttenuation) ? isAttenuation : isInputPower), line);
  if (!step) throw lineError(line, "no column holds the steps; head it like Attenuation (dB) or Input power (dBm)");
  const frequency = frequencyColumns(columns, options);
  const candidates = columns.filter((column) => column !== step && isOutput(column));
  if (candidates.length === 0)
    throw lineError(line, "no column holds the detector's voltage; head it like Detector (mV)");
  const outputs =
    frequency.length === 0 && candidates.some(isOfFrequency)
      ? candidates.filter(isOfFrequency)
      : [onlyColumn(candidates, line)];
  const cell = cellReader(sheet, [...frequency, step, ...outputs]);
  const hertzOf = frequency.length > 0 ? frequencyReader(sheet, cell, options) : undefined;
  const steps = attenuations(sheet, step, (row) => cell(row, step.index));

  const runs = new Map<number, Map<number, number[]>>();
  const lost = { line: 0, steps: 0 };
  for (const output of outputs) {
    const { unit, exponent } = readingUnitOf(output, line, options);
    if (unit !== "V")
      throw lineError(line, `${quoted(output.heading)} must be a voltage; readings of power need no table`);
    const values = Float64Array.from(rows, (row) => cell(row, output.index));
    dropSentinels(values, unit);
    const own = isOfFrequency(output) ? parseFrequency(output.setting!) : ANY_FREQUENCY;
    rows.forEach((row, i) => {
      const [hertz, db, volts] = [hertzOf?.(row) ?? own, steps[i], values[i] / 10 ** -exponent];
      if (!Number.isFinite(db + volts)) {
        lost.line ||= row.line;
        return void lost.steps++;
      }
      const run = runs.get(hertz) ?? new Map<number, number[]>();
      const repeats = run.get(db) ?? [];
      repeats.push(volts);
      runs.set(hertz, run.set(db, repeats));
    });
  }
  if (runs.size === 0) throw new InputError("there is no usable step in this table");
  if (lost.steps > 0)
    warn(`line ${lost.line}: a cell is empty or out of range; ${counted(lost.steps, "step")} in all left out`);

  // Attenuations may be written as gains (0, −1, −2). Repeated steps are averaged.
  const sign = [...runs.values()].every((run) => [...run.keys()].every((db) => db <= 0)) ? -1 : 1;
  if (sign < 0) warn("the attenuations are negative, and were read as losses");
  const frequencies = Float64Array.from(runs.keys()).sort();
  return {
    frequencies,
    runs: Array.from(frequencies, (hertz) => {
      const steps = [...runs.get(hertz)!].sort(([a], [b]) => sign * (a - b));
      return { attenuationsDb: steps.map(([db]) => sign * db + 0), volts: steps.map(([, volts]) => mean(volts)) };
    }),
  };
}

export function writeDetectorTable(table: DetectorTable): string {
  const { channels = [], reference } = table;
  const named = [...[table, ...channels].entries()].map(([i, own]) => [String(i + 1), own] as const);
  const rows = [...named, ["reference", reference] as const].flatMap(([name, own]) =>
    (own?.runs ?? []).flatMap(({ attenuationsDb, volts }, i) =>
      attenuationsDb.map((db, step) => [shiftDecimal(own!.frequencies[i], -9), db, volts[step], name]),
    ),
  );
  const [first, end] = [table.frequencies[0] === ANY_FREQUENCY ? 1 : 0, channels.length > 0 || reference ? 4 : 3];
  return writeSheet([[...HEADING, "Channel"], ...rows].map((row) => row.slice(first, end)));
}
