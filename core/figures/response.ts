// A scene against distance along the guide, or against round-trip time.
import type { PlotSettings, ResponseName } from "../traces/display.ts";
import { lowPass, lowPassDomain } from "../traces/low-pass.ts";
import type { Scene } from "../traces/scene.ts";
import {
  bandPass,
  type TimeDomain,
  domainOf,
  FEWEST_POINTS,
  type TimeResponse,
  shownSpan,
  strongest,
  unsuitedSpacing,
} from "../traces/time-domain.ts";
import { type AnyTrace, isFlagged } from "../traces/uncertainty.ts";
import { formatFixed, SPEED_OF_LIGHT } from "../units.ts";
import { axis, type Figure, LIVE, type PlotlyObject, rectangularFigure } from "./figure.ts";
import { lineStyle, traceColour, translucent } from "./layers.ts";
import type { Palette } from "./palette.ts";
import { divisionTicks, scaleOf } from "./scale.ts";

const DISTANCE = { label: "Distance along the guide (mm)", unit: "mm", size: 1e-3, decimals: 1 };
const TIME = { label: "Round-trip time (ns)", unit: "ns", size: 1e-9, decimals: 3 };

export const RESPONSES = {
  distance: { title: "Distance to fault", along: DISTANCE, isLowPass: false },
  time: { title: "Time domain", along: TIME, isLowPass: false },
  impulse: { title: "Low-pass impulse", along: TIME, isLowPass: true },
  step: { title: "Low-pass step", along: TIME, isLowPass: true },
};

/** The scale reaches this far below the strongest reflection, in dB. */
const DEPTH = 60;

function domainFor({ guide }: Scene, { frequencies }: AnyTrace, name: ResponseName): TimeDomain | undefined {
  if (unsuitedSpacing(frequencies)) return undefined;
  if (RESPONSES[name].isLowPass) return guide.kind === "tem" ? lowPassDomain(frequencies) : undefined;
  return domainOf(frequencies, name === "time" ? "time" : guide);
}

/** Cached, because a memory trace does not change from sweep to sweep. */
const transformed = new WeakMap<AnyTrace, Map<string, TimeResponse>>();
/** Enough for two plots, each over the range shown and over the whole range. */
const MOST_KEPT = 4;

function responseOf(
  { display, guide }: Scene,
  trace: AnyTrace,
  name: ResponseName,
  domain: TimeDomain,
  span: number[],
) {
  const known = transformed.get(trace) ?? transformed.set(trace, new Map()).get(trace)!;
  const key = [name, display.window, guide.name, ...span].join();
  if (known.has(key)) return known.get(key)!;
  if (known.size >= MOST_KEPT) known.clear();
  const response =
    name === "impulse" || name === "step"
      ? lowPass(trace, domain, display.window, span)[name]
      : bandPass(trace, domain, display.window, span);
  known.set(key, response);
  return response;
}

