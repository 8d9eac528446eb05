import * as z from "zod";
import { InputError } from "../../../core/errors.ts";
import { noParams, query, request } from "../../ground/request.ts";
import { isIdeal } from "../../measuring/calibration-input.ts";
import { stateChoices, verdictOn, waveMap, wavesAt } from "../../measuring/computations.ts";
import { requestId } from "../../measuring/sweep-request.ts";
import { correctionSchema } from "../../project/schema/correction.ts";
import type { Services } from "../services.ts";
import { breakdownAt, sharedErrorsOf } from "./computations.ts";

export function measureRequests(
  { project, bench, live }: Pick<Services, "project" | "bench" | "live">,
  cancelComputing: () => void,
) {
  /**
   * For queries that only feed the display: gives undefined, and no error, if there is no calibration or it is
   * outdated.
   */
  const ifAny = <T>(answer: Promise<T> | undefined): Promise<T | undefined> | undefined =>
    answer?.catch((error: unknown) => {
      if (error instanceof InputError) return undefined;
      throw error;
    });

  return {
    /** Stops the bench and any computation that the bar shows, and answers once RF is off. */
    "bench.stop": query(noParams, () => {
      cancelComputing();
      return bench.stop();
    }),
    /** Goes on after an instrument's fault. */
    "bench.resume": query(noParams, () => bench.resume()),

    /** Sweeps until stopped. */
    "measure.run": request(noParams, () => live.run()),

    /** Takes one sweep, or the rest of an interrupted one, and answers with the request's id when it is complete. */
    "measure.single": request(z.strictObject({ resume: z.boolean() }).optional(), async (order) => {
      const { sweep, warnings } = await live.single(order);
      return { request: sweep.request, warnings };
    }),

    /** The verdict on the active trace, against the present limits. */
    "measure.verdict": query(requestId, (request) => live.onActiveTraceOf(request, verdictOn)),

    /** Empties the hold and the strip chart. */
    "measure.restartHistory": request(noParams, () => live.last.restartHistory()),

    /** Forgets the best reading at one frequency. */
    "measure.resetBest": request(noParams, () => live.last.resetBest()),

    /** From now on, the station's state includes this point's standing wave. */
    "measure.watchWave": query(z.int().min(0), async (point) =>
      live.trace.watch((await ifAny(live.compute(wavesAt, [point])))?.[0] ?? { point }),
    ),

    /**
     * For the last complete sweep: a point's uncertainty by source, and the errors that are correlated between points.
     */
    "measure.breakdown": query(z.int().min(0), (point) => ifAny(live.latest?.compute(breakdownAt, point))),
    "measure.sharedErrors": query(noParams, () => ifAny(live.latest?.compute(sharedErrorsOf))),

    "measure.waveMap": query(noParams, async () => (await ifAny(live.compute(waveMap))) ?? []),

    /** What fast mode would read for each count of states, and at what cost. */
    "measure.stateChoices": query(noParams, () => live.compute(stateChoices)),

    "measure.setCorrection": request(correctionSchema.shape.mode, (mode) =>
      project.update(({ correction }) => void (correction.mode = mode)),
    ),

    "measure.setBudget": request(correctionSchema.shape.budget, (budget) =>
      project.update((settings) => {
        if (budget === "none" && !isIdeal(settings))
          throw new InputError(
            "only an ideal simulated bench may count noise alone; choose careful, or enter your own budget",
          );
        settings.correction.budget = budget;
      }),
    ),

    "measure.setVnaResiduals": request(correctionSchema.shape.vnaResiduals, (residuals) =>
      project.update(({ correction }) => void (correction.vnaResiduals = residuals)),
    ),
  };
}
