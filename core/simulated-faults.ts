// The faults that the simulated bench can be given, as the window and the commands name them.

export interface SizedFault {
  label: string;
  /** The fault's value on a healthy bench, and its value when it is switched on with no number given. */
  sound: number;
  on: number;
  /** The unit that the value is typed in: its scale factor, and its name. */
  unit: number;
  unitName: string;
}

const sized = (label: string, [sound, on]: [number, number], unitName: string, unit = 1): SizedFault => ({
  label,
  sound,
  on,
  unit,
  unitName,
});

export const SIZED_FAULTS = {
  lineLength: sized("Line length", [0, 2.8e-3], "mm", 1e-3),
  detectorOffset: sized("Detector offset", [0, 0.4e-3], "mV", 1e-3),
  detectorSlope: sized("Detector slope", [1, 0.92], "exponent"),
  frequencyErrorPpm: sized("Frequency error", [0, 2000], "ppm"),
  sourceDriftDb: sized("Source drift", [0, 0.5], "dB"),
  levelJitterDb: sized("Source jitter", [0, 0.1], "dB rms"),
  repeatabilityDeg: sized("Poor repeatability", [0, 2], "° rms"),
  backlash: sized("Backlash", [0, 0.02], "%", 0.01),
  shifterSettling: sized("Slow shifter", [0, 2e-3], "ms", 1e-3),
  noiseFactor: sized("More noise", [1, 5], "times"),
};

export const SWITCHED_FAULTS = {
  livedIn: "Lived-in",
  noIsolators: "No isolators",
  stuckShifter: "Stuck shifter",
  sourceDisconnected: "No RF",
  reversedDetector: "Reversed detector",
  saturatedDetector: "Saturated detector",
};

/** Faults that affect one control value or one channel. `usual` gives the one affected by default. */
export const PLACED_FAULTS = {
  badControl: {
    label: "One bad state",
    hint: "The middle state is 25° out",
    usual: ({ states }: Layout): number => states[states.length >> 1],
  },
  deadChannel: {
    label: "Dead channel",
    hint: "The last channel's detector has come loose",
    usual: ({ channels = 1 }: Layout): number => channels,
  },
};

interface Layout {
  states: readonly number[];
  channels?: number;
}
