// A measurement's report: one self-contained HTML file. Its charts are the same figures as on the screen.
import { counted } from "../errors.ts";
import { describeFlags, Quality } from "../estimation/quality.ts";
import { materialFigure, materialPlots } from "../figures/material.ts";
import { PALETTES } from "../figures/palette.ts";
import { type Plot, plotFigure } from "../figures/plot.ts";
import { sceneFigures } from "../figures/scene.ts";
import { type Finding, gravest } from "../finding.ts";
import type { TextFile } from "../formats/text.ts";
import type { JudgedMaterial } from "../materials/limits.ts";
import { materialNotes, materialTables } from "../materials/wording.ts";
import { covarianceAt, majorAxis } from "../math/covariance.ts";
import { median } from "../math/statistics.ts";
import { COVERAGE_FACTOR } from "../model/tolerance.ts";
import { describeSpan, sameFrequency } from "../network/grid.ts";
import { capitalized } from "../text.ts";
import { limitedQuantities, RESONANCE_QUANTITIES } from "../traces/display.ts";
import { markerTable } from "../traces/marker-table.ts";
import { describeBounds, describeCoupling, describeQuantity, RESONANCE_WORDS } from "../traces/resonance-limits.ts";
import type { Scene } from "../traces/scene.ts";
import { type AnyTrace, describeGain } from "../traces/uncertainty.ts";
import { worstResult, type Judgement } from "../traces/verdict.ts";
import type { Breakdown } from "../uncertainty/breakdown.ts";
import { rounded } from "../units.ts";
import { type Html, markup } from "./html.ts";
import { chart, entryOf, limitTable, list, page, SIMULATED_BANNER, table } from "./parts.ts";
import { SHEET_WIDTH } from "./style.ts";

/** One measurement in a report. */
export interface ReportedMeasurement extends TextFile {
  trace: AnyTrace;
  /** The lines of its file's header. */
  header: readonly string[];
  simulated: boolean;
  /** As `judgeDevice` gives it. */
  verdict?: Judgement;
}

export interface MeasurementReport {
  title: string;
  /** Such as the device and the operator. Empty ones are left out. */
  fields: Record<string, string | undefined>;
  scene: Scene;
  measurements: ReportedMeasurement[];
  /** Where the uncertainty comes from, at each of the scene's markers. */
  breakdowns?: Breakdown[];
  /** Present if the measurement is of a known load, and was compared with that load's definition. */
  verification?: { findings: Finding[]; plots: Plot[] };
  material?: JudgedMaterial;
  /** The warnings of the sweep and of its calibration. */
  warnings?: string[];
  program: string;
}

const VERIFIED = {
  pass: { verdict: "pass", label: "VERIFIED" },
  warning: { verdict: "unsure", label: "WITH WARNINGS" },
  fail: { verdict: "fail", label: "NOT VERIFIED" },
};

const SMITH_CHART_SIZE = 380;
const PLOT_HEIGHT = 185;

