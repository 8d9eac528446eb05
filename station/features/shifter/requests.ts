// The requests that explore a shifter and apply the result.
import * as z from "zod";
import { InputError } from "../../../core/errors.ts";
import type { BenchRun } from "../../bench/run.ts";
import { noParams, query, request } from "../../ground/request.ts";
import {
  type Exploration,
  type StoredPlateSweeps,
  controlScanShape,
  shimLength,
} from "../../project/schema/shifter.ts";
import type { Services } from "../services.ts";
import { chooseFor, fitShifter } from "./computations.ts";
import { checkControls, driveOf } from "./drive.ts";
import { readBehindShim, readPlate } from "./readings.ts";

export function shifterRequests({
  project,
  kept,
  bench,
  maths,
}: Pick<Services, "project" | "kept" | "bench" | "maths">) {
  async function explore(read: (run: BenchRun) => Promise<StoredPlateSweeps>): Promise<void> {
    const { settings } = project;
    const sweeps = await bench.use("Exploring the shifter", read);
    await kept.set("shifter", await maths.run(fitShifter, [sweeps], { label: "Fitting the shifter" }), settings);
  }

  async function current(): Promise<Exploration> {
    const explored = await kept.get("shifter");
    if (!explored) throw new InputError("the shifter has not been explored; do that first, with the plate alone");
    if (explored.outdated) throw new InputError(`this exploration is outdated, as ${explored.outdated}; explore again`);
    return explored.value;
  }

  const choose = async (explored: Exploration) =>
    maths.run(chooseFor, [explored, (await kept.get("shifterStates"))?.value]);

  return {
    "shifter.drive": query(noParams, () => driveOf(project.settings)),

    /** Explores with the plate on the port. */
    "shifter.explore": request(controlScanShape, ({ controls, codes }) => {
      checkControls(project.settings, controls);
      const scan = { controls, codes: codes || driveOf(project.settings).digital };
      return explore((run) => readPlate(project, run, scan));
    }),

    /** Adds a sweep of the plate behind a shim of this length, in metres. */
    "shifter.addShim": request(shimLength.positive("a shim needs a length"), async (shim) => {
      const { untilStop } = bench;
      const earlier = await current();
      untilStop.throwIfAborted();
      await explore((run) => readBehindShim(project, run, earlier, shim));
    }),

    /** Forgets the sweeps behind shims. Their readings stay in the project. */
    "shifter.dropShims": request(noParams, async () => {
      const [{ settings }, earlier] = [project, await current()];
      const alone = { ...earlier, sweeps: earlier.sweeps.slice(0, 1) };
      await kept.set("shifter", await maths.run(fitShifter, [alone], { label: "Fitting the shifter" }), settings);
    }),

    /** The best control values, as many as the user asked for (kept as `shifterStates`). */
    "shifter.choice": query(noParams, async () => {
      const explored = await kept.get("shifter");
      return explored && choose(explored.value);
    }),

    /** Applies the chosen control values to the bench, or the measured settling time to the shifter control. */
    "shifter.use": request(z.enum(["states", "settling"]), async (what) => {
      const explored = await current();
      if (what === "states") {
        const choice = await choose(explored);
        if (!choice) throw new InputError("these readings do not show the shifter's phase, so no states were chosen");
        return project.update((settings) => void (settings.bench.states = choice.controls));
      }
      const { settling } = explored;
      if (settling?.kind !== "measured") throw new InputError("no settling time was measured");
      if (driveOf(project.settings).settleSeconds === undefined)
        throw new InputError("this shifter has no settling time to set");
      await project.update(({ instruments }) => {
        instruments.assignments.shifter!.settings.settleSeconds = settling.seconds;
      });
      // The new setting would outdate the exploration, which still holds, so it is stored again with the new basis.
      await kept.set("shifter", explored);
    }),
  };
}
