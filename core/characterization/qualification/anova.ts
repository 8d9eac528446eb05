// The analysis of variance behind a qualification. One sweep's deviation is a trace over frequency, and counts as one
// observation, however many points it has.
import { inner } from "../../math/normal-equations.ts";
import { argmin, chiSquareQuantile, mean, sum } from "../../math/statistics.ts";
import { type Component, studentT, welchSatterthwaite } from "../../math/student.ts";

/** Traces with their mean subtracted, and their degrees of freedom. */
export interface ResidualTraces {
  traces: Float64Array[];
  degrees: number;
}

export const squaresOf = (traces: readonly Float64Array[]): number => sum(traces.map((each) => inner(each, each)));

/** Subtracts the traces' mean. With `times`, subtracts a straight line in time, which removes a steady drift. */
export function residualsAbout(traces: readonly Float64Array[], times?: readonly number[]): ResidualTraces {
  const offsets = times?.map((time) => time - mean(times)) ?? traces.map(() => 0);
  const columns = Array.from(traces[0], (_, point) => traces.map((trace) => trace[point]));
  const [means, slopes] = [
    columns.map(mean),
    columns.map((each) => inner(each, offsets) / inner(offsets, offsets) || 0),
  ];
  return {
    traces: traces.map((trace, i) => trace.map((value, point) => value - means[point] - slopes[point] * offsets[i])),
    degrees: traces.length - (times ? 2 : 1),
  };
}

/** Gram-Schmidt. A function that adds nothing to those before it is left out. */
export function orthonormal(functions: readonly Float64Array[]): Float64Array[] {
  return functions.reduce<Float64Array[]>((basis, given) => {
    const rest = basis.reduce((left, unit) => {
      const along = inner(left, unit);
      return left.map((value, at) => value - along * unit[at]);
    }, given);
    const norm = Math.sqrt(inner(rest, rest));
    return norm > 1e-6 * Math.sqrt(inner(given, given)) ? [...basis, rest.map((value) => value / norm)] : basis;
  }, []);
}

export const projected = (basis: readonly Float64Array[], trace: Float64Array): Float64Array =>
  Float64Array.from(basis, (unit) => inner(unit, trace));

/** The probability that a good connection of a load is named as an outlier. */
const FALSE_ALARMS = 0.01;

/**
 * The outliers among the connections, each with its deviation divided by the others' standard deviation. This is
 * Rosner's generalized ESD test (Technometrics 25(2), 1983), in which two outliers cannot mask each other. `parts`
 * holds each connection's trace in each of two directions.
 */
export function findOutliers(parts: readonly Float64Array[][], times?: readonly number[]): Map<number, number> {
  const scatterOf = (kept: number[]) => {
    const pick = <T>(values: readonly T[]): T[] => kept.map((i) => values[i]);
    const each = parts.map((traces) => residualsAbout(pick(traces), times && pick(times)));
    const { degrees } = each[0];
    const { variance, degrees: effective } = welchSatterthwaite(
      each.map(({ traces }) => ({ variance: squaresOf(traces), degrees })),
    );
    return { kept, squares: variance, degrees, effective };
  };
  const removed: [number, number][] = [];
  let [now, bad] = [scatterOf([...parts[0].keys()]), 0];
  while (removed.length < Math.max(1, parts[0].length >> 2) && now.degrees > 1) {
    const trials = now.kept.map((out) => scatterOf(now.kept.filter((i) => i !== out)));
    const worst = argmin(trials.map(({ squares }) => squares));
    const next = trials[worst];
    const ratio = Math.sqrt(((now.squares - next.squares) * next.degrees) / next.squares);
    removed.push([now.kept[worst], ratio]);
    if (ratio > studentT(next.effective, FALSE_ALARMS / 2 ** (removed.length - 1) / now.kept.length))
      bad = removed.length;
    now = next;
  }
  return new Map(removed.slice(0, bad));
}

/**
 * A mean square of smooth traces, with the other variances that it contains besides the one sought. All are summed over
 * the points.
 */
export interface MeanSquare {
  observed: number;
  degrees: number;
  /** White noise, which is divided equally among `functions` basis functions. */
  white: Component & { functions: number };
  /** Other errors that are smooth too. */
  others: Component[];
  /** The variance that the error would add if its standard deviation were 1. */
  unit: number;
}

/**
 * A budget's complex error is circular, but an offset flange adds only a susceptance, which scatters Γ along a line.
 * This weights the scatter's two axes so that a circular error with their pooled variance covers 95 % of it, whatever
 * its shape.
 */
export function asCircular(axes: readonly MeanSquare[]): MeanSquare[] {
  const parts = axes.map(({ observed, white }) => ({ variance: Math.max(0, observed - white.variance), degrees: 1 }));
  const coverageRadius = (dimensions: number): number => chiSquareQuantile(dimensions, 1.645) / dimensions;
  const wider = coverageRadius(Math.min(2, welchSatterthwaite(parts).degrees)) / coverageRadius(2);
  return axes.map((axis) => ({ ...axis, unit: axis.unit / wider }));
}

export interface DeviationEstimate {
  deviation: number;
  degrees: number;
  /**
   * False if the error is lost in the subtracted variances. `deviation` is then the smallest that could have been
   * detected.
   */
  resolved: boolean;
}

/** No standard deviation is stated with fewer degrees of freedom. At two, Student's t is already 4.3. */
export const FEWEST_DEGREES = 2;

/**
 * The error's standard deviation: the root of the pooled mean squares, after subtracting the other variances in them.
 */
export function estimateDeviation(squares: readonly MeanSquare[]): DeviationEstimate {
  const whole = sum(squares.map(({ degrees, unit }) => degrees * unit));
  const estimate = (totalOf: (square: MeanSquare) => number): Component[] =>
    squares.flatMap((square) => {
      const { degrees, white, others } = square;
      // The error has one degree of freedom per trace, but the noise has one per trace and basis function.
      const rest = Math.min(totalOf(square), white.variance) * (1 - 1 / white.functions);
      return [
        { variance: totalOf(square) - rest, degrees },
        { variance: rest, degrees: degrees * Math.max(1, white.functions - 1) },
        ...[white, ...others].map((each) => ({ ...each, variance: -each.variance })),
      ].map((each) => ({ ...each, variance: (each.variance * degrees) / whole }));
    });
  const { variance, degrees } = welchSatterthwaite(estimate(({ observed }) => observed));
  const withNoError = estimate(({ white, others }) => sum([white, ...others].map((each) => each.variance)));
  const least = Math.sqrt(2 * sum(withNoError.map((each) => each.variance ** 2 / (each.degrees ?? Infinity))));
  return variance > least
    ? { deviation: Math.sqrt(variance), degrees: Math.max(FEWEST_DEGREES, degrees), resolved: true }
    : { deviation: Math.sqrt(least), degrees: FEWEST_DEGREES, resolved: false };
}
