// A plate's standing waves as a problem for the one solver, with a block for each frequency. At control value c a channel reads
//
//   law(C·|1 + q·(z(c)·Γ·(1 + s(c)·Γ) + d(c))|²),   z = exp(level(c) + j·phase(c)·(1 + stretch(f)))
//
// which is the bench's equation to first order in s. C and q differ by frequency and channel, while z is shared:
// that is what separates the phase from the level. d and s are the shifter's own reflections, towards the source and
// towards the plate. Each has a part from its middle, which has half the phase, and one from its far end.
import { LawBasis, logPower } from "../../detector/channels.ts";
import {
  abs,
  absSquared,
  add,
  arg,
  complex,
  type Complex,
  conj,
  mul,
  ONE,
  polar,
  scale,
  ZERO,
} from "../../math/complex.ts";
import { mean, sum } from "../../math/statistics.ts";
import { BlockFit } from "../../solver/block-fit.ts";
import { FIXED, type Hyperprior, type Observer, type Term } from "../../solver/problem.ts";
import type { PlatePowers, Wave } from "./plate-powers.ts";
import type { PhaseStart } from "./starts.ts";

/** The prior magnitude of a shifter's own reflections. */
export const USUAL_MISMATCH = 0.05;
/** The level against the control is a sum of this many cosines, plus an independent term for each control value. */
const COSINES = 6;

const learned = (least: number, most: number): Hyperprior => ({ deviation: 1.5, least, most });

const GROUPS = {
  fixed: FIXED,
  noise: { deviation: 3, least: 1e-3, most: 100 },
  jitter: { deviation: 3, least: 1e-2, most: 100 },
  repeatability: { deviation: 3, least: 1e-2, most: 100 },
  ripple: learned(0.5, 10),
  unevenness: learned(0.3, 10),
  mismatch: learned(0.3, 4),
  smoothLevel: learned(0.5, 5),
  ownLevel: learned(0.1, 30),
  dispersion: learned(0.02, 20),
  levelSlope: learned(0.05, 10),
};

export class WaveFit {
  readonly solver: BlockFit;
  private readonly terms: Term[] = [];
  private count = 0;
  private readonly columns;
  /** By control value. */
  private readonly cosines: number[][];
  /** By channel: ln |q| at the start. */
  private readonly logMagnitudes: number[];

  /** `across` is each frequency's place in the band, from −1 to 1. */
  constructor(
    { controls, positions, assumedLaw }: PlatePowers,
    private readonly waves: readonly Wave[],
    private readonly across: Float64Array,
    private readonly start: PhaseStart,
  ) {
    const [flat, slope, quadratic] = [across.map(() => 1), across, across.map((place) => place * place)];
    const cubic = across.map((place) => place ** 3);
    const column = (...terms: [number, keyof typeof GROUPS, Term["basis"]][]): number => {
      for (const [sigma, group, basis] of terms)
        this.terms.push({ name: String(this.terms.length), column: this.count, sigma, group, basis });
      return this.count++;
    };
    this.logMagnitudes = start.returning[0].map((_, channel) =>
      Math.log(mean(start.returning.map((own) => abs(own[channel])))),
    );
    const reflection = (sigma: number): number[] => [0, 1].map(() => column([sigma, "mismatch", "white"]));
    const overReturning = Math.min(1, USUAL_MISMATCH / Math.exp(Math.max(...this.logMagnitudes)));
    this.columns = {
      phase: controls.map(() =>
        column([3, "fixed", [flat]], [0.1, "dispersion", [slope]], [0.05, "dispersion", [quadratic, cubic]]),
      ),
      level: controls.map(() => column([0.02, "ownLevel", [flat]], [0.02, "levelSlope", [slope]])),
      smoothLevel: Array.from({ length: COSINES }, (_, n) => column([0.3 / (n + 1) ** 2, "smoothLevel", [flat]])),
      stretch: column([0.3, "fixed", [slope]], [0.05, "fixed", [quadratic]]),
      channels: this.logMagnitudes.map(() => ({
        gain: column([1, "fixed", [flat]], [0.3, "fixed", [slope, quadratic]], [0.1, "ripple", "white"]),
        size: column([1, "fixed", [flat]], [0.2, "fixed", [slope]], [0.05, "unevenness", "white"]),
        angle: column([3, "fixed", "white"]),
        // The law's two terms must be neighbours.
        exponent: column([assumedLaw ? 0.1 : 0.02, "fixed", [flat]]),
        knee: column([assumedLaw ? 0.04 : 0.01, "fixed", [flat]]),
        zero: column([positions[0].powers.evenInDb ? 1e-4 : 0.01, "fixed", [flat]]),
      })),
      drift: positions.map(() => column([0.005, "fixed", "white"])),
      // Only a second position of the plate separates its reflection from that of the shifter's far end.
      toSource: positions.slice(0, 2).map(() => reflection(overReturning / 2)),
      toPlate: [0, 1, 2].map(() => reflection(USUAL_MISMATCH / 2)),
      noise: column([0.01, "noise", "noise"]),
      jitter: column([0.003, "jitter", "noise"]),
      repeatability: column([0.01, "repeatability", "noise"]),
    };
    const span = controls.at(-1)! - controls[0];
    this.cosines = controls.map((control) =>
      this.columns.smoothLevel.map((_, n) => Math.cos(((n + 1) * Math.PI * (control - controls[0])) / span)),
    );
    const observer = (columns: readonly number[]): Observer => this.observer(columns);
    this.solver = new BlockFit({ columns: this.count, terms: this.terms, groups: GROUPS, observer }, [
      ...across.keys(),
    ]);
  }

