// A system with no VNA: each state's five real constants, from the power readings of loads, as in a six-port's
// calibration. The loads may be known, or a sliding short at unmeasured depths, or any mix of the two.
import { meanMagnitude, type Standard } from "../../calibration/standard.ts";
import { counted, InputError, type Warn } from "../../errors.ts";
import { fail, type Finding, gravest, pass, warning } from "../../finding.ts";
import { abs } from "../../math/complex.ts";
import { evenIndices, mean, thinned } from "../../math/statistics.ts";
import { describeSpan } from "../../network/grid.ts";
import type { Load } from "../../standards/load.ts";
import { rounded } from "../../units.ts";
import { type InferredSystem, reducedSystem } from "../reduced.ts";
import { DepthSearch } from "./depths.ts";
import { chooseDepths, fitRoughly, followMicrometer, type RoughFit, withStatedLengths } from "./lengths.ts";
import { LoadFit } from "./load-fit.ts";
import { noiseGains, planLoads } from "./load-plan.ts";
import { isSlide, loadPowers, type LoadPowers, type PowerBench, readablePoints, wavelengthOf } from "./load-powers.ts";
import { findDisorder, findMove } from "./slide-checks.ts";
import { FEWEST_WITH_SLIDE, needsMicrometer } from "./slide.ts";
import { CONSTANTS } from "./starts.ts";
import { type ReducedUncertainty, systemUncertaintyOf } from "./system-uncertainty.ts";
import { judgeAccuracy, judgeAgreement, judgeLoads, judgeMirror } from "./verdict.ts";

/** The errors that are correlated across frequency are smooth, so they are fitted on only about this many points. */
const JOINT_POINTS = 51;

/**
 * The result of the joint fit. It lacks only the constants at every point, which are most of the work on a long sweep.
 */
interface LoadsFit extends ReducedUncertainty {
  fit: LoadFit;
  /** The slide's |Γ|. */
  slideSize?: number;
  /** The points at which every state can be fitted. */
  points: number[];
  /** By load, in metres from the plate. NaN for one that is neither a slide nor a shim. */
  lengths: number[];
  /** The largest noise gain in the band. */
  noiseGain: number;
  /** Whether the loads match their definitions. */
  checks: Finding[];
  /** Whether the loads are enough to determine the system. */
  sufficiency: Finding[];
}

function requireEnough(data: LoadPowers): void {
  const { loads } = data;
  const slides = loads.filter(isSlide).length;
  if (slides === 0 && loads.length < CONSTANTS)
    throw new InputError(
      `a system from power readings needs at least five known loads, and has ${loads.length}; give six or more, or a plate and a slide`,
    );
  if (slides === 0) return;
  if (!loads.some((load) => !isSlide(load) && meanMagnitude(load.known) > 0.5))
    throw new InputError("a slide alone has no reference plane; add the flat plate, as short");
  if (loads.length < FEWEST_WITH_SLIDE) {
    const more = `measure ${FEWEST_WITH_SLIDE - loads.length} more at the least, and eight in all if you can`;
    throw new InputError(
      `too few positions: ${counted(slides, "position")} of the slide cannot determine the system anywhere in the band; ${more}`,
    );
  }
  if (
    needsMicrometer(data.port.guide!, data.frequencies) &&
    loads.some(({ load }) => load.kind === "slide" && load.depth === undefined)
  ) {
    throw new InputError(
      `a slide's depth can be found only across a band, and ${describeSpan(data.frequencies)} in ${counted(data.frequencies.length, "point")} is too little; ` +
        "give the depths by its micrometer, as in slide:12.5mm, or characterize over 15 % or more in five points or more",
    );
  }
}

function loadsAsFound({ data, found: lengths }: LoadFit): Load[] {
  return data.loads.map(({ load }, i) => (load.kind === "slide" ? { kind: "shim", length: lengths[i].value } : load));
}

/**
 * The points of the joint fit: evenly spaced, with more where the loads' Γ coincide, since the uncertainty may have a
 * narrow peak there.
 */
function jointPoints(fit: LoadFit, points: readonly number[]): number[] {
  const { frequencies, port } = fit.data;
  const tried = thinned(points, 40 * JOINT_POINTS);
  const gains = noiseGains(
    loadsAsFound(fit),
    Float64Array.from(tried, (point) => frequencies[point]),
    port,
  );
  const chosen = evenIndices(tried, JOINT_POINTS);
  const nearest = (at: number): number =>
    chosen.reduce((best, each) => (Math.abs(each - at) < Math.abs(best - at) ? each : best));
  while (chosen.length < 2 * JOINT_POINTS) {
    const missed = gains.map((gain, at) => gain / gains[nearest(at)]);
    const worst = missed.indexOf(Math.max(...missed));
    if (!(missed[worst] > 1.3)) break;
    chosen.push(worst);
  }
  return chosen.sort((a, b) => a - b).map((at) => tried[at]);
}

