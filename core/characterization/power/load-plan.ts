// Predicts, before any is measured, how well a set of known loads will determine a system from power readings.
import { counted, ignoreWarnings } from "../../errors.ts";
import { fail, type Finding, pass, warning } from "../../finding.ts";
import { type Complex, ONE, polar, ZERO } from "../../math/complex.ts";
import { cholesky, emptyEquations, observe, varianceOf } from "../../math/normal-equations.ts";
import { mean } from "../../math/statistics.ts";
import { columnOf, Jacobian } from "../../model/jacobian.ts";
import { modelOf } from "../../model/model.ts";
import { Site } from "../../model/reading.ts";
import { describeWhere } from "../../network/grid.ts";
import { traceOf, valueAt } from "../../network/trace.ts";
import { guideWavelength } from "../../network/waveguide.ts";
import { type Load, loadName, loadReflection, type Port } from "../../standards/load.ts";
import { formatMillimetres, rounded } from "../../units.ts";
import { CONSTANTS } from "./starts.ts";

export interface LoadPlan {
  /**
   * Per point: the error that the inferred system causes in a passive device's reading, divided by the noise of one
   * reading.
   */
  noiseGain: Float64Array;
  /** The additional shim that lowers the worst noise gain most, and the gain with that shim. */
  bestShim?: { load: Load & { kind: "shim" }; noiseGain: Float64Array };
  remedy: string;
  findings: Finding[];
}

/** Above WEAK_GAIN the inferred system is the main source of error. Above USELESS_GAIN it is unusable. */
export const WEAK_GAIN = 6;
const USELESS_GAIN = 100;
/** States of a typical bench: a round trip of 0.3 at three phases. */
const TYPICAL_STATES = [0.3, 2.4, 4.5].map((phase) => ({ a: ONE, b: polar(0.3, phase), s: ZERO }));
const DEVICES = [ZERO, ...Array.from({ length: 8 }, (_, i) => polar(i % 2 ? 0.6 : 1, (Math.PI * i) / 4))];
const SHIMS_TRIED = 40;
const SHIM_POINTS = 25;

/**
 * Returns a function of Γ that gives, for each typical state, the derivatives of its reading with respect to its five
 * constants.
 */
function byConstants(): (gamma: Complex) => Float64Array[] {
  const [grid, states] = [Float64Array.of(1), TYPICAL_STATES.length];
  const columns = [Site.direct, Site.roundTrip, Site.match].flatMap((site) =>
    [false, true].map((part) => columnOf(site, "same", part)),
  );
  const jacobian = new Jacobian(columns.toSpliced(1, 1), states);
  const ones = new Float64Array(states).fill(1);
  const powers = { states, power: ones, weight: ones, noiseUnit: "V" as const, outsideTable: new Uint8Array(1) };
  const sweep = {
    model: modelOf(grid, states, (_, state) => TYPICAL_STATES[state]),
    powers,
    level: grid,
    reference: { power: 1, reading: 1 },
  };
  return (gamma) => {
    jacobian.evaluate({ ...sweep, gamma: traceOf(grid, () => gamma) }, 0);
    const rows = jacobian.fill(new Float64Array(states * CONSTANTS));
    return TYPICAL_STATES.map((_, state) => rows.subarray(state * CONSTANTS, (state + 1) * CONSTANTS));
  };
}

export function noiseGains(loads: readonly Load[], frequencies: Float64Array, port: Port): Float64Array {
  const traces = loads.map((load) => loadReflection(load, frequencies, port, ignoreWarnings));
  const rowsOf = byConstants();
  const devices = DEVICES.map(rowsOf);
  return frequencies.map((_, point) => {
    const known = traces.map((trace) => rowsOf(valueAt(trace, point)));
    const variances = TYPICAL_STATES.flatMap((_, state) => {
      const equations = emptyEquations(CONSTANTS);
      for (const rows of known) observe(equations, rows[state], 0);
      const lower = cholesky(equations.matrix, () => 1e-10);
      return devices.map((rows) => varianceOf(lower, rows[state]));
    });
    return Math.sqrt(mean(variances));
  });
}

/** `depths` are given where some of the shims stand for a slide. */
export function planLoads(
  loads: readonly Load[],
  frequencies: Float64Array,
  port: Port,
  depths: readonly number[] = [],
): LoadPlan {
  const gainOf = (set: readonly Load[], grid = frequencies): Float64Array => noiseGains(set, grid, port);
  const worstOf = (gain: Float64Array): number => gain.reduce((worst, each) => Math.max(worst, each), 0);

  const noiseGain = gainOf(loads);
  const worst = worstOf(noiseGain);
  let bestShim: LoadPlan["bestShim"];
  if (port.guide && loads.length >= CONSTANTS - 1) {
    const stride = Math.ceil(frequencies.length / SHIM_POINTS);
    const sample = frequencies.filter((_, point) => point % stride === 0 || noiseGain[point] === worst);
    const longest = guideWavelength(port.guide, frequencies[0]) / 2;
    const [{ load }] = Array.from({ length: SHIMS_TRIED }, (_, i) => {
      const load = { kind: "shim" as const, length: rounded((longest * (i + 1)) / SHIMS_TRIED, 2) };
      return { load, worst: worstOf(gainOf([...loads, load], sample)) };
    }).sort((a, b) => a.worst - b.worst);
    bestShim = { load, noiseGain: gainOf([...loads, load]) };
  }

  const remedy =
    depths.length > 0 && bestShim
      ? slideRemedy(depths, bestShim.load.length, guideWavelength(port.guide!, frequencies[0]) / 2)
      : bestShim
        ? `${loadName(bestShim.load)} would help most`
        : "add a load of another phase";
  const findings: Finding[] = [];
  if (loads.length < CONSTANTS) {
    findings.push(
      fail(`${counted(loads.length, "load")} cannot determine a state's five constants; use six or more known loads`),
    );
  } else if (worst > USELESS_GAIN) {
    const points = describeWhere(frequencies, noiseGain, (gain) => gain > USELESS_GAIN);
    findings.push(fail(`the loads are too much alike at ${points} to determine the system; ${remedy}`));
  } else if (worst > WEAK_GAIN) {
    const points = describeWhere(frequencies, noiseGain, (gain) => gain > WEAK_GAIN);
    findings.push(
      warning(`the loads are weak at ${points}, where noise grows up to ${rounded(worst, 2)} times; ${remedy}`),
    );
  } else {
    const gain = `noise grows at most ${rounded(worst, 2)} times`;
    findings.push(pass(`these ${loads.length} loads are enough across the band: ${gain}`));
  }
  if (loads.length === CONSTANTS)
    findings.push(warning("five loads determine the constants but leave no check; add a sixth"));
  return { noiseGain, bestShim, remedy, findings };
}

function slideRemedy(depths: readonly number[], best: number, halfWave: number): string {
  const travel = Math.max(...depths) - Math.min(...depths);
  const next = `another position about ${formatMillimetres(best, 2)} from the plate would help most`;
  return travel < 0.6 * halfWave
    ? `the slide travelled too little, ${formatMillimetres(travel, 3)} of the ${formatMillimetres(halfWave, 2)} that this band needs; ${next}`
    : `positions coincide there; ${next}`;
}
