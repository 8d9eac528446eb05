// A scene's rectangular plots.
import type { FormatName, PlotSettings, PlotName } from "../traces/display.ts";
import { formatHeading, FORMATS, type Quantity } from "../traces/formats.ts";
import type { Scene } from "../traces/scene.ts";
import { axis, type Figure, frequencyAxis, gigahertz, type PlotlyObject, rectangularFigure } from "./figure.ts";
import { lineStyle, pointLayers, traceColour, translucent } from "./layers.ts";
import type { Palette } from "./palette.ts";
import { responseFigure } from "./response.ts";
import { scaleOf, type ScaleRule } from "./scale.ts";

/** The least and the greatest |Γ| that each point has had. */
export interface Held {
  minimum: Float64Array;
  maximum: Float64Array;
}

/** A band has no more corners than a chart has room for. */
const BAND_STEPS = 400;

export function plotTitle(name: PlotName): string {
  return name === "distance" ? "Distance to fault" : name === "time" ? "Time domain" : FORMATS[name].title;
}

function scaleRule(format: FormatName, ohms: number): ScaleRule {
  const rules: Record<FormatName, ScaleRule> = {
    db: { include: [-8, 0], within: [-120, 60], smallestSpan: 10 },
    linear: { include: [0], within: [0, 100], smallestSpan: 0.01 },
    phase: { include: [-180, 180], within: [-195, 195], smallestSpan: 360 },
    unwrapped: { smallestSpan: 20 },
    vswr: { include: [1], within: [1, 20], smallestSpan: 0.05 },
    parts: { include: [0], within: [-100, 100], smallestSpan: 0.02 },
    impedance: { include: [0, ohms], within: [-20 * ohms, 20 * ohms], smallestSpan: ohms },
    delay: { include: [0], smallestSpan: 0.1 },
  };
  return rules[format];
}

export function formatFigure(palette: Palette, scene: Scene, plot: PlotSettings, held?: Held): Figure {
  const { format } = plot;
  if (format === "distance" || format === "time") return responseFigure(palette, scene, plot);
  const { display, traces, ohms } = scene;
  const [{ trace }] = traces;
  const quantities = traces.map((shown) => FORMATS[format].quantities(shown.trace, ohms));
  const ofSize = sizeInFormat(format);

  const curves = traces.flatMap(({ trace: { frequencies } }, i) =>
    quantities[i].map(({ part, value }) => ({
      x: gigahertz(frequencies),
      y: frequencies.map((_, point) => value(point)),
      ...lineStyle(palette, scene, i, part),
      showlegend: i === 0,
    })),
  );
  const guides = ofSize ? [...holdCurves(palette, scene, held, ofSize), ...limitCurves(palette, scene, ofSize)] : [];
  const range = scaleOf(
    [...curves, ...guides].map(({ y }) => y),
    scaleRule(format, ohms),
    plot,
  );
  // An infinite VSWR, or the dB of a perfect null, runs off the scale and leaves no gap.
  const [floor, ceiling] = [range[0] - 10 * (range[1] - range[0]), range[1] + 10 * (range[1] - range[0])];
  const drawable = (value: number): number => (value === Infinity ? ceiling : value === -Infinity ? floor : value);
  for (const { y } of [...curves, ...guides]) y.forEach((value, i) => (y[i] = drawable(value)));

  const bands = display.uncertainty && trace.covariance ? quantities[0] : [];
  const data = [
    ...bands.map((quantity) => band(palette, trace.frequencies, quantity, drawable, format === "phase")),
    ...guides,
    ...curves.reverse(),
    ...pointLayers(palette, scene).map(({ index, points, style }) => ({
      x: points.map((point) => traces[index].trace.frequencies[point] / 1e9),
      y: points.map((point) => drawable(quantities[index][0].value(point))),
      ...style,
      cliponaxis: true,
    })),
    ...(format === "db" ? bandwidthBars(palette, scene) : []),
  ];
  return rectangularFigure(
    palette,
    data.map((each) => ({ type: "scatter", hoverinfo: "skip", ...each })),
    frequencyAxis(palette, trace.frequencies),
    axis(palette, formatHeading(format, ohms), {
      range,
      ...(format === "phase" && range[1] - range[0] > 300 && { dtick: 90 }),
    }),
    { showlegend: quantities[0].length > 1 },
  );
}

