// The one-port error model: Γseen = e00 + e10·e01·Γ / (1 − e11·Γ). With Δe = e00·e11 − e10·e01 it is linear,
//
//   e00 + Γ·Γseen·e11 − Γ·Δe = Γseen
//
// so three known loads fix the terms, and more are fitted by least squares.
import { InputError } from "../errors.ts";
import { abs, absSquared, add, type Complex, distance, div, mul, ONE, scale, sub } from "../math/complex.ts";
import { type ComplexMatrix, dot, identity, solveLeastSquares } from "../math/complex-matrix.ts";
import { median, sum } from "../math/statistics.ts";
import { COVERAGE_FACTOR } from "../model/tolerance.ts";
import { describePoints } from "../network/grid.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import { rounded } from "../units.ts";

/** Both traces lie on the grid being corrected. */
export interface SeenStandard {
  name: string;
  known: Trace;
  seen: Trace;
}

/** At one frequency. */
export interface ErrorTerms {
  directivity: Complex;
  sourceMatch: Complex;
  tracking: Complex;
  /** Per standard: how (e00, e11, Δe) move with the right-hand side of its equation, and its two values. */
  standards: { influence: Complex[]; known: Complex; seen: Complex }[];
}

export interface CorrectedPoint {
  gamma: Complex;
  /** dΓ / dΓseen of the device. */
  gain: Complex;
  /** Per standard: dΓ / d(its Γseen) and dΓ / d(its known Γ). */
  standards: { bySeen: Complex; byKnown: Complex }[];
}

/** Known values closer than this are one standard. */
const COINCIDENT = 0.02;
/** Two measured values are taken as the same load if they differ by less than this share of the expected difference. */
const SEEN_COINCIDENT = 0.03;
/** Where an error in one standard grows by more than this, the correction is ill-conditioned. */
const LARGEST_AMPLIFICATION = 20;

const equation = (known: Complex, seen: Complex): Complex[] => [ONE, mul(known, seen), scale(known, -1)];

/** Refuses standards that leave fewer than three distinct ones at any frequency, except at `excused` points. */
export function solveErrorTerms(
  standards: readonly SeenStandard[],
  excused: (point: number) => boolean = () => false,
): (ErrorTerms | undefined)[] {
  if (standards.length < 3) {
    throw new InputError(`three-term correction needs three or more standards, and has ${standards.length}`);
  }
  const { frequencies } = standards[0].known;
  const failed: number[] = [];
  let cause = "";
  const terms = Array.from(frequencies, (_, point) => {
    const values = standards.map(({ name, known, seen }) => ({
      name,
      known: valueAt(known, point),
      seen: valueAt(seen, point),
    }));
    const clash = coincidence(values);
    const solved = clash ? undefined : solve(values);
    if (solved) return solved;
    if (!excused(point)) {
      failed.push(point);
      cause ||= clash ?? "the standards coincide";
    }
    return undefined;
  });
  if (failed.length > 0) {
    throw new InputError(
      `${cause} at ${describePoints(frequencies, failed)}, leaving fewer than three distinct standards; ` +
        "add or change a standard",
    );
  }
  return terms;
}

interface StandardValue {
  name: string;
  known: Complex;
  seen: Complex;
}

/** Why no three of the standards are distinct, or undefined if three are. */
function coincidence(values: StandardValue[]): string | undefined {
  const range = Math.max(...values.map(({ seen }) => distance(seen, values[0].seen)));
  const distinct: StandardValue[] = [];
  let cause: string | undefined;
  for (const value of values) {
    const twin = distinct.find(({ known }) => distance(known, value.known) < COINCIDENT);
    const repeat = distinct.find(
      ({ known, seen }) => distance(seen, value.seen) <= SEEN_COINCIDENT * range * distance(known, value.known),
    );
    if (twin) cause ??= `the standards ${twin.name} and ${value.name} coincide`;
    else if (repeat) cause ??= `the measurements of ${repeat.name} and ${value.name} coincide`;
    else distinct.push(value);
  }
  return distinct.length < 3 ? cause : undefined;
}

