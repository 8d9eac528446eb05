import type { ReactElement } from "react";
import { jobLoad, jobTitle } from "../../core/characterization/jobs.ts";
import type { JobStatus } from "../../station/features/wizard/state.ts";
import { Button } from "../ui/Button.tsx";
import { Mark } from "./Mark.tsx";

export const keyOf = ({ job }: JobStatus): string => (job.kind === "slide" ? undefined : jobLoad(job)) ?? jobTitle(job);

export function JobList({
  jobs,
  shown,
  onShow,
}: {
  jobs: JobStatus[];
  shown?: JobStatus;
  onShow: (key: string) => void;
}): ReactElement {
  return (
    <div className="jobs" role="group" aria-label="Connections">
      {jobs.map((each) => (
        <Button key={keyOf(each)} title={each.note} aria-current={each === shown} onClick={() => onShow(keyOf(each))}>
          <Mark level={each.level} />
          <span className="ellipsis">{jobTitle(each.job)}</span>
        </Button>
      ))}
    </div>
  );
}
