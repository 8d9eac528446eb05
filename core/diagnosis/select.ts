// Which causes the standards call for: the set with the best likelihood, once each cause has paid for its place.
import { type Cause, SOUND_BENCH } from "../calibration/bench-errors.ts";
import { inner } from "../math/normal-equations.ts";
import { descend, type Guess, type Hypothesis, Linearized, type Problem, soundGuess } from "./hypothesis.ts";

/** The χ² that a cause must gain. Chance gives that much to a sound bench about once in two thousand times. */
const PENALTY = 12;
/** A set of causes within this χ² of the best is at least a twentieth as likely. */
const RIVAL = 6;

export interface Selection {
  best: Hypothesis;
  sound: Hypothesis;
  /** Other explanations that fit nearly as well. */
  rivals: Hypothesis[];
}

const score = ({ cost, causes }: Hypothesis): number => cost + PENALTY * causes.length;

function subsets(causes: readonly Cause[], size: number): Cause[][] {
  if (size === 0) return [[]];
  return causes.flatMap((cause, i) => subsets(causes.slice(i + 1), size - 1).map((rest) => [cause, ...rest]));
}

/** `scan` gives a line length to start from, since one of several radians is too far to descend to. */
export function selectCauses(problem: Problem, candidates: readonly Cause[], scan: () => number): Selection {
  const plain = soundGuess(problem);
  const sound = descend(problem, [], plain);
  const withinTolerance = problem.standards.every(
    ({ tolerance }, i) => inner(sound.definitions[i], sound.definitions[i]) <= (1.1 * tolerance) ** 2,
  );
  const nothing = { best: sound, sound, rivals: [] };
  if (withinTolerance && !(new Linearized(problem, candidates, sound).gain > PENALTY / 2)) return nothing;

  const length = candidates.includes("line-length") ? scan() : 0;
  const from = (causes: readonly Cause[], start: Guess): Guess => {
    const errors = { ...SOUND_BENCH };
    for (const cause of causes) errors[cause] = start.errors[cause];
    return { ...plain, errors };
  };
  const scanned = { ...plain, errors: { ...SOUND_BENCH, "line-length": length } };
  const all = descend(problem, candidates, scanned);

  const tried = [sound, all];
  const lowest = (): number => Math.min(...tried.map(score).filter(Number.isFinite));
  for (let size = 1; size < candidates.length; size++) {
    // No set fits better than all the causes together.
    if (size > 1 && Math.min(...tried.map(({ cost }) => cost)) + PENALTY * size > lowest() + RIVAL) break;
    for (const causes of subsets(candidates, size)) {
      tried.push(descend(problem, causes, from(causes, scanned), lowest() + RIVAL));
    }
  }

  const [best, ...others] = tried.filter(({ cost }) => cost < Infinity).sort((a, b) => score(a) - score(b));
  // What the standards' tolerances can account for is never blamed on the bench.
  if (!best || (withinTolerance && sound.misfit - best.misfit < PENALTY * best.causes.length)) return nothing;
  return { best, sound, rivals: others.filter((other) => score(other) < score(best) + RIVAL) };
}
