// The parts that all reports share.
import type { Figure } from "../figures/figure.ts";
import { withLegend } from "../figures/legend.ts";
import { describeLevels, type LimitLine, SIDES } from "../traces/limit-line.ts";
import { formatFrequency } from "../units.ts";
import { Html, markup, scriptJson } from "./html.ts";
import { reportStyle } from "./style.ts";

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/** The part of a chart's height that is reserved for its legend, in pixels. */
const LEGEND_ROW = 25;

export const SIMULATED_BANNER = markup`<p class="simulated"><strong>SIMULATED.</strong> This is not a measurement of hardware.</p>`;

/** A self-contained HTML page. */
export function page(title: string, program: string, body: Html, script?: string): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${POLICY}${script && "; script-src 'unsafe-inline'"}">
<title>${title}</title><style>${new Html(reportStyle(program))}</style></head>
<body><main>
${body}
</main>${script && markup`<script>${new Html(script.replaceAll("</script", "<\\/script"))}</script>`}</body></html>
`.markup;
}

/** Splits a line of a file's header into a name, which may be empty, and a value. */
export const entryOf = (line: string): string[] => /^([A-Z][\w ]{0,20}): (.*)$/s.exec(line)?.slice(1) ?? ["", line];

/** Names and their values. Empty ones are left out. */
export function list(entries: (string | undefined)[][]): Html {
  return markup`<dl>${entries.map(([name, value]) => value && markup`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`;
}

export function table(headings: string[], rows: (string | Html)[][], caption?: string): Html {
  return markup`<table>${caption && markup`<caption>${caption}</caption>`}<thead><tr>${headings.map((text) => markup`<th>${text}</th>`)}</tr></thead>
<tbody>${rows.map((cells) => markup`<tr>${cells.map((text) => markup`<td>${text}</td>`)}</tr>`)}</tbody></table>`;
}

export function limitTable(limits: readonly LimitLine[]): Html | false {
  const rows = limits.map((line) => [
    ...[line.startHz, line.stopHz].map((hertz) => (hertz === null ? "–" : formatFrequency(hertz, 6))),
    ...SIDES.map((side) => describeLevels(line, side).replaceAll("-", "−") || "–"),
    line.inVswr ? "VSWR" : "dB",
  ]);
  return rows.length > 0 && table(["Start", "Stop", "Min", "Max", "In"], rows, "Limits on |Γ|");
}

/** A figure's data and an empty box, into which the page's script draws it. */
export function chart({ title, figure }: { title: string; figure: Figure }, width: number, plotHeight: number): Html {
  const { data, layout, height } = withLegend({ ...figure, width, height: plotHeight - LEGEND_ROW });
  return markup`<figure><figcaption>${title}</figcaption><div class="plot" style="width: ${String(width)}px; height: ${String(height)}px"></div>
<script type="application/json">${scriptJson({ data, layout: { ...layout, width, height } })}</script></figure>`;
}
