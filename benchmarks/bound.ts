// The Cramér-Rao bound on the rms error in Γ, from differences of the independent forward model.
import { NO_CAUSES } from "../core/calibration/refinement/causes.ts";
import {
  cholesky,
  emptyEquations,
  inner,
  observe,
  solveLower,
  unitVector,
  varianceOf,
} from "../core/math/normal-equations.ts";

const STEPS = { "line-length": 1e-8, "detector-offset": 1e-9, "detector-slope": 1e-6, "frequency-error": 0.01 };
const STEP = 1e-6;

/** The unknowns are Γ and C at each frequency, and `causes` for the band. The standards count as exactly known. */
export function cramerRaoBound(bench, errors, standards, causes) {
  const truth = { ...NO_CAUSES, ...errors };
  const sweeps = ["device", ...standards].map((name) => {
    const { values, states } = bench.clean(name);
    const slope = (changes, options) =>
      bench.clean(name, changes, options).values.map((value, i) => (value - values[i]) / bench.deviation / STEP);
    const byGamma = (part) =>
      name === "device"
        ? slope({}, { move: (gamma) => ({ ...gamma, [part]: gamma[part].map((value) => value + STEP) }) })
        : values.map(() => 0);
    const byCauses = causes.map((cause) => slope({ [cause]: truth[cause] + STEPS[cause] }));
    return { states, columns: [byGamma("re"), byGamma("im"), slope({}, { level: () => 1 + STEP }), ...byCauses] };
  });

  const shared = emptyEquations(causes.length).matrix;
  const points = Array.from(bench.frequencies, (_, point) => {
    const equations = emptyEquations(3 + causes.length);
    for (const { states, columns } of sweeps) {
      for (let i = point * states; i < (point + 1) * states; i++)
        observe(
          equations,
          columns.map((column) => column[i]),
          0,
        );
    }
    const lower = cholesky(equations.matrix.slice(0, 3));
    const ties = equations.matrix.slice(3).map((row) => solveLower(lower, row));
    ties.forEach((tie, i) =>
      ties.forEach((other, j) => (shared[i][j] += equations.matrix[3 + i][3 + j] - inner(tie, other))),
    );
    return { lower, ties };
  });

  const band = cholesky(shared);
  let variance = 0;
  for (const { lower, ties } of points) {
    for (const part of [0, 1]) {
      const own = solveLower(lower, unitVector(3, part));
      variance +=
        inner(own, own) +
        varianceOf(
          band,
          ties.map((tie) => inner(tie, own)),
        );
    }
  }
  return Math.sqrt(variance / points.length);
}
