// Fits one account of the bench to the standards, by Gauss-Newton. Each pass also lets the evidence set the noise, and
// either name the causes or size the small errors.
import { CurvePosterior, Elimination } from "../../math/curve-posterior.ts";
import { emptyEquations } from "../../math/normal-equations.ts";
import { sum } from "../../math/statistics.ts";
import { MISFIT_FLOOR, signalOf } from "../residuals.ts";
import { type Cause, type Causes, NO_CAUSES } from "./causes.ts";
import { type Evidence, evidenceAt, squaresLeft } from "./evidence.ts";
import * as growths from "./growth.ts";
import { type CauseEvidence, rankCauses, sizeOf } from "./naming.ts";
import type { Guess, Sample } from "./sample.ts";
import type { Unknown } from "./unknowns.ts";

/** Where a fit stands. */
export interface State extends Guess {
  growth: growths.Growth;
  /** Of one reading of each standard. */
  variances: number[];
}

export interface Account extends State {
  /** At the sizes with which `posterior` was made. */
  unknowns: Unknown[];
  posterior: CurvePosterior;
  /** The named causes, then the sets that would do nearly as well. */
  sets: Cause[][];
  causeEvidence: CauseEvidence;
  least: Terms["least"];
  /** The largest rms of a small error, over its size in the budget. */
  strain: number;
  /** −2·ln of the marginal likelihood, less a constant. */
  score: number;
}

export interface Terms {
  unknowns: readonly Unknown[];
  /** The χ² that a cause must gain. */
  penalty: number;
  /** A cause that is smaller than this, in units of its scale, is not named. */
  least?: Partial<Causes>;
  /** False where the readings are too few to tell their noise from the errors. */
  fitsNoise: boolean;
  /** Passes that size the errors, at most. */
  sizings: number;
}

const MOST_NAMINGS = 12;
/** One pass moves a cause by at most this share of its scale. */
const LARGEST_STEP: Causes = {
  "line-length": 0.1,
  "detector-offset": 0.2,
  "detector-slope": 0.3,
  "frequency-error": 1,
};
/** The rough values' variances differ little from node to node, so they are worked out at about this many. */
const VARIANCE_NODES = 16;

/** Names the causes against errors of at least the budget's size, unless they are `named`; then sizes the errors. */
export function fitAccount(sample: Sample, terms: Terms, start: State, named?: Cause[]): Account {
  const name = (from: State): Account => {
    for (let [passes, state] = [1, from]; ; passes++) {
      const account = solve(
        sample,
        terms,
        { ...state, growth: growths.asRivals(state.growth) },
        linearize(sample, state),
      );
      account.growth = growths.withLevelsOf(state.growth, account.growth);
      if (passes === MOST_NAMINGS || (passes > 1 && !causesMoved(state, account))) return account;
      state = account;
    }
  };
  const size = (from: State, sets: Cause[][]): Account => {
    const linear = linearize(sample, from);
    for (let [passes, state] = [1, from]; ; passes++) {
      const account = solve(sample, terms, state, linear, sets);
      if (passes >= terms.sizings || growths.changeOf(state.growth, account.growth) < 0.15) return account;
      state = account;
    }
  };
  if (named) return size(start, [named]);

  let naming = name(start);
  let sized = size(naming, naming.sets);
  // Errors that have outgrown their budget may explain a cause away.
  if (
    naming.sets[0].length > 0 &&
    growths.changeOf(growths.asRivals(naming.growth), growths.asRivals(sized.growth)) > 0.3
  ) {
    const first = String(naming.sets[0]);
    naming = name(sized);
    if (String(naming.sets[0]) !== first) sized = size(naming, naming.sets);
  }
  return { ...sized, sets: naming.sets, causeEvidence: naming.causeEvidence };
}

function causesMoved(before: State, { causes, unknowns, causeEvidence, sets }: Account): boolean {
  return unknowns.some(({ cause, size }) => {
    const step = cause ? Math.abs(causes[cause] - before.causes[cause]) / size : 0;
    return step > 1e-4 && step > sizeOf(causeEvidence, sets[0], cause!)[1];
  });
}

interface Linear {
  /** Indexed `[node][standard]`. */
  evidence: Evidence[][];
  /** Of each standard's variance. */
  floors: number[];
  about: Causes;
}

function linearize(sample: Sample, guess: Guess): Linear {
  const sweeps = sample.guessed(guess, true);
  return {
    evidence: sample.nodes.map((_, i) => sweeps.map((sweep) => evidenceAt(sweep, i))),
    floors: sweeps.map(({ powers }) => (MISFIT_FLOOR * signalOf(powers)) ** 2),
    about: guess.causes,
  };
}

