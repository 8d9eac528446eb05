// A diode or log detector, whichever meter reads it.
import { InputError } from "../../core/errors.ts";
import { mean } from "../../core/math/statistics.ts";
import { rounded } from "../../core/units.ts";
import type { Detector } from "../roles.ts";
import { toggle } from "./fields.ts";

export const DARK_FIELD = toggle("Dark reading", true, {
  help: "Reads the bias with RF off before a run, and subtracts it from every reading. Switch off for a log detector",
});

/** The dark reading's noise enters every reading, so it is averaged to well below a single reading's noise. */
const DARK_READINGS = 16;
/** In volts. More than this is a signal, or a log detector's floor. */
const LARGEST_BIAS = 0.1;

export function voltmeter(name: string, dark: boolean, read: () => Promise<number>): Detector {
  if (!dark) return { unit: "V", read };
  let bias = 0;
  return {
    unit: "V",
    async zero() {
      const readings: number[] = [];
      while (readings.length < DARK_READINGS) readings.push(await read());
      if (Math.abs(mean(readings)) > LARGEST_BIAS) {
        throw new InputError(
          `${name} reads ${rounded(mean(readings), 3)} V with RF off, too much for a bias; ` +
            "check that RF really goes off, or switch the dark reading off for a log detector",
        );
      }
      return (bias = mean(readings));
    },
    read: async () => (await read()) - bias,
  };
}
