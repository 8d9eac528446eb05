// How far a bench may be from its characterization before any standard has been measured.
import { InputError, quoted } from "../errors.ts";
import { covers } from "../network/grid.ts";
import { DEGREE, rounded } from "../units.ts";
import { COVERAGE_FACTOR } from "./tolerance.ts";

/** How a data sheet gives a size: its unit, and the way from the linear size and back. */
const UNITS = {
  degrees: { unit: "°", most: 30, show: (size) => size / DEGREE, read: (value) => value * DEGREE },
  percent: { unit: "%", most: 30, show: (size) => size * 100, read: (value) => value / 100 },
  waveDb: { unit: "dB", most: 3, show: (size) => (size * 20) / Math.LN10, read: (value) => (value * Math.LN10) / 20 },
  powerDb: { unit: "dB", most: 3, show: (size) => (size * 10) / Math.LN10, read: (value) => (value * Math.LN10) / 10 },
  waveDown: {
    unit: "dB down",
    most: 200,
    show: (size) => -20 * Math.log10(size),
    read: (value) => 10 ** (-value / 20),
  },
  powerDown: {
    unit: "dB down",
    most: 200,
    show: (size) => -10 * Math.log10(size),
    read: (value) => 10 ** (-value / 10),
  },
} satisfies Record<string, { unit: string; most: number; show(size: number): number; read(value: number): number }>;

export type SizeUnit = keyof typeof UNITS;

/** Such as "0.3°" or "57 dB down". */
export function describeSize(size: number, kind: SizeUnit): string {
  const { unit, show } = UNITS[kind];
  return `${rounded(show(size), 2)}${unit === "°" ? "" : " "}${unit}`;
}

/** In a unit that is proportional to it, as a sensitivity coefficient needs. */
export function linearSize(size: number, kind: SizeUnit): { size: number; unit: string } {
  const { unit, show } = UNITS[kind];
  return unit === "dB down" ? { size, unit: "" } : { size: show(size), unit };
}

const term = (group: string, label: string, unit: SizeUnit, ordinary: number, careful: number) => ({
  group,
  label,
  kind: unit,
  ...UNITS[unit],
  sizes: { ordinary, careful, none: 0 },
});

/** Each size is a standard deviation: of the real and of the imaginary part, where the error is complex. */
export const BUDGET_TERMS = {
  turn: term("Cables and shifter", "Phase drift, round trip", "degrees", 0.06, 0.02),
  loss: term("Cables and shifter", "Loss drift, round trip", "waveDb", 0.025, 0.008),
  range: term("Cables and shifter", "Range, at either end", "degrees", 0.02, 0.007),
  portMatch: term("Cables and shifter", "Change of S22", "percent", 0.02, 0.007),
  shifterMatch: term("Cables and shifter", "Match behind the shifter", "waveDown", 0.002, 0.001),
  tracking: term("Characterizing VNA", "Tracking", "waveDb", 0.003, 0.0015),
  directivity: term("Characterizing VNA", "Directivity", "waveDown", 0.005, 0.0025),
  loadMatch: term("Characterizing VNA", "Load match", "waveDown", 0.004, 0.002),
  stateGain: term("Characterizing VNA", "Gain from state to state", "powerDb", 0.001, 0.0005),
  isolation: term("Source", "Reflections past the isolators", "waveDown", 0.005, 0.002),
  harmonic: term("Source", "Second harmonic", "powerDown", 0.002, 0.0003),
  level: term("Source", "Level drift", "powerDb", 0.002, 0.001),
  law: term("Detector", "Law", "percent", 0.01, 0.003),
  zero: term("Detector", "Zero, of the mean reading", "percent", 0.002, 0.0005),
  lag: term("Detector", "Unsettled part of a step", "percent", 0.01, 0.001),
  flangeStep: term("Each connection", "Step", "waveDown", 0.0015, 0.0007),
  flangePhase: term("Each connection", "Phase, round trip", "degrees", 0.3 * DEGREE, 0.15 * DEGREE),
  phaseDrift: term("Since the known loads", "Further phase drift", "degrees", 0.006, 0.002),
  lossDrift: term("Since the known loads", "Further loss drift", "waveDb", 0.0025, 0.0008),
  noise: term("Detector", "Noise, of the mean reading", "percent", 0.002, 0.002),
};

