// A plate's readings as the shifter's control is swept, made ready for a fit.
import type { Powers } from "../../detector/law.ts";
import { mean, median } from "../../math/statistics.ts";

export interface PlatePowers {
  frequencies: Float64Array;
  /** Rising. */
  controls: readonly number[];
  channels: number;
  /** Whether the detector's law is only assumed. */
  assumedLaw: boolean;
  /** For each position of the plate: its powers, and the round-trip phase of its shim at each frequency, in radians. */
  positions: { powers: Powers; delays: Float64Array }[];
}

/** The readings against the control value, at one frequency, one position of the plate and one channel. */
export interface Wave {
  point: number;
  position: number;
  channel: number;
  delay: number;
  /** By control value: the power and the noise, each relative to the channel's typical value. NaN if missing. */
  power: Float64Array;
  noise: Float64Array;
}

interface Waves {
  waves: Wave[];
  /** By channel: its typical power. */
  typical: number[];
}

export function wavesOf({ frequencies, controls, channels, positions }: PlatePowers): Waves {
  const all = [...Array(channels).keys()];
  const waves = positions.flatMap(({ powers: { power, weight, states }, delays }, position) =>
    all.flatMap((channel) =>
      Array.from(frequencies, (_, point): Wave => {
        const along = (value: (i: number) => number): Float64Array =>
          Float64Array.from(controls, (_, control) => {
            const i = point * states + control * channels + channel;
            return weight[i] > 0 ? value(i) : NaN;
          });
        const [read, noise] = [along((i) => power[i]), along((i) => 1 / weight[i])];
        return { point, position, channel, delay: delays[point], power: read, noise };
      }),
    ),
  );
  const known = (of: readonly Wave[], part: "power" | "noise"): number[] =>
    of.flatMap((wave) => [...wave[part].filter(Number.isFinite)]);
  const typical = all.map((channel) => {
    const own = waves.filter((wave) => wave.channel === channel);
    const [power, noise] = [mean(known(own, "power")), median(known(own, "noise"))];
    for (const wave of own) {
      wave.power = wave.power.map((value) => value / power);
      wave.noise = wave.noise.map((value) => value / noise);
    }
    return power;
  });
  return { waves, typical };
}
