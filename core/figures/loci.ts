import type { StandingWave } from "../estimation/standing-wave.ts";
import { type Figure, LIVE, type PlotlyObject } from "./figure.ts";
import type { Palette } from "./palette.ts";
import { shade } from "./plot.ts";
import { arcWithin, RIM_ROOM, smithFigure, smithTrace } from "./smith.ts";

/**
 * One power reading constrains Γ to a circle, and the readings' circles cross at the estimate. With `channels`, the
 * circles are those of a six-port's detectors, and are drawn live.
 */
export function lociFigure(palette: Palette, wave: StandingWave | undefined, channels?: number): Figure {
  const [count, meta] = channels ? [channels, LIVE] : [wave?.loci.length ?? 0];
  const circles = Array.from({ length: count }, (_, state): PlotlyObject => {
    const locus = wave?.loci[state];
    const color =
      channels && channels <= palette.traces.length ? palette.traces[state] : shade(palette, state / (count - 1));
    return smithTrace(locus ? arcWithin(RIM_ROOM, locus.centre, locus.radius) : [], {
      ...{ meta, mode: "lines", line: { color, width: 1.5 } },
      name: `${channels ? "Channel" : "State"} ${state + 1}`,
      showlegend: Boolean(channels) || state === 0 || state === count - 1,
    });
  });
  const marker = channels
    ? { size: 8, color: palette.marker }
    : { symbol: "circle-open", size: 14, color: palette.marker, line: { width: 2 } };
  const estimate = smithTrace(wave ? [wave.gamma] : [], { meta, name: "Estimate", mode: "markers", marker });
  const figure = smithFigure(palette, [...circles, estimate]);
  // On the Measure screen this chart is small, and the grid's labels would hide the circles.
  if (channels) figure.data = figure.data.filter(({ name }) => name !== "Grid labels");
  Object.assign(figure.layout, { showlegend: true, legend: { x: 1, xanchor: "left", font: { color: palette.text } } });
  return figure;
}
