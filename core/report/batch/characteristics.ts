// The measured characteristics of a unit, from which a batch's statistics are made, each with its limits.
import { nearestPoint, sameFrequency } from "../../network/grid.ts";
import { decibels, valueAt } from "../../network/trace.ts";
import { withFrequencies } from "../../traces/between.ts";
import type { Marker } from "../../traces/display.ts";
import { boundsAt, type LimitLine, NO_BOUNDS } from "../../traces/limit-line.ts";
import { placeMarker } from "../../traces/markers.ts";
import { type AnyTrace, isValidPoint } from "../../traces/uncertainty.ts";
import { formatFixed, formatFrequency } from "../../units.ts";

export interface Characteristic {
  /** Such as "Marker 1, |Γ| at 10 GHz (dB)". It is the same for all the units of a test. */
  name: string;
  /** NaN if the value is flagged or was not found. */
  value: number;
  /** Infinite on a side that has no limit. */
  min: number;
  max: number;
}

/** The trace with a point interpolated at each end of each limit, since the verdict tests those too. */
export function withLimitEnds(trace: AnyTrace, limits: readonly LimitLine[]): AnyTrace {
  return withFrequencies(
    trace,
    limits.flatMap(({ startHz, stopHz }) => [startHz ?? [], stopHz ?? []].flat()),
  );
}

/** The largest unflagged |Γ| at the frequencies that have a Max limit. */
export function largestInLimits(
  measured: AnyTrace,
  limits: readonly LimitLine[],
): { db: number; hertz: number } | undefined {
  const trace = withLimitEnds(measured, limits);
  let largest: { db: number; hertz: number } | undefined;
  trace.frequencies.forEach((hertz, point) => {
    const db = decibels(valueAt(trace, point));
    if (isValidPoint(trace, point) && db > (largest?.db ?? -Infinity) && boundsAt(limits, hertz).max < Infinity)
      largest = { db, hertz };
  });
  return largest;
}

/**
 * Each marker's |Γ|, as the marker table gives it. A search adds the frequency found, and a bandwidth search the width.
 */
export function markerCharacteristics(
  trace: AnyTrace,
  markers: readonly Marker[],
  limits: readonly LimitLine[],
): Characteristic[] {
  const read = markers.map((marker) => {
    const placed = placeMarker(trace, marker);
    const measured = sameFrequency(placed.hertz, trace.frequencies[placed.point]);
    const marked = measured ? trace : withFrequencies(trace, [placed.hertz]);
    const at = measured ? placed.point : nearestPoint(marked.frequencies, placed.hertz);
    // A dip that is too shallow or too wide to have a bandwidth still has a minimum.
    const found = !placed.problem || placed.problem.startsWith("no bandwidth");
    return { ...placed, db: found && isValidPoint(marked, at) ? decibels(valueAt(marked, at)) : NaN };
  });
  return markers.flatMap(({ search, levelDb, delta, hertz: typed }, i): Characteristic[] => {
    const { db, hertz, bandwidth, problem } = read[i];
    const unlimited = (name: string, value: number): Characteristic => ({
      name: `Marker ${i + 1}, ${name}`,
      value: Number.isNaN(db) ? NaN : value,
      ...NO_BOUNDS,
    });
    const extreme = search === "maximum" ? "maximum" : "minimum";
    const where = search === "fixed" ? `at ${formatFrequency(problem ? typed! : hertz, 7)}` : `at its ${extreme}`;
    const level = levelDb > 0 ? `${formatFixed(levelDb, 1)} dB up` : `at ${formatFixed(levelDb, 1)} dB`;
    return [
      { ...unlimited(`|Γ| ${where} (dB)`, db), ...boundsAt(limits, hertz) },
      ...(delta && i > 0 ? [unlimited("relative to marker 1 (dB)", db - read[0].db)] : []),
      ...(search === "fixed" ? [] : [unlimited(`frequency of its ${extreme} (MHz)`, hertz / 1e6)]),
      ...(search === "bandwidth"
        ? [unlimited(`bandwidth ${level} (MHz)`, bandwidth ? (bandwidth.highHz - bandwidth.lowHz) / 1e6 : NaN)]
        : []),
    ];
  });
}
