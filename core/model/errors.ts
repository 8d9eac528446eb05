// The table of a bench's errors. Each kind has one size, which a fit may learn, and a few rows. A row says where it acts,
// its shape over the states and its kernel over frequency, so its Jacobian follows from the reading's sensitivities.
import { LAW_TERMS, SMOOTH_TERMS } from "../detector/channels.ts";
import { type DetectorKind, isEvenInDb } from "../detector/law.ts";
import { type Guide, guideWavelength, phaseConstant } from "../network/waveguide.ts";
import { type Budget, BUDGET_TERMS, type BudgetTerm, sigmaInBand, type SizeUnit } from "./budget.ts";
import { type Column, columnOf, type Shape } from "./jacobian.ts";
import type { Band, Kernel } from "./kernels.ts";
import { type TypicalReading, Site } from "./reading.ts";
import type { ErrorSource } from "./sources.ts";

/** All that the errors' sizes depend on. */
export interface BenchPrior {
  budget: Budget;
  band: Band;
  states: number;
  guide?: Guide;
  detector: DetectorKind;
  reference: TypicalReading;
  /** The standard deviations that were estimated from readings. They replace the assumed ones. */
  learned?: Partial<Record<ErrorKind, number>>;
}

/** The prior of a kind's size over its assumed one: the standard deviation of its logarithm, and its bounds. */
export interface ScalePrior {
  deviation: number;
  least: number;
  most: number;
  /** It is left out of a fit unless a score test shows it. */
  optional?: boolean;
}

const FIXED = { deviation: 1, least: 1, most: 1 };
const USUAL = { deviation: 0.7, least: 0.03, most: 8 };
/** Together these can mimic almost any pattern along the states. */
const NARROW = { ...USUAL, most: 2 };
/** A detector's zero, its exponent and a loss can mimic each other, so without a tight bound they diverge together. */
const DETECTOR = { ...USUAL, most: 2.5 };
/** A pad isolates far less than an isolator does. */
const WIDE = { deviation: 1.5, least: 0.03, most: 25 };
const OPTIONAL = { ...WIDE, optional: true };
const LEVELS = { deviation: 1.5, least: 0.1, most: 2e3 };
const CONNECTION = { deviation: 0.45, least: 0.8, most: 4 };
const NOISE = { deviation: 1.5, least: 1e-3, most: 300 };

/** The last two are its real and its imaginary part, as multiples of the kind's size. */
type Entry = [site: number, shape: Shape | "each state", kernel: Kernel, re: number, im?: number];

interface KindOfError {
  label: string;
  source: ErrorSource;
  lasts: "bench" | "connection" | "sweep";
  unit: SizeUnit;
  hyperprior: ScalePrior;
  /** The prior standard deviation. Where it is 0, the bench has no such error. */
  assumed(bench: BenchPrior): number;
  entries(bench: BenchPrior): Entry[];
}

const kind = (
  [label, unit]: [string, SizeUnit],
  [source, lasts, hyperprior]: [ErrorSource, KindOfError["lasts"], ScalePrior],
  assumed: number | KindOfError["assumed"],
  ...entries: (Entry | KindOfError["entries"])[]
): KindOfError => ({
  ...{ label, unit, source, lasts, hyperprior },
  assumed: typeof assumed === "number" ? () => assumed : assumed,
  entries: (bench) => entries.flatMap((entry) => (typeof entry === "function" ? entry(bench) : [entry])),
});

const budget =
  (term: BudgetTerm, share = 1) =>
  (bench: BenchPrior): number =>
    share * sigmaInBand(bench.budget, term, bench.band.centre);
const budgeted = (term: BudgetTerm, how: Parameters<typeof kind>[1], ...entries: Entry[]): KindOfError =>
  kind([BUDGET_TERMS[term].label, BUDGET_TERMS[term].kind], how, budget(term), ...entries);

/** A budget that counts noise alone has none of the errors that have no term of their own either. */
const unless =
  (term: BudgetTerm, sigma: number) =>
  (bench: BenchPrior): number =>
    bench.budget.sizes[term] > 0 ? sigma : 0;
