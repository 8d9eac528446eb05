// Reduces the posterior covariance of the loads' fit to the seven residual error terms that a system stores.
//
// The errors in the readings of devices all over the Smith chart are linearized in the fit's unknowns, and regressed on
// the seven terms. Each term is then a linear function of those unknowns, so its covariance follows from their
// posterior.
import { polar, ZERO } from "../../math/complex.ts";
import {
  cholesky,
  dampedFactor,
  emptyEquations,
  gram,
  inner,
  observe,
  solveFactored,
} from "../../math/normal-equations.ts";
import { packed } from "../../math/packed.ts";
import { median, sum } from "../../math/statistics.ts";
import { Jacobian } from "../../model/jacobian.ts";
import { SYSTEM_TERMS, type SystemUncertainty } from "../../model/system.ts";
import { emptyTrace, setValue } from "../../network/trace.ts";
import { SYSTEM_COLUMNS } from "../../uncertainty/errors.ts";
import { fewestModes } from "../../uncertainty/propagation.ts";
import type { LoadFit } from "./load-fit.ts";

const ring = (count: number, radius: number) =>
  Array.from({ length: count }, (_, i) => polar(radius, (2 * Math.PI * (i + 0.3)) / count));
const DEVICES = [ZERO, ...ring(3, 0.55), ...ring(5, 0.95)];
const MOST_MODES = 12;
/** A reading in dB is weighted by 1 / (relative power + this), so that a deep null does not dominate. */
const NULL_DEPTH = 0.3;
const PARTS = ["own", "shared"] as const;

export interface ReducedUncertainty {
  uncertainty: SystemUncertainty;
  /** Per fitted point: the rms error that the system brings to a passive device's Γ. */
  error: Float64Array;
}

export function systemUncertaintyOf({ joint, data }: LoadFit): ReducedUncertainty {
  const { states, frequencies, bench } = data;
  const { posterior, points } = joint.fit;
  const { indices, columns } = joint.columnsOf(({ gains }) => !gains);
  const jacobian = new Jacobian([...SYSTEM_COLUMNS, ...columns], states);
  const weight = new Float64Array(states * frequencies.length).fill(bench.reference.reading / bench.reference.power);
  const sweep = { ...joint.sweeps[0], powers: { ...joint.sweeps[0].powers, weight }, gamma: emptyTrace(frequencies) };
  const width = jacobian.columns.length;

  const nodes = points.map((point, block) => {
    const fitted = joint.fit.valuesIn(block);
    const values = Float64Array.of(...SYSTEM_COLUMNS.map(() => 0), ...indices.map((index) => fitted[index]));
    const devices = DEVICES.map((gamma) => {
      setValue(sweep.gamma, point, gamma);
      jacobian.evaluate(sweep, point, values);
      const rows = jacobian.fill(new Float64Array(states * width));
      return Array.from(jacobian.reading.value, (value, state) => {
        const factor = sweep.powers.evenInDb ? 1 / (value / bench.reference.reading + NULL_DEPTH) : 1;
        return rows.subarray(state * width, (state + 1) * width).map((each) => factor * each);
      });
    });
    const loadingsOf = (row: Float64Array) => {
      const weights = new Float64Array(joint.columns.length);
      indices.forEach((index, k) => (weights[index] = row[SYSTEM_TERMS + k]));
      return posterior.loadingsOf(block, weights);
    };
    const terms = regress(devices.flat(), SYSTEM_TERMS).map(loadingsOf);
    // The first two columns are Γ's own, so this is the error in each device's Γ with C held.
    const [whole, held] = [
      { own: 0, shared: 0 },
      { own: 0, shared: 0 },
    ];
    for (const row of devices.flatMap((rows) => regress(rows, 2))) {
      const exact = loadingsOf(row);
      for (const part of PARTS) {
        const reduced = exact[part].map((_, k) => sum(terms.map((term, i) => row[i] * term[part][k])));
        whole[part] += inner(exact[part], exact[part]) / DEVICES.length;
        held[part] += inner(reduced, reduced) / DEVICES.length;
      }
    }
    return { terms, whole, held };
  });

  // The seven terms cannot represent all of the error, so they are scaled up to its full variance. The typical excess
  // that is independent between points is left out, because it shows as noise in a device's own sweep.
  const usual = { own: median(nodes.map(({ whole, held }) => whole.own - held.own)), shared: 0 };
  const factors = nodes.map(({ terms, whole, held }) =>
    PARTS.map((part) => {
      const scale = Math.sqrt(Math.max(1, (whole[part] - usual[part]) / held[part])) || 1;
      return terms.map((term) => term[part].map((value) => scale * value));
    }),
  );
  // Normalize each point first, or the large errors where the loads are weak would take all the modes.
  const deviations = nodes.map(({ whole }) => Math.sqrt(whole.shared));
  const vectors = fewestModes(
    factors.flatMap(([, shared], node) => shared.map((row) => row.map((value) => value / deviations[node]))),
    MOST_MODES,
  );
  const modes = deviations.map((deviation, node) =>
    SYSTEM_COLUMNS.map((_, term) =>
      Float64Array.from(vectors, (vector) => deviation * vector[SYSTEM_TERMS * node + term]),
    ),
  );
  const own = factors.map((parts, node) => {
    const [white, shared, kept] = [...parts, modes[node]].map(gram);
    const matrix = white.map((row, i) => row.map((value, j) => value + shared[i][j] - kept[i][j]));
    const ridge = 1e-6 * Math.max(...matrix.map((row, i) => row[i])) + 1e-16;
    return packed(cholesky(matrix, () => ridge));
  });
  return {
    uncertainty: { frequencies: Float64Array.from(points, (point) => frequencies[point]), own, modes },
    error: Float64Array.from(nodes, ({ whole }) => Math.sqrt(whole.own + whole.shared)),
  };
}

/** Every column of `rows` by least squares on the first `count`, as `[coefficient][column]`. */
function regress(rows: readonly Float64Array[], count: number): Float64Array[] {
  const equations = emptyEquations(count);
  for (const row of rows) observe(equations, row, 0);
  const lower = dampedFactor(equations, 1e-9);
  const coefficients = Array.from({ length: count }, () => new Float64Array(rows[0].length));
  for (const row of rows) {
    solveFactored(lower, row).forEach((factor, i) => {
      for (let k = 0; k < row.length; k++) coefficients[i][k] += factor * row[k];
    });
  }
  return coefficients;
}
