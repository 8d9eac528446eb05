// The one physical bench that the embedded roles and the simulated instruments are all wired to.
import { slideReflection } from "../../core/characterization/power/slide.ts";
import { ignoreWarnings } from "../../core/errors.ts";
import { absSquared, add, complex, type Complex, div, mul, ONE, scale, sub, ZERO } from "../../core/math/complex.ts";
import { type ComplexMatrix, matrix } from "../../core/math/complex-matrix.ts";
import { type Random, seededRandom } from "../../core/math/random.ts";
import { mean } from "../../core/math/statistics.ts";
import { NOMINAL_OHMS } from "../../core/network/network.ts";
import { valueAt } from "../../core/network/trace.ts";
import { cutoffFrequency, type Guide, parseGuide } from "../../core/network/waveguide.ts";
import { type PresetName, PRESETS } from "../../core/presets.ts";
import { type Load, loadReflection } from "../../core/standards/load.ts";
import { dbmToWatts } from "../../core/units.ts";
import type { Clock } from "../clock.ts";
import type { Mating, StagePoint, VnaConnection } from "../roles.ts";
import { type Faults, NO_FAULTS } from "./faults.ts";
import { extend, terminate } from "./junction.ts";
import { drawMating, LIVED_IN, seenThrough } from "./lived-in.ts";
import { type PanelReflection, type PanelName, panelOf, panelUnit } from "./panels.ts";
import {
  controlRange,
  diodeVolts,
  instrumentMatches,
  MIXER,
  MULTIPLIER,
  type DiodeId,
  sourceDbm,
  systemMatrix,
} from "./parts.ts";
import { slidingLoadReflection } from "./sliding-load.ts";

/** The control line's time constant, in seconds. */
export const SHIFTER_TIME_CONSTANT = 40e-6;
const DIODE_NOISE_VOLTS = 6e-6;
const AMPLIFIER_RAIL_VOLTS = 0.05;
const VNA_NOISE = 3e-5;
const UNUSED_PORT_LOAD = complex(0.002, -0.002);
export const SLIDE_MAGNITUDE = 0.994;
const BAD_STATE_DEG = 25;
/** The fraction of the source's power that a directional coupler behind the attenuator gives the reference diode. */
const REFERENCE_COUPLING = 0.01;

export class SimulatedHardware {
  readonly guide: Guide;
  readonly random: Random;

  /** What the generator is set to. */
  frequency: number;
  powerDbm = 0;
  output = false;
  /** The settings of the mixer's local oscillator. */
  oscillator = { frequency: 0, powerDbm: 0, output: false };
  /** The rotary-vane attenuator behind the source, relative to its setting for measurements. */
  attenuationDb = 0;
  vnaConnection: VnaConnection = { ports: [1, 2] };
  /** Whether the chopping line switches the source, and that line's frequency, which is 0 while nothing drives it. */
  chopped = false;
  chopHz = 0;
  /**
   * Called before any change of the power at a detector, so that a lock-in can integrate its filters up to that time.
   */
  readonly beforeChange = new Set<() => void>();

  private currentLoad: Load = { kind: "match" };
  private panel: PanelReflection | undefined;
  private probePosition: StagePoint;
  private currentFaults = NO_FAULTS;
  /** The shifter is moving towards `to`, which differs from `asked` by the backlash. */
  private control: { from: number; to: number; asked: number; since: number; errorDeg: number };
  private levelErrorDb = 0;
  /** Each further diode has its own noise generator, so that the order of the readings does not change them. */
  private readonly randoms = new Map<DiodeId, Random>();
  /** Waves for a settled shifter, by frequency and control value. */
  private readonly waves = new Map<string, Complex>();
  /** The load's Γ at the last few frequencies. */
  private readonly gammas = new Map<number, Complex>();
  /** The present load's mating on a lived-in bench, drawn at random when it is first needed. */
  private flange: Mating | undefined;
  /** The mating that the simulated operator was told to make, on any bench. */
  private mating: Mating | undefined;
  /** A slide stays connected while it is moved. */
  private slideFlange: Mating | undefined;
  /** Each diode's previous output, which lags into the next on a lived-in bench. */
  private readonly lastVolts = new Map<DiodeId, number>();

