import { memo, type ReactElement, type RefObject, useEffect, useLayoutEffect, useRef, useState } from "react";
import type { Figure } from "../../core/figures/figure.ts";
import { saveChart } from "../export/save-chart.ts";
import { attempt } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { type Picking, useGestures, type Zooming } from "./gestures.ts";
import { type Size, Surface } from "./surface.ts";

interface ChartProps {
  /** Names the chart for screen readers and tests. */
  label: string;
  /** Keep it the same object (`useMemo`) while nothing in it changes. */
  figure: Figure;
  picking?: Picking;
  /** `figure` must already show its view. */
  zooming?: Zooming;
}

/** Fills its parent, which must have a size of its own. */
export function Chart({ label, figure, picking, zooming }: ChartProps): ReactElement {
  const plot = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const surface = useRef<Surface>(null);
  const shown = useRef<{ figure: Figure; size: Size }>(null);
  const [size, setSize] = useState<Size>();

  useEffect(() => {
    const own = (surface.current ??= new Surface(plot.current!, canvas.current!));
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize({ width: contentRect.width, height: contentRect.height }),
    );
    observer.observe(plot.current!.parentElement!);
    return () => {
      observer.disconnect();
      own.close();
    };
  }, []);

  useLayoutEffect(() => {
    if (!size || size.width < 10 || size.height < 10) return;
    shown.current = { figure, size };
    surface.current!.show(figure, size);
  }, [figure, size]);

  const cursor = zooming?.view ? "pannable" : picking && "pickable";
  return (
    <div className="chart">
      <div className={cursor} role="img" aria-label={label} {...useGestures(surface, picking, zooming)}>
        <div ref={plot} />
        <canvas ref={canvas} />
      </div>
      <SaveButtons label={label} shown={shown} />
    </div>
  );
}

const SaveButtons = memo(function SaveButtons({
  label,
  shown,
}: {
  label: string;
  shown: RefObject<{ figure: Figure; size: Size } | null>;
}): ReactElement {
  return (
    <div className="row save">
      {(["png", "svg"] as const).map((format) => (
        <Button
          key={format}
          aria-label={`Save ${label} as ${format.toUpperCase()}`}
          onClick={() => attempt(() => saveChart(shown.current!.figure, label, format, shown.current!.size))}
        >
          {format.toUpperCase()}
        </Button>
      ))}
    </div>
  );
});
