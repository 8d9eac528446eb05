// Γ with its standard uncertainties, as CSV.
import type { GradedTrace } from "../estimation/graded-trace.ts";
import { QUALITIES } from "../estimation/quality.ts";
import { covarianceAt } from "../math/covariance.ts";
import { rounded } from "../units.ts";
import { writeSheet } from "./csv/sheet.ts";

export function writeUncertainty({ frequencies, re, im, covariance, quality }: GradedTrace): string {
  return writeSheet([
    ["Frequency (Hz)", "Re", "Im", "u(Re)", "u(Im)", "Correlation", "Quality"],
    ...Array.from(frequencies, (hertz, point) => {
      const { xx, xy, yy } = covarianceAt(covariance, point);
      const [x, y] = [Math.sqrt(xx), Math.sqrt(yy)];
      // A long thin ellipse has a correlation near ±1, and its width lies in the last digits.
      const correlation = xy === 0 ? 0 : rounded(xy / (x * y), 9);
      const values = [rounded(re[point], 12), rounded(im[point], 12), rounded(x, 6), rounded(y, 6), correlation];
      return [hertz, ...values, QUALITIES[quality[point]].name];
    }),
  ]);
}
