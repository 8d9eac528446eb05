// Which causes the standards call for: the set with the best likelihood, once each cause has paid for its place.
import { cholesky, inner, type Matrix, solveLower } from "../../math/normal-equations.ts";
import type { Cause, Causes } from "./causes.ts";

/** The causes' posterior with all of them free, each in units of its scale. */
export interface CauseEvidence {
  causes: Cause[];
  mean: number[];
  covariance: number[][];
}

/** A set of causes within this χ² of the best is at least a twentieth as likely. */
const RIVAL = 6;

function factorOf({ causes, covariance }: CauseEvidence, chosen: readonly Cause[]): { lower: Matrix; at: number[] } {
  const at = chosen.map((cause) => causes.indexOf(cause));
  return { lower: cholesky(at.map((i) => Float64Array.from(at, (j) => covariance[i][j]))), at };
}

/** What it costs in χ² to hold all causes but `named` at nothing. */
function costOf(evidence: CauseEvidence, named: readonly Cause[]): number {
  const { lower, at } = factorOf(
    evidence,
    evidence.causes.filter((cause) => !named.includes(cause)),
  );
  const whitened = solveLower(
    lower,
    at.map((i) => evidence.mean[i]),
  );
  return inner(whitened, whitened);
}

/** The best set, then those that fit nearly as well. `penalty` is the χ² that a cause must gain, and `least` its smallest size. */
export function rankCauses(evidence: CauseEvidence, penalty: number, least: Partial<Causes> = {}): Cause[][] {
  const scored = evidence.causes
    .reduce<Cause[][]>((sets, cause) => [...sets, ...sets.map((set) => [...set, cause])], [[]])
    .filter((set) => !set.some((cause) => Math.abs(sizeOf(evidence, set, cause)[0]) < (least[cause] ?? 0)))
    .map((set) => ({ set, score: costOf(evidence, set) + penalty * set.length }))
    .filter(({ score }) => score >= 0)
    .sort((a, b) => a.score - b.score);
  return scored.length > 0 ? scored.filter(({ score }) => score < scored[0].score + RIVAL).map(({ set }) => set) : [[]];
}

/** One cause's size and standard uncertainty, with only it and `named` free. */
export function sizeOf(evidence: CauseEvidence, named: readonly Cause[], cause: Cause): [number, number] {
  const absent = evidence.causes.filter((other) => other !== cause && !named.includes(other));
  const { lower, at } = factorOf(evidence, [...absent, cause]);
  const whitened = solveLower(
    lower,
    at.map((i) => evidence.mean[i]),
  );
  const deviation = lower[absent.length][absent.length];
  return [whitened[absent.length] * deviation, deviation];
}
