import { type KeyboardEvent, memo, type ReactElement, useEffect, useMemo } from "react";
import { formatFigure, plotTitle } from "../../core/figures/rectangular.ts";
import { roundChartFigure, roundChartTitle } from "../../core/figures/round-chart.ts";
import { stripFigure } from "../../core/figures/strip.ts";
import { nearestPoint, sameFrequency } from "../../core/network/grid.ts";
import type { Trace } from "../../core/network/trace.ts";
import { CHART_NAMES, type ChartName, isResponse, PLOT_NAMES, type PlotName } from "../../core/traces/display.ts";
import type { Scene } from "../../core/traces/scene.ts";
import type { Picking, Place } from "../charts/gestures.ts";
import { useStation } from "../link/connection.ts";
import { SelectField } from "../ui/fields.tsx";
import { usePalette } from "../ui/theme.ts";
import { useMaximized } from "./arrangement.ts";
import { ChartPanel, useView } from "./ChartPanel.tsx";
import { dropMarker, moveMarker, setDisplay, useActiveMarker, useDisplay, useMarkers } from "./display.ts";
import { MarkerTable } from "./MarkerTable.tsx";
import { WavePanel } from "./WavePanel.tsx";

const PLOT_CHOICES = PLOT_NAMES.map((value) => ({ value, label: plotTitle(value) }));
const STEPS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1, PageDown: -10, PageUp: 10 };
/** A press this many pixels from a marker takes hold of it. */
const GRIP = 12;

/** In pixels, from the pointer to a trace's point. */
type Distance = (place: Place, trace: Trace, point: number) => number;

const onRoundChart: Distance = ({ x, y, pixels }, { re, im }, point) =>
  Math.hypot((re[point] - x) * pixels.x, (im[point] - y) * pixels.y);
const inFrequency: Distance = ({ x, pixels }, { frequencies }, point) =>
  Math.abs(frequencies[point] / 1e9 - x) * pixels.x;

function pickingOf({ markers, traces: [{ trace, marked }] }: Scene, active: number, distance: Distance): Picking {
  return {
    grip(place) {
      const gripped = [active, ...markers.keys()].find((i) => distance(place, marked, markers[i].at) < GRIP);
      if (gripped !== undefined) useMarkers.setState({ active: gripped });
      return gripped !== undefined;
    },
    move(place) {
      const away = trace.re.map((_, point) => distance(place, trace, point));
      const nearest = away.reduce(
        (best, pixels, point) => (pixels < away[best] || Number.isNaN(away[best]) ? point : best),
        0,
      );
      if (!Number.isNaN(away[nearest])) moveMarker(active, trace.frequencies[nearest]);
    },
    drop: dropMarker,
  };
}

export function Charts({ scene }: { scene: Scene }): ReactElement {
  const { markers, display } = scene;
  const { frequencies } = scene.traces[0].trace;
  const active = useActiveMarker();
  const { point, hertz } = markers[active];
  useEffect(() => useMarkers.setState({ point }), [point]);
  const opened = useStation(({ project }) => project.settings.opened !== undefined);
  // A file has no standing wave to show.
  const possible = CHART_NAMES.filter((name) => !(opened && name === "wave"));
  const unhidden = possible.filter((name) => !display.hidden.includes(name));
  const visible = unhidden.length > 0 ? unhidden : possible;
  const maximized = useMaximized();
  const shown = maximized && visible.includes(maximized) ? [maximized] : visible;

  const step = (event: KeyboardEvent): void => {
    const points = STEPS[event.key];
    if (!points || event.target instanceof HTMLSelectElement) return;
    event.preventDefault();
    // From between two points, the first step is to the one on that side.
    const nearest = nearestPoint(frequencies, hertz);
    const passed =
      !sameFrequency(frequencies[nearest], hertz) && Math.sign(frequencies[nearest] - hertz) === Math.sign(points);
    const to = nearest + points - (passed ? Math.sign(points) : 0);
    moveMarker(active, frequencies[Math.max(0, Math.min(frequencies.length - 1, to))]);
  };

  return (
    <div
      className="charts stack"
      role="group"
      aria-label="Charts; the arrow keys move the marker"
      tabIndex={0}
      onKeyDown={step}
      onKeyUp={dropMarker}
      onBlur={dropMarker}
    >
      <div className="panes grow">
        {shown.includes("round") && <RoundPanel scene={scene} active={active} />}
        <div className="stack">
          {shown.includes("wave") && <WavePanel point={point} />}
          {shown.includes("plot1") && <PlotPanel scene={scene} active={active} index={0} />}
          {shown.includes("plot2") && <PlotPanel scene={scene} active={active} index={1} />}
        </div>
      </div>
      <MarkerTable scene={scene} active={active} />
    </div>
  );
}

function RoundPanel({ scene, active }: { scene: Scene; active: number }): ReactElement {
  const palette = usePalette();
  const figure = useMemo(() => roundChartFigure(palette, scene), [palette, scene]);
  const heading = (
    <>
      <h2>{roundChartTitle(scene)}</h2>
      <span className="muted ellipsis grow">{scene.notes.filter((note) => !note.startsWith("Not ")).join(" · ")}</span>
    </>
  );
  const picking = pickingOf(scene, active, onRoundChart);
  return (
    <ChartPanel name="round" heading={heading} figure={figure} axes={String(scene.display.radius)} picking={picking} />
  );
}

function PlotPanel({ scene, active, index }: { scene: Scene; active: number; index: 0 | 1 }): ReactElement {
  const palette = usePalette();
  const { held, strip } = useStation(({ history }) => history);
  const name: ChartName = index === 0 ? "plot1" : "plot2";
  const plot = scene.display.plots[index];
  const { frequencies } = scene.traces[0].trace;
  const isStrip = frequencies[0] === frequencies[frequencies.length - 1];
  const axes = JSON.stringify([plot, frequencies[0], frequencies[frequencies.length - 1]]);
  const span = useView(name, axes)?.x;
  const figure = useMemo(
    () => (isStrip ? stripFigure(palette, scene, plot, strip) : formatFigure(palette, scene, plot, { held, span })),
    [palette, scene, plot, isStrip, strip, held, span],
  );
  const picking = isStrip || isResponse(plot.format) ? undefined : pickingOf(scene, active, inFrequency);
  return (
    <ChartPanel name={name} heading={<FormatChoice index={index} />} figure={figure} axes={axes} picking={picking} />
  );
}

const FormatChoice = memo(function FormatChoice({ index }: { index: 0 | 1 }): ReactElement {
  const { plots } = useDisplay();
  const choose = (format: PlotName): Promise<void> =>
    setDisplay({ plots: plots.with(index, { format, bottom: null, top: null }) as typeof plots });
  return (
    <SelectField
      inline
      labelHidden
      label={`Format of plot ${index + 1}`}
      value={plots[index].format}
      choices={PLOT_CHOICES}
      onCommit={choose}
    />
  );
});
