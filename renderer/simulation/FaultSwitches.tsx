import "./simulation.css";
import type { ReactElement } from "react";
import { PLACED_FAULTS, SIZED_FAULTS, SWITCHED_FAULTS } from "../../core/simulated-faults.ts";
import type { ProjectSettings } from "../../station/api.ts";
import { call, send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Checkbox, NumberField } from "../ui/fields.tsx";

type Faults = ProjectSettings["simulation"]["faults"];

const entriesOf = <Table extends object>(table: Table) =>
  Object.entries(table) as [keyof Table & string, Table[keyof Table]][];

export function FaultSwitches(): ReactElement {
  const faults = useStation(({ project }) => project.settings.simulation.faults);
  const bench = useStation(({ project }) => project.settings.bench);
  const change = (values: Partial<Faults>): Promise<void> =>
    call("simulation.setFaults", { ...useStation.getState().project.settings.simulation.faults, ...values });
  const [livedIn, ...mistakes] = entriesOf(SWITCHED_FAULTS).map(([name, label]) => (
    <Checkbox
      key={name}
      label={label}
      hint={name === "livedIn" ? "A dozen small errors at once, as in an ordinary laboratory" : undefined}
      value={faults[name]}
      onCommit={(checked) => change({ [name]: checked })}
    />
  ));
  return (
    <div className="faults">
      {livedIn}
      {entriesOf(SIZED_FAULTS).map(([name, { label, sound, on, unit, unitName }]) => (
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
      {entriesOf(PLACED_FAULTS).map(([name, { label, hint, usual }]) => (
        <Checkbox
          key={name}
          label={label}
          hint={hint}
          value={faults[name] !== null}
          onCommit={(checked) => change({ [name]: checked ? usual(bench) : null })}
        />
      ))}
      {mistakes}
      <Button onClick={() => send("simulation.setFaults", {})}>Switch all off</Button>
    </div>
  );
}
