// A scan as a Touchstone file for each position, as any VNA saves them.
import { about, ignoreWarnings, InputError, onceEach, quoted, type Warn } from "../../errors.ts";
import { axisOf, pixelNear } from "../../imaging/grid.ts";
import { checkScanSize, emptyScan, type Scan, setPixel } from "../../imaging/scan.ts";
import { describeSpan, sameGrid } from "../../network/grid.ts";
import { requirePhase } from "../../network/phase.ts";
import { readTrace } from "../networks/read.ts";
import { isHidden } from "../text.ts";
import { positionsIn, type ScanOptions } from "./positions.ts";

export const isTouchstoneName = (path: string): boolean =>
  /\.(s\d+p|ts)$/i.test(path) && !isHidden(path.replace(/^.*\//, ""));

/** `textOf` is asked for one file at a time. */
export async function readScanTraces(
  all: readonly string[],
  textOf: (name: string) => string | Promise<string>,
  warn: Warn,
  options: ScanOptions = {},
): Promise<Scan> {
  const { names, x, y } = positionsIn(all.filter(isTouchstoneName), warn, options);
  const raster = { x: axisOf("X", x, warn), y: axisOf("Y", y, warn) };
  checkScanSize(raster, 1);
  const owners = new Map<number, string>();
  names.forEach((name, i) => {
    const pixel = pixelNear(raster, x[i], y[i]);
    if (owners.has(pixel))
      throw new InputError(`${quoted(owners.get(pixel)!)} and ${quoted(name)} are at one position; remove one of them`);
    owners.set(pixel, name);
  });

  // A warning about one file usually applies to thousands.
  const once = onceEach(warn);
  let scan: Scan | undefined;
  for (const [pixel, name] of owners) {
    const text = await textOf(name);
    const { gamma } = about(name, ignoreWarnings, () => readTrace({ name, text }, once, options));
    if (!scan) requirePhase(gamma, name);
    scan ??= emptyScan(raster, gamma.frequencies);
    if (!sameGrid(scan.frequencies, gamma.frequencies))
      throw new InputError(
        `${quoted(name)} has other frequencies than ${quoted(names[0])}: ${gamma.frequencies.length} over ${describeSpan(gamma.frequencies)}, ` +
          `for ${scan.frequencies.length} over ${describeSpan(scan.frequencies)}; a scan needs one sweep at every position`,
      );
    setPixel(scan, pixel, gamma);
  }
  return scan!;
}
