import { z } from "zod";
import { variancesAt } from "../../../core/calibration/measurement.ts";
import { describeMeasurement } from "../../../core/diagnosis/warnings.ts";
import { InputError } from "../../../core/errors.ts";
import { sharedErrors } from "../../../core/uncertainty/error-part.ts";
import { breakDown } from "../../../core/uncertainty/sources.ts";
import type { Context } from "../../context.ts";
import { noParams, request } from "../../ground/request.ts";
import { isIdeal } from "../../measuring/calibration-input.ts";
import { correctionSchema } from "../../project/schema/correction.ts";

export function measureRequests({ live, project }: Context) {
  return {
    /** Sweeps until stopped. */
    "measure.run": request(noParams, () => live.run()),

    /** Takes one fresh sweep, and answers with its warnings once it is whole. */
    "measure.single": request(noParams, async () => describeMeasurement((await live.single()).measurement)),

    /** The trace as it stands; `points` and `trace` events keep it up to date. */
    "measure.trace": request(noParams, () => live.trace.view()),

    "measure.standingWave": request(z.int().min(0), (point) => live.trace.standingWave(point)),

    /** Of the last whole sweep: where a point's uncertainty comes from, and the errors that its points share. */
    "measure.breakdown": request(z.int().min(0), (point) => {
      const { calibration, measurement } = live.latest ?? {};
      const known = measurement && !measurement.fault && point < measurement.re.length;
      return known ? breakDown(variancesAt(measurement, point), calibration!.kit) : undefined;
    }),
    "measure.sharedErrors": request(noParams, () => live.latest && sharedErrors(live.latest.measurement.errors)),

    "measure.waveMap": request(noParams, () => live.trace.waveMap()),

    /** What fast mode would read for each count of states, and at what cost. */
    "measure.stateChoices": request(noParams, () => live.stateChoices()),

    "measure.setCorrection": request(correctionSchema.shape.mode, (mode) =>
      project.update(({ correction }) => void (correction.mode = mode)),
    ),

    "measure.setBudget": request(correctionSchema.shape.budget, (budget) =>
      project.update((settings) => {
        if (budget === "none" && !isIdeal(settings))
          throw new InputError(
            "only an ideal simulated bench may count noise alone; choose careful, or give your own sizes",
          );
        settings.correction.budget = budget;
      }),
    ),

    "measure.setVnaResiduals": request(correctionSchema.shape.vnaResiduals, (residuals) =>
      project.update(({ correction }) => void (correction.vnaResiduals = residuals)),
    ),
  };
}
