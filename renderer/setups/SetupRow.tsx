import "./setups.css";
import { type ReactElement, useState } from "react";
import { useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { sentence } from "../ui/text.ts";
import { SetupsDialog } from "./SetupsDialog.tsx";

/** The setup in force. A long name is truncated, but never its revision or the word "changed". */
export function SetupName(): ReactElement {
  const setup = useStation(({ setups }) => setups.inForce);
  return (
    <div
      className="setup-name grow"
      role="status"
      aria-label="Test setup"
      title={setup && [setup.label, setup.change && sentence(setup.change)].filter(Boolean).join("\n")}
      data-changed={setup?.changed}
    >
      {setup ? (
        <>
          <strong className="ellipsis">{setup.name}</strong>
          <span>{setup.label.slice(setup.name.length)}</span>
        </>
      ) : (
        <span className="muted">No test setup</span>
      )}
    </div>
  );
}

export function SetupRow(): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <div className="row">
      <SetupName />
      <Button title="Save or recall the test of a part number, or enter operator mode" onClick={() => setOpen(true)}>
        Setups…
      </Button>
      {open && <SetupsDialog onClose={() => setOpen(false)} />}
    </div>
  );
}
