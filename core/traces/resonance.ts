// A resonator's frequency, Q and coupling from its reflection, with their uncertainty.
import { InputError } from "../errors.ts";
import { absSquared, add, complex, type Complex, mul, ONE } from "../math/complex.ts";
import { covarianceAt } from "../math/covariance.ts";
import { inner, solveFactored } from "../math/normal-equations.ts";
import { mean, median, sum } from "../math/statistics.ts";
import { valueAt } from "../network/trace.ts";
import { formatFrequency } from "../units.ts";
import { RESONANCE_QUANTITIES, type ResonanceQuantity, type ResonanceSettings } from "./display.ts";
import { type QCircleFit, type Dip, fitQCircle } from "./resonance-fit.ts";
import { type AnyTrace, isValidPoint, independentCovariance, propagatedVariance } from "./uncertainty.ts";

type ResonanceValues = Record<ResonanceQuantity, number>;

/**
 * The frequency is in Hz. `coupling` and `unloadedQ` are NaN if the resonator is too overcoupled to be distinguished
 * from a lossless one.
 */
export interface Resonance extends ResonanceValues {
  /** Standard uncertainties. */
  uncertainty: ResonanceValues;
  /** The fitted Q-circle, including the line's effect, and its point at resonance. */
  locus: Complex[];
  atResonance: Complex;
  /** How many points were fitted, and their rms distance from the model. */
  points: number;
  misfit: number;
}

export type SearchBand = Partial<Pick<ResonanceSettings, "fromHz" | "toHz">>;

const FEWEST_POINTS = 7;
/**
 * The fitting windows, in half-widths to each side. The narrower is tried if the model does not fit the wider, as with
 * a second mode nearby. An even narrower one would mistake a line's ripple for a resonance.
 */
const WINDOWS = [20, 6];
/**
 * The systematic residual, as a fraction of the circle's diameter, above which the narrower window is tried, and above
 * which the fit is refused.
 */
const [SMALL_MISFIT, LARGEST_MISFIT] = [0.003, 0.015];
/** The circle's diameter must be at least this many times its standard uncertainty. */
const SIGNIFICANCE = 6;
/** A dip may be only noise if it is shallower than this many times the median change in |Γ|² between neighbours. */
const CLEAR_DIP = 8;
const FAINT = "no dip stands out from the noise";
const STEP = 1e-6;
const LOCUS_POINTS = 121;

const noResonance = (why: string): InputError => new InputError(`no resonance was found: ${why}`);

/** Fits the resonance with the deepest dip in |Γ|. Flagged points are left out. */
export function findResonance(trace: AnyTrace, { fromHz, toHz }: SearchBand = {}): Resonance {
  const { frequencies } = trace;
  const inBand = [...frequencies.keys()].filter(
    (i) => frequencies[i] >= (fromHz ?? 0) && frequencies[i] <= (toHz ?? Infinity),
  );
  const points = inBand.filter((point) => isValidPoint(trace, point) && frequencies[point] > 0);
  if (points.length < FEWEST_POINTS) {
    const flagged = inBand.length > points.length ? " that are not flagged" : "";
    throw noResonance(`the fit needs ${FEWEST_POINTS} points${flagged}, and has ${points.length}`);
  }
  const dip = deepestDip(trace, points);
  const fits: AssessedFit[] = [];
  for (const halfWidths of WINDOWS) {
    fits.push(fitAround(trace, points, dip, halfWidths));
    if (fits.at(-1)!.systematic < SMALL_MISFIT) break;
  }
  const best = fits.reduce((best, fit) => (fit.systematic < best.systematic ? fit : best));
  const { ofScatter, combined } = uncertainties(trace, best);
  const refusal = whyRefused(trace, best, ofScatter, frequencies[points[0]], frequencies[points.at(-1)!]);
  if (refusal) throw noResonance(dip.clear ? refusal : FAINT);
  return resonanceOf(trace, best, combined);
}

/**
 * A first estimate. At the half-power points the dip in |Γ|² has half its depth, whatever the coupling and the line.
 */
