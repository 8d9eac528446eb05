// What a scan's steps in position and in frequency let it see.
import { formatFrequency, formatMillimetres, rounded, SPEED_OF_LIGHT } from "../units.ts";
import type { Raster } from "./scan.ts";

/** The probe looks through `standoff` metres of air, and `depth` metres into a material of this relative permittivity. */
export interface Geometry {
  depth: number;
  standoff: number;
  permittivity: number;
}

/** The longest step that does not alias. The path is two-way, so it is a quarter of the shortest wavelength in air. */
export function longestStep(highestHz: number): number {
  return SPEED_OF_LIGHT / highestHz / 4;
}

/** c / (2·B·√ε). Infinite at one frequency. */
export function depthResolution(frequencies: Float64Array, permittivity: number): number {
  return SPEED_OF_LIGHT / (2 * (frequencies.at(-1)! - frequencies[0]) * Math.sqrt(permittivity));
}

function widestGap(frequencies: Float64Array): number {
  return frequencies.reduce((widest, hertz, i) => Math.max(widest, i > 0 ? hertz - frequencies[i - 1] : 0), 0);
}

/** c / (2·Δf·√ε): each echo shows again this much deeper and shallower. Infinite at one frequency. */
function aliasFreeDepth(frequencies: Float64Array, permittivity: number): number {
  return SPEED_OF_LIGHT / (2 * widestGap(frequencies) * Math.sqrt(permittivity));
}

export function stepWarnings({ x, y }: Raster, highestHz: number): string[] {
  const [step, longest] = [Math.max(x.step, y.step), longestStep(highestHz)];
  if (step <= 1.001 * longest) return [];
  const degrees = Math.floor((Math.asin(longest / step) * 180) / Math.PI);
  return [
    `the step of ${formatMillimetres(step, 3)} is over a quarter wavelength at ${formatFrequency(highestHz, 4)}, so echoes from more than ` +
      `${degrees}° off the probe's axis alias, and may show as false peaks; a step of ${formatMillimetres(longest, 3)} avoids that`,
  ];
}

export function depthWarnings(frequencies: Float64Array, { depth, standoff, permittivity }: Geometry): string[] {
  if (frequencies.length === 1)
    return ["one frequency shows depth only by how sharply an echo focuses; sweep a band to resolve it"];
  const free = aliasFreeDepth(frequencies, permittivity);
  // The probe's own reflection and the surface's lie above, and their aliases fall into the image too.
  if (depth + standoff / Math.sqrt(permittivity) <= free) return [];
  return [
    `the frequency step of ${formatFrequency(widestGap(frequencies), 4)} aliases: each echo shows again every ` +
      `${formatMillimetres(free, 3)} in depth; use more frequencies, or look less deep`,
  ];
}

/** The geometry for a scan that comes with none: in air, down to a depth in which no echo repeats. */
export function usualGeometry(frequencies: Float64Array): Geometry {
  const tenWavelengths = (10 * SPEED_OF_LIGHT) / frequencies.at(-1)!;
  const depth = Math.min(tenWavelengths, aliasFreeDepth(frequencies, 1) / 2, 10);
  return { standoff: 0, permittivity: 1, depth: rounded(depth, 2) };
}

/** The shorter side of a raster, or the length of a line. */
export const shorterSide = ({ x, y }: Raster): number =>
  Math.min(...[x, y].map(({ step, count }) => step * count || Infinity));

/** About λ/(2·sin θ), where the scan subtends ±θ at this depth, and no probe's beam is much wider than ±45°. */
export function focusWidth(raster: Raster, hertz: number, { depth, standoff, permittivity }: Geometry): number {
  const angle = Math.atan2(shorterSide(raster) / 2, standoff + depth / Math.sqrt(permittivity));
  return SPEED_OF_LIGHT / hertz / (2 * Math.sin(Math.min(angle, Math.PI / 4)));
}
