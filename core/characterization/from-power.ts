// A system with no coherent VNA: each state's five real constants, from the power readings of known loads.
// Power has no phase, so each state's S31 is taken as real, and the level is divided out at each frequency. What is
// left is the bench's own, and interpolates as smoothly as a measured system.
import { detectorCoverage } from "../calibration/characterization.ts";
import { type Standard, standardCoverage } from "../calibration/standard.ts";
import { type DetectorLaw, linearizer } from "../detector/law.ts";
import { sliceReadings } from "../detector/readings.ts";
import { about, counted, ignoreWarnings, InputError, type Warn } from "../errors.ts";
import { modelOf, modelPower, roundTrip } from "../estimation/model.ts";
import type { System } from "../estimation/system.ts";
import { FEWEST_STATES } from "../limits.ts";
import { abs, absSquared, add, type Complex, mul, ONE, scale, sub } from "../math/complex.ts";
import { mean, median } from "../math/statistics.ts";
import { covers, describePoints, overlap } from "../network/grid.ts";
import { resampler } from "../network/resample.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import type { Guide } from "../network/waveguide.ts";
import { type Load, loadReflection, type Port } from "../standards/load.ts";
import { rounded } from "../units.ts";
import { fail, type Finding, pass, warning } from "./finding.ts";
import { toleranceOf } from "../uncertainty/tolerance.ts";
import { planLoads } from "./load-plan.ts";
import { betterDefinition } from "./mistaken-load.ts";
import { definitionOhms, reducedSystem } from "./reduced.ts";
import { CONSTANTS, fitState, type LoadPower, type StateFit } from "./state-fit.ts";

export interface PowerBench {
  detector?: DetectorLaw;
  guide?: Guide;
}

export interface InferredSystem {
  system: System;
  /** Per point: how far the loads' readings lie from the fit, as an error in Γ. Absent with no load to spare. */
  misfit?: Float64Array;
  findings: Finding[];
}

/** The loads' powers on one grid, laid out as `[point][state]`. */
interface LoadPowers {
  frequencies: Float64Array;
  states: number;
  port: Port;
  loads: { known: Trace; tolerance: number; power: Float64Array; weight: Float64Array }[];
}

/** The share of a reading taken as its noise until the residuals show it. */
const ASSUMED_NOISE = 2e-3;
const NOISE_FLOOR = 1e-7;
/** What is expected of S22 before any reading: broad for inference, and narrow for a check of too few loads. */
const MATCH_SPREAD = { broad: 0.3, narrow: 0.1 };
/** A misfit past this and the loads' tolerances, as an error in Γ, is no longer small. */
const LARGEST_MISFIT = 0.01;
const CHECKED_POINTS = 7;
/** At most this many points are fitted from every start. Each of the others starts from the point before it. */
const SEARCHED_POINTS = 101;

export function inferFromPower(
  standards: readonly Standard[],
  bench: PowerBench,
  warn: Warn,
  progress: (share: number) => void = () => {},
): InferredSystem {
  if (standards.length < CONSTANTS) {
    throw new InputError(
      `a system from power readings needs at least five known loads, and has ${standards.length}; give six or more`,
    );
  }
  const data = loadPowers(standards, bench, warn);
  const loads = standards.map(({ load }) => load);
  const { findings } = planLoads(loads, data.frequencies, data.port);
  const refusal = findings.find(({ level }) => level === "fail");
  if (refusal) throw new InputError(refusal.message);

  const { states } = data;
  const points = readablePoints(data, warn);
  const cells = points.flatMap((point) => Array.from({ length: states }, (_, state) => cellOf(data, point, state)));
  const signal = signalOf(cells);
  const stride = Math.ceil(points.length / SEARCHED_POINTS);
  let done = 0;
  const fitAll = (noise: number, spread: number, earlier?: StateFit[]): StateFit[] => {
    const fits: StateFit[] = [];
    for (const [i, cell] of cells.entries()) {
      if (++done % 1000 === 0) progress(done / (2 * cells.length));
      const neighbour = Math.floor(i / states) % stride > 0 ? fits[i - states] : undefined;
      fits.push(fitState(weighted(cell, noise, earlier?.[i]), spread, neighbour));
    }
    return fits;
  };

  let fits = fitAll(ASSUMED_NOISE * signal, MATCH_SPREAD.broad);
  let misfit: Float64Array | undefined;
  if (standards.length > CONSTANTS) {
    const { noise, total } = residualNoise(cells, fits, states);
    const spread = Math.max(MATCH_SPREAD.narrow, 1.5 * median(fits.map(({ s }) => abs(s))));
    // Where the loads disagree by more than noise, those that are least well known give way.
    fits = fitAll(Math.max(noise, NOISE_FLOOR * signal), spread, total > 1.3 * noise ? fits : undefined);
    const squares = cells.map((cell, i) => squaredMisfit(cell, fits[i]));
    misfit = Float64Array.from(points, (_, i) => Math.sqrt(mean(squares.slice(i * states, (i + 1) * states))));
    const allowed = LARGEST_MISFIT + Math.max(...data.loads.map(({ tolerance }) => tolerance));
    findings.push(judgeMisfit(median(misfit), allowed, total > (median(misfit) > 3 * allowed ? 1.2 : 2) * noise));
  }

  const frequencies = Float64Array.from(points, (point) => data.frequencies[point]);
  const levels = points.map((_, i) => mean(fits.slice(i * states, (i + 1) * states).map(({ a }) => absSquared(a))));
  const model = modelOf(frequencies, states, (point, state) => {
    const { a, b, s } = fits[point * states + state];
    const factor = 1 / Math.sqrt(levels[point]);
    return { a: scale(a, factor), b: scale(b, factor), s };
  });
  if (!model.coefficients.every(Number.isFinite)) {
    throw new InputError("no system fits these readings; check that RF was on and that the detector law is right");
  }
  return { system: reducedSystem(model, data.port.referenceOhms), misfit, findings };
}

