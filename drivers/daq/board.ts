// A data-acquisition board. Every method but `close` rejects with a `TransportError` that holds the vendor's message:
// "unavailable" where a retry cannot help, and "timeout" or "disconnected" where it may.

export interface VoltageRange {
  minVolts: number;
  maxVolts: number;
}

export interface InputChannel {
  /** Like `Dev1/ai0`. */
  name: string;
  /** In ±V. */
  rangeVolts: number;
  terminals?: "default" | "differential" | "rse" | "nrse" | "pseudodifferential";
}

export interface Sampling {
  /** How many samples of each input make one reading. */
  samples: number;
  /** The sample rate of each input. */
  rateHz: number;
  /** The delay between inputs on a multiplexed board. Absent or 0, the board's default applies. */
  gapSeconds?: number;
}

export interface DaqChannel {
  /** Frees the channel; an output keeps its last level, so write a safe one first. It never rejects. */
  close(): Promise<void>;
}

export interface AnalogOutput extends DaqChannel {
  /** A value outside the range that was declared is refused. */
  write(volts: number): Promise<void>;
}

export interface DigitalLines extends DaqChannel {
  /** One level for each line, in the order of their names. */
  write(levels: readonly boolean[]): Promise<void>;
}

export interface AnalogInputs extends DaqChannel {
  /** Each input's actual range, in ±V. The board rounds the requested range up to one that it has. */
  readonly rangesVolts: readonly number[];
  /**
   * The mean of fresh samples of each input. `clipped` means that a sample reached full scale, so the mean is invalid.
   */
  read(): Promise<{ volts: number; clipped: boolean }[]>;
}

export interface Daq {
  /** Such as `Dev1`. */
  listDevices(): Promise<string[]>;
  /** `channel` is like `Dev1/ao0`. Declare only the range that is needed: some boards have no negative output. */
  openAnalogOutput(channel: string, range: VoltageRange): Promise<AnalogOutput>;
  /** `lines` is like `Dev1/port0/line0:7`, or several such with commas between. */
  openDigitalLines(lines: string): Promise<DigitalLines>;
  /** Opens the inputs as one task, so that they are sampled together. */
  openAnalogInputs(inputs: readonly InputChannel[], sampling: Sampling): Promise<AnalogInputs>;
  /** Closes every channel that is still open. It never rejects. */
  close(): Promise<void>;
}
