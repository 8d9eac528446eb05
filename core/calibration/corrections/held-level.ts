// What `scale` and `three-term` share: C is taken from the least reflective standard, and held.
import { exceedsNoise } from "../../estimation/noise.ts";
import { flag, Quality } from "../../estimation/quality.ts";
import { add, type Complex, mul, sub, ZERO } from "../../math/complex.ts";
import { addCovariances, along, covarianceAt, propagate, setCovariance } from "../../math/covariance.ts";
import { definitionRows } from "../../model/definition.ts";
import { rowsOf } from "../../model/errors.ts";
import { typicalReadingOf } from "../../model/reading.ts";
import { COVERAGE_FACTOR, statesUncertainty, toleranceAt } from "../../model/tolerance.ts";
import { covers, nearestPoints } from "../../network/grid.ts";
import { resampler } from "../../network/resample.ts";
import { setValue, valueAt } from "../../network/trace.ts";
import type { BenchErrors } from "../../uncertainty/bench-errors.ts";
import { type Errors, priorErrors } from "../../uncertainty/errors.ts";
import { partsOf, varianceBy } from "../../uncertainty/propagation.ts";
import {
  addSensitivity,
  ColumnFit,
  emptyLike,
  sensitivityOf,
  sumOfSensitivities,
} from "../../uncertainty/sensitivity.ts";
import { findBadState } from "../bad-state.ts";
import { amplifiesErrors, type CorrectedPoint } from "../error-terms.ts";
import { findFault } from "../fault.ts";
import { fitPowers, type FittedSweep, measureWith } from "../fitted-sweep.ts";
import { levelFromLoad } from "../level.ts";
import type { SweepErrors } from "../measurement.ts";
import { measureMisfit } from "../misfit.ts";
import { leastReflective, type ModelledStandard, withoutStandardState } from "../standard.ts";
import type { Correction, CorrectionInput } from "./correction.ts";

/** A device may have this many times the misfit of the worst standard. */
const ALIKE = 1.5;

/** Measures the standards as if they were unknown, with a bad state left out of them all. */
function screenStandards(given: readonly ModelledStandard[], errors: BenchErrors) {
  const read = (standard: ModelledStandard) => {
    const sweep = fitPowers(standard.model, standard.powers, { reference: errors.bench.reference });
    return { standard, sweep, misfit: measureMisfit(sweep, errors, given.length > 1 ? Infinity : undefined) };
  };
  const first = given.map(read);
  const badState = findBadState(first);
  const screened = badState === undefined ? first : given.map((each) => read(withoutStandardState(each, badState)));
  const faulty = screened.some(({ sweep, misfit }) => findFault(sweep, misfit));
  const correctedMisfit =
    given.length > 1 ? ALIKE * Math.max(...screened.map(({ misfit }) => misfit.misfit)) : undefined;
  return { screened, badState, correctedMisfit, fault: faulty ? ({ kind: "standards" } as const) : undefined };
}

