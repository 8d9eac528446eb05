// Finds a fault of the bench that invalidates a whole sweep, and its likeliest cause.
import { eachDetector, type Readings } from "../detector/readings.ts";
import { estimateSweep } from "../estimation/estimator.ts";
import { Quality } from "../estimation/quality.ts";
import { evenIndices, mean, median, sum } from "../math/statistics.ts";
import { modelOf, termsAt } from "../model/model.ts";
import { type FittedSweep, pickPoints } from "./fitted-sweep.ts";
import { type Misfit, toleratedMisfit } from "./misfit.ts";
import { type BenchResponse, responseOf, CONCLUSIVE_POINTS } from "./response.ts";

export type BenchFault =
  /** `standards` means that no error of the model explains the standards' readings. */
  (
    | { kind: "no-signal" | "polarity" | "stuck" | "reversed" | "misfit" | "level" | "standards" }
    /** The readings stay the same from state `from` to state `to` (from 0). */
    | { kind: "stops"; from: number; to: number }
    /** These detectors, by name, read only their noise while another has RF. */
    | { kind: "dead"; detectors: string[] }
  ) & {
    /** How many points must respond, and fit, to show that it is gone. Absent, it ends with its sweep. */
    clearedBy?: number;
    /** It was seen in an earlier sweep, and this one cannot show that it is gone. */
    isEarlier?: boolean;
  };

/** Below this signal-to-noise ratio, no RF is taken to reach the detector. */
const LEAST_SIGNAL = { anywhere: 6, outsideTable: 50 };
/** As an rms share of C across the band. No real source's level scatters this much. */
const LEVEL_SCATTER = 0.04;
/** An explanation is accepted if it leaves less than this share of the variance. */
const MUCH_BETTER = 0.35;
const POINTS_TRIED = 24;

/** `level` is ln C as the standards have it. */
export function findFault(
  sweep: FittedSweep,
  misfit: Misfit,
  { count, isStill }: BenchResponse = responseOf(sweep),
  level?: Float64Array,
): BenchFault | undefined {
  const { powers, quality } = sweep;
  if (count <= quality.length / 4) {
    const overNoise = misfit.signal / (misfit.noise || sweep.noise);
    const isOutside = sum(powers.outsideTable) > quality.length / 2;
    if (overNoise < LEAST_SIGNAL[isOutside ? "outsideTable" : "anywhere"]) return { kind: "no-signal", clearedBy: 1 };
    if (isStill) return { kind: "stuck", clearedBy: 1 };
  }
  const clearedBy = Math.min(CONCLUSIVE_POINTS, quality.length);
  if (misfit.misfit > toleratedMisfit(misfit) / 4) {
    const stop = (powers.channels ?? 1) === 1 && findStop(sweep);
    if (stop) return { ...stop, clearedBy };
    if (fitsReversed(sweep, Math.hypot(misfit.noise, misfit.misfit))) return { kind: "reversed", clearedBy };
  }
  // A fitted C can absorb much of a misfit, but then scatters far more than a source's level does.
  const isHidden = level && misfit.misfit > 4 * misfit.expected && levelScatter(sweep, level) > LEVEL_SCATTER;
  return isHidden || misfit.misfit > toleratedMisfit(misfit) ? { kind: "misfit", clearedBy } : undefined;
}

/** The share of readings with the rarer sign: at least `noise` with no RF, and at most `signal` (the nulls) with RF. */
const RARER_SIGN = { noise: 0.15, signal: 0.05 };

/** Attributes a fault to any detectors whose readings only scatter about zero while another has a signal. */
export function withDeadDetectors(fault: BenchFault | undefined, readings: Readings): BenchFault | undefined {
  if (!fault || fault.isEarlier) return fault;
  const shares = eachDetector(readings).map(({ name, readings: { unit, values } }) => {
    const signs = unit === "V" ? values.filter(Number.isFinite).map(Math.sign) : [];
    // Readings that round to zero count as noise too.
    return { name, share: signs.length > 0 ? (1 - Math.abs(mean(signs))) / 2 : NaN };
  });
  const detectors = shares.filter(({ share }) => share >= RARER_SIGN.noise).map(({ name }) => name);
  const isPartial = detectors.length > 0 && shares.some(({ share }) => share <= RARER_SIGN.signal);
  return isPartial ? { kind: "dead", detectors, clearedBy: fault.clearedBy } : fault;
}

/** The standard deviation of ln C about what was expected, by the median so that doubtful points do not count. */
function levelScatter({ residuals: { logLevel } }: FittedSweep, expected: Float64Array): number {
  const changes = logLevel.map((value, point) => value - expected[point]).filter(Number.isFinite);
  const middle = median(changes);
  return 1.5 * median(changes.map((change) => Math.abs(change - middle)));
}

/** A fault, if over a quarter of the points fit poorly. Where C is held, the source's level is the first suspect. */
export function findPoorFit({ quality }: FittedSweep, holdsLevel: boolean): BenchFault | undefined {
  const poor = quality.reduce((count, code) => count + (code === Quality["poor-fit"] ? 1 : 0), 0);
  return poor > Math.max(2, quality.length / 4) ? { kind: holdsLevel ? "level" : "misfit" } : undefined;
}

/** The longest run of states across which the readings stand still, though the model has them move. */
function findStop({ frequencies, residuals: { states, fitted }, powers }: FittedSweep): BenchFault | undefined {
  const [signal, points] = [powers.power, evenIndices(frequencies, POINTS_TRIED)];
  const read = [...Array(states).keys()].filter((state) => powers.weight[state] > 0);
  const steps = read.slice(1).map((state, k) => {
    const [seen, modelled]: number[][] = [[], []];
    for (const point of points) {
      const [i, j] = [point * states + state, point * states + read[k]];
      if (!(signal[i] > 0 && signal[j] > 0 && fitted[i] > 0 && fitted[j] > 0)) continue;
      seen.push(Math.abs(Math.log(signal[i] / signal[j])));
      modelled.push(Math.abs(Math.log((fitted[i] * powers.weight[j]) / (fitted[j] * powers.weight[i]))));
    }
    return { seen: median(seen), modelled: median(modelled) };
  });
  const largest = Math.max(...steps.map(({ seen }) => seen));
  const still = steps.map(({ seen }) => seen < 0.15 * largest);
  let longest = { from: 0, to: 0 };
  for (let k = 0, from = 0; k < still.length; k++) {
    if (!still[k]) from = k + 1;
    else if (k + 1 - from > longest.to - longest.from) longest = { from, to: k + 1 };
  }
  const run = steps.slice(longest.from, longest.to);
  const isStopped = mean(run.map(({ seen }) => seen)) < 0.3 * mean(run.map(({ modelled }) => modelled));
  return run.length >= 2 && isStopped ? { kind: "stops", from: read[longest.from], to: read[longest.to] } : undefined;
}

function fitsReversed(sweep: FittedSweep, residual: number): boolean {
  const { model, powers } = pickPoints(sweep, evenIndices(sweep.frequencies, POINTS_TRIED));
  const reversed = modelOf(model.frequencies, model.states, (at, state) =>
    termsAt(model, at, model.states - 1 - state),
  );
  return estimateSweep(reversed, powers).noise ** 2 < MUCH_BETTER * residual ** 2;
}