export type BudgetTerm = keyof typeof BUDGET_TERMS;
export const TERM_NAMES = Object.keys(BUDGET_TERMS) as BudgetTerm[];

export const BUDGET_NAMES = ["ordinary", "careful", "none"] as const;
export type BudgetName = (typeof BUDGET_NAMES)[number];

/** The terms that a qualification measures. */
export const MEASURED_TERMS = ["flangeStep", "flangePhase", "noise", "phaseDrift", "lossDrift"] as const;
export type MeasuredTerm = (typeof MEASURED_TERMS)[number];

/** A Type A evaluation of one term. */
export interface Evaluation {
  /** In the term's unit, at the centre of the band. */
  size: number;
  degrees: number;
  /** Such as 2027-01-31. */
  date: string;
  startHz: number;
  stopHz: number;
}

export type Evaluations = Partial<Record<MeasuredTerm, Evaluation>>;

/** Version 1 had sizes alone, and no version. */
const BUDGET_VERSION = 2;

/** Sizes in a data sheet's units. Those that are left out are the ordinary ones. */
export type BudgetSheet = Partial<Record<BudgetTerm, number>> & { version?: number; measured?: Evaluations };
export type BudgetChoice = BudgetName | BudgetSheet;

export interface Budget {
  /** For file headers. */
  name: string;
  /** Linear, and in radians. */
  sizes: Record<BudgetTerm, number>;
  /** The terms that the user gave. */
  typed: readonly BudgetTerm[];
  /** The terms that were measured. All others are only assumed. */
  measured?: Partial<Record<BudgetTerm, Evaluation>>;
}

const eachTerm = (value: (name: BudgetTerm) => number): Record<BudgetTerm, number> =>
  Object.fromEntries(TERM_NAMES.map((name) => [name, value(name)])) as Record<BudgetTerm, number>;

const isRecord = (value: unknown): boolean => typeof value === "object" && value !== null && !Array.isArray(value);

/** The share of the drift since characterization that is assumed again after known loads. No cable has moved, but parts go on warming. */
export const DRIFT_SINCE = 0.1;

/** The choice may come from a file or a program, so it is checked. */
export function budgetOf(choice: BudgetChoice = "ordinary"): Budget {
  if (typeof choice === "string") {
    if (!BUDGET_NAMES.includes(choice))
      throw new InputError(`${quoted(choice)} is not a budget; use ${BUDGET_NAMES.join(", ")} or your own sizes`);
    return { name: choice, typed: [], sizes: eachTerm((name) => BUDGET_TERMS[name].sizes[choice]) };
  }
  if (!isRecord(choice))
    throw new InputError('a budget gives sizes by name; write it like { "turn": 1.5, "directivity": 50 }');
  const { version = 1, measured = {}, ...given } = choice;
  if (!Number.isInteger(version) || version < 1) throw new InputError("a budget's version must be a whole number");
  if (version > BUDGET_VERSION)
    throw new InputError(`this budget is of version ${version}, from a later Standwave; update Standwave to use it`);
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(BUDGET_TERMS, name));
  if (unknown !== undefined)
    throw new InputError(`${quoted(unknown)} is not a term of the budget; use ${TERM_NAMES.join(", ")}`);
  const typed = TERM_NAMES.filter((name) => given[name] !== undefined);
  const sizes = eachTerm((name) => sizeOf(name, given[name]));
  if (!typed.includes("phaseDrift")) sizes.phaseDrift = DRIFT_SINCE * sizes.turn;
  if (!typed.includes("lossDrift")) sizes.lossDrift = DRIFT_SINCE * sizes.loss;
  // A size that was changed by hand is no longer the one that was measured.
  const standing = checkedEvaluations(measured).filter(([name, { size }]) => (given[name] ?? size) === size);
  return withMeasured({ name: "own sizes", typed, sizes }, Object.fromEntries(standing));
}

