// Scans by rays, which share nothing with focusing by plane waves. Each ray takes the quickest path through the surface.
import { emptyScan, pixelCount, positionOf } from "../core/imaging/scan.ts";
import { seededRandom } from "../core/math/random.ts";
import { linearGrid } from "../core/network/grid.ts";

const C = 299_792_458;

/** The optical length to a point so far aside and so deep, and the cosine of the ray's angle at the probe. */
function ray(aside, depth, standoff, index) {
  if (standoff === 0) return { length: index * Math.hypot(aside, depth), cosine: depth / Math.hypot(aside, depth) };
  const lengthBy = (crossing) => Math.hypot(crossing, standoff) + index * Math.hypot(aside - crossing, depth);
  let [low, high] = [0, aside];
  for (let i = 0; i < 30; i++) {
    const third = (high - low) / 3;
    if (lengthBy(low + third) < lengthBy(high - third)) high -= third;
    else low += third;
  }
  return { length: lengthBy(low), cosine: standoff / Math.hypot(low, standoff) };
}

/**
 * `reflectors` are `{ x, y, depth, size }`, where `size` is the echo's |Γ| straight above. `faces` are flat, `{ length, size, tilt }`,
 * at an optical length that grows by `tilt` for each metre of x. The gain drifts by `drift` over a scan that goes to and fro.
 */
export function rayScan({
  columns = 31,
  rows = 25,
  step = 1.8e-3,
  frequencies = linearGrid(26.5e9, 40e9, 11),
  standoff = 0,
  permittivity = 1,
  reflectors = [],
  faces = [
    { length: 0, size: 0.2 },
    { length: standoff, size: 0.3 },
  ],
  drift = 0.01,
  noise = 0.001,
  seed = 1,
} = {}) {
  const axis = (count) => ({ start: 0, step: count > 1 ? step : 0, count });
  const scan = emptyScan({ x: axis(columns), y: axis(rows) }, frequencies);
  const [random, pixels] = [seededRandom(seed), pixelCount(scan)];
  for (let pixel = 0; pixel < pixels; pixel++) {
    const { x, y } = positionOf(scan, pixel);
    const [row, column] = [Math.floor(pixel / columns), pixel % columns];
    const gain = 1 + (drift * (row * columns + (row % 2 ? columns - 1 - column : column))) / pixels;
    const echoes = [
      ...faces.map(({ length, size, tilt = 0 }) => ({ length: length + tilt * x, size })),
      ...reflectors.map((at) => {
        const { length, cosine } = ray(Math.hypot(x - at.x, y - at.y), at.depth, standoff, Math.sqrt(permittivity));
        const straight = standoff + Math.sqrt(permittivity) * at.depth;
        return { length, size: at.size * cosine ** 2 * (straight / length) ** 2 };
      }),
    ];
    frequencies.forEach((hertz, point) => {
      let [re, im] = [0, 0];
      for (const { length, size } of echoes) {
        re += size * Math.cos((4 * Math.PI * hertz * length) / C);
        im -= size * Math.sin((4 * Math.PI * hertz * length) / C);
      }
      scan.re[point * pixels + pixel] = gain * re + noise * random.normal();
      scan.im[point * pixels + pixel] = gain * im + noise * random.normal();
    });
  }
  return scan;
}

/** Each value as `[x, y, hertz, re, im]`, a pixel after another. */
export function scanRows(scan) {
  const pixels = pixelCount(scan);
  return Array.from({ length: pixels }, (_, pixel) => {
    const { x, y } = positionOf(scan, pixel);
    return Array.from(scan.frequencies, (hertz, point) => {
      const at = point * pixels + pixel;
      return [Number((x * 1e3).toFixed(6)), Number((y * 1e3).toFixed(6)), hertz, scan.re[at], scan.im[at]];
    });
  }).flat();
}

export function scanCsv(rows) {
  const lines = rows.map(([x, y, hertz, re, im]) => `${x},${y},${hertz / 1e9},${re.toFixed(6)},${im.toFixed(6)}\n`);
  return `X (mm),Y (mm),Frequency (GHz),Re,Im\n${lines.join("")}`;
}

/** A Touchstone file for each pixel. `nameOf` takes its position in mm. */
export function scanFiles(scan, nameOf = (x, y) => `x${x}mm_y${y}mm.s1p`) {
  const files = {};
  for (const [x, y, hertz, re, im] of scanRows(scan))
    files[nameOf(x, y)] = `${files[nameOf(x, y)] ?? "# Hz S RI R 50\n"}${hertz} ${re} ${im}\n`;
  return files;
}
