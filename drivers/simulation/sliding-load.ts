import { polar } from "../../core/math/complex.ts";
import { type Trace, traceOf } from "../../core/network/trace.ts";
import { type Guide, phaseConstant } from "../../core/network/waveguide.ts";

const ABSORBER_MAGNITUDE = 0.04;
/** Multiples of the golden ratio distribute any number of positions evenly, with no spacing repeated. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** A simulated sliding load. Its travel is about half a wavelength at the bottom of the band. */
export function slidingLoadReflection(frequencies: Float64Array, guide: Guide, position = 1): Trace {
  const travel = guide.kind === "tem" ? 0.075 : 1.2 * guide.width;
  const depth = travel * (0.5 + ((position * GOLDEN) % 1));
  return traceOf(frequencies, (hertz) => polar(ABSORBER_MAGNITUDE, -2 * phaseConstant(guide, hertz) * depth));
}
