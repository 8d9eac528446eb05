// Focusing by plane waves (Sheen, McMakin and Hall, IEEE Trans. MTT 49(9), 2001). With S the transform of a frequency's
// plane over x and y, the slice at depth z is the inverse transform of the mean over frequency of
//   S · exp(j·√(4k² − kx² − ky²)·standoff + j·√(4εk² − kx² − ky²)·z).
// It takes each wave to be reflected once, the surface to be flat, and the material to be even and free of loss.
import { fft, zeros } from "numpy-ts/core";
import { SPEED_OF_LIGHT } from "../units.ts";
import type { Plane } from "./background.ts";
import type { Geometry } from "./sampling.ts";
import { pixelCount, type Raster, type ScanAxis } from "./scan.ts";

/** One slice of pixels after another, from the surface down. A flat reflector's magnitude is its own |Γ|. */
export interface Volume extends Raster {
  depth: ScanAxis;
  magnitude: Float32Array;
}

export interface Planes extends Raster {
  frequencies: Float64Array;
  planeAt(point: number): Plane;
}

/** With room for an echo from 45° off the axis, so that none wraps round; and with no prime factor above 5, for speed. */
export function paddedCount({ step, count }: ScanAxis, { depth, standoff, permittivity }: Geometry): number {
  if (count === 1) return 1;
  const rest = (size: number, factor: number): number => (size % factor ? size : rest(size / factor, factor));
  let size = count + Math.min(count, Math.ceil((standoff + depth / Math.sqrt(permittivity)) / step));
  while ([2, 3, 5].reduce(rest, size) > 1) size++;
  return size;
}

/** Runs `transform` on what `fill` writes, and hands the result to `take`. Values are Re and Im by turns. */
function transformed(
  transform: typeof fft.fft2,
  shape: number[],
  fill: (values: Float64Array) => void,
  take: (values: Float64Array) => void,
): void {
  // The library's arrays lie in its own memory, which is freed by hand.
  const input = zeros(shape, "complex128");
  fill(input.data as Float64Array);
  const output = transform(input);
  take(output.data as Float64Array);
  for (const array of [input, output]) array.dispose();
}

export function focus(
  { x, y, frequencies, planeAt }: Planes,
  geometry: Geometry,
  slices: number,
  progress: (share: number) => void = () => {},
): Volume {
  const depth = { start: 0, step: slices > 1 ? geometry.depth / (slices - 1) : 0, count: slices };
  const [width, height] = [x, y].map((axis) => paddedCount(axis, geometry));
  const size = 2 * width * height;
  // It holds a spectrum for each frequency, and then one for each depth in their place.
  const spectra = new Float32Array(size * Math.max(frequencies.length, slices));

  for (let point = 0; point < frequencies.length; point++) {
    const { re, im } = planeAt(point);
    const fill = (values: Float64Array): void => {
      for (let row = 0, pixel = 0; row < y.count; row++)
        for (let column = 0, at = 2 * row * width; column < x.count; column++, pixel++, at += 2) {
          values[at] = re[pixel];
          values[at + 1] = im[pixel];
        }
    };
    transformed(fft.fft2, [height, width], fill, (values) => spectra.set(values, point * size));
    progress((0.35 * (point + 1)) / frequencies.length);
  }

  const advance = advancer(spectra, size, frequencies, geometry, depth);
  const wavenumber = (index: number, count: number, { step }: ScanAxis): number =>
    index && (2 * Math.PI * index) / (count * step);
  for (let row = 0; row <= height / 2; row++) {
    for (let column = 0; column <= width / 2; column++) {
      const [above, left] = [(height - row) % height, (width - column) % width];
      advance(
        wavenumber(column, width, x) ** 2 + wavenumber(row, height, y) ** 2,
        2 * (row * width + column),
        2 * (row * width + left),
        2 * (above * width + column),
        2 * (above * width + left),
      );
    }
    progress(0.35 + (0.35 * (row + 1)) / (height / 2 + 1));
  }

  const magnitude = new Float32Array(pixelCount({ x, y }) * slices);
  for (let slice = 0; slice < slices; slice++) {
    const take = (values: Float64Array): void => {
      for (let row = 0, voxel = slice * x.count * y.count; row < y.count; row++)
        for (let column = 0, at = 2 * row * width; column < x.count; column++, at += 2)
          magnitude[voxel++] = Math.sqrt(values[at] * values[at] + values[at + 1] * values[at + 1]);
    };
    const fill = (values: Float64Array): void => values.set(spectra.subarray(slice * size, (slice + 1) * size));
    transformed(fft.ifft2, [height, width], fill, take);
    progress(0.7 + (0.3 * (slice + 1)) / slices);
  }
  return { x, y, depth, magnitude };
}

