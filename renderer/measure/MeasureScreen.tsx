import "./measure.css";
import { memo, type ReactElement } from "react";
import { CalibrationStatus } from "../checks/CalibrationStatus.tsx";
import { ExportMenu } from "../export/ExportMenu.tsx";
import { useStation } from "../link/connection.ts";
import { SerialField } from "../production/SerialField.tsx";
import { SetupRow } from "../setups/SetupRow.tsx";
import { PortPicker } from "../simulation/Pickers.tsx";
import { Charts } from "./Charts.tsx";
import { ControlTabs } from "./controls/ControlTabs.tsx";
import { useScene } from "./scene.ts";
import { SweepBar } from "./SweepBar.tsx";
import { VerdictPanel } from "./VerdictPanel.tsx";
import { Warnings, warningsOf } from "./Warnings.tsx";

// Created once, so that React does not render these controls again for each new trace.
const SWEEP_BAR = <SweepBar />;

export function MeasureScreen(): ReactElement {
  const shown = useScene();
  return (
    <div className="measure">
      {SWEEP_BAR}
      <Charts scene={shown.scene} />
      <SidePanel shownWarnings={warningsOf(shown)} />
    </div>
  );
}

/** In the order of an operator's work: the verdict, the next unit, the test's set-up, and the export. */
const SidePanel = memo(function SidePanel({ shownWarnings }: { shownWarnings: string }): ReactElement {
  const simulated = useStation(({ project }) => project.settings.bench.kind === "simulated");
  const opened = useStation(({ project }) => project.settings.opened !== undefined);
  return (
    <div className="stack side">
      <VerdictPanel />
      {!opened && (
        <div className="panel stack unit">
          <SetupRow />
          <SerialField />
          {simulated && <PortPicker />}
          <CalibrationStatus />
        </div>
      )}
      <ControlTabs />
      <Warnings others={shownWarnings} />
      <ExportMenu />
    </div>
  );
});
