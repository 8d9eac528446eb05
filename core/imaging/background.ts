// Background subtraction. The probe's own reflection, a flat surface's and a slow drift hardly change across a scan,
// and are far stronger than a defect's echo. They are fitted at each frequency as a polynomial in x and y, and
// subtracted. The choices of background differ only in the polynomial's degree.
import { evenIndices, median } from "../math/statistics.ts";
import { DEGREE, SPEED_OF_LIGHT } from "../units.ts";
import { surfaceRemover } from "./polynomial-surface.ts";
import { shorterSide, type Geometry } from "./sampling.ts";
import { isUsable, pixelCount, sampleOf, type Scan, type ScanAxis } from "./scan.ts";

export const BACKGROUNDS = ["auto", "none", "mean", "surface", "high-pass"] as const;
export type BackgroundChoice = (typeof BACKGROUNDS)[number];
export type Background = Exclude<BackgroundChoice, "auto">;

export const BACKGROUND_WORDS: Record<BackgroundChoice, string> = {
  auto: "the lowest degree that leaves no broad echo",
  none: "nothing",
  mean: "the mean",
  surface: "a fitted surface",
  "high-pass": "a high-pass",
};

/** The high-pass removes echoes that arrive within this angle of the probe's axis. */
const HIGH_PASS_ANGLE = 6 * DEGREE;
/** A pixel is an outlier if its energy is above this multiple of the median pixel's. */
const OUTLIER = 3;

function termCount({ step, count }: ScanAxis, background: Background, highestHz: number): number {
  // exp(jκx) over a length L needs a degree of κL/2, and a few more.
  const wavenumber = ((4 * Math.PI * highestHz) / SPEED_OF_LIGHT) * Math.sin(HIGH_PASS_ANGLE);
  const terms = { none: 0, mean: 1, surface: 3, "high-pass": Math.ceil((wavenumber * step * (count - 1)) / 2) + 3 };
  return Math.min(terms[background], Math.ceil(count / 3));
}

export interface Plane {
  re: Float64Array;
  im: Float64Array;
}

/** Gives a frequency's plane less its background. A value that is flagged or missing is 0, and has no part in the fit. */
function backgroundRemover(scan: Scan, background: Background): (point: number) => Plane {
  const counted = new Uint8Array(pixelCount(scan)).fill(1);
  const planeAt = residualsOf(scan, background, counted);
  if (background === "none" || background === "high-pass") return planeAt;
  // A wide defect would bias the fit, and leave a negative halo. So the fit starts from the half of the pixels that are
  // nearest the mean (least trimmed squares), and then takes in every pixel that is no outlier.
  const aboutMean = residualsOf(scan, "mean", counted);
  const rounds = [
    [aboutMean, 1],
    [planeAt, 1],
    [planeAt, OUTLIER],
    [planeAt, OUTLIER],
  ] as const;
  for (const [residuals, medians] of rounds) {
    const energies = energiesOf(scan, residuals);
    const most = medians * medianEnergy(energies);
    energies.forEach((energy, pixel) => (counted[pixel] = energy > most ? 0 : 1));
  }
  return planeAt;
}

/** Each pixel's residual energy, summed over a few frequencies. */
function energiesOf(scan: Scan, planeAt: (point: number) => Plane): Float64Array {
  const energies = new Float64Array(pixelCount(scan));
  for (const { re, im } of evenIndices(scan.frequencies, 4).map(planeAt))
    for (let pixel = 0; pixel < energies.length; pixel++) energies[pixel] += re[pixel] ** 2 + im[pixel] ** 2;
  return energies;
}

/** The median of the pixels that have a value. */
const medianEnergy = (energies: Float64Array): number =>
  median(sampleOf(energies, (pixel) => energies[pixel] > 0).map((pixel) => energies[pixel]));

/** The polynomial is fitted to the usable values of the pixels that are `counted`. */
function residualsOf(scan: Scan, background: Background, counted: Uint8Array): (point: number) => Plane {
  const [x, y] = [scan.x, scan.y].map((axis) => ({
    count: axis.count,
    terms: termCount(axis, background, scan.frequencies.at(-1)!),
  }));
  const [removeSurface, pixels] = [surfaceRemover(x, y), pixelCount(scan)];
  return (point) => {
    const plane = { re: new Float64Array(pixels), im: new Float64Array(pixels) };
    const [gaps, unusable]: number[][] = [[], []];
    for (let pixel = 0, at = point * pixels; pixel < pixels; pixel++, at++) {
      const usable = isUsable(scan, at);
      if (!usable || !counted[pixel]) gaps.push(pixel);
      if (!usable) unusable.push(pixel);
      else {
        plane.re[pixel] = scan.re[at];
        plane.im[pixel] = scan.im[at];
      }
    }
    for (const values of [plane.re, plane.im]) {
      removeSurface(values, new Uint32Array(gaps));
      for (const pixel of unusable) values[pixel] = 0;
    }
    return plane;
  };
}

/**
 * The smallest fraction of a small reflector's energy that survives a higher degree, with a margin. It falls with the
 * angle that the scan subtends at the deepest slice, since a far reflector's echo is itself broad. The constants are
 * from simulated scans.
 */
function leastKept(scan: Scan, { depth, standoff, permittivity }: Geometry): number {
  return 0.4 * Math.min(1, shorterSide(scan) / (standoff + depth / Math.sqrt(permittivity))) ** 3;
}

/**
 * A higher degree also removes part of a wide or a far defect, so `auto` raises it only where a broad echo covers most
 * of the scan.
 */
export function withoutBackground(
  scan: Scan,
  choice: BackgroundChoice,
  geometry: Geometry,
): { background: Background; planeAt: (point: number) => Plane } {
  const less = (background: Background) => ({ background, planeAt: backgroundRemover(scan, background) });
  if (choice !== "auto") return less(choice);
  const choices = (["mean", "surface", "high-pass"] as const).map(less);
  const left = choices.map(({ planeAt }) => medianEnergy(energiesOf(scan, planeAt)));
  return choices.findLast((_, i) => i === 0 || left[i] < leastKept(scan, geometry) * left[i - 1])!;
}
