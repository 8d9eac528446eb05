// One limit on |Γ|: its bounds, and their levels at each frequency.
import { InputError } from "../errors.ts";
import { complex } from "../math/complex.ts";
import { sameFrequency } from "../network/grid.ts";
import { vswr } from "../network/trace.ts";
import { rounded } from "../units.ts";

/** Null is no bound: a line with no start or stop runs to that end of the sweep. */
export interface LimitLine {
  startHz: number | null;
  stopHz: number | null;
  minDb: number | null;
  maxDb: number | null;
  /** A sloped bound's level at `stopHz`. `minDb` and `maxDb` are then the levels at `startHz`. */
  minDbAtStop?: number;
  maxDbAtStop?: number;
  /** The limit was entered in VSWR. It is shown in VSWR, and a slope is linear in VSWR. */
  inVswr?: boolean;
  /** The user has confirmed that the device has gain, so a level above 0 dB is taken literally. */
  gain?: boolean;
}

export const SIDES = ["min", "max"] as const;
export type Side = (typeof SIDES)[number];

/** A Max may be this far above 0 dB, to leave room for a short's uncertainty. */
const PASSIVE_MAX_DB = 1;

const toVswr = (db: number): number => vswr(complex(10 ** (db / 20)));
const toDb = (ratio: number): number => 20 * Math.log10((ratio - 1) / (ratio + 1));

/** A bound's levels in the line's unit, dB or VSWR: none, one, or those at the start and the stop. */
export function levelsOf(line: LimitLine, side: Side): number[] {
  const levels = line[`${side}Db`] === null ? [] : [line[`${side}Db`]!, line[`${side}DbAtStop`] ?? []].flat();
  return line.inVswr ? levels.map((db) => rounded(toVswr(db), 10)) : levels;
}

/** Such as `-10`, or `-10 to -15` for a slope. Empty for no bound. */
export function describeLevels(line: LimitLine, side: Side): string {
  return levelsOf(line, side)
    .map((level) => rounded(level, 6))
    .join(" to ");
}

/** The inverse of `levelsOf`. A minimum VSWR of 1 is always met, so it is stored as no bound. */
export function withLevels(line: LimitLine, side: Side, levels: readonly number[]): LimitLine {
  const kept = line.inVswr && side === "min" && levels.every((level) => level === 1) ? [] : levels;
  if (line.inVswr && kept.some((level) => !(level > 1))) throw new InputError("a limit in VSWR must be above 1");
  const [first = null, last] = line.inVswr ? kept.map(toDb) : kept;
  const changed: LimitLine = { ...line, [`${side}Db`]: first, [`${side}DbAtStop`]: last };
  if (last === undefined || last === first) delete changed[`${side}DbAtStop`];
  delete changed.gain;
  return changed;
}

/**
 * Why a line is ambiguous, or undefined. No passive device is above 0 dB, so such a level is more likely a return loss.
 */
export function ambiguityOf(line: LimitLine): string | undefined {
  const level =
    [line.maxDb, line.maxDbAtStop].find((db) => (db ?? 0) > PASSIVE_MAX_DB) ??
    [line.minDb, line.minDbAtStop].find((db) => (db ?? 0) > 0);
  if (!level || line.gain) return undefined;
  const db = rounded(level, 6);
  return `a limit of +${db} dB is ambiguous: for a return loss write a Max of -${db}, or else say that the device has gain`;
}

/**
 * Reads an ambiguous line's levels as return losses. A single level, whether typed as Min or Max, is the least return
 * loss allowed.
 */
export function asReturnLoss(line: LimitLine): LimitLine {
  const [first, second] = SIDES.map((side) => levelsOf(line, side).map((db) => 0 - Math.abs(db))).sort(
    (a, b) => (b.at(0) ?? -Infinity) - (a.at(0) ?? -Infinity),
  );
  return withLevels(withLevels(line, "max", first), "min", second);
}

/** In dB. Infinite on a side that has no bound. */
export function boundAt(line: LimitLine, side: Side, hertz: number): number {
  const first = side === "min" ? line.minDb : line.maxDb;
  const last = side === "min" ? line.minDbAtStop : line.maxDbAtStop;
  if (first === null) return side === "min" ? -Infinity : Infinity;
  if (last === undefined) return first;
  const fraction = (hertz - line.startHz!) / (line.stopHz! - line.startHz!);
  return line.inVswr
    ? toDb(toVswr(first) * (1 - fraction) + toVswr(last) * fraction)
    : first + (last - first) * fraction;
}

export function checkLimitLine(line: LimitLine): void {
  const { startHz, stopHz, minDb, maxDb, minDbAtStop, maxDbAtStop } = line;
  if (minDb === null && maxDb === null) throw new InputError("a limit needs a minimum or a maximum");
  if ((startHz ?? 0) < 0 || (stopHz ?? 0) < 0) throw new InputError("a frequency is negative; correct it");
  if ((startHz ?? 0) > (stopHz ?? Infinity)) throw new InputError("the start is above the stop; swap them");
  if ((minDbAtStop ?? maxDbAtStop) !== undefined && !(startHz !== null && stopHz !== null && startHz < stopHz))
    throw new InputError("a sloped limit needs a start, and a stop above it");
  if (line.inVswr && [minDb, maxDb, minDbAtStop, maxDbAtStop].some((db) => (db ?? -1) >= 0))
    throw new InputError("a level of 0 dB or more has no VSWR; lower it first");
  if ([startHz, stopHz].some((hertz) => boundAt(line, "min", hertz ?? 0) > boundAt(line, "max", hertz ?? 0)))
    throw new InputError("the minimum is above the maximum; swap them");
}

export const NO_BOUNDS = { min: -Infinity, max: Infinity };

/** The tightest of the limits that hold at a frequency, in dB. */
export function boundsAt(limits: readonly LimitLine[], hertz: number): { min: number; max: number } {
  let { min, max } = NO_BOUNDS;
  for (const line of limits) {
    const [start, stop] = [line.startHz ?? 0, line.stopHz ?? hertz];
    const outside = (hertz < start && !sameFrequency(hertz, start)) || (hertz > stop && !sameFrequency(hertz, stop));
    if (outside || ambiguityOf(line)) continue;
    min = Math.max(min, boundAt(line, "min", hertz));
    max = Math.min(max, boundAt(line, "max", hertz));
  }
  return { min, max };
}
