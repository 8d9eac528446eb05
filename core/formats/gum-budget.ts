// An uncertainty budget in the layout of the GUM (JCGM 100:2008), as CSV and as LaTeX.
// The measurand is complex, so a contribution is an rms error in Γ: √(var(Re Γ) + var(Im Γ)).
import { type Measurement, variancesAt } from "../calibration/measurement.ts";
import { InputError } from "../errors.ts";
import { QUALITIES } from "../estimation/quality.ts";
import { covarianceAt } from "../math/covariance.ts";
import { sum } from "../math/statistics.ts";
import { linearSize } from "../model/budget.ts";
import { ERRORS } from "../model/errors.ts";
import { type ErrorSource, SOURCES } from "../model/sources.ts";
import { K_INTERVAL } from "../traces/uncertainty.ts";
import {
  type Breakdown,
  breakDown,
  type BreakdownRow,
  type StandardsInUse,
  LEAST_SHARE,
} from "../uncertainty/breakdown.ts";
import { contributionsOf } from "../uncertainty/propagation.ts";
import { formatFrequency, rounded } from "../units.ts";
import { writeSheetWithOrigin } from "./csv/write.ts";
import { latexComment, latexText } from "./latex.ts";

export const BUDGET_FORMS = ["csv", "tex"] as const;
export type BudgetForm = (typeof BUDGET_FORMS)[number];

/** An input quantity. `uncertainty` is a standard uncertainty. An empty `unit` means that it is dimensionless, like Γ. */
interface Input {
  quantity: string;
  uncertainty: number;
  unit: string;
  contribution: number;
}

interface GumBudget {
  /** Such as `Γ of SN004 at 10.3 GHz`. */
  measurand: string;
  breakdown: Breakdown;
  /** The input quantities of each source, by its label. A source that has none is listed by its effect on Γ. */
  inputs?: Partial<Record<string, Input[]>>;
  /** The real and imaginary parts of Γ, each as its value and its standard uncertainty. */
  result?: { re: number[]; im: number[]; correlation: number };
  /** What a reader of the table must be told. */
  cautions?: string[];
  simulated: boolean;
  origin: readonly string[];
}

/** Each of these sources is the joint effect of many errors, so it has no single standard uncertainty to list. */
const JOINT: readonly ErrorSource[] = ["noise", "system", "definitions", "standards", "misfit", "repeats"];

function inputsOf(measurement: Measurement, point: number): GumBudget["inputs"] {
  const parts = contributionsOf(measurement.errors, point).flatMap(({ source, variance, row }) => {
    if (!row || !(variance > 0) || JOINT.includes(source)) return [];
    const { label, unit, source: usual } = ERRORS[row.kind];
    const quantity = source !== usual ? SOURCES[source].label : row.since ? `${label}, since the standards` : label;
    return { source, quantity, variance, ...linearSize(row.sigma / row.share, unit) };
  });
  const inputs: GumBudget["inputs"] = {};
  for (const quantity of new Set(parts.map((part) => part.quantity))) {
    const terms = parts.filter((part) => part.quantity === quantity);
    // A quantity may act in several places, and on the standards too. Its sensitivities add in quadrature.
    const contribution = Math.sqrt(sum(terms.map(({ variance }) => variance)));
    const sensitivity = Math.sqrt(sum(terms.map(({ variance, size }) => variance / size ** 2)));
    const [{ source, unit }] = terms;
    (inputs[SOURCES[source].label] ??= []).push({
      quantity,
      uncertainty: contribution / sensitivity,
      unit,
      contribution,
    });
  }
  // The estimator's noise includes the model's misfit. Take that out, since it has a row of its own.
  const { noise, noiseUnit, misfit } = measurement;
  const rms = noise * (misfit.noise / Math.hypot(misfit.noise, misfit.misfit) || 1);
  const [quantity, contribution] = [SOURCES.noise.label, Math.sqrt(variancesAt(measurement, point).noise!)];
  const shown = noiseUnit === "V" ? { uncertainty: 1e6 * rms, unit: "µV" } : { uncertainty: rms, unit: noiseUnit };
  return rms > 0 ? { ...inputs, [quantity]: [{ quantity, contribution, ...shown }] } : inputs;
}

