// Synthetic-aperture focusing by the angular spectrum (Sheen, McMakin and Hall, IEEE Trans. MTT 49(9), 2001). With S the
// Fourier transform of Γ over x and y, the slice at depth z is the inverse transform of the mean over frequency of
//   S · exp(j·√(4k² − kx² − ky²)·standoff + j·√(4εk² − kx² − ky²)·z).
// It takes each wave to be reflected once, the surface to be flat, and the material to be homogeneous and lossless.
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

interface Planes extends Raster {
  frequencies: Float64Array;
  planeAt(point: number): Plane;
}

/**
 * The zero-padded length of an axis. It has room for an echo from 45° off the axis, so that none wraps round, and no
 * prime factor above 5, for a fast FFT.
 */
export function paddedCount({ step, count }: ScanAxis, { depth, standoff, permittivity }: Geometry): number {
  if (count === 1) return 1;
  const rest = (size: number, factor: number): number => (size % factor ? size : rest(size / factor, factor));
  let size = count + Math.min(count, Math.ceil((standoff + depth / Math.sqrt(permittivity)) / step));
  while ([2, 3, 5].reduce(rest, size) > 1) size++;
  return size;
}

/** Runs `transform` on what `fill` writes, and hands the result to `take`. Values are interleaved Re and Im. */
function transformed(
  transform: typeof fft.fft2,
  shape: number[],
  fill: (values: Float32Array) => void,
  take: (values: Float32Array) => void,
): void {
  // The library's arrays lie in its own memory, which is freed by hand.
  const input = zeros(shape, "complex64");
  fill(input.data as Float32Array);
  const output = transform(input);
  take(output.data as Float32Array);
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
    const fill = (values: Float32Array): void => {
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
      advance(wavenumber(column, width, x) ** 2 + wavenumber(row, height, y) ** 2, [
        2 * (row * width + column),
        2 * (row * width + left),
        2 * (above * width + column),
        2 * (above * width + left),
      ]);
    }
    progress(0.35 + (0.35 * (row + 1)) / (height / 2 + 1));
  }

  const magnitude = new Float32Array(pixelCount({ x, y }) * slices);
  for (let slice = 0; slice < slices; slice++) {
    const take = (values: Float32Array): void => {
      for (let row = 0, voxel = slice * x.count * y.count; row < y.count; row++)
        for (let column = 0, at = 2 * row * width; column < x.count; column++, at += 2)
          magnitude[voxel++] = Math.sqrt(values[at] * values[at] + values[at + 1] * values[at + 1]);
    };
    const fill = (values: Float32Array): void => values.set(spectra.subarray(slice * size, (slice + 1) * size));
    transformed(fft.ifft2, [height, width], fill, take);
    progress(0.7 + (0.3 * (slice + 1)) / slices);
  }
  return { x, y, depth, magnitude };
}

/**
 * The four waves (±kx, ±ky) at `corners` share their phase, so they are advanced and summed together. Each wave W is first
 * advanced to the middle depth. The slices at d above and below that are then Σ W·cos(kz·d) ∓ j·Σ W·sin(kz·d), which halves the work.
 */
function advancer(
  spectra: Float32Array,
  size: number,
  frequencies: Float64Array,
  { depth, standoff, permittivity }: Geometry,
  { step, count }: ScanAxis,
): (lateralSquared: number, corners: readonly number[]) => void {
  const airSquared = frequencies.map((hertz) => ((4 * Math.PI * hertz) / SPEED_OF_LIGHT) ** 2);
  /** For each frequency: the cosine and sine of kz·d, those of the phase step between slices, and the four waves. */
  const waves = new Float64Array(12 * frequencies.length);

  /** Fills `waves`, and returns the length that it has filled. */
  function gather(lateralSquared: number, corners: readonly number[]): number {
    let end = 0;
    for (let point = 0, first = 0; point < airSquared.length; point++, first += size) {
      const inAir = airSquared[point] - lateralSquared;
      const inMaterial = permittivity * airSquared[point] - lateralSquared;
      // An evanescent wave brings back nothing but noise.
      if (inMaterial < 0 || (inAir < 0 && standoff > 0)) continue;
      const kz = Math.sqrt(inMaterial);
      const [cosHalf, sinHalf] = [Math.cos((kz * step) / 2), Math.sin((kz * step) / 2)];
      // With an even count, the nearest slices lie half a step from the middle.
      waves[end++] = count % 2 ? 1 : cosHalf;
      waves[end++] = count % 2 ? 0 : sinHalf;
      waves[end++] = cosHalf * cosHalf - sinHalf * sinHalf;
      waves[end++] = 2 * cosHalf * sinHalf;
      const phase = Math.sqrt(Math.max(inAir, 0)) * standoff + (kz * depth) / 2;
      const [re, im] = [Math.cos(phase) / airSquared.length, Math.sin(phase) / airSquared.length];
      for (let corner = 0; corner < 4; corner++) {
        const at = first + corners[corner];
        waves[end++] = re * spectra[at] - im * spectra[at + 1];
        waves[end++] = re * spectra[at + 1] + im * spectra[at];
      }
    }
    return end;
  }

  return (lateralSquared, corners) => {
    const end = gather(lateralSquared, corners);
    for (let below = count >> 1; below < count; below++) {
      const [lower, upper] = [below * size, (count - 1 - below) * size];
      // Two waves at a time, so that the sums stay in the processor's registers.
      for (let corner = 0; corner < 4; corner += 2) {
        // prettier-ignore
        let aCosRe = 0, aCosIm = 0, aSinRe = 0, aSinIm = 0, bCosRe = 0, bCosIm = 0, bSinRe = 0, bSinIm = 0;
        for (let i = 0, at = 4 + 2 * corner; i < end; i += 12, at += 12) {
          const cos = waves[i];
          const sin = waves[i + 1];
          aCosRe += cos * waves[at];
          aSinRe += sin * waves[at];
          aCosIm += cos * waves[at + 1];
          aSinIm += sin * waves[at + 1];
          bCosRe += cos * waves[at + 2];
          bSinRe += sin * waves[at + 2];
          bCosIm += cos * waves[at + 3];
          bSinIm += sin * waves[at + 3];
        }
        store(lower + corners[corner], aCosRe - aSinIm, aCosIm + aSinRe);
        store(upper + corners[corner], aCosRe + aSinIm, aCosIm - aSinRe);
        store(lower + corners[corner + 1], bCosRe - bSinIm, bCosIm + bSinRe);
        store(upper + corners[corner + 1], bCosRe + bSinIm, bCosIm - bSinRe);
      }
      for (let i = 0; i < end; i += 12) {
        const cos = waves[i];
        waves[i] = cos * waves[i + 2] - waves[i + 1] * waves[i + 3];
        waves[i + 1] = cos * waves[i + 3] + waves[i + 1] * waves[i + 2];
      }
    }
  };

  function store(at: number, re: number, im: number): void {
    spectra[at] = re;
    spectra[at + 1] = im;
  }
}