/** `weights` multiply the standards' equations. */
function solve(values: readonly StandardValue[], weights?: readonly number[]): ErrorTerms | undefined {
  const weighted = (rows: ComplexMatrix): ComplexMatrix =>
    weights ? rows.map((row, i) => row.map((value) => scale(value, weights[i]))) : rows;
  const inverse = solveLeastSquares(
    weighted(values.map(({ known, seen }) => equation(known, seen))),
    weighted(identity(values.length)),
  );
  if (!inverse) return undefined;
  const [directivity, sourceMatch, delta] = inverse.map((row) =>
    dot(
      row,
      values.map(({ seen }) => seen),
    ),
  );
  return {
    directivity,
    sourceMatch,
    tracking: sub(mul(directivity, sourceMatch), delta),
    standards: values.map(({ known, seen }, i) => ({ influence: inverse.map((row) => row[i]), known, seen })),
  };
}

/** Γ = (Γseen − e00) / (Γseen·e11 − Δe), with its derivatives, which come from perturbing the linear equation. */
export function correctPoint(
  { directivity, sourceMatch, tracking, standards }: ErrorTerms,
  seen: Complex,
): CorrectedPoint {
  const delta = sub(mul(directivity, sourceMatch), tracking);
  const bySeen = (known: Complex): Complex => sub(ONE, mul(known, sourceMatch));
  const byKnown = (value: Complex): Complex => sub(mul(value, sourceMatch), delta);
  const gamma = div(sub(seen, directivity), byKnown(seen));
  const row = equation(gamma, seen);
  return {
    gamma,
    gain: div(bySeen(gamma), byKnown(seen)),
    standards: standards.map((standard) => {
      const share = div(dot(row, standard.influence), byKnown(seen));
      return { bySeen: scale(mul(share, bySeen(standard.known)), -1), byKnown: mul(share, byKnown(standard.seen)) };
    }),
  };
}

export function amplifiesErrors({ standards }: CorrectedPoint): boolean {
  return standards.some(({ byKnown }) => !(abs(byKnown) < LARGEST_AMPLIFICATION));
}

export interface Disagreement {
  /** Where the correction is not to be trusted. */
  points: number[];
  /** In Γ: the furthest that the terms leave a standard from its definition. */
  size: number;
  /** By their places in the list: one standard, or two that seem to have been exchanged. */
  suspects: number[];
  message: string;
}

interface UncertainValue extends StandardValue {
  /** Standard uncertainty of each part of its Γ. */
  sigma: number;
}

/** By chance, sound standards exceed this at under one point in a million. */
const mostChiSquared = (standards: number): number => 24 + 5 * (standards - 3);
/** How many of the points are looked at to find the suspect. */
const SUSPECT_POINTS = 25;

/**
 * Whether surplus standards contradict each other, by a χ² test at each point. `further` is the variance of each part
 * of a standard's corrected Γ from all but its tolerance, such as noise and its connection.
 */
export function findDisagreement(
  frequencies: Float64Array,
  terms: readonly (ErrorTerms | undefined)[],
  standards: readonly { name: string; tolerance: (hertz: number) => number }[],
  further: (standard: number, point: number) => number = () => 0,
): Disagreement | undefined {
  if (standards.length <= 3) return undefined;
  const valuesAt = (point: number): UncertainValue[] =>
    terms[point]!.standards.map(({ known, seen }, i) => ({
      name: standards[i].name,
      known,
      seen,
      sigma:
        Math.sqrt((standards[i].tolerance(frequencies[point]) / COVERAGE_FACTOR) ** 2 + further(i, point)) ||
        Number.EPSILON,
    }));
  const solved = [...terms.keys()].filter((point) => terms[point]);
  const found = solved.filter((point) => chiSquared(terms[point]!, valuesAt(point)) > mostChiSquared(standards.length));
  if (found.length === 0) return undefined;

  const furthest = found.reduce(
    (most, point) => Math.max(most, ...valuesAt(point).map((value) => residual(terms[point]!, value))),
    0,
  );
  // Two passive loads differ by at most 2. A larger value only means that the wrong error terms have a pole nearby.
  const size = Math.min(2, furthest);
  const stride = Math.ceil(found.length / SUSPECT_POINTS);
  const { suspects, explains } = findSuspects(found.filter((_, i) => i % stride === 0).map(valuesAt));
  const names = suspects.map((i) => standards[i].name).join(" and ");
  const advice = !explains
    ? `more than one seems wrong, ${names} most of all; check what each file is, and its definition`
    : suspects.length > 1
      ? `${names} seem to have been exchanged; check which is which`
      : `the likeliest suspect is ${names}; check its definition and its connection` +
        (standards.length === 4 ? ", or add a fifth standard to be sure" : "");
  return {
    // A standard that fails at most points is flagged at all, since the test is merely insensitive at the rest.
    points: found.length > solved.length / 2 ? solved : found,
    size,
    suspects,
    message: `the standards disagree by up to ${rounded(size, 2)} in Γ, at ${describePoints(frequencies, found)}: ${advice}`,
  };
}

