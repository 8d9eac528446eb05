// The probe's own reflection, a flat surface's and a slow drift hardly change across a scan, and are far brighter than a
// defect. They are fitted at each frequency as a polynomial in x and y, and taken off. Only its degree tells the choices apart.
import { evenIndices, median } from "../math/statistics.ts";
import { DEGREE, SPEED_OF_LIGHT } from "../units.ts";
import { isUsable, pixelCount, type Scan, type ScanAxis } from "./scan.ts";

export const BACKGROUNDS = ["auto", "none", "mean", "surface", "high-pass"] as const;
export type BackgroundChoice = (typeof BACKGROUNDS)[number];
export type Background = Exclude<BackgroundChoice, "auto">;

export const BACKGROUND_WORDS: Record<BackgroundChoice, string> = {
  auto: "a fitted surface, or the high-pass where a broad echo remains",
  none: "nothing",
  mean: "the mean",
  surface: "a fitted surface",
  "high-pass": "a high-pass",
};

/** The high-pass takes off echoes that arrive within this angle of the probe's axis. */
const HIGH_PASS_ANGLE = 6 * DEGREE;
/** A small reflector's echo has far less of its energy within that angle. */
const BROAD_SHARE = 0.6;
const MOST_ITERATIONS = 40;
/** In energy, over the median pixel's. */
const STANDS_OUT = 3;

function termCount({ step, count }: ScanAxis, background: Background, highestHz: number): number {
  // exp(jκx) over a length L needs a degree of κL/2, and a few more.
  const wavenumber = ((4 * Math.PI * highestHz) / SPEED_OF_LIGHT) * Math.sin(HIGH_PASS_ANGLE);
  const terms = { none: 0, mean: 1, surface: 3, "high-pass": Math.ceil((wavenumber * step * (count - 1)) / 2) + 3 };
  return Math.min(terms[background], Math.ceil(count / 3));
}

function dot(a: Float64Array, b: Float64Array, offset = 0): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[offset + i];
  return total;
}

function addScaled(into: Float64Array, scale: number, values: Float64Array, offset = 0): void {
  for (let i = 0; i < values.length; i++) into[offset + i] += scale * values[i];
}

/** Polynomials of degree 0 upwards that are orthonormal over so many even positions. */
function polynomials(count: number, terms: number): Float64Array[] {
  const basis: Float64Array[] = [];
  while (basis.length < terms) {
    const next = basis.at(-1)?.map((value, i) => value * (i - (count - 1) / 2)) ?? new Float64Array(count).fill(1);
    for (const earlier of basis) addScaled(next, -dot(earlier, next), earlier);
    const length = Math.sqrt(dot(next, next));
    basis.push(next.map((value) => value / length));
  }
  return basis;
}

export interface Plane {
  re: Float64Array;
  im: Float64Array;
}

/** Gives a frequency's plane less its background. A value that is flagged or missing is 0, and has no part in the fit. */
export function backgroundRemover(scan: Scan, background: Background): (point: number) => Plane {
  const counted = new Uint8Array(pixelCount(scan)).fill(1);
  const planeAt = residualsOf(scan, background, counted);
  if (background === "none" || background === "high-pass") return planeAt;
  // A wide defect would draw the fit towards itself, and leave its negative all round it. So the fit starts from the half
  // of the pixels that are nearest the mean (least trimmed squares), and then takes in all that do not stand out.
  const aboutMean = residualsOf(scan, "mean", counted);
  const rounds = [
    [aboutMean, 1],
    [planeAt, 1],
    [planeAt, STANDS_OUT],
    [planeAt, STANDS_OUT],
  ] as const;
  for (const [residuals, medians] of rounds) {
    const energies = energiesOf(scan, residuals);
    const most = medians * typical(energies);
    energies.forEach((energy, pixel) => (counted[pixel] = energy > most ? 0 : 1));
  }
  return planeAt;
}

