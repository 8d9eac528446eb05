// Interpolates data onto another frequency grid. A line's phase can change by tens of degrees between points, and
// interpolating across that arc would lose magnitude. So the local group delay is removed, the remainder is
// interpolated by a cubic, and the delay is restored.
import type { Warn } from "../errors.ts";
import { abs, add, arg, conj, mul, polar, ZERO } from "../math/complex.ts";
import { intervalOf } from "../math/monotone-cubic.ts";
import { DEGREE } from "../units.ts";
import { requireCoverage, sameFrequency, sameGrid } from "./grid.ts";
import { type Network, networkOf, parameter } from "./network.ts";
import { describeGap, isGapBelow } from "./spacing.ts";
import { type Trace, traceOf, valueAt } from "./trace.ts";

/** With a larger phase step between points, unwrapping the phase is a guess. */
const SAFE_PHASE_STEP = 120 * DEGREE;
/** Delay makes the phase fall. So a step that seems to rise by more than this is unwrapped as a fall. */
const LARGEST_RISE = 100 * DEGREE;
/** How coherent (0 to 1) successive phase steps must be to count as a delay and not as noise. */
const COHERENCE = 0.9;
/** How many steps on either side set the local phase slope. */
const NEIGHBOURS = 4;

/** How the warning of any interpolation ends. */
export const INTERPOLATED = "is on another frequency grid and was interpolated";

/** The source points and weights that give one wanted point. A single point means that the frequencies coincide. */
interface Stencil {
  interval: number;
  points: number[];
  weights: number[];
}

function stencilAt(from: Float64Array, hertz: number): Stencil {
  const interval = intervalOf(from, hertz);
  const hit = [interval, interval + 1].find((i) => i < from.length && sameFrequency(from[i], hertz));
  if (hit !== undefined) return { interval, points: [hit], weights: [1] };

  // An outer point much closer than the interval is wide (a segment's edge, a repeat) would amplify noise.
  const narrow = (from[interval + 1] - from[interval]) / 4;
  const points = [interval, interval + 1];
  if (from[interval] - from[interval - 1] > narrow) points.push(interval - 1);
  if (from[interval + 2] - from[interval + 1] > narrow) points.push(interval + 2);
  const lagrange = (i: number): number =>
    points.reduce((weight, j) => (j === i ? weight : (weight * (hertz - from[j])) / (from[i] - from[j])), 1);
  return { interval, points, weights: points.map(lagrange) };
}

/**
 * The phase change across an interval in radians, averaged over neighbouring steps of similar width. It is 0 if they
 * are incoherent.
 */
export function localPhaseStep(trace: Trace, interval: number): number {
  const { frequencies: from } = trace;
  const width = from[interval + 1] - from[interval];
  let total = ZERO;
  let magnitudes = 0;
  for (let i = Math.max(0, interval - NEIGHBOURS); i <= Math.min(from.length - 2, interval + NEIGHBOURS); i++) {
    if (Math.abs(from[i + 1] - from[i] - width) > 0.2 * width) continue;
    const step = mul(valueAt(trace, i + 1), conj(valueAt(trace, i)));
    total = add(total, step);
    magnitudes += abs(step);
  }
  if (!(abs(total) > COHERENCE * magnitudes)) return 0;
  return arg(total) > LARGEST_RISE ? arg(total) - 2 * Math.PI : arg(total);
}

interface Resampler {
  /** For a real quantity, such as a level. */
  real(values: Float64Array): Float64Array;
  trace(trace: Trace): Trace;
}

/** Refuses to extrapolate, and tells the user when it interpolates. `name` is the data's, for messages. */
export function resampler(name: string, from: Float64Array, to: Float64Array, warn: Warn): Resampler {
  if (sameGrid(from, to)) return { real: (values) => values, trace: ({ re, im }) => ({ frequencies: to, re, im }) };
  requireCoverage({ name, frequencies: from }, to);
  const stencils = Array.from(to, (hertz) => stencilAt(from, hertz));
  if (stencils.some(({ points }) => points.length > 1)) warn(`${name} ${INTERPOLATED}`);
  const gap = stencils.find(({ points, interval }) => points.length > 1 && isGapBelow(from, interval + 1));
  if (gap)
    warn(`${name} has a ${describeGap(from, gap.interval + 1)}, so values there may be wrong; measure it there too`);

  return {
    real: (values) =>
      Float64Array.from(stencils, ({ points, weights }) =>
        points.reduce((sum, i, k) => sum + weights[k] * values[i], 0),
      ),
    trace(trace) {
      let fast = 0;
      const result = traceOf(to, (hertz, point) => {
        const { interval, points, weights } = stencils[point];
        if (points.length === 1) return valueAt(trace, points[0]);
        const phaseStep = localPhaseStep(trace, interval);
        if (Math.abs(phaseStep) > SAFE_PHASE_STEP) fast++;
        const phaseSlope = phaseStep / (from[interval + 1] - from[interval]);
        return points.reduce(
          (sum, i, k) => add(sum, mul(valueAt(trace, i), polar(weights[k], phaseSlope * (hertz - from[i])))),
          ZERO,
        );
      });
      if (fast > to.length / 10) {
        warn(
          `${name} changes phase by over 120° between its points, so values in between may be wrong; measure it on a finer grid`,
        );
      }
      return result;
    },
  };
}

export function resampleNetwork(name: string, network: Network, to: Float64Array, warn: Warn): Network {
  if (sameGrid(network.frequencies, to)) return { ...network, frequencies: to };
  const { ports } = network;
  const move = resampler(name, network.frequencies, to, warn);
  const traces = Array.from({ length: ports * ports }, (_, i) =>
    move.trace(parameter(network, Math.floor(i / ports) + 1, (i % ports) + 1)),
  );
  const value = (point: number, row: number, column: number) => valueAt(traces[(row - 1) * ports + column - 1], point);
  return networkOf(ports, to, value, network.referenceOhms);
}
