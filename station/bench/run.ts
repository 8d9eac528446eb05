import { messageOf } from "../../core/errors.ts";
import type { Load } from "../../core/standards/load.ts";
import { type Bench, InstrumentError, NeverReached, type Source } from "../../drivers/roles.ts";

/** Where the bench must stand for a reading. */
export interface Setting {
  hertz: number;
  powerDbm: number;
  control: number;
}

/** `unconfirmed` is a source that took the order to switch off, and cannot show that it did. */
export type Rf = "on" | "off" | "unconfirmed" | "unknown";

export const offAt = (source: Source): Rf => (source.unconfirmed ? "unconfirmed" : "off");

/** What a run needs of the bench's owner. */
export interface RunHost {
  signal: AbortSignal;
  reportRf(rf: Rf): void;
  failedToSwitchOff(error: unknown): void;
  /** Why it could not be parked; undefined once it has been. */
  reportShifter(danger: string | undefined): void;
  reportProgress(done: number, total: number): void;
  /** Waits for Resume, or rejects. */
  pause(fault: InstrumentError): Promise<void>;
  /** Asks the user to do something at the bench. Waits for Continue, or rejects. */
  prompt(instruction: string): Promise<void>;
  /** For the port of a simulated bench. */
  openLoad(text: string): Promise<Load>;
}

/** One task's hold on the bench. It sends only what has changed, and sends everything again after a pause. */
export class BenchRun {
  private sent: Partial<Setting> & { output?: boolean; zeroed?: boolean; greeted?: boolean } = {};
  private safe = true;

  constructor(
    /** Replaced during a pause, if an instrument has moved. */
    public bench: Bench,
    private readonly host: RunHost,
  ) {}

  get signal(): AbortSignal {
    return this.host.signal;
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
        if (!this.sent.greeted) await this.bench.greet?.(this.signal);
        this.sent.greeted = true;
        this.safe = false;
        return await step(this.bench);
      } catch (error) {
        if (!(error instanceof InstrumentError)) throw error;
        await this.makeSafe();
        await this.host.pause(error);
      }
    }
  }

  /** `repeats` readings from each detector, as a rule with RF on. */
  read(setting: Setting, repeats: number, rf = true): Promise<number[][]> {
    return this.attempt(async ({ detectors }) => {
      await this.apply(setting, rf);
      const values = detectors.map((): number[] => []);
      for (let repeat = 0; repeat < repeats; repeat++) {
        if (repeat > 0) this.signal.throwIfAborted();
        for (const [i, detector] of detectors.entries()) values[i].push(await detector.read());
      }
      return values;
    });
  }

  async setOutput(on: boolean): Promise<void> {
    if (this.sent.output === on) return;
    // Until the source has answered, RF may be on.
    this.sent.output = undefined;
    if (on) this.host.reportRf("on");
    await this.bench.source.setOutput(on);
    this.sent.output = on;
    this.host.reportRf(on ? "on" : offAt(this.bench.source));
  }

  async select(control: number): Promise<void> {
    if (this.sent.control === control) return;
    const { shifter, hands } = this.bench;
    this.sent.control = undefined;
    if (shifter.instruction) {
      await this.host.prompt(shifter.instruction(control));
      await hands?.turnShifter(control);
    }
    await shifter.select(control);
    this.sent.control = control;
  }

  /** RF off and the shifter parked, each tried whatever becomes of the other. Once done, it is done `again` only if asked. */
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

  private async apply({ hertz, powerDbm, control }: Setting, rf: boolean): Promise<void> {
    const { source, detectors } = this.bench;
    const { sent } = this;
    if (!sent.zeroed && detectors.some((detector) => detector.zero)) {
      await this.setOutput(false);
      for (const detector of detectors) await detector.zero?.();
    }
    sent.zeroed = true;

    const retune = sent.hertz !== hertz;
    if (sent.powerDbm !== powerDbm) await source.setPower(powerDbm);
    if (retune) await source.setFrequency(hertz);
    await this.setOutput(rf);
    await this.select(control);
    if (retune) for (const detector of detectors) await detector.tune?.(hertz);
    Object.assign(sent, { hertz, powerDbm });
  }
}
