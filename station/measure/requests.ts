import { z } from "zod";
import { describeMeasurement } from "../../core/calibration/measurement.ts";
import type { Context } from "../context.ts";
import { noParams, request } from "../request.ts";
import { correctionSchema } from "./settings.ts";

export function measureRequests({ live, project }: Context) {
  return {
    /** Sweeps until stopped. */
    "measure.run": request(noParams, () => live.run()),

    /** Takes one fresh sweep, and answers with its warnings once it is whole. */
    "measure.single": request(noParams, async () => describeMeasurement((await live.single()).measurement)),

    /** The trace as it stands; `points` and `trace` events keep it up to date. */
    "measure.trace": request(noParams, () => live.trace.view()),

    "measure.standingWave": request(z.int().min(0), (point) => live.trace.standingWave(point)),

    "measure.waveMap": request(noParams, () => live.trace.waveMap()),

    /** What fast mode would read for each count of states, and at what cost. */
    "measure.stateChoices": request(noParams, () => live.stateChoices()),

    "measure.setCorrection": request(correctionSchema.shape.mode, (mode) =>
      project.update(({ correction }) => void (correction.mode = mode)),
    ),
  };
}
