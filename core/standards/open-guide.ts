// A rectangular guide that opens through an infinite flange into air, with only the TE10 field in its aperture.
// The aperture's admittance over the guide's is its reaction with itself through the half-space Green's function:
//
//   y = 2j / (π·a·b·β) ∫₀ᵃ∫₀ᵇ (b − v)·[β²·(a − u)·cos(πu/a) + (a/π)·(k² + π²/a²)·sin(πu/a)]·exp(−jkr)/r dv du
//
// with r = √(u² + v²). A real flange is finite and has holes, which moves Γ by 0.01 to 0.02.
import { add, complex, type Complex, div, ONE, sub } from "../math/complex.ts";
import { phaseConstant, type RectangularGuide } from "../network/waveguide.ts";
import { SPEED_OF_LIGHT } from "../units.ts";

/** The 12-point Gauss-Legendre rule on [0, 1], by Newton's method on the Legendre polynomial. */
const RULE = Array.from({ length: 12 }, (_, i) => {
  const order = 12;
  let x = Math.cos((Math.PI * (i + 0.75)) / (order + 0.5));
  let slope = 1;
  for (let pass = 0; pass < 6; pass++) {
    let [previous, value] = [1, x];
    for (let n = 2; n <= order; n++) [previous, value] = [value, ((2 * n - 1) * x * value - (n - 1) * previous) / n];
    slope = (order * (x * value - previous)) / (x * x - 1);
    x -= value / slope;
  }
  return { node: (1 + x) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
});

/** Γ of the open guide as a function of frequency in Hz. */
export function openGuideReflection(guide: RectangularGuide): (hertz: number) => Complex {
  const { width: a, height: b } = guide;
  // Two triangles that meet at the origin, each swept along rays: the ray's area element cancels 1/r.
  const samples = RULE.flatMap((radial) =>
    RULE.flatMap((across) =>
      [
        [a * radial.node, b * radial.node * across.node],
        [a * radial.node * across.node, b * radial.node],
      ].map(([u, v]) => {
        const r = Math.hypot(u, v);
        const weight = (radial.weight * across.weight * radial.node * (b - v)) / r;
        const angle = (Math.PI * u) / a;
        return { r, cosine: weight * (a - u) * Math.cos(angle), sine: weight * (a / Math.PI) * Math.sin(angle) };
      }),
    ),
  );

  return (hertz) => {
    const k = (2 * Math.PI * hertz) / SPEED_OF_LIGHT;
    const beta = phaseConstant(guide, hertz);
    let [conductance, susceptance] = [0, 0];
    for (const { r, cosine, sine } of samples) {
      const term = (2 / (Math.PI * beta)) * (beta * beta * cosine + (k * k + (Math.PI / a) ** 2) * sine);
      conductance += term * Math.sin(k * r);
      susceptance += term * Math.cos(k * r);
    }
    const y = complex(conductance, susceptance);
    return div(sub(ONE, y), add(ONE, y));
  };
}
