// C from all the standards together, on the grid that will be measured.
import type { Powers } from "../detector/law.ts";
import type { Warn } from "../errors.ts";
import type { Model } from "../estimation/model.ts";
import { along, type Covariance } from "../math/covariance.ts";
import { mean } from "../math/statistics.ts";
import { resampler } from "../network/resample.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import { describeDrift, fitDrift } from "./drift.ts";
import { levelFromLoad } from "./level.ts";
import { residualsAt } from "./residuals.ts";

/** A standard with the bench's errors taken out, and its Γ as its readings have refined it. */
export interface RepairedStandard {
  name: string;
  model: Model;
  powers: Powers;
  gamma: Trace;
  /** Of `gamma`, averaged over the band. */
  gammaCovariance: Covariance;
  noise: number;
}

export interface SharedLevel {
  /** ln C, NaN where no standard gives it, and its variance from the standards' noise. */
  value: Float64Array;
  variance: Float64Array;
  /** The rms of the smooth error that the standards' definitions leave in it. */
  allowance: number;
  /** The standard whose level this is; the others only average its noise down. */
  reference: number;
}

export function logLevelOn(
  { name, model, powers, gamma, noise }: RepairedStandard,
  frequencies: Float64Array,
  warn: Warn,
): Pick<SharedLevel, "value" | "variance"> {
  const { value, unitVariance } = levelFromLoad(model, powers, gamma);
  const move = resampler(name, model.frequencies, frequencies, warn);
  return {
    value: move.real(value.map((level, point) => (powers.outsideTable[point] ? NaN : Math.log(level)))),
    variance: move.real(unitVariance.map(Math.log)).map((logged) => Math.exp(logged) * noise * noise),
  };
}

/** A point's level is left out where the standard's residuals are this many times their usual variance. */
const DISTURBED = 8;

function ownLevel(standard: RepairedStandard, frequencies: Float64Array, warn: Warn): Omit<SharedLevel, "reference"> {
  const { model, powers, gamma, gammaCovariance: c, noise } = standard;
  const { levelGradient, cost, degrees } = residualsAt(model, powers, gamma, 1e6 * noise);
  const variances = cost.map((_, point) => {
    const { xx, xy, yy } = along(valueAt(levelGradient, point), 1);
    return xx * c.xx + 2 * xy * c.xy + yy * c.yy;
  });
  const outsideTable = powers.outsideTable.map((outside, point) =>
    cost[point] > (DISTURBED * degrees[point] + 20) * noise * noise ? 1 : outside,
  );
  return {
    ...logLevelOn({ ...standard, powers: { ...powers, outsideTable } }, frequencies, warn),
    allowance: Math.sqrt(mean(variances)),
  };
}

export function shareLevels(
  standards: readonly RepairedStandard[],
  frequencies: Float64Array,
  warn: Warn,
): SharedLevel {
  const levels = standards.map((standard) => ownLevel(standard, frequencies, warn));
  const doubt = levels.map(({ value, variance, allowance }) => {
    const known = variance.filter((each, point) => Number.isFinite(each + value[point]));
    return (allowance ** 2 + mean(known) / known.length) * (value.length / known.length) ** 4 || Infinity;
  });
  const reference = doubt.indexOf(Math.min(...doubt));
  const base = levels[reference];
  const [value, variance] = [base.value.slice(), base.variance.slice()];

  levels.forEach((other, index) => {
    if (index === reference) return;
    const drift = fitDrift(
      frequencies,
      other.value.map((level, point) => level - base.value[point]),
      other.variance.map((each, point) => each + base.variance[point]),
      Math.hypot(base.allowance, other.allowance),
    );
    const moved = describeDrift(drift);
    if (moved) {
      warn(
        `the source moved by ${moved} from ${standards[reference].name} to ${standards[index].name}; this was fitted`,
      );
    }
    value.forEach((level, point) => {
      const [aligned, doubt] = [other.value[point] - drift.shift[point], other.variance[point] + drift.variance[point]];
      if (!Number.isFinite(aligned + doubt)) return;
      const share = variance[point] / (variance[point] + doubt);
      const known = Number.isFinite(level + share);
      value[point] = known ? level + share * (aligned - level) : aligned;
      variance[point] = known ? share * doubt : doubt;
    });
  });
  return { value, variance, allowance: base.allowance, reference };
}