  constructor(
    readonly preset: PresetName,
    readonly clock: Clock,
    private readonly seed = 1,
    private readonly timeConstant = SHIFTER_TIME_CONSTANT,
  ) {
    const { guide, sweep, states } = PRESETS[preset];
    this.guide = parseGuide(guide);
    this.random = seededRandom(seed);
    this.probePosition = { x: 37 * panelUnit(preset), y: 23 * panelUnit(preset) };
    this.frequency = sweep.startHz / this.multiplication;
    this.control = { from: states[0], to: states[0], asked: states[0], since: -Infinity, errorDeg: 0 };
    for (const key of ["frequency", "powerDbm", "output", "attenuationDb", "chopped", "chopHz"] as const) {
      let value = this[key];
      const set = (next: typeof value): void => void (this.changing(), (value = next));
      Object.defineProperty(this, key, { get: () => value, set });
    }
  }

  get load(): Load {
    return this.currentLoad;
  }

  set load(load: Load) {
    this.connect(load);
  }

  connect(load: Load, mating?: Mating): void {
    this.changingGamma();
    this.currentLoad = load;
    this.mating = mating;
    this.flange = this.panel = undefined;
  }

  /** Puts a panel under the probe in place of the load, until a load is connected or the panel is removed. */
  layPanel(name: PanelName | null): void {
    this.changingGamma();
    this.panel = name ? panelOf(name, this.preset) : undefined;
  }

  /** Where the XY stage really holds the probe. */
  get probe(): StagePoint {
    return this.probePosition;
  }

  set probe(position: StagePoint) {
    this.changingGamma();
    this.probePosition = position;
  }

  get faults(): Faults {
    return this.currentFaults;
  }

  set faults(faults: Faults) {
    this.changing();
    this.currentFaults = faults;
    this.waves.clear();
  }

  /** The frequency that the bench would get from an exact generator, in Hz. */
  get nominalFrequency(): number {
    return this.frequency * this.multiplication;
  }

  /** The frequency that the bench really gets. */
  get trueFrequency(): number {
    return this.nominalFrequency * (1 + this.faults.frequencyErrorPpm * 1e-6);
  }

  /** The tone at a spectrum analyzer on the detector's port. With a multiplier, this is a harmonic mixer's IF. */
  get tone(): { hertz: number; watts: number } {
    if (this.multiplication === 1) return { hertz: this.trueFrequency, watts: this.detectorWatts() };
    const { frequency, powerDbm, output } = this.oscillator;
    const gain = output && powerDbm >= MIXER.leastDrive ? 10 ** (-MIXER.lossDb / 10) : 0;
    return { hertz: Math.abs(this.trueFrequency - MIXER.harmonic * frequency), watts: gain * this.detectorWatts() };
  }

  /** The control value last asked for. */
  get controlSetting(): number {
    return this.control.asked;
  }

  /** The shifter follows with its time constant, so a reading taken too soon is stale. */
  setControl(value: number): void {
    this.changing();
    const { repeatabilityDeg, badControl, livedIn, backlash, levelJitterDb } = this.faults;
    const jitterDeg = Math.hypot(repeatabilityDeg, livedIn ? LIVED_IN.jitterDeg : 0);
    const errorDeg = (jitterDeg && jitterDeg * this.random.normal()) + (value === badControl ? BAD_STATE_DEG : 0);
    const play = (backlash * controlRange(this.preset)) / 2;
    const to = Math.min(value + play, Math.max(value - play, this.control.to));
    this.control = { from: this.controlNow(), to, asked: value, since: this.clock.now(), errorDeg };
    const levelDb = Math.hypot(levelJitterDb, this.multiplication > 1 ? MULTIPLIER.jitterDb : 0);
    this.levelErrorDb = levelDb && levelDb * this.random.normal();
  }

