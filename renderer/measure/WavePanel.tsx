import { type ReactElement, useMemo } from "react";
import type { GradedTrace } from "../../core/estimation/graded-trace.ts";
import { standingWaveFigure, waveMapFigure } from "../../core/figures/standing-wave.ts";
import type { Display } from "../../core/traces/display.ts";
import { formatFrequency } from "../../core/units.ts";
import { Chart } from "../charts/Chart.tsx";
import { useAnswer } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { SelectField } from "../ui/fields.tsx";
import { usePalette } from "../ui/theme.ts";
import { setDisplay } from "./display.ts";
import { useStandingWave } from "./live-trace.ts";

const KINDS = [
  { value: "marker", label: "Standing wave" },
  { value: "map", label: "Standing-wave map" },
] as const;

export function WavePanel({
  measured,
  point,
  kind,
}: {
  measured: GradedTrace;
  point: number;
  kind: Display["wave"];
}): ReactElement {
  return (
    <section className="panel" aria-label="Standing wave">
      <header>
        <SelectField
          inline
          labelHidden
          label="View of the standing wave"
          value={kind}
          choices={KINDS}
          onCommit={(wave) => setDisplay({ wave })}
        />
        {kind === "marker" && <span className="muted">at {formatFrequency(measured.frequencies[point])}</span>}
      </header>
      <div className="body">{kind === "marker" ? <Wave measured={measured} point={point} /> : <WaveMap />}</div>
    </section>
  );
}

function Wave({ measured, point }: { measured: GradedTrace; point: number }): ReactElement {
  const palette = usePalette();
  const states = useStation(({ project }) => project.settings.bench.states.length);
  const wave = useStandingWave(measured, point);
  const figure = useMemo(() => standingWaveFigure(palette, states, wave), [palette, states, wave]);
  return <Chart label="Standing wave" figure={figure} />;
}

function WaveMap(): ReactElement {
  const palette = usePalette();
  const sweep = useStation(({ measure }) => measure.last?.number);
  const { value: map } = useAnswer(() => call("measure.waveMap"), [sweep]);
  const figure = useMemo(() => waveMapFigure(palette, map ?? []), [palette, map]);
  return <Chart label="Standing-wave map" figure={figure} />;
}
