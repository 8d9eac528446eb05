// A bench is three roles: source, shifter control and detector. A coherent VNA joins them only to characterize,
// and an XY stage only to scan.
// Every method resolves once the instrument has done what was asked and has settled, or rejects with an InstrumentError.
import type { ReadingUnit } from "../core/detector/readings.ts";
import { InputError } from "../core/errors.ts";
import type { Network } from "../core/network/network.ts";
import type { Load } from "../core/standards/load.ts";
import type { Faults } from "./simulation/faults.ts";
import type { PanelName } from "./simulation/panels.ts";

/** An instrument's fault that retrying did not cure. Its message names the instrument, the command and the remedy. */
export class InstrumentError extends InputError {
  override name = "InstrumentError";
}

/** The instrument refuses a setting, or does not reach it. */
export class RefusedSetting extends InstrumentError {}

/** The instrument has never answered, so it has been sent no setting. */
export class NeverReached extends InstrumentError {}

export interface Source {
  setFrequency(hertz: number): Promise<void>;
  setPower(dbm: number): Promise<void>;
  setOutput(on: boolean): Promise<void>;
  /** Queries the RF state, and changes nothing. Absent if the instrument has no such query. */
  isOn?(): Promise<boolean>;
  /** The instrument accepts the RF off command, but nothing can be read back to confirm it. */
  readonly unconfirmed?: boolean;
}

export interface ShifterControl {
  /** For a shifter that is turned by hand: what to ask the operator to do before `select`. */
  instruction?(control: number): string;
  /**
   * `control` is in volts, or is the value of the digital lines. `settleSeconds` replaces the configured settling time.
   */
  select(control: number, settleSeconds?: number): Promise<void>;
  /** Selects the control value that is safe to leave the shifter at. */
  park(): Promise<void>;
}

export interface Detector {
  readonly unit: ReadingUnit;
  /**
   * Called with RF off before a run. Measures the bias that is subtracted from later readings, and returns it in
   * `unit`.
   */
  zero?(): Promise<number>;
  /** Called with RF on, after the source has moved to this frequency. */
  tune?(hertz: number): Promise<void>;
  /** All channels are read concurrently, and those on one instrument share a reply. */
  read(): Promise<number>;
  /**
   * With RF off: tunes to `hertz` without searching for a tone, and reads the noise floor. If absent, `tune` and `read`
   * are used.
   */
  readDark?(hertz: number): Promise<number>;
}

/** The system's ports: 1 source, 2 device, 3 detector. */
export type SystemPort = 1 | 2 | 3;

export interface CoherentVna {
  /** Corrected S-parameters between its own ports 1 and 2, on exactly these evenly spaced frequencies. */
  measureTwoPort(frequencies: Float64Array): Promise<Network>;
}

/** Which of the system's ports a coherent VNA's ports 1 and 2 are on. */
export interface VnaConnection {
  ports: [SystemPort, SystemPort];
  /** With the VNA on ports 1 and 3, port 2 has the bench's load. Otherwise the unused port is matched. */
  throughLoad?: boolean;
}

/** One mating of a flange: the imaginary reflection of the step at the joint, and its round-trip phase in radians. */
export interface Mating {
  step: number;
  phase: number;
}

/** In metres, from the corner of a stage's travel at which X and Y are least. */
export interface StagePoint {
  x: number;
  y: number;
}

/** A stage's state, available while its origin is known. */
export interface StageStatus {
  position: StagePoint;
  /** The far corner of its soft limits. */
  travel: StagePoint;
  /** In m/s, m/s² and s. */
  speed: number;
  acceleration: number;
  settleSeconds: number;
}

/** Carries the probe over a sample. It has no Z axis. Once `stop` aborts, the motion is halted, and the call then rejects. */
export interface XyStage {
  /** Undefined until the stage has an origin, and after the origin is lost. */
  readonly status: StageStatus | undefined;
  /** Homes X and Y. Resolves to false, having moved nothing, if the stage cannot home without moving Z. */
  home(stop: AbortSignal): Promise<boolean>;
  /** Forgets the origin and switches the X and Y motors off, so that the stage can be pushed by hand. */
  release(): Promise<void>;
  /** Makes the present position the origin. */
  setOriginHere(): Promise<void>;
  /** Resolves once the stage has arrived and settled. False if the origin is lost, and the stage must home again. */
  moveTo(target: StagePoint, stop: AbortSignal): Promise<boolean>;
  /** Resolves once every command sent so far has finished. */
  idle(): Promise<void>;
}

/** What a person does at a real bench, done for them at a simulated one. */
export interface SimulatedOperator {
  /** Without a `mating` the connection is perfect, or is drawn at random on a lived-in bench. */
  connectLoad(load: Load, mating?: Mating): Promise<void>;
  connectVna(connection: VnaConnection): Promise<void>;
  setAttenuator(db: number): Promise<void>;
  turnShifter(control: number): Promise<void>;
  setFaults(faults: Faults): Promise<void>;
  /** Pushes the XY stage to its origin. */
  placeStage(): Promise<void>;
  /** Turns the port into a probe above this panel. Null goes back to the load. */
  layPanel(panel: PanelName | null): Promise<void>;
  /**
   * For a simulator in another process: restores the load and faults that it had before, which a project may not know.
   */
  putBack?(): Promise<void>;
}

export interface Bench {
  /** For the status bar and file headers. */
  readonly description: string;
  /** Whether the readings come from a simulator, embedded or over the wire. */
  readonly simulated: boolean;
  readonly source: Source;
  readonly shifter: ShifterControl;
  /** The detectors that measure, all in one unit. */
  readonly channels: readonly Detector[];
  /** The reference detector, which sees only the source's wave. */
  readonly reference?: Detector;
  /** A second detector on the single channel, for comparison. */
  readonly secondDetector?: Detector;
  readonly vna?: CoherentVna;
  readonly stage?: XyStage;
  /** Present on a simulated bench, embedded or over the wire. */
  readonly operator?: SimulatedOperator;
  /**
   * Begins a task: identifies the source, and from now on lets `signal` abort exchanges. Switching RF off and parking
   * the shifter are never aborted.
   */
  beginTask?(signal: AbortSignal): Promise<void>;
  /** Releases every connection. It never rejects. A later call to a role connects again. */
  close(): Promise<void>;
}

/** Every detector, in the order of a run's readings. */
export function detectorsOf({ channels, reference, secondDetector }: Bench): Detector[] {
  return [...channels, reference ?? [], secondDetector ?? []].flat();
}

/** For a bench with no shifter, such as a six-port, whose states are its channels. */
export const NO_SHIFTER: ShifterControl = { select: () => Promise.resolve(), park: () => Promise.resolve() };
