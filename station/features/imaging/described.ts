import { scanOrigin } from "../../../core/formats/scan/origin.ts";
import type { LoadedScan } from "../../project/scans/load.ts";
import type { StoredProject } from "../../project/stored.ts";

/** A stored scan with its provenance and warnings, for the screen and for saved files. */
export function describe({ settings: { display } }: StoredProject, { record, scan, header, warnings }: LoadedScan) {
  const unmoved =
    "a scan is at the plane of its calibration; the Measure screen's port extension and fixture are not applied";
  const described = {
    name: record.name,
    scan,
    simulated: record.simulated === true,
    header,
    warnings: [...warnings, ...(record.stage && (display.extension !== 0 || display.fixture) ? [unmoved] : [])],
  };
  return { ...described, origin: scanOrigin(described) };
}

export function fileName(
  { name, simulated }: { name: string; simulated: boolean },
  what: string,
  ending: string,
): string {
  const words = name.replace(/\.(csv|zip)$/i, "").match(/[\p{L}\p{N}]+/gu) ?? [];
  return `${[words.join("-").slice(0, 60) || "standwave", what, ...(simulated ? ["simulated"] : [])].join("-")}.${ending}`;
}
