// Two detectors that saw one standing wave (the thesis's magic-T comparison) must give powers in a fixed ratio.
import type { Powers } from "../detector/law.ts";
import { inner } from "../math/normal-equations.ts";
import { mean } from "../math/statistics.ts";

export interface DetectorComparison {
  /**
   * For each reading: the first detector's level in dB about its mean at that frequency, and the second's level minus
   * the first's.
   */
  levelDb: number[];
  differenceDb: number[];
  /** The second follows the first to this exponent. NaN where there is no standing wave. */
  exponent: number;
  uncertainty: number;
  /** The rms residual of that fit. */
  scatterDb: number;
}

export function compareDetectors(first: Powers, second: Powers): DetectorComparison {
  const [levelDb, differenceDb]: number[][] = [[], []];
  let points = 0;
  for (let start = 0; start < first.power.length; start += first.states) {
    const read = Array.from({ length: first.states }, (_, state) => start + state).filter(
      (i) => first.power[i] > 0 && second.power[i] > 0,
    );
    const [a, b] = [first, second].map(({ power }) => read.map((i) => 10 * Math.log10(power[i])));
    levelDb.push(...a.map((db) => db - mean(a)));
    differenceDb.push(...b.map((db, i) => db - mean(b) - (a[i] - mean(a))));
    if (read.length > 0) points++;
  }
  const squares = inner(levelDb, levelDb);
  const slope = inner(levelDb, differenceDb) / squares;
  const scatterDb = Math.sqrt(
    Math.max(0, inner(differenceDb, differenceDb) - slope * slope * squares) / (levelDb.length - points - 1),
  );
  return { levelDb, differenceDb, exponent: 1 + slope, uncertainty: scatterDb / Math.sqrt(squares), scatterDb };
}
