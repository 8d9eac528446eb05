import type { Readings } from "../../detector/readings.ts";
import { shiftDecimal } from "../../units.ts";
import { writeSheet } from "../csv/sheet.ts";

/** Values keep every digit, so that a result recomputed from the file is the same. */
export function writeReadings({ frequencies, states, unit, values }: Readings): string {
  return writeSheet([
    ["Frequency (GHz)", ...Array.from({ length: states }, (_, state) => `State ${state + 1} (${unit})`)],
    ...Array.from(frequencies, (hertz, point) => [
      shiftDecimal(hertz, -9),
      ...values.subarray(point * states, (point + 1) * states),
    ]),
  ]);
}
