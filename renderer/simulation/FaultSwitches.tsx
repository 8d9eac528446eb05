import "./simulation.css";
import type { ReactElement } from "react";
import type { ProjectSettings } from "../../station/api.ts";
import { call, send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Checkbox, NumberField } from "../ui/fields.tsx";

type Faults = ProjectSettings["simulation"]["faults"];
type Named<Value> = { [Name in keyof Faults]: Faults[Name] extends Value ? Name : never }[keyof Faults];

/** A fault that has a size: its value when sound, the one that its switch gives it, and its unit's size and name. */
// prettier-ignore
const SIZED: [Named<number>, string, sound: number, on: number, unit: number, unitName: string][] = [
  ["lineLength", "Line length", 0, 2.8e-3, 1e-3, "mm"],
  ["detectorOffset", "Detector offset", 0, 0.4e-3, 1e-3, "mV"],
  ["detectorSlope", "Detector slope", 1, 0.92, 1, "exponent"],
  ["frequencyErrorPpm", "Frequency error", 0, 2000, 1, "ppm"],
  ["sourceDriftDb", "Source drift", 0, 0.5, 1, "dB"],
  ["repeatabilityDeg", "Poor repeatability", 0, 2, 1, "° rms"],
  ["noiseFactor", "More noise", 1, 5, 1, "times"],
];

const SLIPS: [Named<boolean>, string][] = [
  ["noIsolators", "No isolators"],
  ["stuckShifter", "Stuck shifter"],
  ["sourceDisconnected", "No RF"],
  ["reversedDetector", "Reversed detector"],
  ["saturatedDetector", "Saturated detector"],
];

export function FaultSwitches(): ReactElement {
  const faults = useStation(({ project }) => project.settings.simulation.faults);
  const states = useStation(({ project }) => project.settings.bench.states);
  const change = (values: Partial<Faults>): Promise<void> =>
    call("simulation.setFaults", { ...useStation.getState().project.settings.simulation.faults, ...values });
  return (
    <div className="faults">
      <Checkbox
        label="Lived-in"
        hint="A dozen small errors at once, as in an ordinary laboratory"
        value={faults.livedIn}
        onCommit={(livedIn) => change({ livedIn })}
      />
      {SIZED.map(([name, label, sound, on, unit, unitName]) => (
        <div key={name} className="row">
          <Checkbox
            label={label}
            value={faults[name] !== sound}
            onCommit={(checked) => change({ [name]: checked ? on : sound })}
          />
          <NumberField
            inline
            labelHidden
            label={`${label} (${unitName})`}
            unit={unit}
            value={faults[name]}
            onCommit={(value) => change({ [name]: value })}
          />
          <span className="muted">{unitName}</span>
        </div>
      ))}
      <Checkbox
        label="One bad state"
        hint="The middle state is 25° out"
        value={faults.badControl !== null}
        onCommit={(checked) => change({ badControl: checked ? states[states.length >> 1] : null })}
      />
      {SLIPS.map(([name, label]) => (
        <Checkbox key={name} label={label} value={faults[name]} onCommit={(checked) => change({ [name]: checked })} />
      ))}
      <Button onClick={() => send("simulation.setFaults", {})}>Switch all off</Button>
    </div>
  );
}
