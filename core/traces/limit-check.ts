// Tests |Γ| against limit lines. A trace passes only if its 95 % interval is inside every limit over that limit's whole
// band: at the measured points, between them, and at the limit's ends.
import { counted } from "../errors.ts";
import { Quality } from "../estimation/quality.ts";
import { covers, describePoints, describeSpan, sameFrequency } from "../network/grid.ts";
import { describeGap, isGapBelow } from "../network/spacing.ts";
import { decibels, valueAt } from "../network/trace.ts";
import { formatFrequency } from "../units.ts";
import { between, interpolationErrors } from "./between.ts";
import { ambiguityOf, boundAt, type LimitLine } from "./limit-line.ts";
import { type AnyTrace, isValidPoint, K_INTERVAL, magnitudeInterval } from "./uncertainty.ts";
import { cannotSay, type Judgement, VERDICT_WORDS } from "./verdict.ts";

export interface LimitResult extends Judgement {
  /** The least margin, negative outside a limit. Absent where nothing was judged. */
  worst?: { marginDb: number; hertz: number };
  /** Points whose 95 % interval is wholly outside a limit, and points whose interval straddles one. */
  failing: number[];
  straddling: number[];
}

/** In dB: allows for the rounding of a value that lies exactly on a limit. */
const ROUNDING = 1e-9;
/** Near a limit, each step of the sweep is divided into this many parts for testing. */
const PARTS = 8;

type Placement = "inside" | "straddling" | "outside";

/** The points of a grid from one frequency to another, both included. Null is the grid's end. */
export function pointsInBand(grid: Float64Array, from: number | null, to: number | null): number[] {
  const [low, high] = [from ?? 0, to ?? grid[grid.length - 1]];
  const points: number[] = [];
  grid.forEach((hertz, point) => {
    if ((hertz >= low || sameFrequency(hertz, low)) && (hertz <= high || sameFrequency(hertz, high)))
      points.push(point);
  });
  return points;
}

export function judgeLimits(trace: AnyTrace, limits: readonly LimitLine[]): LimitResult {
  const { frequencies } = trace;
  const unambiguous = limits.filter((line) => !ambiguityOf(line));
  const test = new LimitTest(trace);
  for (const line of unambiguous) test.atPoints(line);
  if (test.failing.size === 0) for (const line of unambiguous) test.betweenPoints(line);

  const { worst, crossing, coarse, close, gap } = test;
  const [failing, straddling, invalid] = [test.failing, test.straddling, test.invalid].map((points) =>
    [...points].sort((a, b) => a - b),
  );
  const judge = (): Judgement => {
    const margin = worst && `${Math.abs(worst.marginDb).toFixed(2)} dB at ${formatFrequency(worst.hertz, 6)}`;
    if (failing.length > 0 || crossing !== undefined) {
      const where = failing.length > 0 ? `${counted(failing.length, "point")} outside` : "outside between points";
      return { verdict: "fail", label: VERDICT_WORDS.fail, reason: `${where}, by up to ${margin}` };
    }
    if (trace.quality?.includes(Quality["bench-fault"])) return cannotSay("the bench is faulty");
    if (limits.length === 0) return cannotSay("there is no limit to test against");
    const untested = limits.map((line) => ambiguityOf(line) ?? describeUncovered(frequencies, line)).find(Boolean);
    if (untested) return cannotSay(untested);
    if (gap !== undefined) return cannotSay(`a limit reaches into the sweep's ${describeGap(frequencies, gap)}`);
    if (trace.quality?.includes(Quality["not-de-embedded"]))
      return cannotSay("the fixture cannot be taken off this sweep");
    if (trace.quality?.includes(Quality["not-gated"])) return cannotSay("the gate does not fit this sweep");
    if (invalid.length > 0) return cannotSay(`flagged or not measured at ${describePoints(frequencies, invalid)}`);
    if (straddling.length === 0 && coarse !== undefined)
      return cannotSay(
        `the trace may cross a limit between points, near ${formatFrequency(coarse, 6)}; use more points`,
      );
    if (straddling.length > 0 || close !== undefined) {
      const where = straddling.length > 0 ? counted(straddling.length, "point") : formatFrequency(close!, 6);
      return { verdict: "unsure", label: "TOO CLOSE", reason: `the uncertainty straddles a limit at ${where}` };
    }
    return { verdict: "pass", label: VERDICT_WORDS.pass, reason: `least margin ${margin}` };
  };
  return { ...judge(), worst, failing, straddling: straddling.filter((point) => !test.failing.has(point)) };
}

function describeUncovered(frequencies: Float64Array, { startHz, stopHz }: LimitLine): string | undefined {
  const ends = [startHz, stopHz].filter((hertz) => hertz !== null);
  if (ends.every((hertz) => covers(frequencies, hertz))) return undefined;
  const name = ends.map((hertz) => formatFrequency(hertz)).join(" to ");
  return `the sweep (${describeSpan(frequencies)}) does not cover the limit at ${name}`;
}

/** Where an interval of |Γ| lies against a limit. An interval with a NaN is never inside. */
function placementOf([least, most]: number[], line: LimitLine, hertz: number): Placement {
  const [low, high] = [20 * Math.log10(Math.max(0, least)), 20 * Math.log10(most)];
  const [floor, ceiling] = [boundAt(line, "min", hertz) - ROUNDING, boundAt(line, "max", hertz) + ROUNDING];
  return low > ceiling || high < floor ? "outside" : low >= floor && high <= ceiling ? "inside" : "straddling";
}

