// Refines the bench, checks that this explains the standards, and draws the diagnosis from the fit.
import { withoutDetectorErrors } from "../../detector/channels.ts";
import type { JointFit, PlacedRow } from "../../estimation/joint-fit.ts";
import { distance } from "../../math/complex.ts";
import { inner } from "../../math/normal-equations.ts";
import { chiSquareQuantile, mean, median, rms, sum } from "../../math/statistics.ts";
import { BENCH_KINDS, ERRORS, type ErrorKind, LEVEL_KINDS, SETTING_KINDS, sigmaOf } from "../../model/errors.ts";
import { columnOf } from "../../model/jacobian.ts";
import { Site } from "../../model/reading.ts";
import { toleranceOf } from "../../model/tolerance.ts";
import { describeWhere } from "../../network/grid.ts";
import { valueAt } from "../../network/trace.ts";
import { loadName } from "../../standards/load.ts";
import { DEGREE } from "../../units.ts";
import { findBadState } from "../bad-state.ts";
import type { CorrectionInput } from "../corrections/correction.ts";
import { findFault } from "../fault.ts";
import { type FittedSweep, pickPoints } from "../fitted-sweep.ts";
import { describeLevelChange } from "../level-change.ts";
import { measureMisfit, toleratedMisfit } from "../misfit.ts";
import { withoutStandardState } from "../standard.ts";
import { type Cause, CAUSES, NO_CAUSES, estimateOfCause } from "./causes.ts";
import type { CauseFit, Diagnosis, BenchDrift, Repeatability } from "./diagnosis.ts";
import { refine, type Refinement } from "./refine.ts";
import { estimateAsUnknown } from "./sweeps.ts";

/** An error beyond this multiple of its assumed size counts as unexplained, unless its hyperprior allows more. */
const MOST_EXCESS = 10;
/** In prior standard deviations. A larger estimate means that the fit has diverged. */
const LARGEST_CAUSE = 3;
/** A cause is untestable if its posterior standard deviation is above this share of its prior one. */
const UNSEEN = 0.5;
/** In Γ. A smaller drift is not reported. */
const LEAST_DRIFT = 0.003;
/** In Γ. Some line length fits almost any system this closely to a plate, so more drift than this needs three standards. */
const MOST_BESIDE_CAUSE = 0.2;
/** Ordinary shifters repeat to a few tenths of a degree, which is noise and no fault. */
const LEAST_JITTER = 0.6 * DEGREE;

const isCause = ({ kind }: PlacedRow): boolean => CAUSES.some((cause) => cause === kind);
const isOfBench = (row: PlacedRow): boolean =>
  isCause(row) || [...BENCH_KINDS, ...SETTING_KINDS, "system"].includes(row.kind);

/** Errors of a single state would hide a bad state. Those of a channel are kept, since detectors do differ. */
const isOfOneSetting = ({ kind, column }: PlacedRow): boolean =>
  column.state !== undefined && !kind.startsWith("channel");

function attempt(input: CorrectionInput, namesCauses: boolean, badState?: number) {
  const standards = input.standards.map((standard) => withoutStandardState(standard, badState));
  const refinement = refine(input, standards, namesCauses);
  const { joint } = refinement;
  const errors = input.errorsAt(joint.bench.reference);
  const readWith = (counted: (row: PlacedRow) => boolean) =>
    reestimate(joint, counted).map((sweep) => ({ sweep, misfit: measureMisfit(sweep, errors) }));
  const reread = readWith(isOfBench);
  const byState =
    joint.columnsOf(isOfOneSetting).indices.length === 0
      ? reread
      : readWith((row) => isOfBench(row) && !isOfOneSetting(row));
  const faults = reread.map(({ sweep, misfit }) => findFault(sweep, misfit));
  const [named] = refinement.sets;
  const hasDiverged = named.some(
    (cause) => Math.abs(estimateOfCause(refinement.causes, named, cause)[0]) > LARGEST_CAUSE,
  );
  const drift = refinement.exact ? undefined : driftOf(joint, reread);
  const isUnchecked = named.length > 0 && standards.length < 3 && (drift?.size ?? 0) > MOST_BESIDE_CAUSE;
  const noises = standards.map((_, i) => joint.noiseOf(i));
  const isNoisier = reread.some(({ sweep, misfit }, i) => {
    const degrees = sum(sweep.residuals.degrees);
    const noise = (2 * misfit.noise ** 2 * degrees) / Math.max(1e-3, chiSquareQuantile(degrees, -2));
    return noises[i] ** 2 > noise + toleratedMisfit(misfit) ** 2;
  });
  return {
    refinement,
    badState,
    reread,
    byState,
    faults,
    noises,
    drift,
    unexplained: isNoisier || faults.some(Boolean) || isExcessive(joint) || hasDiverged || isUnchecked,
  };
}

