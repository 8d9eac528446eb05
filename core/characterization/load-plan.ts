// Whether a set of known loads can fix a system from power readings, judged before any of them is measured.
import { counted, ignoreWarnings } from "../errors.ts";
import { absSquared, type Complex, polar, ZERO } from "../math/complex.ts";
import { describePoints } from "../network/grid.ts";
import { valueAt } from "../network/trace.ts";
import { phaseConstant } from "../network/waveguide.ts";
import { type Load, loadName, loadReflection, type Port } from "../standards/load.ts";
import { rounded } from "../units.ts";
import { fail, type Finding, pass, warning } from "./finding.ts";
import { cholesky, dampedFactor, emptyEquations, observe, varianceOf } from "../math/normal-equations.ts";
import { CONSTANTS, powerAndSlope } from "./state-fit.ts";

export interface LoadPlan {
  /** Per point: the error that the inferred system brings to a passive device's power, over one reading's noise. */
  noiseGain: Float64Array;
  /** The one more shim that lowers the worst gain most, and the gain with it. */
  bestShim?: { load: Load; noiseGain: Float64Array };
  findings: Finding[];
}

/** Past the first the inferred system is the main source of error; past the second it is of no use. */
export const WEAK_GAIN = 6;
const USELESS_GAIN = 100;
/** States of a typical bench: a round trip of 0.3 at three phases. */
const TYPICAL_STATES = [0.3, 2.4, 4.5].map((phase) => [1, 0.3 * Math.cos(phase), 0.3 * Math.sin(phase), 0, 0]);
const DEVICES = [ZERO, ...Array.from({ length: 8 }, (_, i) => polar(i % 2 ? 0.6 : 1, (Math.PI * i) / 4))];
const SHIMS_TRIED = 40;
const SHIM_POINTS = 25;

function noiseGainOf(gammas: readonly Complex[]): number {
  const slope = new Array<number>(CONSTANTS).fill(0);
  let variance = 0;
  for (const state of TYPICAL_STATES) {
    const equations = emptyEquations(CONSTANTS);
    for (const gamma of gammas) observe(equations, slope, powerAndSlope(state, gamma, slope));
    const lower = cholesky(
      equations.matrix,
      slope.map(() => 1e-10),
    );
    for (const device of DEVICES) {
      powerAndSlope(state, device, slope);
      variance += varianceOf(lower, slope);
    }
  }
  return Math.sqrt(variance / (TYPICAL_STATES.length * DEVICES.length));
}

/** On a circle or a line, the rows (1, |Γ|², Re Γ, Im Γ) are dependent, and their inverse has no bound. */
function onOneCircle(gammas: readonly Complex[]): boolean {
  const equations = emptyEquations(4);
  for (const gamma of gammas) observe(equations, [1, absSquared(gamma), gamma.re, gamma.im], 0);
  const lower = dampedFactor(equations, 1e-12);
  return !(varianceOf(lower, [0, 1, 0, 0]) + varianceOf(lower, [1, 0, 0, 0]) < 1e4);
}

export function planLoads(loads: readonly Load[], frequencies: Float64Array, port: Port): LoadPlan {
  const gammasOf = (set: readonly Load[], grid: Float64Array): Complex[][] => {
    const traces = set.map((load) => loadReflection(load, grid, port, ignoreWarnings));
    return Array.from(grid, (_, point) => traces.map((trace) => valueAt(trace, point)));
  };
  const gainOf = (set: readonly Load[], grid = frequencies) => Float64Array.from(gammasOf(set, grid), noiseGainOf);
  const worstOf = (gain: Float64Array): number => gain.reduce((worst, each) => Math.max(worst, each), 0);
  const where = (test: (point: number) => boolean): string =>
    describePoints(frequencies, [...frequencies.keys()].filter(test));

  const gammas = gammasOf(loads, frequencies);
  const noiseGain = Float64Array.from(gammas, noiseGainOf);
  const worst = worstOf(noiseGain);
  let bestShim: LoadPlan["bestShim"];
  if (port.guide && loads.length >= CONSTANTS - 1) {
    const stride = Math.ceil(frequencies.length / SHIM_POINTS);
    const sample = frequencies.filter((_, point) => point % stride === 0 || noiseGain[point] === worst);
    const longest = Math.PI / phaseConstant(port.guide, frequencies[0]);
    const [{ load }] = Array.from({ length: SHIMS_TRIED }, (_, i) => {
      const load: Load = { kind: "shim", length: rounded((longest * (i + 1)) / SHIMS_TRIED, 2) };
      return { load, worst: worstOf(gainOf([...loads, load], sample)) };
    }).sort((a, b) => a.worst - b.worst);
    bestShim = { load, noiseGain: gainOf([...loads, load]) };
  }

  const remedy = bestShim ? `${loadName(bestShim.load)} would help most` : "add a load of another phase";
  const findings: Finding[] = [];
  if (loads.length < CONSTANTS) {
    findings.push(
      fail(`${counted(loads.length, "load")} cannot fix a state's five constants; use six or more known loads`),
    );
  } else if (worst > USELESS_GAIN) {
    const points = where((point) => noiseGain[point] > USELESS_GAIN);
    findings.push(fail(`the loads are too much alike at ${points} to fix the system; ${remedy}`));
  } else if (worst > WEAK_GAIN) {
    const points = where((point) => noiseGain[point] > WEAK_GAIN);
    findings.push(
      warning(`the loads are weak at ${points}, where noise grows up to ${rounded(worst, 2)} times; ${remedy}`),
    );
  } else {
    const gain = `noise grows at most ${rounded(worst, 2)} times`;
    findings.push(pass(`these ${loads.length} loads are enough across the band: ${gain}`));
  }
  if (loads.length === CONSTANTS)
    findings.push(warning("five loads fix the constants but leave no check; add a sixth"));
  const circle = loads.length < CONSTANTS ? "" : where((point) => onOneCircle(gammas[point]));
  if (circle) {
    findings.push(
      warning(
        `the loads lie on one circle at ${circle}, so a mirror system fits as well, and the one whose returning wave ` +
          "is the weaker is taken; add a load off that circle, such as a match",
      ),
    );
  }
  return { noiseGain, bestShim, findings };
}
