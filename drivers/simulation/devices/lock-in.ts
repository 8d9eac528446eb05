// What lock-in amplifiers share: a mixer and equal RC stages, stepped through time, and a status word that latches.
import { type Random, seededRandom } from "../../../core/math/random.ts";
import type { Clock } from "../../clock.ts";
import type { SimulatedHardware } from "../hardware.ts";
import type { DiodeId } from "../parts.ts";
import { SimulatedInstrument } from "./instrument.ts";

/** In seconds. */
const COMMAND_TIME = 0.002;
/** At the input, in V/√Hz. */
const NOISE_DENSITY = 30e-9;
/** Pick-up from the chopping line in the signal cable, in volts rms and radians. */
const PICK_UP = { volts: 8e-6, phase: -1 };
/** The signal's phase relative to the reference, in radians. */
const SIGNAL_PHASE = 2.2;
/** The relative frequency error between two instruments' timebases. */
const CLOCK_ERROR = 25e-6;
const STEPS_PER_TIME_CONSTANT = 20;
/** The longest interval that is simulated, in time constants. Earlier input has no effect on the filters. */
const MEMORY = 40;
/** Bits of the standard event status. */
const [EXECUTION_ERROR, COMMAND_ERROR] = [16, 32];

/** What a model's numbered settings mean. Times are in seconds, and levels in volts. */
export interface FrontPanel {
  internal: boolean;
  /** Whether the reference is output as a logic level. */
  givesTtl: boolean;
  /** Whether the reference input triggers on a TTL edge. */
  takesTtl: boolean;
  timeConstant: number;
  stages: number;
  sensitivity: number;
  largestInput: number;
}

/** Each setting's value after a reset, and its highest value. */
export type SettingTable = Record<string, [preset: number, highest: number]>;

export abstract class LockIn extends SimulatedInstrument {
  /** Set while the reference input is disconnected. */
  unplugged = false;
  protected settings: Record<string, number> = {};
  protected latched = 0;
  private events = 0;
  /** X and Y behind each stage. */
  private readonly filters = [new Float64Array(4), new Float64Array(4)];
  private readonly random: Random;
  private time = 0;
  private largest = { input: 0, output: 0 };

  /**
   * The first channel's lock-in drives the chopping line while its reference is internal. The others only follow it.
   */
  constructor(
    private readonly hardware: SimulatedHardware,
    clock: Clock,
    private readonly table: SettingTable,
    private readonly diode: DiodeId,
  ) {
    super(clock);
    this.random = seededRandom(77 + (diode === "reference" ? 9 : diode));
    this.preset();
  }

  protected abstract panel(): FrontPanel;
  /** The status word for what is wrong just now. */
  protected abstract statusOf(trouble: { input: boolean; output: boolean; unlocked: boolean }): number;
  /** Executes a command that is not a plain setting. Gives undefined for an unknown command, and "" for no reply. */
  protected abstract execute(header: string, argument: string): string | undefined;
  protected abstract parse(command: string): [header: string, argument: string] | undefined;
  protected abstract answer(replies: string[]): void;
  /** Called after any setting has changed. */
  protected adjust?(header: string): void;

  protected async handle(message: string): Promise<void> {
    await this.spend(COMMAND_TIME);
    this.hardware.beforeChange.add(this.advance);
    const replies = message.split(";").map((command) => {
      this.advance();
      const parsed = this.parse(command.trim().toUpperCase());
      const reply = parsed && (this.execute(...parsed) ?? this.common(...parsed));
      if (reply === undefined) this.events |= COMMAND_ERROR;
      return reply ?? "";
    });
    if (replies.some(Boolean)) this.answer(replies.filter(Boolean));
  }

  /** X, Y, R and θ, with the ripple at twice the reference. */
  protected outputs(): number[] {
    const { stages, timeConstant } = this.panel();
    const [steadyX, steadyY] = this.filters.map((each) => each[stages - 1]);
    const omega = 4 * Math.PI * this.hertz;
    const ripple = Math.hypot(steadyX, steadyY) / Math.hypot(1, omega * timeConstant) ** stages;
    const [x, y] = [steadyX + ripple * Math.cos(omega * this.time), steadyY + ripple * Math.sin(omega * this.time)];
    return [x, y, Math.hypot(x, y), (Math.atan2(y, x) * 180) / Math.PI];
  }

