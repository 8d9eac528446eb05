// The joint fit of the loads, with a flat prior on each state's constants at each frequency. Small errors of the loads,
// the source and the detector are fitted as nuisance parameters.
import { withoutDetectorErrors } from "../../detector/channels.ts";
import { isEvenInDb } from "../../detector/law.ts";
import { inSweeps, JointFit, type PlacedRow } from "../../estimation/joint-fit.ts";
import { abs, arg, type Complex, mul, polar } from "../../math/complex.ts";
import { inner } from "../../math/normal-equations.ts";
import { mean, sum } from "../../math/statistics.ts";
import { definitionRows } from "../../model/definition.ts";
import {
  type ErrorKind,
  kindsFrom,
  LEVEL_KINDS,
  NOISE_KINDS,
  rowsOf,
  rowsOfAll,
  SETTING_KINDS,
} from "../../model/errors.ts";
import { type Model, modelOf, roundTrip, type StateTerms, termsAt } from "../../model/model.ts";
import { Site } from "../../model/reading.ts";
import { valueAt } from "../../network/trace.ts";
import { areAllShorts, isSlide, type LoadPowers, wavelengthOf } from "./load-powers.ts";
import { slideReflection } from "./slide.ts";
import { CONSTANTS, startingConstants } from "./starts.ts";

/**
 * By load, in metres: the prior mean and standard deviation of a slide's depth or a shim's length. NaN for any other
 * load.
 */
export interface Lengths {
  values: number[];
  deviations: number[];
  /** The slides whose depths are a micrometer's readings, and the standard deviation of their common zero. */
  micrometer?: { loads: number[]; deviation: number };
}

/** The fit may scale a micrometer's standard deviation up, by as much as ten times, but not down. */
const MICROMETER = { deviation: 1, least: 1, most: 10 };
/** Bounds on the scales of the source's errors. Unbounded, they would absorb the misfit of a wrong load. */
const SOURCE_BOUNDS = { level: { most: 60 }, levelDrift: { most: 10 }, levelScatter: { most: 50 } };
/**
 * A detector that reads in dB has no offset to confound its exponent, and the slide's nulls show the law well, so the
 * law gets more freedom.
 */
const LOG_LAW = { law: { most: 8 } };
/**
 * With |Γ| = 1 for every load, a detector's offset is absorbed by each state's constants, so its prior must not be
 * widened.
 */
const FIXED_ZERO = { zero: { most: 1 } };
const DETECTOR_KINDS = kindsFrom("detector").filter((kind) => kind !== "lag");

/**
 * The fit's error terms. A `rough` fit leaves out those that are costly and hardly affect the lengths. The constants
 * absorb the detector's lag.
 */
function rowsFor(
  { loads, bench, ...data }: LoadPowers,
  { values, deviations, micrometer }: Lengths,
  rough: boolean,
): PlacedRow[] {
  const all = [...loads.keys()];
  const slides = all.filter((load) => isSlide(loads[load]));
  const placed = (kind: ErrorKind, some: readonly number[], deviation?: number, group?: string): PlacedRow[] =>
    some.length > 0 ? inSweeps(rowsOf(kind, bench, deviation), some, loads.length, group) : [];
  const byLength = (kind: ErrorKind, unit: number): PlacedRow[] =>
    values.some(Boolean)
      ? rowsOf(kind, bench).map((row) => ({ ...row, gains: values.map((length) => length / unit || 0) }))
      : [];
  // The slide is connected once.
  const connections = [
    ...all.filter((load) => !slides.includes(load)).map((load) => [load]),
    ...(slides.length > 0 ? [slides] : []),
  ];
  const eachSweep: ErrorKind[] = rough ? ["level"] : ["harmonic", "spur", ...LEVEL_KINDS, ...SETTING_KINDS];
  return [
    ...rowsOf("constants", bench),
    ...all.flatMap((load) => [
      ...eachSweep.flatMap((kind) => placed(kind, [load])),
      ...(micrometer?.loads.includes(load)
        ? placed("length", [load], deviations[load], "length read").map((row) => ({ ...row, hyperprior: MICROMETER }))
        : placed("length", [load], deviations[load])),
      ...placed("contact", slides.includes(load) ? [load] : []),
    ]),
    ...connections.flatMap((some, i) => [
      ...placed("flangeStep", some),
      ...placed("flangePhase", some),
      ...inSweeps(definitionRows(loads[some[0]], bench), some, loads.length, `definition ${i}`),
    ]),
    ...placed("length", micrometer?.loads ?? [], micrometer?.deviation),
    ...placed("slideLoss", slides),
    ...byLength("wallLoss", wavelengthOf(data)),
    ...byLength("guideWidth", 1),
    ...rowsOfAll(rough ? ["law", "channelLaw"] : DETECTOR_KINDS, bench),
    ...rowsOfAll(NOISE_KINDS, bench),
  ];
}

export class LoadFit {
  readonly joint: JointFit;
  /** The constants at which the fit starts, and the level C that scales them to order 1. */
  private readonly model: Model;
  private readonly level: Float64Array;

