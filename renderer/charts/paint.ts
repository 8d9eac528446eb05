// Paints a figure's live traces on a canvas, as plotly.js would draw them. It supports only the styles that our figures
// use.
import type { PlotlyObject } from "../../core/figures/figure.ts";
import { coloured } from "../../core/imaging/colours.ts";

/** The plotting area in CSS pixels, and the values at its ends. */
export interface Frame {
  left: number;
  top: number;
  width: number;
  height: number;
  x: readonly number[];
  y: readonly number[];
}

interface Scatter {
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  mode: string;
  line?: { color?: string; width: number; dash?: string };
  fill?: string;
  fillcolor?: string;
  marker?: { symbol?: string; size: number; color: string };
  text?: string[];
  textposition?: string;
  textfont?: { color: string; size: number };
  cliponaxis?: boolean;
}

interface Heatmap {
  x0: number;
  dx: number;
  y0: number;
  dy: number;
  z: Float32Array[];
  zmin: number;
  zmax: number;
  colorscale: [number, string][];
}

type Context = CanvasRenderingContext2D;
/** From a value to a pixel. */
type ToPixel = (value: number) => number;

/** A step shorter than this, in pixels, cannot be seen. */
const LEAST_STEP = 0.75;

const DASHES: Partial<Record<string, number[]>> = { dot: [3, 3], dash: [9, 9], dashdot: [9, 3, 3, 3] };

export function paint(context: Context, frame: Frame, traces: readonly PlotlyObject[]): void {
  const { left, top, width, height, x, y } = frame;
  const across: ToPixel = (value) => left + ((value - x[0]) * width) / (x[1] - x[0]);
  const down: ToPixel = (value) => top + ((y[1] - value) * height) / (y[1] - y[0]);
  const inside = (px: number, py: number): boolean =>
    px >= left - 1 && px <= left + width + 1 && py >= top - 1 && py <= top + height + 1;

  const isMap = ({ type }: PlotlyObject): boolean => type === "heatmap";
  for (const map of traces.filter(isMap)) paintCells(context, map as unknown as Heatmap, across, down);
  for (const trace of traces.filter((trace) => !isMap(trace)) as unknown as Scatter[]) {
    if (trace.mode.includes("lines")) {
      context.save();
      context.beginPath();
      context.rect(left, top, width, height);
      context.clip();
      paintLine(context, trace, across, down);
      context.restore();
    }
    if (!trace.mode.includes("markers")) continue;
    for (let i = 0; i < trace.x.length; i++) {
      const [px, py] = [across(trace.x[i]), down(trace.y[i])];
      if (!inside(px, py)) continue;
      paintMarker(context, trace.marker!, px, py);
      if (trace.text) paintLabel(context, trace, trace.text[i], px, py, frame);
    }
  }
}

function paintCells(context: Context, map: Heatmap, across: ToPixel, down: ToPixel): void {
  const { x0, dx, y0, dy, z, zmin, zmax, colorscale } = map;
  const [columns, colours] = [z[0].length, colorscale.map(([, colour]) => colour)];
  const values = new Float32Array(columns * z.length);
  z.forEach((row, i) => values.set(row, i * columns));
  const cells = new OffscreenCanvas(columns, z.length);
  cells.getContext("2d")!.putImageData(new ImageData(coloured(values, [zmin, zmax], colours), columns), 0, 0);
  context.save();
  context.transform(across(dx) - across(0), 0, 0, down(dy) - down(0), across(x0 - dx / 2), down(y0 - dy / 2));
  context.imageSmoothingEnabled = false;
  context.drawImage(cells, 0, 0);
  context.restore();
}

function paintLine(context: Context, { x, y, line, fill, fillcolor }: Scatter, across: ToPixel, down: ToPixel): void {
  context.beginPath();
  // Points within one column of pixels are drawn as its two extremes, so a line costs what the chart's width allows.
  let [lastX, lastY, low, high, open] = [NaN, NaN, 0, 0, false];
  const finishColumn = (): void => {
    if (high - low < LEAST_STEP) return;
    context.lineTo(lastX, low);
    context.lineTo(lastX, high);
    context.lineTo(lastX, lastY);
  };
  for (let i = 0; i < x.length; i++) {
    const px = across(x[i]);
    const py = down(y[i]);
    const finite = Number.isFinite(px + py);
    if (open && finite && Math.abs(px - lastX) < LEAST_STEP) {
      if (py < low) low = py;
      if (py > high) high = py;
      lastY = py;
      continue;
    }
    if (open) finishColumn();
    if (finite) context[open ? "lineTo" : "moveTo"](px, py);
    open = finite;
    lastX = px;
    lastY = low = high = py;
  }
  if (open) finishColumn();

  if (fill) {
    context.fillStyle = fillcolor!;
    context.fill();
  }
  if (!line?.width) return;
  Object.assign(context, { strokeStyle: line.color, lineWidth: line.width, lineJoin: "bevel" });
  context.setLineDash(DASHES[line.dash ?? "solid"] ?? []);
  context.stroke();
}

function paintMarker(
  context: Context,
  { symbol = "circle", size, color }: NonNullable<Scatter["marker"]>,
  x: number,
  y: number,
): void {
  const radius = size / 2;
  const stroke = (...ends: number[]): void => {
    context.moveTo(x + ends[0] * radius, y + ends[1] * radius);
    for (let i = 2; i < ends.length; i += 2) context.lineTo(x + ends[i] * radius, y + ends[i + 1] * radius);
  };
  context.beginPath();
  context.fillStyle = context.strokeStyle = color;
  context.lineWidth = symbol === "line-ns-open" ? 1 : 2;
  if (symbol.startsWith("circle")) context.arc(x, y, radius, 0, 2 * Math.PI);
  else if (symbol === "diamond") stroke(0, -1.3, 1.3, 0, 0, 1.3, -1.3, 0);
  else if (symbol === "line-ns-open") stroke(0, -1.4, 0, 1.4);
  else for (const side of [-0.9, 0.9]) stroke(-0.9, side, 0.9, -side);
  if (symbol === "circle" || symbol === "diamond") context.fill();
  else context.stroke();
}

/** Draws a label above its point, within the chart's width. */
function paintLabel(
  context: Context,
  trace: Scatter,
  text: string,
  x: number,
  y: number,
  { left, width }: Frame,
): void {
  const { size, color } = trace.textfont!;
  context.font = `${size}px "Inter Variable", system-ui, sans-serif`;
  context.fillStyle = color;
  const length = context.measureText(text).width;
  const from = trace.textposition === "top right" ? Math.min(x + 5, left + width - length) : x - length / 2;
  const above = y - trace.marker!.size / 2 - 4;
  context.fillText(text, from, above < size ? y + trace.marker!.size / 2 + size : above);
}
