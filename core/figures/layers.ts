// What the round and the rectangular charts of a scene have in common.
import type { Scene } from "../traces/scene.ts";
import { type AnyTrace, isFlagged } from "../traces/uncertainty.ts";
import { plainText, type PlotlyObject } from "./figure.ts";
import type { Palette } from "./palette.ts";

export function traceColour(palette: Palette, index: number): string {
  return index === 0 ? palette.traces[0] : palette.traces[1 + ((index - 1) % (palette.traces.length - 1))];
}

/** A `#rrggbb` colour that lets through what is behind it. */
export function translucent(colour: string, opacity: number): string {
  return `rgba(${[1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)).join(",")},${opacity})`;
}

/** The measurement is the heaviest line. A lone point has no line, so it is a dot. */
export function lineStyle(palette: Palette, { traces }: Scene, index: number, part = ""): PlotlyObject {
  const { name, trace } = traces[index];
  const color = traceColour(palette, index);
  return {
    name: plainText(`${name} ${part}`.trim()),
    mode: trace.frequencies.length > 1 ? "lines" : "markers",
    line: { color, width: index === 0 ? 2.5 : 1.5, dash: part === "Im" || part === "X" ? "dot" : "solid" },
    marker: { color, size: 8 },
  };
}

/** Points that are drawn apart from their line, and how. `index` is of the scene's trace. */
export function pointLayers(
  palette: Palette,
  scene: Scene,
): { index: number; points: number[]; style: PlotlyObject }[] {
  const { traces, markers, limits } = scene;
  const dots = (name: string, points: number[], marker: PlotlyObject, more: PlotlyObject = {}) => ({
    index: 0,
    points,
    style: { name, mode: "markers", showlegend: false, marker, ...more },
  });
  return [
    dots("Too close", thinned(limits?.straddling ?? []), { size: 5, color: palette.warning }),
    dots("Failing", thinned(limits?.failing ?? []), { size: 5, color: palette.bad }),
    ...traces.map(({ trace }, index) => ({
      ...dots("Flagged", thinned(flaggedPoints(trace)), { symbol: "x", size: 8, color: palette.bad }),
      index,
    })),
    dots(
      "Markers",
      markers.map(({ point }) => point),
      { symbol: "circle-open", size: 12, color: palette.marker, line: { width: 2 } },
      {
        mode: "markers+text",
        text: markers.map((_, i) => `${i + 1}`),
        textposition: "top center",
        textfont: { color: palette.marker, size: 13 },
        cliponaxis: scene.display.radius < 1,
      },
    ),
  ].filter(({ points }) => points.length > 0);
}

function flaggedPoints(trace: AnyTrace): number[] {
  return trace.quality?.some(Boolean) ? [...trace.frequencies.keys()].filter((point) => isFlagged(trace, point)) : [];
}

const MOST_DOTS = 200;

/** Each dot is an element of the page, so a long run shows only some. A point that stands alone always shows. */
function thinned(points: number[]): number[] {
  const stride = Math.ceil(points.length / MOST_DOTS);
  return points.filter((point, i) => i % stride === 0 || points[i - 1] !== point - 1);
}