  protected get presentStatus(): number {
    const { sensitivity, largestInput } = this.panel();
    const { input, output } = this.largest;
    return this.statusOf({ input: input > largestInput, output: output > sensitivity, unlocked: this.hertz === 0 });
  }

  /** The frequency of the reference, or 0 while it is unlocked. */
  protected get hertz(): number {
    const { internal, takesTtl } = this.panel();
    return internal ? this.settings.FREQ : takesTtl && !this.unplugged ? this.hardware.chopHz : 0;
  }

  protected refuse(): "" {
    this.events |= EXECUTION_ERROR;
    return "";
  }

  private preset(): void {
    this.settings = Object.fromEntries(Object.entries(this.table).map(([name, [preset]]) => [name, preset]));
  }

  private common(header: string, argument: string): string | undefined {
    const name = header.replace(/\?$/, "");
    if (header === "*ESR?") return String([this.events, (this.events = 0)][0]);
    if (header === "LIAS?") return String([this.latched, (this.latched = 0)][0]);
    if (header === "FREQ?") return String(this.hertz);
    if (header === "*CLS") this.events = this.latched = 0;
    else if (header === "*RST") this.preset();
    else if (!Object.hasOwn(this.table, name)) return undefined;
    else if (header !== name) return String(this.settings[name]);
    else {
      const value = argument === "" ? NaN : Number(argument);
      const allowed = name === "FREQ" ? this.panel().internal && value > 0 : Number.isInteger(value) && value >= 0;
      if (!allowed || value > this.table[name][1]) return this.refuse();
      this.settings[name] = value;
      this.adjust?.(name);
      const { internal, givesTtl } = this.panel();
      if (this.diode === 0 && internal && /FREQ|BLAZEX/.test(name)) this.hardware.chopHz = givesTtl ? this.hertz : 0;
    }
    return "";
  }

  /** Integrates the filters up to the present time. The input has been constant since the last call. */
  private readonly advance = (): void => {
    const { hardware, random, hertz } = this;
    const { timeConstant, stages, sensitivity, internal } = this.panel();
    const span = Math.min(this.clock.now() - this.time, MEMORY * timeConstant);
    this.time = this.clock.now();
    if (span <= 0) return;

    const height = hardware.chopped && hardware.chopHz > 0 ? Math.abs(hardware.diodeSignal(this.diode)) : 0;
    const ownClock = internal && this.diode !== 0 ? hertz * CLOCK_ERROR : 0;
    const beat = 2 * Math.PI * (hardware.chopHz - hertz + ownClock);
    const gain = hertz > 0 && hardware.chopHz > 0 ? Math.hypot(1, beat * timeConstant) ** -stages : 0;
    // The fundamental of a square wave has an amplitude of 2/π times its height.
    const parts = [{ volts: ((2 / Math.PI) * height) / Math.SQRT2, phase: SIGNAL_PHASE }, PICK_UP];
    const mixed = [Math.cos, Math.sin].map((along) =>
      parts.reduce((all, { volts, phase }) => all + gain * volts * along(phase + beat * this.time), 0),
    );

    const steps = Math.ceil((span / timeConstant) * STEPS_PER_TIME_CONSTANT);
    const fraction = -Math.expm1(-span / steps / timeConstant);
    const noise = (hardware.faults.noiseFactor * NOISE_DENSITY) / Math.sqrt((2 * span) / steps);
    this.largest = { input: height, output: 0 };
    for (let step = 0; step < steps; step++) {
      this.filters.forEach((filter, quadrature) => {
        let input = mixed[quadrature] + noise * random.normal();
        filter.forEach((before, stage) => {
          filter[stage] += fraction * (input - before);
          input = (before + filter[stage]) / 2;
        });
      });
      this.largest.output = Math.hypot(this.filters[0][stages - 1], this.filters[1][stages - 1]);
      if (this.largest.output > sensitivity || step === steps - 1) this.latched |= this.presentStatus;
    }
  };
}
