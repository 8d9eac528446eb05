import { z } from "zod";
import { linearizer } from "../../../core/detector/law.ts";
import { examineBench } from "../../../core/diagnosis/examine.ts";
import { compareDetectors } from "../../../core/diagnosis/two-detectors.ts";
import { ignoreWarnings, InputError } from "../../../core/errors.ts";
import type { Context } from "../../context.ts";
import { openCalibrationInput } from "../../measuring/calibration-input.ts";
import { noParams, request } from "../../ground/request.ts";

export function diagnosisRequests({ project, live }: Context) {
  const examine = async () => examineBench(await openCalibrationInput(project, ignoreWarnings), ignoreWarnings);
  return {
    /** What the project's standards say of the bench. */
    "diagnosis.examine": request(noParams, async () => (await examine()).diagnosis),

    /** One state (from 0) of the system, as measured and with the three-term error terms merged into it. */
    "diagnosis.errorNetwork": request(z.int().min(0), async (state) => {
      const { errorNetwork } = await examine();
      if (typeof errorNetwork === "string") throw new InputError(errorNetwork);
      return errorNetwork(Math.min(state, project.settings.bench.states.length - 1));
    }),

    /** Of the last sweep. A second detector that reads volts is taken as square law. */
    "diagnosis.compareDetectors": request(noParams, async () => {
      const { channels, calibration } = await live.finished();
      if (channels.length < 2)
        throw new InputError("the last sweep read one detector; assign a second on the Instruments screen");
      const [first, second] = channels.map(({ readings }) => readings);
      const own = linearizer(undefined, second.unit, second.frequencies, ignoreWarnings);
      return compareDetectors(calibration.forward.linearize(first), own(second));
    }),

    /** Applying a repair also chooses the correction that makes it. */
    "diagnosis.setRepair": request(z.boolean(), (repair) =>
      project.update(({ correction }) => {
        correction.repair = repair;
        if (repair && correction.mode !== "fit") correction.mode = "auto";
      }),
    ),
  };
}
