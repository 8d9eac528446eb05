// The limits on an analog shifter's control, whatever drives it.
import { InputError } from "../../core/errors.ts";
import { quantity, type FieldValues } from "./fields.ts";

export const LIMIT_FIELDS = {
  minVolts: quantity("Lowest voltage", 0, [-60, 60], "V", { help: "Nothing below this is ever sent" }),
  maxVolts: quantity("Highest voltage", 8, [-60, 60], "V", { help: "Nothing above this is ever sent" }),
  safeVolts: quantity("Safe voltage", 0, [-60, 60], "V", { help: "Left on the shifter whenever a sweep ends" }),
};

type Limits = FieldValues<typeof LIMIT_FIELDS>;

export function checkLimits({ minVolts, maxVolts, safeVolts }: Limits, noun = "voltage"): void {
  if (minVolts >= maxVolts) throw new InputError(`the highest ${noun} must be above the lowest`);
  if (safeVolts < minVolts || safeVolts > maxVolts) {
    throw new InputError(`the safe ${noun} must lie between the lowest and the highest`);
  }
}

export function checkControlValue(volts: number, { minVolts, maxVolts }: Limits, unit = " V"): void {
  if (volts >= minVolts && volts <= maxVolts) return;
  throw new InputError(
    `a state needs ${volts}${unit}, outside the shifter's limits of ${minVolts} to ${maxVolts}${unit}; change the states or the limits`,
  );
}
