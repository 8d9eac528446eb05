// Where the probe goes, and how long that takes.
import { InputError } from "../../../core/errors.ts";
import { longestStep } from "../../../core/imaging/sampling.ts";
import { checkScanSize, type Raster, type ScanAxis } from "../../../core/imaging/scan.ts";
import type { StageStatus } from "../../../drivers/roles.ts";
import type { ScanSettings } from "../../project/schema/scan.ts";

/** A quarter of the shortest wavelength, rounded down to two digits. */
export function bandStep(highestHz: number): number {
  const longest = longestStep(highestHz);
  const digits = 1 - Math.floor(Math.log10(longest));
  return Math.floor(longest * 10 ** digits) / 10 ** digits;
}

/** The raster starts at the corner where X and Y are least, and stays within the corners. */
export function rasterOf({ from, to, step }: ScanSettings, frequencies: Float64Array): Raster {
  step ??= bandStep(frequencies.at(-1)!);
  const axis = (a: number, b: number): ScanAxis => {
    const count = Math.floor(Math.abs(b - a) / step + 1e-6) + 1;
    return { start: Math.min(a, b), step: count > 1 ? step : 0, count };
  };
  const raster = { x: axis(from.x, to.x), y: axis(from.y, to.y) };
  if (raster.x.count * raster.y.count === 1)
    throw new InputError("the corners are less than a step apart; move one of them, or shorten the step");
  checkScanSize(raster, frequencies.length);
  return raster;
}

/** The pixel that is measured after `done` others. With `bothWays`, the path is a serpentine. */
export function pixelAt({ x }: Raster, bothWays: boolean, done: number): number {
  const [row, column] = [Math.floor(done / x.count), done % x.count];
  return row * x.count + (bothWays && row % 2 === 1 ? x.count - 1 - column : column);
}

type StageMotion = Pick<StageStatus, "speed" | "acceleration" | "settleSeconds">;

/** The predicted time of a scan, without homing. Each move has a trapezoidal speed profile. */
export function scanSeconds(
  { x, y }: Raster,
  { bothWays, referenceSeconds }: ScanSettings,
  { speed, acceleration, settleSeconds }: StageMotion,
  sweepSeconds: number,
): number {
  const move = (length: number): number => {
    const reached = Math.min(speed, Math.sqrt(length * acceleration));
    return settleSeconds + (length > 0 ? length / reached + reached / acceleration : 0);
  };
  const [width, height] = [x.step * (x.count - 1), y.step * (y.count - 1)];
  const pixels =
    x.count * y.count * sweepSeconds +
    (x.count - 1) * y.count * move(x.step) +
    (y.count - 1) * move(Math.hypot(bothWays ? 0 : width, y.step));
  if (referenceSeconds === null) return pixels;
  // The reference spot is visited first and last. In between, it is on average half a diagonal away.
  const diagonal = Math.hypot(width, height);
  const returns = Math.min(x.count * y.count, Math.floor(pixels / referenceSeconds));
  return pixels + 2 * sweepSeconds + move(diagonal) + returns * (sweepSeconds + 2 * move(diagonal / 2));
}
