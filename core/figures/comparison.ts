// Measured devices beside their references. Uncertainty bands have 95 % coverage.
import type { ComparedDevice } from "../comparison/devices.ts";
import { namePlaneShift } from "../comparison/tables.ts";
import { abs, arg, conj, mul } from "../math/complex.ts";
import { mergedGrid } from "../network/grid.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import { type AnyTrace, isFlagged, K_INTERVAL, radialCovariance, magnitudeInterval } from "../traces/uncertainty.ts";
import { DEGREE } from "../units.ts";
import { bandTrace } from "./band.ts";
import { axis, type Figure, gigahertz, plainText, type PlotlyObject, rectangularFigure } from "./figure.ts";
import { brokenAtGaps, flagMarker, translucent } from "./layers.ts";
import type { Palette } from "./palette.ts";
import { gammasOf, smithFigure, smithTrace } from "./smith.ts";

type Values = (point: number) => number;
type Interval = (point: number) => [number, number];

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

function band(
  name: string,
  frequencies: Float64Array,
  interval: Interval,
  colour: string,
  wraps = false,
): PlotlyObject {
  return { name, ...bandTrace(gigahertz(frequencies), interval, { fillcolor: translucent(colour, 0.2), wraps }) };
}

function againstFrequency(palette: Palette, title: string, data: PlotlyObject[], y: PlotlyObject = {}): Figure {
  const yAxis = axis(palette, title, { exponentformat: "none", ...y });
  return rectangularFigure(palette, data, axis(palette, "Frequency (GHz)"), yAxis, { showlegend: true });
}

const magnitudeOf = (trace: Trace, point: number): number => abs(valueAt(trace, point));

/** The half-width of the phase's 95 % interval, in degrees. It is 180 near a match, where the phase is unknown. */
function phaseHalfWidth(trace: AnyTrace, point: number): number {
  const ratio = (K_INTERVAL * Math.sqrt(radialCovariance(trace, point).yy)) / magnitudeOf(trace, point);
  return ratio < 1 ? Math.asin(ratio) / DEGREE : 180;
}

function limitLine(palette: Palette, name: string, frequencies: Float64Array, value: number): PlotlyObject {
  const ends = Float64Array.of(frequencies[0], frequencies.at(-1)!);
  return line(name, ends, () => value, { line: { color: palette.bad, width: 1.5, dash: "dot" } });
}

const isStated = (trace: AnyTrace): boolean => trace.covariance?.some(Boolean) ?? false;

/** The magnitude and the phase of both traces, keyed by title. */
export function traceFigures(palette: Palette, { summary, traces }: ComparedDevice): Record<string, Figure> {
  const [shift, [measuredColour, referenceColour]] = [namePlaneShift(summary), palette.traces];
  const both = (value: typeof magnitudeOf, interval: typeof magnitudeInterval, wraps: boolean): PlotlyObject[] => {
    const sides = [
      {
        name: `Measured${shift}`,
        trace: traces.measured,
        colour: measuredColour,
        style: { line: { color: measuredColour, width: 2 } },
      },
      {
        name: "Reference",
        trace: traces.reference,
        colour: referenceColour,
        style: { line: { color: referenceColour, width: 1.5, dash: "dash" } },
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
          const shaded = band(`${name}, 95 %`, trace.frequencies, (point) => interval(trace, point), colour, wraps);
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
    const [phase, halfWidth] = [phaseOf(trace, point), phaseHalfWidth(trace, point)];
    return halfWidth < 180 ? [phase - halfWidth, phase + halfWidth] : [middle - 180, middle + 180];
  };
  return {
    Magnitude: againstFrequency(palette, "|Γ|", both(magnitudeOf, magnitudeInterval, false)),
    Phase: againstFrequency(palette, "Phase (°)", both(phaseOf, phaseInterval, true)),
  };
}

/** The measurement minus the reference, keyed by title, with the normalized error En if there is one. */
export function differenceFigures(palette: Palette, device: ComparedDevice): Record<string, Figure> {
  const {
    summary,
    matched: { measured, reference },
    normalizedErrors,
  } = device;
  const { frequencies } = measured;
  const [shift, solid] = [namePlaneShift(summary), { line: { color: palette.traces[0], width: 2 } }];
  const stated = [measured, reference].filter(isStated);
  const difference = (value: Values, halfWidth: (trace: AnyTrace, point: number) => number, most: number) => {
    const around = (point: number): [number, number] => {
      const total = Math.min(most, Math.hypot(...stated.map((trace) => halfWidth(trace, point))));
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
        (point) => magnitudeOf(measured, point) - magnitudeOf(reference, point),
        (trace, point) => {
          const [low, high] = magnitudeInterval(trace, point);
          return Math.max(high - magnitudeOf(trace, point), magnitudeOf(trace, point) - low);
        },
        Infinity,
      ),
    ),
    "Difference in phase": againstFrequency(
      palette,
      "Δ phase (°)",
      difference(
        (point) => arg(mul(valueAt(measured, point), conj(valueAt(reference, point)))) / DEGREE,
        phaseHalfWidth,
        180,
      ),
    ),
  };
  if (!summary.normalizedError) return figures;
  const en = [
    line(`En${shift}`, frequencies, (point) => normalizedErrors[point], solid),
    limitLine(palette, "95 % limit", frequencies, 1),
  ];
  return { ...figures, "Normalized error": againstFrequency(palette, "En", en, { rangemode: "tozero" }) };
}

/** There are few colours, so further devices are dashed. */
function styleOf({ traces }: Palette, index: number): PlotlyObject {
  const dash = ["solid", "dash", "dot", "dashdot"][Math.floor(index / traces.length) % 4];
  const color = traces[index % traces.length];
  return { line: { color, width: 2.5, dash }, marker: { color } };
}

interface DrawnDevice extends ComparedDevice {
  /** Is drawn in place of the measured trace. */
  drawn?: Trace;
}

/** As in the thesis's figures 3.8 and 3.11: thin lines are the references. */
export function planeFigure(palette: Palette, devices: readonly DrawnDevice[]): Figure {
  // A Γ that is constant over frequency would draw no line.
  const modeOf = (trace: Trace): string =>
    trace.re.every((re, point) => Math.hypot(re - trace.re[0], trace.im[point] - trace.im[0]) < 0.02)
      ? "markers"
      : "lines";
  const measured = devices.map(({ summary, traces, drawn = traces.measured }, i) =>
    smithTrace(gammasOf(drawn), { name: plainText(summary.name), mode: modeOf(drawn), ...styleOf(palette, i) }),
  );
  const references = devices.map(({ summary, traces: { reference } }, i) =>
    smithTrace(gammasOf(reference), {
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
  const name = `95 % limit${namePlaneShift(devices[0].summary)}`;
  return againstFrequency(palette, "En", [...curves, limitLine(palette, name, mergedGrid(grids), 1)], {
    rangemode: "tozero",
  });
}
