import { estimateSweep, ILL_CONDITIONED } from "../../estimation/estimator.ts";
import { flag, Quality } from "../../estimation/quality.ts";
import { absSquared, add, complex, type Complex, mul, scale, sub, ZERO } from "../../math/complex.ts";
import {
  addCovariances,
  along,
  type Covariance,
  covarianceAt,
  majorAxis,
  propagate,
  setCovariance,
} from "../../math/covariance.ts";
import { covers } from "../../network/grid.ts";
import { resampler } from "../../network/resample.ts";
import { setValue, type Trace, valueAt } from "../../network/trace.ts";
import { loadName, loadReflection } from "../../standards/load.ts";
import { devicePort } from "../characterization.ts";
import {
  amplifiesErrors,
  type CorrectedPoint,
  correctPoint,
  type SeenStandard,
  solveErrorTerms,
} from "../error-terms.ts";
import { levelFromLoad } from "../level.ts";
import { excuseLevel, measureWith } from "../measurement.ts";
import { residualsAt } from "../residuals.ts";
import { leastReflective, type ModelledStandard, screenStandards } from "../standard.ts";
import { toleranceOf, toleranceVariance } from "../tolerance.ts";
import type { Correction, CorrectionInput } from "./correction.ts";

/** A standard as the scaled estimator sees it, on the device's grid. */
interface EstimatedStandard extends SeenStandard {
  noise: number;
  /** Of each part of its definition. */
  definitionVariance: number;
  /** dΓseen / d(ln C). */
  levelSlope: Trace;
  covariance(point: number): Covariance;
  unusable(point: number): boolean;
}

/** The error that C brings from the standard that gave it, at one frequency. */
interface LevelError {
  /** Which standard that is. */
  reference: number;
  /** Of ln C, from noise. */
  variance: number;
  /** d(ln C) by the real and the imaginary part of the error in the standard's definition. */
  gradient: Complex;
}

/** C from the least reflective standard; then every standard is estimated, and the error terms follow. */
export function seeStandards(input: CorrectionInput) {
  const { frequencies, warn } = input;
  const { standards, badState } = screenStandards(input.standards);
  const reference = leastReflective(standards);
  const { value, unitVariance } = levelFromLoad(reference.model, reference.powers, reference.known);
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
  const move = resampler(reference.name, own, frequencies, warn);
  const index = standards.indexOf(reference);
  const variances = move.real(unitVariance);
  const gradients = move.trace(residualsAt(reference.model, reference.powers, reference.known).levelGradient);
  const levelError = (point: number): LevelError => ({
    reference: index,
    variance: variances[point] * estimated[index].noise ** 2 || 0,
    gradient: valueAt(gradients, point),
  });
  const errorTerms = solveErrorTerms(estimated, unusable);
  return { estimated, unusable, errorTerms, level: levelOn(frequencies), levelError, badState };
}

export function threeTermCorrection(input: CorrectionInput): Correction {
  const { forward, standards } = input;
  const { estimated, unusable, errorTerms, level, levelError, badState } = seeStandards(input);
  return {
    description: `error terms from ${standards.map(({ load }) => loadName(load)).join(", ")}`,
    forward,
    noise: Math.max(...estimated.map(({ noise }) => noise)),
    badState,
    measure(readings, options = {}) {
      const measurement = measureWith(forward, readings, { ...options, level });
      const { seen, covariance, quality, levelSlope } = measurement;
      quality.forEach((_, point) => {
        const at = point + (options.first ?? 0);
        const terms = errorTerms[at];
        const { reference, variance, gradient } = levelError(at);
        excuseLevel(
          measurement,
          point,
          level[at],
          variance + estimated[reference].definitionVariance * absSquared(gradient),
        );
        if (unusable(at)) flag(quality, point, "bad-standard");
        if (!terms) return;
        const corrected = correctPoint(terms, valueAt(seen, point));
        const total = addCovariances(
          propagate(covarianceAt(covariance, point), corrected.gain),
          fromStandards(corrected, valueAt(levelSlope, point), estimated, levelError(at), at),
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

/**
 * An error in C moves the device and every standard together, by u in all. It comes from the same readings as the
 * reference standard's Γseen, which it moves by q, and the two partly cancel: C adds (u − q)(u − q)ᵀ − q·qᵀ.
 */
function fromStandards(
  { gain, standards }: CorrectedPoint,
  deviceSlope: Complex,
  estimated: readonly EstimatedStandard[],
  { reference, variance, gradient }: LevelError,
  point: number,
): Covariance {
  const moves = standards.map(({ bySeen }, i) => mul(bySeen, valueAt(estimated[i].levelSlope, point)));
  const [u, q] = [moves.reduce(add, mul(gain, deviceSlope)), moves[reference]];
  return standards
    .flatMap(({ bySeen, byKnown }, i) => {
      const { definitionVariance, covariance } = estimated[i];
      const throughLevel = i === reference ? gradient : ZERO;
      return [
        propagate(covariance(point), bySeen),
        along(sub(byKnown, scale(u, throughLevel.re)), definitionVariance),
        along(sub(mul(byKnown, complex(0, 1)), scale(u, throughLevel.im)), definitionVariance),
      ];
    })
    .reduce(addCovariances, addCovariances(along(sub(u, q), variance), along(q, -variance)));
}

function estimateStandard(
  { characterization, frequencies, warn }: CorrectionInput,
  { name, load, tolerance, model, powers }: ModelledStandard,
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
    noise: estimate.noise,
    definitionVariance: toleranceVariance(toleranceOf({ load, tolerance })),
    levelSlope: move.trace(estimate.levelSlope),
    covariance: (point) => ({ xx: xx[point], xy: xy[point], yy: yy[point] }),
    unusable: (point) => Number.isNaN(unusable[point]),
  };
}
