import { memo, type ReactElement, useMemo } from "react";
import { standingWaveFigure, waveMapFigure } from "../../core/figures/standing-wave.ts";
import { formatFrequency } from "../../core/units.ts";
import { useFollowing } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { SelectField } from "../ui/fields.tsx";
import { usePalette } from "../ui/theme.ts";
import { ChartPanel } from "./ChartPanel.tsx";
import { setDisplay, useDisplay } from "./display.ts";
import { useStandingWave } from "./standing-wave.ts";

const KINDS = [
  { value: "marker", label: "Standing wave" },
  { value: "map", label: "Standing-wave map" },
] as const;

/** plotly.js draws the map whole each time, which must not hold up the other charts. */
const MAP_REST_MS = 1000;

export const WavePanel = memo(function WavePanel({ point }: { point: number }): ReactElement {
  const { wave } = useDisplay();
  const choice = (
    <SelectField
      inline
      labelHidden
      label="View of the standing wave"
      value={wave}
      choices={KINDS}
      onCommit={(wave) => setDisplay({ wave })}
    />
  );
  return wave === "marker" ? <Wave point={point} choice={choice} /> : <WaveMap choice={choice} />;
});

function Wave({ point, choice }: { point: number; choice: ReactElement }): ReactElement {
  const palette = usePalette();
  const states = useStation(({ project }) => project.settings.bench.states.length);
  const { hertz, wave } = useStandingWave(point);
  const figure = useMemo(() => standingWaveFigure(palette, states, wave), [palette, states, wave]);
  const heading = (
    <>
      {choice}
      <span className="muted ellipsis grow">at {formatFrequency(hertz)}</span>
    </>
  );
  return <ChartPanel name="wave" heading={heading} figure={figure} axes={String(states)} />;
}

function WaveMap({ choice }: { choice: ReactElement }): ReactElement {
  const palette = usePalette();
  const sweep = useStation(({ measure }) => measure.last?.number);
  const { value } = useFollowing(() => call("measure.waveMap"), [sweep], MAP_REST_MS);
  const map = sweep === undefined ? undefined : value;
  const figure = useMemo(() => waveMapFigure(palette, map ?? []), [palette, map]);
  return <ChartPanel name="wave" heading={choice} figure={figure} />;
}
