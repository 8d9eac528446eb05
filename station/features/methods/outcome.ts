import type { Provenance } from "../../../core/calibration/index.ts";
import { type TraceResult, writeResult } from "../../../core/formats/result.ts";
import { PROGRAM } from "../../../core/version.ts";
import type { MethodOutcome } from "../../project/schema/kept.ts";
import type { ProjectSettings } from "../../project/schema/settings.ts";

export function resultFile(
  title: string,
  settings: Readonly<ProjectSettings>,
  { description, simulated }: { description: string; simulated: boolean },
  {
    gamma,
    referenceOhms,
    ...rest
  }: Omit<TraceResult, "provenance"> & Pick<Provenance, "correction" | "budget" | "health" | "details">,
): MethodOutcome["files"][number] {
  const provenance = { program: PROGRAM, bench: description, guide: settings.bench.guide, simulated, ...rest };
  return {
    title,
    name: `${title.toLowerCase()}${simulated ? "-simulated" : ""}.s1p`,
    content: writeResult({ gamma, referenceOhms, provenance }),
  };
}
