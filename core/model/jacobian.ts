// A column of the Jacobian is the sensitivity at one site, times a shape over the states.
import { LAW_TERMS, type LearnedDetector, SMOOTH_TERMS } from "../detector/channels.ts";
import type { Model } from "./model.ts";
import { Reading, Site, SITES, type Sweep, TERMS } from "./reading.ts";

// prettier-ignore
const SHAPES = [
  // 1; the state's place along the shifter's phase, from −1 to 1; and (3·place² − 1) / 2.
  "same", "linear", "quadratic",
  // ρ, s, and the phase of ρ against a, as a unit phasor u.
  "roundTrip", "match", "phasor",
  // The second harmonic's own standing wave, whose phase the shifter moves twice as far: 2·C·|a·ρ·Γ|·u².
  "harmonic",
  // Γ, Γ², and what the load reflects out of its band: |Γ|, or more.
  "gamma", "gammaSquared", "outOfBand",
] as const;

export type Shape = (typeof SHAPES)[number];

export interface Column {
  readonly name: string;
  readonly site: number;
  readonly shape: Shape;
  /** The shape is multiplied by j. */
  readonly imaginary: boolean;
  /** The one state that it acts in. Absent, it acts in all. */
  readonly state?: number;
}

const made = new Map<string, Column>();

/** Equal columns are one object. */
export function columnOf(site: number, shape: Shape = "same", imaginary = false, state?: number): Column {
  const name = `${site} ${shape}${imaginary ? " j" : ""} ${state ?? "all"}`;
  if (!made.has(name)) made.set(name, { name, site, shape, imaginary, state });
  return made.get(name)!;
}

export const LEVEL = columnOf(Site.level);
/** What is fitted at each point of a device's sweep: ln C, and Γ's two parts. */
export const FITTED = [LEVEL, columnOf(Site.gamma), columnOf(Site.gamma, "same", true)];

/** Some columns at one point of a sweep. It is reused from point to point. */
export class Jacobian {
  readonly reading: Reading;
  /** As `[shape][state][−im, re, im]`, so that the shape times j begins one place before the shape. */
  private readonly shapes: Float64Array;
  private readonly sites: Int32Array;
  private readonly shapeAt: Int32Array;
  /** By column: the one state that it acts in, or −1. */
  private readonly only: Int32Array;
  private readonly isShaped: boolean;

  constructor(
    readonly columns: readonly Column[],
    readonly states: number,
  ) {
    const last = Math.max(0, ...columns.map(({ site }) => site));
    this.reading = new Reading(states, last < Site.law ? "none" : last < Site.law + SMOOTH_TERMS ? "smooth" : "ripple");
    this.shapes = new Float64Array(3 * states * SHAPES.length);
    for (let state = 0; state < states; state++) this.setShape(0, state, 1, 0);
    this.sites = new Int32Array(columns.map(({ site }) => site));
    this.shapeAt = new Int32Array(
      columns.map((each) => 3 * states * SHAPES.indexOf(each.shape) + Number(!each.imaginary)),
    );
    this.only = new Int32Array(columns.map(({ state = -1 }) => state));
    this.isShaped = columns.some(({ shape }) => shape !== "same");
  }

  /** With each column's error at `values`, or else at 0. */
  evaluate(sweep: Sweep, point: number, values?: Float64Array): void {
    const { model, gamma, level, outOfBand } = sweep;
    if (this.isShaped) this.fillShapes(model, point, gamma.re[point], gamma.im[point], level[point], outOfBand);
    if (values) this.setErrors(values);
    this.reading.evaluate(sweep, point);
  }

  /** Of a state's weighted reading, by a column that acts in that state. */
  derivative(column: number, state: number): number {
    const { shapes } = this;
    const { sensitivities } = this.reading;
    const site = SITES * state + this.sites[column];
    const shape = this.shapeAt[column] + 3 * state;
    return sensitivities[site] * shapes[shape] + sensitivities[site + 1] * shapes[shape + 1];
  }

  /** Adds Σ x·derivative and Σ y·derivative over the states to `into`: for each column from `at` on, and then for each again. */
  // prettier-ignore
  project(x: Float64Array, y: Float64Array, first: number, into: Float64Array, at: number): void {
    const { shapes, sites, shapeAt, only, states } = this;
    const d = this.reading.sensitivities;
    for (let k = 0, width = sites.length; k < width; k++) {
      // Most columns are followed by their own imaginary part, which comes from the same loads.
      const paired = k + 1 < width && shapeAt[k + 1] === shapeAt[k] - 1 && sites[k + 1] === sites[k] && only[k + 1] === only[k];
      let state = Math.max(0, only[k]), site = SITES * state + sites[k], shape = shapeAt[k] + 3 * state;
      let xRe = 0, yRe = 0, xIm = 0, yIm = 0;
      for (const end = only[k] < 0 ? states : state + 1; state < end; state++, site += SITES, shape += 3) {
        const p = d[site], q = d[site + 1], re = shapes[shape], im = shapes[shape + 1];
        const byX = x[first + state], byY = y[first + state], real = p * re + q * im, imaginary = q * re - p * im;
        xRe += byX * real; yRe += byY * real; xIm += byX * imaginary; yIm += byY * imaginary;
      }
      into[at + k] += xRe; into[at + width + k] += yRe;
      if (paired) { into[at + ++k] += xIm; into[at + width + k] += yIm; }
    }
  }

