import { type ReactElement, useMemo } from "react";
import { type Plot, plotFigure } from "../../core/figures/plot.ts";
import { Panel } from "../ui/Panel.tsx";
import { usePalette } from "../ui/theme.ts";
import { Chart } from "./Chart.tsx";

export function PlotPanel({ plot }: { plot: Plot }): ReactElement {
  const palette = usePalette();
  const figure = useMemo(() => plotFigure(palette, plot), [palette, plot]);
  return (
    <Panel title={plot.title}>
      <Chart label={plot.title} figure={figure} />
    </Panel>
  );
}

/** One or two plots take the whole width; more go in two columns. */
export function Plots({ plots }: { plots: readonly Plot[] }): ReactElement {
  return (
    <div className={plots.length > 2 ? "plots paired" : "plots"} role="group" aria-label="Plots" tabIndex={0}>
      {plots.map((plot) => (
        <PlotPanel key={plot.title} plot={plot} />
      ))}
    </div>
  );
}
