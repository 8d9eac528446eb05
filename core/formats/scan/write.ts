// A scan, its focused volume and its map of thickness: as CSV, as NumPy's .npz, and as a bare picture.
import { encode } from "fast-png";
import { array, serializeNpzSync, zeros } from "numpy-ts/core";
import { TooLarge } from "../../errors.ts";
import { QUALITIES } from "../../estimation/quality.ts";
import { channelsOf, COLOUR_MAPS, coloured, FLAG_COLOUR } from "../../imaging/colours.ts";
import type { FocusedImage } from "../../imaging/image.ts";
import { projection, rangeOf } from "../../imaging/maps.ts";
import {
  isMissing,
  pixelCount,
  PixelState,
  positionOf,
  positionOn,
  type Raster,
  type Scan,
  type ScanAxis,
} from "../../imaging/scan.ts";
import type { ThicknessMap } from "../../imaging/thickness.ts";
import { VERDICT_WORDS } from "../../traces/verdict.ts";
import { rounded } from "../../units.ts";
import { writeSheetWithOrigin } from "../csv/write.ts";

/** A longer table could not be read back. */
const MOST_ROWS = 4_000_000;
const PIXEL_WORDS = Object.keys(PixelState);

const inMillimetres = (metres: number): number => Math.round(metres * 1e9) / 1e6;

/** The cells are our own numbers and words, so only the origin needs quoting. */
function writeRows(
  headings: string[],
  count: number,
  rowAt: (row: number) => (string | number)[],
  origin: readonly string[],
): string {
  if (count > MOST_ROWS) throw new TooLarge("this is too large for CSV; save it as .npz");
  const parts = [writeSheetWithOrigin([headings, rowAt(0)], origin)];
  for (let first = 1; first < count; first += 10_000) {
    const rows = Array.from({ length: Math.min(10_000, count - first) }, (_, i) => rowAt(first + i).join());
    parts.push(`${rows.join(",\n")},\n`);
  }
  return parts.join("");
}

export function writeScanTable(scan: Scan, origin: readonly string[]): string {
  const points = scan.frequencies.length;
  const rowAt = (row: number): (string | number)[] => {
    const [pixel, point] = [Math.floor(row / points), row % points];
    const [{ x, y }, at] = [positionOf(scan, pixel), point * pixelCount(scan) + pixel];
    const value = isMissing(scan, at) ? ["", ""] : [rounded(scan.re[at], 7), rounded(scan.im[at], 7)];
    const quality = isMissing(scan, at) && scan.quality[at] === 0 ? "" : QUALITIES[scan.quality[at]].name;
    return [inMillimetres(x), inMillimetres(y), rounded(scan.frequencies[point] / 1e9, 13), ...value, quality];
  };
  return writeRows(["X (mm)", "Y (mm)", "Frequency (GHz)", "Re", "Im", "Quality"], scan.re.length, rowAt, origin);
}

export function writeVolumeTable({ volume, states }: FocusedImage, origin: readonly string[]): string {
  const rowAt = (voxel: number): (string | number)[] => {
    const pixel = voxel % states.length;
    const { x, y } = positionOf(volume, pixel);
    const lengths = [x, y, positionOn(volume.depth, Math.floor(voxel / states.length))];
    return [...lengths.map(inMillimetres), rounded(volume.magnitude[voxel], 5), PIXEL_WORDS[states[pixel]]];
  };
  return writeRows(["X (mm)", "Y (mm)", "Depth (mm)", "Magnitude", "Pixel"], volume.magnitude.length, rowAt, origin);
}

/** In SI units, with Y before X in each shape, as `imshow` takes it. `origin` is UTF-8. */
export function writeNpz(
  scan: Scan,
  image: FocusedImage | undefined,
  origin: readonly string[],
): Uint8Array<ArrayBuffer> {
  const filled = (values: ArrayLike<number>, shape: number[], type: "float32" | "uint8") => {
    const filling = zeros(shape, type);
    (filling.data as Float32Array | Uint8Array).set(values);
    return filling;
  };
  const positions = (axis: ScanAxis) => array(Array.from({ length: axis.count }, (_, i) => positionOn(axis, i)));
  const plane = [scan.y.count, scan.x.count];
  const shape = [scan.frequencies.length, ...plane];
  const gamma = zeros(shape, "complex64");
  const parts = gamma.data as Float32Array;
  for (let at = 0; at < scan.re.length; at++) [parts[2 * at], parts[2 * at + 1]] = [scan.re[at], scan.im[at]];
  const text = new TextEncoder().encode(origin.join("\n"));

  const arrays = {
    x: positions(scan.x),
    y: positions(scan.y),
    frequency: array([...scan.frequencies]),
    gamma,
    flagged: filled(
      scan.quality.map((code) => Math.min(code, 1)),
      shape,
      "uint8",
    ),
    origin: filled(text, [text.length], "uint8"),
    ...(image && {
      depth: positions(image.volume.depth),
      image: filled(image.volume.magnitude, [image.volume.depth.count, ...plane], "float32"),
    }),
  };
  const bytes = serializeNpzSync(arrays);
  for (const each of Object.values(arrays)) each.dispose();
  return bytes as Uint8Array<ArrayBuffer>;
}

export function writeThicknessTable(raster: Raster, { pixels }: ThicknessMap, origin: readonly string[]): string {
  const rowAt = (pixel: number): (string | number)[] => {
    const [{ x, y }, { thickness, uncertainty, verdict }] = [positionOf(raster, pixel), pixels[pixel]];
    const lengths = [x, y, thickness, uncertainty].map((metres) => (metres === null ? "" : inMillimetres(metres)));
    return [...lengths, verdict ? VERDICT_WORDS[verdict] : ""];
  };
  const headings = ["X (mm)", "Y (mm)", "Thickness (mm)", "Standard uncertainty (mm)", "Verdict"];
  return writeRows(headings, pixels.length, rowAt, origin);
}

/** The approximate length of the picture's longer side, in image pixels. */
const PICTURE = 800;

/** The strongest echo at any depth, in true proportions and with Y upwards. It has no axes, so its text gives the scales. */
export function writeProjectionPng(image: FocusedImage, origin: readonly string[]): Uint8Array<ArrayBuffer> {
  const { x, y, values, flagged } = projection(image);
  const top = rangeOf(values)[1];
  const cells = coloured(values, [0, top], COLOUR_MAPS.viridis);
  flagged.forEach((is, cell) => is && cells.set(channelsOf(FLAG_COLOUR), 4 * cell));
  const sides = [x.count * (x.step || y.step), y.count * (y.step || x.step)];
  const dot = Math.max(...sides) / Math.max(PICTURE, x.count, y.count);
  const [width, height] = sides.map((side) => Math.max(1, Math.round(side / dot)));
  const colours = new Uint32Array(cells.buffer);
  const dots = new Uint32Array(width * height).map((_, at) => {
    const row = y.count - 1 - Math.floor((Math.floor(at / width) * y.count) / height);
    return colours[row * x.count + Math.floor(((at % width) * x.count) / width)];
  });
  const scales = `Each dot is ${inMillimetres(dot)} mm. Viridis runs from 0 to ${rounded(top, 3)}; red is flagged, and clear is missing`;
  // PNG's text is Latin-1.
  const Description = [...origin, scales].join("\n").replace(/[^\n -~¡-ÿ]/g, "?");
  return encode({ width, height, data: new Uint8Array(dots.buffer), text: { Description } }) as Uint8Array<ArrayBuffer>;
}
