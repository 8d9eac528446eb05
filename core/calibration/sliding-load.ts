// A sliding load's positions lie on a circle about Γ = 0. A reflectometer sees a circle too, but a source match moves its
// centre off the match's image, by |Γ|²·e11. So the circle is fitted after correction, and the correction is redone until
// the centre stays at zero. That gives the first position's Γ, and it then serves as any other known load does.
import { counted, InputError, type Warn } from "../errors.ts";
import { centroid, fitCircle, type FittedCircle } from "../math/circle.ts";
import { abs, add, type Complex, distance, div, mul, ONE, sub, ZERO } from "../math/complex.ts";
import { majorAxis, setCovariance } from "../math/covariance.ts";
import { chiSquareQuantile, median, sum } from "../math/statistics.ts";
import { describePoints } from "../network/grid.ts";
import { type Trace, traceOf, valueAt } from "../network/trace.ts";
import { type Load, loadName, type SlidingLoad } from "../standards/load.ts";
import { rounded } from "../units.ts";
import { corrected, type ErrorTerms, type SeenStandard, solveErrorTerms } from "./error-terms.ts";

export const FEWEST_POSITIONS = 3;
/** The largest ratio of the centre's uncertainty to one position's. Five positions over 70° give this. */
const LARGEST_AMPLIFICATION = 6;
/** In the positions' standard deviations about the circle. Noise alone gives a radius of two or three. */
const LEAST_RADIUS = 4;
const LARGEST_RADIUS = 0.3;
/** The positions' scatter in Γ: its lower bound, and the value assumed for three positions, which fit any circle exactly. */
const SCATTER = { least: 1e-4, assumed: 1e-3 };
/** With fewer than two other standards, the share of a position's Γ by which the reflectometer may distort it. */
const DISTORTION = 0.03;
/** A sliding load that fails at more than this share of the points is refused whole. */
const MOST_UNUSABLE = 0.8;

const FAULTS = {
  spread: "are too close together round their circle; add positions, unevenly spaced over half a wavelength",
  still:
    "show no circle above their scatter; move the load between sweeps, or give it as match if it reflects too little to see",
  large: `lie on no circle smaller than ${LARGEST_RADIUS} in Γ; check that each sweep is of the sliding load`,
};

export const isSliding = ({ load }: { load: Load }): boolean => load.kind === "sliding-load" && !load.found;

/** The first position, with the Γ that was found for it, takes the place of them all. */
export function withFoundLoad<Each extends { load: Load }>(
  standards: readonly Each[],
  found: SlidingLoad["found"],
): Each[] {
  const first = standards.find(isSliding)!;
  return standards.flatMap((each) =>
    each === first ? { ...each, load: { ...each.load, found } } : isSliding(each) ? [] : each,
  );
}

/** A sliding load's positions are one standard. */
export const countStandards = (standards: readonly { load: Load }[]): number =>
  withFoundLoad(standards, undefined).length;

export function requirePositions(count: number): void {
  if (count < FEWEST_POSITIONS)
    throw new InputError(
      `a sliding load needs at least three positions, and has ${count}; measure five or more, unevenly spaced over half a wavelength`,
    );
}

/** The terms under which `match` is seen for Γ = 0. Where the others are too few, the source match is taken as none. */
function termsWith(match: Trace, others: readonly SeenStandard[]): ErrorTerms[] {
  const all = [{ name: "", known: traceOf(match.frequencies, () => ZERO), seen: match }, ...others];
  const solved = others.length >= 2 ? solveErrorTerms(all, () => true) : [];
  return Array.from(match.frequencies, (_, point) => {
    if (Number.isFinite(solved[point]?.tracking.re)) return solved[point]!;
    const directivity = valueAt(match, point);
    const reflect = others.find(({ known }) => abs(valueAt(known, point)) > 0.5);
    const tracking = reflect ? div(sub(valueAt(reflect.seen, point), directivity), valueAt(reflect.known, point)) : ONE;
    return { directivity, sourceMatch: ZERO, tracking, standards: [] };
  });
}

const seenFor = ({ directivity, sourceMatch, tracking }: ErrorTerms, gamma: Complex): Complex =>
  add(directivity, div(mul(tracking, gamma), sub(ONE, mul(sourceMatch, gamma))));

const amplificationOf = ({ unitCovariance: { xx, xy, yy } }: FittedCircle): number => majorAxis(xx, xy, yy);

/** The standard deviation of a position about the circle, by point: pooled over the band, or the point's own if larger. */
function scatterOf(circles: readonly FittedCircle[], positions: number): number[] {
  const degrees = positions - FEWEST_POSITIONS;
  if (degrees === 0) return circles.map(() => SCATTER.assumed);
  const pooled = median(circles.map(({ cost }) => cost).filter(Number.isFinite)) / chiSquareQuantile(degrees, 0) || 0;
  return circles.map(({ cost }) => Math.sqrt(Math.max(SCATTER.least ** 2, pooled, cost / degrees || 0)));
}

