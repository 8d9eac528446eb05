import { InputError, messageOf } from "../../core/errors.ts";
import type { Load } from "../../core/standards/load.ts";
import { formatFrequency } from "../../core/units.ts";
import {
  type Bench,
  type Detector,
  detectorsOf,
  InstrumentError,
  NeverReached,
  RefusedSetting,
  type Source,
} from "../../drivers/roles.ts";
import type { BenchUnits } from "./outline.ts";

/** The source's and the shifter's settings for one reading. */
interface Setting {
  hertz: number;
  powerDbm: number;
  control: number;
  /** Replaces the shifter's own wait. */
  settleSeconds?: number;
}

/** Each detector's readings at one setting. Those of a detector that the bench lacks are empty. */
interface Repeats {
  channels: number[][];
  reference: number[];
  second: number[];
}

/** For each bench, the band in Hz whose ends its instruments have accepted, with RF off. */
const tried = new WeakMap<Bench, readonly [number, number]>();

/** `unconfirmed`: the source accepted the command to switch off, but cannot report its state. */
export type Rf = "on" | "off" | "unconfirmed" | "unknown";

export const rfAfterSwitchOff = (source: Source): Rf => (source.unconfirmed ? "unconfirmed" : "off");

/** What a run needs of the bench's owner. */
interface RunHost {
  signal: AbortSignal;
  reportRf(rf: Rf): void;
  failedToSwitchOff(error: unknown): void;
  /** Reports why the shifter could not be parked, or undefined once it has been. */
  reportShifter(danger: string | undefined): void;
  reportProgress(done: number, total: number): void;
  /** Waits for Resume, or rejects. */
  pause(fault: InstrumentError): Promise<void>;
  /** Asks the user to do something at the bench. Waits for Continue, or rejects. */
  prompt(instruction: string): Promise<void>;
  /** Opens a load for the port of a simulated bench. */
  openLoad(text: string): Promise<Load>;
}

/**
 * One task's use of the bench. It sends only the settings that have changed, and sends them all again after a pause.
 */
export class BenchRun {
  private sent: Partial<Setting> & { output?: boolean; zeroed?: boolean; tuned?: number; greeted?: boolean } = {};
  private safe = true;
  private expected: number[] = [];
  /** How often it has paused. The user may have touched anything meanwhile. */
  pauses = 0;

  constructor(
    /** Replaced during a pause, if an instrument has moved. */
    public bench: Bench,
    private readonly host: RunHost,
  ) {}

  get signal(): AbortSignal {
    return this.host.signal;
  }

  get units(): BenchUnits {
    const { channels, reference, secondDetector } = this.bench;
    return {
      unit: channels[0].unit,
      channels: channels.length,
      reference: reference?.unit,
      second: secondDetector?.unit,
    };
  }

  /** Announces the sweep's frequencies, so that one out of an instrument's range is refused before RF goes on. */
  expect(frequencies: Float64Array): void {
    this.expected = [frequencies[0], frequencies.at(-1)!];
  }

  openLoad(text: string): Promise<Load> {
    return this.host.openLoad(text);
  }

  progress(done: number, total: number): void {
    this.host.reportProgress(done, total);
  }

  /** Runs a step that is safe to repeat. An instrument's fault makes the bench safe and pauses; Resume repeats the step. */
  async attempt<T>(step: (bench: Bench) => Promise<T>): Promise<T> {
    for (;;) {
      this.signal.throwIfAborted();
      try {
        if (!this.sent.greeted) await this.bench.beginTask?.(this.signal);
        this.sent.greeted = true;
        this.safe = false;
        return await step(this.bench);
      } catch (error) {
        if (!(error instanceof InstrumentError)) throw error;
        await this.makeSafe();
        this.pauses++;
        await this.host.pause(error);
      }
    }
  }

  /** `repeats` readings from each detector, as a rule with RF on. The detectors are read at once. */
  read(setting: Setting, repeats: number, rf = true): Promise<Repeats> {
    return this.attempt(async (bench) => {
      await this.apply(setting, rf);
      const detectors = detectorsOf(bench);
      const values = detectors.map((): number[] => []);
      for (let repeat = 0; repeat < repeats; repeat++) {
        if (repeat > 0) this.signal.throwIfAborted();
        const read = await atOnce(detectors, (each) => (rf ? each.read() : readDark(each, setting.hertz)));
        read.forEach((value, i) => values[i].push(value));
      }
      const of = (detector?: Detector): number[] => (detector ? values[detectors.indexOf(detector)] : []);
      return { channels: bench.channels.map(of), reference: of(bench.reference), second: of(bench.secondDetector) };
    });
  }

