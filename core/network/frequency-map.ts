// The frequency that an instrument is set to, where a multiplier or a mixer lies between it and the bench.
import { formatFrequency } from "../units.ts";

/** The instrument is set to |f − offsetHz| / factor, for a measuring frequency f. */
export interface FrequencyMap {
  /** A multiplier's factor, or the harmonic number of a mixer. */
  factor: number;
  /**
   * The frequency of a fixed local oscillator. For a swept local oscillator it is the IF, negative if the oscillator is
   * above f.
   */
  offsetHz: number;
}

/** The map of each instrument. `oscillator` is the local oscillator of a harmonic mixer before the detectors. */
export type FrequencyMaps = { source?: FrequencyMap; detector?: FrequencyMap; oscillator?: FrequencyMap };

export type TunedPart = keyof FrequencyMaps;

/** Behind a mixer whose oscillator follows the sweep, the detector stays at the IF. */
export function instrumentHertz(maps: FrequencyMaps, part: TunedPart, hertz: number): number {
  if (part === "detector" && maps.oscillator) return Math.abs(maps.oscillator.offsetHz);
  const { factor = 1, offsetHz = 0 } = maps[part] ?? {};
  return Math.abs(hertz - offsetHz) / factor;
}

/** The parts whose instruments are not set to the measuring frequency. */
export function mappedParts(maps: FrequencyMaps): TunedPart[] {
  const parts = ["source", "oscillator", "detector"] as const;
  return parts.filter((part) => [1e9, 2e9].some((hertz) => instrumentHertz(maps, part, hertz) !== hertz));
}

/** A multiplier's output is saturated, so the drive does not set its level. */
export const isMultiplied = ({ source }: FrequencyMaps): boolean => (source?.factor ?? 1) > 1;

/** What an instrument is set to for a sweep, such as "12.5 GHz to 18.33 GHz". */
export function describeTuning(
  maps: FrequencyMaps,
  part: TunedPart,
  { startHz, stopHz, points }: { startHz: number; stopHz: number; points: number },
): string {
  const ends = [startHz, points > 1 ? stopHz : startHz].map((hertz) =>
    formatFrequency(instrumentHertz(maps, part, hertz), 5),
  );
  return [...new Set(ends)].join(" to ");
}
