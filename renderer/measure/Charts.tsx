import { type KeyboardEvent, type ReactElement, useEffect, useMemo } from "react";
import type { GradedTrace } from "../../core/estimation/graded-trace.ts";
import { plotFigure } from "../../core/figures/plot.ts";
import { formatFigure, plotTitle } from "../../core/figures/rectangular.ts";
import { roundChartFigure, roundChartRadius, roundChartTitle } from "../../core/figures/round-chart.ts";
import { RIM_ROOM } from "../../core/figures/smith.ts";
import { nearestPoint } from "../../core/network/grid.ts";
import { PLOT_NAMES } from "../../core/traces/display.ts";
import type { Scene } from "../../core/traces/scene.ts";
import { stripPlot } from "../../core/traces/strip.ts";
import { Chart, type Place } from "../charts/Chart.tsx";
import { SelectField } from "../ui/fields.tsx";
import { Panel } from "../ui/Panel.tsx";
import { usePalette } from "../ui/theme.ts";
import { moveMarker, setDisplay, useMarkers } from "./display.ts";
import { useHistory } from "./history.ts";
import { MarkerTable } from "./MarkerTable.tsx";
import { WavePanel } from "./WavePanel.tsx";

const PLOT_CHOICES = PLOT_NAMES.map((value) => ({ value, label: plotTitle(value) }));
const STEPS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1, PageDown: -10, PageUp: 10 };
/** A press this near a marker, as a share of the chart, takes hold of it. */
const GRIP = 0.03;

/** `away` is how far each point lies from the pointer. */
type Pick = (place: Place, away: Float64Array) => void;

export function Charts({ scene, measured }: { scene: Scene; measured: GradedTrace }): ReactElement {
  const palette = usePalette();
  const { markers } = scene;
  const [{ trace }] = scene.traces;
  const { frequencies } = trace;
  const active = Math.min(
    useMarkers(({ active }) => active),
    markers.length - 1,
  );
  const { point } = markers[active];
  useEffect(() => useMarkers.setState({ point }), [point]);
  const round = useMemo(() => roundChartFigure(palette, scene), [palette, scene]);

  const pick: Pick = ({ pressed }, away) => {
    const gripped =
      pressed && !(away[markers[active].point] < GRIP) ? markers.findIndex(({ point }) => away[point] < GRIP) : -1;
    if (gripped >= 0) useMarkers.setState({ active: gripped });
    else moveMarker(active, frequencies[nearestPoint(away, 0)]);
  };
  const pickGamma = (place: Place): void => {
    const width = 2 * RIM_ROOM * roundChartRadius(scene);
    pick(
      place,
      trace.re.map(
        (re, point) => Math.hypot(re / width + 0.5 - place.x, trace.im[point] / width + 0.5 - place.y) || Infinity,
      ),
    );
  };
  const step = (event: KeyboardEvent): void => {
    const points = STEPS[event.key];
    if (!points || event.target instanceof HTMLSelectElement) return;
    event.preventDefault();
    moveMarker(active, frequencies[Math.max(0, Math.min(frequencies.length - 1, markers[active].point + points))]);
  };

  return (
    <div
      className="charts"
      role="group"
      aria-label="Charts; the arrow keys move the marker"
      tabIndex={0}
      onKeyDown={step}
    >
      <Panel
        title={roundChartTitle(scene)}
        className="round"
        tools={
          <span className="muted ellipsis">{scene.notes.filter((note) => !note.startsWith("Not ")).join(" · ")}</span>
        }
      >
        <Chart label={roundChartTitle(scene)} figure={round} onPick={pickGamma} />
      </Panel>
      <WavePanel measured={measured} point={point} kind={scene.display.wave} />
      <PlotPanel scene={scene} index={0} pick={pick} />
      <PlotPanel scene={scene} index={1} pick={pick} />
      <MarkerTable scene={scene} active={active} />
    </div>
  );
}

function PlotPanel({ scene, index, pick }: { scene: Scene; index: 0 | 1; pick: Pick }): ReactElement {
  const palette = usePalette();
  const history = useHistory();
  const { plots } = scene.display;
  const { format } = plots[index];
  const { frequencies } = scene.traces[0].trace;
  const span = frequencies[frequencies.length - 1] - frequencies[0];
  const figure = useMemo(
    () =>
      span === 0
        ? plotFigure(palette, stripPlot(history.strip, format, scene.ohms))
        : formatFigure(palette, scene, plots[index], history.held),
    [palette, scene, plots, index, format, span, history],
  );
  const pickFrequency = (place: Place): void =>
    pick(
      place,
      frequencies.map((hertz) => Math.abs((hertz - frequencies[0]) / span - place.x)),
    );
  const choose = (format: (typeof PLOT_NAMES)[number]): Promise<void> =>
    setDisplay({ plots: plots.with(index, { format, bottom: null, top: null }) as typeof plots });

  return (
    <section className="panel" aria-label={`Plot ${index + 1}`}>
      <header>
        <SelectField
          inline
          labelHidden
          label={`Format of plot ${index + 1}`}
          value={format}
          choices={PLOT_CHOICES}
          onCommit={choose}
        />
      </header>
      <div className="body">
        <Chart
          label={plotTitle(format)}
          figure={figure}
          onPick={span > 0 && format !== "distance" && format !== "time" ? pickFrequency : undefined}
        />
      </div>
    </section>
  );
}