/** `guided` says that the wizard told the user which way to move the slide, so a step the other way fails. */
export function fitLoads(standards: readonly Standard[], bench: PowerBench, warn: Warn, guided = false): LoadsFit {
  const data = loadPowers(standards, bench, warn);
  requireEnough(data);
  const points = readablePoints(data, warn);
  const search = standards.some(isSlide) ? new DepthSearch(data) : undefined;
  if (!search) {
    const grid = Float64Array.from(thinned(points, 4 * JOINT_POINTS), (point) => data.frequencies[point]);
    const refusal = planLoads(
      standards.map(({ load }) => load),
      grid,
      data.port,
    ).findings.find(({ level }) => level === "fail");
    if (refusal) throw new InputError(refusal.message);
  }

  const read = standards.flatMap(({ load }) => (load.kind === "slide" ? (load.depth ?? []) : []));
  const found = search && !needsMicrometer(data.port.guide!, data.frequencies) ? search.search() : undefined;
  const rough: RoughFit = found
    ? chooseDepths(data, points, found)
    : search
      ? followMicrometer(data, points, search, bench.slideMovesInward && read.at(-1)! < read[0] ? -1 : 1)
      : { fit: fitRoughly(data, points) };
  if (!rough.fit.isFinite) throw noSystem();
  const { lengths: stated, contradicted } = withStatedLengths(rough.fit);
  const fit = new LoadFit(data, stated, jointPoints(rough.fit, points), false, rough.fit);
  if (!fit.isFinite) throw noSystem();
  const reduced = systemUncertaintyOf(fit);
  const lengths = fit.found.map(({ value }) => value);

  const depths = lengths.filter((_, i) => isSlide(standards[i]));
  const plan = planLoads(loadsAsFound(fit), reduced.uncertainty.frequencies, data.port, depths);
  const agreement = judgeAgreement(fit);
  const accuracy = judgeAccuracy(reduced, plan.remedy);
  const ofLoads = judgeLoads(fit, contradicted);
  const isDoubtful = gravest([...agreement, ...ofLoads, accuracy]) !== "pass";
  const moved = found && isDoubtful ? findMove(data, search!, found[0]) : [];
  const isUndetermined = gravest(plan.findings) === "fail";
  const ambiguity = {
    depths: [fail(`other depths of the slide fit as well, across the whole band; ${plan.remedy}`)],
    direction: bench.slideMovesInward ? [] : [warning(ASSUMED_DIRECTION)],
    none: [],
  }[rough.ambiguity ?? "none"];
  const sufficiency = isUndetermined
    ? plan.findings
    : [
        ...judgeMirror(fit),
        ...ambiguity,
        accuracy,
        ...plan.findings.filter(({ level }) => !search || (level !== "pass" && accuracy.level === "pass")),
      ];
  // The order of the depths is checked only if they are well determined.
  const disorder =
    search && gravest([...sufficiency, ...agreement]) !== "fail"
      ? findDisorder(data, lengths, wavelengthOf(data) / 80, guided)
      : [];
  const checks = [...moved, ...disorder, ...ofLoads, ...agreement];
  const slideMagnitude =
    search &&
    mean(
      standards.flatMap((each, load) =>
        isSlide(each) ? abs(fit.loadAt(load, fit.joint.fit.points.length >> 1).gamma) : [],
      ),
    );
  if (slideMagnitude) {
    const listed = depths.map((depth) => (depth * 1e3).toFixed(2)).join(", ");
    const summary = `the slide's depths were ${listed} mm, and its |Γ| is ${rounded(slideMagnitude, 4)} of the plate's`;
    checks.push(
      slideMagnitude > 0.9 && slideMagnitude < 1.01
        ? pass(summary)
        : warning(`${summary}, which is unusual; check both, and the plate's contact`),
    );
  }
  return {
    ...reduced,
    slideSize: slideMagnitude,
    fit,
    points,
    lengths,
    noiseGain: Math.max(...plan.noiseGain),
    checks,
    sufficiency,
  };
}

const ASSUMED_DIRECTION =
  "so narrow a band cannot show which way the micrometer counts; it was taken to grow with the depth, and if it does not, Γ comes out conjugated; verify with a shim";

const noSystem = (): InputError =>
  new InputError("no system fits these readings; check that RF was on and that the detector law is right");

export function inferFromPower(
  standards: readonly Standard[],
  bench: PowerBench,
  warn: Warn,
  progress: (share: number) => void = () => {},
): InferredSystem & Pick<LoadsFit, "lengths"> {
  const found = fitLoads(standards, bench, warn);
  const { fit, points, uncertainty, slideSize, checks, sufficiency, lengths } = found;
  const model = fit.constantsAt(points, progress);
  if (
    model.frequencies.length === 0 ||
    !model.coefficients.every(Number.isFinite) ||
    !found.error.every(Number.isFinite)
  )
    throw noSystem();
  if (model.frequencies.length < points.length)
    warn(
      `fewer than five loads agree at ${counted(points.length - model.frequencies.length, "point")}, so the system leaves that out`,
    );
  const { detector: nominal, reference } = fit.data.bench;
  const inPlace = {
    uncertainty,
    slideSize,
    detector: { ...fit.detector, nominal, reading: reference.reading },
    sizes: fit.joint.learnedSizes(),
  };
  // If the loads do not determine the system, the checks of single loads mean little, so that failure is listed first.
  const findings =
    gravest(sufficiency) === "fail" && !checks.some(({ suspects }) => suspects)
      ? [...sufficiency, ...checks]
      : [...checks, ...sufficiency];
  return {
    system: { ...reducedSystem(model, fit.data.port.referenceOhms), inPlace },
    findings,
    lengths,
  };
}
