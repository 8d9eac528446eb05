import type { Provenance } from "../calibration/provenance.ts";
import { QUALITIES } from "../estimation/quality.ts";
import { onePort } from "../network/network.ts";
import type { Trace } from "../network/trace.ts";
import { type Guide, parseGuide } from "../network/waveguide.ts";
import { type TouchstoneOptions, writeTouchstone } from "./touchstone/write.ts";

export interface TraceResult {
  gamma: Trace & { quality: Uint8Array };
  referenceOhms: number;
  provenance: Provenance;
}

const SIMULATED = "SIMULATED, not a measurement of hardware";
export const SIMULATED_LINE = `Data: ${SIMULATED}`;

/** The lines of a result's header: the program, then mostly `Name: value`. */
export function describeProvenance({
  program,
  bench,
  guide,
  correction,
  budget,
  health,
  simulated,
  details = [],
}: Provenance): string[] {
  const origin = simulated ? SIMULATED : "measured with instruments";
  return [
    program,
    `Bench: ${bench}`,
    ...(guide ? [`Guide: ${guide}`] : []),
    `Correction: ${correction}`,
    ...(budget ? [`Budget: ${budget}`] : []),
    ...(health ? [`Health: ${health}`] : []),
    `Data: ${simulated === undefined ? "from files" : origin}`,
    ...details,
  ];
}

export function isSimulated(header: readonly string[]): boolean {
  return header.includes(SIMULATED_LINE);
}

/** Another writer's header may say anything after `Guide:`. */
export function guideIn(header: readonly string[]): Guide | undefined {
  try {
    return parseGuide(header.find((line) => line.startsWith("Guide: "))?.slice("Guide: ".length) ?? "tem");
  } catch {
    return undefined;
  }
}

export type TouchstoneForm = Pick<TouchstoneOptions, "version" | "format">;

/** Every point. A flagged one holds the best estimate, and ends in a comment that names the flag. */
export function writeTrace(
  gamma: Trace & { quality?: Uint8Array },
  referenceOhms: number,
  header: readonly string[],
  form: TouchstoneForm = {},
): string {
  return writeTouchstone(onePort(gamma, referenceOhms), {
    ...form,
    comments: header,
    remark: (point) => (!gamma.quality?.[point] ? undefined : `flagged: ${QUALITIES[gamma.quality[point]].name}`),
  });
}

export function writeResult({ gamma, referenceOhms, provenance }: TraceResult, form?: TouchstoneForm): string {
  return writeTrace(gamma, referenceOhms, describeProvenance(provenance), form);
}
