// Whether a standard, once the bench is repaired, fits as well as noise and its tolerance allow.
import { fitPowers } from "../calibration/measurement.ts";
import { MISFIT_FLOOR, persistentShare, residualNoise, type Residuals, residualsAt } from "../calibration/residuals.ts";
import { distance } from "../math/complex.ts";
import { chiSquareQuantile, median, sum } from "../math/statistics.ts";
import { valueAt } from "../network/trace.ts";
import type { Hypothesis, Problem } from "./hypothesis.ts";

export interface LeftOver {
  /** The residuals with Γ held to the definition, as firmly as its tolerance warrants. */
  held: Residuals;
  /** The part of the residuals that no model could remove. */
  noise: number;
  /** The median distance between the definition and how the load reads. */
  offBy: number;
  unexplained: boolean;
}

/** The residuals are unexplained past this many times the noise, in variance. */
const UNEXPLAINED = 2;
/** However smooth the residuals, this share of their variance is taken as noise. */
const LEAST_NOISE = 0.01;

export function leftOver({ standards }: Problem, { errors, variances }: Hypothesis): LeftOver[] {
  return standards.map((fit, i) => {
    const [model, powers, known] = [fit.model(errors), fit.powers(errors), fit.gamma(errors)];
    const free = fitPowers(model, powers);
    const holding = (noise: number): Residuals =>
      residualsAt(model, powers, known, (noise * Math.SQRT2) / Math.max(fit.tolerance, 1e-6));

    // Taken as an unknown load, the standard shows its noise whatever its definition; three states leave none to show.
    const spare = sum(free.residuals.degrees);
    const loose = spare > 0 ? free.residuals : holding(Math.sqrt(variances[i]));
    const white = residualNoise(loose) * Math.sqrt(Math.max(LEAST_NOISE, 1 - persistentShare(loose)));
    const noise = Math.max(white || 0, MISFIT_FLOOR * fit.signal);
    const held = holding(noise);
    const degrees = spare || sum(held.degrees);
    const allowed = (UNEXPLAINED * degrees) / Math.max(1e-3, chiSquareQuantile(degrees, -2));
    const offBy = median(known.re.map((_, point) => distance(valueAt(free, point), valueAt(known, point))));
    return { held, noise, offBy: offBy || 0, unexplained: !((residualNoise(held) / noise) ** 2 <= allowed) };
  });
}
