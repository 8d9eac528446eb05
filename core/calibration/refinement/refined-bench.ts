// The refined bench, on the grid that will be measured.
import { withoutDetectorErrors } from "../../detector/channels.ts";
import type { PlacedRow } from "../../estimation/joint-fit.ts";
import { countsNoiseAlone } from "../../model/budget.ts";
import { ERRORS, expectedRows, type Kind, kindsFrom } from "../../model/errors.ts";
import { LEVEL } from "../../model/jacobian.ts";
import { inPlaceOf } from "../../model/system.ts";
import { resampler } from "../../network/resample.ts";
import {
  benchErrors,
  benchKinds,
  driftSince,
  keptShare,
  unseenErrors,
  withLearned,
} from "../../uncertainty/bench-errors.ts";
import { fittedErrors, systemErrors } from "../../uncertainty/errors.ts";
import type { CorrectionInput } from "../corrections/correction.ts";
import type { KnownBench } from "../corrections/known-bench.ts";
import type { Refinement } from "./refine.ts";

export function refinedBench(
  { joint, full, exact, sets, standards, complete }: Refinement,
  input: CorrectionInput,
): KnownBench {
  const { characterization, frequencies, forward, warn } = input;
  const { bench, sweeps } = joint;
  const grid = standards[0].known.frequencies;
  const isAbsent = ({ kind }: PlacedRow): boolean =>
    ERRORS[kind].source === "standards" && kind !== "unknownLevel" && !sets[0].some((cause) => cause === kind);
  const ofBench = (row: PlacedRow): boolean => !row.gains && !isAbsent(row);
  const { indices, columns } = joint.columnsOf(ofBench);

  // The shared terms are known by now, and each frequency fits its white ones.
  const [shared, white] = [0, 1].map(() => indices.map(() => new Float64Array(grid.length)));
  const levelIndex = indices[columns.indexOf(LEVEL)];
  const level = grid.map((_, point) => {
    const [smooth, { values, used }] = [joint.fit.sharedAt(point), joint.solveAt(point)];
    indices.forEach((index, k) => (white[k][point] = values[index] - (shared[k][point] = smooth[index])));
    return used.includes(true) ? Math.log(sweeps[0].level[point]) + values[levelIndex] : NaN;
  });
  const move = resampler(standards[0].name, grid, frequencies, warn);
  const [smooth, rough] = [shared, white].map((parts) => parts.map(move.real));
  const values = new Float64Array(joint.columns.length);
  const valuesAt = (point: number): Float64Array => {
    const kept = keptShare(bench, grid, frequencies[point]);
    indices.forEach(
      (index, k) => (values[index] = index === levelIndex ? 0 : smooth[k][point] + kept * rough[k][point]),
    );
    return values;
  };
  const unrefined = sets[0].length > 0 ? complete(forward.model) : { ...forward.model, places: sweeps[0].model.places };
  const [model, detector] = [joint.perturbed(ofBench, unrefined, valuesAt), joint.detector(ofBench, valuesAt(0))];

  const sizes = full.learnedSizes();
  const noise = full.fit.active.find(({ term }) => term.group === "noise 0")!.size;
  const measuring = withLearned({ ...bench, learned: { ...bench.learned, noise } }, sizes);
  const inPlace = inPlaceOf(characterization.system);
  const grown = (least: number) => {
    const learned = Object.fromEntries(
      sizes.map(({ kind, assumed, learned }) => [kind as Kind, Math.max(least * assumed, learned)]),
    );
    return expectedRows(benchKinds(inPlace), { ...bench, learned });
  };
  const errors = benchErrors(measuring, grown(1), [
    fittedErrors(full, ofBench, "standards"),
    ...(exact ? [] : [driftSince(expectedRows(kindsFrom("drift"), bench), bench)]),
    ...unseenErrors(grown(0), bench, grid, frequencies),
    ...(inPlace && !countsNoiseAlone(bench.budget) ? [systemErrors(inPlace.uncertainty, false)] : []),
  ]);
  return {
    forward: {
      model,
      linearize: (readings, first) => withoutDetectorErrors(forward.linearize(readings, first), detector),
    },
    errorsAt: () => errors,
    reference: bench.reference,
    level: { value: move.real(level), noise: joint.noiseOf(0), readings: bench.states * standards.length, exact },
  };
}
