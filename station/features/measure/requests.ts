import { z } from "zod";
import { InputError } from "../../../core/errors.ts";
import { noParams, request } from "../../ground/request.ts";
import { isIdeal } from "../../measuring/calibration-input.ts";
import { stateChoices, waveAt, waveMap } from "../../measuring/computations.ts";
import { correctionSchema } from "../../project/schema/correction.ts";
import type { Services } from "../services.ts";
import { breakdownAt, errorsShared } from "./computations.ts";

export function measureRequests(
  { project, bench, live }: Pick<Services, "project" | "bench" | "live">,
  cancelComputing: () => void,
) {
  /** What a window only looks at is absent while there is no calibration, or a change has outdated it. */
  const ifAny = <T>(answer: Promise<T> | undefined): Promise<T | undefined> | undefined =>
    answer?.catch((error: unknown) => {
      if (error instanceof InputError) return undefined;
      throw error;
    });

  return {
    /** Ends whatever the bench is doing and any computation that shows, and answers once RF is off. */
    "bench.stop": request(noParams, () => {
      cancelComputing();
      return bench.stop();
    }),
    /** Goes on after an instrument's fault. */
    "bench.resume": request(noParams, () => bench.resume()),

    /** Sweeps until stopped. */
    "measure.run": request(noParams, () => live.run()),

    /** Takes one fresh sweep, and answers with its warnings once it is whole. */
    "measure.single": request(noParams, async () => (await live.single()).warnings),

    /** The trace as it stands; `points` and `trace` events keep it up to date. */
    "measure.trace": request(noParams, () => live.trace.view()),

    "measure.standingWave": request(z.int().min(0), (point) => ifAny(live.compute(waveAt, point))),

    /** Of the last whole sweep: where a point's uncertainty comes from, and the errors that its points share. */
    "measure.breakdown": request(z.int().min(0), (point) => ifAny(live.latest?.compute(breakdownAt, point))),
    "measure.sharedErrors": request(noParams, () => ifAny(live.latest?.compute(errorsShared))),

    "measure.waveMap": request(noParams, async () => (await ifAny(live.compute(waveMap))) ?? []),

    /** What fast mode would read for each count of states, and at what cost. */
    "measure.stateChoices": request(noParams, () => live.compute(stateChoices)),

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
