import "./compare.css";
import type { ReactElement } from "react";
import { create } from "zustand";
import { AGREEMENT_LABELS } from "../../core/comparison/tables.ts";
import type { DeviceView } from "../../station/api.ts";
import { useAnswer } from "../link/answer.ts";
import { attempt, call, useStation } from "../link/connection.ts";
import { useKept } from "../link/kept.ts";
import { PortPicker } from "../simulation/Pickers.tsx";
import { Button } from "../ui/Button.tsx";
import { Checkbox } from "../ui/fields.tsx";
import { Empty, Panel } from "../ui/Panel.tsx";
import { Callout, Chip } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";
import { DeviceFields } from "./DeviceFields.tsx";
import { AGREEMENT_TONES, Results } from "./Results.tsx";

const useChosen = create<{ id?: number }>()(() => ({}));

export function CompareScreen(): ReactElement {
  const settings = useStation(({ project }) => project.settings);
  const [comparison, reference] = [useKept("comparison")?.value, useKept("reference")?.value];
  const { value: view, problem, stale } = useAnswer(() => call("compare.view"), [settings, comparison, reference]);
  const { id } = useChosen();
  // The user's edits show at once, and the computed results follow when they are ready.
  const devices = (comparison?.devices ?? view?.devices ?? []).map((kept): DeviceView => ({
    notes: [],
    warnings: [],
    ...view?.devices.find((each) => each.id === kept.id),
    ...CLEARED,
    ...kept,
  }));
  const chosen = devices.find((device) => device.id === id) ?? devices.at(0);
  const add = async (): Promise<void> => useChosen.setState({ id: await call("compare.add") });

  return (
    <div className="compare">
      <div className="stack scrolls">
        <Panel title="Devices" className="list">
          {settings.bench.kind === "simulated" && !settings.opened && <PortPicker />}
          <Button kind="primary" title="The last whole sweep, or the open file" onClick={() => attempt(add)}>
            Add the active trace
          </Button>
          <div className={`scrolls devices ${stale ? "stale" : ""}`} role="group" aria-label="Compared devices">
            {devices.map((device) => (
              <button
                key={device.id}
                type="button"
                aria-pressed={device === chosen}
                onClick={() => useChosen.setState({ id: device.id })}
              >
                <span className="grow ellipsis">{device.name}</span>
                <Status device={device} />
              </button>
            ))}
          </div>
          <Checkbox
            label="Find a difference of reference planes"
            hint="Fits one length of guide to all the devices, and removes it as a port extension. The results state that length"
            value={comparison?.findsPlane ?? false}
            onCommit={(on) => call("compare.findPlane", on)}
          />
        </Panel>
        {chosen && <DeviceFields key={chosen.id} device={chosen} several={devices.length > 1} />}
      </div>
      {view && view.devices.length > 0 ? (
        <Results view={view} chosen={chosen?.id} stale={stale} />
      ) : (
        <div className="panel">
          {problem ? (
            <div role="alert">
              <Callout tone="bad">{sentence(problem)}</Callout>
            </div>
          ) : devices.length > 0 || !view ? (
            <Empty title="Comparing…" />
          ) : (
            <Empty title="No device yet">
              Press Single with a device on the port, or open its files, and add the active trace. Then give it a
              VNA&apos;s file of the same device.
            </Empty>
          )}
        </div>
      )}
    </div>
  );
}

/** Clears the fields that the last computed view still has, but that the user has since removed. */
const CLEARED = { source: undefined, reference: undefined, uncertainty: undefined };

function Status({
  device: { source, reference, problem, compared },
}: {
  device: DeviceView;
}): ReactElement | undefined {
  if (problem) return <Chip tone="bad">Not compared</Chip>;
  if (!source || !reference) return <Chip>{source ? "No reference" : "Not measured"}</Chip>;
  const verdict = compared?.summary.verdict;
  return verdict && <Chip tone={AGREEMENT_TONES[verdict]}>{AGREEMENT_LABELS[verdict]}</Chip>;
}
