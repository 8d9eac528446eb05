// Finds the depths of a sliding short from its readings alone, by a grid search.
//
// With its mean over the states subtracted, the power P is nearly a level times Re(ρ·Γ), which is linear in Γ and zero
// for a match. So with the right depths, a linear regression of the loads' sweeps on (1, Re Γ, Im Γ) leaves a small
// residual at every frequency. Each depth must fit the whole band, which resolves the ambiguity of half a wavelength.
import { cholesky, emptyEquations, gram, inner, invertFactored, observe } from "../../math/normal-equations.ts";
import { argmin, evenIndices, mean, thinned } from "../../math/statistics.ts";
import type { Trace } from "../../network/trace.ts";
import { guideWavelength, phaseConstant } from "../../network/waveguide.ts";
import { isSlide, type LoadPowers, wavelengthOf } from "./load-powers.ts";

const POINTS = 20;
const STEPS_PER_WAVELENGTH = 48;
const MOST_STEPS = 600;
/** Ridge regularization, which keeps the regression bounded when loads coincide. */
const RIDGE = [0, 2e-3, 2e-3];
/**
 * For each trial depth of the first slide, FIRST_FEW more are placed. The best COMPLETED of those starts then get the
 * remaining slides.
 */
const [FIRST_FEW, COMPLETED] = [3, 12];

/**
 * `depths` is by load, in metres, and NaN for a load that is not a slide. `cost` is the unexplained fraction of the
 * readings' variance.
 */
export interface Depths {
  depths: number[];
  cost: number;
}

/** By load: the index of its trial depth. Undefined for a known load, and for a slide that is not placed yet. */
type Places = (number | undefined)[];

/** The Γ of a short at each of some depths. */
type Circle = Pick<Trace, "re" | "im">;

export class DepthSearch {
  /** The guide wavelength at the middle of the band. */
  readonly wavelength: number;
  private readonly points: number[];
  /** Per point: the Gram matrix of the loads' sweeps, as fractions of their total variance. */
  private readonly products: Float64Array[][] = [];
  private readonly trials: Float64Array;
  /** Per point: each trial's Γ. */
  private readonly circles: Circle[];
  private readonly slides: number[];

  constructor(private readonly data: LoadPowers) {
    const { frequencies, states, loads, port } = data;
    const stateIn = (point: number): number[] =>
      Array.from({ length: states }, (_, state) => point * states + state).filter((i) =>
        loads.every(({ powers }) => powers.weight[i] > 0),
      );
    this.points = thinned(
      evenIndices(frequencies, 8 * POINTS).filter((point) => stateIn(point).length >= 3),
      POINTS,
    );
    for (const point of this.points) {
      const waves = loads.map(({ powers: { power } }) => {
        const own = stateIn(point).map((i) => power[i]);
        const middle = mean(own);
        return Float64Array.from(own, (each) => each - middle);
      });
      const products = gram(waves);
      const whole = products.reduce((sum, row, i) => sum + row[i], 0) * this.points.length;
      this.products.push(products.map((row) => row.map((each) => each / whole || 0)));
    }

    const [longest, shortest] = [frequencies[0], frequencies.at(-1)!].map((hertz) =>
      guideWavelength(port.guide!, hertz),
    );
    this.wavelength = wavelengthOf(data);
    const deepest = Math.max(5 * this.wavelength, 1.2 * longest);
    const steps = Math.min(MOST_STEPS, Math.ceil((STEPS_PER_WAVELENGTH * deepest) / shortest));
    // Negative depths are tried too, because they reveal that the plate and the slide were swapped.
    const before = Math.ceil(steps / 3);
    this.trials = Float64Array.from({ length: before + steps + 1 }, (_, i) => (deepest * (i - before)) / steps);
    this.circles = this.circlesOf(this.trials);
    this.slides = loads.flatMap((load, i) => (isSlide(load) ? i : []));
  }

