// Weighs a constant permittivity against a relaxation and a conductivity, by χ². Each is fitted only where it could matter,
// so that a sample of little loss that fits as it is costs no more.
import type { Branch, Fitter } from "./branches.ts";
import { searchBranches } from "./search.ts";
import type { Quantity } from "./stack.ts";
import { NEAR_DEBYE, type Unknowns } from "./unknowns.ts";

/** One hypothesis, fitted. Its best branch is first. */
export interface Solution {
  fitter: Fitter;
  branches: Branch[];
}

export interface Choice {
  chosen: Solution;
  /** A relaxation that the readings neither call for nor rule out. A constant's intervals must hold it too. */
  rival?: Solution;
  /** Of a chosen relaxation, the simplest form that fits as well. */
  simplest?: Solution;
}

/** From this tan δ on, causality asks ε′ to change over a band, so a constant has less claim. */
export const LOSSY = 0.1;
/** By how much χ² must fall for a relaxation to be chosen, and for it to be a rival. */
const EVIDENCE = { lossy: { chosen: 3, rival: -4 }, other: { chosen: 10, rival: 1 } };
/** A conductivity alone fits as well where its χ² is within this. */
const CONDUCTS = 2;
/** The widening of the errors past which other hypotheses are searched for, whatever the loss. */
const POOR = 1.4;
/** Where to start from a constant's values: ln ω₀τ, the conductivity's share of the loss, and α. */
const NEAR_CONSTANT = [0, 0.1, 0.3];

/** How much lower the second's χ² is. Both take the errors of the one that fits better. */
export function evidenceFor(first: Solution, second: Solution): number {
  const widening = Math.min(first.fitter.widening, second.fitter.widening);
  const [a, b] = [first, second].map(({ fitter, branches }) => fitter.chiSquareOf(branches[0], widening));
  return a - b;
}

export function solve(fitter: Fitter, starts: readonly Float64Array[]): Solution | undefined {
  const branches = starts.length > 0 ? fitter.fit(starts) : [];
  return Number.isFinite(branches.at(0)?.cost) ? { fitter, branches } : undefined;
}

/** The layers that may follow a law: those whose loss is sought, and of them the least known. */
export function candidatesOf({ layers }: Unknowns): number[] {
  const sought = [...layers.keys()].filter((layer) => layers[layer].lossTangent.how !== "known");
  const unknown = sought.filter((layer) => layers[layer].permittivity.how === "fit");
  return unknown.length > 0 ? unknown : sought;
}

/** Whether the fit leaves enough for another hypothesis to explain. */
export const isPoor = ({ fitter }: Solution): boolean => fitter.widening > POOR;

/** In the unknowns, and zeros for what is exactly known. */
export function estimateOf(
  { fitter, branches: [best] }: Solution,
  layer: number,
  quantity: Quantity,
): [value: number, spread: number] {
  const k = fitter.unknowns.list.findIndex((each) => each.layer === layer && each.quantity === quantity);
  return k < 0 ? [0, 0] : [best.at[k], best.spreads[k]];
}

/** The part of tan δ that is more than its uncertainty. */
export function lossOf(solution: Solution, layer: number): number {
  const [value, spread] = estimateOf(solution, layer, "lossTangent");
  return value - spread;
}

/** A passive relaxation moves ε′ by at most ε″ for each factor of e in frequency. */
function couldMatter(constant: Solution, layer: number): boolean {
  const [[low, top], [, spread]] = [constant.fitter.unknowns.band, estimateOf(constant, layer, "permittivity")];
  return (lossOf(constant, layer) * Math.log(top / low)) / 2 > spread;
}

function relaxationOfLayer(constant: Solution, layer: number): Solution | undefined {
  const afar = isPoor(constant) || lossOf(constant, layer) > LOSSY;
  if (!afar && !couldMatter(constant, layer)) return undefined;
  const fitter = constant.fitter.under({ law: "relaxation", layer });
  const near = Float64Array.of(...constant.branches[0].at, ...NEAR_CONSTANT);
  return solve(fitter, afar ? [...searchBranches(fitter.sweeps, fitter.unknowns), near] : [near]);
}

export function chooseDispersion(constant: Solution): Choice {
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

function simplestForm(relaxation: Solution, layer: number): Solution {
  const [{ fitter }, { at }] = [relaxation, relaxation.branches[0]];
  const conductor = solve(fitter.under({ law: "conductivity", layer }), [at.slice(0, fitter.unknowns.list.length)]);
  if (conductor && evidenceFor(conductor, relaxation) < CONDUCTS) return conductor;
  const narrow = fitter.unknowns.shapeAt(at).broadening < 2 * NEAR_DEBYE;
  return (narrow && solve(fitter.under({ law: "debye", layer }), [at])) || relaxation;
}
