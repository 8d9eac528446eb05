import type { ReactElement } from "react";
import { attempt, send, stopBench, useStation } from "../link/connection.ts";
import { useOperatorMode } from "../setups/operator.ts";
import { Button } from "../ui/Button.tsx";
import { Callout } from "../ui/status.tsx";
import { duration, sentence } from "../ui/text.ts";
import { sweepOnce } from "./single.ts";

export function SweepButtons(): ReactElement {
  const sweeping = useStation(({ measure }) => measure.sweeping);
  const busy = useStation(
    ({ bench, computing }) =>
      bench.activity !== undefined || bench.rf !== "off" || computing.computation?.stoppable === true,
  );
  const operatorMode = useOperatorMode();
  const sweeps = useStation(({ measure }) => measure.last?.number ?? 0);
  return (
    <div className="row sweep-buttons" role="group" aria-label="Sweep" data-sweeps={sweeps}>
      {!operatorMode && (
        <>
          <Button
            title="Sweep until stopped (F5)"
            aria-pressed={sweeping === "run"}
            onClick={() => send("measure.run")}
          >
            Run
          </Button>
          <Button title="Sweep once (F6)" aria-pressed={sweeping === "single"} onClick={() => attempt(sweepOnce)}>
            Single
          </Button>
        </>
      )}
      <Button urgent title="Stop, and switch RF off (F8)" disabled={!busy} onClick={stopBench}>
        Stop
      </Button>
    </div>
  );
}

export function Progress(): ReactElement {
  const activity = useStation(({ bench }) => bench.activity);
  const computation = useStation(({ computing }) => computing.computation);
  const working = activity && (activity.paused ? "Paused" : activity.prompt ? "Waiting for you" : activity.label);
  // A computation is shown only if the sweep has not begun, since the sweep is then waiting for it.
  const shown = activity?.total || activity?.paused ? undefined : computation;
  const left = activity?.secondsLeft === undefined ? "" : `${duration(activity.secondsLeft)} left`;
  const label = shown ? `${shown.label}…` : (working ?? "Stopped");
  return (
    <div className="progress grow" title={label}>
      <div className="row">
        <span className="ellipsis grow">{label}</span>
        <span className="muted">{activity?.paused || activity?.prompt ? "" : left}</span>
      </div>
      <progress aria-label="Progress" value={shown ? shown.share : (activity?.done ?? 0)} max={activity?.total || 1} />
    </div>
  );
}

/** An instrument's fault, with a button to resume. */
export function PausedBanner(): ReactElement | null {
  const fault = useStation(({ bench }) => bench.activity?.paused);
  if (fault === undefined) return null;
  return (
    <Callout tone="bad">
      <div className="row" role="alert">
        <span className="grow">
          <strong>Paused.</strong> {sentence(fault)} The readings so far are kept.
        </span>
        <Button kind="primary" onClick={() => send("bench.resume")}>
          Resume
        </Button>
      </div>
    </Callout>
  );
}

/** What the sweep waits for the user to do at the bench. */
export function PromptBanner(): ReactElement | null {
  const prompt = useStation(({ bench }) => bench.activity?.prompt);
  if (prompt === undefined) return null;
  return (
    <Callout tone="warning">
      <div className="row" role="alert">
        <span className="grow">
          <strong>{prompt}.</strong> Approach each position from the same side, to avoid backlash.
        </span>
        <Button key={prompt} kind="primary" autoFocus onClick={() => send("bench.resume")}>
          Continue
        </Button>
      </div>
    </Callout>
  );
}
