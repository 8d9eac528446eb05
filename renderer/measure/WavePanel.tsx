import { memo, type ReactElement, useMemo } from "react";
import { lociFigure } from "../../core/figures/loci.ts";
import { standingWaveFigure, waveMapFigure } from "../../core/figures/standing-wave.ts";
import { formatFrequency } from "../../core/units.ts";
import { useFollowing } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { SelectField } from "../ui/fields.tsx";
import { usePalette } from "../ui/theme.ts";
import { useWaveTitles } from "./arrangement.ts";
import { ChartPanel } from "./ChartPanel.tsx";
import { setDisplay, useDisplay } from "./display.ts";
import { useStandingWave } from "./standing-wave.ts";

/** plotly.js redraws the whole map at each update, so updates are spaced out to keep the other charts responsive. */
const MAP_REST_MS = 1000;

export const WavePanel = memo(function WavePanel({ point }: { point: number }): ReactElement {
  const { wave } = useDisplay();
  const titles = useWaveTitles();
  const choice = (
    <SelectField
      inline
      labelHidden
      label="View of the standing wave"
      value={wave}
      choices={(["marker", "map"] as const).map((value) => ({ value, label: titles[value] }))}
      onCommit={(wave) => setDisplay({ wave })}
    />
  );
  return wave === "marker" ? <Wave point={point} choice={choice} /> : <WaveMap choice={choice} />;
});

function Wave({ point, choice }: { point: number; choice: ReactElement }): ReactElement {
  const palette = usePalette();
  const { states: controls, channels } = useStation(({ project }) => project.settings.bench);
  const states = controls.length > 1 ? controls.length * channels : undefined;
  const { hertz, wave } = useStandingWave(point);
  const figure = useMemo(
    () => (states ? standingWaveFigure(palette, states, wave) : lociFigure(palette, wave, channels)),
    [palette, states, channels, wave],
  );
  const heading = (
    <>
      {choice}
      <span className="muted ellipsis grow">at {formatFrequency(hertz)}</span>
    </>
  );
  return <ChartPanel name="wave" heading={heading} figure={figure} axes={states?.toString()} tall={!states} />;
}

function WaveMap({ choice }: { choice: ReactElement }): ReactElement {
  const palette = usePalette();
  const sweep = useStation(({ measure }) => measure.last?.number);
  const { value } = useFollowing(() => call("measure.waveMap"), [sweep], MAP_REST_MS);
  const map = sweep === undefined ? undefined : value;
  const figure = useMemo(() => waveMapFigure(palette, map ?? []), [palette, map]);
  return <ChartPanel name="wave" heading={choice} figure={figure} />;
}
