// One frequency, measured again and again: for tuning, and for scanning a sample.
import { QUALITIES } from "../estimation/quality.ts";
import type { Plot } from "../figures/plot.ts";
import { writeSheet } from "../formats/csv/sheet.ts";
import type { Complex } from "../math/complex.ts";
import { traceOf } from "../network/trace.ts";
import type { PlotName } from "./display.ts";
import { formatHeading, FORMATS } from "./formats.ts";

export interface StripPoint extends Complex {
  seconds: number;
  quality: number;
}

/** A plot that needs a band shows the magnitude instead. */
export function stripPlot(strip: readonly StripPoint[], name: PlotName, ohms: number): Plot {
  const format = name === "delay" || name === "distance" || name === "time" ? "db" : name;
  const x = Float64Array.from(strip, ({ seconds }) => seconds - strip[strip.length - 1].seconds);
  const quantities = FORMATS[format].quantities(
    traceOf(x, (_, point) => strip[point]),
    ohms,
  );
  const flagged = [...strip.keys()].filter((point) => strip[point].quality);
  return {
    title: FORMATS[format].title,
    xTitle: "Time (s)",
    yTitle: formatHeading(format, ohms),
    curves: [
      ...quantities.map(({ part = "Γ", value }) => ({ name: part, x, y: x.map((_, point) => value(point)) })),
      ...(flagged.length > 0
        ? [
            {
              name: "Flagged",
              x: flagged.map((at) => x[at]),
              y: flagged.map(quantities[0].value),
              role: "points" as const,
            },
          ]
        : []),
    ],
  };
}

export function writeStrip(strip: readonly StripPoint[]): string {
  const rows = strip.map(({ seconds, re, im, quality }) => [
    Number((seconds - strip[0].seconds).toFixed(3)),
    re,
    im,
    QUALITIES[quality].name,
  ]);
  return writeSheet([["Time (s)", "Re", "Im", "Quality"], ...rows]);
}