export function responseFigure(palette: Palette, scene: Scene, plot: PlotSettings & { format: ResponseName }): Figure {
  const { display, traces } = scene;
  const { format } = plot;
  const { along, isLowPass } = RESPONSES[format];
  const { size } = along;
  const shownRange = along === TIME && display.reach !== null ? (2 * display.reach) / SPEED_OF_LIGHT : display.reach;
  const domains = traces.map(({ trace }) => domainFor(scene, trace, format));
  const span = domains[0] ? shownSpan(domains[0], shownRange) : [0, size];
  const shown = (value: number): number => (isLowPass ? value : 20 * Math.log10(value));

  const curves: (PlotlyObject & { y: Float64Array })[] = [];
  const peaks: (PlotlyObject & { y: number[] })[] = [];
  const beyond: string[] = [];
  let highest = -Infinity;
  traces.forEach(({ trace }, i) => {
    const domain = domains[i];
    if (!domain || !domains[0]) return;
    const response = responseOf(scene, trace, format, domain, [span[0], shownSpan(domain, span[1])[1]]);
    const style = lineStyle(palette, scene, i);
    curves.unshift({ x: response.positions.map((at) => at / size), y: response.values.map(shown), ...style });
    const near = format === "step" ? undefined : strongest(response);
    if (!near) return;
    highest = Math.max(highest, shown(near.value));
    // The strongest reflection is sought over the whole alias-free range, even if only part of it is shown.
    const far = strongest(responseOf(scene, trace, format, domain, [span[0], shownSpan(domain, null)[1]]));
    const peak = far && far.position > span[1] ? far : near;
    const [x, y, color] = [peak.position / size, shown(peak.value), traceColour(palette, i)];
    const text = `${formatFixed(x, along.decimals)} ${along.unit}, ${isLowPass ? formatFixed(y, 3) : `${formatFixed(y, 1)} dB`}`;
    if (peak === far && peak !== near)
      return void beyond.push(
        `${i === 0 ? "The" : `${traces[i].symbol ?? "A memory"}'s`} strongest reflection is off the plot: ${text}`,
      );
    peaks.push({
      name: i === 0 ? "Strongest" : `Strongest of ${style.name}`,
      meta: LIVE,
      mode: "markers+text",
      x: [x],
      y: [y],
      text: [text],
      textposition: "top right",
      textfont: { color, size: 13 },
      marker: { symbol: "diamond", size: 7, color },
    });
  });

  if (highest === -Infinity) highest = 0;
  const floor = 10 * Math.round((highest - DEPTH) / 10);
  const range = isLowPass
    ? scaleOf([...curves.map(({ y }) => y), [1.2 * highest]], { include: [-0.02, 0.02], smallestSpan: 0.05 }, plot)
    : scaleOf([], { include: [floor, highest + 12], within: [floor, Infinity], smallestSpan: DEPTH }, plot);
  const { on, start, stop } = display.gate;
  const gate = {
    name: "Gate",
    type: "rect",
    yref: "paper",
    x0: start / size,
    x1: stop / size,
    y0: 0,
    y1: 1,
    layer: "below",
  };
  const remark = domains[0]
    ? [caution(traces[0].trace) ?? describeOmitted(scene) ?? [], beyond].flat().join("<br>")
    : whyNot(scene, isLowPass);
  const corner = { xref: "paper", yref: "paper", x: 1, y: 1, showarrow: false, font: { color: palette.warning } };
  return rectangularFigure(
    palette,
    [...curves, ...peaks].map((each) => ({ type: "scatter", hoverinfo: "skip", ...each })),
    axis(palette, along.label, { range: span.map((end) => end / size) }),
    axis(palette, isLowPass ? "Reflection" : "|Γ| (dB)", { range, ...divisionTicks(plot, palette.grid) }),
    {
      shapes:
        on && along === DISTANCE ? [{ ...gate, fillcolor: translucent(palette.good, 0.12), line: { width: 0 } }] : [],
      annotations: remark ? [{ ...corner, text: remark }] : [],
    },
  );
}

function whyNot({ guide, traces }: Scene, isLowPass: boolean): string {
  const unsuited = unsuitedSpacing(traces[0].trace.frequencies);
  if (unsuited) return `This needs a linear sweep:<br>${unsuited}`;
  if (!isLowPass) return `This needs a sweep of at least ${FEWEST_POINTS} points`;
  if (guide.kind !== "tem") return "Low-pass needs a TEM line; use Distance to fault";
  return `This needs a start, and steps, below 1/${FEWEST_POINTS} of the stop`;
}

/** One missing or flagged point of the sweep affects the whole response. */
function caution(trace: AnyTrace): string | undefined {
  if (trace.re.some(Number.isNaN)) return "This needs a complete sweep";
  return trace.re.some((_, point) => isFlagged(trace, point)) ? "Made with flagged points" : undefined;
}

function describeOmitted({ traces }: Scene): string | undefined {
  return traces.some(({ trace }) => unsuitedSpacing(trace.frequencies))
    ? "Traces with uneven steps are left out"
    : undefined;
}
