import type { ReactElement } from "react";
import { describeFrequencies } from "../../core/formats/summary.ts";
import { attempt, call, send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Chip } from "../ui/status.tsx";
import { useOpenedTrace } from "./opened-trace.ts";
import { useChosen } from "./store.ts";

/** Replaces the sweep's frequency fields while a file is the active trace. */
export function OpenedBar(): ReactElement {
  const { name, guide, simulated } = useStation(({ project }) => project.settings.opened!);
  const { trace } = useOpenedTrace();
  return (
    <>
      <Chip tone={simulated ? "simulated" : "good"}>{simulated ? "File, simulated" : "File"}</Chip>
      <span className="ellipsis grow" title={name}>
        <strong>{name}</strong>
        <span className="muted">
          {trace && ` · ${describeFrequencies(trace.frequencies)}`} · {guide}
        </span>
      </span>
      <Button
        title="Add standards, or change how the files are read"
        onClick={() => attempt(async () => useChosen.setState({ chosen: await call("files.opened") }))}
      >
        Correct…
      </Button>
      <Button title="Back to the bench's trace" onClick={() => send("files.close")}>
        Close the file
      </Button>
    </>
  );
}
