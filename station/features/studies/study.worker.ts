// Posts its progress as numbers, and then the result.
import { parentPort, workerData } from "node:worker_threads";
import { againstMagnitude, outcomeOf, requirementsFor, runStudy } from "../../../core/studies/study.ts";
import type { StudyJob, StudyResult } from "./state.ts";

const CURVE_REPEATS = 20;

const job = workerData as StudyJob;
const study = runStudy(job, job.axis, job.repeats, (share) => parentPort!.postMessage(share));
parentPort!.postMessage({
  study,
  outcome: outcomeOf(job),
  alongAxis: study.values.map((value) => outcomeOf(job, { [job.axis]: value }, CURVE_REPEATS)),
  alongMagnitude: againstMagnitude(job, {}, CURVE_REPEATS),
  requirements: requirementsFor(job, job.targetEvmDb),
} satisfies StudyResult);
