import { fitFrequencyError, type ToneOffset } from "../detector/frequency-error.ts";
import type { Figure } from "./figure.ts";
import type { Palette } from "./palette.ts";
import { againstFrequency, plotFigure } from "./plot.ts";

export function frequencyErrorFigure(palette: Palette, offsets: readonly ToneOffset[]): Figure {
  const frequencies = Float64Array.from(offsets, ([hertz]) => hertz);
  const ppm = fitFrequencyError(offsets)?.ppm ?? 0;
  const plot = againstFrequency("Frequency error", "Offset (kHz)", frequencies, [
    { name: "Found", y: offsets.map(([, offset]) => offset / 1e3), role: "points" },
    { name: "Fit", y: frequencies.map((hertz) => (hertz * ppm) / 1e9) },
  ]);
  return plotFigure(palette, plot);
}
