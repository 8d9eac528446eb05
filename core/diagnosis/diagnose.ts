// What the standards say of the bench. The `fit` correction, the Diagnose screen and the command all come here.
import { findBadState } from "../calibration/bad-state.ts";
import { type BenchErrors, type Cause, CAUSES, repairers, SOUND_BENCH } from "../calibration/bench-errors.ts";
import type { CorrectionInput } from "../calibration/corrections/correction.ts";
import { fitPowers } from "../calibration/measurement.ts";
import { residualNoise, type Residuals, residualsAt } from "../calibration/residuals.ts";
import { type ModelledStandard, modelStandard, withoutStandardState } from "../calibration/standard.ts";
import type { RepairedStandard } from "../calibration/standard-levels.ts";
import { toleranceOf, vnaTolerance } from "../calibration/tolerance.ts";
import type { Powers } from "../detector/law.ts";
import { ignoreWarnings } from "../errors.ts";
import { abs, complex, conj, mul, scale } from "../math/complex.ts";
import { inner, solveLower, unitVector, varianceOf } from "../math/normal-equations.ts";
import { mean, sum } from "../math/statistics.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import { phaseConstant } from "../network/waveguide.ts";
import { loadName } from "../standards/load.ts";
import { StandardFit, TERMS } from "./band-fit.ts";
import { evaluate, type Guess, type Hypothesis, Linearized, type Problem } from "./hypothesis.ts";
import { type LeftOver, leftOver } from "./left-over.ts";
import { scanLength } from "./line-length.ts";
import { findRepeatability, type Repeatability } from "./repeatability.ts";
import { selectCauses } from "./select.ts";

export interface CauseFit {
  cause: Cause;
  /** In the unit of `BenchErrors`, with its standard uncertainty. */
  value: number;
  uncertainty: number;
  /** Whether the standards call for it. The rest are listed with what they would be. */
  supported: boolean;
  /** The rms residual without this cause and with it. */
  residualBefore: number;
  residualAfter: number;
  /** Causes that could take its place and fit as well. */
  indistinguishableFrom: Cause[];
}

export interface Diagnosis {
  /** Supported causes first, the weightiest leading. */
  findings: CauseFit[];
  /** Causes that could not be looked for, and what was lacking. */
  untested: { cause: Cause; lacks: "guide" | "standard" }[];
  /** Whether more is left than noise and the standards' tolerances account for. */
  unexplained: boolean;
  /** The state (from 0) that was left out. */
  badState?: number;
  repeatability?: Repeatability;
  /** Rms residuals of one reading, without and with the supported causes, and the part that is noise. */
  residualBefore: number;
  residualAfter: number;
  noise: number;
  noiseUnit: Powers["noiseUnit"];
  standards: StandardEvidence[];
}

export interface StandardEvidence {
  name: string;
  load: string;
  tolerance: number;
  /** The median distance between its definition and how it reads, once repaired. */
  offBy: number;
  /** The rms residual at each frequency. */
  frequencies: Float64Array;
  before: Float64Array;
  after: Float64Array;
}

/** The fitted bench, for the correction to use. */
interface Solution {
  errors: BenchErrors;
  standards(): RepairedStandard[];
}

/** A few band-wide numbers need no more frequencies than this. */
const MOST_POINTS = 401;
/** Where some is left unexplained, causes are believed only if they remove this share of the excess variance. */
const MOSTLY = 0.9;
/** A cause cannot be seen if the standards leave it this share of its scale. */
const UNSEEN = 0.1;
/** A load that reflects less than this shows no phase. */
const MATCHED = 0.03;

