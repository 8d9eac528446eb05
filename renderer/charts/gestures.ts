// What the pointer does on a chart. The wheel zooms. A drag moves a marker, or pans where the chart is zoomed in.
import { type PointerEvent, type RefObject, useRef, type WheelEvent } from "react";
import type { Frame } from "./paint.ts";
import type { Surface } from "./surface.ts";
import { panned, type ChartView, zoomed } from "./zoom.ts";

/** The pointer, in the axes' values, and how many pixels a unit of each takes. */
export interface PointerPosition {
  x: number;
  y: number;
  pixels: { x: number; y: number };
}

export interface Picking {
  /** Starts to drag the marker at this position. False if there is none. */
  grip(place: PointerPosition): boolean;
  move(place: PointerPosition): void;
  drop(): void;
}

export interface Zooming {
  /** If undefined, the chart shows `whole`. */
  view: ChartView | undefined;
  whole: ChartView;
  /** Both axes keep one scale. */
  square?: boolean;
  onChange(view: ChartView | undefined): void;
}

/** In pixels: a press that moves less is a click. */
const CLICK = 4;
/** Scrolling by this many pixels doubles the magnification. */
const DOUBLING = 300;

function placeIn(
  { left, top, width, height, x, y }: Frame,
  { clientX, clientY, currentTarget }: PointerEvent | WheelEvent,
): PointerPosition {
  const box = currentTarget.getBoundingClientRect();
  const pixels = { x: width / (x[1] - x[0]), y: height / (y[1] - y[0]) };
  return { x: x[0] + (clientX - box.left - left) / pixels.x, y: y[1] - (clientY - box.top - top) / pixels.y, pixels };
}

export function useGestures(surface: RefObject<Surface | null>, picking?: Picking, zooming?: Zooming) {
  const press = useRef<{ frame: Frame; from: PointerPosition; does: "pick" | "pan" | "either" }>(undefined);

  return {
    onPointerDown(event: PointerEvent): void {
      const frame = surface.current?.frame;
      if (!frame || event.button === 2 || !(picking || zooming)) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      const from = placeIn(frame, event);
      const pans = event.button === 1 || event.shiftKey || !picking;
      const gripped = !pans && picking.grip(from);
      press.current = { frame, from, does: pans ? "pan" : zooming?.view && !gripped ? "either" : "pick" };
      if (press.current.does === "pick" && !gripped) picking!.move(from);
    },

    onPointerMove(event: PointerEvent): void {
      if (!press.current) return;
      const { frame, from, does } = press.current;
      const place = placeIn(frame, event);
      if (does === "pick") return picking?.move(place);
      const by = { x: place.x - from.x, y: place.y - from.y };
      if (does === "either" && Math.hypot(by.x * from.pixels.x, by.y * from.pixels.y) < CLICK) return;
      press.current.does = "pan";
      zooming?.onChange(panned(frame, by));
    },

    onLostPointerCapture(): void {
      const { from, does } = press.current ?? {};
      press.current = undefined;
      if (does === "either") picking?.move(from!);
      if (does === "either" || does === "pick") picking?.drop();
    },

    /** Over an axis's labels, it zooms that axis alone. */
    onWheel(event: WheelEvent): void {
      const frame = surface.current?.frame;
      if (!frame || !zooming) return;
      const { view, whole, square, onChange } = zooming;
      const about = placeIn(frame, event);
      const alone = square ? undefined : about.x < frame.x[0] ? "y" : about.y < frame.y[0] ? "x" : undefined;
      const pixels = event.deltaMode === 0 ? event.deltaY : 30 * event.deltaY;
      onChange(zoomed(view ?? whole, whole, about, 2 ** (-pixels / DOUBLING), alone && [alone]));
    },
  };
}
