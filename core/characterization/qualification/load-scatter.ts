// The scatter in Γ between one load's sweeps, and how much of it is only noise. A connection or a drift changes Γ
// smoothly across the band. The rough remainder is noise, and gives the noise in the smooth part too.
import { FEWEST_DEGREES as AMPLE_DEGREES } from "../../calibration/residuals.ts";
import { InputError } from "../../errors.ts";
import { Quality } from "../../estimation/quality.ts";
import { abs, arg, complex, type Complex, conj, mul, polar, scale, sub } from "../../math/complex.ts";
import { covarianceAt, propagate } from "../../math/covariance.ts";
import { inner } from "../../math/normal-equations.ts";
import { chiSquareQuantile, mean, median, sum } from "../../math/statistics.ts";
import type { Component } from "../../math/student.ts";
import { type ErrorKind, rowsOf } from "../../model/errors.ts";
import type { Band } from "../../model/kernels.ts";
import { valueAt } from "../../network/trace.ts";
import { priorErrors } from "../../uncertainty/errors.ts";
import { addCovariance, sharedErrors, variancesOf } from "../../uncertainty/propagation.ts";
import { sensitivityOf } from "../../uncertainty/sensitivity.ts";
import {
  findOutliers,
  type MeanSquare,
  orthonormal,
  projected,
  type ResidualTraces,
  residualsAbout,
  squaresOf,
} from "./anova.ts";
import type { MeasuredSweep, LoadSeries } from "./series.ts";

/** Along Γ and perpendicular to it. A match's Γ has no direction, so the principal axes of its scatter are used. */
type Direction = "radial" | "tangential";
const DIRECTIONS = ["radial", "tangential"] as const;

/** Limits of |Γ|. Below MATCHED, a load shows only a connection's reflection. Above REFLECTIVE, it shows phase well. */
const [MATCHED, REFLECTIVE] = [0.1, 0.5];
/** A point with over this many times the median variance is left out, since it would dominate the rest. */
const NOISY = 10;
/** From this many connections on, one degree of freedom is spent on fitting a linear drift. */
const ENOUGH_FOR_DRIFT = 4;
/**
 * If untouched repeats have this many times the variance of white noise, their scatter is used in place of the fit's
 * prediction.
 */
const EXCESS_VARIANCE = 2;
/**
 * Three functions follow a reflection whose phase changes by 180° across the band. One that changes faster is too far
 * away to be the connection.
 */
const MOST_FUNCTIONS = 3;
/** In standard deviations of a χ² test. */
const SIGNIFICANT = 2.5;

export class LoadScatter {
  readonly kind: "matched" | "partial" | "reflective";
  /** The first sweep of each connection, without the outliers. */
  readonly connections: MeasuredSweep[];
  /** Each outlier among the connections, with its deviation divided by the others' standard deviation. */
  readonly bad = new Map<MeasuredSweep, number>();
  /** The variance of one reading, in the readings' noise unit. Absent if these sweeps cannot show it. */
  readonly noise?: Required<Component>;
  readonly points: number[];
  private readonly basis: Float64Array[];
  /** Independent modes of the error in Γ from a shifter whose settings differ from sweep to sweep. */
  private readonly settings: Float64Array[];
  /** By point: the radial direction. */
  private readonly axes: Complex[];

  constructor(readonly series: LoadSeries) {
    const { sweep, errors } = series.typical;
    const magnitude = median(sweep.re.map((_, at) => abs(valueAt(sweep, at))));
    this.kind = magnitude < MATCHED ? "matched" : magnitude < REFLECTIVE ? "partial" : "reflective";
    this.points = usablePoints(series);
    this.basis = smoothBasis(
      errors.bench.band,
      Float64Array.from(this.points, (at) => sweep.frequencies[at]),
    );
    const all = series.sweeps.filter(({ taken }) => taken === "connected");
    const axis = this.kind === "matched" ? this.principalAxis(all) : undefined;
    this.settings = sharedErrors(series.typical.finish().own.filter((part) => "shifter" in variancesOf([part], 0)));
    this.axes = this.points.map((at) => axis ?? polar(1, arg(valueAt(sweep, at))));
    this.noise = readingNoise(this.untouched) ?? readingNoise([all]);
    const smooth = DIRECTIONS.map((direction) => {
      const traces = all.map((each) => this.traceOf(each, direction));
      const { basis } = all.length > 2 ? this.smoothPart(residualsAbout(traces), direction) : { basis: this.basis };
      return traces.map((each) => projected(basis, each));
    });
    for (const [i, ratio] of findOutliers(smooth, this.timesOf(all))) this.bad.set(all[i], ratio);
    this.connections = all.filter((each) => !this.bad.has(each));
  }

