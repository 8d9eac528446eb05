// The checks and the accuracy after each position of a slide, and whether to go on.
import type { Standard } from "../../calibration/standard.ts";
import { ignoreWarnings } from "../../errors.ts";
import { type Finding, gravest, pass, warning } from "../../finding.ts";
import type { SystemUncertainty } from "../../model/system.ts";
import { DepthSearch } from "./depths.ts";
import { fitLoads } from "./from-power.ts";
import { isSlide, loadPowers, type PowerBench } from "./load-powers.ts";
import { findDisorder, findMove } from "./slide-checks.ts";
import { FEWEST_WITH_SLIDE, MOST_POSITIONS, needsMicrometer } from "./slide.ts";

/** At or below this noise gain, the system adds no more noise to a result than about one reading does. */
const ENOUGH_GAIN = 1.05;
/** Two redundant loads let a wrong position be identified. */
const ENOUGH_LOADS = FEWEST_WITH_SLIDE + 2;

export interface SlideProgress {
  mistakes: Finding[];
  /** The accuracy so far. These findings concern the whole run, and blame no position. */
  results: Finding[];
  uncertainty?: SystemUncertainty;
  enough: boolean;
}

/** `standards` are in the order of their measuring. */
export function slideProgress(standards: readonly Standard[], bench: PowerBench): SlideProgress {
  const positions = standards.filter(isSlide).length;
  if (standards.length < FEWEST_WITH_SLIDE || positions === 0) {
    const more = Math.max(1, FEWEST_WITH_SLIDE - standards.length);
    const results = [
      pass(`no mistake shows so far; the accuracy will show after ${more} more ${more > 1 ? "positions" : "position"}`),
    ];
    return { mistakes: positions < 2 ? [] : earlyMistakes(standards, bench), results, enough: false };
  }
  const { checks, sufficiency, noiseGain, uncertainty } = fitLoads(standards, bench, ignoreWarnings, true);
  const isDetermined = gravest(sufficiency) !== "fail";
  const enough =
    positions >= MOST_POSITIONS ||
    (isDetermined && gravest(checks) !== "fail" && noiseGain <= ENOUGH_GAIN && standards.length >= ENOUGH_LOADS);
  const failures = checks.filter(({ level }) => level === "fail");
  // With only one redundant load, a disagreement cannot be traced to one position.
  const undecided =
    standards.length === FEWEST_WITH_SLIDE && failures.length > 0 && !failures.some(({ suspects }) => suspects);
  const mistakes = undecided ? [] : failures;
  return {
    mistakes: mistakes.length > 0 || isDetermined ? mistakes : earlyMistakes(standards, bench),
    results: [
      ...(undecided ? [warning("the positions so far disagree; the next will show which of them is wrong")] : []),
      ...sufficiency.map((finding) => (finding.level === "fail" ? warning(finding.message) : finding)),
      pass(enough ? "that is enough: more positions would add little" : "that is not yet enough, so go on"),
      ...checks.filter(({ level }) => level !== "fail"),
    ].map((finding) => ({ suspects: [], ...finding })),
    uncertainty,
    enough,
  };
}

/**
 * Checks the positions before there are enough for a fit. The search is coarse, so a mistake is reported only if every
 * likely set of depths shows it.
 */
function earlyMistakes(standards: readonly Standard[], bench: PowerBench): Finding[] {
  const data = loadPowers(standards, bench, ignoreWarnings);
  if (needsMicrometer(bench.guide!, data.frequencies)) return [];
  const search = new DepthSearch(data);
  const found = search.search();
  const moved = findMove(data, search, found[0]);
  if (moved.length > 0) return moved;
  const likely = found
    .filter(({ cost }) => cost < 1.5 * found[0].cost)
    .map(({ depths }) => findDisorder(data, depths, search.wavelength / 32, true));
  return likely.every(({ length }) => length > 0) ? likely[0] : [];
}
