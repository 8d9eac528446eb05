import type { Complex } from "../math/complex.ts";
import { normalizedImpedance } from "../network/network.ts";
import { baseLayout, type Figure, type PlotlyObject } from "./figure.ts";
import type { Palette } from "./palette.ts";

/** Values of Γ as a trace of a Smith chart, which takes normalized impedance. NaN leaves a gap. */
export function smithTrace(gammas: readonly Complex[], style: PlotlyObject): PlotlyObject {
  const impedances = gammas.map(normalizedImpedance);
  return {
    type: "scattersmith",
    real: impedances.map(({ re }) => re),
    imag: impedances.map(({ im }) => im),
    cliponaxis: false,
    hoverinfo: "skip",
    ...style,
  };
}

export function smithFigure(palette: Palette, data: PlotlyObject[], layout: PlotlyObject = {}): Figure {
  const grid = { gridcolor: palette.grid, linecolor: palette.axis, layer: "below traces" };
  return {
    data,
    layout: {
      ...baseLayout(palette),
      margin: { l: 34, r: 34, t: 28, b: 28 },
      smith: { bgcolor: palette.background, realaxis: { ...grid, tickangle: 0 }, imaginaryaxis: grid },
      ...layout,
    },
  };
}
