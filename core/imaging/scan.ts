// Γ over a uniform grid of probe positions. A line is a grid of one row or one column.
import { TooLarge } from "../errors.ts";
import type { GradedTrace } from "../estimation/graded-trace.ts";
import { LIMITS } from "../limits.ts";
import { thinned } from "../math/statistics.ts";

/** In metres. `step` is positive, or 0 where there is one position. */
export interface ScanAxis {
  start: number;
  step: number;
  count: number;
}

/** Pixel `row · x.count + column` lies at x's position `column` and y's position `row`. */
export interface Raster {
  x: ScanAxis;
  y: ScanAxis;
}

/** Each array has one plane of pixels after another, a plane for each frequency. */
export interface Scan extends Raster {
  frequencies: Float64Array;
  /** NaN where nothing was measured. */
  re: Float32Array;
  im: Float32Array;
  /** A code of `Quality` for each value. */
  quality: Uint8Array;
}

export const pixelCount = ({ x, y }: Raster): number => x.count * y.count;

/** `index` may lie between positions. */
export const positionOn = ({ start, step }: ScanAxis, index: number): number => start + step * index;

export function positionOf({ x, y }: Raster, pixel: number): { x: number; y: number } {
  return { x: positionOn(x, pixel % x.count), y: positionOn(y, Math.floor(pixel / x.count)) };
}

export function checkScanSize(raster: Raster, frequencies: number): void {
  const pixels = pixelCount(raster);
  if (pixels <= LIMITS.scanPixels && pixels * frequencies <= LIMITS.scanValues) return;
  const [columns, rows, points, mostPixels, mostValues] = [
    raster.x.count,
    raster.y.count,
    frequencies,
    LIMITS.scanPixels,
    LIMITS.scanValues,
  ].map((count) => count.toLocaleString("en-US"));
  throw new TooLarge(
    `a scan of ${columns} by ${rows} pixels at ${points} frequencies is too large. It can have at most ${mostPixels} pixels, ` +
      `and ${mostValues} values in all; take a smaller area, a longer step or fewer frequencies`,
  );
}

/** A scan with nothing measured yet. */
export function emptyScan({ x, y }: Raster, frequencies: Float64Array): Scan {
  checkScanSize({ x, y }, frequencies.length);
  const values = pixelCount({ x, y }) * frequencies.length;
  const nothing = (): Float32Array => new Float32Array(values).fill(NaN);
  return { x, y, frequencies, re: nothing(), im: nothing(), quality: new Uint8Array(values) };
}

type PixelTrace = Pick<GradedTrace, "frequencies" | "re" | "im" | "quality">;

export function setPixel(scan: Scan, pixel: number, trace: Omit<PixelTrace, "quality"> & Partial<PixelTrace>): void {
  for (let point = 0, at = pixel; point < scan.frequencies.length; point++, at += pixelCount(scan)) {
    scan.re[at] = trace.re[point];
    scan.im[at] = trace.im[point];
    scan.quality[at] = trace.quality?.[point] ?? 0;
  }
}

export function pixelTrace(scan: Scan, pixel: number): PixelTrace {
  const { frequencies } = scan;
  const at = (point: number): number => point * pixelCount(scan) + pixel;
  return {
    frequencies,
    re: frequencies.map((_, point) => scan.re[at(point)]),
    im: frequencies.map((_, point) => scan.im[at(point)]),
    quality: Uint8Array.from(frequencies, (_, point) => scan.quality[at(point)]),
  };
}

export const isMissing = ({ re, im }: Scan, at: number): boolean => !Number.isFinite(re[at] + im[at]);

/** A value that is flagged or missing has no part in an image. */
export const isUsable = (scan: Scan, at: number): boolean => scan.quality[at] === 0 && !isMissing(scan, at);

export const PixelState = { good: 0, flagged: 1, missing: 2 } as const;

/** A pixel is missing where it has no value at all, and flagged where any of its values cannot be used. */
export function pixelStates(scan: Scan): Uint8Array {
  const pixels = pixelCount(scan);
  const [usable, absent] = [new Uint32Array(pixels), new Uint32Array(pixels)];
  for (let first = 0; first < scan.re.length; first += pixels)
    for (let pixel = 0, at = first; pixel < pixels; pixel++, at++) {
      if (isUsable(scan, at)) usable[pixel]++;
      else if (scan.quality[at] === 0) absent[pixel]++;
    }
  const { length } = scan.frequencies;
  return Uint8Array.from(usable, (count, pixel) =>
    count === length ? PixelState.good : absent[pixel] === length ? PixelState.missing : PixelState.flagged,
  );
}

/** An evenly spaced sample of the pixels that pass `test`, large enough for a median. */
export function sampleOf({ length }: ArrayLike<unknown>, test: (pixel: number) => boolean): number[] {
  const passing: number[] = [];
  for (let pixel = 0; pixel < length; pixel++) if (test(pixel)) passing.push(pixel);
  return thinned(passing, 1009);
}
