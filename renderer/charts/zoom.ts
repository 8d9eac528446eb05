// Zooming and panning. A view is the visible range of each axis.
import type { Figure } from "../../core/figures/figure.ts";

export interface ChartView {
  x: readonly number[];
  y: readonly number[];
}

/** Beyond this, neighbouring ticks would have the same label. */
const MOST_MAGNIFICATION = 1e4;

const AXES = ["x", "y"] as const;
const lengthOf = ([from, to]: readonly number[]): number => to - from;

export function viewOf({ layout }: Figure): ChartView {
  const [x, y] = AXES.map((axis) => (layout[`${axis}axis`] as { range: number[] }).range);
  return { x, y };
}

export function withView(figure: Figure, view: Partial<ChartView> | undefined): Figure {
  const layout = { ...figure.layout };
  for (const axis of AXES) {
    // A fixed tick step may leave no tick in view.
    const closer = view?.[axis] &&
      lengthOf(view[axis]) < lengthOf(viewOf(figure)[axis]) && { dtick: undefined, minor: {} };
    if (view?.[axis])
      layout[`${axis}axis`] = { ...(layout[`${axis}axis`] as object), range: [...view[axis]], ...closer };
  }
  return { ...figure, layout };
}

/** Zooms about a point, along `axes`. Undefined once all of `whole` is in view again. */
export function zoomed(
  view: ChartView,
  whole: ChartView,
  about: { x: number; y: number },
  factor: number,
  axes: readonly ("x" | "y")[] = AXES,
): ChartView | undefined {
  const next = { ...view };
  for (const axis of axes) {
    const magnification = lengthOf(whole[axis]) / lengthOf(view[axis]);
    const by = Math.min(factor, MOST_MAGNIFICATION / magnification);
    next[axis] =
      magnification * by <= 1.001 ? whole[axis] : view[axis].map((end) => about[axis] + (end - about[axis]) / by);
  }
  return AXES.every((axis) => String(next[axis]) === String(whole[axis])) ? undefined : next;
}

export function panned({ x, y }: ChartView, by: { x: number; y: number }): ChartView {
  return { x: x.map((end) => end - by.x), y: y.map((end) => end - by.y) };
}
