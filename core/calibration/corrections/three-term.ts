import { estimateSweep, ILL_CONDITIONED } from "../../estimation/estimator.ts";
import { flag, Quality } from "../../estimation/quality.ts";
import {
  addCovariances,
  type Covariance,
  covarianceAt,
  majorAxis,
  propagate,
  setCovariance,
} from "../../math/covariance.ts";
import { covers } from "../../network/grid.ts";
import { resampler } from "../../network/resample.ts";
import { setValue, valueAt } from "../../network/trace.ts";
import { loadName, loadReflection } from "../../standards/load.ts";
import { devicePort } from "../characterization.ts";
import { amplifiesErrors, correctPoint, type SeenStandard, solveErrorTerms } from "../error-terms.ts";
import { levelFromLoad } from "../level.ts";
import { measureWith } from "../measurement.ts";
import { leastReflective, type ModelledStandard } from "../standard.ts";
import type { Correction, CorrectionInput } from "./correction.ts";

/** A standard as the scaled estimator sees it, on the device's grid. */
interface EstimatedStandard extends SeenStandard {
  covariance(point: number): Covariance;
  unusable(point: number): boolean;
}

/** C from the least reflective standard; then every standard is estimated, and the error terms follow. */
export function threeTermCorrection(input: CorrectionInput): Correction {
  const { forward, standards, frequencies, warn } = input;
  const reference = leastReflective(standards);
  const { value } = levelFromLoad(reference.model, reference.powers, reference.known);
  const own = reference.known.frequencies;
  // Another standard may have been swept wider. Out there C is fitted, and serves only to interpolate the edge.
  const levelOn = (grid: Float64Array): Float64Array => {
    const covered = grid.filter((hertz) => covers(own, hertz));
    const level = new Float64Array(grid.length).fill(NaN);
    if (covered.length > 0)
      level.set(resampler(reference.name, own, covered, warn).real(value), grid.indexOf(covered[0]));
    return level;
  };

  const estimated = standards.map((standard) => estimateStandard(input, standard, levelOn(standard.known.frequencies)));
  const unusable = (point: number): boolean => estimated.some((standard) => standard.unusable(point));
  const errorTerms = solveErrorTerms(estimated, unusable);
  const level = levelOn(frequencies);

  return {
    description: `error terms from ${standards.map(({ load }) => loadName(load)).join(", ")}`,
    forward,
    measure(readings, options = {}) {
      const measurement = measureWith(forward, readings, { ...options, level });
      const { seen, covariance, quality } = measurement;
      quality.forEach((_, point) => {
        const at = point + (options.first ?? 0);
        const terms = errorTerms[at];
        if (unusable(at)) flag(quality, point, "bad-standard");
        if (!terms) return;
        const corrected = correctPoint(terms, valueAt(seen, point));
        const total = corrected.standards.reduce(
          (sum, { bySeen }, i) => addCovariances(sum, propagate(estimated[i].covariance(at), bySeen)),
          propagate(covarianceAt(covariance, point), corrected.gain),
        );
        setValue(measurement, point, corrected.gamma);
        setCovariance(covariance, point, total);
        const uncertain = !(majorAxis(total.xx, total.xy, total.yy) < ILL_CONDITIONED);
        if (!unusable(at) && (uncertain || amplifiesErrors(corrected))) flag(quality, point, "ill-conditioned");
      });
      return measurement;
    },
  };
}

function estimateStandard(
  { characterization, frequencies, warn }: CorrectionInput,
  { name, load, model, powers }: ModelledStandard,
  level: Float64Array,
): EstimatedStandard {
  const estimate = estimateSweep(model, powers, { level });
  const move = resampler(name, model.frequencies, frequencies, warn);
  const [xx, xy, yy] = [0, 1, 2].map((part) => move.real(estimate.re.map((_, i) => estimate.covariance[3 * i + part])));
  // A poor fit is what a bench in need of this correction looks like.
  const unusable = move.real(Float64Array.from(estimate.quality, (code) => (code > Quality["poor-fit"] ? NaN : 0)));
  return {
    name: `${name} (${loadName(load)})`,
    known: loadReflection(load, frequencies, devicePort(characterization), warn),
    seen: move.trace(estimate),
    covariance: (point) => ({ xx: xx[point], xy: xy[point], yy: yy[point] }),
    unusable: (point) => Number.isNaN(unusable[point]),
  };
}