/** For the formats that are a function of |Γ| alone. */
function sizeInFormat(format: FormatName): ((sizes: Float64Array) => Float64Array) | undefined {
  if (format !== "db" && format !== "linear" && format !== "vswr") return undefined;
  return (re) => {
    const [{ value }] = FORMATS[format].quantities({ frequencies: re, re, im: new Float64Array(re.length) }, 1);
    return re.map((_, point) => value(point));
  };
}

type Convert = (sizes: Float64Array) => Float64Array;

function holdCurves(palette: Palette, { display, traces }: Scene, held: Held | undefined, convert: Convert) {
  const { frequencies } = traces[0].trace;
  if (held?.maximum.length !== frequencies.length) return [];
  return (["maximum", "minimum"] as const)
    .filter((kind) => display.hold === kind || display.hold === "both")
    .map((kind) => ({
      name: kind === "maximum" ? "Max hold" : "Min hold",
      mode: "lines",
      x: gigahertz(frequencies),
      y: convert(held[kind]),
      line: { color: palette.text, width: 1 },
    }));
}

function limitCurves(palette: Palette, { display, traces }: Scene, convert: Convert) {
  const { frequencies } = traces[0].trace;
  return (["maxDb", "minDb"] as const).flatMap((side) => {
    const lines = display.limits.filter((limit) => limit[side] !== null);
    if (lines.length === 0) return [];
    const ends = lines.flatMap(({ startHz, stopHz }) => [
      startHz ?? frequencies[0],
      stopHz ?? frequencies.at(-1)!,
      NaN,
    ]);
    const sizes = lines.flatMap((limit) => [1, 1, NaN].map((on) => on * 10 ** (limit[side]! / 20)));
    return {
      name: side === "maxDb" ? "Upper limit" : "Lower limit",
      mode: "lines+markers",
      x: gigahertz(Float64Array.from(ends)),
      y: convert(Float64Array.from(sizes)),
      line: { color: palette.bad, width: 2 },
      marker: { color: palette.bad, size: 7, symbol: side === "maxDb" ? "triangle-down" : "triangle-up" },
    };
  });
}

function bandwidthBars(palette: Palette, { markers }: Scene): PlotlyObject[] {
  const found = markers.flatMap(({ bandwidth }) => bandwidth ?? []);
  if (found.length === 0) return [];
  return [
    {
      name: "Bandwidth",
      mode: "lines+markers",
      x: found.flatMap(({ lowHz, highHz }) => [lowHz / 1e9, highHz / 1e9, NaN]),
      y: found.flatMap(({ levelDb }) => [levelDb, levelDb, NaN]),
      line: { color: palette.marker, width: 1, dash: "dot" },
      marker: { symbol: "line-ns-open", size: 9, color: palette.marker },
    },
  ];
}

/** The 95 % interval, as one closed outline per unbroken run. Where points are merged, it holds all their intervals. */
function band(
  palette: Palette,
  frequencies: Float64Array,
  { part, interval }: Quantity,
  drawable: (value: number) => number,
  wraps: boolean,
): PlotlyObject {
  const stride = Math.ceil(frequencies.length / BAND_STEPS);
  const [x, y]: number[][] = [[], []];
  let run: { at: number; low: number; high: number }[] = [];
  const close = (): void => {
    if (run.length === 0) return;
    const back = run.toReversed();
    x.push(...run.map(({ at }) => at), ...back.map(({ at }) => at), NaN);
    y.push(...run.map(({ high }) => drawable(high)), ...back.map(({ low }) => drawable(low)), NaN);
    run = [];
  };
  frequencies.forEach((hertz, point) => {
    const [low, high] = interval(point);
    if (Number.isNaN(low + high)) return close();
    if (wraps && run.length > 0 && Math.abs(low + high - run.at(-1)!.low - run.at(-1)!.high) > 360) close();
    const last = run.at(-1);
    if (!last || point % stride === 0) run.push({ at: hertz / 1e9, low, high });
    else Object.assign(last, { low: Math.min(low, last.low), high: Math.max(high, last.high) });
  });
  close();
  return {
    name: `95 % band ${part ?? ""}`.trim(),
    mode: "lines",
    showlegend: false,
    x,
    y,
    fill: "toself",
    fillcolor: translucent(traceColour(palette, 0), 0.25),
    line: { width: 0 },
  };
}
