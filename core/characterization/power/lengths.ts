// The lengths of the slides and the shims: searched for, chosen between, and refined.
import { InputError } from "../../errors.ts";
import { inner, varianceOf } from "../../math/normal-equations.ts";
import { mean, median } from "../../math/statistics.ts";
import { describeSpan } from "../../network/grid.ts";
import { phaseConstant } from "../../network/waveguide.ts";
import { Departures, type Lengths } from "./departures.ts";
import { type Depths, DepthSearch } from "./depths.ts";
import { fitJointly, type JointFit } from "./joint-fit.ts";
import { isSlide, type LoadPowers, thinned } from "./load-powers.ts";

/** Standard deviations, in guide wavelengths: of a depth that was searched for, of a shim that may be wrong, and of a measured length. */
const SPREADS = { searched: 0.1, doubted: 0.02, measured: 5e-4 };
/** β must change by this share across the band for its dispersion to show a depth. */
const LEAST_DISPERSION = 0.15;
const ROUGH_POINTS = 13;
const MOST_TRIED = 5;
/** Other depths are a rival if they leave less than this many times the residual. */
const RIVAL = 1.25;

export function wavelengthOf({ frequencies, port }: LoadPowers): number {
  return port.guide ? (2 * Math.PI) / phaseConstant(port.guide, frequencies[frequencies.length >> 1]) : NaN;
}

export function requireDispersion({ frequencies, port }: Pick<LoadPowers, "frequencies" | "port">): void {
  const [low, high] = [frequencies[0], frequencies.at(-1)!].map((hertz) => phaseConstant(port.guide!, hertz));
  if (frequencies.length >= 5 && (2 * (high - low)) / (high + low) >= LEAST_DISPERSION) return;
  throw new InputError(
    `a slide's depth shows only across a band, and ${describeSpan(frequencies)} in ${frequencies.length} points is too little; ` +
      "characterize over 15 % or more, in five points or more, and narrow the sweep afterwards",
  );
}

/** Each load's fitted length and its standard uncertainty, in metres. */
export function lengthsOf({ departures, sizes, lower }: JointFit): { value: number; uncertainty: number }[] {
  return departures.lengths.values.map((value, load) => {
    const weights = departures.weightsOf("length", load);
    return { value: value + inner(weights, sizes), uncertainty: Math.sqrt(varianceOf(lower, weights)) };
  });
}

function looseLengths(data: LoadPowers, depths?: readonly number[]): Lengths {
  const wavelength = wavelengthOf(data);
  const values = data.loads.map(({ load }, i) => (load.kind === "shim" ? load.length : (depths?.[i] ?? NaN)));
  const spreads = data.loads.map(
    ({ load }) =>
      wavelength * (load.kind === "shim" ? SPREADS.doubted : load.kind === "slide" ? SPREADS.searched : NaN),
  );
  return { values, spreads };
}

/** Whether some length differs by enough to be another answer. */
const differ = (a: readonly number[], b: readonly number[], wavelength: number): boolean =>
  a.some((length, i) => Math.abs(length - b[i]) > wavelength / 16);

export interface RoughFit {
  fit: JointFit;
  /** Other depths fit nearly as well. */
  ambiguous: boolean;
}

/** On a few points, and with no length trusted. `found` are the search's depths, the best first. */
export function fitRoughly(data: LoadPowers, points: readonly number[], found?: readonly Depths[]): RoughFit {
  const fit = (depths?: readonly number[]): JointFit =>
    fitJointly(new Departures(data, looseLengths(data, depths)), thinned(points, ROUGH_POINTS));
  if (!data.loads.some(isSlide)) return { fit: fit(), ambiguous: false };
  const wavelength = wavelengthOf(data);
  const candidates = found ?? new DepthSearch(data).search();
  const distinct = candidates.filter(
    ({ depths, cost }, i) =>
      cost < 2.5 * candidates[0].cost &&
      candidates.slice(0, i).every((other) => differ(depths, other.depths, wavelength)),
  );
  const [best, ...others] = distinct
    .slice(0, MOST_TRIED)
    .map(({ depths }) => fit(depths))
    .sort((a, b) => (a.left || Infinity) - (b.left || Infinity));
  const valuesOf = (each: JointFit): number[] => lengthsOf(each).map(({ value }) => Math.abs(value));
  return {
    fit: best,
    ambiguous: others.some(
      (other) => other.left < RIVAL * best.left && differ(valuesOf(other), valuesOf(best), wavelength),
    ),
  };
}

/** A stated length that the readings contradict: the stated one, as a depth from the plate, by load. */
export type Contradicted = Map<number, number>;

/** Each stated length is held to unless the readings contradict it. */
export function withStatedLengths(rough: JointFit): { departures: Departures; contradicted: Contradicted } {
  const { data } = rough.departures;
  const [found, wavelength] = [lengthsOf(rough), wavelengthOf(data)];
  const lengths = looseLengths(
    data,
    found.map(({ value }) => value),
  );
  const readings = data.loads.flatMap(({ load }, i) =>
    load.kind === "slide" && load.depth !== undefined ? { i, reading: load.depth } : [],
  );
  // A micrometer may count either way, from any zero.
  const [scale] = [1, -1]
    .map((sign) => {
      const zeros = readings.map(({ i, reading }) => found[i].value - sign * reading);
      const zero = median(zeros);
      return { sign, zero, scatter: mean(zeros.map((each) => Math.abs(each - zero))) };
    })
    .sort((a, b) => a.scatter - b.scatter);

  const contradicted: Contradicted = new Map();
  const together: number[] = [];
  data.loads.forEach(({ load }, i) => {
    const stated =
      load.kind === "shim"
        ? load.length
        : load.kind === "slide" && load.depth !== undefined
          ? scale.zero + scale.sign * load.depth
          : NaN;
    if (Number.isNaN(stated)) return;
    if (Math.abs(found[i].value - stated) > 3 * Math.hypot(found[i].uncertainty, SPREADS.measured * wavelength)) {
      contradicted.set(i, stated);
      lengths.values[i] = found[i].value;
      return;
    }
    [lengths.values[i], lengths.spreads[i]] = [stated, SPREADS.measured * wavelength];
    if (load.kind === "slide") together.push(i);
  });
  return {
    departures: new Departures(data, {
      ...lengths,
      together: { loads: together, spread: SPREADS.searched * wavelength },
    }),
    contradicted,
  };
}
