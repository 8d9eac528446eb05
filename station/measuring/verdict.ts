import { type DeviceVerdict, judgeDevice } from "../../core/traces/device-verdict.ts";
import { hasLimits } from "../../core/traces/display.ts";
import { displayedTrace } from "../../core/traces/scene.ts";
import type { StoredProject } from "../project/stored.ts";
import { materialOf } from "./material.ts";
import type { ActiveTrace } from "./active-trace.ts";

/** The verdict on a sweep or an opened file, by the project's limits on Γ, on its resonance and on the material together. */
export async function verdictOf(project: StoredProject, shown: ActiveTrace): Promise<DeviceVerdict | undefined> {
  const { display, material } = project.settings;
  const { limits, resonance } = display;
  const trace = hasLimits(display) ? displayedTrace(shown.trace(display), display, shown).trace : shown.trace();
  const sample = material.limits.length > 0 ? await materialOf(project, shown) : undefined;
  return judgeDevice({ trace, limits, resonance, material: sample?.judged, fault: shown.fault });
}
