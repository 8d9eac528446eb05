import { ignoreWarnings } from "../../core/errors.ts";
import { loadReflection } from "../../core/standards/load.ts";
import { solvedAdmittances } from "../../core/standards/open-guide.ts";
import { portOf } from "../project/kit.ts";
import { sweepFrequencies } from "../project/schema/settings.ts";
import type { StoredProject } from "../project/stored.ts";

/** All that the embedded simulator will need to know of air, over the project's sweep. */
export function workOutAir({ settings }: StoredProject): typeof solvedAdmittances {
  loadReflection({ kind: "air" }, sweepFrequencies(settings.sweep), portOf(settings), ignoreWarnings);
  return solvedAdmittances;
}
