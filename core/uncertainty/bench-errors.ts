// The prior errors of a bench, before any standard is measured on it.
import { intervalOf } from "../math/monotone-cubic.ts";
import { countsNoiseAlone, DRIFT_SINCE } from "../model/budget.ts";
import {
  type BenchPrior,
  BENCH_KINDS,
  ERRORS,
  expectedRows,
  type ErrorKind,
  KINDS,
  LOAD_KINDS,
  type ErrorRow,
  rowsOf,
} from "../model/errors.ts";
import { type Column, FITTED } from "../model/jacobian.ts";
import type { ErrorSource } from "../model/sources.ts";
import { type InPlace, inPlaceOf, type LearnedSize, type System } from "../model/system.ts";
import { sameGrid } from "../network/grid.ts";
import { type Errors, priorErrors, systemErrors } from "./errors.ts";
import { withColumnsOf } from "./propagation.ts";

export interface BenchErrors {
  bench: BenchPrior;
  /** How far the bench may be from its system, by the budget. */
  budgeted: ErrorRow[];
  budget: Errors;
  /** The residual errors, after any standards. */
  left: Errors[];
  /** What is new with each load: its connection, and what it does to the harmonic. */
  load: Errors;
  /** The drift since the known loads that the budget gives. */
  drift: Errors;
  /** The Jacobian's columns: ln C and Γ, then those of all these errors. */
  columns: Column[];
}

export function benchErrors(bench: BenchPrior, budgeted: ErrorRow[], left?: Errors[]): BenchErrors {
  const [budget, load, drift] = [budgeted, expectedRows(LOAD_KINDS, bench), givenDriftRows(bench)].map((rows) =>
    priorErrors(rows, bench.band),
  );
  const columns = withColumnsOf([budget, load, ...(left ?? []), drift], FITTED);
  return { bench, budgeted, budget, load, drift, left: left ?? [budget], columns };
}

/** A system that was found in place has no VNA's errors. */
export const benchKinds = (inPlace: InPlace | undefined): ErrorKind[] =>
  BENCH_KINDS.filter((kind) => !inPlace || ERRORS[kind].source !== "vna");

/** The share of the budget that counts again once known loads have been measured. */
const SINCE: Partial<Record<ErrorSource, number>> = { drift: DRIFT_SINCE, detector: 0.2 };
/** The kinds whose drift since then has a term of its own. */
const DRIFT_KINDS = { phaseDrift: "turn", lossDrift: "loss" } as const;

const givenDrifts = ({ budget }: BenchPrior) =>
  (["phaseDrift", "lossDrift"] as const).filter((term) => budget.measured?.[term] || budget.typed.includes(term));

/** The drift since the known loads, for the terms that were neither measured nor typed in. */
export function driftSince(budgeted: readonly ErrorRow[], bench: BenchPrior): Errors {
  const given: ErrorKind[] = givenDrifts(bench).map((term) => DRIFT_KINDS[term]);
  const rows = budgeted.flatMap((row) =>
    SINCE[row.source] && !given.includes(row.kind)
      ? { ...row, sigma: SINCE[row.source]! * row.sigma, since: true }
      : [],
  );
  return priorErrors(rows, bench.band);
}

/** The same drift, for the terms that were measured or typed in. It counts in a device's sweep under every correction. */
export function givenDriftRows(bench: BenchPrior): ErrorRow[] {
  const { sizes, measured } = bench.budget;
  return givenDrifts(bench).flatMap((term) =>
    rowsOf(DRIFT_KINDS[term], bench, sizes[term]).map((row) => ({
      ...row,
      since: true,
      source: measured?.[term] ? term : row.source,
    })),
  );
}

/** With fewer degrees of freedom, a learned size is still mostly its prior, and scales with it. */
const MEASURED = 5;

/**
 * The sizes that go on from a fit to later sweeps. What lasts as long as the bench has been taken out, and only its noise
 * and what is new with each connection or sweep remain. A size that the user typed in is never lowered.
 */
export function withLearned(bench: BenchPrior, sizes: readonly LearnedSize[]): BenchPrior {
  const learned = { ...bench.learned };
  for (const { kind: name, assumed, learned: size, degrees } of sizes) {
    const kind = KINDS.find((each) => each === name);
    if (!kind || ERRORS[kind].lasts === "bench") continue;
    const now = ERRORS[kind].assumed(bench);
    const least = bench.budget.typed.some((term) => term === kind) ? now : 0;
    if (now > 0) learned[kind] = Math.max(least, degrees < MEASURED ? (size * now) / assumed : size);
  }
  return { ...bench, learned };
}

/** A white error's correlation between `hertz` and the nearest frequency at which it was measured. */
export function whiteCorrelation({ band }: BenchPrior, measured: Float64Array, hertz: number): number {
  const at = intervalOf(measured, hertz);
  return Math.max(
    ...[measured[at], measured[at + 1] ?? measured[at]].map((each) => band.covariance("white", hertz, each)),
  );
}

/** The part of the white errors that interpolation from the `measured` grid cannot predict. None on that grid itself. */
export function interpolationErrors(
  rows: readonly ErrorRow[],
  bench: BenchPrior,
  measured: Float64Array,
  grid: Float64Array,
): Errors[] {
  if (sameGrid(measured, grid)) return [];
  const white = rows.filter(({ kernel }) => kernel === "white");
  return [priorErrors(white, bench.band, (hertz) => 1 - whiteCorrelation(bench, measured, hertz) ** 2)];
}

/** Makes the function that gives a bench's prior errors on `grid`, for a sweep's typical reading. */
export function errorsBeforeStandards(setup: Omit<BenchPrior, "reference">, system: System, grid: Float64Array) {
  const inPlace = inPlaceOf(system);
  const stored = inPlace && !countsNoiseAlone(setup.budget) ? systemErrors(inPlace.uncertainty) : undefined;
  const errorsAt = (reference: BenchPrior["reference"]): BenchErrors => {
    const bench = withLearned({ ...setup, reference }, inPlace?.sizes ?? []);
    const budgeted = expectedRows(benchKinds(inPlace), bench);
    if (!stored) return benchErrors(bench, budgeted);
    const unseen = interpolationErrors(budgeted, bench, system.states[0].frequencies, grid);
    return benchErrors(bench, budgeted, [stored, driftSince(budgeted, bench), ...unseen]);
  };
  // Only the assumed sizes depend on the reading, and those slowly, so sweeps within a tenth share theirs.
  const made = new Map<number, BenchErrors>();
  return (reference: BenchPrior["reference"]): BenchErrors => {
    const reading = 1.1 ** Math.round(Math.log(reference.reading) / Math.log(1.1));
    if (!made.has(reading)) made.set(reading, errorsAt({ ...reference, reading }));
    const errors = made.get(reading)!;
    return { ...errors, bench: { ...errors.bench, reference } };
  };
}
