// Model selection by χ²: a constant permittivity, a relaxation or a conductivity. The dispersive laws are fitted only
// where they could change the result, so a low-loss sample that fits well costs no extra time.
import type { Branch, Fitter } from "./branches.ts";
import { searchBranches } from "./search.ts";
import type { LayerQuantity } from "./stack.ts";
import { NEAR_DEBYE, type Unknowns } from "./unknowns.ts";

/** One hypothesis, fitted. Its best branch is first. */
export interface FittedHypothesis {
  fitter: Fitter;
  branches: Branch[];
}

export interface DispersionChoice {
  chosen: FittedHypothesis;
  /** A relaxation that the data neither require nor rule out. The constant model's intervals must cover it too. */
  rival?: FittedHypothesis;
  /** If a relaxation was chosen, its simplest form that fits as well. */
  simplest?: FittedHypothesis;
}

/** Above this tan δ, the Kramers-Kronig relations make ε′ change across a band, so a relaxation needs less evidence. */
export const LOSSY = 0.1;
/** By how much χ² must fall for a relaxation to be chosen, and for it to be a rival. */
const EVIDENCE = { lossy: { chosen: 3, rival: -4 }, other: { chosen: 10, rival: 1 } };
/** A conductivity alone is preferred if its χ² is within this of the relaxation's. */
const CONDUCTS = 2;
/** If the errors must be inflated by more than this, other hypotheses are searched whatever the loss. */
const POOR = 1.4;
/**
 * The shape from which a descent starts at the constant fit: ln ω₀τ, the conductivity's fraction of the loss, and α.
 */
const NEAR_CONSTANT = [0, 0.1, 0.3];

/** The first's χ² less the second's. Both are taken with the error inflation of the better fit. */
export function evidenceFor(first: FittedHypothesis, second: FittedHypothesis): number {
  const inflation = Math.min(first.fitter.inflation, second.fitter.inflation);
  const [a, b] = [first, second].map(({ fitter, branches }) => fitter.chiSquareOf(branches[0], inflation));
  return a - b;
}

export function solve(fitter: Fitter, starts: readonly Float64Array[]): FittedHypothesis | undefined {
  const branches = starts.length > 0 ? fitter.fit(starts) : [];
  return Number.isFinite(branches.at(0)?.cost) ? { fitter, branches } : undefined;
}

/**
 * The layers that may be dispersive or magnetic: those whose loss is sought. Those whose ε′ is wholly unknown take
 * precedence.
 */
export function candidatesOf({ layers }: Unknowns): number[] {
  const sought = [...layers.keys()].filter((layer) => layers[layer].lossTangent.how !== "known");
  const unknown = sought.filter((layer) => layers[layer].permittivity.how === "fit");
  return unknown.length > 0 ? unknown : sought;
}

/** Whether the residuals are large enough that another hypothesis might explain them. */
export const isPoor = ({ fitter }: FittedHypothesis): boolean => fitter.inflation > POOR;

/**
 * A quantity's fitted unknown (a logarithm, but for tan δ) and its standard uncertainty. Zeros if it is exactly known.
 */
export function estimateOf(
  { fitter, branches: [best] }: FittedHypothesis,
  layer: number,
  quantity: LayerQuantity,
): [value: number, sigma: number] {
  const k = fitter.unknowns.list.findIndex((each) => each.layer === layer && each.quantity === quantity);
  return k < 0 ? [0, 0] : [best.at[k], best.uncertainties[k]];
}

/** tan δ less its standard uncertainty. */
export function lossOf(solution: FittedHypothesis, layer: number): number {
  const [value, sigma] = estimateOf(solution, layer, "lossTangent");
  return value - sigma;
}

/**
 * Whether dispersion could exceed the uncertainty of ε′. A passive relaxation changes ε′ by at most ε″ for each factor
 * of e in frequency.
 */
function couldMatter(constant: FittedHypothesis, layer: number): boolean {
  const [[low, top], [, sigma]] = [constant.fitter.unknowns.band, estimateOf(constant, layer, "permittivity")];
  return (lossOf(constant, layer) * Math.log(top / low)) / 2 > sigma;
}

function relaxationOfLayer(constant: FittedHypothesis, layer: number): FittedHypothesis | undefined {
  const needsSearch = isPoor(constant) || lossOf(constant, layer) > LOSSY;
  if (!needsSearch && !couldMatter(constant, layer)) return undefined;
  const fitter = constant.fitter.under({ law: "relaxation", layer });
  const near = Float64Array.of(...constant.branches[0].at, ...NEAR_CONSTANT);
  return solve(fitter, needsSearch ? [...searchBranches(fitter.sweeps, fitter.unknowns), near] : [near]);
}

export function chooseDispersion(constant: FittedHypothesis): DispersionChoice {
  const [best] = candidatesOf(constant.fitter.unknowns)
    .flatMap((layer) => relaxationOfLayer(constant, layer) ?? [])
    .sort(evidenceFor);
  if (!best) return { chosen: constant };
  const { layer } = best.fitter.unknowns.hypothesis!;
  const [evidence, needed] = [
    evidenceFor(constant, best),
    EVIDENCE[estimateOf(best, layer, "lossTangent")[0] > LOSSY ? "lossy" : "other"],
  ];
  if (evidence <= needed.chosen) return { chosen: constant, rival: evidence > needed.rival ? best : undefined };
  return { chosen: best, simplest: simplestForm(best, layer) };
}

function simplestForm(relaxation: FittedHypothesis, layer: number): FittedHypothesis {
  const [{ fitter }, { at }] = [relaxation, relaxation.branches[0]];
  const conductor = solve(fitter.under({ law: "conductivity", layer }), [at.slice(0, fitter.unknowns.list.length)]);
  if (conductor && evidenceFor(conductor, relaxation) < CONDUCTS) return conductor;
  const narrow = fitter.unknowns.shapeAt(at).broadening < 2 * NEAR_DEBYE;
  return (narrow && solve(fitter.under({ law: "debye", layer }), [at])) || relaxation;
}