function judgeMisfit(misfit: number, allowed: number, systematic: boolean): Finding {
  const size = `${rounded(misfit, 2)} in Γ`;
  if (misfit <= allowed) return pass(`the loads agree with one system to ${size}`);
  return systematic
    ? fail(
        `the loads disagree by ${size}, which is more than noise; check that each is the load it is named as, ` +
          "that the source held its level, and the detector law",
      )
    : warning(`the loads agree only to ${size}; average more readings or raise the power, and check each load`);
}

/**
 * Looks for a load that is not what it is named as. It works from the fourth load on, long before there are enough
 * to infer from, because S22 is small. `others` are the loads that might be on the port instead.
 */
export function findMistakenPowerLoad(
  standards: readonly Standard[],
  bench: PowerBench,
  others: readonly Load[],
): Finding[] {
  if (standards.length < 4) return [];
  const data = loadPowers(standards, bench, ignoreWarnings);
  const readable = [...data.frequencies.keys()];
  const points = readable.filter((point) => point % Math.ceil(readable.length / CHECKED_POINTS) === 0);
  const states = [0, data.states >> 1, data.states - 1];
  const noise = 3 * ASSUMED_NOISE * signalOf(points.map((point) => cellOf(data, point, 0)));
  const costOf = (known: Trace[]): number => {
    const renamed = { ...data, loads: data.loads.map((load, i) => ({ ...load, known: known[i] })) };
    const cells = points.flatMap((point) => states.map((state) => cellOf(renamed, point, state)));
    const usable = cells.filter((cell) => cell.every(({ weight }) => weight > 0));
    return median(usable.map((cell) => fitState(weighted(cell, noise), MATCH_SPREAD.narrow).cost));
  };
  return betterDefinition(standards, others, data.frequencies, data.port, costOf, 4);
}

function loadPowers(standards: readonly Standard[], { detector, guide }: PowerBench, warn: Warn): LoadPowers {
  const [{ name, readings: first }] = standards;
  const { states, unit } = first;
  if (states < FEWEST_STATES) throw new InputError(`${name} has ${states} states, and Γ needs at least three`);
  const odd = standards.find(({ readings }) => readings.states !== states);
  if (odd) {
    throw new InputError(
      `${odd.name} has ${odd.readings.states} states but ${name} has ${states}; take every load with the same states`,
    );
  }
  const tableCoverage = detectorCoverage(detector, unit);
  const coverage = [...standards.flatMap(standardCoverage), ...tableCoverage];
  const frequencies = first.frequencies.slice(...overlap({ name, frequencies: first.frequencies }, coverage, warn));
  const port = { guide, referenceOhms: definitionOhms(standards.map(({ load }) => load)) };

  const loads = standards.map((standard) => {
    const own = { name: standard.name, frequencies: standard.readings.frequencies };
    const readings = sliceReadings(standard.readings, ...overlap(own, tableCoverage, ignoreWarnings));
    const linearize = linearizer(detector, unit, readings.frequencies, warn);
    const powers = about(standard.name, warn, () => linearize(readings));
    const outside = [...readings.frequencies.keys()].filter(
      (point) => powers.outsideTable[point] && covers(frequencies, readings.frequencies[point]),
    );
    if (outside.length > 0) {
      warn(`${standard.name} lies outside the detector table at ${counted(outside.length, "point")}; extend the table`);
    }
    const move = resampler(standard.name, readings.frequencies, frequencies, warn);
    const moved = (values: Float64Array): Float64Array => {
      const columns = Array.from({ length: states }, (_, state) =>
        move.real(
          readings.frequencies.map((_, i) =>
            powers.weight[i * states + state] > 0 ? values[i * states + state] : NaN,
          ),
        ),
      );
      return Float64Array.from(
        { length: frequencies.length * states },
        (_, i) => columns[i % states][(i / states) | 0] || 0,
      );
    };
    const known = loadReflection(standard.load, frequencies, port, warn);
    return { known, tolerance: toleranceOf(standard), power: moved(powers.power), weight: moved(powers.weight) };
  });
  return { frequencies, states, port, loads };
}

