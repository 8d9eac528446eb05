// Devices beside their references. A band holds 95 %.
import type { ComparedDevice } from "../comparison/devices.ts";
import { namePlaneShift } from "../comparison/tables.ts";
import { abs, arg, conj, mul } from "../math/complex.ts";
import { mergedGrid } from "../network/grid.ts";
import { gapsIn } from "../network/spacing.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import { type AnyTrace, isFlagged, K_INTERVAL, radialCovariance, sizeInterval } from "../traces/uncertainty.ts";
import { DEGREE } from "../units.ts";
import { axis, type Figure, gigahertz, plainText, type PlotlyObject, rectangularFigure } from "./figure.ts";
import { brokenAtGaps, flagMarker, translucent } from "./layers.ts";
import type { Palette } from "./palette.ts";
import { smithFigure, smithTrace } from "./smith.ts";

type Values = (point: number) => number;

function line(name: string, frequencies: Float64Array, y: Values, style: PlotlyObject): PlotlyObject {
  return {
    type: "scatter",
    mode: frequencies.length > 1 ? "lines" : "markers",
    name: plainText(name),
    x: brokenAtGaps(gigahertz(frequencies), frequencies),
    y: brokenAtGaps(
      frequencies.map((_, point) => y(point)),
      frequencies,
    ),
    ...style,
  };
}

/** One closed outline for each run of points that have an interval. `isJoined` may end a run before a point. */
function band(
  name: string,
  frequencies: Float64Array,
  interval: (point: number) => [number, number],
  colour: string,
  isJoined: (point: number) => boolean = () => true,
): PlotlyObject {
  const gaps = new Set(gapsIn(frequencies));
  const runs: [x: number, low: number, high: number][][] = [[]];
  frequencies.forEach((hertz, point) => {
    const [low, high] = interval(point);
    if (gaps.has(point) || !Number.isFinite(low + high) || !isJoined(point)) runs.push([]);
    if (Number.isFinite(low + high)) runs.at(-1)!.push([hertz / 1e9, low, high]);
  });
  const outline = runs
    .filter((run) => run.length > 0)
    .flatMap((run) => [
      ...run.map(([x, low]) => [x, low]),
      ...run.map(([x, , high]) => [x, high]).reverse(),
      [NaN, NaN],
    ]);
  return {
    ...{ type: "scatter", mode: "lines", name, hoverinfo: "skip", line: { width: 0 } },
    ...{
      x: outline.map(([x]) => x),
      y: outline.map(([, y]) => y),
      fill: "toself",
      fillcolor: translucent(colour, 0.2),
    },
  };
}

function againstFrequency(palette: Palette, title: string, data: PlotlyObject[], y: PlotlyObject = {}): Figure {
  const yAxis = axis(palette, title, { exponentformat: "none", ...y });
  return rectangularFigure(palette, data, axis(palette, "Frequency (GHz)"), yAxis, { showlegend: true });
}

const sizeOf = (trace: Trace, point: number): number => abs(valueAt(trace, point));

/** Of the phase, in degrees. Near a match it is not known at all. */
function phaseReach(trace: AnyTrace, point: number): number {
  const share = (K_INTERVAL * Math.sqrt(radialCovariance(trace, point).yy)) / sizeOf(trace, point);
  return share < 1 ? Math.asin(share) / DEGREE : 180;
}

function limitLine(palette: Palette, name: string, frequencies: Float64Array, value: number): PlotlyObject {
  const ends = Float64Array.of(frequencies[0], frequencies.at(-1)!);
  return line(name, ends, () => value, { line: { color: palette.bad, width: 1.5, dash: "dot" } });
}

const isStated = (trace: AnyTrace): boolean => trace.covariance?.some(Boolean) ?? false;

/** By title, as are the differences. */
export function traceFigures(palette: Palette, { summary, traces }: ComparedDevice): Record<string, Figure> {
  const [shift, [own, theirs]] = [namePlaneShift(summary), palette.traces];
  const both = (value: typeof sizeOf, interval: typeof sizeInterval, jump: number): PlotlyObject[] => {
    const sides = [
      { name: `Measured${shift}`, trace: traces.measured, colour: own, style: { line: { color: own, width: 2 } } },
      {
        name: "Reference",
        trace: traces.reference,
        colour: theirs,
        style: { line: { color: theirs, width: 1.5, dash: "dash" } },
      },
    ];
    const flagged = [...traces.measured.re.keys()].filter((point) => isFlagged(traces.measured, point));
    const marks = {
      ...{ type: "scatter", mode: "markers", name: "Flagged", marker: { ...flagMarker(palette), size: 5 } },
      x: flagged.map((point) => traces.measured.frequencies[point] / 1e9),
      y: flagged.map((point) => value(traces.measured, point)),
    };
    return [
      ...sides
        .filter(({ trace }) => isStated(trace))
        .map(({ name, trace, colour }) => {
          const isJoined = (point: number): boolean =>
            !(Math.abs(value(trace, point) - value(trace, point - 1)) > jump);
          const shaded = band(`${name}, 95 %`, trace.frequencies, (point) => interval(trace, point), colour, isJoined);
          return { ...shaded, showlegend: false };
        }),
      ...sides.map(({ name, trace, style }) => line(name, trace.frequencies, (point) => value(trace, point), style)),
      ...(flagged.length > 0 ? [marks] : []),
    ];
  };
  // A short's phase would jump between ±180° with its noise, so there the scale runs from 0° to 360°.
  const middle = traces.reference.re.every((re) => re < 0) ? 180 : 0;
  const phaseOf = (trace: Trace, point: number): number => {
    const degrees = arg(valueAt(trace, point)) / DEGREE;
    return degrees < middle - 180 ? degrees + 360 : degrees;
  };
  const phaseInterval = (trace: AnyTrace, point: number): [number, number] => {
    const [phase, reach] = [phaseOf(trace, point), phaseReach(trace, point)];
    return reach < 180 ? [phase - reach, phase + reach] : [middle - 180, middle + 180];
  };
  return {
    Magnitude: againstFrequency(palette, "|Γ|", both(sizeOf, sizeInterval, Infinity)),
    Phase: againstFrequency(palette, "Phase (°)", both(phaseOf, phaseInterval, 180)),
  };
}

