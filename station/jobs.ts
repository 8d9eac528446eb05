// Every function that runs on a worker thread.
import * as bench from "./bench/jobs.ts";
import * as diagnosis from "./features/diagnosis/jobs.ts";
import * as display from "./features/display/jobs.ts";
import * as exports from "./features/export/jobs.ts";
import * as measure from "./features/measure/jobs.ts";
import * as methods from "./features/methods/jobs.ts";
import * as production from "./features/production/jobs.ts";
import * as studies from "./features/studies/jobs.ts";
import * as sweeps from "./features/sweeps/jobs.ts";
import * as wizard from "./features/wizard/jobs.ts";
import type { Job } from "./ground/job.ts";
import * as measuring from "./measuring/jobs.ts";
import type { StoredProject } from "./project/stored.ts";

const BY_OWNER = {
  bench,
  measuring,
  diagnosis,
  display,
  exports,
  measure,
  methods,
  production,
  studies,
  sweeps,
  wizard,
};

export const JOBS: Record<string, Job<StoredProject>> = Object.fromEntries(
  Object.entries(BY_OWNER).flatMap(([owner, jobs]) =>
    Object.entries(jobs).map(([name, job]) => [`${owner}.${name}`, job]),
  ),
);
