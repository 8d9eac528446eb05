import type { Scene } from "../traces/scene.ts";
import type { Figure } from "./figure.ts";
import type { Palette } from "./palette.ts";
import { formatFigure, plotTitle } from "./rectangular.ts";
import { roundChartFigure, roundChartTitle } from "./round-chart.ts";

/** The Smith or polar chart and then each plot, as the display settings have them. */
export function sceneFigures(palette: Palette, scene: Scene): { title: string; figure: Figure }[] {
  return [
    { title: roundChartTitle(scene), figure: roundChartFigure(palette, scene) },
    ...scene.display.plots.map((plot) => ({
      title: plotTitle(plot.format),
      figure: formatFigure(palette, scene, plot),
    })),
  ];
}
