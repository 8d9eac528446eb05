// A detector table as CSV: `Frequency (GHz),Attenuation (dB),Detector (mV)`
import type { DetectorTable } from "../detector/table.ts";
import { InputError, lineError, quoted, type Warn } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { mean } from "../math/statistics.ts";
import { shiftDecimal } from "../units.ts";
import { cellReader } from "./csv/cells.ts";
import {
  type AssumedUnits,
  type Column,
  columnsOf,
  frequencyReader,
  isFrequency,
  onlyColumn,
  parseReadingUnit,
  readingUnitOf,
} from "./csv/columns.ts";
import { readSheet, writeSheet } from "./csv/sheet.ts";

const HEADING = ["Frequency (GHz)", "Attenuation (dB)", "Detector (V)"];

const isAttenuation = ({ label }: Column): boolean => /^att/.test(label);
const isOutput = ({ label, unit }: Column): boolean =>
  /^(det|volt|out|reading)/.test(label) || parseReadingUnit(unit ?? "")?.unit === "V";

export function readDetectorTable(text: string, warn: Warn, assumed: AssumedUnits = {}): DetectorTable {
  const roles = [isFrequency, isAttenuation, isOutput];
  const isHeading = (cells: string[]): boolean => roles.every((role) => columnsOf(cells).some(role));
  const sheet = readSheet(text, isHeading, HEADING.join(","), LIMITS.tableRows);
  const { line } = sheet.heading;
  const [frequency, attenuation, output] = roles.map((role) => onlyColumn(sheet.heading, role));
  if ((attenuation.unit ?? "dB").toLowerCase() !== "db")
    throw lineError(line, `${quoted(attenuation.heading)} must be in dB`);
  const { unit, exponent } = readingUnitOf(output, line, assumed);
  if (unit !== "V")
    throw lineError(line, `${quoted(output.heading)} must be a voltage; readings of power need no table`);

  const cell = cellReader(sheet, [frequency.index, attenuation.index, output.index]);
  const hertzOf = frequencyReader(frequency, line, cell, assumed);
  const runs = new Map<number, Map<number, number[]>>();
  for (const row of sheet.rows) {
    const [hertz, db, volts] = [hertzOf(row), cell(row, attenuation.index), cell(row, output.index) / 10 ** -exponent];
    if (Number.isNaN(db + volts)) {
      warn(`line ${row.line}: a cell is empty, so this step was left out`);
      continue;
    }
    const run = runs.get(hertz) ?? new Map<number, number[]>();
    const repeats = run.get(db) ?? [];
    repeats.push(volts);
    runs.set(hertz, run.set(db, repeats));
  }
  if (runs.size === 0) throw new InputError("there is no usable step in this table");

  // An attenuation written as a gain (0, −1, −2) means the same steps. Repeated steps are averaged.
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

export function writeDetectorTable({ frequencies, runs }: DetectorTable): string {
  const rows = runs.flatMap(({ attenuationsDb, volts }, i) =>
    attenuationsDb.map((db, step) => [shiftDecimal(frequencies[i], -9), db, volts[step]]),
  );
  return writeSheet([HEADING, ...rows]);
}