  /**
   * Fits in two stages. The shifter's reflections could compensate for a poor start, so they are kept small until the
   * phase has converged.
   */
  converge(): this {
    const held = { mismatch: { most: 0.3 }, unevenness: { most: 1 }, dispersion: { least: 2 } };
    this.solver.iterate({ passes: 15, tolerance: 10, bounds: held }).iterate({ passes: 30, tolerance: 1 });
    return this;
  }

  /**
   * At one frequency: ln z by control value, and C and q by channel. |q| is taken from its smooth trend over the band.
   */
  at(point: number): { z: Complex[]; channels: { gain: number; q: Complex }[] } {
    const [values, shared] = [this.solver.valuesIn(point), this.solver.sharedAt(point)];
    return {
      z: this.cosines.map((_, control) => this.logZ(point, values, control)),
      channels: this.columns.channels.map(({ gain, size }, channel) => ({
        gain: Math.exp(values[gain]),
        q: this.q(point, values.with(size, shared[size]), channel),
      })),
    };
  }

  /** By control value: the standard uncertainties of the phase about its mean, and of ln |q·z| for a channel. */
  uncertainties(point: number, channel: number): { phase: number[]; level: number[] } {
    const { phase, level, smoothLevel, channels } = this.columns;
    const deviation = (entries: number[][]): number => {
      const weights = new Float64Array(this.count);
      for (const [column, weight] of entries) weights[column] += weight;
      const { own, shared } = this.solver.posterior.loadingsOf(point, weights);
      return Math.hypot(...own, ...shared);
    };
    return {
      phase: phase.map((own) => deviation([[own, 1], ...phase.map((each) => [each, -1 / phase.length])])),
      level: level.map((own, control) =>
        deviation([[own, 1], [channels[channel].size, 1], ...smoothLevel.map((n, k) => [n, this.cosines[control][k]])]),
      ),
    };
  }

  /** The rms of the shifter's own reflections relative to the plate's wave: all of them, and those from its far end. */
  get strays(): { all: number; farEnd: number } {
    const { toSource, toPlate } = this.columns;
    const squares = Array.from(this.across, (_, point) => {
      const values = this.solver.valuesIn(point);
      const plate = mean(this.cosines.map((_, control) => Math.exp(2 * this.logZ(point, values, control).re)));
      const power = (parts: number[][]): number => sum(parts.flat().map((column) => values[column] ** 2));
      return [power(toSource) / plate + power(toPlate), power(toSource.slice(1)) / plate + power(toPlate.slice(2))];
    });
    const [all, farEnd] = [0, 1].map((part) => Math.sqrt(mean(squares.map((each) => each[part]))));
    return { all, farEnd };
  }

