// The pictures of a batch report. They are plain SVG, since plotly.js would take minutes over thousands of traces.
import { PALETTES } from "../../figures/palette.ts";
import { ambiguityOf, boundAt, type LimitLine, type Side, SIDES } from "../../traces/limit-line.ts";
import { formatFrequency, rounded } from "../../units.ts";
import { type Html, markup } from "../html.ts";
import { SHEET_WIDTH } from "../style.ts";
import type { Disposition } from "./counts.ts";
import type { Outline } from "./outline.ts";

interface ChartedUnit {
  serial: string;
  disposition: Disposition;
  outline: Outline;
}

const { text, muted, grid, axis, warning, bad, traces } = PALETTES.light;

const PASSED: Disposition[] = ["pass", "otherTest"];
/** If more units than this did not pass, they get a separate chart, since their traces would hide those that did. */
const CROWD = 20;

/** Later pens are drawn over earlier ones. The dashes distinguish them in a black-and-white print. */
const PENS: { name: string; of: Disposition[]; colour: string; dash?: string }[] = [
  { name: "no limits", of: ["noLimits"], colour: muted },
  { name: "passed", of: PASSED, colour: traces[0] },
  { name: "suspect", of: ["suspect"], colour: traces[3], dash: "1 3" },
  { name: "undecided", of: ["unsure"], colour: warning, dash: "6 3" },
  { name: "failed", of: ["fail"], colour: bad },
];

const [LEFT, TOP, WIDTH, HEIGHT, BELOW] = [36, 6, SHEET_WIDTH - 36 - 8, 210, 20];
/** A trace's coordinates are written as whole numbers of these steps, which keeps the file small. */
const STEPS_PER_PIXEL = 5;
/** The scale stops here unless a limit is lower, so that one deep null does not squash the rest of the chart. */
const DEEPEST_DB = -60;
/** A sloping limit may be curved in dB, and is drawn in this many straight pieces. */
const SLOPE_STEPS = 16;
const BINS = 20;

const px = (value: number): string => String(Number(value.toFixed(1)));

function ticksOf(from: number, to: number): number[] {
  if (from === to) return [from];
  const decade = 10 ** Math.floor(Math.log10((to - from) / 8));
  const step = decade * [1, 2, 5, 10].find((size) => size * decade >= (to - from) / 8)!;
  const first = Math.ceil(from / step - 1e-9);
  return Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, i) => rounded((first + i) * step, 12));
}

interface Bound {
  side: Side;
  /** Frequencies along the limit, and its level in dB at each. */
  along: number[];
  levels: number[];
}

/** Each unit's |Γ| in dB, drawn with the limits. `span` holds the chart's two ends, in Hz. */
export function traceCharts(
  units: readonly ChartedUnit[],
  limits: readonly LimitLine[],
  span: readonly number[],
): Html[] {
  const bounds = limits.flatMap((line) => boundsOf(line, span));
  const levels = bounds.flatMap((bound) => bound.levels);
  const deepest = levels.reduce((least, db) => Math.min(least, db - 10), DEEPEST_DB);
  let [low, high] = [Infinity, deepest];
  for (const values of [levels, ...units.map(({ outline }) => outline.points.map(({ db }) => db))])
    for (const db of values) [low, high] = [Math.min(low, db), Math.max(high, db)];
  low = Math.min(high, Math.max(low, deepest));
  const padding = Math.max(0.1, 0.05 * (high - low));
  const scale = [low === deepest ? low : low - padding, high + padding];

  const passed = units.filter(({ disposition }) => PASSED.includes(disposition));
  const others = units.filter(({ disposition }) => !PASSED.includes(disposition));
  const groups =
    others.length > CROWD && passed.length > 0
      ? { "the units that passed": passed, "the other units": others }
      : { "each unit": units };
  return Object.entries(groups).map(([which, own]) =>
    traceChart(`|Γ| in dB of ${which}, at the final test`, own, bounds, span, scale),
  );
}

function boundsOf(line: LimitLine, [startHz, stopHz]: readonly number[]): Bound[] {
  const [from, to] = [Math.max(startHz, line.startHz ?? 0), Math.min(stopHz, line.stopHz ?? stopHz)];
  if (from > to || ambiguityOf(line)) return [];
  const steps = (line.minDbAtStop ?? line.maxDbAtStop) === undefined ? 1 : SLOPE_STEPS;
  const along = Array.from({ length: steps + 1 }, (_, i) => from + ((to - from) * i) / steps);
  return SIDES.filter((side) => line[`${side}Db`] !== null).map((side) => ({
    side,
    along,
    levels: along.map((hertz) => boundAt(line, side, hertz)),
  }));
}

