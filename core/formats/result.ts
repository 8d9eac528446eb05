import { QUALITIES, Quality } from "../estimation/quality.ts";
import { onePort } from "../network/network.ts";
import type { Trace } from "../network/trace.ts";
import { type TouchstoneOptions, writeTouchstone } from "./touchstone/write.ts";

/** Where a result came from, for its file's header. */
export interface Provenance {
  program: string;
  bench: string;
  guide?: string;
  correction: string;
  /** Undefined for readings from a file, whose origin is not known. */
  simulated?: boolean;
  /** Further lines, such as the device or the date. */
  details?: readonly string[];
}

export interface Result {
  gamma: Trace & { quality: Uint8Array };
  referenceOhms: number;
  provenance: Provenance;
}

/** Every point. A flagged one holds the best estimate, and ends in a comment that names the flag. */
export function writeResult(
  { gamma, referenceOhms, provenance }: Result,
  options: Pick<TouchstoneOptions, "version" | "format"> = {},
): string {
  const { program, bench, guide, correction, simulated, details = [] } = provenance;
  const origin = simulated ? "SIMULATED, not a measurement of hardware" : "measured with instruments";
  return writeTouchstone(onePort(gamma, referenceOhms), {
    ...options,
    comments: [
      program,
      `Bench: ${bench}`,
      ...(guide ? [`Guide: ${guide}`] : []),
      `Correction: ${correction}`,
      `Data: ${simulated === undefined ? "from files" : origin}`,
      ...details,
    ],
    remark: (point) =>
      gamma.quality[point] === Quality.good ? undefined : `flagged: ${QUALITIES[gamma.quality[point]].name}`,
  });
}
