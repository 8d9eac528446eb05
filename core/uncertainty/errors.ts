// The covariance of some columns' errors along frequency: from the table's rows, from a fit, or from a stored system.
import type { JointFit, PlacedRow } from "../estimation/joint-fit.ts";
import { intervalOf } from "../math/monotone-cubic.ts";
import { inner } from "../math/normal-equations.ts";
import { rowStart } from "../math/packed.ts";
import { evenIndices, sum } from "../math/statistics.ts";
import type { ErrorRow } from "../model/errors.ts";
import { type Column, columnOf, LEVEL } from "../model/jacobian.ts";
import type { Band } from "../model/kernels.ts";
import { Site } from "../model/reading.ts";
import type { ErrorSource } from "../model/sources.ts";
import type { SystemUncertainty } from "../model/system.ts";

/** A part of a variance. `row` is what causes it, at the size that it was counted with. */
export interface Contribution {
  source: ErrorSource;
  variance: number;
  row?: ErrorRow;
}

/** Every vector of weights here is by its own `columns`. */
export interface Errors {
  columns: readonly Column[];
  /** Adds the covariance of x·errors and y·errors to `into`, as `xx, xy, yy` from `at` on. */
  addCovariance(hertz: number, x: Float64Array, y: Float64Array, into: Float64Array, at: number): void;
  /** For the sum weights·errors: its loadings on the modes that frequencies share, and the parts of its variance. */
  loadings(hertz: number, weights: Float64Array): Float64Array;
  contributions(hertz: number, weights: Float64Array): Contribution[];
}

/** The rows' errors at their prior sizes. `share` scales their variance at each frequency. */
export function priorErrors(rows: readonly ErrorRow[], band: Band, share?: (hertz: number) => number): Errors {
  const columns = [...new Set(rows.map(({ column }) => column))];
  const places = rows.map(({ column }) => columns.indexOf(column));
  const [steady, rising] = [new Float64Array(columns.length), new Float64Array(columns.length)];
  rows.forEach(({ kernel, sigma }, i) => ((kernel === "proportional" ? rising : steady)[places[i]] += sigma * sigma));
  const rise = (hertz: number): number => band.rise(hertz) ** 2;
  return {
    columns,
    // prettier-ignore
    addCovariance(hertz, x, y, into, at) {
      const riseSquared = rise(hertz), scale = share ? share(hertz) : 1;
      let xx = 0, xy = 0, yy = 0;
      for (let k = 0; k < columns.length; k++) {
        const variance = steady[k] + riseSquared * rising[k];
        xx += variance * x[k] * x[k]; xy += variance * x[k] * y[k]; yy += variance * y[k] * y[k];
      }
      into[at] += scale * xx; into[at + 1] += scale * xy; into[at + 2] += scale * yy;
    },
    loadings(hertz, weights) {
      const [loadings, bases] = [[] as number[], new Map<ErrorRow["kernel"], Float64Array>()];
      const scale = Math.sqrt(share?.(hertz) ?? 1);
      rows.forEach(({ kernel, sigma }, i) => {
        if (kernel === "white" || kernel === "noise") return;
        if (!bases.has(kernel)) bases.set(kernel, band.basisAt(kernel, hertz));
        for (const value of bases.get(kernel)!) loadings.push(scale * sigma * weights[places[i]] * value);
      });
      return Float64Array.from(loadings);
    },
    contributions: (hertz, weights) =>
      rows.map((row, i) => {
        const scale = (share?.(hertz) ?? 1) * (row.kernel === "proportional" ? rise(hertz) : 1);
        return { source: row.source, variance: scale * (row.sigma * weights[places[i]]) ** 2, row };
      }),
  };
}

/** By column: the loadings on independent errors of one frequency, and on the modes. */
type Factors = readonly { own: Float64Array; shared: Float64Array }[];

