import type { Scan } from "../../imaging/scan.ts";
import { describeScan } from "../../imaging/wording.ts";
import { PROGRAM } from "../../version.ts";
import { SIMULATED_LINE } from "../result.ts";

export interface DescribedScan {
  name: string;
  scan: Scan;
  simulated: boolean;
  /** Where it came from. */
  header: readonly string[];
  warnings: readonly string[];
}

/** All that a saved file says of how it was made, but for the warnings. `more` is what was done with the scan. */
export function scanOrigin({ name, scan, simulated, header }: DescribedScan, more: readonly string[] = []): string[] {
  const lines = [PROGRAM, `Name: ${name}`, ...(simulated ? [SIMULATED_LINE] : []), `Scan: ${describeScan(scan)}`];
  return [...new Set([...lines, ...more, ...header])];
}
