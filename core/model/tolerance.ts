// How well a standard is known. A tolerance is the radius that holds its true Γ 95 % of the time.
import { addCovariances, type Covariance, covarianceAt, majorAxis } from "../math/covariance.ts";
import { intervalOf } from "../math/monotone-cubic.ts";
import { rms } from "../math/statistics.ts";
import { hasCoefficients, type Load, tabulatedData } from "../standards/load.ts";

/** A 95 % region in two dimensions reaches this many standard uncertainties. */
export const COVERAGE_FACTOR = 2.448;

export const USUAL_TOLERANCES: Record<Load["kind"], number> = {
  short: 0.001,
  shim: 0.002,
  slide: 0.002,
  file: 0.002,
  // The error of its air line's impedance, which is what the circle's centre gives.
  "sliding-load": 0.002,
  match: 0.005,
  air: 0.022,
  // A bare open has a few femtofarads of fringing.
  open: 0.02,
};

/** A coaxial open or short follows its sheet to about half a degree. */
const BY_COEFFICIENTS = 0.01;
/** One position of a sliding load, taken for a match. */
const ROUGH_MATCH = 0.1;

export interface Toleranced {
  load: Load;
  tolerance?: number;
}

/** Whether its definition has an uncertainty for each frequency. A file of zeros has none. */
export const statesUncertainty = (load: Load): boolean =>
  tabulatedData(load)?.covariance?.some((value) => value > 0) ?? false;

/** The tolerance beyond any uncertainty that the definition states. A data file's own uncertainty replaces the usual one. */
export function givenTolerance({ load, tolerance = load.from?.tolerance }: Toleranced): number {
  if (load.kind === "sliding-load" && !load.found) return ROUGH_MATCH;
  if (tolerance !== undefined) return tolerance;
  if (load.kind === "file" && statesUncertainty(load)) return 0;
  return hasCoefficients(load) && load.kind !== "match" ? BY_COEFFICIENTS : USUAL_TOLERANCES[load.kind];
}

/** The covariance of a standard's true Γ about its definition, at any frequency. */
export function definitionCovariance(standard: Toleranced): (hertz: number) => Covariance {
  const variance = (givenTolerance(standard) / COVERAGE_FACTOR) ** 2;
  const given = { xx: variance, xy: 0, yy: variance };
  if (!statesUncertainty(standard.load)) return () => given;
  const { gamma, covariance } = tabulatedData(standard.load)!;
  const { frequencies } = gamma;
  const weighed = (point: number, weight: number): Covariance => {
    const { xx, xy, yy } = weight > 0 ? covarianceAt(covariance!, point) : given;
    return { xx: weight * xx, xy: weight * xy, yy: weight * yy };
  };
  return (hertz) => {
    const below = intervalOf(frequencies, hertz);
    const place = (hertz - frequencies[below]) / (frequencies[below + 1] - frequencies[below]);
    const share = Math.min(1, Math.max(0, place)) || 0;
    return addCovariances(given, addCovariances(weighed(below, 1 - share), weighed(below + 1, share)));
  };
}

/** The same as a tolerance, in the direction that is known least well. */
export function toleranceAt(standard: Toleranced): (hertz: number) => number {
  const covariance = definitionCovariance(standard);
  return (hertz) => {
    const { xx, xy, yy } = covariance(hertz);
    return COVERAGE_FACTOR * majorAxis(xx, xy, yy);
  };
}

/** One figure for the whole band. */
export function toleranceOf(standard: Toleranced): number {
  const { load } = standard;
  return statesUncertainty(load)
    ? rms(tabulatedData(load)!.gamma.frequencies.map(toleranceAt(standard)))
    : givenTolerance(standard);
}
