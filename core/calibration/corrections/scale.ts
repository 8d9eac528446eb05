import type { Warn } from "../../errors.ts";
import { estimateSweep } from "../../estimation/estimator.ts";
import { flag, Quality } from "../../estimation/quality.ts";
import { distance } from "../../math/complex.ts";
import { addCovariances, along, covarianceAt, majorAxis, setCovariance } from "../../math/covariance.ts";
import { resampler } from "../../network/resample.ts";
import { valueAt } from "../../network/trace.ts";
import { loadName } from "../../standards/load.ts";
import { levelFromLoad } from "../level.ts";
import { measureWith } from "../measurement.ts";
import { leastReflective, type ModelledStandard } from "../standard.ts";
import type { Correction, CorrectionInput } from "./correction.ts";

/** A standard that reads this far from its definition, beyond noise, is probably another load. */
const MISTAKEN_LOAD = 0.08;

/** The thesis's method: C is taken from the least reflective standard, and held. */
export function scaleCorrection({ forward, standards, frequencies, warn }: CorrectionInput): Correction {
  const standard = leastReflective(standards);
  const own = levelFromLoad(standard.model, standard.powers, standard.known);
  const noise = checkAgainstDefinition(standard, warn);
  const move = resampler(standard.name, standard.known.frequencies, frequencies, warn);
  const level = move.real(own.value);
  const unitVariance = move.real(own.unitVariance);
  const outside = move.real(Float64Array.from(standard.powers.outsideTable));

  return {
    description: `level from ${loadName(standard.load)}`,
    forward,
    measure(readings, options = {}) {
      const measurement = measureWith(forward, readings, { ...options, level });
      const { covariance, levelSlope, quality } = measurement;
      quality.forEach((_, point) => {
        const at = point + (options.first ?? 0);
        if (outside[at] > 0) flag(quality, point, "bad-standard");
        if (!(level[at] > 0)) return;
        const fromLevel = along(valueAt(levelSlope, point), unitVariance[at] * (noise ?? measurement.noise) ** 2);
        setCovariance(covariance, point, addCovariances(covarianceAt(covariance, point), fromLevel));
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
