import type { Readings } from "../../detector/readings.ts";
import { shiftDecimal } from "../../units.ts";
import { writeSheet } from "../csv/write.ts";
import { writeAverages } from "./averages.ts";

/** Values keep every digit, so that a result recomputed from the file is the same. */
export function writeReadings(readings: Readings): string {
  const { frequencies, channels = 1, reference, averages } = readings;
  const parts = Object.entries({ State: readings, ...(reference && { "Reference detector": reference }) });
  const headings = parts.flatMap(([name, { states, unit }]) =>
    Array.from({ length: states }, (_, state) => `${name} ${state + 1} (${unit})`),
  );
  const rows = Array.from(frequencies, (hertz, point) => [
    shiftDecimal(hertz, -9),
    ...parts.flatMap(([, { states, values }]) => [...values.subarray(point * states, (point + 1) * states)]),
  ]);
  return (
    (channels > 1 ? `# Detector channels: ${channels}\n` : "") +
    (averages ? writeAverages(averages) : "") +
    writeSheet([["Frequency (GHz)", ...headings], ...rows])
  );
}
