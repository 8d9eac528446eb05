// A batch's summary: a row for each measurement. New columns go at the end.
import Papa from "papaparse";
import { describeHealth } from "../../../core/diagnosis/index.ts";
import { writeSheet } from "../../../core/formats/csv/write.ts";
import type { LayerQuantity } from "../../../core/materials/stack.ts";
import { SHOWN_AS } from "../../../core/materials/wording.ts";
import {
  describeDisposition,
  describeVerdict,
  DISPOSITION_WORDS,
  SIMULATED_PASS,
} from "../../../core/report/batch/counts.ts";
import type { ResonanceQuantity } from "../../../core/traces/display.ts";
import { RESONANCE_WORDS } from "../../../core/traces/resonance-limits.ts";
import { K_INTERVAL } from "../../../core/traces/uncertainty.ts";
import { VERDICT_WORDS } from "../../../core/traces/verdict.ts";
import { rounded } from "../../../core/units.ts";
import type { Unit } from "./unit.ts";

const RETESTED = "RETESTED";

/** Two columns: the quantity's value, and the half-width of its 95 % interval. */
function materialColumns(quantity: LayerQuantity, name: string, unit = ""): typeof COLUMNS {
  const cell =
    (part: "value" | "uncertainty", factor: number, digits: number) =>
    ({ material }: Unit): number =>
      rounded(((material?.values[quantity]?.[part] ?? NaN) * factor) / SHOWN_AS[quantity].unit, digits);
  return { [name + unit]: cell("value", 1, 6), [`${name} ±95 %${unit}`]: cell("uncertainty", K_INTERVAL, 2) };
}

function resonanceColumns(quantity: ResonanceQuantity, digits: number, unit = ""): typeof COLUMNS {
  const [name, of] = [RESONANCE_WORDS[quantity], ({ resonance }: Unit) => resonance?.values[quantity]];
  return {
    [name + unit]: (each) => rounded(of(each)?.value ?? NaN, digits),
    [`${name} ±95 %${unit}`]: (each) => rounded(K_INTERVAL * (of(each)?.uncertainty ?? NaN), 2),
  };
}

const COLUMNS: Record<string, (unit: Unit) => string | number> = {
  "Time (UTC)": ({ takenAt }) => takenAt.slice(0, 19).replace("T", " "),
  "Serial number": ({ serial }) => serial,
  Verdict: ({ verdict }) => (verdict ? VERDICT_WORDS[verdict] : "NO LIMITS"),
  "Least margin (dB)": ({ margin }) => (margin ? rounded(margin.db, 6) : NaN),
  "Least margin at (Hz)": ({ margin }) => margin?.hertz ?? NaN,
  "Largest reflection (dB)": ({ peak }) => rounded(peak.db, 6),
  "Largest reflection at (Hz)": ({ peak }) => peak.hertz,
  "Flagged points": ({ flagged }) => flagged,
  Data: ({ simulated }) => (simulated ? "SIMULATED" : "measured"),
  File: ({ file }) => file,
  Device: ({ device }) => device,
  Operator: ({ operator }) => operator,
  Notes: ({ notes }) => notes,
  "Bench health": ({ health }) => (health ? describeHealth(health) : ""),
  Limits: ({ limits = "" }) => limits,
  "Limits changed": ({ limitsChanged }) => (limitsChanged ? "CHANGED" : ""),
  Layer: ({ material }) => (material?.layer ?? NaN) + 1,
  ...materialColumns("thickness", "Thickness", " (mm)"),
  ...materialColumns("permittivity", "Permittivity"),
  ...materialColumns("lossTangent", "Loss tangent"),
  "Material limits": ({ material }) => material?.limits ?? "",
  "Material remarks": ({ material }) => material?.remarks ?? "",
  "Start (Hz)": ({ band }) => band?.startHz ?? NaN,
  "Stop (Hz)": ({ band }) => band?.stopHz ?? NaN,
  Points: ({ band }) => band?.points ?? NaN,
  Setup: ({ setup }) => setup?.file ?? "",
  "Setup changed": ({ changes }) => changes.join("; "),
  Attempt: ({ attempt }) => attempt,
  Superseded: ({ superseded }) => (superseded ? "SUPERSEDED" : ""),
  Check: ({ check }) => check?.toUpperCase() ?? "",
  "Warm-up": ({ warmingUp }) => (warmingUp ? "WARMING UP" : ""),
  Result: describeVerdict,
  Reason: ({ reason = "" }) => reason,
  Disposition: (unit) => (unit.superseded ? RETESTED : describeDisposition(unit)),
  "First test": (unit) => (unit.attempt === 1 ? describeDisposition(unit) : ""),
  Test: ({ test }) => test,
  "Part number": ({ part }) => part?.name ?? "",
  Revision: ({ part }) => part?.revision ?? NaN,
  "Departure from the revision": ({ part }) => part?.departure ?? "",
  "Largest reflection in limits (dB)": ({ peakInLimits }) => rounded(peakInLimits?.db ?? NaN, 6),
  "Largest reflection in limits at (Hz)": ({ peakInLimits }) => peakInLimits?.hertz ?? NaN,
  ...resonanceColumns("frequency", 11, " (Hz)"),
  ...resonanceColumns("loadedQ", 6),
  ...resonanceColumns("unloadedQ", 6),
  ...resonanceColumns("coupling", 6),
};

/** How many columns a summary has had, in each release. */
const WIDTHS = [13, 14, 25, 36, Object.keys(COLUMNS).length];
const DISPOSED = new RegExp(`^(${[...Object.values(DISPOSITION_WORDS), SIMULATED_PASS].join("|")})$`);
/**
 * The columns that a retest, a check or a change of the test revises in earlier rows, each with a pattern of the values
 * that it may have held before.
 */
const REVISED: Record<string, RegExp | undefined> = {
  File: /\.s1p$/,
  Superseded: /^$/,
  Check: /^(CONFIRMED)?$/,
  Disposition: DISPOSED,
  "First test": DISPOSED,
};

/** Without the byte-order mark, Excel reads names in the system's code page. */
export const SUMMARY_HEADING = `\ufeff${writeSheet([Object.keys(COLUMNS)])}`;

export const summaryRow = (unit: Unit): string => writeSheet([Object.values(COLUMNS).map((cell) => cell(unit))]);

export const summaryOf = (units: readonly Unit[]): string => SUMMARY_HEADING + units.map(summaryRow).join("");

const cellsOf = (text: string): string[][] => Papa.parse<string[]>(text, { delimiter: ",", skipEmptyLines: true }).data;

/**
 * Whether `text` is a summary of these units that some release wrote and no person has edited. It may be out of date or
 * cut short.
 */
export function isOurSummary(text: string, units: readonly Unit[]): boolean {
  const whole = summaryOf(units);
  if (whole.startsWith(text)) return true;
  const [found, ours] = [cellsOf(text), cellsOf(whole)];
  const width = found.at(0)?.length ?? 0;
  const isOurs = (cell: string, row: number, column: number): boolean =>
    cell === ours[row][column] || (row > 0 && REVISED[ours[0][column]]?.test(cell) === true);
  return (
    WIDTHS.includes(width) &&
    found.length <= ours.length &&
    found.every((cells, row) => cells.length === width && cells.every((cell, column) => isOurs(cell, row, column)))
  );
}
