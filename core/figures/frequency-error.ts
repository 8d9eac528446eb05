import { fitFrequencyError, type ToneOffset } from "../detector/frequency-error.ts";
import { type Figure, frequencyFigure } from "./figure.ts";
import type { Palette } from "./palette.ts";

export function frequencyErrorFigure(palette: Palette, offsets: readonly ToneOffset[]): Figure {
  const frequencies = Float64Array.from(offsets, ([hertz]) => hertz);
  const ppm = fitFrequencyError(offsets)?.ppm ?? 0;
  return frequencyFigure(palette, frequencies, "Offset (kHz)", [
    { name: "Found", values: offsets.map(([, offset]) => offset / 1e3), style: { mode: "markers" } },
    { name: "Fit", values: frequencies.map((hertz) => (hertz * ppm) / 1e9) },
  ]);
}
