import type { StandingWave } from "../estimation/standing-wave.ts";
import type { Figure, PlotlyObject } from "./figure.ts";
import type { Palette } from "./palette.ts";
import { shade } from "./plot.ts";
import { arcWithin, RIM_ROOM, smithFigure, smithTrace } from "./smith.ts";

/** One reading leaves Γ anywhere on a circle. The circles cross at the estimate. */
export function lociFigure(palette: Palette, { loci, gamma }: StandingWave): Figure {
  const circles = loci.flatMap((locus, state): PlotlyObject[] => {
    const line = { color: shade(palette, state / (loci.length - 1)), width: 1.5 };
    const style = {
      name: `State ${state + 1}`,
      mode: "lines",
      line,
      showlegend: state === 0 || state === loci.length - 1,
    };
    return locus ? [smithTrace(arcWithin(RIM_ROOM, locus.centre, locus.radius), style)] : [];
  });
  const marker = { symbol: "circle-open", size: 14, color: palette.marker, line: { width: 2 } };
  const figure = smithFigure(palette, [...circles, smithTrace([gamma], { name: "Estimate", mode: "markers", marker })]);
  Object.assign(figure.layout, { showlegend: true, legend: { x: 1, xanchor: "left", font: { color: palette.text } } });
  return figure;
}
