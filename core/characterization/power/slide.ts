// A sliding short: how to move it, and its Γ.
import { type Finding, pass, warning } from "../../finding.ts";
import { polar } from "../../math/complex.ts";
import { evenIndices, sum } from "../../math/statistics.ts";
import { type Trace, traceOf } from "../../network/trace.ts";
import { type Guide, guideWavelength, phaseConstant } from "../../network/waveguide.ts";
import { type Load, loadName } from "../../standards/load.ts";
import { rounded } from "../../units.ts";
import { CONSTANTS } from "./starts.ts";

/** The number of positions that is usually enough. A wide band needs more. */
export const USUAL_POSITIONS = 8;
export const MOST_POSITIONS = 24;
/** The fewest loads in all, positions included. Finding the depths takes one more than a state's constants. */
export const FEWEST_WITH_SLIDE = CONSTANTS + 1;

/**
 * How far to move the slide for this position (from 1), in metres. Eight steps go nearly round the Smith chart at the
 * bottom of the band. At the top, four steps must stay under a full circle, so that five points are distinct. In a wide
 * band the steps grow.
 */
export function slideStep(guide: Guide, startHz: number, stopHz: number, position: number): number {
  const [longest, shortest] = [guideWavelength(guide, startHz), guideWavelength(guide, stopHz)];
  const growth = Math.max(1, longest / shortest / 2.3) ** (1 / 5);
  return rounded(Math.min(longest / (2 * USUAL_POSITIONS), (shortest / 8.8) * growth ** (position - 1)), 2);
}

/** β must change by this fraction across the band for the readings to determine a depth. */
const LEAST_DISPERSION = 0.15;

/** Whether a slide's depths must be read off its micrometer, as the band is too narrow to show them. */
export function needsMicrometer(guide: Guide, frequencies: Float64Array): boolean {
  const [low, high] = [frequencies[0], frequencies.at(-1)!].map((hertz) => phaseConstant(guide, hertz));
  return frequencies.length < 5 || !((2 * (high - low)) / (high + low) >= LEAST_DISPERSION);
}

/** Says which loads and how much travel a run will need. `known` are the loads besides the plate. */
export function planSlide(guide: Guide, frequencies: Float64Array, known: readonly Load[]): Finding[] {
  const steps = Array.from({ length: USUAL_POSITIONS }, (_, i) =>
    slideStep(guide, frequencies[0], frequencies.at(-1)!, i + 1),
  );
  const loads = ["a flat plate", ...known.map((load) => (load.kind === "match" ? "a match" : loadName(load)))].join(
    ", ",
  );
  const travel = `${rounded(sum(steps) * 1e3, 2)} mm of travel`;
  const micrometer = needsMicrometer(guide, frequencies)
    ? ", and a micrometer: this band is too narrow to show its depths"
    : "";
  const needs = pass(
    `you will need ${loads} and a sliding short with ${travel}, for about ${USUAL_POSITIONS} positions${micrometer}`,
  );
  if (known.some(({ kind }) => kind !== "shim" && kind !== "open")) return [needs];
  return [
    needs,
    warning(
      "shorts alone characterize only a lossy bench; add a match, or put a pad of 3 dB or more before the shifter",
    ),
  ];
}

export function slideReflection(frequencies: Float64Array, guide: Guide, depth: number, magnitude: number): Trace {
  return traceOf(frequencies, (hertz) => polar(-magnitude, -2 * phaseConstant(guide, hertz) * depth));
}

/** The depth of the short that a measured Γ is most like, in metres. */
export function depthOf({ frequencies, re, im }: Trace, guide: Guide): number {
  const points = evenIndices(frequencies, 200).filter((point) => Number.isFinite(re[point] + im[point]));
  const delays = points.map((point) => 2 * phaseConstant(guide, frequencies[point]));
  const correlation = (depth: number): number =>
    sum(points.map((point, i) => im[point] * Math.sin(delays[i] * depth) - re[point] * Math.cos(delays[i] * depth)));
  let [best, step] = [0, guideWavelength(guide, frequencies.at(-1)!) / 32];
  const deepest = Math.max(
    6 * guideWavelength(guide, frequencies[frequencies.length >> 1]),
    2 * guideWavelength(guide, frequencies[0]),
  );
  const tryAll = (from: number, to: number): void => {
    for (let depth = from, most = -Infinity; depth <= to; depth += step) {
      const own = correlation(depth);
      if (own > most) [best, most] = [depth, own];
    }
  };
  tryAll(0, deepest);
  for (let round = 0; round < 4; round++) tryAll(best - step, best + step + (step /= 8) / 2);
  return best;
}
