// The characterization is a prior, and the standards refine it. Two hypotheses are fitted: that the bench is exact but for
// named causes, and that it has every error of the table as well. The one with the greater marginal likelihood is chosen.
import { NOISE_FLOOR } from "../../estimation/estimator.ts";
import { inSweeps, JointFit, nameOf, type PlacedRow } from "../../estimation/joint-fit.ts";
import { abs, conj, mul, scale } from "../../math/complex.ts";
import { evenIndices, mean } from "../../math/statistics.ts";
import { definitionRows } from "../../model/definition.ts";
import {
  type BenchPrior,
  LEVEL_KINDS,
  LOAD_KINDS,
  NOISE_KINDS,
  rowsOf,
  rowsOfAll,
  SETTING_KINDS,
  sigmaOf,
} from "../../model/errors.ts";
import { Band } from "../../model/kernels.ts";
import { type Model, RATES } from "../../model/model.ts";
import { typicalReadingOf } from "../../model/reading.ts";
import { type InPlace, inPlaceOf, uncertaintyOfTerms } from "../../model/system.ts";
import { sameGrid } from "../../network/grid.ts";
import { valueAt } from "../../network/trace.ts";
import { type Guide, phaseConstant } from "../../network/waveguide.ts";
import type { Iteration, Start } from "../../solver/block-fit.ts";
import { benchKinds } from "../../uncertainty/bench-errors.ts";
import type { CorrectionInput } from "../corrections/correction.ts";
import type { FittedSweep } from "../fitted-sweep.ts";
import { MATCHED, meanMagnitude, type ModelledStandard, withoutStandardState } from "../standard.ts";
import { type Cause, type CausePosterior, type Causes, CAUSES, rankCauses } from "./causes.ts";
import { scanLength } from "./line-length.ts";
import { alignStandards, completer, estimateAsUnknown } from "./sweeps.ts";

interface Hypothesis {
  joint: JointFit;
  /** The named causes, then the sets that would do nearly as well. */
  sets: Cause[][];
  causes: CausePosterior;
  /** A cause that is smaller than this is not named. */
  least: Partial<Causes>;
}

export interface Refinement extends Hypothesis {
  /** The first gives the grid, and the level. */
  standards: ModelledStandard[];
  /** The index of that first one among the standards as they were given. */
  leading: number;
  /** The standard deviation of one of its readings. */
  noise: number;
  /** Whether the chosen hypothesis is the one with no small errors. */
  exact: boolean;
  /** The fit with every error. It gives the uncertainty, since a standard cannot rule out errors that do not affect it. */
  full: JointFit;
  complete(model: Model): Model;
}

/** One point is fitted per correlation length, as closer ones are not independent; but at least so many, to estimate noise. */
const FEWEST_NODES = 7;
/** How far a cause must lower χ². Noise exceeds 12 once in 2,000 times. Small errors have heavier tails, and need more. */
const PENALTY = { exact: 12, small: 36 };
const UNREACHABLE = 1e12;
/** The fit converges from zero to a line length of up to this many wavelengths. */
const NEAR = 0.03;

