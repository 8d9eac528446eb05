import "./measure.css";
import { type ReactElement, useMemo, useState } from "react";
import type { GradedTrace } from "../../core/estimation/graded-trace.ts";
import { QUALITIES } from "../../core/estimation/quality.ts";
import { reflectionFigure, reflectionSmithFigure } from "../../core/figures/reflection.ts";
import { standingWaveFigure } from "../../core/figures/standing-wave.ts";
import { abs, arg } from "../../core/math/complex.ts";
import { nearestPoint } from "../../core/network/grid.ts";
import { decibels, valueAt, vswr } from "../../core/network/trace.ts";
import { DEGREE, formatFrequency } from "../../core/units.ts";
import { Chart, type Place } from "../charts/Chart.tsx";
import { ExportMenu } from "../export/ExportMenu.tsx";
import { LoadPicker } from "../simulation/LoadPicker.tsx";
import { useStation } from "../link/connection.ts";
import { FrequencyField } from "../ui/fields.tsx";
import { Panel } from "../ui/Panel.tsx";
import { Callout, Readouts } from "../ui/status.tsx";
import { fixed, sentence } from "../ui/text.ts";
import { usePalette } from "../ui/theme.ts";
import { useLiveTrace, useStandingWave } from "./live-trace.ts";
import { SweepSettings } from "./SweepSettings.tsx";

export function MeasureScreen(): ReactElement | null {
  const trace = useLiveTrace();
  return trace ? <Measurement trace={trace} /> : null;
}

function Measurement({ trace }: { trace: GradedTrace }): ReactElement {
  const palette = usePalette();
  const bench = useStation(({ project }) => project.settings.bench);
  const { calibration, last } = useStation(({ measure }) => measure);
  const { frequencies } = trace;
  const [markerHz, setMarkerHz] = useState<number>();
  const marker = markerHz === undefined ? frequencies.length >> 1 : nearestPoint(frequencies, markerHz);
  const wave = useStandingWave(trace, marker);
  const gamma = valueAt(trace, marker);

  const smith = useMemo(() => reflectionSmithFigure(palette, trace, marker), [palette, trace, marker]);
  const magnitude = useMemo(() => reflectionFigure(palette, trace, marker, "magnitude"), [palette, trace, marker]);
  const phase = useMemo(() => reflectionFigure(palette, trace, marker, "phase"), [palette, trace, marker]);
  const standing = useMemo(
    () => standingWaveFigure(palette, bench.states.length, wave),
    [palette, bench.states.length, wave],
  );

  const pickFrequency = ({ x }: Place): void =>
    setMarkerHz(frequencies[0] + x * (frequencies.at(-1)! - frequencies[0]));
  const pickGamma = ({ x, y }: Place): void => {
    const distances = trace.re.map(
      (re, point) => Math.hypot(re - (2 * x - 1), trace.im[point] - (2 * y - 1)) || Infinity,
    );
    setMarkerHz(frequencies[nearestPoint(distances, 0)]);
  };

  return (
    <div className="measure">
      <Panel title="Smith chart" className="smith">
        <Chart label="Smith chart" figure={smith} onPick={pickGamma} />
      </Panel>
      <Panel title="Standing wave" tools={<span className="muted">at {formatFrequency(frequencies[marker])}</span>}>
        <Chart label="Standing wave" figure={standing} />
      </Panel>
      <Panel title="Magnitude">
        <Chart label="Magnitude" figure={magnitude} onPick={pickFrequency} />
      </Panel>
      <Panel title="Phase">
        <Chart label="Phase" figure={phase} onPick={pickFrequency} />
      </Panel>
      <div className="side stack">
        <Panel title="Marker">
          <FrequencyField inline label="Frequency" value={frequencies[marker]} onCommit={setMarkerHz} />
          <Readouts
            items={[
              ["|Γ|", `${fixed(abs(gamma), 4)} (${fixed(decibels(gamma), 2)} dB)`],
              ["Phase", `${fixed(arg(gamma) / DEGREE, 1)}°`],
              ["VSWR", fixed(Number.isNaN(gamma.re) ? NaN : vswr(gamma), 3)],
              ["Quality", Number.isNaN(gamma.re) ? "–" : QUALITIES[trace.quality[marker]].name],
            ]}
          />
        </Panel>
        {bench.kind === "simulated" && (
          <Panel title="Simulated bench">
            <LoadPicker />
          </Panel>
        )}
        <Panel title="Sweep">
          <SweepSettings />
        </Panel>
        {calibration.problem && <Callout tone="bad">{sentence(calibration.problem)}</Callout>}
        {[...calibration.warnings, ...(last?.warnings ?? [])].map((warning) => (
          <Callout key={warning} tone="warning">
            {sentence(warning)}
          </Callout>
        ))}
        <ExportMenu />
      </div>
    </div>
  );
}
