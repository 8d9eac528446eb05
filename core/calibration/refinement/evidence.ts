// One standard's evidence at one node: its normal equations in the patterns, packed and for unit noise. The last entry
// is the sum of squares.
import { packedAt, rowStart } from "../../math/packed.ts";
import type { Trace } from "../../network/trace.ts";
import { type Explained, fillPatterns, Pattern, PATTERNS } from "../../uncertainty/patterns.ts";
import { OWN_PATTERNS, ownSlot } from "./unknowns.ts";

/** One standard, with the bench as guessed. */
export interface Guessed extends Explained {
  /** Per point: the size of each pattern that the guess already holds. */
  held: Float64Array;
  /** How the load's own Γ changes with ln f. */
  rate: Trace;
}

export interface Evidence {
  equations: Float64Array;
  readings: number;
}

/** The unknowns are whole sizes, not steps from the guess, so that their priors apply as they stand. */
export function evidenceAt(sweep: Guessed, i: number): Evidence {
  const { model, powers, held, rate, rates } = sweep;
  const rows = new Float64Array(PATTERNS * model.states);
  const equations = new Float64Array(rowStart(PATTERNS + 1));
  const row = new Float64Array(PATTERNS + 1);
  let readings = 0;
  fillPatterns(sweep, i, rows);
  for (let state = 0, at = i * model.states, r = 0; state < model.states; state++, at++, r += PATTERNS) {
    if (!(powers.weight[at] * sweep.level[i] > 0)) continue;
    if (rates)
      rows[r + Pattern.detune] += rows[r + Pattern.gamma] * rate.re[i] + rows[r + Pattern.gamma + 1] * rate.im[i];
    let value = powers.weight[at] * powers.power[at] - rows[r + Pattern.level];
    for (let k = 0; k < PATTERNS; k++) value += (row[k] = rows[r + k]) * held[PATTERNS * i + k];
    row[PATTERNS] = value;
    for (let k = 0, line = 0; k <= PATTERNS; line += ++k) {
      const share = row[k];
      for (let j = 0; j <= k; j++) equations[line + j] += share * row[j];
    }
    readings++;
  }
  return { equations, readings };
}

/** Makes one node's equations in the slots from each standard's evidence, given the variance of its readings. */
export function evidenceJoiner(
  standards: number,
): (evidence: readonly Evidence[], variances: readonly number[]) => Float64Array {
  const slots = PATTERNS + OWN_PATTERNS.length * standards;
  const shared = Array.from({ length: PATTERNS }, (_, k) => k);
  const triangle = (rows: number[]): Int32Array =>
    Int32Array.from(rows.flatMap((a, i) => rows.slice(0, i + 1).map((b) => packedAt(a, b))));
  const from = triangle([...shared, ...OWN_PATTERNS, PATTERNS]);
  const targets = Array.from({ length: standards }, (_, owner) =>
    triangle([...shared, ...OWN_PATTERNS.map((pattern) => ownSlot(owner, pattern)), slots]),
  );
  return (evidence, variances) => {
    const joined = new Float64Array(rowStart(slots + 1));
    evidence.forEach(({ equations }, owner) => {
      const [to, weight] = [targets[owner], 1 / variances[owner]];
      for (let i = 0; i < to.length; i++) joined[to[i]] += weight * equations[from[i]];
    });
    return joined;
  };
}

/** One standard's sum of squared residuals at a node, were the slots `values`. */
export function squaresLeft({ equations }: Evidence, owner: number, values: Float64Array): number {
  const sizes = values.slice(0, PATTERNS + 1);
  for (const pattern of OWN_PATTERNS) sizes[pattern] += values[ownSlot(owner, pattern)];
  sizes[PATTERNS] = -1;
  let total = 0;
  for (let k = 0, line = 0; k <= PATTERNS; line += ++k) {
    let row = equations[line + k] * sizes[k];
    for (let j = 0; j < k; j++) row += 2 * equations[line + j] * sizes[j];
    total += row * sizes[k];
  }
  return Math.max(0, total);
}
