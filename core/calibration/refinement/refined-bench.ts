// The refined bench, on the grid that will be measured.
import { withoutDetectorErrors } from "../../detector/channels.ts";
import { ignoreWarnings } from "../../errors.ts";
import type { PlacedRow } from "../../estimation/joint-fit.ts";
import { intervalOf } from "../../math/monotone-cubic.ts";
import { countsNoiseAlone } from "../../model/budget.ts";
import { ERRORS, expectedRows, type ErrorKind, kindsFrom } from "../../model/errors.ts";
import { LEVEL } from "../../model/jacobian.ts";
import { inPlaceOf } from "../../model/system.ts";
import { sameGrid } from "../../network/grid.ts";
import { resampler } from "../../network/resample.ts";
import {
  benchErrors,
  benchKinds,
  driftSince,
  whiteCorrelation,
  interpolationErrors,
  withLearned,
} from "../../uncertainty/bench-errors.ts";
import { fittedErrors, systemErrors } from "../../uncertainty/errors.ts";
import type { CorrectionInput } from "../corrections/correction.ts";
import type { KnownBench } from "../corrections/known-bench.ts";
import type { Refinement } from "./refine.ts";

/** Interpolation reaches no more points than this to either side of an interval. */
const STENCIL = 2;
/** The errors' values are held for so many points at a time, since there are some hundred at each. */
const POINTS_IN_PIECE = 4096;

export function refinedBench(
  { joint, full, exact, sets, standards, noise: levelNoise, complete }: Refinement,
  input: CorrectionInput,
): KnownBench {
  const { characterization, frequencies, forward, warn } = input;
  const { bench, sweeps } = joint;
  const grid = standards[0].known.frequencies;
  const isAbsent = ({ kind }: PlacedRow): boolean =>
    ERRORS[kind].source === "standards" && kind !== "unknownLevel" && !sets[0].some((cause) => cause === kind);
  const ofBench = (row: PlacedRow): boolean => !row.gains && !isAbsent(row);
  const { indices, columns } = joint.columnsOf(ofBench);

  const levelIndex = indices[columns.indexOf(LEVEL)];
  const level = new Float64Array(frequencies.length);
  // The whole grid is checked at once, so that each warning is given once.
  resampler(standards[0].name, grid, frequencies, warn);

  /** With the shared terms held, the white terms are fitted at each frequency. It also fills in `level`. */
  const pieceFrom = (first: number) => {
    const wanted = frequencies.subarray(first, first + POINTS_IN_PIECE);
    const from = Math.max(0, intervalOf(grid, wanted[0]) - STENCIL);
    const own = grid.subarray(from, intervalOf(grid, wanted.at(-1)!) + 1 + STENCIL);
    const [shared, white] = [0, 1].map(() => indices.map(() => new Float64Array(own.length)));
    const levels = own.map((_, at) => {
      const [smooth, { values, used }] = [joint.fit.sharedAt(from + at), joint.solveAt(from + at)];
      indices.forEach((index, k) => (white[k][at] = values[index] - (shared[k][at] = smooth[index])));
      return used.includes(true) ? Math.log(sweeps[0].level[from + at]) + values[levelIndex] : NaN;
    });
    const move = sameGrid(grid, frequencies)
      ? (values: Float64Array) => values.subarray(first - from, first - from + wanted.length)
      : resampler(standards[0].name, own, wanted, ignoreWarnings).real;
    level.set(move(levels), first);
    return { first, smooth: shared.map(move), rough: white.map(move) };
  };
  let piece = pieceFrom(0);
  const values = new Float64Array(joint.columns.length);
  /** For each point in turn. */
  const valuesAt = (point: number): Float64Array => {
    if (point === piece.first + POINTS_IN_PIECE) piece = pieceFrom(point);
    const [{ first, smooth, rough }, kept] = [piece, whiteCorrelation(bench, grid, frequencies[point])];
    indices.forEach(
      (index, k) =>
        (values[index] = index === levelIndex ? 0 : smooth[k][point - first] + kept * rough[k][point - first]),
    );
    return values;
  };
  const unrefined = sets[0].length > 0 ? complete(forward.model) : { ...forward.model, places: sweeps[0].model.places };
  const [detector, model] = [joint.detector(ofBench, valuesAt(0)), joint.perturbed(ofBench, unrefined, valuesAt)];

  const sizes = full.learnedSizes();
  const noise = full.fit.active.find(({ term }) => term.group === "noise 0")!.sigma;
  const measuring = withLearned({ ...bench, learned: { ...bench.learned, noise } }, sizes);
  const inPlace = inPlaceOf(characterization.system);
  const grown = (least: number) => {
    const learned = Object.fromEntries(
      sizes.map(({ kind, assumed, learned }) => [kind as ErrorKind, Math.max(least * assumed, learned)]),
    );
    return expectedRows(benchKinds(inPlace), { ...bench, learned });
  };
  const errors = benchErrors(measuring, grown(1), [
    fittedErrors(full, ofBench, "standards"),
    ...(exact ? [] : [driftSince(expectedRows(kindsFrom("drift"), bench), bench)]),
    ...interpolationErrors(grown(0), bench, grid, frequencies),
    ...(inPlace && !countsNoiseAlone(bench.budget) ? [systemErrors(inPlace.uncertainty, false)] : []),
  ]);
  return {
    forward: {
      model,
      linearize: (readings, first) => withoutDetectorErrors(forward.linearize(readings, first), detector),
    },
    errorsAt: () => errors,
    reference: bench.reference,
    level: { value: level, noise: levelNoise, readings: bench.states * standards.length, exact },
  };
}
