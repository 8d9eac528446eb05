import { complex, type Complex } from "./complex.ts";

/** The polynomial through a smooth function's values at `count` Chebyshev points from `low` to `high`, in barycentric form. */
export function interpolated(
  value: (x: number) => Complex,
  low: number,
  high: number,
  count: number,
): (x: number) => Complex {
  const nodes = Array.from({ length: count }, (_, i) => {
    const angle = (Math.PI * (i + 0.5)) / count;
    const at = (low + high) / 2 + ((high - low) / 2) * Math.cos(angle);
    return { at, weight: (i % 2 ? -1 : 1) * Math.sin(angle), known: value(at) };
  });
  return (x) => {
    let [re, im, total] = [0, 0, 0];
    for (const { at, weight, known } of nodes) {
      if (x === at) return known;
      const share = weight / (x - at);
      re += share * known.re;
      im += share * known.im;
      total += share;
    }
    return complex(re / total, im / total);
  };
}