export function diagnoseStandards(input: CorrectionInput) {
  const repairer = repairers(input.characterization);
  const fitOf = (standard: ModelledStandard): StandardFit => {
    const vna = input.vnaResiduals ? vnaTolerance(input.vnaResiduals, complex(meanSize(standard.known))) : 0;
    return new StandardFit(standard, repairer(standard), Math.hypot(toleranceOf(standard), vna));
  };
  const attempt = (badState?: number) => {
    const whole = input.standards.map((standard) => fitOf(withoutStandardState(standard, badState)));
    const standards = whole.map((fit) =>
      fit.standard.known.re.length > MOST_POINTS ? fitOf(thinned(input, fit.standard)) : fit,
    );
    const problem = { standards, scales: scalesOf(input) };
    const selection = selectCauses(problem, candidatesOf(input), () => startingLength(input, standards));
    return { whole, problem, badState, ...selection, left: leftOver(problem, selection.best) };
  };
  const first = attempt();
  const suspect = findBadState(first.left.map(({ held }) => held));
  const { whole, problem, badState, sound, rivals, ...found } = suspect === undefined ? first : attempt(suspect);

  const excess = (left: LeftOver[]): number =>
    sum(left.map(({ held }, i) => (residualNoise(held) / found.left[i].noise) ** 2 - 1));
  const unexplained = found.left.some((left) => left.unexplained);
  const unrepaired = found.best === sound ? found.left : leftOver(problem, sound);
  const believed = !unexplained || excess(found.left) < (1 - MOSTLY) * excess(unrepaired);
  const [best, left] = believed ? [found.best, found.left] : [sound, unrepaired];

  const findings = candidatesOf(input).map((cause) => findingOf(problem, best, believed ? rivals : [], cause));
  const seen = findings.filter(
    ({ cause, supported, uncertainty }) => supported || uncertainty < UNSEEN * problem.scales[cause],
  );
  const weight = ({ supported, residualBefore, residualAfter }: CauseFit): number =>
    (supported ? 1e6 : 0) + residualBefore / residualAfter;
  const before = { ...best, errors: SOUND_BENCH };
  const diagnosis: Diagnosis = {
    findings: seen.sort((a, b) => weight(b) - weight(a)),
    untested: CAUSES.filter((cause) => cause !== "detector-offset" || input.unit === "V")
      .filter((cause) => !seen.some((finding) => finding.cause === cause))
      .map((cause) => ({
        cause,
        lacks: cause === "line-length" && !input.characterization.guide ? "guide" : "standard",
      })),
    unexplained,
    badState,
    repeatability: unexplained ? undefined : findRepeatability(left.map(({ held }) => held)),
    residualBefore: rmsResidual(problem, before),
    residualAfter: rmsResidual(problem, best),
    noise: Math.sqrt(mean(found.left.map(({ noise }) => noise * noise))),
    noiseUnit: input.standards[0].powers.noiseUnit,
    standards: problem.standards.map((fit, i) => ({
      name: fit.standard.name,
      load: loadName(fit.standard.load),
      tolerance: fit.tolerance,
      offBy: left[i].offBy,
      frequencies: fit.standard.known.frequencies,
      before: pointResiduals(fit, before, i),
      after: pointResiduals(fit, best, i),
    })),
  };

  const [used, usedLeft] = input.repair ? [best, left] : [sound, unrepaired];
  const linear = new Linearized(problem, used.causes, used);
  const solutionAt = ({ errors, definitions }: Guess): Solution => ({
    errors,
    standards: () =>
      whole.map((fit, i) => ({
        name: fit.standard.name,
        model: fit.model(errors),
        powers: fit.powers(errors),
        gamma: fit.gamma(errors, definitions[i]),
        gammaCovariance: definitionCovariance(linear, i),
        noise: Math.max(residualNoise(heldResiduals(problem.standards[i], used, i)) || 0, usedLeft[i].noise),
      })),
  });
  const solution = {
    ...solutionAt(used),
    /** The same, with the errors one standard uncertainty off in each independent direction. */
    variations: () => linear.variations().map(solutionAt),
    /** How far off in Γ the worst standard still reads, where that is more than it should. */
    leftOver: Math.max(0, ...usedLeft.map(({ unexplained, offBy }) => (unexplained ? offBy : 0))),
  };
  return { diagnosis, solution, repairer };
}

function meanSize({ re, im }: Trace): number {
  return mean(re.map((x, point) => Math.hypot(x, im[point])));
}

function candidatesOf({ characterization, standards, unit }: CorrectionInput): Cause[] {
  const reflective = standards.some(({ known }) => meanSize(known) > MATCHED);
  const possible: Record<Cause, boolean> = {
    "line-length": reflective && characterization.guide !== undefined,
    "detector-offset": unit === "V",
    "detector-slope": true,
    "frequency-error": reflective,
  };
  return CAUSES.filter((cause) => possible[cause]);
}