/** The measurement less the reference. En is left out where there is none. */
export function differenceFigures(palette: Palette, device: ComparedDevice): Record<string, Figure> {
  const {
    summary,
    matched: { measured, reference },
    normalizedErrors,
  } = device;
  const { frequencies } = measured;
  const [shift, solid] = [namePlaneShift(summary), { line: { color: palette.traces[0], width: 2 } }];
  const stated = [measured, reference].filter(isStated);
  const difference = (value: Values, reach: (trace: AnyTrace, point: number) => number, most: number) => {
    const around = (point: number): [number, number] => {
      const total = Math.min(most, Math.hypot(...stated.map((trace) => reach(trace, point))));
      return [-total, total];
    };
    return [
      ...(stated.length > 0 ? [band("95 %", frequencies, around, palette.muted)] : []),
      line(`Measured − reference${shift}`, frequencies, value, solid),
    ];
  };

  const figures = {
    "Difference in magnitude": againstFrequency(
      palette,
      "Δ|Γ|",
      difference(
        (point) => sizeOf(measured, point) - sizeOf(reference, point),
        (trace, point) => {
          const [low, high] = sizeInterval(trace, point);
          return Math.max(high - sizeOf(trace, point), sizeOf(trace, point) - low);
        },
        Infinity,
      ),
    ),
    "Difference in phase": againstFrequency(
      palette,
      "Δ phase (°)",
      difference(
        (point) => arg(mul(valueAt(measured, point), conj(valueAt(reference, point)))) / DEGREE,
        phaseReach,
        180,
      ),
    ),
  };
  if (!summary.normalizedError) return figures;
  const en = [
    line(`En${shift}`, frequencies, (point) => normalizedErrors[point], solid),
    limitLine(palette, "95 % of sound points", frequencies, 1),
  ];
  return { ...figures, "Normalized error": againstFrequency(palette, "En", en, { rangemode: "tozero" }) };
}

/** There are few colours, so further devices are dashed. */
function styleOf({ traces }: Palette, index: number): PlotlyObject {
  const dash = ["solid", "dash", "dot", "dashdot"][Math.floor(index / traces.length) % 4];
  const color = traces[index % traces.length];
  return { line: { color, width: 2.5, dash }, marker: { color } };
}

export interface DrawnDevice extends ComparedDevice {
  /** In place of its measurement. */
  drawn?: Trace;
}

/** As in the thesis's figures 3.8 and 3.11: thin lines are the references. */
export function planeFigure(palette: Palette, devices: readonly DrawnDevice[]): Figure {
  const valuesOf = (trace: Trace) => Array.from(trace.re, (_, point) => valueAt(trace, point));
  // A load that stands still would draw no line.
  const modeOf = (trace: Trace): string =>
    trace.re.every((re, point) => Math.hypot(re - trace.re[0], trace.im[point] - trace.im[0]) < 0.02)
      ? "markers"
      : "lines";
  const measured = devices.map(({ summary, traces, drawn = traces.measured }, i) =>
    smithTrace(valuesOf(drawn), { name: plainText(summary.name), mode: modeOf(drawn), ...styleOf(palette, i) }),
  );
  const references = devices.map(({ summary, traces: { reference } }, i) =>
    smithTrace(valuesOf(reference), {
      name: `References${namePlaneShift(summary)}`,
      mode: modeOf(reference),
      showlegend: i === devices.length - 1,
      line: { color: palette.text, width: 1 },
      marker: { color: palette.text, size: 3 },
    }),
  );
  return smithFigure(palette, [...measured, ...references], { showlegend: true });
}

export function normalizedErrorFigure(palette: Palette, devices: readonly ComparedDevice[]): Figure {
  const grids = devices.map(({ matched }) => matched.measured.frequencies);
  const curves = devices.flatMap(({ summary, normalizedErrors }, i) =>
    summary.normalizedError
      ? [line(summary.name, grids[i], (point) => normalizedErrors[point], styleOf(palette, i))]
      : [],
  );
  const name = `95 % of sound points${namePlaneShift(devices[0].summary)}`;
  return againstFrequency(palette, "En", [...curves, limitLine(palette, name, mergedGrid(grids), 1)], {
    rangemode: "tozero",
  });
}
