import { type ReactElement, useMemo } from "react";
import { predictionFigure } from "../../core/figures/study.ts";
import { warning } from "../../core/finding.ts";
import type { Prediction as Predicted } from "../../core/studies/prediction.ts";
import {
  describePrediction,
  describeUncertainty,
  predictionTable,
  predictionWarnings,
} from "../../core/studies/wording.ts";
import { Chart } from "../charts/Chart.tsx";
import { useAnswer } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { BudgetTable } from "../ui/BudgetTable.tsx";
import { Findings } from "../ui/Findings.tsx";
import { Empty, Panel } from "../ui/Panel.tsx";
import { Table } from "../ui/Table.tsx";
import { sentence } from "../ui/text.ts";
import { usePalette } from "../ui/theme.ts";
import { PredictionSetup } from "./PredictionSetup.tsx";

/** All that the prediction depends on, as one key. Run's sweeps are all alike, so they do not change it. */
function useDependencies(): string {
  return useStation(({ project: { settings }, measure: { calibration, sweeping, last } }) => {
    const { studies, simulation, correction, sweep } = settings;
    const own = [calibration.number, sweep, simulation, sweeping ?? last?.number];
    return JSON.stringify([
      studies.prediction,
      studies.prediction.from === "project" ? own : [simulation.preset, correction],
    ]);
  });
}

export function Prediction(): ReactElement {
  const job = useStation(({ project }) => project.settings.studies.prediction);
  const unusable = useStation(({ measure }) => measure.calibration.problem);
  const dependencies = useDependencies();
  const { value, problem } = useAnswer(
    async () => ({ dependencies, found: await call("studies.predict", job) }),
    [dependencies],
  );
  const complaint = problem && ((job.from === "project" && unusable) || problem);
  return (
    <div className="studies">
      <PredictionSetup />
      {value ? (
        <Answer prediction={value.found} outdated={value.dependencies !== dependencies} />
      ) : (
        <Panel title="What to expect">
          {complaint ? <Empty title="No prediction">{sentence(complaint)}</Empty> : <Empty title="Working it out…" />}
        </Panel>
      )}
    </div>
  );
}

function Answer({ prediction, outdated }: { prediction: Predicted; outdated: boolean }): ReactElement {
  const palette = usePalette();
  const figure = useMemo(() => predictionFigure(palette, prediction), [palette, prediction]);
  return (
    <div className={outdated ? "prediction outdated" : "prediction"}>
      <Panel title="What to expect" className="wide">
        <p
          className="headline"
          role="status"
          aria-label="Prediction"
          aria-busy={outdated}
          data-uncertainty={outdated ? undefined : prediction.uncertainty}
        >
          {describePrediction(prediction)}
        </p>
        <p>{describeUncertainty(prediction)}</p>
        {prediction.needs && <p className="muted">To characterize it, {prediction.needs}.</p>}
        <Findings findings={predictionWarnings(prediction).map(warning)} />
      </Panel>
      <Panel title="What dominates">
        <BudgetTable title="Uncertainty of Γ" breakdown={prediction.breakdown} />
      </Panel>
      <Panel title="Other loads">
        <Table label="By return loss" rows={predictionTable(prediction)} />
      </Panel>
      <Panel title={`Across the band, at ${prediction.returnLossDb} dB`} className="wide">
        <Chart label="Predicted uncertainty" figure={figure} />
      </Panel>
    </div>
  );
}