function scalesOf({ characterization: { guide }, standards: [{ readings }] }: CorrectionInput): BenchErrors {
  const beta = guide ? phaseConstant(guide, readings.frequencies.at(-1)!) : 1;
  return {
    "line-length": (2 * Math.PI) / beta,
    "detector-offset": mean(readings.values.filter(Number.isFinite).map(Math.abs)) || 1,
    "detector-slope": 0.5,
    "frequency-error": 20_000,
  };
}

/** Keeps both ends, so that a curve fitted to it spans the whole standard. */
function thinned({ characterization }: CorrectionInput, standard: ModelledStandard): ModelledStandard {
  const { frequencies, states, values } = standard.readings;
  const kept = (i: number): number => Math.round((i * (frequencies.length - 1)) / (MOST_POINTS - 1));
  const readings = {
    ...standard.readings,
    frequencies: Float64Array.from({ length: MOST_POINTS }, (_, i) => frequencies[kept(i)]),
    values: Float64Array.from(
      { length: MOST_POINTS * states },
      (_, i) => values[kept(Math.floor(i / states)) * states + (i % states)],
    ),
  };
  return modelStandard(characterization, { ...standard, readings }, ignoreWarnings);
}

/** A line length turns every Γ that is read by β·l. */
function startingLength({ characterization: { guide } }: CorrectionInput, standards: StandardFit[]): number {
  return scanLength(
    standards.flatMap(({ standard: { model, powers, known } }) => {
      const read = fitPowers(model, powers);
      return Array.from(known.frequencies, (hertz, point) => {
        const gamma = valueAt(read, point);
        const phasor = scale(mul(gamma, conj(valueAt(known, point))), 1 / Math.max(1, abs(gamma)));
        return { beta: phaseConstant(guide!, hertz), phasor };
      }).filter(({ phasor }) => Number.isFinite(abs(phasor)));
    }),
  );
}

function findingOf(problem: Problem, best: Hypothesis, rivals: readonly Hypothesis[], cause: Cause): CauseFit {
  const supported = best.causes.includes(cause);
  const causes = [...best.causes.filter((other) => other !== cause), cause];
  const linear = new Linearized(problem, causes, best);
  const without = supported ? { ...best, errors: { ...best.errors, [cause]: SOUND_BENCH[cause] } } : best;
  const fitted = supported ? best : linear.stepped(1);
  const substitutes = rivals
    .filter((rival) => supported && !rival.causes.includes(cause))
    .flatMap((rival) => rival.causes);
  const residualBefore = rmsResidual(problem, without);
  return {
    cause,
    value: fitted.errors[cause],
    uncertainty:
      problem.scales[cause] * Math.sqrt(varianceOf(linear.lower, unitVector(causes.length, causes.length - 1))),
    supported,
    residualBefore,
    residualAfter: Math.min(residualBefore, rmsResidual(problem, fitted)),
    indistinguishableFrom: CAUSES.filter((other) => substitutes.includes(other) && !best.causes.includes(other)),
  };
}

function rmsResidual(problem: Problem, guess: Guess): number {
  return Math.sqrt(mean(evaluate(problem, [], guess).variances));
}

function heldResiduals(fit: StandardFit, { errors, definitions }: Guess, index: number): Residuals {
  const gammaWeight = 1e6 * fit.signal;
  return residualsAt(fit.model(errors), fit.powers(errors), fit.gamma(errors, definitions[index]), gammaWeight);
}

function pointResiduals(fit: StandardFit, guess: Guess, index: number): Float64Array {
  const { cost, degrees } = heldResiduals(fit, guess, index);
  return cost.map((squares, point) => Math.sqrt(squares / degrees[point]));
}

/** Of a standard's Γ as its readings have refined it, for given causes, averaged over the band. */
function definitionCovariance({ blocks }: Linearized, index: number) {
  const whitened = Array.from({ length: 2 * TERMS }, (_, k) =>
    solveLower(blocks[index].lower, unitVector(2 * TERMS, k)),
  );
  const total = (a: number, b: number): number =>
    sum(Array.from({ length: TERMS }, (_, k) => inner(whitened[a + k], whitened[b + k])));
  return { xx: total(0, 0), xy: total(0, TERMS), yy: total(TERMS, TERMS) };
}
