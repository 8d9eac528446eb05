import { memo, type ReactElement, type RefObject, useEffect, useLayoutEffect, useRef, useState } from "react";
import type { Figure } from "../../core/figures/figure.ts";
import { type JournalColumn, COLUMNS } from "../../core/figures/print.ts";
import { type ExportOrigin, originOf } from "../export/origin.ts";
import { saveFigure, savePicture } from "../export/save-chart.ts";
import { attempt } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { inLightTheme } from "../ui/theme.ts";
import { type Picking, useGestures, type Zooming } from "./gestures.ts";
import { type ChartSize, Surface } from "./surface.ts";

interface ChartProps {
  /** Names the chart for screen readers and tests. */
  label: string;
  /** Keep it the same object (`useMemo`) while nothing in it changes. */
  figure: Figure;
  picking?: Picking;
  /** `figure` must already have the ranges of `zooming.view`. */
  zooming?: Zooming;
}

/** Fills its parent, which must have a size of its own. */
export function Chart({ label, figure, picking, zooming }: ChartProps): ReactElement {
  const plot = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const surface = useRef<Surface>(null);
  const shown = useRef<{ figure: Figure; size: ChartSize }>(null);
  const [size, setSize] = useState<ChartSize>();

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
    // Only the last figure of a task is drawn, so `inLightTheme` causes no redraw. This still comes before the next paint.
    let isLatest = true;
    queueMicrotask(() => isLatest && surface.current!.show(figure, size));
    return () => void (isLatest = false);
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
  shown: RefObject<{ figure: Figure; size: ChartSize } | null>;
}): ReactElement {
  const row = useRef<HTMLDivElement>(null);
  const origin = (): ExportOrigin => originOf(row.current!, label);
  const asFigure = (column: JournalColumn) => (): Promise<void> =>
    saveFigure(
      inLightTheme(() => shown.current!.figure),
      column,
      label,
      origin(),
    );
  const button = (kind: string, title: string, save: () => Promise<void>): ReactElement => (
    <Button aria-label={`Save ${label} as ${kind}`} title={title} onClick={() => attempt(save)}>
      {kind}
    </Button>
  );
  return (
    <div ref={row} className="row save">
      {button("PNG", "A picture, as on the screen", () =>
        savePicture(shown.current!.figure, shown.current!.size, label, origin()),
      )}
      {button("SVG", `A vector figure for a journal's column, ${COLUMNS.single.width} mm wide`, asFigure("single"))}
      {button("wide SVG", `A vector figure for two columns, ${COLUMNS.double.width} mm wide`, asFigure("double"))}
    </div>
  );
});
