import { add, type Complex, mul, polar, ZERO } from "../../math/complex.ts";

/** One frequency's measured Γ against its known one. A length l rotates the phasor by β·l, and its magnitude is its weight. */
export interface PhaseSample {
  beta: number;
  phasor: Complex;
}

/** The scan reaches this many guide wavelengths either way, in steps of this many radians. */
const WAVELENGTHS = 2;
const STEP = 0.1;

/** The length that best cancels the phases, by a grid search. A narrow band has a 2π ambiguity, so shorter is favoured. */
export function scanLength(samples: readonly PhaseSample[]): number {
  const largest = samples.reduce((most, { beta }) => Math.max(most, beta), 0);
  const stride = Math.ceil(samples.length / 50);
  const sample = samples.filter((_, i) => i % stride === 0);
  let best = { length: 0, score: 0 };
  for (let angle = -2 * Math.PI * WAVELENGTHS; angle <= 2 * Math.PI * WAVELENGTHS; angle += STEP) {
    const length = angle / largest;
    const total = sample.reduce((sum, { beta, phasor }) => add(sum, mul(phasor, polar(1, -beta * length))), ZERO);
    const score = total.re * (1 - 0.004 * Math.abs(angle));
    if (score > best.score) best = { length, score };
  }
  return best.length;
}