  private logZ(point: number, values: Float64Array, control: number): Complex {
    const { phase, level, smoothLevel } = this.columns;
    return complex(
      smoothLevel.reduce((total, n, k) => total + values[n] * this.cosines[control][k], values[level[control]]),
      (this.start.phase[control] + values[phase[control]]) * this.stretch(point, values),
    );
  }

  private stretch(point: number, values: Float64Array): number {
    return 1 + this.start.stretch * this.across[point] + values[this.columns.stretch];
  }

  private q(point: number, values: Float64Array, channel: number): Complex {
    const { size, angle } = this.columns.channels[channel];
    const { returning } = this.start;
    return polar(Math.exp(this.logMagnitudes[channel] + values[size]), arg(returning[point][channel]) + values[angle]);
  }

  /** It is public so that its derivatives can be checked. */
  observer(asked: readonly number[]): Observer {
    const { columns, start } = this;
    const [derivatives, law] = [new Float64Array(this.count), new LawBasis(false)];
    const byPoint = Array.from(this.across, (_, point) => this.waves.filter((wave) => wave.point === point));
    return (point, values, into) => {
      const stretch = this.stretch(point, values);
      for (const { position, channel, delay, power, noise } of byPoint[point]) {
        const [own, q, gamma] = [columns.channels[channel], this.q(point, values, channel), polar(1, -delay)];
        const gain = Math.exp(values[own.gain] + values[columns.drift[position]]);
        power.forEach((read, control) => {
          if (Number.isNaN(read)) return;
          const { re: level, im: phase } = this.logZ(point, values, control);
          const half = polar(1, phase / 2);
          const phasors = [half, mul(half, half), ONE];
          const parts = (reflections: number[][]): Complex[] =>
            reflections.map(([re, im], k) => mul(complex(values[re], values[im]), phasors[k]));
          const [d, s] = [parts(columns.toSource), parts(columns.toPlate)];
          const first = mul(polar(Math.exp(level), phase), gamma);
          const echo = mul(first, gamma);
          const through = add(first, mul(echo, s.reduce(add)));
          const returning = add(through, d.reduce(add));
          const field = add(ONE, mul(q, returning));
          const watts = gain * absSquared(field);
          law.evaluate(logPower(watts), values, own.exponent);
          const shown = watts * Math.exp(law.logGain);
          // A change δ in `returning` changes the reading by Re(by·δ).
          const by = scale(mul(conj(field), q), 2 * gain * Math.exp(law.logGain) * (1 + law.slope));
          const phaseWeighted = ([middle, end = ZERO]: Complex[]): Complex => add(scale(middle, 0.5), end);
          const byPhase = -mul(by, add(through, add(phaseWeighted(d), mul(echo, phaseWeighted(s))))).im;
          const byLevel = mul(by, through).re;
          const setParts = ([re, im]: number[], factor: Complex): void => {
            derivatives[re] = mul(by, factor).re;
            derivatives[im] = -mul(by, factor).im;
          };

          derivatives.fill(0);
          derivatives[columns.phase[control]] = byPhase * stretch;
          derivatives[columns.stretch] = byPhase * (start.phase[control] + values[columns.phase[control]]);
          derivatives[columns.level[control]] = byLevel;
          columns.smoothLevel.forEach((n, k) => (derivatives[n] = byLevel * this.cosines[control][k]));
          derivatives[own.gain] = derivatives[columns.drift[position]] = shown * (1 + law.slope);
          setParts([own.size, own.angle], returning);
          derivatives[own.exponent] = shown * law.values[0];
          derivatives[own.knee] = shown * law.values[1];
          derivatives[own.zero] = 1;
          columns.toSource.forEach((part, k) => setParts(part, phasors[k]));
          columns.toPlate.forEach((part, k) => setParts(part, mul(echo, phasors[k])));
          derivatives[columns.noise] = noise[control];
          derivatives[columns.jitter] = shown;
          derivatives[columns.repeatability] = byPhase;

          into.begin(1 + asked.length);
          into.add(0, read - shown - values[own.zero]);
          for (let k = 0; k < asked.length; k++)
            if (derivatives[asked[k]] !== 0) into.add(k + 1, derivatives[asked[k]]);
          into.end();
        });
      }
    };
  }
}
