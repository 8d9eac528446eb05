// The one-port error model: Γseen = e00 + e10·e01·Γ / (1 − e11·Γ). With Δe = e00·e11 − e10·e01 it is linear,
//
//   e00 + Γ·Γseen·e11 − Γ·Δe = Γseen
//
// so three known loads fix the terms, and more are fitted by least squares.
import { InputError } from "../errors.ts";
import { abs, type Complex, distance, div, mul, ONE, scale, sub } from "../math/complex.ts";
import { type ComplexMatrix, dot, identity, solveLeastSquares } from "../math/complex-matrix.ts";
import { describePoints } from "../network/grid.ts";
import { type Trace, valueAt } from "../network/trace.ts";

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
/** Seen values that differ by less than this share of what their known values lead one to expect: one load, measured twice. */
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
    const inverse = clash
      ? undefined
      : solveLeastSquares(
          values.map(({ known, seen }) => equation(known, seen)),
          identity(values.length),
        );
    if (inverse) return termsFrom(inverse, values);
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
  const spread = Math.max(...values.map(({ seen }) => distance(seen, values[0].seen)));
  const distinct: StandardValue[] = [];
  let cause: string | undefined;
  for (const value of values) {
    const twin = distinct.find(({ known }) => distance(known, value.known) < COINCIDENT);
    const repeat = distinct.find(
      ({ known, seen }) => distance(seen, value.seen) <= SEEN_COINCIDENT * spread * distance(known, value.known),
    );
    if (twin) cause ??= `the standards ${twin.name} and ${value.name} coincide`;
    else if (repeat) cause ??= `the measurements of ${repeat.name} and ${value.name} coincide`;
    else distinct.push(value);
  }
  return distinct.length < 3 ? cause : undefined;
}

function termsFrom(inverse: ComplexMatrix, values: StandardValue[]): ErrorTerms {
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
