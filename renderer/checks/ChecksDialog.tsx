import { type ReactElement, useMemo } from "react";
import { controlChart } from "../../core/figures/control-chart.ts";
import { splitPosition } from "../../core/standards/kit-load.ts";
import { loadTitle } from "../../core/standards/load.ts";
import { DEGREE } from "../../core/units.ts";
import type { Params } from "../../station/api.ts";
import type { ChecksState } from "../../station/features/checks/state.ts";
import { Chart } from "../charts/Chart.tsx";
import { LoadField } from "../kits/LoadField.tsx";
import { attempt, call, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { OptionalNumberField } from "../ui/fields.tsx";
import { Empty } from "../ui/Panel.tsx";
import { SavableTable } from "../ui/Table.tsx";
import { fixed, moment, sentence } from "../ui/text.ts";
import { usePalette } from "../ui/theme.ts";
import { checkNow, measurePlate } from "./actions.ts";

type Checks = { checks: ChecksState["recent"] };

const set = (change: Params<"checks.set">): Promise<void> => call("checks.set", change);

export function ChecksDialog({ onClose }: { onClose: () => void }): ReactElement {
  const { recent } = useStation(({ checks }) => checks);
  const busy = useStation(({ bench, measure }) => (measure.sweeping ? undefined : bench.activity?.label));
  const chosen = useStation(({ project }) => project.settings.checks.load !== null);
  return (
    <Dialog title="Checks of the calibration" onClose={onClose}>
      <div className="stack checks">
        <Schedule />
        {recent.length > 0 ? (
          <>
            <ControlChart checks={recent} />
            <div className="scrolls log" tabIndex={0} role="group" aria-label="Latest checks">
              <CheckTable checks={recent} />
            </div>
          </>
        ) : (
          <Empty title="No check yet">
            Choose a stable load as the check standard, and measure it just after calibrating. Each later check shows
            how far the bench has drifted since.
          </Empty>
        )}
        <div className="row actions">
          <span className="grow muted">{busy && `${busy}…`}</span>
          <Button disabled={busy !== undefined} onClick={() => attempt(measurePlate)}>
            Measure the plate
          </Button>
          <Button kind="primary" disabled={busy !== undefined || !chosen} onClick={() => attempt(checkNow)}>
            Check now
          </Button>
        </div>
      </div>
    </Dialog>
  );
}

function Schedule(): ReactElement {
  const settings = useStation(({ project }) => project.settings.checks);
  const kit = useStation(({ wizard }) => wizard.kit);
  const simulated = useStation(({ bench }) => bench.simulated);
  const loads = kit.map(({ load }) => load).filter((load) => !splitPosition(load).position);
  const number = (name: Exclude<keyof typeof settings, "load">) => ({
    value: settings[name],
    onCommit: (value: number | null) => set({ [name]: value }),
  });
  return (
    <div className="schedule">
      <LoadField
        label="Check standard"
        hint="A load of the kit. Drift shows best on a strong reflection that is not among the calibration's standards"
        value={settings.load ?? ""}
        choices={[{ value: "", label: "None" }, ...loads.map((value) => ({ value, label: loadTitle(value) }))]}
        onCommit={(load) => set({ load: load || null })}
      />
      <OptionalNumberField label="Minutes between checks" placeholder="any" {...number("everyMinutes")} />
      <OptionalNumberField label="Units between checks" placeholder="any" whole {...number("everyUnits")} />
      <OptionalNumberField
        label="Drift limit"
        hint="The rms change in Γ. If empty, the limit follows from the check standard's uncertainty"
        placeholder="automatic"
        {...number("limit")}
      />
      <OptionalNumberField
        label="Warm-up in minutes"
        hint="The source's warm-up time, counted from when it first answers"
        placeholder={simulated ? "none" : "30"}
        {...number("warmUpMinutes")}
      />
    </div>
  );
}

function ControlChart({ checks }: Checks): ReactElement {
  const palette = usePalette();
  const figure = useMemo(() => controlChart(palette, checks), [palette, checks]);
  return (
    <div className="stack control-chart">
      <Chart label="Control chart" figure={figure} />
    </div>
  );
}

/** The newest first. */
function CheckTable({ checks }: Checks): ReactElement {
  return (
    <SavableTable label="Log of checks">
      <thead>
        <tr>
          <th>Time</th>
          <th>Standard</th>
          <th className="number">Drift</th>
          <th className="number">Limit</th>
          <th className="number">Phase (°)</th>
          <th>Result</th>
        </tr>
      </thead>
      <tbody>
        {checks.toReversed().map(({ takenAt, load, drift, failure, reference, simulated }) => (
          <tr key={takenAt}>
            <td>{moment(takenAt)}</td>
            <td>
              {loadTitle(load)}
              {simulated && <span className="muted">, simulated</span>}
            </td>
            <td className="number">{fixed(drift?.size ?? NaN, 4)}</td>
            <td className="number">{fixed(drift?.limit ?? NaN, 4)}</td>
            <td className="number">{fixed((drift?.phase ?? NaN) / DEGREE, 2)}</td>
            <td data-tone={failure ? "bad" : "good"}>
              {failure ? sentence(`failed: ${failure}`) : reference === takenAt ? "Passed, as the reference" : "Passed"}
            </td>
          </tr>
        ))}
      </tbody>
    </SavableTable>
  );
}
