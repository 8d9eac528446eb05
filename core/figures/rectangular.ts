// A scene's rectangular plots.
import { type FormatName, isResponse, type PlotName, type PlotSettings } from "../traces/display.ts";
import { formatHeading, FORMATS } from "../traces/formats.ts";
import type { Held } from "../traces/history.ts";
import { boundAt, type LimitLine, SIDES } from "../traces/limit-line.ts";
import type { Scene } from "../traces/scene.ts";
import type { AnyTrace } from "../traces/uncertainty.ts";
import { bandTrace, drawable } from "./band.ts";
import { axis, type Figure, frequencyAxis, gigahertz, LIVE, type PlotlyObject, rectangularFigure } from "./figure.ts";
import { brokenAtGaps, lineStyle, pointLayers, traceColour, translucent } from "./layers.ts";
import type { Palette } from "./palette.ts";
import { responseFigure, RESPONSES } from "./response.ts";
import { divisionTicks, scaleOf, scaleRule } from "./scale.ts";

/** A sloped limit is drawn in this many pieces, since it is straight only in the format that it was entered in. */
const SLOPE_STEPS = 16;

export function plotTitle(name: PlotName): string {
  return isResponse(name) ? RESPONSES[name].title : FORMATS[name].title;
}

interface Plotted {
  x: Float64Array;
  parts: { part?: string; y: Float64Array; extremes: number[] }[];
}

/** Cached, because a memory trace does not change from sweep to sweep. */
const plotted = new WeakMap<AnyTrace, Map<string, Plotted>>();

function curvesOf(trace: AnyTrace, format: FormatName, ohms: number): Plotted {
  const known = plotted.get(trace) ?? plotted.set(trace, new Map()).get(trace)!;
  const key = `${format} ${ohms}`;
  if (!known.has(key)) {
    const { frequencies } = trace;
    const parts = FORMATS[format].quantities(trace, ohms).map(({ part, value }) => {
      const y = new Float64Array(frequencies.length);
      let [low, high] = [Infinity, -Infinity];
      for (let point = 0; point < y.length; point++) {
        const each = value(point);
        if (each < low) low = each;
        if (each > high) high = each;
        y[point] = drawable(each);
      }
      return { part, y: brokenAtGaps(y, frequencies), extremes: low <= high ? [low, high] : [] };
    });
    known.set(key, { x: brokenAtGaps(gigahertz(frequencies), frequencies), parts });
  }
  return known.get(key)!;
}

interface LiveView {
  held?: Held;
  /** The part of the axis that is zoomed in on, in GHz. */
  span?: readonly number[];
}

export function formatFigure(
  palette: Palette,
  scene: Scene,
  plot: PlotSettings,
  { held, span }: LiveView = {},
): Figure {
  const { format } = plot;
  if (isResponse(format)) return responseFigure(palette, scene, { ...plot, format });
  const { display, traces, ohms } = scene;
  const [{ trace }] = traces;
  const { quantities } = FORMATS[format];
  const convert = magnitudeConverter(format);

  const all = traces.map((shown) => curvesOf(shown.trace, format, ohms));
  const curves = all.flatMap(({ x, parts }, i) =>
    parts.map(({ part, y }) => ({ x, y, ...lineStyle(palette, scene, i, part), showlegend: i === 0 })),
  );
  const guides = convert ? [...holdCurves(palette, scene, held, convert), ...limitCurves(palette, scene, convert)] : [];
  const fill = { fillcolor: translucent(traceColour(palette, 0), 0.25), span, wraps: format === "phase" };
  const bands = (display.uncertainty && trace.covariance ? quantities(trace, ohms) : []).map(
    ({ part = "", interval }): PlotlyObject => ({
      ...bandTrace(gigahertz(trace.frequencies), interval, fill),
      ...{ name: `95 % band ${part}`.trim(), meta: LIVE, showlegend: false },
    }),
  );
  // The phase's scale includes the uncertainty band. It has no fixed level, so it could otherwise be narrower than the
  // band.
  const inScale = [...guides, ...(format === "phase" ? bands : [])].map(({ y }) => y as ArrayLike<number>);
  const range = scaleOf(
    [...all.flatMap(({ parts }) => parts.map(({ extremes }) => extremes)), ...inScale],
    scaleRule(format, ohms),
    plot,
  );

  const data = [
    ...bands,
    ...guides,
    ...curves.reverse(),
    ...pointLayers(palette, scene).map(({ trace, points, style }) => {
      const [{ value }] = quantities(trace, ohms);
      const [x, y] = [points.map((at) => trace.frequencies[at] / 1e9), points.map((at) => drawable(value(at)))];
      return { x, y, ...style, cliponaxis: true };
    }),
    ...(format === "db" ? bandwidthBars(palette, scene) : []),
  ];
  return rectangularFigure(
    palette,
    data.map((each) => ({ type: "scatter", hoverinfo: "skip", ...each })),
    frequencyAxis(palette, trace.frequencies),
    axis(palette, formatHeading(format, ohms), {
      range,
      ...(format === "phase" && range[1] - range[0] > 300 && { dtick: 90 }),
      ...divisionTicks(plot, palette.grid),
    }),
    { showlegend: all[0].parts.length > 1 },
  );
}

