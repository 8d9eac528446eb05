// A scene against distance along the guide, or against round-trip time.
import type { PlotSettings } from "../traces/display.ts";
import type { Scene } from "../traces/scene.ts";
import { bandPass, domainOf, FEWEST_POINTS, shownSpan, strongest } from "../traces/time-domain.ts";
import { isFlagged } from "../traces/uncertainty.ts";
import { SPEED_OF_LIGHT } from "../units.ts";
import { axis, type Figure, type PlotlyObject, rectangularFigure } from "./figure.ts";
import { lineStyle, traceColour, translucent } from "./layers.ts";
import type { Palette } from "./palette.ts";
import { scaleOf } from "./scale.ts";

const AXES = {
  distance: { title: "Distance along the guide (mm)", unit: "mm", size: 1e-3, decimals: 1 },
  time: { title: "Round-trip time (ns)", unit: "ns", size: 1e-9, decimals: 3 },
};
/** The scale reaches this far below the strongest reflection, in dB. */
const DEPTH = 60;

export function responseFigure(palette: Palette, scene: Scene, plot: PlotSettings): Figure {
  const { display, guide, traces } = scene;
  const inTime = plot.format === "time";
  const { title, unit, size, decimals } = AXES[inTime ? "time" : "distance"];
  const reach = inTime && display.reach !== null ? (2 * display.reach) / SPEED_OF_LIGHT : display.reach;
  const domains = traces.map(({ trace }) => domainOf(trace.frequencies, inTime ? "time" : guide));
  const span = domains[0] ? shownSpan(domains[0], reach) : [0, size];
  const toDb = (value: number): number => 20 * Math.log10(value);

  const curves: (PlotlyObject & { y: Float64Array })[] = [];
  const peaks: { x: number; y: number; colour: string }[] = [];
  traces.forEach(({ trace }, i) => {
    const domain = domains[i];
    if (!domain || !domains[0]) return;
    const response = bandPass(trace, domain, display.window, [span[0], shownSpan(domain, span[1])[1]]);
    const peak = strongest(response);
    const x = response.positions.map((position) => position / size);
    curves.unshift({ x, y: response.sizes.map(toDb), ...lineStyle(palette, scene, i) });
    if (peak) peaks.push({ x: peak.position / size, y: toDb(peak.size), colour: traceColour(palette, i) });
  });

  const highest = peaks.length > 0 ? Math.max(...peaks.map(({ y }) => y)) : 0;
  const floor = 10 * Math.round((highest - DEPTH) / 10);
  const range = scaleOf([], { include: [floor, highest + 12], within: [floor, Infinity], smallestSpan: DEPTH }, plot);
  const labels = {
    name: "Strongest",
    mode: "markers+text",
    x: peaks.map(({ x }) => x),
    y: peaks.map(({ y }) => y),
    text: peaks.map(({ x, y }) => `${x.toFixed(decimals)} ${unit}, ${y.toFixed(1)} dB`.replaceAll("-", "−")),
    textposition: "top right",
    textfont: { color: peaks.map(({ colour }) => colour), size: 13 },
    marker: { symbol: "diamond", size: 7, color: peaks.map(({ colour }) => colour) },
  };
  const { on, start, stop } = display.gate;
  const gate = { type: "rect", yref: "paper", x0: start / size, x1: stop / size, y0: 0, y1: 1, layer: "below" };
  const remark = caution(scene, domains[0] !== undefined);
  const corner = { xref: "paper", yref: "paper", x: 1, y: 1, showarrow: false, font: { color: palette.warning } };
  return rectangularFigure(
    palette,
    [...curves, labels].map((each) => ({ type: "scatter", hoverinfo: "skip", ...each })),
    axis(palette, title, { range: span.map((end) => end / size) }),
    axis(palette, "|Γ| (dB)", { range }),
    {
      shapes: on && !inTime ? [{ ...gate, fillcolor: translucent(palette.good, 0.12), line: { width: 0 } }] : [],
      annotations: remark ? [{ ...corner, text: remark }] : [],
    },
  );
}

/** Every point of the sweep enters every point of the response. */
function caution({ traces: [{ trace }] }: Scene, possible: boolean): string | undefined {
  if (!possible) return `This needs a sweep of at least ${FEWEST_POINTS} points`;
  if (trace.re.some(Number.isNaN)) return "This needs a whole sweep";
  return trace.re.some((_, point) => isFlagged(trace, point)) ? "Made with flagged points" : undefined;
}
