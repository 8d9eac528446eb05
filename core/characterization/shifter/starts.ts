// Starting values for the fit of a shifter's phase. All the readings at one control value form a vector, which moves
// round an ellipse as the phase changes, so its path length is nearly proportional to the phase. A grid search then
// finds the total phase and its slope over the band.
import { abs, add, arg, complex, type Complex, conj, mul, polar, ZERO } from "../../math/complex.ts";
import { emptyEquations, gram, inner, observe, solve } from "../../math/normal-equations.ts";
import { argmin, mean, median, sum } from "../../math/statistics.ts";
import { DEGREE } from "../../units.ts";
import type { Wave } from "./plate-powers.ts";

export interface PhaseStart {
  /**
   * By control value: the round-trip phase at the band's centre, about its mean. At the band's top it is 1 + `stretch`
   * times that.
   */
  phase: Float64Array;
  stretch: number;
  /** As `[point][channel]`: the returning wave over the direct one, where that phase is 0. */
  returning: Complex[][];
}

/** The phase is `total` times `path`. */
interface Guess {
  path: Float64Array;
  total: number;
  stretch: number;
}

const TOTALS = Array.from({ length: 24 }, (_, i) => 60 * DEGREE * 1.14 ** i);
const STRETCHES = [-0.5, -0.35, -0.2, -0.1, 0, 0.1, 0.2, 0.35, 0.5];
/** A short arc fits other totals nearly as well, so these multiples of the best total are tried too. */
const OTHER_TOTALS = [0.65, 1.5];
const CUTS = 8;

/** `across` is each frequency's place in the band, from −1 to 1. */
export function phaseStarts(waves: readonly Wave[], across: Float64Array): PhaseStart[] {
  const swings = waves.map(({ power }) => {
    const middle = mean(power.filter(Number.isFinite));
    return power.map((value) => value / middle - 1 || 0);
  });
  const points = Array.from(swings[0], (_, control) => Float64Array.from(swings, (swing) => swing[control]));
  const search = (orders: number[][], totals: number[]) =>
    bestOf(
      waves,
      across,
      orders.map((order) => pathAlong(points, order)),
      totals,
    );
  const withinCycle = TOTALS.filter((total) => total < 2.2 * Math.PI);
  const [best, other] = [search([[...points.keys()]], TOTALS), search(ordersByAngle(points), withinCycle)].sort(
    (a, b) => a.cost - b.cost,
  );
  const alternatives = OTHER_TOTALS.map((factor) => ({ ...best, total: factor * best.total }));
  return [best, ...alternatives, ...(other.cost < 2 * best.cost ? [other] : [])].map((each) =>
    startOf(waves, across, each),
  );
}

/** A fit finds each code's phase only modulo 360°. The slope of the phases over the band shows where to unwrap them. */
export function unwrappedStart(waves: readonly Wave[], across: Float64Array, phase: readonly number[]): PhaseStart {
  const paths = phase.map((first) => {
    const cycles = Float64Array.from(phase, (value) => (value - first) / (2 * Math.PI)).map(
      (cycle) => cycle - Math.floor(cycle),
    );
    return cycles.map((cycle) => cycle - mean(cycles));
  });
  return startOf(waves, across, bestOf(waves, across, paths, [2 * Math.PI]));
}

function bestOf(
  waves: readonly Wave[],
  across: Float64Array,
  paths: Float64Array[],
  totals: number[],
): Guess & { cost: number } {
  const guesses = paths.flatMap((path) =>
    totals.flatMap((total) => STRETCHES.map((stretch) => ({ path, total, stretch }))),
  );
  const costs = guesses.map((guess) => cosines(waves, across, guess).cost);
  return { ...guesses[argmin(costs)], cost: Math.min(...costs) };
}

