import { z } from "zod";
import { AXES, PARAMETER_NAMES, type ParameterName, PARAMETERS } from "../../../core/studies/settings.ts";
import type { Publish } from "../../ground/events.ts";
import { noParams, request } from "../../ground/request.ts";
import type { Services } from "../services.ts";
import { ownBench, wholeStudy } from "./computations.ts";
import type { StudiesState } from "./state.ts";

const parameters = Object.fromEntries(
  PARAMETER_NAMES.map((name) => [
    name,
    (name === "states" ? z.int() : z.number()).min(PARAMETERS[name].least).max(PARAMETERS[name].most),
  ]),
) as Record<ParameterName, z.ZodNumber>;

const hertz = z.number().positive();

const jobSchema = z.strictObject({
  settings: z.strictObject({ ...parameters, seed: z.int() }),
  /** The project's own system at this frequency. Absent, an ideal bench. */
  hertz: hertz.optional(),
  axis: z.enum(AXES),
  repeats: z.int().min(1).max(10_000),
  targetEvmDb: z.number().min(-120).max(20),
});

export function studyRequests({ maths }: Pick<Services, "maths">, publish: Publish<StudiesState>) {
  let running: AbortController | undefined;
  publish({});
  return {
    /** The loss, shift, states and coupling of the project's system at this frequency. */
    "studies.ownBench": request(hertz, async (hertz) => (await maths.run(ownBench, [hertz])).own),

    /** It takes the place of one that is running. */
    "studies.run": request(jobSchema, async ({ hertz, ...job }) => {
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

    "studies.cancel": request(noParams, () => running?.abort()),
  };
}
