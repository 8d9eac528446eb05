// The script inside a report. It draws the figures that the page holds, and does nothing else.
import type { Figure } from "../../core/figures/figure.ts";
import { Plotly } from "../charts/plotly.ts";

for (const source of document.querySelectorAll('figure script[type="application/json"]')) {
  const { data, layout } = JSON.parse(source.textContent) as Figure;
  const plot = source.parentElement!.querySelector<HTMLElement>(".plot")!;
  void Plotly.react(plot, data, layout, { staticPlot: true });
}
