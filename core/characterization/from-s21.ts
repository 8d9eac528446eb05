// A system with no cable moved (thesis 5.3.6). From the source's port to the detector's, a VNA sees
// S31 + S21·S32·Γ / (1 − S22·Γ), which is the one-port error model; so three known loads give its three terms.
import { corrected, type ErrorTerms, solveErrorTerms } from "../calibration/error-terms.ts";
import {
  countStandards,
  describeUnequalMatches,
  findSlidingLoad,
  isSliding,
  repeatability,
  repeatedMatches,
  withFoundLoad,
} from "../calibration/sliding-load.ts";
import { InputError, type Warn } from "../errors.ts";
import { fail, type Finding, pass, warning } from "../finding.ts";
import { abs, absSquared, add, distance, div, mul, ONE, sub } from "../math/complex.ts";
import { mean, median, sum } from "../math/statistics.ts";
import { modelOf } from "../model/model.ts";
import { toleranceOf } from "../model/tolerance.ts";
import { overlap } from "../network/grid.ts";
import { resampler } from "../network/resample.ts";
import { type Trace, traceOf, valueAt } from "../network/trace.ts";
import type { Guide } from "../network/waveguide.ts";
import { type Load, loadCoverage, loadName, loadReflection, type Port } from "../standards/load.ts";
import { rounded } from "../units.ts";
import { betterDefinition } from "./mistaken-load.ts";
import { definitionOhms, type InferredSystem, reducedSystem } from "./reduced.ts";

export interface LoadTransmission {
  name: string;
  load: Load;
  tolerance?: number;
  /** From the source's port to the detector's, per state. */
  states: Trace[];
}

/** A device port's |S22| above this is more likely due to a wrong load than real. */
const PLAUSIBLE_MATCH = 0.15;
const LARGEST_MISFIT = 0.01;

/**
 * `others` are the loads that might have been on the port by mistake. In the returned `loads`, a sliding load's
 * positions are merged into one load.
 */
export function inferFromS21(
  given: readonly LoadTransmission[],
  guide: Guide | undefined,
  others: readonly Load[],
  warn: Warn,
): InferredSystem & { loads: readonly LoadTransmission[] } {
  const count = countStandards(given);
  if (count < 3) throw new InputError(`a system from S21 needs three known loads, and has ${count}`);
  const [{ name, states: first }] = given;
  const odd = given.find(({ states }) => states.length !== first.length);
  if (odd) {
    throw new InputError(
      `${odd.name} has ${odd.states.length} states but ${name} has ${first.length}; take every load with the same states`,
    );
  }
  const coverage = given.flatMap(({ name, load, states }) => [
    ...loadCoverage(load),
    ...states.map(({ frequencies }) => ({ name, frequencies })),
  ]);
  const frequencies = first[0].frequencies.slice(
    ...overlap({ name, frequencies: first[0].frequencies }, coverage, warn),
  );
  const port = { guide, referenceOhms: definitionOhms(given.map(({ load }) => load)) };
  const loads = withSlidingLoad(
    given.map((each) => ({
      ...each,
      states: each.states.map((trace) => resampler(each.name, trace.frequencies, frequencies, warn).trace(trace)),
    })),
    port,
    warn,
  );
  const seen = loads.map(({ states }) => states);
  const solve = (state: number, known: Trace[], excused = false) =>
    solveErrorTerms(
      loads.map(({ load }, i) => ({ name: loadName(load), known: known[i], seen: seen[i][state] })),
      () => excused,
    );

  const known = loads.map(({ load }) => loadReflection(load, frequencies, port, warn));
  const terms = first.map((_, state) => solve(state, known) as ErrorTerms[]);
  const model = modelOf(frequencies, first.length, (point, state) => {
    const { directivity: a, sourceMatch: s, tracking } = terms[state][point];
    return { a, b: sub(tracking, mul(a, s)), s };
  });

  const costOf = (known: Trace[]): number =>
    median(
      solve(0, known, true).map((each) => (each ? absSquared(each.sourceMatch) + 100 * squaredMisfit(each) : Infinity)),
    );
  const findings: Finding[] = betterDefinition(loads, others, frequencies, port, costOf, PLAUSIBLE_MATCH ** 2);
  const match = median(terms.flat().map(({ sourceMatch }) => abs(sourceMatch)));
  if (findings.length === 0 && match > 2 * PLAUSIBLE_MATCH) {
    findings.push(warning(`the device port's match comes out at ${rounded(match, 2)}, which is poor; check each load`));
  }
  if (loads.length > 3) {
    const misfit = frequencies.map((_, point) => Math.sqrt(mean(terms.map((state) => squaredMisfit(state[point])))));
    const residual = `${rounded(median(misfit), 2)} in Γ`;
    findings.push(
      median(misfit) <= LARGEST_MISFIT + Math.max(...loads.map(toleranceOf))
        ? pass(`the loads agree with one system to ${residual}`)
        : fail(
            `the loads disagree by ${residual}; check that each is the load it is named as, and that no cable moved`,
          ),
    );
  }
  const matches = repeatedMatches(loads).map(({ states: [trace] }) =>
    traceOf(frequencies, (_, point) => corrected(terms[0][point], valueAt(trace, point))),
  );
  const unequal = describeUnequalMatches(matches, repeatability);
  if (unequal) findings.push(warning(unequal));
  return { system: reducedSystem(model, port.referenceOhms), findings, loads };
}

/**
 * The loads must share one grid. A system from S21 cannot flag points, so the sliding load's circle must be usable at
 * every point.
 */
function withSlidingLoad(loads: readonly LoadTransmission[], port: Port, warn: Warn): readonly LoadTransmission[] {
  if (!loads.some(isSliding)) return loads;
  const others = loads
    .filter((each) => !isSliding(each))
    .map(({ name, load, states: [seen] }) => ({
      name,
      seen,
      known: loadReflection(load, seen.frequencies, port, warn),
    }));
  const warnings: string[] = [];
  const positions = loads.filter(isSliding).map(({ states }) => states[0]);
  const found = findSlidingLoad(positions, others, (message) => warnings.push(message));
  if (found.unusable.length > 0) throw new InputError(warnings[0]);
  warnings.forEach((message) => warn(message));
  return withFoundLoad(loads, found);
}

/** The squared residual of the three-term fit, as an error in Γ, per load beyond the third. */
function squaredMisfit({ directivity, sourceMatch, tracking, standards }: ErrorTerms): number {
  const squares = standards.map(({ known, seen }) => {
    const expected = add(directivity, div(mul(tracking, known), sub(ONE, mul(sourceMatch, known))));
    return distance(expected, seen) ** 2;
  });
  return sum(squares) / (absSquared(tracking) * Math.max(1, standards.length - 3));
}