  async setOutput(on: boolean): Promise<void> {
    if (this.sent.output === on) return;
    // Until the source has answered, RF may be on.
    this.sent.output = undefined;
    if (on) this.host.reportRf("on");
    await this.bench.source.setOutput(on);
    this.sent.output = on;
    this.host.reportRf(on ? "on" : rfAfterSwitchOff(this.bench.source));
  }

  /** `settleSeconds` replaces the shifter's own wait. */
  async select(control: number, settleSeconds?: number): Promise<void> {
    if (this.sent.control === control) return;
    const { shifter, operator } = this.bench;
    this.sent.control = undefined;
    if (shifter.instruction) {
      await this.host.prompt(shifter.instruction(control));
      await operator?.turnShifter(control);
    }
    await shifter.select(control, settleSeconds);
    this.sent.control = control;
  }

  prompt(instruction: string): Promise<void> {
    return this.host.prompt(instruction);
  }

  /**
   * Switches RF off and parks the shifter, trying each even if the other fails. A bench that is already safe is left
   * alone, unless `again` is set.
   */
  async makeSafe(again = false): Promise<void> {
    this.sent = {};
    if (this.safe && !again) return;
    this.safe = true;
    try {
      await this.setOutput(false);
    } catch (error) {
      this.safe = false;
      this.host.failedToSwitchOff(error);
    }
    try {
      await this.bench.shifter.park();
      this.host.reportShifter(undefined);
    } catch (error) {
      if (error instanceof NeverReached) return;
      this.safe = false;
      this.host.reportShifter(`The shifter's control could not be made safe. ${messageOf(error)}`);
    }
  }

  /** Every instrument has answered, and has taken its settings, before RF goes on. */
  private async apply({ hertz, powerDbm, control, settleSeconds }: Setting, rf: boolean): Promise<void> {
    const [{ bench, sent }, detectors] = [this, detectorsOf(this.bench)];
    if (bench.beginTask) await this.tryBandWithRfOff([...this.expected, hertz]);
    if (!sent.zeroed && detectors.some((detector) => detector.zero)) {
      await this.setOutput(false);
      await atOnce(detectors, async (detector) => detector.zero?.());
    }
    sent.zeroed = true;

    if (!rf) await this.setOutput(false);
    if (sent.powerDbm !== powerDbm) await bench.source.setPower(powerDbm);
    if (sent.hertz !== hertz) await bench.source.setFrequency(hertz);
    Object.assign(sent, { hertz, powerDbm });
    await this.select(control, settleSeconds);
    await this.setOutput(rf);
    const tuned = rf ? hertz : undefined;
    if (rf && sent.tuned !== tuned) await atOnce(detectors, async (detector) => detector.tune?.(hertz));
    sent.tuned = tuned;
  }

  /**
   * With RF off, sets the instruments to any end of the band not yet tried. A refusal ends the task rather than pausing
   * it, since Resume could not cure it.
   */
  private async tryBandWithRfOff(frequencies: number[]): Promise<void> {
    const { bench, sent } = this;
    const known = tried.get(bench);
    const band = [Math.min(...frequencies, ...(known ?? [])), Math.max(...frequencies, ...(known ?? []))] as const;
    for (const hertz of new Set(band)) {
      if (known?.includes(hertz)) continue;
      await this.setOutput(false);
      sent.hertz = sent.tuned = undefined;
      try {
        await bench.source.setFrequency(hertz);
        await atOnce(detectorsOf(bench), (detector) => readDark(detector, hertz));
      } catch (error) {
        if (!(error instanceof RefusedSetting)) throw error;
        throw new InputError(
          `${error.message} It was being set to measure at ${formatFrequency(hertz)}; if a multiplier or a mixer lies between, enter that on the Instruments screen.`,
        );
      }
    }
    tried.set(bench, band);
  }
}

async function readDark(detector: Detector, hertz: number): Promise<number> {
  if (detector.readDark) return detector.readDark(hertz);
  await detector.tune?.(hertz);
  return detector.read();
}

/** A fault is raised only once every detector has finished. */
async function atOnce<T>(detectors: readonly Detector[], work: (detector: Detector) => Promise<T>): Promise<T[]> {
  const works = detectors.map(work);
  if (works.length > 1) await Promise.allSettled(works);
  return Promise.all(works);
}
