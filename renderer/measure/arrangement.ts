// Which charts are hidden, maximized or zoomed. Only the hidden ones are saved in the project.
import { create } from "zustand";
import { plotTitle } from "../../core/figures/rectangular.ts";
import { roundChartTitle } from "../../core/figures/round-chart.ts";
import type { ChartName, Display } from "../../core/traces/display.ts";
import type { ChartView } from "../charts/zoom.ts";
import { useStation } from "../link/connection.ts";
import { setDisplay, useDisplay } from "./display.ts";

export const useMaximized = create<ChartName | undefined>()(() => undefined);

/** Each chart's zoom. It applies only while the chart's `axes` key equals `of`. */
export const useViews = create<Partial<Record<ChartName, { of: string; view: ChartView | undefined }>>>()(() => ({}));

export function showChart(name: ChartName, shown: boolean): Promise<void> {
  const others = useStation.getState().project.settings.display.hidden.filter((each) => each !== name);
  useMaximized.setState(undefined, true);
  return setDisplay({ hidden: shown ? others : [...others, name] });
}

/** A six-port has no shifter, and so no standing wave to plot against state. */
export function useWaveTitles(): Record<Display["wave"], string> {
  return useStation(({ project }) => project.settings.bench.states.length > 1)
    ? { marker: "Standing wave", map: "Standing-wave map" }
    : { marker: "Channels' circles", map: "Map of the readings" };
}

export function useChartTitles(): Record<ChartName, string> {
  const display = useDisplay();
  const [plot1, plot2] = display.plots.map(({ format }) => plotTitle(format));
  return { round: roundChartTitle({ display }), wave: useWaveTitles()[display.wave], plot1, plot2 };
}
