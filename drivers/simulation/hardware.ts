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
import type { VnaConnection } from "../roles.ts";
import { type Faults, NO_FAULTS } from "./faults.ts";
import { extend, terminate } from "./junction.ts";
import { connection, LIVED_IN } from "./lived-in.ts";
import { diodeVolts, instrumentMatches, systemMatrix } from "./parts.ts";

/** The control line's time constant, in seconds. */
export const SHIFTER_TIME_CONSTANT = 40e-6;
const DIODE_NOISE_VOLTS = 6e-6;
const AMPLIFIER_RAIL_VOLTS = 0.05;
const VNA_NOISE = 3e-5;
const SPARE_PORT_LOAD = complex(0.002, -0.002);
export const SLIDE_SIZE = 0.994;
const BAD_STATE_DEG = 25;

export class SimulatedHardware {
  readonly guide: Guide;
  readonly random: Random;

  /** What the source is set to. */
  frequency: number;
  powerDbm = 0;
  output = false;
  /** The rotary-vane attenuator behind the source. */
  attenuationDb = 0;
  vnaConnection: VnaConnection = { ports: [1, 2] };

  private currentLoad: Load = { kind: "match" };
  private currentFaults = NO_FAULTS;
  private control: { from: number; to: number; since: number; errorDeg: number };
  /** Waves for a settled shifter, by frequency and control value. */
  private readonly waves = new Map<string, Complex>();
  /** The load's Γ at the last few frequencies. */
  private readonly gammas = new Map<number, Complex>();
  /** On a lived-in bench: what the present connection makes of the load, and the diode's last output. */
  private flange: ((gamma: Complex) => Complex) | undefined;
  /** A slide stays connected while it is moved. */
  private slideFlange: typeof this.flange;
  private lastVolts: number | undefined;

  constructor(
    readonly preset: PresetName,
    readonly clock: Clock,
    seed = 1,
  ) {
    const { guide, sweep, states } = PRESETS[preset];
    this.guide = parseGuide(guide);
    this.random = seededRandom(seed);
    this.frequency = sweep.startHz;
    this.control = { from: states[0], to: states[0], since: -Infinity, errorDeg: 0 };
  }

  get load(): Load {
    return this.currentLoad;
  }

  set load(load: Load) {
    this.currentLoad = load;
    this.flange = undefined;
    this.gammas.clear();
    this.waves.clear();
  }

  get faults(): Faults {
    return this.currentFaults;
  }

  set faults(faults: Faults) {
    this.currentFaults = faults;
    this.waves.clear();
  }

  /** What the source really puts out, in Hz. */
  get trueFrequency(): number {
    return this.frequency * (1 + this.faults.frequencyErrorPpm * 1e-6);
  }

  /** The control value last asked for. */
  get controlSetting(): number {
    return this.control.to;
  }

  /** The shifter follows with its time constant, so a reading taken too soon is stale. */
  setControl(value: number): void {
    const { repeatabilityDeg, badControl, livedIn } = this.faults;
    const jitterDeg = Math.hypot(repeatabilityDeg, livedIn ? LIVED_IN.jitterDeg : 0);
    const errorDeg = (jitterDeg && jitterDeg * this.random.normal()) + (value === badControl ? BAD_STATE_DEG : 0);
    this.control = { from: this.controlNow(), to: value, since: this.clock.now(), errorDeg };
  }

