// Styles and marks that a scene's Smith, polar and rectangular charts have in common.
import { channelsOf } from "../imaging/colours.ts";
import { gapsIn, stepChangeIn } from "../network/spacing.ts";
import type { Scene } from "../traces/scene.ts";
import { type AnyTrace, isFlagged } from "../traces/uncertainty.ts";
import { LIVE, plainText, type PlotlyObject } from "./figure.ts";
import type { Palette } from "./palette.ts";

export function traceColour(palette: Palette, index: number): string {
  return index === 0 ? palette.traces[0] : palette.traces[1 + ((index - 1) % (palette.traces.length - 1))];
}

/** A `#rrggbb` colour with an opacity. */
export function translucent(colour: string, opacity: number): string {
  return `rgba(${channelsOf(colour).join(",")},${opacity})`;
}

/** An unevenly spaced sweep shows its points as dots, up to this many. */
const MOST_POINT_DOTS = 2001;

/** Values by point, with a NaN in each of the sweep's gaps, so that no line is drawn across one. */
export function brokenAtGaps(values: Float64Array, frequencies: Float64Array): Float64Array {
  const gaps = gapsIn(frequencies);
  if (gaps.length === 0) return values;
  const broken = new Float64Array(values.length + gaps.length).fill(NaN);
  [0, ...gaps].forEach((first, i) => broken.set(values.subarray(first, gaps[i]), first + i));
  return broken;
}

/**
 * The measurement has the heaviest line. A single point is drawn as a dot, and an uneven sweep has a dot at each point.
 */
export function lineStyle(palette: Palette, { traces }: Scene, index: number, part = ""): PlotlyObject {
  const { name, trace, live } = traces[index];
  const [color, { length }] = [traceColour(palette, index), trace.frequencies];
  const isDotted = length <= MOST_POINT_DOTS && stepChangeIn(trace.frequencies) !== undefined;
  // When the palette runs out, the colours repeat with dashed lines.
  const [whole, second] = index < palette.traces.length ? ["solid", "dot"] : ["dash", "dashdot"];
  return {
    name: plainText(`${name} ${part}`.trim()),
    meta: live ? LIVE : undefined,
    legendrank: index + 1,
    mode: isDotted ? "lines+markers" : length > 1 ? "lines" : "markers",
    line: { color, width: index === 0 ? 2.5 : 1.5, dash: part === "Im" || part === "X" ? second : whole },
    marker: { color, size: isDotted ? 5 : 8 },
  };
}

export const flagMarker = ({ bad }: Palette): PlotlyObject => ({ symbol: "x", size: 8, color: bad });

/** Points of a trace that get a symbol, such as flagged points and markers. */
interface PointLayer {
  trace: AnyTrace;
  points: number[];
  style: PlotlyObject;
}

export function pointLayers(palette: Palette, { display, traces, markers, limits }: Scene): PointLayer[] {
  const dots = (name: string, points: number[], marker: PlotlyObject, { trace, live } = traces[0]): PointLayer => ({
    trace,
    points: withoutCrowding(points),
    style: { name, meta: live ? LIVE : undefined, mode: "markers", showlegend: false, marker },
  });
  const numbered = {
    name: "Markers",
    meta: LIVE,
    mode: "markers+text",
    showlegend: false,
    marker: { symbol: "circle-open", size: 12, color: palette.marker, line: { width: 2 } },
    text: markers.map((_, i) => `${i + 1}`),
    textposition: "top center",
    textfont: { color: palette.marker, size: 13 },
    cliponaxis: display.radius < 1,
  };
  return [
    dots("Too close", limits?.straddling ?? [], { size: 5, color: palette.warning }),
    dots("Failing", limits?.failing ?? [], { size: 5, color: palette.bad }),
    ...traces.map((shown) => dots("Flagged", flaggedPoints(shown.trace), flagMarker(palette), shown)),
    { trace: traces[0].marked, points: markers.map(({ at }) => at), style: numbered },
  ].filter(({ points }) => points.length > 0);
}

function flaggedPoints(trace: AnyTrace): number[] {
  const points: number[] = [];
  for (let point = 0; point < trace.re.length; point++) if (isFlagged(trace, point)) points.push(point);
  return points;
}

const MOST_DOTS = 200;

/** Thins out long runs of dots, which would overlap and be slow to draw. An isolated point is always kept. */
function withoutCrowding(points: number[]): number[] {
  const stride = Math.ceil(points.length / MOST_DOTS);
  return points.filter((point, i) => i % stride === 0 || points[i - 1] !== point - 1);
}
