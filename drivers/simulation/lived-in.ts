// The small errors of a "lived-in" bench: those of an ordinary laboratory, which its characterization does not include.
import { add, complex, type Complex, div, mul, ONE, polar } from "../../core/math/complex.ts";
import type { ComplexMatrix } from "../../core/math/complex-matrix.ts";
import type { Random } from "../../core/math/random.ts";
import { DEGREE } from "../../core/units.ts";
import type { Mating } from "../roles.ts";

export const LIVED_IN = {
  /** The shifter has warmed up since it was characterized. Its phase and loss are one-way. */
  warmDeg: 1,
  warmRangeDeg: 1.2,
  warmLossDb: 0.08,
  jitterDeg: 0.1,
  /** As fractions of the power: the source's jitter, and its second harmonic. */
  sourceJitter: 5e-4,
  harmonic: 3e-3,
  /** The diode's compression point, relative to when its table was measured. */
  knee: 1.15,
  /** The fraction of the previous reading that remains in the next. */
  lag: 0.01,
};

/** A reflection with a delay. `scaledGhz` is the frequency scaled to X band, where `delay` is in ns. */
const wave = (magnitude: number, scaledGhz: number, delay: number, phase: number): Complex =>
  polar(magnitude, phase - 2 * Math.PI * scaledGhz * delay);

/** The VNA's residual errors and its flexed cables, as a two-port in front of the device. */
export function portResiduals(scaledGhz: number): ComplexMatrix {
  const through = mul(polar(1, (-0.7 * DEGREE * scaledGhz) / 12), add(ONE, wave(0.0015, scaledGhz, 0.6, 1)));
  return [
    [wave(0.006, scaledGhz, 0.3, 2), through],
    [through, wave(0.005, scaledGhz, 0.45, -1)],
  ];
}

/** A poorly matched source and detector, at the far ends of their cables. */
export function distantMatches(scaledGhz: number): { source: Complex; detector: Complex } {
  return { source: wave(0.3, scaledGhz, 2.1, 1), detector: wave(0.25, scaledGhz, 1.3, -2) };
}

/** A flange never mates the same way twice. */
export const drawMating = (random: Random): Mating => ({
  step: 0.0015 * random.normal(),
  phase: 0.3 * DEGREE * random.normal(),
});

/** A load's Γ as seen through an imperfect mating. */
export function seenThrough({ step, phase }: Mating, gamma: Complex): Complex {
  const rotated = mul(gamma, polar(1, phase));
  return div(add(rotated, complex(0, step)), add(ONE, mul(rotated, complex(0, -step))));
}