/** Γseen·e11 − Δe. A standard's equation is out by this, times the error of its corrected Γ. */
function slopeOf({ directivity, sourceMatch, tracking }: ErrorTerms, seen: Complex): Complex {
  return add(mul(sub(seen, directivity), sourceMatch), tracking);
}

export const corrected = (terms: ErrorTerms, seen: Complex): Complex =>
  div(sub(seen, terms.directivity), slopeOf(terms, seen));

const residual = (terms: ErrorTerms, { known, seen }: StandardValue): number => distance(corrected(terms, seen), known);

/** The χ² of the fit that weights each standard by its uncertainty. `terms` are the unweighted fit's. */
function chiSquared(terms: ErrorTerms, values: readonly UncertainValue[]): number {
  const weights = values.map(({ seen, sigma }) => 1 / (abs(slopeOf(terms, seen)) * sigma));
  const largest = Math.max(...weights);
  const best =
    solve(
      values,
      weights.map((weight) => weight / largest),
    ) ?? terms;
  return sum(values.map((value) => (residual(best, value) / value.sigma) ** 2));
}

/**
 * Tries leaving each standard out, and exchanging each pair. Any three standards agree, so among the trials that
 * reconcile the rest, it prefers the one that explains most: an exchange, then an error of phase alone, as a wrong
 * length gives, and then the least source match, to which a wrong standard adds.
 */
function findSuspects(points: readonly UncertainValue[][]): { suspects: number[]; explains: boolean } {
  const places = [...points[0].keys()];
  const trials = places.flatMap((i) => [[i], ...places.slice(i + 1).map((j) => [i, j])]);
  const ranked = trials.map((suspects) => {
    const [i, j] = suspects;
    const fits = points.flatMap((values) => {
      const rest =
        j === undefined
          ? values.toSpliced(i, 1)
          : values.with(i, { ...values[i], seen: values[j].seen }).with(j, { ...values[j], seen: values[i].seen });
      const terms = coincidence(rest) ? undefined : solve(rest);
      if (!terms) return [];
      return {
        misfit: chiSquared(terms, rest) / mostChiSquared(rest.length),
        radial: Math.abs(abs(corrected(terms, values[i].seen)) - abs(values[i].known)) / residual(terms, values[i]),
        sourceMatch: absSquared(terms.sourceMatch),
      };
    });
    if (fits.length === 0) return { suspects, rank: Infinity, tie: 0 };
    const typical = (key: keyof (typeof fits)[number]): number => median(fits.map((fit) => fit[key]));
    if (typical("misfit") > 1) return { suspects, rank: j === undefined ? 3 : 4, tie: typical("misfit") };
    return { suspects, rank: j !== undefined ? 0 : typical("radial") < 0.1 ? 1 : 2, tie: typical("sourceMatch") };
  });
  const [{ suspects, rank }] = ranked.sort((a, b) => a.rank - b.rank || a.tie - b.tie);
  return { suspects, explains: rank < 3 };
}
