// A difference of reference planes: the one length of guide which, as a port extension of every measurement, brings
// them closest to their references.
import { abs, add, arg, conj, mul, polar, scale, ZERO } from "../math/complex.ts";
import { inner } from "../math/normal-equations.ts";
import { median, sum, thinned } from "../math/statistics.ts";
import { valueAt } from "../network/trace.ts";
import { type Guide, phaseConstant } from "../network/waveguide.ts";
import { extendPort } from "../traces/extension.ts";
import { K_INTERVAL } from "../traces/uncertainty.ts";
import type { TracePair } from "./matching.ts";
import { deviationAlong, whiten } from "./whitened.ts";

export interface PlaneShift {
  /** In metres, one way. It is positive where the references' plane is nearer the device. */
  length: number;
  /** The half-width of an interval with at least 95 % coverage. Absent if no trace has an uncertainty. */
  uncertainty?: number;
}

type PairInGuide = TracePair & { guide: Guide };

/** The search tries `steps` half guide wavelengths in each direction, on at most `points` points of each device. */
const SEARCH = { steps: 200, points: 200 };
/** The least coherence (0 to 1) between the moved traces and their references at which a length is accepted. */
const LEAST_COHERENCE = 0.8;
/** In radians. If the length's uncertainty amounts to more phase than this, the length counts as not found. */
const LARGEST_PHASE_UNCERTAINTY = 1;

export const movedBy = (pair: PairInGuide, length: number): PairInGuide => ({
  ...pair,
  measured: extendPort(pair.measured, pair.guide, length),
});

/**
 * A weighted least-squares fit, by Gauss-Newton steps from the best length of a coarse search. `leverages` holds each
 * pair's share of the fitted degree of freedom. Undefined if no length lines the traces up.
 */
export function findPlane(pairs: readonly PairInGuide[]): (PlaneShift & { leverages: number[] }) | undefined {
  // A pair with no uncertainty gets no weight. If no pair has one, all points are weighted equally.
  const isStated = pairs.some((pair) => whiten(pair, pair.guide).points.length > 0);
  const weighted = isStated ? pairs : pairs.map(withEqualWeights);
  const start = search(weighted);
  if (!start) return undefined;

  let { length } = start;
  const whitenedAt = () => weighted.map((pair) => whiten(movedBy(pair, length), pair.guide));
  let all = whitenedAt();
  const weights = (): number[] => all.map(({ lengthSensitivity }) => inner(lengthSensitivity, lengthSensitivity));
  for (let pass = 0; pass < 4; pass++) {
    length -= sum(all.map(({ lengthSensitivity, errors }) => inner(lengthSensitivity, errors))) / sum(weights());
    all = whitenedAt();
  }
  const total = sum(weights());
  const leverages = weights().map((weight) => weight / total);
  if (!isStated) return { length, leverages };
  // Devices share their calibration's errors, so their contributions are added as if fully correlated.
  const uncertainty = (K_INTERVAL * sum(all.map((each) => deviationAlong(each, each.lengthSensitivity)))) / total;
  return uncertainty * start.phaseSlope < LARGEST_PHASE_UNCERTAINTY ? { length, uncertainty, leverages } : undefined;
}

/** Only the ratios of the weights matter, so any small variance will do. */
function withEqualWeights(pair: PairInGuide): PairInGuide {
  const covariance = new Float64Array(3 * pair.reference.re.length).map((_, i) => (i % 3 === 1 ? 0 : 1e-4));
  return { ...pair, reference: { ...pair.reference, covariance } };
}

/** The phase repeats every half wavelength, so each repeat is tried. `phaseSlope` is the mean of 2β, in rad/m. */
function search(pairs: readonly PairInGuide[]): { length: number; phaseSlope: number } | undefined {
  const terms = pairs.flatMap((pair) =>
    thinned(whiten(pair, pair.guide).points, SEARCH.points).map((point) => {
      const [measured, reference] = [valueAt(pair.measured, point), valueAt(pair.reference, point)];
      const phaseSlope = 2 * phaseConstant(pair.guide, pair.measured.frequencies[point]);
      return { product: mul(measured, conj(reference)), phaseSlope };
    }),
  );
  const totalMagnitude = sum(terms.map(({ product }) => abs(product)));
  if (terms.length < 3 || !(totalMagnitude > 0)) return undefined;
  const phaseSlope = sum(terms.map((term) => abs(term.product) * term.phaseSlope)) / totalMagnitude;
  const coherence = (length: number) =>
    scale(
      terms.reduce((total, term) => add(total, mul(term.product, polar(1, term.phaseSlope * length))), ZERO),
      1 / totalMagnitude,
    );
  // A length that changes the phase by over 180° from one frequency to the next is an alias of a shorter length.
  const phaseSlopes = [...new Set(terms.map((term) => term.phaseSlope))].sort((a, b) => a - b);
  const longest = Math.PI / median(phaseSlopes.slice(1).map((each, i) => each - phaseSlopes[i])) || Infinity;
  const tried = Array.from({ length: 2 * SEARCH.steps + 1 }, (_, step) => {
    let length = ((step - SEARCH.steps) * Math.PI) / phaseSlope;
    for (let pass = 0; pass < 2; pass++) length -= arg(coherence(length)) / phaseSlope;
    return { length, misfit: 1 - coherence(length).re };
  }).filter(({ length }) => Math.abs(length) < longest);
  const least = Math.min(...tried.map(({ misfit }) => misfit));
  if (!(least < 1 - LEAST_COHERENCE)) return undefined;
  // A narrow band cannot distinguish the repeats, so take the shortest length of those that fit about equally well.
  const [{ length }] = tried
    .filter(({ misfit }) => misfit <= 1.5 * least + 1e-9)
    .sort((a, b) => Math.abs(a.length) - Math.abs(b.length));
  return { length, phaseSlope };
}
