import { fitExtension } from "../../../core/traces/extension.ts";
import { atReferencePlane } from "../../../core/traces/scene.ts";
import { activeTraceOf, type TraceSource } from "../../measuring/active-trace.ts";
import type { StoredProject } from "../../project/stored.ts";

/** The port extension in metres, for a trace of a short. */
export async function extensionOf(project: StoredProject, subject: TraceSource): Promise<number> {
  const shown = await activeTraceOf(project, subject);
  return Number(fitExtension(atReferencePlane(shown.trace(), 0, shown).trace, shown.guide).toFixed(6));
}
