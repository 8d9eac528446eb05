import { fitExtension } from "../../../core/traces/extension.ts";
import { atReferencePlane } from "../../../core/traces/scene.ts";
import { shownOf, type Subject } from "../../measuring/shown.ts";
import type { StoredProject } from "../../project/stored.ts";

/** The port extension in metres, for a trace of a short. */
export async function extensionOf(project: StoredProject, subject: Subject): Promise<number> {
  const shown = await shownOf(project, subject);
  return Number(fitExtension(atReferencePlane(shown.trace(), 0, shown).trace, shown.guide).toFixed(6));
}
