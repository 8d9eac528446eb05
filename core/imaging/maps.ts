// One number for each cell of a plane: of a scan at one frequency, or of a cut through its focused volume.
import { DEGREE } from "../units.ts";
import type { FocusedImage } from "./image.ts";
import { isUsable, pixelCount, PixelState, type Raster, type Scan } from "./scan.ts";

/** `y` is the depth in a section. A value is NaN where none may be shown. */
export interface ScanMap extends Raster {
  values: Float32Array;
  /** 1 for a cell that is flagged, whether or not it has a value. */
  flagged: Uint8Array;
}

export const MAP_QUANTITIES = {
  magnitude: { name: "Magnitude", scale: "|Γ|", of: Math.hypot },
  phase: { name: "Phase", scale: "Phase (°)", of: (re: number, im: number) => Math.atan2(im, re) / DEGREE },
  real: { name: "Real part", scale: "Re Γ", of: (re: number) => re },
  imaginary: { name: "Imaginary part", scale: "Im Γ", of: (_: number, im: number) => im },
};
export type MapQuantity = keyof typeof MAP_QUANTITIES;

export function frequencyMap(scan: Scan, point: number, quantity: MapQuantity): ScanMap {
  const { x, y, re, im, quality } = scan;
  const [pixels, { of }] = [pixelCount(scan), MAP_QUANTITIES[quantity]];
  const first = point * pixels;
  return {
    x,
    y,
    values: new Float32Array(pixels).map((_, i) =>
      isUsable(scan, first + i) ? of(re[first + i], im[first + i]) : NaN,
    ),
    flagged: quality.slice(first, first + pixels).map((code) => Math.min(code, 1)),
  };
}

type Focused = Pick<FocusedImage, "volume" | "states">;

/** Focusing gives a value under a missing pixel too. It rests on the neighbours alone, so it is left blank. */
function cut({ volume, states }: Focused, raster: Raster, voxelOf: (cell: number) => number): ScanMap {
  const [values, flagged] = [new Float32Array(pixelCount(raster)), new Uint8Array(pixelCount(raster))];
  for (let cell = 0; cell < values.length; cell++) {
    const voxel = voxelOf(cell);
    const state = states[voxel % states.length];
    values[cell] = state === PixelState.missing ? NaN : volume.magnitude[voxel];
    flagged[cell] = state === PixelState.flagged ? 1 : 0;
  }
  return { ...raster, values, flagged };
}

export function depthSlice(image: Focused, slice: number): ScanMap {
  const { x, y } = image.volume;
  return cut(image, { x, y }, (pixel) => slice * image.states.length + pixel);
}

/** Down through `pixel`, along X or Y. */
export function section(image: Focused, along: "x" | "y", pixel: number): ScanMap {
  const { volume, states } = image;
  const [{ count }, column] = [volume[along], pixel % volume.x.count];
  const pixelAt = (index: number): number => (along === "x" ? pixel - column + index : index * volume.x.count + column);
  return cut(
    image,
    { x: volume[along], y: volume.depth },
    (cell) => Math.floor(cell / count) * states.length + pixelAt(cell % count),
  );
}

/** Each pixel's strongest echo at any depth: the maximum-intensity projection. */
export function projection(image: Focused): ScanMap {
  const { x, y, magnitude } = image.volume;
  return cut(image, { x, y }, (pixel) => {
    let strongest = pixel;
    for (let voxel = pixel; voxel < magnitude.length; voxel += image.states.length)
      if (magnitude[voxel] > magnitude[strongest]) strongest = voxel;
    return strongest;
  });
}

/** The minimum and the maximum, for a colour scale. They always differ, even if the values are all equal or all NaN. */
export function rangeOf(values: Float32Array): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
  }
  return least < most ? [least, most] : least === most ? [least, least + (Math.abs(least) / 100 || 1)] : [0, 1];
}
