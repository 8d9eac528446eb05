// Finds the uniform grid that a list of positions lies on. Whole rows or columns may be absent, and positions that a
// stage reported may scatter.
import { InputError, type Warn } from "../errors.ts";
import { mean, median } from "../math/statistics.ts";
import { formatMillimetres, rounded } from "../units.ts";
import { positionOn, type Raster, type ScanAxis } from "./scan.ts";

/**
 * How far a position may lie off the grid, in steps: without a warning, and at all. With a step of a quarter
 * wavelength, 0.15 is a phase error of 27° for the most oblique echo.
 */
const [NOTED, ALLOWED] = [0.05, 0.15];

/** The index of the axis's nearest position. */
export const indexOn = ({ start, step, count }: ScanAxis, position: number): number =>
  step && Math.max(0, Math.min(count - 1, Math.round((position - start) / step)));

export const pixelNear = (raster: Raster, x: number, y: number): number =>
  indexOn(raster.y, y) * raster.x.count + indexOn(raster.x, x);

/** `name` is X or Y. Positions are in metres, in any order. */
export function axisOf(name: string, positions: Float64Array, warn: Warn): ScanAxis {
  const sorted = positions.slice().sort();
  const distinct = sorted.filter((position, i) => i === 0 || position > sorted[i - 1]);
  if (distinct.length === 1) return { start: distinct[0], step: 0, count: 1 };
  const gaps = distinct.subarray(1).map((position, i) => position - distinct[i]);

  // Two guesses at the step. The median gap is right if positions repeat exactly. If they scatter, most gaps are tiny,
  // and the median weighted by length is right.
  const rising = gaps.slice().sort();
  let rest = (distinct.at(-1)! - distinct[0]) / 2;
  const guesses = [median(gaps), rising.find((gap) => (rest -= gap) <= 0)!];
  const fits = guesses.map((step) => fitGrid(distinct, step));
  // At least three grid positions must be occupied, or one stray position would make all the others look like scatter
  // about a single one.
  const fit = fits.find(
    ({ worst, occupied, axis }) =>
      worst <= ALLOWED && 2 * occupied >= axis.count && occupied >= Math.min(3, distinct.length),
  );
  if (!fit) {
    const oddness = (gap: number): number => Math.abs(Math.log(gap / guesses[0]));
    const odd = gaps.reduce((worst, gap, i) => (oddness(gap) > oddness(gaps[worst]) ? i : worst), 0);
    throw new InputError(
      `the grid is uneven: ${name} mostly steps by ${formatMillimetres(guesses[0], 3)}, but goes from ${formatMillimetres(distinct[odd])} to ` +
        `${formatMillimetres(distinct[odd + 1])}; correct the positions, or scan with even steps`,
    );
  }
  if (fit.worst > NOTED)
    warn(
      `the grid is slightly uneven: positions in ${name} lie up to ${formatMillimetres(fit.worst * fit.axis.step, 2)} off it, and are taken to be on it`,
    );
  return fit.axis;
}

/** `worst` is in steps, and `occupied` counts the grid's positions that were visited. */
function fitGrid(distinct: Float64Array, guess: number): { axis: ScanAxis; worst: number; occupied: number } {
  let index = 0;
  const indices = distinct.map((position, i) => (index += i && Math.round((position - distinct[i - 1]) / guess)));
  const [middle, centre] = [mean(indices), mean(distinct)];
  const step =
    mean(indices.map((each, i) => (each - middle) * (distinct[i] - centre))) /
    mean(indices.map((each) => (each - middle) ** 2));
  // Rounded to the nanometre, so that 18 mm does not come out as 17.999… mm.
  const axis = { start: Math.round((centre - step * middle) * 1e9) / 1e9, step: rounded(step, 10), count: index + 1 };
  const worst = distinct.reduce((most, at, i) => Math.max(most, Math.abs(at - positionOn(axis, indices[i]))), 0);
  return { axis, worst: worst / step, occupied: new Set(indices).size };
}
