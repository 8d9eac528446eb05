import { Worker } from "node:worker_threads";
import { z } from "zod";
import { ignoreWarnings, InputError, STOPPED } from "../../../core/errors.ts";
import { measuredBench, type MeasuredBench } from "../../../core/studies/bench.ts";
import { AXES, PARAMETER_NAMES, type ParameterName, PARAMETERS } from "../../../core/studies/settings.ts";
import type { Context } from "../../context.ts";
import { openCharacterization } from "../../project/characterization-files.ts";
import { noParams, request } from "../../ground/request.ts";
import type { StudyJob, StudyResult } from "./state.ts";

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

export function studyRequests({ project, events, onClose }: Context) {
  let worker: Worker | undefined;
  const cancel = async (): Promise<void> => void (await worker?.terminate());
  const ownBench = async (hertz: number): Promise<MeasuredBench> =>
    measuredBench(await openCharacterization(project, Float64Array.of(hertz), ignoreWarnings), hertz, ignoreWarnings);

  const run = (job: StudyJob): Promise<StudyResult> =>
    new Promise((resolve, reject) => {
      void cancel();
      const own = (worker = new Worker(new URL("./study.worker.js", import.meta.url), { workerData: job }));
      own.on("message", (message: number | StudyResult) =>
        typeof message === "number" ? events.publish("studies", { progress: message }) : resolve(message),
      );
      own.on("error", reject).on("exit", () => {
        reject(new InputError(STOPPED));
        if (worker === own) events.publish("studies", {});
      });
      events.publish("studies", { progress: 0 });
    });

  events.publish("studies", {});
  onClose(cancel);
  return {
    /** The loss, shift, states and coupling of the project's system at this frequency. */
    "studies.ownBench": request(hertz, async (hertz) => (await ownBench(hertz)).own),

    /** Runs in a thread of its own, so no sweep waits for it. It takes the place of one that is running. */
    "studies.run": request(jobSchema, async ({ hertz, ...job }) =>
      run({ ...job, measured: hertz ? await ownBench(hertz) : undefined }),
    ),

    "studies.cancel": request(noParams, cancel),
  };
}
