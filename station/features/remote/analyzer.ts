// The station as a remote client sees it: one channel, one measurement, and a trigger.
import { InputError } from "../../../core/errors.ts";
import type { Display } from "../../../core/traces/display.ts";
import type { AnyTrace } from "../../../core/traces/uncertainty.ts";
import { InstrumentError } from "../../../drivers/roles.ts";
import { Refusal, scpiError } from "../../../drivers/scpi/errors.ts";
import { type Action, Interpreter } from "../../../drivers/scpi/interpreter.ts";
import type { BenchState } from "../../bench/owner.ts";
import { Stopped } from "../../ground/stopping.ts";
import type { MeasureState } from "../../measuring/state.ts";
import type { ProjectSettings, SweepSettings } from "../../project/schema/settings.ts";

export type Graded = AnyTrace & { quality: Uint8Array };

/** The window's own requests, and the state that it shows. */
export interface Controls {
  state: Readonly<{ bench: BenchState; measure: MeasureState; project: { settings: ProjectSettings } }>;
  setSweep(change: Partial<SweepSettings>): Promise<unknown>;
  setDisplay(change: Partial<Display>): Promise<unknown>;
  run(): Promise<unknown>;
  single(): Promise<unknown>;
  stop(): Promise<unknown>;
  result(): Promise<{ gamma: Graded }>;
}

function refusalOf(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (!(error instanceof InputError)) throw error;
  if (error instanceof Stopped) return scpiError("Execution error", error.message);
  return scpiError(error instanceof InstrumentError ? "Hardware error" : "Settings conflict", error.message);
}

export class Analyzer extends Interpreter {
  /** As on a PNA, the trigger is continuous until it is told otherwise. Here RF waits until data are asked for. */
  continuous = true;
  output = true;
  /** Why the sweep that was asked for cannot be made. */
  conflict: string | undefined;
  private aborting = false;
  /** The last trigger gave no sweep, so whatever is there is older. */
  private failed = false;
  private sweep: Promise<unknown> = Promise.resolve();

  /** `takeControl` throws while the window holds on to it. */
  constructor(
    identity: string,
    readonly controls: Controls,
    private readonly takeControl: () => void,
  ) {
    super(identity);
    this.settled = () => this.sweep;
    this.onReset(async () => {
      await this.abort();
      [this.continuous, this.output] = [true, true];
    });
  }

  get settings(): Readonly<ProjectSettings> {
    return this.controls.state.project.settings;
  }

  /** For whatever changes the project or the bench. */
  get inControl(): Controls {
    this.takeControl();
    return this.controls;
  }

  /** It runs on behind its command, and a failure goes to the error queue. */
  trigger(): void {
    this.requireReady();
    const { inControl } = this;
    this.continuous = this.failed = false;
    this.sweep = inControl.single().catch((error: unknown) => {
      this.failed = true;
      if (!(error instanceof Stopped && this.aborting)) this.status.report(refusalOf(error));
    });
  }

  async setContinuous(on: boolean): Promise<void> {
    if (on) this.requireReady();
    const { inControl } = this;
    this.continuous = on;
    this.failed &&= !on;
    if (on) await inControl.run();
    else if (inControl.state.measure.sweeping === "run") await this.abort();
  }

  async abort(): Promise<void> {
    const { inControl } = this;
    this.aborting = true;
    await inControl.stop();
    await this.sweep;
    this.aborting = false;
  }

  /** The last whole sweep with the present settings. One that the window has recalled from disk does not count. */
  async swept(): Promise<Graded> {
    await this.sweep;
    const { state, result } = this.controls;
    if (this.conflict) throw scpiError("Settings conflict", this.conflict);
    if (this.continuous && !state.measure.sweeping) await this.setContinuous(true);
    const { last, sweeping } = state.measure;
    if (this.failed || (!sweeping && (!last || last.recalled)))
      throw scpiError("Data corrupt or stale", "there is no whole sweep with the present settings; send INIT");
    return (await result()).gamma;
  }

  protected override async dispatch(header: string, argument: string): Promise<Awaited<ReturnType<Action>>> {
    // There is one channel, one window and one port. Markers and limit segments check their own numbers.
    if (/(^|:)(?!MARK|SEGM)[A-Z]+(?!0*1\b)\d+(?=[:?]|$)/i.test(header) && this.knows(header))
      throw scpiError("Header suffix out of range");
    try {
      return await super.dispatch(header, argument);
    } catch (error) {
      throw refusalOf(error);
    }
  }

  private requireReady(): void {
    const problem = this.conflict ?? (this.output ? undefined : "the output is off; send OUTP ON");
    if (problem) throw scpiError("Settings conflict", problem);
  }
}
