import { quoted } from "../../core/errors.ts";
import type { Daq, DaqChannel, InputChannel, Sampling, VoltageRange } from "../daq/board.ts";
import { ExchangeFault, type Monitor } from "./link.ts";
import { overload } from "./replies.ts";

export const DAQ_DEVICE = { pattern: /^[A-Z][\w-]{0,62}$/i, rule: "a device's name, such as Dev1" };

export type Input = Sampling & Omit<InputChannel, "name"> & { input: string };

/** Warn if the board's range is more than this many times the requested range. */
const COARSER = 3;

/** One DAQ device. Each channel is opened at its first use, and stays open. */
export class DaqPort {
  private readonly channels = new Map<string, DaqChannel>();

  constructor(
    private readonly daq: Daq,
    private readonly device: string,
    private readonly monitor: Monitor,
  ) {}

  async identify(): Promise<string> {
    const devices = await this.daq.listDevices();
    if (devices.some((name) => name.toLowerCase() === this.device.toLowerCase())) return `NI-DAQmx ${this.device}`;
    const known = devices.length > 0 ? `it has ${quoted(devices.join(", "))}` : "it has none";
    throw new ExchangeFault(`NI-DAQmx has no such device; ${known}`, "Check its cable, and its name in NI MAX");
  }

  async writeVolts(output: string, { minVolts, maxVolts }: VoltageRange, volts: number): Promise<void> {
    this.monitor.sending(`${output} = ${volts} V`);
    const name = `${this.device}/${output}`;
    await (await this.channel(name, () => this.daq.openAnalogOutput(name, { minVolts, maxVolts }))).write(volts);
  }

  async writeLines(lines: string, levels: boolean[]): Promise<void> {
    this.monitor.sending(`${lines} = ${levels.map(Number).join("")}`);
    const name = lines.replace(/(^|,)/g, `$1${this.device}/`);
    await (await this.channel(name, () => this.daq.openDigitalLines(name))).write(levels);
  }

  /** The inputs share a sample clock, so all use the largest sample count, lowest rate and longest gap among them. */
  async readVolts(inputs: readonly Input[]): Promise<number[]> {
    const names = inputs.map(({ input }) => input).join(", ");
    this.monitor.sending(`read ${names}`);
    const task = await this.channel(names, () =>
      this.daq.openAnalogInputs(
        inputs.map(({ input, rangeVolts, terminals }) => ({ name: `${this.device}/${input}`, rangeVolts, terminals })),
        {
          samples: Math.max(...inputs.map(({ samples }) => samples)),
          rateHz: Math.min(...inputs.map(({ rateHz }) => rateHz)),
          gapSeconds: Math.max(...inputs.map(({ gapSeconds = 0 }) => gapSeconds)),
        },
      ),
    );
    inputs.forEach(({ rangeVolts }, i) => {
      if (task.rangesVolts[i] <= COARSER * rangeVolts) return;
      this.monitor.warn(
        `its nearest range is ±${task.rangesVolts[i]} V, not ±${rangeVolts} V, so its steps are coarse; amplify the detector`,
      );
    });
    const readings = await task.read();
    this.monitor.received(readings.map(({ volts }) => `${volts} V`).join(", "));
    const clipped = readings.findIndex((reading) => reading.clipped);
    if (clipped >= 0) throw overload(`the input ${inputs[clipped].input}`);
    return readings.map(({ volts }) => volts);
  }

  close(): Promise<void> {
    return this.daq.close();
  }

  private async channel<Channel extends DaqChannel>(name: string, open: () => Promise<Channel>): Promise<Channel> {
    if (!this.channels.has(name)) this.channels.set(name, await open());
    return this.channels.get(name) as Channel;
  }
}
