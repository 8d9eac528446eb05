// The Smith and polar charts, on Cartesian axes of Γ: these can zoom, and they show a Γ that lies outside the unit circle.
import { add, complex, type Complex, div, ONE, polar, scale, sub } from "../math/complex.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import type { ChartGrid } from "../traces/display.ts";
import { DEGREE, rounded } from "../units.ts";
import { BACKDROP, baseLayout, type Figure, type PlotlyObject } from "./figure.ts";
import type { Palette } from "./palette.ts";

/** The axes reach this far past the rim, for its labels. */
export const RIM_ROOM = 1.12;
const RIM_LABELS = 1.065;
const GAP = complex(NaN, NaN);

export const gammasOf = (trace: Trace): Complex[] => Array.from(trace.re, (_, point) => valueAt(trace, point));

/** Values of Γ as a trace of a Smith chart. NaN leaves a gap. */
export function smithTrace(gammas: readonly Complex[], style: PlotlyObject): PlotlyObject {
  return {
    type: "scatter",
    x: gammas.map(({ re }) => re),
    y: gammas.map(({ im }) => im),
    hoverinfo: "skip",
    ...style,
  };
}

interface SmithView {
  grid: ChartGrid;
  /** The |Γ| at the rim. */
  radius: number;
}

export function smithFigure(
  palette: Palette,
  data: PlotlyObject[],
  layout: PlotlyObject = {},
  view: SmithView = { grid: "impedance", radius: 1 },
): Figure {
  const hidden = { type: "linear", visible: false, fixedrange: true, constrain: "domain" };
  const range = (): number[] => [-RIM_ROOM * view.radius, RIM_ROOM * view.radius];
  return {
    data: [...backdropOf(palette, view), ...data],
    layout: {
      ...baseLayout(palette),
      margin: { l: 4, r: 4, t: layout.showlegend ? 28 : 4, b: 4 },
      xaxis: { ...hidden, range: range() },
      yaxis: { ...hidden, range: range(), scaleanchor: "x" },
      ...layout,
    },
  };
}

/** The last grid is cached, because a live chart needs it at every update. */
let kept: { key: string; traces: PlotlyObject[] } | undefined;

function backdropOf(palette: Palette, view: SmithView): PlotlyObject[] {
  const key = `${palette.grid} ${view.grid} ${view.radius}`;
  if (kept?.key === key) return kept.traces;
  const { lines, labels } = view.grid === "polar" ? polarGrid(view.radius) : smithGrid(view);
  const rims = [view.radius, ...(view.radius > 1 ? [1] : [])].flatMap((radius) => [...circle(radius), GAP]);
  const backdrop = { meta: BACKDROP, mode: "lines", showlegend: false };
  const traces = [
    smithTrace(lines, { ...backdrop, name: "Grid", line: { color: palette.grid, width: 1.2 } }),
    smithTrace(rims, { ...backdrop, name: "Rim", line: { color: palette.axis, width: 1.2 } }),
    smithTrace(
      labels.map(({ at }) => at),
      {
        ...backdrop,
        name: "Grid labels",
        mode: "text",
        text: labels.map(({ text }) => text),
        textposition: labels.map(({ at }) => (at.im === 0 ? "bottom right" : "middle center")),
        textfont: { color: palette.muted, size: 11 },
      },
    ),
  ];
  return (kept = { key, traces }).traces;
}

export function circle(radius: number, centre = complex(0)): Complex[] {
  return arc(centre, radius, 0, Math.PI);
}

function arc(centre: Complex, radius: number, middle: number, halfAngle: number): Complex[] {
  const steps = 8 * Math.ceil(2 + 3 * halfAngle);
  return Array.from({ length: steps + 1 }, (_, i) =>
    add(centre, polar(radius, middle + halfAngle * ((2 * i) / steps - 1))),
  );
}

/** The part of a circle that lies within `rim` of the origin, by the law of cosines. */
export function arcWithin(rim: number, centre: Complex, radius: number): Complex[] {
  const away = Math.hypot(centre.re, centre.im);
  const cosine = (away * away + radius * radius - rim * rim) / (2 * away * radius);
  return cosine >= 1 ? [] : arc(centre, radius, Math.atan2(-centre.im, -centre.re), Math.acos(Math.max(-1, cosine)));
}

interface Grid {
  lines: Complex[];
  labels: { at: Complex; text: string }[];
}

function smithGrid({ grid, radius }: SmithView): Grid {
  const rim = Math.min(1, radius);
  // Near the centre z ≈ 1 + 2Γ, so even steps of z fill a zoomed chart.
  const step = rounded(rim / 2, 1);
  const steps = [1, 2, 3].map((count) => rounded(count * step, 3));
  const reactances = rim > 0.4 ? [0.2, 0.5, 1, 2, 5] : steps;
  const resistances = rim > 0.4 ? reactances : [1, ...steps.flatMap((x) => [rounded(1 - x, 6), rounded(1 + x, 6)])];
  const lines = [complex(-rim), complex(rim), GAP];
  const labels: Grid["labels"] = [];
  for (const r of resistances) {
    const crossing = div(sub(complex(r), ONE), add(complex(r), ONE));
    lines.push(...arcWithin(rim, complex(r / (1 + r)), 1 / (1 + r)), GAP);
    if (Math.abs(crossing.re) < 0.95 * rim) labels.push({ at: crossing, text: ` ${r}` });
  }
  for (const x of reactances.flatMap((x) => [x, -x])) {
    const points = arcWithin(rim, complex(1, 1 / x), 1 / Math.abs(x));
    if (points.length === 0) continue;
    const end = points[0].re < points.at(-1)!.re ? points[0] : points.at(-1)!;
    lines.push(...points, GAP);
    labels.push({ at: scale(end, RIM_LABELS), text: `${x > 0 ? "" : "−"}j${Math.abs(x)}` });
  }
  // Γ of an admittance y is minus that of the impedance y.
  const side = grid === "admittance" ? -1 : 1;
  return {
    lines: lines.map((point) => scale(point, side)),
    labels: labels.map(({ at, text }) => ({ at: scale(at, side), text })),
  };
}

function polarGrid(radius: number): Grid {
  const rings = [1, 2, 3, 4].map((fifths) => rounded((radius * fifths) / 5, 6));
  const angles = Array.from({ length: 12 }, (_, i) => 30 * i - 150);
  const towards = (degrees: number, magnitude: number): Complex => polar(magnitude, degrees * DEGREE);
  return {
    lines: [
      ...rings.flatMap((ring) => [...circle(ring), GAP]),
      ...angles.flatMap((degrees) => [complex(0), towards(degrees, radius), GAP]),
    ],
    labels: [
      ...rings.map((ring) => ({ at: complex(ring), text: ` ${ring}` })),
      ...angles
        .filter((degrees) => degrees !== 0)
        .map((degrees) => ({ at: towards(degrees, RIM_LABELS * radius), text: `${degrees}°`.replace("-", "−") })),
    ],
  };
}
