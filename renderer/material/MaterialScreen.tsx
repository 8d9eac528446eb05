import "./material.css";
import { type ReactElement, useMemo, useState } from "react";
import { materialFigure, materialPlots } from "../../core/figures/material.ts";
import type { JudgedMaterial } from "../../core/materials/limits.ts";
import type { MaterialFit } from "../../core/materials/material.ts";
import { materialNotes, materialTables } from "../../core/materials/wording.ts";
import { Chart } from "../charts/Chart.tsx";
import { PlotPanel } from "../charts/Plots.tsx";
import { ReportDialog } from "../export/ReportDialog.tsx";
import { attempt, call, saveFile, send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Findings } from "../ui/Findings.tsx";
import { Empty, Panel } from "../ui/Panel.tsx";
import { Callout, Chip, VERDICT_TONES } from "../ui/status.tsx";
import { Table } from "../ui/Table.tsx";
import { moment, sentence } from "../ui/text.ts";
import { usePalette } from "../ui/theme.ts";
import { SampleForm } from "./SampleForm.tsx";
import { useMaterial } from "./view.ts";

export function MaterialScreen(): ReactElement {
  const { view, waiting, problem = view?.problem } = useMaterial();
  const described = useStation(({ project }) => project.settings.material.layers.length > 0);
  const file = useStation(({ project }) => project.settings.opened?.name);
  const sweeping = useStation(({ measure }) => measure.sweeping !== undefined);
  return (
    <div className="material">
      <Panel title="Sample">
        <SampleForm />
      </Panel>
      {view?.fit ? (
        <FitResult
          fit={view.fit}
          judged={view.verdict}
          conditions={view.conditions}
          subject={[view.serial, view.simulated && "Simulated", file ?? moment(view.of!)].filter(Boolean).join(" · ")}
        />
      ) : (
        <div className="panel">
          {problem ? (
            <div role="alert">
              <Callout tone="bad">{sentence(problem)}</Callout>
            </div>
          ) : !described ? (
            <Empty title="No sample yet">Add its layers, and write fit for what you want to know.</Empty>
          ) : waiting || sweeping ? (
            <Empty title={waiting ? "Fitting…" : "Measuring…"} />
          ) : (
            <Empty title="No sweep yet">Press Single with the sample in place, or open its file.</Empty>
          )}
        </div>
      )}
    </div>
  );
}

/** Warns that the limits were set before this file was opened, since the file may be of another sample. */
function OtherSample(): ReactElement | undefined {
  const { opened, material } = useStation(({ project }) => project.settings);
  if (!opened || material.limits.length === 0 || material.file === opened.result) return undefined;
  return (
    <Callout tone="warning">
      <div className="row">
        <span className="grow">The sample’s limits were not set for this file, and do not judge it.</span>
        <Button onClick={() => send("material.set", {})}>Test this file</Button>
      </div>
    </Callout>
  );
}

function FitResult({
  fit,
  judged,
  conditions,
  subject,
}: {
  fit: MaterialFit;
  judged: JudgedMaterial["judged"];
  conditions: JudgedMaterial["conditions"];
  subject: string;
}): ReactElement {
  const palette = usePalette();
  const figure = useMemo(() => materialFigure(palette, fit), [palette, fit]);
  const plots = useMemo(() => materialPlots(fit), [fit]);
  const [reporting, setReporting] = useState(false);
  const tools = (
    <>
      <span className="muted ellipsis">{subject}</span>
      {judged && (
        <span role="status" aria-label="Limit test">
          <Chip tone={VERDICT_TONES[judged.verdict]} hint={sentence(judged.reason)}>
            {judged.label}
          </Chip>
        </span>
      )}
      <Button
        disabled={!fit.fits || fit.spectra.length === 0}
        title="ε′, ε″ and tan δ against frequency, with their uncertainties, as CSV"
        onClick={() => attempt(async () => saveFile(await call("material.csv")))}
      >
        Save permittivity…
      </Button>
      <Button onClick={() => setReporting(true)}>Report…</Button>
    </>
  );
  const origin = [
    ...conditions.map(([name, value]) => `${name}: ${value}`),
    ...fit.findings.map(({ message }) => `Warning: ${message}`),
  ];
  return (
    <div className="stack" data-origin={origin.join("\n")}>
      <Panel title="Result" className="result" tools={tools}>
        <OtherSample />
        <Findings findings={fit.findings} />
        {materialTables(fit).map(([name, rows]) => (
          <Table key={name} label={name} rows={rows} />
        ))}
        <p className="muted notes">{materialNotes(fit).join(" ")}</p>
      </Panel>
      <div className="charts-of-fit grow">
        <Panel title="Model and measurement">
          <Chart label="Smith chart" figure={figure} />
        </Panel>
        <div className="stack">
          {plots.map((plot) => (
            <PlotPanel key={plot.title} plot={plot} />
          ))}
        </div>
      </div>
      {reporting && <ReportDialog onClose={() => setReporting(false)} />}
    </div>
  );
}