  /** The wave into the detector for a unit wave from the source, free of noise. */
  transmission(hertz = this.trueFrequency): Complex {
    const [control, { errorDeg }] = [this.controlNow(), this.control];
    if (hertz <= cutoffFrequency(this.guide)) return ZERO;
    const key = `${hertz} ${control}`;
    const repeatable = errorDeg === 0 && control === this.control.to;
    const known = repeatable ? this.waves.get(key) : undefined;
    if (known) return known;

    const { source, detector } = instrumentMatches(this.preset, hertz, this.faults);
    const system = systemMatrix(this.preset, hertz, control, { ...this.faults, shiftErrorDeg: errorDeg });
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

  /** The power that reaches the detector at `hertz`, were all of the source's there. Free of noise. */
  detectorWatts(hertz = this.trueFrequency): number {
    const { sourceDisconnected, sourceDriftDb, saturatedDetector } = this.faults;
    if (!this.output || sourceDisconnected) return 0;
    const drift = sourceDriftDb * (1 + 0.2 * Math.sin(this.frequency / 1.1e9));
    const ripple = 0.4 * Math.sin(this.frequency / 0.45e9);
    const dbm = this.powerDbm + ripple + drift - this.attenuationDb + (saturatedDetector ? 25 : 0);
    return dbmToWatts(dbm) * absSquared(this.transmission(hertz));
  }

  /** One sample of the diode's output, with its noise. */
  diodeVolts(): number {
    const { detectorSlope, detectorOffset, reversedDetector, noiseFactor, livedIn } = this.faults;
    const pivot = 1e-5;
    let watts = this.detectorWatts();
    if (livedIn) {
      watts += LIVED_IN.harmonic * this.detectorWatts(2 * this.trueFrequency);
      watts *= 1 + LIVED_IN.sourceJitter * this.random.normal();
    }
    let volts = diodeVolts(pivot * (watts / pivot) ** detectorSlope, this.frequency, livedIn ? LIVED_IN.knee : 1);
    this.lastVolts = volts += livedIn ? LIVED_IN.lag * ((this.lastVolts ?? volts) - volts) : 0;
    const limited = Math.max(volts, -AMPLIFIER_RAIL_VOLTS) * (reversedDetector ? -1 : 1);
    return limited + detectorOffset + noiseFactor * DIODE_NOISE_VOLTS * this.random.normal();
  }

  /** The diode's output, averaged as a meter that integrates for longer does. */
  averagedDiode(samples: number): number {
    return mean(Array.from({ length: Math.min(16, Math.ceil(samples)) }, () => this.diodeVolts()));
  }

  /** What a corrected two-port VNA sees now on `vnaConnection`, with its noise. */
  twoPort(hertz: number): ComplexMatrix {
    const { ports, throughLoad } = this.vnaConnection;
    const noise = (): Complex =>
      scale(complex(this.random.normal(), this.random.normal()), VNA_NOISE * this.faults.noiseFactor);
    const { noIsolators, sourceDisconnected } = this.faults;
    if (hertz <= cutoffFrequency(this.guide) || sourceDisconnected) return matrix(2, 2, noise);
    const spare = 6 - ports[0] - ports[1];
    const termination = throughLoad && spare === 2 ? this.gammaAt(hertz) : SPARE_PORT_LOAD;
    // The line's error and the small ones come of time and of moving cables, so a VNA that looks through the load sees the bench as it is.
    const departures = { ...(throughLoad ? this.faults : { noIsolators }), shiftErrorDeg: this.control.errorDeg };
    const rest = terminate(systemMatrix(this.preset, hertz, this.controlNow(), departures), spare - 1, termination);
    const order = ports[0] < ports[1] ? [0, 1] : [1, 0];
    return matrix(2, 2, (i, j) => add(rest[order[i]][order[j]], noise()));
  }

  private controlNow(): number {
    if (this.faults.stuckShifter) return PRESETS[this.preset].states[0];
    const { from, to, since } = this.control;
    const left = Math.exp((since - this.clock.now()) / SHIFTER_TIME_CONSTANT);
    return left < 1e-6 ? to : to + (from - to) * left;
  }

  /** A file's load keeps its end values beyond its band, as a source that is off frequency may need. */
  private gammaAt(hertz: number): Complex {
    if (!this.gammas.has(hertz)) {
      if (this.gammas.size > 4) this.gammas.clear();
      const band = this.load.kind === "file" ? this.load.gamma.frequencies : [0, Infinity];
      const at = Float64Array.of(Math.min(band[band.length - 1], Math.max(band[0], hertz)));
      const port = { guide: this.guide, referenceOhms: NOMINAL_OHMS };
      this.gammas.set(
        hertz,
        valueAt(
          this.load.kind === "slide"
            ? slideReflection(at, this.guide, this.load.depth ?? 0, SLIDE_SIZE)
            : loadReflection(this.load, at, port, ignoreWarnings),
          0,
        ),
      );
    }
    const gamma = this.gammas.get(hertz)!;
    if (!this.faults.livedIn) return gamma;
    return (
      this.load.kind === "slide"
        ? (this.slideFlange ??= connection(this.random))
        : (this.flange ??= connection(this.random))
    )(gamma);
  }
}
