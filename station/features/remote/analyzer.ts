// The station as a remote client sees it: one port, one channel, and a trigger.
import { InputError, messageOf } from "../../../core/errors.ts";
import type { Display } from "../../../core/traces/display.ts";
import type { AnyTrace } from "../../../core/traces/uncertainty.ts";
import { InstrumentError } from "../../../drivers/roles.ts";
import { Refusal, scpiError } from "../../../drivers/scpi/errors.ts";
import { type Action, Interpreter } from "../../../drivers/scpi/interpreter.ts";
import type { BenchState } from "../../bench/owner.ts";
import { Stopped } from "../../ground/stopping.ts";
import { sweepResult } from "../../measuring/computations.ts";
import type { SweepResult } from "../../measuring/last-sweep.ts";
import type { MeasureState } from "../../measuring/state.ts";
import { NoSweep, type SweepRequest } from "../../measuring/sweep-request.ts";
import { changeBetween, DEPENDS_ON } from "../../project/dependencies.ts";
import type { ProjectSettings, SweepSettings } from "../../project/schema/settings.ts";
import type { Services } from "../services.ts";
import type { RemoteState } from "./state.ts";
import { SweepTime } from "./sweep-time.ts";

export type FlaggedTrace = AnyTrace & { quality: Uint8Array; referenceOhms: number };

/** The requests that the window also uses to change settings, and the state that the window shows. */
export interface Controls {
  state: Readonly<{ bench: BenchState; measure: MeasureState; remote: RemoteState }>;
  setSweep(change: Partial<SweepSettings>): Promise<unknown>;
  setDisplay(change: Partial<Display>): Promise<unknown>;
}

export type AnalyzerServices = Pick<Services, "project" | "bench" | "live">;

/** A command that asks for one sweep. */
const TRIGGER = /(^|:)(INIT|IMM|TRIG|SING|\*TRG)[A-Z]*\d*$|MODE\s+(SING|GRO)/i;
/** Whether a command defines another S-parameter, in whichever analyzer's dialect. */
const namesOther = (unit: string): boolean =>
  /(^|:)(PAR|DEF|MOD)/i.test(unit) && /[\s,'"]S(?!1_?1\b)\d_?\d\b/i.test(unit);
/**
 * A suffix other than 1 on a channel or a port. Markers, segments, measurements, windows and traces check their own.
 */
const OTHER_CHANNEL = /(^|:)(?!MARK|SEGM|MEAS|PAR|WIND|TRAC)[A-Z]+(?!0*1\b)\d+(?=[:?]|$)/i;
/**
 * The queries that are allowed on any channel, since an ENA's drivers ask every channel for its traces and attenuation.
 */
const OF_ANY_CHANNEL = /:(PAR[A-Z]*:COUNT?|ATT[A-Z]*)\?$/i;
const INIT_IGNORED = scpiError("Init ignored").code;

function refusalOf(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof NoSweep) return stale("there is no whole sweep with the present settings");
  if (error instanceof InstrumentError) return scpiError("Hardware error", error.message);
  if (!(error instanceof InputError)) console.error(error);
  const conflict = error instanceof InputError && !(error instanceof Stopped);
  return scpiError(conflict ? "Settings conflict" : "Execution error", messageOf(error));
}

const stale = (why: string): Refusal => scpiError("Data corrupt or stale", `${why}; send INIT`);

const isPartial = ({ sweeps = 1, settings }: SweepResult["sweep"]): boolean => sweeps < settings.display.averagedSweeps;

export class RemoteAnalyzer extends Interpreter {
  /** As on a PNA, the trigger is continuous by default. Unlike on a PNA, RF stays off until data are asked for. */
  continuous = true;
  output = true;
  /** Why the sweep that was asked for cannot be made. */
  conflict: string | undefined;
  /** The measurement that a client last named does not exist, so S11 must not be sent in its place. */
  measurementMissing = false;
  /** A warning for each setting that a client has sent, and that was accepted but has no effect. */
  readonly ignored = new Set<string>();
  readonly time = new SweepTime();
  /** The sweep request that a client last started, until a client aborts it. */
  private own: SweepRequest | undefined;
  /** Settles once the last trigger's sweep has ended and RF is off. */
  private triggered: Promise<unknown> = Promise.resolve();
  /**
   * A client asked for a sweep after this request, and none was taken. So this request's data may be of an earlier
   * device, and are refused.
   */
  private superseded: { request: number; why: string } | undefined;

  /** `takeControl` throws while the window keeps control. */
  constructor(
    identity: string,
    private readonly services: AnalyzerServices,
    readonly controls: Controls,
    private readonly takeControl: () => void,
  ) {
    super(identity);
    this.settled = () => this.triggered;
    this.onReset(async () => {
      await this.abort();
      this.ignored.clear();
      [this.continuous, this.output, this.measurementMissing, this.time.least] = [true, true, false, 0];
    });
  }

  get settings(): Readonly<ProjectSettings> {
    return this.services.project.settings;
  }

  /** Takes control first. Use this for anything that changes the project or the bench. */
  get inControl(): Controls {
    this.takeControl();
    return this.controls;
  }

  /** Whether a single sweep that a client triggered is still running. */
  get busy(): boolean {
    return this.own?.order.mode === "single" && this.services.live.isTaking(this.own);
  }

