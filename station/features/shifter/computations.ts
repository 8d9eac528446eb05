import {
  chooseControls,
  type ControlChoice,
  countsAllowed,
  exploreShifter,
  fitBacklash,
} from "../../../core/characterization/index.ts";
import { linearizer } from "../../../core/detector/law.ts";
import { ignoreWarnings, InputError } from "../../../core/errors.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { openReadings } from "../../ground/inputs.ts";
import { openDetectorLaw } from "../../project/characterization-files.ts";
import type { Exploration, StoredPlateSweeps } from "../../project/schema/shifter.ts";
import type { ComputationScope, StoredProject } from "../../project/stored.ts";

export async function fitShifter(project: ComputationScope, read: StoredPlateSweeps): Promise<Exploration> {
  const { controls, codes, darks, wayDown, settling } = read;
  const open = (path: string) => openReadings(project.path(path), ignoreWarnings);
  const sweeps = await Promise.all(read.sweeps.map(async ({ shim, path }) => ({ shim, readings: await open(path) })));
  const { frequencies, unit } = sweeps[0].readings;
  // The fit can find a diode's law itself, so a table that is stale or covers another band is ignored.
  const law = await openDetectorLaw(project, frequencies, ignoreWarnings)
    .then((law) => (linearizer(law, unit, frequencies, ignoreWarnings), law))
    .catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      return undefined;
    });
  const guide = parseGuide(project.settings.bench.guide);
  const { response, findings, shim } = exploreShifter({ guide, controls, codes, law, darks, sweeps });
  const linearize = linearizer(law, unit, frequencies, ignoreWarnings);
  const down = wayDown && response && { controls: wayDown.controls, powers: linearize(await open(wayDown.path)) };
  const backlash = down && fitBacklash({ controls, powers: linearize(sweeps[0].readings) }, down);
  return { controls, codes, darks, sweeps: read.sweeps, wayDown, settling, response, findings, shim, backlash };
}

export interface ShifterChoice extends ControlChoice {
  /** The fewest and the most that may be asked for. */
  allowed: [number, number];
}

/** With no `count`, as many as the bench has now. */
export function chooseFor(
  { settings }: StoredProject,
  { response, codes }: Exploration,
  count?: number,
): ShifterChoice | undefined {
  if (!response) return undefined;
  const { states } = settings.bench;
  const allowed = countsAllowed(response, codes);
  const wanted = Math.min(allowed[1], Math.max(allowed[0], count ?? states.length));
  return { ...chooseControls(response, codes, wanted, states), allowed };
}
