// How an error runs over frequency: the kernel of a Gaussian process of unit size.
import { lowRank } from "../math/low-rank.ts";
import { solveLower } from "../math/normal-equations.ts";
import { linearGrid } from "../network/grid.ts";
import { type Guide, phaseConstant } from "../network/waveguide.ts";

/**
 * `proportional` goes as a length's phase: as β, which is f on a TEM line. A `white` error is taken as new at each point, which suits a cable of any
 * length, and `noise` is new in each reading. A function is one fixed curve, and an `envelope` is the size of a smooth error.
 */
export type Kernel = SharedKernel | "white" | "noise" | OfFrequency | { envelope: OfFrequency };
type OfFrequency = (hertz: number) => number;
type SharedKernel = "constant" | "proportional" | "slow" | "smooth" | "ripple";

/** Correlation lengths in X band, in Hz. A white error's only says how far it can be interpolated. */
const WIDTHS = { slow: 6e9, smooth: 1.4e9, white: 70e6 };
/** A ripple is a sum of reflections whose delays lie evenly up to this, in seconds in X band. Longer ones count as white. */
const LONGEST_DELAY = 0.9e-9;
const X_BAND = { centre: 10.3e9, span: 4.2e9 };
/** The share of its variance that a kernel's basis may leave out. The slow errors are the large ones. */
const LEFT_OUT = { constant: 1e-9, proportional: 1e-9, slow: 2e-5, smooth: 1e-3, ripple: 0.02 };

export class Band {
  readonly centre: number;
  /** The number of independent values that a white error has across the band. */
  readonly cells: number;
  /** The correlation lengths, relative to those in X band. */
  private readonly scale: number;
  private readonly bases = new Map<SharedKernel, (hertz: number) => Float64Array>();
  private readonly onGrids = new WeakMap<Float64Array, Map<Kernel, Float64Array[]>>();

  constructor(
    private readonly frequencies: Float64Array,
    private readonly guide?: Guide,
  ) {
    const [first, last] = [frequencies[0], frequencies[frequencies.length - 1]];
    this.centre = (first + last) / 2;
    this.scale = Math.max(this.centre / X_BAND.centre, (last - first) / X_BAND.span);
    this.cells = 1 + Math.round((last - first) / (this.scale * WIDTHS.white));
  }

  covariance(kernel: SharedKernel | "white", a: number, b: number): number {
    if (kernel === "constant") return 1;
    if (kernel === "proportional") return this.rise(a) * this.rise(b);
    if (kernel !== "ripple") return Math.exp(-(((a - b) / (this.scale * WIDTHS[kernel])) ** 2) / 2);
    const angle = (2 * Math.PI * LONGEST_DELAY * (a - b)) / this.scale;
    return angle === 0 ? 1 : Math.sin(angle) / angle;
  }

  rise(hertz: number): number {
    return this.guide ? phaseConstant(this.guide, hertz) / phaseConstant(this.guide, this.centre) : hertz / this.centre;
  }

  /** The values of functions whose sum, with unit normal coefficients, has this kernel (Nyström's method). */
  basisAt(kernel: Exclude<Kernel, "white" | "noise">, hertz: number): Float64Array {
    if (typeof kernel === "function") return Float64Array.of(kernel(hertz));
    if (typeof kernel === "object") {
      const size = kernel.envelope(hertz);
      return this.basisAt("smooth", hertz).map((value) => size * value);
    }
    if (!this.bases.has(kernel)) {
      const grid = linearGrid(this.frequencies[0], this.frequencies.at(-1)!, 61);
      const pivots: number[] = [];
      const column = (at: number) => (pivots.push(at), grid.map((each) => this.covariance(kernel, each, grid[at])));
      const vectors = lowRank(
        grid.map((each) => this.covariance(kernel, each, each)),
        column,
        LEFT_OUT[kernel],
      );
      const lower = pivots.map((pivot) => Float64Array.from(vectors, (vector) => vector[pivot]));
      this.bases.set(kernel, (at) =>
        solveLower(
          lower,
          pivots.map((pivot) => this.covariance(kernel, at, grid[pivot])),
        ),
      );
    }
    return this.bases.get(kernel)!(hertz);
  }

  /** The same, as `[function][point]`. */
  basisOn(kernel: Exclude<Kernel, "white" | "noise">, grid: Float64Array): Float64Array[] {
    if (typeof kernel === "function") return [grid.map(kernel)];
    const made = this.onGrids.get(grid) ?? new Map<Kernel, Float64Array[]>();
    this.onGrids.set(grid, made);
    if (!made.has(kernel)) {
      const basis = Array.from(this.basisAt(kernel, grid[0]), () => new Float64Array(grid.length));
      grid.forEach((hertz, point) => this.basisAt(kernel, hertz).forEach((value, k) => (basis[k][point] = value)));
      made.set(kernel, basis);
    }
    return made.get(kernel)!;
  }
}
