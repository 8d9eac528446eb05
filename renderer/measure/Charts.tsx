import { type KeyboardEvent, type ReactElement, useEffect, useMemo } from "react";
import { formatFigure } from "../../core/figures/rectangular.ts";
import { roundChartFigure } from "../../core/figures/round-chart.ts";
import { nearestPoint, sameFrequency } from "../../core/network/grid.ts";
import type { Trace } from "../../core/network/trace.ts";
import { CHART_NAMES, type ChartName, isResponse } from "../../core/traces/display.ts";
import type { Scene } from "../../core/traces/scene.ts";
import type { Picking, PointerPosition } from "../charts/gestures.ts";
import { useSceneOrigin } from "../export/origin.ts";
import { useStation } from "../link/connection.ts";
import { usePalette } from "../ui/theme.ts";
import { useMaximized } from "./arrangement.ts";
import { ChartPanel, useView } from "./ChartPanel.tsx";
import { dropMarker, moveMarker, useActiveMarker, useMarkers } from "./display.ts";
import { FormatChoice } from "./FormatChoice.tsx";
import { MarkerTable } from "./MarkerTable.tsx";
import { SmithHeading } from "./SmithHeading.tsx";
import { TuneButton } from "./tuning/TuneButton.tsx";
import { TuningView } from "./tuning/TuningView.tsx";
import { WavePanel } from "./WavePanel.tsx";

const STEPS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1, PageDown: -10, PageUp: 10 };
/** A press within this many pixels of a marker drags it. */
const GRIP = 12;

/** In pixels, from the pointer to a trace's point. */
type Distance = (place: PointerPosition, trace: Trace, point: number) => number;

const onSmithChart: Distance = ({ x, y, pixels }, { re, im }, point) =>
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
  const opened = useStation(({ project }) => project.settings.opened !== undefined);
  const isTuning = !opened && scene.traces[0].trace.frequencies.length === 1;
  const { point, hertz } = scene.markers[useActiveMarker()];
  useEffect(() => useMarkers.setState({ point, hertz }), [point, hertz]);
  return isTuning ? <TuningView scene={scene} /> : <SweepCharts scene={scene} opened={opened} />;
}

function SweepCharts({ scene, opened }: { scene: Scene; opened: boolean }): ReactElement {
  const { markers, display } = scene;
  const { frequencies } = scene.traces[0].trace;
  const active = useActiveMarker();
  const origin = useSceneOrigin(scene);
  const { point, hertz } = markers[active];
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
      data-origin={origin}
      onKeyDown={step}
      onKeyUp={dropMarker}
      onBlur={dropMarker}
    >
      <div className="panes grow">
        {shown.includes("round") && <SmithPanel scene={scene} active={active} />}
        <div className="stack">
          {shown.includes("wave") && <WavePanel point={point} />}
          {shown.includes("plot1") && <PlotPanel scene={scene} active={active} index={0} />}
          {shown.includes("plot2") && <PlotPanel scene={scene} active={active} index={1} />}
        </div>
      </div>
      <div className="read-outs">
        <MarkerTable scene={scene} active={active} />
        {!opened && <TuneButton hertz={hertz} />}
      </div>
    </div>
  );
}

function SmithPanel({ scene, active }: { scene: Scene; active: number }): ReactElement {
  const palette = usePalette();
  const figure = useMemo(() => roundChartFigure(palette, scene), [palette, scene]);
  const heading = <SmithHeading scene={scene} />;
  const picking = pickingOf(scene, active, onSmithChart);
  return (
    <ChartPanel name="round" heading={heading} figure={figure} axes={String(scene.display.radius)} picking={picking} />
  );
}

function PlotPanel({ scene, active, index }: { scene: Scene; active: number; index: 0 | 1 }): ReactElement {
  const palette = usePalette();
  const held = useStation(({ history }) => history.held);
  const name: ChartName = index === 0 ? "plot1" : "plot2";
  const plot = scene.display.plots[index];
  const { frequencies } = scene.traces[0].trace;
  const axes = JSON.stringify([plot, frequencies[0], frequencies[frequencies.length - 1]]);
  const span = useView(name, axes)?.x;
  const figure = useMemo(() => formatFigure(palette, scene, plot, { held, span }), [palette, scene, plot, held, span]);
  const picking = isResponse(plot.format) ? undefined : pickingOf(scene, active, inFrequency);
  return (
    <ChartPanel name={name} heading={<FormatChoice index={index} />} figure={figure} axes={axes} picking={picking} />
  );
}
