// A sweep's residuals with both C and Γ free, by one linear step from the fitted Γ.
import { poolNoise } from "../estimation/noise.ts";
import { PointFit } from "../estimation/point-fit.ts";
import type { Sweep } from "../model/reading.ts";

export interface Residuals {
  states: number;
  /** Per reading, in the noise unit. */
  value: Float64Array;
  /** Per reading: 1 − leverage, the share of its noise variance that stays in its residual. 0 where it is missing. */
  redundancy: Float64Array;
  /** Per reading: the model's value, and its change per radian of Γ's phase. */
  fitted: Float64Array;
  byPhase: Float64Array;
  /** Per point: the sum of squares, and its degrees of freedom. */
  cost: Float64Array;
  degrees: Int16Array;
  /** Per point: ln C from these readings alone, and its inverse variance for unit noise. */
  logLevel: Float64Array;
  levelInformation: Float64Array;
}

export function residualsOf({ model, powers, gamma: { re, im }, level }: Sweep): Residuals {
  const { states, power, weight } = powers;
  const [value, redundancy, fitted, byPhase] = [0, 0, 0, 0].map(() => new Float64Array(power.length));
  const [cost, logLevel, levelInformation] = [0, 0, 0].map(() => new Float64Array(level.length));
  const degrees = new Int16Array(level.length);
  const fit = new PointFit(model, powers);
  const { linear } = fit;
  logLevel.fill(NaN);
  for (let point = 0, first = 0; point < level.length; point++, first += states) {
    fit.select(point, NaN, 0);
    fit.linearize(re[point], im[point], level[point]);
    if (!(linear.solve() && linear.information > 0 && level[point] > 0)) continue;
    let count = 0;
    for (let state = 0, i = first; state < states; state++, i++) {
      value[i] = weight[i] * power[i] - (fitted[i] = linear.byLevel[state]);
      redundancy[i] = weight[i] > 0 ? Math.max(0, 1 - linear.hat(state, state)) : 0;
      byPhase[i] = re[point] * linear.byY[state] - im[point] * linear.byX[state];
      if (weight[i] > 0) count++;
    }
    logLevel[point] = Math.log(level[point]) + linear.residualize(value, first);
    for (let i = first; i < first + states; i++) cost[point] += value[i] * value[i];
    degrees[point] = Math.max(0, count - 3);
    levelInformation[point] = linear.information;
  }
  return { states, value, redundancy, fitted, byPhase, cost, degrees, logLevel, levelInformation };
}

/** The rms residual of one reading, without outliers. NaN with no degrees of freedom. */
export function residualNoise({ cost, degrees }: Residuals): number {
  return poolNoise(cost, degrees);
}

/** With fewer degrees of freedom, a sweep's residuals give a poor estimate of its noise. */
export const FEWEST_DEGREES = 20;
