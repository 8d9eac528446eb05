// Finds a load that was connected in place of another, by trying other definitions.
import { ignoreWarnings } from "../errors.ts";
import { fail, type Finding } from "../finding.ts";
import { covers } from "../network/grid.ts";
import type { Trace } from "../network/trace.ts";
import { type Load, loadCoverage, loadName, loadReflection, type Port } from "../standards/load.ts";

/** Another definition is reported only if its cost is this many times smaller. */
const DECISIVE = 5;

export function coversGrid(load: Load, grid: Float64Array): boolean {
  return loadCoverage(load).every(
    ({ frequencies }) => covers(frequencies, grid[0]) && covers(frequencies, grid.at(-1)!),
  );
}

/**
 * Tries each of `others` in place of each measured load, and reports a substitution that fits decisively better.
 * `costOf` gives the squared residual for the loads' Γ. Nothing is tried if the loads as named cost no more than
 * `harmless`.
 */
export function betterDefinition(
  measured: readonly { name: string; load: Load }[],
  others: readonly Load[],
  frequencies: Float64Array,
  port: Port,
  costOf: (known: Trace[]) => number,
  harmless: number,
): Finding[] {
  const reflection = (load: Load): Trace => loadReflection(load, frequencies, port, ignoreWarnings);
  const known = measured.map(({ load }) => reflection(load));
  const asNamed = costOf(known);
  if (!(asNamed > harmless)) return [];
  const trials = others
    .filter((other) => coversGrid(other, frequencies))
    .flatMap((other) => {
      const gamma = reflection(other);
      return measured.map(({ name, load }, i) => ({ name, load, other, cost: costOf(known.with(i, gamma)) }));
    })
    .filter(({ cost }) => cost * DECISIVE < asNamed)
    .sort((a, b) => a.cost - b.cost);
  if (trials.length === 0) return [];
  // With few loads, more than one mistake can explain the same readings.
  const likely = trials.filter(({ cost }) => cost <= 2 * trials[0].cost).slice(0, 3);
  const substitutions = likely.map(
    ({ load, other }) => `what was measured as ${loadName(load)} reads as ${loadName(other)}`,
  );
  const suspects = [...new Set(likely.map(({ name }) => name))];
  return [
    { ...fail(`wrong load: ${substitutions.join(", or ")}; connect the right one and measure it again`), suspects },
  ];
}