  /** Writes every derivative, as `[state][column]`. */
  fill(rows: Float64Array): Float64Array {
    const { only, states } = this;
    for (let state = 0, i = 0; state < states; state++)
      for (let k = 0; k < only.length; k++)
        rows[i++] = only[k] < 0 || only[k] === state ? this.derivative(k, state) : 0;
    return rows;
  }

  /** The model with the errors in it. Those of the load and of the detector are no part of it. */
  perturbed(model: Model, valuesAt: (point: number) => Float64Array): Model {
    const k = new Float64Array(model.coefficients.length);
    const { terms: t } = this.reading;
    for (let point = 0, i = 0; point < model.frequencies.length; point++) {
      if (this.isShaped) this.fillShapes(model, point, 0, 0, 0);
      this.setErrors(valuesAt(point));
      this.reading.perturb(model, point);
      for (let at = 0; at < t.length; at += TERMS, i += 6) {
        const gain = Math.exp(t[at + 6] / 2);
        k[i] = gain * t[at];
        k[i + 1] = gain * t[at + 1];
        k[i + 2] = gain * (t[at + 2] - t[at] * t[at + 4] + t[at + 1] * t[at + 5]);
        k[i + 3] = gain * (t[at + 3] - t[at] * t[at + 5] - t[at + 1] * t[at + 4]);
        k[i + 4] = t[at + 4];
        k[i + 5] = t[at + 5];
      }
    }
    return { ...model, coefficients: k, characterized: model.characterized ?? model.coefficients };
  }

  /** The detector's errors. States that have the same law are one channel. */
  detector(values: Float64Array, { power, reading, sourceLevel }: Sweep["reference"]): LearnedDetector {
    this.setErrors(values);
    const { errors } = this.reading;
    const channels = new Map<string, LearnedDetector["channels"][number]>();
    for (let state = 0, at = 0; state < this.states; state++, at += SITES) {
      const all = [...errors.subarray(at + Site.law, at + Site.law + LAW_TERMS)];
      const law = all.slice(SMOOTH_TERMS).some(Boolean) ? all : all.slice(0, SMOOTH_TERMS);
      const zero = reading * errors[at + Site.reading];
      const key = String([zero, law]);
      channels.set(key, { states: [...(channels.get(key)?.states ?? []), state], zero, law });
    }
    const lag = [errors[Site.lag], errors[Site.firstLag]] as const;
    return { reference: power, ...(sourceLevel && { sourceLevel }), channels: [...channels.values()], lag };
  }

  private setErrors(values: Float64Array): void {
    const { shapes, states, sites, shapeAt, only } = this;
    const errors = this.reading.errors.fill(0);
    for (let k = 0; k < sites.length; k++) {
      const value = values[k];
      const end = value === 0 ? 0 : only[k] < 0 ? states : only[k] + 1;
      for (let state = Math.max(0, only[k]); state < end; state++) {
        errors[SITES * state + sites[k]] += value * shapes[shapeAt[k] + 3 * state];
        errors[SITES * state + sites[k] + 1] += value * shapes[shapeAt[k] + 3 * state + 1];
      }
    }
  }

  /** In the order of `SHAPES`. They are those of the bench as it was characterized, so no error changes them. */
  // prettier-ignore
  private fillShapes(model: Model, point: number, x: number, y: number, level: number, outOfBand = 0): void {
    const k = model.characterized ?? model.coefficients;
    const squareRe = x * x - y * y, squareIm = 2 * x * y;
    const reflected = Math.max(outOfBand, Math.sqrt(x * x + y * y)), amplitude = 2 * level * reflected;
    for (let state = 0, at = 6 * point * this.states; state < this.states; state++, at += 6) {
      const ar = k[at], ai = k[at + 1], sr = k[at + 4], si = k[at + 5];
      const tr = k[at + 2] + ar * sr - ai * si, ti = k[at + 3] + ar * si + ai * sr;
      const cr = tr * ar + ti * ai, ci = ti * ar - tr * ai;
      const cross = Math.sqrt(cr * cr + ci * ci), ur = cr / cross || 0, ui = ci / cross || 0;
      const place = model.places[state];
      this.setShape(1, state, place, 0);
      this.setShape(2, state, 1.5 * place * place - 0.5, 0);
      this.setShape(3, state, tr, ti);
      this.setShape(4, state, sr, si);
      this.setShape(5, state, ur, ui);
      this.setShape(6, state, amplitude * cross * (ur * ur - ui * ui), amplitude * cross * 2 * ur * ui);
      this.setShape(7, state, x, y);
      this.setShape(8, state, squareRe, squareIm);
      this.setShape(9, state, reflected, 0);
    }
  }

  private setShape(shape: number, state: number, re: number, im: number): void {
    const at = 3 * (shape * this.states + state);
    this.shapes[at] = -im;
    this.shapes[at + 1] = re;
    this.shapes[at + 2] = im;
  }
}
