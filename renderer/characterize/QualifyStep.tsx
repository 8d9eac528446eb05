import { type ReactElement, useState } from "react";
import { jobTitle, type Mistake } from "../../core/characterization/jobs.ts";
import type { QualifyPart } from "../../station/features/wizard/state.ts";
import { SaveBudget } from "../diagnose/BudgetPanel.tsx";
import { send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Connect } from "./Connect.tsx";
import { Mark } from "./Mark.tsx";
import { takeJob } from "./take.ts";

const TITLES = [
  "Match, reconnected",
  "Match, untouched",
  "Plate, reconnected",
  "Plate, untouched",
  "Plate, after a wait",
];

const isOpen = ({ next, advised }: QualifyPart): boolean => next.index <= advised;

/** Repeats need no action from the user, so all the remaining ones are measured in a row. */
async function repeat({ next, advised }: QualifyPart, mistake: Mistake | undefined): Promise<{ used: boolean }> {
  let outcome = await takeJob(next, { mistake });
  for (let index = next.index + 1; outcome.used && index <= advised; index++)
    outcome = await takeJob({ ...next, index });
  return outcome;
}

export function QualifyStep(): ReactElement {
  const { parts, isInUse } = useStation(({ wizard }) => wizard.qualifying);
  const busy = useStation(({ wizard }) => wizard.working !== undefined);
  const operator = useStation(({ wizard }) => wizard.operator);
  const isStored = useStation(({ project }) => project.settings.characterization.qualification !== undefined);
  const lastAt = useStation(({ project }) => project.settings.wizard.takes.at(-1)?.takenAt);
  const [picked, setPicked] = useState<number>();
  const begun = parts.findLastIndex(({ next }) => next.index > 1);
  const shown = parts[picked ?? -1] ?? parts.slice(Math.max(0, begun)).find(isOpen) ?? parts.at(-1)!;
  const isRun = shown.next.taken === "repeated" && shown.next.index < shown.advised;
  const waiting = operator
    ? "The simulated operator skips the wait."
    : `The last sweep ended at ${new Date(lastAt ?? 0).toLocaleTimeString()}.`;
  return (
    <>
      <div className="jobs parts" role="group" aria-label="Parts">
        {parts.map((part, i) => (
          <Button key={TITLES[i]} aria-current={part === shown} onClick={() => setPicked(i)}>
            <Mark level={isOpen(part) ? "todo" : "pass"} />
            <span className="ellipsis">{TITLES[i]}</span>
            <span className="muted">
              {isOpen(part) ? `${part.next.index - 1}/${part.advised}` : part.next.index - 1}
            </span>
          </Button>
        ))}
      </div>
      {shown.isReady ? (
        <Connect
          job={shown.next}
          also={shown.next.taken === "waited" ? `${waiting} ` : ""}
          label={isRun ? `Measure ${shown.advised + 1 - shown.next.index} repeats` : `Measure ${jobTitle(shown.next)}`}
          run={isRun ? (mistake) => repeat(shown, mistake) : undefined}
          onUsed={() => (isRun || shown.next.index === shown.advised) && setPicked(undefined)}
        />
      ) : (
        <p>
          The load must have stayed connected since its last sweep in this step. Measure a reconnection of it first.
        </p>
      )}
      <div className="row">
        {isInUse ? (
          <SaveBudget />
        ) : (
          <Button
            kind={parts.some(isOpen) ? undefined : "primary"}
            disabled={busy || begun < 0}
            onClick={() => send("wizard.qualify")}
          >
            Use these values
          </Button>
        )}
        <Button
          disabled={busy || (begun < 0 && !isStored)}
          title="The budget's terms are assumed again. The readings stay in the project's folder"
          onClick={() => (setPicked(undefined), send("wizard.forgetQualification"))}
        >
          Start again
        </Button>
      </div>
    </>
  );
}