/**
 * Refines the bench; again without a state that disagrees with the others; and again with no cause where nothing is explained,
 * since a cause that is named too early can lead the fit astray.
 */
function bestAttempt(input: CorrectionInput): ReturnType<typeof attempt> {
  const first = attempt(input, true);
  const suspect = findBadState(first.byState);
  const second = suspect === undefined ? first : attempt(input, true, suspect);
  const third = second.unexplained ? attempt(input, false) : second;
  return third.unexplained ? second : third;
}

export function examineStandards(input: CorrectionInput): { refinement: Refinement; diagnosis: Diagnosis } {
  const { refinement, badState, reread, faults, noises, drift, unexplained } = bestAttempt(input);
  const { joint, standards } = refinement;
  const [before, after] = [heldResiduals(joint, () => false), heldResiduals(joint, () => true)];
  const residualAfter = rms(noises);
  const findings = refinement.causes.causes.flatMap(
    (cause) => findingOf(refinement, cause, residualAfter, unexplained) ?? [],
  );
  const weight = (each: CauseFit): number => (each.supported ? 1e6 : 0) + each.residualBefore / each.residualAfter;
  const lacks = (cause: Cause): Diagnosis["untested"][number]["lacks"] =>
    cause === "line-length" && !joint.bench.guide
      ? "guide"
      : refinement.causes.causes.includes("frequency-error")
        ? "contrast"
        : "reflection";
  const { noiseUnit } = standards[0].powers;
  const diagnosis = {
    findings: findings.sort((a, b) => weight(b) - weight(a)),
    untested: CAUSES.filter((cause) => cause !== "detector-offset" || noiseUnit === "V")
      .filter((cause) => !findings.some((finding) => finding.cause === cause))
      .map((cause) => ({ cause, lacks: lacks(cause) })),
    drift: unexplained ? undefined : drift,
    unexplained,
    badState,
    repeatability: unexplained ? undefined : repeatabilityOf(joint),
    residualBefore: Math.sqrt(meanSquare(before)),
    residualAfter,
    noise: rms(reread.map(({ misfit }) => misfit.noise)) || residualAfter,
    noiseUnit,
    standards: standards.map((standard, i) => {
      const [{ sweep }, { gamma }] = [reread[i], joint.sweeps[i]];
      const off = sweep.level.map((level, at) =>
        level > 0 ? distance(valueAt(sweep, at), valueAt(gamma, joint.fit.points[at])) : NaN,
      );
      const offBy = median(off.filter(Number.isFinite)) || 0;
      return {
        ...{ name: standard.name, load: loadName(standard.load), tolerance: toleranceOf(standard), offBy },
        offAt: describeWhere(sweep.frequencies, off, (each) => each >= offBy / 2),
        fault: faults[i],
        sourceMoved: unexplained || i === 0 ? undefined : sourceMoved(joint, i),
        ...{ frequencies: sweep.frequencies, before: before[i], after: after[i] },
      };
    }),
    kit: standards.map(({ load }) => load.kind),
  };
  return { refinement, diagnosis };
}

function valuesOf(joint: JointFit, counted: (row: PlacedRow) => boolean): Float64Array[] {
  const terms = new Set(joint.fit.active.map(({ term }) => term).filter((term) => counted(joint.rowOf(term))));
  return joint.fit.points.map((_, block) => joint.fit.valuesIn(block, (term) => terms.has(term)));
}

/** Each standard at the fitted points, measured as if it were unknown, on the bench with some of the errors put in. */
function reestimate(joint: JointFit, counted: (row: PlacedRow) => boolean): FittedSweep[] {
  const { bench, sweeps, fit } = joint;
  const values = valuesOf(joint, counted);
  return sweeps.map((sweep, i) => {
    const wanted = (row: PlacedRow): boolean => counted(row) && row.gains?.[i] !== 0;
    const picked = pickPoints(sweep, fit.points);
    const model = joint.perturbed(wanted, picked.model, (block) => values[block]);
    const powers = withoutDetectorErrors(picked.powers, joint.detector(wanted, values[0]));
    return estimateAsUnknown({ model, powers }, bench.reference);
  });
}

/** By standard and fitted point: the rms residual with only some of the errors put in, and C fitted afresh. */
function heldResiduals(joint: JointFit, counted: (row: PlacedRow) => boolean): Float64Array[] {
  const values = valuesOf(joint, counted);
  return joint.sweeps.map(({ powers: { states, power, weight } }, sweep) =>
    Float64Array.from(joint.fit.points, (point, block) => {
      const { value } = joint.evaluate(sweep, point, values[block]).reading;
      const read = value.map((_, state) => weight[point * states + state] * power[point * states + state]);
      const squares = inner(read, read) - inner(read, value) ** 2 / inner(value, value);
      return Math.sqrt(Math.max(0, squares) / (read.filter(Boolean).length - 1));
    }),
  );
}

