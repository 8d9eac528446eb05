import { ignoreWarnings } from "../../core/errors.ts";
import { loadReflection } from "../../core/standards/load.ts";
import { solvedAdmittances } from "../../core/standards/open-guide.ts";
import { portOf } from "../project/kit.ts";
import { sweepFrequencies } from "../project/schema/settings.ts";
import type { StoredProject } from "../project/stored.ts";

/** Solves the open guide's admittance over the project's sweep, which the embedded simulator needs for air. */
export function solveAirAdmittances({ settings }: StoredProject): typeof solvedAdmittances {
  loadReflection({ kind: "air" }, sweepFrequencies(settings.sweep), portOf(settings), ignoreWarnings);
  return solvedAdmittances;
}
