import presets from "../resources/presets.json" with { type: "json" };

export const PRESET_NAMES = ["x-band", "ka-band", "uhf", "w-band", "six-port"] as const;

export type PresetName = (typeof PRESET_NAMES)[number];

/** A bench design. The simulator has a model of each. */
export interface Preset {
  title: string;
  guide: string;
  sweep: { startHz: number; stopHz: number; points: number; powerDbm?: number };
  /** The shifter's control values: volts, or the number of PIN diodes that are on. A single value means no shifter. */
  states: number[];
  channels?: number;
  reference?: boolean;
  maps?: { source: { factor: number; offsetHz: number } };
}

export const PRESETS: Record<PresetName, Preset> = presets;
