// Where the sweep's points go: a table of segments, a list, or wherever an adaptive sweep finds that they are needed.
import { type ReactElement, useState } from "react";
import { createPortal } from "react-dom";
import { counted, InputError } from "../../../core/errors.ts";
import { writeSegments } from "../../../core/formats/segments.ts";
import { LIMITS } from "../../../core/limits.ts";
import { describeGrid, isList, segmentsOf } from "../../../core/network/segments.ts";
import { formatFrequency } from "../../../core/units.ts";
import { attempt, call, saveFile, useStation } from "../../link/connection.ts";
import { notify } from "../../link/notices.ts";
import { Button, FileButton } from "../../ui/Button.tsx";
import { Dialog } from "../../ui/Dialog.tsx";
import { NumberField } from "../../ui/fields.tsx";
import { Tabs } from "../../ui/Tabs.tsx";
import { useWork } from "../../ui/work.tsx";
import { SegmentTable, type StartWork } from "./SegmentTable.tsx";

/** How many points an adaptive sweep may add, by default. */
const USUALLY_ADDED = 60;

const useSweep = () => useStation(({ project }) => project.settings.sweep);

export function SegmentsButton(): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button
        kind="quiet"
        title="Put points where they are needed: segments, a list, or an adaptive sweep"
        onClick={() => setOpen(true)}
      >
        Segments…
      </Button>
      {open && createPortal(<SegmentsDialog onClose={() => setOpen(false)} />, document.body)}
    </>
  );
}

function SegmentsDialog({ onClose }: { onClose: () => void }): ReactElement {
  const sweep = useSweep();
  const { complaint, start } = useWork();
  const table = (
    <>
      <SegmentTable start={start} />
      <div className="row">
        <Button
          title="Moves the sweep's points inside the limits, with one on every edge"
          onClick={() => start(() => call("segments.fromLimits"))}
        >
          Build from limits
        </Button>
        <span className="grow" />
        <FileButton onFiles={([file]) => start(() => call("segments.import", file))}>Open…</FileButton>
        <Button
          onClick={() => start(() => saveFile({ name: "segments.csv", content: writeSegments(segmentsOf(sweep)) }))}
        >
          Save…
        </Button>
      </div>
    </>
  );
  const tabs = [
    { name: "Table", content: table },
    { name: "List", content: <List start={start} /> },
    { name: "Adaptive", content: <Adaptive onStart={onClose} /> },
  ];
  return (
    <Dialog title="Segments" onClose={onClose}>
      <div className="segments stack">
        <Tabs label="Kind of sweep" tabs={tabs} />
        {complaint}
        <p className="muted" role="status">
          {sweep.segments ? describeGrid(sweep) : `A linear sweep of ${describeGrid(sweep)}`}
        </p>
      </div>
    </Dialog>
  );
}

function List({ start }: { start: StartWork }): ReactElement {
  const { segments } = useSweep();
  const [draft, setDraft] = useState<string>();
  const isPlain = segments && isList(segments) && !segments.some(({ averages }) => averages);
  const present = !segments
    ? ""
    : isPlain
      ? segments.map(({ startHz }) => formatFrequency(startHz, 13)).join("\n")
      : writeSegments(segments);
  const use = async (): Promise<void> => {
    await call("segments.import", { name: "The list", bytes: new TextEncoder().encode(draft) });
    setDraft(undefined);
  };
  return (
    <>
      <div className="field">
        <label htmlFor="frequency-list">Frequencies, typed or pasted</label>
        <textarea
          id="frequency-list"
          rows={10}
          data-unsaved={draft !== undefined}
          spellCheck={false}
          placeholder={"9.2 GHz\n9.75 GHz\n10300 MHz"}
          value={draft ?? present}
          onChange={({ target }) => setDraft(target.value)}
        />
      </div>
      <div className="row">
        <span className="muted grow">One to a line, in any order; or a table of segments with its heading.</span>
        <Button kind="primary" disabled={draft === undefined} onClick={() => start(use)}>
          Use this list
        </Button>
      </div>
    </>
  );
}

function Adaptive({ onStart }: { onStart: () => void }): ReactElement {
  const { points } = useSweep();
  const [most, setMost] = useState(Math.min(LIMITS.segments, points + USUALLY_ADDED));
  const choose = (count: number): void => {
    if (!Number.isInteger(count) || count <= points || count > LIMITS.segments)
      throw new InputError(`allow more than the present ${points}, and at most ${LIMITS.segments}`);
    setMost(count);
  };
  const adapt = async (): Promise<void> => {
    onStart();
    const added = await call("segments.adapt", most);
    const isSpent = points + added >= most - 1 ? "; it may need more" : "";
    notify(
      "info",
      added > 0
        ? `The adaptive sweep added ${counted(added, "point")}${isSpent}`
        : "No point was added: Γ has no rapid change that stands out from the noise",
    );
  };
  return (
    <>
      <p>
        Takes the present sweep, and then adds points where Γ changes quickly, as at a resonance. The result is a list,
        which Single and Run go on using. Undo goes back to the present sweep.
      </p>
      <p className="muted">
        A resonance between two points is found by its skirts. A weak or very narrow one needs more points to start
        from, or more averaging.
      </p>
      <div className="row" style={{ alignItems: "end" }}>
        <NumberField whole label="Maximum points" value={most} onCommit={choose} />
        <span className="grow" />
        <Button kind="primary" onClick={() => attempt(adapt)}>
          Sweep and adapt
        </Button>
      </div>
    </>
  );
}