  /** The sets of depths that fit best, the best first. */
  search(): Depths[] {
    const { slides, trials, data } = this;
    const plate = data.loads.findIndex((load) => load.load.kind === "short");
    const apart = (slide: number): number =>
      this.products.reduce(
        (sum, p) => sum + p[slide][slide] + (plate < 0 ? 0 : p[plate][plate] - 2 * p[slide][plate]),
        0,
      );
    const order = slides.toSorted((a, b) => apart(b) - apart(a));
    const place = (places: Places, some: readonly number[]): Places => {
      for (const slide of some) places[slide] = argmin(this.scan(places, slide));
      return places;
    };

    const found = new Map<string, Places>();
    for (const sequence of order.length > 2 ? [order, [...order.slice(2), ...order.slice(0, 2)]] : [order]) {
      const starts = [];
      for (let at = trials.indexOf(0); at < trials.length; at += 2) {
        const places: Places = data.loads.map((_, i) => (i === sequence[0] ? at : undefined));
        starts.push({ places, cost: this.cost(place(places, sequence.slice(1, FIRST_FEW + 1))) });
      }
      for (const { places } of starts.sort((a, b) => a.cost - b.cost).slice(0, COMPLETED)) {
        place(places, sequence.slice(FIRST_FEW + 1));
        for (let round = 0, before = ""; round < 8 && before !== (before = String(places)); round++)
          place(places, slides);
        found.set(String(places), places);
      }
    }
    return [...found.values()]
      .map((places) => ({
        depths: this.behindThePlate(places.map((at) => trials[at ?? NaN] ?? NaN)),
        cost: this.cost(places),
      }))
      .sort((a, b) => a.cost - b.cost);
  }

  /**
   * The depths that differ as the micrometer's readings do, times `sign`, with the shallowest under half a wavelength.
   */
  alongMicrometer(sign: number): number[] {
    const readings = this.data.loads.map(({ load }) => (load.kind === "slide" ? sign * load.depth! : NaN));
    const nearest = Math.min(...this.slides.map((slide) => readings[slide]));
    const places = readings.map((reading, load) => (Number.isNaN(reading) ? undefined : load));
    const tried = Array.from({ length: STEPS_PER_WAVELENGTH }, (_, step) =>
      readings.map((reading) => reading - nearest + (step * this.wavelength) / (2 * STEPS_PER_WAVELENGTH)),
    );
    return tried[argmin(tried.map((depths) => this.cost(places, this.circlesOf(Float64Array.from(depths)))))];
  }

  private circlesOf(depths: Float64Array): Circle[] {
    const { frequencies, port } = this.data;
    return this.points.map((point) => {
      const phases = depths.map((depth) => 2 * phaseConstant(port.guide!, frequencies[point]) * depth);
      return { re: phases.map((phase) => -Math.cos(phase)), im: phases.map(Math.sin) };
    });
  }

  /**
   * Looks for a slide that moved during its sweep: the position that fits best with one depth below some frequency and
   * another above it. `cost` is the cost with both depths.
   */
  bestMove({ depths }: Depths): { slide: number; hertz: number; distance: number; cost: number } | undefined {
    const { trials, points } = this;
    const places = depths.map((depth) =>
      Number.isNaN(depth) ? undefined : argmin(trials.map((each) => Math.abs(each - depth))),
    );
    const moves = this.slides.flatMap((slide) => {
      const others = this.cost(places.with(slide, undefined));
      const whole = this.scan(places, slide);
      const below = new Float64Array(trials.length);
      return points.slice(0, -3).flatMap((_, at) => {
        this.addCosts(places, slide, at, below);
        if (at < 2) return [];
        const above = whole.map((cost, i) => cost - below[i]);
        // A part of the band cannot tell a depth from one that is half a wavelength away.
        const near = (costs: Float64Array): number =>
          argmin(costs.map((cost, i) => (Math.abs(trials[i] - depths[slide]) < this.wavelength / 4 ? cost : Infinity)));
        const [first, second] = [near(below), near(above)];
        const [hertz, distance] = [this.data.frequencies[points[at + 1]], Math.abs(trials[first] - trials[second])];
        return { slide, hertz, distance, cost: others + below[first] + above[second] };
      });
    });
    return moves.sort((a, b) => a.cost - b.cost).at(0);
  }

