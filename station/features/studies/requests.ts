import type { Publish } from "../../ground/events.ts";
import { noParams, query } from "../../ground/request.ts";
import { hertz } from "../../project/schema/quantities.ts";
import { studiesShape, studyShape } from "../../project/schema/studies.ts";
import type { Services } from "../services.ts";
import { ownBench, wholeStudy } from "./computations.ts";
import type { StudiesState } from "./state.ts";

export function studyRequests({ project, maths }: Pick<Services, "project" | "maths">, publish: Publish<StudiesState>) {
  let running: AbortController | undefined;
  publish({});
  return {
    "studies.set": query(studiesShape.partial(), (change) =>
      project.updateView(({ studies }) => void Object.assign(studies, change)),
    ),

    /** The loss, shift, states and coupling of the project's system at this frequency. */
    "studies.ownBench": query(hertz, async (hertz) => (await maths.run(ownBench, [hertz])).own),

    /** It takes the place of one that is running. */
    "studies.run": query(studyShape, async ({ hertz, ...job }) => {
      running?.abort();
      const own = (running = new AbortController());
      const onProgress = (progress: number): void => publish({ progress });
      onProgress(0);
      try {
        return await maths.run(wholeStudy, [job, hertz], { signal: own.signal, onProgress });
      } finally {
        if (running === own) publish({});
      }
    }),

    "studies.cancel": query(noParams, () => running?.abort()),
  };
}
