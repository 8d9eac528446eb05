// The real quantities that are plotted and read out from Γ, each with its 95 % interval.
import { abs, absSquared, arg, complex, type Complex, conj, div, mul, ONE, scale, sub } from "../math/complex.ts";
import { sameFrequency } from "../network/grid.ts";
import { isGapBelow } from "../network/spacing.ts";
import { normalizedImpedance } from "../network/network.ts";
import { valueAt, vswr } from "../network/trace.ts";
import { DEGREE } from "../units.ts";
import type { FormatName } from "./display.ts";
import {
  type AnyTrace,
  type PointSensitivity,
  K_INTERVAL,
  magnitudeInterval,
  propagatedVariance,
} from "./uncertainty.ts";

export interface FormatQuantity {
  /** Names the curve in a format that has two, such as "Re" and "Im". */
  part?: string;
  value(point: number): number;
  interval(point: number): [number, number];
  /** The value's partial derivatives with respect to Γ at each point that it depends on. */
  sensitivities(point: number): PointSensitivity[];
}

interface Format {
  /** Names the plot. */
  title: string;
  symbol: string;
  unit: string;
  decimals: number;
  /** Impedance is in units of `ohms`: 1 leaves it normalized. */
  quantities(trace: AnyTrace, ohms: number): FormatQuantity[];
}

/** A quantity with a symmetric interval, by linear propagation. `most` caps the half-width. */
function withInterval(
  trace: AnyTrace,
  value: FormatQuantity["value"],
  sensitivities: FormatQuantity["sensitivities"],
  most = Infinity,
): FormatQuantity {
  return {
    value,
    sensitivities,
    interval(point) {
      const middle = value(point);
      const halfWidth = Math.min(most, K_INTERVAL * Math.sqrt(propagatedVariance(trace, sensitivities(point))));
      return [middle - halfWidth, middle + halfWidth];
    },
  };
}

const STEP = 1e-7;

/** For an increasing function of |Γ|, whose interval is that of |Γ| with both ends converted. */
const ofMagnitude = (convert: (magnitude: number) => number) => (trace: AnyTrace) => [
  {
    value: (point: number) => convert(abs(valueAt(trace, point))),
    interval(point: number): [number, number] {
      const [low, high] = magnitudeInterval(trace, point);
      return [convert(low), convert(high)];
    },
    sensitivities(point: number): PointSensitivity[] {
      const magnitude = abs(valueAt(trace, point));
      const derivative = (convert(magnitude) - convert(magnitude * (1 - STEP))) / (magnitude * STEP);
      return [{ point, ...scale(valueAt(trace, point), derivative / magnitude) }];
    },
  },
];

/** The sensitivity of the phase in radians, times `factor`. */
function phaseSensitivity(trace: AnyTrace, point: number, factor: number): PointSensitivity {
  const { re, im } = scale(valueAt(trace, point), factor / Math.max(1e-300, absSquared(valueAt(trace, point))));
  return { point, re: -im, im: re };
}

function unwrapped({ re, im }: AnyTrace): Float64Array {
  let last = 0;
  return re.map((x, point) => {
    const phase = Math.atan2(im[point], x);
    return Number.isNaN(phase) ? NaN : (last = phase + 2 * Math.PI * Math.round((last - phase) / (2 * Math.PI)));
  });
}

/** The interval is at most ±180°. */
function phaseOf(trace: AnyTrace, radians: (point: number) => number): FormatQuantity[] {
  const sensitivities = (point: number): PointSensitivity[] => [phaseSensitivity(trace, point, 1 / DEGREE)];
  return [withInterval(trace, (point) => radians(point) / DEGREE, sensitivities, 180)];
}

