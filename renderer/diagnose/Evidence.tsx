import { type ReactElement, useMemo, useState } from "react";
import { detectorPlot, errorNetworkPlots } from "../../core/figures/diagnosis-plots.ts";
import { lociFigure } from "../../core/figures/loci.ts";
import { standingWaveFigure } from "../../core/figures/standing-wave.ts";
import { nearestPoint } from "../../core/network/grid.ts";
import { withUncertainty } from "../../core/units.ts";
import { Chart } from "../charts/Chart.tsx";
import { Plots } from "../charts/Plots.tsx";
import { useAnswer, useFollowing } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { useLiveTrace } from "../link/updates.ts";
import { useStandingWave } from "../measure/standing-wave.ts";
import { Empty, Panel } from "../ui/Panel.tsx";
import { FrequencyField, SelectField } from "../ui/fields.tsx";
import { fixed, sentence } from "../ui/text.ts";
import { usePalette } from "../ui/theme.ts";

/** The system with the three-term error terms merged into it, beside the system as it was measured. */
export function ErrorTerms(): ReactElement | undefined {
  const calibration = useStation(({ measure }) => measure.calibration);
  const states = useStation(({ project: { settings } }) => settings.bench.states.length * settings.bench.channels);
  const [state, setState] = useState(states >> 1);
  const {
    value: plots,
    problem,
    stale,
  } = useAnswer(() => call("diagnosis.errorNetwork", state).then(errorNetworkPlots), [calibration, state]);
  if (problem) return <Empty title="This needs three standards">{sentence(problem)}</Empty>;
  return (
    plots && (
      <div className={`stack grow error-terms ${stale ? "stale" : ""}`}>
        <SelectField
          inline
          label="State"
          value={String(state)}
          choices={Array.from({ length: states }, (_, i) => ({ value: String(i), label: String(i + 1) }))}
          onCommit={(value) => setState(Number(value))}
        />
        <Plots plots={plots} />
      </div>
    )
  );
}

export function Loci(): ReactElement {
  const palette = usePalette();
  const frequencies = useLiveTrace(({ frequencies }) => frequencies);
  const [hertz, setHertz] = useState(
    () => useStation.getState().measure.last?.health.hertz ?? frequencies[frequencies.length >> 1],
  );
  const point = nearestPoint(frequencies, hertz);
  const { wave } = useStandingWave(point);
  const figure = useMemo(() => wave && lociFigure(palette, wave), [palette, wave]);
  const readings = useMemo(() => standingWaveFigure(palette, wave?.measured.length ?? 0, wave), [palette, wave]);
  return (
    <Panel
      title="Each state's locus of Γ, and the standing wave"
      className="grow"
      tools={<FrequencyField inline label="At" value={frequencies[point]} onCommit={setHertz} />}
    >
      {figure ? (
        <div className="plots paired">
          <Chart label="Loci" figure={figure} />
          <Chart label="Standing wave" figure={readings} />
        </div>
      ) : (
        <Empty title="No sweep yet">Press Single. On a healthy bench the loci cross at one point.</Empty>
      )}
    </Panel>
  );
}

export function TwoDetectors(): ReactElement | undefined {
  const sweep = useStation(({ measure }) => measure.last?.number);
  const { value: compared, problem } = useFollowing(() => call("diagnosis.compareDetectors"), [sweep], 1000);
  const plots = useMemo(() => compared && [detectorPlot(compared)], [compared]);
  if (!compared || !plots) return problem ? <Empty title="Nothing to compare">{sentence(problem)}</Empty> : undefined;
  return (
    <>
      <p>
        The second detector follows the first to the exponent {withUncertainty(compared.exponent, compared.uncertainty)}
        , with an rms residual of {fixed(compared.scatterDb, 3)} dB. Two correct detectors give 1.
      </p>
      <Plots plots={plots} />
    </>
  );
}
