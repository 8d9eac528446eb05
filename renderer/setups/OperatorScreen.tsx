// Operator mode's one screen. Nothing on it changes the test.
import "./setups.css";
import { memo, type ReactElement, useEffect, useMemo } from "react";
import { formatFigure, plotTitle } from "../../core/figures/rectangular.ts";
import { roundChartFigure, roundChartTitle } from "../../core/figures/round-chart.ts";
import type { Scene } from "../../core/traces/scene.ts";
import { Chart } from "../charts/Chart.tsx";
import { CalibrationStatus } from "../checks/CalibrationStatus.tsx";
import { useAnswer } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { MarkerTable } from "../measure/MarkerTable.tsx";
import { useScene } from "../measure/scene.ts";
import { VerdictPanel } from "../measure/VerdictPanel.tsx";
import { Warnings, warningsOf } from "../measure/Warnings.tsx";
import { Tally } from "../production/ProductionPanel.tsx";
import { SerialField } from "../production/SerialField.tsx";
import { serialField } from "../production/units.ts";
import { PortPicker } from "../simulation/Pickers.tsx";
import { Panel } from "../ui/Panel.tsx";
import { Callout } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";
import { usePalette } from "../ui/theme.ts";

export function OperatorScreen(): ReactElement {
  const shown = useScene();
  return (
    <div className="operator">
      <div className="stack">
        <VerdictPanel />
        <Trace scene={shown.scene} />
        <MarkerTable scene={shown.scene} active={0} />
      </div>
      <SidePanel warnings={warningsOf(shown)} />
    </div>
  );
}

/** In dB, where the limits are. One frequency has no curve, and is shown on the Smith chart. */
function Trace({ scene }: { scene: Scene }): ReactElement {
  const palette = usePalette();
  const single = scene.traces[0].trace.frequencies.length === 1;
  const title = single ? roundChartTitle(scene) : plotTitle("db");
  const figure = useMemo(
    () =>
      single
        ? roundChartFigure(palette, scene)
        : formatFigure(palette, scene, { format: "db", bottom: null, top: null }),
    [palette, scene, single],
  );
  return (
    <Panel title={title} className="trace grow">
      <Chart label={title} figure={figure} />
    </Panel>
  );
}

const SidePanel = memo(function SidePanel({ warnings }: { warnings: string }): ReactElement {
  const simulated = useStation(({ project }) => project.settings.bench.kind === "simulated");
  useEffect(() => serialField.current?.focus(), []);
  return (
    <div className="stack side">
      <div className="panel stack unit">
        <SerialField />
        {simulated && <PortPicker />}
        <CalibrationStatus />
      </div>
      <Batch />
      <Warnings others={warnings} />
    </div>
  );
});

function Batch(): ReactElement {
  const { counts, problem: behind } = useStation(({ production }) => production);
  const { batch } = useStation(({ project }) => project.settings.production);
  const opening = useAnswer(() => call("production.open"), []);
  const problem = behind ?? opening.problem;
  return (
    <section className="panel stack unit production" aria-label="Batch">
      <h2 className="ellipsis">{batch}</h2>
      {counts && <Tally {...counts} />}
      {problem && <Callout tone="warning">{sentence(problem)}</Callout>}
    </section>
  );
}
