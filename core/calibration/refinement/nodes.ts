// An account of the bench, carried to every node. The smooth curves are known by now, and each node fits its rough ones.
import { Elimination } from "../../math/curve-posterior.ts";
import { emptyEquations } from "../../math/normal-equations.ts";
import { Pattern, PATTERNS } from "../../uncertainty/patterns.ts";
import { type BenchPosterior, TRIANGLE } from "../../uncertainty/posterior.ts";
import type { Account } from "./account.ts";
import { evidenceAt, squaresLeft } from "./evidence.ts";
import type { Sample } from "./sample.ts";
import { FREE_LEVEL, ownSlot } from "./unknowns.ts";

export interface NodeFit {
  /** The small errors' smooth and rough parts, as `[node][pattern]`. */
  smooth: Float64Array;
  rough: Float64Array;
  /** ln C, NaN where no standard gives it, and its variance from the standards' noise. */
  level: Float64Array;
  levelVariance: Float64Array;
  /** Per standard: its ln C against the first standard's, as a curve and the rms about that. */
  drifts: { shift: Float64Array; scatter: number }[];
  /** Per standard and node: its rms residual, or NaN where it has no readings. */
  residuals: Float64Array[];
  posterior: BenchPosterior;
}

/** A standard is left out at a node where its residuals have this many times their usual variance. */
const DISTURBED = 8;

/** `sample` holds every node. */
export function fitNodes(sample: Sample, account: Account): NodeFit {
  const { nodes, problem } = sample;
  const { slots, join } = problem;
  const { unknowns, posterior, variances } = account;
  const rough = unknowns.filter(({ terms }) => !terms);
  const shared = rough.filter(({ owner }) => owner === undefined);
  const [all, bench] = [new Elimination(slots, rough), new Elimination(slots, shared)];
  const sweeps = sample.guessed(account, account.sets[0].includes("frequency-error"));
  const perNode = (count = 1): Float64Array => new Float64Array(count * nodes.length);
  const fit: NodeFit = {
    smooth: perNode(PATTERNS),
    rough: perNode(PATTERNS),
    level: perNode(),
    levelVariance: perNode(),
    drifts: sweeps.map((_, owner) => ({
      shift: perNode(),
      scatter: rough.find((each) => each.owner === owner && each.kind === "scatter")?.size ?? 0,
    })),
    residuals: sweeps.map(() => perNode().fill(NaN)),
    posterior: {
      smooth: posterior,
      smoothSources: unknowns.filter(({ terms }) => terms).map(({ source }) => source),
      rough: bench,
      roughSources: shared.map(({ source }) => source),
      steps: [],
      covariances: perNode(TRIANGLE),
    },
  };

  const steps = new Float64Array(all.width * rough.length);
  const covariance = emptyEquations(slots).matrix;
  for (const node of nodes) {
    const evidence = sweeps.map((sweep) => evidenceAt(sweep, node));
    const smooth = posterior.valuesAt(node);
    const weights = [...variances];
    let values = smooth;
    for (let settled = false; !settled;) {
      all.restoreValues(all.eliminate(join(evidence, weights), steps), (values = smooth.slice()));
      const excess = evidence.map((each, owner) => {
        const squares = squaresLeft(each, owner, values);
        fit.residuals[owner][node] = Math.sqrt(squares / (each.readings - 1));
        return squares / weights[owner] / (DISTURBED * each.readings + 20);
      });
      const worst = excess.indexOf(Math.max(...excess));
      settled = !(excess[worst] > 1);
      if (!settled) weights[worst] = Infinity;
    }

    fit.smooth.set(account.valuesAt(node).subarray(0, PATTERNS), PATTERNS * node);
    for (let k = 1; k < PATTERNS; k++) fit.rough[PATTERNS * node + k] = values[k] - smooth[k];
    fit.drifts.forEach(({ shift }, owner) => (shift[node] = smooth[ownSlot(owner, Pattern.level)]));
    const kept = steps.slice(-bench.width * shared.length);
    const known = bench.varianceOf(kept, 0) < FREE_LEVEL;
    fit.level[node] = known ? values[Pattern.level] : NaN;
    fit.levelVariance[node] = known ? bench.varianceOf(kept, 0) : NaN;
    // The level's own noise is counted where a device is fitted with it.
    kept[bench.width - 1] = 0;
    fit.posterior.steps.push(kept);
    bench.restoreCovariance(kept, posterior.covarianceAt(node, covariance));
    for (let row = 0, at = TRIANGLE * node; row < PATTERNS; row++)
      for (let column = 0; column <= row; column++) fit.posterior.covariances[at++] = covariance[row][column];
  }
  return fit;
}
