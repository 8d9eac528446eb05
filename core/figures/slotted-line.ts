// The standing wave along a slotted line, with its fit and its minima; and the Γ that it gives.
import { abs } from "../math/complex.ts";
import type { StandingWavePattern } from "../slotted-line/pattern.ts";
import type { SlottedLineResult } from "../slotted-line/slotted-line.ts";
import { ellipse } from "../traces/uncertainty.ts";
import type { Figure } from "./figure.ts";
import type { Palette } from "./palette.ts";
import type { PlotCurve, Plot } from "./plot.ts";
import { circle, smithFigure, smithTrace } from "./smith.ts";

const DRAWN_POINTS = 1500;

function across({ positions }: StandingWavePattern): Float64Array {
  const step = (positions.at(-1)! - positions[0]) / (DRAWN_POINTS - 1);
  return Float64Array.from({ length: DRAWN_POINTS }, (_, i) => positions[0] + i * step);
}

/** Where the fitted power of the load (0) or the short (1) is least, within the travel: in metres. */
export function minimaOf(pattern: StandingWavePattern, which: number, { powerAt }: SlottedLineResult): number[] {
  const grid = across(pattern);
  const power = grid.map((z) => powerAt(which, z));
  return [...grid].flatMap((z, i) => {
    const [before, here, after] = [power[i - 1], power[i], power[i + 1]];
    return here < before && here <= after
      ? z + ((grid[1] - grid[0]) * (before - after)) / (2 * (before - 2 * here + after))
      : [];
  });
}

/** `sign` is −1 for a scale that grows toward the load. With no result, it shows the readings alone. */
export function patternPlot(
  title: string,
  pattern: StandingWavePattern,
  which: number,
  sign: number,
  result?: SlottedLineResult,
): Plot {
  const { positions, power } = pattern;
  const peak = power.reduce((a, b) => Math.max(a, b));
  const curve = (
    name: string,
    at: ArrayLike<number>,
    powerOf: (z: number, i: number) => number,
    role?: PlotCurve["role"],
  ): PlotCurve => ({
    name,
    role,
    x: Float64Array.from(at, (z) => sign * z * 1e3),
    y: Float64Array.from(at, (z, i) => powerOf(z, i) / peak),
  });
  const fitted = (z: number): number => result!.powerAt(which, z);
  const curves = [
    curve("Read", positions, (_, i) => power[i], "points"),
    ...(result
      ? [curve("Fit", across(pattern), fitted), curve("Minima", minimaOf(pattern, which, result), fitted, "points")]
      : []),
  ];
  return { title, xTitle: "Position (mm)", yTitle: "Relative power", curves };
}

/** Γ with its 95 % region, beside what the minimum and the maximum alone would give. */
export function gammaFigure(
  palette: Palette,
  { gamma, covariance, classical }: Pick<SlottedLineResult, "gamma" | "covariance" | "classical">,
): Figure {
  const [color, other] = palette.traces;
  return smithFigure(
    palette,
    [
      smithTrace(circle(abs(gamma)), {
        name: "Constant VSWR",
        mode: "lines",
        showlegend: false,
        line: { color: palette.muted, width: 1, dash: "dash" },
      }),
      smithTrace(ellipse(gamma, covariance), {
        name: "95 % region",
        mode: "lines",
        showlegend: false,
        line: { color, width: 1 },
      }),
      smithTrace([classical], {
        name: "Minimum and maximum",
        mode: "markers",
        marker: { color: other, size: 7, symbol: "x" },
      }),
      smithTrace([gamma], { name: "Fitted", mode: "markers", marker: { color, size: 7 } }),
    ],
    { showlegend: true },
  );
}
