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

/** A setting that the instrument refuses, or does not reach. */
export class RefusedSetting extends InstrumentError {}

/** The fault of an instrument that has not answered once, and so has not been told to do anything. */
export class NeverReached extends InstrumentError {}

export interface Source {
  setFrequency(hertz: number): Promise<void>;
  setPower(dbm: number): Promise<void>;
  setOutput(on: boolean): Promise<void>;
  /** Asks, and changes nothing. Absent where the instrument cannot say. */
  isOn?(): Promise<boolean>;
  /** It takes the order to switch off, and nothing can be read back to show that it has. */
  readonly unconfirmed?: boolean;
}

export interface ShifterControl {
  /** For a shifter that a person turns: what to ask of them before `select`. */
  instruction?(control: number): string;
  /** `control` is volts for an analog shifter, or what its digital lines are set to. `settleSeconds` replaces its own wait. */
  select(control: number, settleSeconds?: number): Promise<void>;
  /** Goes to the control value that is safe to leave. */
  park(): Promise<void>;
}

export interface Detector {
  readonly unit: ReadingUnit;
  /** Called with RF off before a run, to measure a bias that later readings leave out. Returns it, in `unit`. */
  zero?(): Promise<number>;
  /** Called with RF on, after the source has moved to this frequency. */
  tune?(hertz: number): Promise<void>;
  /** Channels are read at once, and those of one instrument share its reply. */
  read(): Promise<number>;
  /** With RF off: tunes to `hertz` with no search for a tone, and reads the floor. Absent, `tune` and `read` serve. */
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
  /** With the VNA on ports 1 and 3, port 2 has the bench's load. Otherwise the spare port is matched. */
  throughLoad?: boolean;
}

/** How a flange was mated: the imaginary reflection of its step, and its phase there and back, in radians. */
export interface Mating {
  step: number;
  phase: number;
}

/** In metres, from the corner of a stage's travel at which X and Y are least. */
export interface StagePoint {
  x: number;
  y: number;
}

/** What is known of a stage while its origin is. */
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
  /** Undefined until it has an origin, and once that is lost. */
  readonly status: StageStatus | undefined;
  /** Finds the origin by its switches. False, and nothing has moved, if it cannot do that with X and Y alone. */
  home(stop: AbortSignal): Promise<boolean>;
  /** Forgets the origin, and lets go of X and Y, so that a person can push them. */
  release(): Promise<void>;
  /** Takes where it stands for the origin. */
  adopt(): Promise<void>;
  /** Resolves once it has reported that it is there, and has settled. False if its origin is lost, and it must home again. */
  moveTo(target: StagePoint, stop: AbortSignal): Promise<boolean>;
  /** Resolves once whatever it was told has ended. */
  idle(): Promise<void>;
}

/** What a person does at a real bench, done for them at a simulated one. */
export interface SimulatedOperator {
  /** Without a `mating`, it is left to the bench: exact, or drawn anew on a lived-in one. */
  connectLoad(load: Load, mating?: Mating): Promise<void>;
  connectVna(connection: VnaConnection): Promise<void>;
  setAttenuator(db: number): Promise<void>;
  turnShifter(control: number): Promise<void>;
  setFaults(faults: Faults): Promise<void>;
  /** Pushes the XY stage to its origin. */
  placeStage(): Promise<void>;
  /** Turns the port into a probe above this panel. Null goes back to the load. */
  layPanel(panel: PanelName | null): Promise<void>;
  /** Of a simulator that runs by itself: puts back its own load and faults, which a project need not know. */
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
  /** It sees the source's wave alone. */
  readonly reference?: Detector;
  /** It reads what the one channel does, for comparison. */
  readonly secondDetector?: Detector;
  readonly vna?: CoherentVna;
  readonly stage?: XyStage;
  /** Present on a simulated bench, embedded or over the wire. */
  readonly operator?: SimulatedOperator;
  /**
   * Begins a task: the source says what it is, and from now on `signal` cuts long work short.
   * Switching RF off and parking the shifter always go through.
   */
  greet?(signal: AbortSignal): Promise<void>;
  /** Releases every connection. It never rejects. A later call to a role connects again. */
  close(): Promise<void>;
}

/** In the order in which a run gives their readings. */
export function detectorsOf({ channels, reference, secondDetector }: Bench): Detector[] {
  return [...channels, reference ?? [], secondDetector ?? []].flat();
}

/** Of a bench whose detectors alone make its states. */
export const NO_SHIFTER: ShifterControl = { select: () => Promise.resolve(), park: () => Promise.resolve() };
