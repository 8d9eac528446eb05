import "./simulation.css";
import type { ReactElement } from "react";
import { PRESET_NAMES, PRESETS } from "../../core/presets.ts";
import { parseNamedLoad } from "../../core/standards/load.ts";
import { writeLength } from "../../core/units.ts";
import { LoadField } from "../kits/LoadField.tsx";
import { call, useStation } from "../link/connection.ts";
import { FileButton } from "../ui/Button.tsx";
import { NumberField, SelectField } from "../ui/fields.tsx";

const LOADS = [
  { value: "air", label: "Air" },
  { value: "open", label: "Open" },
  { value: "match", label: "Match" },
  { value: "short", label: "Short" },
  { value: "shim", label: "Shim" },
];

/** What is on the simulated bench's port. */
export function PortPicker(): ReactElement {
  const name = useStation(({ project }) => project.settings.simulation.load);
  const load = parseNamedLoad(name);
  const other = useStation(({ project }) => (project.settings.bench.guide === "tem" ? "air" : "open"));
  const possible = LOADS.filter(({ value }) => value !== other || value === name);
  const connect = (text: string): Promise<void> => call("simulation.connect", text);

  return (
    <>
      <div className="row port">
        <LoadField
          inline
          label="On the port"
          hint="Of the simulated bench. Air is the open guide, a short is a flat plate, and a shim is a short behind a length of guide"
          value={name}
          chosen={!load ? "file" : load.kind === "shim" ? "shim" : name}
          choices={possible}
          onCommit={(kind) => connect(kind === "shim" ? "shim:9mm" : kind)}
        />
        <FileButton
          aria-label="Connect a file…"
          title="Put a one-port Touchstone file on the simulated port"
          onFiles={([file]) => call("simulation.connect", file)}
        >
          File…
        </FileButton>
      </div>
      {load?.kind === "shim" && (
        <NumberField
          inline
          label="Length (mm)"
          unit={1e-3}
          value={load.length}
          onCommit={(length) => connect(`shim:${writeLength(length)}`)}
        />
      )}
    </>
  );
}

export function PresetPicker(): ReactElement {
  const preset = useStation(({ project }) => project.settings.simulation.preset);
  return (
    <SelectField
      label="Band"
      value={preset}
      choices={PRESET_NAMES.map((value) => ({ value, label: PRESETS[value].title }))}
      onCommit={(value) => call("simulation.setPreset", value)}
    />
  );
}
