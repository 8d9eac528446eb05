// An uncertainty budget in the layout of the GUM (JCGM 100:2008), as CSV and as LaTeX.
// The measurand is complex, so a contribution is an rms error in Γ: the root of the two parts' variances together.
import { type Measurement, variancesAt } from "../calibration/measurement.ts";
import { InputError } from "../errors.ts";
import { QUALITIES } from "../estimation/quality.ts";
import { covarianceAt } from "../math/covariance.ts";
import { sum } from "../math/statistics.ts";
import { type Budget, BUDGET_TERMS, type BudgetTerm, describeTerm, TERM_NAMES } from "../model/budget.ts";
import { ERRORS } from "../model/errors.ts";
import { type Source, SOURCES } from "../model/sources.ts";
import { K_INTERVAL } from "../traces/uncertainty.ts";
import { type Breakdown, breakDown, type BreakdownRow, type Kit } from "../uncertainty/breakdown.ts";
import { formatFrequency, rounded } from "../units.ts";
import { writeSheetWithOrigin } from "./csv/sheet.ts";
import { latexComment, latexText } from "./latex.ts";

export const BUDGET_FORMS = ["csv", "tex"] as const;
export type BudgetForm = (typeof BUDGET_FORMS)[number];

/** An input quantity's own standard uncertainty. An empty unit is that of Γ. */
interface Input {
  size: number;
  unit: string;
}

export interface GumBudget {
  /** Such as `Γ of SN004 at 10.3 GHz`. */
  measurand: string;
  breakdown: Breakdown;
  /** By a row's label: its one input quantity, or else the sizes of the several that it holds. */
  inputs?: Partial<Record<string, Input | string>>;
  /** Γ's parts, each with its standard uncertainty. */
  result?: { re: number[]; im: number[]; correlation: number };
  /** What a reader of the table must be told. */
  cautions?: string[];
  simulated: boolean;
  origin: readonly string[];
}

/** The terms of the budget that are no kind of error themselves count with the drift. */
const sourceOf = (term: BudgetTerm): Source => (term in ERRORS ? ERRORS[term as keyof typeof ERRORS].source : "drift");

function inputsOf({ noise, noiseUnit, misfit }: Measurement, budget: Budget): GumBudget["inputs"] {
  const inputs: Record<string, Input | string> = {};
  for (const term of TERM_NAMES.filter((term) => term !== "noise" && budget.sizes[term] > 0)) {
    const [{ label, kind, unit, show }, size] = [BUDGET_TERMS[term], budget.sizes[term]];
    if (budget.measured?.[term]) {
      inputs[SOURCES[term as Source].label] = kind === "waveDown" ? { size, unit: "" } : { size: show(size), unit };
      continue;
    }
    const row = SOURCES[sourceOf(term)].label;
    inputs[row] = [inputs[row], `${label}: ${describeTerm(budget, term)}`].filter(Boolean).join("; ");
  }
  // The estimator's noise holds the misfit too, which has its own row.
  const share = misfit.noise / Math.hypot(misfit.noise, misfit.misfit) || 1;
  if (noise > 0)
    inputs[SOURCES.noise.label] =
      noiseUnit === "V" ? { size: 1e6 * share * noise, unit: "µV" } : { size: share * noise, unit: noiseUnit };
  return inputs;
}

/** Of one point of a sweep, as it was measured at the port. */
export function budgetAt(
  measurement: Measurement,
  point: number,
  { kit, budget, device }: { kit: Kit; budget: Budget; device?: string },
): Omit<GumBudget, "simulated" | "origin"> {
  const { frequencies, re, im, covariance, quality, fault } = measurement;
  if (fault) throw new InputError("the bench was faulty in this sweep, so no budget holds; mend it and sweep again");
  if (!(point < frequencies.length)) throw new InputError("the sweep has no such point; choose another");
  const [{ xx, xy, yy }, at] = [covarianceAt(covariance, point), formatFrequency(frequencies[point])];
  if (!Number.isFinite(xx + yy + re[point]))
    throw new InputError(`the point at ${at} has no uncertainty; choose another`);
  const { name, meaning } = QUALITIES[quality[point]];
  return {
    measurand: `Γ${device ? ` of ${device}` : ""} at ${at}`,
    breakdown: breakDown(variancesAt(measurement, point), kit),
    inputs: inputsOf(measurement, budget),
    result: {
      re: [re[point], Math.sqrt(xx)],
      im: [im[point], Math.sqrt(yy)],
      correlation: xy / Math.sqrt(xx * yy) || 0,
    },
    cautions: [
      ...(quality[point] ? [`This point is flagged ${name}, so its budget may not hold: ${meaning}.`] : []),
      "Γ is at the port, before any fixture, port extension or gate.",
    ],
  };
}

