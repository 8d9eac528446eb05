// Checks the joint fit of the loads, and words the findings.
import type { PlacedRow } from "../../estimation/joint-fit.ts";
import { blaming, fail, type Finding, pass, warning } from "../../finding.ts";
import { abs, distance } from "../../math/complex.ts";
import { emptyEquations, inner, observe, solve } from "../../math/normal-equations.ts";
import { evenIndices, mean, median, rms } from "../../math/statistics.ts";
import { termsAt } from "../../model/model.ts";
import { Site, SITES } from "../../model/reading.ts";
import { toleranceOf } from "../../model/tolerance.ts";
import { describeWhere } from "../../network/grid.ts";
import { valueAt } from "../../network/trace.ts";
import { loadName } from "../../standards/load.ts";
import { DB_PER_LN_POWER, formatMillimetres, rounded } from "../../units.ts";
import { type Contradicted, fitRoughly } from "./lengths.ts";
import type { LoadFit } from "./load-fit.ts";
import { areAllShorts, isSlide, wavelengthOf } from "./load-powers.ts";
import { CONSTANTS } from "./starts.ts";
import type { ReducedUncertainty } from "./system-uncertainty.ts";

/** The largest residual that passes, as an error in Γ. */
const LARGEST_MISFIT = 0.015;
/**
 * How far a load's Γ may deviate from its definition, beyond three times its tolerance. This allows for its connection.
 */
const LARGEST_DEVIATION = 0.03;
/** In guide wavelengths. A shim that is further from its stated length is taken to be the wrong shim. */
const WRONG_SHIM = 0.025;
/** Errors in Γ. Above `weak` the system is the main source of error, and above `useless` it is unusable. */
const SYSTEM_ERRORS = { weak: 0.025, useless: 0.1 };

/** The residual at a point is averaged with this many neighbours on each side. */
const NEIGHBOURS = 3;
/**
 * Noise alone gives a χ² of 1 for each part of a load's Γ. A wrong load's residuals look like a change of Γ, and give
 * more.
 */
const MORE_THAN_NOISE = 1.5;

/**
 * At one fitted point: the squared distance between the Γ that each load reads and its fitted Γ, and its χ², per load
 * beyond the fifth.
 */
function misfitIn({ joint, data }: LoadFit, block: number): { square: number; chiSquare: number } {
  // Errors in Γ that are independent at each point are left out, because they would absorb any residual.
  const isCounted = ({ kernel, column }: PlacedRow): boolean => kernel !== "white" || column.site !== Site.gamma;
  const [point, values] = [joint.fit.points[block], joint.fit.valuesIn(block, (term) => isCounted(joint.rowOf(term)))];
  let [square, chiSquare, count] = [0, 0, 0];
  joint.precisionsIn(block).forEach((precisions, load) => {
    const { value, sensitivities } = joint.evaluate(load, point, values).reading;
    const { power, weight } = data.loads[load].powers;
    const equations = emptyEquations(2);
    precisions.forEach((precision, state) => {
      const i = point * data.states + state;
      observe(
        equations,
        sensitivities.subarray(SITES * state + Site.gamma),
        weight[i] * power[i] - value[state],
        precision,
      );
    });
    const step = solve(equations);
    if (!step.every(Number.isFinite)) return;
    [square, chiSquare, count] = [square + inner(step, step), chiSquare + inner(step, equations.right) / 2, count + 1];
  });
  const degrees = Math.max(1, count - CONSTANTS);
  return { square: square / degrees, chiSquare: chiSquare / degrees };
}

/** Leaves each load out in turn, and names the one without which the others agree. That needs two redundant loads. */
function oddLoad({ data, found, joint }: LoadFit): string | undefined {
  if (data.loads.length < CONSTANTS + 2) return undefined;
  const depths = found.map(({ value }) => value);
  const residuals = data.loads.map(({ name }, odd) => {
    const rest = { ...data, loads: data.loads.toSpliced(odd, 1) };
    return { name, residual: fitRoughly(rest, joint.fit.points, depths.toSpliced(odd, 1)).residual };
  });
  const [best, next] = residuals.sort((a, b) => a.residual - b.residual);
  return best.residual < next.residual / 1.5 ? best.name : undefined;
}

export function judgeAgreement(fit: LoadFit): Finding[] {
  const { loads } = fit.data;
  if (loads.length <= CONSTANTS) return [];
  const each = fit.joint.fit.points.map((_, block) => misfitIn(fit, block));
  const near = (at: number) => each.slice(Math.max(0, at - NEIGHBOURS), at + NEIGHBOURS + 1);
  const misfit = Float64Array.from(each, (_, at) => Math.sqrt(mean(near(at).map(({ square }) => square))));
  // A mistake may spoil only a part of the band.
  const typical = Math.max(median(misfit), misfit.toSorted()[Math.floor(0.85 * misfit.length)] / 1.5);
  const residualText = `${rounded(typical, 2)} in Γ`;
  if (typical <= LARGEST_MISFIT) return [pass(`the loads agree with one system to ${residualText}`)];
  if (mean(each.map(({ chiSquare }) => chiSquare)) < MORE_THAN_NOISE)
    return [
      warning(`the loads agree only to ${residualText}; average more readings or raise the power, and check each load`),
    ];
  const odd = oddLoad(fit);
  const slide = loads.some(isSlide) ? "that the slide stood still in each sweep, " : "";
  const checks = odd
    ? `all but ${odd} agree, so measure that again`
    : `check that each is the load it is named as, ${slide}that the source held its level, and the detector law`;
  const finding = fail(`the loads disagree by ${residualText}, which is more than noise; ${checks}`);
  return [odd ? blaming([odd], finding) : finding];
}