const isDiode = ({ detector }: BenchPrior): boolean => !isEvenInDb(detector);

/** How far the exponent of a diode with no table may lie below 1. It leaves its square law at some tens of millivolts. */
const compression = ({ detector, reference: { reading } }: BenchPrior): number =>
  detector === "square" ? (0.3 * reading) / (reading + 0.03) : 0;

/** Well past its square law, a diode responds to a harmonic's amplitude, and not only to its power. */
const peakDetected = (bench: BenchPrior): number =>
  compression(bench) > 0.06 ? Math.sqrt(bench.budget.sizes.harmonic) * compression(bench) : 0;

/** Above 50 GHz a source is nearly always a multiplier, whose neighbouring harmonics lie in the band. */
const multiplied = (bench: BenchPrior): number =>
  bench.band.centre > 50e9 && bench.detector !== "power" ? 3 * bench.budget.sizes.harmonic : 0;

/** A logarithmic detector's slope is known to a few percent. */
function assumedLaw(bench: BenchPrior): number {
  const { budget, detector } = bench;
  const { law } = budget.sizes;
  if (law === 0 || budget.typed.includes("law")) return law;
  return Math.hypot(law, compression(bench), detector === "log" ? 0.02 : 0);
}

const ripple = (shape: Entry[1]) => (): Entry[] =>
  Array.from({ length: LAW_TERMS - SMOOTH_TERMS }, (_, k) => [Site.law + SMOOTH_TERMS + k, shape, "constant", 1]);
const beta = (guide: Guide | undefined, factor: number) => (hertz: number) =>
  guide ? factor * phaseConstant(guide, hertz) : 0;
/** No two sweeps are taken to have a level closer than this. */
const steadiness = (bench: BenchPrior): number => Math.max(2e-4, bench.budget.sizes.level);
const { gamma, logGamma, logRoundTrip, roundTrip, direct, match, power, level, law, reading } = Site;