function faultOf(circle: FittedCircle, scatter: number, points: readonly Complex[]): keyof typeof FAULTS | undefined {
  const reach = Math.max(...points.map((point) => distance(point, points[0])));
  if (reach > 2 * LARGEST_RADIUS) return "large";
  if (!(reach > LEAST_RADIUS * scatter) || circle.radius < LEAST_RADIUS * scatter) return "still";
  if (!(amplificationOf(circle) < LARGEST_AMPLIFICATION)) return "spread";
  return circle.radius > LARGEST_RADIUS ? "large" : undefined;
}

/** `positions` are as the reflectometer saw them, on the grid of the `others`, which are the known loads. */
export function findSlidingLoad(
  positions: readonly Trace[],
  others: readonly SeenStandard[],
  warn: Warn,
): NonNullable<SlidingLoad["found"]> {
  requirePositions(positions.length);
  const { frequencies } = positions[0];
  const seen = Array.from(frequencies, (_, point) => positions.map((position) => valueAt(position, point)));
  const fitAbout = (match: Trace) => {
    const terms = termsWith(match, others);
    const points = seen.map((values, point) => values.map((value) => corrected(terms[point], value)));
    const circles = points.map(fitCircle);
    const scatter = scatterOf(circles, positions.length);
    const faults = circles.map((circle, point) => faultOf(circle, scatter[point], points[point]));
    const centres = circles.map(({ centre }, point) => (faults[point] ? centroid(points[point]) : centre));
    const next = traceOf(frequencies, (_, point) => seenFor(terms[point], centres[point]));
    return { terms, points, circles, scatter, faults, centres, next };
  };
  // Each pass leaves about |Γ| of the last one's error.
  let fit = fitAbout(traceOf(frequencies, (_, point) => centroid(seen[point])));
  for (let pass = 0; pass < 3; pass++) fit = fitAbout(fit.next);
  const { terms, points, circles, scatter, faults, centres } = fit;

  const unusable = [...faults.keys()].filter((point) => faults[point]);
  if (unusable.length > 0) {
    const count = (name: string): number => faults.filter((fault) => fault === name).length;
    const [[, cause]] = Object.entries(FAULTS).sort(([a], [b]) => count(b) - count(a));
    const message = `at ${describePoints(frequencies, unusable)}, the sliding load's ${counted(positions.length, "position")} ${cause}`;
    if (unusable.length > MOST_UNUSABLE * frequencies.length) throw new InputError(message);
    warn(message);
  }
  if (positions.length === FEWEST_POSITIONS)
    warn("three positions of a sliding load fit any circle, so nothing checks them; measure five or more");

  // At an unusable point, the error is bounded by the load's usual |Γ|.
  const usualRadius = median(circles.flatMap(({ radius }, point) => (faults[point] ? [] : radius)));
  const covariance = new Float64Array(3 * frequencies.length);
  circles.forEach(({ radius, unitCovariance: { xx, xy, yy } }, point) => {
    const [variance, distorted] = [
      scatter[point] ** 2,
      terms[point].standards.length > 0 ? 0 : (DISTORTION * radius) ** 2,
    ];
    const sound = { xx: variance * xx + distorted, xy: variance * xy, yy: variance * yy + distorted };
    setCovariance(covariance, point, faults[point] ? { xx: usualRadius ** 2, xy: 0, yy: usualRadius ** 2 } : sound);
  });
  const gamma = traceOf(frequencies, (_, point) => {
    const value = sub(points[point][0], centres[point]);
    return Number.isFinite(abs(value)) ? value : ZERO;
  });
  return { gamma, covariance, positions: positions.length, unusable };
}

/**
 * Says so where sweeps that were given as one match differ by more than a match repeats. `gammas` are corrected, and
 * `repeats` is the standard deviation of each part.
 */
export function describeUnequalMatches(
  gammas: readonly Trace[],
  repeats: (hertz: number, point: number) => number,
): string | undefined {
  if (gammas.length < 2) return undefined;
  const { frequencies } = gammas[0];
  const deviations = frequencies.map((_, point) => {
    const values = gammas.map((gamma) => valueAt(gamma, point));
    const middle = centroid(values);
    return Math.sqrt(sum(values.map((value) => distance(value, middle) ** 2)) / (2 * (values.length - 1)));
  });
  const ratios = deviations.map((deviation, point) => deviation / repeats(frequencies[point], point));
  if (!(median(ratios.filter(Number.isFinite)) > 1)) return undefined;
  const size = rounded(Math.SQRT2 * median(deviations.filter(Number.isFinite)), 2);
  return (
    `the ${gammas.length} sweeps that are given as match disagree, by ${size} rms in Γ; ` +
    "if they are positions of a sliding load, give each as sliding-load, and else check each load and its connection"
  );
}

/** The sweeps of the first match among the standards. A match with a different tolerance counts as a different load. */
export function repeatedMatches<Each extends { load: Load; tolerance?: number }>(standards: readonly Each[]): Each[] {
  const first = standards.find(({ load }) => load.kind === "match");
  return first
    ? standards.filter(
        ({ load, tolerance }) => loadName(load) === loadName(first.load) && tolerance === first.tolerance,
      )
    : [];
}

/**
 * Where nothing states it, a standard's noise, drift and connection are taken as this in each part of Γ. A connection's
 * errors grow as √f or faster, and outweigh the rest from 40 GHz.
 */
export const repeatability = (hertz: number): number => 0.004 * Math.sqrt(Math.max(1, hertz / 40e9));
