// Places markers. A fixed marker stays at its exact frequency. A searching marker finds a measured point of the first
// trace, and searches again whenever the trace changes.
import { covers, nearestPoint } from "../network/grid.ts";
import { describeGap, gapAround, gapsIn } from "../network/spacing.ts";
import { decibels, type Trace, valueAt } from "../network/trace.ts";
import { formatFrequency } from "../units.ts";
import type { Marker } from "./display.ts";
import { pointsInBand } from "./limit-check.ts";

export interface PlacedMarker {
  /** The nearest measured point. */
  point: number;
  hertz: number;
  delta: boolean;
  bandwidth?: { lowHz: number; highHz: number; levelDb: number };
  /** Why the marker could not be placed as asked. */
  problem?: string;
}

export function placeMarker(trace: Trace, marker: Marker): PlacedMarker {
  const { frequencies } = trace;
  const at = (point: number, found: Partial<PlacedMarker> = {}): PlacedMarker => ({
    point,
    hertz: frequencies[point],
    delta: marker.delta,
    ...found,
  });
  const defaultPoint = marker.hertz === null ? frequencies.length >> 1 : nearestPoint(frequencies, marker.hertz);
  if (marker.search === "fixed") {
    if (marker.hertz === null || frequencies.length === 1) return at(defaultPoint);
    const gap = gapAround(frequencies, marker.hertz);
    const problem = gap === undefined ? undefined : `in the sweep's ${describeGap(frequencies, gap)}`;
    if (covers(frequencies, marker.hertz)) return at(defaultPoint, { hertz: marker.hertz, problem });
    return at(defaultPoint, { problem: `${formatFrequency(marker.hertz)} is outside the sweep` });
  }

  const db = (point: number): number => decibels(valueAt(trace, point));
  const band = pointsInBand(frequencies, marker.fromHz, marker.toHz).filter((point) => !Number.isNaN(db(point)));
  if (band.length === 0) return at(defaultPoint, { problem: "no measured point in the search band" });
  const sign = marker.search === "maximum" ? 1 : -1;
  const best = band.reduce((best, point) => (sign * db(point) > sign * db(best) ? point : best));
  if (marker.search !== "bandwidth") return at(best);

  const levelDb = marker.levelDb > 0 ? db(best) + marker.levelDb : marker.levelDb;
  if (!(db(best) < levelDb)) return at(best, { problem: "no bandwidth: the dip does not reach the level" });
  const [lowHz, highHz] = [-1, 1].map((direction) => {
    let i = band.indexOf(best);
    while (db(band[i + direction]) < levelDb) i += direction;
    const [inside, outside] = [band[i], band[i + direction]];
    if (gapsIn(frequencies).some((above) => above > Math.min(best, outside) && above <= Math.max(best, outside)))
      return NaN;
    // Interpolates linearly in |Γ|, which is straighter than dB on a dip's flank, and is finite at a perfect null.
    const [near, far, level] = [db(inside), db(outside), levelDb].map((value) => 10 ** (value / 20));
    return frequencies[inside] + ((level - near) / (far - near)) * (frequencies[outside] - frequencies[inside]);
  });
  return Number.isNaN(lowHz + highHz)
    ? at(best, { problem: "no bandwidth: the dip runs past the search band, or into a gap" })
    : at(best, { bandwidth: { lowHz, highHz, levelDb } });
}
