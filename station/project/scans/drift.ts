// Drift correction, from the probe's returns to one reference spot. Γ there should stay constant, so its change is
// interpolated linearly in time and subtracted from each pixel. One spot cannot separate a drift of directivity from
// one of reflection tracking. The correction removes the first everywhere, and the second where Γ is near the spot's.
import type { Scan } from "../../../core/imaging/scan.ts";
import type { Complex } from "../../../core/math/complex.ts";
import { rounded } from "../../../core/units.ts";
import { VisitKind, type Visit } from "./visits.ts";

export interface ReferenceVisit extends Visit {
  /** Its row in the scan's files. */
  row: number;
  re: Float32Array;
  im: Float32Array;
  /** By frequency: whether it was measured, and not flagged. */
  good: boolean[];
}

/** A visit of the reference spot, and its weight. */
type WeightedVisit = [ReferenceVisit, number];

export interface DriftSummary {
  visits: number;
  /** The largest and the rms change of Γ since the first visit, over the later visits and all frequencies. */
  largest: number;
  rms: number;
  /** The number of frequencies that are not corrected, as the spot has fewer than two good visits there. */
  uncorrected: number;
}

export class DriftCorrection {
  /** By frequency: the good visits, in order. */
  private readonly usable: ReferenceVisit[][];
  /** The row of the first visit after each homing. */
  private readonly homings: number[];

  constructor(
    private readonly references: readonly ReferenceVisit[],
    points: number,
  ) {
    this.usable = Array.from({ length: points }, (_, point) => references.filter(({ good }) => good[point]));
    this.homings = references.filter(({ kind }) => kind === VisitKind.firstReference).map(({ row }) => row);
  }

  first(point: number): ReferenceVisit | undefined {
    return this.usable[point][0];
  }

  /**
   * The one or two visits, with their weights, that give the spot's Γ at the time of this row. Nothing is interpolated
   * across a homing.
   */
  around(point: number, row: number, seconds: number): WeightedVisit[] {
    const usable = this.usable[point];
    const next = countBelow(usable.length, (i) => usable[i].row < row);
    const homingsBefore = (at: number): number => countBelow(this.homings.length, (i) => this.homings[i] <= at);
    const near = [usable[next - 1], usable[next]].filter(
      (each) => each && homingsBefore(each.row) === homingsBefore(row),
    );
    if (near.length < 2) return near.map((each) => [each, 1]);
    const [before, after] = near;
    const share = Math.min(1, Math.max(0, (seconds - before.seconds) / (after.seconds - before.seconds))) || 0;
    return [
      [before, 1 - share],
      [after, share],
    ];
  }

  /** The drift at one frequency and time, which `subtractFrom` subtracts. */
  at(point: number, row: number, seconds: number): Complex {
    const [first, change] = [this.first(point)!, { re: 0, im: 0 }];
    for (const [{ re, im }, weight] of this.around(point, row, seconds)) {
      change.re += weight * (re[point] - first.re[point]);
      change.im += weight * (im[point] - first.im[point]);
    }
    return change;
  }

  /** `rows` and `times` are each pixel's. A row below 0 is a pixel that was not measured. */
  subtractFrom({ re, im }: Scan, rows: Int32Array, times: Float32Array): void {
    // Frequencies at which the same visits are good have the same weights.
    const groups = new Map<string, number[]>();
    this.usable.forEach((visits, point) => {
      const key = visits.map(({ row }) => row).join();
      groups
        .set(key, groups.get(key) ?? [])
        .get(key)!
        .push(point);
    });
    for (const points of groups.values()) {
      const first = this.first(points[0])!;
      rows.forEach((row, pixel) => {
        for (const [visit, weight] of row < 0 ? [] : this.around(points[0], row, times[pixel])) {
          for (const point of points) {
            re[point * rows.length + pixel] -= weight * (visit.re[point] - first.re[point]);
            im[point * rows.length + pixel] -= weight * (visit.im[point] - first.im[point]);
          }
        }
      });
    }
  }

  /** Undefined until the probe has returned once. */
  get summary(): DriftSummary | undefined {
    if (this.references.length < 2) return undefined;
    let [largest, squares, count] = [0, 0, 0];
    this.usable.forEach(([first, ...later], point) => {
      for (const { re, im } of later) {
        const change = Math.hypot(re[point] - first.re[point], im[point] - first.im[point]);
        [largest, squares, count] = [Math.max(largest, change), squares + change ** 2, count + 1];
      }
    });
    const uncorrected = this.usable.filter(({ length }) => length < 2).length;
    return { visits: this.references.length, largest, rms: Math.sqrt(squares / (count || 1)), uncorrected };
  }
}

/** How many indices are `below`, by bisection. Those must come first. */
function countBelow(length: number, below: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (below(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A change of Γ above this is more than a bench drifts by. */
const SUSPECT = 0.05;

export function describeDrift(drift: DriftSummary | undefined): string {
  if (!drift) return "Drift: not corrected, as the probe has not returned to a reference spot";
  const { visits, largest, rms } = drift;
  return `Drift: ${rounded(rms, 2)} rms and at most ${rounded(largest, 2)} in Γ, with the readings' noise; corrected from ${visits} visits of the reference spot`;
}

export function driftWarnings(drift: DriftSummary | undefined): string[] {
  if (!drift) return [];
  const { largest, uncorrected } = drift;
  return [
    largest > SUSPECT &&
      `Γ at the reference spot changed by ${rounded(largest, 2)} during the scan, which is too much for drift alone; check that the sample, the probe and the stage's origin stayed in place`,
    uncorrected > 0 &&
      `drift was not corrected at ${uncorrected} of the frequencies, as the reference spot is flagged there`,
  ].filter((warning) => warning !== false);
}