/** `script` draws the figures. */
export function writeReport(
  { title, fields, scene, measurements, breakdowns, verification, material, warnings = [], program }: MeasurementReport,
  script: string,
): string {
  const [smithChart, ...plots] = sceneFigures(PALETTES.light, scene);
  plots.push(
    ...(verification?.plots ?? []).map((plot) => ({ title: plot.title, figure: plotFigure(PALETTES.light, plot) })),
  );
  const result = verification
    ? VERIFIED[gravest(verification.findings)]
    : worstResult(measurements.map(({ verdict }) => verdict));
  const several = measurements.length > 1;
  const { frequencies } = scene.traces[0].trace;
  const summary = {
    ...fields,
    Sweep: `${describeSpan(frequencies)}, ${counted(frequencies.length, "point")}`,
    Uncertainty: several ? undefined : describeUncertainty(measurements[0].trace),
  };
  const cautions = [...new Set([...warnings, ...scene.notes.filter((note) => note.startsWith("Not "))])].filter(
    (warning) => !measurements.some(({ trace }) => describeGain(trace) === warning),
  );
  const body = markup`<header><h1>${title}</h1>${result && markup`<div class="verdict ${result.verdict}">${result.label}</div>`}</header>
${measurements.some(({ simulated }) => simulated) && SIMULATED_BANNER}
${measurements.map((measurement) => [faultBanner(measurement, several), gainBanner(measurement, several)])}
${cautions.map((caution) => markup`<p class="caution">${capitalized(caution)}.</p>`)}
${verification?.findings.map(({ level, message }) => markup`<p class="finding ${VERIFIED[level].verdict}">${capitalized(message)}.</p>`)}
${measurements.map(({ name, verdict }) => verdict && markup`<p class="finding">${several && `${name}: `}<strong class="${verdict.verdict}">${verdict.label}</strong>, ${verdict.reason}.</p>`)}
${material && materialSection(material)}
<div class="beside">${chart(smithChart, SMITH_CHART_SIZE, SMITH_CHART_SIZE)}<div>${list(Object.entries(summary))}${limitTable(scene.display.limits)}</div></div>
${plots.map((plot) => chart(plot, SHEET_WIDTH, PLOT_HEIGHT))}
${resonanceSection(scene)}
<section class="whole"><h2>Markers</h2>${markers(scene)}</section>
${breakdowns && markup`<section class="whole"><h2>Uncertainty by source</h2>${sources(scene, breakdowns)}</section>`}
${measurements.map((measurement) => details(measurement, several))}`;
  return page(title, program, body, script);
}

function materialSection({ conditions, limits, fit, problem, judged }: JudgedMaterial): Html {
  const plots = fit
    ? materialPlots(fit).map((plot) => ({ title: plot.title, figure: plotFigure(PALETTES.light, plot) }))
    : [];
  const smithChart = fit && { title: "Model and measurement", figure: materialFigure(PALETTES.light, fit) };
  return markup`<h2>Material</h2>
${problem && markup`<p class="fault">${capitalized(problem)}.</p>`}
${fit?.findings.map(({ level, message }) => markup`<p class="${level === "fail" ? "fault" : "caution"}">${capitalized(message)}.</p>`)}
${judged && markup`<p class="finding"><strong class="${judged.verdict}">${judged.label}</strong>, ${judged.reason}.</p>`}
${fit && materialTables(fit).map(([, [headings, ...rows]]) => table(headings, rows))}
<div class="beside">${smithChart && chart(smithChart, SMITH_CHART_SIZE, SMITH_CHART_SIZE)}${list([
    ...conditions,
    ["Limits", limits.join("; ")],
    ["Fit", fit && materialNotes(fit).join(" ")],
  ])}</div>
${plots.map((plot) => chart(plot, SHEET_WIDTH, PLOT_HEIGHT))}
<h2>Reflection</h2>`;
}

function resonanceSection({ resonance, display }: Scene): Html | undefined {
  if (!resonance) return undefined;
  const { fit, problem } = resonance;
  if (!fit) return markup`<p class="caution">${capitalized(problem)}.</p>`;
  const rows = RESONANCE_QUANTITIES.map((name) => {
    const limit =
      limitedQuantities(display.resonance).includes(name) && describeBounds(display.resonance.limits[name]!, name);
    return [RESONANCE_WORDS[name], describeQuantity(fit, name), limit || "–"];
  });
  return markup`<section class="whole"><h2>Resonance</h2>${table([capitalized(describeCoupling(fit)), "Value", "Limit"], rows)}</section>`;
}

function markers(scene: Scene): Html {
  const { headings, rows } = markerTable(scene);
  const remarks = rows.map(({ cells, remark }) => remark && markup`<p class="muted">Marker ${cells[0]}: ${remark}</p>`);
  return markup`${table(
    headings,
    rows.map(({ cells }) => cells),
  )}${remarks}${interpolations(scene)}`;
}

