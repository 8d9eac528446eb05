// An image in words, for the command, the window and the report.
import { median } from "../math/statistics.ts";
import { K_INTERVAL } from "../traces/uncertainty.ts";
import { formatFixed, formatFrequency, formatMillimetres, rounded } from "../units.ts";
import { BACKGROUND_WORDS } from "./background.ts";
import type { FocusedImage } from "./image.ts";
import { rangeOf } from "./maps.ts";
import type { Peak } from "./peaks.ts";
import type { Scan } from "./scan.ts";
import type { ThicknessMap } from "./thickness.ts";

export const NO_PEAKS = "No peak stands out from the noise and the clutter.";

export function peakTable(peaks: readonly Peak[]): string[][] {
  const length = (metres: number): string => formatFixed(metres * 1e3, 1);
  return [
    [
      "Peak",
      "X (mm)",
      "Y (mm)",
      "Depth (mm)",
      "Size in X (mm)",
      "Size in Y (mm)",
      "Level (dB)",
      "Contrast (dB)",
      "Note",
    ],
    ...peaks.map(({ x, y, depth, size, magnitude, contrastDb, resolved, atEdge, flagged }, i) => [
      String(i + 1),
      ...[x, y, depth, size.x, size.y].map(length),
      formatFixed(20 * Math.log10(magnitude), 1),
      formatFixed(contrastDb, 0),
      [!resolved && "may be smaller", atEdge && "at the image's edge", flagged && "under flagged or missing pixels"]
        .filter(Boolean)
        .join("; "),
    ]),
  ];
}

export function describeScan({ x, y, frequencies }: Pick<Scan, "x" | "y" | "frequencies">): string {
  const steps = [...new Set([x, y].filter(({ count }) => count > 1).map(({ step }) => formatMillimetres(step, 4)))];
  const [first, last] = [frequencies[0], frequencies.at(-1)!].map((hertz) => formatFrequency(hertz, 6));
  const band = frequencies.length === 1 ? first : `${frequencies.length} frequencies from ${first} to ${last}`;
  return `${x.count} by ${y.count} pixels${steps.length > 0 ? `, ${steps.join(" and ")} apart,` : ""} at ${band}`;
}

export function describeFocus({
  geometry: { depth, standoff, permittivity },
  background,
  depthResolution,
}: Pick<FocusedImage, "geometry" | "background" | "depthResolution">): string[] {
  return [
    `Focused: to ${formatMillimetres(depth)} below the surface, with a stand-off of ${formatMillimetres(standoff)} and a permittivity of ${rounded(permittivity, 6)}`,
    `Background subtracted: ${BACKGROUND_WORDS[background]}`,
    ...(depthResolution < Infinity ? [`Depth resolution: ${formatMillimetres(depthResolution, 3)}`] : []),
  ];
}

export function describeThickness({ layer, pixels }: ThicknessMap): string {
  const found = pixels.filter(({ thickness }) => thickness !== null);
  if (found.length === 0) return `Layer ${layer + 1} has no thickness at any pixel`;
  const [least, most] = rangeOf(Float32Array.from(found, ({ thickness }) => thickness!));
  const halfWidth = K_INTERVAL * median(found.map(({ uncertainty }) => uncertainty!));
  return `Layer ${layer + 1} is ${formatMillimetres(least, 3)} to ${formatMillimetres(most, 3)} thick, typically ± ${formatMillimetres(halfWidth, 2)} at 95 %`;
}