interface Line extends Partial<Pick<BreakdownRow, "type" | "degrees" | "date">> {
  quantity: string;
  /** Absent for a line that is no input quantity. */
  input?: Input & { sensitivity: number };
  contribution: number;
  sizes?: string;
}

/** Their contributions add up to the whole, as squares. */
function linesOf({ breakdown: { rows, total }, inputs = {} }: GumBudget): Line[] {
  const lines = rows.map(({ label, size: contribution, type, degrees, date }): Line => {
    if (label === SOURCES.repeats.label) return { quantity: label, contribution };
    const known = inputs[label];
    const { size, unit } = typeof known === "object" ? known : { size: contribution, unit: "" };
    const input = { size, unit, sensitivity: contribution / size || 0 };
    return { quantity: label, input, contribution, type, degrees, date, sizes: typeof known === "string" ? known : "" };
  });
  const rest = total ** 2 - sum(rows.map(({ size }) => size ** 2));
  return rest > 1e-9 * total ** 2
    ? [...lines, { quantity: "All smaller sources", contribution: Math.sqrt(rest) }]
    : lines;
}

const NOTES = [
  "Each contribution is an rms error in the complex Γ, and they add as squares.",
  "A source of several errors is given as their joint effect on Γ, so its sensitivity coefficient is 1.",
  // The share within k times the rms is least for an error along one line, and most for a circular one.
  "A circle about Γ with the expanded uncertainty as its radius holds 95 to 98 %.",
];
const SIZES_NOTE = "The budget's sizes, before standards or the band revise them";

function asCsv(budget: GumBudget): string {
  const { measurand, breakdown, result, cautions = [], origin } = budget;
  const columns = {
    quantity: "Quantity",
    estimate: "Estimate",
    distribution: "Distribution",
    type: "Type",
    size: "Standard uncertainty",
    unit: "Unit",
    sensitivity: "Sensitivity coefficient (per unit)",
    contribution: "Contribution to u(Γ)",
    degrees: "Degrees of freedom",
    k: "Coverage factor k",
    date: "Measured on",
    sizes: SIZES_NOTE,
  };
  type Row = Partial<Record<keyof typeof columns, string | number>>;
  const rows: Row[] = [
    ...linesOf(budget).map(({ input, degrees = "inf", ...line }) => ({
      ...line,
      ...(input && { ...input, estimate: 0, distribution: "normal", degrees }),
    })),
    { quantity: "Combined standard uncertainty", contribution: breakdown.total, degrees: breakdown.degrees ?? "inf" },
    { quantity: "Expanded uncertainty", contribution: K_INTERVAL * breakdown.total, k: K_INTERVAL },
    ...(result
      ? [
          { quantity: "Re Γ", estimate: result.re[0], size: result.re[1] },
          { quantity: "Im Γ", estimate: result.im[0], size: result.im[1] },
          { quantity: "Correlation of Re Γ and Im Γ", estimate: result.correlation },
        ]
      : []),
  ];
  const cellsOf = (row: Row) =>
    (Object.keys(columns) as (keyof Row)[]).map((name) => {
      const cell = row[name] ?? "";
      return typeof cell === "number" ? rounded(cell, 6) : cell;
    });
  return writeSheetWithOrigin(
    [Object.values(columns), ...rows.map(cellsOf)],
    [`Uncertainty budget of ${measurand}`, ...cautions, ...origin, ...NOTES],
  );
}

/** To two significant digits, as the GUM advises. */
function figure(value: number): string {
  const [digits, exponent] = value.toExponential(1).split("e");
  if (value === 0) return "0";
  return Number(exponent) < -5 ? `${digits}\\times10^{${exponent}}` : value.toFixed(Math.max(0, 1 - Number(exponent)));
}