const radiusAt = (covariance: Float64Array, point: number): number => {
  const { xx, xy, yy } = covarianceAt(covariance, point);
  return COVERAGE_FACTOR * majorAxis(xx, xy, yy);
};

/** A note for each marker between points at which the interpolation error raises the uncertainty by over 10 %. */
function interpolations({ markers, traces: [{ trace, marked }] }: Scene): (Html | undefined)[] {
  return markers.map(({ hertz, point, at }, i) => {
    if (!trace.covariance || !marked.covariance || sameFrequency(hertz, trace.frequencies[point])) return undefined;
    const [own, nearest] = [radiusAt(marked.covariance, at), radiusAt(trace.covariance, point)];
    if (!(own > 1.1 * nearest)) return undefined;
    const text = `Marker ${i + 1} lies between measured points. With the interpolation error its uncertainty is ${rounded(own, 2)} in Γ, against ${rounded(nearest, 2)} at the nearest point. More points would lower it.`;
    return markup`<p class="muted">${text}</p>`;
  });
}

function faultBanner({ name, trace, header }: ReportedMeasurement, several: boolean): Html | false {
  const health = header.find((line) => line.startsWith("Health: "))?.slice("Health: ".length);
  const faulty = trace.quality?.includes(Quality["bench-fault"]) ?? false;
  return (
    faulty &&
    markup`<p class="fault">${several && `${name}: `}<strong>NOT TO BE TRUSTED.</strong> ${health ?? "The bench was faulty"}.</p>`
  );
}

function gainBanner({ name, trace }: ReportedMeasurement, several: boolean): Html | undefined {
  const gain = describeGain(trace);
  return gain === undefined ? undefined : markup`<p class="caution">${several && `${name}: `}${gain}.</p>`;
}

function sources({ markers }: Scene, breakdowns: readonly Breakdown[]): Html {
  const dates = new Map(breakdowns.flatMap(({ rows }) => rows.map(({ label, date }) => [label, date] as const)));
  const cell = (value: number | undefined): string => value?.toFixed(4) ?? "–";
  const rows = [
    ...[...dates].map(([label, date]) => [
      date ? `${label}, measured on ${date}` : label,
      ...breakdowns.map(({ rows }) => cell(rows.find((row) => row.label === label)?.size)),
    ]),
    ["All together", ...breakdowns.map(({ total }) => cell(total))],
  ];
  const advice = [...new Set(breakdowns.map((each) => each.advice))].map((text) => {
    const numbers = breakdowns.flatMap((each, i) => (each.advice === text ? i + 1 : []));
    return markup`<p>Would help most at marker ${numbers.join(", ")}: ${text}.</p>`;
  });
  return markup`${table(["Standard uncertainty of Γ at the nearest point, before any gate", ...markers.map((_, i) => `Marker ${i + 1}`)], rows)}${advice}`;
}

function describeUncertainty({ covariance, re }: AnyTrace): string {
  if (!covariance) return "Not in this file, so limits are tested on the values alone";
  const radii = re.map((_, point) => radiusAt(covariance, point));
  const largest = radii.reduce((most, radius) => Math.max(most, radius));
  return `${rounded(median(radii), 2)} in Γ (median) and ${rounded(largest, 2)} at most, at the measured points. Ellipses, bands and ± hold 95 % of the probability`;
}

function details({ name, text, trace, header }: ReportedMeasurement, several: boolean): Html {
  const lines = header.map(entryOf);
  const flags = describeFlags(trace.quality ?? new Uint8Array()).map((line) => ["Flags", line]);
  return markup`<section class="whole"><h2>${several ? name : "How it was measured"}</h2>
${list([...lines.slice(0, 40), ...(several ? [["Uncertainty", describeUncertainty(trace)]] : []), ...flags])}
<p class="files"><a download="${name}" href="data:text/plain;charset=utf-8,${encodeURIComponent(text.toWellFormed())}">Save ${name}</a></p></section>`;
}
