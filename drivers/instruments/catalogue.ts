// Every driver, under the name that project.json stores.
import { byHand } from "./by-hand.ts";
import { custom } from "./custom.ts";
import { daqAnalog, daqDigital } from "./daq-drivers.ts";
import type { Driver } from "./driver.ts";
import { fluke8840a } from "./fluke-8840a.ts";
import { grbl } from "./grbl.ts";
import { hp8510c } from "./hp-8510c.ts";
import { hp8563e, hp8563eVideo } from "./hp-8563e.ts";
import { labjack } from "./labjack.ts";
import { marlin } from "./marlin.ts";
import { scpiAnalyzer } from "./scpi-analyzer.ts";
import { scpiDmm } from "./scpi-dmm.ts";
import { scpiGenerator } from "./scpi-generator.ts";
import { scpiPowerMeter } from "./scpi-power-meter.ts";
import { scpiSupply } from "./scpi-supply.ts";
import { ena, pna } from "./scpi-vna.ts";
import { sr830, sr860 } from "./srs.ts";
import { tinysa } from "./tinysa.ts";
import { windfreak } from "./windfreak.ts";

const drivers = {
  "scpi-generator": scpiGenerator,
  "scpi-supply": scpiSupply,
  "daq-analog": daqAnalog,
  "daq-digital": daqDigital,
  "scpi-dmm": scpiDmm,
  "fluke-8840a": fluke8840a,
  sr830,
  sr860,
  "scpi-power-meter": scpiPowerMeter,
  "scpi-analyzer": scpiAnalyzer,
  "hp-8563e": hp8563e,
  "hp-8563e-video": hp8563eVideo,
  "hp-8510c": hp8510c,
  pna,
  ena,
  windfreak,
  tinysa,
  labjack,
  grbl,
  marlin,
  custom,
  "by-hand": byHand,
};

export type DriverName = keyof typeof drivers;

export const DRIVERS: Record<DriverName, Driver> = drivers;
export const DRIVER_NAMES = Object.keys(drivers) as DriverName[];
