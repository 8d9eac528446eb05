// Each detector's table, from readings at known steps of power.
import type { Readings } from "../detector/readings.ts";
import { type DetectorTable, eachTable, tableResponses } from "../detector/table.ts";
import { about, counted, ignoreWarnings, InputError } from "../errors.ts";
import { fail, type Finding, pass, warning } from "../finding.ts";
import { median } from "../math/statistics.ts";
import { rounded } from "../units.ts";
import { type Dark, isDark, namesOf, type Signal, signalsOf, subjectOf, typical } from "./sweep-checks.ts";

/** One reading per frequency and detector, this far below the run's first step. */
export interface DetectorStep {
  attenuationDb: number;
  readings: Readings;
}

/** One detector's signal at one step of the run. */
type DetectorSignalStep = Signal & { attenuationDb: number };

/** A step must lie this many standard deviations from the dark reading, or it would only add noise to the table. */
const ABOVE_NOISE = 5;
/** The square-law region ends where the output deviates from square law by this much. */
export const SQUARE_LAW_DB = 0.1;
/** An output that falls by less than this fraction of the step, in dB, counts as not having moved. */
const UNMOVED = 0.02;
/** A reference detector that falls by less than this fraction of the first step lies before the attenuator. */
const BEFORE_THE_ATTENUATOR = 0.1;

const decibelsOf = (ratio: number): number => 10 * Math.log10(ratio);

/** By detector, and then by step. */
function runsOf(steps: readonly DetectorStep[], darks: readonly Dark[]): DetectorSignalStep[][] {
  const signals = steps.map(({ readings }) => signalsOf(readings, darks));
  return signals[0].map((_, place) =>
    steps.map(({ attenuationDb }, step) => ({ ...signals[step][place], attenuationDb })),
  );
}

const fallDb = (before: DetectorSignalStep, now: DetectorSignalStep): number =>
  typical(now.values.map((value, point) => decibelsOf(before.values[point] / Math.max(value, 1e-30))));

/**
 * Whether the run cannot show this detector's law: the detector reads power, or is dark with a match, or is a reference
 * detector before the attenuator.
 */
function cannotShowLaw(run: readonly DetectorSignalStep[]): boolean {
  const [first, second] = run;
  if (first.readings.unit !== "V" || isDark(first)) return true;
  if (!first.isReference || !second) return false;
  return fallDb(first, second) < BEFORE_THE_ATTENUATOR * (second.attenuationDb - first.attenuationDb);
}

/**
 * Checks the last of `steps`. In dB, a diode's output falls by the whole step in its square-law region, and by half the
 * step in its linear region.
 */
export function checkStep(steps: readonly DetectorStep[], darks: readonly Dark[]): Finding[] {
  if (steps.length < 2) return [];
  const [before, now] = steps.slice(-2).map(({ attenuationDb }) => attenuationDb);
  const wanted = now - before;
  const judged = runsOf(steps, darks)
    .filter((run) => !cannotShowLaw(run) && typical(run.at(-2)!.values) >= 10 * ABOVE_NOISE * run[0].dark.noise)
    .map((run) => ({ name: run[0].name, fell: fallDb(run.at(-2)!, run.at(-1)!), diode: isDiode(run.slice(0, -1)) }));
  const outputOf = (some: typeof judged): string =>
    some.length < judged.length ? `the output of ${namesOf(some)}` : "the output";
  const setting = `check that the power is ${now} dB down`;

  const unmoved = judged.filter(({ fell }) => fell < UNMOVED * wanted);
  if (unmoved.length > 0) {
    const cause =
      unmoved.length < judged.length
        ? ", though the rest did; check that it is not saturated"
        : `, so the last setting seems to be still in place; ${setting}, and that the detector is not saturated`;
    return [fail(`${outputOf(unmoved)} did not fall${cause}`)];
  }
  const lost = judged.filter(({ fell, diode }) => diode && fell > 1.4 * wanted + 0.3);
  if (lost.length === 0) return [];
  const remedy = lost.length < judged.length ? "check its cable" : `${setting}, and that RF is on`;
  return [
    fail(`${outputOf(lost)} fell by ${rounded(lost[0].fell, 2)} dB for a step of ${rounded(wanted, 3)} dB; ${remedy}`),
  ];
}

/**
 * Tells a diode from a log detector, whose output, measured from its dark reading, can fall by any number of decibels.
 */
function isDiode([first, second]: readonly DetectorSignalStep[]): boolean {
  const isLogarithmic = second && fallDb(first, second) < 0.35 * (second.attenuationDb - first.attenuationDb);
  return Math.abs(first.dark.level) < 0.2 * typical(first.values) && !isLogarithmic;
}

