import type { ReactElement, ReactNode } from "react";
import type { StepStatus } from "../../station/features/wizard/state.ts";

const MARKS = {
  todo: { tone: "neutral", sign: undefined, name: "to do" },
  pass: { tone: "good", sign: "✓", name: "done" },
  warning: { tone: "warning", sign: "!", name: "done, with warnings" },
  fail: { tone: "bad", sign: "✕", name: "failed" },
  stale: { tone: "warning", sign: "↻", name: "stale" },
};

/** The status of a step or a job. `children` are shown in the mark while it is still to do. */
export function Mark({ level, children }: { level: StepStatus["level"]; children?: ReactNode }): ReactElement {
  const { tone, sign, name } = MARKS[level];
  return (
    <span className="mark" data-tone={tone} role="img" aria-label={name}>
      {sign ?? children}
    </span>
  );
}
