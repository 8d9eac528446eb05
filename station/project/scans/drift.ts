// Drift, from the probe's returns to one spot. Γ there should stay as it first was, so its change is subtracted from each
// pixel, interpolated linearly in time. One spot cannot tell a drift of directivity from one of tracking: this takes out
// either where Γ is near the spot's, and the first everywhere.
import type { Scan } from "../../../core/imaging/scan.ts";
import type { Complex } from "../../../core/math/complex.ts";
import { rounded } from "../../../core/units.ts";
import { Kind, type Visit } from "./visits.ts";

export interface Reference extends Visit {
  /** Its row in the scan's files. */
  row: number;
  re: Float32Array;
  im: Float32Array;
  /** By frequency: whether it was measured, and not flagged. */
  good: boolean[];
}

/** A visit of the reference spot, and its weight. */
export type Term = [Reference, number];

export interface DriftSummary {
  visits: number;
  /** Of the change in Γ since the first visit, over the later visits and all frequencies. */
  largest: number;
  rms: number;
  /** Frequencies at which the spot was never measured well twice, and nothing was taken out. */
  uncorrected: number;
}

export class Drift {
  /** By frequency: the good visits, in order. */
  private readonly usable: Reference[][];
  /** The row of the first visit after each homing. */
  private readonly homings: number[];

  constructor(
    private readonly references: readonly Reference[],
    points: number,
  ) {
    this.usable = Array.from({ length: points }, (_, point) => references.filter(({ good }) => good[point]));
    this.homings = references.filter(({ kind }) => kind === Kind.firstReference).map(({ row }) => row);
  }

  first(point: number): Reference | undefined {
    return this.usable[point][0];
  }

  /** The visits that give the spot's Γ at the time of this row. Nothing is interpolated across a homing. */
  around(point: number, row: number, seconds: number): Term[] {
    const usable = this.usable[point];
    const next = countBelow(usable.length, (i) => usable[i].row < row);
    const stretch = (at: number): number => countBelow(this.homings.length, (i) => this.homings[i] <= at);
    const near = [usable[next - 1], usable[next]].filter((each) => each && stretch(each.row) === stretch(row));
    if (near.length < 2) return near.map((each) => [each, 1]);
    const [before, after] = near;
    const share = Math.min(1, Math.max(0, (seconds - before.seconds) / (after.seconds - before.seconds))) || 0;
    return [
      [before, 1 - share],
      [after, share],
    ];
  }

  /** What `takeOut` subtracts. */
  at(point: number, row: number, seconds: number): Complex {
    const [first, change] = [this.first(point)!, { re: 0, im: 0 }];
    for (const [{ re, im }, weight] of this.around(point, row, seconds)) {
      change.re += weight * (re[point] - first.re[point]);
      change.im += weight * (im[point] - first.im[point]);
    }
    return change;
  }

  /** `rows` and `times` are each pixel's. A row below 0 is a pixel that was not measured. */
  takeOut({ re, im }: Scan, rows: Int32Array, times: Float32Array): void {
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

/** By bisection, where those that are `below` come first. */
function countBelow(length: number, below: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (below(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** More than a bench drifts by. */
const SUSPECT = 0.05;

export function describeDrift(drift: DriftSummary | undefined): string {
  if (!drift) return "Drift: not taken out, as the probe has not returned to a reference spot";
  const { visits, largest, rms } = drift;
  return `Drift: ${rounded(rms, 2)} rms and at most ${rounded(largest, 2)} in Γ, with the readings' noise; taken out by ${visits} visits of the reference spot`;
}

export function driftWarnings(drift: DriftSummary | undefined): string[] {
  if (!drift) return [];
  const { largest, uncorrected } = drift;
  return [
    largest > SUSPECT &&
      `Γ at the reference spot changed by ${rounded(largest, 2)} during the scan, which is much for drift; check that the sample, the probe and the stage's origin stayed in place`,
    uncorrected > 0 &&
      `drift was not taken out at ${uncorrected} of the frequencies, as the reference spot is flagged there`,
  ].filter((warning) => warning !== false);
}