function deepestDip(trace: AnyTrace, points: readonly number[]): Dip & { clear: boolean } {
  const powers = points.map((point) => absSquared(valueAt(trace, point)));
  const highest = (values: number[]): number[] => {
    let most = -Infinity;
    return values.map((value) => (most = Math.max(most, value)));
  };
  const [left, right] = [highest(powers), highest(powers.toReversed()).reverse()];
  const depths = powers.map((power, i) => Math.min(left[i], right[i]) - power);
  const at = depths.reduce((best, depth, i) => (depth > depths[best] ? i : best), 0);
  if (!(depths[at] > 1e-9)) throw noResonance("|Γ| has no dip inside the band");
  const half = powers[at] + depths[at] / 2;
  const [low, high] = [-1, 1].map((side) => {
    let i = at;
    while (powers[i + side] < half) i += side;
    const [inside, outside] = [trace.frequencies[points[i]], trace.frequencies[points[i + side]]];
    return inside + ((outside - inside) * (half - powers[i])) / (powers[i + side] - powers[i]);
  });
  if (!(high > low)) throw noResonance("|Γ| has no dip inside the band");
  const scatter = median(powers.slice(1).map((power, i) => Math.abs(power - powers[i])));
  return { centre: (low + high) / 2, halfWidth: (high - low) / 2, clear: depths[at] > CLEAR_DIP * scatter };
}

/**
 * Refits until the window matches the fitted width, which can be far from the first estimate in a noisy or narrow
 * sweep.
 */
function fitAround(trace: AnyTrace, points: readonly number[], first: Dip, halfWidths: number): AssessedFit {
  const windowOf = ({ centre, halfWidth }: Dip): number[] => {
    const away = points.map((point) => Math.abs(trace.frequencies[point] - centre));
    const nearest = Float64Array.from(away).sort()[Math.min(points.length, 2 * FEWEST_POINTS) - 1];
    return points.filter((_, i) => away[i] <= Math.max(halfWidths * halfWidth, nearest));
  };
  let fit = fitQCircle(trace, windowOf(first), first);
  for (let pass = 0; ; pass++) {
    const found = fit.valuesAt(fit.at);
    const window = windowOf(found);
    if (Math.abs(Math.log(window.length / fit.points.length)) < 0.3) return assess(fit);
    // A fit whose width never settles on a window is not of a resonance.
    if (window.length < FEWEST_POINTS || pass === 3) return { ...assess(fit), systematic: Infinity };
    fit = fitQCircle(trace, window, found);
  }
}

interface AssessedFit extends QCircleFit {
  /**
   * The residual variance of Re Γ and of Im Γ, inflated by (1 + ρ) / (1 − ρ) if the lag-1 autocorrelation ρ is
   * significant.
   */
  variance: number;
  /** The systematic (autocorrelated) part of the rms residual, over the circle's diameter. */
  systematic: number;
}

function assess(fit: QCircleFit): AssessedFit {
  const { residuals, cost, at, points } = fit;
  const degreesOfFreedom = residuals.length - at.length;
  const autocorrelation = inner(residuals.subarray(2), residuals, residuals.length - 2) / cost;
  const isCorrelated = autocorrelation > 3 / Math.sqrt(residuals.length);
  const { diameter, detuned } = fit.valuesAt(at);
  const systematic = isCorrelated
    ? Math.sqrt((autocorrelation * cost) / points.length) / Math.abs(diameter * detuned)
    : 0;
  const inflation = isCorrelated ? Math.min(points.length, (1 + autocorrelation) / (1 - autocorrelation)) : 1;
  // The variance of Student's t is ν / (ν − 2).
  return {
    ...fit,
    variance: (inflation * cost) / (degreesOfFreedom - 2),
    systematic: Number.isFinite(cost + systematic) ? systematic : Infinity,
  };
}

/** Why the fit is refused, or undefined if it is accepted. */
function whyRefused(
  trace: AnyTrace,
  fit: AssessedFit,
  ofScatter: Uncertainty,
  lowestHz: number,
  highestHz: number,
): string | undefined {
  const { centre, halfWidth, diameter } = fit.valuesAt(fit.at);
  if (!(centre - halfWidth > lowestHz && centre + halfWidth < highestHz))
    return "no dip has both its half-power points inside the band";
  const near = `the dip near ${formatFrequency(centre, 6)}`;
  if (fit.points.filter((point) => Math.abs(trace.frequencies[point] - centre) < 2 * halfWidth).length < 2)
    return `${near} falls between points; sweep it more finely`;
  if (fit.systematic > LARGEST_MISFIT) return `${near} does not fit a single resonance; narrow the band to one mode`;
  const shown =
    diameter > SIGNIFICANCE * ofScatter((v) => v.diameter) && ofScatter((v) => Math.log(v.halfWidth)) < 0.25;
  return shown ? undefined : FAINT;
}

