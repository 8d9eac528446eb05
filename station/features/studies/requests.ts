import { snrOf } from "../../../core/studies/study-bench.ts";
import { PARAMETERS } from "../../../core/studies/settings.ts";
import type { Publish } from "../../ground/events.ts";
import { noParams, query } from "../../ground/request.ts";
import { hertz } from "../../project/schema/quantities.ts";
import { predictionShape, studiesShape, studyShape } from "../../project/schema/studies.ts";
import type { Services } from "../services.ts";
import { noiseOfSweep, ownBench, predictOwn, predictPlanned, wholeStudy } from "./computations.ts";
import type { StudiesState } from "./state.ts";

export function studyRequests(
  { project, kept, live, maths }: Pick<Services, "project" | "kept" | "live" | "maths">,
  publish: Publish<StudiesState>,
) {
  let running: AbortController | undefined;
  let predicting: AbortController | undefined;
  publish({});
  return {
    "studies.set": query(studiesShape.partial(), (change) =>
      project.updateView(({ studies }) => void Object.assign(studies, change)),
    ),

    /** Cancels any prediction that is running. The project's own bench is modelled from its last sweep. */
    "studies.predict": query(predictionShape, async (job) => {
      predicting?.abort();
      const { signal } = (predicting = new AbortController());
      if (job.from === "sheet") return maths.run(predictPlanned, [job], { signal });
      const { acquired, seconds } = (await live.finished()).sweep;
      const { readings, noise } = acquired;
      // The time of a sweep with a single step is mostly that of connecting and switching on.
      const taken = {
        readings,
        noise,
        seconds: readings.values.length > (readings.channels ?? 1) ? seconds : undefined,
      };
      return maths.run(predictOwn, [taken, job.returnLossDb], { signal });
    }),

    /** The loss, shift, states and coupling of the project's system at this frequency, and the SNR of its last sweep. */
    "studies.ownBench": query(hertz, async (hertz) => {
      const { own } = await maths.run(ownBench, [hertz]);
      const noise = await (await live.finished()).compute(noiseOfSweep);
      const coupling = own.coupling ?? project.settings.studies.study.settings.coupling;
      const { least, most } = PARAMETERS.snr;
      return { ...own, coupling, snr: Math.max(least, Math.min(most, snrOf(noise, coupling) || least)) };
    }),

    /** Cancels any study that is running. The result is kept in the project. */
    "studies.run": query(studyShape, async (request) => {
      const { hertz, ...job } = request;
      const { settings } = project;
      running?.abort();
      const own = (running = new AbortController());
      const onProgress = (progress: number): void => publish({ progress });
      onProgress(0);
      try {
        const result = await maths.run(wholeStudy, [job, hertz], { signal: own.signal, onProgress });
        await kept.set("study", { request, result }, { ...settings, studies: { ...settings.studies, study: request } });
        return result;
      } finally {
        if (running === own) publish({});
      }
    }),

    "studies.cancel": query(noParams, () => running?.abort()),
  };
}
