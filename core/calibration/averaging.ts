// Points of one sweep that were averaged differently. Averaging lowers the detector's noise, but not the shifter's jitter
// or a misfit, so n readings leave the variance σ²·(1 − w + w·n₀/n), where n₀ is the sweep's least averaging. The share w
// is fitted to the residuals by maximum likelihood.
import type { Powers } from "../detector/law.ts";
import { leastAverages } from "../detector/readings.ts";
import { poolNoise } from "../estimation/noise.ts";
import { sum } from "../math/statistics.ts";
import type { Residuals } from "./residuals.ts";

/** The values of 1 − w that are tried: from 1 down to about 10⁻⁴. */
const FLOORS = Array.from({ length: 40 }, (_, i) => 0.8 ** i);

/**
 * By point: how many times less noisy its readings are than those that were averaged least. With no residuals to go by,
 * averaging is assumed to lower the noise only if the noise was measured `fromRepeats`.
 */
export function averagingGains(
  averages: Uint16Array,
  { cost, degrees }: Residuals,
  fromRepeats: boolean,
): Float64Array {
  const least = leastAverages(averages);
  const shareAt = (count: number, floor: number): number => floor + ((1 - floor) * least) / count;
  const groups = [...new Set(averages)]
    .map((count) => {
      const own = degrees.map((each, point) => (averages[point] === count ? each : 0));
      return { count, degrees: sum(own), variance: poolNoise(cost, own) ** 2 };
    })
    .filter(({ variance }) => variance > 0);
  const total = sum(groups.map((group) => group.degrees));
  /** −2·ln of the likelihood, at the likeliest σ. */
  const deviance = (floor: number): number =>
    total * Math.log(sum(groups.map((group) => (group.degrees * group.variance) / shareAt(group.count, floor)))) +
    sum(groups.map((group) => group.degrees * Math.log(shareAt(group.count, floor))));
  const floor =
    groups.length > 1
      ? FLOORS.reduce((best, each) => (deviance(each) < deviance(best) ? each : best))
      : Number(groups.length > 0 || !fromRepeats);
  return Float64Array.from(averages, (count) => shareAt(count, floor) ** -0.5);
}

/** Weighted so that their noise is even again. */
export function withGains(powers: Powers, gains: Float64Array | undefined): Powers {
  if (!gains) return powers;
  const precision = powers.weight.map((_, i) => gains[Math.floor(i / powers.states)]);
  return { ...powers, weight: powers.weight.map((weight, i) => weight * precision[i]), precision };
}
