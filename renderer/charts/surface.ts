// A chart in two layers. plotly.js draws the static layer, and only when it changes. The live traces are painted on a
// canvas over it.
import { type Figure, LIVE, type PlotlyObject } from "../../core/figures/figure.ts";
import { keepUnchanged } from "../link/unchanged.ts";
import { type Frame, paint } from "./paint.ts";
import { Plotly } from "./plotly.ts";

export interface ChartSize {
  width: number;
  height: number;
}

const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false };

/** An empty trace that gives a live trace its entry in plotly.js's legend. */
function legendPlaceholder({ name, mode, line, marker, showlegend, legendrank }: PlotlyObject): PlotlyObject[] {
  // plotly.js throws on a style that is there but undefined.
  const styles = { ...(line ? { line } : {}), ...(marker ? { marker } : {}) };
  return showlegend === false ? [] : [{ type: "scatter", name, mode, legendrank, ...styles, x: [null], y: [null] }];
}

/** An empty trace that gives a live heat map its colour bar. */
function colourBarPlaceholder({ type, zmin, zmax, colorscale, colorbar }: PlotlyObject): PlotlyObject[] {
  const marker = { color: [zmin], cmin: zmin, cmax: zmax, colorscale, colorbar, showscale: true };
  return type === "heatmap" ? [{ type: "scatter", mode: "markers", marker, x: [null], y: [null] }] : [];
}

export class Surface {
  /** Absent until plotly.js has drawn the axes. */
  frame: Frame | undefined;
  private staticFigure: Figure | undefined;
  private live: PlotlyObject[] = [];

  constructor(
    private readonly plot: HTMLElement,
    private readonly canvas: HTMLCanvasElement,
  ) {}

  show(figure: Figure, size: ChartSize): void {
    // Tests and benchmarks read the figure from here, as they read plotly.js's data from its element.
    Object.assign(this.canvas, { figure });
    const { data, layout } = figure;
    this.live = data.filter(({ meta }) => meta === LIVE);
    const fixed = data
      .map((trace) => (trace.shortName ? { ...trace, name: trace.shortName } : trace))
      .flatMap((trace) =>
        trace.meta !== LIVE ? [trace] : layout.showlegend ? legendPlaceholder(trace) : colourBarPlaceholder(trace),
      );
    // With no trace at all, plotly.js would not take its axes' ranges as given.
    const traces = fixed.length > 0 ? fixed : [{ type: "scatter", x: [null], y: [null] }];
    const staticFigure = keepUnchanged<Figure>(this.staticFigure, {
      data: traces,
      layout: { dragmode: false, ...layout, ...size },
    });
    if (staticFigure === this.staticFigure) return this.paint();

    [this.staticFigure, this.frame] = [staticFigure, undefined];
    // plotly.js writes into the layout that it is given.
    const given = structuredClone(staticFigure.layout) as Record<string, { range?: number[] } | undefined>;
    void Plotly.react(
      this.plot,
      staticFigure.data.map((trace) => ({ ...trace })),
      given,
      CONFIG,
    ).then(() => {
      const area = this.plot.querySelector(".nsewdrag");
      if (staticFigure !== this.staticFigure || !area) return;
      const [left, top, width, height] = ["x", "y", "width", "height"].map((name) => Number(area.getAttribute(name)));
      this.frame = { left, top, width, height, x: given.xaxis?.range ?? [0, 1], y: given.yaxis?.range ?? [0, 1] };
      this.paint();
    });
  }

  close(): void {
    // plotly.js ends a drawing in promises, which throw if its chart is purged before they have run.
    setTimeout(() => this.plot.isConnected || Plotly.purge(this.plot));
  }

  private paint(): void {
    const { canvas, frame, live, staticFigure } = this;
    if (!frame) return;
    const { width, height } = staticFigure!.layout as unknown as ChartSize;
    const [across, down] = [width, height].map((length) =>
      live.length > 0 ? Math.round(length * devicePixelRatio) : 0,
    );
    if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
    if (live.length === 0) return;
    const context = canvas.getContext("2d")!;
    context.setTransform(across / width, 0, 0, down / height, 0, 0);
    context.clearRect(0, 0, width, height);
    paint(context, frame, live);
  }
}
