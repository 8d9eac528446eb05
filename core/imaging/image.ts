// From a scan to its focused volume and its peaks, for the window and the command alike.
import { counted, InputError, TooLarge, type Warn } from "../errors.ts";
import { mean } from "../math/statistics.ts";
import { formatMillimetres, SPEED_OF_LIGHT } from "../units.ts";
import { type Background, type BackgroundChoice, withoutBackground } from "./background.ts";
import { focus, paddedCount, type Volume } from "./focus.ts";
import { findPeaks, type Peak } from "./peaks.ts";
import { depthResolution, depthWarnings, focusWidth, type Geometry, stepWarnings } from "./sampling.ts";
import { isUsable, PixelState, pixelStates, positionOf, type Scan } from "./scan.ts";

export interface ImageSettings extends Geometry {
  background?: BackgroundChoice;
  /** How many depths, from the surface to `depth`. By default there are three slices to each resolution cell in depth. */
  slices?: number;
}

export interface FocusedImage {
  volume: Volume;
  peaks: Peak[];
  /** Each pixel's `PixelState`. */
  states: Uint8Array;
  geometry: Geometry;
  /** The background that was subtracted. */
  background: Background;
  /** In metres. Infinite at one frequency. */
  depthResolution: number;
}

const FEWEST_PIXELS = 5;
const [FEWEST_SLICES, MOST_SLICES] = [33, 1001];
/** Padded pixels times slices. Each takes 8 bytes. */
const MOST_WAVES = 40e6;

export function imageOf(
  scan: Scan,
  { background: choice = "auto", slices, depth, standoff, permittivity }: ImageSettings,
  warn: Warn,
  progress?: (share: number) => void,
): FocusedImage {
  const geometry = { depth, standoff, permittivity };
  checkGeometry(geometry);
  const count = sliceCount(scan, geometry, slices, warn);
  const states = pixelStates(scan);
  checkUsable(scan, states);
  const { frequencies } = scan;
  const aliases = [...stepWarnings(scan, frequencies.at(-1)!), ...depthWarnings(frequencies, geometry)];
  for (const warning of [...gapWarnings(scan, states), ...aliases]) warn(warning);

  const { background, planeAt } = withoutBackground(scan, choice, geometry);
  if (choice === "auto" && background === "high-pass")
    warn(
      "a broad echo, such as a tilted face's, dominated the scan and was removed by the high-pass; a wide, flat defect now shows only its rim",
    );
  const volume = focus({ ...scan, planeAt }, geometry, count, progress);
  const peaks = findPeaks(volume, states, (depth) => focusWidth(scan, mean(frequencies), { ...geometry, depth }));
  return { volume, peaks, states, geometry, background, depthResolution: depthResolution(frequencies, permittivity) };
}

function checkGeometry({ depth, standoff, permittivity }: Geometry): void {
  if (!(depth >= 0 && standoff >= 0 && depth + standoff <= 100))
    throw new InputError("the depth and the stand-off must each be 0 or more, and 100 m at most together");
  if (!(permittivity >= 1 && permittivity <= 1000))
    throw new InputError("the material's relative permittivity must be from 1 to 1000");
}

function sliceCount(scan: Scan, geometry: Geometry, wanted: number | undefined, warn: Warn): number {
  const { frequencies } = scan;
  const most = Math.floor(MOST_WAVES / (paddedCount(scan.x, geometry) * paddedCount(scan.y, geometry)));
  const allowed = Math.min(most, MOST_SLICES);
  if (wanted !== undefined && !(Number.isInteger(wanted) && wanted >= 2))
    throw new InputError("an image needs a whole number of slices, 2 or more");
  if ((wanted ?? 0) > allowed) throw new TooLarge(`this scan can be focused to at most ${allowed} slices`);
  if (geometry.depth === 0) return 1;

  // A wide beam narrows the focus in depth too, by up to a wavelength in the material.
  const wavelength = SPEED_OF_LIGHT / frequencies.at(-1)! / Math.sqrt(geometry.permittivity);
  const detail = 1 / (1 / depthResolution(frequencies, geometry.permittivity) + 1 / wavelength);
  const count = wanted ?? Math.min(allowed, Math.max(FEWEST_SLICES, Math.ceil((3 * geometry.depth) / detail) + 1));
  const step = geometry.depth / (count - 1);
  if (step > detail)
    warn(
      `the slices are ${formatMillimetres(step, 3)} apart, so a small reflector may fall between two; look less deep`,
    );
  return count;
}

function checkUsable(scan: Scan, states: Uint8Array): void {
  const hasValue = (pixel: number): boolean =>
    scan.frequencies.some((_, point) => isUsable(scan, point * states.length + pixel));
  let usable = 0;
  for (let pixel = 0; pixel < states.length && usable < FEWEST_PIXELS; pixel++) if (hasValue(pixel)) usable++;
  if (usable < FEWEST_PIXELS)
    throw new InputError(
      `an image needs ${FEWEST_PIXELS} positions or more that are neither flagged nor missing, and this scan has ${usable}`,
    );
}

/** Names the pixels that are missing, and those that are flagged. */
function gapWarnings(scan: Scan, states: Uint8Array): string[] {
  const words = [
    [PixelState.missing, "missing"],
    [PixelState.flagged, "flagged or missing at some frequencies"],
  ] as const;
  return words.flatMap(([state, word]) => {
    const count = states.reduce((sum, each) => sum + (each === state ? 1 : 0), 0);
    if (count === 0) return [];
    const { x, y } = positionOf(scan, states.indexOf(state));
    const where = `${count === 1 ? "" : "the first "}at x = ${formatMillimetres(x)}, y = ${formatMillimetres(y)}`;
    return `${count} of ${counted(states.length, "pixel")} ${count === 1 ? "is" : "are"} ${word}, ${where}; focusing counts no echo there`;
  });
}
