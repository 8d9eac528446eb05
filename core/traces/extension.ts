// Port extension. A length l of guide before the device multiplies its Γ by exp(−2jβl), where β is the guide's phase
// constant.
import { InputError } from "../errors.ts";
import { arg, complex, mul, polar } from "../math/complex.ts";
import { median, rms, sum } from "../math/statistics.ts";
import { traceOf, valueAt } from "../network/trace.ts";
import { type Guide, phaseConstant } from "../network/waveguide.ts";
import { DEGREE } from "../units.ts";
import { type AnyTrace, isFlagged, propagateErrors } from "./uncertainty.ts";

/** A load is not an offset short if its rms phase residual is above this, or its |Γ| below the next. */
const LARGEST_RESIDUAL = 15 * DEGREE;
const SMALLEST_SHORT = 0.6;

export function extendPort(trace: AnyTrace, guide: Guide, length: number): AnyTrace {
  if (length === 0) return trace;
  const rotations = Array.from(trace.frequencies, (hertz) => polar(1, 2 * phaseConstant(guide, hertz) * length));
  return {
    ...traceOf(trace.frequencies, (_, point) => mul(valueAt(trace, point), rotations[point])),
    ...propagateErrors(
      trace,
      rotations.map((rotation) => [rotation, complex(-rotation.im, rotation.re)]),
    ),
    quality: trace.quality,
  };
}

/**
 * The length of guide before a short, in metres. The slope of the phase resolves the 2π ambiguity, and the phase itself
 * then refines the length.
 */
export function fitExtension(trace: AnyTrace, guide: Guide): number {
  const points = [...trace.frequencies.keys()].filter((i) => !isFlagged(trace, i) && !Number.isNaN(trace.re[i]));
  if (points.length < 3)
    throw new InputError("the fit needs at least three unflagged points; sweep a band and try again");
  const wavenumbers = points.map((point) => 2 * phaseConstant(guide, trace.frequencies[point]));
  const residualsAt = (length: number): number[] =>
    points.map((point, i) => arg(mul(valueAt(trace, point), polar(-1, wavenumbers[i] * length))));
  const wrapped = (angle: number): number => arg(polar(1, angle));

  const phases = residualsAt(0);
  let length = median(wavenumbers.slice(1).map((k, i) => -wrapped(phases[i + 1] - phases[i]) / (k - wavenumbers[i])));
  // Phase differences over doubling spans refine the slope, each without wrapping.
  for (let span = 2; span < points.length; span *= 2) {
    const residuals = residualsAt(length);
    length -= median(
      wavenumbers.slice(span).map((k, i) => wrapped(residuals[i + span] - residuals[i]) / (k - wavenumbers[i])),
    );
  }
  for (let pass = 0; pass < 3; pass++) {
    length -=
      sum(residualsAt(length).map((residual, i) => residual * wavenumbers[i])) / sum(wavenumbers.map((k) => k * k));
  }

  const residual = rms(residualsAt(length));
  const magnitude = median(points.map((point) => Math.hypot(trace.re[point], trace.im[point])));
  if (!(residual < LARGEST_RESIDUAL && magnitude > SMALLEST_SHORT)) {
    throw new InputError(
      "this does not read as a short behind a length of guide; put a flat plate at the new plane, sweep, and try again",
    );
  }
  return length;
}
