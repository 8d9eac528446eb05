// A material's fit: the model over the measurement, and the permittivity against frequency.
import type { MaterialFit } from "../materials/material.ts";
import { MODEL_WORDS } from "../materials/wording.ts";
import { distance } from "../math/complex.ts";
import { valueAt } from "../network/trace.ts";
import { K_INTERVAL } from "../traces/uncertainty.ts";
import { type Figure, gigahertz } from "./figure.ts";
import type { Palette } from "./palette.ts";
import type { PlotCurve, Plot } from "./plot.ts";
import { gammasOf, smithFigure, smithTrace } from "./smith.ts";

const nameOf = (name: string, sweep: number, { length }: readonly unknown[]): string =>
  length > 1 ? `Sweep ${sweep + 1}` : name;

export function materialFigure(palette: Palette, { sweeps }: Pick<MaterialFit, "sweeps">): Figure {
  const curves = sweeps.flatMap(({ measured, model }, i) => [
    smithTrace(gammasOf(measured), {
      name: nameOf("Measured", i, sweeps),
      mode: "markers",
      marker: { color: palette.traces[i % palette.traces.length], size: 5 },
    }),
    smithTrace(gammasOf(model), {
      name: "Model",
      mode: "lines",
      showlegend: i === sweeps.length - 1,
      line: { color: palette.text, width: 1.5 },
    }),
  ]);
  return smithFigure(palette, curves, { showlegend: true });
}

export function materialPlots({ fits, layers, spectra, dispersion, sweeps, allowed }: MaterialFit): Plot[] {
  const xTitle = "Frequency (GHz)";
  const grids = sweeps.map(({ measured }) => measured.frequencies);
  const ends = [Math.min(...grids.map((grid) => grid[0])), Math.max(...grids.map((grid) => grid.at(-1)!))].map(
    (hertz) => hertz / 1e9,
  );
  const misfit: Plot = {
    title: "Distance from the model",
    xTitle,
    yTitle: "|measured − model|",
    curves: [
      ...sweeps.map(({ measured, model }, i) => ({
        name: nameOf("Measured", i, sweeps),
        x: gigahertz(measured.frequencies),
        y: measured.re.map((_, point) => distance(valueAt(measured, point), valueAt(model, point))),
      })),
      { name: "Allowed, rms", x: ends, y: [allowed, allowed], role: "limit" },
    ],
  };
  const at = spectra.at(0)?.layer ?? -1;
  const plots = (["permittivity", "lossTangent"] as const)
    .filter((quantity) => fits && layers[at]?.fitted.includes(quantity))
    .flatMap((quantity): Plot | [] => {
      const determined = !layers[at].undetermined.includes(quantity);
      if (!determined && !spectra.some((spectrum) => spectrum[quantity].some(Number.isFinite))) return [];
      const points = spectra.map((spectrum, i): PlotCurve => ({
        name: nameOf("Fit at each frequency", i, spectra),
        x: spectrum.frequencies.map((hertz) => hertz / 1e9),
        y: spectrum[quantity],
        role: "points",
      }));
      const model = spectra
        .flatMap(({ frequencies, model }) => model[quantity].map((each, i) => ({ ...each, x: frequencies[i] / 1e9 })))
        .filter(({ value }) => Number.isFinite(value))
        .sort((a, b) => a.x - b.x);
      const x = model.map((each) => each.x);
      const [low, y, high] = [-1, 0, 1].map((side) =>
        model.map(({ value, uncertainty }) => value + side * K_INTERVAL * uncertainty),
      );
      const fitted: PlotCurve[] = [
        { name: dispersion ? MODEL_WORDS[dispersion.model] : "Fit over the band", x, y },
        { name: "95 % interval", x: [...x, NaN, ...x], y: [...low, NaN, ...high], role: "reference" },
      ];
      return {
        title: `${quantity === "permittivity" ? "Permittivity" : "Loss tangent"} of layer ${at + 1}`,
        xTitle,
        yTitle: quantity === "permittivity" ? "ε′" : "tan δ",
        curves: determined ? [...points, ...fitted] : points,
      };
    });
  return plots.length === 2 ? plots : [...plots, misfit];
}