export function refine(
  { characterization, frequencies, errorsAt }: CorrectionInput,
  given: readonly ModelledStandard[],
  namesCauses: boolean,
): Refinement {
  const worth = ({ known }: ModelledStandard): number =>
    sameGrid(known.frequencies, frequencies) ? Infinity : known.frequencies.length;
  const leading = given.reduce((best, each) => (worth(each) > worth(best) ? each : best));
  const standards = withFirst(given, given.indexOf(leading));
  const reference = typicalReadingOf([leading.powers]);
  const bench = { ...errorsAt(reference).bench, band: new Band(leading.known.frequencies, characterization.guide) };
  const read = standards.map((standard) => estimateAsUnknown(standard, reference));
  const complete = completer(characterization, leading.model.places);
  const sweeps = alignStandards(standards, read, complete);
  const points = evenIndices(leading.known.frequencies, Math.max(FEWEST_NODES, bench.band.cells));

  const reflective = standards.some(({ known }) => meanMagnitude(known) > MATCHED);
  const causes = CAUSES.filter((cause) => sigmaOf(cause, bench) > 0 && (reflective || cause.startsWith("detector")));
  const own = standardsRows(standards, read, bench);
  const always = [
    ...rowsOf("unknownLevel", bench),
    ...rowsOfAll(causes, bench),
    ...rowsOfAll(NOISE_KINDS.slice(1), bench),
  ];
  const inPlace = inPlaceOf(characterization.system);
  const small = benchRows(bench, inPlace);

  /** While causes are tested, no small error may shrink below its assumed size, nor a standard's error below its tolerance. */
  const fit = (
    rows: PlacedRow[],
    start: Start,
    penalty: number,
    least: Partial<Causes>,
    named?: Cause[],
  ): Hypothesis => {
    const joint = new JointFit(sweeps, rows, bench, points, start);
    const terms = causes.map((cause) => joint.termsOf(cause)[0]);
    const found = { sets: [named ?? []], causes: { causes, mean: [], covariance: [] } as CausePosterior };
    const absent = () => terms.filter((_, i) => !found.sets[0].includes(causes[i]));
    const hold: Iteration["hold"] = (posterior) => {
      found.causes = { causes, ...posterior.marginal(terms) };
      found.sets = rankCauses(found.causes, penalty, least);
      return absent();
    };
    const rivals = rows.filter(
      ({ source, hyperprior }) => source !== "noise" && hyperprior.least < hyperprior.most && !hyperprior.optional,
    );
    const bounds = Object.fromEntries(
      rivals.map(({ kind, group = kind }) => [group, { least: kind === "definition" ? 1.7 : 1 }]),
    );
    if (!named) joint.fit.iterate({ bounds, hold, passes: 16, tolerance: 12 });
    joint.fit.iterate({ hold: absent, passes: named ? 6 : 3, tolerance: 6 });
    return { joint, least, ...found };
  };

  const onExact = own.filter(({ kind }) => kind !== "harmonic" && kind !== "spur" && !SETTING_KINDS.includes(kind));
  const scanned = causes.includes("line-length") ? startingLength(bench.guide!, standards, read) : 0;
  const length = Math.abs(scanned) > NEAR * sigmaOf("line-length", bench) ? scanned : 0;
  const coefficients = new Map(rowsOf("line-length", bench).map((row) => [nameOf(row), Float64Array.of(length)]));
  const noise = startingNoise(read, bench);
  const plain = fit([...onExact, ...always], { coefficients, scales: noise }, PENALTY.exact, {});
  const accept = (hypothesis: Hypothesis, full: JointFit): Refinement => ({
    ...hypothesis,
    ...{ standards, leading: given.indexOf(leading), noise: hypothesis.joint.noiseOf(0) },
    ...{ exact: hypothesis === plain, full, complete },
  });
  if (small.length === 0) return accept(plain, plain.joint);

  const [rows, least] = [[...own, ...always, ...small], leastDetuning(sweeps[0].model, bench)];
  const scales = { ...noise, ...Object.fromEntries(LEVEL_KINDS.map((kind) => [kind, plain.joint.fit.scales[kind]])) };
  const drifted = fit(rows, { coefficients, scales }, namesCauses ? PENALTY.small : UNREACHABLE, least);
  // A system that was found in place states errors of its own, so it is never exact.
  if (inPlace || !(plain.joint.fit.score < drifted.joint.fit.score)) return accept(drifted, drifted.joint);
  // A line length and a frequency error together can mimic a phase drift that is flat across the band.
  if (plain.sets[0].includes("frequency-error")) {
    const phaseRows = [...onExact, ...always, ...rowsOf("turn", bench)];
    const rotated = fit(phaseRows, { coefficients, scales: noise }, PENALTY.exact, least);
    if (rotated.joint.fit.score < plain.joint.fit.score) return accept(drifted, drifted.joint);
  }
  const agree = String(drifted.sets[0]) === String(plain.sets[0]);
  const full = agree ? drifted : fit(rows, plain.joint.fit.start, PENALTY.small, least, plain.sets[0]);
  return accept(plain, full.joint);
}

const withFirst = <Each>(all: readonly Each[], index: number): Each[] => [all[index], ...all.toSpliced(index, 1)];

/** The same refinement, for the same standards at other frequencies of its band. The shared parameters are kept. */
export function refinementOn(
  refinement: Refinement,
  given: readonly ModelledStandard[],
  badState: number | undefined,
): Refinement {
  const { joint, leading, complete } = refinement;
  const standards = withFirst(given, leading).map((standard) => withoutStandardState(standard, badState));
  const read = standards.map((standard) => estimateAsUnknown(standard, joint.bench.reference));
  return { ...refinement, standards, joint: joint.on(alignStandards(standards, read, complete)) };
}