// prettier-ignore
export const ERRORS = {
  turn: budgeted("turn", ["drift", "bench", USUAL], [logRoundTrip, "same", "slow", 0, 1]),
  loss: budgeted("loss", ["drift", "bench", USUAL], [logRoundTrip, "same", "slow", 1]),
  range: budgeted("range", ["drift", "bench", NARROW],
    [logRoundTrip, "linear", "slow", 1 / 3, 1], [logRoundTrip, "quadratic", "slow", 0.1, 0.2]),
  statePhase: kind(["Phase of each state", "degrees"], ["drift", "bench", OPTIONAL], unless("range", 0.004),
    [logRoundTrip, "each state", "proportional", 0, 1]),
  portMatch: budgeted("portMatch", ["drift", "bench", NARROW], [match, "match", "slow", 1, 1]),
  shifterMatch: budgeted("shifterMatch", ["drift", "bench", { ...WIDE, most: 60 }], [match, "phasor", "ripple", 1, 1]),

  tracking: budgeted("tracking", ["vna", "bench", { ...WIDE, most: 50 }], [logRoundTrip, "same", "ripple", 1, 1]),
  directivity: budgeted("directivity", ["vna", "bench", USUAL], [match, "same", "ripple", 1, 1], [match, "same", "white", 0.2, 0.2]),
  loadMatch: budgeted("loadMatch", ["vna", "bench", { ...USUAL, most: 25 }], [direct, "roundTrip", "ripple", 1, 1]),
  stateGain: budgeted("stateGain", ["vna", "bench", { ...WIDE, deviation: 1, most: 50 }], [level, "linear", "ripple", 1], [level, "quadratic", "ripple", 0.5]),
  channelGain: kind(["Gain of each detector", "powerDb"], ["vna", "bench", { ...OPTIONAL, most: 30 }], unless("stateGain", 0.01),
    [level, "each state", "constant", 1]),
  traceNoise: kind(["Gain of each state, at each point", "powerDb"], ["vna", "bench", OPTIONAL], unless("stateGain", 0.001),
    [level, "each state", "white", 1]),

  isolation: budgeted("isolation", ["isolators", "bench", WIDE], [logRoundTrip, "same", "white", 1, 1]),
  sourceMatch: kind(["Match past the isolators", "waveDown"], ["isolators", "bench", { ...WIDE, most: 100 }], budget("isolation", 0.25),
    [match, "phasor", "white", 1, 1]),
  leakage: kind(["Leakage past the isolators", "waveDown"], ["isolators", "bench", WIDE], budget("loadMatch", 0.2),
    [direct, "roundTrip", "white", 1, 1]),

  law: kind(["Detector's exponent", "percent"], ["detector", "bench", DETECTOR], assumedLaw,
    [law, "same", "constant", 1], [law + 1, "same", "constant", 0.4]),
  lawRipple: kind(["Ripple of the detector's law", "powerDb"], ["detector", "bench", { ...OPTIONAL, most: 30 }], unless("law", 0.01), ripple("same")),
  channelLaw: kind(["Exponent of each detector", "percent"], ["detector", "bench", OPTIONAL], unless("law", 0.01),
    [law, "each state", "constant", 1], [law + 1, "each state", "constant", 0.4]),
  channelRipple: kind(["Ripple of each detector's law", "powerDb"], ["detector", "bench", OPTIONAL], unless("law", 0.005), ripple("each state")),
  // The harmonic's own power, direct and reflected, fills the nulls as a zero does.
  zero: kind([BUDGET_TERMS.zero.label, "percent"], ["detector", "bench", DETECTOR], (bench) => isDiode(bench) ? Math.hypot(budget("zero")(bench), budget("harmonic", 2)(bench)) : 0,
    [reading, "same", "constant", 1]),
  lag: budgeted("lag", ["detector", "bench", NARROW], [Site.lag, "same", "constant", 1], [Site.firstLag, "same", "constant", 1]),

  // A connection reflects at both of its sides.
  flangeStep: kind(["Reflection of each connection", "waveDown"], ["connection", "connection", CONNECTION], budget("flangeStep"),
    [gamma, "same", "proportional", 1, 1], [gamma, "gammaSquared", "proportional", 1, 1]),
  flangePhase: kind(["Phase of each connection", "degrees"], ["connection", "connection", CONNECTION], budget("flangePhase"),
    [logGamma, "same", "proportional", 0, 1]),

  // A line delays the second harmonic by twice the carrier's phase; a waveguide shifter, by little more than the carrier's.
  harmonic: budgeted("harmonic", ["source", "sweep", { ...USUAL, deviation: 1, most: 10 }],
    [power, "harmonic", "white", 1, 1], [gamma, "outOfBand", "white", 0.7, 0.7]),
  // Where the shifter moves a spur's phase about as far as the carrier's, its standing wave passes for a part of Γ.
  spur: kind(["Spurs of the source, as an error in Γ", "waveDown"], ["source", "sweep", { ...USUAL, least: 0.8 }], (bench) => Math.hypot(peakDetected(bench), multiplied(bench)),
    [gamma, "outOfBand", "ripple", 1, 1]),
  level: kind(["Source's level in each sweep", "powerDb"], ["source", "sweep", LEVELS], steadiness, [level, "same", "constant", 1]),
  levelDrift: kind(["Drift of the level across the band", "powerDb"], ["source", "sweep", LEVELS], steadiness, [level, "same", "smooth", 1]),
  levelScatter: kind(["Level from point to point", "powerDb"], ["source", "sweep", LEVELS], 2e-4, [level, "same", "white", 1]),
  settingPhase: kind(["Phase of each state, in each sweep", "degrees"], ["shifter", "sweep", OPTIONAL], unless("range", 0.005),
    [logRoundTrip, "each state", "proportional", 0, 1]),
  settingLevel: kind(["Level of each state, in each sweep", "powerDb"], ["source", "sweep", OPTIONAL], unless("level", 0.002),
    [level, "each state", "constant", 1]),

  noise: kind(["Noise of a reading", "percent"], ["noise", "sweep", { deviation: 3, least: 0.02, most: 300 }], 0.002, [reading, "same", "noise", 1]),
  levelNoise: kind(["Noise of the source", "percent"], ["noise", "sweep", NOISE], 3e-4, [level, "same", "noise", 1]),
  phaseNoise: kind(["Jitter of the round trip's phase", "degrees"], ["noise", "sweep", NOISE], 0.001, [logRoundTrip, "same", "noise", 0, 1]),
  noiseFloor: kind(["Noise floor, of the mean power", "percent"], ["noise", "sweep", NOISE], (bench) => isDiode(bench) ? 0 : 1e-4,
    (bench) => [[power, "same", "noise", bench.reference.power]]),

  // The loads. A definition's size is the standard's own, and a length's is in metres.
  definition: kind(["Definition of a load", "waveDown"], ["definitions", "connection", { deviation: 0.6, least: 0.3, most: 4 }], 1,
    [gamma, "same", "smooth", 1, 1]),
  length: kind(["Length of a load", "percent"], ["definitions", "sweep", FIXED], 1, ({ guide }) => [[logGamma, "same", beta(guide, -2), 0, 1]]),
  guideWidth: kind(["Width of the guide", "percent"], ["definitions", "bench", FIXED], ({ guide }) => guide?.kind === "rectangular" ? 1e-3 : 0,
    ({ guide }) => guide?.kind !== "rectangular" ? [] : [[logGamma, "same", (hertz) => (-2 * (Math.PI / guide.width) ** 2) / phaseConstant(guide, hertz), 0, 1]]),
  slideLoss: kind(["Loss of the slide", "percent"], ["definitions", "connection", FIXED], 0.02, [logGamma, "same", "constant", 1]),
  wallLoss: kind(["Loss of a wavelength of line", "waveDb"], ["definitions", "bench", USUAL], ({ band }) => 0.002 * Math.sqrt(band.centre / 1e10),
    [logGamma, "same", "slow", 1]),
  contact: kind(["Contact of the slide, in each position", "percent"], ["definitions", "sweep", { ...WIDE, least: 0.3 }], 5e-4,
    [logGamma, "same", "constant", 1]),

  // Parameters with a flat prior: the named causes, C, a device's Γ, and the constants of a bench that is characterized in place.
  "line-length": kind(["Line length", "percent"], ["standards", "bench", FIXED], ({ guide, band }) => guide ? guideWavelength(guide, band.centre) : 0,
    ({ guide }) => [[Site.line, "same", beta(guide, 1), 1]]),
  "detector-offset": kind(["Detector offset", "percent"], ["standards", "bench", FIXED], (bench) => Number(isDiode(bench)), [reading, "same", "constant", 1]),
  "detector-slope": kind(["Detector slope", "percent"], ["standards", "bench", FIXED], 0.5, [law, "same", "constant", 1]),
  "frequency-error": kind(["Frequency error", "percent"], ["standards", "bench", FIXED], 5e-3, [Site.frequency, "same", "constant", 1]),
  unknownLevel: kind(["C", "percent"], ["standards", "bench", FIXED], 30, [level, "same", "white", 1]),
  unknownGamma: kind(["Γ", "percent"], ["standards", "sweep", FIXED], 10, [gamma, "same", "white", 1, 1]),
  constants: kind(["a, ρ and s", "percent"], ["standards", "bench", FIXED], 3,
    [direct, "each state", "white", 1, 1], [roundTrip, "each state", "white", 1, 1], [match, "each state", "white", 0.15, 0.15]),
  /** What a characterization in place left unknown, as a prior for later standards. */
  system: kind(["The system, from its loads", "waveDown"], ["system", "bench", USUAL], 0,
    [direct, "roundTrip", "smooth", 1, 1], [logRoundTrip, "same", "smooth", 1, 1], [match, "same", "smooth", 1, 1]),
};