function resonanceOf(trace: AnyTrace, fit: AssessedFit, uncertaintyOf: Uncertainty): Resonance {
  const { centre, halfWidth, diameter } = fit.valuesAt(fit.at);
  const bounded = 2 - diameter > 3 * uncertaintyOf((v) => v.diameter);
  const quantities: Record<ResonanceQuantity, Quantity> = {
    frequency: (v) => v.centre,
    loadedQ: (v) => v.centre / (2 * v.halfWidth),
    unloadedQ: (v) => (bounded ? v.centre / (v.halfWidth * (2 - v.diameter)) : NaN),
    coupling: (v) => (bounded ? v.diameter / (2 - v.diameter) : NaN),
  };
  const each = (value: (quantity: Quantity) => number) =>
    Object.fromEntries(RESONANCE_QUANTITIES.map((name) => [name, value(quantities[name])])) as ResonanceValues;
  // Even steps around the circle.
  const [from, to] = [fit.points[0], fit.points.at(-1)!].map((point) =>
    Math.atan((trace.frequencies[point] - centre) / halfWidth),
  );
  return {
    ...each((quantity) => quantity(fit.valuesAt(fit.at))),
    uncertainty: each(uncertaintyOf),
    locus: Array.from({ length: LOCUS_POINTS }, (_, i) =>
      fit.gammaAt(fit.at, centre + halfWidth * Math.tan(from + ((to - from) * i) / (LOCUS_POINTS - 1))),
    ),
    atResonance: fit.gammaAt(fit.at, centre),
    points: fit.points.length,
    misfit: Math.sqrt(fit.cost / fit.points.length),
  };
}

type Quantity = (values: ReturnType<QCircleFit["valuesAt"]>) => number;
type Uncertainty = (quantity: Quantity) => number;

/**
 * A quantity's standard uncertainty: from the residual scatter alone, and from that together with the trace's stated
 * errors.
 */
function uncertainties(trace: AnyTrace, fit: AssessedFit): { ofScatter: Uncertainty; combined: Uncertainty } {
  const { at, points, lower, residuals, variance } = fit;
  const moved = Array.from(at, (value, k) => at.with(k, value + STEP));
  const columns = moved.map((unknowns) => fit.residualsAt(unknowns).map((value, i) => (value - residuals[i]) / STEP));
  /** The quantity's sensitivity to the real and imaginary parts of each point. */
  const sensitivitiesOf = (quantity: Quantity): Float64Array => {
    const gradient = moved.map((unknowns) => (quantity(fit.valuesAt(unknowns)) - quantity(fit.valuesAt(at))) / STEP);
    const weights = solveFactored(lower, gradient);
    return residuals.map((_, i) => sum(columns.map((column, k) => column[i] * weights[k])));
  };
  const stated = trace.shared
    ? mean(points.map((point) => independentCovariance(trace, point)).map(({ xx, yy }) => (xx + yy) / 2))
    : 0;
  const ofScatter = (quantity: Quantity): number => {
    const coefficients = sensitivitiesOf(quantity);
    return Math.sqrt(variance * inner(coefficients, coefficients));
  };
  const combined = (quantity: Quantity): number => {
    const coefficients = sensitivitiesOf(quantity);
    const sensitivities = points.map((point, i) => ({ point, re: coefficients[2 * i], im: coefficients[2 * i + 1] }));
    const ofTrace = trace.shared ? propagatedVariance(trace, sensitivities) : errorTermVariance(trace, sensitivities);
    return Math.sqrt(ofTrace + Math.max(0, variance - stated) * inner(coefficients, coefficients));
  };
  return { ofScatter, combined };
}

/**
 * For a trace that does not say how its errors are correlated. Its stated uncertainty is attributed to the three
 * residual error terms of a one-port calibration, e₀ + e₁·Γ + e₂·Γ², which are the same at every point.
 */
function errorTermVariance(trace: AnyTrace, sensitivities: (Complex & { point: number })[]): number {
  const { covariance } = trace;
  if (!covariance) return 0;
  const terms = [complex(0), complex(0), complex(0)];
  for (const { point, re, im } of sensitivities) {
    const [{ xx, yy }, gamma] = [covarianceAt(covariance, point), valueAt(trace, point)];
    const powers = [ONE, gamma, mul(gamma, gamma)];
    const sigma = Math.sqrt((xx + yy) / 2 / sum(powers.map(absSquared)));
    powers.forEach((power, k) => (terms[k] = add(terms[k], mul(complex(sigma * re, -sigma * im), power))));
  }
  return sum(terms.map(absSquared));
}
