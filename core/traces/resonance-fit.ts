// The least-squares fit of one resonance behind a line: Γ = D·exp(g)·(1 − d / (1 + j·Q_L·x)), with x = f/f₀ − f₀/f.
// D is the detuned Γ, d = 2β / (1 + β) is the Q-circle's diameter, and exp(g) is the line's transmission, where g is a
// polynomial in frequency. After A. P. Gregory, NPL Report MAT 58 (2021).
import {
  absSquared,
  add,
  arg,
  complex,
  type Complex,
  conj,
  div,
  mul,
  ONE,
  polar,
  scale,
  sub,
  ZERO,
} from "../math/complex.ts";
import { solveLeastSquares } from "../math/complex-matrix.ts";
import { median, sum, thinned } from "../math/statistics.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import { type Minimum, minimize } from "../solver/least-squares.ts";

/** Where a resonance lies, in Hz. The half-power points are `halfWidth` to each side. */
export interface Dip {
  centre: number;
  halfWidth: number;
}

export interface QCircleFit extends Minimum {
  points: readonly number[];
  /** The physical values of a vector of unknowns. `diameter` is |d|, and `detuned` is |D|. */
  valuesAt(unknowns: Float64Array): Dip & { diameter: number; detuned: number };
  gammaAt(unknowns: Float64Array, hertz: number): Complex;
  /** The model minus the measurement, as `[point][re, im]`. */
  residualsAt(unknowns: Float64Array): Float64Array;
}

/**
 * The numbers of unknowns in three nested models: a lossless coupling behind a pure delay; then a rotated circle, as in
 * MAT 58; then also the line's loss slope and dispersion. In order, the unknowns are the centre's offset, ln of the
 * width's ratio, |d|, ln |D|, arg D, the phase slope, arg d, the loss slope and the quadratic phase term.
 */
const UNKNOWNS = [6, 7, 9];
/** The penalty in χ² for each unknown, by which a model is selected. */
const PENALTY = 8;
const SEARCH_POINTS = 80;
/**
 * The step and the half-range of the search for the line's phase slope, in radians from the window's middle to its
 * edge.
 */
const [SLOPE_STEP, SLOPE_RANGE] = [0.25, 5];
const STARTS = 3;

/** `points` are in rising order, and lie around `dip`. */
export function fitQCircle(trace: Trace, points: readonly number[], dip: Dip): QCircleFit {
  const { frequencies } = trace;
  const halfSpan = Math.max(dip.centre - frequencies[points[0]], frequencies[points.at(-1)!] - dip.centre);
  const normalized = (hertz: number): number => (hertz - dip.centre) / halfSpan;
  const valuesAt = (u: Float64Array) => ({
    centre: dip.centre + u[0] * dip.halfWidth,
    halfWidth: dip.halfWidth * Math.exp(u[1]),
    diameter: u[2],
    detuned: Math.exp(u[3]),
  });
  const gammaAt = (u: Float64Array, hertz: number): Complex => {
    const [t, { centre, halfWidth }] = [normalized(hertz), valuesAt(u)];
    const line = polar(Math.exp(u[3] + (u[7] ?? 0) * t), u[4] + t * (u[5] + (u[8] ?? 0) * t));
    return mul(line, sub(ONE, mul(polar(u[2], u[6] ?? 0), lorentzian({ centre, halfWidth }, hertz))));
  };
  const residualsOn = (chosen: readonly number[]) => (u: Float64Array) => {
    const residuals = new Float64Array(2 * chosen.length);
    chosen.forEach((point, i) => {
      const { re, im } = gammaAt(u, frequencies[point]);
      [residuals[2 * i], residuals[2 * i + 1]] = [re - trace.re[point], im - trace.im[point]];
    });
    return residuals;
  };

  const few = thinned(points, SEARCH_POINTS);
  const [first] = startsOf(trace, few, dip, normalized, medianPhaseSlope(trace, points) * halfSpan)
    .map((start) => minimize(residualsOn(few), start, { steps: 25, tolerance: 1e-4 }))
    .sort((a, b) => a.cost - b.cost);
  const residualsAt = residualsOn(points);
  const fits: Minimum[] = [];
  for (const count of UNKNOWNS.filter((count, i) => i === 0 || points.length > count)) {
    const from = (fits.at(-1) ?? first).at;
    fits.push(
      minimize(
        residualsAt,
        Array.from({ length: count }, (_, k) => from[k] ?? 0),
        { steps: 40, tolerance: 1e-7 },
      ),
    );
  }
  const fullest = fits.at(-1)!;
  const variance = Math.max(1e-18, fullest.cost / (2 * points.length - fullest.at.length));
  const score = ({ cost, at }: Minimum): number => cost / variance + PENALTY * at.length;
  return {
    ...fits.reduce((best, fit) => (score(fit) < score(best) ? fit : best)),
    points,
    valuesAt,
    gammaAt,
    residualsAt,
  };
}

/** 1 / (1 + j·Q_L·x), with Q_L = f₀ / (2·halfWidth). */
function lorentzian({ centre, halfWidth }: Dip, hertz: number): Complex {
  return div(ONE, complex(1, ((hertz - centre) * (hertz + centre)) / (2 * halfWidth * hertz)));
}

/** The median slope of the phase, in radians per hertz. */
function medianPhaseSlope(trace: Trace, points: readonly number[]): number {
  const phaseSlopes = points.slice(1).map((point, i) => {
    const phaseChange = arg(mul(valueAt(trace, point), conj(valueAt(trace, points[i]))));
    return phaseChange / (trace.frequencies[point] - trace.frequencies[points[i]]);
  });
  return median(phaseSlopes.filter(Number.isFinite));
}

/**
 * Starting values. For a given phase slope, Γ is linear in D and D·d, so a grid of slopes around `usual` is solved by
 * linear least squares, and the best local minima are kept.
 */
function startsOf(
  trace: Trace,
  points: number[],
  dip: Dip,
  normalized: (hertz: number) => number,
  usual: number,
): number[][] {
  const hertz = points.map((point) => trace.frequencies[point]);
  const rows = hertz.map((each) => [ONE, scale(lorentzian(dip, each), -1)]);
  const phaseSlopes = Array.from(
    { length: 2 * (SLOPE_RANGE / SLOPE_STEP) + 1 },
    (_, i) => usual - SLOPE_RANGE + i * SLOPE_STEP,
  );
  const sides = points.map((point, i) =>
    phaseSlopes.map((phaseSlope) => mul(valueAt(trace, point), polar(1, -phaseSlope * normalized(hertz[i])))),
  );
  const [detuned, depth] = solveLeastSquares(rows, sides) ?? [phaseSlopes.map(() => ONE), phaseSlopes.map(() => ZERO)];
  const costs = phaseSlopes.map((_, k) =>
    sum(rows.map(([, shape], i) => absSquared(sub(add(detuned[k], mul(depth[k], shape)), sides[i][k])))),
  );
  return [...phaseSlopes.keys()]
    .filter((k) => !(costs[k - 1] < costs[k]) && !(costs[k + 1] < costs[k]))
    .sort((a, b) => costs[a] - costs[b])
    .slice(0, STARTS)
    .map((k) => [
      0,
      0,
      div(depth[k], detuned[k]).re,
      Math.log(absSquared(detuned[k])) / 2,
      arg(detuned[k]),
      phaseSlopes[k],
    ]);
}
