// The makers' models that each simulated instrument can imitate. By default a SCPI instrument is a generic one, and any
// other is the first model listed.
export const MODELS = {
  "scpi-generator": ["DSG836"],
  "scpi-supply": ["E3631A", "DP832", "SPD3303X"],
  "scpi-dmm": ["34401A", "DM3058", "DM858", "SDM3055"],
  "scpi-power-meter": ["NRP18S", "NRP-Z21"],
  "scpi-analyzer": ["DSA815", "DSA710", "SSA3021X"],
  tinysa: ["tinySA-Ultra", "tinySA"],
  windfreak: ["SynthHD", "SynthUSB3"],
  sr860: ["SR860", "SR865A"],
  grbl: ["GRBL-homing", "GRBL-no-switches"],
  "grbl-stage": ["GRBL-XY-homing", "GRBL-XY-stock", "GRBL-XY-no-switches"],
  marlin: ["Marlin", "Marlin-emergency-parser", "Marlin-no-switches"],
  labjack: ["T7", "T4"],
} as const;

export type InstrumentModel = (typeof MODELS)[keyof typeof MODELS][number];

export const MODEL_NAMES: InstrumentModel[] = Object.values(MODELS).flat();
