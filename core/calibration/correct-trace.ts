import { onceEach, type Warn } from "../errors.ts";
import { flag } from "../estimation/quality.ts";
import { addCovariances, propagate, setCovariance } from "../math/covariance.ts";
import { definitionCovariance, statesUncertainty, toleranceAt } from "../model/tolerance.ts";
import { overlap } from "../network/grid.ts";
import { requirePhase } from "../network/phase.ts";
import { sliceTrace, type Trace, traceOf, valueAt } from "../network/trace.ts";
import { checkBand, type Guide } from "../network/waveguide.ts";
import {
  type FileLoad,
  listLoads,
  type Load,
  loadCoverage,
  loadName,
  loadReflection,
  withCovarianceInPort,
} from "../standards/load.ts";
import {
  amplifiesErrors,
  corrected,
  correctPoint,
  type ErrorTerms,
  findDisagreement,
  solveErrorTerms,
} from "./error-terms.ts";
import {
  describeUnequalMatches,
  findSlidingLoad,
  isSliding,
  repeatability,
  repeatedMatches,
  withFoundLoad,
} from "./sliding-load.ts";

/** A known load, and what an uncorrected reflectometer gave for it. */
export interface RawStandard {
  raw: FileLoad;
  load: Load;
  /** Absent, the usual one for its kind. */
  tolerance?: number;
}

export interface CorrectedTrace extends Trace {
  quality: Uint8Array;
  referenceOhms: number;
  /** From the definitions and an assumed repeatability. Only where some definition states an uncertainty of its own. */
  covariance?: Float64Array;
  /** In words, where surplus standards contradict each other. */
  disagreement?: string;
}

/** Describes the sources of that covariance, for a file's header. */
export const RAW_BUDGET = "the standards' definitions, and an assumed repeatability of each sweep";

/** The result's reference impedance: that of the standards' definitions, or the device file's if they differ or include a match. */
function referenceOhmsOf(device: FileLoad, standards: readonly RawStandard[], warn: Warn): number {
  const defined = new Set(
    standards.flatMap(({ load }) => (load.kind === "file" && !load.unreferenced ? load.referenceOhms : [])),
  );
  const hasMatch = standards.some(({ load }) => load.kind === "match" || load.kind === "sliding-load");
  const [first = device.referenceOhms] = defined;
  if (device.unreferenced || (defined.size === 1 && !hasMatch)) return first;
  if (hasMatch && first !== device.referenceOhms)
    warn(`the match is taken as ${device.referenceOhms} Ω, the reference of ${device.name}`);
  return device.referenceOhms;
}

/** Three-term correction of an uncorrected Γ from any reflectometer. `uncertainty` asks for its covariance in any case. */
export function correctTrace(
  device: FileLoad,
  standards: readonly RawStandard[],
  guide: Guide | undefined,
  report: Warn,
  { uncertainty = false } = {},
): CorrectedTrace {
  const warn = onceEach(report);
  for (const { gamma, name } of [device, ...standards.map(({ raw }) => raw)]) requirePhase(gamma, name);
  if (guide) checkBand(guide, device.gamma.frequencies, warn);
  const coverage = standards.flatMap(({ raw, load }) => [...loadCoverage(raw), ...loadCoverage(load)]);
  const seen = sliceTrace(device.gamma, ...overlap(loadCoverage(device)[0], coverage, warn));
  const { frequencies } = seen;
  const referenceOhms = referenceOhmsOf(device, standards, warn);
  const stated = [device, ...standards.map(({ raw }) => raw)].find(({ unreferenced }) => !unreferenced) ?? device;

  const seenOf = ({ raw }: RawStandard): Trace =>
    loadReflection(raw, frequencies, { guide, referenceOhms: stated.referenceOhms }, warn);
  const inPort = (standard: RawStandard): RawStandard => ({
    ...standard,
    load: withCovarianceInPort(standard.load, { guide, referenceOhms }),
  });
  const see = (standard: RawStandard) => ({
    name: `${standard.raw.name} (${loadName(standard.load)})`,
    tolerance: toleranceAt(inPort(standard)),
    known: loadReflection(standard.load, frequencies, { guide, referenceOhms }, warn),
    seen: seenOf(standard),
  });
  const positions = standards.filter(isSliding);
  const found =
    positions.length > 0
      ? findSlidingLoad(positions.map(seenOf), standards.filter((each) => !isSliding(each)).map(see), warn)
      : undefined;
  const used = found ? withFoundLoad(standards, found) : standards;
  const seenStandards = used.map(see);
  const errorTerms = solveErrorTerms(seenStandards) as ErrorTerms[];

  const quality = new Uint8Array(frequencies.length);
  const contradiction = findDisagreement(
    frequencies,
    errorTerms,
    seenStandards,
    (_, point) => repeatability(frequencies[point]) ** 2,
  );
  const matches = repeatedMatches(used)
    .map(seenOf)
    .map((match) => traceOf(frequencies, (_, point) => corrected(errorTerms[point], valueAt(match, point))));
  const doubts = [contradiction?.message ?? [], describeUnequalMatches(matches, repeatability) ?? []].flat();
  doubts.forEach((doubt) => warn(doubt));
  for (const point of [...(contradiction?.points ?? []), ...(found?.unusable ?? [])])
    flag(quality, point, "bad-standard");

  const [definitions, covariance] = [
    used.map(inPort).map(definitionCovariance),
    new Float64Array(3 * frequencies.length),
  ];
  const gamma = traceOf(frequencies, (hertz, point) => {
    const result = correctPoint(errorTerms[point], valueAt(seen, point));
    if (amplifiesErrors(result)) flag(quality, point, "ill-conditioned");
    const repeats = { xx: repeatability(hertz) ** 2, xy: 0, yy: repeatability(hertz) ** 2 };
    const parts = result.standards.map(({ byKnown }, i) =>
      propagate(addCovariances(definitions[i](hertz), repeats), byKnown),
    );
    setCovariance(covariance, point, parts.reduce(addCovariances, repeats));
    return result.gamma;
  });
  return {
    ...gamma,
    quality,
    referenceOhms,
    ...((uncertainty || used.some(({ load }) => statesUncertainty(load))) && { covariance }),
    ...(doubts.length > 0 && { disagreement: doubts.join("; also, ") }),
  };
}

export function describeThreeTerm(standards: readonly RawStandard[]): string {
  const positions = standards.filter(isSliding);
  const loads = standards.filter((each) => !positions.slice(1).includes(each)).map(({ load }) => load);
  return `three-term (error terms from ${listLoads(loads, positions.length)})`;
}