/** A detector whose law the run cannot show gets no table. At least `fewest` steps must lie above the noise. */
export function tableOf(steps: readonly DetectorStep[], darks: readonly Dark[], fewest = 3): DetectorTable {
  const { frequencies, channels = 1 } = steps[0].readings;
  const tables = runsOf(steps, darks).map((run, place): DetectorTable | undefined => {
    if (place > 0 && cannotShowLaw(run)) return undefined;
    const [{ name, dark }] = run;
    const runs = Array.from(frequencies, (_, point) => {
      const lost = run.findIndex(
        ({ readings }) => !(Math.abs(readings.values[point] - dark.level) > ABOVE_NOISE * dark.noise),
      );
      const kept = lost < 0 ? run : run.slice(0, lost);
      if (kept.length < fewest)
        throw new InputError(
          `fewer than three steps lie above the noise of ${name}; raise the power or take smaller steps`,
        );
      return {
        attenuationsDb: kept.map((step) => step.attenuationDb),
        volts: kept.map((step) => step.readings.values[point]),
      };
    });
    return { frequencies, runs };
  });
  const [first, reference] = [tables[0]!, tables[channels]];
  return { ...first, ...(channels > 1 && { channels: tables.slice(1, channels) }), ...(reference && { reference }) };
}

export interface ReviewedTable {
  name: string;
  table: DetectorTable;
  /** Whether the detector seems to be a diode, whose output falls to zero with the power. */
  diode: boolean;
  /** Per run and step: the output over what square law would give, in dB. Absent for a detector that is no diode. */
  deviationDb?: number[][];
  /** The attenuation and the output's magnitude at which square law ends, if that is within the table. */
  squareLawEnd?: { attenuationDb: number; volts: number };
}

/** Refuses a table that cannot be used. `offsets` are the detectors' dark readings, where there are any. */
export function reviewTables(
  table: DetectorTable,
  offsets: readonly number[] = [],
): { tables: ReviewedTable[]; findings: Finding[] } {
  const all = eachTable(table);
  const several = all.length > 1;
  const tables = all.map(({ name, place, table }): ReviewedTable => {
    const check = (): unknown => tableResponses(table, table.frequencies, ignoreWarnings);
    if (several) about(name, ignoreWarnings, check);
    else check();
    return { name, table, ...squareLawIn(table, offsets[place] ?? 0) };
  });

  const steps = shortestRun(all.flatMap(({ table }) => table.runs));
  const rangeDb = steps.at(-1)! - steps[0];
  const covered = `the ${several ? "shortest " : ""}table has ${counted(steps.length, "step")} over ${rounded(rangeDb, 3)} dB`;
  const others = tables.filter(({ diode }) => !diode);
  const square = tables.filter(({ diode, squareLawEnd }) => diode && !squareLawEnd);
  const ends = tables.flatMap(({ name, squareLawEnd: end }) =>
    end ? `${rounded(end.volts * 1e3, 2)} mV${several ? ` on ${name}` : ""}` : [],
  );
  const messages = [
    others.length > 0 &&
      `${subjectOf(others)} is not square law even at the table's lowest power, and the table corrects for that`,
    square.length > 0 && `${subjectOf(square)} is square law all through the table`,
    ends.length > 0 &&
      `square law holds to ${SQUARE_LAW_DB} dB up to ${ends.join(", ")}, and the table corrects what lies above`,
  ];
  return {
    tables,
    findings: [
      rangeDb < 12 ? warning(`${covered}, and a standing wave can be deeper; take 20 dB or more`) : pass(covered),
      ...messages.flatMap((message) => (message ? pass(message) : [])),
    ],
  };
}

const shortestRun = (runs: DetectorTable["runs"]): number[] =>
  runs.reduce((a, b) => (b.volts.length < a.volts.length ? b : a)).attenuationsDb;

function squareLawIn(table: DetectorTable, offset: number): Omit<ReviewedTable, "name" | "table"> {
  const attenuationsDb = shortestRun(table.runs);
  const magnitudes = attenuationsDb.map((_, step) =>
    median(table.runs.map(({ volts }) => Math.abs(volts[step] - offset))),
  );
  // The square law is taken from the lowest 30 % of the steps that are well above the noise.
  const strong = [...magnitudes.keys()].filter((step) => magnitudes[step] > 3e-3 * magnitudes[0]);
  const low = strong.slice(Math.floor(strong.length * 0.7));
  const [first, last] = [low[0] - 1, low[low.length - 1]];
  const slope = decibelsOf(magnitudes[first] / magnitudes[last]) / (attenuationsDb[last] - attenuationsDb[first]);
  if (!(Math.abs(slope - 1) < 0.1)) return { diode: false };
  const deviationDb = table.runs.map((run) => {
    const gains = run.volts.map((volts, step) => decibelsOf(Math.abs(volts - offset)) + run.attenuationsDb[step]);
    const square = median(low.map((step) => gains[step]));
    return gains.map((gain) => gain - square);
  });
  const deviates = (step: number): boolean => Math.abs(median(deviationDb.map((run) => run[step]))) > SQUARE_LAW_DB;
  const step = strong.find((step) => !deviates(step)) ?? low[0];
  const squareLawEnd = step > 0 ? { attenuationDb: attenuationsDb[step], volts: magnitudes[step] } : undefined;
  return { diode: true, deviationDb, squareLawEnd };
}
