// What a design study can vary.

interface StudyParameter {
  title: string;
  unit: string;
  meaning: string;
  usual: number;
  least: number;
  most: number;
  /** The values that a study against it runs through: first, last and step. */
  swept?: [number, number, number];
}

// prettier-ignore
const TABLE = {
  snr: { title: "SNR", unit: "dB", usual: 55, least: -20, most: 200, swept: [0, 85, 5],
    meaning: "The mean detected power over the variance of its noise, with C = 1" },
  gamma: { title: "|Γ|", unit: "dB", usual: -12, least: -120, most: 0,
    meaning: "The magnitude of the device's reflection" },
  coupling: { title: "Coupling", unit: "dB", usual: -18, least: -100, most: 0,
    meaning: "The magnitude of S31" },
  loss: { title: "Shifter loss", unit: "dB", usual: 7.5, least: 0, most: 60, swept: [0, 12, 1],
    meaning: "The shifter's loss, one way" },
  span: { title: "Phase shift", unit: "°", usual: 105, least: 1, most: 720, swept: [15, 165, 10],
    meaning: "The phase shift from the first state to the last, one way" },
  states: { title: "States", unit: "", usual: 11, least: 3, most: 256, swept: [3, 18, 1],
    meaning: "The number of shifter states" },
  spacing: { title: "Spacing", unit: "", usual: 1, least: 0.1, most: 10, swept: [0.25, 3, 0.25],
    meaning: "The exponent p: state k of N lies at (k / (N − 1))^p of the phase shift. 1 is even spacing" },
  repeatability: { title: "Repeatability", unit: "°", usual: 0, least: 0, most: 90, swept: [0, 5, 0.5],
    meaning: "The rms scatter of each state's phase, one way" },
  levelError: { title: "Error in C", unit: "%", usual: 0, least: -90, most: 1000, swept: [-50, 50, 5],
    meaning: "How far the C in use lies from the true one" },
  slope: { title: "Detector slope", unit: "", usual: 1, least: 0.2, most: 5, swept: [0.8, 1.2, 0.02],
    meaning: "The detector's exponent on power" },
  offset: { title: "Offset", unit: "%", usual: 0, least: -90, most: 1000, swept: [-20, 20, 2],
    meaning: "The detector's offset, as a share of what a matched load reads" },
} satisfies Record<string, StudyParameter>;

export type ParameterName = keyof typeof TABLE;

export const PARAMETERS: Record<ParameterName, StudyParameter> = TABLE;
export const PARAMETER_NAMES = Object.keys(TABLE) as ParameterName[];
export const AXES = PARAMETER_NAMES.filter((name) => PARAMETERS[name].swept);

export type StudySettings = Record<ParameterName | "seed", number>;

export const USUAL_STUDY = {
  ...Object.fromEntries(PARAMETER_NAMES.map((name) => [name, PARAMETERS[name].usual])),
  seed: 1,
} as StudySettings;

/** The thesis's 25 magnitudes, in dB. */
export const MAGNITUDES_DB = Array.from({ length: 25 }, (_, i) => 2 * i - 48);

export function headingOf(name: ParameterName): string {
  const { title, unit } = PARAMETERS[name];
  return unit ? `${title} (${unit})` : title;
}

export function sweptValues(name: ParameterName): number[] {
  const [first, last, step] = PARAMETERS[name].swept!;
  return Array.from({ length: Math.round((last - first) / step) + 1 }, (_, i) => Number((first + i * step).toFixed(6)));
}
