import presets from "../resources/presets.json" with { type: "json" };

export const PRESET_NAMES = ["x-band", "ka-band", "uhf"] as const;

export type PresetName = (typeof PRESET_NAMES)[number];

/** One of the thesis's two benches, or a coaxial one that budget instruments can reach. */
export interface Preset {
  title: string;
  guide: string;
  sweep: { startHz: number; stopHz: number; points: number };
  /** Each state's control value: volts for an analog shifter, or the number of PIN diodes that are on. */
  states: number[];
}

export const PRESETS: Record<PresetName, Preset> = presets;
