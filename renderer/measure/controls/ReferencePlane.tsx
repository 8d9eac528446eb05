import type { ReactElement } from "react";
import type { Display } from "../../../core/traces/display.ts";
import { call, send } from "../../link/connection.ts";
import { Button, EditButton, FileButton } from "../../ui/Button.tsx";
import { Checkbox, NumberField, OptionalNumberField, SelectField } from "../../ui/fields.tsx";
import { bound, setDisplay, useDisplay } from "../display.ts";

const WINDOWS = [
  { value: "minimum", label: "Minimum" },
  { value: "normal", label: "Normal" },
  { value: "maximum", label: "Maximum" },
] as const;

/** De-embedding, port extension, the time domain and the gate. */
export function ReferencePlane(): ReactElement {
  const display = useDisplay();
  const { fixture, gate, plots } = display;
  const ofGate = <Name extends keyof Display["gate"]>(name: Name) => ({
    value: gate[name],
    onCommit: (value: Display["gate"][Name]) => setDisplay({ gate: { ...gate, [name]: value } }),
  });
  const showDistance = (): Promise<void> =>
    setDisplay({ plots: [plots[0], { format: "distance", bottom: null, top: null }] });
  return (
    <>
      {fixture && (
        <p className="ellipsis" title={fixture.name}>
          Fixture: <b>{fixture.name}</b>
        </p>
      )}
      <div className="pairs">
        <FileButton
          title="The .s2p of an adapter or a fixture, with its port 1 towards the bench"
          onFiles={([file]) => call("display.setFixture", file)}
        >
          {fixture ? "Another fixture…" : "De-embed…"}
        </FileButton>
        <EditButton disabled={!fixture} onEdit={() => call("display.setFixture", null)}>
          No fixture
        </EditButton>
      </div>
      <div className="pairs" style={{ alignItems: "end" }}>
        <NumberField
          label="Extension (mm)"
          hint="The one-way length of guide towards the device. An active gate moves to stay on its reflection"
          unit={1e-3}
          {...bound(display, "extension")}
        />
        <Button
          title="Put a flat plate (a flush short) at the new plane and sweep first"
          onClick={() => send("display.fitExtension")}
        >
          Fit to a short
        </Button>
      </div>
      <div className="pairs">
        <SelectField
          label="Window"
          hint="A larger window has lower side lobes and wider peaks"
          choices={WINDOWS}
          {...bound(display, "window")}
        />
        <OptionalNumberField label="Range (mm)" placeholder="auto" unit={1e-3} {...bound(display, "reach")} />
      </div>
      <EditButton disabled={plots.some(({ format }) => format === "distance")} onEdit={showDistance}>
        Show distance to fault
      </EditButton>
      <Checkbox label="Gate" hint="Keeps only the reflections from its start to its stop" {...ofGate("on")} />
      <div className="pairs">
        <NumberField label="Gate start (mm)" unit={1e-3} {...ofGate("start")} />
        <NumberField label="Gate stop (mm)" unit={1e-3} {...ofGate("stop")} />
      </div>
      <p className="muted">
        The fixture is de-embedded first, then the extension and the gate are applied. Exports include all three, and
        say so in their headers.
      </p>
    </>
  );
}
