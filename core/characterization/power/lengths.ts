// The lengths of the slides and the shims: choosing among the search's candidates, and refining them.
import { mean, median, thinned } from "../../math/statistics.ts";
import type { Depths, DepthSearch } from "./depths.ts";
import { type Lengths, LoadFit } from "./load-fit.ts";
import { type LoadPowers, wavelengthOf } from "./load-powers.ts";

/**
 * Prior standard deviations, in guide wavelengths: of a depth from the search, of a shim that may be the wrong one, and
 * of a measured length.
 */
const DEVIATIONS = { searched: 0.1, doubted: 0.02, measured: 5e-4 };
const ROUGH_POINTS = 13;
const MOST_TRIED = 5;
/** Another set of depths makes the result ambiguous if its residual is under this many times the best. */
const AMBIGUOUS_RATIO = 1.25;
/** The improvement in χ² that decides which way a micrometer counts. */
const DECISIVE = 12;

function looseLengths(data: LoadPowers, depths?: readonly number[]): Lengths {
  const wavelength = wavelengthOf(data);
  const values = data.loads.map(({ load }, i) => (load.kind === "shim" ? load.length : (depths?.[i] ?? NaN)));
  const deviations = data.loads.map(
    ({ load }) =>
      wavelength * (load.kind === "shim" ? DEVIATIONS.doubted : load.kind === "slide" ? DEVIATIONS.searched : NaN),
  );
  return { values, deviations };
}

/** A quick fit on a few points, with wide priors on every length. */
export function fitRoughly(data: LoadPowers, points: readonly number[], depths?: readonly number[]): LoadFit {
  return new LoadFit(data, looseLengths(data, depths), thinned(points, ROUGH_POINTS), true);
}

/** Whether two sets of lengths are different solutions. */
const differ = (a: readonly number[], b: readonly number[], wavelength: number): boolean =>
  a.some((length, i) => Math.abs(length - b[i]) > wavelength / 16);

export interface RoughFit {
  fit: LoadFit;
  /** What fits nearly as well: other depths, or the micrometer counting the other way. */
  ambiguity?: "depths" | "direction";
}

/** `found` are the search's depths, the best first. */
export function chooseDepths(data: LoadPowers, points: readonly number[], found: readonly Depths[]): RoughFit {
  const wavelength = wavelengthOf(data);
  const distinct = found.filter(
    ({ depths, cost }, i) =>
      cost < 2.5 * found[0].cost && found.slice(0, i).every((other) => differ(depths, other.depths, wavelength)),
  );
  const [best, ...others] = distinct
    .slice(0, MOST_TRIED)
    .map(({ depths }) => fitRoughly(data, points, depths))
    .sort((a, b) => a.residual - b.residual);
  const valuesOf = (each: LoadFit): number[] => each.found.map(({ value }) => Math.abs(value));
  const isAmbiguous = others.some(
    (other) => other.residual < AMBIGUOUS_RATIO * best.residual && differ(valuesOf(other), valuesOf(best), wavelength),
  );
  return { fit: best, ambiguity: isAmbiguous ? "depths" : undefined };
}

/**
 * In a narrow band the micrometer gives the steps between the depths, and the plate gives their zero modulo half a
 * wavelength. The little dispersion in the band decides the number of half wavelengths, and which way the micrometer
 * counts. Where it cannot decide that, `direction` is assumed.
 */
export function followMicrometer(
  data: LoadPowers,
  points: readonly number[],
  search: DepthSearch,
  direction: number,
): RoughFit {
  const scoreOf = (fit: LoadFit): number => (fit.isFinite ? fit.joint.fit.score : Infinity);
  const [usual, other] = [direction, -direction].map((sign) => {
    const nearest = search.alongMicrometer(sign);
    let best = fitRoughly(data, points, nearest);
    for (let halves = 1; halves <= 20 && points.length > 1; halves++) {
      const deeper = fitRoughly(
        data,
        points,
        nearest.map((depth) => depth + (halves * search.wavelength) / 2),
      );
      if (!(scoreOf(deeper) + 1 < scoreOf(best))) break;
      best = deeper;
    }
    return best;
  });
  const gain = scoreOf(usual) - scoreOf(other);
  return gain > DECISIVE ? { fit: other } : { fit: usual, ambiguity: gain > -DECISIVE ? "direction" : undefined };
}

/** By load: a stated length that the readings contradict, as a depth from the plate. */
export type Contradicted = Map<number, number>;

/** Gives each stated length a narrow prior, unless the rough fit contradicts it. */
export function withStatedLengths({ data, found }: LoadFit): { lengths: Lengths; contradicted: Contradicted } {
  const wavelength = wavelengthOf(data);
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
  const read: number[] = [];
  data.loads.forEach(({ load }, i) => {
    const stated =
      load.kind === "shim"
        ? load.length
        : load.kind === "slide" && load.depth !== undefined
          ? scale.zero + scale.sign * load.depth
          : NaN;
    if (Number.isNaN(stated)) return;
    if (Math.abs(found[i].value - stated) > 3 * Math.hypot(found[i].uncertainty, DEVIATIONS.measured * wavelength)) {
      contradicted.set(i, stated);
      lengths.values[i] = found[i].value;
      return;
    }
    [lengths.values[i], lengths.deviations[i]] = [stated, DEVIATIONS.measured * wavelength];
    if (load.kind === "slide") read.push(i);
  });
  return {
    lengths: { ...lengths, micrometer: { loads: read, deviation: DEVIATIONS.searched * wavelength } },
    contradicted,
  };
}