/** The magnitude of Γ's second divided difference. NaN at the sweep's ends, and beside a gap. */
function curvatureAt({ frequencies, re, im }: AnyTrace, point: number): number {
  if (isGapBelow(frequencies, point) || isGapBelow(frequencies, point + 1)) return NaN;
  const [below, above] = [frequencies[point] - frequencies[point - 1], frequencies[point + 1] - frequencies[point]];
  const slopeChange = (part: Float64Array): number =>
    (part[point + 1] - part[point]) / above - (part[point] - part[point - 1]) / below;
  return Math.sqrt(slopeChange(re) ** 2 + slopeChange(im) ** 2) / (below + above);
}

/** Collects the results of testing one trace against each limit in turn. */
class LimitTest {
  readonly failing = new Set<number>();
  readonly straddling = new Set<number>();
  readonly invalid = new Set<number>();
  worst: LimitResult["worst"];
  /**
   * The first frequency between points at which Γ is outside a limit (`crossing`), or straddles one mainly through
   * interpolation error (`coarse`) or mainly through the measurement's uncertainty (`close`).
   */
  crossing?: number;
  coarse?: number;
  close?: number;
  /** The point above a gap that a limit reaches into. */
  gap?: number;
  private readonly errorBelow: (point: number) => number;

  constructor(private readonly trace: AnyTrace) {
    this.errorBelow = interpolationErrors(trace);
  }

  atPoints(line: LimitLine): void {
    const { trace } = this;
    for (const point of pointsInBand(trace.frequencies, line.startHz, line.stopHz)) {
      const interval = magnitudeInterval(trace, point);
      if (!isValidPoint(trace, point) || interval.some(Number.isNaN)) {
        this.invalid.add(point);
        continue;
      }
      const placement = placementOf(interval, line, trace.frequencies[point]);
      if (placement !== "inside") (placement === "outside" ? this.failing : this.straddling).add(point);
      this.noteMargin(trace, point, line);
    }
  }

  betweenPoints(line: LimitLine): void {
    const { trace } = this;
    const { frequencies } = trace;
    const [start, stop] = [line.startHz ?? 0, line.stopHz ?? frequencies[frequencies.length - 1]];
    for (let above = 1; above < frequencies.length && frequencies[above - 1] < stop; above++) {
      const [low, high] = [frequencies[above - 1], frequencies[above]];
      if (high < start || sameFrequency(low, high) || sameFrequency(high, start) || sameFrequency(low, stop)) continue;
      if (isGapBelow(frequencies, above)) {
        this.gap ??= above;
        continue;
      }
      const [validBelow, validAbove] = [isValidPoint(trace, above - 1), isValidPoint(trace, above)];
      if (!validBelow) this.invalid.add(above - 1);
      if (!validAbove) this.invalid.add(above);
      const [from, to] = [Math.max(low, start), Math.min(high, stop)];
      const holdsEnd = !sameFrequency(from, low) || !sameFrequency(to, high);
      if (validBelow && validAbove && (holdsEnd || !this.isFarInside(line, above))) this.sample(line, above, from, to);
    }
  }

  /**
   * A quick test that spares the interpolation. Between two points, Γ leaves their chord only by its curvature and the
   * interpolation error.
   */
  private isFarInside(line: LimitLine, above: number): boolean {
    const { trace } = this;
    const { frequencies, re, im } = trace;
    const width = frequencies[above] - frequencies[above - 1];
    // Four times the furthest that a parabola of this curvature lies from its chord.
    const sagitta = Math.max(curvatureAt(trace, above - 1), curvatureAt(trace, above)) * width ** 2;
    const deviation = sagitta + 2 * K_INTERVAL * this.errorBelow(above);
    const [first, second] = [magnitudeInterval(trace, above - 1), magnitudeInterval(trace, above)];
    const halfChordSquared = ((re[above] - re[above - 1]) ** 2 + (im[above] - im[above - 1]) ** 2) / 4;
    const least = Math.sqrt(Math.max(0, Math.min(first[0], second[0]) ** 2 - halfChordSquared));
    const interval = [least - deviation, Math.max(first[1], second[1]) + deviation];
    return [above - 1, above].every((point) => placementOf(interval, line, frequencies[point]) === "inside");
  }

  private sample(line: LimitLine, above: number, from: number, to: number): void {
    const { trace } = this;
    const wanted = new Float64Array(PARTS + 1)
      .map((_, i) => from + ((to - from) * i) / PARTS)
      .filter((hertz) => [above - 1, above].every((point) => !sameFrequency(hertz, trace.frequencies[point])));
    const error = this.errorBelow(above);
    const values = between(trace, above, wanted, error);
    const halfWidth =
      Math.max(...[above - 1, above].map((point) => magnitudeInterval(trace, point)).map(([a, b]) => b - a)) / 2;
    wanted.forEach((hertz, i) => {
      const placement = placementOf(magnitudeInterval(values, i), line, hertz);
      if (placement === "outside") this.crossing ??= hertz;
      else if (placement === "straddling") this[K_INTERVAL * error > halfWidth ? "coarse" : "close"] ??= hertz;
      if (placement !== "inside" || sameFrequency(hertz, from) || sameFrequency(hertz, to))
        this.noteMargin(values, i, line);
    });
  }

  private noteMargin(trace: AnyTrace, point: number, line: LimitLine): void {
    const [hertz, db] = [trace.frequencies[point], decibels(valueAt(trace, point))];
    const floor = boundAt(line, "min", hertz);
    const marginDb = Math.min(boundAt(line, "max", hertz) - db, floor === -Infinity ? Infinity : db - floor);
    if (!this.worst || marginDb < this.worst.marginDb) this.worst = { marginDb, hertz };
  }
}