/** Errors that are known at some frequencies. The modes are interpolated, and all else is the nearest one's. */
function tabulatedErrors(
  columns: readonly Column[],
  frequencies: Float64Array,
  factors: readonly Factors[],
  contributionsAt: (node: number, weights: Float64Array, whole: number) => Contribution[],
): Errors {
  const covariances = factors.map((rows) => {
    const packed = new Float64Array(rowStart(rows.length));
    for (let i = 0, at = 0; i < rows.length; i++)
      for (let j = 0; j <= i; j++)
        packed[at++] = inner(rows[j].own, rows[i].own) + inner(rows[i].shared, rows[j].shared);
    return packed;
  });
  const placeOf = (hertz: number): number => {
    const node = intervalOf(frequencies, hertz);
    return (
      node + (Math.min(1, Math.max(0, (hertz - frequencies[node]) / (frequencies[node + 1] - frequencies[node]))) || 0)
    );
  };
  // prettier-ignore
  const addCovariance: Errors["addCovariance"] = (hertz, x, y, into, at) => {
    const packed = covariances[Math.round(placeOf(hertz))];
    let xx = 0, xy = 0, yy = 0;
    for (let i = 0, k = 0; i < columns.length; i++) {
      let byX = 0, byY = 0;
      for (let j = 0; j < i; j++, k++) { byX += packed[k] * x[j]; byY += packed[k] * y[j]; }
      const own = packed[k++];
      xx += x[i] * (2 * byX + own * x[i]); xy += x[i] * (byY + own * y[i]) + y[i] * byX; yy += y[i] * (2 * byY + own * y[i]);
    }
    into[at] += xx; into[at + 1] += xy; into[at + 2] += yy;
  };
  return {
    columns,
    addCovariance,
    loadings(hertz, weights) {
      const [place, loadings] = [placeOf(hertz), new Float64Array(factors[0][0]?.shared.length)];
      for (const node of new Set([Math.floor(place), Math.ceil(place)])) {
        factors[node].forEach(({ shared }, k) => {
          const weight = weights[k] * (1 - Math.abs(place - node));
          for (let mode = 0; mode < shared.length; mode++) loadings[mode] += weight * shared[mode];
        });
      }
      return loadings;
    },
    contributions(hertz, weights) {
      const whole = new Float64Array(3);
      addCovariance(hertz, weights, weights, whole, 0);
      return contributionsAt(Math.round(placeOf(hertz)), weights, whole[0]);
    },
  };
}

/** About seven to a period of the fastest ripple that frequencies share. */
const MOST_NODES = 27;

/** The posterior errors of some rows' columns after a fit. `noise` is the source that stands for the noise of its readings. */
export function fittedErrors(joint: JointFit, wanted: (row: PlacedRow) => boolean, noise: ErrorSource): Errors {
  const { posterior, points, active } = joint.fit;
  const sizes = new Map(active.map(({ term, sigma }) => [term, sigma]));
  const { indices, columns } = joint.columnsOf(wanted);
  const onAllColumns = (weights: ArrayLike<number>): Float64Array => {
    const all = new Float64Array(joint.columns.length);
    indices.forEach((index, k) => (all[index] = weights[k]));
    return all;
  };
  const units = indices.map((_, k) => onAllColumns(indices.map((_, other) => Number(other === k))));
  const blocks = evenIndices(points, MOST_NODES);
  const frequencies = Float64Array.from(blocks, (block) => joint.sweeps[0].model.frequencies[points[block]]);
  const factors = blocks.map((block) => units.map((unit) => posterior.loadingsOf(block, unit)));
  return tabulatedErrors(columns, frequencies, factors, (node, weights, whole) => {
    const parts = [...posterior.variancesOf(blocks[node], onAllColumns(weights))].map(([term, variance]) => {
      const row = joint.rowOf(term);
      return { source: row.source, variance, row: { ...row, sigma: sizes.get(term) ?? row.sigma } };
    });
    return [...parts, { source: noise, variance: Math.max(0, whole - sum(parts.map(({ variance }) => variance))) }];
  });
}

/** The terms of a `SystemUncertainty`. */
export const SYSTEM_COLUMNS = [
  ...(["same", "gamma", "gammaSquared"] as const).flatMap((shape) =>
    [false, true].map((part) => columnOf(Site.gamma, shape, part)),
  ),
  LEVEL,
];

/** A stored system's errors. With `shared` false, only the part that is independent from one frequency to the next. */
export function systemErrors({ frequencies, own, modes }: SystemUncertainty, shared = true): Errors {
  const factors = own.map((packed, node) =>
    SYSTEM_COLUMNS.map((_, term) => ({
      own: packed.subarray(rowStart(term), rowStart(term + 1)),
      shared: shared ? modes[node][term] : new Float64Array(),
    })),
  );
  return tabulatedErrors(SYSTEM_COLUMNS, frequencies, factors, (_, __, whole) => [
    { source: "system", variance: whole },
  ]);
}
