// Layers that fill a line, by summing each face's echoes from the back to the front. The product carries fields instead.
import { add, complex, div, mul, ONE, polar, scale, sub } from "../core/math/complex.ts";

/**
 * `layers` are [mm, ε′, tan δ], or [mm, ε, μ] with those as functions of frequency. `behind` is Γ of the empty line behind
 * them. A `width` of Infinity is a TEM line.
 */
export function filledLine(layers, behind, width = 22.86e-3) {
  return (hertz) => {
    const line = (epsilon, mu) => {
      const square = ((2 * Math.PI * hertz) / 299_792_458) ** 2;
      const { re, im } = sub(scale(mul(epsilon, mu), square), complex((Math.PI / width) ** 2));
      const beta = polar(Math.hypot(re, im) ** 0.5, Math.atan2(im, re) / 2);
      return { beta, admittance: div(beta, mu) };
    };
    let [gamma, further] = [complex(behind), line(ONE, ONE).admittance];
    for (const [millimetres, first, second] of [[0, 1, 0], ...layers].reverse()) {
      const { beta, admittance: own } =
        typeof first === "function"
          ? line(first(hertz), second?.(hertz) ?? ONE)
          : line(complex(first, -first * second), ONE);
      const face = div(sub(own, further), add(own, further));
      const { re, im } = scale(beta, 2e-3 * millimetres);
      gamma = mul(div(add(face, gamma), add(ONE, mul(face, gamma))), polar(Math.exp(im), -re));
      further = own;
    }
    return gamma;
  };
}

/** ε, or μ, against frequency: a value above all its `poles`, each [strength, GHz, α], and a conductivity in S/m. */
export function relaxing(high, poles, siemens = 0) {
  return (hertz) =>
    poles.reduce(
      (all, [strength, gigahertz, alpha = 0]) =>
        add(
          all,
          div(
            complex(strength),
            add(ONE, polar((hertz / 1e9 / gigahertz) ** (1 - alpha), ((1 - alpha) * Math.PI) / 2)),
          ),
        ),
      complex(high, (-siemens * 17.975e9) / hertz),
    );
}
