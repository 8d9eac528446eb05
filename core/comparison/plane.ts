// A difference of reference planes: the one length of guide which, as a port extension of every measurement, brings
// them closest to their references.
import { abs, add, arg, conj, mul, polar, scale, ZERO } from "../math/complex.ts";
import { inner } from "../math/normal-equations.ts";
import { median, sum, thinned } from "../math/statistics.ts";
import { valueAt } from "../network/trace.ts";
import { type Guide, phaseConstant } from "../network/waveguide.ts";
import { extendPort } from "../traces/extension.ts";
import { K_INTERVAL } from "../traces/uncertainty.ts";
import type { Pair } from "./matching.ts";
import { deviationAlong, whiten } from "./whitened.ts";

export interface PlaneShift {
  /** In metres, one way. It is positive where the references' plane is nearer the device. */
  length: number;
  /** Holds it at least 95 % of the time. Absent where no trace has an uncertainty. */
  uncertainty?: number;
}

type Mounted = Pair & { guide: Guide };

/** The search goes this many half guide wavelengths each way, on so many points of each device. */
const SEARCH = { steps: 200, points: 200 };
/** How well (0 to 1) the moved traces must line up with their references, for the plane to be what parts them. */
const LEAST_COHERENCE = 0.8;
/** Past this uncertainty of the phase, in radians, the length is not known at all. */
const LARGEST_PHASE = 1;

export const movedBy = (pair: Mounted, length: number): Mounted => ({
  ...pair,
  measured: extendPort(pair.measured, pair.guide, length),
});

/** With each pair's share of the fitted degree of freedom. Undefined where the traces do not show a length. */
export function findPlane(pairs: readonly Mounted[]): (PlaneShift & { leverages: number[] }) | undefined {
  // Pairs with no uncertainty have no say, unless none has one. Then every point counts the same.
  const isStated = pairs.some((pair) => whiten(pair, pair.guide).points.length > 0);
  const weighted = isStated ? pairs : pairs.map(withEvenCovariance);
  const start = search(weighted);
  if (!start) return undefined;

  let { length } = start;
  const whitenedAt = () => weighted.map((pair) => whiten(movedBy(pair, length), pair.guide));
  let all = whitenedAt();
  const weights = (): number[] => all.map(({ byLength }) => inner(byLength, byLength));
  for (let pass = 0; pass < 4; pass++) {
    length -= sum(all.map(({ byLength, errors }) => inner(byLength, errors))) / sum(weights());
    all = whitenedAt();
  }
  const total = sum(weights());
  const leverages = weights().map((weight) => weight / total);
  if (!isStated) return { length, leverages };
  // Devices share their calibrations' errors, so their parts are added as if wholly correlated.
  const uncertainty = (K_INTERVAL * sum(all.map((each) => deviationAlong(each, each.byLength)))) / total;
  return uncertainty * start.rate < LARGEST_PHASE ? { length, uncertainty, leverages } : undefined;
}

/** Only the ratios of the weights matter, so any small size will do. */
function withEvenCovariance(pair: Mounted): Mounted {
  const covariance = new Float64Array(3 * pair.reference.re.length).map((_, i) => (i % 3 === 1 ? 0 : 1e-4));
  return { ...pair, reference: { ...pair.reference, covariance } };
}

/** The phase repeats every half wavelength, so each repeat is tried. `rate` is the mean of 2β. */
function search(pairs: readonly Mounted[]): { length: number; rate: number } | undefined {
  const terms = pairs.flatMap((pair) =>
    thinned(whiten(pair, pair.guide).points, SEARCH.points).map((point) => {
      const [measured, reference] = [valueAt(pair.measured, point), valueAt(pair.reference, point)];
      const rate = 2 * phaseConstant(pair.guide, pair.measured.frequencies[point]);
      return { product: mul(measured, conj(reference)), rate };
    }),
  );
  const whole = sum(terms.map(({ product }) => abs(product)));
  if (terms.length < 3 || !(whole > 0)) return undefined;
  const rate = sum(terms.map((term) => abs(term.product) * term.rate)) / whole;
  const coherence = (length: number) =>
    scale(
      terms.reduce((total, term) => add(total, mul(term.product, polar(1, term.rate * length))), ZERO),
      1 / whole,
    );
  // A length that turns the phase by over half a turn from one frequency to the next is an alias of a shorter one.
  const rates = [...new Set(terms.map((term) => term.rate))].sort((a, b) => a - b);
  const longest = Math.PI / median(rates.slice(1).map((each, i) => each - rates[i])) || Infinity;
  const tried = Array.from({ length: 2 * SEARCH.steps + 1 }, (_, step) => {
    let length = ((step - SEARCH.steps) * Math.PI) / rate;
    for (let pass = 0; pass < 2; pass++) length -= arg(coherence(length)) / rate;
    return { length, misfit: 1 - coherence(length).re };
  }).filter(({ length }) => Math.abs(length) < longest);
  const least = Math.min(...tried.map(({ misfit }) => misfit));
  if (!(least < 1 - LEAST_COHERENCE)) return undefined;
  // A narrow band cannot tell the repeats apart. The shortest of those that fit about as well is taken.
  const [{ length }] = tried
    .filter(({ misfit }) => misfit <= 1.5 * least + 1e-9)
    .sort((a, b) => Math.abs(a.length) - Math.abs(b.length));
  return { length, rate };
}
