import type { StandingWave } from "../estimation/standing-wave.ts";
import { axis, type Figure, LIVE, rectangularFigure } from "./figure.ts";
import type { Palette } from "./palette.ts";
import { scaleOf } from "./scale.ts";

/** The readings as dots on the fitted curve. */
export function standingWaveFigure(palette: Palette, states: number, wave: StandingWave | undefined): Figure {
  const numbers = Array.from({ length: states }, (_, state) => state + 1);
  const data = [
    {
      type: "scatter",
      name: "Fit",
      meta: LIVE,
      mode: "lines",
      x: wave?.curve.state ?? [],
      y: wave?.curve.power ?? [],
      line: { color: palette.traces[1], width: 2 },
    },
    {
      type: "scatter",
      name: "Readings",
      meta: LIVE,
      mode: "markers",
      x: numbers,
      y: wave?.measured ?? [],
      marker: { color: palette.traces[0], size: 8 },
    },
  ];
  const x = axis(palette, "State", { range: [0.5, states + 0.5], dtick: Math.ceil(states / 18) });
  const range = scaleOf(
    data.map(({ y }) => y),
    { include: [0.96, 1.04], smallestSpan: 0.1 },
  );
  return rectangularFigure(palette, data, x, axis(palette, "Relative power", { range }));
}

/** Relative power against frequency and state. It is uniform for a matched load. */
export function waveMapFigure(palette: Palette, map: readonly { hertz: number; measured: number[] }[]): Figure {
  const states = map.find(({ measured }) => measured.length > 0)?.measured ?? [];
  const heatmap = {
    type: "heatmap",
    name: "Relative power",
    x: map.map(({ hertz }) => hertz / 1e9),
    y: states.map((_, state) => state + 1),
    z: states.map((_, state) => map.map(({ measured }) => measured[state] ?? NaN)),
    // Sharp cells would need an inline style, which the page's security policy forbids.
    zsmooth: "best",
    colorscale: "Viridis",
    colorbar: { thickness: 8, outlinewidth: 0, xpad: 4, ypad: 0 },
    hovertemplate: "%{x:.3f} GHz, state %{y}: %{z:.3f}<extra></extra>",
  };
  return rectangularFigure(palette, [heatmap], axis(palette, "Frequency (GHz)"), axis(palette, "State"));
}
