// A scene on the Smith or polar chart.
import { complex } from "../math/complex.ts";
import { covarianceAt } from "../math/covariance.ts";
import { evenIndices } from "../math/statistics.ts";
import { valueAt } from "../network/trace.ts";
import type { Scene } from "../traces/scene.ts";
import { ellipse, isFlagged } from "../traces/uncertainty.ts";
import { type Figure, LIVE, type PlotlyObject } from "./figure.ts";
import { brokenAtGaps, lineStyle, pointLayers, traceColour, translucent } from "./layers.ts";
import type { Palette } from "./palette.ts";
import { circle, RIM_ROOM, smithFigure, smithTrace } from "./smith.ts";

const MOST_ELLIPSES = 26;
/** With more traces, the legend on the screen has only their symbols, and leaves the chart its room. */
const MOST_NAMES = 3;
const WIDER_RIMS = [1, 1.5, 2, 3, 5, 10];

/** The |Γ| at the rim. A chart that is not zoomed in grows to hold a device with gain. */
export function roundChartRadius({ display, traces: [{ trace }] }: Scene): number {
  if (display.radius !== 1) return display.radius;
  const largest = trace.re.reduce((most, re, point) => {
    const squared = re * re + trace.im[point] ** 2;
    return squared > most && !isFlagged(trace, point) ? squared : most;
  }, 0);
  return WIDER_RIMS.find((rim) => Math.sqrt(largest) < rim * RIM_ROOM) ?? WIDER_RIMS.at(-1)!;
}

export function roundChartTitle({ display }: Pick<Scene, "display">): string {
  return display.grid === "polar" ? "Polar chart" : "Smith chart";
}

export function roundChartFigure(palette: Palette, scene: Scene): Figure {
  const { display, traces } = scene;
  const lines = traces.map(({ trace: { frequencies, re, im }, symbol }, i) =>
    smithTrace([], {
      x: brokenAtGaps(re, frequencies),
      y: brokenAtGaps(im, frequencies),
      ...lineStyle(palette, scene, i),
      shortName: traces.length > MOST_NAMES ? symbol : undefined,
    }),
  );
  const data = [
    ...vswrCircle(palette, display.vswrCircle),
    ...ellipses(palette, scene),
    ...lines.reverse(),
    ...resonanceCircle(palette, scene),
    ...pointLayers(palette, scene).map(({ trace, points, style }) =>
      smithTrace(
        points.map((point) => valueAt(trace, point)),
        style,
      ),
    ),
  ];
  const view = { grid: display.grid, radius: roundChartRadius(scene) };
  return smithFigure(palette, data, { showlegend: traces.length > 1 }, view);
}

function vswrCircle(palette: Palette, vswr: number | null): PlotlyObject[] {
  if (vswr === null) return [];
  const line = { color: palette.muted, width: 1.5, dash: "dash" };
  return [smithTrace(circle((vswr - 1) / (vswr + 1)), { name: "VSWR circle", mode: "lines", showlegend: false, line })];
}

function resonanceCircle(palette: Palette, { resonance }: Scene): PlotlyObject[] {
  if (!resonance) return [];
  const { locus = [], atResonance } = resonance.fit ?? {};
  const shared = { meta: LIVE, showlegend: false };
  return [
    smithTrace(locus, {
      ...shared,
      name: "Fitted circle",
      mode: "lines",
      line: { color: palette.text, width: 1.2 },
    }),
    smithTrace(atResonance ? [atResonance] : [], {
      ...shared,
      name: "Resonance",
      mode: "markers",
      marker: { color: palette.text, size: 7 },
    }),
  ];
}

/** Uncertainty ellipses at the markers, and at evenly spaced points of the sweep. */
function ellipses(palette: Palette, { display, markers, traces: [{ marked: trace }] }: Scene): PlotlyObject[] {
  const { covariance, frequencies } = trace;
  if (!display.uncertainty || !covariance) return [];
  const outlines = [...new Set([...markers.map(({ at }) => at), ...evenIndices(frequencies, MOST_ELLIPSES)])]
    .filter((point) => Number.isFinite(covariance[3 * point] + trace.re[point]))
    .flatMap((point) => [...ellipse(valueAt(trace, point), covarianceAt(covariance, point)), complex(NaN, NaN)]);
  const colour = traceColour(palette, 0);
  return [
    smithTrace(outlines, {
      name: "95 % regions",
      meta: LIVE,
      mode: "lines",
      showlegend: false,
      fill: "toself",
      fillcolor: translucent(colour, 0.14),
      line: { color: translucent(colour, 0.55), width: 1 },
    }),
  ];
}
