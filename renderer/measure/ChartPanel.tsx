import { memo, type ReactElement, type ReactNode, useMemo, useState } from "react";
import type { Figure } from "../../core/figures/figure.ts";
import { withHysteresis } from "../../core/figures/scale.ts";
import { CHART_NAMES, type ChartName } from "../../core/traces/display.ts";
import { Chart } from "../charts/Chart.tsx";
import type { Picking } from "../charts/gestures.ts";
import { type ChartView, viewOf, withView, zoomed } from "../charts/zoom.ts";
import { attempt } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { showChart, useChartTitles, useMaximized, useViews } from "./arrangement.ts";
import { useDisplay } from "./display.ts";

interface ChartPanelProps {
  name: ChartName;
  /** The title, or a menu in its place. */
  heading: ReactNode;
  figure: Figure;
  /** A key that changes when the axes get another meaning, which ends a zoom. Without it the chart cannot be zoomed. */
  axes?: string;
  picking?: Picking;
  /** For a Smith or polar chart in the stack, which needs more height. */
  tall?: boolean;
  /** It can be neither maximized nor hidden. */
  fixed?: boolean;
}

export function useView(name: ChartName, axes: string | undefined): ChartView | undefined {
  return useViews((views) => (views[name]?.of === axes ? views[name]?.view : undefined));
}

export function ChartPanel({ name, heading, figure, axes, picking, tall, fixed }: ChartPanelProps): ReactElement {
  const title = useChartTitles()[name];
  const view = useView(name, axes);
  const whole = useSteadyView(figure, axes, name === "round");
  const shown = useMemo(() => withView(figure, view ?? whole), [figure, view, whole]);
  const zooming = useMemo(() => {
    const onChange = (view: ChartView | undefined): void => useViews.setState({ [name]: { of: axes, view } });
    return whole && { view, whole, square: name === "round", onChange };
  }, [name, axes, view, whole]);
  return (
    <section className={`panel ${name}${tall ? " tall" : ""}`} aria-label={title}>
      <header>
        {heading}
        <Tools name={name} title={title} zooming={zooming} fixed={fixed} />
      </header>
      <div className="body">
        <Chart label={title} figure={shown} picking={picking} zooming={zooming} />
      </div>
    </section>
  );
}

/** The figure's ranges with hysteresis, so that noise does not change the scale at every sweep. */
function useSteadyView(figure: Figure, axes: string | undefined, square: boolean): ChartView | undefined {
  const [held, setHeld] = useState<{ axes: string; view: ChartView }>();
  if (axes === undefined) return undefined;
  const { x, y } = viewOf(figure);
  const before = held?.axes === axes ? held.view : undefined;
  const view = { x, y: square ? y : withHysteresis(y, before?.y) };
  if (before && String([before.x, before.y]) === String([view.x, view.y])) return before;
  setHeld({ axes, view });
  return view;
}

type ToolsProps = { name: ChartName; title: string; fixed?: boolean } & Pick<Parameters<typeof Chart>[0], "zooming">;

const Tools = memo(function Tools({ name, title, zooming, fixed }: ToolsProps): ReactElement {
  const maximized = useMaximized() === name;
  const isLast = useDisplay().hidden.length === CHART_NAMES.length - 1;
  const tool = (label: string, sign: string, onClick: () => void, disabled = false): ReactElement => (
    <Button
      kind="quiet"
      className="icon"
      aria-label={`${label} ${title}`}
      title={label}
      disabled={disabled}
      onClick={onClick}
    >
      {sign}
    </Button>
  );
  const zoom = (factor: number) => (): void => {
    const { whole, view = whole, onChange } = zooming!;
    onChange(zoomed(view, whole, { x: (view.x[0] + view.x[1]) / 2, y: (view.y[0] + view.y[1]) / 2 }, factor));
  };
  return (
    <div className="row tools">
      {zooming?.view && (
        <Button className="reset" aria-label={`Show all of ${title}`} onClick={() => zooming.onChange(undefined)}>
          Show all
        </Button>
      )}
      {zooming && tool("Zoom in on", "+", zoom(2))}
      {zooming && tool("Zoom out of", "−", zoom(1 / 2), !zooming.view)}
      {!fixed &&
        tool(maximized ? "Restore" : "Maximize", maximized ? "❐" : "⤢", () =>
          useMaximized.setState(maximized ? undefined : name, true),
        )}
      {!fixed && tool("Hide", "✕", () => attempt(() => showChart(name, false)), isLast)}
    </div>
  );
});