  /** A sweep's deviation from the typical sweep, in one direction. */
  traceOf({ sweep }: MeasuredSweep, direction: Direction): Float64Array {
    return this.along(direction, (at) => sub(valueAt(sweep, at), valueAt(this.series.typical.sweep, at)));
  }

  /**
   * Whether untouched repeats are needed. Without them, an error that all the shifter's settings share looks like a
   * connection's.
   */
  get needsRepeats(): boolean {
    return this.settings.length > 0 && this.connections.length > 1 && !this.untouched.some(({ length }) => length > 3);
  }

  /**
   * Whether the untouched repeats scatter so much that a large part of the connections' variance is subtracted for
   * them.
   */
  get repeatsScatter(): boolean {
    if (this.connections.length < 2 || !this.untouched.some(({ length }) => length > 2)) return false;
    const { observed, white, others } = this.between(
      this.kind === "reflective" ? "tangential" : "radial",
      "flangeStep",
    );
    return others[0].variance > Math.max(observed / 4, 5 * white.variance);
  }

  /** The mean square between connections, after removing a linear drift. */
  between(direction: Direction, kind: ErrorKind): MeanSquare {
    const traces = this.connections.map((each) => this.traceOf(each, direction));
    return this.meanSquare(residualsAbout(traces, this.timesOf(this.connections)), direction, kind);
  }

  /** Each sweep after a wait, with the one before it. */
  get waits(): [MeasuredSweep, MeasuredSweep][] {
    const sweeps = this.series.sweeps.filter((each) => !this.bad.has(each));
    return sweeps.flatMap((each, i): [MeasuredSweep, MeasuredSweep][] =>
      each.taken === "waited" && sweeps[i - 1]?.connection === each.connection ? [[sweeps[i - 1], each]] : [],
    );
  }

  /** The mean square of the change over one wait. A difference holds the noise of two sweeps. */
  overWaits(direction: Direction, kind: ErrorKind): MeanSquare {
    const traces = this.waits.map(([before, after]) => {
      const earlier = this.traceOf(before, direction);
      return this.traceOf(after, direction).map((value, at) => (value - earlier[at]) * Math.SQRT1_2);
    });
    const square = this.meanSquare({ traces, degrees: traces.length }, direction, kind);
    return { ...square, unit: square.unit / 2 };
  }

  /**
   * The variance in this load's Γ, summed over the points, from an error of this kind with a standard deviation of 1.
   */
  unitOf(kind: ErrorKind, direction: Direction): number {
    const {
      sweep,
      errors: { bench },
    } = this.series.typical;
    const [errors, covariance] = [priorErrors(rowsOf(kind, bench, 1), bench.band), sweep.covariance.map(() => 0)];
    addCovariance([{ errors, sensitivity: sensitivityOf([sweep], errors.columns, () => 0) }], covariance);
    return sum(this.variancesOf(covariance, direction));
  }

  /** The runs of sweeps that followed each other at once, with nothing touched. */
  private get untouched(): MeasuredSweep[][] {
    const runs: MeasuredSweep[][] = [];
    for (const each of this.series.sweeps.filter((sweep) => !this.bad.has(sweep))) {
      const last = runs.at(-1);
      if (each.taken === "repeated" && last?.[0].connection === each.connection) last.push(each);
      else runs.push([each]);
    }
    return runs.filter(({ length }) => length > 1);
  }

  /** A drift shows only on a load that reflects. */
  private timesOf(sweeps: readonly MeasuredSweep[]): number[] | undefined {
    return this.kind !== "matched" && sweeps.length >= ENOUGH_FOR_DRIFT ? sweeps.map(({ time }) => time) : undefined;
  }

