import type { ReadingUnit } from "../../../core/detector/readings.ts";

export interface BringUpSetting {
  hertz: number;
  powerDbm: number;
  /** Which of the control values, from 0. */
  state: number;
  rf: boolean;
}

/** Present while the detector is being watched. */
export interface BringUpState {
  setting: BringUpSetting;
  /** The times of the latest readings, in seconds since the start. */
  seconds: number[];
  detectors: { name: string; unit: ReadingUnit; values: number[] }[];
}
