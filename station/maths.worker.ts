import { serveJobs } from "./ground/job.ts";
import { JOBS } from "./jobs.ts";
import { storedProject } from "./project/stored.ts";

serveJobs(JOBS, storedProject);
