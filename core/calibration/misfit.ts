// Misfit is not noise. Noise changes from one frequency to the next and from one state to the next. A residual that
// keeps its pattern across frequencies, or runs smoothly along the states, is the model's fault.
import { Quality } from "../estimation/quality.ts";
import type { BenchErrors } from "../uncertainty/bench-errors.ts";
import { varianceBy } from "../uncertainty/propagation.ts";
import { ColumnFit } from "../uncertainty/sensitivity.ts";
import type { FittedSweep } from "./fitted-sweep.ts";
import { residualNoise, type Residuals } from "./residuals.ts";

/** Each is an rms per degree of freedom, in the readings' noise unit. NaN with no degrees of freedom. */
export interface Misfit {
  noise: number;
  misfit: number;
  /** The misfit that the budget's errors would leave: before any standard, and after those in use. */
  budgeted: number;
  expected: number;
  /** The rms of the readings themselves. */
  signal: number;
  /** Under three-term correction: as much as the standards had, which the error terms mostly take out. */
  corrected?: number;
}

/** Misfit is beyond the budget past this many times what its errors would leave. */
const BEYOND = 4;
/** Three-term correction tolerates this many times as much, as on a bench with no isolators. More means a wrong system. */
const CORRECTABLE = 2;
/** As a share of the readings. No characterization is better, so a smaller misfit is never a fault. */
const HARMLESS = 1e-3;
/** What the budget would leave is worked out at this many points. */
const SAMPLES = 9;

/** The most misfit that a sound bench leaves. */
export function toleratedMisfit({ budgeted, signal, corrected = 0 }: Misfit): number {
  const usual = Math.hypot(BEYOND * budgeted || 0, HARMLESS * signal);
  return Math.max(usual, Math.min(corrected, CORRECTABLE * usual));
}

/** The share of the budget's variance that would account for more misfit than was expected. */
export function excessShare({ misfit, expected, budgeted }: Misfit): number {
  return budgeted > 0 ? Math.max(0, misfit ** 2 - 4 * expected ** 2) / (4 * budgeted ** 2) || 0 : 0;
}

export function measureMisfit(sweep: FittedSweep, errors: BenchErrors, corrected?: number): Misfit {
  const { residuals } = sweep;
  const { roughness, ...left } = leftByBudget(sweep, errors);
  const total = residualNoise(residuals);
  const share = Math.max(persistentShare(residuals), smoothShare(residuals, roughness));
  return {
    noise: total * Math.sqrt(1 - share),
    misfit: total * Math.sqrt(share),
    ...left,
    signal: sweep.signal,
    corrected,
  };
}

/** The residuals' lag-1 autocorrelation along frequency, less four standard errors. */
function persistentShare({ states, value, cost, degrees }: Residuals): number {
  let [total, freedom] = [0, 0];
  for (let point = 1; point < cost.length; point++) {
    if (!(degrees[point] > 0 && cost[point] + cost[point - 1] > 0)) continue;
    let cross = 0;
    for (let i = point * states; i < (point + 1) * states; i++) cross += value[i] * value[i - states];
    total += (2 * degrees[point] * cross) / (cost[point] + cost[point - 1]);
    freedom += degrees[point];
  }
  const share = total / freedom;
  return Math.min(0.999, Math.max(0, share - (4 * (1 - share * share)) / Math.sqrt(freedom))) || 0;
}

/** Σ `bend` over every three states in a row that were read at one point. */
function bendsAt(
  { states, fitted }: Residuals,
  point: number,
  bend: (a: number, b: number, c: number) => number,
): number {
  let [total, before, last] = [0, -1, -1];
  for (let state = 0; state < states; state++) {
    if (fitted[point * states + state] === 0) continue;
    if (before >= 0) total += bend(before, last, state);
    before = last;
    last = state;
  }
  return total;
}

/** The share of the residuals' variance that is smooth along the states. For noise, the second differences are `roughness` times the variance. */
function smoothShare(residuals: Residuals, roughness: number): number {
  const { states, value, cost, degrees } = residuals;
  let [total, freedom, first] = [0, 0, 0];
  const square = (a: number, b: number, c: number) => (value[first + a] - 2 * value[first + b] + value[first + c]) ** 2;
  for (let point = 0; point < cost.length; point++, first += states) {
    if (!(degrees[point] > 1 && cost[point] > 0)) continue;
    total += (degrees[point] * bendsAt(residuals, point, square)) / cost[point];
    freedom += degrees[point];
  }
  return Math.min(0.999, Math.max(0, 1 - (total / freedom / roughness) * Math.exp(3.5 / Math.sqrt(freedom)))) || 0;
}

/** The misfit that the budget predicts. An error leaves in the residuals its Jacobian column, less what C and Γ absorb. */
function leftByBudget(sweep: FittedSweep, { budget, left, load, columns }: BenchErrors) {
  const { frequencies, residuals, quality } = sweep;
  const { states, degrees } = residuals;
  const [byBudget, byLoad, byLeft] = [[budget], [load], left].map((errors) => varianceBy(errors, columns));
  const [fit, rows] = [new ColumnFit([sweep], columns), new Float64Array(columns.length * states)];
  // The second difference of unit noise has a variance of 6, less what the fit takes up.
  const bend = (a: number, b: number, c: number): number =>
    6 - fit.hat(a, a) - 4 * fit.hat(b, b) - fit.hat(c, c) + 4 * (fit.hat(a, b) + fit.hat(b, c)) - 2 * fit.hat(a, c);
  // Where Γ has diverged, the budget would predict a misfit large enough to excuse anything.
  const all = [...degrees.keys()].filter((point) => degrees[point] >= 1);
  const settled = all.filter((point) => quality[point] < Quality["ill-conditioned"]);
  const points = settled.length > 0 ? settled : all;
  const stride = Math.ceil(points.length / SAMPLES);
  let [budgeted, expected, rough, freedom] = [0, 0, 0, 0];
  for (let i = stride >> 1; i < points.length; i += stride) {
    const point = points[i];
    if (!fit.evaluate(point)) continue;
    fit.jacobians[0].fill(rows);
    for (let k = 0; k < columns.length; k++) fit.residualize(rows, k, columns.length);
    const [hertz, own] = [frequencies[point], byLoad(frequencies[point], rows)];
    budgeted += own + byBudget(hertz, rows);
    expected += own + byLeft(hertz, rows);
    rough += bendsAt(residuals, point, bend);
    freedom += degrees[point];
  }
  const [before, after] = [budgeted, expected].map((total) => Math.sqrt(total / freedom));
  return { budgeted: before, expected: after, roughness: rough / freedom };
}