/** Checks each load against its definition, and the source's level for drift. */
export function judgeLoads(fit: LoadFit, contradicted: Contradicted): Finding[] {
  const { data, found: lengths } = fit;
  const blocks = evenIndices(fit.joint.fit.points, 21);
  const points = blocks.map((block) => fit.joint.fit.points[block]);
  const fitted = blocks.map((block) => data.loads.map((_, load) => fit.loadAt(load, block)));
  const findings = data.loads.flatMap(({ name, load, known, tolerance }, i): Finding[] => {
    const [stated, { value }] = [contradicted.get(i), lengths[i]];
    if (stated !== undefined && load.kind === "slide")
      return [
        warning(
          `${name} lies ${formatMillimetres(Math.abs(value - stated), 2)} from where its micrometer's reading puts it, so that reading was not used`,
        ),
      ];
    if (stated !== undefined) {
      const reads = `${loadName(load)} reads as ${formatMillimetres(value, 3)}`;
      if (Math.abs(value - stated) < WRONG_SHIM * wavelengthOf(data))
        return [warning(`${reads}, and that length was used`)];
      const remedy = "connect the right one and measure it again, or correct its length";
      return [blaming([name], fail(`wrong load: ${reads}; ${remedy}`))];
    }
    const off = rms(points.map((point, at) => distance(fitted[at][i].gamma, valueAt(known, point))));
    if (!Number.isNaN(value) || off < LARGEST_DEVIATION + 3 * toleranceOf({ load, tolerance })) return [];
    // The fit may have moved a sound load to suit a wrong one.
    const odd = oddLoad(fit) ?? name;
    const far = `: ${name} would have to lie ${rounded(off, 2)} from ${loadName(load)}; check each load`;
    const cause = odd === name ? far : `; all but ${odd} agree, so measure that again`;
    return [blaming([odd], fail(`the loads disagree${cause}`))];
  });
  const levels = data.loads.map((_, i) => mean(fitted.map((loads) => DB_PER_LN_POWER * loads[i].level)));
  const moved = Math.max(...levels) - Math.min(...levels);
  if (moved > 0.15)
    findings.push(
      warning(
        `the source's level moved by ${rounded(moved, 2)} dB or more between the loads; this was fitted, but let it warm up first`,
      ),
    );
  return findings;
}

/** Above this |b/a|, a state and its mirror image are too alike for shorts to distinguish. */
const LOW_LOSS = 0.7;
/** Below this |b/a|, the state either hardly sees the load or, in its mirror image, sees only the load. */
const NO_STANDING_WAVE = 0.02;

/** Shorts lie on one circle, and cannot tell a state from its mirror image in it. Only a lossy bench rules that out. */
export function judgeMirror({ data, joint }: LoadFit): Finding[] {
  const { points } = joint.fit;
  if (!areAllShorts(data)) return [];
  const largeRatios = Array.from({ length: data.states }, (_, state) => {
    const ratios = points
      .map((point) => termsAt(joint.sweeps[0].model, point, state))
      .map(({ a, b }) => abs(b) / abs(a));
    return ratios.sort((a, b) => a - b)[Math.floor(0.8 * ratios.length)];
  });
  const pad = "add a match to the loads, or put a pad of 3 dB or more before the shifter";
  if (Math.max(...largeRatios) > LOW_LOSS)
    return [fail(`shorts alone cannot characterize a bench with so little loss; ${pad}`)];
  const still = largeRatios.findIndex((residualText) => residualText < NO_STANDING_WAVE);
  const alike = `state ${still + 1} reads alike for every short, so shorts alone cannot characterize it`;
  return still < 0 ? [] : [fail(`${alike}; add a match to the loads`)];
}

/** `remedy` says which load would help. */
export function judgeAccuracy({ uncertainty: { frequencies }, error }: ReducedUncertainty, remedy: string): Finding {
  const over = (limit: number): string => describeWhere(frequencies, error, (each) => !(each <= limit));
  const [useless, weak] = [over(SYSTEM_ERRORS.useless), over(SYSTEM_ERRORS.weak)];
  if (useless) return fail(`these loads do not determine the system at ${useless}; ${remedy}`);
  if (weak)
    return warning(
      `the system is weak at ${weak}, where it brings an error of up to ${rounded(Math.max(...error), 2)} to Γ; ${remedy}`,
    );
  return pass(
    `the system brings an error of about ${rounded(median(error), 2)} to a typical Γ, and ${rounded(Math.max(...error), 2)} at its worst frequency`,
  );
}