const meanSquare = (residuals: readonly Float64Array[]): number =>
  mean(residuals.map((each) => rms(each.filter(Number.isFinite)) ** 2 || 0));

/** Whether the values of some kind of error lie far beyond its size. */
function isExcessive({ fit: { tally, scales } }: JointFit): boolean {
  return Object.entries(tally.groups).some(([group, { squares, degrees }]) => {
    const { source, hyperprior } = ERRORS[group.split(" ")[0] as ErrorKind];
    const excess = scales[group] * Math.sqrt(squares / Math.max(1, degrees));
    return source !== "noise" && !(excess < Math.max(MOST_EXCESS, 1.2 * hyperprior.most));
  });
}

function findingOf(
  { joint, standards, sets, causes, least }: Refinement,
  cause: Cause,
  residual: number,
  unexplained: boolean,
): CauseFit | undefined {
  const [named, ...rivals] = sets;
  const supported = named.includes(cause) && !unexplained;
  const [size, uncertainty] = estimateOfCause(causes, named, cause);
  if (!supported && !(uncertainty < UNSEEN)) return undefined;
  const gained = supported
    ? meanSquare(heldResiduals(joint, ({ kind }) => kind !== cause)) - meanSquare(heldResiduals(joint, () => true))
    : 0;
  const share = supported ? 0 : (size / uncertainty) ** 2 / joint.fit.posterior.observations.count;
  // An offset is fitted as a share of the reading, in the direction of more power.
  const polarity = Math.sign(mean(standards[0].readings.values.filter(Number.isFinite)));
  const units = { "detector-offset": joint.bench.reference.reading * polarity, "frequency-error": 1e6 } as Partial<
    Record<Cause, number>
  >;
  const unit = sigmaOf(cause, joint.bench) * (units[cause] ?? 1);
  const substitutes = rivals.filter((rival) => supported && !rival.includes(cause)).flat();
  return {
    cause,
    value: NO_CAUSES[cause] + unit * size,
    // Small errors can mimic a cause up to its threshold `least`, which is three of their standard deviations.
    uncertainty: Math.abs(unit) * Math.hypot(uncertainty, (least[cause] ?? 0) / 3),
    supported,
    residualBefore: Math.sqrt(residual ** 2 + Math.max(0, gained)),
    residualAfter: residual / Math.sqrt(1 + share),
    indistinguishableFrom: CAUSES.filter((other) => substitutes.includes(other) && !named.includes(other)),
  };
}

function driftOf(joint: JointFit, refined: readonly { sweep: FittedSweep }[]): BenchDrift | undefined {
  const sizes = reestimate(joint, isCause).map((plain, i) => {
    const apart = plain.re.map((_, point) => distance(valueAt(plain, point), valueAt(refined[i].sweep, point)));
    // Leaves out points that have jumped to another minimum.
    const most = 10 * median(apart);
    return rms(apart.filter((each) => each <= most));
  });
  const values = valuesOf(joint, isOfBench);
  const [loss, phase] = [false, true].map((imaginary) => {
    const index = joint.columns.findIndex(
      ({ column, gains }) => !gains && column === columnOf(Site.logRoundTrip, "same", imaginary),
    );
    return mean(values.map((each) => each[index] ?? 0));
  });
  const size = Math.max(...sizes);
  return size > LEAST_DRIFT ? { size, phase, loss: -loss } : undefined;
}

function sourceMoved(joint: JointFit, sweep: number): string | undefined {
  const isOwn = (row: PlacedRow): boolean => LEVEL_KINDS.includes(row.kind) && row.gains?.[sweep] === 1;
  const [shift, white] = [false, true].map((part) =>
    Float64Array.from(
      valuesOf(joint, (row) => isOwn(row) && (row.kernel === "white") === part),
      sum,
    ),
  );
  return describeLevelChange({ shift, scatter: rms(white) });
}

/** A shifter that does not repeat scatters the readings most on the standing wave's flanks. The wave passes it twice. */
function repeatabilityOf(joint: JointFit): Repeatability | undefined {
  const { learned, degrees } = joint.learnedSizes().find(({ kind }) => kind === "phaseNoise")!;
  const limits = degrees > Math.max(25, 0.3 * joint.fit.tally.residuals.degrees);
  return limits && learned / 2 > LEAST_JITTER
    ? { value: learned / 2, uncertainty: learned / Math.sqrt(2 * degrees) }
    : undefined;
}