function traceChart(
  title: string,
  units: readonly ChartedUnit[],
  bounds: readonly Bound[],
  [startHz, stopHz]: readonly number[],
  [bottom, top]: readonly number[],
): Html {
  const x = (hertz: number): number => LEFT + WIDTH * (stopHz > startHz ? (hertz - startHz) / (stopHz - startHz) : 0.5);
  const y = (db: number): number => TOP + HEIGHT * Math.max(0, Math.min(1, (top - db) / (top - bottom)));

  const pathOf = ({ points }: Outline): string => {
    let [path, lastX, lastY] = ["", 0, 0];
    for (const { hertz, db, afterGap } of points) {
      const [atX, atY] = [Math.round(STEPS_PER_PIXEL * x(hertz)), Math.round(STEPS_PER_PIXEL * y(db))];
      // A stroke of zero length makes an isolated point visible.
      path += `${afterGap ? "m" : " "}${atX - lastX}${atY < lastY ? "" : " "}${atY - lastY}${afterGap ? "l0 0" : ""}`;
      [lastX, lastY] = [atX, atY];
    }
    return path;
  };
  const pens = PENS.map((pen) => ({ ...pen, own: units.filter(({ disposition }) => pen.of.includes(disposition)) }))
    .filter(({ own }) => own.length > 0)
    .map(({ name, colour, dash, own }) => ({
      key: markup`<span><svg width="22" height="8"><path d="M0 4h22" stroke="${colour}" stroke-width="2" stroke-dasharray="${dash ?? "none"}"/></svg> ${String(own.length)} ${name}</span>`,
      // The more traces, the fainter each is drawn, so that their density shows.
      paths: markup`<g class="traces" stroke="${colour}" stroke-opacity="${Math.min(0.9, Math.max(0.15, 3 / Math.sqrt(own.length))).toFixed(2)}" stroke-width="${String(STEPS_PER_PIXEL * (own.length > 50 ? 0.6 : 1.1))}" stroke-dasharray="${dash?.replace(/\d+/g, (length) => String(STEPS_PER_PIXEL * Number(length))) ?? "none"}">
${own.map(({ serial, outline }) => markup`<path d="${pathOf(outline)}"><title>${serial}</title></path>\n`)}</g>`,
    }));
  const dots = units.flatMap(({ serial, outline: { excursion } }) =>
    excursion
      ? markup`<circle cx="${px(x(excursion.hertz))}" cy="${px(y(excursion.db))}" r="2.6"><title>${serial}</title></circle>`
      : [],
  );
  const drawnBounds = bounds.map(({ side, along, levels }) => {
    // A limit at one frequency is drawn as a short bar.
    const widen = along[0] === along.at(-1) ? 6 : 0;
    const xs = along.map((hertz, i) => px(x(hertz) + (i === 0 ? -widen : widen)));
    const line = `M${xs.map((at, i) => `${at} ${px(y(levels[i]))}`).join(" ")}`;
    return { line, forbidden: `${line}V${side === "max" ? TOP : TOP + HEIGHT}H${xs[0]}z` };
  });

  return markup`<figure><figcaption>${title}</figcaption>
<svg role="img" aria-label="Traces over the limits" width="${String(SHEET_WIDTH)}" height="${String(TOP + HEIGHT + BELOW)}" fill="none" font-size="10">
${drawnBounds.map(({ forbidden }) => markup`<path d="${forbidden}" fill="${bad}" fill-opacity="0.07"/>`)}
${ticksOf(bottom, top).map((db) => markup`<path d="M${px(LEFT)} ${px(y(db))}h${px(WIDTH)}" stroke="${grid}"/><text x="${px(LEFT - 5)}" y="${px(y(db) + 3.5)}" text-anchor="end" fill="${muted}">${String(db).replace("-", "−")}</text>`)}
${ticksOf(startHz, stopHz).map((hertz) => markup`<path d="M${px(x(hertz))} ${px(TOP)}v${px(HEIGHT)}" stroke="${grid}"/><text x="${px(x(hertz))}" y="${px(TOP + HEIGHT + 14)}" text-anchor="${x(hertz) > SHEET_WIDTH - 30 ? "end" : "middle"}" fill="${muted}">${formatFrequency(hertz)}</text>`)}
<rect x="${px(LEFT)}" y="${px(TOP)}" width="${px(WIDTH)}" height="${px(HEIGHT)}" stroke="${axis}"/>
<g transform="scale(${String(1 / STEPS_PER_PIXEL)})" stroke-linecap="round" stroke-linejoin="round">${pens.map(({ paths }) => paths)}</g>
${drawnBounds.map(({ line }) => markup`<path d="${line}" stroke="${text}" stroke-width="1.6"/>`)}
<g fill="${bad}">${dots}</g></svg>
<p class="key">${pens.map(({ key }) => key)}${bounds.length > 0 && markup`<span><svg width="22" height="8"><path d="M0 4h22" stroke="${text}" stroke-width="2"/></svg> limit</span>`}${dots.length > 0 && markup`<span><svg width="8" height="8"><circle cx="4" cy="4" r="3" fill="${bad}"/></svg> furthest past a limit</span>`}</p></figure>`;
}

/** A histogram that fits in a table's cell. Its range includes the limits. */
export function histogram(values: readonly number[], limits: readonly number[]): Html {
  const [width, height] = [4 * BINS, 20];
  const all = [...values, ...limits];
  const [from, to] = [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))];
  const share = (value: number): number => (to > from ? (value - from) / (to - from) : 0.5);
  const bins = new Array<number>(BINS).fill(0);
  for (const value of values) bins[Math.min(BINS - 1, Math.floor(BINS * share(value)))]++;
  const tallest = Math.max(...bins);
  const bars = bins.map((count, i) =>
    count === 0 ? "" : `M${3 + 4 * i} ${height}v-${px(Math.max(1.5, ((height - 2) * count) / tallest))}`,
  );
  const marks = limits.map((limit) => `M${px(1 + width * share(limit))} 0v${height}`);
  return markup`<svg role="img" aria-label="Histogram" width="${px(width + 2)}" height="${px(height)}"><path d="M0 ${px(height)}h${px(width + 2)}" stroke="${axis}"/><path d="${bars.join("")}" stroke="${traces[0]}" stroke-width="3.4"/><path d="${marks.join("")}" stroke="${text}" stroke-width="1.4"/></svg>`;
}
