// Backlash, or hysteresis: going down, a shifter has the position that a higher control value gave it going up. So
//
//   down(c) = gain·up(c + backlash)
//
// at every frequency, whatever the phase and the level do. The gain absorbs the source's drift between the passes.
import type { Powers } from "../../detector/law.ts";
import { intervalOf } from "../../math/monotone-cubic.ts";
import { inner, unitVector, varianceOf } from "../../math/normal-equations.ts";
import { argmin, mean, thinned } from "../../math/statistics.ts";
import { minimize } from "../../solver/least-squares.ts";
import { peakToPeak } from "./response.ts";

/** In the control's unit. */
export interface Backlash {
  size: number;
  uncertainty: number;
}

interface Pass {
  controls: readonly number[];
  powers: Powers;
}

/** The largest backlash that is searched for, as a fraction of the control's range. */
const LARGEST = 0.25;
/** The relative uncertainty of the backlash from interpolating the upward pass. */
const INTERPOLATION = 0.05;

/** The control values to come down through, from the top. They lie far enough below it for any backlash to be taken up. */
export function wayDown(controls: readonly number[], most: number): number[] {
  const low = controls.slice(1).filter((control) => control <= controls.at(-1)! - LARGEST * peakToPeak(controls));
  return thinned(low, most).reverse();
}

/** Undefined where the two passes are not one curve shifted, or the backlash is over a quarter of the range. */
export function fitBacklash(up: Pass, down: Pass): Backlash | undefined {
  const { channels = 1, power, states } = up.powers;
  const range = peakToPeak(up.controls);
  // The first value is left out, because it was approached from above.
  const controls = up.controls.slice(1);
  const waves = Array.from({ length: (power.length / states) * channels }, (_, wave) => {
    const [point, channel] = [Math.floor(wave / channels), wave % channels];
    const along = ({ powers }: Pass, values: Float64Array): Float64Array =>
      values.subarray(point * powers.states, (point + 1) * powers.states).filter((_, i) => i % channels === channel);
    return {
      rising: along(up, power).slice(1),
      falling: along(down, down.powers.power),
      weights: along(down, down.powers.weight),
      whole: along(up, up.powers.weight).every((weight) => weight > 0),
    };
  }).filter(({ whole, weights }) => whole && weights.every((weight) => weight > 0));
  if (waves.length === 0 || down.controls.length < 2) return undefined;

  const residualsAt = ([fraction, gain]: ArrayLike<number> & Iterable<number>): Float64Array =>
    Float64Array.from(
      waves.flatMap(({ rising, falling, weights }) =>
        down.controls.map(
          (control, i) => weights[i] * (falling[i] - gain * cubic(controls, rising, control + fraction * range)),
        ),
      ),
    );
  const fractions = Array.from({ length: 51 }, (_, i) => (LARGEST * i) / 50);
  const costs = fractions.map((fraction) => residualsAt([fraction, 1])).map((residuals) => inner(residuals, residuals));
  const { at, cost, lower, residuals } = minimize(residualsAt, [fractions[argmin(costs)], 1]);
  if (!(at[0] < LARGEST && cost < 0.2 * mean(costs) && residuals.length > 2)) return undefined;
  // An error in a setting is the same at every frequency, so each control value gives only one degree of freedom.
  const independent = Math.max(1, down.controls.length - 1);
  const scatter = Math.sqrt((cost / independent) * varianceOf(lower, unitVector(2, 0)));
  return { size: at[0] * range, uncertainty: Math.hypot(scatter, INTERPOLATION * at[0]) * range };
}

/** Through the four nearest points, by Lagrange's formula. */
function cubic(x: readonly number[], y: Float64Array, at: number): number {
  const first = Math.max(0, Math.min(x.length - 4, intervalOf(x, at) - 1));
  const near = [0, 1, 2, 3].map((i) => first + i);
  const basis = (i: number): number =>
    near.reduce((product, k) => (k === i ? product : (product * (at - x[k])) / (x[i] - x[k])), 1);
  return near.reduce((total, i) => total + y[i] * basis(i), 0);
}
