// Port extension. A length l of guide before the device turns its Γ by exp(−2jβl), with the guide's own β.
import { InputError } from "../errors.ts";
import { arg, complex, mul, polar } from "../math/complex.ts";
import { median, sum } from "../math/statistics.ts";
import { traceOf, valueAt } from "../network/trace.ts";
import { type Guide, phaseConstant } from "../network/waveguide.ts";
import { DEGREE } from "../units.ts";
import { type AnyTrace, isFlagged, mapErrors } from "./uncertainty.ts";

/** A load whose phase strays this far (rms) from any offset short's is not a short. */
const LARGEST_STRAY = 15 * DEGREE;
const SMALLEST_SHORT = 0.6;

export function extendPort(trace: AnyTrace, guide: Guide, length: number): AnyTrace {
  if (length === 0) return trace;
  const turns = Array.from(trace.frequencies, (hertz) => polar(1, 2 * phaseConstant(guide, hertz) * length));
  return {
    ...traceOf(trace.frequencies, (_, point) => mul(valueAt(trace, point), turns[point])),
    ...mapErrors(
      trace,
      turns.map((turn) => [turn, complex(-turn.im, turn.re)]),
    ),
    quality: trace.quality,
  };
}

/** The length of guide before a short, in metres. The phase's slope counts the whole turns, and its value gives the rest. */
export function fitExtension(trace: AnyTrace, guide: Guide): number {
  const points = [...trace.frequencies.keys()].filter((i) => !isFlagged(trace, i) && !Number.isNaN(trace.re[i]));
  if (points.length < 3) throw new InputError("the fit needs at least three sound points; sweep a band and try again");
  const rates = points.map((point) => 2 * phaseConstant(guide, trace.frequencies[point]));
  const strays = (length: number): number[] =>
    points.map((point, i) => arg(mul(valueAt(trace, point), polar(-1, rates[i] * length))));
  const wrapped = (angle: number): number => arg(polar(1, angle));

  const phases = strays(0);
  let length = median(rates.slice(1).map((rate, i) => -wrapped(phases[i + 1] - phases[i]) / (rate - rates[i])));
  // Steps over ever wider spans sharpen the slope without ever wrapping.
  for (let span = 2; span < points.length; span *= 2) {
    const left = strays(length);
    length -= median(rates.slice(span).map((rate, i) => wrapped(left[i + span] - left[i]) / (rate - rates[i])));
  }
  for (let pass = 0; pass < 3; pass++) {
    length -= sum(strays(length).map((stray, i) => stray * rates[i])) / sum(rates.map((rate) => rate * rate));
  }

  const stray = Math.sqrt(sum(strays(length).map((angle) => angle * angle)) / points.length);
  const size = median(points.map((point) => Math.hypot(trace.re[point], trace.im[point])));
  if (!(stray < LARGEST_STRAY && size > SMALLEST_SHORT)) {
    throw new InputError(
      "this does not read as a short behind a length of guide; put a flat plate at the new plane, sweep, and try again",
    );
  }
  return length;
}
