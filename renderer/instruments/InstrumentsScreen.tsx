import "./instruments.css";
import { type ReactElement, useState } from "react";
import { useAnswer } from "../link/answer.ts";
import { attempt, call, useStation } from "../link/connection.ts";
import { notify } from "../link/notices.ts";
import { FaultSwitches } from "../simulation/FaultSwitches.tsx";
import { PortPicker, PresetPicker } from "../simulation/Pickers.tsx";
import { Button } from "../ui/Button.tsx";
import { Checkbox, NumberField, SelectField, TextField } from "../ui/fields.tsx";
import { Panel } from "../ui/Panel.tsx";
import { BringUp } from "./BringUp.tsx";
import { SimulatedOperatorField } from "./SimulatedOperatorField.tsx";
import { PartPanel } from "./PartPanel.tsx";
import { RemotePanel } from "./Remote.tsx";
import { ExploreButton, useExploring } from "./shifter/ExploreButton.tsx";
import { ShifterScreen } from "./shifter/ShifterScreen.tsx";
import { TrafficPanel } from "./TrafficPanel.tsx";
import { UnapprovedCommands } from "./UnapprovedCommands.tsx";

export function InstrumentsScreen(): ReactElement {
  const simulated = useStation(({ project }) => project.settings.bench.kind === "simulated");
  const [resources, setResources] = useState<string[]>([]);
  const hasShifter = useStation(({ project }) => project.settings.bench.states.length > 1);
  if (useExploring() && hasShifter) return <ShifterScreen />;
  return (
    <div className="instruments">
      <div className="stack scrolls">
        <Panel title="Bench">
          <BenchChoice />
          {simulated ? (
            <>
              <PresetPicker />
              <PortPicker />
              {hasShifter && <ExploreButton />}
            </>
          ) : (
            <Connection onResources={setResources} />
          )}
        </Panel>
        <RemotePanel />
      </div>
      <div className="stack scrolls">
        {simulated ? (
          <Panel title="Faults of the simulated bench">
            <FaultSwitches />
          </Panel>
        ) : (
          <Parts resources={resources} />
        )}
      </div>
      <div className="stack">
        <BringUp />
        {!simulated && <TrafficPanel />}
      </div>
    </div>
  );
}

export function BenchChoice(): ReactElement {
  const kind = useStation(({ project }) => project.settings.bench.kind);
  return (
    <SelectField
      label="Measure with"
      value={kind}
      choices={[
        { value: "simulated", label: "The simulated bench" },
        { value: "instruments", label: "Instruments" },
      ]}
      onCommit={(value) => call("instruments.setBench", value)}
    />
  );
}

function Parts({ resources }: { resources: string[] }): ReactElement {
  const { bench, instruments } = useStation(({ project }) => project.settings);
  const { value: catalogue = [] } = useAnswer(() => call("instruments.catalogue"), [bench]);
  return (
    <>
      <UnapprovedCommands />
      {catalogue.map((choices, i) => (
        <PartPanel
          key={choices.part}
          choices={choices}
          before={
            /^(channel|reference)/.test(choices.part) ? instruments.assignments[catalogue[i - 1].part] : undefined
          }
          resources={resources}
        />
      ))}
    </>
  );
}

function Connection({ onResources }: { onResources: (resources: string[]) => void }): ReactElement {
  const timeout = useStation(({ project }) => project.settings.instruments.timeoutSeconds);
  const { value: libraries, refresh } = useAnswer(() => call("instruments.libraries"), []);
  const change = async (values: object): Promise<void> =>
    call("instruments.setLibraries", { ...(await call("instruments.libraries")), ...values }).then(refresh);
  const list = async (): Promise<void> => {
    const { resources, notes } = await call("instruments.resources");
    onResources(resources);
    for (const note of notes) notify("warning", note);
    notify(
      "info",
      resources.length > 0 ? `Each Resource field now offers ${resources.join(", ")}` : "No resource was found",
    );
  };
  return (
    <>
      <p className="muted">No instrument is set until you press Test, Run or Single.</p>
      <Button title="Asks VISA, and lists the serial ports. No network is searched" onClick={() => attempt(list)}>
        List resources
      </Button>
      <NumberField
        label="Timeout (s)"
        hint="The time allowed for a reply, beyond what the instrument is known to need"
        value={timeout}
        onCommit={(seconds) => call("instruments.setTimeout", seconds)}
      />
      <SimulatedOperatorField />
      {libraries && (
        <>
          <h3>On this computer</h3>
          <TextField
            label="VISA library"
            placeholder="Default location"
            value={libraries.visa}
            onCommit={(visa) => change({ visa })}
          />
          <Checkbox
            label="Use VISA for LAN and serial too"
            value={libraries.preferVisa}
            onCommit={(preferVisa) => change({ preferVisa })}
          />
          <TextField
            label="NI-DAQmx library"
            placeholder="Default location"
            value={libraries.daqmx}
            onCommit={(daqmx) => change({ daqmx })}
          />
        </>
      )}
    </>
  );
}