/** The budget of one point of a sweep, at the port. */
export function budgetAt(
  measurement: Measurement,
  point: number,
  { kit, device }: { kit: StandardsInUse; device?: string },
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
    inputs: inputsOf(measurement, point),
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

/** A row of the table. One with no `uncertainty` is a sum of sources, and not an input quantity. */
type Line = Pick<Input, "quantity" | "contribution"> & Partial<Input & Pick<BreakdownRow, "type" | "degrees" | "date">>;

/**
 * The lines add in quadrature to the combined uncertainty. A result's covariance is also widened by Student's t where
 * there were few repeats. The GUM puts that in the coverage factor, so it is moved there.
 */
function tableOf({ breakdown: { rows, total }, inputs = {} }: GumBudget): {
  lines: Line[];
  combined: number;
  k: number;
} {
  const repeats = rows.find(({ label }) => label === SOURCES.repeats.label);
  const combined = Math.sqrt(total ** 2 - (repeats?.size ?? 0) ** 2);
  const lines: Line[] = rows
    .filter((row) => row !== repeats)
    .flatMap(({ label, size, type, degrees, date }) =>
      (inputs[label] ?? [{ quantity: label, uncertainty: size, unit: "", contribution: size }]).map((input) => ({
        ...input,
        type,
        degrees,
        date,
      })),
    )
    .filter(({ contribution }) => contribution ** 2 >= LEAST_SHARE * combined ** 2)
    .sort((a, b) => b.contribution - a.contribution);
  const rest = combined ** 2 - sum(lines.map(({ contribution }) => contribution ** 2));
  if (rest > 1e-9 * combined ** 2) lines.push({ quantity: "All smaller sources", contribution: Math.sqrt(rest) });
  return { lines, combined, k: K_INTERVAL * (total / combined || 1) };
}

const NOTES = [
  "Each contribution is an rms error in the complex Γ, and they add in quadrature.",
  "The standard uncertainty of a complex quantity is that of each part. Each is the value after the fit to the standards.",
  "A sensitivity coefficient is that of the corrected Γ, as a root sum of squares over the ways in which the quantity acts.",
  "Where the coefficient is 1, the row is the joint effect on Γ of several errors.",
  "The coverage factor includes Student's t, and so do the uncertainties of Γ's two parts.",
  // The coverage is lowest where the error lies along one line, and highest where it is circular.
  "A circle about Γ with the expanded uncertainty as its radius holds 95 to 98 %.",
];

function asCsv(budget: GumBudget): string {
  const { measurand, breakdown, result, cautions = [], origin } = budget;
  const { lines, combined, k } = tableOf(budget);
  const columns = {
    quantity: "Quantity",
    estimate: "Estimate",
    distribution: "Distribution",
    type: "Type",
    uncertainty: "Standard uncertainty",
    unit: "Unit",
    sensitivity: "Sensitivity coefficient (per unit)",
    contribution: "Contribution to u(Γ)",
    degrees: "Degrees of freedom",
    k: "Coverage factor k",
    date: "Measured on",
  };
  type Row = Partial<Record<keyof typeof columns, string | number>>;
  const rows: Row[] = [
    ...lines.map(({ uncertainty, degrees = "inf", ...line }) => ({
      ...line,
      ...(uncertainty && {
        uncertainty,
        sensitivity: line.contribution / uncertainty,
        estimate: 0,
        distribution: "normal",
        degrees,
      }),
    })),
    { quantity: "Combined standard uncertainty", contribution: combined, degrees: breakdown.degrees ?? "inf" },
    { quantity: "Expanded uncertainty", contribution: k * combined, k },
    ...(result
      ? [
          { quantity: "Re Γ", estimate: result.re[0], uncertainty: result.re[1] },
          { quantity: "Im Γ", estimate: result.im[0], uncertainty: result.im[1] },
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
function twoDigits(value: number): string {
  const [digits, exponent] = value.toExponential(1).split("e");
  if (value === 0) return "0";
  return Number(exponent) < -5 ? `${digits}\\times10^{${exponent}}` : value.toFixed(Math.max(0, 1 - Number(exponent)));
}

const degreesOf = (degrees: number | undefined): string =>
  degrees === undefined ? "$\\infty$" : degrees < 1e4 ? String(Math.floor(degrees)) : "$>10^4$";

/** For `\input`, in one column or two. It needs no package. */
function asLatex(budget: GumBudget): string {
  const { measurand, breakdown, result, cautions = [], simulated, origin } = budget;
  const { lines, combined, k } = tableOf(budget);
  const row = (...cells: string[]): string => `${cells.join(" & ")} \\\\`;
  const wide = (text: string): string => `\\multicolumn{6}{l}{${text}}`;
  const rows = lines.map(({ quantity, uncertainty, unit, contribution, type = "", degrees }) => {
    if (!uncertainty) return row(latexText(quantity), "", "", "", "", "", `$${twoDigits(contribution)}$`, "");
    const sensitivity = contribution / uncertainty;
    const [u, per] = unit ? [`${unit === "°" ? "" : "\\,"}${latexText(unit)}`, `/${latexText(unit)}`] : ["", ""];
    const c = sensitivity === 1 ? "1" : `$${twoDigits(sensitivity)}$${per}`;
    return row(
      latexText(quantity),
      "0",
      "normal",
      type,
      `$${twoDigits(uncertainty)}$${u}`,
      c,
      `$${twoDigits(contribution)}$`,
      degreesOf(degrees),
    );
  });
  const part = ([value, uncertainty]: number[]): string => {
    const decimals = Math.min(9, Math.max(0, 1 - Math.floor(Math.log10(uncertainty))));
    return `${value.toFixed(decimals)}$ ($u = ${uncertainty.toFixed(decimals)}$)`;
  };
  const days = [...new Set(lines.flatMap(({ date }) => date ?? []))];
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
      `$${twoDigits(combined)}$`,
      degreesOf(breakdown.degrees),
    ),
    row(wide(`Expanded uncertainty $U$, $k = ${k.toFixed(2)}$`), `$${twoDigits(k * combined)}$`, ""),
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
    ...(days.length > 0 ? [`The connections and drifts of Type A were measured on ${days.join(" and ")}.`] : []),
    "\\end{minipage}",
    "\\end{table*}",
  ].join("\n")}\n`;
}

export function writeBudget(budget: GumBudget, form: BudgetForm): string {
  return form === "csv" ? asCsv(budget) : asLatex(budget);
}
