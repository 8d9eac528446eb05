import { Quality } from "../../estimation/quality.ts";
import { toleranceAt } from "../../model/tolerance.ts";
import { resampler } from "../../network/resample.ts";
import { listLoads, loadName, loadReflection } from "../../standards/load.ts";
import { addCovariance, partsOf } from "../../uncertainty/propagation.ts";
import { devicePort } from "../characterization.ts";
import { correctPoint, findDisagreement, solveErrorTerms } from "../error-terms.ts";
import { excessShare, measureMisfit } from "../misfit.ts";
import type { Correction, CorrectionInput } from "./correction.ts";
import { type HeldLevel, holdLevel } from "./held-level.ts";

/** C from the least reflective standard; then every standard is estimated, and the error terms follow. */
export function seeStandards(input: CorrectionInput) {
  const { characterization, frequencies, warn } = input;
  const held = holdLevel(input, input.standards);
  const seen = held.standards.map((standard) => {
    const { name, load, sweep } = standard;
    const move = resampler(name, sweep.frequencies, frequencies, warn);
    return {
      name: `${name} (${loadName(load)})`,
      tolerance: toleranceAt(standard),
      known: loadReflection(load, frequencies, devicePort(characterization), warn),
      seen: move.trace(sweep),
      // A poor fit is what a bench in need of this correction looks like.
      usable: move.real(Float64Array.from(sweep.quality, (code) => (code > Quality["poor-fit"] ? NaN : 1))),
    };
  });
  const unusable = (point: number): boolean => seen.some(({ usable }) => Number.isNaN(usable[point]));
  return { held, seen, unusable, errorTerms: solveErrorTerms(seen, unusable) };
}

export function threeTermCorrection(input: CorrectionInput): Correction {
  const { held, seen, unusable, errorTerms } = seeStandards(input);
  const variances = held.standards.map((standard) => varianceOf(standard, held));
  const terms = errorTerms.map((each, point) => (unusable(point) ? undefined : each));
  const disagreement = findDisagreement(input.frequencies, terms, seen, (i, point) => variances[i](point));
  if (disagreement) input.warn(disagreement.message);
  const doubted = new Set(disagreement?.points);
  return {
    description: `error terms from ${listLoads(held.standards.map(({ load }) => load))}`,
    ...held.correcting(
      (gamma, at) => errorTerms[at] && correctPoint(errorTerms[at], gamma),
      (at) => unusable(at) || doubted.has(at),
    ),
  };
}

/** The share of the variance from the bench's errors that remains after three-term correction. */
const LEFT = 0.1;

/** The variance of Re Γ and of Im Γ of a standard, by point: from noise, its connection and the residual bench errors. */
function varianceOf({ sweep, sensitivity, nearest }: HeldLevel["standards"][number], { errors }: HeldLevel) {
  const [own, bench] = [sweep.covariance.slice(), new Float64Array(sweep.covariance.length)];
  addCovariance(partsOf([errors.load], sensitivity), own);
  addCovariance(partsOf(errors.left, sensitivity), bench);
  const share = LEFT * (1 + excessShare(measureMisfit(sweep, errors)));
  return (point: number, at = 3 * nearest[point]): number =>
    (own[at] + own[at + 2] + share * (bench[at] + bench[at + 2])) / 2;
}
