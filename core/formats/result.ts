import { InputError, lineError, quoted, type Warn } from "../errors.ts";
import { QUALITIES, Quality } from "../estimation/quality.ts";
import { onePort, parameter } from "../network/network.ts";
import type { Trace } from "../network/trace.ts";
import { readNetwork } from "./touchstone/read.ts";
import { type TouchstoneOptions, writeTouchstone } from "./touchstone/write.ts";

/** Where a result came from, for its file's header. */
export interface Provenance {
  program: string;
  bench: string;
  guide?: string;
  correction: string;
  /** What the uncertainty rests on, and whether the sweep fitted the bench. */
  budget?: string;
  health?: string;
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

const SIMULATED = "SIMULATED, not a measurement of hardware";
/** At the end of a line of data. */
const FLAG = /^[ \t]*[\d.+][^!\n]*![ \t]*flagged:[ \t]*(\S*)/im;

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
  return header.includes(`Data: ${SIMULATED}`);
}

/** Every point. A flagged one holds the best estimate, and ends in a comment that names the flag. */
export function writeResult(
  { gamma, referenceOhms, provenance }: Result,
  options: Pick<TouchstoneOptions, "version" | "format"> = {},
): string {
  return writeTouchstone(onePort(gamma, referenceOhms), {
    ...options,
    comments: describeProvenance(provenance),
    remark: (point) =>
      gamma.quality[point] === Quality.good ? undefined : `flagged: ${QUALITIES[gamma.quality[point]].name}`,
  });
}

/** A one-port file from any writer, with its header and the flags that `writeResult` left in it. */
export function readResult(
  text: string,
  name: string,
  warn: Warn,
): { gamma: Result["gamma"]; referenceOhms: number; header: string[] } {
  const network = readNetwork(text, name, 1, warn);
  const quality = readFlags(text, network.frequencies.length);
  return {
    gamma: { ...parameter(network, 1, 1), quality },
    referenceOhms: network.referenceOhms[0],
    header: network.comments,
  };
}

function readFlags(text: string, points: number): Uint8Array {
  const quality = new Uint8Array(points);
  if (!FLAG.test(text)) return quality;
  const lines = text
    .split("\n")
    .map((content, i) => ({ content, line: i + 1, frequency: parseFloat(content.replace(",", ".")) }));
  const rows = lines.filter(({ frequency }) => frequency >= 0);
  if (rows.length !== points)
    throw new InputError("its flags cannot be matched to its points; put each point on one line");
  if (rows[0].frequency > rows[points - 1].frequency) rows.reverse();
  rows.forEach(({ content, line }, point) => {
    const name = FLAG.exec(content)?.[1];
    if (name !== undefined) quality[point] = qualityNamed(name, line);
  });
  return quality;
}

/** A flag that is not known is never taken for a good point. */
export function qualityNamed(name: string, line: number): number {
  const code = QUALITIES.findIndex((each) => each.name === name.toLowerCase());
  if (code < 0)
    throw lineError(line, `${quoted(name)} is not a flag that this Standwave knows; correct it, or update Standwave`);
  return code;
}