function startOf(waves: readonly Wave[], across: Float64Array, guess: Guess): PhaseStart {
  const { path, total, stretch } = guess;
  const { ratios } = cosines(waves, across, guess);
  // Only a shim shows the sign of the phase.
  const [forward, backward] = [ratios, ratios.map(conj)].map((each) => atFirstPlane(waves, each));
  const strength = (returning: Complex[][]): number => sum(returning.flat().map(abs));
  const sign = strength(backward) > strength(forward) ? -1 : 1;
  return { phase: path.map((factor) => sign * total * factor), stretch, returning: sign > 0 ? forward : backward };
}

/**
 * The phase need not rise with a digital code. These orders sort the codes by their angle in the first two principal
 * components, beginning at the widest gap and at several other places.
 */
function ordersByAngle(points: readonly Float64Array[]): number[][] {
  const products = gram(points);
  const axes: Float64Array[] = [];
  while (axes.length < 2) {
    let axis: Float64Array = Float64Array.from(points, (_, i) => Math.sin(1 + i * i + axes.length));
    for (let pass = 0; pass < 50; pass++) {
      const next = Float64Array.from(products, (row) => inner(row, axis));
      axis = axes.reduce((rest, before) => {
        const factor = inner(rest, before);
        return rest.map((value, i) => value - factor * before[i]);
      }, next);
      const length = Math.sqrt(inner(axis, axis)) || 1;
      axis = axis.map((value) => value / length);
    }
    axes.push(axis);
  }
  const angles = points.map((_, i) => Math.atan2(axes[1][i], axes[0][i]));
  const order = [...angles.keys()].sort((a, b) => angles[a] - angles[b]);
  const first = argmin(order.map((each, i) => angles[order.at(i - 1)!] - angles[each] - (i === 0 ? 2 * Math.PI : 0)));
  return Array.from({ length: CUTS }, (_, cut) =>
    order.map((_, i) => order[(first + Math.round((cut * order.length) / CUTS) + i) % order.length]),
  );
}

/** Each control value's distance along the path, as a fraction of its length, about the mean. */
function pathAlong(points: readonly Float64Array[], order: readonly number[]): Float64Array {
  const squares = order.slice(1).map((to, i) => sum(points[to].map((value, k) => (value - points[order[i]][k]) ** 2)));
  // Noise lengthens every step. The shortest step is taken to be noise alone.
  const noise = Math.min(...squares, median(squares) / 2);
  const path = new Float64Array(points.length);
  squares.forEach((square, i) => (path[order[i + 1]] = path[order[i]] + Math.sqrt(square - noise)));
  const [middle, length] = [mean(path), path[order.at(-1)!] || 1];
  return path.map((value) => (value - middle) / length);
}

/** Fits each wave by M·(1 + |r|² + 2·Re(r·exp(jφ))), which is linear in three unknowns. */
function cosines(waves: readonly Wave[], across: Float64Array, { path, total, stretch }: Guess) {
  const rows = Array.from(across, (place) =>
    Array.from(path, (factor) => {
      const phase = total * factor * (1 + stretch * place);
      return [1, Math.cos(phase), -Math.sin(phase)];
    }),
  );
  let cost = 0;
  const ratios = waves.map(({ point, power }) => {
    const equations = emptyEquations(3);
    power.forEach((value, control) => {
      if (Number.isNaN(value)) return;
      observe(equations, rows[point][control], value);
      cost += value * value;
    });
    const x = solve(equations, 1e-9).map((value) => value || 0);
    cost -= inner(x, equations.right);
    const depth = Math.min(0.95, Math.hypot(x[1], x[2]) / Math.abs(x[0])) || 1e-6;
    return polar(depth / (1 + Math.sqrt(1 - depth * depth)), arg(complex(x[1], x[2])));
  });
  return { cost, ratios };
}

/** The returning wave averaged over the plate's positions, with each shim's phase removed. */
function atFirstPlane(waves: readonly Wave[], ratios: readonly Complex[]): Complex[][] {
  const positions = waves.at(-1)!.position + 1;
  const returning: Complex[][] = [];
  waves.forEach(({ point, channel, delay }, i) => {
    const own = (returning[point] ??= []);
    own[channel] = add(own[channel] ?? ZERO, mul(ratios[i], polar(1 / positions, delay)));
  });
  return returning;
}