  /** Starts a single sweep as an overlapped command. A failure goes to the error queue. */
  trigger(): void {
    // Set before the sweep starts, for a client that polls the mode until it is HOLD.
    this.continuous = false;
    this.triggered = this.start("single");
  }

  /** Arms the channel: a sweep has been asked for, and waits for its trigger. */
  async arm(): Promise<void> {
    await this.setContinuous(false);
    this.superseded = { request: this.services.live.newest, why: "the sweep is waiting for its trigger" };
  }

  /** Continuous sweeps begin anew, and so does their average. */
  restart(): void {
    if (this.continuous && this.controls.state.measure.sweeping === "run") void this.start("run");
  }

  /**
   * The shortest time for one trigger's sweep, in seconds. The calibration is fitted first, since a sweep would wait
   * for it.
   */
  async fastest(): Promise<number> {
    await this.services.live.ready();
    return this.time.fastest(this.settings);
  }

  async setContinuous(on: boolean): Promise<void> {
    if (on) void this.start("run");
    else if (this.inControl.state.measure.sweeping === "run") await this.abort();
    this.continuous = on;
  }

  async abort(): Promise<void> {
    this.takeControl();
    this.own = undefined;
    await this.services.bench.abort();
    await this.triggered;
  }

  /**
   * The complete sweep of the request that is newest at this query. A sweep that the window has recalled from disk is
   * refused. Any sweep is started before the first `await`, so that none starts after the client has gone.
   */
  async sweep(): Promise<SweepResult> {
    const { live } = this.services;
    this.demandData();
    const [request, { own }] = [live.newest, this];
    if (request === this.superseded?.request) throw stale(this.superseded.why);
    await this.triggered;
    let result = await live.finished(request);
    while (own && isPartial(result.sweep) && live.isTaking(own))
      result = await own.next().then(() => live.finished(request));
    if (result.sweep.recalled) throw stale("the sweep on the screen is a stored one");
    const change = changeBetween(result.sweep.settings, this.settings, DEPENDS_ON.gamma);
    if (change) throw stale(change);
    if (own?.id !== request || !own.order.leastSeconds) this.time.learn(result.sweep);
    return result;
  }

  /** Whether the newest request has a whole average yet. It does not wait, since clients poll it. */
  isAveraged(): boolean {
    this.demandData();
    const { latest, newest } = this.services.live;
    return latest?.sweep.request === newest && newest !== this.superseded?.request && !isPartial(latest.sweep);
  }

  /** The Γ of `sweep()`, as Export saves it. */
  async swept(): Promise<FlaggedTrace> {
    const { gamma, referenceOhms } = await (await this.sweep()).compute(sweepResult);
    return { ...gamma, referenceOhms };
  }

  protected override async dispatch(header: string, argument: string): Promise<Awaited<ReturnType<Action>>> {
    if (OTHER_CHANNEL.test(header) && !OF_ANY_CHANNEL.test(header) && this.knows(header))
      throw scpiError("Header suffix out of range", "there is one channel and one port");
    try {
      return await super.dispatch(header, argument);
    } catch (error) {
      throw refusalOf(error);
    }
  }

  /** Queues the error, with its command if it gives no reason. A dropped trigger or definition invalidates the data. */
  protected override refused({ code, message }: Refusal, dropped: readonly string[]): void {
    this.status.report(new Refusal(code, message.includes(";") ? message : `${message};${dropped[0]}`));
    if (code !== INIT_IGNORED && dropped.some((unit) => TRIGGER.test(unit)))
      this.superseded = { request: this.services.live.newest, why: "the last trigger was refused" };
    this.measurementMissing ||= dropped.some(namesOther);
  }

  /** Throws if no data can be given. Under a continuous trigger, this is where sweeping starts. */
  private demandData(): void {
    const { live } = this.services;
    const { measure, remote, bench } = this.controls.state;
    if (this.conflict) throw scpiError("Settings conflict", this.conflict);
    if (this.measurementMissing)
      throw scpiError("Settings conflict", "the measurement that was named is not there; define S11");
    if (bench.activity?.paused) throw scpiError("Hardware error", bench.activity.paused);
    const { averagedSweeps } = this.settings.display;
    // Only a run that was started here can be followed until its average is complete, so another run is restarted.
    const isAnothers = averagedSweeps > 1 && remote.control === "remote" && this.own?.id !== live.newest;
    if (this.continuous && (!measure.sweeping || isAnothers) && remote.control !== "local") void this.start("run");
  }

  private start(mode: "run" | "single"): Promise<void> {
    const problem = this.conflict ?? (this.output ? undefined : "the output is off; send OUTP ON");
    if (problem) throw scpiError("Settings conflict", problem);
    this.takeControl();
    const [leastSeconds, begun] = [this.time.leastPerSweep(this.settings), performance.now()];
    const request = (this.own = this.services.live.start({ mode, unattended: true, leastSeconds }));
    const timed = (): void => {
      if (request.result && !leastSeconds) this.time.learn(request.result.sweep, (performance.now() - begun) / 1e3);
    };
    return request.done.then(timed, (error: unknown) => {
      const expected = error instanceof Stopped && (mode === "run" || this.own !== request);
      if (!expected) this.status.report(refusalOf(error));
    });
  }
}
