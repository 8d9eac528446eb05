import "./diagnose.css";
import { type ReactElement, useMemo } from "react";
import { STOPPED } from "../../core/errors.ts";
import { residualPlots } from "../../core/figures/diagnosis-plots.ts";
import { Plots } from "../charts/Plots.tsx";
import { useAnswer } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { FaultSwitches } from "../simulation/FaultSwitches.tsx";
import { Button } from "../ui/Button.tsx";
import { Empty, Panel } from "../ui/Panel.tsx";
import { Tabs } from "../ui/Tabs.tsx";
import { sentence } from "../ui/text.ts";
import { BudgetPanel } from "./BudgetPanel.tsx";
import { Causes } from "./Causes.tsx";
import { ErrorTerms, Loci, TwoDetectors } from "./Evidence.tsx";
import { LastSweep, useAskedHealth } from "./Health.tsx";
import { Standards } from "./Standards.tsx";

export function DiagnoseScreen(): ReactElement {
  const simulated = useStation(({ project }) => project.settings.bench.kind === "simulated");
  const calibration = useStation(({ measure }) => measure.calibration);
  const { refresh, ...answer } = useAnswer(() => call("diagnosis.examine"), [calibration]);
  const { value: diagnosis, problem } = answer.stale ? { value: undefined, problem: undefined } : answer;
  const asked = useAskedHealth();
  const plots = useMemo(() => diagnosis && residualPlots(diagnosis), [diagnosis]);
  return (
    <div className="diagnose">
      <div className="stack scrolls">
        <Standards />
        <BudgetPanel />
        {simulated && (
          <Panel title="Faults of the simulated bench">
            <FaultSwitches />
          </Panel>
        )}
      </div>
      <div className="stack">
        <LastSweep />
        <Panel title="Diagnosis" className="causes">
          {diagnosis ? (
            <Causes diagnosis={diagnosis} />
          ) : problem ? (
            <Empty title="No diagnosis yet">
              {problem === STOPPED ? <Button onClick={refresh}>Diagnose again</Button> : sentence(problem)}
            </Empty>
          ) : (
            <p className="muted">Fitting the bench to its standards…</p>
          )}
        </Panel>
        <Tabs
          key={asked.count}
          first={asked.unwell ? "Loci" : undefined}
          label="Evidence"
          className="grow"
          tabs={[
            {
              name: "Residuals",
              content: plots ? (
                <Plots plots={plots} />
              ) : (
                <Empty title="No standards yet">
                  Connect a known load, name it under Standards, and measure it. Its misfit is plotted here.
                </Empty>
              ),
            },
            { name: "Error terms", content: <ErrorTerms /> },
            { name: "Loci", content: <Loci /> },
            { name: "Two detectors", content: <TwoDetectors /> },
          ]}
        />
      </div>
    </div>
  );
}
