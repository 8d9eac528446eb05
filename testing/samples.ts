// Sweeps of a sample, and their fit, as the tests of materials need them.
import { fitMaterial } from "../core/materials/material.ts";
import { parseBacking, parseLayer } from "../core/materials/stack.ts";
import { add, complex, mul, polar, scale } from "../core/math/complex.ts";
import { seededRandom } from "../core/math/random.ts";
import { traceOf } from "../core/network/trace.ts";
import { parseGuide } from "../core/network/waveguide.ts";
import { X_BAND } from "./forward.ts";

export const WR90 = parseGuide("WR-90");
export const messages = ({ findings }) => findings.map(({ message }) => message).join("\n");

/**
 * A load's Γ with noise, and with an analyzer's ripple and phase error, which the fit's error model was not written
 * for.
 */
export function measured(load, { frequencies = X_BAND(101), seed = 1, ripple = 0.004 } = {}) {
  const random = seededRandom(seed);
  const [phase, rotation] = [7 * random.uniform(), polar(1, ripple * random.normal())];
  return traceOf(frequencies, (hertz) =>
    add(
      mul(load(hertz), rotation),
      add(polar(ripple, phase + hertz * 5e-9), scale(complex(random.normal(), random.normal()), 0.001)),
    ),
  );
}

export const fit = (layers, sweeps, { fixture = "filled", guide = WR90, plain = false } = {}) =>
  fitMaterial(
    {
      fixture,
      guide,
      layers: layers.map(parseLayer),
      sweeps: sweeps.map(([trace, backing]) => ({ trace, backing: parseBacking(backing) })),
    },
    { plain },
  );
