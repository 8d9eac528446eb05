import { type Job, type Mistake, stepOf } from "../../core/characterization/jobs.ts";
import type { JobStatus } from "../../station/features/wizard/state.ts";
import { call, useStation } from "../link/connection.ts";

export const isOpen = ({ level }: JobStatus): boolean => level === "todo" || level === "stale" || level === "fail";

/** Measures one connection. The last that a route needs also makes the system. */
export async function takeJob(
  job: Job,
  options: { mistake?: Mistake; resume?: boolean } = {},
): Promise<{ used: boolean }> {
  const outcome = await call("wizard.take", { job, ...options });
  const { wizard, project } = useStation.getState();
  const { route } = project.settings.wizard;
  if (outcome.used && stepOf(job) === "system" && route !== "files" && !wizard.route.some(isOpen))
    await call("wizard.makeSystem", route);
  return outcome;
}