/** Each pixel's, over a few frequencies. */
function energiesOf(scan: Scan, planeAt: (point: number) => Plane): Float64Array {
  const energies = new Float64Array(pixelCount(scan));
  for (const { re, im } of evenIndices(scan.frequencies, 4).map(planeAt))
    for (let pixel = 0; pixel < energies.length; pixel++) energies[pixel] += re[pixel] ** 2 + im[pixel] ** 2;
  return energies;
}

const typical = (energies: Float64Array): number => median(energies.filter((energy) => energy > 0));

/** The polynomial is fitted to the usable values of the pixels that are `counted`. */
function residualsOf(scan: Scan, background: Background, counted: Uint8Array): (point: number) => Plane {
  const [columns, rows, pixels] = [scan.x.count, scan.y.count, pixelCount(scan)];
  const [alongX, alongY] = [scan.x, scan.y].map((axis) =>
    polynomials(axis.count, termCount(axis, background, scan.frequencies.at(-1)!)),
  );
  const [weight, fitted, misfit] = [0, 1, 2].map(() => new Float64Array(pixels));
  const [usable, line] = [new Uint8Array(pixels), new Float64Array(rows)];

  function coefficientsOf(values: Float64Array): Float64Array {
    const coefficients = new Float64Array(alongX.length * alongY.length);
    alongX.forEach((polynomial, i) => {
      for (let row = 0; row < rows; row++) line[row] = dot(polynomial, values, row * columns);
      alongY.forEach((other, j) => (coefficients[i * alongY.length + j] = dot(other, line)));
    });
    return coefficients;
  }

  function evaluate(coefficients: Float64Array): void {
    fitted.fill(0);
    alongX.forEach((polynomial, i) => {
      line.fill(0);
      alongY.forEach((other, j) => addScaled(line, coefficients[i * alongY.length + j], other));
      for (let row = 0; row < rows; row++) addScaled(fitted, line[row], polynomial, row * columns);
    });
  }

  /** Least squares by conjugate gradients, which takes one step where every value counts. */
  function residualOf(values: Float32Array, first: number): Float64Array {
    const residual = new Float64Array(pixels);
    for (let pixel = 0; pixel < pixels; pixel++) {
      residual[pixel] = usable[pixel] ? values[first + pixel] : 0;
      misfit[pixel] = weight[pixel] * residual[pixel];
    }
    let direction = coefficientsOf(misfit);
    let size = dot(direction, direction);
    const enough = 1e-11 * size;
    for (let iteration = 0; iteration < MOST_ITERATIONS && size > enough; iteration++) {
      evaluate(direction);
      let curvature = 0;
      for (let pixel = 0; pixel < pixels; pixel++) curvature += weight[pixel] * fitted[pixel] * fitted[pixel];
      const length = size / curvature;
      for (let pixel = 0; pixel < pixels; pixel++) {
        residual[pixel] -= length * usable[pixel] * fitted[pixel];
        misfit[pixel] = weight[pixel] * residual[pixel];
      }
      const gradient = coefficientsOf(misfit);
      const nextSize = dot(gradient, gradient);
      addScaled(gradient, nextSize / size, direction);
      [direction, size] = [gradient, nextSize];
    }
    return residual;
  }

  return (point) => {
    const first = point * pixels;
    for (let pixel = 0; pixel < pixels; pixel++) {
      usable[pixel] = isUsable(scan, first + pixel) ? 1 : 0;
      weight[pixel] = usable[pixel] * counted[pixel];
    }
    return { re: residualOf(scan.re, first), im: residualOf(scan.im, first) };
  };
}

/** The high-pass also hides the middle of a wide, flat defect, so `auto` takes it only where a broad echo covers most of the scan. */
export function settleBackground(scan: Scan, choice: BackgroundChoice): Background {
  if (choice !== "auto") return choice;
  const [surface, highPass] = (["surface", "high-pass"] as const).map((background) =>
    typical(energiesOf(scan, backgroundRemover(scan, background))),
  );
  return highPass < (1 - BROAD_SHARE) * surface ? "high-pass" : "surface";
}