  private principalAxis(sweeps: readonly MeasuredSweep[]): Complex {
    const [x, y] = (["re", "im"] as const).map((part) => {
      const traces = sweeps.map(({ sweep }) => Float64Array.from(this.points, (at) => sweep[part][at]));
      return residualsAbout(traces).traces.flatMap((each) => [...projected(this.basis, each)]);
    });
    return polar(1, Math.atan2(2 * inner(x, y), inner(x, x) - inner(y, y)) / 2);
  }

  private variancesOf(covariance: Float64Array, direction: Direction): number[] {
    return this.points.map(
      (at, i) => propagate(covarianceAt(covariance, at), conj(this.axes[i]))[direction === "radial" ? "xx" : "yy"],
    );
  }

  private along(direction: Direction, changeAt: (point: number) => Complex): Float64Array {
    return Float64Array.from(
      this.points,
      (at, i) => mul(changeAt(at), conj(this.axes[i]))[direction === "radial" ? "re" : "im"],
    );
  }

  private settingModes(direction: Direction): Float64Array[] {
    return this.settings.map((mode) => this.along(direction, (at) => complex(mode[2 * at], mode[2 * at + 1])));
  }

  private meanSquare(residuals: ResidualTraces, direction: Direction, kind: ErrorKind): MeanSquare {
    const { traces, degrees } = residuals;
    const { basis, white } = this.smoothPart(residuals, direction);
    const others = [this.ofEachSweep(direction, basis, white.variance)];
    return { observed: squaresIn(basis, traces) / degrees, degrees, white, others, unit: this.unitOf(kind, direction) };
  }

  /**
   * The fewest basis functions that leave only noise, and the noise variance within them. Each further function would
   * add noise.
   */
  private smoothPart(
    residuals: ResidualTraces,
    direction: Direction,
  ): { basis: Float64Array[]; white: MeanSquare["white"] } {
    const { traces, degrees } = residuals;
    const stated = this.variancesOf(this.series.typical.sweep.covariance, direction);
    const statedVariances = this.basis.map((unit) =>
      inner(
        unit.map((value) => value * value),
        stated,
      ),
    );
    const actual = this.noiseScale(residuals, direction, sum(stated) - sum(statedVariances));
    const excess = this.basis.map(
      (unit, k) =>
        squaresIn([unit], traces) /
        (actual.variance * statedVariances[k] + squaresIn([unit], this.settingModes(direction))),
    );
    const isNeeded = (from: number): boolean =>
      excess[from] > chiSquareQuantile(degrees, SIGNIFICANT) ||
      sum(excess.slice(from)) > chiSquareQuantile(degrees * (excess.length - from), SIGNIFICANT);
    const functions =
      1 +
      Math.max(
        0,
        excess.findLastIndex((_, k) => isNeeded(k)),
      );
    const variance = actual.variance * sum(statedVariances.slice(0, functions));
    return { basis: this.basis.slice(0, functions), white: { variance, degrees: actual.degrees, functions } };
  }

  /**
   * The true noise variance divided by the one that the fit states. It comes from the traces' rough part, or else from
   * the readings.
   */
  private noiseScale(
    { traces, degrees }: ResidualTraces,
    direction: Direction,
    statedRough: number,
  ): Required<Component> {
    const roughDegrees = degrees * (this.points.length - this.basis.length);
    const roughOf = (some: Float64Array[]): number => squaresOf(some) - squaresIn(this.basis, some);
    const rough = roughOf(traces) / degrees;
    const white = Math.max(rough - roughOf(this.settingModes(direction)), Math.min(rough, statedRough));
    if (roughDegrees >= AMPLE_DEGREES) return { variance: white / statedRough, degrees: roughDegrees };
    if (this.noise) return { ...this.noise, variance: this.noise.variance / this.series.typical.sweep.noise ** 2 };
    throw new InputError(
      `so few readings cannot tell noise from a change; repeat a sweep of ${this.series.load} twice without touching it`,
    );
  }

