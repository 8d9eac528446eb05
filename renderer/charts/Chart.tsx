import { type PointerEvent, type ReactElement, useEffect, useRef, useState } from "react";
import type { Figure } from "../../core/figures/figure.ts";
import { saveChart } from "../export/save-chart.ts";
import { attempt } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Plotly } from "./plotly.ts";

/** A place in the plotting area, from 0 at its left or bottom to 1 at its right or top. */
export interface Place {
  x: number;
  y: number;
  /** False for the rest of a drag. */
  pressed: boolean;
}

interface ChartProps {
  /** Names the chart for screen readers and tests. */
  label: string;
  /** Keep it the same object (`useMemo`) while nothing in it changes. */
  figure: Figure;
  /** Called on a click, and all through a drag. */
  onPick?: (place: Place) => void;
}

const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false };

/** Fills its parent, which must have a size of its own. */
export function Chart({ label, figure, onPick }: ChartProps): ReactElement {
  const frame = useRef<HTMLDivElement>(null);
  const plot = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState<{ width: number; height: number }>();

  useEffect(() => {
    const element = plot.current!;
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize({ width: contentRect.width, height: contentRect.height }),
    );
    observer.observe(frame.current!);
    return () => {
      observer.disconnect();
      // plotly.js ends a drawing in promises, which throw if its chart is purged before they have run.
      setTimeout(() => element.isConnected || Plotly.purge(element));
    };
  }, []);

  useEffect(() => {
    if (!size || size.width < 10 || size.height < 10) return;
    // plotly.js writes into the layout that it is given.
    void Plotly.react(
      plot.current!,
      figure.data,
      { dragmode: false, ...structuredClone(figure.layout), ...size },
      CONFIG,
    );
  }, [figure, size]);

  const pick = (event: PointerEvent): void => {
    const area = plot.current!.querySelector(".nsewdrag")?.getBoundingClientRect();
    if (!onPick || !area || event.buttons !== 1) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    const [x, y] = [(event.clientX - area.left) / area.width, (area.bottom - event.clientY) / area.height];
    onPick({ x, y, pressed: event.type === "pointerdown" });
  };

  return (
    <div ref={frame} className="chart">
      <div className={onPick && "pickable"} role="img" aria-label={label} onPointerDown={pick} onPointerMove={pick}>
        <div ref={plot} />
      </div>
      <div className="row save">
        {(["png", "svg"] as const).map((format) => (
          <Button
            key={format}
            aria-label={`Save ${label} as ${format.toUpperCase()}`}
            onClick={() => attempt(() => saveChart(figure, label, format, size!))}
          >
            {format.toUpperCase()}
          </Button>
        ))}
      </div>
    </div>
  );
}