/** The four waves (±kx, ±ky) at `a` to `d` share their phase, so they are advanced and summed together. */
function advancer(
  spectra: Float32Array,
  size: number,
  frequencies: Float64Array,
  { standoff, permittivity }: Geometry,
  depth: ScanAxis,
): (lateralSquared: number, a: number, b: number, c: number, d: number) => void {
  const airSquared = frequencies.map((hertz) => ((4 * Math.PI * hertz) / SPEED_OF_LIGHT) ** 2);
  /** For each frequency: the phasor, its turn from one slice to the next, and the four waves. */
  const waves = new Float64Array(12 * frequencies.length);
  const weight = 1 / frequencies.length;

  return (lateralSquared, a, b, c, d) => {
    let end = 0;
    for (let point = 0, first = 0; point < airSquared.length; point++, first += size) {
      const inAir = airSquared[point] - lateralSquared;
      const inMaterial = permittivity * airSquared[point] - lateralSquared;
      // An evanescent wave brings back nothing but noise.
      if (inMaterial < 0 || (inAir < 0 && standoff > 0)) continue;
      const phase = standoff > 0 ? Math.sqrt(inAir) * standoff : 0;
      const turn = Math.sqrt(inMaterial) * depth.step;
      waves[end++] = weight * Math.cos(phase);
      waves[end++] = weight * Math.sin(phase);
      waves[end++] = Math.cos(turn);
      waves[end++] = Math.sin(turn);
      for (const at of [a, b, c, d]) {
        waves[end++] = spectra[first + at];
        waves[end++] = spectra[first + at + 1];
      }
    }

    for (let slice = 0, first = 0; slice < depth.count; slice++, first += size) {
      // prettier-ignore
      let aRe = 0, aIm = 0, bRe = 0, bIm = 0, cRe = 0, cIm = 0, dRe = 0, dIm = 0;
      for (let i = 0; i < end; i += 12) {
        const re = waves[i];
        const im = waves[i + 1];
        waves[i] = re * waves[i + 2] - im * waves[i + 3];
        waves[i + 1] = re * waves[i + 3] + im * waves[i + 2];
        aRe += re * waves[i + 4] - im * waves[i + 5];
        aIm += re * waves[i + 5] + im * waves[i + 4];
        bRe += re * waves[i + 6] - im * waves[i + 7];
        bIm += re * waves[i + 7] + im * waves[i + 6];
        cRe += re * waves[i + 8] - im * waves[i + 9];
        cIm += re * waves[i + 9] + im * waves[i + 8];
        dRe += re * waves[i + 10] - im * waves[i + 11];
        dIm += re * waves[i + 11] + im * waves[i + 10];
      }
      spectra[first + a] = aRe;
      spectra[first + a + 1] = aIm;
      spectra[first + b] = bRe;
      spectra[first + b + 1] = bIm;
      spectra[first + c] = cRe;
      spectra[first + c + 1] = cIm;
      spectra[first + d] = dRe;
      spectra[first + d + 1] = dIm;
    }
  };
}
