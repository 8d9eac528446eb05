// A sliding load on a characterized bench, which sees each position as it would a device.
import { ignoreWarnings, type Warn } from "../errors.ts";
import { Quality } from "../estimation/quality.ts";
import { majorAxis } from "../math/covariance.ts";
import { median } from "../math/statistics.ts";
import { covers, nearestPoints, overlap } from "../network/grid.ts";
import { resampler } from "../network/resample.ts";
import type { Trace } from "../network/trace.ts";
import { loadReflection } from "../standards/load.ts";
import { type Characterization, devicePort } from "./characterization.ts";
import { fitPowers, type FittedSweep } from "./fitted-sweep.ts";
import {
  describeUnequalMatches,
  findSlidingLoad,
  isSliding,
  repeatability,
  repeatedMatches,
  requirePositions,
  withFoundLoad,
} from "./sliding-load.ts";
import { modelStandard, type Standard, usableStandard } from "./standard.ts";

/** Estimates a standard as a device. `match` gives C, which a strong reflection's own readings determine poorly. */
function see(characterization: Characterization, standard: Standard, match?: FittedSweep): FittedSweep {
  const { model, powers } = modelStandard(characterization, usableStandard(characterization, standard), ignoreWarnings);
  const level =
    match && Float64Array.from(nearestPoints(match.frequencies, model.frequencies), (point) => match.level[point]);
  return fitPowers(model, powers, { level });
}

/** On the part of the first one's grid that all cover. A point that could not be fitted is NaN. */
function onOneGrid(standards: readonly Standard[], sweeps: readonly FittedSweep[]): Trace[] {
  const [first, ...rest] = sweeps.map(({ frequencies }, i) => ({ name: standards[i].name, frequencies }));
  const grid = first.frequencies.slice(...overlap(first, rest, ignoreWarnings));
  return sweeps.map(({ frequencies, re, im, quality }, i) => {
    const sound = re.map((value, point) => (quality[point] < Quality["not-converged"] ? value : NaN));
    return resampler(standards[i].name, frequencies, grid, ignoreWarnings).trace({ frequencies, re: sound, im });
  });
}

/** The standards with a sliding load's positions as one, which has no readings where they fix no centre. */
export function resolveSlidingLoad(
  characterization: Characterization,
  standards: readonly Standard[],
  warn: Warn,
): readonly Standard[] {
  const positions = standards.filter(isSliding);
  if (positions.length === 0) return standards;
  requirePositions(positions.length);
  const sweeps = positions.map((position) => see(characterization, position));
  const known = standards.filter((each) => !isSliding(each) && each.load.kind !== "slide");
  const seen = onOneGrid(
    [...positions, ...known],
    [...sweeps, ...known.map((each) => see(characterization, each, sweeps[0]))],
  );
  const { frequencies } = seen[0];
  const others = known.map(({ name, load }, i) => ({
    name,
    known: loadReflection(load, frequencies, devicePort(characterization), ignoreWarnings),
    seen: seen[positions.length + i],
  }));
  const found = findSlidingLoad(seen.slice(0, positions.length), others, warn);

  const [{ readings }, unusable] = [positions[0], new Set(found.unusable.map((point) => frequencies[point]))];
  const values = readings.values.map((value, i) =>
    unusable.has(readings.frequencies[Math.floor(i / readings.states)]) ? NaN : value,
  );
  return withFoundLoad(
    standards.map((each) => (each === positions[0] ? { ...each, readings: { ...readings, values } } : each)),
    found,
  );
}

/** The points of this grid at which a sliding load's circle could not be fitted. */
export function unusablePoints(standards: readonly Standard[], frequencies: Float64Array): number[] {
  return standards.flatMap(({ load }) => {
    if (load.kind !== "sliding-load" || !load.found?.unusable.length) return [];
    const [grid, unusable] = [load.found.gamma.frequencies, new Set(load.found.unusable)];
    const nearest = nearestPoints(grid, frequencies);
    return [...frequencies.keys()].filter((point) => covers(grid, frequencies[point]) && unusable.has(nearest[point]));
  });
}

export function warnOfUnequalMatches(
  characterization: Characterization,
  standards: readonly Standard[],
  warn: Warn,
): void {
  const matches = repeatedMatches(standards);
  if (matches.length < 2) return;
  const sweeps = matches.map((match) => see(characterization, match));
  const { re, covariance: c } = sweeps[0];
  const noise = median(re.map((_, at) => majorAxis(c[3 * at], c[3 * at + 1], c[3 * at + 2])).filter(Number.isFinite));
  const message = describeUnequalMatches(onOneGrid(matches, sweeps), (hertz) =>
    Math.hypot(repeatability(hertz), 1.5 * noise),
  );
  if (message) warn(message);
}
