// Layers that fill a line, by summing each face's echoes from the back to the front. The product carries fields instead.
import { add, complex, div, mul, ONE, polar, scale, sub } from "../core/math/complex.ts";

/** `layers` are [mm, ε′, tan δ], and `behind` is Γ of the empty line behind them. A `width` of Infinity is a TEM line. */
export function filledLine(layers, behind, width = 22.86e-3) {
  return (hertz) => {
    const beta = (real, tangent) => {
      const square = ((2 * Math.PI * hertz) / 299_792_458) ** 2;
      const [re, im] = [square * real - (Math.PI / width) ** 2, -square * real * tangent];
      return polar(Math.hypot(re, im) ** 0.5, Math.atan2(im, re) / 2);
    };
    let [gamma, further] = [complex(behind), beta(1, 0)];
    for (const [millimetres, real, tangent] of [[0, 1, 0], ...layers].reverse()) {
      const own = beta(real, tangent);
      const face = div(sub(own, further), add(own, further));
      const { re, im } = scale(own, 2e-3 * millimetres);
      gamma = mul(div(add(face, gamma), add(ONE, mul(face, gamma))), polar(Math.exp(im), -re));
      further = own;
    }
    return gamma;
  };
}