/** Absent `sets`, it chooses the causes. */
function solve({ nodes, problem }: Sample, terms: Terms, state: State, linear: Linear, sets?: Cause[][]): Account {
  const { slots, join } = problem;
  const { evidence, floors, about } = linear;
  const unknowns = terms.unknowns.map((each) => ({ ...each, size: each.size * state.growth[each.group] }));
  const [smooth, rough] = [unknowns.filter((each) => each.terms), unknowns.filter((each) => !each.terms)];
  const elimination = new Elimination(slots, rough);
  const equations = evidence.map((each) => join(each, state.variances));
  const steps = equations.map((each) => elimination.eliminate(each));
  const posterior = new CurvePosterior(slots, smooth, nodes, equations);

  const candidates = smooth.flatMap(({ cause, size }, i) =>
    cause ? [{ cause, size, at: posterior.series[i].first }] : [],
  );
  const causeEvidence = {
    causes: candidates.map(({ cause }) => cause),
    mean: candidates.map(({ at }) => posterior.mean[at]),
    covariance: candidates.map((a) => candidates.map((b) => posterior.covariance[a.at][b.at])),
  };
  sets ??= rankCauses(causeEvidence, terms.penalty, terms.least);
  for (const { cause, at } of candidates) if (!sets[0].includes(cause)) posterior.pin(at);

  const tally: growths.Tally = Object.fromEntries(unknowns.map(({ group }) => [group, { squares: 0, determined: 0 }]));
  let score = terms.penalty * sets[0].length;
  posterior.series.forEach(({ first, end }, i) => {
    for (let k = first; k < end && !smooth[i].cause; k++) {
      tally[smooth[i].group].squares += posterior.mean[k] ** 2;
      tally[smooth[i].group].determined += 1 - posterior.covariance[k][k];
      score += posterior.logGain[k];
    }
  });
  const [squares, readings] = [floors.map(() => 0), floors.map(() => 0)];
  const stride = Math.ceil(nodes.length / VARIANCE_NODES);
  const scratch = emptyEquations(slots).matrix;
  let variances: number[];
  const roughSquares = rough.map(() => 0);
  nodes.forEach((node, i) => {
    const values = posterior.valuesAt(node);
    const means = elimination.restoreValues(steps[i], values);
    if (i % stride === 0) {
      const middle = Math.min(nodes.length - 1, i + (stride >> 1));
      variances = elimination.restoreCovariance(steps[middle], posterior.covarianceAt(nodes[middle], scratch));
    }
    rough.forEach(({ group, size }, k) => {
      tally[group].squares += (means[k] / size) ** 2;
      roughSquares[k] += (means[k] / size) ** 2;
      tally[group].determined += 1 - variances[k] / (size * size);
      score += Math.log((size * size) / elimination.varianceOf(steps[i], k));
    });
    evidence[i].forEach((each, owner) => {
      squares[owner] += squaresLeft(each, owner, values);
      readings[owner] += each.readings;
    });
  });

  const smoothSquares = posterior.series.map(({ terms, first }) =>
    sum(nodes.map((node) => sum(terms.map((term, k) => term[node] * posterior.mean[first + k])) ** 2)),
  );
  const sizes = [...smoothSquares, ...roughSquares].map((each) => Math.sqrt(each / nodes.length));

  const spare = Math.max(0.02, 1 - sum(Object.values(tally).map(({ determined }) => determined)) / sum(readings));
  score += growths.costOfGrowth(state.growth, tally) + sum(Object.values(tally).map((each) => each.squares));
  const noises = state.variances.map((variance, owner) => {
    const [count, floor] = [readings[owner], floors[owner]];
    const likeliest = terms.fitsNoise ? (squares[owner] / (spare * count) || 0) + floor : variance;
    // The score is taken at the likeliest noise, so that it does not depend on how far the passes have come.
    score += (1 - spare) * count * Math.log(variance) + spare * count * Math.log(likeliest);
    score += (squares[owner] + spare * count * floor) / likeliest;
    return likeliest;
  });

  const [causes, coefficients] = [{ ...NO_CAUSES }, posterior.mean.slice()];
  for (const { cause, size, at } of candidates) {
    const step = NO_CAUSES[cause] + size * coefficients[at] - about[cause];
    const most = LARGEST_STEP[cause] * size;
    if (sets[0].includes(cause)) causes[cause] = about[cause] + Math.max(-most, Math.min(most, step));
    coefficients[at] = 0;
  }
  causes["detector-slope"] = Math.max(0.3, causes["detector-slope"]);
  return {
    causes,
    valuesAt: (node) => posterior.valuesAt(node, coefficients),
    growth: growths.likeliestGrowth(state.growth, tally),
    variances: noises,
    unknowns,
    posterior,
    sets,
    causeEvidence,
    least: terms.least,
    strain: growths.strainOf([...smooth, ...rough], sizes, state.growth),
    score,
  };
}
