import type { ReadingUnit } from "../../../core/detector/readings.ts";

export interface BringUpSetting {
  hertz: number;
  powerDbm: number;
  /** From 0. */
  state: number;
  rf: boolean;
}

/** Present while the detector is being watched. */
export interface BringUpState {
  setting: BringUpSetting;
  /** Since the start, of the latest readings. */
  seconds: number[];
  detectors: { unit: ReadingUnit; values: number[] }[];
}