export type ErrorKind = keyof typeof ERRORS;
export const KINDS = Object.keys(ERRORS) as ErrorKind[];

export interface ErrorRow {
  kind: ErrorKind;
  source: ErrorSource;
  column: Column;
  kernel: Kernel;
  /** The standard deviation. */
  sigma: number;
  /** Its standard deviation over its kind's. */
  share: number;
  /** It has arisen since the known loads were measured. */
  since?: boolean;
  hyperprior: ScalePrior;
  isFirstOrder: boolean;
}

/**
 * These are many and small, and count to first order only. Were they part of the equation, a fit would bend the
 * detector's law or shrink the loads, merely to make them smaller.
 */
const FIRST_ORDER: readonly ErrorKind[] = [
  "harmonic",
  "spur",
  "levelScatter",
  "settingLevel",
  "flangeStep",
  "definition",
];

/** Repeated connections measure these better than a fit to a few loads can, so no fit changes them. Noise is always refitted. */
const isMeasured = (kind: ErrorKind, { budget }: BenchPrior): kind is "flangeStep" | "flangePhase" =>
  (kind === "flangeStep" || kind === "flangePhase") && budget.measured?.[kind] !== undefined;

export const sigmaOf = (kind: ErrorKind, bench: BenchPrior): number =>
  (isMeasured(kind, bench) ? undefined : bench.learned?.[kind]) ?? ERRORS[kind].assumed(bench);

