import type { Warn } from "../../errors.ts";
import { estimateSweep } from "../../estimation/estimator.ts";
import { flag, Quality } from "../../estimation/quality.ts";
import { absSquared, distance } from "../../math/complex.ts";
import { along, covarianceAt, majorAxis } from "../../math/covariance.ts";
import { resampler } from "../../network/resample.ts";
import { valueAt } from "../../network/trace.ts";
import { loadName } from "../../standards/load.ts";
import { levelFromLoad } from "../level.ts";
import { excuseLevel, measureWith, widen } from "../measurement.ts";
import { residualsAt } from "../residuals.ts";
import { leastReflective, type ModelledStandard, screenStandards } from "../standard.ts";
import { toleranceOf, toleranceVariance } from "../tolerance.ts";
import type { Correction, CorrectionInput } from "./correction.ts";

/** A standard that reads this far from its definition, beyond noise, is probably another load. */
const MISTAKEN_LOAD = 0.08;

/** The thesis's method: C is taken from the least reflective standard, and held. */
export function scaleCorrection({ forward, standards, frequencies, warn }: CorrectionInput): Correction {
  const screened = screenStandards([leastReflective(standards)]);
  const [standard] = screened.standards;
  const own = levelFromLoad(standard.model, standard.powers, standard.known);
  const noise = checkAgainstDefinition(standard, warn);
  const move = resampler(standard.name, standard.known.frequencies, frequencies, warn);
  const level = move.real(own.value);
  const unitVariance = move.real(own.unitVariance);
  const { levelGradient } = residualsAt(standard.model, standard.powers, standard.known);
  const definition = toleranceVariance(toleranceOf(standard));
  const fromDefinition = move.real(own.value.map((_, at) => definition * absSquared(valueAt(levelGradient, at))));
  const outside = move.real(Float64Array.from(standard.powers.outsideTable));

  return {
    description: `level from ${loadName(standard.load)}`,
    forward,
    noise,
    badState: screened.badState,
    measure(readings, options = {}) {
      const measurement = measureWith(forward, readings, { ...options, level });
      const { levelSlope, quality } = measurement;
      quality.forEach((_, point) => {
        const at = point + (options.first ?? 0);
        const variance = unitVariance[at] * (noise ?? measurement.noise) ** 2 + fromDefinition[at];
        excuseLevel(measurement, point, level[at], variance);
        if (outside[at] > 0) flag(quality, point, "bad-standard");
        if (level[at] > 0) widen(measurement, point, along(valueAt(levelSlope, point), Math.max(0, variance)));
      });
      return measurement;
    },
  };
}

/** Measures the standard as if it were unknown. Returns the noise of its readings, where they have states to spare. */
function checkAgainstDefinition(
  { name, load, model, powers, known }: ModelledStandard,
  warn: Warn,
): number | undefined {
  if (model.states < 4) return undefined;
  const free = estimateSweep(model, powers);
  const off = free.quality.filter((quality, point) => {
    const { xx, xy, yy } = covarianceAt(free.covariance, point);
    const allowed = MISTAKEN_LOAD + 4 * majorAxis(xx, xy, yy);
    return quality === Quality.good && distance(valueAt(free, point), valueAt(known, point)) > allowed;
  });
  if (off.length > free.quality.length / 4) {
    warn(
      `${name} does not read as ${loadName(load)}; check that it is that load, and that the system still fits the bench`,
    );
  }
  return free.noise;
}
