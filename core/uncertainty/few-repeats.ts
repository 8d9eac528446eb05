// A size that was measured from a few repeats is itself uncertain. The GUM (JCGM 100, G.4) then takes the coverage factor
// from Student's t, at the effective degrees of freedom of the whole. Every region here is drawn with the normal
// distribution's factor, so the difference is counted as one more error, in the directions of the terms that cause it.
import { evenIndices, sum } from "../math/statistics.ts";
import { wideningOf } from "../math/student.ts";
import { type BenchPrior, rowsOfAll } from "../model/errors.ts";
import { givenDriftRows } from "./bench-errors.ts";
import { priorErrors } from "./errors.ts";
import { addCovariance, type ErrorPart, variancesOf } from "./propagation.ts";
import type { Sensitivity } from "./sensitivity.ts";

const TERMS = ["flangeStep", "flangePhase", "phaseDrift", "lossDrift"] as const;
/** What the standards' connections add to the device's own is worked out at so many points. */
const SAMPLES = 3;

/** `parts` are all of a sweep's errors, and `covariance` holds them and its noise. `sensitivity` is to the device's own errors. */
export function fewRepeats(
  bench: BenchPrior,
  parts: readonly ErrorPart[],
  sensitivity: Sensitivity,
  covariance: Float64Array,
): ErrorPart[] {
  const {
    band,
    budget: { measured = {} },
  } = bench;
  const measuredTerms = TERMS.filter((term) => measured[term]);
  if (measuredTerms.length === 0) return [];
  const { frequencies } = sensitivity;
  const traceOf = (each: Float64Array) => frequencies.map((_, point) => each[3 * point] + each[3 * point + 2]);
  const all = [...rowsOfAll(["flangeStep", "flangePhase"], bench), ...givenDriftRows(bench)];
  const samples = evenIndices(frequencies, SAMPLES).map((point) => ({ point, whole: variancesOf(parts, point) }));
  const terms = measuredTerms.map((term) => {
    const [rows, own] = [all.filter(({ source }) => source === term), new Float64Array(covariance.length)];
    addCovariance([{ errors: priorErrors(rows, band), sensitivity }], own);
    const variances = traceOf(own);
    const gain = sum(samples.map(({ whole }) => whole[term] ?? 0)) / sum(samples.map(({ point }) => variances[point]));
    return { rows, variances, doubts: variances.map((each) => (each * (gain || 1)) ** 2 / measured[term]!.degrees) };
  });
  // Welch-Satterthwaite. The variance that Student's t adds is shared out among the terms by their part in its denominator.
  const addedVariances = traceOf(covariance).map((total, point) => {
    const denominator = sum(terms.map(({ doubts: denominators }) => denominators[point]));
    return denominator > 0 ? (total * (wideningOf(total ** 2 / denominator) ** 2 - 1)) / denominator : 0;
  });
  const points = new Map(Array.from(frequencies, (hertz, point) => [hertz, point]));
  return terms.map(({ rows, variances, doubts: denominators }) => {
    const shares = addedVariances.map((each, point) => (each * denominators[point]) / variances[point] || 0);
    const added = rows.map((row) => ({ ...row, source: "repeats" as const }));
    return { errors: priorErrors(added, band, (hertz) => shares[points.get(hertz)!]), sensitivity };
  });
}