/** An optional kind that has a learned size is optional no longer. */
function hyperpriorOf(kind: ErrorKind, bench: BenchPrior): ScalePrior {
  if (isMeasured(kind, bench)) return FIXED;
  return bench.learned?.[kind] ? { ...ERRORS[kind].hyperprior, optional: false } : ERRORS[kind].hyperprior;
}

export function rowsOf(kind: ErrorKind, bench: BenchPrior, sigma = sigmaOf(kind, bench)): ErrorRow[] {
  const [{ entries }, hyperprior] = [ERRORS[kind], hyperpriorOf(kind, bench)];
  const source = isMeasured(kind, bench) ? kind : ERRORS[kind].source;
  const isFirstOrder = FIRST_ORDER.includes(kind);
  const rows: ErrorRow[] = [];
  for (const [site, shape, kernel, re, im = 0] of sigma > 0 ? entries(bench) : []) {
    for (const state of shape === "each state" ? Array(bench.states).keys() : [undefined]) {
      [re, im].forEach((share, part) => {
        const column = columnOf(site, shape === "each state" ? "same" : shape, part === 1, state);
        if (share > 0)
          rows.push({ kind, source, column, kernel, sigma: share * sigma, share, hyperprior, isFirstOrder });
      });
    }
  }
  return rows;
}

export const rowsOfAll = (kinds: readonly ErrorKind[], bench: BenchPrior): ErrorRow[] =>
  kinds.flatMap((kind) => rowsOf(kind, bench));

/** The rows that are there before any fit: none that is optional. */
export const expectedRows = (kinds: readonly ErrorKind[], bench: BenchPrior): ErrorRow[] =>
  rowsOfAll(
    kinds.filter((kind) => !hyperpriorOf(kind, bench).optional),
    bench,
  );

export const kindsFrom = (...sources: ErrorSource[]): ErrorKind[] =>
  KINDS.filter((kind) => sources.includes(ERRORS[kind].source));

/** The errors by which a bench differs from its system: all of these if a VNA measured it, and all but the VNA's if it was found in place. */
export const BENCH_KINDS = kindsFrom("drift", "vna", "isolators", "detector");
/** What is new with each load, and is not fitted in a device's sweep. */
export const LOAD_KINDS: ErrorKind[] = ["flangeStep", "flangePhase", "harmonic", "spur"];
export const LEVEL_KINDS: ErrorKind[] = ["level", "levelDrift", "levelScatter"];
export const SETTING_KINDS: ErrorKind[] = ["settingPhase", "settingLevel"];
export const NOISE_KINDS = kindsFrom("noise");