export function holdLevel(
  { forward, errorsAt, frequencies, warn }: CorrectionInput,
  given: readonly ModelledStandard[],
) {
  const reference = typicalReadingOf([leastReflective(given).powers]);
  const errors = errorsAt(reference);
  const { bench, load, left, columns } = errors;
  const { screened, ...ofStandards } = screenStandards(given, errors);
  const standard = leastReflective(screened.map((each) => each.standard));
  const { model, powers, name, known } = standard;
  const own = levelFromLoad(model, powers, known);

  // Another standard may have been swept wider. Out there C is fitted, and serves only to interpolate the edge.
  const levelOn = (grid: Float64Array): Float64Array => {
    const covered = grid.filter((hertz) => covers(model.frequencies, hertz));
    const level = new Float64Array(grid.length).fill(NaN);
    if (covered.length > 0)
      level.set(resampler(name, model.frequencies, covered, warn).real(own.value), grid.indexOf(covered[0]));
    return level;
  };
  /** The errors that belong to one standard's sweep alone; or, with no standard given, to the device's. */
  const errorsOf = (each?: ModelledStandard): Errors[] => {
    const drift = each === standard ? [] : rowsOf("levelDrift", bench);
    if (!each || !statesUncertainty(each.load))
      return [load, priorErrors([...(each ? definitionRows(each, bench) : []), ...drift], bench.band)];
    const [unit, tolerance] = [rowsOf("definition", bench, 1 / COVERAGE_FACTOR), toleranceAt(each)];
    return [load, priorErrors(drift, bench.band), priorErrors(unit, bench.band, (hertz) => tolerance(hertz) ** 2)];
  };
  /** Each standard as the estimator sees it with C held. It stays on its own grid, and `nearest` gives its point for each of the sweep's. */
  const standards = screened.map(({ standard: each, sweep: free }) => {
    const level = levelOn(each.model.frequencies);
    const sweep = fitPowers(each.model, each.powers, { level, reference });
    const sensitivity = sensitivityOf([sweep], columns, (point) => (level[point] > 0 ? 0 : 1));
    const nearest = nearestPoints(each.model.frequencies, frequencies);
    return { ...each, free, sweep, sensitivity, nearest, errors: errorsOf(each) };
  });
  const leading = screened.findIndex((each) => each.standard === standard);
  const { nearest, errors: ofStandard } = standards[leading];
  const [level, ofDevice] = [levelOn(frequencies), errorsOf()];
  const unitVariance = resampler(name, model.frequencies, frequencies, warn).real(own.unitVariance);
  const noise = model.states > 3 ? standards[leading].sweep.noise : undefined;
  const ofKnown = new ColumnFit([{ model, powers, gamma: known, level: own.value, reference }], columns);
  /** By point: d(ln C) by each column in that standard's readings. */
  const byStandard = Array.from(nearest, (point) => ofKnown.levelAt(point, "known"));
  const [byBench, inDevice, inStandard] = [left, ofDevice, ofStandard].map((each) => varianceBy(each, columns));

  /** Clears the poor-fit flag of a point whose residuals the uncertainty of the held C explains. */
  function excusePoorFits(sweep: FittedSweep, first: number, levelVariance: (at: number) => number): void {
    const { quality, residuals } = sweep;
    const fit = quality.includes(Quality["poor-fit"]) && new ColumnFit([sweep], columns);
    quality.forEach((code, point) => {
      if (!fit || code !== Quality["poor-fit"]) return;
      const at = point + first;
      const [hertz, here] = [frequencies[at], fit.levelAt(point, "fitted")];
      const apart = here.map((value, k) => value - byStandard[at][k]);
      const variance =
        levelVariance(at) + byBench(hertz, apart) + inDevice(hertz, here) + inStandard(hertz, byStandard[at]);
      const unitVarianceOfLevel = 1 / residuals.levelInformation[point] + variance / sweep.noise ** 2;
      const cost = residuals.cost[point] + (residuals.logLevel[point] - Math.log(level[at])) ** 2 / unitVarianceOfLevel;
      if (cost >= 0 && !exceedsNoise(cost, residuals.degrees[point] + 1, sweep.noise)) quality[point] = Quality.good;
    });
  }

  /** `correct` takes the Γ that was seen at one of the grid's points to the result. `unusable` points have a bad standard. */
  const correcting = (
    correct: (seen: Complex, at: number) => CorrectedPoint | undefined,
    unusable: (at: number) => boolean,
  ): Omit<Correction, "description"> => ({
    ...{ forward, noise, ...ofStandards, level: { value: level.map(Math.log), held: true } },
    fit(readings, options) {
      const sweep = measureWith(forward, readings, { ...options, level, reference });
      const [{ gamma: seen, covariance, quality }, { first = 0 }] = [sweep, options];
      const levelVariance = (at: number): number => Math.max(0, unitVariance[at]) * (noise ?? sweep.noise) ** 2 || 0;
      excusePoorFits(sweep, first, levelVariance);

      const finish = (): SweepErrors => {
        const ofSeen = sensitivityOf([sweep], columns, (point) => (level[point + first] > 0 ? 0 : 1));
        /** Of the corrected Γ, by the errors in the device's readings and in each standard's. */
        const [byDevice, ...byStandards] = [sweep, ...standards].map(() => emptyLike(ofSeen));
        quality.forEach((_, point) => {
          const at = point + first;
          const corrected = correct(valueAt(seen, point), at);
          if (unusable(at)) flag(quality, point, "bad-standard");
          else if (corrected && amplifiesErrors(corrected)) flag(quality, point, "ill-conditioned");
          if (!corrected) return;
          addSensitivity(byDevice, point, corrected.gain, ofSeen.gamma, point);
          // An error in C moves the device and every standard together, by u in all. Its noise comes from the same readings
          // as the leading standard's Γseen, which it moves by q, and the two partly cancel: it adds (u − q)² − q².
          let [u, q] = [mul(corrected.gain, valueAt(sweep.levelSensitivity, point)), ZERO];
          let total = propagate(covarianceAt(covariance, point), corrected.gain);
          corrected.standards.forEach(({ bySeen }, i) => {
            const { sweep: own, sensitivity, nearest } = standards[i];
            const move = mul(bySeen, valueAt(own.levelSensitivity, nearest[at]));
            u = add(u, move);
            if (i === leading) q = move;
            addSensitivity(byStandards[i], point, bySeen, sensitivity.gamma, nearest[at]);
            total = addCovariances(total, propagate(covarianceAt(own.covariance, nearest[at]), bySeen));
          });
          addSensitivity(byStandards[leading], point, u, byStandard[at]);
          const ofLevel = addCovariances(along(sub(u, q), levelVariance(at)), along(q, -levelVariance(at)));
          setValue(sweep, point, corrected.gamma);
          setCovariance(covariance, point, addCovariances(total, ofLevel));
        });
        const own = [
          ...partsOf(ofDevice, byDevice),
          ...standards.flatMap(({ errors }, i) => partsOf(errors, byStandards[i])),
        ];
        return { sensitivity: sumOfSensitivities([byDevice, ...byStandards]), byDevice, own };
      };
      return { sweep, errors, finish };
    },
  });
  return { standards, errors, correcting };
}

export type HeldLevel = ReturnType<typeof holdLevel>;
