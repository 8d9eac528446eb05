import { DEGREE } from "../units.ts";
import { type MeasuredBench, studyTerms } from "./study-bench.ts";
import { MEASURE_HEADINGS, type Measures, MEASURES, type StudyOutcome, simulator } from "./monte-carlo.ts";
import { MAGNITUDES_DB, type ParameterName, type StudySettings, sweptValues } from "./settings.ts";

export interface StudyPlan {
  settings: StudySettings;
  measured?: MeasuredBench;
}

/** One parameter against the thesis's grid of magnitudes. */
export interface Study {
  axis: ParameterName;
  values: number[];
  /** Indexed `[value][magnitude]`. */
  grid: StudyOutcome[][];
}

/** What it takes to reach an EVM, with all else as set. Undefined where nothing in the range does. */
interface Requirements {
  smallestGammaDb?: number;
  snrDb?: number;
  spanDeg?: number;
  /** Infinite where no count does. Absent in a result that an earlier release kept. */
  states?: number;
}

/** The residual errors of a calibrated VNA, as linear magnitudes. */
export interface VnaErrors {
  directivity: number;
  tracking: number;
  sourceMatch: number;
}

/** Trials at each phase, for one figure: its EVM is then good to about 0.05 dB. */
const FIGURE_REPEATS = 100;
const SEARCH_REPEATS = 10;
const MOST_STATES = 67;

export function outcomeOf(
  { settings, measured }: StudyPlan,
  change: Partial<StudySettings> = {},
  repeats = FIGURE_REPEATS,
): StudyOutcome {
  const changed = { ...settings, ...change };
  return simulator(studyTerms(changed, measured), changed)(changed.gamma, repeats);
}

export function againstMagnitude(
  { settings, measured }: StudyPlan,
  change: Partial<StudySettings>,
  repeats: number,
): StudyOutcome[] {
  const changed = { ...settings, ...change };
  const run = simulator(studyTerms(changed, measured), changed);
  return MAGNITUDES_DB.map((gammaDb) => run(gammaDb, repeats));
}

export function runStudy(
  plan: StudyPlan,
  axis: ParameterName,
  repeats: number,
  onProgress?: (share: number) => void,
): Study {
  const values = sweptValues(axis);
  const grid = values.map((value, i) => {
    onProgress?.(i / values.length);
    return againstMagnitude(plan, { [axis]: value }, repeats);
  });
  return { axis, values, grid };
}

export function requirementsFor(plan: StudyPlan, evmDb: number): Requirements {
  // The EVM is not monotonic in every parameter, so the first value that reaches the target is bracketed by stepping,
  // and then bisected.
  const least = (name: ParameterName, first: number, last: number, step: number): number | undefined => {
    const reaches = (value: number): boolean => outcomeOf(plan, { [name]: value }, SEARCH_REPEATS).evmDb <= evmDb;
    let high = first;
    while (high <= last && !reaches(high)) high += step;
    if (high > last) return undefined;
    const finest = name === "states" ? 0.5 : 0.05;
    for (let gap = high > first ? step / 2 : 0; gap > finest; gap /= 2) if (reaches(high - gap)) high -= gap;
    return Math.ceil(10 * high) / 10;
  };
  return {
    smallestGammaDb: least("gamma", -120, 0, 6),
    snrDb: least("snr", 0, 200, 10),
    spanDeg: least("span", 5, 180, 5),
    states: least("states", 3, MOST_STATES, 8) ?? Infinity,
  };
}

export function describeRequirements(
  { smallestGammaDb, snrDb, spanDeg, states }: Requirements,
  gammaDb: number,
  evmDb: number,
): string[] {
  const [target, at] = [`an EVM of ${evmDb} dB`, `a |Γ| of ${gammaDb} dB`];
  const count = states === Infinity ? `more than ${MOST_STATES}` : `at least ${states}`;
  return [
    "From noise alone, with C known from a standard:",
    smallestGammaDb === undefined
      ? `No |Γ| can be measured to ${target}.`
      : `The smallest |Γ| that can be measured to ${target} is ${smallestGammaDb} dB.`,
    snrDb === undefined ? `For ${at}, no SNR is enough.` : `For ${at}, the SNR must be at least ${snrDb} dB.`,
    spanDeg === undefined
      ? "At the SNR as set, no phase shift is enough."
      : `At the SNR as set, the phase shift must be at least ${spanDeg}°.`,
    ...(states === undefined ? [] : [`At the SNR and the shift as set, it takes ${count} states.`]),
  ].map((line) => line.replace(/-(?=\d)/g, "−"));
}

/** The worst case, as data sheets give it: the error is at most D + T·|Γ| + M·|Γ|². */
export function vnaMeasures({ directivity, tracking, sourceMatch }: VnaErrors, gammaDb: number): Measures {
  const magnitude = 10 ** (gammaDb / 20);
  const ratio = directivity / magnitude + tracking + sourceMatch * magnitude;
  const db = 20 * Math.log10(ratio);
  return { evmDb: db, magnitudeErrorDb: db, phaseSdDeg: ratio < 1 ? Math.asin(ratio) / DEGREE : 180 };
}

/** From a data sheet's figures: directivity and source match in dB below the signal, and tracking as ± dB. */
export function vnaErrorsFromDb([directivity, tracking, sourceMatch]: readonly number[]): VnaErrors {
  const below = (db: number): number => 10 ** (-Math.abs(db) / 20);
  return { directivity: below(directivity), tracking: 1 / below(tracking) - 1, sourceMatch: below(sourceMatch) };
}

/** The headings, then one row of text for each source of figures. */
export function outcomeTable(outcome: StudyOutcome, vna?: Measures): string[][] {
  const row = (name: string, measures: Measures): string[] => [
    name,
    ...MEASURES.map((measure) => measures[measure].toFixed(2)),
  ];
  const commercial = vna ? [row("VNA, worst case", vna)] : [];
  return [
    ["", ...Object.values(MEASURE_HEADINGS)],
    row("Monte Carlo", outcome),
    row("Cramér-Rao bound", outcome.bound),
    ...commercial,
  ];
}