const degreesOf = (degrees: number | undefined): string =>
  degrees === undefined ? "$\\infty$" : degrees < 1e4 ? String(Math.floor(degrees)) : "$>10^4$";

/** For `\input`, in one column or two. It needs no package. */
function asLatex(budget: GumBudget): string {
  const { measurand, breakdown, result, cautions = [], simulated, origin } = budget;
  const lines = linesOf(budget);
  const row = (...cells: string[]): string => `${cells.join(" & ")} \\\\`;
  const wide = (text: string): string => `\\multicolumn{6}{l}{${text}}`;
  const rows = lines.map(({ quantity, input, contribution, type = "", degrees }) => {
    if (!input) return row(latexText(quantity), "", "", "", "", "", `$${figure(contribution)}$`, "");
    const { size, unit, sensitivity } = input;
    const [u, per] = unit ? [`${unit === "°" ? "" : "\\,"}${latexText(unit)}`, `/${latexText(unit)}`] : ["", ""];
    const c = sensitivity === 1 ? "1" : `$${figure(sensitivity)}$${per}`;
    return row(
      latexText(quantity),
      "0",
      "normal",
      type,
      `$${figure(size)}$${u}`,
      c,
      `$${figure(contribution)}$`,
      degreesOf(degrees),
    );
  });
  const part = ([value, uncertainty]: number[]): string => {
    const decimals = Math.min(9, Math.max(0, 1 - Math.floor(Math.log10(uncertainty))));
    return `${value.toFixed(decimals)}$ ($u = ${uncertainty.toFixed(decimals)}$)`;
  };
  const listed = (lead: string, pick: (line: Line) => string | undefined): string[] => {
    const found = lines.filter(pick).map((line) => `\\emph{${latexText(line.quantity)}}: ${latexText(pick(line)!)}.`);
    return found.length > 0 ? [`\\par ${latexText(lead)}.`, ...found] : [];
  };
  return `${[
    ...origin.map(latexComment),
    "\\begin{table*}",
    "\\centering",
    `\\caption{Uncertainty budget of ${latexText(measurand)}${simulated ? " (simulated)" : ""}.}`,
    "\\footnotesize\\setlength{\\tabcolsep}{3pt}\\renewcommand{\\arraystretch}{1.2}",
    "\\begin{tabular}{lcccrrrr}",
    "\\hline",
    row("Quantity", "$x_i$", "Distribution", "Type", "$u(x_i)$", "$c_i$", "$u_i(\\Gamma)$", "$\\nu_i$"),
    "\\hline",
    ...rows,
    "\\hline",
    row(
      wide("Combined standard uncertainty $u_\\mathrm{c}$"),
      `$${figure(breakdown.total)}$`,
      degreesOf(breakdown.degrees),
    ),
    row(wide(`Expanded uncertainty $U$, $k = ${K_INTERVAL}$`), `$${figure(K_INTERVAL * breakdown.total)}$`, ""),
    "\\hline",
    "\\end{tabular}",
    "\\par\\smallskip\\begin{minipage}{\\linewidth}\\scriptsize",
    ...(result
      ? [
          `$\\mathrm{Re}\\,\\Gamma = ${part(result.re)} and $\\mathrm{Im}\\,\\Gamma = ${part(result.im)}, with a correlation of $${result.correlation.toFixed(2)}$.`,
        ]
      : []),
    "$x_i$ is the estimate, $u(x_i)$ its standard uncertainty, $c_i$ the sensitivity coefficient, $u_i(\\Gamma)$ the contribution and $\\nu_i$ the degrees of freedom.",
    ...[...cautions, ...NOTES].map(latexText),
    ...listed("Days of measurement", ({ date }) => date),
    ...listed(SIZES_NOTE, ({ sizes }) =>
      sizes?.replaceAll(": ", " ").replace(/(^|; )[A-Z]/g, (start) => start.toLowerCase()),
    ),
    "\\end{minipage}",
    "\\end{table*}",
  ].join("\n")}\n`;
}

export function writeBudget(budget: GumBudget, form: BudgetForm): string {
  return form === "csv" ? asCsv(budget) : asLatex(budget);
}