  /** Where every known Γ is real, depths of the opposite sign fit just as well. */
  private behindThePlate(depths: number[]): number[] {
    const symmetric = this.data.loads.every(({ known }) => known.im.every((part) => Math.abs(part) < 0.03));
    return symmetric && this.slides.reduce((sum, slide) => sum + depths[slide], 0) < 0
      ? depths.map((depth) => -depth)
      : depths;
  }

  /**
   * The regression at one point: the rows X = (1, Re Γ, Im Γ) of the loads whose Γ is known or placed, and A = (XᵀX)⁻¹.
   * X includes a row for an ideal match.
   */
  private design(places: Places, at: number, { re, im }: Circle, without = -1) {
    const equations = emptyEquations(3);
    observe(equations, [1, 0, 0], 0);
    const placed: { load: number; row: number[] }[] = [];
    this.data.loads.forEach((each, load) => {
      const place = places[load];
      if (load === without || (place === undefined && isSlide(each))) return;
      const row =
        place === undefined
          ? [1, each.known.re[this.points[at]], each.known.im[this.points[at]]]
          : [1, re[place], im[place]];
      observe(equations, row, 0);
      placed.push({ load, row });
    });
    const inverse = invertFactored(cholesky(equations.matrix, (i) => RIDGE[i]));
    // Each load's weight in the three fitted coefficients.
    const weights = placed.map(({ row }) => inverse.map((line) => inner(row, line)));
    return { placed, inverse, weights };
  }

  private cost(places: Places, circles = this.circles): number {
    let cost = 0;
    this.products.forEach((products, at) => {
      const { placed, weights } = this.design(places, at, circles[at]);
      placed.forEach(({ load }, i) => {
        cost += products[load][load];
        for (const { load: other, row } of placed)
          cost -= products[load][other] * (weights[i][0] * row[0] + weights[i][1] * row[1] + weights[i][2] * row[2]);
      });
    });
    return cost;
  }

  private scan(places: Places, slide: number): Float64Array {
    const costs = new Float64Array(this.trials.length);
    for (const at of this.points.keys()) this.addCosts(places, slide, at, costs);
    return costs;
  }

  /**
   * Adds one point's cost of each trial depth of `slide`. A new row x with readings y adds |y − ŷ|² / (1 + xᵀ·A·x),
   * where ŷ is the prediction from the other loads. Numerator and denominator are both quadratic in x.
   */
  private addCosts(places: Places, slide: number, at: number, costs: Float64Array): void {
    const products = this.products[at];
    const { placed, inverse: a, weights } = this.design(places, at, this.circles[at], slide);
    const [m, q] = [new Float64Array(9), new Float64Array(3)];
    for (let i = 0; i < placed.length; i++) {
      const row = products[placed[i].load];
      for (let u = 0; u < 3; u++) {
        let weighted = 0;
        for (let j = 0; j < placed.length; j++) weighted += row[placed[j].load] * weights[j][u];
        for (let v = 0; v < 3; v++) m[3 * u + v] += weighted * weights[i][v];
        q[u] += row[slide] * weights[i][u];
      }
    }
    // On the unit circle, y² is 1 − x².
    const [t0, tx, ty, txx, txy] = [
      products[slide][slide] - 2 * q[0] + m[0] + m[8],
      2 * (m[1] - q[1]),
      2 * (m[2] - q[2]),
      m[4] - m[8],
      2 * m[5],
    ];
    const [b0, bx, by, bxx, bxy] = [1 + a[0][0] + a[2][2], 2 * a[1][0], 2 * a[2][0], a[1][1] - a[2][2], 2 * a[2][1]];
    const { re, im } = this.circles[at];
    for (let i = 0; i < costs.length; i++) {
      const x = re[i];
      const y = im[i];
      costs[i] += (t0 + x * (tx + x * txx + y * txy) + y * ty) / (b0 + x * (bx + x * bxx + y * bxy) + y * by);
    }
  }
}