  /**
   * The variance of errors that are smooth over frequency but change with every sweep, as with a shifter that is set by
   * hand.
   */
  private ofEachSweep(direction: Direction, basis: readonly Float64Array[], white: number): Component {
    const predicted = squaresIn(basis, this.settingModes(direction));
    const runs = this.untouched
      .filter(({ length }) => length > 2)
      .map((run) =>
        residualsAbout(
          run.map((each) => this.traceOf(each, direction)),
          this.timesOf(run),
        ),
      );
    const degrees = sum(runs.map((run) => run.degrees));
    const seen =
      squaresIn(
        basis,
        runs.flatMap(({ traces }) => traces),
      ) / degrees;
    if (degrees > 1 && (predicted > 0 || seen > EXCESS_VARIANCE * white))
      return { variance: Math.max(0, seen - white), degrees };
    const variance = predicted + squaresIn(basis, this.levelModes(direction));
    return { variance, degrees: this.series.typical.sweep.model.states };
  }

  /**
   * Noise also disturbs the level that is fitted to a whole sweep. In a narrow band, that shifts a small Γ equally at
   * every point.
   */
  private levelModes(direction: Direction): Float64Array[] {
    const { levelSensitivity, residuals } = this.series.typical.sweep;
    if (this.kind === "reflective" || !this.noise || this.points.length <= this.basis.length) return [];
    const magnitude = Math.sqrt(this.noise.variance / sum(residuals.levelInformation));
    return [this.along(direction, (at) => scale(valueAt(levelSensitivity, at), magnitude))];
  }
}

const squaresIn = (basis: readonly Float64Array[], traces: readonly Float64Array[]): number =>
  squaresOf(traces.map((each) => projected(basis, each)));

/**
 * The error model's frequency dependence of a connection, times polynomials of rising degree. A narrow band gets fewer.
 */
function smoothBasis(band: Band, grid: Float64Array): Float64Array[] {
  const placeOf = (hertz: number): number => (2 * (hertz - grid[0])) / (grid.at(-1)! - grid[0]) - 1 || 0;
  const length = Math.min(MOST_FUNCTIONS, band.basisOn("smooth", grid).length);
  return orthonormal(
    Array.from({ length }, (_, degree) => grid.map((hertz) => band.rise(hertz) * placeOf(hertz) ** degree)),
  );
}

function usablePoints({ load, typical: { sweep }, sweeps }: LoadSeries): number[] {
  const variances = sweep.re.map((_, at) => sweep.covariance[3 * at] + sweep.covariance[3 * at + 2]);
  const most = NOISY * median(variances);
  const points = [...variances.keys()].filter(
    (at) => variances[at] <= most && sweeps.every((each) => each.sweep.quality[at] < Quality["ill-conditioned"]),
  );
  if (points.length > 0) return points;
  throw new InputError(
    `the readings of ${load} do not determine its Γ; use more phase shift, more signal or more averages`,
  );
}

/**
 * The variance of a reading, from the differences between the fit residuals of one load's sweeps. The fit absorbs a
 * change of Γ or of the level, and the bench's systematic errors cancel. Three states leave no residual, so there
 * untouched readings are compared directly.
 */
function readingNoise(groups: readonly MeasuredSweep[][]): Required<Component> | undefined {
  let [squares, degrees] = [0, 0];
  for (const group of groups.filter(({ length }) => length > 1)) {
    const { states } = group[0].sweep.model;
    const isRaw = states === 3 && group.every(({ connection }) => connection === group[0].connection);
    const freedom = (i: number): number[] =>
      group.map(({ sweep }) => (isRaw ? Math.sign(sweep.powers.weight[i]) : sweep.residuals.redundancy[i]));
    const read = [...group[0].sweep.powers.power.keys()].filter((i) => Math.min(...freedom(i)) > 1e-6);
    const traces = group.map(({ sweep: { powers, residuals } }) =>
      Float64Array.from(read, (i) => (isRaw ? group[0].sweep.powers.weight[i] * powers.power[i] : residuals.value[i])),
    );
    squares += squaresOf(residualsAbout(traces).traces);
    degrees += (group.length - 1) * sum(read.map((i) => mean(freedom(i))));
  }
  return degrees > 1.5 ? { variance: squares / degrees, degrees } : undefined;
}