/** Each standard's own errors: its connection, its definition, its noise, and its level relative to the first standard's. */
function standardsRows(
  standards: readonly ModelledStandard[],
  read: readonly FittedSweep[],
  bench: BenchPrior,
): PlacedRow[] {
  return standards.flatMap((standard, i) => {
    const noise = Math.hypot(read[i].noise / bench.reference.reading, NOISE_FLOOR);
    const kinds = [...LOAD_KINDS, ...SETTING_KINDS, ...(i > 0 ? LEVEL_KINDS : [])];
    return [
      ...inSweeps(rowsOfAll(kinds, bench), [i], standards.length),
      ...inSweeps(definitionRows(standard, bench), [i], standards.length, `definition ${i}`),
      ...inSweeps(rowsOf("noise", bench, noise), [i], standards.length, `noise ${i}`).map((row) => ({
        ...row,
        hyperprior: { ...row.hyperprior, least: Math.max(row.hyperprior.least, NOISE_FLOOR / noise) },
      })),
    ];
  });
}

/** Jitter of the phase scatters the readings most on the standing wave's flanks. A fit is slow to find that, so a regression gives it a start. */
function startingNoise(read: readonly FittedSweep[], bench: BenchPrior): Record<string, number> {
  let count = 0;
  /** Over the readings that lie on a flank. */
  const meanOf = (term: (flank: number, square: number) => number): number => {
    let total = (count = 0);
    for (const { value, byPhase } of read.map(({ residuals }) => residuals)) {
      for (let i = 0; i < value.length; i++) {
        if (!(byPhase[i] ** 2 > 0)) continue;
        total += term(byPhase[i] ** 2, value[i] ** 2);
        count++;
      }
    }
    return total / count;
  };
  const [flank, square] = [meanOf((x) => x), meanOf((_, y) => y)];
  const slope = meanOf((x, y) => (x - flank) * y) / meanOf((x) => (x - flank) ** 2);
  // A fit of Γ spreads a reading's error over the other states, which hides about a third of the slope.
  const share = Math.min(0.95, (1.5 * slope * flank) / square);
  if (!(share > 0.5 && count > 100)) return {};
  const jitter = Math.sqrt((share * mean(read.map(({ noise }) => noise ** 2))) / flank);
  return {
    phaseNoise: Math.max(1, jitter / sigmaOf("phaseNoise", bench)),
    ...Object.fromEntries(read.map((_, i) => [`noise ${i}`, Math.sqrt(1 - share)])),
  };
}

/** The correlated part of a system's own uncertainty is taken at its largest value in the band. */
function benchRows(bench: BenchPrior, inPlace: InPlace | undefined): PlacedRow[] {
  const rows = rowsOfAll(benchKinds(inPlace), bench);
  if (!inPlace || rows.length === 0) return rows;
  const shared = { ...inPlace.uncertainty, own: inPlace.uncertainty.own.map((factor) => factor.map(() => 0)) };
  const largest = (term: number): number =>
    Math.max(...shared.frequencies.map((_, at) => uncertaintyOfTerms(shared, at, [term])));
  return [
    ...rows,
    ...rowsOf("system", bench, 1).map((row, term) => ({ ...row, sigma: Math.max(1e-6, largest(term)) })),
  ];
}

/**
 * A shifter that has warmed changes its reflections much as a change of frequency would. So among small errors a
 * frequency error is named only if it changes the phase of ρ by much more than the budget's drift.
 */
function leastDetuning({ rates }: Model, bench: BenchPrior): Partial<Causes> {
  const phaseRate = mean(rates!.filter((_, i) => i % RATES === 2).map(Math.abs));
  return { "frequency-error": (3 * sigmaOf("turn", bench)) / phaseRate / sigmaOf("frequency-error", bench) };
}

/** A line length rotates every measured Γ by β·l. Gauss-Newton cannot converge over several radians, so it needs this start. */
function startingLength(guide: Guide, standards: readonly ModelledStandard[], read: readonly FittedSweep[]): number {
  return scanLength(
    standards.flatMap(({ known }, i) =>
      Array.from(known.frequencies, (hertz, point) => {
        const gamma = valueAt(read[i], point);
        const phasor = scale(mul(gamma, conj(valueAt(known, point))), 1 / Math.max(1, abs(gamma)));
        return { beta: phaseConstant(guide, hertz), phasor };
      }).filter(({ phasor }) => Number.isFinite(abs(phasor))),
    ),
  );
}