  /** The wave into the detector for a unit wave from the source, free of noise. */
  transmission(hertz = this.trueFrequency, channel = 0): Complex {
    const [control, { errorDeg }] = [this.controlNow(), this.control];
    if (hertz <= cutoffFrequency(this.guide)) return ZERO;
    const key = `${hertz} ${control} ${channel}`;
    const repeatable = errorDeg === 0 && control === this.control.to;
    const known = repeatable ? this.waves.get(key) : undefined;
    if (known) return known;

    const { source, detector } = instrumentMatches(this.preset, hertz, this.faults);
    const system = systemMatrix(this.preset, hertz, control, { ...this.faults, shiftErrorDeg: errorDeg }, channel);
    const loaded = terminate(system, 1, this.gammaAt(hertz));
    const driven = extend(loaded, 0, [
      [ZERO, ZERO],
      [ONE, source],
    ]);
    const wave = div(driven[1][0], sub(ONE, mul(driven[1][1], detector)));
    if (this.waves.size > 100_000) this.waves.clear();
    if (repeatable) this.waves.set(key, wave);
    return wave;
  }

  /** The noise-free power at a detector, if all of the source's power were at `hertz`. */
  detectorWatts(hertz = this.trueFrequency, diode: DiodeId = 0): number {
    const { sourceDisconnected, sourceDriftDb, saturatedDetector, deadChannel } = this.faults;
    if (!this.output || sourceDisconnected || deadChannel === (diode === "reference" ? 0 : diode + 1)) return 0;
    const drift = sourceDriftDb * (1 + 0.2 * Math.sin(this.frequency / 1.1e9)) + this.levelErrorDb;
    const dbm = sourceDbm(this.preset, this.nominalFrequency, this.powerDbm) + drift - this.attenuationDb;
    if (diode === "reference") return dbmToWatts(dbm) * REFERENCE_COUPLING;
    return dbmToWatts(dbm + (saturatedDetector ? 25 : 0)) * absSquared(this.transmission(hertz, diode));
  }

  /** One sample of a diode's output, with its noise. If the source is chopped, a meter sees the mean. */
  diodeVolts(diode: DiodeId = 0): number {
    const { detectorOffset, noiseFactor } = this.faults;
    const signal = this.diodeSignal(diode) * (this.chopped ? 0.5 : 1);
    return signal + detectorOffset + noiseFactor * DIODE_NOISE_VOLTS * this.randomOf(diode).normal();
  }

  /** What RF adds to a diode's output while the source is on. */
  diodeSignal(diode: DiodeId = 0): number {
    const { detectorSlope, reversedDetector, livedIn } = this.faults;
    const [pivot, random] = [1e-5, this.randomOf(diode)];
    let watts = this.detectorWatts(undefined, diode);
    if (livedIn) {
      watts += LIVED_IN.harmonic * this.detectorWatts(2 * this.trueFrequency, diode);
      watts *= 1 + LIVED_IN.sourceJitter * random.normal();
    }
    const knee = livedIn ? LIVED_IN.knee : 1;
    let volts = diodeVolts(pivot * (watts / pivot) ** detectorSlope, this.nominalFrequency, knee, diode);
    volts += livedIn ? LIVED_IN.lag * ((this.lastVolts.get(diode) ?? volts) - volts) : 0;
    this.lastVolts.set(diode, volts);
    return Math.max(volts, -AMPLIFIER_RAIL_VOLTS) * (reversedDetector ? -1 : 1);
  }

  /** A diode's output, averaged as a meter that integrates for longer does. */
  averagedDiode(samples: number, diode: DiodeId = 0): number {
    return mean(Array.from({ length: Math.min(16, Math.ceil(samples)) }, () => this.diodeVolts(diode)));
  }