/** The loads' powers in one state at one frequency. The weights turn power into the readings' noise unit. */
type Cell = (LoadPower & { tolerance: number })[];

function cellOf({ states, loads }: LoadPowers, point: number, state: number): Cell {
  const at = point * states + state;
  return loads.map(({ known, tolerance, power, weight }) => ({
    gamma: valueAt(known, point),
    power: power[at],
    weight: Math.max(0, weight[at]),
    tolerance,
  }));
}

const spareOf = (cell: Cell): number => cell.filter(({ weight }) => weight > 0).length - CONSTANTS;

function signalOf(cells: readonly Cell[]): number {
  return median(cells.flatMap((cell) => cell.map(({ power, weight }) => Math.abs(power * weight))));
}

function readablePoints(data: LoadPowers, warn: Warn): number[] {
  const { frequencies, states, loads } = data;
  const readable = (point: number): boolean =>
    Array.from({ length: states }).every(
      (_, state) => loads.filter(({ weight }) => weight[point * states + state] > 0).length >= CONSTANTS,
    );
  const all = [...frequencies.keys()];
  const lost = all.filter((point) => !readable(point));
  const cause = `fewer than five loads have a reading in every state at ${describePoints(frequencies, lost)}`;
  if (lost.length === all.length) throw new InputError(`${cause}; measure the loads again`);
  if (lost.length > 0) warn(`${cause}, so the system leaves that out`);
  return all.filter(readable);
}

/** |dP/dΓ| = 2·|a + b·Γ|·|b + a·s| / |1 − s·Γ|³. */
function steepness(fit: StateFit, gamma: Complex): number {
  return (2 * abs(add(fit.a, mul(fit.b, gamma))) * abs(roundTrip(fit))) / abs(sub(ONE, mul(fit.s, gamma))) ** 3;
}

/** With an `earlier` fit to give the slopes, half of each load's tolerance counts as its standard deviation. */
function weighted(cell: Cell, noise: number, earlier?: StateFit): LoadPower[] {
  return cell.map(({ gamma, power, weight, tolerance }) => ({
    gamma,
    power,
    weight: 1 / Math.hypot(noise / weight, earlier ? (steepness(earlier, gamma) * tolerance) / 2 : 0),
  }));
}

const residualsOf = (cell: Cell, fit: StateFit): number[] =>
  cell.map(({ gamma, power, weight }) => weight * (power - modelPower(fit, gamma)));

function squaredMisfit(cell: Cell, fit: StateFit): number {
  const slope = mean(cell.map(({ gamma, weight }) => (weight * steepness(fit, gamma)) ** 2));
  return (mean(residualsOf(cell, fit).map((each) => each * each)) * cell.length) / (Math.max(1, spareOf(cell)) * slope);
}

/**
 * The residuals' `total` size, and the part of it that is `noise`. A wrong load leaves residuals that run smoothly
 * from state to state and from point to point, so second differences along either see the noise alone.
 */
function residualNoise(cells: readonly Cell[], fits: readonly StateFit[], states: number) {
  const residuals = cells.map((cell, i) => residualsOf(cell, fits[i]));
  const spare = Math.max(1, median(cells.map(spareOf)));
  const sizeOf = (rows: number[][]): number => {
    const squares = rows.map((row) => row.reduce((total, each) => total + each * each, 0)).sort((a, b) => a - b);
    // The largest hundredth is left out, so that a glitch is not taken for noise.
    return Math.sqrt(mean(squares.slice(0, Math.ceil(0.99 * squares.length))) / spare);
  };
  const roughness = (stride: number, inside: (i: number) => boolean): number => {
    const middles = [...residuals.keys()].filter(inside);
    const bend = (i: number): number[] =>
      residuals[i].map((each, load) => residuals[i - stride][load] - 2 * each + residuals[i + stride][load]);
    return sizeOf(middles.map(bend)) / Math.sqrt(6) || Infinity;
  };
  const total = sizeOf(residuals);
  const byState = roughness(1, (i) => i % states > 0 && i % states < states - 1);
  const byPoint = roughness(states, (i) => i >= states && i < residuals.length - states);
  return { total, noise: Math.min(total, byState, byPoint) };
}