  /** `earlier` is a fit of the same readings, on any points. */
  constructor(
    readonly data: LoadPowers,
    readonly lengths: Lengths,
    points: readonly number[],
    rough: boolean,
    earlier?: LoadFit,
  ) {
    const { frequencies, states, loads, port, bench } = data;
    this.model = {
      frequencies,
      states,
      coefficients: new Float64Array(6 * states * frequencies.length),
      places: new Float64Array(states),
    };
    this.level = new Float64Array(frequencies.length);
    const sweeps = loads.map(({ powers, known }, load) => {
      const length = lengths.values[load];
      const gamma = Number.isNaN(length) ? known : slideReflection(frequencies, port.guide!, length, 1);
      return { model: this.model, powers, gamma, level: this.level, reference: bench.reference };
    });
    this.startAt(points, sweeps, earlier);
    const start = earlier?.joint.fit.start;
    const coefficients = new Map([...(start?.coefficients ?? [])].filter(([name]) => !name.startsWith("length")));
    this.joint = new JointFit(sweeps, rowsFor(data, lengths, rough), bench, points, {
      coefficients,
      scales: start?.scales,
    });
    this.joint.fit.iterate({
      bounds: { ...SOURCE_BOUNDS, ...(isEvenInDb(bench.detector) && LOG_LAW), ...(areAllShorts(data) && FIXED_ZERO) },
      ...(rough ? { passes: 14, tolerance: 5 } : { passes: 20, tolerance: 8 }),
    });
  }

  get isFinite(): boolean {
    return Number.isFinite(this.joint.fit.posterior.cost);
  }

  /** The rms residual of one reading, corrected for the degrees of freedom that the fit used. */
  get residual(): number {
    const { fit, sweeps } = this.joint;
    const squares = mean(sweeps.map((_, sweep) => this.joint.noiseOf(sweep) ** 2));
    return this.isFinite ? Math.sqrt((squares * fit.tally.residuals.squares) / fit.tally.residuals.degrees) : Infinity;
  }

  get detector() {
    return this.joint.detector(({ source }) => source === "detector", this.joint.fit.sharedAt(0));
  }

  /**
   * The sum of one load's errors of one kind, and its standard uncertainty. Each of those errors must have a single
   * coefficient.
   */
  totalOf(kind: ErrorKind, load: number): { value: number; uncertainty: number } {
    const terms = this.joint.termsOf(kind).filter((term) => this.joint.rowOf(term).gains![load]);
    const { mean: values, covariance, sizes } = this.joint.fit.posterior.marginal(terms);
    return {
      value: inner(values, sizes),
      uncertainty: Math.sqrt(sum(covariance.map((row, i) => sizes[i] * inner(row, sizes)))),
    };
  }

  /** Each load's fitted length, in metres. */
  get found(): { value: number; uncertainty: number }[] {
    return this.lengths.values.map((start, load) => {
      const { value, uncertainty } = this.totalOf("length", load);
      return { value: start + value, uncertainty };
    });
  }

  /** A load's fitted Γ, and its ln C relative to the bench's, at one of the fitted points. */
  loadAt(load: number, block: number): { gamma: Complex; level: number } {
    const point = this.joint.fit.points[block];
    const { errors } = this.joint.evaluate(load, point, this.joint.fit.valuesIn(block)).reading;
    const { re, im } = mul(
      valueAt(this.joint.sweeps[load].gamma, point),
      polar(Math.exp(errors[Site.logGamma]), errors[Site.logGamma + 1]),
    );
    return { gamma: { re: re + errors[Site.gamma], im: im + errors[Site.gamma + 1] }, level: errors[Site.level] };
  }

  /**
   * The constants at these points, scaled so that C equals the reference power. Points at which too few loads agree are
   * left out. Power readings have no absolute phase, so each state's stronger wave is taken as real.
   */
  constantsAt(points: readonly number[], progress: (share: number) => void): Model {
    const { joint, level, data } = this;
    this.startAt(points, joint.sweeps, this);
    const kept: number[] = [];
    const valuesAt = (point: number): Float64Array => {
      if (!(level[point] > 0)) return new Float64Array(joint.columns.length);
      if (point % 100 === 99) progress(point / level.length);
      const { values, used } = joint.solveAt(point);
      if (used.filter(Boolean).length >= CONSTANTS) kept.push(point);
      return values;
    };
    const whole = joint.perturbed(({ kind }) => kind === "constants", this.model, valuesAt);
    const summedMagnitude = (state: number, wave: typeof roundTrip): number =>
      sum(kept.map((point) => abs(wave(termsAt(whole, point, state)))));
    const waves = Array.from({ length: data.states }, (_, state) =>
      3 * summedMagnitude(state, ({ a }) => a) > summedMagnitude(state, roundTrip)
        ? ({ a }: StateTerms) => a
        : roundTrip,
    );
    return modelOf(
      Float64Array.from(kept, (point) => data.frequencies[point]),
      data.states,
      (at, state) => {
        const terms = termsAt(whole, kept[at], state);
        const factor = polar(Math.sqrt(level[kept[at]] / data.bench.reference.power), -arg(waves[state](terms)));
        return { a: mul(terms.a, factor), b: mul(terms.b, factor), s: terms.s };
      },
    );
  }

  private startAt(points: readonly number[], sweeps: JointFit["sweeps"], earlier?: LoadFit): void {
    const { states, coefficients } = this.model;
    const detector = earlier?.detector;
    const powers = sweeps.map((sweep) => (detector ? withoutDetectorErrors(sweep.powers, detector) : sweep.powers));
    for (const point of points) {
      const read = Array.from({ length: states }, (_, state) =>
        sweeps.flatMap(({ gamma }, load) => {
          const { power, weight } = powers[load];
          return weight[point * states + state] > 0
            ? { gamma: valueAt(gamma, point), power: power[point * states + state] }
            : [];
        }),
      );
      const level = (this.level[point] = Math.abs(mean(read.flat().map(({ power }) => power))));
      read.forEach((loads, state) => {
        const { a, b, s } = startingConstants(loads.map(({ gamma, power }) => ({ gamma, power: power / level })));
        coefficients.set([a.re, a.im, b.re, b.im, s.re, s.im], 6 * (point * states + state));
      });
    }
  }
}