  /** What a corrected two-port VNA sees now on `vnaConnection`, with its noise. */
  twoPort(hertz: number): ComplexMatrix {
    const { ports, throughLoad } = this.vnaConnection;
    const noise = (): Complex =>
      scale(complex(this.random.normal(), this.random.normal()), VNA_NOISE * this.faults.noiseFactor);
    const { noIsolators, sourceDisconnected } = this.faults;
    if (hertz <= cutoffFrequency(this.guide) || sourceDisconnected) return matrix(2, 2, noise);
    const unusedPort = 6 - ports[0] - ports[1];
    const termination = throughLoad && unusedPort === 2 ? this.gammaAt(hertz) : UNUSED_PORT_LOAD;
    // The line-length and lived-in errors arise later, with time and moved cables. So the VNA sees them only when it
    // measures through the load, and not when it characterizes the system.
    const deviations = { ...(throughLoad ? this.faults : { noIsolators }), shiftErrorDeg: this.control.errorDeg };
    const rest = terminate(
      systemMatrix(this.preset, hertz, this.controlNow(), deviations),
      unusedPort - 1,
      termination,
    );
    const order = ports[0] < ports[1] ? [0, 1] : [1, 0];
    return matrix(2, 2, (i, j) => add(rest[order[i]][order[j]], noise()));
  }

  private changing(): void {
    for (const listener of this.beforeChange) listener();
  }

  private changingGamma(): void {
    this.changing();
    this.gammas.clear();
    this.waves.clear();
  }

  private get multiplication(): number {
    return PRESETS[this.preset].maps?.source?.factor ?? 1;
  }

  private randomOf(diode: DiodeId): Random {
    if (diode === 0) return this.random;
    if (!this.randoms.has(diode)) this.randoms.set(diode, seededRandom(1000 * this.seed + (Number(diode) || 0)));
    return this.randoms.get(diode)!;
  }

  private controlNow(): number {
    if (this.faults.stuckShifter) return PRESETS[this.preset].states[0];
    const { from, to, since } = this.control;
    const left = Math.exp((since - this.clock.now()) / (this.timeConstant + this.faults.shifterSettling));
    return left < 1e-6 ? to : to + (from - to) * left;
  }

  /** The Γ on the device's port, as seen through its flange. */
  private gammaAt(hertz: number): Complex {
    if (!this.gammas.has(hertz)) {
      if (this.gammas.size > 4) this.gammas.clear();
      this.gammas.set(hertz, this.panel?.(this.probe.x, this.probe.y, hertz) ?? this.loadGamma(hertz));
    }
    const [gamma, mating] = [this.gammas.get(hertz)!, this.mating ?? this.randomMating()];
    return mating ? seenThrough(mating, gamma) : gamma;
  }

  /** A file's load keeps its end values beyond its band, since a source that is off frequency may go there. */
  private loadGamma(hertz: number): Complex {
    const { load, guide } = this;
    const band = load.kind === "file" ? load.gamma.frequencies : [0, Infinity];
    const at = Float64Array.of(Math.min(band[band.length - 1], Math.max(band[0], hertz)));
    if (load.kind === "slide") return valueAt(slideReflection(at, guide, load.depth ?? 0, SLIDE_MAGNITUDE), 0);
    if (load.kind === "sliding-load") return valueAt(slidingLoadReflection(at, guide, load.position), 0);
    return valueAt(loadReflection(load, at, { guide, referenceOhms: NOMINAL_OHMS }, ignoreWarnings), 0);
  }

  private randomMating(): Mating | undefined {
    if (!this.faults.livedIn) return undefined;
    if (this.load.kind === "slide") return (this.slideFlange ??= drawMating(this.random));
    return (this.flange ??= drawMating(this.random));
  }
}
