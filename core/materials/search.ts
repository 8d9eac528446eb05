// The global search for the branches of χ². A descent reaches the right branch from only some starts, so the whole
// range is sampled first, on a few frequencies, and the best samples are refined (a multistart method).
import { minimize } from "../solver/least-squares.ts";
import type { ModelledSweep } from "./modelled-sweep.ts";
import type { Unknowns } from "./unknowns.ts";

/** The frequencies used; and by the number of unknowns searched, the trials and the descents from the best of them. */
const EFFORT = {
  filled: { points: 12, trials: [400, 1000, 8000, 30_000, 60_000], descents: [6, 14, 40, 120, 200] },
  probe: { points: 7, trials: [40, 200, 1200, 3000, 5000], descents: [3, 7, 20, 32, 40] },
};
/** An error in Γ that is added to each point's, for the rough model's inaccuracy. */
const SLACK = 0.01;
const MOST_BRANCHES = 8;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const PRIMES = [
  2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97, 101, 103, 107,
];

/** Unevenly spaced, so that no long layer can pass for a short one. */
function fewPoints(count: number, wanted: number): number[] {
  const shares = Array.from({ length: wanted }, (_, i) => (i + ((i * i * GOLDEN) % 1)) / wanted);
  return [...new Set(shares.map((share) => Math.floor(share * count)))];
}

/** The best starts, each on a branch of its own. */
export function searchBranches(sweeps: readonly ModelledSweep[], unknowns: Unknowns): Float64Array[] {
  const { list, priors, shapes, fixture } = unknowns;
  const { points, trials, descents } = EFFORT[fixture];
  // A known value is searched over only if its tolerance is loose.
  const moving = [...priors.keys()].filter(
    (k) => k >= list.length || list[k].how !== "known" || (list[k].quantity !== "lossTangent" && list[k].sigma > 0.03),
  );
  const roughs = list.filter(({ how, quantity }) => how === "rough" && quantity !== "lossTangent").length;
  const level = Math.min(
    4,
    unknowns.searched + Math.floor(shapes.length / 2) + Math.ceil(roughs / 2 + 0.4 * Math.sign(roughs)),
  );
  const chosen = sweeps.map(({ count }) => fewPoints(count, Math.max(4, Math.ceil(points / Math.sqrt(sweeps.length)))));
  const length = 2 * chosen.flat().length;

  const sigmas = sweeps.map(({ uncertainties }) => uncertainties.map((sigma) => Math.hypot(sigma, SLACK)));
  const at = priors.map(({ centre }) => centre);
  const residuals = new Float64Array(length + 2 * priors.length);
  /** Fills `at` and `residuals`, and gives the sum of squares. It gives up once that has passed `most`. */
  const costAt = (moved: ArrayLike<number>, most = Infinity): number => {
    for (let i = 0; i < moving.length; i++) at[moving[i]] = moved[i];
    const values = unknowns.valuesAt(at);
    let [i, total] = [0, 0];
    for (let s = 0; s < sweeps.length; s++) {
      const [slabs, measured] = [sweeps[s].slabsOf(values), sweeps[s].errors.points];
      for (const point of chosen[s]) {
        const { re, im } = sweeps[s].rough(slabs(point), point);
        total += (residuals[i++] = (measured.re[point] - re) / sigmas[s][point]) ** 2;
        total += (residuals[i++] = (measured.im[point] - im) / sigmas[s][point]) ** 2;
        if (!(total <= most)) return Infinity;
      }
    }
    for (const prior of unknowns.priorsAt(at)) total += (residuals[i++] = prior) ** 2;
    return total;
  };

  // A Kronecker sequence: each unknown advances by the square root of a different prime, modulo 1, which fills the
  // range evenly.
  const rates = moving.map((_, i) => Math.sqrt(PRIMES[i]) % 1);
  const kept = 12 * descents[level];
  let tried: { moved: number[]; shares: number[]; cost: number }[] = [];
  let worst = Infinity;
  for (let trial = 0; trial < trials[level]; trial++) {
    const shares = rates.map((rate) => (0.5 + trial * rate) % 1);
    const moved = shares.map((share, i) => priors[moving[i]].draw(share));
    const cost = costAt(moved, worst);
    if (cost === Infinity || tried.push({ moved, shares, cost }) < 2 * kept) continue;
    tried = tried.sort((a, b) => a.cost - b.cost).slice(0, kept);
    worst = tried.at(-1)!.cost;
  }

  // Neighbouring starts descend to the same branch, so the starts must be a minimum distance apart.
  const radius = 0.15 / descents[level] ** (1 / Math.max(1, level));
  const apart = (a: number[], b: number[]): boolean =>
    a.some((share, i) => list.at(moving[i])?.quantity !== "lossTangent" && Math.abs(share - b[i]) > radius);
  const starts: typeof tried = [];
  for (const each of tried.sort((a, b) => a.cost - b.cost))
    if (starts.length < descents[level] && starts.every((other) => apart(each.shares, other.shares))) starts.push(each);

  const residualsAt = (moved: Float64Array): Float64Array =>
    (costAt(moved) < Infinity ? residuals : residuals.fill(1e9)).slice();
  const ends = starts
    .map(({ moved }) => minimize(residualsAt, moved, { steps: 25, tolerance: 1e-3 }))
    .sort((a, b) => a.cost - b.cost);
  const branches: Float64Array[] = [];
  for (const { at: end, cost } of ends) {
    if (cost > 4 * ends[0].cost + 60 || branches.length === MOST_BRANCHES) break;
    const differs = (value: number, i: number): boolean => moving[i] < list.length && Math.abs(value - end[i]) > 0.03;
    if (branches.every((other) => other.some(differs))) branches.push(end);
  }
  return branches.map((moved) => Float64Array.from(priors, ({ centre }, k) => moved[moving.indexOf(k)] ?? centre));
}