/** The real and imaginary parts of an analytic function of Γ, given the function and its derivative. */
function partsOf(
  trace: AnyTrace,
  names: string[],
  value: (gamma: Complex) => Complex,
  derivative: typeof value,
): FormatQuantity[] {
  return (["re", "im"] as const).map((part, i) => {
    const sensitivities = (point: number): PointSensitivity[] => {
      const { re, im } = derivative(valueAt(trace, point));
      return [part === "re" ? { point, re, im: -im } : { point, re: im, im: re }];
    };
    return { ...withInterval(trace, (point) => value(valueAt(trace, point))[part], sensitivities), part: names[i] };
  });
}

/** −dφ/dω in ns, by a central difference over the nearest other frequency on each side, but never across a gap. */
function groupDelay(trace: AnyTrace): FormatQuantity[] {
  const { frequencies } = trace;
  const last = frequencies.length - 1;
  const ends = (point: number): number[] => {
    let [below, above] = [point, point];
    while (below > 0 && sameFrequency(frequencies[below], frequencies[point])) below--;
    while (above < last && sameFrequency(frequencies[above], frequencies[point])) above++;
    return [isGapBelow(frequencies, below + 1) ? point : below, isGapBelow(frequencies, above) ? point : above];
  };
  const phaseChange = (from: number, to: number): number => arg(mul(valueAt(trace, to), conj(valueAt(trace, from))));
  const aperture = (below: number, above: number): number => 2e-9 * Math.PI * (frequencies[above] - frequencies[below]);
  return [
    withInterval(
      trace,
      (point) => {
        const [below, above] = ends(point);
        return -(phaseChange(below, point) + phaseChange(point, above)) / aperture(below, above);
      },
      (point) => {
        const [below, above] = ends(point);
        const factor = 1 / aperture(below, above);
        return [phaseSensitivity(trace, below, factor), phaseSensitivity(trace, above, -factor)];
      },
    ),
  ];
}

export const FORMATS: Record<FormatName, Format> = {
  db: {
    title: "Magnitude",
    symbol: "|Γ|",
    unit: "dB",
    decimals: 2,
    quantities: ofMagnitude((magnitude) => 20 * Math.log10(magnitude)),
  },
  linear: {
    title: "Linear magnitude",
    symbol: "|Γ|",
    unit: "",
    decimals: 4,
    quantities: ofMagnitude((magnitude) => magnitude),
  },
  phase: {
    title: "Phase",
    symbol: "Phase",
    unit: "°",
    decimals: 1,
    quantities: (trace) => phaseOf(trace, (point) => arg(valueAt(trace, point))),
  },
  unwrapped: {
    title: "Unwrapped phase",
    symbol: "Unwrapped",
    unit: "°",
    decimals: 1,
    quantities(trace) {
      const phases = unwrapped(trace);
      return phaseOf(trace, (point) => phases[point]);
    },
  },
  vswr: {
    title: "VSWR",
    symbol: "VSWR",
    unit: "",
    decimals: 3,
    quantities: ofMagnitude((magnitude) => (Number.isNaN(magnitude) ? NaN : vswr(complex(magnitude)))),
  },
  parts: {
    title: "Real and imaginary",
    symbol: "Γ",
    unit: "",
    decimals: 4,
    quantities: (trace) =>
      partsOf(
        trace,
        ["Re", "Im"],
        (gamma) => gamma,
        () => ONE,
      ),
  },
  impedance: {
    title: "R + jX",
    symbol: "Z",
    unit: "Ω",
    decimals: 2,
    quantities: (trace, ohms) =>
      partsOf(
        trace,
        ["R", "X"],
        (gamma) => mul(complex(ohms), normalizedImpedance(gamma)),
        (gamma) => div(complex(2 * ohms), mul(sub(ONE, gamma), sub(ONE, gamma))),
      ),
  },
  delay: { title: "Group delay", symbol: "Delay", unit: "ns", decimals: 3, quantities: groupDelay },
};

/** Such as `|Γ| (dB)`. */
export function formatHeading(name: FormatName, ohms: number): string {
  const { symbol, unit } = FORMATS[name];
  if (name === "impedance" && ohms === 1) return "Z / Z₀";
  return unit ? `${symbol} (${unit})` : symbol;
}