export const isDay = (text: unknown): boolean =>
  typeof text === "string" && Date.parse(text) > 0 && new Date(text).toISOString().slice(0, 10) === text;

/** The date in local time, such as 2027-01-31. */
export const dayOf = (time: Date): string =>
  new Date(time.getTime() - 60e3 * time.getTimezoneOffset()).toISOString().slice(0, 10);

function checkedEvaluations(measured: Evaluations): [MeasuredTerm, Evaluation][] {
  if (!isRecord(measured)) throw new InputError('"measured" lists terms by name, as qualify writes them');
  return Object.entries(measured).map(([key, evaluation]) => {
    const name = MEASURED_TERMS.find((each) => each === key);
    if (!name) throw new InputError(`${quoted(key)} is not a term that is measured; use ${MEASURED_TERMS.join(", ")}`);
    const { size, degrees, date, startHz, stopHz } = { ...evaluation };
    const areNumbers = [size, degrees, startHz, stopHz].every(Number.isFinite);
    if (isDay(date) && areNumbers && degrees >= 1 && startHz > 0 && stopHz >= startHz)
      return [name, { size, degrees, date, startHz, stopHz }];
    throw new InputError(
      `the measured ${name} needs its size, degrees (1 or more), date (such as 2027-01-31), startHz and stopHz`,
    );
  });
}

/** The measured sizes replace the budget's own. */
export function withMeasured(budget: Budget, evaluations: Evaluations): Budget {
  const entries = checkedEvaluations(evaluations);
  if (entries.length === 0) return budget;
  const [sizes, measured] = [{ ...budget.sizes }, { ...budget.measured }];
  for (const [name, evaluation] of entries) {
    sizes[name] = sizeOf(name, evaluation.size);
    measured[name] = evaluation;
  }
  return { ...budget, sizes, measured, typed: budget.typed.filter((name) => !measured[name]) };
}

export function evaluationsOf({ measured = {} }: Budget): [MeasuredTerm, Evaluation][] {
  return MEASURED_TERMS.flatMap((name) =>
    measured[name] ? [[name, measured[name]] as [MeasuredTerm, Evaluation]] : [],
  );
}

/** Whether every measured term was measured over the whole of this band. */
export function isMeasuredOver(measured: Evaluations | undefined, ...ends: [number, number]): boolean {
  return Object.values(measured ?? {}).every(({ startHz, stopHz }) =>
    ends.every((hertz) => covers(Float64Array.of(startHz, stopHz), hertz)),
  );
}

/** Its name, and what was measured when. */
export function describeBudget(budget: Budget): string {
  const entries = evaluationsOf(budget);
  const days = [...new Set(entries.map(([, { date }]) => date))].map((day) => {
    const terms = entries
      .filter(([, { date }]) => date === day)
      .map(([name, { degrees }]) => `${name} ${describeTerm(budget, name)} (${describeDegrees(degrees)})`);
    return `measured on ${day}: ${terms.join(", ")}`;
  });
  return [budget.name, ...days].join("; ");
}

export const describeTerm = ({ sizes }: Budget, name: BudgetTerm): string =>
  describeSize(sizes[name], BUDGET_TERMS[name].kind);

const describeDegrees = (degrees: number): string =>
  `${degrees < 10 ? rounded(degrees, 2) : Math.round(degrees)} degrees of freedom`;

/** A reflection or a harmonic that is less than this far down is no small error, and is probably a linear size. */
const LEAST_DOWN = 10;

