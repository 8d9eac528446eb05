// The evidence grows or shrinks each kind of error from its budget: MacKay's rule, held back by a log-normal prior.
import type { Unknown } from "./unknowns.ts";

/** By group: its size over the budget's. */
export type Growth = Record<string, number>;

interface Rule {
  /** The standard deviation of ln(growth), and growth's bounds. */
  spread: number;
  least: number;
  most: number;
  /** The least growth against which a cause is tried. */
  rival: number;
  /** For the source's level, in ln C: it starts as good as free, and the evidence draws it in. */
  loose?: number;
}

const USUAL: Rule = { spread: 0.7, least: 0.03, most: 8, rival: 1 };
const FEW: Rule = { ...USUAL, most: 1.5 };
const FIXED: Rule = { spread: 1, least: 1, most: 1, rival: 1 };
const RULES: Record<string, Rule> = {
  C: FIXED,
  cause: FIXED,
  // Together these can mimic almost any pattern along the states, and would grow without end to chase an error that has
  // no term, such as that of each control value.
  range: FEW,
  port: FEW,
  lag: FEW,
  level: { spread: 3, least: 1, most: 1e5, rival: 1, loose: 0.3 },
  scatter: { spread: 3, least: 1, most: 1e5, rival: 1, loose: 0.03 },
  // What a standard's tolerance can account for is never blamed on the bench.
  definition: { spread: 0.6, least: 0.3, most: 4, rival: 1.7 },
  connection: { spread: 0.5, least: 0.5, most: 3, rival: 1 },
};
const ruleOf = (group: string): Rule => RULES[group.split(" ")[0]] ?? USUAL;

const eachGroup = (growth: Growth, value: (size: number, rule: Rule, group: string) => number): Growth =>
  Object.fromEntries(Object.entries(growth).map(([group, size]) => [group, value(size, ruleOf(group), group)]));

export function startingGrowth(unknowns: readonly Unknown[]): Growth {
  return Object.fromEntries(unknowns.map(({ group, size }) => [group, (ruleOf(group).loose ?? size) / size]));
}

/** No kind is smaller than a cause has to beat. */
export function asRivals(growth: Growth): Growth {
  return eachGroup(growth, (size, { rival }) => Math.max(size, rival));
}

/** `growth`, with only the source's level as `other` has it. */
export function withLevelsOf(growth: Growth, other: Growth): Growth {
  return eachGroup(growth, (size, { loose }, group) => (loose ? other[group] : size));
}

/** The largest change in ln(growth), the source's level apart. */
export function changeOf(before: Growth, now: Growth): number {
  const changes = eachGroup(now, (size, { loose }, group) => (loose ? 0 : Math.abs(Math.log(size / before[group]))));
  return Math.max(...Object.values(changes));
}

/** Of a group's values: Σ (value / size)², and how many of them the readings determine. */
export type Tally = Record<string, { squares: number; determined: number }>;

/** Solves squares/h² − determined = ln h / spread² for each growth h. */
export function likeliestGrowth(growth: Growth, tally: Tally): Growth {
  return eachGroup(growth, (now, { spread, least, most }, group) => {
    if (!tally[group]) return now;
    const { squares, determined } = tally[group];
    let [low, high] = [Math.log(least), Math.log(most)];
    for (let step = 0; step < 20; step++) {
      const middle = (low + high) / 2;
      if (squares * now * now * Math.exp(-2 * middle) - determined > middle / (spread * spread)) low = middle;
      else high = middle;
    }
    return Math.exp((low + high) / 2);
  });
}

/** −2·ln of the prior. */
export function costOfGrowth(growth: Growth, tally: Tally): number {
  return Object.keys(tally).reduce((cost, group) => cost + (Math.log(growth[group]) / ruleOf(group).spread) ** 2, 0);
}

/** The largest small error, over the budget for its kind. `sizes` are each unknown's rms, over its size as grown. */
export function strainOf(unknowns: readonly Unknown[], sizes: readonly number[], growth: Growth): number {
  const strains = unknowns.map(({ group, size }, i) => {
    const largest = Math.max(...unknowns.map((other) => (other.group === group ? other.size : 0)));
    return ruleOf(group).loose || ruleOf(group) === FIXED ? 0 : (sizes[i] * size * growth[group]) / largest;
  });
  return Math.max(0, ...strains);
}
