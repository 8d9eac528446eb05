import { type ReactElement, useMemo } from "react";
import { studyCurves, studyMap } from "../../core/figures/study.ts";
import { describeStudy, writeStudy } from "../../core/formats/study.ts";
import { MEASURE_HEADINGS, MEASURES } from "../../core/studies/monte-carlo.ts";
import { describeRequirements, outcomeTable, vnaErrorsFromDb, vnaMeasures } from "../../core/studies/study.ts";
import type { StationState } from "../../station/api.ts";
import { formatFrequency } from "../../core/units.ts";
import { Chart } from "../charts/Chart.tsx";
import { PlotPanel } from "../charts/Plots.tsx";
import { attempt, call, saveFile } from "../link/connection.ts";
import { useKept } from "../link/kept.ts";
import { Button } from "../ui/Button.tsx";
import { Empty, Panel } from "../ui/Panel.tsx";
import { Table } from "../ui/Table.tsx";
import { SelectField } from "../ui/fields.tsx";
import { Outdated } from "../ui/status.tsx";
import { usePalette } from "../ui/theme.ts";
import { NoiseSetup } from "./NoiseSetup.tsx";
import { useStudies } from "./store.ts";

const MEASURE_CHOICES = MEASURES.map((value) => ({ value, label: MEASURE_HEADINGS[value] }));

export function NoiseStudy(): ReactElement {
  const last = useKept("study");
  return (
    <div className="studies">
      <NoiseSetup />
      {last ? (
        <Results {...last} />
      ) : (
        <Panel title="Results">
          <Empty title="No study yet">Describe a bench, choose what to vary, and press Run the study.</Empty>
        </Panel>
      )}
    </div>
  );
}

function Results({ value: { request, result }, outdated }: NonNullable<StationState["kept"]["study"]>): ReactElement {
  const palette = usePalette();
  const { measure, vna: typed } = useStudies();
  const { study, outcome, alongAxis, alongMagnitude, requirements } = result;
  const { gamma } = request.settings;
  const vna = useMemo(() => (typed.includes(null) ? undefined : vnaErrorsFromDb(typed as number[])), [typed]);
  const map = useMemo(() => studyMap(palette, study, measure), [palette, study, measure]);
  const plots = useMemo(
    () => studyCurves(study, alongAxis, alongMagnitude, measure, vna),
    [study, alongAxis, alongMagnitude, measure, vna],
  );
  const bench = request.hertz === undefined ? undefined : `the project's, at ${formatFrequency(request.hertz)}`;
  const exportCsv = (): Promise<void> =>
    saveFile({ name: `study-${study.axis}.csv`, content: writeStudy(study, request.settings, request.repeats, bench) });
  return (
    <div className="results" data-origin={describeStudy(request.settings, bench).join("\n")}>
      <Panel title="Answers" className="answers" tools={<Button onClick={() => attempt(exportCsv)}>Export CSV</Button>}>
        <Table label="At the settings" rows={outcomeTable(outcome, vna && vnaMeasures(vna, gamma))} />
        <div>
          <Outdated reason={outdated}>Run it again.</Outdated>
          {describeRequirements(requirements, gamma, request.targetEvmDb).map((line) => (
            <p key={line}>{line}</p>
          ))}
        </div>
      </Panel>
      <Panel
        title="Map, with the bound dashed"
        className="map"
        tools={
          <SelectField
            inline
            labelHidden
            label="Measure"
            value={measure}
            choices={MEASURE_CHOICES}
            onCommit={(measure) => call("studies.set", { measure })}
          />
        }
      >
        <Chart label="Study map" figure={map} />
      </Panel>
      {plots.map((plot) => (
        <PlotPanel key={plot.title} plot={plot} />
      ))}
    </div>
  );
}
