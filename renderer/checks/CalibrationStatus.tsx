import "./checks.css";
import { type ReactElement, useState } from "react";
import { counted } from "../../core/errors.ts";
import { rounded } from "../../core/units.ts";
import type { ChecksState } from "../../station/features/checks/state.ts";
import { useAnswer } from "../link/answer.ts";
import { attempt, call, send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Callout } from "../ui/status.tsx";
import { moment, sentence } from "../ui/text.ts";
import { checkNow, measurePlate } from "./actions.ts";
import { ChecksDialog } from "./ChecksDialog.tsx";
import { ago, formatDuration, useNow } from "./now.ts";

/** The calibration's age and drift, and whatever must be done about it before the next unit. */
export function CalibrationStatus(): ReactElement {
  const checks = useStation(({ checks }) => checks);
  const folder = useStation(({ project }) => project.folder);
  const { problem } = useAnswer(() => call("checks.open"), [folder]);
  const [open, setOpen] = useState(false);
  const now = useNow();
  const operatorMode = useStation(({ setups }) => setups.operatorMode);
  const { calibratedAt, current, due, failure, warmAt, checking } = checks;
  const never = useStation(({ project }) => project.settings.bench.kind === "simulated")
    ? "Factory calibration"
    : "Not calibrated";

  return (
    <div className="stack calibration-status" role="group" aria-label="Calibration">
      <div className="row">
        <div className="grow">
          <div className="ellipsis" title={calibratedAt && new Date(calibratedAt).toLocaleString()}>
            {calibratedAt ? `Calibrated ${ago(calibratedAt, now)}` : never}
          </div>
          <Drift {...checks} now={now} />
        </div>
        {operatorMode && current && !due && !failure && (
          <Button
            title="Measure the check standard, for example after a batch's last unit"
            disabled={checking}
            onClick={() => attempt(checkNow)}
          >
            Check now
          </Button>
        )}
        {!operatorMode && (
          <Button title="The check standard, its control chart and the warm-up" onClick={() => setOpen(true)}>
            Checks…
          </Button>
        )}
      </div>
      {problem && <Callout tone="warning">{sentence(problem)}</Callout>}
      {warmAt !== undefined && (
        <Callout tone="warning">
          <div className="row">
            <span className="grow">
              <strong>Source warming up.</strong> {formatDuration(warmAt - now)} left
            </span>
            <Button
              title="The source was switched on earlier, and is already warm"
              onClick={() => send("checks.endWarmUp")}
            >
              Skip
            </Button>
          </div>
        </Callout>
      )}
      {due && (
        <Callout tone="warning">
          <div className="row">
            <span className="grow">
              <strong>Check due:</strong> {due}
            </span>
            <Button kind="primary" disabled={checking} onClick={() => attempt(checkNow)}>
              Check
            </Button>
          </div>
        </Callout>
      )}
      {failure && (
        <Callout tone="bad">
          <p role="alert">
            <strong>Check failed{current && ` at ${moment(current.takenAt)}`}:</strong> {failure.reason}. Units since{" "}
            {failure.lastGoodAt ? moment(failure.lastGoodAt) : "the calibration"} are suspect.
          </p>
          <div className="row">
            <Button kind="primary" disabled={checking} onClick={() => attempt(measurePlate)}>
              Measure the plate
            </Button>
            <Button disabled={checking} onClick={() => attempt(checkNow)}>
              Check again
            </Button>
          </div>
        </Callout>
      )}
      {open && <ChecksDialog onClose={() => setOpen(false)} />}
    </div>
  );
}

function Drift({ current, dueAt, unitsLeft, now }: ChecksState & { now: number }): ReactElement | undefined {
  if (!current?.drift) return undefined;
  const { size, limit } = current.drift;
  const next = [dueAt && formatDuration(dueAt - now), unitsLeft && counted(unitsLeft, "unit")]
    .filter(Boolean)
    .join(" or ");
  return (
    <div
      className="muted"
      title={`The rms change in Γ since ${moment(current.reference)}, as of ${moment(current.takenAt)}`}
    >
      <div className="row drift">
        <meter aria-label="Drift" value={size} max={limit} low={0.7 * limit} high={0.999 * limit} optimum={0} />
        Drift {rounded(size, 2)}, limit {rounded(limit, 2)}
      </div>
      {next && <div>Next check in {next}</div>}
    </div>
  );
}
