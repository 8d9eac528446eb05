// The standing wave along a slotted line, and what can be read off it without a model of the probe.
import { InputError } from "../errors.ts";
import { emptyEquations, inner, observe, solve } from "../math/normal-equations.ts";
import { argmin, mean, median } from "../math/statistics.ts";
import { rounded } from "../units.ts";

/** A standing-wave pattern: the probe's power against its position along the line. */
export interface StandingWavePattern {
  /** For messages. */
  name: string;
  /** In metres, rising away from the load. */
  positions: Float64Array;
  /** In any unit. */
  power: Float64Array;
  /** Converts an error in each power to an error in the unit that was read. */
  weight: Float64Array;
}

/** A pattern's fundamental Fourier component. Its minima are at `minimum` plus multiples of half a wavelength. */
interface Fundamental {
  minimum: number;
  /** The fraction of the pattern's variance that the fundamental does not explain. */
  unexplained: number;
}

const travelOf = ({ positions }: StandingWavePattern): number => positions[positions.length - 1] - positions[0];

export function spacingOf({ positions }: StandingWavePattern): number {
  return median(
    positions
      .subarray(1)
      .map((z, i) => z - positions[i])
      .filter((step) => step > 0),
  );
}

export function fundamentalOf({ positions, power }: StandingWavePattern, wavelength: number): Fundamental {
  const rate = (4 * Math.PI) / wavelength;
  const equations = emptyEquations(3);
  const middle = mean(power);
  positions.forEach((z, i) => observe(equations, [1, Math.cos(rate * z), Math.sin(rate * z)], power[i] - middle));
  const terms = solve(equations);
  const variance = power.reduce((total, value) => total + (value - middle) ** 2, 0);
  return {
    minimum: Math.atan2(-terms[2], -terms[1]) / rate,
    unexplained: 1 - inner(terms, equations.right) / variance,
  };
}

/** Each step of the search changes the phase at the far end of the travel by this many radians. */
const SCAN_STEP = 0.1;
const MOST_STEPS = 4000;

/** The guide wavelength whose fundamental fits a short's pattern best, from four times the spacing up. */
export function findWavelength(short: StandingWavePattern): number {
  const travel = travelOf(short);
  const spacing = spacingOf(short);
  let best = { wavelength: NaN, unexplained: Infinity };
  for (let step = 15; step < MOST_STEPS; step++) {
    const wavelength = (4 * Math.PI * travel) / (step * SCAN_STEP);
    if (wavelength < 4.2 * spacing) break;
    const { unexplained } = fundamentalOf(short, wavelength);
    if (unexplained < best.unexplained) best = { wavelength, unexplained };
  }
  return best.wavelength;
}

/** A pattern's period is half a wavelength, and less than one period cannot separate its depth from its shape. */
export function checkTravel(pattern: StandingWavePattern, wavelength: number): void {
  // Each reading stands for half a step on either side.
  const travel = travelOf(pattern);
  if (travel * (1 + 1 / pattern.positions.length) >= wavelength / 2) return;
  const [has, needs] = [travel, wavelength / 2].map((metres) => rounded(metres * 1e3, 3));
  throw new InputError(
    `${pattern.name}: the probe's travel of ${has} mm is under half a guide wavelength, which seems to be about ${needs} mm; ` +
      "take readings over a longer stretch of the line",
  );
}

/** The position of a minimum, from a parabola through the lowest readings of all the periods folded together. */
export function lowestPlace(pattern: StandingWavePattern, wavelength: number): number {
  const { positions, power } = pattern;
  const half = wavelength / 2;
  const lowest = positions[argmin(power)];
  const equations = emptyEquations(3);
  positions.forEach((z, i) => {
    const offset = (z - lowest) / half - Math.round((z - lowest) / half);
    if (Math.abs(offset) < 0.15) observe(equations, [1, offset, offset * offset], power[i]);
  });
  const [, slope, curve] = solve(equations);
  const shift = -slope / (2 * curve);
  return lowest + (curve > 0 && Math.abs(shift) < 0.15 ? shift * half : 0);
}
