// Little phase shift gives local minima, and a free C gives a mirror Γ of magnitude 1 / (ρ²·|Γ|), ρ = |b/a|, that fits as
// well as the true one. This looks at every minimum, takes the best passive one, and says whether another is plausible.
import { abs, complex, type Complex, distance, sub } from "../math/complex.ts";
import { type Covariance, mahalanobisSquared, majorAxis } from "../math/covariance.ts";
import type { PointFit } from "./point-fit.ts";
import { closedFormStarts, FURTHER_STARTS } from "./starts.ts";

/** A rival within this χ² of the chosen minimum is at least a thousandth as likely. */
const PLAUSIBLE = 13.8;
/** An active Γ must beat the best passive one by this χ² to be chosen. */
const PASSIVE_ADVANTAGE = 30;
/** Minima closer than this χ² are one answer, which its uncertainty covers. */
const SAME_MINIMUM = 6;
/** In standard uncertainties: how far a plausible Γ may lie from the chosen one. It is 3.7 where the fit is linear. */
const FARTHEST = 5;
/** In Γ. A valley is straight over this length. */
const SHORT_VALLEY = 0.15;
/** Where the profile is sampled, in standard deviations of ln C. */
const PROFILE_STEPS = [3, 4.5, 6, 9];

interface Minimum {
  gamma: Complex;
  chiSquare: number;
  covariance: Covariance;
  passive: boolean;
}

/** Leaves `fit` at the chosen minimum, and returns whether it is ambiguous. `noise` is that of one reading. */
export function searchMinima(fit: PointFit, noise: number): boolean {
  const roots = new Float64Array(4);
  closedFormStarts(fit, roots);
  const starts = [complex(roots[0], roots[1]), complex(roots[2], roots[3]), ...FURTHER_STARTS];
  const minima = starts.flatMap((start) => minimumFrom(fit, start, noise)).sort((a, b) => a.chiSquare - b.chiSquare);
  if (minima.length === 0) {
    fit.descend(0, 0);
    return false;
  }

  const contenders = minima.filter(({ chiSquare }) => chiSquare < minima[0].chiSquare + PASSIVE_ADVANTAGE);
  const chosen =
    contenders.find(({ passive }) => passive) ?? contenders.reduce((a, b) => (abs(b.gamma) < abs(a.gamma) ? b : a));
  fit.descend(chosen.gamma.re, chosen.gamma.im);
  if (fit.levelWeight === 0 && hasLongValley(fit, chosen, noise)) return true;

  return minima.some(
    (rival) =>
      (chosen.passive ? rival.passive : abs(rival.gamma) < 1.5 * abs(chosen.gamma)) &&
      rival.chiSquare < chosen.chiSquare + PLAUSIBLE &&
      mahalanobisSquared(chosen.covariance, sub(rival.gamma, chosen.gamma)) > SAME_MINIMUM,
  );
}

/**
 * With C free and little loss, χ² has a curved valley, which may run much further than the linearized uncertainty says.
 * This follows it by the profile likelihood of ln C, and leaves `fit` at the chosen minimum.
 */
function hasLongValley(fit: PointFit, { gamma, chiSquare, covariance: c }: Minimum, noise: number): boolean {
  const [point, level, deviation] = [fit.first / fit.states, fit.level, noise * Math.sqrt(fit.levelVariance)];
  const reach = FARTHEST * majorAxis(c.xx, c.xy, c.yy);
  const isFarAndPlausible = (steps: number): boolean => {
    fit.select(point, level * Math.exp(steps * deviation), Infinity);
    fit.descend(gamma.re, gamma.im);
    const found = complex(fit.x, fit.y);
    return fit.cost / noise ** 2 < chiSquare + PLAUSIBLE && abs(found) <= 1 && distance(found, gamma) > reach;
  };
  if (!(reach > SHORT_VALLEY)) return false;
  const isLong = PROFILE_STEPS.some((steps) => isFarAndPlausible(steps) || isFarAndPlausible(-steps));
  fit.select(point, NaN, 0);
  fit.descend(gamma.re, gamma.im);
  return isLong;
}

function minimumFrom(fit: PointFit, start: Complex, noise: number): Minimum[] {
  if (!Number.isFinite(abs(start))) return [];
  fit.descend(start.re, start.im);
  if (!fit.converged) return [];
  const variance = noise * noise;
  const [xx, xy, yy] = [fit.varianceX * variance, fit.covarianceXY * variance, fit.varianceY * variance];
  const gamma = complex(fit.x, fit.y);
  // A distant mirror's uncertainty grows with |Γ| and could make it look passive, so the allowance for noise is capped.
  const allowance = 0.01 + Math.min(0.3, 3.5 * majorAxis(xx, xy, yy) || 0);
  return [{ gamma, chiSquare: fit.cost / variance, covariance: { xx, xy, yy }, passive: abs(gamma) <= 1 + allowance }];
}
