// From errors and Γ's sensitivity to them, to the one form of uncertainty: each point's covariance, and the modes that
// points share.
import { lowRank } from "../math/low-rank.ts";
import { inner } from "../math/normal-equations.ts";
import type { Column } from "../model/jacobian.ts";
import { addVariance, type Variances } from "../model/sources.ts";
import type { Contribution, Errors } from "./errors.ts";
import type { Sensitivity } from "./sensitivity.ts";

/** A sweep's error beyond its noise is a sum of independent parts. */
export interface ErrorPart {
  errors: Errors;
  sensitivity: Sensitivity;
}

export const partsOf = (errors: readonly Errors[], sensitivity: Sensitivity): ErrorPart[] =>
  errors.map((each) => ({ errors: each, sensitivity }));

export const withColumnsOf = (errors: readonly Errors[], first: readonly Column[]): Column[] => [
  ...new Set(first.concat(...errors.map(({ columns }) => columns))),
];

/** Takes row `row` of `values`, which is by `columns`, to the errors' own columns. The result holds until the next call. */
function gatherer(errors: Errors, columns: readonly Column[]): (values: Float64Array, row: number) => Float64Array {
  const places = errors.columns.map((column) => columns.indexOf(column));
  const weights = new Float64Array(places.length);
  return (values, row) => {
    for (let k = 0; k < places.length; k++) weights[k] = values[row * columns.length + places[k]];
    return weights;
  };
}

/** To each point's `xx, xy, yy`. */
export function addCovariance(parts: readonly ErrorPart[], covariance: Float64Array): void {
  for (const { errors, sensitivity } of parts) {
    const { frequencies, columns, gamma } = sensitivity;
    const [x, y] = [gatherer(errors, columns), gatherer(errors, columns)];
    for (let point = 0; point < frequencies.length && errors.columns.length > 0; point++)
      errors.addCovariance(frequencies[point], x(gamma, 2 * point), y(gamma, 2 * point + 1), covariance, 3 * point);
  }
}

/** Makes the function that adds up the variances of the rows of `values`, which is by `columns`, times the errors. */
export function varianceBy(errors: readonly Errors[], columns: readonly Column[]) {
  const parts = errors.map((each) => ({ each, x: gatherer(each, columns), y: gatherer(each, columns) }));
  const total = new Float64Array(3);
  return (hertz: number, values: Float64Array): number => {
    total.fill(0);
    for (let row = 0, rows = values.length / columns.length; row < rows; row += 2)
      for (const { each, x, y } of parts)
        each.addCovariance(
          hertz,
          x(values, row),
          row + 1 < rows ? y(values, row + 1) : y(values, row).fill(0),
          total,
          0,
        );
    return total[0] + total[2];
  };
}

/** The parts of the mean square error in one point's Γ. */
export function contributionsOf(parts: readonly ErrorPart[], point: number): Contribution[] {
  return parts.flatMap(({ errors, sensitivity: { frequencies, columns, gamma } }) => {
    const weights = gatherer(errors, columns);
    return [2 * point, 2 * point + 1].flatMap((row) => errors.contributions(frequencies[point], weights(gamma, row)));
  });
}

/** The same, added up by source. */
export function variancesOf(parts: readonly ErrorPart[], point: number): Variances {
  const variances: Variances = {};
  for (const { source, variance } of contributionsOf(parts, point)) addVariance(variances, source, variance || 0);
  return variances;
}

/** The shared variance that the modes may leave out at any point, as a share of the median one. */
const LEFT_OUT = 0.002;

/** At most so many independent errors that add up to the same covariance as these loadings, as `[mode][quantity]`. */
export function fewestModes(loadings: readonly Float64Array[], most: number): Float64Array[] {
  const variances = Float64Array.from(loadings, (each) => inner(each, each));
  const typical = variances.toSorted()[variances.length >> 1];
  const columnAt = (index: number): Float64Array => Float64Array.from(loadings, (each) => inner(each, loadings[index]));
  return lowRank(variances, columnAt, Math.max(LEFT_OUT * typical, 1e-14), most);
}

const MOST_MODES = 96;

/**
 * The shared error as independent traces of one standard uncertainty each, laid out as `[point][re, im]`. What they
 * leave of a point's covariance is that point's own.
 */
export function sharedErrors(parts: readonly ErrorPart[]): Float64Array[] {
  if (parts.length === 0) return [];
  const { frequencies } = parts[0].sensitivity;
  const gatherers = parts.map(({ errors, sensitivity }) => gatherer(errors, sensitivity.columns));
  const loadings = Array.from({ length: 2 * frequencies.length }, (_, row) => {
    const each = parts.map(({ errors, sensitivity }, i) =>
      errors.loadings(frequencies[row >> 1], gatherers[i](sensitivity.gamma, row)),
    );
    const all = new Float64Array(each.reduce((count, { length }) => count + length, 0));
    each.reduce((at, part) => (all.set(part, at), at + part.length), 0);
    return all;
  });
  return fewestModes(loadings, MOST_MODES);
}