/** Converts values of |Γ| to a format. Undefined for a format that also depends on the phase. */
export function magnitudeConverter(format: FormatName): ((magnitudes: Float64Array) => Float64Array) | undefined {
  if (format !== "db" && format !== "linear" && format !== "vswr") return undefined;
  return (re) => {
    const [{ value }] = FORMATS[format].quantities({ frequencies: re, re, im: new Float64Array(re.length) }, 1);
    return re.map((_, point) => drawable(value(point)));
  };
}

type Convert = (magnitudes: Float64Array) => Float64Array;

function holdCurves(palette: Palette, { display, traces }: Scene, held: Held | undefined, convert: Convert) {
  const { frequencies } = traces[0].trace;
  if (held?.maximum.length !== frequencies.length) return [];
  return (["maximum", "minimum"] as const)
    .filter((kind) => display.hold === kind || display.hold === "both")
    .map((kind) => ({
      name: kind === "maximum" ? "Max hold" : "Min hold",
      meta: LIVE,
      mode: "lines",
      x: brokenAtGaps(gigahertz(frequencies), frequencies),
      y: brokenAtGaps(convert(held[kind]), frequencies),
      line: { color: palette.text, width: 1 },
    }));
}

function limitCurves(palette: Palette, { display, traces }: Scene, convert: Convert) {
  const { frequencies } = traces[0].trace;
  const cornersOf = (line: LimitLine): number[] => {
    const [start, stop] = [line.startHz ?? frequencies[0], line.stopHz ?? frequencies.at(-1)!];
    const steps = (line.minDbAtStop ?? line.maxDbAtStop) === undefined ? 1 : SLOPE_STEPS;
    return Array.from({ length: steps + 1 }, (_, i) => start + ((stop - start) * i) / steps);
  };
  return SIDES.flatMap((side) => {
    const corners = display.limits
      .filter((line) => line[`${side}Db`] !== null)
      .flatMap((line) => [
        ...cornersOf(line).map((hertz, i, all) => ({
          hertz,
          db: boundAt(line, side, hertz),
          end: i % (all.length - 1) === 0,
        })),
        { hertz: NaN, db: NaN, end: false },
      ]);
    if (corners.length === 0) return [];
    return {
      name: side === "max" ? "Upper limit" : "Lower limit",
      mode: "lines+markers",
      x: Float64Array.from(corners, ({ hertz }) => hertz / 1e9),
      y: convert(Float64Array.from(corners, ({ db }) => 10 ** (db / 20))),
      line: { color: palette.bad, width: 2 },
      marker: {
        color: palette.bad,
        size: corners.map(({ end }) => (end ? 7 : 0)),
        opacity: 1,
        line: { width: 0 },
        symbol: side === "max" ? "triangle-down" : "triangle-up",
      },
    };
  });
}

function bandwidthBars(palette: Palette, { markers }: Scene): PlotlyObject[] {
  const found = markers.flatMap(({ bandwidth }) => bandwidth ?? []);
  if (found.length === 0) return [];
  return [
    {
      name: "Bandwidth",
      meta: LIVE,
      mode: "lines+markers",
      x: found.flatMap(({ lowHz, highHz }) => [lowHz / 1e9, highHz / 1e9, NaN]),
      y: found.flatMap(({ levelDb }) => [levelDb, levelDb, NaN]),
      line: { color: palette.marker, width: 1, dash: "dot" },
      marker: { symbol: "line-ns-open", size: 9, color: palette.marker },
    },
  ];
}
