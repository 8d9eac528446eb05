// The thesis's own investigation (5.6). Three-term error terms describe a two-port between the system and the device.
// Cascading it onto the system, by T-parameters, gives the system that would have needed no correction.
import type { CorrectionInput } from "../calibration/corrections/correction.ts";
import { seeStandards } from "../calibration/corrections/three-term.ts";
import type { ErrorTerms } from "../calibration/error-terms.ts";
import { scanLength } from "../calibration/refinement/line-length.ts";
import { add, arg, complex, type Complex, conj, div, mul, ONE, polar, sub } from "../math/complex.ts";
import { sum } from "../math/statistics.ts";
import { roundTrip, type StateTerms, termsAt } from "../model/model.ts";
import { type Trace, traceOf, valueAt } from "../network/trace.ts";
import { phaseConstant } from "../network/waveguide.ts";

export interface MeasuredAndCorrected {
  measured: Trace;
  corrected: Trace;
}

export interface ErrorNetwork {
  /** S-parameters of one state. */
  s31: MeasuredAndCorrected;
  s22: MeasuredAndCorrected;
  s21s32: MeasuredAndCorrected;
  /** The phase of the measured S21·S32 less that of the corrected, in radians. */
  phaseError: Float64Array;
  /**
   * The phase error as a length of guide, as for the cause `line-length`. Absent with no guide. No uncertainty is
   * given, because one error network cannot follow an S22 that changes with the state, and that bias exceeds the
   * points' scatter.
   */
  line?: { length: number; phase: Float64Array };
}

/**
 * The system's T-matrix [[b, a], [−s, 1]] times the error network's [[−Δe, e00], [−e11, 1]], scaled back to that form.
 * Only ratios matter, so the factor that a T-matrix has in front is left out.
 */
function mergeErrorTerms({ a, b, s }: StateTerms, { directivity, sourceMatch, tracking }: ErrorTerms): StateTerms {
  const minusDelta = sub(tracking, mul(directivity, sourceMatch));
  const corner = sub(ONE, mul(s, directivity));
  return {
    a: div(add(mul(b, directivity), a), corner),
    b: div(sub(mul(b, minusDelta), mul(a, sourceMatch)), corner),
    s: div(add(mul(s, minusDelta), sourceMatch), corner),
  };
}

/** Needs three distinct standards. The result gives the comparison for any state. */
export function errorNetworks(input: CorrectionInput): (state: number) => ErrorNetwork {
  const { frequencies, forward, characterization } = input;
  const { errorTerms, unusable } = seeStandards(input);
  return (state) => {
    const compare = (part: (terms: StateTerms) => Complex): MeasuredAndCorrected => ({
      measured: traceOf(frequencies, (_, point) => part(termsAt(forward.model, point, state))),
      corrected: traceOf(frequencies, (_, point) => {
        const terms = unusable(point) ? undefined : errorTerms[point];
        return terms ? part(mergeErrorTerms(termsAt(forward.model, point, state), terms)) : complex(NaN, NaN);
      }),
    });
    const s21s32 = compare(roundTrip);
    const wrapped = frequencies.map((_, at) =>
      arg(mul(valueAt(s21s32.measured, at), conj(valueAt(s21s32.corrected, at)))),
    );
    const { guide } = characterization;
    const phases = guide
      ? fitLine(
          frequencies.map((hertz) => phaseConstant(guide, hertz)),
          wrapped,
        )
      : { phaseError: wrapped };
    return { s31: compare(({ a }) => a), s22: compare(({ s }) => s), s21s32, ...phases };
  };
}

/** Fits phase = −β·l by least squares, after a search over l has unwrapped the phase. */
function fitLine(betas: Float64Array, wrapped: Float64Array): Pick<ErrorNetwork, "phaseError" | "line"> {
  const known = [...wrapped.keys()].filter((point) => Number.isFinite(wrapped[point]));
  if (known.length < 2) return { phaseError: wrapped };
  const start = scanLength(known.map((point) => ({ beta: betas[point], phasor: polar(1, -wrapped[point]) })));
  const phaseError = wrapped.map((phase, at) => arg(polar(1, phase + betas[at] * start)) - betas[at] * start);
  const squares = sum(known.map((point) => betas[point] ** 2));
  const length = -sum(known.map((point) => betas[point] * phaseError[point])) / squares;
  return { phaseError, line: { length, phase: betas.map((beta) => -beta * length) } };
}
