import type { Scan } from "../../imaging/scan.ts";
import { describeScan } from "../../imaging/wording.ts";
import { PROGRAM } from "../../version.ts";
import { SIMULATED_LINE } from "../result.ts";

export interface DescribedScan {
  name: string;
  scan: Scan;
  simulated: boolean;
  /** Lines that say where the scan came from. */
  header: readonly string[];
  warnings: readonly string[];
}

/** The provenance lines of a saved file, without the warnings. `more` says how the scan was processed. */
export function scanOrigin({ name, scan, simulated, header }: DescribedScan, more: readonly string[] = []): string[] {
  const lines = [PROGRAM, `Name: ${name}`, ...(simulated ? [SIMULATED_LINE] : []), `Scan: ${describeScan(scan)}`];
  return [...new Set([...lines, ...more, ...header])];
}