function sizeOf(name: BudgetTerm, value: number | undefined): number {
  const { label, unit, most, read, sizes } = BUDGET_TERMS[name];
  if (value === undefined) return sizes.ordinary;
  const least = unit === "dB down" ? LEAST_DOWN : 0;
  if (typeof value === "number" && value >= least && value <= most) return read(value);
  throw new InputError(`${name} (${label.toLowerCase()}) must be a number from ${least} to ${most}, in ${unit}`);
}

/** A linear size, in the unit of its term. */
export function shownSize(name: BudgetTerm, size: number): number {
  const { unit, most, show } = BUDGET_TERMS[name];
  return rounded(Math.max(unit === "dB down" ? LEAST_DOWN : 0, Math.min(most, show(size))), 3);
}

/** Every size, in a data sheet's units. */
export function sheetOf({ sizes }: Budget): Record<BudgetTerm, number> {
  return eachTerm((name) => shownSize(name, sizes[name]));
}

/** As a budget file has it. A size that is only the ordinary one is left out, so that it still scales with the band. */
export function budgetFileOf(budget: Budget): BudgetSheet {
  const [sheet, evaluations] = [sheetOf(budget), evaluationsOf(budget)];
  const implied = sheetOf(budgetOf({ turn: sheet.turn, loss: sheet.loss }));
  const usual = { ...sheetOf(budgetOf()), phaseDrift: implied.phaseDrift, lossDrift: implied.lossDrift };
  const isOwn = (name: BudgetTerm): boolean => budget.typed.includes(name) || sheet[name] !== usual[name];
  return {
    ...(evaluations.length > 0 && { version: BUDGET_VERSION }),
    ...Object.fromEntries(TERM_NAMES.filter(isOwn).map((name) => [name, sheet[name]])),
    ...Object.fromEntries(evaluations.map(([name, { size }]) => [name, size])),
    ...(evaluations.length > 0 && { measured: Object.fromEntries(evaluations) }),
  };
}

/** What the characterizing VNA's own calibration left: linear radii that hold the error 95 % of the time. */
export interface VnaResiduals {
  directivity: number;
  /** Of one transmission, relative to its size. */
  tracking: number;
  /** What terminated the device port while S31 was measured. */
  loadMatch: number;
}

/** Adds them to the budget's own. ρ is made of three transmissions. */
export function withVnaResiduals(budget: Budget, residuals: VnaResiduals): Budget {
  const more: Partial<Budget["sizes"]> = { ...residuals, tracking: Math.sqrt(3) * residuals.tracking };
  return {
    ...budget,
    name: `${budget.name}, and the VNA's residuals`,
    sizes: eachTerm((term) => Math.hypot(budget.sizes[term], (more[term] ?? 0) / COVERAGE_FACTOR)),
  };
}

/**
 * The size that counts in a band with this centre. An assumed connection is that of X band. Above it, connectors and flanges
 * repeat less well as √f. Below it they improve more slowly, as ordinary connectors are no precision ones.
 * A measured one is that of its own band. Real ones grow as f to a power of 0.5 to 1, and the more cautious is taken.
 */
export function sigmaInBand({ sizes, typed, measured }: Budget, term: BudgetTerm, hertz: number): number {
  const [evaluation, isConnection] = [measured?.[term], term === "flangeStep" || term === "flangePhase"];
  if (evaluation) {
    const ratio = isConnection ? (2 * hertz) / (evaluation.startHz + evaluation.stopHz) : 1;
    return sizes[term] * Math.max(ratio, Math.sqrt(ratio));
  }
  const grows = isConnection && !typed.includes(term);
  return sizes[term] * (grows ? (hertz / 10.3e9) ** (hertz > 10.3e9 ? 0.5 : 0.2) : 1);
}

export const countsNoiseAlone = ({ sizes }: Budget): boolean => !Object.values(sizes).some(Boolean);
